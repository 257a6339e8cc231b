"""Solving one chunk of a sweep, with no more work than its outputs need."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.assessment.checks import CHECKS
from riserflow.solver.assessment.grading import NOT_MADE
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.verdict import judge
from riserflow.solver.case import Case
from riserflow.solver.quantities import Floats
from riserflow.solver.steady import solve_points
from riserflow.solver.studies.sweeps.columns import (
    OF_STABILITY,
    Columns,
    Contents,
    allocate,
    check_column,
    columns_of,
    detail_for,
    outputs,
)
from riserflow.solver.studies.sweeps.plan import Chunk, groups_of


def solve_chunk(chunk: Chunk) -> Columns:
    """Points that share their closures go to the kernel together."""
    if chunk.names:
        columns = allocate(chunk.contents, chunk.size)
        for points, case, numbers in groups_of(chunk):
            rows = None if chunk.rows is None else chunk.rows[points]
            for name, values in _solve_group(case, numbers, chunk.contents, rows).items():
                columns[name][points] = values
    else:
        columns = _solve_group(chunk.case, chunk.numbers, chunk.contents, chunk.rows)
    return {name: values[chunk.kept] for name, values in columns.items()}


def _solve_group(
    case: Case, numbers: Mapping[str, Floats], contents: Contents, rows: NDArray[np.int_] | None
) -> Columns:
    wanted = outputs(contents)
    profile_points = contents.profile_points * any(name.startswith("profile_") for name in wanted)
    outcomes, profiles = solve_points(case, numbers, detail_for(contents), profile_points=profile_points, rows=rows)
    columns = columns_of(case, outcomes, profiles, contents)
    if missing := wanted.keys() - columns.keys():
        columns |= _judged(Points(case, numbers, outcomes), missing)
    return columns


def _judged(points: Points, names: set[str]) -> Columns:
    """Some outputs of the stability and the verdict. The points work out each only if it is read."""
    columns = {name: getattr(points.modes, name) for name in OF_STABILITY if name in names}
    if "greatest_load" in names:
        columns["greatest_load"] = points.greatest_load
    if "solids_reserve" in names:
        columns["solids_reserve"] = points.reserve
    if rest := names - columns.keys():
        unasked = [rule for rule in CHECKS.values() if not rest & {"verdict", check_column(rule.name)}]
        judged = judge(points, but=unasked)
        grades = {check_column(rule.name): each.grade for rule, each in judged.graded.items()}
        grades |= {"verdict": judged.verdict} if "verdict" in rest else {}
        columns |= {name: grades.get(name, np.full(len(points.answered), NOT_MADE, np.int8)) for name in rest}
    return columns
