"""The picture of a sweep: a contour map of two keys, or lines along one."""

import json
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from riserflow.closures.support.errors import InputError, require, suggest
from riserflow.plots.caveats import caveats
from riserflow.plots.style import BLACK, canvas, label, line_style, scale_of, verbatim
from riserflow.printing.units import units_named
from riserflow.solver.assessment.grading import Cost
from riserflow.solver.assessment.verdict import Judgement, plan_checks
from riserflow.solver.case import Case, overlay
from riserflow.solver.quantities import Dataset, Mask
from riserflow.solver.studies.sweeps.columns import OF_STABILITY, varied_keys
from riserflow.solver.studies.sweeps.verdicts import case_of

#: The outputs whose values are marked on a sweep's map, with the hatch and the label.
_MARKED = {
    "stability": (("oscillates", "runs-away"), "..", "unstable flow"),
    "verdict": (("fail",), "||", "fails a check"),
}


def sweep(dataset: Dataset, output: str | None = None, ax: Any = None, *, units: str = "si") -> Figure:
    """Draw contours of one output over a sweep of two keys, hatched where the pump does not do its duty.

    A sweep of one key, or of one key and a choice of closures, is drawn as lines.

    Parameters
    ----------
    dataset : xarray.Dataset
        From `riserflow.sweep`. Narrow one of more keys with `.sel`.
    output : str, optional
        The variable to draw. The default is the solids flow if that varies, and otherwise the liquid flow.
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
    >>> found = riserflow.sweep(riserflow.load_case("kassab"), {"air.flow": [0.001, 0.002, 0.004]})
    >>> figure = riserflow.plots.sweep(found, "efficiency")
    """
    fmt, (dataset, output, keys) = units_named(units), drawable(dataset, output)
    case = case_of(dataset) if "case" in dataset.attrs else None
    fmt = fmt.at(case, keys) if case else fmt
    # A map of the stability is one of the growth rate, with the unstable flows marked on it.
    output = "growth_rate" if output == "stability" else output
    kept = [output, "status", *(name for name in _MARKED if name in dataset)]
    dataset = dataset[kept].sortby(keys).transpose(*(dataset[key].dims[0] for key in reversed(keys)))

    def shown(name: str, title: str) -> tuple[Any, str]:
        values = dataset[name].to_numpy()
        unit = fmt.of(name, np.nanmax(np.abs(values), initial=0.0))
        return unit(values), label(title, unit.symbol)

    (x, x_label), (values, title) = shown(keys[0], keys[0]), shown(output, output.replace("_", " ").capitalize())
    status = dataset["status"].to_numpy()
    values = np.where(status == "delivering", values, np.nan)
    marked = {name: np.isin(dataset.get(name, ""), _MARKED[name][0]) & (status == "delivering") for name in _MARKED}
    with canvas(ax, (7.0, 4.8)) as (picture, (panel,)):
        if len(keys) == 2 and dataset[keys[1]].dtype.kind == "f":
            y, y_label = shown(keys[1], keys[1])
            _contours(panel, x, y, values, status, title, marked, signed=output == "growth_rate")
            panel.set(ylabel=y_label, yscale=scale_of(y))
        else:
            for index, row in enumerate(np.atleast_2d(values)):
                name = verbatim(str(dataset[keys[1]].to_numpy()[index])) if len(keys) == 2 else None
                style: dict[str, Any] = line_style(index) | ({} if index else {"linestyle": "-"})
                panel.plot(x, row, label=name, **style)
            if output == "growth_rate":
                panel.axhline(0.0, color=BLACK, linewidth=0.8)
            panel.set_ylabel(title)
            if (failing := marked["verdict"]).any():
                places = np.broadcast_to(x, values.shape)[failing], values[failing]
                panel.plot(*places, "x", color=BLACK, label=_MARKED["verdict"][2])
            if len(keys) == 2 or failing.any():
                panel.legend()
        if case and "verdict" in dataset:
            x_label = f"{x_label}\n{_unchecked(case, dataset)}".rstrip()
        panel.set(xlabel=x_label, xscale=scale_of(x))
        for axis in (panel.xaxis, panel.yaxis):
            if axis.get_scale() == "log":
                axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    return picture


def _unchecked(case: Case, dataset: Dataset) -> str:
    """A limit that the case lacks may be a varied key, so the sweep's own list decides."""
    numbers = {str(key): each for key, each in dataset.coords.items() if "." in str(key) and each.dtype.kind == "f"}
    varied = overlay(case, {key: each.max().item() for key, each in numbers.items()})
    names, reasons = json.loads(dataset.attrs["unchecked"]), plan_checks(varied, Cost.MODES)[1]
    return caveats(varied, Judgement({}, {name: reasons.get(name, "") for name in names}))


def drawable(dataset: Dataset, output: str | None) -> tuple[Dataset, str, list[str]]:
    """A sweep without its keys of one value, the output to draw, and the other keys, numbers first."""
    import xarray

    require(dataset, xarray.Dataset, "sweep")
    if "model" in dataset.coords:
        raise InputError("This is a benchmark, and not a sweep. Draw it with plots.benchmark.")
    dataset = dataset.squeeze()
    outputs = [str(name) for name, each in dataset.items() if each.dims == dataset["status"].dims]
    outputs = [name for name in outputs if dataset[name].dtype.kind in "fi"]
    outputs += ["stability"] * ("stability" in dataset and "growth_rate" in dataset)
    if output is None or (output == "verdict" and output in dataset):
        usual = "solids_flow" if _solids_vary(dataset) else "liquid_flow"
        output = usual if usual in outputs or not outputs else outputs[0]
    if output not in outputs:
        way = "Sweep with stability=True." if output in OF_STABILITY else suggest(output, outputs)
        raise InputError(f'"{output}" is not an output that can be drawn. {way}')
    keys = sorted(varied_keys(dataset), key=lambda key: dataset[key].dtype.kind != "f")
    if not 1 <= len(keys) == dataset["status"].ndim <= 2 or dataset[keys[0]].dtype.kind != "f":
        raise InputError("To be drawn, a sweep must be a grid of one or two keys, at least one of them a number.")
    return dataset, output, keys


def _solids_vary(dataset: Dataset) -> bool:
    """A fixed feed is the same wherever it is lifted, so a picture of it would show nothing."""
    if "settling_margin" not in dataset or "case" not in dataset.attrs:
        return "settling_margin" in dataset
    is_varied = bool({"solids.rate", "solids.concentration"} & {*varied_keys(dataset)})
    return is_varied or not getattr(case_of(dataset).solids, "rate", None)


def _contours(
    panel: Axes, x: Any, y: Any, values: Any, status: Any, title: str, marked: dict[str, Mask], signed: bool
) -> None:
    if np.isfinite(values).any():
        # Cells with one dead corner are filled too, and then covered by the hatching, so that no gap shows.
        filled = np.where(np.isfinite(values), values, np.nanmax(values) if signed else np.nanmin(values))
        colours: dict[str, Any] = {"levels": 12, "cmap": "cividis"}
        if np.ptp(filled) <= 1e-9 * np.abs(filled).max():
            colours["levels"] = filled.max() + 0.01 * (abs(filled.max()) or 1.0) * np.array([-1.0, 1.0])
        elif signed:
            # Growth is slower than decay, so each side of zero has its own scale.
            sides = [end for end in (min(filled.min(), 0.0), max(filled.max(), 0.0)) if end]
            levels = np.unique(np.concatenate([MaxNLocator(5).tick_values(0.0, end) for end in sides]))
            norm = TwoSlopeNorm(0.0, min(levels[0], -1e-12), max(levels[-1], 1e-12))
            colours = {"levels": levels, "cmap": "RdBu_r", "norm": norm}
        panel.figure.colorbar(panel.contourf(x, y, filled, **colours), ax=panel, label=title)
    handles = []
    for name, (_, hatch, text) in _MARKED.items():
        if marked[name].any():
            panel.contourf(x, y, marked[name], [0.5, 1.5], colors="none", hatches=[hatch])
            handles.append(Patch(facecolor="none", edgecolor=BLACK, linewidth=0.5, hatch=hatch, label=text))
    for name, hatch in zip(
        sorted(set(status.ravel()) - {"delivering"}), ("////", "\\\\\\\\", "xxx", "...", "++"), strict=False
    ):
        panel.contourf(x, y, status == name, [0.5, 1.5], colors=["#F2F2F2"], hatches=[hatch])
        handles.append(Patch(facecolor="#F2F2F2", edgecolor=BLACK, linewidth=0.5, hatch=hatch, label=name))
    if handles:
        panel.legend(handles=handles, loc="lower left", bbox_to_anchor=(0.0, 1.0), ncols=len(handles))
