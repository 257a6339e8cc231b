"""What it takes further solves to know of one operating point. Each is found when it is first read."""

import functools
import math

from riserflow.solver.assessment.points import Points
from riserflow.solver.equipment import plant
from riserflow.solver.stability.analysis import least_stable_mode
from riserflow.solver.stability.modes import Mode, Remedies
from riserflow.solver.stability.remedies import remedies
from riserflow.solver.steady import OperatingPoint, SteadyState, thresholds
from riserflow.solver.steady.operating_points import operating_points


class Analysis(SteadyState):
    """An operating point with its thresholds, its other operating points and its stability."""

    @functools.cached_property
    def least_air(self) -> float | None:
        """The least air flow that would deliver, solids and all, in kg/s; None if none would."""
        return thresholds.least_air(self.case, self.air_flow)

    @functools.cached_property
    def least_submergence(self) -> float | None:
        """The least submergence, as a share, at which this pipe would deliver on this air; None if none would."""
        return thresholds.least_submergence(self.case)

    @functools.cached_property
    def greatest_load(self) -> float | None:
        """The greatest mass flow of solids that this pump can carry on its air, in kg/s; None if it can carry none."""
        found = Points.of(self).greatest_load.item()
        return None if math.isnan(found) else found

    @functools.cached_property
    def past_the_peak(self) -> bool:
        """Whether it is fed at a concentration, and a lower one would lift more."""
        return bool(Points.of(self).past_the_peak.item())

    @property
    def vacuum_power(self) -> float | None:
        """The isothermal power that draws the air from an outlet under vacuum, in W; None at any other outlet."""
        return plant.vacuum_power(self.case, self.air_flow)

    @property
    def compressor_stages(self) -> list[plant.Stage]:
        """The pressures, temperatures, power and cooling duty of each stage, as the pump runs."""
        return plant.stages_of(self.case, self.air_flow, self.supply_pressure, self.stages)

    @functools.cached_property
    def sealed_collapse_pressure(self) -> float | None:
        """The collapse load if the inlet passed no liquid at all while this air flows, in Pa."""
        return thresholds.sealed_collapse_pressure(self.case, self.air_flow)

    @functools.cached_property
    def operating_points(self) -> list[OperatingPoint]:
        """Every liquid flow that balances on this air flow, stable or not, from the lowest up."""
        blocked = self.status == "solids-not-lifted"
        return operating_points(self.case, self.air_flow, None if blocked else self.liquid_flow)

    @functools.cached_property
    def mode(self) -> Mode:
        return least_stable_mode(self.case)

    @functools.cached_property
    def remedies(self) -> Remedies | None:
        """What would steady it; None where that was not sought."""
        return remedies(self.case, self.air_flow)

    @property
    def stability(self) -> str | None:
        """Either "stable", "oscillates" or "runs-away". None if the pump does not deliver, or there is no verdict."""
        return self.mode.stability

    @property
    def growth_rate(self) -> float | None:
        """The rate at which the least stable mode grows, in 1/s. It is negative where every disturbance dies away."""
        return self.mode.growth_rate

    @property
    def period(self) -> float | None:
        """The period of the least stable mode, in seconds; None if that mode does not oscillate."""
        return self.mode.period
