"""One step after another, each as long as the fastest wave allows."""

import math

from riserflow.closures.compiler.columns import among, eight
from riserflow.closures.compiler.decorators import compiled, entry_point
from riserflow.closures.compiler.lanes import WIDTH, any_of, greatest_of, spread, where
from riserflow.closures.compiler.records import from_address
from riserflow.solver.kernel.outputs import Fault
from riserflow.solver.transient.kernel import air, physics
from riserflow.solver.transient.kernel.faces import (
    COURANT,
    divide,
    look_ahead,
    prepare_faces,
    reconstruct_pressures,
    reconstruct_voids,
)
from riserflow.solver.transient.kernel.forces import find_forces
from riserflow.solver.transient.kernel.pressure import solve_pressure
from riserflow.solver.transient.kernel.recording import record
from riserflow.solver.transient.kernel.records import Run
from riserflow.solver.transient.kernel.regimes import follow_regimes
from riserflow.solver.transient.kernel.schedule import next_knot
from riserflow.solver.transient.kernel.slip import linearise_slip
from riserflow.solver.transient.kernel.solids import reconstruct_solids
from riserflow.solver.transient.kernel.transport import (
    find_densities,
    find_fractions,
    move_masses,
    overdraws,
    settle_flows,
)

#: A step may be this much longer than the last. One whose flows turn out this much too fast for it is halved.
GROWTH, OVERSHOOT = 1.2, 1.5

MOST_HALVINGS = 30

#: A flux, in m/s, that no answer has.
RUNAWAY = 1e4

#: The flow zigzags if it twice turns by this share within three cells. Each such step multiplies the scheme's
#: sharpness by BLUNTING, and each smooth one adds SHARPENING to it.
ZIGZAG, BLUNTING, SHARPENING = 0.03, 0.8, 0.02

_run_at = from_address(Run)


@entry_point
def take_steps(address: int) -> None:
    """Step until the rows are full, the end has been reported, or a step fails."""
    run = _run_at(address)
    run.rows_written = 0
    if run.frames_written == 0:
        _begin(run)
        _record_start(run)
    while run.rows_written < run.room and run.frames_written < run.frames and not run.fault:
        _solve_step(run)
        if not run.fault:
            settle_flows(run)
            record(run)
            move_masses(run)
            air.advance_line(run)
            _adapt_sharpness(run)
            goal = _next_stop(run)
            run.time = goal if run.time + run.step > goal - 1e-9 * run.step else run.time + run.step
            run.last_step, run.steps = run.step, run.steps + 1


@compiled
def _begin(run: Run) -> None:
    """Turn the first pressures and fractions into masses."""
    for index in range(run.count):
        cell = run.cells[index]
        find_densities(run, cell)
        slurry = (1.0 - cell.void) * cell.volume
        for size in range(run.classes):
            load = run.loads[size][index]
            load.volume = load.concentration * slurry
            cell.solids += load.volume
        dissolved = min(cell.dissolved, physics.soluble_air(run, cell.pressure))
        cell.liquid = (slurry - cell.solids) * cell.liquid_density / (1.0 + dissolved)
        cell.air = cell.void * cell.volume * cell.gas_density + dissolved * cell.liquid
        cell.last_pressure = cell.last_driving = cell.pressure
    find_fractions(run)
    find_fractions(run)
    run.line.air = air.line_air(run, run.line.pressure, run.line.flood)
    run.line.last_pressure = run.line.pressure
    run.stable_step, run.sharpness = _stable_step(run), 1.0
    run.last_step = 0.1 * min(run.stable_step, run.longest_step)


@compiled
def _record_start(run: Run) -> None:
    """Report the pump as it was before its schedule, which may jump at once. That step is solved, and not taken."""
    run.time = -run.end
    _solve_step(run)
    run.time = 0.0
    if not run.fault:
        record(run)


@compiled
def _next_stop(run: Run) -> float:
    """The next time on which a step must end."""
    air_knot = next_knot(run.air_schedule, run.air_knots, run.time)
    feed_knot = next_knot(run.feed_schedule, run.feed_knots, run.time)
    return min(air_knot, feed_knot, run.end if run.time < run.end else math.inf)


@compiled
def _solve_step(run: Run) -> None:
    if run.rig.closures.pairs > 1:
        follow_regimes(run)
    run.step = min(run.stable_step, run.longest_step, GROWTH * run.last_step)
    remaining = _next_stop(run) - run.time
    if remaining < 4.0 * run.step:
        run.step = remaining / math.ceil(remaining / run.step)
    for _ in range(MOST_HALVINGS):
        look_ahead(run)
        reconstruct_voids(run)
        reconstruct_pressures(run)
        prepare_faces(run)
        if run.classes > 0:
            reconstruct_solids(run)
        linearise_slip(run)
        for first in range(0, run.count + 1, WIDTH):
            face = eight(run.faces, first)
            divide(face)
            if run.steps == 0:
                face.last_slurry = face.slurry
                face.last_mass_flow = face.mass_flow
                face.last_void_below = face.void_below
        find_forces(run)
        air.prepare_line(run)
        if run.fault:
            return
        if solve_pressure(run):
            stable = _stable_step(run)
            if run.step <= OVERSHOOT * stable and not overdraws(run):
                run.stable_step = stable
                return
        run.step *= 0.5
        run.sharpness *= 0.5
        run.line.pressure = run.line.last_pressure
        if not run.line.injected + run.line.kicked + run.line.supplied < math.inf:
            run.line.injected = run.line.kicked = run.line.supplied = 0.0
    run.fault = Fault.MARCH.value


@compiled
def _adapt_sharpness(run: Run) -> None:
    """Fall back toward first order while the flow zigzags from face to face, as it can when a slug is shot out."""
    rough, rise, turn = False, 0.0, -run.count
    for index in range(run.count):
        top, change = run.faces[index + 1], run.faces[index + 1].flow - run.faces[index].flow
        if abs(change) > ZIGZAG * (abs(top.flow) + top.area * top.film_speed) and run.cells[index].source == 0.0:
            if change * rise < 0.0:
                rough, turn = rough or index - turn <= 3, index
            rise = change
    run.sharpness = BLUNTING * run.sharpness if rough else min(run.sharpness + SHARPENING, 1.0)
    if run.sharpness < 0.5:
        run.blunt_time += run.step


@compiled
def _stable_step(run: Run) -> float:
    """The step in which the gas, a falling film or a settling grain crosses the Courant number's share of a cell."""
    fastest = spread(0.0)
    for first in range(0, run.count, WIDTH):
        cell, bottom, top = eight(run.cells, first), eight(run.faces, first), eight(run.faces, first + 1)
        inside, per_area = among(first, run.count), top.per_area
        total = max(abs(bottom.flow), abs(top.flow)) * per_area
        if any_of((total > RUNAWAY) & inside):
            return 0.0
        sinking = max(-bottom.flow, -top.flow, 0.0) * per_area
        gas = where(top.void_below > 1e-6, (top.flow - top.slurry) * per_area / top.void_below, 0.0)
        speed = max(total, top.wave_speed, sinking + cell.film_speed, gas)
        for size in range(run.classes):
            speed = max(speed, sinking + eight(run.loads[size], first).slip * cell.settling_boost)
        fastest = max(fastest, where(inside, speed * cell.area * cell.per_volume, 0.0))
    return COURANT / greatest_of(fastest)
