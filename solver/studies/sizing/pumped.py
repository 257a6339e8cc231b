"""The same lift with slurry pumps and no air: the march, on the same solids model, with one bore and an open top."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.solver.assessment.checks import deposition_margin, particle_against_bore, settling_margin
from riserflow.solver.assessment.fluids import about_the_liquids
from riserflow.solver.assessment.grading import CheckRule, Cost, Graded
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.verdict import Check, judge
from riserflow.solver.case import Case, Number, checked, given, overlay, replace, require_case, resolve
from riserflow.solver.findings import Finding, messages
from riserflow.solver.quantities import Floats
from riserflow.solver.results import Headlined
from riserflow.solver.steady import solve_points, steady_state
from riserflow.solver.studies.sizing.conditions import LIQUID_DUTY, SOLIDS_DUTY

#: The velocities among which a bore is chosen, in m/s. Power alone would ask for ever wider pipe.
VELOCITIES = np.geomspace(1.0, 12.0, 250)

#: A concentration that is chosen is no higher than this, or than the case's own. It is a choice, and no result.
CONCENTRATION = 0.1


@dataclass(frozen=True, repr=False)
class Pumped(Headlined):
    """A lift by slurry pumps, in SI. The figures of the solids are None for clear liquid.

    Attributes
    ----------
    diameter : float
        In m.
    velocity : float
        Of the slurry, in m/s.
    liquid_flow : float
        In m³/s.
    solids_flow : float
        In kg/s wet.
    concentration : float or None
        Delivered, as a share by volume.
    settling_margin : float or None
        The ratio of the slurry's velocity to the settling velocity.
    pressure_rise : float
        Of all the pumps together, in Pa.
    power : float
        At their shafts, in W.
    energy_per_mass : float or None
        In J/kg of wet solids.
    warnings : list of str
        The last says what is left out.
    """

    diameter: float
    velocity: float  #: of the slurry
    liquid_flow: float
    solids_flow: float  #: wet
    concentration: float | None  #: delivered, by volume
    settling_margin: float | None
    pressure_rise: float  #: of all the pumps together
    power: float  #: at their shafts
    energy_per_mass: float | None
    warnings: list[str]  #: the last says what is left out

    headline = ("diameter", "velocity", "pressure_rise", "power")


def pumped(
    case: Case,
    *,
    solids_flow: float | None = None,
    liquid_flow: float | None = None,
    diameter: float | None = None,
    concentration: float | None = None,
    efficiency: float = 0.7,
) -> Pumped:
    """The case's lift by slurry pumps, with no air and open at the top. Numbers are in SI, and text has its unit.

    The duty is `solids_flow` in kg/s wet, or `liquid_flow` in m³/s. By default it is the airlift's own. A `diameter`
    or a `concentration` that is left out is chosen for the least power, within the checks on settling and on the
    particles' size. `efficiency` is that of the pumps on this slurry.
    """
    require_case(case)
    efficiency = checked("efficiency", Number("fraction", 0.01, 1.0), efficiency)
    solids_flow, liquid_flow = _duty(case, solids_flow, liquid_flow)
    shares, liquid = _concentrations(case, concentration, solids_flow, liquid_flow)
    slurry = liquid / (1.0 - shares)
    bores = np.sqrt(4.0 / math.pi * slurry[:, None] / VELOCITIES)
    if diameter is not None:
        bores = np.full((len(shares), 1), checked("diameter", Number("length", 1e-3, 20.0), diameter))
    bores, shares, liquid, slurry = (
        each.ravel() for each in np.broadcast_arrays(bores, shares[:, None], liquid[:, None], slurry[:, None])
    )
    pipe = _plain_pipe(case)
    changes = {"riser.diameter": bores} | ({"solids.concentration": shares} if case.solids else {})
    points = Points(pipe, changes, solve_points(pipe, changes, liquid_flow=liquid)[0])
    graded = _carrying(points) if shares.any() else {}
    power = points["shortfall"] * slurry / efficiency
    unmet = np.max([np.zeros(len(bores)), *(np.nan_to_num(each.excess) for each in graded.values())], axis=0)
    best = np.lexsort((power, unmet, ~points.answered))[0]

    chosen = replace(pipe, {key: float(values[best]) for key, values in changes.items()})
    state, loaded = steady_state(chosen, 2, float(liquid[best])), bool(shares[best])
    if loaded and not (state.solids_flow and given(state.settling_margin) >= 1.0):
        fits = given(resolve.largest_grain(chosen.solids) if chosen.solids else None) < bores[best]
        raise InputError(Finding("pumped.settles" if fits else "pumped.too-large"))
    checks = [Check.of(rule, each, chosen) for rule, each in _carrying(Points.of(state)).items() if each.breached.any()]
    remarks = [Finding("pumped.unmet", fault=check.finding) for check in checks if loaded]
    remarks += about_the_liquids(chosen)
    return Pumped(
        diameter=float(bores[best]),
        velocity=float(slurry[best] / (0.25 * math.pi * bores[best] ** 2)),
        liquid_flow=float(liquid[best]),
        solids_flow=state.solids_flow,
        concentration=float(shares[best]) if loaded else None,
        settling_margin=state.settling_margin if loaded else None,
        pressure_rise=float(points["shortfall"][best]),
        power=float(power[best]),
        energy_per_mass=float(power[best]) / state.solids_flow if loaded else None,
        warnings=messages([*remarks, Finding(f"pumped.{'slurry' if loaded else 'clear'}", efficiency=efficiency)]),
    )


def _duty(case: Case, solids_flow: float | None, liquid_flow: float | None) -> tuple[Any, Any]:
    """One of the two flows, and None."""
    if solids_flow is not None and liquid_flow is not None:
        raise InputError(Finding("size.one-duty"))
    if solids_flow is not None and case.solids is None:
        raise InputError(Finding("size.no-solids"))
    if solids_flow is not None:
        return checked("solids_flow", SOLIDS_DUTY, solids_flow), None
    if liquid_flow is not None:
        return None, checked("liquid_flow", LIQUID_DUTY, liquid_flow)
    if case.solids and case.solids.rate:
        return case.solids.rate, None
    if not resolve.has_air(case) or (own := steady_state(case, 2)).status != "delivering":
        raise InputError(Finding("pumped.no-duty"))
    return (own.solids_flow, None) if own.solids_flow else (None, own.liquid_flow)


def _concentrations(case: Case, asked: float | None, solids_flow: Any, liquid_flow: Any) -> tuple[Floats, Floats]:
    """Those to choose from, and the liquid flow of the duty at each."""
    if case.solids is None and asked is not None:
        raise InputError(Finding("pumped.no-solids"))
    own = given(case.solids and case.solids.concentration, 0.0)
    if asked is not None:
        shares = np.array([checked("concentration", Number("fraction", 1e-6, 0.6), asked)])
    elif solids_flow is not None:
        shares = max(own, CONCENTRATION) * np.geomspace(1.0, 1e-3, 60)
    else:
        fed = case.solids.rate / case.solids.density if case.solids and case.solids.rate else 0.0
        shares = np.array([own or fed / (fed + liquid_flow)])
    if case.solids is None or solids_flow is None:
        return shares, np.full(len(shares), liquid_flow)
    return shares, solids_flow / case.solids.density * (1.0 - shares) / shares


def _plain_pipe(case: Case) -> Case:
    """The riser's route, wall and fittings, in one round bore. All that serves the air is taken out."""
    riser, shapes = case.riser, dict.fromkeys(("diameter", "width", "breadth"))
    sections = tuple(section.model_copy(update=shapes) for section in riser.section)
    changes = {"riser.section": sections, "riser.diameter": 1.0, "riser.air_pipe_diameter": 0.0}
    changes |= {"riser.outlet_pressure": None, "air.flow": 0.0, "air.injection": (), "injector.loss": 0.0}
    return overlay(case, changes | {"model.dissolution": "none", "transient": None})


def _carrying(points: Points) -> dict[CheckRule, Graded]:
    graded = judge(points, Cost.FIGURES).graded
    return {
        rule: graded[rule] for rule in (settling_margin, deposition_margin, particle_against_bore) if rule in graded
    }
