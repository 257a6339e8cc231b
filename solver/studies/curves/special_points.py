"""The special points of an air curve. The best efficiency and the greatest delivery pass the checks."""

import math
from typing import NamedTuple

import numpy as np

from riserflow.solver.assessment.grading import Cost
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.verdict import screen
from riserflow.solver.case import Case, overlay, replace, resolve
from riserflow.solver.quantities import Floats
from riserflow.solver.stability.analysis import is_stable
from riserflow.solver.steady import delivering, first_where, outcomes_at
from riserflow.solver.steady.thresholds import air_grid, least_air

MAXIMA = {"best-efficiency": "efficiency", "greatest-delivery": "liquid_flow"}

#: A point that a check holds back is put this far inside the limit, so that it passes at any tolerance.
_CLEARANCE = 2e-4


class Located(NamedTuple):
    """Air flows in kg/s, by the name of the point."""

    flows: dict[str, float]
    limited_by: dict[str, str]  #: the check that holds a point back from the true maximum
    unmet: list[str]  #: the checks that no air flow passes along with the others


def exact(case: Case) -> Case:
    """A maximum is flat, so locating it takes the square of the tolerance."""
    return replace(case, {"model.tolerance": min(case.model.tolerance, 1e-10)})


def search_grid(case: Case, own: float) -> Floats:
    """Air flows from the onset of delivery to far beyond any use, with the case's own. Empty if none delivers."""
    onset = least_air(case, own)
    if onset is None:
        return np.empty(0)
    grid = np.unique(np.append(air_grid(case, per_decade=12), own))
    return np.append(onset, grid[grid > onset])


def locate(case: Case, grid: Floats) -> Located:
    """Find the special points along a `search_grid`."""
    precise = exact(case)
    outcomes = outcomes_at(precise, {"air.flow": grid})
    breaches = screen(Points(case, {"air.flow": grid}, outcomes))
    heeded, passing = ["delivery"], ~breaches["delivery"]
    for name, points in breaches.items():
        if name != "delivery" and (passing & ~points).any():
            heeded.append(name)
            passing = passing & ~points
    found = Located({"onset": float(grid[0])}, {}, [name for name in breaches if name not in heeded])
    for name, figure in MAXIMA.items():
        if (values := np.where(passing, outcomes[figure], 0.0)).max() > 0.0:
            bracket = _around(grid, int(np.argmax(values)))
            flow, check = _maximum(precise, bracket, figure, heeded)
            if "stability" in heeded and not is_stable(overlay(case, {"air.flow": flow})):
                flow, check = _stable_edge(case, float(bracket[1]), flow), "stability"
            found.flows[name] = flow
            if check:
                found.limited_by[name] = check
    # Delivery can end soon after choking begins, so the grid need not hold a point that has both.
    if (choked := np.flatnonzero(outcomes["choked"])).size:
        near = _around(grid, choked[0])[:2]
        flow = resolve.given(first_where(precise, "air.flow", near, lambda each: each["choked"]), float(near[1]))
        if delivering(outcomes_at(precise, {"air.flow": [flow]})).all():
            found.flows["choking"] = flow
    return found


def _around(grid: Floats, index: int) -> Floats:
    return grid[np.clip([index - 1, index, index + 1], 0, len(grid) - 1)]


def _maximum(case: Case, bracket: Floats, figure: str, heeded: list[str]) -> tuple[float, str | None]:
    """Zoom in on the greatest value of a figure that passes these checks. Say which check is in the way, if any."""
    while True:
        grid = np.unique(np.append(np.linspace(bracket[0], bracket[2], 8), bracket[1]))
        points = Points(case, {"air.flow": grid})
        breaches = screen(points, Cost.SOLVES)
        failing = np.any([breaches[name] for name in heeded if name in breaches], axis=0)
        best = int(np.argmax(np.where(failing, 0.0, points[figure])))
        bracket = _around(grid, best)
        if grid[-1] - grid[0] <= 0.5 * _CLEARANCE * grid[-1]:
            break
    if not failing.any():
        return float(grid[best]), None
    beyond = int(np.argmax(failing))
    check = next(name for name in heeded if name in breaches and breaches[name][beyond])
    return float(grid[best] * (1.0 + _CLEARANCE * np.sign(best - beyond))), check


def _stable_edge(case: Case, stable: float, unstable: float) -> float:
    """The last stable air flow on the way from one to the other."""
    while abs(stable - unstable) > _CLEARANCE * stable:
        middle = 0.5 * (stable + unstable)
        stable, unstable = (middle, unstable) if is_stable(overlay(case, {"air.flow": middle})) else (stable, middle)
    return stable * (1.0 + math.copysign(_CLEARANCE, stable - unstable))
