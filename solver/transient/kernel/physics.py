"""The steady kernel's physics, as a run asks for it: for one number, or for a block of cells in lanes."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, all_of, any_of, spread, where
from riserflow.closures.compiler.records import on_stack
from riserflow.solver.equipment.gas import gas_density
from riserflow.solver.equipment.liquid import liquid_density
from riserflow.solver.kernel import fluids
from riserflow.solver.kernel.blending import blend_friction, blend_void
from riserflow.solver.kernel.choosing import ask_void
from riserflow.solver.kernel.friction import unaerated_friction
from riserflow.solver.kernel.joints import LOWEST_PRESSURE
from riserflow.solver.kernel.outputs import Fault
from riserflow.solver.kernel.workspace import HELD, Nodes, Stream
from riserflow.solver.transient.kernel.records import Block, Cell, Run
from riserflow.solver.transient.kernel.streams import set_flows, set_stream

#: A flux in m/s that stands for none. A closure needs some gas.
LEAST_FLUX = 1e-9


class Sample:
    """Eight places in one segment."""

    z: Lanes
    pressure: Lanes
    gas_density: Lanes
    liquid_density: Lanes
    needs_darcy: bool  #: few void closures read the wall's friction factor
    stream: Stream
    nodes: Nodes


new_sample = on_stack(Sample)


@inlined
def air_density(run: Run, pressure: Lanes) -> Lanes:
    return gas_density(run.rig.pump.gas, max(pressure, LOWEST_PRESSURE))


@inlined
def liquid_density_at(run: Run, pressure: Lanes) -> Lanes:
    liquid = run.rig.pump.liquid
    return liquid_density(liquid, pressure) if liquid.compressibility else liquid.density


@inlined
def soluble_air(run: Run, pressure: Lanes) -> Lanes:
    """The air that a kilogram of liquid can take up."""
    return max(fluids.uptake(run.rig, pressure), 0.0) if run.rig.pump.gas.dissolves else 0.0


@inlined
def cavity(cell: Cell, pressure: Lanes) -> Lanes:
    """The volume that opens where the liquid parts, so that no pressure is negative."""
    return cell.volume * max(1.0 - pressure / LOWEST_PRESSURE, 0.0)


@compiled
def fill_fluids(run: Run, block: Block, sample: Sample, gas: Lanes, slurry: Lanes, delivered: Lanes) -> None:
    """Show the closures an upward flow of these fluxes, in a slurry that is this share solids."""
    rig, pump, segment = run.rig, run.rig.pump, run.rig.segments[block.segment]
    pressure, gas = max(sample.pressure, LOWEST_PRESSURE), max(gas, LEAST_FLUX)
    air = gas * sample.gas_density
    liquid = (1.0 - delivered) * slurry * sample.liquid_density
    if pump.gas.dissolves:
        held = max(fluids.uptake(rig, pressure), 0.0)
        liquid = liquid / (1.0 + held)
        air += liquid * held
    if sample.needs_darcy:
        set_stream(run, block, air, liquid, delivered * slurry, sample.stream)
    else:
        set_flows(air, liquid, delivered * slurry, sample.stream)
    sample.stream.choice, sample.stream.track = run.choice, HELD
    sample.stream.aerated_length = rig.length - rig.z_injector
    fluids.find_fluxes(rig, segment, sample.stream, sample.z, pressure, sample.nodes)
    sample.nodes.flow.pressure = max(pressure, run.least_shown_pressure)
    set_fluxes(sample, gas, slurry)


@inlined
def set_fluxes(sample: Sample, gas: Lanes, slurry: Lanes) -> None:
    flow = sample.nodes.flow
    flow.gas_flux, flow.liquid_flux, flow.total_flux = gas, slurry, gas + slurry
    fluids.shear(flow)


@compiled
def gas_velocity(run: Run, block: Block, sample: Sample, gas: Lanes, slurry: Lanes) -> Lanes:
    """j_g / α by the void closure, at other fluxes of the sample's fluids."""
    set_fluxes(sample, gas, slurry)
    return gas / _checked(run, blend_void(run.rig, block.shares, run.choice.limit_void, sample.nodes.flow))


@compiled
def drift_velocity(run: Run, block: Block, sample: Sample) -> Lanes:
    """The gas's velocity through still liquid.

    The drifts are blended, and not the voids: with no slip a trace of gas has a void of 1, which would swamp the rest.
    """
    gas, drift = spread(run.still_flux), spread(0.0)
    set_fluxes(sample, gas, spread(0.0))
    for pair in range(run.rig.closures.pairs):
        if any_of(block.shares.of[pair] > 0.0):
            void = ask_void(run.rig, pair, run.choice.limit_void, sample.nodes.flow)
            drift += block.shares.of[pair] * (gas / _checked(run, void) - gas)
    return drift


@inlined
def _checked(run: Run, void: Lanes) -> Lanes:
    if not all_of(void > 0.0):
        run.fault, void = Fault.VOID.value, spread(0.5)
    return void


@compiled
def friction(run: Run, block: Block, sample: Sample, void: Lanes) -> Lanes:
    """The friction closure's gradient for the sample's flow, at the void that is there."""
    flow, aerated = sample.nodes.flow, void > 1e-9
    gradient = unaerated_friction(sample.stream, flow)
    if any_of(aerated):
        gradient = where(aerated, blend_friction(run.rig, block.shares, max(void, 1e-9), flow), gradient)
    if not all_of(abs(gradient) < math.inf):
        run.fault, gradient = Fault.FRICTION.value, spread(0.0)
    return gradient
