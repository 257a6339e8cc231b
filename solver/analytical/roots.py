"""Solving a model's balance for the liquid flow."""

import math
from collections.abc import Callable

from riserflow.closures.support.roots import advance, descend, start_descent, start_search

#: Less than this share of the greatest flow is no delivery.
_TRICKLE = 1e-12

#: The relative precision of a root. It is near rounding, since a fit takes differences of them.
_PRECISION = 1e-13


def largest_root(surplus: Callable[[float], float], upper: float, *, humped: bool = False) -> float:
    """The greatest flow below `upper` at which `surplus` is zero, or 0.0 if it is never positive.

    The surplus is negative at `upper`. It falls as the flow rises, unless it is `humped`: a fixed solids rate gives
    two roots, and the greater is the stable one.
    """
    floor = _TRICKLE * upper
    if not humped and not surplus(floor) > 0.0:
        return 0.0
    descent = start_descent(0.5 * upper, floor)
    while not descent.done:
        descent = descend(descent, -surplus(descent.x))
    if not descent.found:
        return 0.0
    high = 2.0 * descent.x if descent.scanning else descent.above.x
    return root_between(surplus, descent.x, high)


def root_between(surplus: Callable[[float], float], low: float, high: float) -> float:
    """Where `surplus` falls through zero. It is positive at `low`, which is above 0, and negative at `high`."""
    search = start_search(0.5 * (low + high), math.nan, low, high, _PRECISION)
    while not search.done:
        search = advance(search, -float(surplus(search.x)))
    return float(search.x)
