"""The compressor: what it gives, what it can give, and the work that it takes. Only this interpolates its curve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.solver.case import Case, given, resolve
from riserflow.solver.case.editing import unthrottled
from riserflow.solver.case.tables import MOST_DUTIES, Duty
from riserflow.solver.equipment.gas import GasSpec, adiabatic_exponent, isothermal_work
from riserflow.solver.quantities import Values

#: The greatest pressure ratio of one stage, where the case does not give the number of stages.
STAGE_RATIO = 4.0


@dataclass
class CompressorSpec:
    supply_pressure: float  #: NaN unless it is regulated to one
    stages: float  #: NaN leaves them to the pressure
    efficiency: float
    intake_pressure: float
    intake_temperature: float
    cooler_temperature: float


class DutySpec:
    flow: float
    pressure: float


class CurveSpec:
    """A compressor's curve, by rising flow. One that has none has a count of 0."""

    count: int
    duties: Annotated[list[DutySpec], MOST_DUTIES]


def compressor_of(case: Case) -> CompressorSpec:
    own, intake = case.compressor, given(case.site.air_temperature, case.liquid.temperature)
    supply, atmosphere = given(case.air.supply_pressure), resolve.surface_pressure(case.site)
    cooler = given(own.cooler_temperature, intake)
    return CompressorSpec(supply, given(own.stages), own.efficiency, atmosphere, intake, cooler)


@compiled
def _on_curve(duties: Sequence[DutySpec | Duty], count: int, flow: Values) -> Values:
    """Straight between the points, and level beyond both ends."""
    pressure: Values = duties[0].pressure
    for index in range(1, count):
        less, more = duties[index - 1], duties[index]
        share = np.minimum(np.maximum((flow - less.flow) / (more.flow - less.flow), 0.0), 1.0)
        pressure = pressure + share * (more.pressure - less.pressure)
    return pressure


@compiled
def offered_pressure(compressor: CompressorSpec, curve: CurveSpec, flow: float) -> float:
    """What it gives at a flow: its supply pressure, or that of its curve."""
    return float(_on_curve(curve.duties, curve.count, flow)) if curve.count > 0 else compressor.supply_pressure


@inlined
def free_delivery(curve: CurveSpec) -> float:
    """The flow at the end of the curve, which it never exceeds."""
    return curve.duties[curve.count - 1].flow


@compiled
def flow_against(curve: CurveSpec, still: float, friction: float) -> float:
    """Where the curve meets a line's need, still + friction × flow²."""
    flow, pressure = 0.0, curve.duties[0].pressure
    if pressure <= still:
        return 0.0
    for index in range(curve.count):
        duty = curve.duties[index]
        if duty.pressure < still + friction * duty.flow**2:
            fall = (pressure - duty.pressure) / (duty.flow - flow)
            spare = pressure + fall * flow - still
            return 2.0 * spare / (fall + math.sqrt(fall**2 + 4.0 * friction * spare))
        flow, pressure = duty.flow, duty.pressure
    return flow


@compiled
def compression(compressor: CompressorSpec, gas: GasSpec, pressure: float) -> tuple[int, float, float]:
    """The compressor's stages, its isothermal work and its shaft work, in J/kg. The stages have equal ratios."""
    intake, delivered = compressor.intake_pressure, max(pressure, compressor.intake_pressure)
    log_ratio = math.log(delivered / intake)
    stages = int(compressor.stages) if compressor.stages > 0.0 else 1 + int(log_ratio / math.log(STAGE_RATIO))
    isothermal = staged = isothermal_work(gas, intake, delivered, compressor.intake_temperature)
    if stages > 1 and compressor.cooler_temperature != compressor.intake_temperature:
        first = intake * math.exp(log_ratio / stages)
        staged = isothermal_work(gas, intake, first, compressor.intake_temperature)
        staged += isothermal_work(gas, first, delivered, compressor.cooler_temperature)
    return stages, isothermal, shaft_work(compressor, gas, staged, log_ratio / stages)


@inlined
def shaft_work(compressor: CompressorSpec, gas: GasSpec, isothermal: float, log_ratio: float) -> float:
    """Of uncooled stages of one ratio, from their isothermal work. The gas warms as an ideal one would."""
    heating = max(adiabatic_exponent(gas) * log_ratio, 1e-300)
    return isothermal * (math.expm1(heating) / heating) / compressor.efficiency


def greatest_pressure(case: Case) -> Values:
    """The most that it gives on any flow, or NaN if the case does not say. A typed rating is no such limit."""
    supply = unthrottled(case)
    shut_off = supply.compressor.curve[0].pressure if supply.compressor.curve else given(supply.air.supply_pressure)
    return np.fmin(given(case.compressor.max_pressure), shut_off)


def curve_pressure(case: Case, flow: Values) -> Values:
    """What its curve gives at a flow. Past the end of that, it gives no more than the atmosphere."""
    curve = unthrottled(case).compressor.curve
    return np.where(flow > greatest_flow(case), resolve.surface_pressure(case.site), _on_curve(curve, len(curve), flow))


def greatest_flow(case: Case) -> float:
    """The end of its curve, or infinity."""
    return curve[-1].flow if (curve := unthrottled(case).compressor.curve) else math.inf


def running_limit(case: Case, flow: Values) -> Values:
    """The most that it can run at on a flow, or NaN. A supply that sets the air is met by definition."""
    most, supply = given(case.compressor.max_pressure), unthrottled(case)
    if case.air.flow is None:
        return greatest_pressure(case) if case.compressor.curve else most
    offered = curve_pressure(case, flow) if supply.compressor.curve else given(supply.air.supply_pressure)
    # The very flow that the supply would set must pass, though it is known only to the solver's tolerance.
    slack = 10.0 * case.model.tolerance * (offered > resolve.surface_pressure(case.site))
    return np.fmin(most, offered * (1.0 + slack))


def rated_pressure(case: Case) -> float:
    """The pressure that was typed with the air flow, or NaN. Many blowers exceed it on less air, so it only warns."""
    return given(unthrottled(case).air.rated_pressure)
