"""One case through the kernel: its operating point, or a traverse at given flows."""

import math
from typing import Any, TypeVar

from riserflow.closures.compiler.plugins import EXPECTED
from riserflow.closures.registry import KINDS, Closure, lookup
from riserflow.closures.support.errors import InputError
from riserflow.solver.case import resolve
from riserflow.solver.case.fields import Number
from riserflow.solver.case.tables import Case, require_case
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Cause, Fault, Figures, Status
from riserflow.solver.kernel.trials import HIGHEST_PRESSURE
from riserflow.solver.quantities import labels
from riserflow.solver.results.profile import Profile, Transition, Traverse, columns_of, transitions_of
from riserflow.solver.results.result import Result
from riserflow.solver.results.warnings import cautions
from riserflow.solver.steady import packing, running
from riserflow.solver.steady.operating_points import changes_with_regime, which_point

PROFILE_POINTS = 101
MOST_PROFILE_POINTS = 1_000_000

SomeResult = TypeVar("SomeResult", bound=Result)


class SolverError(RuntimeError):
    """No converged answer was found. The message says why."""


def checked(name: str, number: Number, value: Any) -> Any:
    """An argument as a plain number, or an InputError that names it."""
    try:
        return number.check(value)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def solve(case: Case, points: int, result: type[SomeResult]) -> SomeResult:
    """The operating point, as an instance of `result`."""
    require_case(case)
    outcome, columns, transitions = _run(case, Detail.OTHER_ROOTS, points, math.nan)
    found = result(
        case=case,
        status=str(Status(outcome["status"])),
        cause=Cause(outcome["cause"]).name.lower().replace("_", "-"),
        profile=Profile(columns),
        transitions=transitions,
        warnings=[],
        closures=closures_used(case),
        **{name: None if math.isnan(outcome[name]) else outcome[name] for name in labels(Figures)},  # type: ignore[arg-type]
    )
    if changes_with_regime(case):
        found.warnings += which_point(found.operating_points, outcome["on_transition"])
        if sum(each.stable for each in found.operating_points) > 1:
            outcome["other_flow"] = math.nan
    found.warnings += cautions(case, outcome, columns["pressure"].min())
    return found


def traverse(case: Case, liquid_flow: float, points: int = PROFILE_POINTS) -> Traverse:
    """The profile from the outlet's pressure down, at the case's air flow and this liquid flow."""
    require_case(case)
    liquid_flow = checked("liquid_flow", Number("volume_flow", 0.0, 1e4), liquid_flow)
    if case.air.flow is None:
        raise InputError("A traverse needs air.flow; this case leaves the flow to the compressor.")
    if (solids := case.solids) is not None and solids.rate and solids.rate / solids.density > 1.5 * liquid_flow:
        raise InputError("liquid_flow is too small for solids.rate: the slurry would be over 60 % solids.")
    outcome, columns, transitions = _run(case, Detail.REGIMES, points, liquid_flow)
    if solids is not None and (solids.rate or solids.concentration) and liquid_flow and not outcome["solids_flow"]:
        raise InputError(f"solids: particles of {resolve.largest_grain(solids):g} m do not fit through the pipe.")
    found = Traverse(columns)
    found.injector_pressure, found.outlet_pressure = outcome["injector_pressure"], outcome["outlet_pressure"]
    found.pressure_margin, found.choked, found.transitions = (-outcome["shortfall"], outcome["choked"], transitions)
    found.warnings = cautions(case, outcome, columns["pressure"].min())
    found.least_settling_margin = None if solids is None else outcome["settling_margin"]
    if outcome["solids_flow"] and outcome["settling_margin"] < 1.0:
        found.warnings.insert(0, "At these flows the largest particle settles faster than the slurry rises.")
    return found


def _run(
    case: Case, detail: Detail, points: int, liquid_flow: float
) -> tuple[dict[str, Any], dict[str, Any], list[Transition]]:
    batch = packing.pack(case, 1, liquid_flow)
    points = max(checked("points", Number("count", 2, MOST_PROFILE_POINTS), points), packing.least_points(case))
    outcomes, profiles = running.run(batch, detail, points)
    outcome = dict(zip(outcomes.dtype.names or (), outcomes.item(), strict=True))
    raise_on_fault(case, outcome["fault"])
    transitions = transitions_of(running.memory_for(batch).transitions[: outcome["transitions"]])
    return outcome, columns_of(profiles[0], case.solids is not None), transitions


def raise_on_fault(case: Case, fault: int) -> None:
    """Turn the kernel's fault code into an exception."""
    match Fault(fault):
        case Fault.NONE:
            return
        case Fault.PRESSURE:
            raise InputError(f"These flows would need over {HIGHEST_PRESSURE / 1e5:g} bar. Check their units.")
        case Fault.MARCH:
            raise SolverError("The march could not reach its tolerance. Is a closure noisy? Loosen model.tolerance.")
        case Fault.BALANCE:
            raise SolverError("No flow balances: the pressure jumps past the balance. Does a closure have a step?")
    kind = Fault(fault).name.lower()
    names = " or ".join(f'"{each.name}"' for each in closures_in(case) if each.kind == kind)
    raise SolverError(
        f"The closure {names} raised an error, or did not return {EXPECTED[kind]}, "
        "somewhere in the search. It must answer for any flow, from no liquid to very fast ones."
    )


def closures_in(case: Case) -> list[Closure]:
    """Every closure that the case runs on: the model's own, and then those of single regimes."""
    names = [(kind, getattr(case.model, kind)) for kind in KINDS if case.solids or kind != "settling"]
    for void, friction in resolve.closures_by_regime(case.model).values():
        names += [("void", void), ("friction", friction)]
    return [lookup(kind, name) for kind, name in dict.fromkeys(names)]


def closures_used(case: Case) -> dict[str, dict[str, Any]]:
    """The name, source and range of each closure that the case runs on."""
    closures = (lookup(kind, getattr(case.model, kind)) for kind in KINDS if case.solids or kind != "settling")
    return {each.kind: {"name": each.name, "source": each.source, "valid": dict(each.valid)} for each in closures}
