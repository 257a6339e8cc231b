"""What weight, friction, momentum flux and losses ask of the pressure across each face."""

from riserflow.closures.compiler.columns import eight
from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import WIDTH, Lanes, where
from riserflow.solver.equipment.losses import fitting_drop, injector_drop, inlet_drop
from riserflow.solver.kernel.inputs import Pump
from riserflow.solver.transient.kernel.faces import COURANT, moving_density, van_leer
from riserflow.solver.transient.kernel.records import Cell, Face, Run
from riserflow.solver.transient.kernel.sections import describe_cells

#: Drift flux gives no inertia at α = 1/C0. The mixture keeps at least this share of its liquid's.
LEAST_INERTIA = 0.1

#: Air that leaves the inlet must push aside this many bores of the liquid outside.
ADDED_MASS = 0.3


@compiled
def find_forces(run: Run) -> None:
    """From the expected flows, find each cell's terms and then each face's."""
    outlet_momentum = describe_cells(run)
    for first in range(0, run.count, WIDTH):
        _load_face(run.rig.pump, eight(run.faces, first), eight(run.cells, first - 1), eight(run.cells, first))
    _load_inlet(run)
    _load_outlet(run, outlet_momentum)
    _lean_upwind(run)


@compiled
def _lean_upwind(run: Run) -> None:
    """Take each cell's momentum flux from upstream where the flow is not smooth.

    A centred flux lets short sound waves grow in a fast mixture. Where the flow is smooth, this is of second order.
    """
    cells, faces = run.cells, run.faces
    faces[-1].last_flow, faces[run.count + 1].last_flow = faces[0].last_flow, faces[run.count].last_flow
    frequency = COURANT / run.stable_step
    for first in range(0, run.count, WIDTH):
        cell, bottom, top = eight(cells, first), eight(faces, first), eight(faces, first + 1)
        rise, flow = top.last_flow - bottom.last_flow, 0.5 * (top.last_flow + bottom.last_flow)
        rise_below = bottom.last_flow - eight(faces, first - 1).last_flow
        rise_above = eight(faces, first + 2).last_flow - top.last_flow
        smooth = run.sharpness * van_leer(where(flow > 0.0, rise_below, rise_above), rise)
        sweep = max(abs(flow), frequency * cell.volume)
        stress = 0.5 * min(_inertia(bottom), _inertia(top)) * sweep * (smooth - rise) * top.per_area**2
        cell.upwind_stress = where((abs(smooth) < abs(rise)) & (cell.air_share + cell.source == 0.0), stress, 0.0)
    cells[-1].upwind_stress = cells[run.count].upwind_stress = 0.0
    for first in range(0, run.count + 1, WIDTH):
        eight(faces, first).force += eight(cells, first).upwind_stress - eight(cells, first - 1).upwind_stress


@inlined
def _inertia(face: Face) -> Lanes:
    return moving_density(face) + face.added_inertia / face.reach


@inlined
def _load_half(face: Face, cell: Cell) -> None:
    face.force += 0.5 * cell.length * cell.gradient
    face.resistance += 0.5 * cell.length * cell.drag
    face.held += 0.5 * cell.length * cell.held


@inlined
def _start_load(face: Face, force: Lanes, loss: Lanes, holdup: Lanes) -> None:
    """Begin with a force that is taken as it stands, and a loss that grows as the flow squared."""
    face.force, face.held = force + loss, 0.0
    face.resistance = 2.0 * abs(loss) / (abs(face.flow) + 0.1 * face.area * face.film_speed)
    missing = LEAST_INERTIA * holdup * face.liquid_density - moving_density(face)
    face.added_inertia = face.reach * max(missing, 0.0)


@inlined
def _load_face(pump: Pump, face: Face, below: Cell, above: Cell) -> None:
    fittings = fitting_drop(face.fitting_loss, above.momentum_flux)
    rising = face.rising_loss * below.momentum_flux + fittings
    falling = face.falling_loss * above.momentum_flux - fittings
    liquid_flux = above.slurry_flux - above.solids_flux
    injector = injector_drop(pump.losses, pump.solids, above.liquid_density, liquid_flux, above.solids_flux)
    loss = where(face.flow > 0.0, rising, falling) + face.on_injector * injector
    _start_load(face, above.momentum_flux - below.momentum_flux, loss, 1.0 - 0.5 * (below.void + above.void))
    _load_half(face, below)
    _load_half(face, above)


@compiled
def _load_inlet(run: Run) -> None:
    """Liquid is brought up from rest on its way in, and leaves as a jet."""
    face, cell = run.faces[0], run.cells[0]
    fittings = fitting_drop(face.fitting_loss, cell.momentum_flux)
    loss = inlet_drop(run.rig.pump.losses, cell.momentum_flux) + fittings if face.flow > 0.0 else -fittings
    _start_load(face, 0.0, loss, 1.0 - cell.void)
    _load_half(face, cell)
    bore = run.rig.segments[run.blocks[0].segment].diameter
    face.added_inertia += ADDED_MASS * bore * cell.void * face.liquid_density / face.area


@compiled
def _load_outlet(run: Run, momentum: float) -> None:
    """The mixture leaves as a jet, and what comes back is brought up from rest."""
    face, cell = run.faces[run.count], run.cells[run.count - 1]
    fittings = fitting_drop(face.fitting_loss, momentum)
    loss = momentum + fittings if face.flow > 0.0 else 0.5 * momentum - fittings
    _start_load(face, -cell.momentum_flux, loss, 1.0 - cell.void)
    _load_half(face, cell)
