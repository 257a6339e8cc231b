"""Numbers as people read them, in metric or US units."""

import itertools
import math
from collections.abc import Iterable, Sequence

from riserflow.closures.constants import ATMOSPHERE, FREE_AIR_DENSITY, GRAVITY, ZERO_CELSIUS
from riserflow.closures.support.errors import InputError
from riserflow.reading.unit_names import FOOT, GALLON, INCH, POUND, PSI
from riserflow.reading.units import find_unit
from riserflow.solver.case import resolve
from riserflow.solver.case.editing import find_key
from riserflow.solver.case.fields import Number
from riserflow.solver.case.tables import Case
from riserflow.solver.results.wording import KWH, METRIC_SCALES, Metric, Scale, Shown, figure

__all__ = ["INPUT_UNITS", "KIND_OF", "METRIC", "Shown", "Units", "figure", "table", "units_named"]

_SHORT_TON = 2000.0 * POUND
_HORSEPOWER = 550.0 * FOOT * POUND * GRAVITY

_US_SCALES = METRIC_SCALES | {
    "length": Scale(Shown("ft", FOOT)),
    "size": Scale(Shown("in", INCH)),
    "velocity": Scale(Shown("ft/s", FOOT)),
    "liquid": Scale(Shown("gpm", GALLON / 60.0)),
    "air": Scale(Shown("scfm", find_unit("scfm", "air_flow").scale)),
    "free_air": Scale(Shown("cfm", FREE_AIR_DENSITY * FOOT**3 / 60.0)),
    "solids": Scale(Shown("short tons/h", _SHORT_TON / 3600.0), Shown("lb/h", POUND / 3600.0), _SHORT_TON / 3600.0),
    "mass": Scale(Shown("lb", POUND), large=Shown("short tons", _SHORT_TON), large_from=_SHORT_TON),
    "difference": Scale(Shown("psi", PSI)),
    "absolute": Scale(Shown("psia", PSI)),
    "gauge": Scale(Shown("psig", PSI)),
    "power": Scale(Shown("hp", _HORSEPOWER), Shown("W", 1.0), 0.5 * _HORSEPOWER),
    "capacity": Scale(Shown("gpm/ft", GALLON / 60.0 / FOOT)),
    "per_mass": Scale(Shown("kWh/short ton", KWH / _SHORT_TON)),
    "per_volume": Scale(
        Shown("kWh/1000 gal", KWH / (1000.0 * GALLON)), Shown("Wh/1000 gal", KWH / (1e6 * GALLON)), 1e-4 * KWH / GALLON
    ),
}

#: The kind of each figure that studies show.
KIND_OF = {
    "liquid_flow": "liquid",
    "solids_flow": "solids",
    "air_flow": "air",
    "air.flow": "air",
    "solids.rate": "solids",
    "solids.diameter": "size",
    "solids.concentration": "share",
    "riser.diameter": "size",
    "riser.submergence": "share",
    "riser.lift": "length",
    "riser.injector_depth": "length",
    "site.altitude": "length",
    "well.specific_capacity": "capacity",
    "lift": "length",
    "efficiency": "share",
    "power": "power",
    "isothermal_power": "power",
    "supply_pressure": "gauge",
    "startup_pressure": "gauge",
    "drawdown": "length",
    "pumping_level": "length",
    "outlet_velocity": "velocity",
    "settling_margin": "number",
    "energy_per_mass": "per_mass",
    "energy_per_volume": "per_volume",
    "injector_pressure": "absolute",
    "outlet_pressure": "absolute",
    "collapse_pressure": "difference",
    "plugged_collapse_pressure": "difference",
    "burst_pressure": "difference",
    "largest_particle": "size",
    "settling_velocity": "velocity",
    "concentration": "share",
    "peak_concentration": "share",
    "reach": "length",
}

#: The kind of figure that each kind of input is shown as.
_FIGURES = {
    "length": "length",
    "pressure": "absolute",
    "pressure_difference": "difference",
    "velocity": "velocity",
    "air_flow": "air",
    "mass_flow": "solids",
    "volume_flow": "liquid",
    "time": "time",
    "fraction": "share",
}

#: The metric and the US unit of the kinds that are only ever inputs.
INPUT_UNITS = {
    "angle": (Shown("degrees", math.radians(1.0)),) * 2,
    "temperature": (Shown("°C", 1.0, ZERO_CELSIUS), Shown("°F", 5.0 / 9.0, ZERO_CELSIUS - 160.0 / 9.0)),
    "density": (Shown("kg/m3", 1.0), Shown("lb/ft3", POUND / FOOT**3)),
    "viscosity": (Shown("mPa s", 1e-3), Shown("cP", 1e-3)),
    "surface_tension": (Shown("mN/m", 1e-3), Shown("dyn/cm", 1e-3)),
    "salinity": (Shown("g/kg", 1e-3),) * 2,
    "specific_capacity": (Shown("m3/h per m", 1.0 / 3600.0), Shown("gpm/ft", GALLON / 60.0 / FOOT)),
}

_SIZES = ("diameter", "width", "breadth", "roughness", "size")
_GAUGED = ("air.", "compressor.")


class Units(Metric):
    """Words values of each kind in one system of units."""

    def __init__(self, us: bool = False, atmosphere: float = ATMOSPHERE) -> None:
        super().__init__(atmosphere)
        self.is_us, self.name = us, "us" if us else "si"
        self.scales = _US_SCALES if us else METRIC_SCALES

    def at(self, case: Case) -> "Units":
        """The same units, with gauge pressures above the atmosphere of this case's site."""
        return Units(self.is_us, float(resolve.surface_pressure(case.site)))

    def of_key(self, key: str, number: Number, typical: float | None = None) -> Shown:
        """The unit in which to show the values of a case's key."""
        kind = _FIGURES.get(number.kind)
        if kind == "length" and key.endswith(_SIZES):
            kind = "size"
        elif kind == "absolute" and key.startswith(_GAUGED):
            kind = "gauge"
        elif key.endswith("valve_kv"):
            return Shown("m3/h", 1.0 / 3600.0)
        elif key.endswith(("sphericity", "coefficient")):
            kind = "number"
        if kind:
            return self.unit(kind, typical)
        return INPUT_UNITS[number.kind][self.is_us] if number.kind in INPUT_UNITS else Shown(number.unit, 1.0)

    def of_column(self, name: str, si_symbol: str, typical: float | None = None) -> Shown:
        """The unit in which to show a sweep's key or output."""
        if name in KIND_OF:
            return self.unit(KIND_OF[name], typical)
        if "." in name and (number := find_key(name)[1].number):
            return self.of_key(name, number, typical)
        if name.endswith("_drop"):
            return self.unit("difference", typical)
        return Shown("" if si_symbol == "1" else si_symbol, 1.0)


METRIC = Units()


def units_named(name: str) -> Units:
    if name.lower() not in ("si", "us"):
        raise InputError(f'units must be "si" or "us", not "{name}".')
    return Units(us=name.lower() == "us")


def table(rows: Iterable[Sequence[str]], indent: str = "  ") -> str:
    """Rows of text in aligned columns."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in itertools.zip_longest(*rows, fillvalue="")]
    return "\n".join(indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
