"""The least air and the least submergence of a pump, and its worst wall load."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from riserflow.solver.case import Case, resolve
from riserflow.solver.case.merging import merged
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Floats, Mask, Records
from riserflow.solver.steady.points import outcomes_at, solve_points


def delivering(outcomes: Records) -> Mask:
    return np.asarray(outcomes["status"] == Status.DELIVERING)


def delivered(status: ArrayLike, figure: ArrayLike) -> Floats:
    """A liquid flow or an efficiency, but 0 where it is only that of clear liquid over solids that stay behind.

    `status` is in codes or in words.
    """
    status, blocked = np.asarray(status), Status.SOLIDS_NOT_LIFTED
    return np.where(status == (blocked if status.dtype.kind == "i" else str(blocked)), 0.0, figure)


def first_where(case: Case, key: str, grid: Floats, holds: Callable[[Records], Mask] = delivering) -> float | None:
    """The first value along a grid at which a test holds, refined to 1e-7 of itself; None if it never does.

    The test holds at the value that is returned. On a riser of many sections, it is refined to 1e-4.
    """
    detail = Detail.DELIVERY if holds is delivering else Detail.PRESSURES
    if (stand_in := merged(case)) is not case and (guess := first_where(stand_in, key, grid, holds)):

        def passes(values: Floats) -> Mask:
            return holds(outcomes_at(case, {key: values}, detail))

        if (found := _first_near(guess, grid, passes)) is not None:
            return found
    while True:
        passed = np.flatnonzero(holds(outcomes_at(case, {key: grid}, detail)))
        if not passed.size:
            return None
        first = passed[0]
        if first == 0 or abs(grid[first] - grid[first - 1]) <= 1e-7 * grid[first]:
            return float(grid[first])
        grid = np.linspace(grid[first - 1], grid[first], 6)


def _first_near(guess: float, grid: Floats, passes: Callable[[Floats], Mask]) -> float | None:
    """`first_where` in few solves, if the answer lies near a guess; otherwise None."""
    if guess == grid[0]:
        return guess if passes(grid[:1])[0] else None
    onward = math.copysign(guess, grid[-1] - grid[0])
    for width in (0.002, 0.03, 0.3):
        ends = np.clip(guess + onward * np.array([-width, width]), grid.min(), grid.max())
        if passes(ends).tolist() == [False, True]:
            while abs(ends[1] - ends[0]) > 1e-4 * abs(guess):
                values = np.linspace(ends[0], ends[1], 5)
                first = np.argmax([*passes(values[1:-1]), True])
                ends = values[first : first + 2]
            return float(ends[1])
    return None


def air_grid(case: Case, per_decade: int = 8) -> Floats:
    """Air flows from a trace to far beyond any use: 1e-6 to 1e4 m/s of free air in the widest section."""
    area = max(pipe.area for pipe in resolve.pipes(case.riser))
    return np.geomspace(1e-6, 1e4, 10 * per_decade + 1) * area * resolve.free_density(case)


def least_air(case: Case, known: float = 0.0) -> float | None:
    """The least air flow that delivers, solids and all, in kg/s. `known` is a flow worth trying too."""
    grid = np.sort(np.append(air_grid(case), known) if known > 0.0 else air_grid(case))
    least = first_where(case, "air.flow", grid)
    # Where a trace of air delivers, as with no lift, any air does.
    return 0.0 if least == grid[0] else least


def least_submergence(case: Case) -> float | None:
    """The least submergence at which this pipe delivers on this air. An outlet under water has none."""
    if case.riser.lift < 0.0:
        return None
    return first_where(case, "riser.submergence", np.linspace(0.001, 1.0, 21))


def sealed_collapse_pressure(case: Case, air_flow: float) -> float | None:
    """The greatest inward load on the wall when this air flows and no liquid does, in Pa."""
    changes = {"air.flow": [air_flow]} | ({"solids.concentration": [0.0]} if case.solids else {})
    (outcome,), _ = solve_points(case, changes, liquid_flow=0.0)
    return float(outcome["collapse_pressure"]) if outcome["status"] < Status.INVALID else None
