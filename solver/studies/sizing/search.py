"""The search for the design that needs the least power."""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np

from riserflow.solver.case import Case
from riserflow.solver.quantities import Floats
from riserflow.solver.studies.sizing.requirements import STEADINESS, Candidates, Requirements, assess, oscillates
from riserflow.solver.studies.sizing.space import DesignSpace

#: The search stops when its designs' powers agree to this share. The second is enough for a comparison.
FINE, COARSE = 1e-4, 5e-3

#: A design costs the logarithm of its power, or at least this much if it breaks a limit.
_BROKEN = 50.0

#: The most designs that one search tests for oscillation.
_MOST_TESTS = 120


class Best(NamedTuple):
    """The best design that was found. It may still break a limit."""

    space: DesignSpace
    unit: Floats  #: its place in the unit cube
    candidate: Candidates
    surges: bool = False  #: it meets every other limit, but it oscillates, and no design was found that does not

    @property
    def broken(self) -> list[str]:
        return [name for name, excess in self.candidate.excess.items() if excess[0] > 0.0]


def best_design(space: DesignSpace, needs: Requirements, tolerance: float = FINE) -> Best:
    """The design that meets the duty exactly or, if none of those keeps the reserves, one that delivers more."""
    best = _search(space, needs, tolerance)
    if needs.reserve == 0.0 or not set(best.broken) <= set(STEADINESS):
        return best
    if best.broken:
        larger = _search(dataclasses.replace(space, variables=(*space.variables, "surplus")), needs, tolerance)
        return best if larger.broken else larger._replace(surges=oscillates(space.case, larger.candidate, 0))
    # The test for oscillation is slow, so it joins the search only once the optimum has failed it.
    if not oscillates(space.case, best.candidate, 0):
        return best
    stable = _search(space, needs, COARSE, _StabilityScreen(space.case))
    if stable.broken or oscillates(space.case, stable.candidate, 0):
        return best._replace(surges=True)
    stable.candidate.excess["stability"][0] = 0.0
    return stable


class _StabilityScreen:
    """Marks the designs that oscillate. One that needs more power than a stable one cannot win, and is not tested."""

    def __init__(self, case: Case) -> None:
        self.case, self.least_power, self.tests = case, math.inf, 0

    def mark(self, candidates: Candidates, power: Floats) -> None:
        # From the fastest flow down, since that is the likeliest to be stable.
        for index in sorted(
            np.flatnonzero(candidates.within).tolist(), key=lambda each: -candidates.outcomes["outlet_velocity"][each]
        ):
            if power[index] < self.least_power:
                worth_testing = power[index] < (1.0 - COARSE) * self.least_power and not self.spent
                self.tests += worth_testing
                if worth_testing and not oscillates(self.case, candidates, index):
                    self.least_power = power[index]
                else:
                    candidates.excess["stability"][index] = 1.0

    @property
    def spent(self) -> bool:
        return self.tests >= _MOST_TESTS


def _search(space: DesignSpace, needs: Requirements, tolerance: float, screen: _StabilityScreen | None = None) -> Best:
    """Differential evolution copes with standard sizes, with dead regions, and with limits that are steps."""
    from scipy.optimize import differential_evolution

    def cost(cube: Floats) -> Floats:
        candidates = assess(space, needs, cube)
        # With the number of stages left free, shaft power has steps that an optimum would cling to.
        power = candidates.outcomes["power" if space.case.compressor.stages else "isothermal_power"]
        if screen:
            screen.mark(candidates, power)
        return _cost(candidates, power)

    def hopeless(intermediate_result: Any) -> bool:
        return (intermediate_result.fun >= _BROKEN and intermediate_result.nit >= 40) or bool(screen and screen.spent)

    unit = np.empty((0, 1))
    if space.dimensions:
        found = differential_evolution(
            cost, [(0.0, 1.0)] * space.dimensions, popsize=12, maxiter=200, tol=0.0, atol=tolerance, init="sobol",
            vectorized=True, updating="deferred", polish=False, rng=0, callback=hopeless,
        )  # fmt: skip
        # A variable that ends next to its bound is put on it, if that costs nothing.
        unit = found.x[:, None]
        snapped = np.where(np.abs(unit - 0.5) > 0.498, np.round(unit), unit)
        unit = snapped if not screen and cost(snapped)[0] <= found.fun + 1e-4 else unit
    return Best(space, unit.ravel(), assess(space, needs, unit, final=True))


def _cost(candidates: Candidates, power: Floats) -> Floats:
    """Designs within every limit come first, then those that are only unsteady, and then the rest by how far they miss.

    The limits are drawn in by a hair, so that the best design is inside them and not on them.
    """
    missed = sum(np.maximum(each + 1e-4, 0.0) for name, each in candidates.excess.items() if name not in STEADINESS)
    unsteady = np.any([candidates.excess[name] > 0.0 for name in STEADINESS], axis=0)
    # There is no measure of how nearly a design is steady, but a faster flow is the way there.
    slowness = 1.0 / (1.0 + np.nan_to_num(candidates.outcomes["outlet_velocity"]))
    return np.select(
        [missed > 0.0, unsteady],
        [3.0 * _BROKEN + 100.0 * np.log1p(missed), _BROKEN * (1.0 + slowness)],
        np.log(np.fmax(power, 1e-12)),
    )
