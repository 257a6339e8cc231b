"""The kernel's door: many cases in one call, so that Python is not in the loop."""

import math

from riserflow.closures.compiler.decorators import apart, compiled, entry_point
from riserflow.closures.compiler.records import from_address, on_stack, take_number
from riserflow.closures.support.callbacks import copy_lane
from riserflow.solver.equipment.gas import gas_density
from riserflow.solver.equipment.liquid import liquid_density
from riserflow.solver.kernel.choosing import blank_nodes
from riserflow.solver.kernel.climbing import blank_climb
from riserflow.solver.kernel.developing import develop_beside, develop_uniformly
from riserflow.solver.kernel.drive import run_pump
from riserflow.solver.kernel.figures import report_figures, report_flows
from riserflow.solver.kernel.following import Trail, blank_trail, extend, follow, leads_on
from riserflow.solver.kernel.geometry import lay_out, segment_at
from riserflow.solver.kernel.inputs import Detail, Task
from riserflow.solver.kernel.linearising import linearise
from riserflow.solver.kernel.march import describe_ends, stream_through
from riserflow.solver.kernel.outputs import Fault, Outcome, Status
from riserflow.solver.kernel.profile import describe, sample, sample_at_heights
from riserflow.solver.kernel.side import has_surplus_air, other_balance, plugged_collapse, startup_pressure
from riserflow.solver.kernel.transitions import report_regimes
from riserflow.solver.kernel.trials import begin, traverse
from riserflow.solver.kernel.workspace import BY_MAP, HELD, Job, March, Rig, Stream, Trial, Workspace

#: Two flows that differ by less than this many times the tolerance are one operating point.
SAME_FLOW = 10.0

_SOLVING = tuple(task.value for task in Task if task.solves)
_job_at, _blank_trial, _blank_stream = from_address(Job), on_stack(Trial), on_stack(Stream)


@entry_point
def run_job(address: int) -> None:
    """Do the `Job` at an address: each case whose outcome is not marked invalid.

    No answer depends on another, but for the last digits of one that has neighbours in a row.
    """
    job, trail = _job_at(address), blank_trail()
    trail.row = trail.known = trail.followed = 0
    case = take_number(job.queue)
    while case < job.count:
        followed = _do_case(job, case, trail)
        trail.followed += followed
        goes_on = followed and case + 1 < job.count and job.pumps[case + 1].row == trail.row
        if trail.followed and not goes_on:
            _confirm(job, case if followed else case - 1, trail)
        case = take_number(job.queue)


@compiled
def _confirm(job: Job, last: int, trail: Trail) -> None:
    """Solve the cases that followed a trail afresh, from its end back until one agrees.

    Where a pump has two stable flows, a trail would keep to its own, and `solve` might find the other.
    """
    for case in range(last, last - trail.followed, -1):
        outcome, trail.known = job.outcomes[case], 0
        flow, outcome.status = outcome.liquid_flow, Status.DELIVERING.value
        _do_case(job, case, trail)
        if abs(outcome.liquid_flow - flow) <= SAME_FLOW * job.pumps[case].tolerance * flow:
            break
    trail.known = trail.followed = 0


@apart
def _do_case(job: Job, case: int, trail: Trail) -> bool:
    """Return whether its answer came from the trail."""
    memory, outcome, followed = job.workspace[0], job.outcomes[case], False
    if outcome.status == Status.INVALID.value:
        trail.known = 0
        return False
    rig, march = memory.rig, memory.answer
    outcome.fault, outcome.fault_distance, march.evaluations = lay_out(job, case, rig), math.nan, 0
    if not outcome.fault and job.task in _SOLVING:
        followed = (
            leads_on(trail, rig) and follow(rig, march, trail) and _stands(rig, march, rig.pump.air_flow, outcome)
        )
        if not followed:
            _search(rig, march, job.detail, outcome)
        if rig.pump.row:
            extend(trail, rig, march)
        outcome.fault = march.fault or _report(job, case, memory, outcome)
    elif not outcome.fault:
        outcome.fault = _describe(job, case, outcome)
    if outcome.fault:
        outcome.status = Status.INVALID.value if outcome.fault == Fault.CONDENSES.value else Status.FAILED.value
    return followed


@compiled
def _search(rig: Rig, march: March, detail: int, outcome: Outcome) -> None:
    """Leave the operating point, or the traverse, in the march."""
    limit_void = False
    while True:
        begin(rig, march, limit_void)
        air_flow = rig.pump.air_flow
        if math.isnan(rig.pump.liquid_flow):
            march.delivery_only = detail <= Detail.DELIVERY.value and not math.isnan(air_flow)
            march.status_only = march.delivery_only and detail == Detail.STATUS.value
            air_flow = run_pump(rig, march)
        else:
            traverse(rig, march, air_flow, rig.pump.liquid_flow)
            if detail >= Detail.FIGURES.value and not march.fault:
                describe_ends(rig, march)
        if march.delivery_only and march.status != Status.DELIVERING.value and not march.fault:
            outcome.status = march.status
            return
        if _stands(rig, march, air_flow, outcome):
            return
        if march.fault == Fault.MARCH.value and rig.pump.regime_blend > 0.0:
            # A blend can be so abrupt that the pressure falls with depth across it, which a march cannot follow.
            rig.pump.regime_blend, outcome.blend_dropped, limit_void = 0.0, True, False
        elif march.fault or limit_void:
            return
        else:
            limit_void = True


@compiled
def _stands(rig: Rig, march: March, air_flow: float, outcome: Outcome) -> bool:
    """Report a march's flows, and say whether they are an answer.

    Some published closures let the gas lag the mixture, which can create energy. No operating point may do that.
    """
    if rig.closures.development and not rig.closures.state_acts and not march.fault:
        develop_beside(rig, march)
    if march.fault:
        outcome.fault_distance = march.development.trouble_z - rig.z_injector
        return False
    report_flows(rig, march, air_flow, outcome)
    return outcome.efficiency <= 1.0 or not math.isnan(rig.pump.liquid_flow)


@compiled
def _report(job: Job, case: int, memory: Workspace, outcome: Outcome) -> int:
    """Work out as much of an answer as the job asks for. Return any `Fault`."""
    rig, answer, balancing = memory.rig, memory.answer, math.isnan(memory.rig.pump.liquid_flow)
    if answer.delivery_only and outcome.status != Status.DELIVERING.value:
        return Fault.NONE.value
    greatest, condensing = outcome.injector_pressure, rig.pump.gas.condensing_pressure
    if job.detail >= Detail.FIGURES.value or (balancing and condensing < math.inf):
        report_figures(rig, answer, outcome)
        _report_upsets(memory, job.detail, outcome)
        greatest = max(greatest, outcome.supply_pressure, outcome.startup_pressure)
    if greatest >= condensing and rig.pump.air_flow != 0.0:
        return Fault.CONDENSES.value
    if job.detail >= Detail.REGIMES.value:
        report_regimes(memory, outcome)
    if job.task == Task.SOLVE_AT_HEIGHTS.value:
        sample_at_heights(rig, answer, job, case)
    elif job.task == Task.LINEARISE.value and outcome.status == Status.DELIVERING.value:
        linearise(rig, answer, job.linear[0])
    elif job.point_count > 0:
        sample(rig, answer, job, case)
    outcome.other_flow = math.nan
    if job.detail >= Detail.OTHER_ROOTS.value and outcome.liquid_flow > 0.0:
        outcome.other_flow = math.nan if answer.needs_supply else other_balance(rig, answer, memory.side)
        outcome.surplus_air = has_surplus_air(rig, answer, memory.side)
    return answer.fault


@compiled
def _report_upsets(memory: Workspace, detail: int, outcome: Outcome) -> None:
    """What it takes to start the pump, and what its wall must bear if the inlet plugs."""
    rig, answer, side = memory.rig, memory.answer, memory.side
    outcome.startup_pressure = startup_pressure(rig, outcome.air_flow, memory.spare_rig, side)
    blocked, outcome.plugged_collapse_pressure = outcome.status == Status.SOLIDS_NOT_LIFTED.value, math.nan
    if blocked or rig.pump.wall_rated or detail >= Detail.OTHER_ROOTS.value:
        plugged = plugged_collapse(rig, answer, memory.spare_rig, side)
        outcome.plugged_collapse_pressure = max(plugged, outcome.collapse_pressure)
    # Solids that are not lifted may plug the inlet, so the clear liquid's lighter load is not the one to report.
    if blocked:
        outcome.collapse_pressure = outcome.plugged_collapse_pressure


@compiled
def _describe(job: Job, case: int, outcome: Outcome) -> int:
    """Describe cross-sections on their own."""
    rig, trial, stream = job.workspace[0].rig, _blank_trial(), _blank_stream()
    trial.choice.pair, trial.choice.swap_share, trial.choice.limit_void = BY_MAP, 0.0, False
    trial.tolerance, trial.z_start = 1e-4 * rig.pump.tolerance, rig.length
    for index in range(case * job.point_count, (case + 1) * job.point_count):
        point = job.points[index]
        segment = rig.segments[segment_at(rig, min(point.z, rig.length))]
        trial.air_flow, trial.liquid_flow, trial.solids_flow = point.gas_flux, point.liquid_flux, point.solids_flux
        if job.task != Task.SECTIONS_AT_FLOWS.value:
            if point.pressure >= rig.pump.gas.condensing_pressure:
                return Fault.CONDENSES.value
            rig.given_gas_flux, rig.given_liquid_flux = point.gas_flux, point.liquid_flux
            trial.air_flow *= segment.area * gas_density(rig.pump.gas, point.pressure)
            trial.liquid_flow *= (
                segment.area * liquid_density(rig.pump.liquid, point.pressure) / rig.pump.liquid.density
            )
        stream_through(rig, segment, trial, 1.0, stream)
        stream.track, stream.state = HELD, point.state
        if rig.closures.development and stream.aerated and job.task != Task.SECTIONS_AT_FLOWS.value:
            climb = blank_climb()
            develop_uniformly(rig, segment, stream, point.z, point.pressure, climb)
            if climb.fault:
                outcome.fault_distance = climb.z - rig.z_injector
                return climb.fault
        point.diameter, point.area = segment.diameter, segment.area
        nodes = blank_nodes()
        fault = describe(rig, segment, stream, point, nodes)
        if fault:
            return fault
        if job.task == Task.AS_A_MAP_SEES.value:
            copy_lane(nodes.flow, 0, job.flows[index])
    return Fault.NONE.value
