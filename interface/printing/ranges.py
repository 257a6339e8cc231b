"""The likely range of an answer, in words and as JSON."""

from collections.abc import Iterator
from typing import Any

from riserflow.printing.units import Formatter, figure
from riserflow.printing.wording import worded
from riserflow.solver.assessment.likely import LikelyRange
from riserflow.solver.assessment.pump import Assessment

#: What a range of solids is, and is not.
SOLIDS_BASIS = "a spread of models, with no measurement behind it"


def span(bounds: tuple[float, float], kind: str, fmt: Formatter, typical: float) -> str:
    """A low and a high value, in the unit that suits a typical one."""
    (low, high), typical = bounds, typical or bounds[1]
    upper = fmt(high, kind, typical)
    return upper if low == high else f"{figure(fmt.unit(kind, typical).number(low))} to {upper}"


def _liquid(result: Assessment, found: LikelyRange, fmt: Formatter, name: str = "") -> str:
    flows = span((found.low_unless_blocked or found.low, found.high), "liquid", fmt, result.liquid_flow)
    return f"{flows}{name}{', unless it blocks' if found.low_unless_blocked else ''}"


def headline(result: Assessment, fmt: Formatter) -> list[tuple[str, str]]:
    found = result.likely_range
    shown = found and found.high and result.status != "solids-not-lifted"
    return [("Likely range", _liquid(result, found, fmt))] if found and shown else []


def _worth_showing(result: Assessment) -> LikelyRange | None:
    """Of a blocked pump, what matters is whether it could lift its solids after all, and not its clear liquid."""
    found = result.likely_range
    if found is None or not found.high:
        return None
    could_lift = found.greatest_load or (found.solids and found.solids[1])
    return found if result.status != "solids-not-lifted" or could_lift else None


def notes(result: Assessment) -> list[str]:
    """What to know of the ranges."""
    found = _worth_showing(result)
    return found.notes if found else []


def rows(result: Assessment, fmt: Formatter) -> Iterator[tuple[str, str]]:
    """The ranges of the liquid and of the solids, and what to know of them."""
    if (found := _worth_showing(result)) is None:
        return
    if result.status != "solids-not-lifted":
        state = ", as calibrated" if found.calibrated else ""
        yield "Likely range", f"{_liquid(result, found, fmt, ' of liquid')}{state}; widened most by {found.dominant}"
    if found.greatest_load:
        yield (
            "Solids range",
            f"a maximum of {span(found.greatest_load, 'solids', fmt, result.greatest_load or 0.0)}: {SOLIDS_BASIS}",
        )
    elif found.solids and found.solids[1]:
        yield "Solids range", f"{span(found.solids, 'solids', fmt, result.solids_flow)}: {SOLIDS_BASIS}"
    for note in found.notes:
        yield "", worded(note, fmt)


def to_json(result: Assessment) -> dict[str, Any] | None:
    if (found := result.likely_range) is None:
        return None
    return {
        "low_m3_s": found.low,
        "high_m3_s": found.high,
        "low_unless_blocked_m3_s": found.low_unless_blocked,
        "widened_most_by": found.dominant,
        "widths_m3_s": found.widths,
        "calibrated": found.calibrated,
        "solids_kg_s": found.solids,
        "greatest_load_kg_s": found.greatest_load,
        "solids_basis": SOLIDS_BASIS if found.solids else None,
        "notes": found.notes,
    }
