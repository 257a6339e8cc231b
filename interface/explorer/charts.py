"""The explorer's three charts. Each is built once, and `show` replaces its data."""

from typing import Any

import numpy as np
from bokeh.core.properties import value
from bokeh.models import BoxAnnotation, ColumnDataSource, FixedTicker, HoverTool, Range1d
from bokeh.plotting import figure
from contourpy import contour_generator
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator
from scipy.ndimage import distance_transform_edt

from riserflow.explorer.state import Map, State
from riserflow.plots.outline import STRETCH, outline, round_heights
from riserflow.plots.performance import stretches
from riserflow.plots.style import BLUE, GREY, REGIME_COLOURS, VERMILION, WATER, breach_style, label
from riserflow.printing.units import Formatter, Shown
from riserflow.solver.assessment.checks import CHECKS

INK = "#1B2733"
_PINNED: dict[str, Any] = {"color": GREY, "line_dash": "dashed", "line_width": 2}
_SMALL_TEXT: dict[str, Any] = {"text_font": value("system-ui"), "text_font_size": "12px", "text_baseline": "middle"}


def _chart(name: str, **options: Any) -> Any:
    chart: Any = figure(name=name, sizing_mode="stretch_both", tools="", toolbar_location=None, **options)
    chart.outline_line_color, chart.grid.grid_line_color = None, "#EDF0F3"
    chart.min_border_left, chart.min_border_right = 68, 18
    for axis in chart.axis:
        axis.update(axis_line_color="#AAB4BE", major_tick_line_color="#AAB4BE", minor_tick_line_color=None)
        axis.update(axis_label_text_font="system-ui", axis_label_text_font_style="normal", major_tick_in=0)
        axis.update(major_label_text_font="system-ui", axis_label_text_font_size="12px")
    return chart


def _source(*columns: str) -> ColumnDataSource:
    return ColumnDataSource({name: [] for name in columns})


def _line(x: Any = (), y: Any = ()) -> dict[str, Any]:
    return {"x": np.asarray(x), "y": np.asarray(y)}


def _fix_ticks(axis: Any, places: Any, values: Any) -> None:
    axis.ticker.ticks = list(places)
    axis.major_label_overrides = {place: f"{each:g}" for place, each in zip(places, values, strict=True)}


class RiserChart:
    """The pipe with its regime bands on the left, and the void fraction along it on the right."""

    _CENTRE, _HALF_WIDTH = -0.68, 0.24

    def __init__(self) -> None:
        self.chart = chart = _chart("riser", x_range=Range1d(-1.25, 1.0), y_range=Range1d())
        self.full_width = 0.0
        self.water = BoxAnnotation(right=-0.04, fill_color=WATER, fill_alpha=1.0, line_width=0, level="underlay")
        self.bands, self.walls = _source("xs", "ys", "colour"), _source("xs", "ys")
        self.names, self.air = _source("x", "y", "text"), _source("x", "y", "text")
        self.void, self.pinned = _source("x", "y"), _source("x", "y")
        chart.add_layout(self.water)
        chart.patches("xs", "ys", color="colour", line_width=0, source=self.bands)
        chart.multi_line("xs", "ys", color=INK, line_width=2, source=self.walls)
        chart.text("x", "y", x_offset=7, source=self.names, color=INK, **_SMALL_TEXT)
        chart.text("x", "y", source=self.air, color=VERMILION, text_align="right", **_SMALL_TEXT)
        chart.line("x", "y", source=self.pinned, **_PINNED)
        chart.line("x", "y", source=self.void, color=VERMILION, line_width=2.5)
        chart.xaxis.update(ticker=FixedTicker(ticks=[0.0, 0.5, 1.0]), axis_label="Void fraction", bounds=(0.0, 1.0))
        chart.xgrid.ticker, chart.ygrid.visible = chart.xaxis[0].ticker, False
        chart.yaxis.ticker = FixedTicker(ticks=[])

    def show(self, state: State, pinned: State | None, fmt: Formatter) -> None:
        shape, length = outline(state.solution), fmt.unit("length")
        heights = np.concatenate([outline(each.solution).span for each in (state, pinned) if each])
        depth, stretched = -length(heights.min()), shape.stretched

        def place(height: Any) -> Any:
            return np.arcsinh(length(height) / (STRETCH * depth)) if stretched else length(np.asarray(height))

        low, high = place(heights.min()), place(heights.max())
        pad = 0.03 * (high - low)
        self.chart.y_range.update(start=low - pad, end=high + pad)
        ticks = round_heights(depth) if stretched else _even_ticks(low - pad, high + pad)
        _fix_ticks(self.chart.yaxis, place(ticks * length.size).round(6).tolist(), ticks)
        self.chart.yaxis.axis_label = label("Height" + ", stretched near the top" * stretched, length.symbol)
        self.water.top = float(place(shape.water_level))

        # The pipe is drawn to the scale at which it was first seen, until it would outgrow its place.
        self.full_width = self.full_width or 1.5 * shape.width.max()
        half = self._HALF_WIDTH * shape.width / max(shape.width.max(), self.full_width)
        left, right, along = self._CENTRE - half, self._CENTRE + half, place(shape.height)
        sides = [np.clip(along, place(band.low), place(band.high)) for band in shape.bands]
        self.bands.data = {
            "xs": [np.append(left, right[::-1])] * len(sides),
            "ys": [np.append(side, side[::-1]) for side in sides],
            "colour": [REGIME_COLOURS[band.regime] for band in shape.bands],
        }
        self.walls.data = {"xs": [left, right], "ys": [along, along]}
        named = [(side, band) for side, band in zip(sides, shape.bands, strict=True) if np.ptp(side) > 0.6 * pad]
        self.names.data = {
            "x": [right.max()] * len(named),
            "y": [0.5 * (side[0] + side[-1]) for side, _ in named],
            "text": [band.regime for _, band in named],
        }
        levels = [height for _, height in shape.injections]
        self.air.data = {
            "x": np.interp(levels, shape.height, left),
            "y": place(np.array(levels)),
            "text": [f"{name} →" for name, _ in shape.injections],
        }
        for source, each in ((self.void, state), (self.pinned, pinned)):
            flow = each and each.solution.profile
            source.data = _line(flow["void_fraction"], place(flow["elevation"])) if flow else _line()


def _even_ticks(low: float, high: float) -> Any:
    return np.asarray(MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(low, high)).round(9) + 0.0


class RegimeMap:
    """The map at the outlet's bore and pressure, with the riser's path across it."""

    def __init__(self) -> None:
        ranges = {"x_range": Range1d(1, 10), "y_range": Range1d(1, 10)}
        self.chart = chart = _chart("map", x_axis_type="log", y_axis_type="log", **ranges)
        self.drawn: tuple[Map | None, Shown | None] = None, None
        self.areas, self.names = _source("xs", "ys", "colour"), _source("x", "y", "text")
        self.path, self.pinned, self.dots = _source("x", "y"), _source("x", "y"), _source("x", "y", "colour")
        self.ends = _source("x", "y", "text", "align", "offset")
        chart.multi_polygons("xs", "ys", color="colour", alpha=0.55, line_width=0, source=self.areas)
        chart.text("x", "y", source=self.names, color="#4A5561", text_align="center", **_SMALL_TEXT)
        chart.line("x", "y", source=self.pinned, **_PINNED)
        chart.line("x", "y", source=self.path, color=INK, line_width=2.5)
        chart.scatter("x", "y", source=self.dots, size=10, fill_color="colour", line_color=INK)
        chart.text("x", "y", source=self.ends, color=INK, text_align="align", x_offset="offset", **_SMALL_TEXT)
        chart.grid.visible = False
        for axis in chart.axis:
            axis.ticker = FixedTicker(ticks=[])
            _fix_ticks(axis, *[[10.0**power for power in range(-4, 4)]] * 2)

    def show(self, state: State, pinned: State | None, fmt: Formatter) -> None:
        speed = fmt.unit("velocity")
        if speed != self.drawn[1] or not all(map(np.array_equal, state.map, self.drawn[0] or ())):
            self._show_map(state, speed)
        self._show_paths(state, pinned, speed)

    def _show_map(self, state: State, speed: Shown) -> None:
        self.drawn = state.map, speed
        gas, liquid, grid = speed(state.map.gas_flux), speed(state.map.liquid_flux), state.map.regimes
        self.chart.x_range.update(start=gas[0], end=gas[-1])
        self.chart.y_range.update(start=liquid[0], end=liquid[-1])
        self.chart.xaxis.axis_label = label("Superficial gas velocity", speed.symbol)
        self.chart.yaxis.axis_label = label("Superficial liquid velocity", speed.symbol)

        regions = {name: inside for name in REGIME_COLOURS if (inside := grid == name).any()}
        shapes = [_polygons(gas, liquid, inside) for inside in regions.values()]
        colours = [REGIME_COLOURS[name] for name in regions]
        self.areas.data = {"xs": [xs for xs, _ in shapes], "ys": [ys for _, ys in shapes], "colour": colours}
        middles = {name: _middle(inside) for name, inside in regions.items() if inside.mean() > 0.01}
        self.names.data = {
            "x": [gas[column] for _, column in middles.values()],
            "y": [liquid[row] for row, _ in middles.values()],
            "text": list(middles),
        }

    def _show_paths(self, state: State, pinned: State | None, speed: Shown) -> None:
        x, y, found = speed(state.path.gas_flux), speed(state.path.liquid_flux), state.path.regime
        self.path.data = _line(x, y)
        self.pinned.data = _line(speed(pinned.path.gas_flux), speed(pinned.path.liquid_flux)) if pinned else _line()
        dots: Any = np.linspace(0, len(x) - 1, 2 + int(2 * np.log(x.max() / x.min()))).astype(int) if len(x) else []
        self.dots.data = {"x": x[dots], "y": y[dots], "colour": [REGIME_COLOURS[name] for name in found[dots]]}
        ends = {"text": ["injector", "outlet"], "align": ["right", "left"], "offset": [-9, 9]}
        self.ends.data = ends | {"x": x[[0, -1]], "y": y[[0, -1]]} if len(x) else {name: [] for name in self.ends.data}


def _polygons(x: Any, y: Any, inside: Any) -> tuple[list[Any], list[Any]]:
    """The outline and holes of each part of a region, nested as Bokeh wants them."""
    filled: Any = contour_generator(x, y, inside.astype(float), fill_type="OuterOffset").filled(0.5, 1.5)
    parts = [np.split(points, starts[1:-1]) for points, starts in zip(*filled, strict=True)]
    return [[ring[:, 0] for ring in part] for part in parts], [[ring[:, 1] for ring in part] for part in parts]


def _middle(inside: Any) -> tuple[int, int]:
    """The cell of a region that is furthest from its edge, with room sideways for a word."""
    room = distance_transform_edt(np.pad(inside[::2, ::2], 1), sampling=(1.0, 0.4))[1:-1, 1:-1]
    row, column = np.unravel_index(np.argmax(room), room.shape)
    return 2 * int(row), 2 * int(column)


class Performance:
    """Delivery against air, with the operating point. It is shaded where a check does not pass."""

    _SHADES = ("left", "right", "top", "colour", "title")

    def __init__(self) -> None:
        self.chart = chart = _chart("curve", x_range=Range1d(), y_range=Range1d())
        self.curve, self.pinned = _source("x", "y", "air", "liquid", "power"), _source("x", "y")
        self.points, self.shades = _source("x", "y", "colour"), _source(*self._SHADES)
        chart.quad(bottom=0, color="colour", alpha=0.2, line_width=0, legend_field="title", source=self.shades)
        chart.legend.update(location="bottom_right", label_text_font="system-ui", label_text_font_size="12px")
        chart.legend.update(background_fill_alpha=0.7, border_line_color=None, glyph_height=14, label_height=14)
        chart.legend.update(padding=5, spacing=1)
        chart.line("x", "y", source=self.pinned, **_PINNED)
        line = chart.line("x", "y", source=self.curve, color=BLUE, line_width=2.5)
        chart.scatter("x", "y", source=self.points, size=13, fill_color="colour", line_color="white", line_width=2)
        tips = [("Air", "@air"), ("Liquid", "@liquid"), ("Power", "@power")]
        chart.add_tools(HoverTool(renderers=[line], tooltips=tips, mode="vline"))
        for axis in chart.axis:
            axis.formatter.use_scientific = False

    def show(self, state: State, pinned: State | None, fmt: Formatter) -> None:
        curve, states = state.curve, [each for each in (pinned, state) if each]
        highest = max(np.nanmax(each.curve.liquid_flow, initial=each.delivery) for each in states)
        air, liquid = fmt.unit("air"), fmt.unit("liquid", state.delivery or highest)
        self.curve.data = {
            "x": air(curve.air_flow),
            "y": liquid(curve.liquid_flow),
            "air": [fmt(flow, "air") for flow in curve.air_flow],
            "liquid": [fmt(flow, "liquid", state.delivery or highest) for flow in curve.liquid_flow],
            "power": [fmt(power, "power") for power in curve.points["power"]],
        }
        top = _round_top(liquid(highest))
        shaded = [
            (*ends, top, to_hex(breach_style(check)["facecolor"]), CHECKS[check].title)
            for check, points in curve.breaches.items()
            for ends in stretches(air(curve.air_flow), points)
            if check != "delivery"
        ]
        self.shades.data = {name: [row[index] for row in shaded] for index, name in enumerate(self._SHADES)}
        self.pinned.data = _line(air(pinned.curve.air_flow), liquid(pinned.curve.liquid_flow)) if pinned else _line()
        self.points.data = {
            "x": [air(each.solution.air_flow) for each in states],
            "y": [liquid(each.delivery) for each in states],
            "colour": [GREY, INK][-len(states) :],
        }
        self.chart.x_range.end = air(max(each.curve.air_flow[-1] for each in states))
        self.chart.y_range.end = top
        self.chart.xaxis.axis_label = label("Air", air.symbol)
        self.chart.yaxis.axis_label = label("Liquid", liquid.symbol)


def _round_top(highest: float) -> float:
    """An axis that ends on a round number holds still while the curve moves."""
    return float(_even_ticks(0.0, 1.05 * highest)[-1]) if highest > 0.0 else 1.0
