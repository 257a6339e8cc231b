"""What the linear analysis says of an operating point."""

from typing import NamedTuple

from riserflow.solver.findings import Remark
from riserflow.solver.quantities import Code


class Stability(Code):
    """The numbers are stored in HDF5 files and never change."""

    STABLE = 0
    OSCILLATES = 1
    RUNS_AWAY = 2


class Mode(NamedTuple):
    """The least stable mode, which varies as e^(st). A pump that does not deliver has none."""

    stability: str | None = None  #: the name of a `Stability`
    growth_rate: float | None = None  #: Re s, in 1/s. None where the air flow hunts, since no steady state exists
    period: float | None = None  #: 2π / Im s, in seconds. None where the mode does not oscillate
    note: Remark = ""  #: why a delivering pump has no verdict or no growth rate, as a clause


class Remedy(NamedTuple):
    """A change of the case that makes it stable, in SI."""

    factor: float  #: on the air, or on the holes' diameter
    air_flow: float
    supply_pressure: float  #: that the compressor then runs at


class Remedies(NamedTuple):
    air: Remedy | None = None
    holes: Remedy | None = None
