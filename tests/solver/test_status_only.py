"""Whether a fed pump delivers, asked alone, against the whole solution."""

from types import SimpleNamespace as Fields

import numpy as np
import pytest

import riserflow
from riserflow.solver.kernel import balance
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


def test_a_dip_far_above_the_first_guess_is_found(monkeypatch):
    for name in ("try_flow", "_try_roughly"):
        monkeypatch.setattr(balance, name, lambda rig, march, flow: 1e5 * (flow / 7.0 + 7.0 / flow - 2.01))
    monkeypatch.setattr(balance, "_has_one_dip", lambda rig, march: True)
    rig, march = Fields(inlet_pressure=1e6), Fields(complete=True, trial=Fields(loaded=True))
    assert balance._exceeded_flow(rig, march, 0.01, 100.0, 0.1) == pytest.approx(7.0, rel=0.11)
