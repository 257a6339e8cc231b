"""The regimes within reach of a blend. An offset is in half its width, upward from a node."""

import math
from typing import NamedTuple

from riserflow.closures.compiler.decorators import compiled
from riserflow.closures.compiler.lanes import WIDTH, Lanes, all_of, constant, first_of, lane, spread, where
from riserflow.closures.constants import GRAVITY
from riserflow.solver.kernel.choosing import ask_map, ask_void, blank_nodes, pairs_of, regimes_at
from riserflow.solver.kernel.fluids import find_fluxes
from riserflow.solver.kernel.workspace import BY_MAP, Nodes, Rig, Segment, Stream

#: Margins steer so many rounds of a search. Halving then ends it, however misleading they were.
STEERED_ROUNDS, ROUNDS = 12, 70

#: A secant's guess is taken to be off by less than this share of its step.
DOUBT = 0.02

_ALTERNATE = constant([1.0, -1.0] * (WIDTH // 2))


class Ends(NamedTuple):
    """The pairs of closures at both ends of a search."""

    near: Lanes
    far: Lanes


@compiled
def pairs_nearby(rig: Rig, segment: Segment, stream: Stream, nodes: Nodes, offset: Lanes, probe: Nodes) -> Lanes:
    """The pairs at an offset from the nodes, where the mixture's weight puts the pressure."""
    flow, rise = nodes.flow, 0.5 * rig.pump.regime_blend * offset
    weight = (1.0 - flow.void_fraction) * flow.liquid_density * GRAVITY * segment.cos
    pressure = nodes.pressure * math.exp(min(max(-weight * rise / nodes.pressure, -3.0), 3.0))
    for index in range(WIDTH):
        probe.flow.margins[index] = math.nan
    return pairs_of(rig, regimes_at(rig, segment, stream, nodes.z + rise, pressure, probe))


@compiled
def unmixed_pairs(rig: Rig, segment: Segment, stream: Stream, z: Lanes, pressure: Lanes, probe: Nodes) -> Lanes:
    """The pair that alone describes each of some places, or BY_MAP where the blend reaches another."""
    nodes = blank_nodes()
    find_fluxes(rig, segment, stream, z, pressure, nodes)
    nodes.flow.void_fraction = ask_void(rig, 0, stream.choice.limit_void, nodes.flow)
    own = pairs_of(rig, ask_map(rig, stream, nodes.flow))
    above = pairs_nearby(rig, segment, stream, nodes, spread(1.0), probe)
    below = pairs_nearby(rig, segment, stream, nodes, spread(-1.0), probe)
    return where((own == above) & (own == below), own, BY_MAP)


@compiled
def next_transition(
    rig: Rig, segment: Segment, stream: Stream, nodes: Nodes, side: Lanes, start: Lanes, ends: Ends
) -> tuple[Lanes, Lanes]:
    """The size of the offset, past `start`, at which each node's near pair ends; and the pair beyond.

    As in `boundaries.py`, labels set the bracket and margins only guess. A map leaves a margin where its lanes part
    ways, so they try opposite sides of their guesses.
    """
    probe, precision = blank_nodes(), stream.choice.precision
    low, high, beyond = where(ends.near != ends.far, start, 1.0), spread(1.0), ends.far
    guess = last = last_margin = spread(math.nan)
    for count in range(ROUNDS):
        if all_of(high - low <= precision):
            break
        aside = max(DOUBT * abs(guess - last), 0.4 * precision)
        steered = guess + aside * _ALTERNATE * (1 - 2 * (count % 2))
        tried = where((low < steered) & (steered < high) & (count < STEERED_ROUNDS), steered, 0.5 * (low + high))
        found = pairs_nearby(rig, segment, stream, nodes, side * tried, probe)
        same = found == ends.near
        low, high, beyond = where(same, tried, low), where(same, high, tried), where(same, beyond, found)
        parted = first_of(found != lane(found, 0))
        if parted < WIDTH:
            margin = probe.flow.margins[parted]
            guess = where(margin != last_margin, tried - margin * (tried - last) / (margin - last_margin), guess)
            last, last_margin = tried, margin
    return where((low < guess) & (guess < high), guess, high), beyond
