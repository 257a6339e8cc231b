"""The specific-air method: Moscow State University of Civil Engineering, laboratory work 4.

The manual's h is the lift, and its H = k h is the injector's depth below the outlet. Here `depth` is always the
injector's depth below the liquid's surface, H − h, as in a case.
"""

import math
from typing import NamedTuple

from riserflow.closures.constants import GRAVITY
from riserflow.closures.support.errors import InputError
from riserflow.solver.analytical.airlift import Airlift
from riserflow.solver.analytical.model import ModelAnswer
from riserflow.solver.analytical.ranges import WATER
from riserflow.solver.analytical.registry import analytical_model
from riserflow.solver.findings import Finding


class LiftBand(NamedTuple):
    """A column of Table 1. Each pair holds the values at the band's lowest and highest lift."""

    lift: tuple[float, float]
    submergence_coefficient: tuple[float, float]
    efficiency: tuple[float, float]


class TableEntry(NamedTuple):
    """Table 1 at one lift: k = (depth + lift) / lift, and the efficiency η0."""

    submergence_coefficient: float
    efficiency: float


TABLE = (
    LiftBand((0.0, 15.0), (3.0, 2.5), (0.59, 0.57)),
    LiftBand((15.0, 30.0), (2.5, 2.2), (0.57, 0.54)),
    LiftBand((30.0, 60.0), (2.2, 2.0), (0.54, 0.50)),
    LiftBand((60.0, 90.0), (2.0, 1.75), (0.50, 0.41)),
    LiftBand((90.0, 120.0), (1.7, 1.65), (0.41, 0.40)),
)

#: Below this lift, in metres, the air demand is as good as zero and the delivery has no bound.
_LEAST_LIFT = 1e-6


def look_up(lift: float) -> TableEntry:
    """Table 1, linear within each band. Above 120 m it keeps the last values."""
    band = _band(lift)
    share = min((lift - band.lift[0]) / (band.lift[1] - band.lift[0]), 1.0)
    pairs = band.submergence_coefficient, band.efficiency
    return TableEntry(*(first + share * (last - first) for first, last in pairs))


def specific_air(lift: float, depth: float, efficiency: float | None = None) -> float:
    """W0 = h / (23 η0 log10((h (k − 1) + 10) / 10)), in m3 of free air per m3 of water.

    h (k − 1) is `depth`, measured from the liquid's surface. η0 comes from Table 1 unless it is given.
    """
    if not (lift >= 0.0 and depth > 0.0):
        raise InputError(Finding("manual.geometry", lift=lift, depth=depth))
    if efficiency is None:
        efficiency = look_up(lift).efficiency
    if not 0.0 < efficiency <= 1.0:
        raise InputError(Finding("manual.efficiency", efficiency=efficiency))
    return lift / (23.0 * efficiency * math.log10((depth + 10.0) / 10.0))


def air_demand(liquid_flow: float, lift: float, depth: float, efficiency: float | None = None) -> float:
    """W = W0 Q, in m3/s of free air. The manual's 1/60 only turns m3/h into m3/min."""
    return specific_air(lift, depth, efficiency) * liquid_flow


def motor_efficiency(liquid_flow: float, lift: float, power: float, liquid_density: float = 1000.0) -> float:
    """η0 = ρ g Q h / N, with N in W. The manual's γ Q h / (102 N) is the same in kgf and kW."""
    if not power > 0.0:
        raise InputError(Finding("manual.power", power=power))
    return liquid_density * GRAVITY * liquid_flow * lift / power


def gauge_head(gauge_pressure: float, liquid_density: float = 1000.0) -> float:
    """M = p / (ρ g), in metres. 1 kgf/cm² is 10.00 m of water, where the manual has 10.33."""
    return gauge_pressure / (liquid_density * GRAVITY)


def _band(lift: float) -> LiftBand:
    return next((band for band in TABLE if lift <= band.lift[1]), TABLE[-1])


@analytical_model(
    "specific-air",
    source="Moscow State University of Civil Engineering, laboratory work 4",
    valid={"lift": (0.0, 120.0), "submergence": (1.0 - 1.0 / 1.65, 1.0 - 1.0 / 3.0), **WATER},
    solids=False,
)
def by_specific_air(pump: Airlift) -> float | ModelAnswer:
    """Isothermal work at a tabulated efficiency. It has no bore, so it assumes a riser that suits the air."""
    if pump.air_flow == 0.0:
        return 0.0
    if pump.lift < _LEAST_LIFT:
        return ModelAnswer(None, (Finding("manual.no-lift"),))
    flow = pump.free_air / specific_air(pump.lift, pump.depth)
    most, least = _band(pump.lift).submergence_coefficient
    coefficient = pump.length / pump.lift
    if least - 1e-6 <= coefficient <= most + 1e-6:
        return flow
    return ModelAnswer(flow, (Finding("manual.coefficient", coefficient=coefficient, least=least, most=most),))
