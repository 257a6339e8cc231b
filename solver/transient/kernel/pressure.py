"""The pressures at which each face meets its momentum balance and the phases fill each cell, by Newton's method.

The gas law is given the driving pressure extrapolated to the end of the step. That is of second order, and it damps
the sound that the step does not resolve.
"""

import math

from riserflow.closures.compiler.columns import among, eight
from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import (
    WIDTH,
    Lanes,
    any_of,
    greatest_of,
    lane,
    least_of,
    spread,
    total_of,
    where,
    with_lane,
)
from riserflow.closures.constants import GRAVITY
from riserflow.solver.equipment.surroundings import drawdown
from riserflow.solver.kernel.joints import LOWEST_PRESSURE
from riserflow.solver.kernel.outside import outside_pressure
from riserflow.solver.transient.kernel import air, physics
from riserflow.solver.transient.kernel.faces import carry_fluids, divide, moving_density
from riserflow.solver.transient.kernel.records import Cell, Face, Run
from riserflow.solver.transient.kernel.sections import YIELDING

#: The misfit of a cell's volume, and of a face's flux against its film speed, at which the search stops.
VOLUME_TOLERANCE, FLUX_TOLERANCE = 1e-6, 1e-4

#: Near rest, a tiny flux turns a yield stress on. Its misfit is then taken against this many times the flux itself.
NEAR_REST = 500.0

#: A face can hop between two branches of its flux rule for ever. After this many passes its hops are damped.
PATIENCE, MOST_PASSES, HOPPING_TOLERANCE = 5, 25, 1e-2

#: A trace of air dissolves within a fraction of a pascal, and can hop in and out of solution however short the step.
#: The last passes let so much of a cell go unfilled.
LAST_PASSES, TRACE_TOLERANCE = 4, 1e-4


@inlined
def _stretch(run: Run) -> float:
    """How far to extrapolate the driving pressure, in last steps."""
    return run.sharpness * run.step / run.last_step if run.steps > 0 else 0.0


@compiled
def solve_pressure(run: Run) -> bool:
    """Find the step's flows and pressures, and say whether they were found."""
    stretch = _stretch(run)
    weight = 1.0 / (1.0 + stretch)
    for first in range(0, run.count, WIDTH):
        cell = eight(run.cells, first)
        cell.next_pressure = cell.driving = max(cell.last_driving, LOWEST_PRESSURE)
    for attempt in range(MOST_PASSES):
        for first in range(0, run.count, WIDTH):
            cell = eight(run.cells, first)
            cell.driving = weight * (cell.next_pressure + stretch * cell.last_driving)
        imbalance = _balance_faces(run, weight, 1.0 if attempt < PATIENCE else 0.5 ** (attempt - PATIENCE + 1))
        misfit = _fill_cells(run)
        if math.isnan(misfit + imbalance):
            return False
        tolerance = FLUX_TOLERANCE if attempt < PATIENCE else HOPPING_TOLERANCE
        is_last_resort = run.rig.pump.gas.dissolves and attempt >= MOST_PASSES - LAST_PASSES
        if attempt > 0 and misfit < (TRACE_TOLERANCE if is_last_resort else VOLUME_TOLERANCE) and imbalance < tolerance:
            return True
        _sweep(run)
        _correct(run)
    return False


@compiled
def _balance_faces(run: Run, weight: float, share: float) -> float:
    """Linearise each face's momentum balance, to mend a share of it. Return the greatest change, in film speeds."""
    frequency, worst = 2.0 / (run.step + run.last_step), spread(0.0)
    run.cells[run.count].driving = run.rig.pump.outlet_pressure
    for first in range(0, run.count + 1, WIDTH):
        face = eight(run.faces, first)
        divide(face)
        carry_fluids(face)
        below, above = eight(run.cells, first - 1).driving, eight(run.cells, first).driving
        if first == 0:
            below = with_lane(below, 0, _outside_inlet(run, run.faces[0]))
        change = face.flow - face.last_flow
        inertia = face.reach * (face.mass_flow - face.last_mass_flow) + face.added_inertia * change
        surplus = below - above - face.force - face.resistance * (face.flow - face.expected) - frequency * inertia
        impedance = frequency * (face.reach * moving_density(face) + face.added_inertia) + face.resistance
        scale = face.area * face.film_speed
        if run.rig.pump.liquid.yield_stress > 0.0:
            # A yield stress opposes the liquid alone, and bears any lesser force at rest. Its secant cannot overshoot.
            creep = max(abs(face.slurry), YIELDING * face.area)
            secant = face.held / creep
            surplus, impedance = surplus - secant * face.slurry, impedance + secant * max(face.slurry_share, 0.0)
            scale = where(face.held > 0.0, min(scale, NEAR_REST * creep), scale)
        if first == 0:
            impedance = with_lane(impedance, 0, _inlet_impedance(run, lane(impedance, 0), lane(surplus, 0)))
        conductance = 1.0 / impedance
        face.push, face.conductance = share * surplus * conductance, weight * conductance
        worst = max(worst, where(among(first, run.count + 1), abs(face.push) / scale, 0.0))
    return greatest_of(worst)


@inlined
def _outside_inlet(run: Run, inlet: Face) -> float:
    pump = run.rig.pump
    return outside_pressure(run.rig, -run.rig.inlet_depth, drawdown(pump.outside, inlet.liquid / pump.liquid.density))


@inlined
def _inlet_impedance(run: Run, impedance: float, surplus: float) -> float:
    """A well's level falls as the flow rises, and a foot valve that is shut lets nothing pass."""
    inlet = run.faces[0]
    if run.foot_valve and inlet.flow <= 0.0 and surplus <= 0.0:
        return math.inf
    return impedance + inlet.liquid_density * GRAVITY * drawdown(run.rig.pump.outside, 1.0)


@inlined
def _filling(face: Face, gas_volume: Lanes, liquid_volume: Lanes) -> Lanes:
    """The volume that a unit more of a face's flow takes up in a cell of these specific volumes."""
    gas = face.gas_density * gas_volume
    return gas + face.slurry_share * (face.liquid_density * liquid_volume - gas)


@compiled
def _fill_cells(run: Run) -> float:
    """Linearise each cell's volume, as a row of the tridiagonal system. Return the greatest misfit, or NaN."""
    step, worst, total = run.step, spread(0.0), spread(0.0)
    # A short step mends only its share of an old misfit, which it could do only with a violent flow.
    forgiven = 1.0 - min(2.0 * step / run.stable_step, 1.0)
    for first in range(0, run.count, WIDTH):
        cell, bottom, top = eight(run.cells, first), eight(run.faces, first), eight(run.faces, first + 1)
        held_air = cell.air + step * (bottom.air - top.air + cell.source)
        liquid = cell.liquid + step * (bottom.liquid - top.liquid + air.flood_into(run, first))
        solids = cell.solids + step * (bottom.solids - top.solids)
        gas_volume, liquid_volume, free_air, give = _state(run, cell, held_air, liquid)
        misfit = (
            free_air * gas_volume
            + (liquid + held_air - free_air) * liquid_volume
            + solids
            + physics.cavity(cell, cell.next_pressure)
            - cell.volume
            - forgiven * cell.misfit
        )
        error = where(among(first, run.count), abs(misfit) * cell.per_volume, 0.0)
        worst, total = max(worst, error), total + error

        from_below = step * _filling(bottom, gas_volume, liquid_volume)
        to_above = step * _filling(top, gas_volume, liquid_volume)
        cell.give, cell.lower, cell.upper = give, from_below * bottom.conductance, to_above * top.conductance
        cell.correction = misfit + from_below * bottom.push - to_above * top.push
        cell.response = where((free_air > 0.0) | (cell.saturation == 0.0), step * cell.air_share * gas_volume, 0.0)
    return greatest_of(worst) if total_of(total) < math.inf else math.nan


@inlined
def _state(run: Run, cell: Cell, held_air: Lanes, liquid: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """At the cell's next pressure: the specific volumes of gas and liquid, the free air, and −∂(volume)/∂p."""
    pressure = max(cell.next_pressure, LOWEST_PRESSURE)
    gas_density, liquid_density = physics.air_density(run, pressure), physics.liquid_density_at(run, cell.next_pressure)
    # Divisions set the pace, so one serves both phases.
    per_both = 1.0 / (gas_density * liquid_density)
    gas_volume, liquid_volume = liquid_density * per_both, gas_density * per_both
    soluble = physics.soluble_air(run, pressure) * max(liquid, 0.0)
    free_air = held_air - min(max(held_air, 0.0), soluble)
    # Henry's law holds for all the air in solution, with that which the liquid brought in.
    in_solution = where(soluble > 0.0, soluble + run.rig.saturation * liquid, 0.0)
    of_gas = where(free_air > 0.0, (free_air * gas_volume + in_solution * (gas_volume - liquid_volume)) / pressure, 0.0)
    of_liquid = max(liquid, 0.0) * liquid_volume * run.rig.pump.liquid.compressibility
    of_cavity = where(cell.next_pressure < LOWEST_PRESSURE, cell.volume / LOWEST_PRESSURE, 0.0)
    return gas_volume, liquid_volume, free_air, of_liquid + of_gas + of_cavity


@compiled
def _sweep(run: Run) -> None:
    """Solve the tridiagonal system for both of its right-hand sides: eliminate upward, and substitute downward."""
    upper = pivot = correction = response = 0.0
    for index in range(run.count):
        cell = run.cells[index]
        # Each pivot waits for the last, so that comes into the sum as late as it can.
        pivot = 1.0 / (cell.give + cell.upper + cell.lower - cell.lower * upper * pivot)
        upper = cell.upper
        correction = (cell.correction + cell.lower * correction) * pivot
        response = (cell.response + cell.lower * response) * pivot
        cell.upper, cell.correction, cell.response = upper * pivot, correction, response
    for index in range(run.count - 2, -1, -1):
        cell = run.cells[index]
        correction, response = cell.correction + cell.upper * correction, cell.response + cell.upper * response
        cell.correction, cell.response = correction, response


@compiled
def _correct(run: Run) -> None:
    """Let the holes answer, and take as much of Newton's step as leaves the gas some pressure."""
    more_air, allowed = air.inject(run), spread(1.0)
    for first in range(0, run.count, WIDTH):
        cell = eight(run.cells, first)
        cell.correction += more_air * cell.response
        room = 0.7 * cell.next_pressure
        too_far = (cell.void > 1e-6) & (cell.next_pressure > LOWEST_PRESSURE) & (cell.correction < -room)
        if any_of(too_far):
            allowed = min(allowed, where(too_far & among(first, run.count), -room / cell.correction, 1.0))
    damping = least_of(allowed)
    run.cells[-1].correction = run.cells[run.count].correction = 0.0
    for first in range(0, run.count + 1, WIDTH):
        face, below, above = eight(run.faces, first), eight(run.cells, first - 1), eight(run.cells, first)
        face.flow += damping * (face.push + face.conductance * (below.correction - above.correction))
        _move_pressure(run, above, damping * above.correction)
    if run.foot_valve:
        run.faces[0].flow = max(run.faces[0].flow, 0.0)


@inlined
def _move_pressure(run: Run, cell: Cell, rise: Lanes) -> None:
    """Gas begins to dissolve at its pressure in the atmosphere. Newton's steps would cycle, so they stop on it."""
    pressure = cell.next_pressure + rise
    if run.rig.pump.gas.dissolves:
        edge = 1.0001 * run.rig.pump.gas.share_of_air * run.rig.pump.outside.surface_pressure
        pressure = where((cell.void < 0.1) & ((pressure - edge) * (cell.next_pressure - edge) < 0.0), edge, pressure)
    cell.next_pressure = pressure
