"""Everything that the page shows of one setting of its controls, in SI."""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import riserflow
from riserflow.explorer.dials import air_changes
from riserflow.solver.assessment.checks import stability
from riserflow.solver.assessment.grading import Cost
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.assessment.verdict import Breaches, screen
from riserflow.solver.case import Case, resolve
from riserflow.solver.quantities import Floats
from riserflow.solver.steady import delivered
from riserflow.solver.studies.regimes.conditions import outlet_plane

_CURVE_POINTS = 90
_MAP_COLUMNS, _MAP_ROWS = 260, 150

_STOPPAGES = {"no-delivery": "No delivery", "solids-not-lifted": "Blocked"}


class MapPath(NamedTuple):
    """The riser's way across the regime map, where both gas and slurry flow."""

    gas_flux: Floats
    liquid_flux: Floats
    regime: NDArray[np.str_]


@dataclass
class AirCurve:
    """Delivery against air. Its stability costs more than all the rest of the page, so that is added on request."""

    points: Points
    breaches: Breaches

    @property
    def air_flow(self) -> Floats:
        return self.points.changes["air.flow"]

    @property
    def liquid_flow(self) -> Floats:
        """NaN where the pump does not deliver, so that no line bridges the jump at which solids begin to rise."""
        return np.where(self.points.delivers, self.points["liquid_flow"], np.nan)

    def add_stability(self) -> None:
        if stability.name not in self.breaches:
            self.breaches |= screen(self.points, least=Cost.MODES)


class Map(NamedTuple):
    gas_flux: Floats
    liquid_flux: Floats
    regimes: NDArray[np.str_]  #: by `liquid_flux` and then by `gas_flux`


class State(NamedTuple):
    solution: Assessment
    curve: AirCurve
    path: MapPath
    map: Map

    @property
    def stoppage(self) -> str:
        """Why nothing flows, in a word or two. It is empty if the pump delivers."""
        return _STOPPAGES.get(self.solution.status, "")

    @property
    def delivery(self) -> float:
        return float(delivered(self.solution.status, self.solution.liquid_flow))


# The page asks for a state again to complete it, and for the pinned one with every move.
@functools.lru_cache(maxsize=4)
def state_of(case: Case, most_air: float) -> State:
    """Solve a case, and its curve up to an air flow."""
    solution = riserflow.solve(case)
    path = _path(solution)
    # Neither the curve nor the map changes with the air flow, so they are kept while that slider moves.
    pump = case if case.air.flow is None else riserflow.change_case(case, air_changes(case, most_air))
    top = most_air if solution.air_flow <= most_air else 1.2 * solution.air_flow
    return State(solution, _curve(pump, top), path, _map(pump, _span(path.gas_flux, 2), _span(path.liquid_flux, 1)))


@functools.lru_cache(maxsize=8)
def _curve(case: Case, most_air: float) -> AirCurve:
    points = Points(case, {"air.flow": most_air * np.linspace(0.0, 1.0, _CURVE_POINTS) ** 1.5})
    return AirCurve(points, screen(points, Cost.SOLVES))


@functools.lru_cache(maxsize=8)
def _map(case: Case, gas_span: tuple[int, int], liquid_span: tuple[int, int]) -> Map:
    gas, liquid = np.logspace(*gas_span, _MAP_COLUMNS), np.logspace(*liquid_span, _MAP_ROWS)
    name = case.model.regime_map
    # In a short pipe the flow is still developing at the outlet, and a map of developed flow would belie the dots.
    plane = outlet_plane(case, [name], distance=resolve.aerated_length(case.riser))
    return Map(gas, liquid, plane.regimes(name, liquid[:, None], gas))


def _path(solution: Assessment) -> MapPath:
    flow = solution.profile
    slurry = flow["liquid_flux"] + flow.get("solids_flux", 0.0)
    flowing = (flow["gas_flux"] > 0.0) & (slurry > 0.0) & (solution.status == "delivering")
    return MapPath(flow["gas_flux"][flowing], slurry[flowing], flow["regime"][flowing])


def _span(fluxes: Floats, highest: int) -> tuple[int, int]:
    """The powers of ten of an axis's ends: from 0.01 m/s, or further to hold the path."""
    powers = np.log10(fluxes)
    return max(math.floor(powers.min(initial=-2.0)), -4), min(math.ceil(powers.max(initial=highest)), 3)
