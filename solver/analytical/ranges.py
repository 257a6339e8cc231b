"""What an analytical model's range can speak of."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from riserflow.closures.registry import Ranges
from riserflow.solver.analytical.airlift import Airlift, mean_compression
from riserflow.solver.findings import Amount, Finding

#: Fresh water or seawater between freezing and boiling, for models whose constants were found with water.
WATER = {"liquid_density": (950.0, 1050.0), "liquid_viscosity": (2.5e-4, 2e-3)}


def reynolds_number(liquid_flow: float, diameter: float, kinematic_viscosity: float) -> float:
    """Re = 4 Q / (π d ν), of the liquid alone."""
    return 4.0 * liquid_flow / (math.pi * diameter * kinematic_viscosity)


def _gas_fraction(pump: Airlift, flow: float) -> float:
    solids = pump.solids.density * pump.solids.volume_flow(flow) if pump.solids else 0.0
    return pump.air_flow / (pump.air_flow + flow * pump.liquid_density + solids)


class Bounded(NamedTuple):
    """A quantity of a range. Unless it follows from a liquid flow above 0, it is an attribute of the pump."""

    kind: str
    at_flow: Callable[[Airlift, float], float] | None = None


QUANTITIES = {
    "diameter": Bounded("size"),
    "roughness": Bounded("size"),
    "depth": Bounded("length"),
    "lift": Bounded("length"),
    "length": Bounded("length"),
    "submergence": Bounded("number"),
    "air_flow": Bounded("air"),
    "free_air": Bounded("free_air"),
    "air_pressure": Bounded("difference"),
    "temperature": Bounded("temperature"),
    "liquid_density": Bounded("density"),
    "liquid_viscosity": Bounded("viscosity"),
    "surface_tension": Bounded("surface_tension"),
    "liquid_flow": Bounded("liquid", lambda pump, flow: flow),
    "reynolds": Bounded(
        "number", lambda pump, flow: reynolds_number(flow, pump.diameter, pump.liquid_viscosity / pump.liquid_density)
    ),
    "mean_air_ratio": Bounded(
        "number", lambda pump, flow: pump.free_air / mean_compression(pump.depth, pump.liquid_density) / flow
    ),
    "gas_fraction": Bounded("number", _gas_fraction),
}


def outside_range(valid: Ranges, values: Mapping[str, float]) -> Iterator[Finding]:
    """A warning for each of these values that is out of range."""
    for key, (least, most) in valid.items():
        # The slack keeps a value typed as the limit inside it after a change of units.
        if key in values and not least - 1e-6 * abs(least) <= values[key] <= most + 1e-6 * abs(most):
            value, kind = values[key], QUANTITIES[key].kind
            # Three digits do, unless the value would then read as one of its limits.
            digits = 5 if min(abs(value - least), abs(value - most)) < 0.01 * abs(value) else 3
            name, typical = Finding(f"model-quantity.{key}"), most if most < math.inf else value
            shown = Amount(value, kind, digits, typical)
            if math.isinf(most - least):
                limit = Amount(least if value < least else most, kind, digits, typical)
                yield Finding("model.past-limit", name=name, value=shown, limit=limit)
            else:
                span = Amount(least if least == most else (least, most), kind, digits, typical)
                yield Finding("model.out-of-range", name=name, value=shown, span=span)


def values_of(valid: Ranges, pump: Airlift, flow: float) -> dict[str, float]:
    """The quantities of a range that can be told for a pump, and for what a model says that it delivers."""
    values = {}
    for key in valid:
        if (at_flow := QUANTITIES[key].at_flow) is None:
            values[key] = getattr(pump, key)
        elif flow > 0.0:
            values[key] = at_flow(pump, flow)
    return values
