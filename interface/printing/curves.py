"""Performance curves and the operating envelope, as tables and sentences."""

from collections.abc import Iterator

import numpy as np

from riserflow.printing.terminal import Cells
from riserflow.printing.units import Formatter
from riserflow.solver.assessment.checks import CHECKS
from riserflow.solver.assessment.grading import ROUNDING
from riserflow.solver.case import Case, resolve
from riserflow.solver.steady import delivered
from riserflow.solver.studies.curves.envelope import Envelope
from riserflow.solver.studies.curves.performance import Curve, SpecialPoint, arrays_of, delivers

_ROWS = 10


def columns(found: Curve) -> list[str]:
    """The figures of a curve, of which the first is the one that it varies."""
    solids = ["solids_flow"] if found.case.solids else []
    return ["air_flow" if found.key == "air.flow" else "lift", "liquid_flow", *solids, "efficiency", "power"]


def telling_columns(found: Curve) -> list[str]:
    """The same, without the efficiency of a pump that has nothing to lift."""
    has_efficiency = (arrays_of(found)["efficiency"] > 0.0).any()
    return [name for name in columns(found) if has_efficiency or name != "efficiency"]


def drawn_points(found: Curve) -> dict[str, SpecialPoint]:
    """The special points that lie within the curve's range, and the case's own."""
    points = {name: point for name, point in found.special.items() if not _is_beyond(found, point)}
    crossing = found.key == "air.flow" and found.case.air.flow is None and found.own and found.own.air_flow
    if crossing:
        # A point that the compressor holds back is the crossing itself.
        points = {name: point for name, point in points.items() if found.limited_by.get(name) != "compressor, running"}
    return points | ({"compressor's crossing" if crossing else "this case": found.own} if found.own else {})


def _is_beyond(found: Curve, point: SpecialPoint) -> bool:
    return bool(getattr(point, columns(found)[0]) > arrays_of(found)[found.key][-1])


def special_rows(found: Curve, fmt: Formatter) -> list[Cells]:
    """A table, header first, of `drawn_points`."""
    rows: list[Cells] = [["", *(name.removesuffix("_flow") for name in telling_columns(found)), ""]]
    for name, point in sorted(drawn_points(found).items(), key=lambda item: getattr(item[1], columns(found)[0])):
        limit = f'at the limit of the check "{found.limited_by[name]}"' if name in found.limited_by else ""
        rows.append([name, *_cells(found, point._asdict(), fmt), limit])
    return rows


def sample_rows(found: Curve, fmt: Formatter) -> Iterator[Cells]:
    """About ten points along the curve, each with the checks that it does not pass."""
    data = found.data.rename({"riser.lift": "lift"}) if found.key == "riser.lift" else found.data
    count = data["status"].size
    for row in range(0, count, max(count // _ROWS, 1)):
        along, *outputs, power = _cells(found, {name: data[name].to_numpy()[row] for name in columns(found)}, fmt)
        if (status := data["status"].to_numpy()[row]) == "delivering":
            breached = "; ".join(CHECKS[name].title for name, points in found.breaches.items() if points[row])
            yield ["", along, *outputs, power, breached]
        else:
            yield [status, along, *["-"] * len(outputs), power, ""]


def _cells(found: Curve, point: dict[str, float], fmt: Formatter) -> Cells:
    return [fmt.of(name, typical(found, name)).text(point[name]) for name in telling_columns(found)]


def typical(found: Curve, name: str) -> float:
    """The value by which a figure's unit is chosen, so that the curve speaks in the units of the case's summary."""
    own = getattr(found.own, name, 0.0)
    return own or float(np.nanmax(arrays_of(found)[name], initial=0.0) if name in arrays_of(found) else 0.0)


def remarks(found: Curve, fmt: Formatter) -> Iterator[str]:
    """What the table cannot show."""
    if not delivers(found).any():
        yield "This pump does not deliver anywhere on the curve."
    if found.key == "air.flow" and (note := supply_note(found.case)):
        yield note
    if found.unmet:
        checks = "; ".join(CHECKS[name].title for name in found.unmet)
        yield f"No air flow passes every check, so the special points do not either: {checks}."
    if "best-efficiency" in found.limited_by:
        efficiency = delivered(arrays_of(found)["status"], arrays_of(found)["efficiency"])
        top = int(np.nanargmax(efficiency))
        if efficiency[top] > 1.01 * found.special["best-efficiency"].efficiency:
            air = fmt(arrays_of(found)[found.key][top], "air")
            yield f"The efficiency reaches {fmt(efficiency[top], 'share')} near {air}, but not within the checks."
    beyond = {name: point for name, point in found.special.items() if _is_beyond(found, point)}
    if peak := beyond.get("greatest-delivery"):
        liquid, air = fmt(peak.liquid_flow, "liquid"), fmt(peak.air_flow, "air")
        yield f"The greatest delivery, {liquid}, lies beyond the useful range, at {air} of air."
    if choke := beyond.get("choking"):
        yield f"The flow chokes only at {fmt(choke.air_flow, 'air')}."


def envelope_rows(found: Envelope, fmt: Formatter) -> list[Cells]:
    """A table, header first: at some air flows, the most that is lifted, and the most that passes every check."""
    rows: list[Cells] = [["air", "maximum solids", "within the checks", "energy", "power", "held back by"]]
    highest, passes = found.greatest_load.max(), found.passes
    for row in range(0, len(found.air_flow), max(len(found.air_flow) // _ROWS, 1)):
        cells = [fmt(found.air_flow[row], "air"), fmt(found.greatest_load[row], "solids", highest)]
        best = max(np.flatnonzero(passes[row]), default=-1)
        if best < 0:
            cells += ["-"] * 3
        else:
            cells.append(fmt(found.solids_flow[row, best], "solids", highest))
            cells.append(fmt(found.energy_per_mass[row, best], "per_mass"))
            cells.append(fmt(found.power[row, best], "power", np.nanmedian(found.power)))
        beyond = [name for name, excess in found.excess.items() if excess[row, best + 1] > ROUNDING]
        rows.append([*cells, "; ".join(beyond)])
    return rows


def supply_note(case: Case) -> str:
    if case.solids is None or case.air.flow is not None or not resolve.has_air(case):
        return ""
    return (
        "Curves and the envelope hold each air flow fixed. This case's supply gives more air as the feed rises, so its "
        "own maximum solids throughput and reserve are greater than theirs."
    )
