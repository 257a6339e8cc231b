"""The solids' way through the faces: carried by the slurry, settling through it, and stopped by a packed bed."""

from riserflow.closures.compiler.columns import among, eight, rows_from
from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import WIDTH, Lanes, any_of, spread, where
from riserflow.solver.kernel.suspension import PACKING, hindering_at
from riserflow.solver.transient.kernel.faces import TRACE, halfway, van_leer
from riserflow.solver.transient.kernel.outflows import runs_out, within
from riserflow.solver.transient.kernel.records import Loads, Run
from riserflow.solver.transient.kernel.schedule import share_at

#: From this concentration the solids count as a bed, which moves as one.
PACKED = 0.99 * PACKING


@compiled
def _reconstruct_class(run: Run, loads: Loads) -> None:
    for first in range(0, run.count, WIDTH):
        load = eight(loads, first)
        load.middle = max(halfway(run, load.concentration, load.last_concentration), 0.0)
    loads[-1].middle, loads[run.count].middle = loads[0].middle, loads[run.count - 1].middle
    for first in range(0, run.count, WIDTH):
        load = eight(loads, first)
        below, here, above = eight(loads, first - 1).middle, load.middle, eight(loads, first + 1).middle
        half_rise = 0.5 * van_leer(here - below, above - here)
        most = where(load.concentration > TRACE, 2.0 * load.concentration, 0.0)
        load.bottom, load.top = min(here - half_rise, most), min(here + half_rise, most)


@compiled
def reconstruct_solids(run: Run) -> None:
    """Each class's concentration at both ends of each cell half a step on, and what that adds to the faces' inertia."""
    for size in range(run.classes):
        _reconstruct_class(run, run.loads[size])
    for first in range(0, run.count, WIDTH):
        bottom = top = spread(0.0)
        for size in range(run.classes):
            load = eight(run.loads[size], first)
            bottom, top = bottom + load.bottom, top + load.top
        if any_of((bottom > PACKING) | (top > PACKING)):
            for size in range(run.classes):
                load = eight(run.loads[size], first)
                load.bottom *= where(bottom > PACKING, PACKING / bottom, 1.0)
                load.top *= where(top > PACKING, PACKING / top, 1.0)
            top = min(top, PACKING)

        cell, face = eight(run.cells, first), eight(run.faces, first + 1)
        excess_density = run.rig.pump.solids.density - face.liquid_density
        lagging = cell.concentration * cell.slurry_flux - cell.solids_flux
        face.slurry_density = face.liquid_density + top * excess_density
        face.settling_mass_flow = excess_density * lagging * cell.area
    run.faces[0].slurry_density = run.faces[1].slurry_density
    run.faces[0].settling_mass_flow = run.faces[1].settling_mass_flow


@compiled
def carry_solids(run: Run) -> None:
    """Each class crosses a face from the side that it comes from, hindered by the solids below that face."""
    for first in range(0, run.count + 1, WIDTH):
        face, below, above = eight(run.faces, first), eight(run.cells, first - 1), eight(run.cells, first)
        is_inlet = rows_from(first) == 0
        can_fall = among(first, run.count) & (not (is_inlet & run.foot_valve))
        hindering = _hindering(run, first)
        lag_below = hindering * below.settling_boost * (1.0 - face.void_below) * below.area
        lag_above = hindering * above.settling_boost * (1.0 - face.void_above) * above.area
        feed = _feed(run, run.faces[0].slurry) if first == 0 else 0.0
        for size in range(run.classes):
            lower, upper = eight(run.loads[size], first - 1), eight(run.loads[size], first)
            carried = face.slurry - lag_above * upper.slip
            fed = where(carried > 0.0, run.rig.grain_share[size] * feed, 0.0)
            rising = where(is_inlet, fed, lower.top * max(face.slurry - lag_below * lower.slip, 0.0))
            upper.inflow = rising + where(can_fall, upper.bottom * min(carried, 0.0), 0.0)
    for size in range(run.classes):
        _limit_outflows(run, run.loads[size])
    _limit_packing(run)


@inlined
def _hindering(run: Run, first: int) -> Lanes:
    """At eight faces. The inlet has no cell below it, and takes the solids just above."""
    is_inlet, crowding = rows_from(first) == 0, spread(0.0)
    for size in range(run.classes):
        crowding += where(is_inlet, run.loads[size][0].bottom, eight(run.loads[size], first - 1).top)
    return hindering_at(run.rig, where(among(first, run.count + 1), crowding, 0.0))


@compiled
def _feed(run: Run, intake: float) -> float:
    """The volume flow of solids that is offered to the inlet."""
    pump = run.rig.pump
    share = share_at(run.feed_schedule, run.feed_knots, run.time + 0.5 * run.step)
    offered = pump.solids.rate / pump.solids.density + pump.solids.concentration * intake
    return min(share * offered, PACKING * intake)


@compiled
def _limit_outflows(run: Run, loads: Loads) -> None:
    for first in range(0, run.count, WIDTH):
        several = eight(loads, first)
        if any_of(runs_out(several.volume, run.step, several.inflow, eight(loads, first + 1).inflow)):
            for index in range(first, min(first + WIDTH, run.count)):
                load, above = loads[index], loads[index + 1]
                load.inflow, above.inflow = within(load.volume, run.step, load.inflow, above.inflow)


@compiled
def _limit_packing(run: Run) -> None:
    """Sweep upward. A cell that would pack past the limit turns away what falls into it, then passes more up."""
    for first in range(0, run.count + 1, WIDTH):
        face = eight(run.faces, first)
        face.solids = 0.0
        for size in range(run.classes):
            face.solids += eight(run.loads[size], first).inflow
    for index in range(run.count):
        cell, bottom, top = run.cells[index], run.faces[index], run.faces[index + 1]
        slurry = (1.0 - cell.void) * (cell.volume + cell.misfit) + run.step * (bottom.slurry - top.slurry)
        excess = (cell.solids - PACKING * slurry) / run.step + bottom.solids - top.solids
        if excess <= 0.0:
            continue
        falling = staying = 0.0
        for size in range(run.classes):
            falling += max(-run.loads[size][index + 1].inflow, 0.0)
            staying += _staying(run, index, size)
        refused = min(excess, falling)
        passed = min(excess - refused, max(PACKING * top.slurry - top.solids - refused, 0.0), 0.5 * staying)
        top.solids = 0.0
        for size in range(run.classes):
            above, extra = run.loads[size][index + 1], 0.0
            if passed > 0.0:
                extra = passed * _staying(run, index, size) / staying
            if above.inflow < 0.0:
                above.inflow *= max(1.0 - refused / falling, 0.0)
            above.inflow += extra
            top.solids += above.inflow


@inlined
def _staying(run: Run, cell: int, size: int) -> float:
    """What the outflows leave of a class in a cell, as a flow over this step."""
    load = run.loads[size][cell]
    return max(load.volume / run.step - max(-load.inflow, 0.0) - max(run.loads[size][cell + 1].inflow, 0.0), 0.0)


@compiled
def plug_length(run: Run) -> float:
    """The packed cells from the inlet up, and the packed share of the two cells in which the bed ends."""
    length, index = 0.0, 0
    while index < run.count and run.cells[index].concentration > PACKED:
        length += run.cells[index].length * (1.0 - run.cells[index].void)
        index += 1
    if index > 0 or (run.foot_valve and run.faces[0].last_flow <= 0.0):
        loose = run.cells[min(index + 2, run.count - 1)].concentration
        for edge in range(index, min(index + 2, run.count)):
            cell = run.cells[edge]
            if cell.concentration > loose:
                length += cell.length * (1.0 - cell.void) * (cell.concentration - loose) / (PACKING - loose)
    return length
