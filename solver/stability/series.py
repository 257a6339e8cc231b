"""The matrices that carry a disturbance along the pipe, as power series in s over the reach.

The pipe is cut into thin slices, and a run of slices makes a block with one series. Once the series are known, the
cost of a value of s follows the number of waves in the pipe, and not the number of its sections.
"""

import math
from typing import Annotated

import numpy as np

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, lane, spread, with_lane
from riserflow.closures.compiler.records import ELSEWHERE, on_stack
from riserflow.solver.kernel.disturbance import (
    AIR,
    ENTRIES,
    NODES,
    PRESSURE,
    WEIGHTS,
    Junction,
    LinearCell,
    LinearPump,
    Matrices,
    StateRow,
)
from riserflow.solver.stability.cells import crossing_time

#: A further entry of the state, the same all along the pipe: the air that leaves the line, which injectors share.
SUPPLY, SIZE = ENTRIES, ENTRIES + 1

#: The most radians that a wave may turn through in a slice, and in a block. A block's series loses e^phase to rounding.
SLICE_PHASE, BLOCK_PHASE = 1.2, 13.0

#: The series of e^BLOCK_PHASE needs fewer terms than this.
TERMS = 48

#: Values at the nodes, to the coefficients of the parabola through them; and to its integral up to each node.
TO_POWERS = np.linalg.inv(np.vander(NODES, increasing=True))
INTEGRAL = (NODES[:, None] ** np.arange(1, 4) / np.arange(1, 4)) @ TO_POWERS


class Polynomial:
    terms: int  #: up to the last that is not zero
    of: Annotated[list[float], TERMS]


class Transfer:
    """What the state is multiplied by on its way up a length of pipe."""

    entries: Annotated[list[Polynomial], SIZE * SIZE]  #: by row, and then by column


class Transfers:
    """The whole pipe. Those below the main injector end with the way into it, and the last with the way out."""

    blocks: Annotated[list[Transfer], ELSEWHERE]
    room: int
    count: int
    below_injector: int
    reach: float  #: the greatest |s|


class Matrix:
    """Each row holds its columns in lanes. The supply's row never changes, and is left out."""

    rows: Annotated[list[Lanes], ENTRIES]


class AtNodes:
    at: Annotated[list[Matrix], len(NODES)]


class Series:
    """A block that is being built."""

    terms: Annotated[list[Matrix], TERMS]
    count: int
    phase: float


class Slice:
    """A thin part of a cell."""

    nodes: Annotated[list[Matrices], len(NODES)]
    implicit: Annotated[list[StateRow], len(NODES)]  #: the inverse of the collocation's matrix for the pressure


_blank_series, _blank_nodes, _blank_slice = on_stack(Series), on_stack(AtNodes), on_stack(Slice)


@compiled
def multiply_out(pump: LinearPump, pipe: Transfers) -> bool:
    """Fill in the blocks for their reach, and say whether there was room."""
    series, thin = _blank_series(), _blank_slice()
    pipe.count, series.count, series.phase = 0, 0, 0.0
    _lengthen(series, 0.0)
    for index in range(pump.count):
        cell = pump.cells[index]
        _pass_joint(cell.entry, series)
        if index == pump.injector:
            _end_block(series, pipe)
            pipe.below_injector = pipe.count
        phase = pipe.reach * crossing_time(cell)
        if not phase < (pipe.room - pipe.count - 3) * (BLOCK_PHASE - SLICE_PHASE):
            return False
        slices = max(math.ceil(phase / SLICE_PHASE), 1)
        for number in range(slices):
            if series.phase + phase / slices > BLOCK_PHASE:
                _end_block(series, pipe)
            _lengthen(series, phase / slices)
            _cut(cell, number, slices, pipe.reach, thin)
            _cross(thin, series)
    _pass_joint(pump.outlet, series)
    _end_block(series, pipe)
    return True


@inlined
def terms_for(phase: float, tolerance: float) -> int:
    """How many terms the series of e^phase needs."""
    needed, last = 1, phase
    while needed < 3 or (last > tolerance * min(phase, 1.0) ** 2 and needed < TERMS):
        needed += 1
        last *= phase / needed
    return needed


@compiled
def _lengthen(series: Series, phase: float) -> None:
    """Make room for a further phase. A series with no terms becomes the identity."""
    series.phase += phase
    for term in range(series.count, terms_for(series.phase, 1e-7)):
        for row in range(ENTRIES):
            series.terms[term].rows[row] = with_lane(spread(0.0), row, 1.0 if term == 0 else 0.0)
        series.count = term + 1


@compiled
def _end_block(series: Series, pipe: Transfers) -> None:
    """Store the series, and begin another."""
    for row in range(SIZE):
        for column in range(SIZE):
            entry = pipe.blocks[pipe.count].entries[row * SIZE + column]
            entry.terms = 0
            for term in range(TERMS):
                entry.of[term] = 1.0 if term == 0 and row == column else 0.0
                if term < series.count and row != SUPPLY:
                    entry.of[term] = lane(series.terms[term].rows[row], column)
                if entry.of[term] != 0.0:
                    entry.terms = term + 1
    pipe.count, series.count, series.phase = pipe.count + 1, 0, 0.0
    _lengthen(series, 0.0)


@compiled
def _pass_joint(joint: Junction, series: Series) -> None:
    for term in range(series.count):
        matrix = series.terms[term]
        matrix.rows[PRESSURE] += _times(joint.pressure, matrix)
    series.terms[0].rows[AIR] += with_lane(spread(0.0), SUPPLY, joint.air)


@inlined
def _times(row: StateRow, matrix: Matrix) -> Lanes:
    by, rows = row.by, matrix.rows
    return by[0] * rows[0] + by[1] * rows[1] + (by[2] * rows[2] + by[3] * rows[3])


@inlined
def _cut(cell: LinearCell, number: int, slices: int, reach: float, thin: Slice) -> None:
    """Interpolate a cell's matrices to the nodes of one of its equal slices."""
    low, middle, high = cell.nodes[0], cell.nodes[1], cell.nodes[2]
    for node in range(len(NODES)):
        x, here = (number + NODES[node]) / slices, thin.nodes[node]
        weights = _weight(0, x) / slices, _weight(1, x) / slices, _weight(2, x) / slices
        _mix(weights, low.source, middle.source, high.source, 1.0, here.source)
        for row in range(ENTRIES):
            _mix(weights, low.storage[row], middle.storage[row], high.storage[row], reach, here.storage[row])
    determinant = 0.0
    for node in range(len(NODES)):
        determinant += _collocated(thin, 0, node) * _cofactor(thin, 0, node)
    for node in range(len(NODES)):
        for other in range(len(NODES)):
            thin.implicit[node].by[other] = _cofactor(thin, other, node) / determinant


@inlined
def _weight(node: int, x: float) -> float:
    return TO_POWERS[0, node] + x * (TO_POWERS[1, node] + x * TO_POWERS[2, node])


@inlined
def _mix(
    weights: tuple[float, float, float], low: StateRow, middle: StateRow, high: StateRow, scale: float, found: StateRow
) -> None:
    for k in range(ENTRIES):
        found.by[k] = scale * (weights[0] * low.by[k] + weights[1] * middle.by[k] + weights[2] * high.by[k])


@inlined
def _collocated(thin: Slice, node: int, other: int) -> float:
    """An entry of the collocation's matrix for the pressure. Its indices wrap round."""
    node, other = node % len(NODES), other % len(NODES)
    return (node == other) - thin.nodes[node].source.by[PRESSURE] * INTEGRAL[node, other]


@inlined
def _cofactor(thin: Slice, row: int, column: int) -> float:
    falling = _collocated(thin, row + 1, column + 1) * _collocated(thin, row + 2, column + 2)
    return falling - _collocated(thin, row + 1, column + 2) * _collocated(thin, row + 2, column + 1)


@inlined
def _cross(thin: Slice, series: Series) -> None:
    """Carry the series Σ Yₖ sᵏ over one slice, by Gauss collocation of Yₖ′ = A₀ Yₖ + A₁ Yₖ₋₁."""
    values, slopes = _blank_nodes(), _blank_nodes()
    for node in range(len(NODES)):
        for row in range(ENTRIES):
            values.at[node].rows[row] = 0.0
    for term in range(series.count):
        start = series.terms[term]
        for node in range(len(NODES)):
            for row in range(ENTRIES):
                slopes.at[node].rows[row] = _times(thin.nodes[node].storage[row], values.at[node])
        for node in range(len(NODES)):
            for row in range(ENTRIES):
                values.at[node].rows[row] = start.rows[row] + _integrated(node, slopes, row)
        # Only the pressure's row is implicit, since A₀ has no other.
        for other in range(len(NODES)):
            pull = _times(thin.nodes[other].source, values.at[other])
            for node in range(len(NODES)):
                slopes.at[node].rows[PRESSURE] += thin.implicit[node].by[other] * pull
        for node in range(len(NODES)):
            values.at[node].rows[PRESSURE] = start.rows[PRESSURE] + _integrated(node, slopes, PRESSURE)
        for row in range(ENTRIES):
            start.rows[row] += _integrated(_WHOLE_SLICE, slopes, row)


_WHOLE_SLICE, _INTEGRALS = len(NODES), np.vstack([INTEGRAL, WEIGHTS])


@inlined
def _integrated(up_to: int, slopes: AtNodes, row: int) -> Lanes:
    low, middle, high = slopes.at[0].rows[row], slopes.at[1].rows[row], slopes.at[2].rows[row]
    return _INTEGRALS[up_to, 0] * low + _INTEGRALS[up_to, 1] * middle + _INTEGRALS[up_to, 2] * high
