"""Locating a change of regime within a panel.

A map returns a label, and no distance to its boundary. But where its nodes part ways at a comparison, the two sides'
difference is left in the flow's `margins`, and where that passes zero is a very good guess. Labels alone set the
bracket, so a misleading margin only costs time.
"""

import math
from typing import NamedTuple

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import WIDTH, Lanes, any_of, constant, first_of, lane, where
from riserflow.closures.support.callbacks import LocalFlows
from riserflow.closures.support.lobatto import LAST, T
from riserflow.solver.kernel.choosing import NO_REGIME, ask_map, blank_nodes, regimes_at
from riserflow.solver.kernel.interpolation import pressure_at, z_at
from riserflow.solver.kernel.nearby import unmixed_pairs
from riserflow.solver.kernel.workspace import Nodes, Panel, Rig, Stretch

#: A narrow band can hide between two nodes, so a panel may hold several. This only stops a map that returns noise.
MOST_IN_A_PANEL = 32

_EVENLY = constant(index / LAST for index in range(WIDTH))


class Labels(NamedTuple):
    """What a panel's nodes are called: by their regimes, or by the pairs that a blend leaves unmixed."""

    at_nodes: Lanes
    of_a_blend: bool


@inlined
def regimes_of(rig: Rig, stretch: Stretch, panel: Panel) -> Labels:
    """The regimes at a panel's nodes."""
    return Labels(_without_relapse(rig, stretch, panel.nodes, ask_map(rig, stretch.stream, panel.nodes.flow)), False)


@inlined
def _labels_at(rig: Rig, stretch: Stretch, z: Lanes, pressure: Lanes, of_a_blend: bool, probe: Nodes) -> Lanes:
    segment = rig.segments[stretch.segment]
    if of_a_blend:
        return unmixed_pairs(rig, segment, stretch.stream, z, pressure, probe)
    return _without_relapse(rig, stretch, probe, regimes_at(rig, segment, stretch.stream, z, pressure, probe))


@compiled
def next_change(
    rig: Rig, stretch: Stretch, panel: Panel, labels: Labels, start: float, label: float, resolution: float
) -> tuple[float, float]:
    """The first t past `start` at which a label ends, to within a length of pipe, and the label beyond.

    With no change, t is infinite.
    """
    nodes, regimes = panel.nodes, labels.at_nodes
    index = first_of((regimes != label) & (start < T) & (nodes.z < stretch.settled_z))
    low = max(lane(T, index - 1), start) if index > 0 else start
    if index == WIDTH or low >= panel.end:
        return math.inf, label
    high, beyond = lane(T, index), lane(regimes, index)
    precision = resolution / max(abs(lane(panel.pace, index)), 1e-300)
    guess, doubt = _crossing(nodes.flow, T, 0 if labels.of_a_blend else index)
    probe = blank_nodes()
    while high - low > max(precision, 1e-14):
        left, right, narrowed = low, high, low < guess < high
        if narrowed:
            reach = max(3.0 * doubt, 3.0 * precision, 1e-13)
            left, right = max(guess - reach, low), min(guess + reach, high)
        t = left + (right - left) * _EVENLY
        found = _labels_at(rig, stretch, z_at(panel, t), pressure_at(panel, t), labels.of_a_blend, probe)
        index = first_of((found != label) & (t > low) & (probe.z < stretch.settled_z))
        guess = math.nan
        if index == WIDTH:
            if right == high:
                break
            low = right
            continue
        high, beyond = lane(t, index), lane(found, index)
        if index > 0:
            low = lane(t, index - 1)
            guess, doubt = _crossing(probe.flow, t, index)
            # The labels have borne the margin out. Its zero will do, unless the closures change there.
            if narrowed and rig.closures.pairs == 1 and doubt < precision and low < guess < high:
                high = min(guess + precision, high)
                break
    return (high, beyond) if high < panel.end else (math.inf, label)


@compiled
def next_pair(rig: Rig, stretch: Stretch, panel: Panel, regime: float, resolution: float) -> tuple[float, float, float]:
    """The first t in a panel at which the closures change, or infinity, and the regimes before and beyond it."""
    t, regimes = -1.0, regimes_of(rig, stretch, panel)
    for _ in range(MOST_IN_A_PANEL):
        t, beyond = next_change(rig, stretch, panel, regimes, t, regime, resolution)
        if t == math.inf or beyond == NO_REGIME or rig.closures.pair_of[int(beyond)] != stretch.stream.choice.pair:
            return t, regime, beyond
        regime = beyond
    return math.inf, regime, regime


@compiled
def _without_relapse(rig: Rig, stretch: Stretch, nodes: Nodes, regimes: Lanes) -> Lanes:
    """The map's regimes, but for a return to the last one that the jump in pressure alone brings about."""
    returns = regimes == stretch.came_from
    if not any_of(returns):
        return regimes
    segment, pressure = rig.segments[stretch.segment], max(nodes.pressure - stretch.jump, 0.5 * nodes.pressure)
    without = regimes_at(rig, segment, stretch.stream, nodes.z, pressure, blank_nodes())
    return where(returns & (without != stretch.came_from), stretch.regime, regimes)


@inlined
def _crossing(flow: LocalFlows, t: Lanes, index: int) -> tuple[float, float]:
    """Where the margin passes zero just before a lane, by inverse quadratic interpolation, and the doubt in that."""
    if index == 0:
        return math.nan, math.inf
    margins, third = flow.margins[index], index + 1 if index < LAST else index - 2
    flow.margins[index] = math.nan
    a, b, c = lane(margins, index - 1), lane(margins, index), lane(margins, third)
    slope = (lane(t, index) - lane(t, index - 1)) / (b - a)
    bend = ((lane(t, third) - lane(t, index)) / (c - b) - slope) / (c - a) * a * b
    return lane(t, index - 1) - a * slope + bend, abs(bend)
