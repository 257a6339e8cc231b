"""What there is to say of an operating point's stability."""

import math
from collections.abc import Iterator

from riserflow.solver.assessment.analysis import Analysis
from riserflow.solver.assessment.peaks import Cycle
from riserflow.solver.case import Case, resolve
from riserflow.solver.equipment import compressor
from riserflow.solver.equipment.air_line import air_line_of, stored_volume
from riserflow.solver.findings import Amount, Finding
from riserflow.solver.stability.modes import Remedies, Remedy


def describe_mode(pump: Analysis) -> Finding:
    """The verdict and the least stable mode, with what the analysis has had to assume."""
    stability, rate, period, note = pump.mode
    return Finding(
        "mode.described",
        verdict=Finding(f"mode.{stability or 'none'}"),
        period=Finding("mode.period", period=period) if period and stability == "oscillates" else None,
        pace=Finding("mode.doubles" if rate > 0.0 else "mode.halves", time=math.log(2.0) / abs(rate)) if rate else None,
        note=Finding("mode.note", note=note) if note else None,
        remarks=[*_assumptions(pump), Finding("mode.unvalidated")],
    )


def _assumptions(pump: Analysis) -> Iterator[Finding]:
    case = pump.case
    if pump.stability == "stable" and case.air.flow and not stored_volume(air_line_of(case)):
        yield Finding("mode.heading")
    if case.model.by_regime is not None and case.model.regime_blend == 0.0 and pump.transitions:
        yield Finding("mode.regimes-held")


def steadying(pump: Analysis) -> Finding:
    """What a pump that is not stable does, and what would steady it."""
    if pump.stability is None:
        return Finding("mode.no-verdict", note=pump.mode.note)
    way_out = None if pump.remedies is None else _way_out(pump.case, pump.remedies)
    return Finding("surge.runs-away" if pump.stability == "runs-away" else "surge.oscillates", way_out=way_out)


def describe_cycle(cycle: Cycle, typical: float) -> Finding:
    """Its flows are in the unit that suits a typical one."""
    flows = {"mean": cycle.mean_flow, "least": cycle.least_intake, "greatest": cycle.greatest_intake}
    return Finding(
        "cycle.found",
        period=cycle.period,
        error=Amount(cycle.error, "liquid", 2, typical),
        solids=Finding("cycle.solids", flow=cycle.mean_solids_flow) if cycle.mean_solids_flow else None,
        **{name: Amount(flow, "liquid", typical=typical) for name, flow in flows.items()},
    )


def _way_out(case: Case, remedies: Remedies) -> Finding:
    (air, holes), atmosphere, ways = remedies, resolve.surface_pressure(case.site), []
    if air is not None:
        code = "surge.times-air" if air.factor > 2.0 else "surge.more-air" if air.factor > 1.0 else "surge.less-air"
        change = air.factor if air.factor > 2.0 else abs(air.factor - 1.0)
        flow = resolve.as_air(case, air.air_flow)
        way = Finding(code, change=change, flow=flow, gauge=air.supply_pressure - atmosphere)
        ways.append(_marked_if_beyond(case, air, way))
    if holes is not None:
        size = holes.factor * resolve.injector_value(case.injector, "hole_diameter")
        way = Finding("surge.holes", size=size, gauge=holes.supply_pressure - atmosphere)
        ways.append(_marked_if_beyond(case, holes, way))
    if ways:
        return Finding("surge.ways", ways=ways)
    if case.air.flow is None:
        return Finding("surge.hold-air")
    return Finding("surge.no-way")


def _marked_if_beyond(case: Case, remedy: Remedy, way: Finding) -> Finding:
    limits = compressor.running_limit(case, remedy.air_flow), compressor.rated_pressure(case)
    return Finding("surge.beyond", way=way) if any(remedy.supply_pressure > each for each in limits) else way
