"""Laying the mixture's slopes along the march of an operating point, to make its `LinearPump`."""

import math

from riserflow.closures.compiler.decorators import apart, compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, constant, lane, total_of, where
from riserflow.closures.compiler.records import on_stack
from riserflow.closures.constants import GRAVITY
from riserflow.closures.support.lobatto import LAST, fit, rise_at
from riserflow.solver.equipment.air_line import column_thinning, mean_density, stored_volume, up_the_line
from riserflow.solver.equipment.compressor import offered_pressure
from riserflow.solver.equipment.gas import gas_density
from riserflow.solver.equipment.liquid import liquid_density
from riserflow.solver.equipment.surroundings import drawdown
from riserflow.solver.kernel.bands import is_band
from riserflow.solver.kernel.disturbance import (
    AIR,
    ENTRIES,
    LIQUID,
    NODES,
    PRESSURE,
    SOLIDS,
    WEIGHTS,
    AirSide,
    Junction,
    LinearPump,
    StateRow,
)
from riserflow.solver.kernel.interpolation import pressure_at, z_at
from riserflow.solver.kernel.outputs import Fault
from riserflow.solver.kernel.outside import outside_density, outside_pressure
from riserflow.solver.kernel.profile import measure, total_span
from riserflow.solver.kernel.slopes import GRADIENT, MOMENTUM, Slopes, air_share, find_slopes
from riserflow.solver.kernel.supply import hole_drop, injector_pressure, injector_segment
from riserflow.solver.kernel.workspace import March, Panel, Rig, Station, Stretch

#: Eight lanes take two cells, upward: their bottom, the nodes of each, and their top.
_PLACES = constant([0.0, *0.5 * NODES, *0.5 * (1.0 + NODES), 1.0])
_WEIGHTS = constant([0.0, *WEIGHTS, *WEIGHTS, 0.0])

#: A panel in the band of a blend gets at least this share of the cells, however short it is.
IN_A_BAND = 0.2

#: The relative step of the air side's differences. The holes' drop is found to 1e-8.
AIR_STEP = 1e-3

_blank_slopes, _blank_panel = on_stack(Slopes), on_stack(Panel)


@apart
def linearise(rig: Rig, march: March, pump: LinearPump) -> None:
    """Cut each panel into cells, from the inlet up. They are spaced in ln p, in which the flow is smooth to a choke."""
    slopes, span = _blank_slopes(), total_span(march)
    pump.count, pump.length, pump.void_time, pump.sound_time, pump.bores = 0, rig.length, 0.0, 0.0, 0.0
    for index in range(march.stretch_count - 1, -1, -1):
        stretch, first_cell = march.stretches[index], pump.count
        if first_cell > 0:
            _join(rig, march.stretches[index + 1], stretch, slopes, pump)
        for number in range(max(stretch.panel_stop - stretch.first_panel, 1)):
            panel = _blank_panel()
            if stretch.panel_stop > stretch.first_panel:
                panel = march.panels[stretch.panel_stop - 1 - number]
            else:
                _stand_in(stretch, index, panel)
            share = max(0.5 * measure(rig, panel, span), IN_A_BAND * is_band(rig, stretch))
            pairs = math.ceil(0.5 * pump.wanted * share)
            if pump.count + 2 * pairs >= pump.room:
                march.fault = Fault.MARCH.value
                return
            step = (panel.end + 1.0) / pairs
            for pair in range(pairs):
                _add_cells(rig, march, panel, (panel.end - step * pair, step), slopes, pump)
                if pump.count == first_cell + 2:
                    _begin_stretch(rig, march, index, slopes, pump)
    _lose(_total(march.stretches[0].top) - rig.pump.outlet_pressure, slopes, LAST, pump.outlet)
    _find_inflow(rig, march, pump.inflow)
    _find_air_side(rig, march, pump.air)


@inlined
def _stand_in(stretch: Stretch, index: int, panel: Panel) -> None:
    """A stretch of no length has no panel, but its joints need its slopes: an inlet that is at the injector does."""
    panel.head, panel.stretch, panel.end, panel.shifted = stretch.top, index, 1.0, False
    panel.width, panel.head_pace, panel.pace, panel.path = 0.0, 0.0, 0.0, 0.0


@compiled
def _add_cells(
    rig: Rig, march: March, panel: Panel, part: tuple[float, float], slopes: Slopes, pump: LinearPump
) -> None:
    """Two more, for the part of a panel that runs up from one t, by a step in t."""
    bottom, step = part
    t = bottom - step * _PLACES
    slopes.z, slopes.pressure = z_at(panel, t), pressure_at(panel, t)
    find_slopes(rig, march, march.stretches[panel.stretch], slopes)
    length = 0.5 * step * (panel.head_pace + rise_at(fit(panel.head_pace, panel.pace), t))
    for place in range(2 * len(NODES)):
        node = pump.cells[pump.count + place // len(NODES)].nodes[place % len(NODES)]
        for entry in range(ENTRIES):
            node.source.by[entry] = -lane(slopes.by[entry].of[GRADIENT] * length, place + 1)
            for row in range(ENTRIES):
                node.storage[row].by[entry] = -lane(slopes.by[entry].of[row] * length, place + 1)
    _lose(0.0, slopes, 0, pump.cells[pump.count + 1].entry)
    _lose(0.0, slopes, 0, pump.cells[pump.count + 2].entry)
    _time_waves(slopes, length * _WEIGHTS, pump)
    pump.count += 2


@inlined
def _time_waves(slopes: Slopes, lengths: Lanes, pump: LinearPump) -> None:
    nodes, void = slopes.nodes, slopes.nodes.void_fraction
    lengths = where(void > 1e-9, lengths, 0.0)
    pump.void_time += total_of(lengths * void / max(nodes.gas_flux, 1e-9 * void, 1e-300))
    pump.sound_time += total_of(lengths * math.sqrt((1.0 - void) * nodes.liquid_density * void / nodes.pressure))
    pump.bores += total_of(lengths) / nodes.flow.diameter


@inlined
def _total(station: Station) -> float:
    return station.pressure + station.momentum_flux


@compiled
def _lose(fall: float, arriving: Slopes, place: int, joint: Junction) -> None:
    """Make a joint at which p + M falls by so much in steady flow.

    Each fall is a multiple of the momentum flux that arrives, so the steady flow tells the multiple. Where the flow
    chokes, that flux answers so strongly that the same rule holds the flow at its critical state.
    """
    joint.air, multiple = 0.0, fall / lane(arriving.steady.of[MOMENTUM], place)
    for entry in range(ENTRIES):
        joint.pressure.by[entry] = -multiple * lane(arriving.by[entry].of[MOMENTUM], place)


@inlined
def _join(rig: Rig, lower: Stretch, upper: Stretch, slopes: Slopes, pump: LinearPump) -> None:
    """The way into the next cell, from the top of the stretch that the slopes are of."""
    joint, fall = pump.cells[pump.count].entry, _total(lower.top) - _total(upper.bottom)
    # The march closes a joint only to within this.
    _lose(fall if abs(fall) > 2e-3 * rig.pump.tolerance * _total(lower.top) else 0.0, slopes, LAST, joint)
    if rig.segments[lower.segment].air_share > 0.0:
        joint.air = air_share(rig.segments[upper.segment]) - air_share(rig.segments[lower.segment])


@inlined
def _begin_stretch(rig: Rig, march: March, index: int, slopes: Slopes, pump: LinearPump) -> None:
    """If the last two cells stand on the inlet or on the main injector, see to that."""
    stretch = march.stretches[index]
    if index + 1 == march.stretch_count:
        fall = drawdown(rig.pump.outside, march.trial.liquid_flow)
        needed = outside_pressure(rig, -rig.inlet_depth, fall) + march.shortfall
        _lose(needed - _total(stretch.bottom), slopes, 0, pump.cells[0].entry)
    elif rig.segments[stretch.segment].on_injector and march.stretches[index + 1].segment != stretch.segment:
        pump.injector = pump.count - 2
        for entry in range(ENTRIES):
            pump.injector_pressure.by[entry] = lane(slopes.pressure_by[entry], 0)


@inlined
def _find_inflow(rig: Rig, march: March, inflow: StateRow) -> None:
    """Solids fed at a fixed concentration follow the liquid, and a well's level falls with its flow."""
    pump, trial, fall = rig.pump, march.trial, drawdown(rig.pump.outside, 1.0)
    inflow.by[AIR], inflow.by[LIQUID] = 0.0, 1.0
    inflow.by[SOLIDS] = 0.0 if pump.solids.rate > 0.0 else trial.solids_flow / trial.liquid_flow
    compression = (
        liquid_density(pump.liquid, march.stretches[march.stretch_count - 1].bottom.pressure) / pump.liquid.density
    )
    inflow.by[PRESSURE] = -outside_density(rig, fall * trial.liquid_flow) * compression * GRAVITY * fall


@compiled
def _find_air_side(rig: Rig, march: March, side: AirSide) -> None:
    """With a given flow and no line behind holes, the flow is imposed."""
    pump, line, air, inside = rig.pump, rig.pump.line, march.trial.air_flow, injector_pressure(rig, march)
    holds_flow, side.main_share = (
        not math.isnan(pump.air_flow) or march.off_curve,
        air_share(rig.segments[injector_segment(rig)]),
    )
    side.is_imposed = air * side.main_share == 0.0 or (holds_flow and stored_volume(line) == 0.0)
    if side.is_imposed:
        return
    more, less, foot = 1.0 + AIR_STEP, 1.0 - AIR_STEP, inside + hole_drop(rig, air, inside)
    side.resistance = _slope(hole_drop(rig, more * air, inside), hole_drop(rig, less * air, inside), air)
    side.feedback = 1.0 + _slope(hole_drop(rig, air, more * inside), hole_drop(rig, air, less * inside), inside)
    squeezing = _slope(gas_density(pump.gas, more * foot), gas_density(pump.gas, less * foot), foot)
    side.capacity = stored_volume(line) * mean_density(squeezing, column_thinning(line, squeezing))
    side.foot, side.supply = 1.0, 0.0
    if not holds_flow:
        by_air = _slope(_at_compressor(rig, more * air, foot), _at_compressor(rig, less * air, foot), air)
        side.foot = max(by_air, 0.0) - _curve_slope(rig, air)
        side.supply = -_slope(_at_compressor(rig, air, more * foot), _at_compressor(rig, air, less * foot), foot)


@inlined
def _slope(more: float, less: float, variable: float) -> float:
    return (more - less) / (2.0 * AIR_STEP * variable)


@compiled
def _at_compressor(rig: Rig, air: float, foot: float) -> float:
    line = rig.pump.line
    return up_the_line(line, rig.pump.gas, air, foot + line.opening_pressure, line.depth, 1e-11)


@inlined
def _curve_slope(rig: Rig, air: float) -> float:
    """The curve is straight between its points, so the step is too short to straddle one."""
    compressor, step = rig.pump.compressor, 1e-6 * air
    return (
        offered_pressure(compressor, rig.curve, air + step) - offered_pressure(compressor, rig.curve, air - step)
    ) / (2.0 * step)
