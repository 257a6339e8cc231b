"""The mixture in each cell at the whole step: its weight, friction and momentum flux."""

import math

from riserflow.closures.compiler.columns import some
from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, any_of, lane, spread, where
from riserflow.closures.compiler.records import on_stack
from riserflow.solver.kernel.choosing import LEAST_HOLDUP
from riserflow.solver.kernel.friction import rubbing, within_weight
from riserflow.solver.kernel.mixture import momentum_flux, weight_gradient
from riserflow.solver.kernel.suspension import PACKING, hindering_at, settling_boost
from riserflow.solver.kernel.workspace import Nodes
from riserflow.solver.transient.kernel import physics
from riserflow.solver.transient.kernel.faces import FASTEST_SLURRY
from riserflow.solver.transient.kernel.physics import Sample, new_sample
from riserflow.solver.transient.kernel.records import Block, Run
from riserflow.solver.transient.kernel.solids import PACKED

#: Below this holdup the liquid is a residue, which ceases to wet the wall.
DRY = 0.002

#: The speed, in m/s, over which a force that the wall bears at rest changes direction: a film's weight, or rubbing.
CREEP = 0.02

#: The liquid's flux, in m/s, over which a yield stress changes direction. Liquid that it holds creeps at less.
YIELDING = 1e-5

#: The gas flux, in m/s, from which a film has its whole weight on the wall in falling liquid.
_RISING = 0.002

#: The bound on the gas's velocity, as a multiple of the total flux. It moves at C0 j plus its drift, far more than j
#: only in liquid that is nearly still.
FASTEST_GAS = 30.0


class Motion:
    """A block's cells, with flows of either sign."""

    total_flux: Lanes
    slurry_flux: Lanes
    concentration: Lanes
    nodes: Nodes


_new_motion = on_stack(Motion)


@inlined
def at_whole_step(run: Run, before: Lanes, after: Lanes) -> Lanes:
    """A face's value, from those half a step to either side."""
    return before + run.last_step / (run.step + run.last_step) * (after - before)


@inlined
def delivered_share(solids: Lanes, slurry: Lanes, concentration: Lanes) -> Lanes:
    """The solids' share of the slurry that passes. In upflow it is less than their share in place."""
    return min(abs(solids) / (abs(solids) + abs(slurry - solids) + 1e-300), concentration, PACKING)


@compiled
def describe_cells(run: Run) -> float:
    """Fill in each cell's terms of the momentum balance. Return the momentum flux in the outlet's plane."""
    sample, motion = new_sample(), _new_motion()
    for index in range(run.block_count):
        block = run.blocks[index]
        _gather(run, block, sample, motion)
        _move(run, block, motion)
        _mirror(run, block, sample, motion, math.inf)
        _find_terms(run, block, sample, motion)

    block, outlet = run.blocks[run.block_count - 1], run.faces[run.count]
    motion.total_flux = at_whole_step(run, outlet.last_flow, outlet.flow) / outlet.area
    motion.slurry_flux = at_whole_step(run, outlet.last_slurry, outlet.slurry) / outlet.area
    motion.nodes.void_fraction = at_whole_step(run, outlet.last_void_below, outlet.void_below)
    motion.nodes.gas_density = outlet.gas_density
    _move(run, block, motion)
    return lane(motion.nodes.momentum_flux, block.count - 1)


@compiled
def _gather(run: Run, block: Block, sample: Sample, motion: Motion) -> None:
    cell, nodes = some(run.cells, block.first, block.count), motion.nodes
    bottom, top = some(run.faces, block.first, block.count), some(run.faces, block.first + 1, block.count)
    gas_in = at_whole_step(run, bottom.last_flow - bottom.last_slurry, bottom.flow - bottom.slurry)
    gas_out = at_whole_step(run, top.last_flow - top.last_slurry, top.flow - top.slurry)
    # Injected air enters at the cell's bottom.
    gas_in = where(cell.air_share + cell.source > 0.0, gas_out, gas_in)
    passing = at_whole_step(run, bottom.last_slurry + top.last_slurry, bottom.slurry + top.slurry)
    per_area = 0.5 * run.faces[block.first + 1].per_area
    motion.total_flux, motion.slurry_flux = per_area * (gas_in + gas_out + passing), per_area * passing
    motion.concentration = cell.concentration
    sample.z, sample.pressure, sample.stream.state, sample.needs_darcy = cell.z, cell.pressure, block.state, True
    nodes.gas_density = sample.gas_density = cell.gas_density
    nodes.liquid_density = sample.liquid_density = cell.liquid_density
    nodes.void_fraction = cell.void


@compiled
def _move(run: Run, block: Block, motion: Motion) -> None:
    """Each phase's flux, and the momentum flux.

    A cell that holds a free surface has a void that does not fit its fluxes, so the velocities are bounded.
    """
    nodes, total, film = motion.nodes, motion.total_flux, run.cells[block.first].film_speed
    void = nodes.void_fraction = min(nodes.void_fraction, 1.0 - LEAST_HOLDUP)
    holdup, slowest = 1.0 - void, min(total, 0.0) - film
    velocity = min(max(motion.slurry_flux / holdup, slowest), max(FASTEST_SLURRY * total, 0.0))
    gas_velocity = min(max((total - holdup * velocity) / max(void, 1e-300), slowest), FASTEST_GAS * abs(total) + film)

    concentration = min(motion.concentration, 0.9)
    carried = squared = solids_velocity = spread(0.0)
    if run.classes > 0:
        hindering = where(concentration < PACKED, hindering_at(run.rig, concentration), 0.0)
        lag = hindering * settling_boost(run.rig.pump, nodes)
        for size in range(run.classes):
            load = some(run.loads[size], block.first, block.count)
            share, own = load.concentration, velocity - lag * load.slip
            carried, squared = carried + share * own, squared + share * own**2
        solids_velocity = where(abs(carried) > 1e-100, squared / carried, 0.0)
    nodes.solids_fraction, nodes.solids_flux = holdup * concentration, holdup * carried
    nodes.gas_flux, nodes.liquid_flux = void * gas_velocity, holdup * (velocity - carried)
    nodes.momentum_flux = momentum_flux(run.rig, nodes, solids_velocity)


@compiled
def _mirror(run: Run, block: Block, sample: Sample, motion: Motion, most: float) -> None:
    """Show the closures the same cells with each phase flowing upward. A mud creeps, or moves at up to `most`."""
    nodes = motion.nodes
    slurry = nodes.liquid_flux + nodes.solids_flux
    wetting = abs(slurry) * min((1.0 - nodes.void_fraction) * (1.0 / DRY), 1.0)
    delivered = delivered_share(nodes.solids_flux, slurry, motion.concentration) if run.classes > 0 else spread(0.0)
    if run.rig.pump.liquid.yield_stress > 0.0:
        holdup = 1.0 - nodes.void_fraction
        wetting = min(max(wetting, YIELDING * holdup), most * holdup)
    physics.fill_fluids(run, block, sample, abs(nodes.gas_flux), wetting, delivered)


@compiled
def _find_terms(run: Run, block: Block, sample: Sample, motion: Motion) -> None:
    """A closure knows only upflow. Its friction is scaled by G |j|, over the value of that for the mirrored flow."""
    rig, segment, nodes = run.rig, run.rig.segments[block.segment], motion.nodes
    slurry_flux, solids_flux = nodes.liquid_flux + nodes.solids_flux, nodes.solids_flux
    gas, liquid = nodes.gas_density * nodes.gas_flux, nodes.liquid_density * nodes.liquid_flux
    solids = rig.pump.solids.density * solids_flux
    gross_flux = abs(nodes.gas_flux) + abs(slurry_flux) + physics.LEAST_FLUX
    direction = (gas + liquid + solids) / (abs(gas) + abs(liquid) + abs(solids) + 1e-300)

    weight = weight_gradient(rig, segment, nodes)
    upward = within_weight(physics.friction(run, block, sample, nodes.void_fraction), weight)
    total_flux, held = nodes.gas_flux + slurry_flux, spread(0.0)
    if rig.pump.liquid.yield_stress > 0.0:
        held = _held_by_yield(run, block, motion, weight)
        upward -= held
        held *= min((1.0 - nodes.void_fraction) * (1.0 / DRY), 1.0)
    borne = _borne_against_the_flow(run, block, sample, nodes, weight)
    gradient = weight + borne + (upward - borne) * direction * abs(total_flux) / gross_flux
    # The wall bears at most the weight of liquid that falls through rising gas. More would pump the gas along.
    gradient = where(total_flux > 0.0, max(gradient, 0.0), gradient)
    # A film's weight on the wall does not vanish with the flow. Taken for a drag, it would lock a mixture at rest.
    drag = 2.0 * abs(upward) / where(upward < 0.0, max(gross_flux, CREEP), gross_flux)
    if run.classes > 0 and segment.sin > 0.0:
        nodes.liquid_flux, nodes.solids_flux = abs(slurry_flux) + physics.LEAST_FLUX, 0.0
        rubbing_drag = rubbing(rig, segment, nodes) / max(abs(slurry_flux), CREEP)
        gradient, drag = gradient + rubbing_drag * slurry_flux, drag + rubbing_drag

    cell = some(run.cells, block.first, block.count)
    cell.gradient, cell.drag, cell.held = gradient, drag * (1.0 / segment.area), held
    cell.momentum_flux, cell.settling_boost = nodes.momentum_flux, settling_boost(rig.pump, nodes)
    cell.slurry_flux, cell.solids_flux = slurry_flux, solids_flux


@compiled
def _held_by_yield(run: Run, block: Block, motion: Motion, weight: Lanes) -> Lanes:
    """The jump in a closure's friction as the liquid begins to move. `pressure.py` finds which way it acts."""
    sample, void = new_sample(), motion.nodes.void_fraction
    _gather(run, block, sample, _new_motion())
    _mirror(run, block, sample, motion, YIELDING)
    creeping = within_weight(physics.friction(run, block, sample, void), weight)
    _mirror(run, block, sample, motion, 0.0)
    return max(creeping - within_weight(physics.friction(run, block, sample, void), weight), 0.0)


@inlined
def _borne_against_the_flow(run: Run, block: Block, sample: Sample, nodes: Nodes, weight: Lanes) -> Lanes:
    """The weight of a film that falls around rising gas. It rests on the wall whichever way the liquid drifts.

    It is a closure's negative friction with no liquid flow. In upflow it needs no telling apart from the rest.
    """
    if not any_of((nodes.liquid_flux + nodes.solids_flux < 0.0) & (nodes.gas_flux > 0.0)):
        return spread(0.0)
    physics.set_fluxes(sample, sample.nodes.flow.gas_flux, spread(0.0))
    standing = within_weight(physics.friction(run, block, sample, nodes.void_fraction), weight)
    return min(standing, 0.0) * min(max(nodes.gas_flux * (1.0 / _RISING), 0.0), 1.0)


@compiled
def show_upward(run: Run, block: Block, sample: Sample) -> None:
    """Fill a sample with a block's cells, as the closures see them."""
    motion = _new_motion()
    _gather(run, block, sample, motion)
    _move(run, block, motion)
    _mirror(run, block, sample, motion, math.inf)
