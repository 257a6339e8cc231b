"""Sampling a march into a profile."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import lane, spread
from riserflow.closures.flow import Regime
from riserflow.solver.equipment.gas import gas_density
from riserflow.solver.equipment.surroundings import drawdown
from riserflow.solver.kernel.choosing import NO_REGIME, ask_map, blank_nodes
from riserflow.solver.kernel.geometry import elevation_at, segment_at
from riserflow.solver.kernel.interpolation import find_t, pressure_at, z_at
from riserflow.solver.kernel.mixture import AROUND, evaluate, slope_of
from riserflow.solver.kernel.outputs import Fault, Point
from riserflow.solver.kernel.outside import outside_pressure
from riserflow.solver.kernel.suspension import settling_margin
from riserflow.solver.kernel.tracks import state_at
from riserflow.solver.kernel.workspace import Job, March, Nodes, Panel, Rig, Segment, Stream

#: Where the flow chokes, 1 + ∂M/∂p is zero and the gradient infinite. A profile shows it at this floor.
LEAST_SONIC_MARGIN = 1e-3


@compiled
def sample(rig: Rig, march: March, job: Job, case: int) -> None:
    """Fill a case's profile from the inlet up, spaced evenly in a blend of length and ln p.

    Both ends of every segment are points, so the jump at an injector or a change of bore shows in full.
    """
    points, lowest = job.points, case * job.point_count
    row = highest = lowest + job.point_count - 1
    if march.trial.z_start < rig.length:
        for z in (rig.length, march.trial.z_start):
            _dry_point(rig, march, z, points[row])
            row -= 1
    spans, left, segments = total_span(march), 0.0, 0
    for index in range(march.panel_count):
        segments += index == 0 or _segment_of(march, index) != _segment_of(march, index - 1)
        left += measure(rig, march.panels[index], spans)

    first = 0
    while first < march.panel_count:
        last, size = first, measure(rig, march.panels[first], spans)
        while last + 1 < march.panel_count and _segment_of(march, last + 1) == _segment_of(march, first):
            last += 1
            size += measure(rig, march.panels[last], spans)
        spare = row - lowest + 1 - 2 * segments
        count = 2 + (spare if segments == 1 else min(int(spare * size / left + 0.5), spare))
        index, passed = first, 0.0
        for k in range(count):
            wanted = size * k / (count - 1)
            while index < last and (k == count - 1 or wanted > passed + measure(rig, march.panels[index], spans)):
                passed += measure(rig, march.panels[index], spans)
                index += 1
            share = min((wanted - passed) / measure(rig, march.panels[index], spans), 1.0)
            _sample_panel(rig, march, march.panels[index], 1.0 if k == count - 1 else share, points[row - k])
        row, left, segments, first = row - count, left - size, segments - 1, last + 1

    # The lower side of a jump is moved down by a hair, so that z rises strictly and can serve as an index.
    for row in range(highest - 1, lowest, -1):
        points[row].z = min(points[row].z, points[row + 1].z - 1e-13 * rig.length)


@compiled
def sample_at_heights(rig: Rig, march: March, job: Job, case: int) -> None:
    """Describe the flow at each point's elevation: above any jump there. Outside the pipe, its figures are NaN."""
    slack = 1e-9 * rig.length
    for index in range(case * job.point_count, (case + 1) * job.point_count):
        point = job.points[index]
        z = _z_at_elevation(rig, point.elevation, slack)
        if math.isnan(z):
            point.pressure = point.void_fraction = math.nan
        elif z > march.trial.z_start + slack or march.panel_count == 0:
            _dry_point(rig, march, z, point)
        else:
            number = 0
            while number + 1 < march.panel_count and march.panels[number + 1].head.z > z + slack:
                number += 1
            panel = march.panels[number]
            t = min(find_t(panel, z), panel.end) if z < panel.head.z else -1.0
            _sample_panel(rig, march, panel, (t + 1.0) / max(panel.end + 1.0, 1e-300), point)


@inlined
def _z_at_elevation(rig: Rig, elevation: float, slack: float) -> float:
    """The place nearest the outlet that has an elevation, or NaN."""
    for index in range(rig.segment_count):
        segment = rig.segments[index]
        if elevation_at(segment, segment.z_bottom) - slack <= elevation <= segment.elevation + slack:
            return max(segment.z_top - max(segment.elevation - elevation, 0.0) / segment.cos, segment.z_bottom)
    return math.nan


@inlined
def _segment_of(march: March, panel: int) -> int:
    return march.stretches[march.panels[panel].stretch].segment


@compiled
def total_span(march: March) -> float:
    """How far ln p rises within the panels."""
    span = 1e-300
    for index in range(march.panel_count):
        span += 0.5 * (march.panels[index].end + 1.0) * march.panels[index].width
    return span


@compiled
def measure(rig: Rig, panel: Panel, spans: float) -> float:
    """A panel's share of the pipe's length, plus its share of the `total_span`."""
    length = abs(panel.head.z - z_at(panel, panel.end))
    return length / rig.length + 0.5 * (panel.end + 1.0) * panel.width / spans + 1e-300


@compiled
def _sample_panel(rig: Rig, march: March, panel: Panel, share: float, point: Point) -> None:
    stretch, t = march.stretches[panel.stretch], -1.0 + (panel.end + 1.0) * share
    segment, bottom = rig.segments[stretch.segment], stretch.bottom
    point.z, point.pressure = max(z_at(panel, t), bottom.z), pressure_at(panel, t)
    if share == 1.0 and z_at(panel, t) < bottom.z + 1e-9 * rig.length:
        point.z, point.pressure = bottom.z, bottom.pressure
    march.fault = march.fault or describe(rig, segment, stretch.stream, point, blank_nodes())
    _place(rig, segment, drawdown(rig.pump.outside, march.trial.liquid_flow), point)


@compiled
def describe(rig: Rig, segment: Segment, stream: Stream, point: Point, nodes: Nodes) -> int:
    """From the point's pressure and z, find the flow there. Return any `Fault`."""
    fault = evaluate(rig, segment, stream, spread(point.z), point.pressure * AROUND, nodes)
    if fault:
        return fault
    point.void_fraction, point.solids_fraction = lane(nodes.void_fraction, 0), lane(nodes.solids_fraction, 0)
    point.gas_density, point.liquid_density = lane(nodes.gas_density, 0), lane(nodes.liquid_density, 0)
    point.gas_flux, point.liquid_flux = lane(nodes.gas_flux, 0), lane(nodes.liquid_flux, 0)
    point.solids_flux, point.momentum_flux = lane(nodes.solids_flux, 0), lane(nodes.momentum_flux, 0)
    point.gravity_gradient, point.friction_gradient = lane(nodes.gravity_gradient, 0), lane(nodes.friction_gradient, 0)
    sonic_margin = max(1.0 + slope_of(nodes.momentum_flux, point.pressure), LEAST_SONIC_MARGIN)
    point.acceleration_gradient = (point.gravity_gradient + point.friction_gradient) * (1.0 / sonic_margin - 1.0)
    point.gas_velocity = point.gas_flux / max(point.void_fraction, 1e-300)
    point.liquid_velocity = point.liquid_flux / (1.0 - point.void_fraction - point.solids_fraction)
    point.solids_velocity = point.solids_flux / max(point.solids_fraction, 1e-300)
    point.settling_margin = lane(settling_margin(rig, nodes), 0) if rig.pump.solids.largest_grain > 0.0 else 0.0
    point.state = lane(nodes.flow.state, 0)
    point.regime = int(lane(ask_map(rig, stream, nodes.flow), 0))
    return Fault.REGIME_MAP.value if point.regime == NO_REGIME else Fault.NONE.value


@inlined
def _place(rig: Rig, segment: Segment, fall: float, point: Point) -> None:
    point.elevation, point.diameter, point.area = elevation_at(segment, point.z), segment.diameter, segment.area
    point.outside_pressure = outside_pressure(rig, point.elevation, fall)


@compiled
def _dry_point(rig: Rig, march: March, z: float, point: Point) -> None:
    """Above a column that falls short there is only gas, whose weight and friction are left out. The rest stays 0."""
    pump, segment = rig.pump, rig.segments[segment_at(rig, z)]
    point.z, point.pressure, point.regime, point.void_fraction = z, pump.outlet_pressure, Regime.GAS.value, 1.0
    point.gas_density, point.liquid_density = gas_density(pump.gas, point.pressure), pump.liquid.density
    air = march.trial.air_flow * pump.effectiveness * segment.air_share / segment.area
    point.gas_flux = point.gas_velocity = air / point.gas_density
    point.momentum_flux = air * point.gas_flux
    point.state = lane(state_at(rig, march.stretches[0].stream, spread(z)), 0)
    _place(rig, segment, 0.0, point)
