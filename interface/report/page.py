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
from riserflow.printing.page_units import page_units
from riserflow.printing.units import Formatter, units_named
from riserflow.printing.wording import worded
from riserflow.report.studies import studying
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.assessment.verdict import Joint
from riserflow.solver.case import Case, given, require_case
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
    """Write an HTML report that opens with the verdict. It loads nothing, so it works offline.

    Parameters
    ----------
    case : Case
        The pump, from `load_case` or `make_case`.
    path : str or path
        The HTML file to write.
    units : str
        "si" or "us", for what is shown.
    scenario : str, optional
        A scenario of `simulate`, or "schedule" for the case's own. The page then has that run too. Its verdict is
        that of `solve` in time, and the run's own checks count as well.
    in_time : bool
        Give that verdict in time. Without a `scenario`, the run is a start-up.
    cells : int, optional
        That run's number of cells above the injector, as in `simulate`.
    progress : bool
        Show a bar while it runs.

    Examples
    --------
    >>> import riserflow
    >>> riserflow.write_report(riserflow.load_case("kassab"), "pump.html", units="us")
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
    fmt = page_units(fmt, result, held_solids=given(history.figures["peak_solids_in_pipe"]) if history else 0.0)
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
