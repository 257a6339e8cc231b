"""Setting a march's flows, and running it."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.solver.equipment.solids import fed_volume, is_fed
from riserflow.solver.kernel.developing import forget_state, march_developing
from riserflow.solver.kernel.march import run_march
from riserflow.solver.kernel.outputs import Cause, Fault, Status
from riserflow.solver.kernel.suspension import PACKING
from riserflow.solver.kernel.workspace import March, Rig

#: The least flow that is tried with solids, as a share of the greatest that the inlet could pass.
LEAST_FLOW = 1e-4

#: A smaller share than this is no delivery. Some closures would balance on a film thinner than a molecule.
TRICKLE = 1e-9

#: A traverse that needs more pressure than this is refused.
HIGHEST_PRESSURE = 2000e5


@compiled
def begin(rig: Rig, march: March, limit_void: bool) -> None:
    """Clear a march of all that went before."""
    begin_nearby(rig, march, limit_void)
    for index in range(rig.segment_count):
        march.hints[index].span, march.hints[index].jump = 0.0, 0.0


@inlined
def begin_nearby(rig: Rig, march: March, limit_void: bool) -> None:
    """Clear it of all but its hints."""
    march.fault, march.hunts, march.off_curve, march.wanted = Fault.NONE.value, False, False, rig.pump.tolerance
    march.trial.choice.limit_void, march.delivery_only, march.status_only = limit_void, False, False
    forget_state(march)


@inlined
def set_air(rig: Rig, march: March, air_flow: float, ceiling: float) -> None:
    trial = march.trial
    trial.air_flow, trial.z_start, trial.tolerance, trial.ceiling = air_flow, rig.length, march.wanted, ceiling
    trial.loaded, trial.choice.swap_share = is_fed(rig.pump.solids) and rig.fits, 0.0
    march.status, march.cause = Status.DELIVERING.value, Cause.NONE.value
    march.blocked_margin, march.on_transition, march.needs_supply = math.nan, False, False


@compiled
def try_flow(rig: Rig, march: March, liquid_flow: float) -> float:
    """The shortfall at a liquid flow, with the solids that go with it."""
    trial = march.trial
    trial.liquid_flow = liquid_flow
    trial.solids_flow = fed_volume(rig.pump.solids, liquid_flow) if trial.loaded else 0.0
    return march_developing(rig, march, HIGHEST_PRESSURE) if rig.closures.state_acts else run_march(rig, march)


@compiled
def traverse(rig: Rig, march: March, air_flow: float, liquid_flow: float) -> None:
    """March at flows that need not balance."""
    set_air(rig, march, air_flow, HIGHEST_PRESSURE)
    try_flow(rig, march, liquid_flow)
    if not march.complete:
        march.fault = march.fault or Fault.PRESSURE.value


@inlined
def flow_limits(rig: Rig, loaded: bool) -> tuple[float, float]:
    """The least flow worth trying, and the most that the inlet could pass or the well could give."""
    pump = rig.pump
    top = rig.segments[rig.segment_count - 1].area * math.sqrt(2.0 * rig.inlet_pressure / pump.liquid.density)
    top = min(top, pump.outside.specific_capacity * rig.inlet_depth)
    packed = pump.solids.rate / pump.solids.density * (1.0 - PACKING) / PACKING if loaded else 0.0
    return max(LEAST_FLOW * top, packed), top


@inlined
def is_balanced(rig: Rig, march: March) -> bool:
    """Whether a search ended on a root, and not on a jump."""
    return march.complete and abs(march.shortfall) <= max(10.0 * rig.pump.tolerance, 1e-8) * rig.inlet_pressure
