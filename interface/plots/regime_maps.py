"""Regime maps, drawn at the size at which a journal prints them."""

import functools
import math
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, FuncFormatter

from riserflow.closures.constants import GRAVITY
from riserflow.closures.flow import DEVELOPED
from riserflow.closures.registry import lookup
from riserflow.closures.support.errors import InputError, require, suggest
from riserflow.plots.style import BLACK, REGIME_COLOURS, REGIME_MARKERS, canvas, label, line_style, verbatim
from riserflow.printing.units import Formatter, units_named
from riserflow.reading.observations import distance_of, read_observations
from riserflow.reading.table_file import Data
from riserflow.reading.values import quantity
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import Case, Number, checked, resolve
from riserflow.solver.quantities import Floats
from riserflow.solver.studies.regimes.conditions import (
    Plane,
    flows_of,
    is_alike,
    outlet_plane,
    planes_of,
)
from riserflow.solver.studies.regimes.grid import regime_grid
from riserflow.solver.studies.regimes.observations import Observations

#: In metres: the width of a journal's column, the least of a panel, and the least of one that has room for detail.
COLUMN, _NARROWEST, _ROOMY = 0.085, 0.04, 0.055

#: Observations that would take more panels than this share one.
MOST_PANELS = 24

#: The points of a grid across a panel, for each metre of its width. A step is then too small to see.
_FINENESS = 5500

#: By their name, what the axes show of the gas and of the liquid.
COORDINATES = {
    "superficial": ("Superficial gas velocity", "Superficial liquid velocity"),
    "wallis": ("Gas Wallis number, $j_g^*$", "Liquid Wallis number, $j_l^*$"),
    "kutateladze": ("Gas Kutateladze number", "Liquid Kutateladze number"),
}

#: Lettering of 7 points is the least that most journals take.
_PRINT: Any = {"font.size": 7, "axes.titlesize": 7, "legend.fontsize": 7, "axes.linewidth": 0.6}

_SHADE = 0.55


class _Marks(NamedTuple):
    """Points in the coordinates of the axes."""

    gas: Floats
    liquid: Floats
    regime: Any


class _View(NamedTuple):
    """What one panel shows."""

    plane: Plane
    seen: _Marks | None = None
    path: _Marks | None = None
    mixed: bool = False  #: some of its observations belong on other planes


def regime_map(
    solution: Assessment | Case,
    maps: Sequence[Any] = (),
    ax: Any = None,
    *,
    observed: Data | None = None,
    pressure: float | None = None,
    distance: float | str | None = None,
    coordinates: str = "superficial",
    width: float | str = COLUMN,
    units: str | Formatter = "si",
) -> Figure:
    """Draw regime maps for print. The first is shaded, and the others are outlined.

    Parameters
    ----------
    solution : Solution or Case
        With a solution, the maps are as at its outlet, and marks show the solver's own regimes along the riser.
        With a case there is no riser, and they are as in `regime_boundaries`.
    maps : list of str or functions
        The default is the case's own.
    ax : Axes, optional
        Your own, to draw on.
    observed : dict, DataFrame, path or TableFile, optional
        Points to show, as in `score_regimes`. There is a panel for each of their bores and fluids, at the
        conditions at which they are scored, unless you give `ax`.
    pressure : float, optional
        At which to draw the maps, in Pa absolute.
    distance : float or str, optional
        At which to draw them, in m from the injector, or text with its unit.
    coordinates : str
        "superficial", "wallis" or "kutateladze".
    width : float or str
        Of the printed figure, in m, or text with its unit.
    units : str
        "si" or "us", for what is shown.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which `save` writes.

    Examples
    --------
    >>> import riserflow
    >>> figure = riserflow.plots.regime_map(riserflow.load_case("kassab"), ["taitel"], width="90 mm")
    """
    if not isinstance(solution, Case):
        require(solution, Assessment, "solve or load_case")
    if coordinates not in COORDINATES:
        raise InputError(f'"{coordinates}" is not a kind of axes. {suggest(str(coordinates), COORDINATES)}')
    case, fmt = solution if isinstance(solution, Case) else solution.case, units_named(units)
    width = checked("width", Number("length", _ROOMY, 1.0), quantity("width", width, "length"))
    names = [lookup("regime_map", each).name for each in ([maps] if isinstance(maps, str) or callable(maps) else maps)]
    names = names or [case.model.regime_map]
    path = None if isinstance(solution, Case) else _path(solution, coordinates)
    seen = None if observed is None else read_observations(observed, case, distance)
    at = resolve.given(distance_of(distance), resolve.aerated_length(case.riser) if path else None)
    own = outlet_plane(case, names, pressure, at)
    views = _views(own, seen, path, coordinates, MOST_PANELS if ax is None else np.size(ax))

    # A few panels are kept large, one above another.
    most_across = max(int(width / (_NARROWEST if len(views) > 3 else _ROOMY)), 1)
    columns = min(len(views), most_across) if ax is None else len(views)
    rows, side = math.ceil(len(views) / columns), width / columns
    small = side < _ROOMY and ax is None
    spans = _spans(views, coordinates, int(_FINENESS * min(side, 0.1)))
    size = width / 0.0254, rows * (0.68 * side / 0.0254 + (0.4 if small and columns > 2 else 0.2)) + 0.8
    with (
        canvas(ax, size, [1.0] * columns, rows=rows) as (picture, panels),
        matplotlib.rc_context(_PRINT if ax is None else {}),
    ):
        shaded, lines = set[str](), list[Any]()
        for number, (panel, view) in enumerate(zip(panels, views, strict=False)):
            shaded |= _draw_maps(panel, view.plane, names, spans, coordinates)
            lines += _draw_marks(panel, view, spans, small)
            letter = f"({chr(ord('a') + number)}) " * (len(views) > 1)
            panel.set_title(_title(view, fmt, letter, side), pad=3)
            _set_axes(panel, spans, coordinates, fmt, small)
        if ax is None and columns > 1:
            _share_labels(picture, panels, len(views), columns, _axis_labels(coordinates, fmt))
        _legend(panels[0], names, shaded, lines, width if ax is None else None)
    return picture


def _scales(flow: Any, coordinates: str) -> tuple[Any, Any]:
    """What the gas's and the liquid's superficial velocities are multiplied by."""
    if coordinates == "superficial":
        return 1.0, 1.0
    buoyancy = GRAVITY * (flow["liquid_density"] - flow["gas_density"])
    stress = buoyancy * flow["diameter"] if coordinates == "wallis" else np.sqrt(buoyancy * flow["surface_tension"])
    return np.sqrt(flow["gas_density"] / stress), np.sqrt(flow["liquid_density"] / stress)


def _path(solution: Assessment, coordinates: str) -> _Marks | None:
    """Where both gas and slurry flow, each place with its own bore and densities."""
    case, flow = solution.case, solution.profile
    solids = flow.get("solids_flux", np.zeros(len(flow.z)))
    slurry = flow["liquid_flux"] + solids
    if not (flowing := (flow["gas_flux"] > 0.0) & (slurry > 0.0)).any():
        return None
    here = {name: each[flowing] for name, each in flow.items()}
    excess = (case.solids.density if case.solids else 0.0) - here["liquid_density"]
    here["liquid_density"] = here["liquid_density"] + excess * solids[flowing] / slurry[flowing]
    gas, liquid = _scales(here | {"surface_tension": resolve.properties(case.liquid).surface_tension}, coordinates)
    return _Marks(gas * here["gas_flux"], liquid * slurry[flowing], here["regime"])


def _views(own: Plane, seen: Observations | None, path: _Marks | None, coordinates: str, room: int) -> list[_View]:
    """The riser goes on the panel that is like its outlet, or else on one of its own."""
    if seen is None:
        return [_View(own, None, path)]

    def marks(points: Observations) -> _Marks:
        gas, liquid = _scales(flows_of(own.case, points, own.pressure), coordinates)
        return _Marks(gas * points.gas_flux, liquid * points.liquid_flux, np.array(points.regime))

    views = [_View(plane, marks(part)) for plane, part in planes_of(own.case, seen, own.pressure, room) or ()]
    if views and path:
        home = next((index for index, each in enumerate(views) if is_alike(each.plane.flow, own.flow)), None)
        if home is None:
            views.insert(0, _View(own, None, path))
        else:
            views[home] = views[home]._replace(path=path)
    return views if 0 < len(views) <= room else [_View(own, marks(seen), path, mixed=True)]


def _spans(views: list[_View], coordinates: str, count: int) -> tuple[Floats, Floats]:
    """The grid that all the panels share: from 0.01 to 100 and to 10 m/s in the first, and wider for any mark."""
    marks, spans = [each for view in views for each in (view.seen, view.path) if each], []
    for axis, (scale, high) in enumerate(zip(_scales(views[0].plane.flow, coordinates), (100.0, 10.0), strict=True)):
        values = np.concatenate([[scale], *(each[axis] for each in marks)]) / scale
        values = values[values > 0.0]
        ends = max(min(0.01, 0.7 * values.min()), 1e-6), min(max(high, 1.4 * values.max()), 1e3)
        spans.append(scale * np.geomspace(*ends, count))
    return spans[0], spans[1]


def _draw_maps(panel: Axes, plane: Plane, names: list[str], spans: tuple[Floats, Floats], coordinates: str) -> set[str]:
    """Return the regimes that are shaded."""
    gas, liquid = (
        np.minimum(span / scale, 1e4) for span, scale in zip(spans, _scales(plane.flow, coordinates), strict=True)
    )
    first, *others = (regime_grid(plane, name, liquid, gas) for name in names)
    for regime, inside in first.items():
        panel.contourf(*spans, inside, [0.5, 1.5], colors=[to_rgba(REGIME_COLOURS[regime], _SHADE)])
    for index, regimes in enumerate(others):
        style: Any = {f"{key}s": [each] for key, each in _outline_style(index).items()}
        # Two regimes share each boundary, and drawing it twice would fill in the dashes.
        drawn = np.zeros((len(liquid), len(gas)), bool)
        for inside in [*regimes.values()][:-1]:
            panel.contour(*spans, np.ma.masked_array(inside, drawn), [0.5], **style)
            drawn = drawn | inside
    return set(first)


def _outline_style(index: int) -> dict[str, Any]:
    return line_style(index) | {"linewidth": 0.9}


def _draw_marks(panel: Axes, view: _View, spans: tuple[Floats, Floats], small: bool) -> list[Any]:
    """The observations and the riser. A velocity of zero is drawn on the edge."""
    lines, size = [], 2.8 if small else 3.8
    for regime, marker in REGIME_MARKERS.items():
        if view.seen and (rows := view.seen.regime == regime).any():
            style: Any = {"mfc": REGIME_COLOURS.get(regime, "white"), "mec": BLACK, "mew": 0.35, "ms": size}
            points = (np.maximum(each[rows], span[0]) for each, span in zip(view.seen, spans, strict=False))
            lines += panel.plot(*points, marker, label=f"seen: {regime}", **style)
    if view.path:
        gas, liquid, regimes = view.path
        lines += panel.plot(gas, liquid, color=BLACK, linewidth=1.4, label="riser", zorder=4)
        dots = np.linspace(0, len(gas) - 1, 2 + int(2 * np.log(gas.max() / gas.min()))).astype(int)
        for regime in dict.fromkeys(regimes[dots]):
            own = dots[regimes[dots] == regime]
            look: Any = {"marker": REGIME_MARKERS[regime], "edgecolors": BLACK, "linewidths": 0.9, "zorder": 5}
            panel.scatter(gas[own], liquid[own], (1.3 * size) ** 2, REGIME_COLOURS[regime], **look)
        for text, end, offset, side in () if small else (("injector", 0, -5, "right"), ("outlet", -1, 5, "left")):
            place: Any = {"textcoords": "offset points", "ha": side, "va": "center", "zorder": 6, "in_layout": False}
            panel.annotate(text, (gas[end], liquid[end]), (offset, 0), **place)
    return lines


def _title(view: _View, fmt: Formatter, letter: str, side: float) -> str:
    """The bore, the fluids and the height at which the maps are drawn."""
    plane, flow, riser = view.plane, view.plane.flow, view.plane.case.riser
    shape = " hydraulic" * bool(not view.seen and (riser.air_pipe_diameter or resolve.has_duct(riser)))
    parts = [f"{fmt(plane.diameter, 'size')}{shape}"]
    parts.append("fully developed" if plane.distance == DEVELOPED else f"z/D = {plane.distance / plane.diameter:.0f}")
    # Another gas is taken as air of its density, so the plane's pressure may not be the experiment's.
    parts.append(f"gas {fmt(flow['gas_density'], 'density')}" if view.seen else fmt(plane.pressure, "absolute"))
    if not (950.0 < flow["liquid_density"] < 1050.0 and 5e-4 < flow["liquid_viscosity"] < 2e-3):
        parts += [f"liquid {fmt(flow['liquid_density'], 'density')}", f"{1e3 * flow['liquid_viscosity']:.3g} cP"]
    text = letter + ", ".join(part.replace(" ", "\xa0").replace("m3", "m³").replace("ft3", "ft³") for part in parts)
    caveat = ". Some points were observed in another bore or fluid, where the map differs" * view.mixed
    return textwrap.fill(text + caveat, int(720 * side) - 4)


def _axis_labels(coordinates: str, fmt: Formatter) -> list[str]:
    return [
        label(each, fmt.unit("velocity").symbol * (coordinates == "superficial")) for each in COORDINATES[coordinates]
    ]


def _set_axes(panel: Axes, spans: tuple[Floats, Floats], coordinates: str, fmt: Formatter, small: bool) -> None:
    """Velocities are drawn in m/s, and only the ticks follow the unit."""
    panel.set(xscale="log", yscale="log", xlim=spans[0][[0, -1]], ylim=spans[1][[0, -1]])
    unit = fmt.unit("velocity").size if coordinates == "superficial" else 1.0
    decades = unit * 10.0 ** np.arange(-9, 6)
    for axis, text, span in zip((panel.xaxis, panel.yaxis), _axis_labels(coordinates, fmt), spans, strict=True):
        axis.set_label_text(text, size=matplotlib.rcParams["font.size"])
        axis.set_major_locator(FixedLocator(decades[(decades >= 0.999 * span[0]) & (decades <= span[-1])].tolist()))
        minor = np.outer(decades, np.arange(2, 10)).ravel()
        axis.set_minor_locator(FixedLocator(minor[(minor > span[0]) & (minor < span[-1]) & (not small)].tolist()))
        axis.set_major_formatter(FuncFormatter(functools.partial(_tick, unit, small and axis is panel.xaxis)))
        axis.set_minor_formatter("")
    panel.tick_params(labelsize=matplotlib.rcParams["font.size"], width=0.6, pad=2)


def _tick(unit: float, sparse: bool, value: float, _: int) -> str:
    """A small panel has room to name only every other decade across it."""
    return "" if sparse and round(math.log10(value / unit)) % 2 else f"{value / unit:g}"


def _share_labels(picture: Figure, panels: list[Axes], count: int, columns: int, labels: list[str]) -> None:
    for index, panel in enumerate(panels):
        panel.set_visible(index < count)
        panel.tick_params(labelleft=index % columns == 0, labelbottom=index + columns >= count)
        panel.set(xlabel=textwrap.fill(labels[0], 28) * (index + columns >= count), ylabel="")
    picture.supylabel(labels[1], size=7)


def _legend(panel: Axes, names: list[str], shaded: set[str], lines: list[Any], width: float | None) -> None:
    """One entry for each regime, with its shade and its marker. It stands under a figure of our own `width`."""
    drawn, entries = {line.get_label(): line for line in lines}, dict[str, Any]()
    for regime in REGIME_MARKERS:
        patch = [Patch(color=to_rgba(REGIME_COLOURS[regime], _SHADE), linewidth=0)] if regime in shaded else []
        if parts := (*patch, *filter(None, [drawn.get(f"seen: {regime}")])):
            entries[regime] = parts
    entries |= {verbatim(name): Line2D([], [], **_outline_style(index)) for index, name in enumerate(names[1:])}
    if "riser" in drawn:
        entries["riser"] = drawn["riser"]
    title = f"Shaded: {verbatim(names[0])}" + ". Markers: observed" * any(each.startswith("seen") for each in drawn)
    handles, labels = [*entries.values()], [*entries]
    if width is None:
        panel.legend(handles, labels, title=title, loc="lower right", frameon=True, title_fontsize=8)
        return
    columns = max(int(width / (0.0085 + 0.00135 * max(map(len, labels)))), 1)
    close: Any = {"columnspacing": 1.0, "handlelength": 1.6, "handletextpad": 0.5, "labelspacing": 0.3}
    title = textwrap.fill(title, int(680 * width))
    panel.figure.legend(handles, labels, title=title, loc="outside lower center", ncols=columns, **close)
