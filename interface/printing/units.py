"""Numbers as people read them, in metric or US units. This is the one table of the units that are shown."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

from riserflow.closures.constants import AIR_GAS_CONSTANT, ATMOSPHERE, FREE_AIR_DENSITY, GRAVITY, ZERO_CELSIUS
from riserflow.closures.support.errors import InputError
from riserflow.reading.unit_names import FOOT, GALLON, LB_PER_100_FT2, POUND, PSI
from riserflow.reading.units import find_unit
from riserflow.solver.case import Case, find_key, resolve
from riserflow.solver.case.pipe_sizes import INCH
from riserflow.solver.kernel.outputs import Figures
from riserflow.solver.quantities import SI_UNIT, labels
from riserflow.solver.studies.sweeps.columns import FURTHER

KWH = 3.6e6
_NORMAL_AIR_DENSITY = ATMOSPHERE / (AIR_GAS_CONSTANT * ZERO_CELSIUS)
_SHORT_TON = 2000.0 * POUND
_HORSEPOWER = 550.0 * FOOT * POUND * GRAVITY

#: In any unit that is shown, less than this is rounding error: that of a length of 30 km is 4e-12 m.
DUST = 1e-9

#: Times that are closer than this, in seconds, are the same. The digits that are shown can part any others.
_SIMULTANEOUS, _TIME_DIGITS = 1e-5, range(3, 14)


class Shown(NamedTuple):
    """A unit to show: its symbol, its size in SI, and where its zero lies."""

    symbol: str
    size: float
    zero: float = 0.0

    def __call__(self, value: Any) -> Any:
        return (value - self.zero) / self.size

    def number(self, value: float) -> float:
        """A value in this unit, to be printed. What rounding has left of a zero is zero."""
        return 0.0 if self.symbol and abs(self(value)) < DUST else self(value)

    def text(self, value: float, digits: int = 3) -> str:
        return f"{figure(self.number(value), digits)} {self.symbol}".rstrip()


class Scale(NamedTuple):
    """The usual unit of a kind of figure, and those for values under `small_below` or from `large_from`, in SI."""

    usual: Shown
    small: Shown | None = None
    small_below: float = 0.0
    large: Shown | None = None
    large_from: float = math.inf

    def suited_to(self, magnitude: float) -> Shown:
        if self.small and 0.0 < magnitude < self.small_below:
            return self.small
        return self.large if self.large and magnitude >= self.large_from else self.usual

    def marked(self, word: str) -> "Scale":
        """The same with a word after each symbol."""
        usual, small, large = (
            each and each._replace(symbol=f"{each.symbol} {word}") for each in (self.usual, self.small, self.large)
        )
        return self._replace(usual=usual or self.usual, small=small, large=large)


_RATE = Scale(Shown("t/h", 1e3 / 3600.0), Shown("kg/h", 1.0 / 3600.0), 1e3 / 3600.0)
_US_RATE = Scale(Shown("short tons/h", _SHORT_TON / 3600.0), Shown("lb/h", POUND / 3600.0), _SHORT_TON / 3600.0)

# A mass that is shown is of solids, and says whether their pore water counts.
_METRIC_SCALES = {kind: Scale(Shown(unit, 1.0)) for kind, unit in SI_UNIT.items()} | {
    "size": Scale(Shown("mm", 1e-3)),
    "liquid": Scale(Shown("m3/h", 1.0 / 3600.0), Shown("L/min", 1e-3 / 60.0), 1.0 / 3600.0),
    "air": Scale(Shown("Nm3/h", _NORMAL_AIR_DENSITY / 3600.0)),
    "free_air": Scale(Shown("m3/min", FREE_AIR_DENSITY / 60.0), Shown("L/min", FREE_AIR_DENSITY / 6e4), 0.02),
    "solids": _RATE.marked("wet"),
    "dry_solids": _RATE.marked("dry"),
    "mass": Scale(Shown("kg", 1.0), large=Shown("t", 1e3), large_from=1e3).marked("wet"),
    "difference": Scale(Shown("kPa", 1e3), large=Shown("bar", 1e5), large_from=1e5),
    "absolute": Scale(Shown("kPa abs", 1e3), large=Shown("bar abs", 1e5), large_from=2e5),
    "gauge": Scale(Shown("kPa gauge", 1e3), large=Shown("bar gauge", 1e5), large_from=1e5),
    "power": Scale(Shown("kW", 1e3), Shown("W", 1.0), 1e3, Shown("MW", 1e6), 1e7),
    "per_mass": Scale(Shown("kWh/t wet", KWH / 1e3)),
    "per_dry_mass": Scale(Shown("kWh/t dry", KWH / 1e3)),
    "per_volume": Scale(Shown("kWh/m3", KWH), Shown("Wh/m3", KWH / 1e3), 0.1 * KWH),
    "time": Scale(Shown("s", 1.0), large=Shown("min", 60.0), large_from=600.0),
    "capacity": Scale(Shown("m3/h per m", 1.0 / 3600.0)),
    "angle": Scale(Shown("degrees", math.radians(1.0))),
    "temperature": Scale(Shown("°C", 1.0, ZERO_CELSIUS)),
    "viscosity": Scale(Shown("mPa s", 1e-3)),
    "surface_tension": Scale(Shown("mN/m", 1e-3)),
    "molar_mass": Scale(Shown("g/mol", 1e-3)),
    "salinity": Scale(Shown("g/kg", 1e-3)),
    "share": Scale(Shown("%", 0.01)),
    "number": Scale(Shown("", 1.0)),
}

_US_SCALES = _METRIC_SCALES | {
    "length": Scale(Shown("ft", FOOT)),
    "size": Scale(Shown("in", INCH)),
    "velocity": Scale(Shown("ft/s", FOOT)),
    "liquid": Scale(Shown("gpm", GALLON / 60.0)),
    "air": Scale(Shown("scfm", find_unit("scfm", "air_flow").scale)),
    "free_air": Scale(Shown("cfm", FREE_AIR_DENSITY * FOOT**3 / 60.0)),
    "solids": _US_RATE.marked("wet"),
    "dry_solids": _US_RATE.marked("dry"),
    "mass": Scale(Shown("lb", POUND), large=Shown("short tons", _SHORT_TON), large_from=_SHORT_TON).marked("wet"),
    "difference": Scale(Shown("psi", PSI)),
    "absolute": Scale(Shown("psia", PSI)),
    "gauge": Scale(Shown("psig", PSI)),
    "power": Scale(Shown("hp", _HORSEPOWER), Shown("W", 1.0), 0.5 * _HORSEPOWER),
    "capacity": Scale(Shown("gpm/ft", GALLON / 60.0 / FOOT)),
    "temperature": Scale(Shown("°F", 5.0 / 9.0, ZERO_CELSIUS - 160.0 / 9.0)),
    "density": Scale(Shown("lb/ft3", POUND / FOOT**3)),
    "viscosity": Scale(Shown("cP", 1e-3)),
    "stress": Scale(Shown("lb/100 ft2", LB_PER_100_FT2)),
    "consistency": Scale(Shown("lb s^n/100 ft2", LB_PER_100_FT2)),
    "surface_tension": Scale(Shown("dyn/cm", 1e-3)),
    "per_mass": Scale(Shown("kWh/short ton wet", KWH / _SHORT_TON)),
    "per_dry_mass": Scale(Shown("kWh/short ton dry", KWH / _SHORT_TON)),
    "per_volume": Scale(
        Shown("kWh/1000 gal", KWH / (1000.0 * GALLON)), Shown("Wh/1000 gal", KWH / (1e6 * GALLON)), 1e-4 * KWH / GALLON
    ),
}

_SIZES = ("diameter", "width", "breadth", "roughness", "size")
_GAUGED = ("air.", "compressor.")


def figure(value: float, digits: int = 3) -> str:
    """A few significant digits, with an exponent only where it is needed."""
    if not math.isfinite(value):
        return "-"
    text = f"{value + 0.0:.{digits}g}"
    return f"{float(text):.0f}" if "e+" in text and abs(value) < 1e9 else text


class Formatter:
    """Turns values in SI into text, in one system of units. Gauge pressures are above `atmosphere`.

    Volumes of air are those of a gas that has `gravity` times air's density. With NaN, the gas is shown by its mass.
    With `magnitudes`, every value of a kind has one unit: that which suits the kind's magnitude, or else the usual one.
    """

    def __init__(
        self,
        us: bool = False,
        atmosphere: float = ATMOSPHERE,
        gravity: float = 1.0,
        magnitudes: Mapping[str, float] | None = None,
    ) -> None:
        self.is_us, self.atmosphere, self.gravity = us, atmosphere, gravity
        self.magnitudes = magnitudes
        self.name = "us" if us else "si"

    def at(self, case: Case, varied: Collection[str] = ()) -> "Formatter":
        """The same units, for this case's site and gas. `varied` are the keys that differ from point to point."""
        gravity = math.nan if {"gas.kind", "gas.molar_mass"} & {*varied} else 1.0 / float(resolve.as_air(case, 1.0))
        return Formatter(self.is_us, float(resolve.surface_pressure(case.site)), gravity, self.magnitudes)

    def __call__(self, value: float, kind: str, typical: float | None = None) -> str:
        """A value with its unit. Values that are given the same `typical` share a unit, as a column should."""
        return self.unit(kind, value if typical is None else typical).text(value)

    def with_error(self, value: float, error: float, kind: str, typical: float | None = None) -> str:
        """As in "12.4 bar (± 1.3)"."""
        unit = self.unit(kind, value if typical is None else typical)
        return f"{unit.text(value)} (± {figure(unit._replace(zero=0.0).number(error), 2)})"

    def unit(self, kind: str, typical: float | None = None) -> Shown:
        """The usual unit of a kind, or the one that suits a typical value."""
        scale, zero = (_US_SCALES if self.is_us else _METRIC_SCALES)[kind], self.atmosphere if kind == "gauge" else 0.0
        if self.magnitudes is not None:
            typical = zero + self.magnitudes.get(kind, 0.0)
        unit = scale.usual if typical is None else scale.suited_to(abs(typical - zero))
        if kind in ("air", "free_air") and self.gravity != 1.0:
            by_mass = Shown("lb/h", POUND / 3600.0) if self.is_us else Shown("kg/h", 1.0 / 3600.0)
            usual = scale.usual if typical is None else scale.suited_to(abs(typical / self.gravity))
            return by_mass if math.isnan(self.gravity) else usual._replace(size=usual.size * self.gravity)
        return unit._replace(zero=zero) if zero else unit

    def clock(self, times: Sequence[float]) -> Callable[[float], str]:
        """Words these times so that no two read alike. If the usual digits will not do, all of them are in seconds."""

        def usual(time: float) -> float:
            unit = self.unit("time", time)
            return float(figure(unit(time))) * unit.size

        def others(time: float) -> list[float]:
            return [other for other in times if abs(other - time) > _SIMULTANEOUS]

        def in_seconds(time: float) -> str:
            enough = (n for n in _TIME_DIGITS if all(figure(other, n) != figure(time, n) for other in others(time)))
            return self.unit("time").text(time, next(enough))

        alike = any(usual(other) == usual(time) for time in times for other in others(time))
        return in_seconds if alike else lambda time: self(time, "time")

    def of(self, name: str, typical: float | None = None) -> Shown:
        """The unit in which to show an output, or a case's key."""
        if "." not in name:
            label = (labels(Figures) | FURTHER).get(name)
            of_a_branch = name.startswith(("liquid_flow_", "branch_"))
            return self.unit(label.kind if label else "liquid" if of_a_branch else "number", typical)
        number = find_key(name)[1].number
        kind = number.shown_as if number and not name.endswith(("sphericity", "coefficient")) else "number"
        if kind == "length" and name.endswith(_SIZES):
            kind = "size"
        elif kind == "absolute" and name.startswith(_GAUGED):
            kind = "gauge"
        return Shown("m3/h", 1.0 / 3600.0) if name.endswith("valve_kv") else self.unit(kind, typical)


METRIC = Formatter()


def units_named(name: str | Formatter) -> Formatter:
    """A report hands its own formatter to the pictures, in place of a name."""
    if isinstance(name, Formatter):
        return name
    if name.lower() not in ("si", "us"):
        raise InputError(f'units must be "si" or "us", not "{name}".')
    return Formatter(us=name.lower() == "us")
