"""The report's sections under the verdict. Each is a title and a list of blocks: text, pictures and tables."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from riserflow.printing import comparison, curves, moves, plant, ranges, summary
from riserflow.printing import history as transients
from riserflow.printing.catalogue import TITLES
from riserflow.printing.units import Formatter
from riserflow.printing.wording import all_worded
from riserflow.report import galleries
from riserflow.report.inputs import inputs
from riserflow.report.studies import Studies
from riserflow.solver import analytical
from riserflow.solver.assessment.buoyancy import buoyancy_budget
from riserflow.solver.assessment.in_time.history import RunRecord
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import given
from riserflow.solver.case.editing import unthrottled
from riserflow.solver.studies.benchmarks.compare import Comparison


class TextTable(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


#: A string is a paragraph.
Block = str | galleries.Gallery | TextTable

#: Rows of the summary that other parts of the page give.
_ELSEWHERE = ("Air's buoyancy", "Closures")

#: Flows that are this close need no word on their difference.
_SAME_FLOW = 0.005


def sections(result: Assessment, studies: Studies, history: RunRecord | None, fmt: Formatter) -> dict[str, list[Block]]:
    """By title, in the order of a client's questions. A section that has nothing to say is left out."""
    likely = list(ranges.rows(result, fmt))
    figures = [row for row in summary.rows(result, fmt) if row not in likely and row[0] not in _ELSEWHERE]
    # What needs no study is drawn first, while the studies run.
    buoyancy, riser = [*_buoyancy(result, fmt)], [galleries.riser(result, fmt)]
    operating_range = [*_operating_range(studies, fmt)]
    found = studies.comparison.result()
    every: dict[str, Iterable[Block]] = {
        "Operating point": [TextTable((), figures)],
        "Operating range": operating_range,
        "In time": _in_time(result, history, fmt) if history else (),
        "What the air pays for": buoyancy,
        "The compressor": _compressor(result, fmt),
        "The same lift with pumps": _alternative(result, found, fmt),
        "Along the riser": riser,
        "Other closures and models": _other_models(found, fmt),
        "Inputs": _inputs(result, fmt),
        "References": [TextTable(("Used for", "Source"), list(_references(result, found)))],
    }
    filled = {title: list(filter(None, blocks)) for title, blocks in every.items()}
    return {title: blocks for title, blocks in filled.items() if blocks}


def _table(rows: Sequence[Sequence[str]]) -> TextTable:
    return TextTable(rows[0], rows[1:])


def _operating_range(studies: Studies, fmt: Formatter) -> Iterator[Block]:
    found, region = studies.curve.result(), studies.envelope.result() if studies.envelope else None
    yield galleries.operating_range(found, region, fmt)
    if unthrottled(found.case).compressor.curve and not found.case.compressor.curve:
        yield "The compressor's curve is not drawn, since air.flow is set. It is still a limit, and is under Inputs."
    if found.special:
        yield _table(curves.special_rows(found, fmt))
    yield " ".join(curves.remarks(found, fmt))


def _in_time(result: Assessment, history: RunRecord, fmt: Formatter) -> Iterator[Block]:
    yield f"{transients.title(history, fmt)}."
    yield from transients.answers(history, fmt)
    yield _other_steady_flow(result, history, fmt)
    yield "The verdict's peaks may be higher than this run's, since they come from restarts and finer cells too."
    if schedule := moves.schedule_rows(history, fmt):
        yield _table(schedule)
    yield _table(transients.event_rows(history, fmt))
    yield TextTable((), list(transients.figure_rows(history, fmt)))
    yield galleries.in_time(history, fmt)
    yield from all_worded(history.warnings, fmt)


def _other_steady_flow(result: Assessment, history: RunRecord, fmt: Formatter) -> str:
    """Why the run's steady flow is not the liquid flow at the top of the page, if it is not."""
    steady, cycle = given(history.figures["steady_flow"]), result.known_cycle
    headline = cycle.mean_flow if cycle else result.liquid_flow
    if not steady or math.isclose(steady, headline, rel_tol=_SAME_FLOW):
        return ""
    if math.isclose(steady, result.liquid_flow, rel_tol=_SAME_FLOW):
        reason = "that is the mean of the pump's cycle"
    elif history.scenario == "start-up" and result.case.solids:
        reason = "the pump is started on clear liquid, with no feed"
    else:
        reason = "the run has another air flow or feed"
    own, top = (fmt(flow, "liquid", headline or steady) for flow in (steady, headline))
    return f"This run's steady flow is {own}, and not the {top} at the top of the page, because {reason}."


def _buoyancy(result: Assessment, fmt: Formatter) -> Iterator[Block]:
    if result.status == "delivering" and buoyancy_budget(result).total > 0.0:
        yield galleries.buoyancy(result, fmt)


def _compressor(result: Assessment, fmt: Formatter) -> Iterator[Block]:
    if result.power:
        yield _table(plant.stage_rows(result, fmt))
        yield plant.stage_note(result, fmt)


def _alternative(result: Assessment, found: Comparison, fmt: Formatter) -> Iterator[Block]:
    if found.pumped:
        yield _table(plant.pumped_rows(found.pumped, fmt, result))
        yield from all_worded(found.pumped.warnings, fmt)


def _other_models(found: Comparison, fmt: Formatter) -> Iterator[Block]:
    yield (
        "Each row swaps one correlation and solves the case again. It shows how much of the answer is the choice of "
        f"model. {comparison.closure_note(found)}"
    )
    yield _table(comparison.closure_rows(found, fmt))
    if len(models := comparison.model_rows(found, fmt)) > 2:
        yield "The analytical models give these flows on the same air."
        yield _table(models)
    yield from comparison.model_notes(found, fmt)
    yield galleries.other_models(found, fmt)


def _inputs(result: Assessment, fmt: Formatter) -> Iterator[Block]:
    found = inputs(result.case, fmt)
    yield TextTable(
        ("Key", "Value", "How it was read"), [each[:3] for each in found if each.note or not each.is_default]
    )
    defaults = "; ".join(f"{each.key} = {each.value}" for each in found if each.is_default and not each.note)
    yield f"These values are defaults, or follow from the others: {defaults}."


def _references(result: Assessment, found: Comparison) -> Iterator[tuple[str, str]]:
    for kind, closure in result.closures.items():
        yield f"{TITLES[kind].removesuffix('s')}: {closure['name']}", closure["source"] or "not given"
    if result.case.solids and result.case.model.solids_slip != "none":
        yield "Hindering and wall effect", "Richardson and Zaki (1954); Rowe (1987); Di Felice (1996)"
    yield "Wall friction", "Colebrook (1939)"
    yield "Efficiency", "Nicklin (1963)"
    for model in found.models:
        if model.liquid_flow is not None:
            yield f"Analytical: {model.model}", analytical.MODELS[model.model].source or "not given"
