"""Reading the figures of an operating point off its march."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, any_of, lane, spread
from riserflow.closures.constants import GRAVITY
from riserflow.closures.support.lobatto import LAST, fit, integrate, rise_at
from riserflow.solver.equipment.compressor import compression, offered_pressure
from riserflow.solver.equipment.gas import isothermal_work
from riserflow.solver.equipment.losses import inlet_drop
from riserflow.solver.equipment.solids import is_fed
from riserflow.solver.equipment.surroundings import drawdown, excess_weight
from riserflow.solver.kernel.carrying import deposition_margin, largest_particle, least_margin, peak_concentration
from riserflow.solver.kernel.fluids import uptake
from riserflow.solver.kernel.friction import MOST_BORNE
from riserflow.solver.kernel.geometry import elevation_at, yield_pressure
from riserflow.solver.kernel.grains import HELD_UP
from riserflow.solver.kernel.joints import drop_at_bottom
from riserflow.solver.kernel.loads import wall_loads
from riserflow.solver.kernel.outputs import RANGES, Cause, Fault, Outcome
from riserflow.solver.kernel.outside import outside_pressure
from riserflow.solver.kernel.supply import hole_drop, injector_pressure, running_pressure
from riserflow.solver.kernel.workspace import March, Nodes, Panel, Rig, Stretch

#: The figures that `report_flows` gives, and so every level of detail.
FLOWS = (
    "choked", "liquid_flow", "air_flow", "solids_flow", "dry_solids_flow", "efficiency", "injector_pressure",
    "outlet_pressure",
)  # fmt: skip


@compiled
def report_flows(rig: Rig, march: March, air_flow: float, outcome: Outcome) -> None:
    """The status, the flows, the pressures at both ends of the riser, and the efficiency."""
    pump, trial = rig.pump, march.trial
    outcome.status, outcome.cause, outcome.evaluations = march.status, march.cause, march.evaluations
    outcome.choked, outcome.shortfall, outcome.void_limited = march.choked, march.shortfall, trial.choice.limit_void
    outcome.on_transition, outcome.hunts, outcome.off_curve = march.on_transition, march.hunts, march.off_curve
    outcome.air_flow, outcome.liquid_flow = air_flow, trial.liquid_flow
    outcome.solids_flow = trial.solids_flow * pump.solids.density
    outcome.dry_solids_flow = outcome.solids_flow * (1.0 - pump.solids.moisture)
    outcome.injector_pressure = injector_pressure(rig, march)
    outcome.outlet_pressure = march.stretches[0].top.pressure if trial.z_start == rig.length else pump.outlet_pressure
    outcome.efficiency = _efficiency(rig, march, air_flow, outcome.injector_pressure)


@inlined
def _efficiency(rig: Rig, march: March, air_flow: float, at_injector: float) -> float:
    """Nicklin's: the power that lifts, over that of the air's isothermal expansion from the injector.

    Below the liquid's level, the liquid and the solids count by how much they outweigh the liquid outside. The work
    of suction at the outlet is not the air's, and is taken off.
    """
    pump, liquid_flow, solids_flow = rig.pump, march.trial.liquid_flow, march.trial.solids_flow
    fall = drawdown(pump.outside, liquid_flow)
    in_air = max(pump.lift + fall, 0.0)
    submerged = rig.inlet_depth + pump.lift - in_air
    solids = pump.solids.density * in_air + (pump.solids.density - pump.liquid.density) * submerged
    useful = GRAVITY * (pump.liquid.density * in_air * liquid_flow + solids * solids_flow)
    heavier = excess_weight(
        rig.strata.layers, rig.strata.count, pump.liquid.density, in_air - pump.lift, rig.inlet_depth
    )
    ambient = outside_pressure(rig, pump.lift, fall)
    lowest = min(pump.outlet_pressure, ambient)
    useful += (heavier - (ambient - lowest)) * (liquid_flow + solids_flow)
    spent = air_flow * isothermal_work(pump.gas, lowest, at_injector, pump.gas.temperature)
    return useful / spent if useful > 0.0 and spent > 0.0 else 0.0


@compiled
def report_figures(rig: Rig, march: March, outcome: Outcome) -> None:
    """All else that the march itself tells, but the regimes."""
    pump, trial, highest = rig.pump, march.trial, march.stretches[0]
    outcome.reach = elevation_at(rig.segments[highest.segment], trial.z_start)
    outcome.outlet_velocity = lane(highest.ends.flow.total_flux, 0) if trial.z_start == rig.length else 0.0
    outcome.greatest_velocity = _greatest_velocity(march)
    held = -march.shortfall if march.cause == Cause.YIELD_STRESS.value else 0.0
    outcome.collapse_pressure, outcome.burst_pressure = wall_loads(rig, march, held)
    outcome.drawdown = (
        drawdown(pump.outside, trial.liquid_flow) if pump.outside.specific_capacity < math.inf else math.nan
    )
    outcome.pumping_level, outcome.inlet_depth = pump.lift + outcome.drawdown, rig.inlet_depth
    soluble = trial.liquid_flow * pump.liquid.density * uptake(rig, outcome.injector_pressure)
    air = trial.air_flow * pump.effectiveness
    outcome.dissolved_share = min(max(soluble / air, 0.0), 1.0) if air > 0.0 else 0.0
    if pump.gas.henry_constant == 0.0:
        outcome.dissolved_share = math.nan
    outcome.yield_pressure = yield_pressure(rig, 0, rig.segment_count) if pump.liquid.yield_stress > 0.0 else math.nan
    _report_budget(rig, march, outcome)
    _report_extremes(rig, march, outcome)
    _report_compressor(rig, march, outcome)
    _report_solids(rig, march, outcome)


@inlined
def _greatest_velocity(march: March) -> float:
    """The pressure changes one way along a stretch, so the mixture is fastest at an end of one."""
    greatest = 0.0
    for index in range(march.stretch_count):
        velocities = march.stretches[index].ends.flow.total_flux
        greatest = max(greatest, lane(velocities, 0), lane(velocities, 1))
    return greatest


@compiled
def _report_budget(rig: Rig, march: March, outcome: Outcome) -> None:
    """Where the pressure goes, and how long the solids take."""
    gravity = friction = acceleration = fittings = time = 0.0
    for index in range(march.stretch_count):
        stretch = march.stretches[index]
        before, at = stretch.ends, 0
        for number in range(stretch.first_panel, stretch.panel_stop):
            panel, nodes = march.panels[number], march.panels[number].nodes
            gravity += _along(panel, lane(before.gravity_gradient, at), nodes.gravity_gradient)
            friction += _along(panel, lane(before.friction_gradient, at), nodes.friction_gradient)
            if stretch.stream.loaded:
                held = _along(panel, lane(before.solids_fraction, at), nodes.solids_fraction)
                time += held / lane(nodes.solids_flux, 0)
            before, at = nodes, LAST
        acceleration += stretch.top.momentum_flux - stretch.bottom.momentum_flux
        if index + 1 < march.stretch_count:
            jump = march.stretches[index + 1].top.pressure - stretch.bottom.pressure
            loss = _lost_between(rig, stretch, march.stretches[index + 1], jump)
            acceleration, fittings = acceleration + jump - loss, fittings + loss
    lowest = march.stretches[march.stretch_count - 1]
    outcome.inlet_drop = inlet_drop(rig.pump.losses, lowest.bottom.momentum_flux)
    outcome.gravity_drop, outcome.friction_drop = gravity, friction
    outcome.acceleration_drop, outcome.fittings_drop = acceleration, fittings + drop_at_bottom(rig, lowest)
    outcome.transit_time = time if march.trial.solids_flow > 0.0 else math.nan


@compiled
def _along(panel: Panel, head: float, values: Lanes) -> float:
    """The integral of a quantity over the part of a panel that lies in its stretch."""
    return rise_at(fit(0.0, integrate(head * panel.head_pace, values * panel.pace)), panel.end)


@inlined
def _lost_between(rig: Rig, upper: Stretch, lower: Stretch, jump: float) -> float:
    """The part of a jump in pressure that counts as a fitting's. At a change of bore, all of it does."""
    if upper.segment == lower.segment:
        return 0.0
    return drop_at_bottom(rig, upper) if rig.segments[upper.segment].area == rig.segments[lower.segment].area else jump


@compiled
def _report_extremes(rig: Rig, march: March, outcome: Outcome) -> None:
    """The least and greatest of what the two-phase closures were given, in the order of FLOW_RANGES."""
    outcome.gas_lags = outcome.friction_limited = False
    for k in range(RANGES):
        outcome.least[k], outcome.greatest[k] = math.inf, -math.inf
    for index in range(march.stretch_count):
        if march.stretches[index].stream.aerated:
            ends = march.stretches[index].ends
            outcome.gas_lags |= any_of(ends.void_fraction * ends.flow.total_flux > 1.001 * ends.gas_flux)
            outcome.friction_limited |= any_of(ends.friction_gradient < -0.9999 * MOST_BORNE * ends.gravity_gradient)
            for k, values in enumerate(_ranged(ends)):
                outcome.least[k] = min(outcome.least[k], lane(values, 0), lane(values, 1))
                outcome.greatest[k] = max(outcome.greatest[k], lane(values, 0), lane(values, 1))


@inlined
def _ranged(nodes: Nodes) -> tuple[Lanes, ...]:
    flow = nodes.flow
    return (
        spread(flow.diameter),
        spread(flow.inclination),
        nodes.pressure,
        nodes.gas_flux,
        flow.liquid_flux,
        nodes.void_fraction,
        nodes.gas_density,
        nodes.liquid_density,
        flow.liquid_viscosity,
        spread(flow.surface_tension),
    )


@compiled
def _report_compressor(rig: Rig, march: March, outcome: Outcome) -> None:
    pump, air_flow = rig.pump, outcome.air_flow
    outcome.hole_drop = hole_drop(rig, air_flow, outcome.injector_pressure)
    outcome.supply_pressure = running_pressure(rig, march, air_flow)
    if march.cause == Cause.WEAK_SUPPLY.value:
        outcome.supply_pressure = offered_pressure(pump.compressor, rig.curve, 0.0)
    outcome.stages, isothermal, shaft = compression(pump.compressor, pump.gas, outcome.supply_pressure)
    outcome.isothermal_power, outcome.power = air_flow * isothermal, air_flow * shaft
    outcome.energy_per_volume = outcome.power / outcome.liquid_flow if outcome.liquid_flow > 0.0 else math.nan
    outcome.energy_per_mass = outcome.power / outcome.solids_flow if outcome.solids_flow > 0.0 else math.nan


@compiled
def _report_solids(rig: Rig, march: March, outcome: Outcome) -> None:
    trial, blocked = march.trial, not math.isnan(march.blocked_margin)
    if rig.pump.solids.largest_grain == 0.0:
        outcome.concentration = outcome.peak_concentration = outcome.settling_velocity = math.nan
        outcome.settling_margin = outcome.settling_margin_z = outcome.largest_particle = math.nan
        outcome.deposition_margin = math.nan
        return
    outcome.concentration = trial.solids_flow / max(trial.liquid_flow + trial.solids_flow, 1e-300)
    outcome.peak_concentration = peak_concentration(march)
    outcome.settling_velocity = 0.0 if rig.settling_velocity == HELD_UP else rig.settling_velocity
    margin, outcome.settling_margin_z = least_margin(rig, march)
    # An overloaded pump is judged by the margin of its loaded flow, and not by that of the clear liquid.
    outcome.settling_margin = march.blocked_margin if blocked else margin
    outcome.largest_particle = largest_particle(rig, outcome.settling_margin if rig.fits else margin)
    if math.isnan(outcome.largest_particle):
        march.fault = Fault.SETTLING.value
    outcome.deposition_margin = deposition_margin(rig, march, outcome.concentration)
    if is_fed(rig.pump.solids) and not trial.loaded:
        outcome.deposition_margin *= 0.0
