"""A duty or a claim, which may be typed by volume or by mass."""

import re
from typing import Any

from riserflow.closures.support.errors import InputError
from riserflow.reading.echoes import announce, echo
from riserflow.reading.quantities import Quantity, as_text, parse_quantity
from riserflow.reading.text import AmbiguousError
from riserflow.reading.values import quantity
from riserflow.solver.case import Case, resolve
from riserflow.solver.findings import finding_in


def liquid_flow(place: str, value: Any, case: Case) -> Any:
    """In m³/s. What is not text is passed on."""
    if not isinstance(text := as_text(value), str):
        return value
    if _if_of_kind(place, text, "volume_flow") or not (found := _if_of_kind(place, text, "mass_flow")):
        return quantity(place, text, "volume_flow")
    if found.tie:
        raise InputError(f'{place}: "{text}" is a flow of dry solids, and this needs one of liquid.')
    density = resolve.ambient_of(case).liquid_density
    _say(place, text, found, f"a mass of the liquid, of {density:.4g} kg/m3", f"{3600 * found.si / density:.4g} m3/h")
    return found.si / density


def solids_flow(place: str, value: Any, case: Case) -> Any:
    """In kg/s of wet solids. What is not text is passed on."""
    if not isinstance(text := as_text(value), str):
        return value
    found, is_mass = _either_kind(place, text)
    if is_mass:
        return quantity(place, text, "mass_flow", case)
    density = resolve.ambient_of(case).solids_density
    how = f"the volume of the grains alone, of {density:.4g} kg/m3"
    _say(place, text, found, how, f"{3.6 * found.si * density:.4g} t/h wet")
    return found.si * density


def duty_flows(place: str, text: str, case: Case) -> tuple[float | None, float | None]:
    """The liquid's flow or that of the solids. A mass flow is of the solids, if the case has any."""
    found, is_mass = _either_kind(place, text)
    if case.solids is None:
        return liquid_flow(place, text, case), None
    if found.tie or "wet" in text.lower():
        return None, solids_flow(place, text, case)
    if is_mass:
        _say(place, text, found, "the solids", f"{3.6 * found.si:.4g} t/h wet")
        return None, found.si
    _say(place, text, found, "the liquid alone, without its solids", f"{3600 * found.si:.4g} m3/h")
    return found.si, None


def _either_kind(place: str, text: str) -> tuple[Quantity, bool]:
    """A flow in SI, and whether it is of mass."""
    # A unit of the wrong kind is looked for in pint's table too, which is slow to load.
    looks_like_mass = re.search(r"[\d\s](t|kg)/[hs]\b", text)
    for kind in ("mass_flow", "volume_flow") if looks_like_mass else ("volume_flow", "mass_flow"):
        if found := _if_of_kind(place, text, kind):
            return found, kind == "mass_flow"
    raise InputError(f'{place}: "{text}" must be one volume flow, as in "50 m3/h", or mass flow, as in "90 t/h".')


def _if_of_kind(place: str, text: str, kind: str) -> Quantity | None:
    try:
        return parse_quantity(text, kind)
    except AmbiguousError as error:
        raise InputError(f"{place}: {error}") from None
    except ValueError:
        return None


def _say(place: str, text: str, found: Quantity, how: str, value: str) -> None:
    """Announce what a flow was taken for, after any echo of its unit."""
    of_the_unit = finding_in(found.reading).values.get("how")
    announce([(place, echo(text, ", ".join(filter(None, (of_the_unit, how))), value))])
