"""The regime map at the outlet, with the riser's path across it."""

from typing import Any

import numpy as np
from contourpy import contour_generator
from scipy.ndimage import distance_transform_edt

from riserflow.explorer.charts.parts import (
    INK,
    PINNED,
    SMALL_TEXT,
    Updates,
    axis,
    blank,
    data,
    fix_ticks,
    notice,
    source,
)
from riserflow.explorer.state import Map, MapPath, State
from riserflow.plots.style import REGIME_COLOURS, label
from riserflow.printing.units import Formatter, Shown
from riserflow.solver.quantities import Mask

#: As shares of the width and of the height of a map on a narrow page.
_HALF_A_NAME, _PATH_CLEARANCE = 0.1, 0.08


def chart() -> Any:
    made = blank(x_axis_type="log", y_axis_type="log")
    made.multi_polygons("x", "y", source=source("areas", "colour"), color="colour", alpha=0.55, line_width=0)
    made.text(source=source("names", "text"), color="#4A5561", text_align="center", **SMALL_TEXT)
    made.line(source=source("pinned"), **PINNED)
    made.line(source=source("path"), color=INK, line_width=2.5)
    made.scatter(source=source("dots", "colour"), size=10, fill_color="colour", line_color=INK)
    made.text(source=source("ends", "text", "rise"), color=INK, text_align="center", y_offset="rise", **SMALL_TEXT)
    made.grid.visible = False
    for each in made.axis:
        fix_ticks(each, [10.0**power for power in range(-4, 4)])
    return made


def updates(state: State, pinned: State | None, fmt: Formatter) -> Updates:
    speed = fmt.unit("velocity")
    gas, liquid = speed(state.map.gas_flux), speed(state.map.liquid_flux)
    return {
        **axis("x", label("Superficial gas velocity", speed.symbol), gas[0], gas[-1]),
        **axis("y", label("Superficial liquid velocity", speed.symbol), liquid[0], liquid[-1]),
        **_regions(Map(gas, liquid, state.map.regimes), _room_for_names(state)),
        **_path(state.path, speed),
        **notice(state.stoppage, gas[len(gas) // 2], liquid[len(liquid) // 2]),
        "pinned": data(speed(pinned.path.gas_flux), speed(pinned.path.liquid_flux)) if pinned else data(),
    }


def _room_for_names(state: State) -> Mask:
    """The cells on which a name's middle may stand: clear of the sides, and of the path with its labels."""
    gas, liquid, grid = state.map
    across, up = int(_HALF_A_NAME * len(gas)), int(_PATH_CLEARANCE * len(liquid))
    room = np.zeros(grid.shape, bool)
    room[:, across:-across] = True
    cells = zip(liquid.searchsorted(state.path.liquid_flux), gas.searchsorted(state.path.gas_flux), strict=True)
    for row, column in set(cells):
        room[max(row - up, 0) : row + up, max(column - across, 0) : column + across] = False
    return room


def _regions(shown: Map, room: Mask) -> Updates:
    gas, liquid, grid = shown
    regions = {name: inside for name in REGIME_COLOURS if (inside := grid == name).any()}
    shapes = [_polygons(gas, liquid, inside) for inside in regions.values()]
    colours = [REGIME_COLOURS[name] for name in regions]
    middles = {name: _middle(inside & room) for name, inside in regions.items() if (inside & room).mean() > 0.01}
    rows, columns = [row for row, _ in middles.values()], [column for _, column in middles.values()]
    return {
        "areas": data([xs for xs, _ in shapes], [ys for _, ys in shapes], colour=colours),
        "names": data(gas[columns], liquid[rows], text=list(middles)),
    }


def _path(path: MapPath, speed: Shown) -> Updates:
    x, y = speed(path.gas_flux), speed(path.liquid_flux)
    if not len(x):
        return {"path": data(), "dots": data(colour=[]), "ends": data(text=[], rise=[])}
    dots = np.linspace(0, len(x) - 1, 2 + int(2 * np.log(x.max() / x.min()))).astype(int)
    return {
        "path": data(x, y),
        "dots": data(x[dots], y[dots], colour=[REGIME_COLOURS[name] for name in path.regime[dots]]),
        "ends": data(x[[0, -1]], y[[0, -1]], text=["injector", "outlet"], rise=[-13, 14]),
    }


def _polygons(x: Any, y: Any, inside: Any) -> tuple[list[Any], list[Any]]:
    """The outline and holes of each part of a region, nested as Bokeh wants them."""
    filled: Any = contour_generator(x, y, inside.astype(float), fill_type="OuterOffset").filled(0.5, 1.5)
    parts = [np.split(points, starts[1:-1]) for points, starts in zip(*filled, strict=True)]
    return [[ring[:, 0] for ring in part] for part in parts], [[ring[:, 1] for ring in part] for part in parts]


def _middle(inside: Any) -> tuple[int, int]:
    """The cell of a region that is furthest from its edge, with room sideways for a word."""
    room = distance_transform_edt(np.pad(inside[::2, ::2], 1), sampling=(1.0, 0.4))[1:-1, 1:-1]
    row, column = np.unravel_index(np.argmax(room), room.shape)
    return 2 * int(row), 2 * int(column)
