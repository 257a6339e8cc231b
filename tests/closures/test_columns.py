"""Records by column. NumPy's view of the same memory is the independent answer."""

import numba
import numpy as np
import pytest

from riserflow.closures.compiler.columns import (
    ColumnTable,
    allocate_table,
    allocate_tables,
    among,
    eight,
    some,
    table_of,
)
from riserflow.closures.compiler.lanes import WIDTH, total_of, where
from riserflow.closures.compiler.records import address_of, allocate, from_address


class Point:
    x: float
    y: float


class Points(ColumnTable[Point]):
    pass


_points_at = from_address(Points)


@numba.njit
def _differences(address, count):
    points, total = _points_at(address), 0.0
    points[-1].x = points[0].x
    for first in range(0, count, WIDTH):
        point = eight(points, first)
        point.y = point.x - eight(points, first - 1).x
        total += total_of(where(among(first, count), point.y, 0.0))
    return total


@numba.njit
def _double(address, first, count):
    point = some(_points_at(address), first, count)
    point.y = 2.0 * point.x
    return total_of(point.x)


def table(rows):
    header = allocate(Points, 1)
    header[0] = table_of(rows)
    return header


@pytest.mark.parametrize("count", [1, 7, 8, 9, 21])
def test_a_loop_reaches_every_row_and_no_other_table(count):
    before, rows, after = allocate_tables(Point, count, 3).T
    rows["x"] = squares = (1.0 + np.arange(count)) ** 2
    header = table(rows)
    assert _differences(address_of(header), count) == squares[-1] - 1.0
    assert rows["y"].tolist() == np.diff(squares, prepend=1.0).tolist()
    assert rows["x"].tolist() == squares.tolist()
    assert before.tolist() == after.tolist() == [(0.0, 0.0)] * count


def test_spare_lanes_repeat_the_last_row_and_are_not_written():
    rows = allocate_table(Point, 12)
    rows["x"], rows["y"] = np.arange(12), -1.0
    header = table(rows)
    assert _double(address_of(header), 2, 3) == 2 + 3 + 6 * 4
    assert rows["y"].tolist() == [-1, -1, 4, 6, 8] + [-1] * 7
