"""The rightmost zero of a characteristic function, with a count that proves that none was missed.

The function is real on the real axis, and turns no faster than e^(−s / spacing).
"""

import cmath
import enum
import math
from typing import Annotated

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.records import ELSEWHERE
from riserflow.solver.stability.characteristic import Characteristic, Evaluation, evaluate

#: No mode is sought that dies away by more than this many e-foldings while the slowest wave crosses the pipe.
DEEPEST = 25.0

#: The first searches start from so many low frequencies, since a faster mode is seldom the least damped.
FIRST_SEEDS = 24

#: The points that a boundary begins with on its arc, and on each `spacing` of its line.
ON_ARC, ON_LINE = 39, 1.1

#: A boundary is refined where the function turns by more than this between two points.
ROUGH_TURN = 1.5


class Result(enum.IntEnum):
    """How a search ended."""

    ZERO = 0
    NONE = 1  #: there is no zero within `DEEPEST`
    LOST = 2  #: some that were counted could not be found
    SINGULAR = 3  #: the function is not finite


class Link:
    """What a boundary knows of one of its samples."""

    along: float  #: 0 to 1 on the arc from the real axis, and 1 to 2 down the line
    smoothed: complex
    next: int  #: or −1


class Hunt:
    """One search. Each list has `room` for so many."""

    function: Characteristic
    spacing: float
    best: complex  #: the rightmost of the zeros, if there are any
    room: int
    zero_count: int
    zeros: Annotated[list[complex], ELSEWHERE]  #: with Im s ≥ 0
    seed_count: int
    seeds: Annotated[list[Evaluation], ELSEWHERE]
    samples: Annotated[list[Evaluation], ELSEWHERE]
    links: Annotated[list[Link], ELSEWHERE]


@compiled
def rightmost_zero(hunt: Hunt) -> int:
    """Leave the zero of greatest real part within the reach in `best`, and return a `Result`.

    Secant searches find some zeros. The argument principle then counts those to the right of the best one, and any that
    it finds are sought from where the function is least on that line. Failing that, the line moves by halving.
    """
    spacing, high = hunt.spacing, hunt.function.pipe.reach
    hunt.zero_count, hunt.seed_count = 0, min(3 + math.ceil((high / spacing - 0.5) / 4.5), FIRST_SEEDS)
    for index in range(hunt.seed_count):
        hunt.seeds[index].s = spacing * (complex(index - 1.0, 0.0) if index < 3 else complex(-0.5, 4.5 * index - 13.0))
    _polish(hunt)
    line = low = floor = max(-DEEPEST * spacing, -0.9 * high)
    if hunt.zero_count:
        line = low = max(_just_beyond(hunt.best, spacing), -0.9999 * high)
    for _ in range(60):
        count = count_beyond(hunt, line)
        if math.isnan(count):
            return Result.SINGULAR.value
        low, high = (line, high) if count > 0.5 else (low, line)
        if count > 0.5:
            _polish(hunt)
        if hunt.zero_count and hunt.best.real > low:
            line = low = _just_beyond(hunt.best, spacing)
        elif high - low > 1e-7 * spacing:
            line = 0.5 * (low + high)
        elif low == floor or (hunt.zero_count and low <= _just_beyond(hunt.best, 10.0 * spacing)):
            return Result.ZERO.value if hunt.zero_count else Result.NONE.value
        else:
            break
    return Result.LOST.value


@inlined
def _just_beyond(zero: complex, spacing: float) -> float:
    return zero.real + 1e-4 * abs(zero.real) + 1e-7 * spacing


@compiled
def _polish(hunt: Hunt) -> None:
    """Keep the zeros that secant searches from the seeds reach. Searches that fall well behind the best are dropped."""
    here, last, count = hunt.seeds, hunt.samples, hunt.seed_count
    spacing, reach = hunt.spacing, hunt.function.pipe.reach
    for index in range(count):
        last[index].s = here[index].s + 0.01 * spacing
    evaluate(hunt.function, last, 0, count)
    for turn in range(30):
        evaluate(hunt.function, here, 0, count)
        going = 0
        for index in range(count):
            step = _quotient(here[index].value, here[index].value - last[index].value) * (last[index].s - here[index].s)
            size, lead = abs(step), max(hunt.best.real if hunt.zero_count else -math.inf, -DEEPEST * spacing)
            s = here[index].s + step * min(1.5 * spacing / size, 1.0)
            is_slow = turn >= 7 and lead > -DEEPEST * spacing and size >= 0.1 * spacing
            if size < 1e-6 * abs(s) + 1e-10 * spacing:
                _keep(hunt, s)
            elif abs(s) < 1.05 * reach and s.real + 3.0 * size + 0.3 * spacing > lead and not is_slow:
                last[going] = here[index]
                here[going].s, going = s, going + 1
        count = going


@compiled
def _quotient(above: complex, below: complex) -> complex:
    """NaN where Python would raise an error."""
    return above / below if below != 0.0 else complex(math.nan, math.nan)


@inlined
def _keep(hunt: Hunt, s: complex) -> None:
    zero = complex(s.real, abs(s.imag) if abs(s.imag) > 1e-5 * abs(s) else 0.0)
    is_new = abs(zero) < 1.0001 * hunt.function.pipe.reach and hunt.zero_count < hunt.room
    for index in range(hunt.zero_count):
        is_new = is_new and abs(zero - hunt.zeros[index]) >= 1e-4 * abs(zero) + 1e-8 * hunt.spacing
    if is_new:
        hunt.best = zero if hunt.zero_count == 0 or zero.real > hunt.best.real else hunt.best
        hunt.zeros[hunt.zero_count], hunt.zero_count = zero, hunt.zero_count + 1


@compiled
def count_beyond(hunt: Hunt, line: float) -> float:
    """The number of zeros within the reach that have Re s > line. Where |F| dips on that boundary, it leaves seeds.

    The path is the upper half of the boundary.
    """
    samples, links, reach = hunt.samples, hunt.links, hunt.function.pipe.reach
    if line >= reach:
        return 0.0
    count = min(ON_ARC + 8 + int(ON_LINE * math.sqrt(reach**2 - line**2) / hunt.spacing), hunt.room)
    for index in range(count):
        # To the right the slow waves fade, so the arc needs its points near its corner.
        on_arc, on_line = 1.0 - (1.0 - index / ON_ARC) ** 2, 1.0 + (index - ON_ARC) / (count - 1 - ON_ARC)
        links[index].along, links[index].next = on_arc if index < ON_ARC else on_line, index + 1
    links[count - 1].next = -1
    _sample(hunt, line, 0, count)
    # What is left there is e^(sτ), of the wave that runs against the flow. It turns by as much as it grows.
    at_corner = 0.0
    for index in range(ON_ARC - 9, ON_ARC + 1):
        at_corner = max(at_corner, abs(samples[index].value))
    turning = abs(math.log(abs(samples[0].value) / at_corner)) * math.acos(line / reach)
    turns, fresh = 0.0, 0
    for attempt in range(20):
        known = count
        for index in range(known):
            # Only the steps that the last round made are still to be judged.
            after = links[index].next
            if after >= 0 and max(index, after) >= fresh:
                turn = cmath.phase(links[after].smoothed * links[index].smoothed.conjugate())
                on_arc = min(links[after].along, 1.0) - min(links[index].along, 1.0)
                if (abs(turn) > ROUGH_TURN or turning * on_arc > 2.0) and attempt < 19 and count + 3 <= hunt.room:
                    count = _quarter(links, index, count)
                else:
                    turns += turn
        _sample(hunt, line, known, count)
        fresh = known
    _seed_the_dips(hunt)
    return turns / math.pi


@inlined
def _quarter(links: list[Link], index: int, count: int) -> int:
    """Put three new samples into the step after one. Return the new count."""
    start, after = links[index].along, links[index].next
    for part in range(3):
        links[count + part].along = start + 0.25 * (part + 1) * (links[after].along - start)
        links[count + part].next = count + part + 1 if part < 2 else after
    links[index].next = count
    return count + 3


@compiled
def _sample(hunt: Hunt, line: float, first: int, stop: int) -> None:
    """Evaluate some of a boundary's samples. Known zeros just left of the line are moved away, to smooth the phase."""
    reach, spacing = hunt.function.pipe.reach, hunt.spacing
    corner, height = math.acos(line / reach), math.sqrt(reach**2 - line**2)
    for index in range(first, stop):
        along = hunt.links[index].along
        hunt.samples[index].s = complex(line, height * (2.0 - along))
        if along < 1.0:
            hunt.samples[index].s = reach * complex(math.cos(corner * along), math.sin(corner * along))
    evaluate(hunt.function, hunt.samples, first, stop)
    for index in range(first, stop):
        hunt.links[index].smoothed = hunt.samples[index].value
    for number in range(hunt.zero_count):
        zero = hunt.zeros[number]
        for index in range(first, stop if line - 0.5 * spacing < zero.real < line else first):
            s = hunt.samples[index].s
            hunt.links[index].smoothed *= _turned(s - zero, spacing)
            if zero.imag > 0.0:
                hunt.links[index].smoothed *= _turned(s - zero.conjugate(), spacing)


@inlined
def _turned(offset: complex, spacing: float) -> complex:
    """1 + spacing / offset."""
    return 1.0 + offset.conjugate() * (spacing / (offset.real**2 + offset.imag**2))


@inlined
def _seed_the_dips(hunt: Hunt) -> None:
    hunt.seed_count, index, before, size = 0, 0, math.inf, abs(hunt.samples[0].value)
    while index >= 0:
        after = hunt.links[index].next
        next_size = abs(hunt.samples[after].value) if after >= 0 else math.inf
        if size < min(before, next_size):
            hunt.seeds[hunt.seed_count].s, hunt.seed_count = hunt.samples[index].s, hunt.seed_count + 1
        index, before, size = after, size, next_size
