"""Closures are written for one cross-section and compiled for eight. Plain Python is the independent answer."""

import ctypes
import dataclasses
import math

import numpy as np
import pytest

from riserflow.closures import LocalFlow, available, friction_closure
from riserflow.closures.compiler.decorators import translate, with_defaults
from riserflow.closures.compiler.inspection import may_read
from riserflow.closures.compiler.lanes import LANES
from riserflow.closures.compiler.records import Pointer, address_of, allocate
from riserflow.closures.registry import address, lookup
from riserflow.closures.support.callbacks import LocalFlows
from riserflow.solver.case.tables import Model

TABLE = np.array([100.0, 300.0, 200.0, 500.0])
RANGES = {"liquid_flux": (0.01, 5.0), "gas_flux": (0.01, 30.0), "pressure": (1e5, 1e6), "gas_density": (1.0, 100.0)}
RANGES |= {"void_fraction": (0.05, 0.95), "distance": (0.1, 100.0)}


@pytest.mark.parametrize("kind", ["void", "friction", "regime_map"])
def test_a_default_closure_takes_eight_nodes_at_once(kind):
    """A closure that cannot still works, so only this shows that a default got slow."""
    function = lookup(kind, getattr(Model(), kind)).function
    together = translate(function, with_defaults(function, Pointer(LocalFlows, branching=True)), True)
    # A map's nodes part ways at its branches, and each branch returns one regime.
    assert (together.signature.return_type == LANES) == (kind != "regime_map")


def branches(flow):
    if flow.void_fraction < 0.3:
        return 100.0 * math.exp(-flow.gas_flux)
    return 50.0 * flow.gas_flux**1.7 if flow.pressure > 1.5e5 else 400.0 * math.log10(flow.pressure)


def loops(flow):
    value, rounds = flow.pressure, 0
    while value > 1e3:
        value, rounds = 0.8 * value, rounds + 1
    return value + 10.0 * rounds


def looks_up(flow):
    return TABLE[int(4.0 * flow.void_fraction)] * math.tanh(flow.gas_flux) + math.hypot(flow.distance, 1.0)


def check_against_python(closure):
    rng, flows = np.random.default_rng(1), allocate(LocalFlows, 1)
    callback = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)(address(closure))
    for _ in range(20):
        pipe = {"diameter": 10.0 ** rng.uniform(-2.0, 0.0), "inclination": rng.choice([0.0, 0.6])}
        nodes = [
            LocalFlow(**pipe, **{name: math.exp(rng.uniform(*np.log(ends))) for name, ends in RANGES.items()})
            for _ in range(8)
        ]
        for field in dataclasses.fields(LocalFlow):
            values = [getattr(node, field.name) for node in nodes]
            flows[field.name] = values if flows[field.name].ndim > 1 else values[0]
        callback(address_of(flows))
        assert flows["answer"][0] == pytest.approx([closure.function(node) for node in nodes], rel=1e-8)


@pytest.mark.parametrize("function", [branches, loops, looks_up])
def test_nodes_that_take_different_paths_each_get_their_own_answer(function):
    check_against_python(lookup("friction", friction_closure(function.__name__)(function)))


@pytest.mark.parametrize("kind", ["void", "friction", "regime_map"])
def test_every_compiled_closure_gives_what_its_python_gives(kind):
    for closure in available(kind):
        if closure.builtin:
            check_against_python(closure)


def test_a_field_that_a_helper_reads_counts_as_read():
    assert may_read(lambda flow: 2.0 * looks_up(flow), "distance")
    assert not may_read(lambda flow: 2.0 * branches(flow), "distance")
