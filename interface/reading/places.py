"""Headers that name a place in the pipe, such as "pressure at 3000 m" or "void at 2 m above the injector"."""

import re

from riserflow.reading.headers import Role
from riserflow.reading.quantities import parse_quantity
from riserflow.solver.studies.fitting.measurements import Position

PRESSURE_AT, VOID_AT = Role("pressure at a place", "pressure"), Role("void at a place", "fraction")

#: The column of a profile that each is.
PROFILE_COLUMNS = {PRESSURE_AT.name: "pressure", VOID_AT.name: "void_fraction"}

_DATUM = r"(?:the )?(?P<{}>surface|injector|inlet|outlet)"
_HEADER = re.compile(
    r"(?:(?P<pressure>(?:static |riser )?pressure|p)|void(?: fraction)?|gas (?:holdup|fraction)|alpha|α) (?:at )?"
    rf"(?:{_DATUM.format('at')}|(?:(?:a )?depth (?:of )?)?(?P<length>\d[\d.,]* ?(?:[mck]?m|ft|feet|in))"
    rf"(?: depth| deep| (?P<side>above|below) {_DATUM.format('datum')})?)"
)


def role_at_a_place(name: str) -> Role | None:
    """A length is a depth below the surface, unless it says otherwise."""
    words = re.sub(r"[_()]|,(?!\d)", " ", name.lower()).replace("@", " at ")
    if not (found := _HEADER.fullmatch(" ".join(words.split()))):
        return None
    try:
        length = parse_quantity(found["length"], "length").si if found["length"] else 0.0
    except ValueError:
        return None
    place = Position(length if found["side"] == "above" else -length, found["at"] or found["datum"] or "surface")
    return (PRESSURE_AT if found["pressure"] else VOID_AT)._replace(place=place)
