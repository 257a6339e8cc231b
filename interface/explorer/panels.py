"""The page's text, as HTML."""

from typing import NamedTuple

from riserflow.explorer.charts.curve import legend
from riserflow.explorer.state import State
from riserflow.printing import summary, verdict
from riserflow.printing.html import template
from riserflow.printing.units import Formatter
from riserflow.solver.assessment.checks import delivery

_GRADES = {"pass": "Delivers", "warning": "Delivers, with a warning", "fail": "Fails a check"}

#: A blocked pump's other rows describe clear liquid that flows past the solids, which no chart shows.
_ROWS_WHEN_BLOCKED = ("Air", "Compressor", "Power", "Collapse load", "Solids range", "Closures")


class StateText(NamedTuple):
    """All that the page says of one state."""

    grade: str
    status: str
    sentence: str
    reasons: list[str]
    figures: dict[str, str]
    checks: dict[str, verdict.CheckRow]
    settings: dict[str, str]
    rows: list[summary.Entry]
    warnings: list[str]


def column(state: State, settings: dict[str, str], fmt: Formatter, *, whole: bool) -> StateText:
    """Unless it is to be `whole`, it leaves out what is too slow for a drag."""
    pump = state.solution if whole else state.solution.without_remedies()
    # With a fixed feed the likely range finds the maximum throughput of every trial.
    with_range = whole or not getattr(pump.case.solids, "rate", None)
    checks = verdict.check_rows(pump, fmt)[1:]
    (_, liquid), *others = summary.headline(pump, fmt, with_range=with_range and not state.stoppage)
    reasons = verdict.reasons(pump, fmt)
    # The mean of a cycle takes a run in time, which is too slow here.
    if pump.stability == "oscillates":
        liquid += ", if it were steady"
        if pump.verdict != "fail":
            reasons.append("The report gives its mean delivery.")
    figures = {"Liquid": "none" if state.stoppage else liquid, "Likely range": "-" if with_range else "…"}
    figures |= {name: text for name, text in others if name != "Settling margin"}
    rows = summary.rows(pump, fmt) if whole else []
    return StateText(
        grade=pump.verdict,
        status=state.stoppage or _GRADES[pump.verdict],
        sentence=verdict.sentence(pump),
        reasons=reasons,
        figures=figures,
        checks={row.check: row for row in checks if row.check.lower() != delivery.name},
        settings=settings,
        rows=[row for row in rows if pump.status != "solids-not-lifted" or row[0] in _ROWS_WHEN_BLOCKED],
        warnings=[*verdict.other_warnings(pump, fmt), *verdict.unchecked(pump)] if whole else [],
    )


def written(state: State, columns: list[StateText], echoes: list[str], *, is_old: bool) -> dict[str, str]:
    """The panels by name. The first column is that of `state`, and a second is the pinned one."""
    now, pinned = columns[0], columns[-1]
    settings = [title for title in now.settings if is_old or now.settings[title] != pinned.settings[title]]
    context = {
        "now": now,
        "columns": dict(zip(("Last possible" if is_old else "Now", "Pinned"), columns, strict=False)),
        "figures": list(now.figures | pinned.figures),
        "checks": list(now.checks | pinned.checks),
        "settings": settings,
        "echoes": echoes,
        "is_old": is_old,
        "shades": legend(state.curve),
    }
    names = ("status", "verdict", "details", "legend")
    return {name: template("explorer", f"{name}.html").render(context) for name in names}
