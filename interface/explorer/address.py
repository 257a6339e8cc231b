"""The query of the page's address, which holds all of its state."""

from typing import NamedTuple, Self
from urllib.parse import parse_qsl

from riserflow.explorer.controls import Settings


class Address(NamedTuple):
    """`pin` and `last` are queries within the query. An empty one is the case as it was loaded."""

    settings: Settings
    units: str
    pin: Settings | None
    last: Settings  #: what the page shows now, to fall back on if `settings` is impossible

    @classmethod
    def parse(cls, query: str, usual_units: str) -> Self:
        settings = _pairs(query)
        units = settings.pop("units", "").lower()
        pin = settings.pop("pin", None)
        last = _pairs(settings.pop("last", ""))
        return cls(
            settings, units if units in ("si", "us") else usual_units, None if pin is None else _pairs(pin), last
        )


def _pairs(query: str) -> dict[str, str]:
    return dict(parse_qsl(query, keep_blank_values=True))
