"""The verdict on one operating point: each limit as a check that passes, warns or fails, in words."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from riserflow.solver.case.resolve import given, narrowest_gap, surface_pressure
from riserflow.solver.case.tables import Case
from riserflow.solver.kernel.outputs import Figures
from riserflow.solver.quantities import labels
from riserflow.solver.results import stability
from riserflow.solver.results.limits import RESERVE, Limit, equipment_limits, limits
from riserflow.solver.results.wording import Metric

if TYPE_CHECKING:
    from riserflow.solver.results.result import Result

STATUSES = ("pass", "warning", "fail")

_SI_UNITS = {"liquid": "m3/s", "gauge": "Pa", "difference": "Pa", "rate": "1/s", "share": "1", "number": "1"}


class Check(NamedTuple):
    """One line of the verdict. The value and the limit are in SI, and a compressor's pressures are absolute."""

    name: str
    value: float | None  #: None only for a growth rate that cannot be had
    limit: float
    status: str  #: "pass", "warning" or "fail"
    message: str  #: all of it in a sentence or two, in metric units
    kind: str  #: of the value, for wording it in other units
    bound: str  #: how the value must stand to the limit, such as "at most"
    finding: str  #: what is wrong, as a clause; empty for a pass
    advice: str  #: the way out; empty for a pass

    def to_dict(self) -> dict[str, Any]:
        """What the JSON shows."""
        shown = {name: getattr(self, name) for name in ("name", "value", "limit", "status", "message")}
        return shown | {"units": _SI_UNITS[self.kind]}


class _Words(NamedTuple):
    kind: str
    failure: str
    advice: str
    warning: str = ""  #: the finding of a warning, if it differs from that of a failure


_STRONGER_WALL = "Choose a stronger pipe, or a shallower injector."

_WORDS = {
    "compressor, starting": _Words(
        "gauge",
        "the compressor or blower is too weak to start the pump",
        "A supply below the start-up pressure cannot start it. "
        "Raise the pressure, set the injector shallower, or add a kick-off valve.",
    ),
    "compressor, running": _Words(
        "gauge",
        "the compressor or blower is too weak to run the pump",
        "Below the running pressure it gives less air than this, or none. Give compressor.curve to find how much.",
    ),
    "settling margin": _Words(
        "number",
        "the largest particle settles faster than the slurry rises",
        "More air, a narrower pipe or a finer screen would raise the settling margin.",
        "the slurry rises little faster than the largest particle settles",
    ),
    "deposition margin": _Words(
        "number",
        "solids form a bed in the inclined pipe",
        "More air, or a narrower or steeper pipe, would keep the solids off the low wall.",
        "the inclined pipe runs close to its deposition velocity",
    ),
    "solids reserve": _Words(
        "share",
        "the feed is above the maximum solids throughput",
        "Feed less, or give more air: a pump at its maximum solids throughput stalls on the least upset.",
        "the pump is close to its maximum solids throughput",
    ),
    "particle against bore": _Words(
        "share",
        "the largest particle is too large for the bore",
        "Over a third of the bore, lumps can jam. Screen the feed, or widen the pipe.",
    ),
    "collapse load, running": _Words("difference", "the running pump would collapse the pipe", _STRONGER_WALL),
    "collapse load, inlet plugged": _Words(
        "difference",
        "a plugged inlet would collapse the pipe",
        "Choose a stronger pipe, or fit a relief valve that lets liquid in when the inlet plugs.",
    ),
    "burst load": _Words("difference", "the pipe would burst", "Choose a stronger pipe, or a lower outlet pressure."),
}

#: These pass or fail whatever the pump is doing. The others say nothing of a pump that does not deliver.
_STANDING = ("compressor, starting", "particle against bore", "collapse load, inlet plugged")

#: By the cause of a blockage, the checks that fail only as its consequence.
_FOLLOWING = {
    "overloaded": ("settling margin", "deposition margin"),
    "too-slow": ("solids reserve", "deposition margin"),
    "too-large": ("solids reserve", "settling margin", "deposition margin"),
}


def checks_of(result: "Result") -> list[Check]:
    """The checks that apply. A limit that the case does not state is not checked."""
    figures = {name: given(getattr(result, name)) for name in labels(Figures)}
    figures["narrowest_gap"] = narrowest_gap(result.case)
    found = [_judge(limit) for limit in (*limits(result.case, figures), *_reserve(result))]
    found.sort(key=lambda check: list(_WORDS).index(check.name))
    if result.status != "delivering":
        # The figures are then those of clear or still liquid, and a pass on them would be false comfort.
        found = [each for each in found if each.name in _STANDING or each.status == "fail"]
        found = [each for each in found if each.name not in _FOLLOWING.get(result.cause, ())]
        if result.status == "solids-not-lifted" and result.plugged_collapse_pressure is not None:
            found = [each for each in found if each.name != "collapse load, running"]
    return [_delivery(result), *found, *_stability(result)]


def breaches(case: Case, outcome: Mapping[str, Any]) -> list[Check]:
    """The limits of the compressor and the pipe that an outcome breaks. They cost no further solve."""
    return [_judge(limit) for limit in equipment_limits(case, outcome) if limit.breached]


def worst(checks: Iterable[Check]) -> str:
    return max((check.status for check in checks), key=STATUSES.index, default="pass")


def findings(checks: Iterable[Check]) -> list[str]:
    """What is wrong, with failures before warnings."""
    gravest_first = sorted(checks, key=lambda check: -STATUSES.index(check.status))
    return [check.finding for check in gravest_first if check.finding]


def _delivery(result: "Result") -> Check:
    if result.status == "delivering":
        return Check("delivery", result.liquid_flow, 0.0, "pass", "The pump delivers.", "liquid", "above", "", "")
    finding = "the solids are not lifted" if result.status == "solids-not-lifted" else "the pump does not deliver"
    return Check("delivery", 0.0, 0.0, "fail", f"{finding.capitalize()}.", "liquid", "above", finding, "")


def _stability(result: "Result") -> list[Check]:
    """The growth rate of the least stable mode. A pump that surges still delivers, so that is only a warning."""
    if not stability.is_judged(result):
        return []
    word = Metric(float(surface_pressure(result.case.site)))
    status, finding, advice = "pass", "", ""
    if result.stability != "stable":
        status = "fail" if result.stability == "runs-away" else "warning"
        finding, advice = stability.FINDINGS[result.stability], stability.advice(result, word)
    message = f"Stability: {stability.describe(result, word)} {advice if result.stability else ''}".rstrip()
    return [Check("stability", result.growth_rate, 0.0, status, message, "rate", "below", finding, advice)]


def _reserve(result: "Result") -> list[Limit]:
    """The share by which the feed could rise before the pump stalls."""
    solids = result.case.solids
    if solids is None or not (solids.rate or solids.concentration):
        return []
    most = result.greatest_load or 0.0
    if result.status == "delivering":
        reserve = max(most / result.solids_flow - 1.0, 0.0)
    else:
        # A concentration that blocks the pump has no feed rate to compare with. None of it is carried.
        reserve = most / solids.rate - 1.0 if solids.rate and most < solids.rate else -1.0
    return [Limit("solids reserve", reserve, 0.0, RESERVE, at_least=True)]


def _judge(limit: Limit) -> Check:
    words, value = _WORDS[limit.name], float(limit.value)
    status = "fail" if limit.fails else "warning" if limit.breached else "pass"
    stricter = np.fmax if limit.at_least else np.fmin
    held_to = float(limit.fail_at if status == "fail" else stricter(limit.fail_at, limit.warn_at))
    word, bound = Metric(limit.zero), "at least" if limit.at_least else "at most"
    typical = max(value, held_to) if math.isfinite(value) else held_to
    against = f"{word(value, words.kind, typical)}, against a limit of {word(held_to, words.kind, typical)}"
    if status == "pass":
        return Check(
            limit.name, value, held_to, status, f"{limit.name.capitalize()}: {against}.", words.kind, bound, "", ""
        )
    finding = words.warning if status == "warning" and words.warning else words.failure
    message = f"{finding.capitalize()}: {against}. {words.advice}"
    return Check(limit.name, value, held_to, status, message, words.kind, bound, finding, words.advice)
