"""The operating envelope: the mining engineer's chart."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from riserflow.closures.support.errors import require
from riserflow.plots.caveats import caveats
from riserflow.plots.style import BLACK, BLUE, breach_style, canvas, label, legend_below, verbatim
from riserflow.printing.units import Formatter, Shown, figure, units_named
from riserflow.printing.verdict import every_check
from riserflow.solver.assessment.checks import CHECKS
from riserflow.solver.studies.curves.envelope import Envelope

_INSIDE, _STALLED = "#DDF1E7", "#ECECEC"

#: The contours are the round energies nearest to these multiples of the least. They crowd where a pump is run.
_MULTIPLES = np.array([1.1, 1.25, 1.6, 2.0, 3.0, 5.0, 10.0])
_ROUND = np.outer(10.0 ** np.arange(-4, 6), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 5.5, 6, 7, 8)).ravel()


def envelope(found: Envelope, ax: Any = None, *, units: str = "si") -> Figure:
    """Draw solids throughput against air: what bounds it, the design point, and contours of energy per mass.

    Parameters
    ----------
    found : Envelope
        From `riserflow.envelope`.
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
    >>> figure = riserflow.plots.envelope(riserflow.envelope(riserflow.load_case("gravel-dredge"), points=5))
    """
    require(found, Envelope, "envelope")
    with canvas(ax, (7.4, 5.4)) as (picture, (panel,)):
        handles = draw_envelope(panel, found, units_named(units).at(found.case))
        legend_below(panel, handles, on_figure=ax is None, note=caveats(found.case, found))
        panel.set_title(verbatim(found.case.name))
    return picture


def draw_envelope(panel: Axes, found: Envelope, fmt: Formatter) -> list[Any]:
    """Draw it, and return the entries of its legend."""
    own = found.own
    feed = (own.solids_flow or getattr(found.case.solids, "rate", None) or 0.0) if own else 0.0
    highest = max(found.greatest_load.max(), feed)
    air, solids = fmt.unit("air"), fmt.unit("solids", highest)
    x, y, most = air(found.air_flow), solids(found.solids_flow), solids(found.greatest_load)
    panel.set(xlabel=label("Air", air.symbol), ylabel=label("Solids throughput", solids.symbol))
    panel.set(xlim=(0.0, x[-1]), ylim=(0.0, 1.12 * solids(highest) or 1.0), facecolor=_STALLED)
    panel.locator_params(axis="x", nbins=4 if x[-1] > 1e4 else 6)
    handles: list[Any] = [Patch(color=_STALLED, label="stalls, or lifts nothing")]
    if most.any():
        mesh = np.broadcast_to(x[:, None], y.shape), y
        panel.fill_between(x, most, color=_INSIDE, linewidth=0)
        handles += [Patch(color=_INSIDE, label=f"passes {every_check(found)}")] if found.passes.any() else []
        handles += _shade_breaches(panel, mesh, found)
        handles += panel.plot(x, most, color=BLACK, label="maximum solids throughput")
        handles += _energy_contours(panel, mesh, found, fmt.unit("per_mass"))
    else:
        panel.text(0.5, 0.5, "No air flow in this range\nlifts the solids", ha="center", transform=panel.transAxes)
    if own and not feed and getattr(found.case.solids, "concentration", None):
        # A concentration that blocks the pump has no throughput at which to draw it.
        handles.append(panel.axvline(air(own.air_flow), color=BLACK, ls="--", label="this case, which lifts nothing"))
    elif own:
        cost = f": {fmt(own.power / own.solids_flow, 'per_mass')}" if own.solids_flow else ", which lifts nothing"
        style: dict[str, Any] = {"color": BLACK, "mec": "white", "ms": 9, "zorder": 5, "clip_on": False}
        handles += panel.plot(air(own.air_flow), solids(feed), "o", label=f"design point{cost}", **style)
    return handles


def _shade_breaches(panel: Axes, mesh: tuple[Any, Any], found: Envelope) -> list[Any]:
    handles = []
    breached = {name: np.clip(excess, -1.0, 1.0) for name, excess in found.excess.items() if (excess > 1e-6).any()}
    for name, excess in breached.items():
        style = breach_style(name)
        shaded = panel.contourf(*mesh, excess, [0.0, 2.0], colors=[style["facecolor"]], hatches=[style["hatch"]])
        shaded.set(edgecolor=style["edgecolor"], linewidth=0)
        handles.append(Patch(label=CHECKS[name].title, **style))
    return handles


def _energy_contours(panel: Axes, mesh: tuple[Any, Any], found: Envelope, unit: Shown) -> list[Any]:
    energy = unit(found.energy_per_mass)
    if not (energy > 0.0).any():
        return []
    wanted = energy[energy > 0.0].min() * _MULTIPLES
    levels = np.unique(_ROUND[np.abs(np.log(_ROUND[:, None] / wanted)).argmin(axis=0)])[::-1]
    # The reciprocal is nearly linear in the feed, so its contours are smooth on a coarse mesh.
    lines = panel.contour(*mesh, 1.0 / energy, 1.0 / levels, colors=BLUE, linewidths=0.8)
    for level, path in zip(levels, lines.get_paths(), strict=True):
        if len(vertices := np.asarray(path.vertices)):
            # The lines fan out from the origin, so there is most room near their right ends.
            x, y = vertices[np.argmin(np.abs(vertices[:, 0] - 0.9 * vertices[:, 0].max()))]
            halo = [withStroke(linewidth=3, foreground=_INSIDE)]
            panel.text(x, y, figure(level), color=BLUE, size=8, ha="center", va="center", path_effects=halo)
    return [Line2D([], [], color=BLUE, linewidth=0.8, label=f"shaft energy, in {unit.symbol}")]
