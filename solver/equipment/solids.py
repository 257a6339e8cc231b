"""The solids that are fed. `kernel.suspension` has their motion in the slurry."""

from dataclasses import dataclass

from riserflow.closures.compiler.decorators import inlined
from riserflow.solver.case import Case, resolve
from riserflow.solver.case.tables import SLIP_MODELS

NO_SLIP, HINDERED, MIXTURE = map(SLIP_MODELS.index, ("none", "hindered", "mixture"))


@dataclass
class SolidsSpec:
    density: float
    moisture: float
    sphericity: float
    concentration: float
    rate: float
    largest_grain: float  #: 0 where the case has no solids
    slip_model: int
    slip_factor: float


def solids_of(case: Case) -> SolidsSpec:
    solids = case.solids
    slip = SLIP_MODELS.index(case.model.solids_slip), resolve.given(case.model.solids_slip_factor, 1.0)
    if solids is None:
        return SolidsSpec(resolve.properties(case.liquid).density, 0.0, 1.0, 0.0, 0.0, 0.0, *slip)
    feed = resolve.given(solids.concentration, 0.0), resolve.given(solids.rate, 0.0)
    lumps = solids.density, resolve.moisture(case), solids.sphericity
    return SolidsSpec(*lumps, *feed, resolve.largest_grain(solids), *slip)


@inlined
def is_fed(solids: SolidsSpec) -> bool:
    return solids.rate > 0.0 or solids.concentration > 0.0


@inlined
def volume_at(concentration: float, liquid_flow: float) -> float:
    """The volume flow of solids that a flow of liquid carries at a delivered concentration."""
    return liquid_flow * concentration / (1.0 - concentration)


@inlined
def fed_volume(solids: SolidsSpec, liquid_flow: float) -> float:
    """The volume flow of solids that goes with a flow of liquid."""
    return solids.rate / solids.density + volume_at(solids.concentration, liquid_flow)
