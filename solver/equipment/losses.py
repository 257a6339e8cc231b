"""The pressure that is lost at the inlet, in fittings, at the injector and at a change of bore."""

from dataclasses import dataclass

from riserflow.closures.compiler.decorators import inlined
from riserflow.solver.case import Case
from riserflow.solver.equipment.solids import SolidsSpec


@dataclass
class LossSpec:
    """In velocity heads. Each section has its own as well."""

    inlet: float
    outlet: float
    injector: float


def losses_of(case: Case) -> LossSpec:
    return LossSpec(case.riser.inlet_loss, case.riser.outlet_loss, case.injector.loss)


@inlined
def fitting_drop(heads: float, momentum_flux: float) -> float:
    """K M / 2."""
    return 0.5 * heads * momentum_flux


@inlined
def inlet_drop(losses: LossSpec, momentum_flux: float) -> float:
    """(1 + K) ρ v² / 2: the slurry is brought up from rest, with a loss."""
    return fitting_drop(1.0 + losses.inlet, momentum_flux)


@inlined
def injector_drop(
    losses: LossSpec, solids: SolidsSpec, density: float, liquid_flux: float, solids_flux: float
) -> float:
    """K ρ j |j| / 2 of the slurry alone, whose liquid has this density. It opposes flow of either sign."""
    mass_flux = density * liquid_flux + solids.density * solids_flux
    return fitting_drop(losses.injector, mass_flux * abs(liquid_flux + solids_flux))


@inlined
def momentum_weight(widening: float) -> float:
    """w in the balance across a joint, p_below + w M_below = p_above + M_above.

    A sudden widening follows Borda and Carnot. A narrowing to σ of the area loses 0.5 (1 − σ) velocity heads.
    """
    if widening >= 1.0:
        return 1.0 / widening
    return 0.5 + (0.25 + 0.25 * widening) / widening**2
