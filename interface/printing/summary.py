"""An operating point in words: the rows that the terminal, the report and a notebook share, and its JSON."""

from collections.abc import Iterator
from typing import Any

from riserflow.closures.constants import AIR_GAS_CONSTANT, FREE_AIR_DENSITY
from riserflow.printing import branches, ranges
from riserflow.printing.units import Formatter, figure
from riserflow.printing.wording import worded
from riserflow.reading.echoes import in_brief
from riserflow.solver.assessment.buoyancy import buoyancy_budget
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.assessment.surging import describe_mode
from riserflow.solver.case import resolve, value_at
from riserflow.solver.kernel.outputs import Figures
from riserflow.solver.quantities import SI_UNIT, labels

Entry = tuple[str, str]

_MOST_TRANSITIONS = 6

#: A lighter load on the wall than this, in Pa, troubles no ordinary pipe.
_HEAVY_LOAD = 1e5

#: The label and the kind of each peak in time.
_PEAKS = {
    "greatest_collapse_pressure": ("Peak collapse", "difference"),
    "greatest_burst_pressure": ("Peak burst", "difference"),
    "peak_supply_pressure": ("Peak pressure", "gauge"),
    "first_surge": ("First surge", "liquid"),
}


def headline(result: Assessment, fmt: Formatter, *, with_range: bool = True) -> list[Entry]:
    """Delivery, power and settling margin."""
    fmt = fmt.at(result.case)
    rows = [liquid(result, fmt), *(ranges.headline(result, fmt) if with_range else ())]
    if result.case.solids:
        rows.append(("Solids", fmt(result.solids_flow, "solids") if result.status == "delivering" else "none"))
    if result.solids_flow and resolve.moisture(result.case):
        rows.append(("Dry solids", fmt(result.dry_solids_flow, "dry_solids")))
    rows += [("Air", fmt(result.air_flow, "air")), ("Shaft power", fmt(result.power, "power"))]
    if result.status == "delivering":
        rows.append(("Efficiency", fmt(result.efficiency, "share")))
    if result.settling_margin is not None and result.cause != "overloaded":
        rows.append(("Settling margin", figure(result.settling_margin) if result.settling_velocity else "held up"))
    return rows


def liquid(result: Assessment, fmt: Formatter) -> Entry:
    if result.known_cycle:
        return "Mean liquid", fmt(result.known_cycle.mean_flow, "liquid", result.liquid_flow)
    return "Clear liquid" if result.status == "solids-not-lifted" else "Liquid", fmt(result.liquid_flow, "liquid")


def rows(result: Assessment, fmt: Formatter) -> list[Entry]:
    """All the figures, a few to a row."""
    fmt = fmt.at(result.case)
    return [*_delivery(result, fmt), *_air_supply(result, fmt), *_pipe(result, fmt), *_regimes(result, fmt)]


def _delivery(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    label, flow = liquid(result, fmt)
    if result.status == "solids-not-lifted":
        yield label, f"{flow}. The figures below are for clear liquid, with the solids left behind"
    elif result.known_cycle:
        yield (
            label,
            f"{flow} over its cycle. The figures below are for steady flow, of {fmt(result.liquid_flow, 'liquid')}",
        )
    elif result.efficiency:
        yield label, f"{flow}, at an efficiency of {fmt(result.efficiency, 'share')} (Nicklin)"
    else:
        yield label, flow
    yield from pumping_level(result, fmt)
    if result.solids_flow:
        yield from _solids(result, fmt)
    yield from branches.rows(result, fmt)
    yield from ranges.rows(result, fmt)


def pumping_level(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    if (level := result.pumping_level) is not None:
        drawdown = fmt(result.drawdown or 0.0, "length")
        cover = fmt(result.case.riser.injector_depth - (result.drawdown or 0.0), "length")
        place = f"{fmt(abs(level), 'length')} {'below' if level >= 0.0 else 'above'} the outlet"
        yield "Pumping level", f"{place}: {drawdown} of drawdown, {cover} above the injector"


def _solids(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    delivered, peak = (fmt(share or 0.0, "share") for share in (result.concentration, result.peak_concentration))
    solids, transit = fmt(result.solids_flow, "solids"), fmt(result.transit_time or 0.0, "time")
    yield "Solids", f"{solids}, at {delivered} by volume (up to {peak} in the pipe); {transit} in transit"
    yield "Dry solids", _dry_solids(result, fmt)
    most = fmt(result.greatest_load or result.solids_flow, "solids")
    size, place = fmt(result.largest_particle or 0.0, "size"), fmt(result.settling_margin_z or 0.0, "length")
    beyond = ", at a lower concentration" if result.past_the_peak else "; a greater feed stalls the pump"
    yield "Maximum solids", f"{most} on this air{beyond}"
    where = f"{place} above the inlet" if result.settling_margin_z else "at the inlet"
    held_up = "the case's own do not settle, since the yield stress holds them up"
    margin = f"the settling margin is least {where}" if result.settling_velocity else held_up
    yield "Particles", f"up to {size} can be lifted; {margin}"
    if velocities := _deposition(result):
        slurry, needed = (fmt(each, "velocity") for each in velocities)
        yield "Deposition", f"a bed forms below {needed}, and the slurry runs at {slurry} or more"


def _dry_solids(result: Assessment, fmt: Formatter) -> str:
    dry, moisture = fmt(result.dry_solids_flow, "dry_solids"), value_at(result.case, "solids.moisture")
    if moisture is None:
        return f"{dry}, if the lumps hold no water. For porous ones, give solids.moisture"
    energy = fmt(result.power / result.dry_solids_flow, "per_dry_mass")
    return f"{dry}, at a moisture of {fmt(moisture, 'share')}; {energy}"


def _deposition(result: Assessment) -> tuple[float, float] | None:
    """The slurry's least velocity and the deposition velocity, where the whole pipe has one bore and one slope."""
    shapes = {(pipe.diameter, pipe.inclination) for pipe in resolve.pipes(result.case.riser)}
    if not result.deposition_margin or len(shapes) > 1:
        return None
    profile = result.profile
    least = float(min((profile["liquid_flux"] + profile["solids_flux"]) / (1.0 - profile["void_fraction"])))
    return least, least / result.deposition_margin


def air(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    if not result.air_flow:
        yield "Air", f"none; it takes {fmt(result.startup_pressure, 'gauge')} to start"
        return
    least = result.least_air if result.solids_flow else None
    limit = "" if least is None else f"; lifting stops below {fmt(least, 'air')}"
    free, name = _free_air(result, fmt), resolve.gas_name(result.case.gas) or "gas"
    drawn_in = f"({free} of free air)" if name == "air" else f"of {name.replace('-', ' ')} ({free} at the intake)"
    yield "Air", f"{fmt(result.air_flow, 'air')} {drawn_in}{limit}"


def compressor_pressures(result: Assessment, fmt: Formatter) -> str:
    pressures = result.supply_pressure, result.startup_pressure
    running, start = (fmt(each, "gauge", max(pressures)) for each in pressures)
    return f"{running} running, {start} to start"


def _air_supply(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    yield from air(result, fmt)
    if not result.air_flow:
        return
    holes = f"; the injector's holes take {fmt(result.hole_drop, 'difference')}" if result.hole_drop else ""
    yield "Compressor", compressor_pressures(result, fmt) + holes
    stages = f"{result.stages} stage{'s' if result.stages > 1 else ''}"
    shaft, isothermal = (fmt(each, "power", result.power) for each in (result.power, result.isothermal_power))
    power = f"{shaft} at the shaft ({stages}), {isothermal} isothermal"
    if result.energy_per_mass is not None:
        power += f"; {fmt(result.energy_per_mass, 'per_mass')}"
    elif result.energy_per_volume is not None and result.status == "delivering":
        power += f"; {fmt(result.energy_per_volume, 'per_volume')}"
    yield "Power", power
    yield from vacuum_pump(result, fmt)


def vacuum_pump(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    if result.air_flow and (vacuum := result.vacuum_power):
        more = f"takes {fmt(vacuum, 'power')} more, even if isothermal, to draw off the air"
        yield "Vacuum pump", f"{more}. Drawing the liquid out of the vacuum is not counted either"


def _free_air(result: Assessment, fmt: Formatter) -> str:
    """The volume that the compressor draws in at the site, by which it is rated."""
    site = resolve.ambient(result.case)
    return fmt(result.air_flow * FREE_AIR_DENSITY * AIR_GAS_CONSTANT * site.temperature / site.pressure, "free_air")


def _pipe(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    pressures = f"{fmt(result.injector_pressure, 'absolute')} at the injector"
    if result.liquid_flow:
        outlet = f"{fmt(result.outlet_pressure, 'absolute')} at the outlet"
        state = "choked" if result.choked else "not choked"
        pressures += f", {outlet} ({fmt(result.outlet_velocity, 'velocity')}, {state})"
    yield "Pressure", pressures
    if result.yield_pressure:
        yield "Yield stress", f"it takes {fmt(result.yield_pressure, 'difference')} to start the full pipe from rest"
    if result.status == "delivering" and (budget := buoyancy_budget(result)).total > 0.0:
        shares = sorted(budget.shares.items(), key=lambda item: -item[1])
        spent = ", ".join(f"{name} {100 * share:.0f} %" for name, share in shares if abs(share) >= 0.005)
        others = "".join(f" and {name} gains {fmt(each, 'difference')}" for name, each in budget.others.items())
        gain = fmt(budget.gain, "difference") if result.air_flow else "nothing"
        yield "Air's buoyancy", f"gains {gain}{others}, spent on {spent}"
    yield from _wall_load(result, fmt)
    yield from peaks(result, fmt)
    if result.has_mode:
        yield "Stability", worded(describe_mode(result), fmt)


def has_heavy_load(result: Assessment) -> bool:
    """Whether the pipe could be loaded inward by enough to trouble an ordinary one."""
    return max(result.collapse_pressure, result.plugged_collapse_pressure or 0.0) > _HEAVY_LOAD


def _load(result: Assessment, fmt: Formatter, pressure: float) -> str:
    greatest = max(result.collapse_pressure, result.burst_pressure, result.plugged_collapse_pressure or 0.0)
    typical = greatest if pressure > 0.02 * greatest else None
    return fmt(pressure if pressure > 1.0 else 0.0, "difference", typical)


def collapse_load(result: Assessment, fmt: Formatter) -> Entry:
    plugged, sealed = result.plugged_collapse_pressure, None
    if plugged and (result.case.riser.collapse_rating or plugged > _HEAVY_LOAD):
        sealed = result.sealed_collapse_pressure
    running = _load(result, fmt, result.collapse_pressure)
    loads = [f"{running} running"] if result.status != "solids-not-lifted" else []
    if plugged is not None:
        loads.append(f"{_load(result, fmt, plugged)} with the inlet plugged")
    if plugged and sealed and sealed > 1.02 * plugged:
        loads.append(f"and {_load(result, fmt, sealed)} if the plug seals it")
    return "Collapse load", ", ".join(loads) or f"{running} on clear liquid; more if plugged"


def _wall_load(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    yield collapse_load(result, fmt)
    yield from burst_load(result, fmt)


def burst_load(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    if result.burst_pressure > _HEAVY_LOAD or result.case.riser.burst_rating:
        yield "Burst load", _load(result, fmt, result.burst_pressure)


def peaks(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    for name, (label, kind) in _PEAKS.items():
        if (peak := (result.peaks or {}).get(name)) and peak.value > 1e-9:
            when = (
                "the first start"
                if peak.outage is None
                else f"a loss of air for {fmt(peak.outage, 'time')} and a restart"
            )
            yield label, f"{fmt.with_error(peak.value, peak.error or 0.0, kind)}, in {when}"


def _regimes(result: Assessment, fmt: Formatter) -> Iterator[Entry]:
    first = result.transitions[0].below if result.transitions else result.profile["regime"][0]
    changes = [f"{each.above} from {fmt(each.z, 'length')}" for each in result.transitions]
    more = [f"and {len(changes) - _MOST_TRANSITIONS} more"] if len(changes) > _MOST_TRANSITIONS else []
    yield "Regimes", ", ".join([f"{first} at the inlet" if changes else first, *changes[:_MOST_TRANSITIONS], *more])
    yield "Closures", ", ".join(closure["name"] for closure in result.closures.values())
    met = {first, *(each.above for each in result.transitions)} - {"liquid"}
    pairs = resolve.closures_by_regime(result.case.model).items()
    if own := [
        f"{regime}: void {void}, friction {friction}" for regime, (void, friction) in pairs if str(regime) in met
    ]:
        yield "By regime", "; ".join(own)


def readings(result: Assessment) -> list[str]:
    """How each typed value was read."""
    return in_brief(result.case.readings.items())


def json_key(name: str) -> str:
    """A figure's name with its unit, as in liquid_flow_m3_s."""
    units = SI_UNIT[labels(Figures)[name].kind]
    return name if units == "1" else f"{name}_{units.lower().replace('/', '_')}"


def to_json(result: Assessment) -> dict[str, Any]:
    """Everything but the profile, in SI."""
    return {
        "name": result.case.name,
        "status": result.status,
        "verdict": result.verdict,
        "message": result.message,
        "checks": [check.to_dict() for check in result.checks],
        "unchecked": result.unchecked,
        **{json_key(name): getattr(result, name) for name in labels(Figures)},
        "least_air_kg_s": result.least_air,
        "least_submergence": result.least_submergence,
        "greatest_load_kg_s": result.greatest_load,
        "sealed_collapse_pressure_pa": result.sealed_collapse_pressure,
        "vacuum_power_w": result.vacuum_power,
        "compressor_stages": result.compressor_stages,
        "peaks": result.peaks,
        "cycle": result.known_cycle,
        "stability": result.stability,
        "growth_rate_1_s": result.growth_rate,
        "period_s": result.period,
        "likely_range": ranges.to_json(result),
        "operating_points": branches.to_json(result),
        "transitions": [
            {"z_m": each.z, "elevation_m": each.elevation, "below": each.below, "above": each.above}
            for each in result.transitions
        ],
        "closures": {kind: closure["name"] for kind, closure in result.closures.items()},
        "readings": result.case.readings,
        "warnings": result.warnings,
    }
