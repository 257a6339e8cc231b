import os

# Test processes share the cores, so none may start a thread for each. NumPy reads this when it is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

import riserflow
from riserflow.closures import registry
from riserflow.solver.analytical import MODELS


def pytest_addoption(parser):
    parser.addoption("--random-cases", type=int, default=1000, help="how many seeded random cases to solve")
    parser.addoption("--random-runs", type=int, default=15, help="how many seeded random runs in time to make")
    parser.addoption("--random-closures", type=int, default=32, help="how many seeded random closures to compile")


def pytest_collection_modifyitems(items):
    """The manual's examples are the slowest tests. Left to the last, they would keep one worker busy alone."""
    items.sort(key=lambda item: item.path.name != "test_manual.py")


@pytest.fixture(autouse=True, scope="module")
def plugins_stay_in_their_module():
    """Every comparison and report tries each closure and model that is registered, so one test's would slow others."""
    before = {kind: dict(closures) for kind, closures in registry._registry.items()}
    models = dict(MODELS)
    yield
    MODELS.clear()
    MODELS.update(models)
    for kind, closures in registry._registry.items():
        registry._replaced += closures.values()
        closures.clear()
        closures.update(before[kind])


@pytest.fixture(scope="session")
def lab():
    """A 40 mm rig on the default closures."""
    return riserflow.make_case(
        riser={"diameter": 0.04, "injector_depth": 3.0, "lift": 1.0, "suction_length": 0.3}, air={"flow": 0.002}
    )


@pytest.fixture(scope="session")
def dredge():
    """A 60 m gravel dredge on the default closures."""
    return riserflow.make_case(
        riser={"diameter": 0.3, "injector_depth": 60.0, "lift": 4.0, "suction_length": 10.0},
        air={"flow": 0.4},
        solids={"diameter": 0.02, "concentration": 0.08},
    )
