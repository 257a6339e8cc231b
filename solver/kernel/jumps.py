"""An operating point that sits on a change of regime, where the shortfall jumps past zero."""

import math

from riserflow.closures.compiler.decorators import compiled
from riserflow.closures.compiler.lanes import (
    WIDTH,
    Lanes,
    first_of,
    greatest_of,
    lane,
    least_of,
    spread,
    total_of,
    where,
    with_lane,
)
from riserflow.closures.support.roots import Search, advance, start_search
from riserflow.solver.kernel.choosing import ask_map, pairs_of
from riserflow.solver.kernel.interpolation import z_at
from riserflow.solver.kernel.outputs import Fault
from riserflow.solver.kernel.trials import is_balanced, try_flow
from riserflow.solver.kernel.workspace import BY_MAP, March, Rig


@compiled
def settle_on_jump(rig: Rig, march: March, search: Search) -> bool:
    """A search has closed in on a flow and found no root there: the shortfall is very steep, or it jumps."""
    search = start_search(search.x, math.nan, search.low, search.high, 1e-15)
    while not search.done and not is_balanced(rig, march):
        search = advance(search, try_flow(rig, march, search.x))
    if is_balanced(rig, march):
        return True
    if rig.closures.pairs == 1:
        march.fault = march.fault or Fault.BALANCE.value
        return False
    march.on_transition = True
    _straddle(rig, march, search.x * (1.0 - 1e-9), search.x * (1.0 + 1e-9))
    return march.complete


@compiled
def _straddle(rig: Rig, march: March, below: float, above: float) -> None:
    """The regime changes between two close flows. Share the pipe between both sides' closures so that it balances."""
    choice = march.trial.choice
    try_flow(rig, march, below)
    before = _length_by_pair(rig, march)
    try_flow(rig, march, above)
    gained = _length_by_pair(rig, march) - before
    faster, slower = first_of(gained == greatest_of(gained)), first_of(gained == least_of(gained))
    if faster == slower:
        return
    # A regime that begins in a sliver at the outlet changes its momentum flux. Only the side that has it can balance.
    for flow, swapped, swap_to, sign in ((above, faster, slower, -1.0), (below, slower, faster, 1.0)):
        choice.swapped, choice.swap_to = swapped, swap_to
        search = start_search(0.5, math.nan, 0.0, 1.0, rig.pump.tolerance)
        while not search.done:
            choice.swap_share = search.x
            search = advance(search, sign * try_flow(rig, march, flow))
        if is_balanced(rig, march):
            return
    choice.swap_share = 0.0
    try_flow(rig, march, above)


@compiled
def _length_by_pair(rig: Rig, march: March) -> Lanes:
    """Roughly how much pipe each pair of closures describes, in that pair's lane."""
    lengths = spread(0.0)
    for index in range(march.panel_count):
        panel = march.panels[index]
        stream = march.stretches[panel.stretch].stream
        pairs = spread(stream.choice.pair)
        if stream.choice.pair == BY_MAP:
            pairs = pairs_of(rig, ask_map(rig, stream, panel.nodes.flow))
        for pair in range(rig.closures.pairs if stream.aerated else 0):
            length = total_of(where(pairs == pair, panel.head.z - z_at(panel, panel.end), 0.0)) / WIDTH
            lengths = with_lane(lengths, pair, lane(lengths, pair) + length)
    return lengths
