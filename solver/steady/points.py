"""Solving many variations of one case at once: what every study is built on."""

import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from riserflow.solver.case import Case, find_key, overlay, value_at
from riserflow.solver.case.rules import rules
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.quantities import Floats, Mask, Records, Values
from riserflow.solver.steady.packing import pack
from riserflow.solver.steady.running import run

#: By dotted key, a number or one for each point.
Changes = Mapping[str, ArrayLike]


def solve_points(
    case: Case,
    changes: Changes,
    detail: Detail = Detail.FIGURES,
    *,
    profile_points: int | Floats = 0,
    liquid_flow: Values = math.nan,
) -> tuple[Records, Records]:
    """Outcomes and profiles for arrays of numeric changes, all of one length. Nothing is raised for a bad point.

    A point that breaks a bound or a rule has the status INVALID. With `liquid_flow`, the points are traverses.
    `profile_points` is a number of rows, or an array with each point's elevations.
    """
    count = max((np.size(values) for values in (*changes.values(), liquid_flow)), default=1)
    arrays = {key: np.asarray(values, float) for key, values in changes.items()}
    with np.errstate(all="ignore"):
        varied = overlay(case, arrays)
        invalid = invalid_points(varied, arrays, count)
        batch = pack(varied, count, liquid_flow)
    return run(batch, detail, profile_points, invalid)


def invalid_points(varied: Case, changes: Changes, count: int) -> Mask:
    """Which points break a bound or a rule. `varied` is the case with the changes laid over it."""
    invalid = np.zeros(count, bool)
    for key in {*changes, "riser.injector_depth", "riser.lift"}:
        number = find_key(key)[1].number
        assert number is not None, key
        invalid |= ~np.asarray(number.admits(changes[key] if key in changes else value_at(varied, key)))
    for broken, _ in rules(varied):
        invalid |= broken
    return invalid


def outcomes_at(case: Case, changes: Changes, detail: Detail = Detail.FIGURES) -> Records:
    """The outcomes alone."""
    return solve_points(case, changes, detail)[0]


def each_case(case: Case, changes: Changes, rows: Iterable[int]) -> Iterator[Case]:
    """Some of the points, as cases of their own."""
    columns = dict(zip(changes, np.broadcast_arrays(*map(np.atleast_1d, changes.values())), strict=True))
    return (overlay(case, {key: float(values[row]) for key, values in columns.items()}) for row in rows)
