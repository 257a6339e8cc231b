"""A run in time: its histories, over pictures of the whole pipe against time."""

import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from riserflow.closures.support.errors import require
from riserflow.plots.style import BLACK, BLUE, GREY, VERMILION, are_apart, canvas, label, verbatim
from riserflow.printing.history import title
from riserflow.printing.units import Formatter, Shown, units_named
from riserflow.solver.assessment.in_time.history import RunRecord
from riserflow.solver.case import given

#: Draws on a panel, given the times in the axis's unit.
Painter = Callable[[Axes, RunRecord, Any, Formatter], None]

_LINES = ({"color": BLUE}, {"color": VERMILION, "linestyle": "--"}, {"color": BLACK, "linestyle": ":"})

#: A picture has no more columns than this, which keeps an SVG or PDF file quick to draw.
_COLUMNS = 1000

_TITLE_WIDTH = 80


def history(history: RunRecord, axes: Any = None, *, units: str | Formatter = "si") -> Figure:
    """Draw a run in time: the flows, the compressor's pressure, the wall's load, and the void by depth and time.

    Parameters
    ----------
    history : History
        From `simulate`.
    axes : sequence of Axes, optional
        Four of your own, or six with solids.
    units : str
        "si" or "us", for what is shown.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which `save` writes.

    Examples
    --------
    >>> import riserflow
    >>> history = riserflow.simulate(riserflow.load_case("kassab"), "start-up", cells=20, samples=51)
    >>> figure = riserflow.plots.history(history)
    """
    require(history, RunRecord, "simulate")
    fmt, times = units_named(units).at(history.case), history.arrays["time"]
    painters = painters_of(history)
    clock, heights = fmt.unit("time", times[-1]), list(painters.values())
    with canvas(axes, (8.6, 1.0 + 1.3 * sum(heights)), heights, stacked=True) as (picture, panels):
        for panel, painter in zip(panels, painters, strict=True):
            painter(panel, history, clock(times), fmt)
            panel.set_xlim(0.0, clock(times[-1]) or 1.0)
        for panel in panels if are_apart(panels) else panels[-1:]:
            panel.set_xlabel(label("Time", clock.symbol))
        if axes is None:
            picture.align_ylabels(panels)
            draw_title(picture, history, fmt)
    return picture


def painters_of(history: RunRecord) -> dict[Painter, float]:
    """What draws each panel, with that panel's share of the height."""
    painters: dict[Painter, float] = {draw_flows: 1.2, _draw_supply: 0.8, _draw_loads: 0.8, _draw_solids: 0.8}
    painters |= dict.fromkeys(FIELDS, 1.7)
    if not history.figures["peak_solids_in_pipe"]:
        del painters[_draw_solids], painters[_draw_concentration]
    return painters


def draw_title(picture: Figure, history: RunRecord, fmt: Formatter) -> None:
    picture.suptitle("\n".join(map(verbatim, textwrap.wrap(title(history, fmt), _TITLE_WIDTH)[:3])), x=0.01, ha="left")
    picture.supxlabel("Verified, and not validated by measurement.", x=0.99, ha="right", color=GREY, size=8)


def _draw_lines(panel: Axes, times: Any, lines: dict[str, Any], name: str, kind: str, fmt: Formatter) -> Shown:
    unit = fmt.unit(kind, max(np.abs(values).max() for values in lines.values()))
    for (text, values), style in zip(lines.items(), _LINES, strict=False):
        panel.plot(times, unit(values), label=text, linewidth=1.3, **style)  # type: ignore[arg-type]
    panel.set_ylabel(label(name, unit.symbol).replace(" (", "\n("))
    if len(lines) > 1:
        panel.legend(loc="lower right", bbox_to_anchor=(1.0, 0.97), ncols=3, borderaxespad=0.0, borderpad=0.1)
    return unit


def draw_flows(panel: Axes, history: RunRecord, times: Any, fmt: Formatter) -> None:
    lines = {name: history.arrays[name] for name in ("intake", "delivery")}
    unit = _draw_lines(panel, times, lines, "Liquid", "liquid", fmt)
    panel.axhline(0.0, color=GREY, linewidth=0.6)
    panel.axhline(unit(history.figures["steady_flow"]), color=GREY, linewidth=0.6, linestyle=":")
    # An instant's peak of delivery does not converge, and would flatten all else.
    top = 2.0 * max(given(history.figures[name]) for name in ("peak_intake", "first_surge"))
    if 0.0 < top < lines["delivery"].max():
        panel.set_ylim(unit(min(lines["intake"].min(), 0.0) - 0.05 * top), unit(top))


def _draw_supply(panel: Axes, history: RunRecord, times: Any, fmt: Formatter) -> None:
    _draw_lines(panel, times, {"compressor": history.arrays["supply_pressure"]}, "Compressor", "gauge", fmt)


def _draw_loads(panel: Axes, history: RunRecord, times: Any, fmt: Formatter) -> None:
    lines = {
        "inward (collapse)": history.arrays["collapse_pressure"],
        "outward (burst)": history.arrays["burst_pressure"],
    }
    _draw_lines(panel, times, lines, "Wall load", "difference", fmt)
    panel.set_ylim(0.0, 1.1 * panel.get_ylim()[1])


def _draw_solids(panel: Axes, history: RunRecord, times: Any, fmt: Formatter) -> None:
    lines = {"in the pipe": history.arrays["solids_in_pipe"]}
    if history.events["solids_fall_back"] is not None:
        lines["fallen out of the inlet"] = history.arrays["solids_fallen_back"]
    _draw_lines(panel, times, lines, "Solids" if len(lines) > 1 else "Solids held", "mass", fmt)
    panel.set_ylim(0.0, 1.1 * panel.get_ylim()[1])


def face_heights(history: RunRecord) -> Any:
    """The height of each cell's lower face, and of the outlet. A cell's centre is half-way between its faces."""
    heights = [history.case.riser.lift]
    for centre in history.arrays["elevation"][::-1]:
        heights.append(min(2.0 * centre - heights[-1], heights[-1]))
    return np.array(heights[::-1])


def _draw_field(panel: Axes, history: RunRecord, times: Any, fmt: Formatter, field: str, **style: Any) -> None:
    length, stride, name = fmt.unit("length"), 1 + len(times) // _COLUMNS, field.replace("_", " ").capitalize()
    kept = times[::stride]
    edges = np.concatenate([kept[:1], 0.5 * (kept[:-1] + kept[1:]), times[-1:]])
    values = history.arrays[field][::stride].T
    mesh = panel.pcolormesh(edges, length(face_heights(history)), values, rasterized=True, **style)
    panel.axhline(length(-history.case.riser.injector_depth), color=BLACK, gapcolor="white", lw=0.8, ls="--")
    panel.set_ylabel(f"Height above the\nsurface ({length.symbol})")
    panel.figure.colorbar(mesh, cax=panel.inset_axes((1.015, 0.0, 0.018, 1.0)), label=name)


def _draw_void(panel: Axes, history: RunRecord, times: Any, fmt: Formatter) -> None:
    _draw_field(panel, history, times, fmt, "void_fraction", cmap="Blues_r", vmin=0.0, vmax=1.0)


def _draw_concentration(panel: Axes, history: RunRecord, times: Any, fmt: Formatter) -> None:
    most = history.arrays["solids_fraction"].max() or 1.0
    # A plug is ten times as dense as the slurry above it, and a square root shows both.
    _draw_field(panel, history, times, fmt, "solids_fraction", cmap="YlOrBr", norm=PowerNorm(0.5, 0.0, most))


#: The painters of the whole pipe against time. Each adds a colour bar.
FIELDS = (_draw_void, _draw_concentration)
