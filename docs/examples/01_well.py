"""
What does my pump deliver?
==========================

Four values describe a pump. The answer comes with a verdict and a likely range.
"""

import riserflow

case = riserflow.make_case(
    riser={"diameter": "4 in", "injector_depth": "20 m", "lift": "5 m"},
    air={"flow": "35 cfm"},
)
solution = riserflow.solve(case)

low, high = solution.likely_range
print(f"Verdict: {solution.verdict}")
print(f"Delivery: {3600 * solution.liquid_flow:.0f} m³/h, likely {3600 * low:.0f} to {3600 * high:.0f}")

riserflow.plots.save(riserflow.plots.profile(solution), "well.png")
