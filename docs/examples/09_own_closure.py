"""
What if I use my own correlation?
=================================

A decorated function is compiled, and can then be named wherever a built-in closure can.
"""

import math

import numpy as np

import riserflow
from riserflow.closures import GRAVITY, void_closure


@void_closure("slow-slugs")
def slow_slugs(flow):
    drift = 0.3 * math.sqrt(GRAVITY * flow.diameter)
    return flow.gas_flux / (1.15 * flow.total_flux + drift)


values = {"air.flow": np.linspace(0.0002, 0.003, 60), "model.void": ["ishii-chisholm", "constant-slip", "slow-slugs"]}
lines = riserflow.sweep(riserflow.load_case("kassab"), values)

riserflow.plots.save(riserflow.plots.sweep(lines), "closures.png")
