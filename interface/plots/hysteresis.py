"""The branches of a curve, and the jumps between them."""

import numpy as np
from matplotlib.axes import Axes

from riserflow.plots.style import BLACK, BLUE, GREY, ORANGE
from riserflow.printing.units import Shown
from riserflow.solver.studies.curves.performance import Curve


def draw_branches(panel: Axes, found: Curve, along: Shown, unit: Shown) -> None:
    """Stable branches in full, unstable ones dashed, and an arrow for each jump. A narrow loop is enlarged too."""
    _draw(panel, found, along, unit)
    if not found.jumps:
        return
    x = along(np.array([jump.at for jump in found.jumps]))
    y = unit(np.array([(jump.before, jump.after) for jump in found.jumps]))
    first, last = along(found.data[found.key].to_numpy()[[0, -1]])
    if 0.0 < np.ptp(x) < 0.12 * (last - first):
        # An air curve leaves its lower right empty, and a head curve its upper right.
        inset = panel.inset_axes((0.54, 0.16 if found.key == "air.flow" else 0.58, 0.43, 0.38))
        _draw(inset, found, along, unit)
        wide, tall = 0.5 * np.ptp(x), 0.25 * np.ptp(y)
        inset.set_xlim(max(x.min() - wide, first), min(x.max() + wide, last))
        inset.set_ylim(max(y.min() - tall, 0.0), y.max() + tall)
        inset.tick_params(labelsize=7)
        inset.spines[:].set(visible=True, color=GREY)
        panel.indicate_inset_zoom(inset, edgecolor=GREY, label="_nolegend_")


def _draw(panel: Axes, found: Curve, along: Shown, unit: Shown) -> None:
    several = len(found.branches) > 1
    for branch in found.branches:
        x, y = along(branch.along), unit(branch.liquid_flow)
        if branch.stable:
            panel.plot(x, y, color=BLUE, label="statically stable branch" if several else None)
            if branch.on_transition.any():
                held = np.where(branch.on_transition, y, np.nan)
                panel.plot(x, held, color=ORANGE, linewidth=3.0, label="on a regime transition")
        else:
            panel.plot(x, y, "--", color=BLUE, linewidth=1.0, label="unstable branch")
    for jump in found.jumps:
        x, arrow = along(jump.at), {"arrowstyle": "-|>", "color": BLACK, "linewidth": 0.9, "shrinkA": 0, "shrinkB": 0}
        panel.annotate("", (x, unit(jump.after)), (x, unit(jump.before)), arrowprops=arrow)
    if found.jumps:
        panel.plot([], [], color=BLACK, linewidth=0.9, marker=">", markersize=4, label="jump between branches")


def breaks(found: Curve) -> list[float]:
    """Where the curve's own figures pass from one branch to another, which a line must not bridge."""
    if not found.branches:
        return []
    flows = [each.to_numpy() for name, each in found.data.items() if str(name).endswith("_stable")]
    if len(flows) < 2:
        return []
    own = np.nan_to_num(np.abs(np.array(flows) - found.data["liquid_flow"].to_numpy()), nan=np.inf).argmin(axis=0)
    values = found.data[found.key].to_numpy()
    steps = np.column_stack([values[:-1], values[1:]])[np.diff(own) != 0].tolist()
    return [next((jump.at for jump in found.jumps if low < jump.at < high), 0.5 * (low + high)) for low, high in steps]
