"""Closures that change with the regime: how much of the flow each pair describes, and their blended answer."""

from typing import Annotated

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, all_of, any_of, spread, where
from riserflow.closures.compiler.records import on_stack
from riserflow.closures.support.callbacks import LocalFlows
from riserflow.solver.kernel.choosing import NO_REGIME, ask_map, ask_void, blank_nodes, pairs_of
from riserflow.solver.kernel.friction import ask_friction
from riserflow.solver.kernel.inputs import REGIMES
from riserflow.solver.kernel.nearby import Ends, next_transition, pairs_nearby
from riserflow.solver.kernel.workspace import BY_MAP, Nodes, Rig, Segment, Stream


class Shares:
    """How much of the flow each pair of closures describes."""

    of: Annotated[list[Lanes], REGIMES]


blank_shares = on_stack(Shares)


@compiled
def blend_closures(rig: Rig, shares: Shares, limit: bool, own_void: Lanes, flow: LocalFlows) -> tuple[Lanes, Lanes]:
    """The void and the friction of steady flow, each pair's friction at its own void. The first pair's is known."""
    void = friction = spread(0.0)
    for pair in range(rig.closures.pairs):
        if any_of(shares.of[pair] > 0.0):
            flow.void_fraction = 0.0
            alone = ask_void(rig, pair, limit, flow) if pair > 0 else own_void
            void += shares.of[pair] * alone
            friction += shares.of[pair] * ask_friction(rig, pair, alone, flow)
    return void, friction


@inlined
def blend_void(rig: Rig, shares: Shares, limit: bool, flow: LocalFlows) -> Lanes:
    """The void alone."""
    void = spread(0.0)
    for pair in range(rig.closures.pairs):
        if any_of(shares.of[pair] > 0.0):
            void += shares.of[pair] * ask_void(rig, pair, limit, flow)
    return void


@inlined
def blend_friction(rig: Rig, shares: Shares, void: Lanes, flow: LocalFlows) -> Lanes:
    """The friction at a void that is given, as it is in time."""
    friction = spread(0.0)
    for pair in range(rig.closures.pairs):
        if any_of(shares.of[pair] > 0.0):
            friction += shares.of[pair] * ask_friction(rig, pair, void, flow)
    return friction


@compiled
def share_out(rig: Rig, segment: Segment, stream: Stream, nodes: Nodes, shares: Shares) -> bool:
    """Find each pair's share at nodes whose flow has the model's own void. Return False if the map fails."""
    choice, pairs = stream.choice, spread(stream.choice.pair)
    if choice.pair == BY_MAP:
        pairs = pairs_of(rig, ask_map(rig, stream, nodes.flow))
    for pair in range(rig.closures.pairs):
        shares.of[pair] = where(pairs == pair, 1.0, 0.0)
    if choice.pair == BY_MAP and rig.pump.regime_blend > 0.0:
        above = pairs_nearby(rig, segment, stream, nodes, spread(1.0), blank_nodes())
        below = pairs_nearby(rig, segment, stream, nodes, spread(-1.0), blank_nodes())
        # Most nodes have a transition on one side alone, so one search serves for those on either.
        downward = below != pairs
        _blend(
            rig, segment, stream, nodes, where(downward, -1.0, 1.0), Ends(pairs, where(downward, below, above)), shares
        )
        _blend(rig, segment, stream, nodes, spread(1.0), Ends(pairs, where(downward, above, pairs)), shares)
    if choice.swap_share > 0.0:
        _hand_over(
            rig, spread(choice.swapped), spread(choice.swap_to), choice.swap_share * shares.of[choice.swapped], shares
        )
    return all_of(pairs != NO_REGIME)


@compiled
def _blend(rig: Rig, segment: Segment, stream: Stream, nodes: Nodes, side: Lanes, ends: Ends, shares: Shares) -> None:
    """Give a share to each regime that lies within half the blend's width, on one side of each node.

    That share is the tail of a smooth bell beyond the transition, and so a half at the transition itself.
    """
    start = spread(0.0)
    for _ in range(REGIMES):
        changes = ends.near != ends.far
        if not any_of(changes):
            return
        start, beyond = next_transition(rig, segment, stream, nodes, side, start, ends)
        rest = 0.5 * (1.0 - start)
        tail = where(changes, rest**3 * (10.0 - 15.0 * rest + 6.0 * rest**2), 0.0)
        _hand_over(rig, ends.near, beyond, tail, shares)
        ends = Ends(where(changes, beyond, ends.near), ends.far)


@compiled
def _hand_over(rig: Rig, giver: Lanes, taker: Lanes, share: Lanes, shares: Shares) -> None:
    for pair in range(rig.closures.pairs):
        shares.of[pair] = shares.of[pair] + where(taker == pair, share, 0.0) - where(giver == pair, share, 0.0)
