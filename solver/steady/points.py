"""Solving many variations of one case at once: what every study is built on."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riserflow.solver.case import Case, find_key, overlay, value_at
from riserflow.solver.case.fields import Table, keys_of
from riserflow.solver.case.rules import rules
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.quantities import Floats, Mask, Records, Values
from riserflow.solver.steady.packing import Batch, pack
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
    rows: ArrayLike | None = None,
) -> tuple[Records, Records]:
    """Outcomes and profiles for arrays of numeric changes, all of one length. Nothing is raised for a bad point.

    A point that breaks a bound or a rule has the status INVALID. With `liquid_flow`, the points are traverses.
    `profile_points` is a number of rows, or an array with each point's elevations. `rows` numbers the runs of
    points that are neighbours on a grid, as the kernel's `Pump` does.
    """
    batch, invalid = pack_points(case, changes, liquid_flow)
    if rows is not None:
        batch.pumps["row"] = rows
    return run(batch, detail, profile_points, invalid)


def pack_points(case: Case, changes: Changes, liquid_flow: Values = math.nan) -> tuple[Batch, Mask]:
    """The points for the kernel, and which of them are invalid."""
    count = max((np.size(values) for values in (*changes.values(), liquid_flow)), default=1)
    arrays = {key: np.asarray(values, float) for key, values in changes.items()}
    with np.errstate(all="ignore"):
        varied = overlay(case, arrays)
        return pack(varied, count, liquid_flow), invalid_points(varied, arrays, count)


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
    columns = np.broadcast_arrays(*(np.atleast_1d(np.asarray(each, float)) for each in changes.values()))
    with np.errstate(all="ignore"):
        together = overlay(case, dict(zip(changes, columns, strict=True)))
    pick = _picker(together)
    return (pick(row) if pick else together for row in rows)


def _picker(node: Any) -> Callable[[int], Any] | None:
    """The function from a row to one point's part of a case whose numbers are arrays; None if this part has none.

    It copies only the tables that differ, which is several times quicker than changing the case again for each point.
    """
    if isinstance(node, np.ndarray) and node.ndim:
        return node.tolist().__getitem__
    if isinstance(node, Table):
        pickers = {name: pick for name in keys_of(type(node)) if (pick := _picker(getattr(node, name, None)))}
        return (lambda row: node.model_copy(update={n: pick(row) for n, pick in pickers.items()})) if pickers else None
    if isinstance(node, tuple) and any(each := [*map(_picker, node)]):
        return lambda row: tuple(pick(row) if pick else item for pick, item in zip(each, node, strict=True))
    return None
