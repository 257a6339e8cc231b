"""
Which bore suits my air?
========================

A sweep solves every pair of values, and returns an xarray Dataset. Plain numbers are in SI.
"""

import numpy as np

import riserflow

case = riserflow.load_case("kassab")
values = {"air.flow": np.linspace(0.0003, 0.004, 60), "riser.diameter": np.linspace(0.015, 0.08, 60)}
grid = riserflow.sweep(case, values)

best = grid["liquid_flow"].sel({"air.flow": 0.002}, method="nearest").idxmax()
print(f"On 2 g/s of air, a bore of {1000 * best.item():.0f} mm delivers the most")

riserflow.plots.save(riserflow.plots.sweep(grid), "sweep.png")
