"""Pipes from the search, each with the least air for every condition, and how far they are from each limit."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from riserflow.closures.constants import ATMOSPHERE, GRAVITY
from riserflow.solver.assessment import checks
from riserflow.solver.assessment.grading import Cost
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.verdict import judge
from riserflow.solver.case import Case, overlay, resolve
from riserflow.solver.case.pipe_sizes import STANDARD_BORES
from riserflow.solver.equipment.air_line import ample_bore
from riserflow.solver.equipment.compressor import curve_pressure, greatest_flow
from riserflow.solver.quantities import Floats, Mask, Records, Values
from riserflow.solver.studies.sizing.conditions import Requirements
from riserflow.solver.studies.sizing.least_air import AirSearch, Rough
from riserflow.solver.studies.sizing.space import Changes, DesignSpace, submerged_top

#: The suction leg is at least this many bores long, but need not take more than this share of the submerged pipe.
LEG_BORES = 5.0
LONGEST_LEG = 0.25

#: The leg is this many times the estimated surge. In simulated starts, the air reached up to 1.5 times that far.
SURGE_MARGIN = 2.0

#: The names that a design gives to the verdict's checks, where they differ.
PARTICLE_SIZE = "particle size (a third of the bore)"
_NAMES = {
    "compressor, starting": "compressor pressure",
    "compressor, running": "compressor pressure",
    "particle against bore": PARTICLE_SIZE,
}

#: The search for the air has seen to these.
_MET_BY_AIR = (checks.delivery, checks.settling_margin, checks.deposition_margin)


class Serving(NamedTuple):
    """Some pipes in one condition."""

    changes: Changes  #: with the air, which is NaN where none will do
    outcomes: Records
    unmet: list[str]  #: the need that no air meets, or ""
    excess: dict[str, Floats]  #: how far each is past a limit, as a share of it; negative inside the limit


class Candidates(NamedTuple):
    """Some columns of the unit cube, in every condition."""

    space: DesignSpace
    cube: Floats
    servings: list[Serving]

    @property
    def power(self) -> Floats:
        """That of the condition which takes the most."""
        return np.max([each.outcomes[self.space.cost] for each in self.servings], axis=0)

    @property
    def air(self) -> Floats:
        """By condition, and then by candidate."""
        return np.array([each.changes["air.flow"] for each in self.servings])

    @property
    def excess(self) -> Floats:
        """By limit and condition, and then by candidate."""
        return np.array([values for each in self.servings for values in each.excess.values()]).reshape(
            -1, self.cube.shape[1]
        )

    @property
    def within(self) -> Mask:
        return np.asarray(~np.isnan(self.air).any(axis=0) & (self.excess <= 0.0).all(axis=0))

    def only(self, index: int) -> "Candidates":
        one = slice(index, index + 1)

        def cut(arrays: dict[str, Floats]) -> dict[str, Floats]:
            return {name: values[one] for name, values in arrays.items()}

        servings = [Serving(cut(s.changes), s.outcomes[one], s.unmet[one], cut(s.excess)) for s in self.servings]
        return Candidates(self.space, self.cube[:, one], servings)

    def changes_of(self, number: int, index: int = 0) -> dict[str, float]:
        """What builds one candidate for a condition: with its own kind of feed, and an air line of standard pipe."""
        condition, serving = self.space.conditions[number], self.servings[number]
        changes = {key: float(values[index]) for key, values in serving.changes.items()}
        if condition.by_concentration:
            changes["solids.concentration"] = float(serving.outcomes["concentration"][index])
        if changes.get("air_line.diameter", 0.0) > resolve.given(condition.case.air_line.diameter):
            changes["air_line.diameter"] = next_standard(changes["air_line.diameter"])
        return changes

    def case_of(self, number: int, index: int = 0) -> Case:
        return overlay(self.space.conditions[number].case, self.changes_of(number, index))


def next_standard(bore: float) -> float:
    """The narrowest standard pipe that is no narrower, if there is one."""
    return float(STANDARD_BORES[bore <= STANDARD_BORES].min(initial=max(bore, STANDARD_BORES.max())))


def assess(
    space: DesignSpace,
    needs: Requirements,
    cube: Floats,
    floors: Sequence[Floats] | Floats | None = None,
    rough: Sequence[Rough] | None = None,
) -> Candidates:
    """Hold columns of the unit cube to every limit but stability and those in time, which cost far more.

    `floors` has the least air that each may be given. That and `rough` are by condition.
    """
    pipes, count, unmet = space.decode(cube), cube.shape[1], list[list[str]]()
    for number, (condition, changes) in enumerate(zip(space.conditions, pipes, strict=True)):
        search = AirSearch(condition, needs, changes, count)
        air, lacking = search.least(None if floors is None else floors[number], rough[number] if rough else None)
        pipes[number], unmet = changes | {"air.flow": air}, [*unmet, lacking]
    cases = [each.case for each in space.conditions]
    if space.sizes_line:
        with np.errstate(all="ignore"):
            bores = [ample_bore(overlay(case, changes)) for case, changes in zip(cases, pipes, strict=True)]
        line = np.fmax.reduce(np.array(bores), initial=resolve.given(cases[0].air_line.diameter))
        pipes = [changes | {"air_line.diameter": line} for changes in pipes]
    servings = []
    for case, changes, lacking in zip(cases, pipes, unmet, strict=True):
        points = Points(case, changes)
        with np.errstate(all="ignore"):
            excess = _excess(space, needs, points)
        excess = {name: np.where(points.delivers, np.nan_to_num(past, nan=-1.0), -1.0) for name, past in excess.items()}
        servings.append(Serving(changes, points.figures, lacking, excess))  # type: ignore[arg-type]
    return Candidates(space, cube, servings)


def _excess(space: DesignSpace, needs: Requirements, points: Points) -> dict[str, Floats]:
    designs, excess = points.case, dict[str, Floats]()
    for rule, graded in judge(points, Cost.FIGURES, but=_MET_BY_AIR).graded.items():
        name, past = _NAMES.get(rule.name, rule.name), graded.excess
        if rule is checks.compressor_running and (most := greatest_flow(designs)) < math.inf:
            # The check's limit falls to nothing at the end of the curve, and a search needs a measure with no step.
            highest = resolve.given(designs.compressor.max_pressure)
            excess[name] = np.fmax(points["supply_pressure"] / highest - 1.0, excess[name])
            spare = curve_pressure(designs, np.minimum(points["air_flow"], most)) - points["supply_pressure"]
            over = -spare / (curve_pressure(designs, 0.0) - resolve.surface_pressure(designs.site))
            name, past = "compressor's curve", np.maximum(over, points["air_flow"] / most - 1.0)
        excess[name] = np.fmax(past, excess.get(name, -1.0))
    if needs.reserve > 0.0 and space.moves_injector:
        leg = resolve.inlet_depth(points.base) - designs.riser.injector_depth
        excess["suction leg"] = 1.0 - leg / needed_leg(points.base, designs, points["air_flow"])
    return excess


def needed_leg(case: Case, designs: Case, air_flow: Values) -> Floats:
    """How far the inlet must lie below the injector, so that no air leaves by it when the air is turned on at once.

    Air that enters at a superficial velocity j first drives the liquid down the leg, since the column above has to
    be set moving. A fall x pushes that column, of length L, with ρ g x. So the two swing like a U-tube, and the
    greatest fall is j sqrt(L / g).
    """
    riser, lowest = designs.riser, resolve.pipes(designs.riser)[0]
    compression = resolve.pressure_at_depth(case, riser.injector_depth) / ATMOSPHERE
    area = lowest.area - 0.25 * np.pi * riser.air_pipe_diameter**2
    column = sum(pipe.length for pipe in resolve.pipes(riser)) - resolve.suction_length(riser)
    surge = air_flow / (resolve.free_density(case) * compression * area) * np.sqrt(column / GRAVITY)
    longest = LONGEST_LEG * (resolve.inlet_depth(case) - submerged_top(case))
    return np.minimum(np.maximum(SURGE_MARGIN * surge, LEG_BORES * lowest.diameter), longest)
