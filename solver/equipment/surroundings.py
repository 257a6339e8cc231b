"""What stands outside the pipe: the atmosphere, and still liquid whose level may fall as it is pumped."""

import math
from dataclasses import dataclass

from riserflow.closures.compiler.decorators import inlined
from riserflow.closures.liquid import hydrostatic_pressure
from riserflow.solver.case import Case, resolve
from riserflow.solver.quantities import Numbers


@dataclass
class SurroundingsSpec:
    density: float  #: at 1 atm
    compressibility: float
    surface_pressure: float
    specific_capacity: float  #: infinite where the level does not fall


def surroundings_of(case: Case) -> SurroundingsSpec:
    liquid, capacity = resolve.properties(case.liquid), resolve.given(case.well.specific_capacity, math.inf)
    return SurroundingsSpec(liquid.density, liquid.compressibility, resolve.surface_pressure(case.site), capacity)


@inlined
def drawdown(outside: SurroundingsSpec, liquid_flow: float) -> float:
    """How far a well's level falls."""
    return liquid_flow / outside.specific_capacity


@inlined
def outside_pressure(outside: SurroundingsSpec, height: Numbers) -> Numbers:
    """Absolute pressure at a height above the liquid's level, or at an array of them."""
    depth = 0.5 * (abs(height) - height)
    return hydrostatic_pressure(outside.density, outside.compressibility, depth, outside.surface_pressure)


def pressure_at_depth(case: Case, depth: Numbers) -> Numbers:
    """`outside_pressure`, for a case."""
    return outside_pressure(surroundings_of(case), -depth)
