"""The air's side of a small disturbance: the holes, the line's volume and the compressor."""

from typing import NamedTuple

import numpy as np

from riserflow.solver.case import Case, overlay
from riserflow.solver.equipment.air_line import air_line_of, column_thinning, mean_density, stored_volume
from riserflow.solver.equipment.compressor import supply_slope
from riserflow.solver.equipment.gas import gas_density, gas_of
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.quantities import Floats
from riserflow.solver.steady import packing, running

#: The relative step of the differences. The kernel finds the holes' drop to 1e-8.
STEP = 1e-3


class AirSide(NamedTuple):
    """The line is one volume, at the pressure of its foot. The defaults impose the air flow."""

    foot: float = 1.0  #: with `supply`, a change of the foot's pressure and of the compressor's flow that go together
    supply: float = 0.0
    main_share: float = 1.0
    capacity: float = 0.0  #: the line's air, in kg per Pa
    resistance: float = 0.0  #: ∂(pressure at the foot)/∂(air that leaves the line)
    feedback: float = 0.0  #: ∂(pressure at the foot)/∂(pressure in the riser); 0 where the holes are choked


IMPOSED = AirSide()


def air_side(case: Case, outcome: np.void) -> AirSide:
    """Linearise the air's way to the injector. With a given flow and no holes, the flow is imposed."""
    holds_flow = case.air.flow is not None or outcome["off_curve"]
    main_share = 1.0 - sum(point.share for point in case.air.injection)
    if outcome["air_flow"] == 0.0 or main_share < 1e-12:
        return IMPOSED
    if holds_flow and not stored_volume(air_line_of(case)):
        return IMPOSED

    # Five traverses tell the slopes: as it is, with more air, with less air, with more liquid and with tighter holes.
    _, more_air, less_air, more_liquid, tighter = STEP * np.eye(5)
    air = outcome["air_flow"] * (1.0 + more_air - less_air)
    liquid = outcome["liquid_flow"] + (outcome["liquid_flow"] + 1e-3 * outcome["air_flow"]) * more_liquid
    changes = {"air.flow": air, "injector.discharge_coefficient": case.injector.discharge_coefficient * (1.0 - tighter)}
    found, _ = running.run(packing.pack(overlay(case, changes), 5, liquid), Detail.FIGURES)
    riser = found["injector_pressure"]
    foot = riser + found["hole_drop"]

    side = AirSide(1.0, 0.0, main_share, _capacity(case, foot[0]), *_partial_slopes(foot, air, riser, 3))
    if holds_flow:
        return side
    # Choked holes hide the riser's pressure from the line, so there it takes tighter holes to move the line's.
    by_air, by_foot = _partial_slopes(found["supply_pressure"], air, foot, 3 if side.feedback > 0.1 else 4)
    return side._replace(foot=max(by_air, 0.0) - supply_slope(case, outcome["air_flow"]), supply=-by_foot)


def _partial_slopes(values: Floats, air: Floats, pressure: Floats, other: int) -> tuple[float, float]:
    """∂/∂(air flow) and ∂/∂(pressure). The traverse `other` has the first one's air, and another pressure."""
    by_pressure = (values[other] - values[0]) / (pressure[other] - pressure[0])
    by_air = (values[1] - values[2] - by_pressure * (pressure[1] - pressure[2])) / (air[1] - air[2])
    return float(by_air), float(by_pressure)


def _capacity(case: Case, pressure: float) -> float:
    """d(mass)/d(pressure at the foot) of the air in the line."""
    line = air_line_of(case)
    less, more = (gas_density(gas_of(case), pressure * (1.0 + step)) for step in (-STEP, STEP))
    slope = (more - less) / (2.0 * STEP * pressure)
    return stored_volume(line) * mean_density(slope, column_thinning(line, slope))
