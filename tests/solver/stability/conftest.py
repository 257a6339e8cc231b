import numba
import numpy as np
import pytest

from riserflow.closures.compiler.records import from_address
from riserflow.solver.stability.characteristic import evaluate
from riserflow.solver.stability.zeros import Hunt, count_beyond, rightmost_zero

_hunt_at = from_address(Hunt)


@numba.njit(error_model="numpy")
def _look(address, searching):
    hunt = _hunt_at(address)
    hunt.seeds[0].s, hunt.zero_count = 0.0, 0
    evaluate(hunt.function, hunt.seeds, 0, 1)
    at_zero = hunt.seeds[0].value
    return (at_zero, count_beyond(hunt, 0.0), rightmost_zero(hunt)) if searching else (at_zero, 0.0, 0)


@pytest.fixture
def look():
    """F(0) of the function in a memory; and, if `searching`, its count of growing zeros and its search's result."""
    return lambda memory, searching=True: _look(np.asarray(memory.hunt.base).ctypes.data, searching)
