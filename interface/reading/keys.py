"""Typed values of a case's keys. What a text means can depend on the key, as well as on its kind."""

import contextlib
import re
from typing import Any

from riserflow.reading import quantities
from riserflow.reading.fittings import parse_loss, parse_valve
from riserflow.reading.pipes import duct_sides, parse_diameter
from riserflow.reading.unit_names import USUAL
from riserflow.solver.case import Ambient, Number

_COMPRESSOR_PRESSURE = re.compile(r"air\.(supply|rated)_pressure|compressor\.(max_|curve\.\d+\.)pressure")
_RISER_BORE = re.compile(r"riser\.(section\.\d+\.)?diameter")

#: Words after a value that only repeat what its key says.
_REMARKS = {
    "injector_depth": r" (deep|down|under ?water)$",
    "depth": r" (deep|down|under ?water)$",
    "lift": r" (high|up)$",
    "length": r" long$",
    "altitude": r"(?<=m)asl$| (a\.?s\.?l\.?|a?msl|above sea level)$",
}

_FLAGS = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


def is_compressor_pressure(dotted: str) -> bool:
    return bool(_COMPRESSOR_PRESSURE.fullmatch(dotted))


def is_taken_as_gauge(text: str, ambient: Ambient, *, gauge: bool = False) -> bool:
    """Whether a compressor's pressure is read as gauge, though its unit is absolute elsewhere."""
    try:
        return (
            quantities.compressor_pressure(text, ambient, gauge=gauge).tie
            != quantities.parse_quantity(text, "pressure").tie
        )
    except ValueError:
        return False


def parse_key(dotted: str, text: str, number: Number, ambient: Ambient, *, gauge: bool = False) -> quantities.Quantity:
    """A key's typed value. A ValueError gives the cause. `gauge` is that of `compressor_pressure`."""
    name = dotted.rpartition(".")[2]
    if name in _REMARKS:
        text = re.sub(_REMARKS[name], "", quantities.tidied(text), flags=re.IGNORECASE)
    try:
        return _parse(dotted, text, number.kind, ambient, gauge)
    except quantities.NoUnitError as error:
        fitting = []
        for unit in _likely_units(dotted, number.kind):
            with contextlib.suppress(ValueError):
                fitting += [unit] * bool(
                    number.admits(_parse(dotted, f"{error.typed} {unit}", number.kind, ambient).si)
                )
        raise quantities.NoUnitError(error.typed, number.kind, fitting) from None


def _parse(dotted: str, text: str, kind: str, ambient: Ambient, gauge: bool = False) -> quantities.Quantity:
    if is_compressor_pressure(dotted):
        return quantities.compressor_pressure(text, ambient, gauge=gauge)
    if dotted == "site.pressure":
        return quantities.barometric_pressure(text)
    if _RISER_BORE.fullmatch(dotted) or dotted in ("air_line.diameter", "riser.air_pipe_diameter"):
        return parse_diameter(text, outside=dotted == "riser.air_pipe_diameter")
    if dotted == "air_line.valve_kv":
        return parse_valve(text)
    return parse_loss(text) if kind == "loss" else quantities.parse_quantity(text, kind, ambient)


def _likely_units(dotted: str, kind: str) -> tuple[str, ...]:
    """The units to offer for a bare number. The key can tell more than its kind."""
    if dotted == "site.pressure":
        return ("kPa", "hPa", "bar", "Pa")
    if kind != "length":
        return ("kg/m3", "g/cm3") if kind == "density" else USUAL[kind]
    if dotted.endswith("roughness"):
        return ("mm",)
    return ("mm", "in", "m") if re.search("diameter|size|width|breadth", dotted) else ("m", "ft")


def parse_flag(value: Any) -> bool:
    if not isinstance(value, str | int) or str(value).strip().lower() not in _FLAGS:
        raise ValueError(f"{value!r:.40} must be true or false.")
    return _FLAGS[str(value).strip().lower()]


def implied_keys(dotted: str, value: Any, ambient: Ambient) -> dict[str, str]:
    """The other keys of the same table that a value gives, by name: a duct's sides, or an air flow's rating."""
    if isinstance(value, str) and _RISER_BORE.fullmatch(dotted) and (sides := duct_sides(value)):
        return dict(zip(("width", "breadth"), sides, strict=True))
    if isinstance(value, str) and dotted == "air.flow" and quantities.RATED.fullmatch(quantities.tidied(value)):
        rating = quantities.parse_quantity(value, "air_flow", ambient).rating
        return {"rated_pressure": rating} if rating else {}
    return {}
