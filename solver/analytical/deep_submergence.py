"""The air demand of deeply submerged airlifts: Antonov et al. (1995), as given in Vasilevsky and Romandin (2012)."""

import math

from riserflow.solver.analytical.airlift import Airlift
from riserflow.solver.analytical.model import WATER, AnalyticalModel, ModelAnswer
from riserflow.solver.case import Case


def air_ratio(submergence: float) -> float:
    """q = 0.95 α^−2.2, the volume of free air per volume of liquid, with α = h / (H + h)."""
    return 0.95 * math.pow(submergence, -2.2)


def _estimate(case: Case, airlift: Airlift) -> ModelAnswer:
    return ModelAnswer(airlift.free_air / air_ratio(airlift.submergence))


MODEL = AnalyticalModel(
    name="deep-submergence",
    source="Antonov et al. (1995), as given in Vasilevsky and Romandin (2012)",
    description="A fitted air demand for deep, low lifts. It has no bore, so it assumes a riser that suits the air.",
    valid={"depth": (10.0, 65.0), "submergence": (0.75, 1.0), **WATER},
    estimate=_estimate,
)
