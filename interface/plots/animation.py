"""A run in time as a film: the riser's contents, beside its flows."""

import io
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from riserflow.closures.support.errors import InputError, require
from riserflow.files.atomic import write_bytes
from riserflow.plots.histories import draw_flows, draw_title, face_heights
from riserflow.plots.style import BLACK, ORANGE, SKY, WATER, canvas, label
from riserflow.printing.units import Formatter, units_named
from riserflow.solver.assessment.in_time.history import RunRecord

#: The most frames, and the milliseconds that each is shown for.
FRAMES, FRAME_TIME = 150, 80


def require_gif(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() != ".gif":
        raise InputError(f"{path}: an animation's name must end in .gif.")


def animate(history: RunRecord, path: str | PathLike[str], *, units: str = "si") -> None:
    """Write a GIF of the riser. Across the pipe, each phase takes its share of the cross-section.

    Parameters
    ----------
    history : History
        From `simulate`.
    path : str or path
        The GIF file to write.
    units : str
        "si" or "us", for what is shown.

    Examples
    --------
    >>> import riserflow
    >>> history = riserflow.simulate(riserflow.load_case("kassab"), "start-up", cells=20, samples=3)
    >>> riserflow.plots.animate(history, "start.gif")
    """
    require(history, RunRecord, "simulate")
    require_gif(path)
    fmt, arrays = units_named(units).at(history.case), history.arrays
    times = arrays["time"]
    clock, frames = fmt.unit("time", times[-1]), []
    with canvas(None, (8.0, 5.0), (1.0, 2.2)) as (picture, (pipe, flows)):
        height, radius = _draw_wall(pipe, history, fmt)
        draw_flows(flows, history, clock(times), fmt)
        flows.set_xlabel(label("Time", clock.symbol))
        draw_title(picture, history, fmt)
        (gas,) = pipe.fill(radius, height, color="white", linewidth=0, label="air", animated=True)
        (solids,) = pipe.fill(radius, height, color=ORANGE, linewidth=0, label="solids", animated=True)
        now = flows.axvline(0.0, color=BLACK, linewidth=1.0, animated=True)
        phases = "air in white, solids in orange" if history.figures["peak_solids_in_pipe"] else "air in white"
        pipe.set_xlabel(f"The pipe, with {phases}".replace(", with ", ", with\n"))

        # Only what moves is drawn again.
        screen: Any = FigureCanvasAgg(picture)
        screen.draw()
        still = screen.copy_from_bbox(picture.bbox)
        for index in np.unique(np.linspace(0, len(times) - 1, FRAMES).round().astype(int)):
            void, share = (np.repeat(arrays[name][index], 2) for name in ("void_fraction", "solids_fraction"))
            gas.set_xy(_band(height, radius * (1.0 - 2.0 * void), radius))
            solids.set_xy(_band(height, -radius, radius * (2.0 * share - 1.0)))
            now.set_xdata([clock(times[index])] * 2)
            screen.restore_region(still)
            for artist in (gas, solids, *pipe.lines, now):
                picture.draw_artist(artist)
            frames.append(
                Image.fromarray(np.asarray(screen.buffer_rgba())).convert("RGB").quantize(64, Image.Quantize.FASTOCTREE)
            )
    film = io.BytesIO()
    frames[0].save(film, "GIF", save_all=True, append_images=frames[1:], duration=FRAME_TIME, loop=0)
    write_bytes(path, film.getvalue())


def _draw_wall(panel: Axes, history: RunRecord, fmt: Formatter) -> tuple[Any, Any]:
    """Draw the pipe full of liquid. Return the height and the radius at both ends of each cell."""
    length = fmt.unit("length")
    height = np.repeat(length(face_heights(history)), 2)[1:-1]
    radius = np.repeat(np.sqrt(history.arrays["area"] / history.arrays["area"].max()), 2)
    pad = 0.03 * (height[-1] - height[0])
    panel.axhspan(height[0] - pad, 0.0, color=WATER, linewidth=0)
    panel.fill(*_band(height, -radius, radius).T, color=SKY, linewidth=0)
    for side in (-1.0, 1.0):
        panel.plot(side * radius, height, color=BLACK, linewidth=1.2)
    injector = length(-history.case.riser.injector_depth)
    wall, arrow = -np.interp(injector, height, radius), {"arrowstyle": "-|>", "color": BLACK, "shrinkB": 0}
    panel.annotate("air", (wall, injector), (-2.3, injector), va="center", arrowprops=arrow)
    panel.set(xlim=(-2.4, 1.6), ylim=(height[0] - pad, height[-1] + pad), xticks=[])
    panel.set_ylabel(label("Height above the surface", length.symbol))
    return height, radius


def _band(height: Any, left: Any, right: Any) -> Any:
    """The outline of the area between two edges."""
    return np.column_stack([np.concatenate([left, right[::-1]]), np.concatenate([height, height[::-1]])])
