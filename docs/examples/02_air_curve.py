"""
How much air should I use?
==========================

The efficiency peaks on much less air than the delivery does.
"""

import riserflow

curve = riserflow.air_curve(riserflow.load_case("kassab"))

riserflow.plots.save(riserflow.plots.curve(curve), "air-curve.png")
