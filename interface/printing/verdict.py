"""The verdict in words: what the terminal, the report, the explorer and a notebook open with."""

from collections.abc import Iterator
from typing import NamedTuple

from riserflow.printing.units import Formatter
from riserflow.printing.wording import all_worded, capital, in_a_list, worded
from riserflow.solver.assessment.checks import delivery, stability
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.assessment.stoppage import stoppage
from riserflow.solver.assessment.surging import describe_cycle
from riserflow.solver.assessment.verdict import Check, Checked, Unchecked
from riserflow.solver.findings import finding_in


class CheckRow(NamedTuple):
    """One row of the table of checks."""

    check: str
    value: str
    limit: str
    status: str


def first_line(result: Assessment, where: str = "") -> str:
    """The case's name and its status, which is a bare "delivering" only if every check passes."""
    state = result.status
    if state == "delivering" and result.verdict != "pass":
        opening = "FAILS a check" if result.verdict == "fail" else "delivering, with a warning"
        state = f"{opening}: {_gravest(result)}"
    return f"{result.case.name}{where}: {state}" if result.case.name else state


def sentence(judged: Checked) -> str:
    """The verdict as one sentence, for a page that gives the case's name elsewhere."""
    if judged.verdict == "pass":
        return f"The pump delivers, and it passes {every_check(judged)}."
    if stopped := [check.message for check in judged.checks if check.name == delivery.name and check.finding]:
        return stopped[0]
    opening = "The pump fails a check" if judged.verdict == "fail" else "The pump delivers, with a warning"
    return f"{opening}: {_gravest(judged)}."


def every_check(judged: Unchecked) -> str:
    return "every check that was made" if judged.left_out else "every check"


def _gravest(judged: Checked) -> str:
    gravest, *others = judged.faults
    return gravest + (f" (and {len(others)} more)" if others else "")


def explanations(result: Assessment, fmt: Formatter) -> list[str]:
    """Why the pump does not deliver or, if it does, the way out of each check that it does not pass."""
    return reasons(result, fmt) if result.status == "delivering" else [worded(result.message, fmt)]


def ways_out(judged: Checked, fmt: Formatter) -> list[str]:
    return list(dict.fromkeys(worded(check.advice, fmt) for check in judged.gravest_first if check.advice))


def reasons(result: Assessment, fmt: Formatter, judged: Checked | None = None) -> list[str]:
    """The `explanations`, to follow the `sentence` on the pump or on its run, which has already given the status."""
    if result.status == "delivering":
        cycle = [worded(describe_cycle(result.known_cycle, result.liquid_flow), fmt)] if result.known_cycle else []
        return [*ways_out(judged or result, fmt), *cycle]
    return [capital(" ".join(worded(each, fmt) for each in stoppage(result)))]


def check_rows(result: Checked, fmt: Formatter) -> list[CheckRow]:
    """The table of checks, header first."""
    fmt = fmt.at(result.case)
    return [CheckRow("Check", "Value", "Limit", "Result"), *(_row(check, fmt) for check in result.checks)]


def _row(check: Check, fmt: Formatter) -> CheckRow:
    typical = max(abs(check.value or 0.0), abs(check.limit))
    value, limit = ("-" if each is None else fmt(each, check.kind, typical) for each in (check.value, check.limit))
    if check.value is not None and check.error is not None:
        value = fmt.with_error(check.value, check.error, check.kind, typical)
    return CheckRow(check.name.capitalize(), value, f"{check.bound} {limit}", check.status)


def unsaid_warnings(result: Assessment) -> list[str]:
    """The warnings that the checks have not already given."""
    said = {check.message for check in result.checks}
    return [*_sealed_inlet(result), *(each for each in result.warnings if each not in said)]


def other_warnings(result: Assessment, fmt: Formatter) -> list[str]:
    """The same, in the reader's units."""
    return all_worded(unsaid_warnings(result), fmt)


def every_warning(result: Assessment, fmt: Formatter) -> list[str]:
    """For an output that has no table of checks: what does not pass, and then the other warnings."""
    if result.status != "delivering":
        return [*explanations(result, fmt), *other_warnings(result, fmt)]
    unmet = (check for check in result.checks if check.status != "pass")
    said = (worded(check.advice if check.name == stability.name else check.message, fmt) for check in unmet)
    return [*said, *other_warnings(result, fmt)]


def unchecked(judged: Unchecked) -> Iterator[str]:
    """Which checks were left out, and why. A pass says nothing of them."""
    for reason, names in _left_out(judged).items():
        comma = "" if finding_in(reason).code == "unchecked.other-run" else ","
        sentence = f"The {in_a_list(names)} {'are' if names[1:] else 'is'} not checked{comma} {reason}."
        yield reason if _is_in_time(reason) else sentence


def _is_in_time(reason: str) -> bool:
    return finding_in(reason).code == "unchecked.in-time"


def unchecked_names(judged: Unchecked) -> list[str]:
    """The same without the reasons."""
    return [name for names in _left_out(judged).values() for name in names]


def unchecked_in_brief(judged: Unchecked) -> str:
    """Those names as a sentence, for a picture."""
    names = unchecked_names(judged)
    return f"Not checked: {', '.join(names)}." if names else ""


def _left_out(judged: Unchecked) -> dict[str, list[str]]:
    """By reason. Where there is no limit, the checks of a kind go by one name, such as "compressor"."""
    sharing: dict[str, dict[str, None]] = {}
    for name, reason in judged.left_out.items():
        kind, _, when = name.partition(", ")
        whole = not when or finding_in(reason).code == "unchecked.no-limit" or kind in ("start", "restart")
        shown = "start and restart" if _is_in_time(reason) else kind if whole else f"{kind} ({when})"
        sharing.setdefault(reason, {})[shown] = None
    return {reason: list(names) for reason, names in sharing.items()}


def _sealed_inlet(result: Assessment) -> list[str]:
    rating, plugged = result.case.riser.collapse_rating, result.plugged_collapse_pressure
    if rating and plugged and plugged <= rating < (result.sealed_collapse_pressure or 0.0):
        return ["The pipe bears a plug that leaks a little, but a plug that seals the inlet would collapse it."]
    return []
