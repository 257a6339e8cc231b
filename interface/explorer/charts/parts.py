"""What the charts share."""

from typing import Any

import numpy as np
from bokeh.core.properties import value
from bokeh.models import ColumnDataSource, FixedTicker, Range1d
from bokeh.plotting import figure
from matplotlib.ticker import MaxNLocator

from riserflow.plots.style import GREY

#: New attributes for Bokeh's models in the browser, by each model's name.
Updates = dict[str, dict[str, Any]]

INK, ALARM = "#1B2733", "#C23B00"
PINNED: dict[str, Any] = {"color": GREY, "line_dash": "dashed", "line_width": 2}
SMALL_TEXT: dict[str, Any] = {"text_font": value("system-ui"), "text_font_size": "12px", "text_baseline": "middle"}


def blank(**options: Any) -> Any:
    """A chart whose axes are named as `axis` expects, and which has a place for a `notice`."""
    chart: Any = figure(x_range=Range1d(1, 10), y_range=Range1d(1, 10), tools="", toolbar_location=None, **options)
    chart.update(sizing_mode="stretch_both", outline_line_color=None, min_border_left=62, min_border_right=18)
    chart.grid.grid_line_color = "#EDF0F3"
    for side, each, span in (("x", chart.xaxis[0], chart.x_range), ("y", chart.yaxis[0], chart.y_range)):
        each.name, span.name = f"{side} axis", f"{side} range"
        each.update(axis_line_color="#AAB4BE", major_tick_line_color="#AAB4BE", minor_tick_line_color=None)
        each.update(axis_label_text_font="system-ui", axis_label_text_font_style="normal", major_tick_in=0)
        each.update(major_label_text_font="system-ui", axis_label_text_font_size="12px")
    lettering = SMALL_TEXT | {"text_font_size": "14px", "text_font_style": "bold", "text_align": "center"}
    plate = {"background_fill_color": "white", "border_line_color": ALARM, "padding": 5, "border_radius": 4}
    chart.text(source=source("notice", "text"), color=ALARM, level="annotation", **lettering, **plate)
    return chart


def source(name: str, *columns: str) -> ColumnDataSource:
    """Empty data, with these columns besides x and y."""
    return ColumnDataSource({column: [] for column in ("x", "y", *columns)}, name=name)


def data(x: Any = (), y: Any = (), **columns: Any) -> dict[str, Any]:
    return {"data": {"x": x, "y": y, **columns}}


def axis(side: str, title: str, start: float, end: float) -> Updates:
    return {f"{side} axis": {"axis_label": title}, f"{side} range": {"start": start, "end": end}}


def notice(text: str, x: float, y: float) -> Updates:
    """Words across the chart, unless they are empty."""
    return {"notice": data([x], [y], text=[text]) if text else data(text=[])}


def fix_ticks(which: Any, places: list[float]) -> None:
    which.ticker = FixedTicker(ticks=places)
    which.major_label_overrides = {place: f"{place:g}" for place in places}


def even_ticks(low: float, high: float) -> Any:
    return np.asarray(MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(low, high)).round(9) + 0.0
