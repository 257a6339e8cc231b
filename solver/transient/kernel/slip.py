"""The void closure turned round: given the void and the total flux, how much of the flux is slurry.

A closure gives α = f(j_g, j_l). The search follows the path (s, j − s) until the liquid stops at s = j, and then
(s, 0). A root on the first leg is the gas flux. A root on the second is the flux j₀ at which this void would just
hold its liquid up; below it the liquid falls back, at h = −α V₀ (1 − j/j₀).

A closure that folds has up to three roots, and the liquid cannot jump from one to another. In a run that has such a
closure the gas moves at C0 j + V₀, and C0 follows the root with a short lag. A steady flow is the same either way.

The root is found afresh in every step. The drift and the slopes are kept while the flow stays near a block's anchor.
"""

import math

from riserflow.closures.compiler.columns import some
from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, all_of, any_of, spread, where
from riserflow.closures.constants import GRAVITY
from riserflow.solver.transient.kernel import physics
from riserflow.solver.transient.kernel.physics import Sample, new_sample
from riserflow.solver.transient.kernel.records import Block, Run
from riserflow.solver.transient.kernel.streams import DIFFERENCE, is_near

#: A flux in m/s that stands for no limit.
FLOODING_FLUX = 2e3

#: Newton's last step is still taken, so the root is good to about the square of this.
TOLERANCE = 1e-3

#: Newton's steps can cycle on a closure with a kink. The bisections that follow are enough to close any bracket.
NEWTON_STEPS, BISECTIONS = 20, 70

#: The lag of C0, in sqrt(D/g). The roots differ by about sqrt(g D), so the liquid's acceleration stays under g.
SLIP_LAG = 2.0

#: C0 closes at most this share of its gap in a step. On long cells the lag would otherwise be lost within one.
MOST_CLOSED = 0.2

#: The lag fades out below this total flux, in sqrt(g D). Gas carries a film from about sqrt(g D ρ_l/ρ_g), which is more
#: up to 90 bar. In flow that has nearly stopped, C0 has no meaning.
LAGGING_FROUDE = 3.0

_LEAST_HOLDUP, _LEAST_DRIFT = 1e-6, 1e-4


@compiled
def linearise_slip(run: Run) -> None:
    """Give each face its drift velocity, and the line of slurry flux against total flux near the expected flow."""
    sample = new_sample()
    sample.needs_darcy = run.void_reads_darcy
    for index in range(run.block_count):
        block = run.blocks[index]
        cell, face = some(run.cells, block.first, block.count), some(run.faces, block.first + 1, block.count)
        if not any_of((face.void_below > 0.0) | (face.void_above > 0.0) | (cell.void_bottom > 0.0)):
            face.intercept, face.slope, face.wave_speed = 0.0, 1.0, 0.0
        else:
            _linearise_block(run, block, sample)
    inlet = run.faces[0]
    inlet.intercept, inlet.slope, inlet.drift = 0.0, 1.0, run.faces[1].drift


@compiled
def _linearise_block(run: Run, block: Block, sample: Sample) -> None:
    cell, face = some(run.cells, block.first, block.count), some(run.faces, block.first + 1, block.count)
    per_area = run.faces[block.first + 1].per_area
    sample.z, sample.pressure, sample.stream.state = cell.z + 0.5 * cell.length, face.pressure, block.top_state
    sample.gas_density, sample.liquid_density = face.gas_density, face.liquid_density
    physics.fill_fluids(run, block, sample, spread(0.0), abs(face.last_slurry) * per_area, face.delivered)

    void = min(max(face.void_below, run.least_void), 1.0 - _LEAST_HOLDUP)
    drift = _drift(run, block, sample)
    total = max(face.expected * per_area, 0.01 * drift)
    estimate = void * (total + drift)
    root, tangent, wave_speed = _search(run, block, sample, void, total, min(face.lead * estimate, FLOODING_FLUX))

    # The chord from no flow is the counter-current rule. As a floor under the slope it keeps the inertia positive.
    falling = void * drift
    slurry = where(root <= total, total - root, falling * (total / root - 1.0))
    chord = (slurry + falling) / total
    slope = where(root <= total, max(min(tangent, 1.0), chord), chord)
    if run.slip_lags:
        c0 = _lagging_c0(run, block, total, (1.0 - chord) / void)
        chord = max(1.0 - void * c0, 0.0)
        slurry, slope, wave_speed = chord * total - falling, min(chord, 1.0), c0 * total + drift
    face.drift, face.lead = drift, root / estimate
    # A trace of gas moves as the least void that was asked about does.
    aerated, scale = face.void_below > 0.0, min(face.void_below * (1.0 / run.least_void), 1.0)
    face.intercept = where(aerated, scale * (slurry - slope * total), 0.0)
    face.slope = where(aerated, 1.0 - scale * (1.0 - slope), 1.0)
    face.wave_speed = where(aerated, wave_speed, 0.0)


@inlined
def _drift(run: Run, block: Block, sample: Sample) -> Lanes:
    """The gas's velocity through still liquid. Once the fluids have changed, nothing of the anchor is kept."""
    anchor, flow = block.anchor, sample.nodes.flow
    same_closure = run.rig.closures.pairs == 1 and not run.void_reads_darcy
    same_fluids = is_near(flow.pressure, anchor.pressure) & is_near(flow.liquid_density, anchor.slurry_density)
    if not (same_closure and all_of(same_fluids)):
        anchor.pressure, anchor.slurry_density, anchor.gas_flux = flow.pressure, flow.liquid_density, math.nan
        anchor.drift = max(physics.drift_velocity(run, block, sample), _LEAST_DRIFT)
    return anchor.drift


@compiled
def _lagging_c0(run: Run, block: Block, total: Lanes, wanted: Lanes) -> Lanes:
    """Move each face's C0 toward the closure's. Where gas first arrives, it has the closure's at once."""
    bore = run.rig.segments[block.segment].diameter
    in_fast_flow = min(run.last_step / (SLIP_LAG * math.sqrt(bore / GRAVITY)), MOST_CLOSED)
    closed = max(1.0 - total / (LAGGING_FROUDE * math.sqrt(GRAVITY * bore)), in_fast_flow)
    face = some(run.faces, block.first + 1, block.count)
    # No lag may leave the gas slower than the mixture, for a thin film would then have to outrun it.
    lagging = max(face.last_c0 + closed * (wanted - face.last_c0), min(wanted, 1.0))
    c0 = face.c0 = where((face.last_void_below > 0.0) & (run.steps > 0), lagging, wanted)
    return c0


@compiled
def _search(
    run: Run, block: Block, sample: Sample, void: Lanes, total: Lanes, gas: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """Bracketed Newton steps on s − α u_g(s). Return the root, ∂h/∂j there, and the speed of a wave of void."""
    low, high = spread(0.0), spread(FLOODING_FLUX)
    anchor, slope, velocity = block.anchor, spread(1.0), spread(0.0)
    for attempt in range(NEWTON_STEPS + BISECTIONS):
        liquid = max(total - gas, 0.0)
        scale = min(gas, liquid + 0.02 * gas)
        velocity = physics.gas_velocity(run, block, sample, gas, liquid)
        if attempt > 0 or not all_of(is_near(gas, anchor.gas_flux) & is_near(liquid, anchor.liquid_flux)):
            gas_step, liquid_step = DIFFERENCE * gas, DIFFERENCE * (liquid + 0.02 * total)
            more_gas = physics.gas_velocity(run, block, sample, gas + gas_step, liquid)
            more_liquid = physics.gas_velocity(run, block, sample, gas, liquid + liquid_step)
            anchor.by_gas, anchor.by_liquid = (more_gas - velocity) / gas_step, (more_liquid - velocity) / liquid_step
            anchor.gas_flux, anchor.liquid_flux = gas, liquid
        excess = gas - void * velocity
        slope = 1.0 - void * (anchor.by_gas - where(gas < total, anchor.by_liquid, 0.0))

        low, high = where(excess <= 0.0, gas, low), where(excess > 0.0, gas, high)
        newton = gas - excess / slope
        bisected = min(where(low > 0.0, 8.0 * low, high), 0.5 * (low + high))
        better = bisected
        if attempt < NEWTON_STEPS:
            better = where((slope > 0.0) & (newton >= low) & (newton <= high), newton, bisected)
        settled = abs(better - gas) <= TOLERANCE * where(gas > 1.01 * total, gas, scale)
        gas = better
        if all_of(settled):
            break
    slope = max(slope, 0.5)
    return gas, 1.0 - void * anchor.by_liquid / slope, where(gas <= total, velocity / slope, 0.0)
