"""A case's inputs, in the reader's units."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from riserflow.printing.units import Formatter
from riserflow.solver.case import Case, Number, keys_of, resolve
from riserflow.solver.case.editing import unthrottled
from riserflow.solver.case.fields import Table
from riserflow.solver.findings import Finding, finding_in

#: Enough to give back what was typed, such as 1025 kg/m3.
_DIGITS = 4

#: Defaults that the references name, or that have no bearing on the answer.
_UNTOLD = ("model.void", "model.friction", "model.regime_map", "model.settling", "model.tolerance")


class Input(NamedTuple):
    key: str
    value: str
    note: str
    is_default: bool


def inputs(case: Case, fmt: Formatter) -> list[Input]:
    """Each key that has a value, but for defaults of 0, and the liquid's properties that follow from them."""
    found = []
    for key, value, number, is_default in _values(case, ""):
        if key == "riser.outlet_pressure":
            is_default = math.isclose(value, resolve.open_outlet_pressure(case))
        if is_default and (not value or key in _UNTOLD):
            continue
        text = fmt.of(key, value).text(value, _DIGITS) if number else str(value).lower()
        # The reader has no use for the value in SI.
        reading = case.readings.get(key, "")
        if "value" in (echo := finding_in(reading)).values:
            reading = str(Finding("reading.plain", **echo.values))
        if key == "liquid.flow_index":
            reading = case.readings.get("liquid.viscometer", reading)
        if key == "solids.sieve.1.size":
            reading = "; ".join(filter(None, (reading, case.readings.get("solids.sieve"))))
        found.append(Input(key, text, reading, is_default))
    found += _former_supply(case, fmt)
    liquid = resolve.properties(case.liquid)
    for name in ("density", "viscosity", "surface_tension"):
        if getattr(case.liquid, name) is None and (name != "viscosity" or case.liquid.consistency is None):
            found.append(Input(f"liquid.{name}", fmt.unit(name).text(getattr(liquid, name), _DIGITS), "", True))
    return found


def _former_supply(case: Case, fmt: Formatter) -> Iterator[Input]:
    """The curve, supply pressure or rating that an imposed air flow has replaced. The checks still read it."""
    if case.before_throttling is not None:
        own = {key for key, *_ in _values(case, "")}
        for key, value, number, _ in _values(unthrottled(case), ""):
            if number and key not in own and key.startswith(("air.", "compressor.")) and key != "air.flow":
                yield Input(key, fmt.of(key, value).text(value, _DIGITS), "only a limit, since air.flow is set", False)


def _values(table: Table, place: str) -> Iterator[tuple[str, Any, Number | None, bool]]:
    for name, key in keys_of(type(table)).items():
        value = getattr(table, name)
        if key.repeated:
            for number, entry in enumerate(value, 1):
                yield from _values(entry, f"{place}{name}.{number}.")
        elif value is not None and key.table is not None:
            yield from _values(value, f"{place}{name}.")
        elif value is not None and place:
            yield place + name, value, key.number, value == type(table).model_fields[name].default
