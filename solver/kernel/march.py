"""The march: the momentum equation, integrated from the outlet down to the inlet at given flows."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, lane, spread, with_lane
from riserflow.solver.equipment.losses import fitting_drop, inlet_drop, momentum_weight
from riserflow.solver.equipment.surroundings import drawdown
from riserflow.solver.kernel.bands import band_span, is_band, pair_at
from riserflow.solver.kernel.choosing import NO_REGIME, blank_nodes, regimes_at
from riserflow.solver.kernel.fluids import set_gas, set_stream
from riserflow.solver.kernel.geometry import elevation_at, segment_at
from riserflow.solver.kernel.joints import drop_at_bottom, join
from riserflow.solver.kernel.mixture import evaluate
from riserflow.solver.kernel.outputs import Fault
from riserflow.solver.kernel.outside import outside_pressure
from riserflow.solver.kernel.panels import NARROWEST, OVERSHOOT, WIDEST, cover_stretch
from riserflow.solver.kernel.workspace import BY_MAP, March, Rig, Segment, Station, Stream, Stretch, Trial


@compiled
def run_march(rig: Rig, march: March) -> float:
    """Return the shortfall: the pressure that the inlet needs for the trial's flows, less the pressure that it has."""
    pump, trial = rig.pump, march.trial
    march.stretch_count, march.panel_count, march.error = 0, 0, 0.0
    march.choked, march.complete, march.shortfall = False, False, math.nan
    available = outside_pressure(rig, -rig.inlet_depth, drawdown(pump.outside, trial.liquid_flow))
    # At the outlet, p = p_outlet + K M / 2.
    above, target, weight = pump.outlet_pressure, pump.outlet_pressure, -fitting_drop(pump.losses.outlet, 1.0)
    for index in range(segment_at(rig, trial.z_start), rig.segment_count):
        if not march.fault:
            _cover_segment(rig, march, index, above, target, weight)
        if march.fault:
            return math.nan
        lowest = march.stretches[march.stretch_count - 1]
        here, drop = lowest.bottom, drop_at_bottom(rig, lowest)
        if here.pressure > trial.ceiling:
            # The sign is settled, and a rough size is enough to steer the search.
            march.shortfall = here.pressure + here.z * here.gradient - available
            return march.shortfall
        if index + 1 < rig.segment_count:
            above, target = here.pressure, here.pressure + here.momentum_flux + drop
            weight = momentum_weight(rig.segments[index].area / rig.segments[index + 1].area)
        else:
            march.complete = True
            march.shortfall = here.pressure + drop + inlet_drop(pump.losses, here.momentum_flux) - available
    return march.shortfall


@inlined
def stream_through(rig: Rig, segment: Segment, trial: Trial, share: float, stream: Stream) -> None:
    """The trial's flows in one segment, which carries a share of its air."""
    pump, per_area = rig.pump, 1.0 / segment.area
    air, liquid = trial.air_flow * share, trial.liquid_flow * pump.liquid.density
    set_stream(pump, segment, air * per_area, liquid * per_area, trial.solids_flow * per_area, stream)
    stream.aerated_length, stream.choice = max(trial.z_start - rig.z_injector, 0.0), trial.choice
    stream.choice.precision = 0.02 * trial.tolerance


@compiled
def _cover_segment(rig: Rig, march: March, index: int, above: float, target: float, weight: float) -> None:
    """March over a segment whose top has p + weight M = target. Each change of closures begins a new stretch."""
    segment, hint, trial = rig.segments[index], march.hints[index], march.trial
    first = stretch = _begin_stretch(march, index, min(segment.z_top, trial.z_start))
    _carry_stream_down(rig, march, stretch)
    sharp = rig.closures.pairs > 1 and rig.pump.regime_blend == 0.0 and stretch.stream.aerated
    stretch.stream.choice.pair = BY_MAP
    if sharp:
        _choose_at(rig, march, stretch, above)
    join(rig, march, stretch, target, weight, target if weight == 0.0 else above + hint.jump)
    if sharp and stretch.top.pressure != above:
        regime, pair, pressure = stretch.regime, stretch.stream.choice.pair, stretch.top.pressure
        _choose_at(rig, march, stretch, pressure)
        if stretch.stream.choice.pair != pair:
            join(rig, march, stretch, target, weight, above)
            stretch.came_from, stretch.jump = regime, stretch.top.pressure - pressure
    if not sharp and is_band(rig, stretch):
        stretch.stream.choice.pair = int(pair_at(rig, stretch, stretch.top))
    if hint.span == 0.0:
        hint.span, hint.stride = _expected_span(rig, stretch), WIDEST
    hint.jump, ahead, changes = first.top.pressure - above, OVERSHOOT * hint.span, 0

    while not march.fault:
        before, beyond = cover_stretch(rig, march, stretch, ahead)
        if math.isnan(beyond) or march.fault:
            break
        if march.stretch_count + rig.segment_count >= march.stretch_room:
            march.fault = Fault.MARCH.value
            break
        upper, changes = stretch, changes + 1
        stretch = _begin_stretch(march, index, upper.bottom.z)
        stretch.stream = upper.stream
        if sharp:
            _change_regime(rig, march, upper.bottom, stretch, before, beyond)
            # A flow can slide along a boundary, each side sending it to the other. Its stretches are made to grow.
            stretch.settled_z = stretch.top.z - trial.tolerance * rig.length * 1.3 ** max(changes - 10.0, 0.0)
        else:
            stretch.top, stretch.stream.choice.pair = upper.bottom, int(beyond)
        ahead = OVERSHOOT * hint.span - math.log(stretch.top.pressure / first.top.pressure)
        if is_band(rig, stretch):
            ahead = min(ahead, band_span(rig, stretch))
    if stretch.bottom.z == segment.z_bottom:
        hint.span = max(math.log(stretch.bottom.pressure / first.top.pressure), NARROWEST)


@inlined
def _change_regime(rig: Rig, march: March, above: Station, stretch: Stretch, before: float, regime: float) -> None:
    """Begin a stretch with the closures of a new regime. Across the transition, p + M is conserved."""
    if regime == NO_REGIME:
        march.fault = Fault.REGIME_MAP.value
        return
    stretch.regime, stretch.stream.choice.pair = regime, rig.closures.pair_of[int(regime)]
    join(rig, march, stretch, above.pressure + above.momentum_flux, 1.0, above.pressure)
    stretch.came_from, stretch.jump = before, stretch.top.pressure - above.pressure


@inlined
def _carry_stream_down(rig: Rig, march: March, stretch: Stretch) -> None:
    """Give a segment's first stretch its flows. In the same pipe as above, the wall's friction factor is known."""
    segment, before = rig.segments[stretch.segment], march.stretches[max(march.stretch_count - 2, 0)]
    # Only the effective part of the air flows in the riser.
    share, above = rig.pump.effectiveness * segment.air_share, rig.segments[before.segment]
    same = above.area == segment.area and above.diameter == segment.diameter and above.roughness == segment.roughness
    if same and above.laminar_shape == segment.laminar_shape and march.stretch_count > 1:
        stretch.stream = before.stream
        set_gas(march.trial.air_flow * share * (1.0 / segment.area), stretch.stream)
    else:
        stream_through(rig, segment, march.trial, share, stretch.stream)
        stretch.stream.track, stretch.stream.state = march.development.track, march.development.start


@inlined
def _begin_stretch(march: March, segment: int, z: float) -> Stretch:
    stretch = march.stretches[march.stretch_count]
    march.stretch_count += 1
    stretch.segment, stretch.top.z, stretch.settled_z, stretch.came_from = segment, z, math.inf, math.nan
    stretch.first_panel = stretch.panel_stop = march.panel_count
    return stretch


@compiled
def _choose_at(rig: Rig, march: March, stretch: Stretch, pressure: float) -> None:
    """Give a stretch the closures that the map chooses at its top."""
    segment, z = rig.segments[stretch.segment], spread(stretch.top.z)
    regime = lane(regimes_at(rig, segment, stretch.stream, z, spread(pressure), blank_nodes()), 0)
    if regime == NO_REGIME:
        march.fault = Fault.REGIME_MAP.value
    stretch.regime, stretch.stream.choice.pair = regime, rig.closures.pair_of[max(int(regime), 0)]


@compiled
def _expected_span(rig: Rig, stretch: Stretch) -> float:
    """A first guess at ln p across a segment: the pressure at the injector is about that outside it."""
    pump, segment, top = rig.pump, rig.segments[stretch.segment], stretch.top
    length = top.z - segment.z_bottom
    if not stretch.stream.aerated:
        return math.log1p(top.gradient * length / top.pressure)
    height = max(elevation_at(segment, top.z) + pump.injector_depth, 1e-9)
    gain = (outside_pressure(rig, -pump.injector_depth) - top.pressure) * length * segment.cos / height
    return math.log1p(max(gain, 0.0) / top.pressure)


@compiled
def describe_ends(rig: Rig, march: March) -> None:
    """Work out the whole mixture at both ends of each stretch, which the march itself does without."""
    for index in range(march.stretch_count):
        stretch = march.stretches[index]
        z, pressure = _ends(stretch.top.z, stretch.bottom.z), _ends(stretch.top.pressure, stretch.bottom.pressure)
        fault = evaluate(rig, rig.segments[stretch.segment], stretch.stream, z, pressure, stretch.ends)
        march.fault = march.fault or fault


@inlined
def _ends(top: float, bottom: float) -> Lanes:
    return with_lane(spread(bottom), 0, top)
