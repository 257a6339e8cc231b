"""Every check, declared once. To add one, add it here: each route that gives a verdict reads this list."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from riserflow.solver.assessment.grading import CheckRule, Cost, Grade, Graded, at_least, at_most, peak_at_most
from riserflow.solver.assessment.points import Points
from riserflow.solver.case import Case, resolve, value_at
from riserflow.solver.equipment import compressor
from riserflow.solver.kernel.outputs import Cause
from riserflow.solver.quantities import Floats, Values
from riserflow.solver.stability.modes import Stability
from riserflow.solver.stability.points import stable_along

#: Under these, a check gives a warning. They are margins of good practice, not results of the model.
SETTLING_MARGIN = 1.5
DEPOSITION_MARGIN = 1.2
RESERVE = 0.1

#: An air flow that riserflow chooses still serves if it falls by this share.
AIR_RESERVE = 0.05

#: Lumps that are wider than this share of the bore can bridge it.
PARTICLE_SHARE = 1.0 / 3.0

#: Above this velocity of the mixture, in m/s, solids wear the pipe and break up. It too is only good practice.
WEARING_VELOCITY = 30.0

#: A pump is running again once it has this share of its steady intake, and has delivered this share of a pipeful.
REGAINED = 0.9

#: A compressor that comes this near to its greatest pressure is being held to it.
HELD = 0.9999

#: By name, in the order in which they are shown.
CHECKS: dict[str, CheckRule] = {}

_COMPRESSOR_KEYS = ("compressor.max_pressure", "compressor.curve", "air.rated_pressure", "air.supply_pressure")


def check(name: str, kind: str, **declared: Any) -> Callable[[Callable[[Points], Graded]], CheckRule]:
    """Declare the function below as a check. `CheckRule` explains the keywords."""
    return lambda measure: CHECKS.setdefault(name, CheckRule(name, kind, measure, **declared))


@check("delivery", "liquid", title="no delivery", failure="the pump does not deliver")
def delivery(points: Points) -> Graded:
    flow = np.where(points.delivers, points["liquid_flow"], 0.0)
    grade = np.where(points.delivers, Grade.PASS, Grade.FAIL)
    return Graded(flow, 0.0, "above", grade - 1.0, grade.astype(np.int8))


def _has_solids(case: Case) -> bool:
    return case.solids is not None


def _within_compressor(points: Points, figure: str, most: Values) -> Graded:
    case = points.case
    return at_most(points[figure], most, compressor.rated_pressure(case), resolve.surface_pressure(case.site))


@check(
    "compressor, starting",
    "gauge",
    title="compressor too weak to start",
    failure="the compressor or blower is too weak to start the pump",
    advice="Raise the pressure to start it, set the injector shallower, or add a kick-off valve.",
    needs=_COMPRESSOR_KEYS,
    of_equipment=True,
    standing=True,
)
def compressor_starting(points: Points) -> Graded:
    return _within_compressor(points, "startup_pressure", compressor.greatest_pressure(points.case))


@check(
    "compressor, running",
    "gauge",
    title="beyond the compressor",
    failure="the compressor or blower is too weak to run the pump",
    advice="At the running pressure it gives less air, or none. Replace air.flow by compressor.curve to see.",
    needs=_COMPRESSOR_KEYS,
    applies=lambda case: case.air.supply_pressure is None or case.compressor.max_pressure is not None,
    of_equipment=True,
)
def compressor_running(points: Points) -> Graded:
    """A regulated supply runs at its set pressure by definition."""
    return _within_compressor(points, "supply_pressure", compressor.running_limit(points.case, points["air_flow"]))


@check(
    "settling margin",
    "number",
    title=f"settling margin under {SETTLING_MARGIN:g}",
    failure="the largest particle settles faster than the slurry rises",
    warning="the slurry rises little faster than the largest particle settles",
    advice="More air, a narrower pipe or a finer screen would raise the settling margin.",
    applies=_has_solids,
    follows=(Cause.OVERLOADED, Cause.TOO_LARGE),
)
def settling_margin(points: Points) -> Graded:
    return at_least(points["settling_margin"], 1.0, SETTLING_MARGIN)


@check(
    "deposition margin",
    "number",
    title=f"deposition margin under {DEPOSITION_MARGIN:g}",
    failure="by an untested estimate, solids may form a bed in the inclined pipe",
    advice="More air, or a narrower or steeper pipe, would keep the solids off the low wall.",
    applies=lambda case: _has_solids(case) & resolve.is_inclined(case.riser),
    follows=(Cause.OVERLOADED, Cause.TOO_SLOW, Cause.TOO_LARGE),
)
def deposition_margin(points: Points) -> Graded:
    """No measurement has tested the deposition velocity in an inclined pipe, so it fails no pump."""
    return at_least(points["deposition_margin"], math.nan, DEPOSITION_MARGIN)


@check(
    "solids reserve",
    "share",
    title=f"under {100 * RESERVE:g} % of solids reserve",
    failure="the feed is above the maximum solids throughput",
    warning="the pump is close to its maximum solids throughput",
    advice="Feed less, or give more air: a pump at its maximum solids throughput stalls on the least upset.",
    applies=resolve.has_load,
    cost=Cost.SOLVES,
    follows=(Cause.TOO_SLOW, Cause.TOO_LARGE),
    screen=lambda points: points.has_reserve(RESERVE),
)
def solids_reserve(points: Points) -> Graded:
    return at_least(points.reserve, 0.0, RESERVE)


@check(
    "particle against bore",
    "share",
    title="particles over a third of the bore",
    failure="the largest particle is too large for the bore",
    advice="Over a third of the bore, lumps can jam. Screen the feed, or widen the pipe.",
    applies=_has_solids,
    of_equipment=True,
    standing=True,
)
def particle_against_bore(points: Points) -> Graded:
    assert points.case.solids is not None
    share = resolve.largest_grain(points.case.solids) / resolve.narrowest_gap(points.case)
    return at_most(np.broadcast_to(share, points.delivers.shape), PARTICLE_SHARE)


@check(
    "velocity",
    "velocity",
    title="too fast in the pipe",
    failure="the mixture runs faster than riser.max_velocity",
    warning="the mixture runs fast enough to wear the pipe and break the solids",
    advice="Widen the pipe where it is fastest, raise the outlet's pressure, or give less air.",
    applies=lambda case: resolve.has_load(case) | (case.riser.max_velocity is not None),
    of_equipment=True,
    follows=tuple(Cause)[1:],
)
def velocity(points: Points) -> Graded:
    """A limit of the case's own takes the place of the default."""
    limit = points.case.riser.max_velocity
    return at_most(points["greatest_velocity"], *((math.nan, WEARING_VELOCITY) if limit is None else (limit,)))


@check(
    "separator",
    "liquid",
    title="the separator overflows",
    failure="the delivery is more than the separator takes",
    advice="Choose a larger separator, or give less air.",
    applies=lambda case: case.riser.separator_capacity is not None,
    of_equipment=True,
    follows=tuple(Cause)[1:],
)
def separator(points: Points) -> Graded:
    return at_most(points["liquid_flow"], value_at(points.case, "riser.separator_capacity"))


def _wall_check(name: str, figure: str, rating: str, **declared: Any) -> CheckRule:
    """Declare a load on the wall, which fails above a rating of the riser."""
    declare = check(name, "difference", needs=(rating,), of_equipment=True, **declared)
    return declare(lambda points: at_most(points[figure], value_at(points.case, rating)))


_wall_check(
    "collapse load, running",
    "collapse_pressure",
    "riser.collapse_rating",
    title="the pipe collapses",
    failure="the running pump would collapse the pipe",
    advice="Choose a stronger pipe, or a shallower injector.",
    follows=(Cause.OVERLOADED, Cause.TOO_SLOW, Cause.TOO_LARGE),
)
_wall_check(
    "collapse load, inlet plugged",
    "plugged_collapse_pressure",
    "riser.collapse_rating",
    title="a plug would collapse the pipe",
    failure="a plugged inlet would collapse the pipe",
    advice="Choose a stronger pipe, or fit a relief valve that lets liquid in when the inlet plugs.",
    standing=True,
)
_wall_check(
    "burst load",
    "burst_pressure",
    "riser.burst_rating",
    title="the pipe bursts",
    failure="the pipe would burst",
    advice="Choose a stronger pipe, or a lower outlet pressure.",
)


@check(
    "stability",
    "rate",
    title="unstable flow, or no verdict",
    failure="the flow runs away from this operating point",
    warning="the flow oscillates",
    cost=Cost.MODES,
    follows=tuple(Cause)[1:],
    screen=lambda points: stable_along(points.base, points.changes, points.delivers),
)
def stability(points: Points) -> Graded:
    """A pump that surges still delivers, so that is only a warning. So is one that cannot be judged."""
    found, rate, _ = points.modes
    grade = np.select(
        [found == Stability.STABLE, found == Stability.RUNS_AWAY], [Grade.PASS, Grade.FAIL], Grade.WARNING
    )
    return Graded(rate, 0.0, "below", np.where(grade, 1.0, -1.0), grade.astype(np.int8))


def _recovery_check(occasion: str, **declared: Any) -> CheckRule:
    """Declare how much of its flow a pump regains. With under half, it fails."""
    declare = check(f"{occasion}, in time", "share", title=f"no {occasion}", cost=Cost.RUN, standing=True, **declared)
    return declare(lambda points: at_least(points[f"{occasion}_regained"], 0.5, REGAINED))


start = _recovery_check(
    "start",
    failure="the pump does not start",
    warning="the pump is slow to reach its flow at a start",
    advice="`riserflow simulate` shows what holds it back.",
)
restart = _recovery_check(
    "restart",
    failure="the pump does not restart after a loss of air",
    warning="the pump is slow to regain its flow after a loss of air",
    advice="`riserflow simulate --scenario air-loss` finds the longest outage that it survives.",
)


@check(
    "compressor, in time",
    "gauge",
    title="beyond the compressor in time",
    failure="the compressor's peak reaches its limit, where it gives less air or trips",
    advice="Raise the air more slowly, or choose a compressor of a higher rating.",
    applies=lambda case: ~np.isnan(compressor.rated_pressure(case)) | (case.compressor.max_pressure is not None),
    cost=Cost.RUN,
    of_equipment=True,
    standing=True,
)
def compressor_in_time(points: Points) -> Graded:
    """A compressor that is held to its greatest pressure may still start the pump, so this only warns."""
    case, (peak, error) = points.case, _with_error(points, "peak_supply_pressure")
    most, rated = resolve.given(case.compressor.max_pressure), compressor.rated_pressure(case)
    graded = peak_at_most(peak, error, warn=np.fmin(HELD * most, rated), zero=resolve.surface_pressure(case.site))
    return graded._replace(limit=np.fmin(most, rated))


def _with_error(points: Points, figure: str) -> tuple[Floats, Floats]:
    return points[figure], points[f"{figure}_error"]


def _peak_check(name: str, kind: str, figure: str, rating: str, **declared: Any) -> CheckRule:
    """Declare a peak of a run, which fails above a rating of the riser and warns within its error of that."""
    declare = check(name, kind, needs=(rating,), cost=Cost.RUN, of_equipment=True, standing=True, **declared)
    return declare(lambda points: peak_at_most(*_with_error(points, figure), value_at(points.case, rating)))


_peak_check(
    "collapse load, in time",
    "difference",
    "greatest_collapse_pressure",
    "riser.collapse_rating",
    title="the pipe collapses in time",
    failure="a passing load would collapse the pipe",
    warning="a passing load is within its error of the collapse rating",
    advice="Choose a stronger pipe, or change the air more slowly.",
)
_peak_check(
    "burst load, in time",
    "difference",
    "greatest_burst_pressure",
    "riser.burst_rating",
    title="the pipe bursts in time",
    failure="a passing load would burst the pipe",
    warning="a passing load is within its error of the burst rating",
    advice="Choose a stronger pipe, or raise the air more slowly.",
)
_peak_check(
    "first surge",
    "liquid",
    "first_surge",
    "riser.separator_capacity",
    title="the first surge overflows",
    failure="the first surge is more than the separator takes",
    warning="the first surge is within its error of the separator's capacity",
    advice="Choose a larger separator, divert the first surge, or raise the air more slowly.",
)


def _keeps_running(case: Case) -> bool:
    """Whether the schedule begins with steady flow, and never stops the air. A stall is then not meant."""
    plan = case.transient
    return plan is not None and plan.start == "steady" and all(change.share for change in plan.air)


@check(
    "settling margin, in time",
    "number",
    title="the pump stalls in time",
    failure="the pump stalls during this run",
    advice="Change the air and the feed more slowly. Cut the feed before the air, and raise it after.",
    applies=lambda case: resolve.has_load(case) & _keeps_running(case),
    cost=Cost.SCHEDULE,
    of_equipment=True,
    standing=True,
)
def settling_margin_in_time(points: Points) -> Graded:
    return at_least(points["least_settling_margin"], 1.0, math.nan)
