"""Measured data, in SI, as the studies take it."""

import re
import unicodedata
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.findings import Finding
from riserflow.solver.quantities import Floats, Mask


@dataclass(frozen=True)
class Measurements:
    """Operating points of one rig. Every array has one value per point."""

    liquid_flow: Floats
    settings: dict[str, Floats]  #: by dotted case key: "air.flow" and anything else that varies
    gauge_pressure: Floats | None = None  #: at the compressor, above the atmosphere
    series: list[str] | None = None
    notes: list[str] = field(default_factory=list)  #: how the table was read, and what was left out
    warnings: list[str] = field(default_factory=list)  #: what was left out that could change the answer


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
