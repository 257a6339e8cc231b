"""The verdict on any number of pumps, from the declared checks."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.assessment.checks import CHECKS, delivery
from riserflow.solver.assessment.grading import NOT_MADE, CheckRule, Cost, Grade, Graded
from riserflow.solver.assessment.nameplate import enough_if_gauge
from riserflow.solver.assessment.points import Points
from riserflow.solver.case import Case, resolve
from riserflow.solver.case.editing import is_given, unthrottled
from riserflow.solver.findings import Amount, Finding, Remark, finding_in
from riserflow.solver.quantities import SI_UNIT, Mask

#: For each check, by name, the points that do not pass it.
Breaches = dict[str, Mask]

#: For each check that was left out, by name, the reason.
LeftOut = dict[str, str]


class Unchecked:
    """A result that may have left checks out."""

    left_out: LeftOut

    @property
    def unchecked(self) -> list[str]:
        """The names of the checks that could not be made."""
        return list(self.left_out)


@dataclass(frozen=True)
class Judgement(Unchecked):
    """The checks that were made at some points. A point with no answer has no grade."""

    graded: dict[CheckRule, Graded]
    left_out: LeftOut

    @property
    def verdict(self) -> NDArray[np.int8]:
        """The worst grade of each point."""
        return np.max([each.grade for each in self.graded.values()], axis=0)

    def joined(self, further: "Judgement", least: Cost) -> "Judgement":
        """With another, which was made of the checks from a cost up."""
        cheaper = {name: why for name, why in self.left_out.items() if CHECKS[name].cost < least}
        return Judgement(self.graded | further.graded, cheaper | further.left_out)

    @property
    def breaches(self) -> Breaches:
        """A point that does not deliver breaches only that check."""
        stopped = self.graded[delivery].breached
        return {rule.name: each.breached & ~stopped for rule, each in self.graded.items()} | {delivery.name: stopped}


def plan_checks(case: Case, most: Cost, least: Cost = Cost.FIGURES) -> tuple[list[CheckRule], LeftOut]:
    """The checks that can be made at no more than a cost, and the others that apply."""
    made, left_out, supply = [], LeftOut(), unthrottled(case)
    for rule in CHECKS.values():
        if not (least <= rule.cost <= max(most, Cost.RUN) and np.any(rule.applies(case))):
            continue
        if rule.cost == Cost.RUN > most:
            left_out[rule.name] = str(Finding("unchecked.in-time"))
        elif rule.needs and not any(is_given(each, key) for key in rule.needs for each in (case, supply)):
            left_out[rule.name] = str(Finding("unchecked.no-limit", key=rule.needs[0]))
        elif rule.cost > most:
            left_out[rule.name] = str(Finding("unchecked.not-asked"))
        else:
            made.append(rule)
    return made, left_out


def judge(
    points: Points, most: Cost = Cost.MODES, least: Cost = Cost.FIGURES, but: Collection[CheckRule] = ()
) -> Judgement:
    """Make the checks whose cost lies between two.

    The figures of a pump that does not deliver are those of clear or still liquid. A pass on them would be false
    comfort, so there a check counts only if it stands whatever the flow, or fails in its own right.
    """
    rules, left_out = plan_checks(points.case, most, least)
    graded = {}
    for rule in (rule for rule in rules if rule not in but):
        with np.errstate(all="ignore"):
            found = rule.measure(points)
        counts = points.delivers | rule.standing | (found.grade == Grade.FAIL)
        counts &= points.answered & rule.applies(points.case) & ~np.isin(points["cause"], rule.follows)
        graded[rule] = found._replace(grade=np.where(counts, found.grade, np.int8(NOT_MADE)))
        if points.answered.any() and graded[rule].grade.max() == NOT_MADE:
            left_out[rule.name] = str(
                Finding("unchecked.no-figure" if points.delivers.any() else "unchecked.no-delivery")
            )
    return Judgement(graded, left_out)


def screen(points: Points, most: Cost = Cost.MODES, least: Cost = Cost.FIGURES) -> Breaches:
    """The breaches along a curve, by each check's quick way where it has one. This is for searches."""
    found = {}
    for rule in plan_checks(points.case, most, least)[0]:
        with np.errstate(all="ignore"):
            failing = ~rule.screen(points) if rule.screen else rule.measure(points).breached
        found[rule.name] = failing if rule is delivery else failing & points.delivers & rule.applies(points.case)
    return found


class Check(NamedTuple):
    """One line of one pump's verdict.

    Attributes
    ----------
    name : str
        It never changes. A comma in it parts a kind of check from its occasion.
    value : float or None
        In SI, with a compressor's pressures absolute. It is None only for a growth rate that cannot be had.
    limit : float
        In the unit of the value.
    status : str
        "pass", "warning" or "fail".
    message : str
        All of it in a sentence or two, in metric units.
    kind : str
        The kind of quantity that the value is.
    bound : str
        How the value must stand to the limit, such as "at most".
    finding, advice : str
        What is wrong, and the way out. They are empty for a pass.
    """

    name: str
    value: float | None
    limit: float
    status: str
    message: str
    kind: str
    bound: str
    finding: str
    advice: str

    @classmethod
    def of(cls, rule: CheckRule, graded: Graded, case: Case) -> "Check":
        """For the one point that was graded."""
        value, limit, grade = graded.value.item(), np.asarray(graded.limit).item(), Grade(graded.grade.item())
        zero = resolve.surface_pressure(case.site) if rule.kind == "gauge" else 0.0
        typical = max(value, limit) - zero
        amounts = {
            name: Amount(each - zero, rule.kind, typical=typical) for name, each in (("value", value), ("limit", limit))
        }
        finding = ("", rule.warning or rule.failure, rule.failure)[grade]
        advice: Remark = rule.advice if finding else ""
        if finding and rule.kind == "gauge" and (doubt := enough_if_gauge(case, value, to_start=rule.standing)):
            advice = Finding("gauge.or-else", doubt=doubt, advice=advice)
        report = Finding("check.report", subject=finding or rule.name, advice=advice, **amounts)
        if not math.isnan(error := np.asarray(graded.error).item()):
            report = Finding("check.peak", error=Amount(error, rule.kind, 2, typical), **report.values)
        known = None if math.isnan(value) else value
        return cls(rule.name, known, limit, str(grade), "", rule.kind, graded.bound, "", "").saying(
            report, finding, advice
        )

    @property
    def error(self) -> float | None:
        """How far a peak in time may be from its converged value, in its unit; None for any other check."""
        amount = finding_in(self.message).values.get("error")
        return amount and amount.value

    def saying(self, report: Remark, finding: Remark, advice: Remark) -> "Check":
        return self._replace(message=str(report), finding=str(finding), advice=str(advice))

    def to_dict(self) -> dict[str, Any]:
        """What the JSON shows."""
        shown = {name: getattr(self, name) for name in ("name", "value", "limit", "status", "message", "error")}
        return shown | {"units": SI_UNIT[self.kind]}


def checks_of(judged: Judgement, case: Case) -> list[Check]:
    """Those that were made, where one point was judged."""
    return [Check.of(rule, each, case) for rule, each in judged.graded.items() if each.grade != NOT_MADE]


class Checked(Unchecked):
    """One pump with its checks."""

    case: Case
    checks: list[Check]

    @property
    def verdict(self) -> str:
        """The worst status of any check."""
        return max((check.status for check in self.checks), key=Grade.named, default="pass")

    @property
    def gravest_first(self) -> list[Check]:
        """The checks, with failures before warnings."""
        return sorted(self.checks, key=lambda each: -Grade.named(each.status))

    @property
    def faults(self) -> list[str]:
        """What is wrong."""
        return [each.finding for each in self.gravest_first if each.finding]


class Joint(Checked):
    """One pump as several results have judged it. Each check has its gravest result, or else its highest value."""

    def __init__(self, *results: Checked) -> None:
        self.case, every = results[0].case, [check for result in results for check in result.checks]
        worst = {each.name: each for each in sorted(every, key=lambda c: (Grade.named(c.status), c.value or 0.0))}
        self.checks = [worst[name] for name in CHECKS if name in worst]
        reasons = (each for result in reversed(results) for each in result.left_out.items())
        self.left_out = {name: reason for name, reason in reasons if name not in worst}
