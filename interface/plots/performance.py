"""The picture of an air curve or a head curve."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from riserflow.closures.support.errors import require
from riserflow.plots.caveats import caveats
from riserflow.plots.hysteresis import breaks, draw_branches
from riserflow.plots.operating_envelope import draw_envelope
from riserflow.plots.style import (
    BLACK,
    BLUE,
    COLOURS,
    GREY,
    MARKERS,
    are_apart,
    breach_style,
    canvas,
    label,
    legend_below,
    verbatim,
)
from riserflow.printing.curves import columns, drawn_points, telling_columns, typical
from riserflow.printing.units import Formatter, Shown, units_named
from riserflow.solver.assessment.checks import CHECKS
from riserflow.solver.equipment.compressor import curve_pressure
from riserflow.solver.studies.curves.envelope import Envelope, envelope
from riserflow.solver.studies.curves.performance import Curve, arrays_of, delivers

_TITLES = {"liquid_flow": "Liquid", "solids_flow": "Solids", "efficiency": "Efficiency", "power": "Shaft power"}
_SPECIAL = {
    "onset": "onset",
    "best-efficiency": "best efficiency",
    "greatest-delivery": "greatest delivery",
    "choking": "choking",
    "shut-off": "shut-off",
}


def curve(found: Curve, axes: Any = None, *, units: str = "si") -> Figure:
    """Draw a curve's delivery and efficiency, shaded where a check does not pass.

    With no lift, power takes the place of efficiency. The solids of an air curve are drawn as the operating
    envelope.

    Parameters
    ----------
    found : Curve
        From `air_curve` or `head_curve`.
    axes : sequence of Axes, optional
        Two of your own. Solids take another between them. The air curve of a case with a compressor curve takes a
        last one, for the crossing of the pressures.
    units : str
        "si" or "us", for what is shown.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which `save` writes.

    Examples
    --------
    >>> import riserflow
    >>> figure = riserflow.plots.curve(riserflow.head_curve(riserflow.load_case("kassab"), points=11))
    """
    require(found, Curve, "air_curve or head_curve")
    has_envelope = found.key == "air.flow" and found.case.solids is not None
    return draw_curve(found, envelope(found.case) if has_envelope else None, axes, units_named(units).at(found.case))


def draw_curve(found: Curve, region: Envelope | None, axes: Any, fmt: Formatter) -> Figure:
    """The same, with an envelope that is already known."""
    names, with_envelope = curve_panels(found), region is not None
    size = (10.6, 6.0) if with_envelope else (3.4 * len(names) + 1.6, 4.0)
    with canvas(axes, size, [1.0] * len(names), large=1 if with_envelope else None) as (picture, panels):
        entries = {panels[1]: draw_envelope(panels[1], region, fmt)} if region else {}
        for panel, name in zip(panels, names, strict=True):
            if panel in entries:
                continue
            draw = _draw_pressures if name == "supply_pressure" else _draw_figure
            draw(panel, found, name, fmt)
            _frame(panel, found, fmt)
            entries[panel] = panel.get_legend_handles_labels()[0]
        note = caveats(found.case, found)
        if are_apart(panels):
            for index, (panel, own) in enumerate(entries.items()):
                legend_below(panel, own, on_figure=False, note="" if index else note)
        else:
            every = [each for own in entries.values() for each in own]
            shown = [each for each in every if not with_envelope or each.get_label() != "this case"]
            legend_below(panels[0], shown, on_figure=axes is None, columns=4, note=note)
        panels[1 if with_envelope else 0].set_title(verbatim(found.case.name))
    return picture


def curve_panels(found: Curve) -> list[str]:
    """The figure that each panel shows."""
    names = telling_columns(found)[1 : 4 if found.case.solids else 3]
    return [*names, "supply_pressure"] if found.key == "air.flow" and found.case.compressor.curve else names


def _along(found: Curve, fmt: Formatter) -> Shown:
    return fmt.of(columns(found)[0])


def _draw_figure(panel: Axes, found: Curve, name: str, fmt: Formatter) -> None:
    along, unit = _along(found, fmt), fmt.of(name, typical(found, name))
    keys, working = arrays_of(found)[found.key], delivers(found)
    points = {
        title: (along(getattr(point, columns(found)[0])), unit(getattr(point, name)))
        for title, point in drawn_points(found).items()
    }
    # The line runs through the located points. Solids stop the flow with a jump, which it does not bridge.
    exact = [point for point in points.values() if point[1] > 0.0 or not found.case.solids]
    line = np.array([*zip(along(keys), np.where(working, unit(arrays_of(found)[name]), np.nan), strict=True), *exact])
    line = line[np.isfinite(line[:, 1]) | ~np.isin(line[:, 0], [x for x, _ in exact])]
    if name == "liquid_flow" and found.branches:
        draw_branches(panel, found, along, unit)
    else:
        line = np.concatenate([line, np.reshape([(along(x), np.nan) for x in breaks(found)], (-1, 2))])
        panel.plot(*line[np.argsort(line[:, 0], kind="stable")].T, color=BLUE)
    if name == "solids_flow":
        most = unit(arrays_of(found)["greatest_load"])
        panel.plot(along(keys), most, color=BLACK, linewidth=1.2, label="maximum solids throughput")
    for title, point in points.items():
        _mark(panel, title, point)
    panel.set_ylabel(label(_TITLES[name], unit.symbol))
    if not working.any():
        panel.text(0.5, 0.5, "No delivery anywhere\non this curve", ha="center", transform=panel.transAxes)


def _mark(panel: Axes, title: str, point: tuple[float, float]) -> None:
    if title in _SPECIAL:
        index = 1 + list(_SPECIAL).index(title)
        panel.plot(*point, MARKERS[index], color=COLOURS[index], label=_SPECIAL[title], clip_on=False, zorder=4)
    else:
        panel.plot(*point, "o", color=BLACK, mec="white", ms=8, label=title, clip_on=False, zorder=5)


def _draw_pressures(panel: Axes, found: Curve, name: str, fmt: Formatter) -> None:
    case, air = found.case, fmt.unit("air")
    flows, needed = arrays_of(found)[found.key], arrays_of(found)[name]
    unit = fmt.unit("gauge", np.nanmax(needed, initial=0.0))
    duties = np.array([0.0, *(duty.flow for duty in case.compressor.curve)])
    panel.plot(air(flows), unit(needed), color=BLUE, label="this pump")
    panel.plot(air(duties), unit(curve_pressure(case, duties)), "--", color=GREY, label="compressor's curve")
    if found.own and found.own.air_flow:
        crossing = air(found.own.air_flow), unit(np.interp(found.own.air_flow, flows, needed))
        _mark(panel, "compressor's crossing", crossing)
    panel.set_ylabel(label("Air pressure", unit.symbol))


def _frame(panel: Axes, found: Curve, fmt: Formatter) -> None:
    along = _along(found, fmt)
    x = along(arrays_of(found)[found.key])
    panel.set_xlabel(label("Air" if found.key == "air.flow" else "Lift", along.symbol))
    own = along(getattr(found.own, columns(found)[0], 0.0))
    panel.set_xlim(min(x[0], 0.0), max(x[-1], own))
    panel.locator_params(axis="x", nbins=4 if x[-1] > 1e4 else 6)
    panel.set_ylim(0.0, 1.04 * panel.get_ylim()[1])
    for check, points in found.breaches.items():
        limited = [found.special[name].air_flow for name, each in found.limited_by.items() if each == check]
        for start, stop in stretches(x, points, along(np.array(limited))) if check != "delivery" else ():
            panel.axvspan(start, stop, label=CHECKS[check].title, zorder=0, **breach_style(check))


def stretches(x: Any, points: Any, known_edges: Any = ()) -> Any:
    """The ends of each run of marked points. They lie halfway to the next point, unless they are known."""
    edges = np.concatenate([x[:1], 0.5 * (x[1:] + x[:-1]), x[-1:]])
    edges[np.searchsorted(x, known_edges)] = np.minimum(known_edges, x[-1])
    return edges[np.flatnonzero(np.diff(points, prepend=False, append=False)).reshape(-1, 2)]
