"""The stability of many variations of one case: what curves, sweeps and sizing ask for."""

import functools
import itertools
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.case.editing import overlay
from riserflow.solver.case.tables import Case
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Floats, Mask, Records
from riserflow.solver.stability.analysis import is_unstable, least_stable_mode
from riserflow.solver.stability.verdict import Verdict
from riserflow.solver.steady.points import outcomes_at

#: The code of a point that has no verdict.
NO_VERDICT = -1

#: How many points of a curve are tried before any edge is sought.
CURVE_TRIALS = 9

_CODES = {None: NO_VERDICT} | {str(verdict): int(verdict) for verdict in Verdict}


class Modes(NamedTuple):
    """A `Mode` for each point, as arrays. NaN stands for None."""

    stability: NDArray[np.int8]  #: codes of `Verdict`
    growth_rate: Floats
    period: Floats

    @property
    def unstable(self) -> Mask:
        return self.stability > Verdict.STABLE


def stability_at(case: Case, changes: Mapping[str, Any], outcomes: Records | None = None) -> Modes:
    """The least stable mode at arrays of numeric changes, as for `outcomes_at`. Nothing is raised for a bad point.

    Each point takes some milliseconds. `outcomes` are the points' own, if they have been solved already.
    """
    points = _Points(case, changes, outcomes)
    found = Modes(np.full(len(points), NO_VERDICT, np.int8), *np.full((2, len(points)), np.nan))
    for index in np.flatnonzero(points.running).tolist():
        mode = least_stable_mode(points[index])
        found.stability[index] = _CODES[mode.stability]
        found.growth_rate[index], found.period[index] = np.array([mode.growth_rate, mode.period], float)
    return found


def unstable_along(case: Case, changes: Mapping[str, Any], outcomes: Records | None = None) -> Mask:
    """Which points of a curve are unstable, from a few of them. The points must follow one another smoothly.

    Some are tried, and the edge between two that differ is found by halving. A stretch that lies wholly between two of
    those that are tried is missed; `stability_at` misses none.
    """
    points = _Points(case, changes, outcomes)
    running = np.flatnonzero(points.running)

    @functools.cache
    def unstable(place: int) -> bool:
        return is_unstable(points[running[place]])

    found = np.zeros(len(points), bool)
    tried = np.linspace(0, len(running) - 1, CURVE_TRIALS if running.size else 0).round().astype(int)
    gaps = list(itertools.pairwise(tried.tolist()))
    while gaps:
        low, high = gaps.pop()
        if unstable(low) == unstable(high):
            found[running[low : high + 1]] = unstable(low)
        elif high - low > 1:
            gaps += [(low, (low + high) // 2), ((low + high) // 2, high)]
        else:
            found[running[[low, high]]] = unstable(low), unstable(high)
    return found


class _Points:
    """Arrays of changes, as one case for each point."""

    def __init__(self, case: Case, changes: Mapping[str, Any], outcomes: Records | None) -> None:
        if outcomes is None:
            outcomes = outcomes_at(case, changes, Detail.PRESSURES)
        status = outcomes["status"]
        self.case, self.running = case, (status == Status.DELIVERING) | (outcomes["hunts"] & (status < Status.INVALID))
        self.columns = {key: np.broadcast_to(np.asarray(values, float), len(self)) for key, values in changes.items()}

    def __len__(self) -> int:
        return len(self.running)

    def __getitem__(self, index: int) -> Case:
        return overlay(self.case, {key: float(values[index]) for key, values in self.columns.items()})
