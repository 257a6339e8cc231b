"""The confidence intervals of a least-squares fit, and the parameters that its data cannot fix."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.findings import Finding, Remark
from riserflow.solver.quantities import Floats
from riserflow.solver.studies.fitting.parameters import Parameter

#: No measurement is taken to be better than this share of its scale, however well it is fitted.
LEAST_SCATTER = 1e-4

#: Other parameters can stand in for one whose variance they multiply by this much. The slopes are no more exact.
_CONFOUNDED = 1e4


class Estimate(NamedTuple):
    """A value and its 95 % confidence interval.

    Attributes
    ----------
    value, low, high : float
        In the unit of what is estimated.
    """

    value: float
    low: float
    high: float


class Fitted(NamedTuple):
    estimates: dict[str, Estimate]
    unfixed: list[str]
    warnings: list[Remark]


def student(freedom: float) -> float:
    """The half-width of a 95 % interval, in standard errors."""
    from scipy.special import stdtrit

    return float(stdtrit(freedom, 0.975))


def intervals(
    chosen: Sequence[Parameter], values: Floats, errors: Floats, slopes: Floats, quantity: NDArray[np.intp]
) -> Fitted:
    """Linearised intervals, from the errors that are left, their slopes with each parameter, and what each is of."""
    typical = np.array([each.typical for each in chosen])
    basis, strengths, directions = np.linalg.svd(slopes * typical, full_matrices=False)
    # The floor gives a direction that the data cannot see a vast variance, in place of an infinite one.
    inverse_root = directions.T / np.maximum(strengths, 1e-9)
    inverse, seen = inverse_root @ inverse_root.T, basis[:, strengths > 1e-9]
    spread, own = np.sqrt(np.diag(inverse)), np.linalg.norm(slopes * typical, axis=0)
    unseen = (spread > 1e6) | ((spread * own) ** 2 > _CONFOUNDED)

    found = Fitted({}, [], [])
    for index, (each, value) in enumerate(zip(chosen, values.tolist(), strict=True)):
        half, influence = math.inf, basis @ inverse_root[index]
        if not unseen[index]:
            half = each.typical * _half_width(influence, errors, seen) * _for_fitted_weights(influence, quantity, seen)
        bound = next((end for end in (each.low, each.high) if abs(value - end) < 1e-3 * each.typical), None)
        value = value if bound is None else bound
        found.estimates[each.key] = Estimate(value, max(value - half, each.low), min(value + half, each.high))
        doubt = max(half, 2.0 * LEAST_SCATTER * spread[index] * each.typical)
        if doubt > min(max(abs(value), each.typical), 0.5 * (each.high - each.low)):
            found.unfixed.append(each.key)
            found.warnings.append(Finding("fit.undetermined" if own[index] else "fit.unseen", key=each.key))
        elif bound is not None:
            found.warnings.append(Finding("fit.on-bound", key=each.key))
    for (i, first), (j, second) in itertools.combinations(enumerate(chosen), 2):
        if abs(correlation := inverse[i, j] / (spread[i] * spread[j])) > 0.95:
            found.warnings.append(
                Finding("fit.correlated", first=first.key, second=second.key, correlation=correlation)
            )
    return found


def without_interval(found: Fitted, parameter: Parameter, reasons: Sequence[Remark]) -> None:
    """Mark a parameter whose search was stopped by something other than the data."""
    found.estimates[parameter.key] = Estimate(found.estimates[parameter.key].value, parameter.low, parameter.high)
    found.unfixed.extend({parameter.key} - {*found.unfixed})
    found.warnings.extend(reasons)


def _half_width(influence: Floats, errors: Floats, basis: Floats) -> float:
    """For a parameter that moves by `influence` with each measurement. `basis` spans what the fit can absorb.

    A meter's error may grow with its reading or not, so each point is given its own variance: the sandwich estimate
    HC2, with the degrees of freedom of Bell and McCaffrey (2002), as Imbens and Kolesár (2016) advise for few points.
    """
    leverage = np.sum(basis**2, axis=1)
    weights = influence**2 / np.maximum(1.0 - leverage, 1e-12)
    if leverage[np.argmax(influence**2)] > 1.0 - 1e-6:
        return math.inf  # It rests on one point, which the fit then meets exactly.
    # The trace of (W M)², where M = 1 − basis basisᵀ leaves the errors of the measurements.
    squares = np.sum(weights**2 * (1.0 - 2.0 * leverage)) + np.sum((basis.T @ (weights[:, None] * basis)) ** 2)
    return student(max(np.sum(influence**2) ** 2 / squares, 1.0)) * math.sqrt(np.sum(weights * errors**2))


def _for_fitted_weights(influence: Floats, quantity: NDArray[np.intp], basis: Floats) -> float:
    """How much wider an interval is because the quantities' weights came from the same few errors.

    It is Meier's (1953) factor for a weighted mean, and 1 for a single quantity.
    """
    shares = np.bincount(quantity, influence**2) / np.sum(influence**2)
    freedom = np.maximum(np.bincount(quantity, 1.0 - np.sum(basis**2, axis=1)), 1.0)
    return math.sqrt(1.0 + 4.0 * np.sum(shares * (1.0 - shares) / freedom))


def run_in_patterns(errors: Floats, runs: Sequence[object]) -> bool:
    """Whether neighbouring errors of a run are more alike than independent ones would be once in 200 times."""
    pairs = np.array([first == second for first, second in itertools.pairwise(runs)], bool)
    if not pairs.any() or np.sqrt(np.mean(errors**2)) <= LEAST_SCATTER:
        return False
    products = (errors[:-1] * errors[1:])[pairs]
    return bool(products.sum() > 2.58 * math.sqrt(np.sum(products**2)))
