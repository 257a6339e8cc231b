"""One unit to each kind of quantity, for as long as the page is open."""

import numpy as np

from riserflow.explorer.state import State
from riserflow.printing.units import Formatter, Shown, units_named
from riserflow.solver.case import Case


class FixedUnits(Formatter):
    """Every figure takes the unit that suits the case as it was loaded, so that any two states can be compared."""

    def __init__(self, system: str, loaded: State) -> None:
        pump = loaded.solution
        usual = units_named(system).at(pump.case)
        super().__init__(usual.is_us, usual.atmosphere, usual.gravity)
        liquid = loaded.delivery or float(np.nanmax(loaded.curve.liquid_flow, initial=0.0))
        # A pump with no solids may be given some, of the order of 100 kg in a cubic metre.
        solids = (pump.case.solids and pump.case.solids.rate) or pump.solids_flow or 100.0 * liquid
        head = pump.startup_pressure - usual.atmosphere
        self._typical = {
            "liquid": liquid,
            "solids": solids,
            "dry_solids": solids,
            "free_air": pump.air_flow,
            "power": pump.power,
            "per_volume": pump.energy_per_volume or 0.0,
            "absolute": pump.startup_pressure,
            "difference": head,
            "gauge": head,
        }

    def at(self, case: Case, varied: object = ()) -> Formatter:
        """No control changes the site or the gas."""
        return self

    def unit(self, kind: str, typical: float | None = None) -> Shown:
        zero = self.atmosphere if kind == "gauge" else 0.0
        return super().unit(kind, zero + self._typical.get(kind, 0.0))
