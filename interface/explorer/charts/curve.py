"""Delivery against air, with the operating point. It is shaded where a check does not pass."""

from typing import Any

import numpy as np
from bokeh.models import HoverTool
from matplotlib.colors import to_hex

from riserflow.explorer.charts.parts import ALARM, INK, PINNED, Updates, axis, blank, data, even_ticks, notice, source
from riserflow.explorer.state import AirCurve, State
from riserflow.plots.performance import stretches
from riserflow.plots.style import BLUE, GREY, breach_style, label
from riserflow.printing.units import Formatter
from riserflow.solver.assessment.checks import CHECKS, delivery


def chart() -> Any:
    made = blank()
    shades = source("shades", "end", "colour")
    made.quad(left="x", right="end", bottom=0, top="y", source=shades, color="colour", alpha=0.25, line_width=0)
    made.line(source=source("pinned"), **PINNED)
    line = made.line(source=source("curve", "air", "liquid", "power"), color=BLUE, line_width=2.5)
    made.scatter(source=source("points", "colour"), size=13, fill_color="colour", line_color="white", level="overlay")
    tips = [("Air", "@air"), ("Liquid", "@liquid"), ("Power", "@power")]
    made.add_tools(HoverTool(renderers=[line], tooltips=tips, mode="vline"))
    made.xaxis.ticker.desired_num_ticks = 4
    for each in made.axis:
        each.formatter.use_scientific = False
    return made


def updates(state: State, pinned: State | None, fmt: Formatter) -> Updates:
    curve, states = state.curve, [each for each in (pinned, state) if each]
    air, liquid = fmt.unit("air"), fmt.unit("liquid", state.delivery)
    top = _round_top(liquid(max(np.nanmax(each.curve.liquid_flow, initial=each.delivery) for each in states)))
    end = air(max(each.curve.air_flow[-1] for each in states))
    shaded = [
        (*ends, _colour(check))
        for check, points in curve.breaches.items()
        for ends in stretches(air(curve.air_flow), points)
    ]
    starts, ends, colours = ([row[column] for row in shaded] for column in range(3))
    return {
        **axis("x", label("Air", air.symbol), 0.0, end),
        **axis("y", label("Liquid", liquid.symbol), 0.0, top),
        **notice(state.stoppage, np.clip(air(state.solution.air_flow), 0.22 * end, 0.78 * end), 0.85 * top),
        "curve": data(
            air(curve.air_flow),
            liquid(curve.liquid_flow),
            air=[fmt(flow, "air") for flow in curve.air_flow],
            liquid=[liquid.text(flow) for flow in curve.liquid_flow],
            power=[fmt(power, "power") for power in curve.points["power"]],
        ),
        "shades": data(starts, [top] * len(shaded), end=ends, colour=colours),
        "pinned": data(air(pinned.curve.air_flow), liquid(pinned.curve.liquid_flow)) if pinned else data(),
        "points": data(
            [air(each.solution.air_flow) for each in states],
            [liquid(each.delivery) for each in states],
            colour=[GREY, ALARM if state.stoppage else INK][-len(states) :],
        ),
    }


def legend(curve: AirCurve) -> dict[str, str]:
    """The colour of each shade, by its title. It stands under the chart, where it hides nothing."""
    titles: dict[str, list[str]] = {}
    for check in (check for check, points in curve.breaches.items() if points.any()):
        titles.setdefault(_colour(check), []).append(CHECKS[check].title)
    return {", or ".join(sharing): colour for colour, sharing in titles.items()}


def _colour(check: str) -> str:
    return GREY if check == delivery.name else to_hex(breach_style(check)["facecolor"])


def _round_top(highest: float) -> float:
    """An axis that ends on a round number holds still while the curve moves."""
    return float(even_ticks(0.0, 1.05 * highest)[-1]) if highest > 0.0 else 1.0
