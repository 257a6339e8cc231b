"""The record that describes an analytical model, and what the models share."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from scipy.optimize import brentq

from riserflow.solver.analytical.airlift import Airlift
from riserflow.solver.case import Case
from riserflow.solver.findings import Amount, Finding

#: The kind of each quantity that a range can bound.
QUANTITIES = {
    "diameter": "size", "depth": "length", "lift": "length", "liquid_flow": "liquid", "air_volume": "free_air",
    "liquid_density": "density", "liquid_viscosity": "viscosity", "air_pressure": "difference",
    "submergence": "number", "reynolds": "number", "mean_air_ratio": "number", "gas_fraction": "number",
}  # fmt: skip

#: Fresh water or seawater between freezing and boiling, for models whose constants were found with water.
WATER = {"liquid_density": (950.0, 1050.0), "liquid_viscosity": (2.5e-4, 2e-3)}


@dataclass(frozen=True)
class Prediction:
    """What one analytical model says of one case.

    `liquid_flow` is in m3/s, without the solids. It is 0.0 for no delivery, and None if the model cannot be
    evaluated for the case. `warnings` gives the reason for None, or each way the case is outside the model.
    """

    model: str
    liquid_flow: float | None
    warnings: list[str]


class ModelAnswer(NamedTuple):
    """A model's own result. `found` has the quantities of its range that the case alone does not give."""

    liquid_flow: float | None
    found: Mapping[str, float] = {}
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class AnalyticalModel:
    """One model. `valid` maps keys of `QUANTITIES` to their least and greatest values, in SI."""

    name: str
    source: str
    description: str
    valid: Mapping[str, tuple[float, float]]
    estimate: Callable[[Case, Airlift], ModelAnswer] = field(repr=False)
    takes_solids: bool = False
    takes_supply_pressure: bool = False
    #: The injector preset that the model was fitted with, if any.
    injector: str | None = None

    def outside_range(self, values: Mapping[str, float]) -> Iterator[Finding]:
        """A warning for each of these values that is out of range."""
        for key, (least, most) in self.valid.items():
            # The slack keeps a value typed as the limit inside it after a change of units.
            if key in values and not least * (1.0 - 1e-6) <= values[key] <= most * (1.0 + 1e-6):
                value, kind = values[key], QUANTITIES[key]
                # Three digits do, unless the value would then read as one of its limits.
                digits = 5 if min(abs(value - least), abs(value - most)) < 0.01 * abs(value) else 3
                span = Amount(least if least == most else (least, most), kind, digits, typical=most)
                name = Finding(f"model-quantity.{key}")
                yield Finding("model.out-of-range", name=name, value=span._replace(value=value), span=span)


def largest_root(surplus: Callable[[float], float], upper: float) -> float:
    """The greatest flow below `upper` at which `surplus` is zero, or 0.0 if it is never positive.

    The search steps down from `upper`, where the surplus must be negative. A fixed solids rate gives two roots,
    and the greater is the stable one.
    """
    high = upper
    while high > 1e-12 * upper:
        low = 0.95 * high
        if surplus(low) > 0.0:
            return float(brentq(surplus, low, high, xtol=1e-13 * low))
        high = low
    return 0.0
