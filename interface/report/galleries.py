"""The report's groups of pictures. A caption is made from what was drawn, so it names nothing that is not there."""

from collections.abc import Iterable
from typing import NamedTuple

from matplotlib.axes import Axes

from riserflow import plots
from riserflow.plots.histories import painters_of
from riserflow.plots.performance import curve_panels, draw_curve
from riserflow.plots.riser import profile_panels
from riserflow.printing.units import Formatter
from riserflow.report.pictures import Picture, panels, picture
from riserflow.solver.assessment.buoyancy import buoyancy_budget
from riserflow.solver.assessment.in_time.history import RunRecord
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.studies.benchmarks.compare import Comparison
from riserflow.solver.studies.curves.envelope import Envelope
from riserflow.solver.studies.curves.performance import Curve, delivers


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
        panel.set_title("")
    hatched = "A hatched part does not pass a check." * any(each.get_hatch() for each in axes[0].patches)
    if region is None:
        drawn = "Performance against the air flow." if delivers(found).any() else "No air flow here delivers."
        return _gallery(axes, drawn, hatched)
    passing = "only its plain green part passes" if region.passes.any() else "no part of it passes"
    feed = f"the case's own {'feed' if getattr(found.case.solids, 'rate', None) else 'concentration'} of solids"
    curves = f"The curves after it are for {feed}." if delivers(found).any() else f"No air flow here lifts {feed}."
    return _gallery([axes.pop(1), *axes], f"The operating envelope: {passing} the checks.", curves, hatched)


def in_time(history: RunRecord, fmt: Formatter) -> Gallery:
    # The pictures of the whole pipe are the taller ones, and each has a colour bar.
    heights = painters_of(history).values()
    axes = [panel for tall in heights for panel in panels(1, 1.8, 0.82, 0.7 if tall > 1.5 else 0.14)]
    plots.history(history, axes, units=fmt.name)
    return _gallery(axes, "The run in time. Against the height, the dashed line is the injector's depth.")


def buoyancy(result: Assessment, fmt: Formatter) -> Gallery:
    found = buoyancy_budget(result)
    bars = 1 + len(found.others) + sum(map(bool, found.spent.values()))
    (panel,) = panels(1, 0.25 * bars, left=1.25, right=1.0)
    plots.budget(result, panel, units=fmt.name)
    caption = "The air makes the column in the pipe lighter than the liquid outside, and that drives the pump."
    return _gallery([panel], caption)


def riser(result: Assessment, fmt: Formatter) -> Gallery:
    axes = panels(profile_panels(result), 2.7)
    plots.profile(result, axes, units=fmt.name)
    (plane,) = panels(1, 2.7)
    plots.regime_map(result, ax=plane, units=fmt.name)
    if _has_line(plane, "riser"):
        last = "Last is the riser's path across the regime map at its outlet. Its marks show the regime at each place."
    else:
        last = "Last is the regime map at the outlet. The riser is not on it, since gas and liquid do not both flow."
    return _gallery([*axes, plane], "The riser and its profiles. The bands are flow regimes.", last)


def other_models(found: Comparison, fmt: Formatter) -> Gallery:
    axes = panels(3)
    plots.comparison(found, axes, units=fmt.name)
    own = "The dotted upright line is this case."
    if not _has_line(axes[0], "this case"):
        own = f"This case, on {fmt(found.case.air.flow or 0.0, 'air')}, is at the left edge."
    has_models = len(found.model_curves) > 1
    return _gallery(axes if has_models else axes[1:], "Delivery against the air flow by each model.", own)
