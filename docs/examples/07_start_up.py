"""
What happens at the start?
==========================

The air enters still water, and the first surge is greater than the steady flow.
"""

import riserflow

history = riserflow.simulate(riserflow.load_case("gravel-dredge"), "start-up")
print(f"Verdict: {history.verdict}")

riserflow.plots.save(riserflow.plots.history(history), "start-up.png")
