"""Cutting the pipe into cells, and the constants of each cell and face."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from riserflow.closures.compiler.columns import allocate_table, allocate_tables
from riserflow.closures.compiler.lanes import WIDTH
from riserflow.closures.compiler.records import allocate
from riserflow.closures.constants import GRAVITY
from riserflow.solver.equipment.losses import momentum_weight
from riserflow.solver.quantities import Records
from riserflow.solver.transient.kernel.records import Block, Cell, Face, Load

#: Liquid drains down the wall of an emptying pipe at this many sqrt(g D).
FILM_FROUDE = 1.5

#: The air swells near the outlet, so cells grow as the root of their distance from a point this many heads of the
#: outlet's pressure beyond it.
GRADING_HEADS = 3.0

#: Slivers of pipe are given room to hold more, but in all no more than this share of the pipe's length.
MOST_PADDING = 0.005


class Grid(NamedTuple):
    """The kernel's arrays, from the inlet up."""

    cells: Records
    faces: Records
    blocks: Records
    loads: Records  #: by cell and size class
    segments: Records  #: each cell's

    @property
    def injector(self) -> int:
        """The cell just above the main injector."""
        return int(np.argmax(self.segments["air_share"] > 0.0))

    @property
    def edges(self) -> Records:
        """The z of each face."""
        return np.concatenate([[0.0], np.cumsum(self.cells["length"])])


def make_grid(rig: Records, segments: Records, count: int) -> Grid:
    """About `count` cells above the main injector, and at most as many below it."""
    edges = _edges(rig, segments, count)
    owner = np.concatenate([np.full(len(each) - 1, index) for index, each in reversed(list(enumerate(edges)))])
    lower, upper = (np.concatenate([each[part] for each in reversed(edges)]) for part in (np.s_[:-1], np.s_[1:]))
    own, cells = segments[owner], allocate_table(Cell, len(owner))
    cells["z"], cells["length"], cells["area"] = 0.5 * (lower + upper), upper - lower, own["area"]
    cells["elevation"] = own["elevation"] - (own["z_top"] - cells["z"]) * own["cos"]
    cells["volume"] = own["area"] * _padded(cells["length"], count)
    cells["per_volume"] = 1.0 / cells["volume"]
    cells["film_speed"] = FILM_FROUDE * np.sqrt(GRAVITY * own["perimeter_diameter"])
    cells["air_share"] = rig["pump"]["effectiveness"] * np.diff(own["air_share"], prepend=0.0)
    cells["settling_boost"] = 1.0

    classes = int(rig["grain_count"])
    loads = allocate_tables(Load, len(cells) + 1, classes)
    loads["slip"][:-1] = own["axial_slip"][:, :classes]
    return Grid(cells, _faces(rig, cells, own, owner), _blocks(owner), loads, own)


def _edges(rig: Records, segments: Records, count: int) -> list[Records]:
    """The z of each segment's faces. Equal steps in sqrt(distance from a point beyond the outlet) grade the riser."""
    pump, suction = rig["pump"], float(rig["z_injector"])
    origin = rig["length"] + GRADING_HEADS * pump["outlet_pressure"] / (pump["liquid"]["density"] * GRAVITY)
    stride = (math.sqrt(origin - suction) - math.sqrt(origin - rig["length"])) / count
    below = max(2.0 * stride * math.sqrt(origin - suction), suction / count)
    found = []
    for segment in segments:
        bottom, top = float(segment["z_bottom"]), float(segment["z_top"])
        if segment["air_share"] > 0.0:
            far, near = math.sqrt(origin - bottom), math.sqrt(origin - top)
            edges = origin - np.linspace(far, near, max(round((far - near) / stride), 1) + 1) ** 2
        else:
            edges = np.linspace(bottom, top, max(round((top - bottom) / below), 1) + 1)
        edges[[0, -1]] = bottom, top
        found.append(edges)
    return found


def _padded(lengths: Records, count: int) -> Records:
    """The lengths of pipe that the cells hold."""
    least = 0.5 * min(np.median(lengths[-count:]), lengths.sum() / count) or lengths.max()
    slivers = max(np.count_nonzero(lengths < least), 1)
    return np.maximum(lengths, min(least, MOST_PADDING * lengths.sum() / slivers))


def _faces(rig: Records, cells: Records, own: Records, owner: Records) -> Records:
    faces, half = allocate_table(Face, len(cells) + 1), 0.5 * cells["volume"] / cells["area"]
    for name in ("area", "film_speed"):
        faces[name] = np.concatenate([cells[name][:1], cells[name]])
    faces["per_area"] = 1.0 / faces["area"]
    faces["reach"][1:] = half / cells["area"]
    faces["reach"][:-1] += half / cells["area"]
    faces["per_gap"], faces["lead"] = 1.0 / (np.append(half, 0.0) + np.append(0.0, half)), 1.0
    for index in np.flatnonzero(np.diff(owner)) + 1:
        widening = cells["area"][index] / cells["area"][index - 1]
        faces["rising_loss"][index] = 1.0 - momentum_weight(widening)
        faces["falling_loss"][index] = momentum_weight(1.0 / widening) - 1.0
        faces["fitting_loss"][index] = own["loss"][index]
        faces["on_injector"][index] = own["on_injector"][index]
    faces["fitting_loss"][[0, -1]] = own["loss"][0], rig["pump"]["losses"]["outlet"]
    return faces


def _blocks(owner: Records) -> Records:
    starts = [0, *(np.flatnonzero(np.diff(owner)) + 1), len(owner)]
    spans = [
        (first, min(WIDTH, stop - first))
        for start, stop in itertools.pairwise(starts)
        for first in range(start, stop, WIDTH)
    ]
    blocks = allocate(Block, len(spans))
    blocks["first"], blocks["count"] = np.transpose(spans)
    blocks["segment"] = owner[blocks["first"]]
    blocks["shares"]["of"][:, 0] = 1.0
    return blocks
