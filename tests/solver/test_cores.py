"""Work that is shared among threads gives what one thread gives."""

import threading

import numpy as np
import pytest

import riserflow
from riserflow.solver.assessment.points import Points
from riserflow.solver.cores import mapped, using_cores


def test_items_are_shared_and_come_back_in_order():
    both = threading.Barrier(2, timeout=60)

    def square(number):
        if number < 2:
            both.wait()
        return number**2

    with using_cores(2):
        assert mapped(square, range(50)) == [number**2 for number in range(50)]


def test_an_error_on_any_thread_is_raised():
    with using_cores(2), pytest.raises(ZeroDivisionError):
        mapped(lambda number: 1 / (number - 7), range(20))


def test_verdicts_and_designs_are_the_same_on_any_number_of_cores(dredge):
    found = []
    for cores in (1, 3):
        with using_cores(cores):
            points = Points(dredge, {"air.flow": np.geomspace(0.03, 1.0, 60)})
            design = riserflow.size(dredge, solids_flow="40 t/h")
            found.append([points["liquid_flow"], *points.modes, points.greatest_load, design.case.air.flow])
    assert len({*found[0][1]}) > 1
    assert all(np.array_equal(*pair, equal_nan=True) for pair in zip(*found, strict=True))
