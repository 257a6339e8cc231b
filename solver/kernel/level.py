"""A pump that does not deliver: the z at which its column stands, from which a march just reaches the inlet."""

import math

from riserflow.closures.compiler.decorators import compiled
from riserflow.closures.constants import GRAVITY
from riserflow.closures.support.roots import Search, advance, start_search
from riserflow.solver.kernel.march import describe_ends
from riserflow.solver.kernel.outputs import Cause
from riserflow.solver.kernel.trials import is_balanced, try_flow
from riserflow.solver.kernel.workspace import March, Rig

#: The shortest column, as a share of the pipe.
_SHORTEST = 1e-9


@compiled
def find_level(rig: Rig, march: March) -> None:
    """Leave the standing column in the march, with its ends described."""
    trial, low = march.trial, rig.z_injector + _SHORTEST * rig.length
    trial.tolerance, trial.choice.swap_share, march.on_transition = march.wanted, 0.0, False
    if trial.air_flow > 0.0 and not _shortfall_from(rig, march, low) < 0.0:
        # No aerated column balances: the air cannot rise, and leaves by the inlet.
        trial.air_flow, march.cause = 0.0, Cause.BLOWS_OUT.value
    low = low if trial.air_flow > 0.0 else 0.0
    weight = GRAVITY * rig.pump.liquid.density
    search = _close_in(rig, march, start_search(rig.length, weight, low, rig.length, 1e-2 * march.wanted))
    if search.low > 0.0 and not is_balanced(rig, march):
        # The column stands at the brim, at a fitting or at a change of bore, where the shortfall jumps.
        search = _close_in(rig, march, start_search(search.x, math.nan, search.low, search.high, 1e-14))
        _shortfall_from(rig, march, search.x if is_balanced(rig, march) else search.low)
    describe_ends(rig, march)


@compiled
def _close_in(rig: Rig, march: March, search: Search) -> Search:
    while not search.done:
        shortfall = _shortfall_from(rig, march, search.x)
        # A level this low means an empty pipe: the outlet's pressure holds the liquid out.
        search = advance(search, shortfall if search.x > _SHORTEST * rig.length else 0.0)
    return search


@compiled
def _shortfall_from(rig: Rig, march: March, z: float) -> float:
    march.trial.z_start = z
    return try_flow(rig, march, 0.0)
