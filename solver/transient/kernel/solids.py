"""The solids' way through the faces: carried by the slurry, settling through it, and stopped by a packed bed."""

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.solver.kernel.suspension import PACKING, hindering_at
from riserflow.solver.transient.kernel.faces import TRACE, halfway, van_leer
from riserflow.solver.transient.kernel.records import Load, Run
from riserflow.solver.transient.kernel.schedule import share_at

#: The most of a cell's content that may leave it in one step. The rest keeps rounding from making it negative.
NEARLY_ALL = 1.0 - 1e-12

#: From this concentration the solids count as a bed, which moves as one.
PACKED = 0.99 * PACKING


@inlined
def load_of(run: Run, cell: int, size: int) -> Load:
    return run.loads[cell * run.classes + size]


@inlined
def _ahead(run: Run, cell: int, size: int) -> float:
    load = load_of(run, min(max(cell, 0), run.count - 1), size)
    return max(halfway(run, load.concentration, load.last_concentration), 0.0)


@compiled
def reconstruct_solids(run: Run) -> None:
    """Each class's concentration at both ends of each cell half a step on, and what that adds to the faces' inertia."""
    for index in range(run.count):
        bottom = top = 0.0
        for size in range(run.classes):
            load, here = load_of(run, index, size), _ahead(run, index, size)
            half_rise = 0.5 * van_leer(here - _ahead(run, index - 1, size), _ahead(run, index + 1, size) - here)
            most = 2.0 * load.concentration if load.concentration > TRACE else 0.0
            load.bottom, load.top = min(here - half_rise, most), min(here + half_rise, most)
            bottom, top = bottom + load.bottom, top + load.top
        if max(bottom, top) > PACKING:
            for size in range(run.classes):
                load = load_of(run, index, size)
                load.bottom = load.bottom * PACKING / max(bottom, PACKING)
                load.top = load.top * PACKING / max(top, PACKING)
            top = min(top, PACKING)

        cell, face = run.cells[index], run.faces[index + 1]
        excess_density = run.rig.pump.solids.density - face.liquid_density
        lagging = cell.concentration * cell.slurry_flux - cell.solids_flux
        face.slurry_density = face.liquid_density + top * excess_density
        face.settling_mass_flow = excess_density * lagging * cell.area
    run.faces[0].slurry_density = run.faces[1].slurry_density
    run.faces[0].settling_mass_flow = run.faces[1].settling_mass_flow


@compiled
def carry_solids(run: Run) -> None:
    """Each class crosses a face from the side that it comes from, hindered by the solids below that face."""
    for index in range(run.count + 1):
        face, lower, upper = run.faces[index], max(index - 1, 0), min(index, run.count - 1)
        crowding = 0.0
        for size in range(run.classes):
            crowding += load_of(run, lower, size).top if index > 0 else load_of(run, 0, size).bottom
        hindering = hindering_at(run.rig, crowding) if crowding > 0.0 else 1.0
        below, above = run.cells[lower], run.cells[upper]
        lag_below = hindering * below.settling_boost * (1.0 - face.void_below) * below.area
        lag_above = hindering * above.settling_boost * (1.0 - face.void_above) * above.area
        for size in range(run.classes):
            rising, falling, flow = load_of(run, lower, size), load_of(run, upper, size), 0.0
            if index > 0:
                flow += rising.top * max(face.slurry - lag_below * rising.slip, 0.0)
            if index < run.count and not (index == 0 and run.foot_valve):
                flow += falling.bottom * min(face.slurry - lag_above * falling.slip, 0.0)
            if index == 0 and face.slurry > lag_above * falling.slip:
                flow += run.rig.grain_share[size] * _feed(run, face.slurry)
            load_of(run, index, size).inflow = flow
    _limit_outflows(run)
    _limit_packing(run)


@compiled
def _feed(run: Run, intake: float) -> float:
    """The volume flow of solids that is offered to the inlet."""
    pump = run.rig.pump
    share = share_at(run.feed_schedule, run.feed_knots, run.time + 0.5 * run.step)
    offered = pump.solids.rate / pump.solids.density + pump.solids.concentration * intake
    return min(share * offered, PACKING * intake)


@compiled
def _limit_outflows(run: Run) -> None:
    for index in range(run.count):
        for size in range(run.classes):
            load, above = load_of(run, index, size), load_of(run, index + 1, size)
            leaving = run.step * (max(-load.inflow, 0.0) + max(above.inflow, 0.0))
            if leaving > NEARLY_ALL * load.volume:
                scale = NEARLY_ALL * load.volume / leaving
                load.inflow = max(load.inflow, scale * load.inflow)
                above.inflow = min(above.inflow, scale * above.inflow)


@compiled
def _limit_packing(run: Run) -> None:
    """Sweep upward. A cell that would pack past the limit turns away what falls into it, then passes more up."""
    run.faces[0].solids = _total_inflow(run, 0)
    for index in range(run.count):
        cell, bottom, top = run.cells[index], run.faces[index], run.faces[index + 1]
        top.solids = _total_inflow(run, index + 1)
        slurry = (1.0 - cell.void) * (cell.volume + cell.misfit) + run.step * (bottom.slurry - top.slurry)
        excess = (cell.solids - PACKING * slurry) / run.step + bottom.solids - top.solids
        if excess <= 0.0:
            continue
        falling = staying = 0.0
        for size in range(run.classes):
            falling += max(-load_of(run, index + 1, size).inflow, 0.0)
            staying += _staying(run, index, size)
        refused = min(excess, falling)
        passed = min(excess - refused, max(PACKING * top.slurry - top.solids - refused, 0.0), 0.5 * staying)
        for size in range(run.classes):
            above, extra = load_of(run, index + 1, size), 0.0
            if passed > 0.0:
                extra = passed * _staying(run, index, size) / staying
            if above.inflow < 0.0:
                above.inflow *= max(1.0 - refused / falling, 0.0)
            above.inflow += extra
        top.solids = _total_inflow(run, index + 1)


@inlined
def _staying(run: Run, cell: int, size: int) -> float:
    """What the outflows leave of a class in a cell, as a flow over this step."""
    load = load_of(run, cell, size)
    return max(load.volume / run.step - max(-load.inflow, 0.0) - max(load_of(run, cell + 1, size).inflow, 0.0), 0.0)


@inlined
def _total_inflow(run: Run, cell: int) -> float:
    total = 0.0
    for size in range(run.classes):
        total += load_of(run, cell, size).inflow
    return total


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
