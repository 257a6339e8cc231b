"""Saying how typed text was read. A case keeps its echoes as `readings`, and any other value's is announced."""

import re
import sys
import warnings
from collections.abc import Iterable
from types import FrameType

from riserflow.solver.findings import Finding, finding_in

#: A value as a saved case writes it, which leaves nothing to explain.
_AS_SAVED = re.compile(r"[\d.]{12,}(e[+-]\d+)? (kg/s|Pa abs|m3/s)")

#: Readings that only repeat what the unit says.
_LITERAL = ("gauge", "absolute", "a mass flow", "wet", "normal air (0 °C, 1 atm)")


class InputEcho(UserWarning):
    """How a text was read, where no case is there to keep that. The command line prints it as an "Input" line."""


def echo(typed: str, how: str, value: str = "", *, could_be_gauge: bool = False) -> str:
    """How a text was read, and what it came to."""
    code = "reading.unmarked" if could_be_gauge else "reading.valued" if value else "reading.plain"
    return str(Finding(code, typed=typed, how=how, value=value, remark=""))


def echo_of_a_list(how: str) -> str:
    """The same for what was not one text."""
    return str(Finding("reading.list", how=how))


def amended(reading: str, **parts: str) -> str:
    """An echo with another `typed`, `how` or `remark`."""
    found = finding_in(reading)
    return str(Finding(found.code, **found.values | parts))


def in_brief(readings: Iterable[tuple[str, str]]) -> list[str]:
    """A line for each place and its echo. Of the entries of a list that were read alike, the first stands for all."""
    alike: dict[tuple[str, str], list[str]] = {}
    for place, reading in readings:
        parts = finding_in(reading).values
        if not _AS_SAVED.fullmatch(parts.get("typed", "")):
            alike.setdefault((re.sub(r"\.\d+\.", ".", place), parts.get("how", "")), []).append(f"{place} {reading}")
    return [first + (f"; and {len(rest)} more alike" if rest else "") for first, *rest in alike.values()]


def choices(readings: Iterable[tuple[str, str]]) -> list[str]:
    """The same, for the texts that left something to choose."""
    return in_brief((place, reading) for place, reading in readings if _was_a_choice(reading))


def announce(readings: Iterable[tuple[str, str]]) -> None:
    """Give an `InputEcho` for each place whose text left something to choose."""
    for line in choices(readings):
        warnings.warn(line, InputEcho, stacklevel=_depth_of_the_caller())


def _was_a_choice(reading: str) -> bool:
    found = finding_in(reading)
    is_literal = found.code == "reading.valued" and found.values["how"] in _LITERAL and not found.values["remark"]
    return bool(reading) and not is_literal


def _depth_of_the_caller() -> int:
    """The `stacklevel` of the first line outside riserflow."""
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame and frame.f_globals.get("__name__", "").startswith("riserflow."):
        frame, depth = frame.f_back, depth + 1
    return depth
