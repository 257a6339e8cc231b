"""The liquid in the pipe: its density under pressure, and its friction on a wall. `resolve` gives its constants."""

from riserflow.closures.compiler.decorators import inlined
from riserflow.closures.compiler.lanes import Lanes
from riserflow.closures.liquid import compressed_density
from riserflow.closures.wall import darcy_factor
from riserflow.solver.case.resolve import LiquidSpec


@inlined
def liquid_density(liquid: LiquidSpec, pressure: Lanes) -> Lanes:
    return compressed_density(liquid.density, liquid.compressibility, pressure)


@inlined
def liquid_darcy(liquid: LiquidSpec, mass_flux: Lanes, diameter: float, roughness: float) -> Lanes:
    """The Darcy factor of a pipe that is full of it."""
    return darcy_factor(mass_flux * (diameter / liquid.viscosity), roughness / diameter)
