"""The bands in which a blend mixes closures. Each is a stretch of its own, so that the pipe between them is cheap."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import WIDTH, constant, first_of, lane, spread
from riserflow.solver.kernel.boundaries import Labels, next_change
from riserflow.solver.kernel.choosing import blank_nodes
from riserflow.solver.kernel.nearby import unmixed_pairs
from riserflow.solver.kernel.workspace import BY_MAP, Panel, Rig, Station, Stretch

#: A band's end is sought between these multiples of the blend's width, since a blend only guesses at the pressure.
SHORTEST, LONGEST = 0.5, 1.5

_EVENLY = constant((index + 1) / WIDTH for index in range(WIDTH))


@inlined
def is_band(rig: Rig, stretch: Stretch) -> bool:
    """Where closures change sharply, the map chooses them once for each stretch, and not at each node."""
    return rig.closures.pairs > 1 and stretch.stream.aerated and stretch.stream.choice.pair == BY_MAP


@compiled
def pair_at(rig: Rig, stretch: Stretch, here: Station) -> float:
    """The pair that alone describes a place, or BY_MAP within a band."""
    segment = rig.segments[stretch.segment]
    return lane(unmixed_pairs(rig, segment, stretch.stream, spread(here.z), spread(here.pressure), blank_nodes()), 0)


@compiled
def next_band(rig: Rig, stretch: Stretch, panel: Panel, tolerance: float) -> float:
    """The t at which a panel enters a band, or infinity. A share grows as the cube of the way in, so t can be rough."""
    nodes, segment = panel.nodes, rig.segments[stretch.segment]
    pairs = Labels(unmixed_pairs(rig, segment, stretch.stream, nodes.z, nodes.pressure, blank_nodes()), True)
    resolution = 0.1 * rig.pump.regime_blend * tolerance ** (1.0 / 3.0)
    return next_change(rig, stretch, panel, pairs, -1.0, float(stretch.stream.choice.pair), resolution)[0]


@compiled
def band_span(rig: Rig, stretch: Stretch) -> float:
    """About how far ln p rises across the band that a stretch begins. The shares have a kink at its end."""
    top, segment, blend = stretch.top, rig.segments[stretch.segment], rig.pump.regime_blend
    inside, beyond = SHORTEST * blend, LONGEST * blend
    for _ in range(2):
        fall = inside + (beyond - inside) * _EVENLY
        pressure = top.pressure + top.gradient * fall
        pairs = unmixed_pairs(rig, segment, stretch.stream, top.z - fall, pressure, blank_nodes())
        index = min(first_of(pairs != BY_MAP), WIDTH - 1)
        inside, beyond = lane(fall, index - 1) if index else inside, lane(fall, index)
    return math.log1p(top.gradient * beyond / top.pressure)
