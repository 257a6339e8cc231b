"""Nicklin's efficiency, and the column that his slug-flow void holds up."""

import math

from riserflow.closures.constants import ATMOSPHERE, GRAVITY
from riserflow.closures.support.errors import InputError
from riserflow.solver.analytical.airlift import pipe_area
from riserflow.solver.findings import Finding


def nicklin_efficiency(
    liquid_flow: float,
    air_volume: float,
    lift: float,
    air_pressure: float,
    liquid_density: float = 998.2,
    ambient_pressure: float = ATMOSPHERE,
) -> float:
    """η = ρ g Q_w H / (p_b Q_p ln(p_p / p_b)): lifting power over isothermal compression power, as a fraction.

    Both flows are in m3/s, the air's at the ambient pressure p_b. Pressures are absolute.
    Nicklin (1963), as given in Kalenik (2015), eq. 1.
    """
    if liquid_flow == 0.0:
        return 0.0
    if not (air_volume > 0.0 and air_pressure > ambient_pressure):
        raise InputError(Finding("nicklin.no-air", least=ambient_pressure, flow=air_volume, pressure=air_pressure))
    compression = ambient_pressure * air_volume * math.log(air_pressure / ambient_pressure)
    return liquid_density * GRAVITY * liquid_flow * lift / compression


def standing_height(air_volume: float, diameter: float, depth: float) -> float:
    """H = h α / (1 − α), with α = j / (1.2 j + 0.35 sqrt(g D)): how far the mixture stands above the surface.

    There is no liquid flow and no friction. The void is that of Nicklin, Wilkes and Davidson (1962).
    """
    flux = air_volume / pipe_area(diameter)
    void = flux / (1.2 * flux + 0.35 * math.sqrt(GRAVITY * diameter))
    return depth * void / (1.0 - void)
