"""The operating point: the liquid flow at which the inlet has just the pressure that the march asks for.

A pump can stay only where the shortfall rises with the flow, so every search comes down from high flows.
"""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.support.roots import Descent, Search, advance, descend, reopen, start_descent, start_search
from riserflow.solver.equipment.liquid import still_pressure
from riserflow.solver.equipment.solids import is_fed
from riserflow.solver.equipment.surroundings import drawdown
from riserflow.solver.kernel.carrying import is_carried, least_margin
from riserflow.solver.kernel.guess import first_guess
from riserflow.solver.kernel.jumps import settle_on_jump
from riserflow.solver.kernel.level import find_level
from riserflow.solver.kernel.march import describe_ends
from riserflow.solver.kernel.outputs import Cause, Status
from riserflow.solver.kernel.panels import FINEST
from riserflow.solver.kernel.trials import TRICKLE, flow_limits, is_balanced, set_air, try_flow
from riserflow.solver.kernel.workspace import March, Rig

#: A march's estimate of its error is safely high, and may pass the tolerance on the flow by this factor.
SLACK = 2.0

#: A search ends when its next step would be this share of the tolerance.
CLOSE = 0.4

#: The tolerance of the marches that only steer a search.
ROUGH = 1e-3

#: No lower flow is tried, once two in a row together come within this share of the shortfall at rest.
LEVELLED = 0.2

#: The search for a single dip begins at this multiple of the first guess, and again from the top if that was too low.
ABOVE_THE_DIP = 3.0


@compiled
def operate(rig: Rig, march: March, air_flow: float) -> None:
    """Find what the pump does on this much air, and leave that in the march, with its ends described.

    Solids that are not lifted stay at the bottom, so the answer is then the flow of clear liquid.
    """
    set_air(rig, march, air_flow, balance_ceiling(rig))
    loaded_margin = 0.0
    if march.trial.loaded and _balance(rig, march):
        loaded_margin = least_margin(rig, march)[0]
        if is_carried(march, loaded_margin):
            return
    march.trial.loaded = False
    if (march.delivery_only and is_fed(rig.pump.solids)) or not _balance(rig, march):
        march.status, march.cause = Status.NO_DELIVERY.value, Cause.FALLS_SHORT.value
        if march.delivery_only:
            return
        find_level(rig, march)
        # A column at rest has no stress on its wall. One that would overflow is held back by that of any flow.
        if rig.pump.liquid.yield_stress > 0.0 and march.trial.z_start == rig.length and not is_balanced(rig, march):
            march.cause = Cause.YIELD_STRESS.value
    elif is_fed(rig.pump.solids):
        march.status, march.cause = Status.SOLIDS_NOT_LIFTED.value, Cause.TOO_SLOW.value
        if not rig.fits:
            march.cause, march.blocked_margin = Cause.TOO_LARGE.value, 0.0
        elif least_margin(rig, march)[0] >= 1.0:
            # The solids would enter, and then slow the flow too much, stall it or pack.
            march.cause, march.blocked_margin = Cause.OVERLOADED.value, loaded_margin if loaded_margin < 1.0 else 0.0


@inlined
def balance_ceiling(rig: Rig) -> float:
    """A pressure that no balanced march comes near."""
    return 1.5 * rig.inlet_pressure + rig.pump.outlet_pressure


@compiled
def _balance(rig: Rig, march: March) -> bool:
    """Find a flow that the pump can stay at, if there is one."""
    trial = march.trial
    trial.choice.swap_share, march.on_transition = 0.0, False
    floor, top = flow_limits(rig, trial.loaded)
    if floor >= top or (trial.air_flow == 0.0 and _stands_still(rig)):
        return False
    guess, slope = first_guess(rig, trial)
    # Near a stall the root is dear to find, and any flow that the pump can exceed shows that there is one.
    any_will_do = march.status_only and _has_one_dip(rig, march)
    found = not any_will_do and _close_in(rig, march, min(max(guess, 2.0 * floor), top), slope, floor, top, False)
    if not found and not march.fault:
        low = _exceeded_flow(rig, march, floor, top, guess)
        if math.isnan(low):
            return False
        if any_will_do:
            describe_ends(rig, march)
            if is_carried(march, least_margin(rig, march)[0]):
                return True
        found = _close_in(rig, march, min(max(1.4 * low, floor), 0.5 * (low + top)), math.nan, low, top, True)
    if found:
        describe_ends(rig, march)
    return found


@inlined
def _has_one_dip(rig: Rig, march: March) -> bool:
    """A fixed feed loads a slower flow more heavily, so past its dip the shortfall only rises."""
    return march.trial.loaded and rig.pump.solids.rate > 0.0 and rig.closures.pairs == 1


@inlined
def _exceeded_flow(rig: Rig, march: March, floor: float, top: float, guess: float) -> float:
    """Look with care for a flow that the pump can exceed. NaN if there is none."""
    at_rest = math.nan if march.trial.loaded else try_flow(rig, march, TRICKLE * top)
    if at_rest < -1e-12 * rig.inlet_pressure:
        return TRICKLE * top
    # A march that stopped at its ceiling gave only a rough size, which others could come near by chance.
    at_rest = at_rest if march.complete else math.nan
    highest = 0.5 * (top + floor)
    start = min(max(ABOVE_THE_DIP * guess, 4.0 * floor), highest) if _has_one_dip(rig, march) else highest
    descent = _descend_from(rig, march, start, floor, at_rest)
    if not descent.found and start < highest and descent.best.x >= start:
        descent = _descend_from(rig, march, highest, floor, at_rest)
    return descent.x if descent.found else math.nan


@compiled
def _descend_from(rig: Rig, march: March, start: float, floor: float, at_rest: float) -> Descent:
    descent, has_one_dip = start_descent(start, floor), _has_one_dip(rig, march)
    while not descent.done:
        # A march that stopped at its ceiling gave only a rough size.
        was_whole = march.complete
        # In a dip that comes near to balancing, a rough march would only have to be made again.
        is_close = not descent.scanning and descent.best.residual < ROUGH * rig.inlet_pressure
        shortfall = try_flow(rig, march, descent.x) if is_close else _try_roughly(rig, march, descent.x)
        has_levelled = abs(shortfall - at_rest) + abs(descent.last_residual - at_rest) < LEVELLED * at_rest
        descent = descend(
            descent, shortfall, has_levelled or (has_one_dip and was_whole and shortfall > descent.last_residual)
        )
    return descent


@inlined
def _stands_still(rig: Rig) -> bool:
    """Whether a pipe full of liquid is too heavy to flow with no air. Rounding must not tip a still column over."""
    full = still_pressure(rig.pump.liquid, rig.pump.outlet_pressure, rig.pump.lift + rig.inlet_depth)
    return full >= (1.0 - 1e-12) * rig.inlet_pressure


@compiled
def _try_roughly(rig: Rig, march: March, liquid_flow: float) -> float:
    """The shortfall, with no more precision than its sign needs."""
    trial, fine = march.trial, march.trial.tolerance
    trial.tolerance = max(ROUGH, fine)
    shortfall = try_flow(rig, march, liquid_flow)
    trial.tolerance = fine
    if march.fault or fine >= ROUGH or abs(shortfall) > 10.0 * march.error + ROUGH * rig.inlet_pressure:
        return shortfall
    return try_flow(rig, march, liquid_flow)


@compiled
def _close_in(rig: Rig, march: March, guess: float, slope: float, low: float, high: float, bracketed: bool) -> bool:
    """Search between two flows. Unless the shortfall is known to be negative at `low`, give up early."""
    trial, wanted = march.trial, march.wanted
    search = _approach(rig, march, start_search(guess, slope, low, high, 0.0))
    for _ in range(4):
        while not search.done:
            search = advance(search, try_flow(rig, march, search.x))
            bracketed = bracketed or march.shortfall < 0.0
            is_lost = search.steps > 6 or search.x < 0.2 * guess or not search.slope > 0.0
            if is_lost and not bracketed and not search.done:
                return False
        # Where the shortfall hardly changes with the flow, a small error in it is a large one in the flow.
        march.slope, flow_error = search.slope, march.error / max(search.slope * search.x, 1e-300)
        if not flow_error > SLACK * wanted or trial.tolerance <= FINEST:
            break
        trial.tolerance = max(trial.tolerance * min(wanted / flow_error, 0.1), FINEST)
        search = start_search(search.x, search.slope, low, high, CLOSE * wanted)
    # Suction at the outlet can draw a well down to the inlet, which then takes all that the well gives.
    if march.shortfall < 0.0 and drawdown(rig.pump.outside, search.x) > (1.0 - wanted) * rig.inlet_depth:
        return True
    # A search that ran into its lower bound has found no root, however small the shortfall there.
    if is_balanced(rig, march) or not bracketed or march.fault:
        return is_balanced(rig, march) and (bracketed or search.x > 1.01 * low)
    return settle_on_jump(rig, march, search)


@inlined
def _approach(rig: Rig, march: March, search: Search) -> Search:
    """Take the first two steps on rough marches, which bound nothing. Then set the tolerance that the others need."""
    low, high, march.trial.tolerance = search.low, search.high, max(ROUGH, march.wanted)
    for _ in range(2):
        search = advance(search, try_flow(rig, march, search.x))
    leverage = 3.0 * SLACK * search.slope * search.x / rig.inlet_pressure
    march.trial.tolerance = max(march.wanted * (min(leverage, 1.0) if leverage > 1e-3 else 1e-3), FINEST)
    if march.error < 1e-4 * abs(march.shortfall):
        return reopen(search, low, high, CLOSE * march.wanted)
    # A slope between a rough march and a fine one would be spoilt by the rough one's error.
    return start_search(search.x, search.slope, low, high, CLOSE * march.wanted)
