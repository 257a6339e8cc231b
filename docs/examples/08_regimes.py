"""
Which flow regimes are in the riser?
====================================

The air expands as it rises, so the flow moves across the regime map from the injector to the outlet.
"""

import riserflow

solution = riserflow.solve(riserflow.load_case("nodule-lift"))
for change in solution.transitions:
    print(f"{change.below} to {change.above} at a depth of {-change.elevation:.0f} m")

riserflow.plots.save(riserflow.plots.regime_map(solution, width="140 mm"), "regimes.png")
