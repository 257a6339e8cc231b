"""Searches along one positive variable, for compiled code.

Cached code cannot take a function as an argument, so the caller owns the loop:

    search = start_search(guess, slope, low, high, tolerance)
    while not search.done:
        search = advance(search, residual(search.x))

When a search is done, `x` is the last point evaluated, so whatever `residual` left behind belongs to it.
"""

import math
from typing import NamedTuple

from riserflow.closures.compiler.decorators import compiled, jitable, standing_for
from riserflow.closures.compiler.lanes import all_of

MOST_STEPS = 200


def everywhere(condition: bool) -> bool:
    """The condition, to end a closure's iteration on. Eight nodes then go on together until it holds at them all."""
    return condition


standing_for(everywhere, lambda condition: all_of(condition), inline=True)


class Search(NamedTuple):
    """The search for a point at which a residual rises through zero."""

    x: float
    done: bool
    steps: int
    low: float
    high: float
    tolerance: float
    slope: float  #: the latest estimate
    last: float
    last_residual: float
    older: float
    older_residual: float


@jitable
def start_search(guess: float, slope: float, low: float, high: float, tolerance: float) -> Search:
    """Begin at `guess`, with an estimate of the slope there. `low` may be 0 and `high` infinite."""
    return Search(guess, False, 0, low, high, tolerance, slope, math.nan, math.nan, math.nan, math.nan)


@jitable
def advance(search: Search, residual: float) -> Search:
    """Step by inverse quadratic interpolation, or bisect when that leaves the bracket or stalls."""
    x, last, older = search.x, search.last, search.older
    low, high = (search.low, x) if residual > 0.0 else (x, search.high)
    slope = search.slope
    if search.steps > 0 and x != last:
        slope = (residual - search.last_residual) / (x - last)
    step = -residual / slope if slope > 0.0 else math.nan
    if search.steps > 1 and slope > 0.0 and search.last_residual != search.older_residual != residual:
        before = (last - older) / (search.last_residual - search.older_residual)
        bend = (1.0 / slope - before) / (residual - search.older_residual) * residual * search.last_residual
        if abs(bend) < 0.5 * abs(step):
            step += bend

    # A short step proves convergence only if the slope behind it was measured nearby.
    precision = search.tolerance * x
    settled = abs(step) <= precision and abs(x - last) <= 0.02 * x
    failed = math.isnan(residual) or search.steps >= MOST_STEPS
    done = settled or failed or residual == 0.0 or high - low <= precision
    if not done:
        x += math.copysign(precision, step) if abs(step) < precision else step
        stalled = search.steps > 3 and abs(step) > 0.5 * abs(last - older)
        if stalled or not low < x < min(high, 16.0 * search.x):
            x = _between(low, high)
    return Search(
        x, done, search.steps + 1, low, high, search.tolerance, slope,
        search.x, residual, last, search.last_residual,
    )  # fmt: skip


@jitable
def reopen(search: Search, low: float, high: float, tolerance: float) -> Search:
    """Go on with a new bracket and tolerance, but with all that is known of the slope."""
    return Search(
        search.x, False, search.steps, low, high, tolerance, search.slope,
        search.last, search.last_residual, search.older, search.older_residual,
    )  # fmt: skip


@jitable
def _between(low: float, high: float) -> float:
    if math.isinf(high):
        return 4.0 * low
    return math.sqrt(low * high) if low > 0.0 else 0.25 * high


class Tried(NamedTuple):
    """A point, and the residual there. That is infinite if it is not yet known."""

    x: float
    residual: float


class Descent(NamedTuple):
    """The search, from above, for any point at which a residual is negative."""

    x: float
    done: bool
    found: bool
    floor: float
    scanning: bool
    steps: int  #: since the scan ended
    last_residual: float
    best: Tried
    below: Tried
    above: Tried


@jitable
def start_descent(top: float, floor: float) -> Descent:
    """Begin at `top`, and look no lower than `floor`."""
    unknown = Tried(top, math.inf)
    return Descent(
        top, False, False, floor, True, 0, math.inf, unknown, Tried(max(0.5 * top, floor), math.inf), unknown
    )


@compiled
def descend(descent: Descent, residual: float, is_lowest: bool = False) -> Descent:
    """Halve `x` down to the floor, or until it `is_lowest`. Then close in on the least residual.

    The second stage finds the narrow dip that is left just before two roots merge.
    """
    here, floor, scanning = Tried(descent.x, residual), descent.floor, descent.scanning
    best, below, above = descent.best, descent.below, descent.above
    if not residual >= 0.0:
        return Descent(here.x, True, residual < 0.0, floor, scanning, descent.steps, residual, best, below, above)
    if scanning and is_lowest:
        floor = here.x
    if residual < best.residual:
        if scanning:
            below, above = Tried(max(0.5 * here.x, floor), math.inf), Tried(2.0 * here.x, descent.last_residual)
        else:
            below, above = (below, best) if here.x < best.x else (best, above)
        best = here
    elif here.x == below.x or not scanning:
        below, above = (here, above) if here.x < best.x else (below, here)
    if scanning and here.x > floor:
        return Descent(max(0.5 * here.x, floor), False, False, floor, True, 0, residual, best, below, above)
    done = best.x <= floor or above.x - below.x < 1e-4 * best.x or best.residual > 3.0 * _room(below, best, above)
    x = best.x if done else best.x + _step_in_dip(below, best, above, descent.steps % 4 == 3)
    return Descent(x, done, False, floor, False, descent.steps + 1, residual, best, below, above)


@jitable
def _step_in_dip(below: Tried, best: Tried, above: Tried, is_golden: bool) -> float:
    """To the bottom of the parabola through the three. Once there, just far enough aside to show that it has no room.

    A golden section now and then closes in on a dip of any shape.
    """
    left, right = best.x - below.x, above.x - best.x
    golden = 0.382 * (right if right > left else -left)
    falling, rising = (below.residual - best.residual) / left, (above.residual - best.residual) / right
    bend = (falling + rising) / (left + right)
    if is_golden or not 0.0 < bend < math.inf:
        return golden
    to_bottom, aside = 0.5 * (falling / bend - left), max(math.sqrt(0.1 * best.residual / bend), 2e-5 * best.x)
    return to_bottom if abs(to_bottom) > aside else math.copysign(min(aside, abs(golden)), golden)


@jitable
def _room(below: Tried, best: Tried, above: Tried) -> float:
    """How far a convex residual could fall under the best: it lies above each chord, beyond that chord's ends."""
    ratio = max(above.x - best.x, 1e-300) / (best.x - below.x)
    return max((below.residual - best.residual) * ratio, (above.residual - best.residual) / ratio)
