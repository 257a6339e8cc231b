"""The search for the pipe that needs the least power, before its stability is known."""

from typing import Any

import numpy as np

from riserflow.solver.quantities import Floats
from riserflow.solver.studies.sizing.candidates import Candidates, assess
from riserflow.solver.studies.sizing.conditions import Requirements
from riserflow.solver.studies.sizing.least_air import DUTY, Rough
from riserflow.solver.studies.sizing.space import DesignSpace

#: The search stops when its designs' powers agree to this share. The second is enough for a comparison.
FINE, COARSE = 3e-4, 5e-3

#: A design costs the logarithm of its power, or at least this much if it breaks a limit.
_BROKEN = 50.0

#: For each listed bore, so many depths of the injector are tried, and then as many around the best of them.
_DEPTHS = 9

#: The logarithm of the power changes no faster than this along the axis of the depth: as the depth to the power −5.
_STEEPEST = 20.0

#: The pipes of a generation for each dimension, in a search of the whole space and in one near a known optimum.
_EVERYWHERE, _NEARBY = 10, 5

#: How far from that optimum the first of those lie, along each axis of the unit cube.
_AROUND = 0.15

#: The first generations find the air to this share.
_ROUGHEST = 0.01

#: The limits are drawn in by this share, so that the best design is inside them and not on them.
_HAIR = 1e-4


def cheapest(space: DesignSpace, needs: Requirements, tolerance: float, near: Floats | None = None) -> Candidates:
    """The best pipe that was found or, on a list of bores, the best of each bore. They may still break a limit.

    `near` is the optimum of a like problem, in the unit cube. The search begins there, and everywhere if that fails.
    """
    if near is not None and space.dimensions and not space.is_listed:
        found = assess(space, needs, _evolved(space, needs, tolerance, near))
        if found.within[0]:
            return found
    cube = np.empty((0, 1))
    if space.is_listed:
        cube = _each_bore(space, needs, tolerance)
    elif space.dimensions:
        cube = _evolved(space, needs, tolerance)
    return assess(space, needs, cube)


def costs(candidates: Candidates) -> Floats:
    """Designs within every limit come first, then the rest by how far they miss, and last those that no air serves."""
    missed = np.maximum(candidates.excess + _HAIR * (not candidates.space.is_finite), 0.0).sum(axis=0)
    unmet = np.array([each.unmet for each in candidates.servings], object)
    lacking = (unmet != "").sum(axis=0) + (unmet == DUTY).sum(axis=0)
    return np.select(
        [lacking > 0, missed > 0.0],
        [_BROKEN * (2.0 + lacking), _BROKEN + np.minimum(np.log1p(missed), _BROKEN)],
        np.log(np.fmax(candidates.power, 1e-12)),
    )


def _each_bore(space: DesignSpace, needs: Requirements, tolerance: float) -> Floats:
    bores = space.listed_units
    if space.is_finite:
        return bores[None, :]
    cube = _best_depths(space, needs, bores, tolerance, rough=True)
    # Near the most that a bore can do, only a narrow band of air flows will serve.
    return (
        cube if assess(space, needs, cube).within.any() else _best_depths(space, needs, bores, tolerance, rough=False)
    )


def _best_depths(space: DesignSpace, needs: Requirements, bores: Floats, tolerance: float, rough: bool) -> Floats:
    """Close in on each bore's best depth, for as long as that bore could still be the cheapest."""
    best, least, rows, reach = np.full(len(bores), 0.5), np.zeros(len(bores)), np.arange(len(bores)), 0.5
    while reach > tolerance and rows.size:
        depths = np.clip(best[rows, None] + np.linspace(-reach, reach, _DEPTHS), 0.0, 1.0)
        cube, precision = np.array([bores[rows].repeat(_DEPTHS), depths.ravel()]), min(0.1 * reach, _ROUGHEST)
        found = costs(
            assess(space, needs, cube, rough=[Rough(precision) for _ in space.conditions] if rough else None)
        ).reshape(depths.shape)
        best[rows], least[rows] = depths[np.arange(len(rows)), found.argmin(axis=1)], found.min(axis=1)
        reach *= 2.0 / (_DEPTHS - 1)
        may_win = least[rows] < least.min() + _STEEPEST * reach
        may_mend = (least[rows] >= _BROKEN) & (reach > COARSE)
        rows = rows[(may_win | may_mend) & (least[rows] <= 2.0 * _BROKEN)]
    return np.array([bores, best])


def _evolved(space: DesignSpace, needs: Requirements, tolerance: float, near: Floats | None = None) -> Floats:
    """Differential evolution copes with standard sizes, and with regions where nothing lifts."""
    from scipy.optimize import differential_evolution

    searches = [Rough(_ROUGHEST) for _ in space.conditions]

    def cost(cube: Floats) -> Floats:
        """The air is found only as well as it takes to rank the better half of the designs."""
        found = costs(assess(space, needs, cube, rough=searches))
        for each in searches if found.min() < _BROKEN else ():
            each.precision = float(np.clip(0.05 * (np.median(found) - found.min()), 0.3 * tolerance, each.precision))
        # Where nothing lifts, all costs are equal. That must not pass for agreement, so they are set a little apart.
        return found + (found > 2.0 * _BROKEN) * np.sin(1e3 * cube.sum(axis=0))

    def hopeless(intermediate_result: Any) -> bool:
        return bool(intermediate_result.fun >= _BROKEN and intermediate_result.nit >= (40 if near is None else 10))

    found = differential_evolution(
        cost, [(0.0, 1.0)] * space.dimensions, maxiter=200, tol=0.0, atol=tolerance, init=_first_pipes(space, near),
        vectorized=True, updating="deferred", polish=False, rng=0, callback=hopeless,
        recombination=0.9,  # The axes act together, so a trial changes nearly all of them.
    )  # fmt: skip
    # A variable that ends next to its bound is put on it, if that costs nothing.
    unit = found.x[:, None]
    snapped = np.where(np.abs(unit - 0.5) > 0.498, np.round(unit), unit)
    return snapped if cost(snapped)[0] <= cost(unit)[0] + _HAIR else unit


def _first_pipes(space: DesignSpace, near: Floats | None) -> Floats:
    """A Latin hypercube over the whole space, or a smaller one around a point. Each row is a pipe."""
    count = max(_EVERYWHERE * space.dimensions, 32) if near is None else max(_NEARBY * space.dimensions, 12)
    strata = np.tile((np.arange(count) + 0.5) / count, (space.dimensions, 1))
    cube = np.random.default_rng(0).permuted(strata, axis=1)
    if near is None:
        return cube.T
    low, high = np.maximum(near - _AROUND, 0.0), np.minimum(near + _AROUND, 1.0)
    return np.hstack([near, low + (high - low) * cube[:, 1:]]).T
