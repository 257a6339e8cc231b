"""Several operating points, and the hysteresis between them, in words and as JSON."""

from collections.abc import Iterator
from typing import Any

from riserflow.printing.units import Formatter
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.steady import OperatingPoint, changes_with_regime
from riserflow.solver.studies.curves.performance import Curve


def _nature(point: OperatingPoint) -> str:
    place = ", on the transition" if point.on_transition else ""
    regimes = f" ({', '.join(point.regimes)})" if point.regimes else ""
    return f"{'statically stable' if point.stable else 'unstable'}{place}{regimes}"


def rows(result: Assessment, fmt: Formatter) -> Iterator[tuple[str, str]]:
    """The operating points, from the highest down, where the closures change with the regime and that matters."""
    points = result.operating_points if changes_with_regime(result.case) else []
    if any(each.stable and (each.on_transition or not each.returned) for each in points):
        for index, each in enumerate(reversed(points)):
            flow = fmt(each.liquid_flow, "liquid", result.liquid_flow or points[-1].liquid_flow)
            own = ": this one, which oscillates" if result.stability == "oscillates" else ": this one"
            yield "" if index else "Operating points", f"{flow}, {_nature(each)}{own * each.returned}"


def to_json(result: Assessment) -> list[dict[str, Any]] | None:
    if not changes_with_regime(result.case):
        return None
    names = ("liquid_flow_m3_s", "solids_flow_kg_s", *OperatingPoint._fields[2:])
    return [dict(zip(names, each, strict=True)) for each in result.operating_points]


def branch_rows(found: Curve, fmt: Formatter, typical: float) -> list[list[str]]:
    """A table, header first, of a curve's branches. It is empty if there is nothing to tell."""
    if not found.jumps and not any(branch.on_transition.any() for branch in found.branches):
        return []
    name, kind = _along(found)
    table = [["branch", name, "liquid", "", "regimes"]]
    for number, branch in enumerate(found.branches, 1):
        along = " to ".join(fmt(each, kind) for each in branch.along[[0, -1]])
        flows = " to ".join(fmt(each, "liquid", typical) for each in branch.liquid_flow[[0, -1]])
        nature = "statically stable" if branch.stable else "unstable"
        if (held := branch.along[branch.on_transition]).size:
            first, last = fmt(held[0], kind), fmt(held[-1], kind)
            stretch = f" at {first}" if first == last else f" from {first} to {last}"
            nature += f", on a transition{'' if branch.on_transition.all() else stretch}"
        table.append([str(number), along, flows, nature, ", ".join(branch.regimes)])
    return table


def jump_remarks(found: Curve, fmt: Formatter, typical: float) -> Iterator[str]:
    name, kind = _along(found)
    for jump in found.jumps:
        before, after = (fmt(each, "liquid", typical) for each in (jump.before, jump.after))
        way = "rises past" if jump.rising else "falls below"
        yield f"As the {name} {way} {fmt(jump.at, kind)}, the delivery jumps from {before} to {after}."
    if found.jumps:
        yield "Where two branches overlap there is hysteresis. The other figures follow the one that `run` returns."
    if found.jumps and found.key != "air.flow" and found.case.air.flow is None:
        yield "The jumps are approximate: every branch is given the air flow that the compressor gives on that one."


def _along(found: Curve) -> tuple[str, str]:
    return ("air", "air") if found.key == "air.flow" else ("lift", "length")
