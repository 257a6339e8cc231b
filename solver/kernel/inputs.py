"""What the kernel is given. Everything is in SI, and NaN marks a value that is not given."""

import enum
from typing import Annotated

from riserflow.closures.flow import Regime
from riserflow.solver.case.resolve import LiquidSpec
from riserflow.solver.equipment.air_line import AirLineSpec
from riserflow.solver.equipment.compressor import CompressorSpec
from riserflow.solver.equipment.gas import GasSpec
from riserflow.solver.equipment.losses import LossSpec
from riserflow.solver.equipment.solids import SolidsSpec
from riserflow.solver.equipment.surroundings import SurroundingsSpec
from riserflow.solver.kernel.shortcuts import Shortcuts

REGIMES = len(Regime)


class Detail(enum.IntEnum):
    """How much to work out. Each level includes those before it."""

    STATUS = 0  #: only whether it delivers: the flows may be any that the pump can exceed
    DELIVERY = 1  #: of a pump that does not deliver, only the status
    PRESSURES = 2
    FIGURES = 3
    REGIMES = 4
    OTHER_ROOTS = 5  #: and the other searches beside the answer


class Task(enum.IntEnum):
    """What to do with each case. A cross-section's point comes with its z and pressure, and with what passes there."""

    SOLVE = 0
    SECTIONS_AT_FLUXES = 1
    SECTIONS_AT_FLOWS = 2  #: the point's fluxes hold flows, as in a `Trial`, and its state is given too
    AS_A_MAP_SEES = 3  #: at fluxes, and the job's `flows` are filled in too
    SOLVE_AT_HEIGHTS = 4  #: the profile's points come with their elevations
    LINEARISE = 5  #: solve it, and fill in the job's linear pump

    @property
    def solves(self) -> bool:
        return self in (Task.SOLVE, Task.SOLVE_AT_HEIGHTS, Task.LINEARISE)


class Closures:
    """The case's closures, as addresses. A void and a friction closure make a pair; the model's own is the first."""

    void: Annotated[list[int], REGIMES]
    friction: Annotated[list[int], REGIMES]
    pair_of: Annotated[list[int], REGIMES]  #: by regime
    pairs: int
    regime_map: int
    settling: int
    development: int  #: or 0, if there is no law
    start: int  #: or 0, if the law's state at the injector is `start_state`
    start_state: float
    read_distance: bool  #: the mixture may depend on where it is in the pipe, by its distance or its state
    map_reads_distance: bool  #: likewise. A blend reaches along the pipe, so its mixture then does too
    map_reads_void: bool
    void_reads_state: bool
    law_reads_distance: bool
    state_acts: bool  #: the pressures depend on the state


class Pump:
    """The numbers of one case."""

    gas: GasSpec
    liquid: LiquidSpec
    solids: SolidsSpec
    outside: SurroundingsSpec
    compressor: CompressorSpec
    line: AirLineSpec
    losses: LossSpec
    shortcuts: Shortcuts

    lift: float
    injector_depth: float
    air_pipe_diameter: float
    outlet_pressure: float
    air_flow: float
    liquid_flow: float  #: given for a traverse, NaN for an operating point
    effectiveness: float

    friction_factor: float
    c0: float
    drift_velocity: float
    slip_ratio: float
    regime_blend: float
    tolerance: float
    wall_rated: bool  #: the case gives a collapse rating, so the load with a plugged inlet is always wanted
    row: int  #: cases that follow one another with the same number, other than 0, are neighbours on a grid


class SectionSpec:
    """The sizes leave out any air pipe."""

    length: float
    diameter: float  #: hydraulic
    narrowest: float
    area: float
    perimeter: float
    roughness: float
    inclination: float
    loss: float  #: at its lower end


class InjectionSpec:
    """Injection points are listed from the shallowest down to the main injector."""

    depth: float
    share: float
    kick_off: bool


class GrainSpec:
    diameter: float
    share: float
