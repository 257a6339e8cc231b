"""How the mixture answers a small change of its flows and its pressure, from differences of its cross-sections."""

from typing import Annotated

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, spread, where
from riserflow.closures.compiler.records import on_stack
from riserflow.solver.kernel.choosing import blank_nodes
from riserflow.solver.kernel.disturbance import AIR, ENTRIES, LIQUID, PRESSURE, SOLIDS
from riserflow.solver.kernel.march import stream_through
from riserflow.solver.kernel.mixture import evaluate
from riserflow.solver.kernel.workspace import March, Nodes, Rig, Segment, Stream, Stretch, Trial

#: What is differenced: the four entries of U, which are the air, liquid and solids in a metre of pipe and the mass
#: flux; then M, and S.
MOMENTUM, GRADIENT, QUANTITIES = ENTRIES, ENTRIES + 1, ENTRIES + 2

#: The relative step of the differences.
STEP = 1e-4

#: 1 + ∂M/∂p is zero where the flow chokes. The floor keeps the slopes there finite.
LEAST_SONIC_MARGIN = 1e-7


class Quantities:
    of: Annotated[list[Lanes], QUANTITIES]


class Slopes:
    """At eight places of a stretch, whose z and pressure are given. The slopes are by entry of the state."""

    z: Lanes
    pressure: Lanes
    steady: Quantities
    by: Annotated[list[Quantities], ENTRIES]
    pressure_by: Annotated[list[Lanes], ENTRIES]
    nodes: Nodes  #: of the steady flow
    trial: Trial
    stream: Stream


_blank_quantities = on_stack(Quantities)


@inlined
def air_share(segment: Segment) -> float:
    """Of the air supplied. A share that only marks a segment as being above the main injector is none."""
    return segment.air_share if segment.air_share > 1e-12 else 0.0


@compiled
def find_slopes(rig: Rig, march: March, stretch: Stretch, slopes: Slopes) -> None:
    """An entry that is zero has no slopes. The closures, and a development law's state, stay as they are."""
    ahead, behind, segment, trial = _blank_quantities(), _blank_quantities(), rig.segments[stretch.segment], march.trial
    flows = trial.air_flow * air_share(segment), trial.liquid_flow, trial.solids_flow, 1.0
    _describe(rig, march, stretch, slopes, (PRESSURE, 0.0), slopes.steady)
    for entry in range(ENTRIES):
        # Near the onset of delivery, a relative step in the liquid's flow would be lost in rounding.
        step = min(max(1e-8 * segment.area / trial.liquid_flow, STEP), 0.5) if entry == LIQUID else STEP
        if flows[entry] > 0.0:
            _describe(rig, march, stretch, slopes, (entry, step), ahead)
            _describe(rig, march, stretch, slopes, (entry, -step), behind)
        change = step * (slopes.pressure if entry == PRESSURE else spread(flows[entry]))
        for k in range(QUANTITIES):
            here = slopes.steady.of[k]
            slopes.by[entry].of[k] = 0.0
            if flows[entry] > 0.0:
                slopes.by[entry].of[k] = _smooth_side(ahead.of[k] - here, here - behind.of[k]) / change
    _take_total_pressure(slopes)


@inlined
def _smooth_side(ahead: Lanes, behind: Lanes) -> Lanes:
    """The central difference, or the smaller one-sided one where the other has crossed a step in a closure."""
    smaller = where(abs(ahead) < abs(behind), ahead, behind)
    return where(abs(ahead - behind) > abs(smaller), smaller, 0.5 * (ahead + behind))


@inlined
def _take_total_pressure(slopes: Slopes) -> None:
    """Change the last variable from p to p + M."""
    per_margin = 1.0 / max(1.0 + slopes.by[PRESSURE].of[MOMENTUM], LEAST_SONIC_MARGIN)
    for entry in range(PRESSURE):
        slopes.pressure_by[entry] = -slopes.by[entry].of[MOMENTUM] * per_margin
    slopes.pressure_by[PRESSURE] = per_margin
    for k in range(QUANTITIES):
        by_pressure, slopes.by[PRESSURE].of[k] = slopes.by[PRESSURE].of[k], 0.0
        for entry in range(ENTRIES):
            slopes.by[entry].of[k] += by_pressure * slopes.pressure_by[entry]


@compiled
def _describe(
    rig: Rig, march: March, stretch: Stretch, slopes: Slopes, change: tuple[int, float], found: Quantities
) -> None:
    """The quantities, with one entry changed by a share. Only an unchanged state leaves its nodes behind."""
    (entry, step), slopes.trial = change, march.trial
    trial, stream, segment = slopes.trial, slopes.stream, rig.segments[stretch.segment]
    trial.air_flow *= 1.0 + step * (entry == AIR)
    trial.liquid_flow *= 1.0 + step * (entry == LIQUID)
    trial.solids_flow *= 1.0 + step * (entry == SOLIDS)
    trial.tolerance, trial.choice.pair = STEP * rig.pump.tolerance, stretch.stream.choice.pair
    stream_through(rig, segment, trial, rig.pump.effectiveness * segment.air_share, stream)
    stream.track, stream.state = stretch.stream.track, stretch.stream.state
    nodes, pressure = blank_nodes() if step else slopes.nodes, slopes.pressure * (1.0 + step * (entry == PRESSURE))
    march.fault = march.fault or evaluate(rig, segment, stream, slopes.z, pressure, nodes)

    void, grains, free_air = nodes.void_fraction, nodes.solids_fraction, nodes.gas_density * nodes.gas_flux
    liquid_slowness = (1.0 - void - grains) / nodes.liquid_flux
    # Air is counted as it was supplied. What is not free gas is dissolved in the liquid, and moves with it.
    air_area = segment.area / rig.pump.effectiveness
    found.of[AIR] = air_area * void * nodes.gas_density
    if rig.pump.gas.dissolves:
        found.of[AIR] += air_area * (stream.gas_mass_flux - free_air) * liquid_slowness
    found.of[LIQUID], found.of[SOLIDS] = trial.liquid_flow * liquid_slowness, segment.area * grains
    found.of[PRESSURE] = free_air + nodes.liquid_density * nodes.liquid_flux
    if stream.loaded:
        found.of[PRESSURE] += rig.pump.solids.density * nodes.solids_flux
    found.of[MOMENTUM], found.of[GRADIENT] = nodes.momentum_flux, nodes.gravity_gradient + nodes.friction_gradient
