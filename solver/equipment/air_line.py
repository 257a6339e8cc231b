"""The air's way from the compressor into the riser: a valve, an isothermal line, and the injector's holes."""

import math
from dataclasses import dataclass

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import greatest_of, lane, spread
from riserflow.closures.constants import GRAVITY
from riserflow.closures.support.lobatto import LAST, integrate
from riserflow.closures.wall import darcy_factor
from riserflow.solver.case import Case, resolve
from riserflow.solver.case.tables import AirLine
from riserflow.solver.equipment.gas import GasSpec, gas_density, gas_of, gas_viscosity, nozzle_drop, sound_speed_squared
from riserflow.solver.quantities import Values

#: A valve's Kv is the water that it passes on 1 bar, which drives water through an ideal hole at this speed.
_KV_VELOCITY = math.sqrt(2.0 * 1e5 / 1000.0)

#: A line is wide enough once it loses this share of the pressure. A wider one saves little, and stores more air.
AMPLE_LOSS = 0.02

#: Of steel pipe in turbulent flow. The bore goes as its fifth root.
_TYPICAL_DARCY = 0.02


@dataclass
class AirLineSpec:
    """A line or holes that the case does not have are NaN."""

    diameter: float
    length: float
    depth: float  #: of its foot
    roughness: float
    valve_area: float  #: of the one nozzle that stands for its valve and fittings
    hole_area: float  #: of all the holes, times their discharge coefficient
    opening_pressure: float


def air_line_of(case: Case) -> AirLineSpec:
    line, injector, riser = case.air_line, case.injector, case.riser
    holes, size = (resolve.injector_value(injector, key, math.nan) for key in ("holes", "hole_diameter"))
    return AirLineSpec(
        diameter=resolve.given(line.diameter),
        # By default it runs from the surface or the outlet, whichever is higher.
        length=resolve.given(line.length, riser.injector_depth + 0.5 * (riser.lift + abs(riser.lift))),
        depth=riser.injector_depth,
        roughness=line.roughness,
        valve_area=_valve_area(line),
        hole_area=injector.discharge_coefficient * holes * 0.25 * math.pi * size**2,
        opening_pressure=line.opening_pressure,
    )


def _valve_area(line: AirLine) -> float:
    """The ideal hole that loses as much as the valve and the fittings together. With neither, it is vast."""
    resistance = 1e-300
    if line.valve_kv is not None:
        resistance += (_KV_VELOCITY / line.valve_kv) ** 2
    if line.diameter is not None:
        resistance = resistance + line.loss / (0.25 * math.pi * line.diameter**2) ** 2
    return resistance**-0.5


def ample_bore(case: Case) -> Values:
    """The bore in which friction takes about `AMPLE_LOSS` of the still head over the injector, on the case's air."""
    foot = resolve.pressure_at_depth(case, case.riser.injector_depth)
    drop = AMPLE_LOSS * (foot - resolve.surface_pressure(case.site))
    density = foot / sound_speed_squared(gas_of(case))
    return (
        8.0
        * _TYPICAL_DARCY
        * air_line_of(case).length
        * resolve.given(case.air.flow) ** 2
        / (math.pi**2 * density * drop)
    ) ** 0.2


@inlined
def line_area(line: AirLineSpec) -> float:
    return 0.25 * math.pi * line.diameter**2


@inlined
def stored_volume(line: AirLineSpec) -> float:
    """The volume in which the line stores air. With no holes, the compressor's flow goes straight into the riser."""
    return line_area(line) * line.length if line.diameter > 0.0 and line.hole_area > 0.0 else 0.0


@inlined
def column_thinning(line: AirLineSpec, density_per_pressure: float) -> float:
    """ln of the ratio of pressures across the still air in the line."""
    return GRAVITY * line.depth * density_per_pressure


@inlined
def mean_density(at_foot: float, thinning: float) -> float:
    """Of a column of still air."""
    return at_foot * -math.expm1(-thinning) / thinning


@compiled
def up_the_line(
    line: AirLineSpec, gas: GasSpec, air_flow: float, pressure: float, depth: float, tolerance: float
) -> float:
    """The pressure at the compressor, from that inside the isothermal air line at a depth.

    Up the line, friction adds to p² and the gas's weight takes from it: d(p²)/dt = b − a p². Both a and b change
    little with the pressure, so a few rounds of the linear equation's solution settle them. Acceleration is added in
    one lump, and then the valve.
    """
    flux = air_flow / line_area(line) if line.diameter > 0.0 else 0.0
    length = line.length * depth / line.depth
    sonic_squared = flux**2 * sound_speed_squared(gas)
    bottom = max(pressure**2, sonic_squared)
    # The first round has the pressure at the bottom throughout, and so gives a and b there.
    along, head_a, head_b, change = spread(math.sqrt(bottom)), math.nan, math.nan, math.nan
    for _ in range(30):
        density = gas_density(gas, along)
        a, before = density * GRAVITY * depth / along, along
        head_a = lane(a, 0) if math.isnan(head_a) else head_a
        if flux > 0.0:
            reynolds = flux * line.diameter / gas_viscosity(gas, density)
            darcy = darcy_factor(reynolds, line.roughness / line.diameter)
            b = darcy * length * flux**2 * along / (2.0 * density * line.diameter)
            head_b, growth = lane(b, 0) if math.isnan(head_b) else head_b, math.exp(integrate(head_a, a))
            along = math.sqrt((bottom + integrate(head_b, b * growth)) / growth)
        else:
            along = pressure * math.exp(-0.5 * integrate(head_a, a))
        # The changes fall at least geometrically, so the next one is known to be small without making it.
        earlier, change = change, greatest_of(abs(along - before)) / lane(along, LAST)
        if change < tolerance or change**2 < 0.3 * tolerance * earlier:
            break
    top = squared = lane(along, LAST) ** 2
    if flux > 0.0 and squared > bottom:
        for _ in range(20):
            top = squared + sonic_squared * math.log(top / bottom)
    return math.sqrt(top) + nozzle_drop(gas, air_flow / line.valve_area, math.sqrt(top))
