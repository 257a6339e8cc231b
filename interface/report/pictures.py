"""Figures as pictures inside the page."""

import base64
import io
from typing import NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from riserflow.plots.style import drawing

#: The page shows an inch of a figure on about 90 pixels.
_DPI = 135


class Picture(NamedTuple):
    source: str
    caption: str
    inches: float  #: its width, so that the lettering of all pictures is of one size


def picture(figure: Figure, caption: str) -> Picture:
    """`savefig` would draw the figure twice, and take as long again to pack it a little smaller."""
    figure.set_dpi(_DPI)
    canvas, packed = FigureCanvasAgg(figure), io.BytesIO()
    with drawing():
        _lay_out(figure)
        canvas.draw()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(packed, "png", compress_level=2)
    source = "data:image/png;base64," + base64.b64encode(packed.getvalue()).decode()
    return Picture(source, caption, figure.get_figwidth())


def _lay_out(figure: Figure) -> None:
    """In one pass, above any legend. The constrained layout takes two."""
    legends = (each.get_window_extent().y1 / figure.bbox.height for each in figure.legends)
    figure.set_layout_engine(None)
    figure.tight_layout(pad=0.5, h_pad=1.5)
    figure.subplots_adjust(bottom=figure.subplotpars.bottom + max(legends, default=0.0))
