"""The masses, which change only by what crosses the faces, and the fractions that follow from them."""

from riserflow.closures.compiler.columns import among, eight
from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import WIDTH, any_of, greatest_of, spread, where
from riserflow.solver.transient.kernel import air, physics
from riserflow.solver.transient.kernel.faces import carry_fluids, van_leer
from riserflow.solver.transient.kernel.outflows import leaving, runs_out, within
from riserflow.solver.transient.kernel.records import Cell, Run
from riserflow.solver.transient.kernel.sections import delivered_share
from riserflow.solver.transient.kernel.solids import carry_solids

#: What is cut from a flow out of a cell stays in it, and overfills it. A step may cut this share of the cell's volume.
MOST_CUT = 0.01


@compiled
def overdraws(run: Run) -> bool:
    """Whether the step would take much more of a fluid out of a cell than it holds."""
    for first in range(0, run.count, WIDTH):
        cell, bottom, top = eight(run.cells, first), eight(run.faces, first), eight(run.faces, first + 1)
        allowed = MOST_CUT * cell.volume
        of_air = leaving(run.step, bottom.air, top.air) > cell.air + allowed * cell.gas_density
        of_liquid = leaving(run.step, bottom.liquid, top.liquid) > cell.liquid + allowed * cell.liquid_density
        if any_of((of_air | of_liquid) & among(first, run.count)):
            return True
    return False


@compiled
def settle_flows(run: Run) -> None:
    """Fix each phase's flow through each face."""
    if run.classes > 0:
        carry_solids(run)
        for first in range(0, run.count + 1, WIDTH):
            carry_fluids(eight(run.faces, first))
    # Only air comes back through an outlet in the open, and only liquid enters from under water.
    inlet, outlet = run.faces[0], run.faces[run.count]
    inlet.air = min(inlet.air, 0.0)
    if run.submerged:
        outlet.air = max(outlet.air, 0.0)
    else:
        outlet.liquid = max(outlet.liquid, 0.0)
    for first in range(0, run.count, WIDTH):
        cell, bottom, top = eight(run.cells, first), eight(run.faces, first), eight(run.faces, first + 1)
        of_air = runs_out(cell.air, run.step, bottom.air, top.air)
        if any_of(of_air | runs_out(cell.liquid, run.step, bottom.liquid, top.liquid)):
            _cut_outflows(run, first)


@compiled
def _cut_outflows(run: Run, first: int) -> None:
    for index in range(first, min(first + WIDTH, run.count)):
        cell, bottom, top = run.cells[index], run.faces[index], run.faces[index + 1]
        bottom.air, top.air = within(cell.air, run.step, bottom.air, top.air)
        bottom.liquid, top.liquid = within(cell.liquid, run.step, bottom.liquid, top.liquid)


@compiled
def move_masses(run: Run) -> None:
    """Take the step."""
    step, ledger, inlet, outlet = run.step, run.ledger, run.faces[0], run.faces[run.count]
    for first in range(0, run.count, WIDTH):
        cell, bottom, top = eight(run.cells, first), eight(run.faces, first), eight(run.faces, first + 1)
        cell.air += step * (bottom.air - top.air + cell.source)
        cell.liquid += step * (bottom.liquid - top.liquid + air.flood_into(run, first))
        cell.solids = 0.0
        for size in range(run.classes):
            load = eight(run.loads[size], first)
            load.volume += step * (load.inflow - eight(run.loads[size], first + 1).inflow)
            cell.solids += load.volume
        cell.last_pressure, cell.pressure, cell.last_driving = cell.pressure, cell.next_pressure, cell.driving
    ledger.air += step * (inlet.air - outlet.air + run.rig.pump.effectiveness * (run.line.injected + run.line.kicked))
    ledger.liquid += step * (inlet.liquid - outlet.liquid + air.flooding(run))
    ledger.solids += step * (inlet.solids - outlet.solids)
    ledger.delivered += step * outlet.liquid / run.rig.pump.liquid.density
    ledger.fallen_back += step * max(-inlet.solids, 0.0)
    find_fractions(run)

    frequency = 2.0 / (step + run.last_step)
    for first in range(0, run.count + 1, WIDTH):
        face = eight(run.faces, first)
        rate = frequency * (face.flow - face.last_flow)
        face.rate, face.last_rate = van_leer(rate, face.last_rate), rate
        face.last_flow, face.last_slurry, face.last_mass_flow = face.flow, face.slurry, face.mass_flow
        face.last_void_below, face.last_c0 = face.void_below, face.c0
        if run.classes > 0:
            face.delivered = delivered_share(face.solids, face.slurry, eight(run.cells, first - 1).concentration)


@compiled
def find_fractions(run: Run) -> None:
    """Each phase's share of the phases' total volume, which keeps every fraction between 0 and 1."""
    worst = spread(run.volume_error)
    for first in range(0, run.count, WIDTH):
        cell = eight(run.cells, first)
        find_densities(run, cell)
        soluble = physics.soluble_air(run, cell.pressure) * cell.liquid
        dissolved = min(cell.air, soluble)
        gas = (cell.air - dissolved) / cell.gas_density + physics.cavity(cell, cell.pressure)
        slurry = (cell.liquid + dissolved) / cell.liquid_density + cell.solids
        if run.rig.pump.gas.dissolves:
            cell.saturation = where(soluble > 0.0, dissolved / soluble, 0.0)
        cell.last_void, cell.void, cell.misfit = cell.void, gas / (gas + slurry), gas + slurry - cell.volume
        worst = max(worst, where(among(first, run.count), abs(cell.misfit) * cell.per_volume, 0.0))

        if run.classes == 0:
            continue
        per_slurry = 1.0 / (slurry + 1e-13 * cell.volume)
        cell.last_concentration, cell.concentration = cell.concentration, cell.solids * per_slurry
        for size in range(run.classes):
            load = eight(run.loads[size], first)
            load.last_concentration, load.concentration = load.concentration, load.volume * per_slurry
    run.volume_error = greatest_of(worst)


@inlined
def find_densities(run: Run, cell: Cell) -> None:
    cell.gas_density = physics.air_density(run, cell.pressure)
    cell.liquid_density = physics.liquid_density_at(run, cell.pressure)
