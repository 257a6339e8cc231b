"""An operating point on one screen: the verdict, the way out, the figures that decide, and each limit in brief."""

from collections.abc import Iterator

from riserflow.printing import ranges, summary, verdict
from riserflow.printing.summary import Entry
from riserflow.printing.terminal import labelled, listed, paragraph, table
from riserflow.printing.units import Formatter, figure
from riserflow.printing.wording import all_worded, templates, worded
from riserflow.reading.echoes import choices
from riserflow.solver.assessment.checks import delivery
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.assessment.surging import describe_mode
from riserflow.solver.case import resolve
from riserflow.solver.findings import Finding, Remark, finding_in

WIDTH = 100


def blocks(result: Assessment, fmt: Formatter) -> list[str]:
    """The text, in the order in which it is printed."""
    # The first line has already said whether the pump delivers.
    checks = [row for row in verdict.check_rows(result, fmt)[1:] if row.check.lower() != delivery.name]
    limits = _limits(result)
    coverage = [
        ("Passes", _passed(checks, if_steady=result.stability == "oscillates" and not result.peaks)),
        ("Not checked", [*verdict.unchecked_names(result), *_in_words(limits, "untested.", fmt)]),
        ("Not validated", _in_words(limits, "unproved.", fmt)),
    ]
    rows = [*_figures(result, fmt.at(result.case)), *((label, "; ".join(items)) for label, items in coverage if items)]
    return [
        verdict.first_line(result),  # unwrapped, so that whoever reads one line has all of the verdict
        *_explanations(result, fmt),
        table(row for row in checks if row.status != "pass"),
        labelled(rows, WIDTH),
        listed("Input", choices(result.case.readings.items()), WIDTH),
        listed("Warning", filter(None, all_worded(_warnings(limits), fmt)), WIDTH),
    ]


def _explanations(result: Assessment, fmt: Formatter) -> Iterator[str]:
    """The ways out of several kinds of check may pull against each other, so each is named after its own."""
    kinds = {worded(check.advice, fmt): check.name.partition(", ")[0] for check in result.checks if check.advice}
    for each in verdict.explanations(result, fmt):
        is_named = each in kinds and len(set(kinds.values())) > 1
        yield listed(kinds[each].capitalize(), [each], WIDTH) if is_named else paragraph(each, WIDTH)


def _passed(checks: list[verdict.CheckRow], *, if_steady: bool) -> list[str]:
    """A kind of check that passes on all its occasions is named once."""
    unmet = {row.check.partition(", ")[0] for row in checks if row.status != "pass"}
    names = []
    for row in checks:
        kind, _, occasion = row.check.partition(", ")
        if row.status == "pass":
            names.append((f"{kind} ({occasion or 'steady'})" if kind in unmet else kind).lower())
    names = list(dict.fromkeys(names))
    return [f"if steady: {names[0]}", *names[1:]] if names and if_steady else names


def _figures(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    yield _liquid(result, fmt)
    if result.solids_flow:
        yield "Solids", _solids(result, fmt)
    yield from summary.pumping_level(result, fmt)
    yield from summary.air(result, fmt)
    if result.air_flow:
        power = fmt(result.power, "power")
        yield "Compressor", f"{summary.compressor_pressures(result, fmt)}; {power} at the shaft"
    yield from summary.vacuum_pump(result, fmt)
    if summary.has_heavy_load(result) and not result.case.riser.collapse_rating:
        yield summary.collapse_load(result, fmt)
    if result.burst_pressure > result.collapse_pressure and not result.case.riser.burst_rating:
        yield from summary.burst_load(result, fmt)
    yield from summary.peaks(result, fmt)


def _liquid(result: Assessment, fmt: Formatter) -> Entry:
    label, flow = summary.liquid(result, fmt)
    if result.status == "solids-not-lifted":
        return label, f"{flow}, with the solids left behind. The figures below are for that"
    if result.known_cycle:
        flow += f"; steady flow would give {fmt(result.liquid_flow, 'liquid')}"
    return label, ", likely ".join([flow, *(span for _, span in ranges.headline(result, fmt))])


def _solids(result: Assessment, fmt: Formatter) -> str:
    flow = fmt(result.solids_flow, "solids")
    if resolve.moisture(result.case):
        flow += f" ({fmt(result.dry_solids_flow, 'dry_solids')})"
    most = fmt(result.greatest_load or result.solids_flow, "solids")
    settles = result.settling_velocity and result.settling_margin is not None
    margin = f"settling margin {figure(result.settling_margin or 0.0)}" if settles else "held up by the yield stress"
    return f"{flow}, of at most {most} on this air; {margin}"


def _limits(result: Assessment) -> list[Remark]:
    """All that the full output says to beware of."""
    limits: list[Remark] = [*ranges.notes(result), *verdict.unsaid_warnings(result)]
    limits += filter(None, [finding_in(each).values.get("unproved") for each in limits])
    if result.has_mode:
        limits += describe_mode(result).values["remarks"]
    return limits


def _short(remark: Remark, group: str) -> Finding | None:
    """A remark as one group of words/screen.toml has it, if it does."""
    finding = finding_in(remark)
    code = group + finding.code
    return Finding(code, **finding.values) if code in templates() else None


def _in_words(limits: list[Remark], group: str, fmt: Formatter) -> list[str]:
    return list(dict.fromkeys(worded(short, fmt) for each in limits if (short := _short(each, group))))


def _warnings(limits: list[Remark]) -> Iterator[Remark]:
    """A warning that has no shorter form is given whole, so that a new one cannot be lost."""
    for each in limits:
        if brief := _short(each, "brief."):
            yield brief
        elif not (_short(each, "untested.") or _short(each, "unproved.")):
            yield each
