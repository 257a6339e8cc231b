"""One unit for each quantity on a page, so that any two of its figures can be compared at a glance."""

from riserflow.printing.units import Formatter
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import given

#: An absolute pressure changes its unit this much later than a gauge one.
_BAR = 1e5

#: A pump with no solids may be given some in the explorer, of the order of so many kg in a cubic metre.
_LIKELY_LOAD = 100.0


def page_units(fmt: Formatter, pump: Assessment, liquid_flow: float = 0.0, held_solids: float = 0.0) -> Formatter:
    """The units that suit a pump. Times are in seconds, the only unit in which a run's events all read well.

    `liquid_flow` is the size of the page's deliveries, if this pump has none. `held_solids` is that of its masses.
    """
    pressure, liquid = abs(pump.injector_pressure - fmt.atmosphere), pump.liquid_flow or liquid_flow
    solids = (pump.case.solids and pump.case.solids.rate) or given(pump.solids_flow) or _LIKELY_LOAD * liquid
    magnitudes = {
        "difference": pressure,
        "gauge": pressure,
        "absolute": pressure + _BAR,
        "liquid": liquid,
        "free_air": pump.air_flow,
        "solids": solids,
        "dry_solids": solids,
        "power": pump.power,
        "per_volume": pump.power / liquid if liquid else 0.0,
        "mass": held_solids,
    }
    return Formatter(fmt.is_us, fmt.atmosphere, fmt.gravity, magnitudes)
