"""Along a row of a fine grid, the operating points before a point say nearly where its own is.

A search from there takes one or two marches in place of four, and ends on the same test. `batch.py` holds it to the
branch that a fresh search finds.
"""

import math
from typing import Annotated

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.records import on_stack
from riserflow.solver.equipment.solids import is_fed
from riserflow.solver.kernel.balance import CLOSE, SLACK, balance_ceiling
from riserflow.solver.kernel.carrying import is_carried, least_margin
from riserflow.solver.kernel.march import describe_ends
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.kernel.trials import begin_nearby, flow_limits, set_air, try_flow
from riserflow.solver.kernel.workspace import March, Rig

#: The logarithm of the flow is extrapolated through so many points.
ORDER = 4

#: A trail is followed while it foretells the flow to this share, for at most so many marches a point.
NEAR, MOST_MARCHES = 3e-3, 4

#: Every so many points the first march is set a little aside, so that the second measures the slope again.
FRESH_SLOPE = 16


class Trail:
    """The last operating points of a row."""

    row: int
    segment_count: int
    known: int  #: how many there are
    followed: int  #: how many of the last were found from the trail
    differences: Annotated[list[float], ORDER]  #: ln(flow) at the last, and its backward differences
    missed: float  #: by how much the others would have foretold that
    leverage: float  #: d(shortfall)/d(ln flow), over the pressure at the inlet
    tolerance: float  #: that the marches need


blank_trail = on_stack(Trail)


@inlined
def leads_on(trail: Trail, rig: Rig) -> bool:
    """Whether a case's search can start from the trail. A flow that has not moved is best found to the bit again."""
    is_next = trail.known > 1 and trail.row == rig.pump.row and trail.segment_count == rig.segment_count
    return is_next and trail.missed < NEAR and trail.differences[1] != 0.0 and rig.pump.air_flow > 0.0


@compiled
def follow(rig: Rig, march: March, trail: Trail) -> bool:
    """Look for the operating point where the trail leads, and say whether the pump delivers there."""
    begin_nearby(rig, march, False)
    set_air(rig, march, rig.pump.air_flow, balance_ceiling(rig))
    march.trial.tolerance, foretold = trail.tolerance, 0.0
    for order in range(min(trail.known, ORDER)):
        foretold += trail.differences[order]
    flow = math.exp(foretold) * (1.0 + 2.0 * march.wanted * (trail.known % FRESH_SLOPE == 0))
    floor, top = flow_limits(rig, march.trial.loaded)
    march.slope, step, shortfall = trail.leverage * rig.inlet_pressure / flow, math.nan, math.nan
    for count in range(MOST_MARCHES):
        if not floor < flow < top:
            return False
        before, shortfall = shortfall, try_flow(rig, march, flow)
        if count > 0:
            # So short a secant can be mostly noise.
            march.slope = min(max((shortfall - before) / step, 0.7 * march.slope), 1.4 * march.slope)
        step = -shortfall / march.slope
        if not (march.complete and abs(step) < 3.0 * NEAR * flow):
            return False
        if abs(step) <= CLOSE * march.wanted * flow:
            return march.error <= SLACK * march.wanted * march.slope * flow and _carries_its_feed(rig, march)
        flow += step
    return False


@inlined
def _carries_its_feed(rig: Rig, march: March) -> bool:
    describe_ends(rig, march)
    if march.trial.loaded:
        return not march.fault and is_carried(march, least_margin(rig, march)[0])
    return not march.fault and not is_fed(rig.pump.solids)


@compiled
def extend(trail: Trail, rig: Rig, march: March) -> None:
    """Add a case's answer to the trail. Anything but a plain delivery ends it."""
    flow = march.trial.liquid_flow
    error = march.shortfall / (march.slope * flow)
    is_plain = not (march.fault or march.on_transition or march.trial.choice.limit_void)
    if trail.row != rig.pump.row or trail.segment_count != rig.segment_count:
        trail.row, trail.segment_count, trail.known = rig.pump.row, rig.segment_count, 0
    if not (is_plain and march.status == Status.DELIVERING.value and march.slope > 0.0 and abs(error) < march.wanted):
        trail.known = 0
        return
    # Extrapolation magnifies errors, so the step that the search did not need is taken here.
    difference = math.log(flow) - error
    for order in range(min(trail.known, ORDER)):
        trail.differences[order], difference = difference, difference - trail.differences[order]
    if trail.known < ORDER:
        trail.differences[trail.known] = difference
    trail.known, trail.missed = trail.known + 1, abs(difference)
    trail.leverage, trail.tolerance = march.slope * flow / rig.inlet_pressure, march.trial.tolerance
