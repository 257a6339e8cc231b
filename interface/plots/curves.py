"""Pictures of delivery against air flow: models side by side, and measurements."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from riserflow.closures.support.errors import require
from riserflow.plots.style import BLACK, COLOURS, GREY, MARKERS, canvas, label, line_style, verbatim
from riserflow.printing.scores import model_name
from riserflow.printing.units import Formatter, units_named
from riserflow.solver.studies.benchmarks.compare import Comparison
from riserflow.solver.studies.fitting.validate import Validation

#: Series beyond this many are drawn but not named.
_MOST_NAMED = 12


def _from_zero(panel: Axes) -> None:
    panel.set_xlim(left=0.0)
    panel.locator_params(axis="x", nbins=4 if panel.get_xlim()[1] > 1e4 else 6)
    panel.set_ylim(bottom=0.0)


def _flow_axes(panel: Axes, fmt: Formatter) -> None:
    panel.set(xlabel=label("Air", fmt.unit("air").symbol), ylabel=label("Liquid", fmt.unit("liquid").symbol))
    _from_zero(panel)


def comparison(found: Comparison, axes: Any = None, *, units: str = "si") -> Figure:
    """Delivery against air by the analytical models, by each void closure and by each friction closure: three axes."""
    require(found, Comparison, "compare")
    fmt = units_named(units)
    air, liquid = fmt.unit("air")(found.air_flow), fmt.unit("liquid")
    groups = {"Analytical models": {name: flow for name, flow in found.model_curves.items() if name != "march"}}
    for kind in ("void", "friction"):
        curves = found.closure_curves[f"model.{kind}"]
        groups[f"Other {kind} closures"] = {n: f for n, f in curves.items() if not found.is_own(f"model.{kind}", n)}
    march = liquid(found.model_curves["march"])
    with canvas(axes, (11.0, 4.6), [1.0] * 3) as (picture, panels):
        for panel, (title, curves) in zip(panels, groups.items(), strict=True):
            panel.plot(air, march, color=BLACK, linewidth=2.0, label="numerical model", zorder=3)
            for index, (name, flow) in enumerate(curves.items()):
                panel.plot(air, liquid(flow), label=verbatim(name), **line_style(index))
            panel.axvline(fmt.unit("air")(found.case.air.flow), color=GREY, linestyle=":", linewidth=1.0)
            _flow_axes(panel, fmt)
            # One scale for all three, and a model far outside its range may leave the picture.
            panel.set(title=title, ylim=(0.0, 2.0 * np.nanmax(march) or None))
            panel.legend(loc="upper center", bbox_to_anchor=(0.45, -0.14), ncols=2, columnspacing=1.0)
    return picture


def validation(found: Validation, axes: Any = None, *, units: str = "si") -> Figure:
    """The measured Q–W characteristic with the predictions, and a parity plot: two axes."""
    require(found, Validation, "validate")
    fmt = units_named(units)
    air, liquid = fmt.unit("air")(found.air_flow), fmt.unit("liquid")
    measured, predicted = liquid(found.measured), liquid(found.predicted)
    with canvas(axes, (8.6, 4.0), [1.3, 1.0]) as (picture, (left, right)):
        for index, name in enumerate(dict.fromkeys(found.series)):
            rows = np.flatnonzero(np.array(found.series) == name)
            rows = rows[np.argsort(air[rows])]
            colour = COLOURS[index % len(COLOURS)]
            dots: Any = {"marker": MARKERS[index % len(MARKERS)], "color": colour, "ls": "", "ms": 4, "mfc": "none"}
            left.plot(air[rows], measured[rows], **dots)
            left.plot(air[rows], predicted[rows], color=colour, linewidth=1.2)
            right.plot(measured[rows], predicted[rows], label=verbatim(name) if index < _MOST_NAMED else None, **dots)
        _flow_axes(left, fmt)
        left.set_title(f"Measured (points) and {verbatim(model_name(found))} (lines)")
        top = 1.05 * max(measured.max(), predicted.max())
        right.fill_between([0.0, top], [0.0, 0.9 * top], [0.0, 1.1 * top], color="#EEEEEE", label="±10 %")
        right.plot([0.0, top], [0.0, top], color=GREY, linewidth=0.8)
        right.set(xlim=(0.0, top), ylim=(0.0, top), title=f"Mean error {found.score:.1f} %")
        right.set(xlabel=label("Measured", liquid.symbol), ylabel=label("Predicted", liquid.symbol))
        right.legend(loc="lower right")
    return picture
