"""One unit for each quantity on a page, so that any two of its figures can be compared at a glance."""

from riserflow.printing.units import Formatter
from riserflow.solver.assessment.in_time.history import RunRecord
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import given

#: An absolute pressure changes its unit this much later than a gauge one.
_BAR = 1e5


def page_units(fmt: Formatter, result: Assessment, history: RunRecord | None) -> Formatter:
    """The units that suit this pump. Times are in seconds, the only unit in which a run's events all read well."""
    pressure = abs(result.injector_pressure - fmt.atmosphere)
    magnitudes = {
        "difference": pressure,
        "gauge": pressure,
        "absolute": pressure + _BAR,
        "liquid": result.liquid_flow,
        "free_air": result.air_flow,
        "solids": given(result.solids_flow),
        "dry_solids": given(result.solids_flow),
        "power": result.power,
        "per_volume": result.power / result.liquid_flow if result.liquid_flow else 0.0,
        "mass": given(history.figures["peak_solids_in_pipe"]) if history else 0.0,
    }
    return Formatter(fmt.is_us, fmt.atmosphere, fmt.gravity, magnitudes)
