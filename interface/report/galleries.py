"""The report's groups of pictures. A caption is made from what was drawn, so it names nothing that is not there."""

from collections.abc import Iterable
from typing import NamedTuple

from matplotlib.axes import Axes

from riserflow import plots
from riserflow.plots.histories import FIELDS, painters_of
from riserflow.plots.performance import curve_panels, draw_curve
from riserflow.plots.riser import profile_panels
from riserflow.printing.units import Formatter
from riserflow.report.pictures import MARGIN, Picture, panels, picture
from riserflow.solver.assessment.buoyancy import buoyancy_budget
from riserflow.solver.assessment.in_time.history import RunRecord
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.studies.benchmarks.compare import Comparison
from riserflow.solver.studies.curves.envelope import Envelope
from riserflow.solver.studies.curves.performance import Curve, delivers

#: In inches: the room beside a panel for a label of two lines, and for a colour bar.
_TWO_LINES, _COLOUR_BAR = 0.9, 0.7

#: In metres, that of the regime map's axes. Its title is wrapped to this.
_MAP_WIDTH = 0.06


class Gallery(NamedTuple):
    pictures: list[Picture]
    caption: str


def _gallery(axes: Iterable[Axes], *sentences: str) -> Gallery:
    return Gallery([picture(panel) for panel in axes], " ".join(filter(None, sentences)))


def _has_line(panel: Axes, label: str) -> bool:
    return any(line.get_label() == label for line in panel.lines)


def operating_range(found: Curve, region: Envelope | None, fmt: Formatter) -> Gallery:
    axes = panels(len(curve_panels(found)))
    draw_curve(found, region, axes, fmt)
    for panel in axes:
        panel.set_title("", loc="left")
    hatched = "A hatched part does not pass a check." * any(each.get_hatch() for each in axes[0].patches)
    if region is None:
        drawn = "Performance against the air flow." if delivers(found).any() else "No air flow here delivers."
        return _gallery(axes, drawn, hatched)
    passing = "only its plain green part passes" if region.passes.any() else "no part of it passes"
    feed = f"the case's own {'feed' if getattr(found.case.solids, 'rate', None) else 'concentration'} of solids"
    curves = f"The curves after it are for {feed}." if delivers(found).any() else f"No air flow here lifts {feed}."
    return _gallery([axes.pop(1), *axes], f"The operating envelope: {passing} the checks.", curves, hatched)


def in_time(history: RunRecord, fmt: Formatter) -> Gallery:
    axes = [
        panel
        for painter in painters_of(history)
        for panel in panels(1, 1.8, _TWO_LINES, _COLOUR_BAR if painter in FIELDS else MARGIN)
    ]
    plots.history(history, axes, units=fmt)
    return _gallery(axes, "The run in time. The dashed line across a shaded picture is the injector's depth.")


def buoyancy(result: Assessment, fmt: Formatter) -> Gallery:
    found = buoyancy_budget(result)
    bars = 1 + len(found.others) + sum(map(bool, found.spent.values()))
    (panel,) = panels(1, 0.25 * bars, left=1.25, right=1.0)
    plots.budget(result, panel, units=fmt)
    caption = "The air makes the column in the pipe lighter than the liquid outside, and that drives the pump."
    return _gallery([panel], caption)


def riser(result: Assessment, fmt: Formatter) -> Gallery:
    axes = panels(profile_panels(result), 2.7, left=_TWO_LINES)
    plots.profile(result, axes, units=fmt)
    (plane,) = panels(1, 2.7, left=_TWO_LINES)
    plots.regime_map(result, ax=plane, width=_MAP_WIDTH, units=fmt)
    # Its minor ticks are too fine to see, and slow to make.
    plane.minorticks_off()
    if _has_line(plane, "riser"):
        last = "Last is the riser's path across the regime map at its outlet. Its marks show the regime at each place."
    else:
        last = "Last is the regime map at the outlet. The riser is not on it, since gas and liquid do not both flow."
    clear = ", for clear liquid, since the solids are not lifted" * (result.status == "solids-not-lifted")
    return _gallery([*axes, plane], f"The riser and its profiles{clear}. The bands are flow regimes.", last)


def other_models(found: Comparison, fmt: Formatter) -> Gallery:
    axes = panels(3)
    plots.comparison(found, axes, units=fmt)
    own = "The dotted upright line is this case."
    if not _has_line(axes[0], "this case"):
        own = f"This case, on {fmt(found.case.air.flow or 0.0, 'air')}, is at the left edge."
    has_models = len(found.model_curves) > 1
    return _gallery(axes if has_models else axes[1:], "Delivery against the air flow by each model.", own)
