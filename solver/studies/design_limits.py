"""What a design must meet, and how far each of many designs is from meeting it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from riserflow.closures.constants import ATMOSPHERE, FREE_AIR_DENSITY, GRAVITY
from riserflow.solver.case import resolve
from riserflow.solver.case.editing import overlay
from riserflow.solver.case.tables import Case, Duty
from riserflow.solver.equipment.surroundings import pressure_at_depth
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Floats, Mask, Records
from riserflow.solver.results.limits import limits
from riserflow.solver.stability.analysis import is_unstable
from riserflow.solver.steady.points import outcomes_at, solve_points
from riserflow.solver.steady.thresholds import delivering
from riserflow.solver.studies.design_space import DesignSpace, submerged_top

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
_NAMES = {
    "compressor, starting": "compressor pressure",
    "compressor, running": "compressor pressure",
    "particle against bore": "particle size (a third of the bore)",
}


@dataclass(frozen=True)
class Requirements:
    """All in SI. With no reserve, a design need only run, within the limits of its equipment."""

    reserve: float
    min_margin: float
    max_pressure: float
    max_velocity: float
    curve: tuple[Duty, ...]  #: of the case's compressor


class Trials(NamedTuple):
    """Some designs, each at the air flow that does its duty."""

    changes: dict[str, Any]
    outcomes: Records
    excess: dict[str, Floats]  #: how far each is past a limit, as a share of it; negative inside the limit

    @property
    def within(self) -> Mask:
        return np.asarray(np.max(list(self.excess.values()), axis=0) <= 0.0)


def assess(space: DesignSpace, needs: Requirements, cube: Floats, *, final: bool = False) -> Trials:
    """Hold columns of the unit cube to every limit but that on oscillation, which costs far more.

    A `final` assessment finds the air more exactly, and marks the reserves that bind.
    """
    changes, liquid = space.decode(cube)
    changes["air.flow"], shortfall = _air_for_duty(space.case, changes, liquid, 6 if final else 4)
    outcomes = solve_points(space.case, changes, liquid_flow=liquid)[0]
    with np.errstate(all="ignore"):
        excess = _excess_of_figures(space, needs, overlay(space.case, changes), outcomes)
    lifts = (outcomes["status"] < Status.INVALID) & (shortfall <= 0.0)
    excess = {name: np.where(lifts, np.nan_to_num(values, nan=-1.0), -1.0) for name, values in excess.items()}
    beyond = np.where(outcomes["status"] < Status.INVALID, np.minimum(shortfall, 1e3), 1e3)
    trials = Trials(changes, outcomes, {"available head": np.where(lifts, -1.0, 1e3 + beyond), **excess})
    return trials._replace(excess=trials.excess | _excess_of_running(space.case, needs, trials, final))


def _excess_of_figures(space: DesignSpace, needs: Requirements, designs: Case, outcomes: Records) -> dict[str, Floats]:
    atmosphere = resolve.surface_pressure(designs.site)
    running = outcomes["supply_pressure"] - atmosphere
    greatest = np.maximum(running, outcomes["startup_pressure"] - atmosphere)
    excess = {
        "compressor pressure": greatest / (needs.max_pressure - atmosphere) - 1.0,
        "outlet velocity": outcomes["outlet_velocity"] / needs.max_velocity - 1.0,
    }
    for limit in limits(designs, outcomes):
        name = _NAMES.get(limit.name, limit.name)
        held = limit._replace(warn_at=needs.min_margin) if name == "settling margin" else limit
        excess[name] = np.fmax(held.excess, excess.get(name, -1.0))
    if needs.curve:
        flows, pressures = np.array([(duty.flow, duty.pressure - atmosphere) for duty in needs.curve]).T
        over = (running - np.interp(outcomes["air_flow"], flows, pressures)) / pressures[0]
        excess["compressor's curve"] = np.maximum(over, outcomes["air_flow"] / flows[-1] - 1.0)
    if needs.reserve > 0.0 and space.moves_injector:
        leg = resolve.inlet_depth(space.case) - designs.riser.injector_depth
        excess["suction leg"] = 1.0 - leg / needed_leg(space.case, designs, outcomes["air_flow"])
    return excess


def needed_leg(case: Case, designs: Case, air_flow: Any) -> Any:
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


def _excess_of_running(case: Case, needs: Requirements, trials: Trials, final: bool) -> dict[str, Floats]:
    """Run the designs that are within the other limits: as they are, on a fixed feed, overfed, and short of air."""
    excess = {name: np.full(len(trials.outcomes), -1.0) for name in STEADINESS}
    if not (chosen := trials.within).any():
        return excess
    changes, outcomes = {key: values[chosen] for key, values in trials.changes.items()}, trials.outcomes[chosen]

    def stays(changes: dict[str, Any]) -> Mask:
        """The duty may be an operating point that the pump would leave for another."""
        found = outcomes_at(case, changes, Detail.PRESSURES)
        return delivering(found) & (np.abs(found["liquid_flow"] / outcomes["liquid_flow"] - 1.0) < 5e-4)

    def reserve(key: str, factor: float) -> Floats:
        def delivers(share: float) -> Mask:
            return delivering(outcomes_at(case, fed | {key: share * fed[key]}, Detail.PRESSURES))

        # The search keeps a hair in hand, so that the final air flow is inside the limit too.
        met = delivers(factor if final else factor + 0.01 * (factor - 1.0))
        binds = final and ~delivers(factor * (1.0 + np.sign(factor - 1.0) * BINDING))
        return np.where(met, np.where(binds, 0.0, -1.0), 1.0)

    steady = stays(changes)
    if needs.reserve > 0.0:
        fed = on_fixed_feed(changes, outcomes["solids_flow"])
        excess["air reserve"][chosen] = reserve("air.flow", 1.0 - AIR_RESERVE)
        if "solids.rate" in fed:
            excess["solids reserve"][chosen] = np.where(stays(fed), reserve("solids.rate", 1.0 + needs.reserve), 1.0)
    excess["stability"][chosen] = np.where(steady, -1.0, 1.0)
    return excess


def on_fixed_feed(changes: dict[str, Any], solids_flow: Any) -> dict[str, Any]:
    """The same designs, fed their solids by the tonne and not by the concentration."""
    if not np.any(solids_flow):
        return changes
    return {key: value for key, value in changes.items() if key != "solids.concentration"} | {
        "solids.rate": solids_flow
    }


def oscillates(case: Case, trials: Trials, index: int) -> bool:
    """Whether one design is unstable: as it is, on a little less air, or on a fixed feed."""
    changes = {key: float(values[index]) for key, values in trials.changes.items()}
    states = [changes | {"air.flow": (1.0 - AIR_RESERVE) * changes["air.flow"]}, changes]
    if solids_flow := float(trials.outcomes["solids_flow"][index]):
        states.append(on_fixed_feed(changes, solids_flow))
    return any(is_unstable(overlay(case, state)) for state in states)


def _air_for_duty(case: Case, changes: dict[str, Any], liquid: Floats, rounds: int) -> tuple[Floats, Floats]:
    """The least air that balances each design at its duty.

    The second array is 0 where that exists, and otherwise the least shortfall, over the injector's pressure.
    """
    samples, rows = 8, np.arange(len(liquid))
    repeated = {key: np.repeat(values, samples) for key, values in changes.items()}
    scale = pressure_at_depth(case, case.riser.injector_depth)
    low, high = np.log(1e-4 * liquid * FREE_AIR_DENSITY), np.log(1e4 * liquid * FREE_AIR_DENSITY)
    for _ in range(rounds):
        grid = np.linspace(low, high, samples, axis=1)
        found = solve_points(
            case,
            repeated | {"air.flow": np.exp(grid).ravel()},
            Detail.PRESSURES,
            liquid_flow=np.repeat(liquid, samples),
        )[0].reshape(grid.shape)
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
