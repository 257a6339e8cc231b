"""A comparison of models and closures, as tables. What many rows would repeat is said once, under the table."""

import math
from collections.abc import Iterator

from riserflow.printing.terminal import Cells
from riserflow.printing.units import Formatter, figure
from riserflow.printing.wording import all_worded, worded
from riserflow.solver.steady import changes_with_regime
from riserflow.solver.studies.benchmarks.compare import Comparison


def model_rows(found: Comparison, fmt: Formatter) -> list[Cells]:
    """A table, header first, of the numerical model and of the analytical models that apply."""
    typical = found.march.liquid_flow or None
    rows: list[Cells] = [("Model", "Liquid", "Difference", "Range")]
    rows.append(("numerical model", fmt(typical or 0.0, "liquid"), "", ""))
    for model in found.models:
        if (flow := model.liquid_flow) is not None:
            place = "outside" if model.warnings else "inside"
            rows.append((model.model, fmt(flow, "liquid", typical), _change(flow, found), place))
    return rows


def model_notes(found: Comparison, fmt: Formatter) -> Iterator[str]:
    """Why a model is outside its range, or does not apply. Models that have the same reason share a note."""
    if not found.march.liquid_flow:
        yield f"Numerical model: {worded(found.march.warnings[0], fmt)}"
    sharing: dict[tuple[bool, str], list[str]] = {}
    warnings = {model.model: all_worded(model.warnings, fmt) for model in found.models}
    usable = [warnings[model.model] for model in found.models if model.liquid_flow is not None]
    common = [each for each in usable[0] if all(each in others for others in usable)] if len(usable) > 1 else []
    if common:
        yield f"Every model: {' '.join(common)}"
    for model in found.models:
        if own := [each for each in warnings[model.model] if each not in common]:
            sharing.setdefault((model.liquid_flow is None, " ".join(own)), []).append(model.model)
    for (left_out, reason), names in sorted(sharing.items(), key=lambda item: item[0][0]):
        verb = " does not apply." if len(names) == 1 else " do not apply."
        yield f"{', '.join(names)}{verb if left_out else ':'} {reason}"
    yield from all_worded(found.warnings, fmt)


def closure_rows(found: Comparison, fmt: Formatter) -> list[Cells]:
    """A table, header first, of the numerical model with one closure swapped at a time."""
    rows: list[Cells] = [("Closure", "Choice", "Liquid", "Difference", "Remarks")]
    marked, _ = _marking(found)
    for each in found.closures:
        is_own = found.is_own(each.key, each.name)
        remarks = [
            "the case's own" * is_own,
            each.status * (each.status != "delivering"),
            ("extrapolated" if marked else "within range") * (each.extrapolated == marked),
        ]
        flow = fmt(each.liquid_flow, "liquid", found.march.liquid_flow or None)
        change = "" if is_own else _change(each.liquid_flow, found)
        rows.append((each.key.removeprefix("model."), each.name, flow, change, ", ".join(filter(None, remarks))))
    return rows


def closure_note(found: Comparison) -> str:
    """What holds for most rows of `closure_rows`; empty if nothing needs saying."""
    whole = "Each void or friction closure is tried on the whole pipe, without model.by_regime."
    return " ".join(filter(None, [whole * changes_with_regime(found.case), _marking(found)[1]]))


def _marking(found: Comparison) -> tuple[bool, str]:
    """Whether it is the extrapolated rows that are marked, as the fewer, and what is then to be said of the rest."""
    outside = [each.extrapolated for each in found.closures]
    if 2 * sum(outside) <= len(outside):
        return True, ""
    rows = "In every row" if all(outside) else 'In every row that is not marked "within range"'
    return False, f"{rows}, the void or friction closure is extrapolated beyond its range."


def _change(flow: float, found: Comparison) -> str:
    base = found.march.liquid_flow
    if not base or not math.isfinite(flow):
        return ""
    return f"{figure(flow / base, 2)} times" if flow > 3.0 * base else f"{100 * (flow / base - 1.0):+z.0f} %"
