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

from riserflow.closures.compiler.inspection import is_ours, may_read
from riserflow.closures.registry import Ranges
from riserflow.closures.support.thresholds import Threshold
from riserflow.solver.analytical.airlift import Airlift
from riserflow.solver.analytical.assumptions import Assumptions
from riserflow.solver.findings import Finding
from riserflow.solver.results import Headlined


@dataclass(frozen=True, repr=False)
class Prediction(Headlined):
    """What one model says of one case.

    `liquid_flow` is in m3/s, without the solids. It is 0.0 for no delivery, and None if the model cannot be
    evaluated for the case. `warnings` gives the reason for None, or each way the case is outside the model.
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
    def sees_case(self) -> bool:
        """Whether it is a user's that may read the whole case. What it leaves out is then not known."""
        return self.takes_case or (not is_ours(self.function) and may_read(self.function, "case"))

    @functools.cached_property
    def ignores_solids(self) -> bool:
        return not (self.sees_case or is_ours(self.function) or may_read(self.function, "solids"))

    def with_values(self, values: Mapping[str, float]) -> "AnalyticalModel":
        """The model with other values of its parameters. Its name says which, as in "mine(loss=3.2)"."""
        values = {**self.values, **values}
        settings = ", ".join(f"{key}={value:.6g}" for key, value in values.items())
        name = f"{self.name.partition('(')[0]}({settings})" if values else self.name
        return dataclasses.replace(self, name=name, values=values)

    def ask(self, pump: Airlift) -> ModelAnswer:
        """Call the function. If it raises, or returns what is no flow, the answer is None and says why."""
        try:
            returned = self.function(pump.case if self.takes_case else pump, **self.values)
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
        home = getattr(getattr(self.function, "__code__", None), "co_filename", None)
        file, line = ([each for each in frames if each[0] == home] or frames)[-1]
        what = {"error": type(error).__name__, "detail": " ".join(str(error).split())[:300].rstrip(".")}
        return Finding("model.raised", model=self.name, file=Path(file).name, line=str(line), **what)
