"""The band of frequencies in which a linear pump's modes are sought, and the way into the compiled search."""

import enum
import math

from riserflow.closures.compiler.decorators import compiled, entry_point, inlined
from riserflow.closures.compiler.records import from_address
from riserflow.closures.constants import GRAVITY
from riserflow.solver.kernel.disturbance import LinearPump
from riserflow.solver.stability.cells import crossing_time, roughness
from riserflow.solver.stability.series import multiply_out
from riserflow.solver.stability.zeros import Hunt, Result, count_beyond, rightmost_zero

#: Modes are sought up to this many void waves in the pipe, and on up to this many half-waves of sound.
VOID_WAVES, SOUND_HALF_WAVES = 12, 3

#: But a void wave shorter than this many bores is beyond a one-dimensional model.
SHORTEST_WAVE = 4.0

#: The most waves of the slowest kind that are followed; and the most if it would otherwise leave under three of void.
MOST_WAVES, MOST_SLOW_WAVES = 100, 300

#: Cells of more `roughness` than this may be too long.
ROUGH = 0.01


class Sought(enum.IntEnum):
    LEADING_MODE = 0
    ANY_GROWTH = 1  #: where the cells are smooth, a count is enough. `best` is then 1 or −1
    IN_THE_SAME_BAND = 2  #: the leading mode, within the `band` of an earlier question


class Inquiry:
    """A question about the linear pump in a hunt's function, and its answer."""

    hunt: Hunt
    question: int
    band: float  #: the greatest |s| at which modes are sought
    slowest: float  #: the time that the slowest wave takes to cross the pipe
    is_rough: bool
    result: int


_inquiry_at = from_address(Inquiry)


@entry_point
def inquire(address: int) -> None:
    """Answer the `Inquiry` at an address."""
    inquiry = _inquiry_at(address)
    pump = inquiry.hunt.function.pump
    inquiry.slowest, inquiry.is_rough = 0.0, roughness(pump) > ROUGH
    for index in range(pump.count):
        inquiry.slowest += crossing_time(pump.cells[index])
    if inquiry.question != Sought.IN_THE_SAME_BAND.value:
        inquiry.band = _band(pump, inquiry.slowest)
    only_counts = inquiry.question == Sought.ANY_GROWTH.value and not inquiry.is_rough
    inquiry.result = _search(inquiry.hunt, inquiry.band, inquiry.slowest, only_counts)


@compiled
def _search(hunt: Hunt, reach: float, slowest: float, only_counts: bool) -> int:
    # A pipe with next to no air has no slow waves to set the scale, and viscosity may stop it in an instant.
    for _ in range(8):
        delay = max(slowest, 2.0 * math.pi * VOID_WAVES / reach)
        hunt.function.pipe.reach, hunt.spacing, hunt.zero_count = reach, 1.0 / delay, 0
        if not multiply_out(hunt.function.pump, hunt.function.pipe):
            return Result.SINGULAR.value
        if only_counts:
            count = count_beyond(hunt, 0.0)
            hunt.best = 1.0 if count > 0.5 else -1.0
            return Result.SINGULAR.value if math.isnan(count) else Result.ZERO.value
        result = rightmost_zero(hunt)
        if result != Result.NONE.value or delay <= slowest:
            return result
        reach = 2.0 * math.pi * VOID_WAVES / max(slowest, delay / 20.0)
    return Result.NONE.value


@inlined
def _band(pump: LinearPump, slowest: float) -> float:
    if pump.void_time == 0.0:
        return 2.0 * math.pi * VOID_WAVES / max(slowest, math.sqrt(pump.length / GRAVITY))
    one_wave, one_slow_wave = 2.0 * math.pi / pump.void_time, 2.0 * math.pi / slowest
    sound = min(SOUND_HALF_WAVES * math.pi / pump.sound_time, one_wave * pump.bores / SHORTEST_WAVE)
    affordable = min(max(MOST_WAVES * one_slow_wave, 3.0 * one_wave), MOST_SLOW_WAVES * one_slow_wave)
    return min(max(VOID_WAVES * one_wave, sound), affordable)
