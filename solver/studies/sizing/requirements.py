"""What a design must meet, and how far each of many designs is from meeting it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from riserflow.closures.constants import ATMOSPHERE, FREE_AIR_DENSITY, GRAVITY
from riserflow.solver.assessment.checks import compressor_running, delivery, settling_margin, solids_reserve, stability
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.verdict import judge
from riserflow.solver.case import Case, overlay, resolve
from riserflow.solver.equipment.compressor import curve_pressure, greatest_flow, greatest_pressure
from riserflow.solver.equipment.surroundings import pressure_at_depth
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Floats, Mask, Numbers, Records
from riserflow.solver.stability.analysis import is_stable
from riserflow.solver.steady import delivering, outcomes_at, solve_points
from riserflow.solver.studies.sizing.space import DesignSpace, submerged_top

#: A design with a reserve still delivers its solids on this much less air.
AIR_RESERVE = 0.05

#: The suction leg is at least this many bores long, but need not take more than this share of the submerged pipe.
LEG_BORES = 5.0
LONGEST_LEG = 0.25

#: The leg is this many times the estimated surge. In simulated starts, the air reached up to 1.5 times that far.
SURGE_MARGIN = 2.0

#: A limit binds when the design is within this share of it.
BINDING = 0.005

#: The limits that only a solve of the running pump can tell. Each is met or not, with no measure of how nearly.
STEADINESS = ("solids reserve", "air reserve", "stability")

#: The names that a design gives to the verdict's checks, where they differ.
PARTICLE_SIZE = "particle size (a third of the bore)"
_NAMES = {
    "compressor, starting": "compressor pressure",
    "compressor, running": "compressor pressure",
    "particle against bore": PARTICLE_SIZE,
}


@dataclass(frozen=True)
class Requirements:
    """All in SI. With no reserve, a design need only run, within the limits of its equipment."""

    reserve: float
    min_margin: float
    max_pressure: float
    max_velocity: float


class Candidates(NamedTuple):
    """Some designs, each at the air flow that does its duty."""

    changes: dict[str, Floats]
    outcomes: Records
    excess: dict[str, Floats]  #: how far each is past a limit, as a share of it; negative inside the limit

    @property
    def within(self) -> Mask:
        return np.asarray(np.max(list(self.excess.values()), axis=0) <= 0.0)


def assess(space: DesignSpace, needs: Requirements, cube: Floats, *, final: bool = False) -> Candidates:
    """Hold columns of the unit cube to every limit but that on oscillation, which costs far more.

    A `final` assessment finds the air more exactly, and marks the reserves that bind.
    """
    changes, liquid = space.decode(cube)
    changes["air.flow"], shortfall = _air_for_duty(space.case, changes, liquid, 6 if final else 4)
    outcomes = solve_points(space.case, changes, liquid_flow=liquid)[0]
    with np.errstate(all="ignore"):
        excess = _excess_of_figures(space, needs, Points(space.case, changes, outcomes))
    lifts = (outcomes["status"] < Status.INVALID) & (shortfall <= 0.0)
    excess = {name: np.where(lifts, np.nan_to_num(values, nan=-1.0), -1.0) for name, values in excess.items()}
    beyond = np.where(outcomes["status"] < Status.INVALID, np.minimum(shortfall, 1e3), 1e3)
    candidates = Candidates(changes, outcomes, {"available head": np.where(lifts, -1.0, 1e3 + beyond), **excess})
    return candidates._replace(excess=candidates.excess | _excess_of_running(space.case, needs, candidates, final))


def _excess_of_figures(space: DesignSpace, needs: Requirements, points: Points) -> dict[str, Floats]:
    designs = points.case
    atmosphere = resolve.surface_pressure(designs.site)
    running = points["supply_pressure"] - atmosphere
    greatest = np.maximum(running, points["startup_pressure"] - atmosphere)
    excess = {
        "compressor pressure": greatest / (np.fmin(needs.max_pressure, greatest_pressure(designs)) - atmosphere) - 1.0,
        "outlet velocity": points["outlet_velocity"] / needs.max_velocity - 1.0,
    }
    # A design has stricter tests of its own for these two.
    for rule, graded in judge(points, but=(solids_reserve, stability)).graded.items():
        name, past = _NAMES.get(rule.name, rule.name), graded.excess
        if rule is settling_margin:
            past = 1.0 - graded.value / needs.min_margin
        elif rule is compressor_running and (most := greatest_flow(designs)) < math.inf:
            # The check's limit falls to nothing at the end of the curve, and a search needs a measure with no step.
            spare = curve_pressure(designs, np.minimum(points["air_flow"], most)) - points["supply_pressure"]
            over = -spare / (curve_pressure(designs, 0.0) - atmosphere)
            name, past = "compressor's curve", np.maximum(over, points["air_flow"] / most - 1.0)
        if rule is not delivery:
            excess[name] = np.fmax(past, excess.get(name, -1.0))
    if needs.reserve > 0.0 and space.moves_injector:
        leg = resolve.inlet_depth(space.case) - designs.riser.injector_depth
        excess["suction leg"] = 1.0 - leg / needed_leg(space.case, designs, points["air_flow"])
    return excess


def needed_leg(case: Case, designs: Case, air_flow: Floats) -> Floats:
    """How far the inlet must lie below the injector, so that no air leaves by it when the air is turned on at once.

    Air that enters at a superficial velocity j first drives the liquid down the leg, since the column above has to
    be set moving. A fall x pushes that column, of length L, with ρ g x. So the two swing like a U-tube, and the
    greatest fall is j sqrt(L / g).
    """
    riser, lowest = designs.riser, resolve.pipes(designs.riser)[0]
    compression = pressure_at_depth(case, riser.injector_depth) / ATMOSPHERE
    area = lowest.area - 0.25 * np.pi * riser.air_pipe_diameter**2
    column = sum(pipe.length for pipe in resolve.pipes(riser)) - resolve.suction_length(riser)
    surge = air_flow / (FREE_AIR_DENSITY * compression * area) * np.sqrt(column / GRAVITY)
    longest = LONGEST_LEG * (resolve.inlet_depth(case) - submerged_top(case))
    return np.minimum(np.maximum(SURGE_MARGIN * surge, LEG_BORES * lowest.diameter), longest)


def _excess_of_running(case: Case, needs: Requirements, candidates: Candidates, final: bool) -> dict[str, Floats]:
    """Run the designs that are within the other limits: as they are, on a fixed feed, overfed, and short of air."""
    excess = {name: np.full(len(candidates.outcomes), -1.0) for name in STEADINESS}
    if not (chosen := candidates.within).any():
        return excess
    changes, outcomes = {key: values[chosen] for key, values in candidates.changes.items()}, candidates.outcomes[chosen]

    def stays(changes: dict[str, Floats]) -> Mask:
        """The duty may be an operating point that the pump would leave for another."""
        found = outcomes_at(case, changes, Detail.PRESSURES)
        return delivering(found) & (np.abs(found["liquid_flow"] / outcomes["liquid_flow"] - 1.0) < 5e-4)

    def reserve(keeps: Callable[[float], Mask], share: float) -> Floats:
        # The search keeps a hair in hand, so that the final air flow is inside the limit too.
        met = keeps(share if final else 1.01 * share)
        binds = final and ~keeps((1.0 + share) * (1.0 + math.copysign(BINDING, share)) - 1.0)
        return np.where(met, np.where(binds, 0.0, -1.0), 1.0)

    def on_other_air(share: float) -> Mask:
        return delivering(outcomes_at(case, fed | {"air.flow": (1.0 + share) * fed["air.flow"]}, Detail.PRESSURES))

    steady, fed = stays(changes), _on_fixed_feed(changes, outcomes["solids_flow"])
    if needs.reserve > 0.0:
        excess["air reserve"][chosen] = reserve(on_other_air, -AIR_RESERVE)
        if "solids.rate" in fed:
            kept = reserve(Points(case, changes, outcomes).has_reserve, needs.reserve)
            excess["solids reserve"][chosen] = np.where(stays(fed), kept, 1.0)
    excess["stability"][chosen] = np.where(steady, -1.0, 1.0)
    return excess


def _on_fixed_feed(changes: dict[str, Numbers], solids_flow: Numbers) -> dict[str, Numbers]:
    """The same designs, fed their solids by the tonne and not by the concentration."""
    others = {key: value for key, value in changes.items() if key != "solids.concentration"}
    return others | {"solids.rate": solids_flow} if np.any(solids_flow) else changes


def oscillates(case: Case, candidates: Candidates, index: int) -> bool:
    """Whether one design is not found stable: as it is, on a little less air, or on a fixed feed."""
    changes = {key: float(values[index]) for key, values in candidates.changes.items()}
    states = [changes | {"air.flow": (1.0 - AIR_RESERVE) * changes["air.flow"]}, changes]
    if solids_flow := float(candidates.outcomes["solids_flow"][index]):
        states.append(_on_fixed_feed(changes, solids_flow))
    return not all(is_stable(overlay(case, state)) for state in states)


def _air_for_duty(case: Case, changes: dict[str, Floats], liquid: Floats, rounds: int) -> tuple[Floats, Floats]:
    """The least air that balances each design at its duty.

    The second array is 0 where that exists, and otherwise the least shortfall, over the injector's pressure.
    """
    samples, rows = 8, np.arange(len(liquid))
    repeated = {key: np.repeat(values, samples) for key, values in changes.items()}
    scale = pressure_at_depth(case, case.riser.injector_depth)
    low, high = np.log(1e-4 * liquid * FREE_AIR_DENSITY), np.log(1e4 * liquid * FREE_AIR_DENSITY)
    for _ in range(rounds):
        grid = np.linspace(low, high, samples, axis=1)
        trials = repeated | {"air.flow": np.exp(grid).ravel()}
        found = solve_points(case, trials, Detail.PRESSURES, liquid_flow=liquid.repeat(samples))[0].reshape(grid.shape)
        shortfall = np.where(found["status"] < Status.INVALID, found["shortfall"], 1e12)
        enough = (shortfall <= 0.0).any(axis=1)
        # Close in on the first sign change or, until there is one, on the least shortfall. Air that all dissolves
        # changes nothing, so of equal shortfalls the one with the most air is taken.
        least = np.argmin(shortfall - 1e-6 * scale * np.arange(samples), axis=1)
        at = np.where(enough, (shortfall <= 0.0).argmax(axis=1), least)
        before = np.maximum(at - 1, 0)
        low, high = grid[rows, before], grid[rows, np.where(enough, at, np.minimum(at + 1, samples - 1))]
    above, below = shortfall[rows, before], shortfall[rows, at]
    share = np.divide(above, above - below, out=np.full(len(liquid), 0.5), where=enough & (above > 0.0))
    return np.exp(low + share * (high - low)), np.where(enough, 0.0, below / scale)
