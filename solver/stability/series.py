"""The matrices that carry a disturbance along the pipe, as power series in s. This part is compiled.

The pipe is cut into thin slices, and a run of slices makes a block with one series. Once the series are known, the
cost of a value of s follows the number of waves in the pipe, and not the number of its sections.
"""

import math
from typing import Annotated, Any

import numpy as np

from riserflow.closures.compiler.decorators import compiled, entry_point, inlined
from riserflow.closures.compiler.lanes import WIDTH, Lanes, lane, spread, with_lane
from riserflow.closures.compiler.records import on_stack

#: The most entries that a state has. The last is always the pressure.
SIZE = 5

#: The most radians that a wave may turn through in a slice, and in a block. A block's series loses e^phase to rounding.
SLICE_PHASE, BLOCK_PHASE = 1.2, 13.0

#: The series of e^BLOCK_PHASE needs fewer terms than this.
TERMS = 48

#: Three Gauss points on [0, 1], and their weights.
NODES = 0.5 + math.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
WEIGHTS = np.array([5.0, 8.0, 5.0]) / 18.0

#: Values at the nodes, to the coefficients of the parabola through them; and to its integral up to each node.
TO_POWERS = np.linalg.inv(np.vander(NODES, increasing=True))
INTEGRAL = (NODES[:, None] ** np.arange(1, 4) / np.arange(1, 4)) @ TO_POWERS


class Matrix:
    """Each row holds its columns in lanes."""

    rows: Annotated[list[Lanes], SIZE]


class Series:
    terms: Annotated[list[Matrix], TERMS]


class AtNodes:
    at: Annotated[list[Matrix], 3]


class ComplexLanes:
    """A list of complex numbers, for eight values of s."""

    real: Annotated[list[Lanes], TERMS]
    imag: Annotated[list[Lanes], TERMS]


_blank_matrix, _blank_series, _blank_nodes, _blank_complexes = map(on_stack, (Matrix, Series, AtNodes, ComplexLanes))


@entry_point
def multiply_out(slices: Any, blocks: Any, lengths: Any) -> int:
    """Fill in the blocks' series and their numbers of terms from some `PipeSlices`. Return the number of blocks."""
    series, size, count, phase, terms = _blank_series(), blocks.shape[1], 0, 0.0, 0
    for index in range(len(slices.phase)):
        phase += slices.phase[index]
        terms = _lengthen(series, size, terms, phase)
        for term in range(terms if slices.jointed[index] else 0):
            _pass_joint(slices.joint, index, series.terms[term])
        _cross(slices, index, series, terms)
        if index + 1 == len(slices.phase) or phase + slices.phase[index + 1] > BLOCK_PHASE:
            for term in range(terms):
                for row in range(size):
                    for column in range(size):
                        blocks[count, row, column, term] = lane(series.terms[term].rows[row], column)
            lengths[count], count, phase, terms = terms, count + 1, 0.0, 0
    return count


@compiled
def _lengthen(series: Series, size: int, terms: int, phase: float) -> int:
    """Give a series as many terms as that of e^phase needs. One with no terms becomes the identity."""
    needed, last = 1, phase
    while needed < 3 or (last > 1e-7 * min(phase, 1.0) ** 2 and needed < TERMS):
        needed += 1
        last *= phase / needed
    for term in range(terms, needed):
        for row in range(size):
            series.terms[term].rows[row] = with_lane(spread(0.0), row, 1.0 if term == 0 else 0.0)
    return max(needed, terms)


@inlined
def _pass_joint(joints: Any, index: int, matrix: Matrix) -> None:
    size, product = joints.shape[1], _blank_matrix()
    for row in range(size):
        product.rows[row] = spread(0.0)
        for column in range(size):
            product.rows[row] += joints[index, row, column] * matrix.rows[column]
    for row in range(size):
        matrix.rows[row] = product.rows[row]


@compiled
def _cross(slices: Any, index: int, series: Series, terms: int) -> None:
    """Carry the series Σ Yₖ sᵏ over one slice, by Gauss collocation of Yₖ′ = A₀ Yₖ + A₁ Yₖ₋₁."""
    size, values, slopes, pull = slices.joint.shape[1], _blank_nodes(), _blank_nodes(), _blank_matrix()
    for term in range(terms):
        start = series.terms[term]
        for node in range(3):
            for row in range(size):
                slope = spread(0.0)
                for column in range(size if term > 0 else 0):
                    slope += slices.storage[index, node, row, column] * values.at[node].rows[column]
                slopes.at[node].rows[row] = slope
        for node in range(3):
            total = spread(0.0)
            for row in range(size):
                values.at[node].rows[row] = start.rows[row] + _weighed(INTEGRAL[node], slopes, row)
                total += slices.source[index, node, row] * values.at[node].rows[row]
            pull.rows[node] = total
        # Only the pressure's row is implicit, since A₀ has no other.
        for node in range(3):
            for other in range(3):
                slopes.at[node].rows[size - 1] += slices.implicit[index, node, other] * pull.rows[other]
        for node in range(3):
            values.at[node].rows[size - 1] = start.rows[size - 1] + _weighed(INTEGRAL[node], slopes, size - 1)
        for row in range(size):
            start.rows[row] += _weighed(WEIGHTS, slopes, row)


@inlined
def _weighed(weights: Any, nodes: AtNodes, row: int) -> Lanes:
    return weights[0] * nodes.at[0].rows[row] + weights[1] * nodes.at[1].rows[row] + weights[2] * nodes.at[2].rows[row]


@entry_point
def carry(blocks: Any, lengths: Any, start: Any, s: Any, ends: Any) -> None:
    """Multiply a vector by each block in turn, at each s. `ends` takes the products."""
    size, powers, vector = len(start), _blank_complexes(), _blank_complexes()
    for first in range(0, len(s), WIDTH):
        width, real, imag = min(len(s) - first, WIDTH), spread(0.0), spread(0.0)
        for place in range(width):
            real, imag = with_lane(real, place, s[first + place].real), with_lane(imag, place, s[first + place].imag)
        powers.real[0], powers.imag[0] = spread(1.0), spread(0.0)
        for term in range(1, TERMS):
            powers.real[term] = powers.real[term - 1] * real - powers.imag[term - 1] * imag
            powers.imag[term] = powers.real[term - 1] * imag + powers.imag[term - 1] * real
        for row in range(size):
            vector.real[row], vector.imag[row] = spread(start[row]), spread(0.0)
        for block in range(len(lengths)):
            _apply(blocks, block, lengths[block], powers, vector)
        for row in range(size):
            for place in range(width):
                ends[row, first + place] = complex(lane(vector.real[row], place), lane(vector.imag[row], place))


@inlined
def _apply(blocks: Any, block: int, terms: int, powers: ComplexLanes, vector: ComplexLanes) -> None:
    size, product = blocks.shape[1], _blank_complexes()
    for row in range(size):
        product.real[row], product.imag[row] = spread(0.0), spread(0.0)
        for column in range(size):
            real, imag = spread(0.0), spread(0.0)
            # A row that nothing disturbs is common: no air in the suction pipe, and one supply for all the riser.
            constant = blocks[block, row, column, 1] == 0.0 and blocks[block, row, column, 2] == 0.0
            for term in range(1 if constant else terms):
                real += blocks[block, row, column, term] * powers.real[term]
                imag += blocks[block, row, column, term] * powers.imag[term]
            product.real[row] += real * vector.real[column] - imag * vector.imag[column]
            product.imag[row] += real * vector.imag[column] + imag * vector.real[column]
    for row in range(size):
        vector.real[row], vector.imag[row] = product.real[row], product.imag[row]
