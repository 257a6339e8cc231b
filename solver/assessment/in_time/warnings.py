"""The limits that bear on a run's answer."""

import itertools
from collections.abc import Iterator, Mapping

from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import Case, Transient, given
from riserflow.solver.findings import Finding
from riserflow.solver.transient.refusals import has_line_volume

#: About the pressure at which cool water boils.
BOILING = 3e3

#: An outward load below this is too small to warn of.
SLIGHT_LOAD = 1e5


def run_warnings(
    case: Case, steady: Assessment, events: Mapping[str, float | None], figures: Mapping[str, float | None]
) -> Iterator[Finding]:
    """The gravest first. The last is always there. `steady` is the point that the events are measured against."""
    held, plan = given(figures["peak_solids_in_pipe"]), case.transient or Transient()
    if given(figures["peak_supply_pressure"]) > 0.9999 * given(case.compressor.max_pressure):
        blocked = events["first_bubble"] is None and plan.start != "steady"
        yield Finding("run.compressor-blocked" if blocked else "run.compressor-limited")
    if given(figures["least_pressure"]) < BOILING:
        yield Finding("run.boils")
    if events["plug_forms"] is not None:
        yield Finding("run.plug")
    if (
        case.solids
        and events["intake_stops"] is not None
        and steady.profile.elevation[-1] - steady.profile.elevation[0] < (0.99 * steady.profile.z[-1])
    ):
        yield Finding("run.sliding")
    if events["solids_fall_back"] is not None and given(figures["solids_fallen_back"]) > 0.1 * held:
        yield Finding("run.heap")
    if steady.stability in ("oscillates", "runs-away"):
        yield Finding("run.unstable", does=Finding(f"mode.{steady.stability}"))
    if given(figures["first_order_time"]) > 0.02 * given(plan.duration):
        yield Finding("run.damped", time=figures["first_order_time"])
    if _air_jumps(plan) and not has_line_volume(case) and events["first_bubble"] is not None:
        yield Finding("run.shock")
    elif events["gas_at_outlet"] is not None and _has_slug_load(steady, figures):
        yield Finding("run.slug")
    if steady.choked:
        yield Finding("run.choked")
    if case.air_line.diameter is not None and not has_line_volume(case):
        yield Finding("run.line-volume")
    yield Finding("run.unvalidated")


def _air_jumps(plan: Transient) -> bool:
    """Whether the air goes from none to some in no time."""
    if plan.start != "steady" and (not plan.air or plan.air[0].share > 0.0):
        return True
    pairs = itertools.pairwise(plan.air)
    return any(later.time == earlier.time and later.share > earlier.share == 0.0 for earlier, later in pairs)


def _has_slug_load(steady: Assessment, figures: Mapping[str, float | None]) -> bool:
    return given(figures["greatest_burst_pressure"]) > max(2.0 * steady.burst_pressure, SLIGHT_LOAD)
