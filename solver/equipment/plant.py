"""The machines at the surface: the compressor stage by stage with its coolers, and any vacuum pump."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from riserflow.solver.case import Case, resolve
from riserflow.solver.equipment.compressor import compressor_of, shaft_work
from riserflow.solver.equipment.gas import adiabatic_exponent, enthalpy, gas_of, plain_isothermal_work


class Stage(NamedTuple):
    """One stage of the compressor, and the cooler after it.

    Attributes
    ----------
    suction_pressure, discharge_pressure : float
        Absolute, in Pa.
    suction_temperature, discharge_temperature : float
        In K. The second is before the cooler.
    power : float
        At the shaft, in W.
    cooling_duty : float
        For dry air, in W.
    """

    suction_pressure: float
    discharge_pressure: float
    suction_temperature: float
    discharge_temperature: float
    power: float
    cooling_duty: float


def stages_of(case: Case, air_flow: float, pressure: float, count: int) -> list[Stage]:
    """The stages that give this air at this pressure. Their powers add up to the shaft power."""
    machine, gas = compressor_of(case), gas_of(case)
    pressures = np.geomspace(machine.intake_pressure, max(pressure, machine.intake_pressure), count + 1).tolist()
    cooled = machine.cooler_temperature if count > 1 else machine.intake_temperature
    stages, entering = [], machine.intake_temperature
    for suction, discharge in itertools.pairwise(pressures):
        log_ratio = math.log(discharge / suction)
        work = shaft_work(machine, gas, plain_isothermal_work(gas, suction, discharge, entering), log_ratio)
        hot = entering * (1.0 + math.expm1(adiabatic_exponent(gas) * log_ratio) / machine.efficiency)
        heat = max(work - (enthalpy(gas, discharge, cooled) - enthalpy(gas, suction, entering)), 0.0)
        stages.append(Stage(*map(float, (suction, discharge, entering, hot, air_flow * work, air_flow * heat))))
        entering = cooled
    return stages


def vacuum_power(case: Case, air_flow: float) -> float | None:
    """The isothermal power that brings the air from the outlet up to the atmosphere; None if it needs none."""
    outlet, atmosphere, gas = case.riser.outlet_pressure, resolve.surface_pressure(case.site), gas_of(case)
    if outlet > (1.0 - 1e-9) * atmosphere:
        return None
    return float(air_flow * plain_isothermal_work(gas, outlet, atmosphere, gas.temperature))
