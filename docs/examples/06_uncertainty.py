"""
Which unknown matters most?
===========================

Give each uncertain key a distribution, or a list of choices. The Sobol indices share the variance out among them.
"""

from scipy import stats

import riserflow

inputs = {
    "riser.inlet_loss": stats.uniform(0.5, 4.0),
    "riser.lift": stats.norm(1.6, 0.05),
    "model.friction": ["film-and-entrance", "holdup-wallis"],
}
study = riserflow.uncertainty(riserflow.load_case("kassab"), inputs)

riserflow.plots.save(riserflow.plots.sensitivity(study), "sensitivity.png")
