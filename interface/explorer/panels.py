"""The page's text, as HTML."""

from typing import Any

from riserflow.explorer.state import State
from riserflow.printing import summary, verdict
from riserflow.printing.html import template
from riserflow.printing.units import Formatter
from riserflow.solver.assessment.pump import Assessment


def answered(state: State, pinned: State | None, fmt: Formatter, query: str) -> dict[str, str]:
    """The panels that follow a slider, by name. `query` gives the settings to the links that download them."""
    # With a fixed feed the likely range finds the maximum throughput of every trial, which is too slow for a drag.
    is_quick = not getattr(state.solution.case.solids, "rate", None)
    return _verdict(state.solution.without_remedies(), pinned, fmt, is_quick) | _render(
        ("downloads",), problem="", query=query
    )


def completed(state: State, pinned: State | None, fmt: Formatter) -> dict[str, str]:
    """The panels that change once the sliders are still."""
    rows = summary.rows(state.solution, fmt)
    warnings = [*verdict.other_warnings(state.solution, fmt), *verdict.unchecked(state.solution)]
    return _verdict(state.solution, pinned, fmt, True) | _render(("details",), rows=rows, warnings=warnings)


def _verdict(solution: Assessment, pinned: State | None, fmt: Formatter, with_range: bool) -> dict[str, str]:
    liquid, *others = summary.headline(solution, fmt, with_range=with_range)
    return _render(
        ("verdict",),
        grade=solution.verdict,
        sentence=verdict.sentence(solution),
        explanations=verdict.reasons(solution, fmt),
        figures=dict([liquid, ("Likely range", "-" if with_range else "…"), *others]),
        pinned=dict(summary.headline(pinned.solution, fmt)) if pinned else {},
        checks=verdict.check_rows(solution, fmt)[1:],
        warnings=verdict.other_warnings(solution, fmt),
        problem="",
    )


def refused(problem: str) -> dict[str, str]:
    """The panels that change at an impossible setting."""
    return _render(("verdict", "downloads"), problem=problem)


def _render(names: tuple[str, ...], **context: Any) -> dict[str, str]:
    return {name: template("explorer", f"{name}.html").render(context) for name in names}
