"""
How do I fit the model to my pump?
==================================

A few measured points fix a loss that the drawing does not show. These readings are made up.
"""

import riserflow

case = riserflow.load_case("kassab")
readings = {"air [kg/h]": [1.0, 1.5, 2.0, 3.0, 4.0, 6.0], "water [L/min]": [7.1, 10.6, 12.2, 14.5, 15.2, 16.3]}

fit = riserflow.calibrate(case, readings, ["riser.inlet_loss"])
loss = fit.estimates["riser.inlet_loss"]
print(f"Inlet loss: {loss.value:.1f} velocity heads, within {loss.low:.1f} to {loss.high:.1f}")

riserflow.plots.save(riserflow.plots.validation(riserflow.validate(fit.case, readings)), "calibration.png")
