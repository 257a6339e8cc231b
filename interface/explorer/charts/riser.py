"""The pipe with its regime bands on the left, and the void fraction along it on the right."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.models import BoxAnnotation, FixedTicker

from riserflow.explorer.charts import parts
from riserflow.explorer.charts.parts import INK, PINNED, SMALL_TEXT, Updates, data, source
from riserflow.explorer.state import State
from riserflow.plots.outline import STRETCH, Band, Outline, outline, round_heights
from riserflow.plots.style import REGIME_COLOURS, VERMILION, WATER, label
from riserflow.printing.units import Formatter

_CENTRE, _HALF_WIDTH = -0.95, 0.22
_STOPPED = "#B8BEC4"

#: From a height in metres to its place on the axis.
_Placing = Callable[[Any], Any]


def chart() -> Any:
    made = parts.blank()
    made.x_range.update(start=-1.6, end=1.0)
    made.add_layout(BoxAnnotation(name="water", right=-0.04, fill_color=WATER, fill_alpha=1.0, level="underlay"))
    made.patches("x", "y", source=source("bands", "colour"), color="colour", line_width=0)
    made.multi_line("x", "y", source=source("walls"), color=INK, line_width=2)
    made.text(source=source("names", "text"), x_offset=5, color=INK, **SMALL_TEXT)
    made.text(source=source("air", "text"), color=VERMILION, text_align="right", **SMALL_TEXT)
    made.line(source=source("pinned"), **PINNED)
    made.line(source=source("void"), color=VERMILION, line_width=2.5)
    parts.fix_ticks(made.xaxis, [0.0, 0.5, 1.0])
    made.xaxis.update(axis_label="Void fraction", bounds=(0.0, 1.0))
    made.xgrid.ticker, made.ygrid.visible = made.xaxis[0].ticker, False
    made.yaxis.ticker = FixedTicker(name="y ticks", ticks=[])
    return made


def updates(state: State, pinned: State | None, fmt: Formatter, usual_width: float) -> Updates:
    """The pipe is drawn to the scale of one of `usual_width`, until it would outgrow its place."""
    shape, length = outline(state.solution), fmt.unit("length")
    heights = np.concatenate([outline(each.solution).span for each in (state, pinned) if each])
    depth = -length(heights.min())

    def place(height: Any) -> Any:
        shown = length(np.asarray(height))
        return np.arcsinh(shown / (STRETCH * depth)) if shape.stretched else shown

    low, high = place(heights.min()), place(heights.max())
    pad = 0.03 * (high - low)
    ticks = round_heights(depth) if shape.stretched else parts.even_ticks(low - pad, high + pad)
    places = place(ticks * length.size).round(6)
    title = label("Height" + ", stretched near the top" * shape.stretched, length.symbol)
    found = parts.axis("y", title, low - pad, high + pad)
    found["y axis"]["major_label_overrides"] = [(at, f"{tick:g}") for at, tick in zip(places, ticks, strict=True)]
    if state.stoppage:
        shape = shape._replace(bands=[Band("", shape.height[0], shape.height[-1])])
    return found | {
        "y ticks": {"ticks": places},
        "water": {"top": place(shape.water_level)},
        "void": _void(state, place),
        "pinned": _void(pinned, place),
        **_pipe(shape, place, usual_width, shortest_named=0.6 * pad),
        **parts.notice(state.stoppage, -0.3, 0.5 * (low + high)),
    }


def _void(state: State | None, place: _Placing) -> dict[str, Any]:
    if state is None or state.stoppage:
        return data()
    flow = state.solution.profile
    return data(flow["void_fraction"], place(flow["elevation"]))


def _pipe(shape: Outline, place: _Placing, usual_width: float, shortest_named: float) -> Updates:
    half = _HALF_WIDTH * shape.width / max(shape.width.max(), 1.5 * usual_width)
    left, right, along = _CENTRE - half, _CENTRE + half, place(shape.height)
    sides = [np.clip(along, place(band.low), place(band.high)) for band in shape.bands]
    named = [(side, band) for side, band in zip(sides, shape.bands, strict=True) if np.ptp(side) > shortest_named]
    levels = [height for _, height in shape.injections]
    return {
        "bands": data(
            [np.append(left, right[::-1])] * len(sides),
            [np.append(side, side[::-1]) for side in sides],
            colour=[REGIME_COLOURS.get(band.regime, _STOPPED) for band in shape.bands],
        ),
        "walls": data([left, right], [along, along]),
        "names": data(
            [right.max()] * len(named),
            [0.5 * (side[0] + side[-1]) for side, _ in named],
            text=[band.regime for _, band in named],
        ),
        "air": data(
            np.interp(levels, shape.height, left), place(levels), text=[f"{name} →" for name, _ in shape.injections]
        ),
    }
