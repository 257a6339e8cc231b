"""A block's stream, with no more work on the wall's friction factor than is needed. That is the dearest part of it."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import LaneMask, Lanes, all_of, any_of
from riserflow.closures.compiler.records import on_stack
from riserflow.closures.rheology import is_mud
from riserflow.solver.kernel import fluids
from riserflow.solver.kernel.workspace import Stream
from riserflow.solver.transient.kernel.records import Block, Run

#: A slope is kept until the flow has changed by this share. What is read from it is good to about the square of that.
KEPT_WITHIN = 1e-3

#: The share by which a flux is raised to find a slope.
DIFFERENCE = 1e-5

_new_stream = on_stack(Stream)


@inlined
def is_near(now: Lanes, before: Lanes) -> LaneMask:
    return abs(now - before) <= KEPT_WITHIN * before


@inlined
def set_flows(air: Lanes, liquid: Lanes, solids: Lanes, stream: Stream) -> None:
    """Fill in a stream, but for its friction factor."""
    fluids.set_gas(air, stream)
    stream.liquid_mass_flux, stream.solids_flux, stream.loaded = liquid, solids, any_of(solids > 0.0)
    stream.liquid_darcy = math.nan


@compiled
def set_stream(run: Run, block: Block, air: Lanes, liquid: Lanes, solids: Lanes, stream: Stream) -> None:
    """Fill in a stream. A Newtonian liquid's factor depends on the mass flux alone, and so can follow a tangent."""
    pump, segment, tangent = run.rig.pump, run.rig.segments[block.segment], block.tangent
    mass_flux = liquid + solids * pump.solids.density
    holds = not is_mud(pump.liquid) and all_of(is_near(mass_flux, tangent.mass_flux))
    if holds and tangent.has_slope:
        set_flows(air, liquid, solids, stream)
        stream.liquid_darcy = tangent.darcy + tangent.slope * (mass_flux - tangent.mass_flux)
        return
    fluids.set_stream(pump, segment, air, liquid, solids, stream)
    # In a flow that changes fast, a slope would never be used.
    tangent.mass_flux, tangent.darcy, tangent.has_slope = mass_flux, stream.liquid_darcy, holds
    if holds:
        faster = _new_stream()
        fluids.set_stream(pump, segment, air, (1.0 + DIFFERENCE) * liquid, (1.0 + DIFFERENCE) * solids, faster)
        tangent.slope = (faster.liquid_darcy - tangent.darcy) / (DIFFERENCE * mass_flux + 1e-300)
