"""The air demand of deeply submerged airlifts: Antonov et al. (1995), as given in Vasilevsky and Romandin (2012)."""

import math

from riserflow.solver.analytical.airlift import Airlift
from riserflow.solver.analytical.ranges import WATER
from riserflow.solver.analytical.registry import analytical_model


def air_ratio(submergence: float) -> float:
    """q = 0.95 α^−2.2, the volume of free air per volume of liquid, with α = h / (H + h)."""
    return 0.95 * math.pow(submergence, -2.2)


@analytical_model(
    "deep-submergence",
    source="Antonov et al. (1995), as given in Vasilevsky and Romandin (2012)",
    valid={"depth": (10.0, 65.0), "submergence": (0.75, 1.0), **WATER},
    solids=False,
)
def deep_submergence(pump: Airlift) -> float:
    """A fitted air demand for deep, low lifts. It has no bore, so it assumes a riser that suits the air."""
    return pump.free_air / air_ratio(pump.submergence)
