"""Measured data, in SI, as the studies take it."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.case import Case, resolve
from riserflow.solver.findings import Finding
from riserflow.solver.kernel.outputs import Figures, Point
from riserflow.solver.quantities import Floats, Mask, Values, labels


class Position(NamedTuple):
    """Where an instrument is: so many metres above the surface at rest, the main injector or an end of the pipe."""

    height: float
    datum: str = "surface"

    def elevation(self, case: Case) -> Values:
        depths = {"injector": case.riser.injector_depth, "inlet": resolve.inlet_depth(case), "outlet": -case.riser.lift}
        return self.height - depths.get(self.datum, 0.0)

    def __str__(self) -> str:
        if self.height == 0.0:
            return f"the {self.datum}"
        side = "above" if self.height > 0.0 else "below"
        is_depth = side == "below" and self.datum == "surface"
        return f"{abs(self.height):.6g} m" + ("" if is_depth else f" {side} the {self.datum}")


class Readings(NamedTuple):
    """The readings of one quantity, with NaN for a gap. `output` is a figure's name or, at a place, a profile's."""

    output: str
    values: Floats
    place: Position | None = None

    @property
    def name(self) -> str:
        return f"{self.output.removesuffix('_fraction')} at {self.place}" if self.place else self.output

    @property
    def kind(self) -> str:
        return labels(Point if self.place else Figures)[self.output].kind


@dataclass(frozen=True)
class Measurements:
    """Operating points of one rig. Every array has one value per point."""

    liquid_flow: Floats | None
    settings: dict[str, Floats]  #: by dotted case key: "air.flow" and anything else that varies
    gauge_pressure: Floats | None = None  #: at the compressor, above the atmosphere
    series: list[str] | None = None
    notes: list[str] = field(default_factory=list)  #: how the table was read, and what was left out
    warnings: list[str] = field(default_factory=list)  #: what was left out that could change the answer
    others: list[Readings] = field(default_factory=list)  #: whatever else was measured

    @property
    def measured(self) -> list[Readings]:
        """Every measured quantity. The first is the one that a single score speaks of."""
        return [*([] if self.liquid_flow is None else [Readings("liquid_flow", self.liquid_flow)]), *self.others]

    @property
    def count(self) -> int:
        columns = (*(each.values for each in self.measured), *self.settings.values(), self.gauge_pressure)
        return max((len(each) for each in columns if each is not None), default=0)


def held_out_folds(series: NDArray[np.str_]) -> tuple[list[Mask], Finding]:
    """The sets of points to hold out of a fit in turn, and that scheme."""
    distinct = list(dict.fromkeys(series.tolist()))
    if 1 < len(distinct) <= 20:
        return [series == name for name in distinct], Finding("fit.each-series")
    folds = [np.arange(len(series)) % 5 == fold for fold in range(min(5, len(series)))]
    return folds, Finding("fit.every-fifth")


def label_key(label: str) -> str:
    """What the spellings of one label share: "S = 0,50" and "s=0.5" have one key, and so have "Run_A" and "run a"."""
    text = re.sub(r"(?<=[^\W_])[-_](?=[^\W_])", " ", unicodedata.normalize("NFKC", label).casefold().rstrip(" .,;:"))
    parts = re.findall(r"[0-9]+[.,][0-9]+|[0-9]+|[^\W\d_]+|\S", text)
    return " ".join(part.replace(",", ".").rstrip("0").rstrip(".") if _is_decimal(part) else part for part in parts)


def _is_decimal(part: str) -> bool:
    return len(part) > 2 and part[0].isdigit() and not part.isdigit()
