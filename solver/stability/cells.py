"""What the cells of a linear pump say of its waves, and of themselves."""

import math

import numpy as np

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.solver.kernel.disturbance import (
    AIR,
    ENTRIES,
    LIQUID,
    NODES,
    PRESSURE,
    WEIGHTS,
    LinearCell,
    LinearPump,
    Matrices,
)
from riserflow.solver.quantities import Records


@compiled
def crossing_time(cell: LinearCell) -> float:
    """A bound on the time that the slowest wave spends in a cell: the eigenvalues of A₁ are the waves' times."""
    time = 0.0
    for node in range(len(NODES)):
        storage, squares = cell.nodes[node].storage, 0.0
        for row in range(ENTRIES):
            for column in range(ENTRIES):
                squares += storage[row].by[column] * storage[column].by[row]
        time += WEIGHTS[node] * math.sqrt(abs(squares))
    return time


@compiled
def roughness(pump: LinearPump) -> float:
    """How far the matrices bend within the cells, as a share of their size. A step in a closure makes it large."""
    greatest = 0.0
    for row in (_SOURCE, LIQUID, PRESSURE):
        for column in (AIR, LIQUID):
            bend, size = 0.0, 1e-300
            for index in range(pump.injector, pump.count):
                nodes = pump.cells[index].nodes
                middle = _entry(nodes[1], row, column)
                bend += abs(_entry(nodes[0], row, column) - 2.0 * middle + _entry(nodes[2], row, column))
                size += abs(middle)
            greatest = max(greatest, bend / size)
    return greatest


_SOURCE = -1


@inlined
def _entry(matrices: Matrices, row: int, column: int) -> float:
    return matrices.source.by[column] if row == _SOURCE else matrices.storage[row].by[column]


def is_ill_posed(cells: Records) -> bool:
    """Whether some wave has no real speed, so that it grows the faster the shorter it is."""
    times = np.linalg.eigvals(cells["nodes"]["storage"]["by"])
    return bool((np.abs(times.imag) > 1e-3 * np.abs(times).max(axis=-1, keepdims=True)).any())
