"""The look that all the pictures share, and how they are saved."""

import contextlib
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from riserflow.closures.support.errors import InputError, require
from riserflow.files.atomic import write_bytes
from riserflow.plots.fonts import add_fallbacks, drawable

# Okabe and Ito's palette. Lines and markers differ in shape too, so that a grey print stays readable.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, GREY, BLACK = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#777777", "#000000",
)  # fmt: skip
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, GREY)
DASHES = ("--", "-.", ":", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)))
MARKERS = "os^Dv<>PX"
WATER = "#E8F1F8"

#: Paul Tol's light palette, for areas that lines are drawn over.
REGIME_COLOURS = {
    "liquid": "#77AADD",
    "bubbly": "#99DDFF",
    "dispersed": "#44BB99",
    "cap-bubbly": "#BBCC33",
    "slug": "#EEDD88",
    "churn": "#EE8866",
    "annular": "#FFAABB",
    "mist": "#AAAA00",
    "gas": "#DDDDDD",
}

#: The marker of each label that an observer can give. Slug or churn, left open, has no colour.
REGIME_MARKERS = {
    "liquid": "<",
    "bubbly": "o",
    "dispersed": "p",
    "cap-bubbly": "h",
    "slug": "s",
    "churn": "^",
    "intermittent": "D",
    "annular": "v",
    "mist": "X",
    "gas": ">",
}

#: The colour and hatch of each check, by the first word of its name.
_BREACHES = {
    "solids": (ORANGE, "////"),
    "settling": (VERMILION, "\\\\\\\\"),
    "deposition": (GREY, "---"),
    "compressor": (SKY, "|||"),
    "stability": (PURPLE, "..."),
}

#: matplotlib leaves a label that begins with "_" out of a legend. A space of no width hides it until that is built.
_SHIELD = "\u200b"

_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    # Nothing stands over a panel, and searching for the title's place takes a tenth of the drawing.
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.6,
    "hatch.linewidth": 0.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "riserflow",
}


class _Figure(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=110)


@contextlib.contextmanager
def canvas(
    given: Any,
    size: tuple[float, float],
    widths: Sequence[float] = (1,),
    large: int | None = None,
    stacked: bool = False,
    rows: int = 1,
) -> Iterator[tuple[Figure, list[Axes]]]:
    """The caller's axes, or else some new `rows` of them, with our style in force while they are drawn on.

    With `large`, the new axes of that index take the left, and the others are stacked beside them. With `stacked`,
    they all stand in one column on one horizontal axis, and `widths` are their heights.
    """
    with matplotlib.rc_context(_STYLE):
        if given is None and large is not None:
            figure = _Figure(size, layout="constrained")
            mosaic: Any = [[large, index] for index in range(len(widths)) if index != large]
            named: Any = figure.subplot_mosaic(mosaic, width_ratios=(1.7, 1.0))
            axes = [named[index] for index in range(len(widths))]
        elif given is None and stacked:
            figure = _Figure(size, layout="constrained")
            axes = list(figure.subplots(len(widths), sharex=True, height_ratios=widths))
        elif given is None:
            figure = _Figure(size, layout="constrained")
            axes = list(figure.subplots(rows, len(widths), width_ratios=widths, squeeze=False).ravel())
        else:
            axes = list(np.ravel(given))
            if len(axes) != rows * len(widths):
                raise InputError(f"This picture needs {rows * len(widths)} axes, and was given {len(axes)}.")
        yield axes[0].figure.figure, axes
        _unshield(axes)
        for each in {panel.figure.figure for panel in axes}:
            add_fallbacks(each)


def are_apart(panels: Sequence[Axes]) -> bool:
    """Whether they are on several figures, so that each needs its own labels and legend."""
    return len({panel.figure.figure for panel in panels}) > 1


def scale_of(values: Any) -> str:
    """Logarithmic for values in equal ratios that span over a decade."""
    geometric = values[0] > 0.0 and len(values) > 2 and np.allclose(values[1:] / values[:-1], values[1] / values[0])
    return "log" if geometric and values[-1] > 10.0 * values[0] else "linear"


def label(text: str, symbol: str) -> str:
    return f"{text} ({symbol.replace('m3', 'm³')})" if symbol else text


def verbatim(text: str) -> str:
    """A user's text, kept from being read as mathematics, drawn as boxes, left out of a legend, or spoiling an SVG."""
    text = re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text[:100])
    text = drawable(text).replace("$", r"\$")
    return _SHIELD + text if text.startswith("_") else text


def _unshield(axes: list[Axes]) -> None:
    for legend in filter(None, [*(each.get_legend() for each in axes), *axes[0].figure.figure.legends]):
        for text in legend.get_texts():
            text.set_text(text.get_text().removeprefix(_SHIELD))


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)], "linewidth": 1.3}


def parity(panel: Axes, low: float, high: float) -> None:
    """Square limits, the line of agreement, and the band of 10 % about it."""
    ends = np.array([low, high])
    panel.fill_between(ends, 0.9 * ends, 1.1 * ends, color="#E4E4E4", linewidth=0.0, label="±10 %", zorder=0)
    panel.plot(ends, ends, color=GREY, linewidth=0.8, zorder=1)
    panel.set(xlim=(low, high), ylim=(low, high))


def breach_style(check: str) -> dict[str, Any]:
    """The shading of where a check does not pass. Each check looks the same in every picture."""
    colour, hatch = _BREACHES.get(check.partition(",")[0].split()[0], (BLUE, "xx"))
    return {"facecolor": to_rgba(colour, 0.22), "edgecolor": to_rgba(colour, 0.7), "hatch": hatch, "linewidth": 0}


def legend_below(panel: Axes, handles: Sequence[Any], on_figure: bool, columns: int = 3, note: str = "") -> None:
    """One entry for each label: under our own figure, or inside the caller's axes."""
    entries = list({handle.get_label(): handle for handle in handles}.values())
    if on_figure:
        panel.figure.legend(
            handles=entries, loc="outside lower center", ncols=columns, title=note or None, title_fontsize=8
        )
    else:
        panel.legend(handles=entries, title=note or None, title_fontsize=8)


def image_format(path: str | PathLike[str]) -> str:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in ("png", "svg", "pdf"):
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf.")
    return kind


def render(figure: Figure, kind: str, dpi: int = 170) -> bytes:
    """A narrow figure gets as many dots as one of 6.5 inches."""
    image, dpi = io.BytesIO(), round(dpi * max(6.5 / figure.get_figwidth(), 1.0))
    with drawing():
        figure.savefig(image, format=kind, dpi=dpi)
    return image.getvalue()


@contextlib.contextmanager
def drawing() -> Iterator[None]:
    """Ticks are made only as a figure is drawn, so our style must be in force then too."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def save(figure: Figure, path: str | PathLike[str]) -> None:
    """Write a figure to a file, whole or not at all.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        As any function here returns it.
    path : str or path
        A PNG, SVG or PDF file, by its suffix.

    Examples
    --------
    >>> import riserflow
    >>> figure = riserflow.plots.budget(riserflow.solve(riserflow.load_case("kassab")))
    >>> riserflow.plots.save(figure, "budget.svg")
    """
    require(figure, Figure, "a function of riserflow.plots")
    write_bytes(path, render(figure, image_format(path)))
