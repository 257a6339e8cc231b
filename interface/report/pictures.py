"""Panels as small pictures inside the page. Each fits a phone at its own size, and they wrap on a wider screen."""

import base64
import io
import textwrap
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from riserflow.plots.fonts import add_fallbacks
from riserflow.plots.style import drawing

#: In inches. The page shows one on 96 pixels, so that a picture is 336 wide, and lettering of 8 points is 10.7 high.
WIDTH = 3.5

#: The room for ticks and a label on the left of a panel, and for half a tick's number on its right.
_LEFT, MARGIN = 0.68, 0.18

#: A panel is drawn with this much blank paper on its left and right, above and below, which is then cut to the ink.
#: So no layout is needed, which would take longer than the drawing.
_SIDE, _ABOVE, _BELOW = 0.5, 0.6, 3.5

#: Nearly two dots to a pixel, for a phone's screen and for print.
_DPI = 180

#: The letters that fit across a legend. An entry's handle and the gap after it take the room of `_HANDLE` more.
_LETTERS, _HANDLE = 58, 7


class Picture(NamedTuple):
    source: str
    description: str
    inches: float  #: its width, so that the lettering of all pictures is of one size


def panels(count: int, height: float = 2.2, left: float = _LEFT, right: float = MARGIN) -> list[Axes]:
    """Axes of this height, each on a figure of its own. `left` and `right` are the room beside them."""
    across, down = WIDTH + 2.0 * _SIDE, _ABOVE + height + _BELOW
    place = (_SIDE + left) / across, _BELOW / down, (WIDTH - left - right) / across, height / down
    with drawing():
        return [Figure((across, down), _DPI).add_axes(place) for _ in range(count)]


def picture(panel: Axes) -> Picture:
    """Draw one of the `panels`, with its legend under it."""
    figure = panel.figure.figure
    canvas, packed = FigureCanvasAgg(figure), io.BytesIO()
    with drawing():
        _move_legend(panel)
        add_fallbacks(figure)
        canvas.draw()
    image = _cropped(np.asarray(canvas.buffer_rgba()))
    image.save(packed, "png", compress_level=3)
    source = "data:image/png;base64," + base64.b64encode(packed.getvalue()).decode()
    labels = " against ".join(filter(None, (panel.get_ylabel(), panel.get_xlabel())))
    description = ": ".join(filter(None, (panel.get_title("left"), labels)))
    return Picture(source, " ".join(description.split()), image.width / _DPI)


def _move_legend(panel: Axes) -> None:
    """Under the axis's label, in as many columns as fit."""
    if not (legend := panel.get_legend()):
        return
    labels = [textwrap.fill(text.get_text(), _LETTERS - 2 * _HANDLE) for text in legend.get_texts()]
    lines = (textwrap.fill(line, _LETTERS - 4) for line in legend.get_title().get_text().splitlines())
    columns = max(_LETTERS // (max(map(len, labels), default=0) + _HANDLE), 1)
    top = _BELOW - 0.45 - 0.15 * panel.get_xlabel().count("\n")
    panel.legend(
        [*filter(None, legend.legend_handles)],
        labels,
        title="\n".join(lines) or None,
        title_fontsize=8,
        alignment="left",
        loc="upper center",
        bbox_to_anchor=(_SIDE + 0.5 * WIDTH, top),
        bbox_transform=panel.figure.dpi_scale_trans,
        ncols=columns,
        borderaxespad=0.0,
        borderpad=0.1,
        columnspacing=1.0,
        handletextpad=0.5,
        labelspacing=0.3,
    )


def _cropped(dots: np.ndarray) -> Image.Image:
    """Cut to the ink, but to no less than `WIDTH`, and with room for a title, so that the panels of a row are level."""
    ink = dots.view(np.uint32)[..., 0] != 0xFFFFFFFF
    rows, columns = np.flatnonzero(ink.any(axis=1)), np.flatnonzero(ink.any(axis=0))
    left, right = min(columns[0], round(_SIDE * _DPI)), max(columns[-1] + 1, round((_SIDE + WIDTH) * _DPI))
    top = min(rows[0], round((_ABOVE - 0.22) * _DPI))
    return Image.fromarray(dots[top : rows[-1] + 2, left:right]).convert("RGB")
