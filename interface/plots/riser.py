"""Pictures of one operating point: the riser beside its profiles, and what the air's buoyancy is spent on."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, NullLocator, StrMethodFormatter

from riserflow.closures.support.errors import require
from riserflow.plots.caveats import caveats
from riserflow.plots.outline import STRETCH, Outline, outline, round_heights
from riserflow.plots.style import (
    BLACK,
    BLUE,
    GREY,
    ORANGE,
    REGIME_COLOURS,
    VERMILION,
    WATER,
    are_apart,
    canvas,
    label,
    verbatim,
)
from riserflow.printing.units import Formatter, Shown, figure, units_named
from riserflow.printing.verdict import sentence
from riserflow.solver.assessment.buoyancy import buoyancy_budget
from riserflow.solver.assessment.checks import SETTLING_MARGIN
from riserflow.solver.assessment.pump import Assessment

_PHASES: dict[str, dict[str, Any]] = {
    "gas": {"color": VERMILION},
    "liquid": {"color": BLUE, "linestyle": "--"},
    "solids": {"color": BLACK, "linestyle": ":"},
}


def profile(solution: Assessment, axes: Any = None, *, units: str | Formatter = "si") -> Figure:
    """Draw the riser beside its pressure, phase fractions and velocities.

    Parameters
    ----------
    solution : Solution
        From `solve`.
    axes : sequence of Axes, optional
        Four of your own, and one more each for solids and a development law. The law's state is left out if it has
        none.
    units : str
        "si" or "us", for what is shown.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which `save` writes.

    Examples
    --------
    >>> import riserflow
    >>> figure = riserflow.plots.profile(riserflow.solve(riserflow.load_case("kassab")))
    """
    require(solution, Assessment, "solve")
    fmt, has_solids = units_named(units), solution.case.solids is not None
    count = profile_panels(solution) if axes is None else min(profile_panels(solution), np.size(axes))
    has_state = count > 4 + has_solids
    more = has_solids + has_state
    with canvas(axes, (9.6 + more, 5.6), [0.8] + [1.0] * (3 + more)) as (picture, panels):
        shape, length = outline(solution), fmt.unit("length")
        for panel in panels:
            _height_axis(panel, shape, length)
            panel.axhline(length(shape.water_level), color=GREY, linewidth=0.6)
        _draw_pipe(panels[0], solution, shape, fmt)
        _draw_profiles(panels[1 : 4 + has_solids], solution, length(shape.height), fmt)
        if has_state:
            _draw_state(panels[-1], solution, length(shape.height))
        for panel in panels[1:]:
            if are_apart(panels):
                panel.set_ylabel(panels[0].get_ylabel())
            else:
                panel.tick_params(labelleft=False)
            for regime, low, high in shape.bands:
                panel.axhspan(length(low), length(high), color=REGIME_COLOURS[regime], alpha=0.22, lw=0, zorder=0)
        if axes is None:
            name, but = verbatim(solution.case.name), caveats(solution.case, solution)
            title = f"{name}. {sentence(solution)} {but}".removeprefix(". ")
            picture.suptitle(textwrap.fill(title, 120), x=0.01, ha="left")
    return picture


def profile_panels(solution: Assessment) -> int:
    """The number of axes that `profile` can fill."""
    return 4 + (solution.case.solids is not None) + ("state" in solution.profile)


def _height_axis(panel: Axes, shape: Outline, length: Shown) -> None:
    bottom, top = length(np.array(shape.span))
    pad = 0.02 * (top - bottom)
    if not shape.stretched:
        panel.set_ylim(bottom - pad, top + pad)
        return
    panel.set_yscale("asinh", linear_width=-STRETCH * bottom)
    low, high, ticks = 1.1 * bottom, 1.1 * top + 0.1 * pad, round_heights(-bottom)
    # matplotlib builds a tick even where it is out of sight, and that is most of its work.
    panel.yaxis.set_major_locator(FixedLocator(ticks[(low <= ticks) & (ticks <= high)]))
    panel.yaxis.set_minor_locator(NullLocator())
    panel.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    panel.set_ylim(low, high)


def _draw_pipe(panel: Axes, solution: Assessment, shape: Outline, fmt: Formatter) -> None:
    riser, length, size = solution.case.riser, fmt.unit("length"), fmt.unit("size")
    height, radius = length(shape.height), 0.5 * size(shape.width)
    wide = radius.max()
    panel.axhspan(panel.get_ylim()[0], length(shape.water_level), color=WATER, linewidth=0, zorder=0)
    for regime, low, high in shape.bands:
        within = np.clip(height, length(low), length(high))
        panel.fill_betweenx(within, -radius, radius, color=REGIME_COLOURS[regime], linewidth=0)
    for side in (-1.0, 1.0):
        panel.plot(side * radius, height, color=BLACK, linewidth=1.2)
    if riser.air_pipe_diameter:
        inner = 0.5 * size(riser.air_pipe_diameter)
        panel.fill_betweenx([-length(riser.injector_depth), height[-1]], -inner, inner, fc="white", ec=BLACK, lw=0.6)
    for name, level in shape.injections:
        wall = (-np.interp(level, shape.height, radius), length(level))
        arrow = {"arrowstyle": "-|>", "color": BLACK, "shrinkB": 0}
        panel.annotate(name, wall, (-3.4 * wide, wall[1]), va="center", arrowprops=arrow, annotation_clip=False)
    if solution.drawdown:
        panel.axhline(0.0, color=GREY, linewidth=0.6, linestyle="--")
        for name, level, edge in (("static\nlevel", 0.0, "bottom"), ("pumping\nlevel", shape.water_level, "top")):
            panel.text(-3.4 * wide, length(level), name, va=edge, size=8, color=GREY)
    panel.set(xlim=(-3.6 * wide, 2.2 * wide), xticks=[])
    sizes = " to ".join(dict.fromkeys(figure(2.0 * each) for each in (radius.min(), wide)))
    tilt = f"\n{np.degrees(riser.inclination):.0f}° from vertical" if riser.inclination else ""
    panel.set_xlabel(f"{'Side' if riser.width else 'Bore'} {sizes} {size.symbol}" + tilt)
    datum = "static level" if solution.drawdown else "surface"
    panel.set_ylabel(label(f"Height above the {datum}", length.symbol) + ",\nstretched near the top" * shape.stretched)
    regimes = dict.fromkeys(band.regime for band in reversed(shape.bands))
    _legend(panel, [Patch(color=REGIME_COLOURS[regime], label=regime) for regime in regimes])


def _draw_profiles(panels: list[Axes], solution: Assessment, height: Any, fmt: Formatter) -> None:
    flow, velocity = solution.profile, fmt.unit("velocity")
    pressure = fmt.unit("absolute", flow["pressure"].max())
    panels[0].plot(pressure(flow["pressure"]), height, color=BLACK, label="inside")
    panels[0].plot(pressure(flow["outside_pressure"]), height, color=BLUE, linestyle="--", label="outside")
    panels[0].set_xlabel(label("Pressure", pressure.symbol))
    if flow["pressure"].max() > 30.0 * flow["pressure"].min():
        panels[0].set_xscale("log")
        panels[0].xaxis.set_minor_locator(NullLocator())
        panels[0].xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))

    solids = flow.get("solids_fraction", np.zeros_like(height))
    fractions = {"gas": flow["void_fraction"], "liquid": 1.0 - flow["void_fraction"] - solids, "solids": solids}
    for phase, style in _PHASES.items():
        if fractions[phase].any():
            panels[1].plot(fractions[phase], height, label=phase, **style)
            speed = np.where(fractions[phase] > 0.0, velocity(flow[f"{phase}_velocity"]), np.nan)
            panels[2].plot(speed, height, label=phase, **style)
    panels[1].set(xlabel="Share of the cross-section", xlim=(-0.02, 1.02))
    panels[2].set_xlabel(label("Velocity", velocity.symbol))
    panels[2].set_xlim(left=0.0)
    if len(panels) > 3:
        name = "largest particle" if solution.solids_flow else "in clear liquid only"
        panels[3].plot(flow["settling_margin"], height, color=BLACK, label=name)
        panels[3].axvline(1.0, color=VERMILION, linestyle="--", linewidth=1.0, label="fails under 1")
        warning = f"warning under {SETTLING_MARGIN:g}"
        panels[3].axvline(SETTLING_MARGIN, color=ORANGE, linestyle="-.", linewidth=1.0, label=warning)
        if solution.solids_flow:
            least = np.interp(solution.settling_margin_z or 0.0, flow["z"], height)
            panels[3].plot(
                solution.settling_margin or 0.0,
                least,
                "o",
                color=BLACK,
                label=f"least: {figure(solution.settling_margin or 0.0)}",
            )
        panels[3].set_xlabel("Settling margin")
        panels[3].set_xlim(left=0.0)
    for panel in panels:
        _legend(panel, panel.get_legend_handles_labels()[0])


def _draw_state(panel: Axes, solution: Assessment, height: Any) -> None:
    """Only where there are bubbles. The unit is the law's own."""
    flow = solution.profile
    state = np.where((flow["gas_flux"] > 0.0) & (flow["regime"] != "gas"), flow["state"], np.nan)
    name = solution.closures.get("development", {}).get("name", "")
    _legend(panel, panel.plot(state, height, color=BLACK, label=verbatim(name)))
    panel.set_xlabel("State of the law")
    panel.locator_params(axis="x", nbins=3)


def _legend(panel: Axes, handles: list[Any]) -> None:
    """Above the axes, where it hides nothing."""
    panel.legend(handles=handles, loc="lower left", bbox_to_anchor=(0.0, 1.0), borderaxespad=0.1, labelspacing=0.2)


def budget(solution: Assessment, ax: Any = None, *, units: str | Formatter = "si") -> Figure:
    """Draw what the air's buoyancy gains, and what spends it: the lift, the solids, friction and the rest.

    Parameters
    ----------
    solution : Solution
        From `solve`.
    ax : Axes, optional
        Your own, to draw on.
    units : str
        "si" or "us", for what is shown.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which `save` writes.

    Examples
    --------
    >>> import riserflow
    >>> figure = riserflow.plots.budget(riserflow.solve(riserflow.load_case("kassab")))
    """
    require(solution, Assessment, "solve")
    found = buoyancy_budget(solution)
    unit = units_named(units).unit("difference", found.total)
    spent = {name: unit(pressure) for name, pressure in found.spent.items() if abs(pressure) > 1e-9 * abs(found.total)}
    spent = dict(sorted(spent.items(), key=lambda item: -item[1]))
    ends = np.cumsum([0.0, *spent.values()])
    gains = {"the air's buoyancy": unit(found.gain)} | {name: unit(each) for name, each in found.others.items()}
    with canvas(ax, (7.4, 0.72 + 0.28 * len(gains | spent))) as (picture, (panel,)):
        starts = np.cumsum([0.0, *gains.values()])[:-1]
        gained = panel.barh(list(gains), list(gains.values()), left=starts, color=VERMILION)
        panel.bar_label(gained, [f"gains {figure(each)} {unit.symbol}" for each in gains.values()], padding=4)
        panel.barh(list(spent), list(spent.values()), left=ends[:-1], color=BLUE)
        for row, (name, pressure) in enumerate(spent.items()):
            share = 100.0 * found.shares[name]
            text = f"{figure(pressure)} {unit.symbol}, {share:.0f} %" if abs(share) >= 1.0 else "under 1 %"
            place = ends[row : row + 2].max(), row + len(gains)
            panel.annotate(text, place, (4, 0), textcoords="offset points", va="center")
        panel.invert_yaxis()
        panel.set_xlim(1.05 * ends.min(), 1.3 * ends.max() or 1.0)
        panel.set_xlabel(label("Pressure gained and spent", unit.symbol))
    return picture
