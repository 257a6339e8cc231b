"""The mine-drainage method of Geyer and Timoshenko (1987), as given in Vasilevsky and Romandin (2012), eqs. 1–5.

α is the submergence h / (H + h), q the volume of free air per volume of liquid, and q_n that ratio at mean pressure.
"""

import math
from typing import NamedTuple

from riserflow.closures.constants import ATMOSPHERE, GRAVITY
from riserflow.closures.support.errors import InputError
from riserflow.solver.analytical.airlift import Airlift, mean_compression, pipe_area
from riserflow.solver.analytical.model import ModelAnswer
from riserflow.solver.analytical.ranges import WATER
from riserflow.solver.analytical.registry import analytical_model
from riserflow.solver.analytical.roots import largest_root
from riserflow.solver.findings import Finding

#: 1/√ψ, the friction constant of eqs. 3 and 4.
LONG_LIFT = 5.0
SHORT_LIFT = 3.68

#: A long lift exceeds both this depth in bores and this gauge pressure in atmospheres; a short lift, neither.
LONG_BORES = 200.0
LONG_ATMOSPHERES = 2.0


class RiserSize(NamedTuple):
    """A riser for a duty: its bore, its free air (m3/s), q, the inlet velocity, and whether it is a long lift."""

    diameter: float
    air_volume: float
    air_ratio: float
    velocity: float
    long: bool


def discharge_coefficient(submergence: float, mean_air_ratio: float, long: bool) -> float:
    """K_Q = c √α / (1 + q_n) sqrt(1 + q_n − 1/α), or 0 if the mixture is too heavy to reach the outlet.

    c is 5 for a long lift, eq. 3, and 3.68 for a short one, eq. 4.
    """
    surplus = max(submergence * (1.0 + mean_air_ratio) - 1.0, 0.0)
    return (LONG_LIFT if long else SHORT_LIFT) * math.sqrt(surplus) / (1.0 + mean_air_ratio)


def discharge(coefficient: float, diameter: float) -> float:
    """Q = K_Q sqrt(g D⁵), the solution of eqs. 1 and 2."""
    return coefficient * math.sqrt(GRAVITY * diameter**5)


def best_air_ratio(depth: float, lift: float, liquid_density: float = 1000.0) -> float:
    """q = (2/α − 1) (1 + ρ g h / (2 p_a)), at which the delivery peaks. Eq. 5, from Antonov et al. (1995)."""
    return (2.0 * (depth + lift) / depth - 1.0) * mean_compression(depth, liquid_density)


def is_long(depth: float, diameter: float, liquid_density: float) -> bool:
    """h/D > 200 and ρ g h / p_a > 2. A lift that meets only one test takes the short form, which delivers less."""
    return all(_long_tests(depth, diameter, liquid_density))


def size_riser(liquid_flow: float, depth: float, lift: float, liquid_density: float = 1000.0) -> RiserSize:
    """The bore that delivers `liquid_flow` at the air ratio of eq. 5: D = (Q² / (g K_Q²))^(1/5)."""
    if not (liquid_flow > 0.0 and depth > 0.0 and lift >= 0.0):
        raise InputError(Finding("geyer.needs-duty"))
    ratio = best_air_ratio(depth, lift, liquid_density)
    mean_ratio = ratio / mean_compression(depth, liquid_density)

    def bore(long: bool) -> float:
        coefficient = discharge_coefficient(depth / (depth + lift), mean_ratio, long)
        return math.pow(liquid_flow**2 / (GRAVITY * coefficient**2), 0.2)

    long = is_long(depth, bore(long=True), liquid_density)
    return RiserSize(bore(long), ratio * liquid_flow, ratio, liquid_flow / pipe_area(bore(long)), long)


def _long_tests(depth: float, diameter: float, liquid_density: float) -> tuple[bool, bool]:
    return depth / diameter > LONG_BORES, liquid_density * GRAVITY * depth / ATMOSPHERE > LONG_ATMOSPHERES


def _darcy_factor(pump: Airlift) -> float:
    """f = 2 ψ (π/4)², which gives a homogeneous mixture the friction of eqs. 3 and 4."""
    constant = LONG_LIFT if is_long(pump.depth, pump.diameter, pump.liquid_density) else SHORT_LIFT
    return 2.0 * (pipe_area(1.0) / constant) ** 2


@analytical_model(
    "geyer-timoshenko",
    source="Geyer and Timoshenko (1987), as given in Vasilevsky and Romandin (2012)",
    valid={"submergence": (0.15, 0.5), "mean_air_ratio": (5.0, 40.0), **WATER},
    assumes={
        "slip": "homogeneous",
        "friction": _darcy_factor,
        "expansion": False,
        "acceleration": False,
        "air_mass": False,
    },
    solids=False,
)
def geyer_timoshenko(pump: Airlift) -> ModelAnswer:
    """The mine-drainage method: no slip, no acceleration, and a friction constant for short or long lifts."""
    tests = _long_tests(pump.depth, pump.diameter, pump.liquid_density)
    mean_air = pump.free_air / mean_compression(pump.depth, pump.liquid_density)
    submergence, long = pump.submergence, all(tests)

    def surplus(flow: float) -> float:
        return discharge(discharge_coefficient(submergence, mean_air / flow, long), pump.diameter) - flow

    between = Finding("geyer.middling", bores=LONG_BORES, atmospheres=LONG_ATMOSPHERES)
    flow = largest_root(surplus, discharge(LONG_LIFT, pump.diameter))
    return ModelAnswer(flow, (between,) if any(tests) and not long else ())
