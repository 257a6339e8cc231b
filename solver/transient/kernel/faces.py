"""The state on each face half a step on, and how a volume flow through it divides between gas and slurry."""

from riserflow.closures.compiler.columns import eight
from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import WIDTH, Lanes, all_of, any_of, where
from riserflow.solver.kernel.joints import LOWEST_PRESSURE
from riserflow.solver.transient.kernel import physics
from riserflow.solver.transient.kernel.records import Cell, Face, Run

#: The share of a cell that the fastest wave crosses in one step.
COURANT = 0.4

#: The bound on the slurry's velocity, as a multiple of the total flux. In steady upflow it is the slower phase, so it
#: stays under 1.
FASTEST_SLURRY = 1.5

#: A fraction below this does not move. The tail of a front would otherwise decay into slow subnormal numbers.
TRACE = 1e-14


@inlined
def van_leer(below: Lanes, above: Lanes) -> Lanes:
    """The slope to use between two differences: their harmonic mean, or none at a peak."""
    return where(below * above > 0.0, 2.0 * below * above / (below + above), 0.0)


@inlined
def _sharp_slope(below: Lanes, above: Lanes) -> Lanes:
    """Van Leer's monotonised central slope. It smears a front of gas less, and so a start's first surge."""
    size = min(2.0 * abs(below), 2.0 * abs(above), 0.5 * abs(below + above))
    return where(below * above > 0.0, where(above > 0.0, size, -size), 0.0)


@inlined
def halfway(run: Run, now: Lanes, before: Lanes) -> Lanes:
    """A value extrapolated half a step."""
    return now + 0.5 * run.sharpness * run.step / run.last_step * (now - before)


@inlined
def _capped(value: Lanes, void: Lanes) -> Lanes:
    """No end of a cell holds over twice its share of either phase, so that one step cannot empty it."""
    value = min(max(value, 2.0 * void - 1.0, 0.0), 2.0 * void, 1.0)
    return where(value < TRACE, 0.0, where(value > 1.0 - TRACE, 1.0, value))


@compiled
def look_ahead(run: Run) -> None:
    """Each cell's void and pressure half a step on."""
    for first in range(0, run.count, WIDTH):
        cell = eight(run.cells, first)
        cell.mid_void = min(max(halfway(run, cell.void, cell.last_void), 0.0), 1.0)
        pressure = max(cell.pressure, LOWEST_PRESSURE)
        cell.mid_pressure = min(max(halfway(run, cell.pressure, cell.last_pressure), 0.95 * pressure), 1.05 * pressure)


@compiled
def reconstruct_voids(run: Run) -> None:
    """The void at both ends of each cell, half a step on."""
    cells, last = run.cells, run.count - 1
    cells[-1].mid_void = cells[0].mid_void
    cells[last + 1].mid_void = min(max(2.0 * cells[last].mid_void - cells[last - 1].mid_void, 0.0), 1.0)
    for first in range(0, run.count, WIDTH):
        cell = eight(cells, first)
        below, here, above = eight(cells, first - 1).mid_void, cell.mid_void, eight(cells, first + 1).mid_void
        rise = _sharp_slope(here - below, above - here)
        # The jump at an injection point is no slope.
        rise = where((cell.air_share > 0.0) & (abs(rise) > abs(above - here)), above - here, rise)
        half_rise = 0.5 * run.sharpness * rise
        cell.void_bottom, cell.void_top = _capped(here - half_rise, cell.void), _capped(here + half_rise, cell.void)


@compiled
def reconstruct_pressures(run: Run) -> None:
    """Each cell's limited slope of pressure.

    The gas's density must come from upstream, as its void does. Were it centred, sound waves would grow.
    """
    cells, faces = run.cells, run.faces
    cells[run.count].mid_pressure = run.rig.pump.outlet_pressure
    for first in range(0, run.count + 1, WIDTH):
        face = eight(faces, first)
        face.pressure_slope = (eight(cells, first).mid_pressure - eight(cells, first - 1).mid_pressure) * face.per_gap
    faces[0].pressure_slope = faces[1].pressure_slope
    outlet, inside = faces[run.count], faces[run.count - 1]
    if abs(outlet.pressure_slope) > abs(inside.pressure_slope):
        # The pressure may jump beyond the outlet.
        outlet.pressure_slope = inside.pressure_slope
    for first in range(0, run.count, WIDTH):
        cell = eight(cells, first)
        slope = van_leer(eight(faces, first).pressure_slope, eight(faces, first + 1).pressure_slope)
        cell.pressure_rise = run.sharpness * max(0.5 * cell.length * slope, -0.5 * cell.mid_pressure)


@inlined
def _bottom_pressure(cell: Cell) -> Lanes:
    return max(cell.mid_pressure - cell.pressure_rise, 0.5 * cell.mid_pressure)


@inlined
def _surround(run: Run) -> None:
    """What stands beyond each end of the pipe."""
    under, over = run.cells[-1], run.cells[run.count]
    under.mid_pressure, over.mid_pressure = _bottom_pressure(run.cells[0]), run.rig.pump.outlet_pressure
    under.void_top, over.void_bottom = 0.0, 0.0 if run.submerged else 1.0
    under.pressure_rise = over.pressure_rise = under.saturation = over.saturation = 0.0


@compiled
def prepare_faces(run: Run) -> None:
    """Each face's fluids, and the flow that it is expected to pass."""
    _surround(run)
    ahead = run.sharpness * 0.5 * (run.step + run.last_step)
    for first in range(0, run.count + 1, WIDTH):
        face, below, above = eight(run.faces, first), eight(run.cells, first - 1), eight(run.cells, first)
        rising = face.last_flow + face.drift * face.area >= 0.0
        pressure = face.pressure = where(rising, below.mid_pressure + below.pressure_rise, _bottom_pressure(above))
        face.void_below, face.void_above = below.void_top, above.void_bottom
        face.gas_density = physics.air_density(run, pressure)
        face.liquid_density = face.slurry_density = physics.liquid_density_at(run, pressure)
        if run.rig.pump.gas.dissolves:
            soluble = physics.soluble_air(run, pressure)
            face.dissolved_below, face.dissolved_above = below.saturation * soluble, above.saturation * soluble
        face.flow = face.expected = face.last_flow + ahead * face.rate
    if run.foot_valve:
        inlet = run.faces[0]
        inlet.flow = inlet.expected = max(inlet.expected, 0.0)


@inlined
def _rising_slurry(face: Face, total: Lanes) -> tuple[Lanes, Lanes]:
    """The slurry's flux in an upward total flux, and its slope against that."""
    slurry, share = face.intercept + face.slope * total, face.slope
    # The line is only good near the expected flow. Far from it, it could carry more liquid than is there.
    most = FASTEST_SLURRY * (1.0 - face.void_below)
    slurry, share = min(slurry, most * total), where(slurry > most * total, most, share)
    # However much gas is in the way, liquid falls back no faster than it does with no flow.
    least = -face.void_below * face.drift
    return max(slurry, least), where(slurry < least, 0.0, share)


@inlined
def divide(face: Face) -> None:
    """Find the slurry's part of the face's flow, and the mass flow. The rule is monotone, so a surface stays sharp."""
    total = face.flow * face.per_area
    slurry, share = _rising_slurry(face, total)
    if not all_of(total > 0.0):
        gas_velocity = total + face.drift
        void = where(gas_velocity > 0.0, face.void_below, face.void_above)
        slurry, share = where(total > 0.0, slurry, total - void * gas_velocity), where(total > 0.0, share, 1.0 - void)

    # What falls must come from above, and at most as a film.
    holdup = 1.0 - face.void_above
    film = holdup * (min(total, 0.0) - face.film_speed)
    face.slurry_share = where(slurry < film, where(total < 0.0, holdup, 0.0), share)
    face.slurry = max(slurry, film) * face.area
    gas = face.flow - face.slurry
    face.mass_flow = face.gas_density * gas + face.slurry_density * face.slurry - face.settling_mass_flow


@inlined
def moving_density(face: Face) -> Lanes:
    """∂(mass flow)/∂(volume flow), at fixed fractions."""
    return face.gas_density + face.slurry_share * (face.slurry_density - face.gas_density)


@inlined
def carry_fluids(face: Face) -> None:
    """The mass flows of liquid and of air, free and dissolved."""
    solution = face.liquid_density * (face.slurry - face.solids)
    dissolved = where(solution > 0.0, face.dissolved_below, face.dissolved_above)
    face.liquid = solution / (1.0 + dissolved) if any_of(dissolved > 0.0) else solution
    face.air = face.gas_density * (face.flow - face.slurry) + dissolved * face.liquid
