"""A case as one self-contained HTML page."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from riserflow.api.points import solve, with_any_cycle
from riserflow.api.transients import simulate
from riserflow.closures.support.errors import InputError
from riserflow.files.atomic import check_writable, write_bytes
from riserflow.printing import ranges, summary, verdict
from riserflow.printing.html import template
from riserflow.printing.units import Formatter, units_named
from riserflow.printing.wording import worded
from riserflow.report.page_units import page_units
from riserflow.report.studies import studying
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.assessment.verdict import Joint
from riserflow.solver.case import Case, require_case
from riserflow.solver.findings import Finding, finding_in
from riserflow.solver.studies.benchmarks.compare import Comparison
from riserflow.version import VERSION

#: A file with one of these endings would be opened by a program that cannot read a page.
_OTHER_FORMATS = (
    *(".pdf", ".doc", ".docx", ".odt", ".rtf", ".pptx", ".md", ".tex"),
    *(".png", ".svg", ".jpg", ".jpeg", ".gif"),
    *(".csv", ".xls", ".xlsx", ".json", ".h5", ".toml"),
)


def write_report(
    case: Case,
    path: str | PathLike[str],
    *,
    units: str = "si",
    scenario: str | None = None,
    in_time: bool = False,
    cells: int | None = None,
    progress: bool = False,
) -> None:
    """Write a page that opens with the verdict. It has no scripts and loads nothing, so it works offline.

    With a `scenario` of `simulate`, or "schedule" for the case's own, the page has that run too. `in_time` alone
    gives it a start-up. With either, the verdict is that of `solve` in time, and the run's own checks count as well.
    `cells` is that run's number of cells above the injector, as in `simulate`.
    """
    check_writable(path)
    if Path(path).suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"{path}: a report is an HTML page, so end its name in .html. For a PDF, print that page.")
    require_case(case)
    fmt, scenario = units_named(units).at(case), scenario or ("start-up" if in_time else None)
    if scenario is None and cells is not None:
        raise InputError("cells: only a run in time has cells. Give a scenario too.")
    grid: dict[str, Any] = {} if cells is None else {"cells": cells}
    history = None if scenario is None else simulate(case, scenario, progress=progress, **grid)
    result = with_any_cycle(solve(case, points=301, in_time=history is not None, progress=progress), progress)
    fmt = page_units(fmt, result, history)
    # A start-up is one of the runs that have already been judged, on finer cells.
    judged = result if history is None or (history.scenario == "start-up" and result.peaks) else Joint(result, history)
    with studying(case) as studies:
        # matplotlib takes a third of a second to load, which the studies can use.
        from riserflow.report.sections import sections

        body, found = sections(result, studies, history, fmt), studies.comparison.result()
    page = template("report", "report.html").render(
        version=VERSION,
        case=case,
        grade=judged.verdict,
        sentence=verdict.sentence(judged),
        explanations=verdict.reasons(result, fmt, judged),
        headline=[row for row in summary.headline(result, fmt) if row[0] != "Settling margin"],
        checks=verdict.check_rows(judged, fmt),
        uncertainties=[*_likely_range(result, fmt), *_changed_verdicts(found, result.status)],
        warnings=[*verdict.unchecked(judged), *verdict.other_warnings(result, fmt), *_imposed_air(result, fmt)],
        sections=body,
    )
    write_bytes(path, page.encode(errors="replace"))


def _likely_range(result: Assessment, fmt: Formatter) -> Iterator[str]:
    for name, text in ranges.rows(result, fmt):
        yield f"{name}: {text.removesuffix('.')}." if name else text


def _imposed_air(result: Assessment, fmt: Formatter) -> Iterator[str]:
    """Why the compressor no longer sets the air. The solver says so only where that fails a check."""
    throttled = Finding("input.throttled")
    if result.case.before_throttling and all(finding_in(each).code != throttled.code for each in result.warnings):
        yield worded(throttled, fmt)


def _changed_verdicts(found: Comparison, status: str) -> Iterator[str]:
    if others := [f"{each.name} ({each.status})" for each in found.closures if each.status != status]:
        yield f"These closures change the verdict: {', '.join(others)}."
