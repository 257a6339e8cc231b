"""The improved Stenning–Martin model, as given in Kalenik (2015), Ann. Warsaw Univ. Life Sci. 47(1), eqs. 2–7.

The source treats the air as incompressible and names no pressure for its volume Q_p. A prediction takes it at the
riser's mean pressure, p_a + ρ g h / 2, and the liquid's temperature.
"""

import math

from riserflow.closures.constants import GRAVITY
from riserflow.closures.wall import colebrook
from riserflow.solver.analytical.airlift import Airlift, pipe_area
from riserflow.solver.analytical.ranges import reynolds_number
from riserflow.solver.analytical.registry import analytical_model
from riserflow.solver.analytical.roots import largest_root

#: Just under the Reynolds number at which Colebrook's factor meets the laminar one in a smooth pipe.
_LEAST_COLEBROOK = 1000.0


def slip_ratio(liquid_flow: float, air_volume: float, diameter: float) -> float:
    """s = 1.2 + 0.2 Q_p / Q_w + 0.35 A sqrt(g d) / Q_w. Eq. 3."""
    return 1.2 + (0.2 * air_volume + 0.35 * pipe_area(diameter) * math.sqrt(GRAVITY * diameter)) / liquid_flow


def friction_factor(reynolds: float, relative_roughness: float) -> float:
    """1/√f = −2 log10(ε/3.7 + 2.51/(Re √f)) with ε = k/d, or 64/Re where that is greater. Eqs. 4 and 5.

    Eq. 4 as printed divides ε by d again.
    """
    # Colebrook's f grows as 1/Re² towards rest, which would stop every pump from starting.
    return max(colebrook(max(reynolds, _LEAST_COLEBROOK), relative_roughness), 64.0 / reynolds)


def needed_submergence(airlift: Airlift, liquid_flow: float, air_volume: float) -> float:
    """h/L = Q_w² / (2 g L A²) [(K + 1) + (K + 2) Q_p/Q_w] + 1 / (1 + Q_p / (s Q_w)), with K = f L/d. Eq. 2.

    The last term is printed with Q_p and Q_w exchanged.
    """
    reynolds = reynolds_number(liquid_flow, airlift.diameter, airlift.liquid_viscosity / airlift.liquid_density)
    friction = friction_factor(reynolds, airlift.roughness / airlift.diameter)
    loss = friction * airlift.length / airlift.diameter
    ratio = air_volume / liquid_flow
    velocity_head = (liquid_flow / airlift.area) ** 2 / (2.0 * GRAVITY)
    holdup = 1.0 / (1.0 + ratio / slip_ratio(liquid_flow, air_volume, airlift.diameter))
    return velocity_head / airlift.length * (loss + 1.0 + (loss + 2.0) * ratio) + holdup


def delivery(airlift: Airlift, air_volume: float) -> float:
    """Eq. 2 solved for Q_w at an air volume Q_p, which is taken as given."""
    free_fall = airlift.area * math.sqrt(2.0 * GRAVITY * airlift.depth)
    return largest_root(lambda flow: airlift.submergence - needed_submergence(airlift, flow, air_volume), free_fall)


@analytical_model(
    "stenning-martin",
    source="Stenning and Martin (1968), improved by Wahba et al. (2014), as given in Kalenik (2015)",
    # The source states no range. These are the bores of slug flow, the depth at which the air's volume halves,
    # and the span of Colebrook's law.
    valid={"diameter": (0.019, 0.1), "depth": (0.0, 10.0), "reynolds": (4e3, 1e8)},
    # The 1 + 2 Q_p/Q_w of eq. 2 is the momentum of liquid that leaves at the mixture's velocity.
    assumes={
        "slip": "nicklin",
        "friction": "stenning-martin",
        "expansion": False,
        "acceleration": "no-slip",
        "air_mass": False,
    },
    solids=False,
)
def stenning_martin(pump: Airlift) -> float:
    """A momentum balance with slug-flow slip and Colebrook friction, with the air at its mean pressure."""
    return delivery(pump, pump.air_flow / pump.mean_air_density) if pump.air_flow else 0.0
