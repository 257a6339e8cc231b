"""What a run reports: a row of figures at every step, and the whole pipe at evenly spaced times."""

import math

from riserflow.closures.compiler.columns import among, eight
from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import WIDTH, Lanes, any_of, greatest_of, least_of, spread, total_of, where
from riserflow.closures.flow import Regime
from riserflow.solver.equipment.surroundings import drawdown
from riserflow.solver.kernel.outside import outside_pressure
from riserflow.solver.transient.kernel import air
from riserflow.solver.transient.kernel.records import Moment, Run
from riserflow.solver.transient.kernel.regimes import classify
from riserflow.solver.transient.kernel.schedule import jumps_at
from riserflow.solver.transient.kernel.solids import plug_length

#: A cell with less of a phase than this counts as holding the other alone.
ALONE = 1e-4

#: A cell with less of solids than this has none that could stall the pump.
LOADED = 1e-4


@compiled
def record(run: Run) -> None:
    """Report the start of the step that has just been solved. Its flows lie between this step's and the last's."""
    _find_flows(run)
    row, before, after = run.rows[run.rows_written], run.last_flows, run.flows
    run.rows_written += 1
    part = run.last_step / (run.step + run.last_step)
    row.time = run.time
    row.intake = _between(before.intake, after.intake, part)
    row.delivery = _between(before.delivery, after.delivery, part)
    row.solids_intake = _between(before.solids_intake, after.solids_intake, part)
    row.solids_delivery = _between(before.solids_delivery, after.solids_delivery, part)
    # Air that comes on at once must not seem to have begun in the step before.
    air_part = 0.0 if jumps_at(run.air_schedule, run.air_knots, run.time) else part
    row.air_supplied = _between(before.air_supplied, after.air_supplied, air_part)
    row.air_injected = _between(before.air_injected, after.air_injected, air_part)
    row.air_at_outlet = _between(before.air_at_outlet, after.air_at_outlet, part)
    row.air_at_inlet = _between(before.air_at_inlet, after.air_at_inlet, part)
    row.supply_pressure = _between(before.supply_pressure, after.supply_pressure, part)
    row.line_pressure = _between(before.line_pressure, after.line_pressure, part)
    run.last_flows = run.flows
    _weigh_contents(run, row)
    _load_wall(run, row)
    row.settling_margin = _least_margin(run) if run.classes > 0 else 0.0
    _write_frames(run)


@inlined
def _between(before: Lanes, after: Lanes, part: Lanes) -> Lanes:
    return before + part * (after - before)


@compiled
def _find_flows(run: Run) -> None:
    flows, pump, line, inlet, outlet = run.flows, run.rig.pump, run.line, run.faces[0], run.faces[run.count]
    flows.intake, flows.delivery = inlet.liquid / pump.liquid.density, outlet.liquid / pump.liquid.density
    flows.solids_intake, flows.solids_delivery = inlet.solids * pump.solids.density, outlet.solids * pump.solids.density
    flows.air_supplied, flows.air_injected = line.supplied, line.injected + line.kicked
    flows.air_at_outlet, flows.air_at_inlet = outlet.air, 0.0 - inlet.air
    flows.supply_pressure, flows.line_pressure = air.supply_pressure(run), line.pressure
    if run.steps == 0:
        run.last_flows = flows


@compiled
def _weigh_contents(run: Run, row: Moment) -> None:
    airs = liquids = grains = spread(0.0)
    for first in range(0, run.count, WIDTH):
        cell, inside = eight(run.cells, first), among(first, run.count)
        airs += where(inside, cell.air, 0.0)
        liquids += where(inside, cell.liquid, 0.0)
        grains += where(inside, cell.solids, 0.0)
    held_air, liquid, solids = total_of(airs), total_of(liquids), total_of(grains)
    row.air_in_pipe, row.liquid_in_pipe, row.solids_in_pipe = held_air, liquid, solids * run.rig.pump.solids.density
    row.delivered_volume = run.ledger.delivered
    row.solids_fallen_back = run.ledger.fallen_back * run.rig.pump.solids.density
    row.plug_length = plug_length(run) if solids > 0.0 else 0.0


@compiled
def _least_margin(run: Run) -> float:
    """Of the slurry that is drawn in, and of that which holds solids. It is 0 where the slurry sinks."""
    least = spread(run.faces[0].slurry / run.cells[0].area)
    for first in range(0, run.count, WIDTH):
        cell = eight(run.cells, first)
        loaded = (cell.concentration * (1.0 - cell.void) > LOADED) & among(first, run.count)
        least = min(least, where(loaded, cell.slurry_flux / ((1.0 - cell.void) * cell.settling_boost), math.inf))
    return max(least_of(least), 0.0) / run.rig.settling_velocity


@compiled
def _load_wall(run: Run, row: Moment) -> None:
    """The extremes of the pressure across the wall: in the cells, at the injector, surface and outlet."""
    pump, fall = run.rig.pump, drawdown(run.rig.pump.outside, row.intake)
    at_injector = outside_pressure(run.rig, -pump.injector_depth, fall) - air.injector_pressure(run, False)
    at_outlet = outside_pressure(run.rig, pump.lift, fall) - pump.outlet_pressure
    collapse, burst = spread(max(at_injector, at_outlet, 0.0)), spread(max(-at_injector, -at_outlet, 0.0))
    least = spread(math.inf)
    _follow_level(run, fall)
    run.cells[run.count].elevation, run.cells[run.count].driving = pump.lift, pump.outlet_pressure
    for first in range(0, run.count, WIDTH):
        cell, above, inside = eight(run.cells, first), eight(run.cells, first + 1), among(first, run.count)
        load = where(inside, cell.outside - cell.driving, 0.0)
        collapse, burst = max(collapse, load), max(burst, -load)
        least = min(least, where(inside, cell.driving, math.inf))
        surfaces = (cell.elevation < -fall) & (above.elevation >= -fall) & inside
        if any_of(surfaces):
            part = (fall + cell.elevation) / (cell.elevation - above.elevation)
            excess = _between(cell.driving, above.driving, part) - pump.outside.surface_pressure
            burst = max(burst, where(surfaces, excess, 0.0))
    row.collapse_pressure, row.burst_pressure = greatest_of(collapse), greatest_of(burst)
    row.least_pressure = least_of(least)


@compiled
def _follow_level(run: Run, fall: float) -> None:
    """The pressure outside each cell changes only in a well."""
    if run.steps == 0 or fall != run.fall:
        run.fall = fall
        for index in range(run.count):
            cell = run.cells[index]
            cell.outside = outside_pressure(run.rig, cell.elevation, fall)


@inlined
def _frame_time(run: Run) -> float:
    return run.end * (run.frames_written / (run.frames - 1)) if run.frames_written < run.frames else math.inf


@compiled
def _write_frames(run: Run) -> None:
    """Every frame that fell within the last step."""
    if _frame_time(run) <= run.time:
        classify(run)
    while _frame_time(run) <= run.time:
        part = 1.0 - (run.time - _frame_time(run)) / run.last_step
        for index in range(run.count):
            cell, spot = run.cells[index], run.spots[run.frames_written * run.count + index]
            solids_before = cell.last_concentration * (1.0 - cell.last_void)
            solids = cell.concentration * (1.0 - cell.void)
            spot.pressure = _between(cell.last_driving, cell.driving, part)
            spot.void_fraction = min(max(_between(cell.last_void, cell.void, part), 0.0), 1.0)
            spot.solids_fraction = min(max(_between(solids_before, solids, part), 0.0), 1.0 - spot.void_fraction)
            spot.regime = int(cell.regime)
            if not ALONE < spot.void_fraction < 1.0 - ALONE:
                spot.regime = Regime.LIQUID.value if spot.void_fraction < 0.5 else Regime.GAS.value
        run.frames_written += 1
