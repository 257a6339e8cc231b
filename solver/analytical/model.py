"""The record that describes an analytical model, and what a model answers."""

import dataclasses
import functools
import math
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from riserflow.closures.compiler.inspection import is_ours
from riserflow.closures.registry import Ranges
from riserflow.closures.support.thresholds import Threshold
from riserflow.solver.analytical.airlift import Airlift, Lumps
from riserflow.solver.analytical.assumptions import Assumptions
from riserflow.solver.case import Case
from riserflow.solver.findings import Finding, finding_in
from riserflow.solver.results import Headlined


@dataclass(frozen=True, repr=False)
class Prediction(Headlined):
    """What one model says of one case.

    Attributes
    ----------
    model : str
        Its name.
    liquid_flow : float or None
        In m³/s, without the solids. It is 0 for no delivery, and None if the model cannot be evaluated for the
        case.
    warnings : list of str
        The reason for None, or each way in which the case is outside the model.
    """

    model: str
    liquid_flow: float | None
    warnings: list[str]

    headline = ("model", "liquid_flow")


class ModelAnswer(NamedTuple):
    """A liquid flow with remarks. A bundled model may return this in place of a number."""

    liquid_flow: float | None
    findings: tuple[Finding, ...] = ()
    found: Mapping[str, float] = {}  #: quantities of its range for which it has values of its own
    reads_case: bool = False  #: it is a user's that looked at the whole case, so what it leaves out is not known
    reads_solids: bool = True


class _WatchedPump(Airlift):
    """A pump that notes whether a user's model looks beyond its plain pipe."""

    @functools.cached_property
    def read(self) -> set[str]:
        return set()

    @property
    def case(self) -> Case:
        self.read.add("case")
        return super().case

    @property
    def solids(self) -> Lumps | None:
        self.read.add("solids")
        return super().solids


@dataclass(frozen=True, eq=False)
class AnalyticalModel:
    """One model, as `analytical_model` describes it."""

    name: str
    function: Callable[..., Any] = field(repr=False)
    source: str = ""
    valid: Ranges = field(default_factory=dict)
    parameters: Mapping[str, Threshold] = field(default_factory=dict)
    assumes: Assumptions | None = None
    takes_solids: bool = True
    takes_supply_pressure: bool = False
    injector: str | None = None
    values: Mapping[str, float] = field(default_factory=dict)  #: of the parameters that are not at their defaults
    takes_case: bool = False  #: the function is given the pump's case, and not the pump

    @functools.cached_property
    def builtin(self) -> bool:
        return is_ours(self.function)

    def with_values(self, values: Mapping[str, float]) -> "AnalyticalModel":
        """The model with other values of its parameters. Its name says which, as in "mine(loss=3.2)"."""
        values = {**self.values, **values}
        settings = ", ".join(f"{key}={value:.6g}" for key, value in values.items())
        name = f"{self.name.partition('(')[0]}({settings})" if values else self.name
        return dataclasses.replace(self, name=name, values=values)

    def ask(self, pump: Airlift) -> ModelAnswer:
        """Call the function. If it raises, or returns what is no flow, the answer is None and says why."""
        if self.builtin:
            return self._called_with(pump)
        watched = _WatchedPump(*pump)
        found = self._called_with(watched.case if self.takes_case else watched)
        return found._replace(reads_case="case" in watched.read, reads_solids="solids" in watched.read)

    def _called_with(self, argument: object) -> ModelAnswer:
        try:
            returned = self.function(argument, **self.values)
        except Exception as error:
            return ModelAnswer(None, (self.blame(error),))
        if isinstance(returned, ModelAnswer):
            return returned
        if returned is None:
            return ModelAnswer(None, (Finding("model.declines"),))
        is_number = isinstance(returned, float | int | np.number | np.ndarray) and np.size(returned) == 1
        if is_number and np.asarray(returned).dtype.kind in "fiu" and 0.0 <= returned < math.inf:
            return ModelAnswer(float(np.asarray(returned).item()))
        return ModelAnswer(None, (Finding("model.no-flow", model=self.name, detail=f"{returned!r:.60}"),))

    def blame(self, error: Exception) -> Finding:
        """An error of the model's, at the last line that it passed in the model's own file."""
        frames = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        code = getattr(getattr(self.function, "func", self.function), "__code__", None)  # a partial has a `func`
        home = getattr(code, "co_filename", None)
        file, line = ([each for each in frames if each[0] == home] or frames)[-1]
        what = {"error": type(error).__name__, "detail": " ".join(str(error).split())[:300].rstrip(".")}
        return Finding("model.raised", model=self.name, file=Path(file).name, line=str(line), **what)


def is_a_slip(warning: object) -> bool:
    """Whether a warning is of a mistake in a model's code."""
    return finding_in(warning).code in ("model.raised", "model.no-flow", "assumes.no-number")
