"""The air flow that a supply pressure or a compressor's curve drives through the pump."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.support.roots import Descent, advance, descend, start_descent, start_search
from riserflow.solver.equipment.air_line import line_area
from riserflow.solver.equipment.compressor import free_delivery, offered_pressure
from riserflow.solver.equipment.gas import gas_density
from riserflow.solver.kernel.balance import ROUGH, balance_ceiling, operate
from riserflow.solver.kernel.carrying import is_carried, least_margin
from riserflow.solver.kernel.joints import LOWEST_PRESSURE
from riserflow.solver.kernel.march import describe_ends
from riserflow.solver.kernel.outputs import Cause, Fault, Status
from riserflow.solver.kernel.panels import FINEST
from riserflow.solver.kernel.supply import injector_pressure, needed_pressure, running_pressure
from riserflow.solver.kernel.trials import flow_limits, is_balanced, set_air, try_flow
from riserflow.solver.kernel.workspace import March, Rig

#: A share of a delivery, or of a standing column, that no error of a rough march could account for.
LESS = 0.98


@compiled
def run_pump(rig: Rig, march: March) -> float:
    """Leave the pump running on its air, and return that flow.

    More air lightens the riser and lowers the pressure at the injector, so two flows can fit one supply. The
    greater, at which the holes and the line resist any further rise, is the one that the pump can stay at.
    """
    pump = rig.pump
    if not math.isnan(pump.air_flow):
        operate(rig, march, pump.air_flow)
        return pump.air_flow
    top = _most_air(rig)
    air_flow = _on_fixed_flows(rig, march, top)
    if march.status == Status.SOLIDS_NOT_LIFTED.value and rig.fits and not march.fault:
        wanted = march.wanted
        if _carry_on_supply(rig, march, top):
            return march.trial.air_flow
        march.fault, march.wanted = Fault.NONE.value, wanted
        operate(rig, march, air_flow)
    return air_flow


@compiled
def _on_fixed_flows(rig: Rig, march: March, top: float) -> float:
    """Search over the air flow, with the pump at its operating point on each."""
    pump, has_curve = rig.pump, rig.curve.count > 0
    descent, more_air_delivers = _descend_in_air(rig, march, top)
    if not descent.found:
        operate(rig, march, 0.0)
        if march.cause != Cause.NONE.value:
            march.cause = Cause.WEAK_SUPPLY.value
        return 0.0
    if has_curve and descent.x == top:
        march.off_curve = True
        return top

    # Wide holes let a small error in the pressure move the air a long way, and that moves the liquid further still.
    march.wanted, high = max(1e-3 * pump.tolerance, 10.0 * FINEST), top if has_curve else math.inf
    if march.status == Status.NO_DELIVERY.value and not more_air_delivers:
        # While the liquid stands, no air changes the pressure at the injector.
        operate(rig, march, descent.x)
        air_flow = _air_against(rig, injector_pressure(rig, march), top)
        operate(rig, march, air_flow)
        change = _air_against(rig, injector_pressure(rig, march), top) - air_flow
        if air_flow < top and abs(change) < 0.1 * pump.tolerance * air_flow:
            return air_flow
    search = start_search(min(2.0 * descent.x, high), math.nan, descent.x, high, 10.0 * march.wanted)
    while not search.done:
        search = advance(search, _excess(rig, march, search.x))
    if not _is_met(rig, search.x, search.last_residual):
        # What the pump needs jumps past what it is offered, so it hunts about this flow. The lower side is the worse.
        march.hunts = True
        # The jump's place is known only to the tolerance, so step back until the supply is surely enough.
        flow, step = search.low, pump.tolerance
        while _excess(rig, march, flow) > 0.0 and step < 0.1:
            flow, step = search.low * (1.0 - step), 10.0 * step
        return flow
    return search.x


@inlined
def _descend_in_air(rig: Rig, march: March, top: float) -> tuple[Descent, bool]:
    """Look from above for an air flow that the supply can exceed, and say whether a greater one would deliver.

    Once less air does less, the pressure at the injector only rises. A supply that cannot open against it never will.
    """
    trial, descent = march.trial, start_descent(top, 1e-9 * top)
    flow = column = 0.0
    more_air_delivers = False
    while not descent.done:
        more_air_delivers |= flow > 0.0
        excess, last_flow, last_column = _rough_excess(rig, march, descent.x), flow, column
        flow, column = trial.liquid_flow, trial.z_start - rig.z_injector if trial.air_flow > 0.0 else 0.0
        does_less = not trial.loaded and (flow < LESS * last_flow or column < LESS * last_column)
        is_shut = does_less and needed_pressure(rig, 0.0, injector_pressure(rig, march), ROUGH) > _offered(rig, 0.0)
        descent = descend(descent, excess, is_shut)
    return descent, more_air_delivers


@compiled
def _carry_on_supply(rig: Rig, march: March, top: float) -> bool:
    """Search over the liquid flow, with the air that the supply drives at each, for a point that lifts the solids.

    Solids in the suction leg lower the pressure at the injector, so a loaded pump draws more air than a blocked one.
    That extra air holds it even a little past the point at which a fixed air flow would stall.
    """
    set_air(rig, march, top, balance_ceiling(rig))
    floor, most = flow_limits(rig, True)
    descent = start_descent(most, floor)
    while floor < most and not descent.done:
        descent = descend(descent, _shortfall_on_supply(rig, march, descent.x, top))
    if not descent.found:
        return False
    search = start_search(min(1.2 * descent.x, most), math.nan, descent.x, most, 10.0 * march.wanted)
    while not search.done:
        search = advance(search, _shortfall_on_supply(rig, march, search.x, top))
    if march.fault or not is_balanced(rig, march):
        return False
    describe_ends(rig, march)
    air_flow = march.trial.air_flow
    excess = running_pressure(rig, march, air_flow) - _offered(rig, air_flow)
    off_curve = rig.curve.count > 0 and air_flow == top and excess < 0.0
    if not (off_curve or _is_met(rig, air_flow, excess)) or not is_carried(march, least_margin(rig, march)[0]):
        return False
    march.hunts, march.off_curve, march.needs_supply = False, off_curve, True
    return True


@compiled
def _shortfall_on_supply(rig: Rig, march: March, liquid_flow: float, top: float) -> float:
    """The air hardly changes the pressure that the inlet leaves at the injector, so a few rounds settle both."""
    trial = march.trial
    for _ in range(20):
        shortfall = try_flow(rig, march, liquid_flow)
        if not march.complete:
            break
        air_flow = _air_against(rig, max(injector_pressure(rig, march) - shortfall, LOWEST_PRESSURE), top)
        if abs(air_flow - trial.air_flow) <= march.wanted * air_flow:
            break
        trial.air_flow = air_flow
    return shortfall


@compiled
def _air_against(rig: Rig, in_riser: float, top: float) -> float:
    """The air flow, up to `top`, that the supply drives against a pressure above the injector."""
    if needed_pressure(rig, 0.0, in_riser, FINEST) >= _offered(rig, 0.0):
        return 0.0
    search = start_search(top, math.nan, 0.0, top, 1e-11)
    while not search.done:
        excess = needed_pressure(rig, search.x, in_riser, FINEST) - _offered(rig, search.x)
        if search.x == top and excess <= 0.0:
            break
        search = advance(search, excess)
    return search.x


@inlined
def _offered(rig: Rig, air_flow: float) -> float:
    return offered_pressure(rig.pump.compressor, rig.curve, air_flow)


@inlined
def _is_met(rig: Rig, air_flow: float, excess: float) -> bool:
    return not abs(excess) > max(100.0 * rig.pump.tolerance, 1e-7) * _offered(rig, air_flow)


@compiled
def _most_air(rig: Rig) -> float:
    """The end of the curve, or more than the narrowest passage for the air could pass."""
    pump = rig.pump
    if rig.curve.count > 0:
        return free_delivery(rig.curve)
    area = rig.segments[0].area
    for passage in (pump.line.hole_area, pump.line.valve_area, line_area(pump.line)):
        area = passage if passage < area else area
    return area * math.sqrt(pump.compressor.supply_pressure * gas_density(pump.gas, pump.compressor.supply_pressure))


@compiled
def _rough_excess(rig: Rig, march: March, air_flow: float) -> float:
    """A pump that needs far more than it is offered need not be solved closely."""
    march.wanted = max(ROUGH, rig.pump.tolerance)
    excess = _excess(rig, march, air_flow)
    march.wanted = rig.pump.tolerance
    if excess > 10.0 * ROUGH * _offered(rig, air_flow):
        return excess
    march.fault = Fault.NONE.value
    return _excess(rig, march, air_flow)


@compiled
def _excess(rig: Rig, march: March, air_flow: float) -> float:
    """The pressure that the pump needs at the compressor, less what that gives."""
    operate(rig, march, air_flow)
    return math.nan if march.fault else running_pressure(rig, march, air_flow) - _offered(rig, air_flow)
