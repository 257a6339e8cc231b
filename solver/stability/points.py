"""The stability of many pumps."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.case import Case
from riserflow.solver.quantities import Floats, Mask, Values
from riserflow.solver.stability.analysis import are_stable
from riserflow.solver.stability.modes import Mode, Stability

#: How many points of a curve are tried before any edge is sought.
CURVE_TRIALS = 9

_CODES = {str(stability): int(stability) for stability in Stability}


class Modes(NamedTuple):
    """A `Mode` for each point, as arrays. NaN stands for None."""

    stability: NDArray[np.int8]  #: codes of `Stability`, or −1 where there is no verdict
    growth_rate: Floats
    period: Floats

    @classmethod
    def of(cls, modes: Sequence[Mode]) -> Self:
        codes = np.array([_CODES.get(mode.stability or "", -1) for mode in modes], np.int8)
        return cls(codes, *np.array([(mode.growth_rate, mode.period) for mode in modes], float).reshape(-1, 2).T)


def stable_along(case: Case, changes: Mapping[str, Floats], running: Mask) -> Mask:
    """Which of the running points of a curve are stable, from a few of them. They must follow one another smoothly.

    Some are tried, and the edge between two that differ is found by halving. A stretch that lies wholly between two
    that agree is missed.
    """
    rows, found = np.flatnonzero(running), np.zeros(len(running), bool)
    changes = {key: values[rows] for key, values in changes.items()}
    tried = np.unique(np.linspace(0, len(rows) - 1, CURVE_TRIALS if rows.size else 0).round().astype(int))
    stable = np.zeros(len(rows), bool)
    stable[tried] = are_stable(case, changes, tried) if rows.size else False
    fill_between(case, changes, stable, tried.tolist())
    found[rows] = stable
    return found


def fill_between(case: Case, changes: Mapping[str, Values], stable: Mask, known: Sequence[int]) -> None:
    """Complete the stability of a curve's points, which is known at some places."""
    gaps = list(itertools.pairwise(known))
    while gaps:
        low, high = gaps.pop()
        if stable[low] == stable[high]:
            stable[low:high] = stable[low]
        elif (middle := (low + high) // 2) > low:
            stable[middle] = are_stable(case, changes, [middle])[0]
            gaps += [(low, middle), (middle, high)]
