"""
Where does the air's work go?
=============================

The air makes the column in the pipe lighter. The lift, the solids and friction spend that gain.
"""

import riserflow

solution = riserflow.solve(riserflow.load_case("gravel-dredge"))
print(f"{3.6 * solution.solids_flow:.0f} t/h of gravel on {solution.power / 1000:.0f} kW")

riserflow.plots.save(riserflow.plots.budget(solution), "budget.png")
