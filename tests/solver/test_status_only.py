"""Whether a fed pump delivers, asked alone, against the whole solution."""

import numpy as np
import pytest

import riserflow
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.steady import delivering, outcomes_at


@pytest.mark.parametrize("name", ["gravel-dredge", "nodule-lift"])
def test_it_agrees_on_random_pumps(name):
    case, rng = riserflow.load_case(name), np.random.default_rng(1)
    running = riserflow.solve(case)
    changes = {
        "air.flow": running.air_flow * np.exp(rng.uniform(-2.0, 2.0, 1500)),
        "solids.rate": running.solids_flow * np.exp(rng.uniform(-3.0, 2.0, 1500)),
        "solids.diameter": rng.uniform(0.001, 0.15, 1500),
    }
    alone, whole = (delivering(outcomes_at(case, changes, each)) for each in (Detail.STATUS, Detail.FIGURES))
    assert 0.1 < whole.mean() < 0.9
    assert alone.tolist() == whole.tolist()


def test_a_dip_far_above_the_first_guess_is_found():
    # The guess knows nothing of a closure with no wall friction, so it is many times too low.
    riser = {"diameter": 0.02, "injector_depth": 2000.0, "suction_length": 2000.0, "lift": 1.0}
    model = {"void": "homogeneous", "friction": "stenning-martin", "friction_factor": 1e-5}
    case = riserflow.make_case(riser=riser, air={"flow": 0.02}, solids={"diameter": 0.001, "rate": 0.1}, model=model)
    assert riserflow.traverse(case, 1e-3).pressure_margin < 0.0 < riserflow.traverse(case, 3e-3).pressure_margin
    assert delivering(outcomes_at(case, {}, Detail.STATUS))[0]
