"""The picture of an uncertainty study."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from riserflow.closures.support.errors import InputError, require, suggest
from riserflow.plots.style import BLACK, BLUE, SKY, canvas, legend_below
from riserflow.solver.studies.sweeps.uncertainty import Uncertainty


def sensitivity(found: Uncertainty, output: str | None = None, ax: Any = None) -> Figure:
    """Draw the Sobol indices of one output with their 95 % intervals, the dominant uncertainty at the top.

    Parameters
    ----------
    found : Uncertainty
        From `uncertainty`.
    output : str, optional
        The default is the solids throughput if that varies, and otherwise the liquid flow.
    ax : Axes, optional
        Your own, to draw on.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which `save` writes.

    Examples
    --------
    >>> import riserflow
    >>> from scipy.stats import uniform
    >>> inputs = {"riser.lift": uniform(0.8, 0.4), "riser.inlet_loss": [0.5, 1.0]}
    >>> found = riserflow.uncertainty(riserflow.load_case("kassab"), inputs, samples=64)
    >>> figure = riserflow.plots.sensitivity(found)
    """
    require(found, Uncertainty, "uncertainty")
    output = output or ("solids_flow" if any(found.total_order.get("solids_flow", {}).values()) else "liquid_flow")
    if output not in found.total_order:
        raise InputError(f'"{output}" is not an output of this study. {suggest(output, found.total_order)}')
    keys = sorted(found.total_order[output], key=found.total_order[output].__getitem__)
    orders = (
        ("first-order: the input alone", found.first_order, found.first_order_interval, SKY, 0.19),
        ("total: with its interactions", found.total_order, found.total_order_interval, BLUE, -0.19),
    )
    with canvas(ax, (6.5, 1.6 + 0.5 * len(keys))) as (picture, (panel,)):
        for name, indices, intervals, colour, shift in orders:
            values = np.array([indices[output][key] for key in keys])
            errors = np.abs(np.array([intervals[output][key] for key in keys]).T - values)
            places = np.arange(len(keys)) + shift
            panel.barh(places, values, 0.36, xerr=errors, color=colour, ecolor=BLACK, capsize=2.5, label=name)
        panel.set_yticks(range(len(keys)), keys)
        panel.set(xlim=(0.0, 1.02), xlabel="Sobol index, with its 95 % confidence interval")
        panel.set_title(f"Shares of the variance of the {output.replace('_', ' ')}")
        legend_below(panel, panel.get_legend_handles_labels()[0], on_figure=ax is None, columns=2)
    return picture
