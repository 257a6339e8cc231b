"""The steps of a march: panels that cover a stretch of pipe, each as wide as the tolerance allows.

Along a stretch, d(p + M) = −S dz, with S the gradients of weight and friction. A panel steps in ln p and finds the
length of pipe that the step takes, dz = −d(p + M) / S. That has no singularity where the flow chokes, and it is a
plain quadrature unless a closure depends on z. `shifting.py` deals with that.
"""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import greatest_of, lane, spread
from riserflow.closures.support.lobatto import ALONG, LAST, T, differentiate, fit, integrate, rise_at, truncation
from riserflow.solver.kernel.bands import is_band, next_band, pair_at
from riserflow.solver.kernel.boundaries import next_pair
from riserflow.solver.kernel.interpolation import find_t, pressure_at, z_at
from riserflow.solver.kernel.joints import LEAST_GRADIENT, gradient_of
from riserflow.solver.kernel.mixture import evaluate
from riserflow.solver.kernel.outputs import Fault
from riserflow.solver.kernel.shifting import shift_nodes
from riserflow.solver.kernel.tracks import state_at
from riserflow.solver.kernel.workspace import BY_MAP, March, Panel, Rig, Station, Stretch

#: The widest panel, in ln p per eighth root of the tolerance, since the error falls as the width's eighth power.
WIDEST = 17.0

#: A panel this narrow in ln p passes whatever its error, which lets the march cross a jump.
NARROWEST = 1e-9

#: The finest tolerance that a march is asked for. Below it there is only rounding.
FINEST = 1e-13

#: A stretch that takes more panels than this is following a closure's rounding errors.
NOISY = 200

#: Panels are planned to pass the end of their segment by this factor, so that they seldom fall short of it.
OVERSHOOT = 1.02


@compiled
def cover_stretch(rig: Rig, march: March, stretch: Stretch, ahead: float) -> tuple[float, float]:
    """Cover a stretch with panels, each within the tolerance. `ahead` is about how far ln p will rise.

    Return its last regime, and the one that ends it or NaN. Under a blend, the second is the next stretch's pair.
    """
    trial, hint, segment = march.trial, march.hints[stretch.segment], rig.segments[stretch.segment]
    z_end, length = segment.z_bottom, segment.z_top - segment.z_bottom
    # A pipe with no air in it is cheap to cover, and a still column should come out exact.
    tolerance = trial.tolerance if trial.air_flow > 0.0 else FINEST
    here, regime, unit = stretch.bottom, stretch.regime, eighth_root(tolerance)
    stride, reach = max(hint.stride * unit, NARROWEST), OVERSHOOT
    stretch.bottom, pair = stretch.top, stretch.stream.choice.pair
    while here.z > z_end and here.pressure <= trial.ceiling:
        if march.panel_count >= march.panel_room:
            march.fault = Fault.MARCH.value
            break
        panel, rise = march.panels[march.panel_count], here.gradient * (here.z - z_end) / here.pressure
        panel.head, panel.stretch, panel.end = here, march.stretch_count - 1, 1.0
        if rise < NARROWEST:
            _cross_sliver(rig, march, stretch, panel, z_end)
            break
        if ahead < NARROWEST:
            # Near a choke the pressure rises much faster than S alone says, so each new plan reaches further.
            ahead, reach = math.log1p(min(reach * rise, trial.ceiling / here.pressure)), 2.0 * reach
        panel.width = ahead / math.ceil(ahead / stride)
        # Rounding in p + M sets a floor under the error that can be asked for.
        allowed = tolerance * length + 1e-13 * (here.pressure + here.momentum_flux) / here.gradient
        if march.panel_count > stretch.first_panel + NOISY:
            allowed = max(allowed, 1e-10 * length)
        error, unsettled = _fill(rig, march, stretch, panel, allowed)
        if march.fault:
            break
        scale = 0.9 / eighth_root((error if error > allowed else max(error - unsettled, 0.0)) / allowed + 1e-9)
        stride = min(max(panel.width * min(max(scale, 0.2), 4.0), NARROWEST), WIDEST * unit)
        reaches_end = lane(panel.nodes.z, LAST) <= z_end
        if reaches_end:
            panel.end = find_t(panel, z_end)
        if error > allowed and panel.width > 2.0 * NARROWEST:
            ahead = 0.5 * OVERSHOOT * (panel.end + 1.0) * panel.width if reaches_end else ahead
            continue

        if here.z == segment.z_top:
            hint.stride = max(stride, panel.width) / unit
        # The next panel covers more pipe, and its error grows with that.
        stride /= eighth_root(min(max(1.0, lane(panel.pace, LAST) / panel.head_pace), 30.0))
        march.panel_count, march.error = march.panel_count + 1, march.error + error * here.gradient
        stretch.panel_stop, ahead = march.panel_count, ahead - panel.width
        if pair != BY_MAP:
            if rig.pump.regime_blend > 0.0:
                t, beyond = next_band(rig, stretch, panel, tolerance), float(BY_MAP)
            else:
                t, regime, beyond = next_pair(rig, stretch, panel, regime, 0.1 * tolerance * length)
            if t < panel.end:
                panel.end = t
                _stop_at(panel, max(z_at(panel, t), z_end), here)
                return regime, beyond
        _stop_at(panel, z_end if reaches_end else lane(panel.nodes.z, LAST), here)
        if is_band(rig, stretch) and not reaches_end:
            beyond = pair_at(rig, stretch, here)
            if beyond != BY_MAP:
                return regime, beyond
    return regime, math.nan


@inlined
def eighth_root(x: float) -> float:
    """How a step's length goes with its error."""
    return math.sqrt(math.sqrt(math.sqrt(x)))


@inlined
def _stop_at(panel: Panel, z: float, here: Station) -> None:
    """Read the station at the end of a panel."""
    head, nodes, t = panel.head, panel.nodes, panel.end
    here.z, here.gradient = z, lane(gradient_of(nodes), LAST)
    if t == 1.0:
        here.pressure, here.momentum_flux = lane(nodes.pressure, LAST), lane(nodes.momentum_flux, LAST)
    else:
        here.pressure = pressure_at(panel, t)
        here.momentum_flux = head.momentum_flux + rise_at(fit(head.momentum_flux, nodes.momentum_flux), t)
        here.gradient = max(head.gradient + rise_at(fit(head.gradient, gradient_of(nodes)), t), LEAST_GRADIENT)


@compiled
def _cross_sliver(rig: Rig, march: March, stretch: Stretch, panel: Panel, z_end: float) -> None:
    """Cross what is left of a segment, over which the pressure hardly changes, with one flat panel."""
    here, length = stretch.bottom, stretch.bottom.z - z_end
    z = here.z - length * ALONG
    march.fault = evaluate(rig, rig.segments[stretch.segment], stretch.stream, z, spread(here.pressure), panel.nodes)
    panel.width, panel.path = length * here.gradient / here.pressure, fit(here.z, z)
    panel.head_pace = panel.pace = 0.5 * length
    panel.shifted = False
    here.z, here.pressure = z_end, here.pressure + length * here.gradient
    stretch.panel_stop = march.panel_count = march.panel_count + 1


@inlined
def _fill(rig: Rig, march: March, stretch: Stretch, panel: Panel, allowed: float) -> tuple[float, float]:
    """Evaluate a panel, and find each node's z from dz/dt = −(d(p + M)/dt) / S.

    Return its error as a length, and the part of that which is left by shifting, and so says nothing of its width.
    """
    head, nodes, segment = panel.head, panel.nodes, rig.segments[stretch.segment]
    panel.shifted = False
    pressure = pressure_at(panel, T)
    march.fault = evaluate(rig, segment, stretch.stream, spread(head.z), pressure, nodes)
    march.evaluations += 8
    head_slope, slope = differentiate(head.pressure + head.momentum_flux, pressure + nodes.momentum_flux)
    panel.head_pace, panel.pace = head_slope / head.gradient, slope / gradient_of(nodes)
    missed = moved = bent = 0.0
    reads_distance = rig.closures.read_distance or (rig.closures.map_reads_distance and is_band(rig, stretch))
    if reads_distance and stretch.stream.aerated and not march.fault:
        missed, moved, bent = shift_nodes(rig, march, stretch, panel, allowed)
    else:
        nodes.z = head.z - integrate(panel.head_pace, panel.pace)
        nodes.flow.distance = max(nodes.z - rig.z_injector, 0.0)
        nodes.flow.state = state_at(rig, stretch.stream, nodes.z)
    panel.path = fit(head.z, nodes.z)
    error = missed + moved + bent + truncation(panel.head_pace, panel.pace)
    if error > allowed and lane(nodes.liquid_flux, 0) > 0.0:
        # In a pipe that is all but dry, the liquid's share keeps few digits. No narrower panel would mend that.
        scale = abs(panel.pace) + 30.0 * nodes.momentum_flux / gradient_of(nodes)
        error = max(error - 1e-15 * greatest_of(scale / (1.0 - nodes.void_fraction)), 0.1 * allowed)
    # The narrowest panel passes whatever its error, but not if that leaves momentum unaccounted for.
    if not error < math.inf or (min(missed, error) > allowed and panel.width <= 2.0 * NARROWEST):
        march.fault = march.fault or Fault.MARCH.value
    return error, missed + moved
