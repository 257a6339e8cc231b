"""Each cell's regime, and the closures that follow it."""

import math

from riserflow.closures.compiler.columns import some
from riserflow.closures.compiler.decorators import compiled
from riserflow.closures.compiler.lanes import all_of, spread, where
from riserflow.closures.compiler.records import on_stack
from riserflow.closures.constants import GRAVITY
from riserflow.solver.kernel.blending import Shares, blank_shares, share_out
from riserflow.solver.kernel.choosing import NO_REGIME, ask_map, ask_void
from riserflow.solver.kernel.outputs import Fault
from riserflow.solver.transient.kernel.physics import Sample, new_sample
from riserflow.solver.transient.kernel.records import Block, Run
from riserflow.solver.transient.kernel.sections import show_upward

#: One regime's closures give way to another's over this many sqrt(D/g), in which a Taylor bubble rises 3.5 bores.
#: At the same void the two give liquid fluxes that differ by about sqrt(g D). To change at once would take an infinite
#: force, and this takes about a tenth of the liquid's weight.
CHANGEOVER = 10.0


class _Copy:
    block: Block


_new_copy = on_stack(_Copy)


@compiled
def classify(run: Run) -> None:
    """Find each cell's regime. It works on a copy of each block, so that taking a sample changes nothing in the run."""
    sample, copy = new_sample(), _new_copy()
    for index in range(run.block_count):
        copy.block = run.blocks[index]
        block = copy.block
        _show_map(run, block, sample)
        regimes = ask_map(run.rig, sample.stream, sample.nodes.flow)
        if not all_of(regimes != NO_REGIME):
            run.fault = Fault.REGIME_MAP.value
            return
        some(run.cells, block.first, block.count).regime = regimes


@compiled
def follow_regimes(run: Run) -> None:
    """Move each cell's closures toward those of its regime. A run begins with them in place."""
    rig, sample, wanted = run.rig, new_sample(), blank_shares()
    for index in range(run.block_count):
        block = run.blocks[index]
        segment = rig.segments[block.segment]
        _show_map(run, block, sample)
        if not share_out(rig, segment, sample.stream, sample.nodes, wanted):
            run.fault = Fault.REGIME_MAP.value
            return
        changeover = CHANGEOVER * math.sqrt(segment.diameter / GRAVITY)
        _approach(run, block.shares, wanted, run.last_step / changeover if run.steps > 0 else 1.0)


@compiled
def _show_map(run: Run, block: Block, sample: Sample) -> None:
    """The flow as a map sees it. Flow that runs backward counts as its mirror image."""
    show_upward(run, block, sample)
    if run.rig.closures.map_reads_void or run.rig.closures.pairs > 1:
        sample.nodes.flow.void_fraction = ask_void(run.rig, 0, run.choice.limit_void, sample.nodes.flow)


@compiled
def _approach(run: Run, shares: Shares, wanted: Shares, most: float) -> None:
    """Change no share by more than `most`. They arrive in a finite time, so a steady flow has just the steady ones."""
    gap = spread(0.0)
    for pair in range(run.rig.closures.pairs):
        gap = max(gap, abs(wanted.of[pair] - shares.of[pair]))
    left = where(gap > most, 1.0 - most / gap, 0.0)
    for pair in range(run.rig.closures.pairs):
        shares.of[pair] = wanted.of[pair] + left * (shares.of[pair] - wanted.of[pair])
