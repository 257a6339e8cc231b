"""Solving a model's balance for the liquid flow."""

from collections.abc import Callable

from scipy.optimize import brentq

from riserflow.closures.support.roots import descend, start_descent

#: Less than this share of the greatest flow is no delivery.
_TRICKLE = 1e-12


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
    return float(brentq(surplus, descent.x, high, xtol=1e-13 * descent.x))
