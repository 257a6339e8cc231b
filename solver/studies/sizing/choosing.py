"""The best design for some conditions: the cheapest, and then the cheapest that is stable and passes in time."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from riserflow.solver.assessment.checks import AIR_RESERVE, stability
from riserflow.solver.assessment.in_time.trials import Follower, ignore
from riserflow.solver.assessment.verdict import Check
from riserflow.solver.case import overlay
from riserflow.solver.quantities import Floats
from riserflow.solver.studies.sizing.candidates import Candidates
from riserflow.solver.studies.sizing.conditions import Requirements
from riserflow.solver.studies.sizing.in_time import TimeTests
from riserflow.solver.studies.sizing.proving import Prover
from riserflow.solver.studies.sizing.search import cheapest, costs
from riserflow.solver.studies.sizing.space import DesignSpace

#: Dissolution is counted where this share of the air could dissolve at the injector. On the way up that costs about
#: half as much, so below it the reserve of air covers the loss.
DISSOLUTION_MATTERS = 2.0 * AIR_RESERVE

#: The most designs that are checked in time in full, where not all can be.
_ATTEMPTS = 5


class Best(NamedTuple):
    """The best design that was found. It may still break a limit."""

    design: Candidates
    held_by: tuple[str, ...] = ()  #: the slow tests that a cheaper one failed
    surges: bool = False  #: it meets every other limit, but it oscillates, and no design was found that does not
    fails_in_time: tuple[int, list[Check]] | None = (
        None  #: a condition, and the checks that no design was found to pass
    )

    @property
    def exists(self) -> bool:
        return bool(self.design.within[0]) and self.fails_in_time is None

    @property
    def governing(self) -> int:
        """The condition that takes the most power."""
        return int(np.argmax([each.outcomes[self.design.space.cost][0] for each in self.design.servings]))


def best_design(
    space: DesignSpace,
    needs: Requirements,
    tolerance: float,
    may_dissolve: bool = False,
    follow: Follower = ignore,
    near: Floats | None = None,
) -> Best:
    """`near` is as in `cheapest`."""
    optima = cheapest(space, needs, tolerance, near)
    if may_dissolve and (dissolving := _if_dissolution_matters(_first(optima))):
        optima = cheapest(dissolving, needs, tolerance)
    best = Best(_first(optima))
    if best.exists and needs.reserve > 0.0:
        best = _stable(best, optima, needs)
    return _passing_in_time(best, optima, needs, follow) if best.exists and needs.in_time else best


def _first(optima: Candidates) -> Candidates:
    return optima.only(int(costs(optima).argmin()))


def _if_dissolution_matters(design: Candidates) -> DesignSpace | None:
    """The same space with dissolution, if a case leaves that out and much of this design's air could dissolve."""
    conditions = design.space.conditions
    shares = (
        serving.outcomes["dissolved_share"][0]
        for condition, serving in zip(conditions, design.servings, strict=True)
        if condition.case.model.dissolution == "none"
    )
    if not (design.within[0] and max(shares, default=0.0) > DISSOLUTION_MATTERS):
        return None
    counted = (each._replace(case=overlay(each.case, {"model.dissolution": "equilibrium"})) for each in conditions)
    return dataclasses.replace(design.space, conditions=tuple(counted))


def _stable(best: Best, optima: Candidates, needs: Requirements) -> Best:
    prover = Prover(needs, stable=True)
    if prover.surging(best.design) is None:
        return best
    found = _on_either_line(prover, optima)
    return best._replace(surges=True) if found is None else Best(found, (stability.name,))


def _on_either_line(prover: Prover, optima: Candidates) -> Candidates | None:
    """A wider air line stores more air, and so can make a pump surge. The case's own may then be the cheaper."""
    found, space = prover.best_near(optima), optima.space
    own = space.conditions[0].case.air_line.diameter
    if space.sizes_line and (found is None or found.changes_of(0)["air_line.diameter"] != own):
        narrow = optima._replace(space=dataclasses.replace(space, sizes_line=False))
        return prover.best_near(narrow, found.power[0] if found else math.inf) or found
    return found


def _passing_in_time(best: Best, optima: Candidates, needs: Requirements, follow: Follower) -> Best:
    tests, is_finite = TimeTests(follow), optima.space.is_finite
    if tests.passes(best.design):
        return best

    def passes(design: Candidates) -> bool:
        return tests.may_pass(design) and (not is_finite or tests.passes(design))

    prover = Prover(needs, needs.reserve > 0.0 and not best.surges, passes)
    for _ in range(_ATTEMPTS if optima.space.dimensions else 0):
        if (found := _on_either_line(prover, optima)) is None:
            break
        if is_finite or tests.passes(found):
            return best._replace(design=found, held_by=(*best.held_by, *(each.name for each in tests.failure[1])))
    return best._replace(fails_in_time=tests.failure)
