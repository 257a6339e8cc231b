"""A benchmark's pictures: each model against the numerical one, and where the two agree."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import StrMethodFormatter

from riserflow.closures.support.errors import InputError, require
from riserflow.plots.style import BLACK, canvas, label, legend_below, parity, scale_of, verbatim
from riserflow.printing.units import Formatter, units_named
from riserflow.solver.quantities import Dataset, Floats
from riserflow.solver.studies.fitting.scores import is_within, relative_errors
from riserflow.solver.studies.sweeps.columns import varied_keys
from riserflow.solver.studies.sweeps.verdicts import case_of

#: Blue is too little, and red too much. The shades differ in lightness too.
_COLOURS = {
    "over 20 % low": "#2166AC",
    "10 to 20 % low": "#92C5DE",
    "within 10 %": "#1B9E77",
    "10 to 20 % high": "#F4A582",
    "over 20 % high": "#B2182B",
    "only the model delivers": "#E6AB02",
    "only the numerical model delivers": "#3F007D",
    "neither delivers": "#D9D9D9",
    "no answer": "#FFFFFF",
}
_SHADES = ListedColormap([*_COLOURS.values()])
_HOLDS = [*_COLOURS].index("within 10 %")
_MODEL_ALONE, _MARCH_ALONE, _NEITHER, _NO_ANSWER = range(len(_COLOURS))[-4:]

#: More dots than this are drawn as an image, even in a PDF.
_MANY = 2000


class _Axis(NamedTuple):
    """A varied key as it is drawn. Names stand at 0, 1, 2 and so on."""

    title: str
    at_points: Floats
    names: list[str]

    @property
    def levels(self) -> Floats:
        return np.unique(self.at_points[np.isfinite(self.at_points)])


def benchmark(found: Dataset, axes: Any = None, *, units: str = "si") -> Figure:
    """Draw a parity plot of each model, and a map of where it holds to 10 %.

    The map is over the first two keys that vary. If a grid has more, it gives the share of their points that hold.

    Parameters
    ----------
    found : xarray.Dataset
        From `riserflow.benchmark`. Narrow it with `.sel` to choose, and keep "march" among its models.
    axes : sequence of Axes, optional
        Two of your own for each model that has an answer.
    units : str
        "si" or "us", for what is shown.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which `save` writes.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> found = riserflow.benchmark(case, {"air.flow": [0.001, 0.002, 0.004]}, ["stenning-martin"])
    >>> figure = riserflow.plots.benchmark(found)
    """
    import xarray

    require(found, xarray.Dataset, "benchmark")
    if "model" not in found.dims or "march" not in found["model"]:
        raise InputError('Expected what benchmark returns, with "march" among its models.')
    fmt = (
        units_named(units).at(case_of(found), [*map(str, found.coords)])
        if "case" in found.attrs
        else units_named(units)
    )
    flows = {str(name): found["liquid_flow"].sel(model=name).to_numpy().ravel() for name in found["model"].to_numpy()}
    march = flows.pop("march")
    if not (names := [name for name, flow in flows.items() if not np.isnan(flow - march).all()]):
        raise InputError("No model has an answer at any of the points, so there is nothing to draw.")
    keys = sorted(varied_keys(found), key=lambda key: (np.unique(found[key]).size == 1, found[key].dtype.kind != "f"))
    plane = [each for each in (_axis(found, key, fmt) for key in keys) if each.levels.size > 1]
    pairs = 1 if len(names) < 3 or axes is not None else 2
    rows, handles = -(-len(names) // pairs), list[Any]()
    with canvas(axes, (7.4 * pairs, 3.1 * rows + 0.6), [1.0, 1.25] * pairs, rows=rows) as (picture, panels):
        for name, left, right in zip(names, panels[::2], panels[1::2], strict=False):
            inside = found["in_range"].sel(model=name).to_numpy().ravel() == 1
            handles += _draw_parity(left, name, flows[name], march, inside, fmt)
            handles += _draw_map(right, flows[name], march, inside, plane, is_grid="point" not in found.dims)
        for spare in panels[2 * len(names) :]:
            spare.remove()
        order = [*_COLOURS]
        handles.sort(key=lambda each: order.index(each.get_label()) if each.get_label() in order else len(order))
        legend_below(panels[1], handles, axes is None, columns=3 * pairs)
    return picture


def _axis(found: Dataset, key: str, fmt: Formatter) -> _Axis:
    values = found[key].broadcast_like(found["air_flow"]).transpose(*found["air_flow"].dims).to_numpy().ravel()
    if values.dtype.kind != "f":
        names, places = np.unique(values.astype(str), return_inverse=True)
        return _Axis(key, places.astype(float), [*map(verbatim, names)])
    unit = fmt.of(key, np.nanmax(np.abs(values), initial=0.0))
    return _Axis(label(key, unit.symbol), unit(values), [])


def _kinds(flow: Floats, march: Floats) -> Any:
    """Each point's place among `_COLOURS`."""
    error = relative_errors(flow, march)
    away = np.sign(error) * np.select([is_within(error, 10.0), is_within(error, 20.0)], [0, 1], 2)
    special = [np.isnan(flow - march), (flow == 0.0) & (march == 0.0), flow == 0.0, march == 0.0]
    return np.select(special, [_NO_ANSWER, _NEITHER, _MARCH_ALONE, _MODEL_ALONE], _HOLDS + away).astype(int)


def _dots(panel: Axes, x: Floats, y: Floats, kinds: Any, inside: Any) -> list[Any]:
    """Hollow where the model is outside its range. Return the legend's entries."""
    many, colours = len(x) > _MANY, _SHADES(kinds)
    edges: Any = np.where((kinds >= _NEITHER)[:, None], (0.6, 0.6, 0.6, 1.0), colours)
    faces = np.where(inside[:, None], colours, 0.0)
    panel.scatter(x, y, 5 if many else 20, faces, edgecolors=edges, linewidths=0.4 if many else 0.9, rasterized=many)
    hollow = Line2D([], [], marker="o", color=BLACK, mfc="none", ls="", ms=4, label="outside the model's range")
    return [*_patches(kinds), *[hollow] * (not inside[kinds < _NEITHER].all())]


def _patches(kinds: Any) -> list[Any]:
    entries = [*_COLOURS.items()]
    return [Patch(fc=entries[kind][1], ec="#999999", lw=0.4, label=entries[kind][0]) for kind in np.unique(kinds)]


def _draw_parity(panel: Axes, name: str, flow: Floats, march: Floats, inside: Any, fmt: Formatter) -> list[Any]:
    unit, known = fmt.unit("liquid", np.nanmax(march)), ~np.isnan(flow - march)
    # A model far outside its range would squeeze the rest into a corner.
    top = 1.05 * unit(min(np.max([flow[known], march[known]]), 3.0 * march[known].max() or np.inf)) or 1.0
    parity(panel, 0.0, top)
    handles = _dots(panel, unit(march[known]), unit(flow[known]), _kinds(flow, march)[known], inside[known])
    if beyond := int(np.sum(unit(flow[known]) > top)):
        panel.text(0.98, 0.03, f"{beyond:,} above the picture", transform=panel.transAxes, ha="right", fontsize=8)
    panel.set(xlabel=label("Numerical model", unit.symbol), ylabel=label("This model", unit.symbol))
    panel.set_title(verbatim(name), fontweight="bold")
    return handles


def _draw_map(panel: Axes, flow: Floats, march: Floats, inside: Any, plane: list[_Axis], is_grid: bool) -> list[Any]:
    kinds, compared = _kinds(flow, march), (march > 0.0) & ~np.isnan(flow)
    panel.set_title(f"Within 10 % at {np.sum(kinds == _HOLDS):,} of {compared.sum():,} compared points")
    if len(plane) < 2:
        along = plane[0] if plane else _Axis("Point", np.arange(1.0, len(flow) + 1.0), [])
        panel.axhspan(-10.0, 10.0, color="#E4E4E4", linewidth=0.0, zorder=0)
        _label(panel, [along])
        panel.set_ylabel("Difference from the numerical model (%)")
        return _dots(panel, along.at_points, relative_errors(flow, march), kinds, inside)
    x, y = plane[:2]
    if not is_grid:
        _label(panel, plane[:2])
        return _dots(panel, x.at_points, y.at_points, kinds, inside)
    _label(panel, plane[:2])
    edges = _edges(x.levels, panel.get_xscale()), _edges(y.levels, panel.get_yscale())

    def count(points: Any) -> Floats:
        return np.histogram2d(x.at_points, y.at_points, edges, weights=points.astype(float))[0].T

    if len(plane) > 2:
        with np.errstate(invalid="ignore"):
            held = 100.0 * count(kinds == _HOLDS) / count(compared)
        mesh = panel.pcolormesh(*edges, held, cmap="BuGn", vmin=-10.0, vmax=100.0, rasterized=True)
        panel.figure.colorbar(mesh, ax=panel, label="Within 10 %, over the other keys (%)").ax.set_ylim(0.0, 100.0)
        return []
    cells = np.round(count(kinds) / count(np.ones(len(flow))))
    panel.pcolormesh(*edges, cells, cmap=_SHADES, vmin=-0.5, vmax=len(_COLOURS) - 0.5, rasterized=True)
    return [*_patches(kinds), *_hatch(panel, edges, count(~inside & ~np.isnan(flow)) > 0.0)]


def _label(panel: Axes, plane: list[_Axis]) -> None:
    for name, axis, each in zip("xy", (panel.xaxis, panel.yaxis), plane, strict=False):
        panel.set(**{f"{name}label": each.title, f"{name}scale": "linear" if each.names else scale_of(each.levels)})
        if each.names:
            axis.set_ticks(range(len(each.names)), each.names, rotation=30 * (name == "x"), ha="right")
        elif axis.get_scale() == "log":
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))


def _edges(levels: Floats, scale: str) -> Floats:
    """Of the cells about a grid's values. Those of positive values stop at zero."""
    edges = np.exp(_midway(np.log(levels))) if scale == "log" else _midway(levels)
    return np.maximum(edges, 0.0) if levels[0] > 0.0 else edges


def _midway(levels: Floats) -> Floats:
    middles = 0.5 * (levels[1:] + levels[:-1])
    return np.array([2.0 * levels[0] - middles[0], *middles, 2.0 * levels[-1] - middles[-1]])


def _hatch(panel: Axes, edges: tuple[Floats, Floats], outside: Any) -> list[Any]:
    """The cells where the model is outside its range."""
    if not outside.any():
        return []
    corners = (np.repeat(each, 2)[1:-1] for each in edges)
    panel.contourf(*corners, np.kron(outside, np.ones((2, 2))), [0.5, 1.5], colors="none", hatches=["///"])
    return [Patch(fc="none", ec=BLACK, lw=0.4, hatch="///", label="outside its range, on a map")]
