"""A case as one self-contained HTML page."""

from collections.abc import Iterator
from os import PathLike

from riserflow.api.points import solve, with_any_cycle
from riserflow.api.transients import simulate
from riserflow.files.atomic import check_writable, write_bytes
from riserflow.printing import ranges, summary, verdict
from riserflow.printing.html import template
from riserflow.printing.units import Formatter, units_named
from riserflow.report.studies import studying
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.assessment.verdict import Joint
from riserflow.solver.case import Case, require_case
from riserflow.solver.studies.benchmarks.compare import Comparison
from riserflow.version import VERSION


def write_report(
    case: Case,
    path: str | PathLike[str],
    *,
    units: str = "si",
    scenario: str | None = None,
    in_time: bool = False,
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
    progress : bool
        Show a bar while it runs.

    Examples
    --------
    >>> import riserflow
    >>> riserflow.write_report(riserflow.load_case("kassab"), "pump.html", units="us")
    """
    check_writable(path)
    require_case(case)
    fmt, scenario = units_named(units).at(case), scenario or ("start-up" if in_time else None)
    history = None if scenario is None else simulate(case, scenario, progress=progress)
    result = with_any_cycle(solve(case, points=301, in_time=history is not None, progress=progress), progress)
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
        warnings=[*verdict.unchecked(judged), *verdict.other_warnings(result, fmt)],
        sections=body,
    )
    write_bytes(path, page.encode(errors="replace"))


def _likely_range(result: Assessment, fmt: Formatter) -> Iterator[str]:
    for name, text in ranges.rows(result, fmt):
        yield f"{name}: {text.removesuffix('.')}." if name else text


def _changed_verdicts(found: Comparison, status: str) -> Iterator[str]:
    if others := [f"{each.name} ({each.status})" for each in found.closures if each.status != status]:
        yield f"These closures change the verdict: {', '.join(others)}."
