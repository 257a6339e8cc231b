"""Pictures of delivery against air flow: models side by side, and measurements."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from riserflow.closures.support.errors import require
from riserflow.plots.style import BLACK, COLOURS, GREY, MARKERS, canvas, label, line_style, parity, verbatim
from riserflow.printing.scores import model_name, per_cent, quantity_name, unit_of
from riserflow.printing.units import Formatter, units_named
from riserflow.printing.wording import capital
from riserflow.solver.studies.benchmarks.compare import Comparison
from riserflow.solver.studies.fitting.scores import Scored, places_of
from riserflow.solver.studies.fitting.validate import Validation

#: Series beyond this many are drawn but not named.
_MOST_NAMED = 12


def _from_zero(panel: Axes, bottom: float = 0.0) -> None:
    panel.set_xlim(left=0.0)
    panel.locator_params(axis="x", nbins=4 if panel.get_xlim()[1] > 1e4 else 6)
    panel.set_ylim(bottom=bottom)


def _flow_axes(panel: Axes, fmt: Formatter) -> None:
    panel.set(xlabel=label("Air", fmt.unit("air").symbol), ylabel=label("Liquid", fmt.unit("liquid").symbol))
    _from_zero(panel)


def comparison(found: Comparison, axes: Any = None, *, units: str | Formatter = "si") -> Figure:
    """Draw delivery against air by the analytical models, by each void closure and by each friction closure.

    Parameters
    ----------
    found : Comparison
        From `compare`.
    axes : sequence of Axes, optional
        Three of your own.
    units : str
        "si" or "us", for what is shown.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which `save` writes.

    Examples
    --------
    >>> import riserflow
    >>> figure = riserflow.plots.comparison(riserflow.compare(riserflow.load_case("kassab")))
    """
    require(found, Comparison, "compare")
    fmt = units_named(units).at(found.case)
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
            # Any nearer to zero, the axis would hide the line.
            if (own := fmt.unit("air")(found.case.air.flow)) > 0.015 * air[-1]:
                panel.axvline(own, color=GREY, linestyle=":", linewidth=1.0, label="this case")
            _flow_axes(panel, fmt)
            # One scale for all three, and a model far outside its range may leave the picture.
            panel.set(title=title, ylim=(0.0, 2.0 * np.nanmax(march) or None))
            panel.legend(loc="upper center", bbox_to_anchor=(0.45, -0.14), ncols=2, columnspacing=1.0)
    return picture


def validation(found: Validation | Sequence[Validation], axes: Any = None, *, units: str = "si") -> Figure:
    """Draw what was measured and predicted against the air, and a parity plot.

    Parameters
    ----------
    found : Validation or list of Validation
        From `validate`.
    axes : sequence of Axes, optional
        Two of your own for each quantity of each model. Only two get the first quantity.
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
    >>> data = {"air [kg/h]": [2, 3, 4, 6, 8], "liquid [L/min]": [13, 16, 18, 20, 21]}
    >>> figure = riserflow.plots.validation(riserflow.validate(case, data))
    """
    every = [*found] if isinstance(found, list | tuple) and found else [found]
    for each in every:
        require(each, Validation, "validate")
    rows = [(each, scored) for each in every for scored in each.quantities.values()]  # type: ignore[union-attr]
    rows, fmt = rows[:1] if axes is not None and np.size(axes) == 2 else rows, units_named(units)
    with canvas(axes, (8.6, 1.0 + 3.0 * len(rows)), [1.3, 1.0], rows=len(rows)) as (picture, panels):
        for (each, scored), left, right in zip(rows, panels[::2], panels[1::2], strict=True):
            _draw_scored(each, scored, left, right, fmt)  # type: ignore[arg-type]
    return picture


def _draw_scored(found: Validation, scored: Scored, left: Axes, right: Axes, fmt: Formatter) -> None:
    fmt = fmt.at(found.case) if found.case else fmt
    air, unit = fmt.unit("air")(found.air_flow), unit_of(scored, fmt)._replace(zero=0.0)
    measured, predicted = unit(scored.measured - scored.zero), unit(scored.predicted - scored.zero)
    names, group = places_of(found.series)
    for index, name in enumerate(names):
        rows = np.flatnonzero(group == index)
        rows = rows[np.argsort(air[rows])]
        colour = COLOURS[index % len(COLOURS)]
        dots: Any = {"marker": MARKERS[index % len(MARKERS)], "color": colour, "ls": "", "ms": 4, "mfc": "none"}
        left.plot(air[rows], measured[rows], **dots)
        left.plot(air[rows], predicted[rows], color=colour, linewidth=1.2)
        right.plot(measured[rows], predicted[rows], label=verbatim(name) if index < _MOST_NAMED else None, **dots)
    quantity = "Liquid" if scored.name == "liquid_flow" else capital(quantity_name(scored.name))
    left.set(xlabel=label("Air", fmt.unit("air").symbol), ylabel=label(quantity, unit.symbol))
    left.set_title(f"Measured (points) and {verbatim(model_name(found.model))} (lines)")
    # From zero, the changes in a deep pressure would not show.
    least, most = np.nanmin([measured, predicted]), np.nanmax([measured, predicted])
    margin = 0.05 * (most - least or abs(most))
    low = least - margin if scored.kind in ("gauge", "absolute") else 0.0
    _from_zero(left, low)
    parity(right, low, most + margin)
    unanswered = f"; no answer at {count:,}" if (count := scored.scores.no_answer) else ""
    right.set_title(f"Mean error {per_cent(scored.score)} %{unanswered}")
    right.set(xlabel=label("Measured", unit.symbol), ylabel=label("Predicted", unit.symbol))
    right.legend(loc="lower right")
