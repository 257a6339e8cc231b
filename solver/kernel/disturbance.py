"""A pump's equations for a small disturbance.

The state y holds the flows of air, liquid and solids, and P = p + M. The three masses and the momentum G obey
∂U/∂t + ∂y/∂z = −S, so a disturbance that varies as e^(st) obeys dy/dz = (A₀ + s A₁) y, with A₀ = −∂S/∂y and
A₁ = −∂U/∂y.
"""

import math
from typing import Annotated

import numpy as np

from riserflow.closures.compiler.records import ELSEWHERE

#: The entries of the state: air in kg/s, liquid and solids in m³/s, and p + M.
ENTRIES = 4
AIR, LIQUID, SOLIDS, PRESSURE = range(ENTRIES)

#: Three Gauss points on [0, 1], and their weights.
NODES = 0.5 + math.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
WEIGHTS = np.array([5.0, 8.0, 5.0]) / 18.0


class StateRow:
    """One number for each entry of the state."""

    by: Annotated[list[float], ENTRIES]


class Matrices:
    """At one node. They are per cell, and not per metre."""

    source: StateRow  #: the pressure's row of A₀, which has no other
    storage: Annotated[list[StateRow], ENTRIES]  #: A₁


class Junction:
    """What the state gains on its way from one length of pipe into the next."""

    pressure: StateRow
    air: float  #: a further injector's share of what leaves the line


class LinearCell:
    """A short length of one stretch."""

    entry: Junction
    nodes: Annotated[list[Matrices], len(NODES)]


class AirSide:
    """The holes, the compressor, and the line as one volume at the pressure of its foot."""

    is_imposed: bool  #: the air enters at a steady rate, and the rest is not set
    foot: float  #: with `supply`, a change of the foot's pressure and of the compressor's flow that go together
    supply: float
    main_share: float
    capacity: float  #: the line's air, in kg per Pa
    resistance: float  #: ∂(pressure at the foot)/∂(air that leaves the line)
    feedback: float  #: ∂(pressure at the foot)/∂(pressure in the riser); 0 where the holes are choked


class LinearPump:
    """The pipe as a row of cells from the inlet up, with what it meets at its ends."""

    wanted: int  #: about how many cells to make. Each step of the march has at least two
    room: int
    count: int
    cells: Annotated[list[LinearCell], ELSEWHERE]
    injector: int  #: the first cell above the main injector
    inflow: StateRow  #: the state outside the inlet, for a unit of liquid flow
    outlet: Junction
    injector_pressure: StateRow  #: ∂p/∂y just above the main injector
    air: AirSide

    length: float
    void_time: float  #: that the gas takes to cross the pipe that has any
    sound_time: float  #: likewise, by Wood's speed of sound for isothermal bubbles
    bores: float  #: the length of that pipe, in diameters
