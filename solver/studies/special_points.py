"""The special points of an air curve. The best efficiency and the greatest delivery pass the checks."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from riserflow.solver.case import resolve
from riserflow.solver.case.editing import overlay, replace
from riserflow.solver.case.tables import Case
from riserflow.solver.quantities import Floats, Mask, Records
from riserflow.solver.results.limits import Limit, breaches_at
from riserflow.solver.stability.analysis import is_unstable
from riserflow.solver.stability.points import unstable_along
from riserflow.solver.steady.points import outcomes_at
from riserflow.solver.steady.thresholds import air_grid, delivering, first_where, least_air

#: For each check, by name, the points that do not pass it.
Breaches = dict[str, Mask]

MAXIMA = {"best-efficiency": "efficiency", "greatest-delivery": "liquid_flow"}

#: A point that a check holds back is put this far inside the limit, so that it passes at any tolerance.
_CLEARANCE = 2e-4


class Located(NamedTuple):
    """Air flows in kg/s, by the name of the point."""

    flows: dict[str, float]
    limited_by: dict[str, str]  #: the check that holds a point back from the true maximum
    unmet: list[str]  #: the checks that no air flow passes along with the others


def available_pressure(case: Case, air_flow: Any) -> Any:
    """What the case's compressor curve or supply pressure gives at these flows; None if it has neither."""
    if curve := case.compressor.curve:
        flows, pressures = zip(*((duty.flow, duty.pressure) for duty in curve), strict=True)
        return np.interp(air_flow, flows, pressures, right=resolve.surface_pressure(case.site))
    return None if case.air.supply_pressure is None else np.full(np.shape(air_flow), case.air.supply_pressure)


def supply_limits(case: Case, outcomes: Records) -> Iterator[Limit]:
    """Imposing an air flow sets the case's curve, supply pressure or rated pressure aside. It remains a limit."""
    atmosphere, rated = resolve.surface_pressure(case.site), case.air.rated_pressure
    duties = (("starting", "startup_pressure", 0.0), ("running", "supply_pressure", outcomes["air_flow"]))
    for name, figure, flow in duties:
        if (most := rated or available_pressure(case, flow)) is not None:
            yield Limit(f"compressor, {name}", outcomes[figure], most, zero=atmosphere)


def breaches_along(case: Case, changes: Mapping[str, Any], outcomes: Records, *, stability: bool = True) -> Breaches:
    """The checks along a curve, of which stability costs the most. A point that does not deliver breaches only that."""
    found, works = breaches_at(case, changes, outcomes), delivering(outcomes)
    for limit in supply_limits(case, outcomes) if "air.flow" in changes else ():
        found[limit.name] = found.get(limit.name, False) | limit.breached
    if stability:
        found["stability"] = unstable_along(case, changes, outcomes)
    return {name: points if name == "delivery" else points & works for name, points in found.items()}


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
    breaches = breaches_along(case, {"air.flow": grid}, outcomes)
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
            if "stability" in heeded and _is_unstable(case, flow):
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


def _around(grid: Any, index: int) -> Any:
    return grid[np.clip([index - 1, index, index + 1], 0, len(grid) - 1)]


def _maximum(case: Case, bracket: Any, figure: str, heeded: list[str]) -> tuple[float, str | None]:
    """Zoom in on the greatest value of a figure that passes these checks. Say which check is in the way, if any."""
    while True:
        grid = np.unique(np.append(np.linspace(bracket[0], bracket[2], 8), bracket[1]))
        outcomes = outcomes_at(case, {"air.flow": grid})
        breaches = breaches_along(case, {"air.flow": grid}, outcomes, stability=False)
        failing = np.any([breaches[name] for name in heeded if name in breaches], axis=0)
        best = int(np.argmax(np.where(failing, 0.0, outcomes[figure])))
        bracket = _around(grid, best)
        if grid[-1] - grid[0] <= 0.5 * _CLEARANCE * grid[-1]:
            break
    if not failing.any():
        return float(grid[best]), None
    beyond = int(np.argmax(failing))
    check = next(name for name in heeded if name in breaches and breaches[name][beyond])
    return float(grid[best] * (1.0 + _CLEARANCE * np.sign(best - beyond))), check


def _is_unstable(case: Case, flow: float) -> bool:
    return is_unstable(overlay(case, {"air.flow": flow}))


def _stable_edge(case: Case, stable: float, unstable: float) -> float:
    """The last stable air flow on the way from one to the other."""
    while abs(stable - unstable) > _CLEARANCE * stable:
        middle = 0.5 * (stable + unstable)
        stable, unstable = (stable, middle) if _is_unstable(case, middle) else (middle, unstable)
    return stable * (1.0 + math.copysign(_CLEARANCE, stable - unstable))
