"""The air's way to the riser in time: the compressor, a line of one volume, non-return holes and kick-off valves.

The line's unknown is the pressure at its foot, half a step on. The holes respond to the riser within the step,
because their square-root law would otherwise cycle as they open.
"""

import math

from riserflow.closures.compiler.columns import eight, rows_from
from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import WIDTH, Lanes, spread, where
from riserflow.closures.support.roots import advance, start_search
from riserflow.closures.wall import Passage
from riserflow.solver.equipment.air_line import column_thinning, line_area, mean_density, up_the_line
from riserflow.solver.equipment.compressor import flow_against
from riserflow.solver.equipment.gas import nozzle_flux
from riserflow.solver.equipment.liquid import liquid_darcy
from riserflow.solver.kernel.joints import LOWEST_PRESSURE
from riserflow.solver.kernel.outside import outside_pressure
from riserflow.solver.transient.kernel import physics
from riserflow.solver.transient.kernel.records import Run
from riserflow.solver.transient.kernel.schedule import share_at

#: Once the main injector passes this share of the compressor's air, the kick-off valves shut, over so many seconds.
#: They can open again once it passes none, and the compressor has stopped or is at its greatest pressure.
TAKEOVER, SHUTTING = 0.1, 3.0


@inlined
def _thinning(run: Run, pressure: float) -> float:
    return column_thinning(run.rig.pump.line, physics.air_density(run, pressure) / pressure)


@inlined
def _at_compressor(run: Run, flow: float, at_foot: float) -> float:
    pump = run.rig.pump
    return up_the_line(pump.line, pump.gas, flow, at_foot, pump.line.depth, 1e-8)


@inlined
def _flooded_share(run: Run, flood: float) -> float:
    return flood / run.line.flooded_volume if flood > 0.0 else 0.0


@compiled
def line_air(run: Run, pressure: float, flood: float) -> float:
    """The air in the line's dry part. The pressure is that of its air column, carried on down to the foot."""
    if run.line.volume == 0.0:
        return 0.0
    thinning, wet = _thinning(run, pressure), _flooded_share(run, flood)
    at_foot = physics.air_density(run, pressure) * math.exp(-thinning * wet)
    return (run.line.volume - flood) * mean_density(at_foot, max(thinning * (1.0 - wet), 1e-12))


@compiled
def prepare_line(run: Run) -> None:
    """Fit the line's law of pressure to its present state, and move any liquid that stands in it."""
    line = run.line
    line.share = share_at(run.air_schedule, run.air_knots, run.time + 0.5 * run.step)
    pressure, flow = max(line.last_pressure, LOWEST_PRESSURE), max(line.supplied, 0.01 * line.typical_flow)
    still = _at_compressor(run, 0.0, pressure)
    line.column = still / pressure
    # A receiver with no line still needs some resistance, for its flow to follow from its pressure.
    line.friction = max(_at_compressor(run, flow, pressure) - still, 0.0) / flow**2
    line.friction = max(line.friction, 1e-6 * pressure / line.typical_flow**2)
    line.flood_flow = _flood_flow(run) if line.flood > 0.0 else 0.0
    stalled = line.valve_opening == 0.0 and line.supplied < TAKEOVER * line.share * line.typical_flow
    if line.valves > 0 and line.injected == 0.0 and (line.share == 0.0 or stalled):
        line.valve_opening, line.open_valve, line.kicked = 1.0, -1, 0.0
    _spread_air(run)


@compiled
def _flood_flow(run: Run) -> float:
    """The liquid that the air pushes out through the holes, against its inertia and friction and the air's spring."""
    line, pump, riser = run.line, run.rig.pump, run.cells[run.injector]
    wet, density = _flooded_share(run, line.flood), riser.liquid_density
    area = line_area(pump.line)
    length = line.flood / area
    cushion = line.last_pressure * math.exp(-_thinning(run, line.last_pressure) * wet)
    head = (outside_pressure(run.rig, -pump.injector_depth) - pump.outside.surface_pressure) * wet
    spring = run.step * cushion / (line.volume - line.flood)
    drive = cushion + head - injector_pressure(run, False) - run.rig.pump.line.opening_pressure

    inertia = density * (length / area + pump.injector_depth / riser.area) / run.step
    # The floor is a Reynolds number of 1 in water, which keeps the factor finite at rest.
    velocity = max(line.last_flood_flow / area, 1e-6 / pump.line.diameter)
    darcy = liquid_darcy(
        pump.liquid, Passage(pump.line.diameter, pump.line.roughness, 1.0), density * velocity, velocity
    )
    quadratic = 0.5 * density * (1.0 / line.hole_area**2 + darcy * length / (pump.line.diameter * area**2))
    push, linear = max(drive + (inertia + spring) * line.last_flood_flow, 0.0), inertia + spring
    return min(2.0 * push / (linear + math.sqrt(linear**2 + 4.0 * quadratic * push)), line.flood / run.step)


@inlined
def _flood_left(run: Run) -> float:
    """The liquid that is still in the line after this step."""
    left = run.line.flood - run.step * run.line.flood_flow
    return left if left > 1e-12 * run.line.flooded_volume else 0.0


@inlined
def flooding(run: Run) -> float:
    """The mass flow of liquid from a flooded line."""
    return run.line.flood_flow * run.cells[run.injector].liquid_density


@inlined
def flood_into(run: Run, first: int) -> Lanes:
    """That flow, into each of eight cells."""
    return where(rows_from(first) == run.injector, flooding(run), 0.0) if run.line.flood_flow else spread(0.0)


@inlined
def _at_injector(run: Run, first: float, second: float) -> float:
    return first + run.injector_lever * (first - second)


@compiled
def injector_pressure(run: Run, ahead: bool) -> float:
    """The pressure just above the main injector: at the last whole step, or half a step on after Newton's step."""
    first, second = run.cells[run.injector], run.cells[min(run.injector + 1, run.count - 1)]
    head = 0.5 * first.length * first.gradient if run.injector_lever == 0.0 else 0.0
    if not ahead:
        return head + _at_injector(run, first.last_driving, second.last_driving)
    now = _at_injector(run, first.driving + first.next_pressure, second.driving + second.next_pressure)
    return head + 0.5 * now + _end_weight(run) * _at_injector(run, first.correction, second.correction)


@inlined
def _end_weight(run: Run) -> float:
    """∂(pressure half a step on)/∂(pressure at the end of the step)."""
    return 0.5 + 0.5 * run.last_step / (run.step + run.last_step) if run.steps > 0 else 1.0


@compiled
def _compressor_flow(run: Run, pressure: float) -> float:
    """What the compressor gives to a line with this pressure at its foot."""
    line = run.line
    still = line.column * pressure
    flow = line.share * line.rated_flow if line.holds_flow or line.share < 1.0 else math.inf
    if run.rig.curve.count > 0:
        flow = line.share * flow_against(run.rig.curve, still, line.friction * line.share**2)
    return min(flow, math.sqrt(max(line.most_pressure - still, 0.0) / line.friction))


@inlined
def _at_end(run: Run, pressure: float) -> float:
    """The line's pressure at the end of the step, from that half a step on."""
    stretch = run.step / (run.step + run.last_step) if run.steps > 0 else 1.0
    return max(pressure + stretch * (pressure - run.line.last_pressure), 1.0)


@compiled
def _inflow(run: Run, pressure: float) -> float:
    """What the compressor gives over the step. It stops short of filling the line past its own greatest pressure."""
    flow = _compressor_flow(run, pressure)
    return min(flow, 2.0 * _compressor_flow(run, _at_end(run, pressure))) if run.line.volume > 0.0 else flow


@compiled
def _outflow(run: Run, pressure: float) -> float:
    """The air that must leave the line for it to have this pressure."""
    line = run.line
    stored = line_air(run, _at_end(run, pressure), _flood_left(run)) - line.air
    return _inflow(run, pressure) - stored / run.step


@compiled
def _hole_flow(run: Run, pressure: float, riser: float) -> float:
    """The air that all the injectors pass, when the main one's holes have these pressures on either side."""
    line, upstream = run.line, pressure - run.rig.pump.line.opening_pressure
    downstream = max(riser, LOWEST_PRESSURE)
    # The air follows in the step that clears the last liquid, or the column that it has set moving would part.
    if _flood_left(run) > 0.0 or upstream <= downstream:
        return 0.0
    return line.hole_area * nozzle_flux(run.rig.pump.gas, upstream, downstream) / line.main_share


@compiled
def inject(run: Run) -> float:
    """Balance the line against the riser, within one of Newton's steps. Return the rise in the injected air."""
    line, before = run.line, run.line.injected
    first, second = run.cells[run.injector], run.cells[min(run.injector + 1, run.count - 1)]
    stiffness = max(_end_weight(run) * _at_injector(run, first.response, second.response), 0.0)
    unloaded = injector_pressure(run, True) - stiffness * before

    if line.volume == 0.0 and line.share == 0.0:
        line.pressure, line.supplied, line.injected, line.kicked = max(unloaded, LOWEST_PRESSURE), 0.0, 0.0, 0.0
    else:
        _balance_line(run, unloaded, stiffness, 0.0)
        if line.valve_opening > 0.0:
            _kick_off(run, unloaded, stiffness)
        line.supplied = _inflow(run, line.pressure) if line.volume > 0.0 else line.injected + line.kicked
    _spread_air(run)
    return line.injected - before


@compiled
def _balance_line(run: Run, unloaded: float, stiffness: float, kicked_share: float) -> None:
    """Find the pressure at which the holes pass what leaves the line, less a share that goes to a kick-off valve.

    The riser's pressure at the holes is `unloaded`, plus `stiffness` times their flow.
    """
    line = run.line
    search, passing = start_search(line.pressure, math.nan, 0.0, math.inf, 1e-12), 0.0
    while not search.done:
        outflow = (1.0 - kicked_share) * _outflow(run, search.x)
        passing = _hole_flow(run, search.x, unloaded + stiffness * max(outflow, 0.0))
        if search.steps == 0:
            search = start_search(search.x, _rough_slope(run, search.x, passing, unloaded), 0.0, math.inf, 1e-12)
        search = advance(search, passing - outflow)
    outflow = max(_outflow(run, search.x), 0.0)
    if passing == 0.0 and outflow < 1e-6 * line.typical_flow:
        outflow = 0.0
    line.pressure, line.injected, line.kicked = search.x, (1.0 - kicked_share) * outflow, kicked_share * outflow


@inlined
def _rough_slope(run: Run, pressure: float, passing: float, riser: float) -> float:
    line = run.line
    return line.air / (pressure * run.step) + (passing + 1e-3 * line.typical_flow) / (
        abs(pressure - riser) + 1e-6 * pressure
    )


@compiled
def _kick_off(run: Run, unloaded: float, stiffness: float) -> None:
    """The deepest valve that can pass air holds the line at the valves' pressure, and takes what the holes do not."""
    line = run.line
    held = line.valve_pressure / line.column
    if line.volume > 0.0:
        # A line that is above the valves' pressure is bled at about the compressor's flow, and not all at once.
        held = max(held, line.last_pressure * (1.0 - run.step * line.typical_flow / line.air))
    if line.pressure <= held or (line.flood > 0.0 and line.flood_flow > 0.0):
        return
    thinning = _thinning(run, held) / run.rig.pump.injector_depth
    for index in range(line.valves - 1, max(line.open_valve, 0) - 1, -1):
        valve = line.valve[index]
        behind = (
            held * math.exp(-thinning * (run.rig.pump.injector_depth - valve.depth))
            - run.rig.pump.line.opening_pressure
        )
        cell = run.cells[valve.cell]
        if index == line.open_valve or behind > cell.last_driving + 0.5 * cell.length * cell.gradient:
            # The line may hold more air than its last pressure shows. A short step must not let that out all at once.
            available = min(max(_outflow(run, held), 0.0), _inflow(run, held) + 2.0 * line.typical_flow)
            line.pressure, line.open_valve = held, index
            line.injected = _held_flow(run, held, unloaded, stiffness, available)
            line.kicked = available - line.injected
            if line.kicked > line.valve_opening * available:
                _balance_line(run, unloaded, stiffness, line.valve_opening)
            return


@compiled
def _held_flow(run: Run, held: float, unloaded: float, stiffness: float, available: float) -> float:
    """What the holes pass from a line at a fixed pressure, into a riser that answers their flow. By bisection."""
    low, high = 0.0, min(_hole_flow(run, held, unloaded), available)
    while high - low > 1e-10 * available:
        middle = 0.5 * (low + high)
        if _hole_flow(run, held, unloaded + stiffness * middle) > middle:
            low = middle
        else:
            high = middle
    return low


@compiled
def _spread_air(run: Run) -> None:
    line = run.line
    for first in range(0, run.count, WIDTH):
        cell = eight(run.cells, first)
        cell.source = cell.air_share * line.injected
    if line.kicked > 0.0:
        run.cells[line.valve[line.open_valve].cell].source += run.rig.pump.effectiveness * line.kicked


@compiled
def advance_line(run: Run) -> None:
    """Keep the step's changes to the line."""
    line = run.line
    line.air += run.step * (line.supplied - line.injected - line.kicked)
    line.flood = _flood_left(run)
    line.last_pressure, line.last_flood_flow = line.pressure, line.flood_flow
    if line.injected > TAKEOVER * line.supplied > 0.0 or line.valve_opening < 1.0:
        line.valve_opening = max(line.valve_opening - run.step / SHUTTING, 0.0)


@compiled
def supply_pressure(run: Run) -> float:
    """The pressure at the compressor."""
    line = run.line
    needed = line.column * line.pressure + line.friction * line.supplied**2
    return needed if line.volume > 0.0 else min(needed, line.most_pressure)
