"""The papers' own ways to size a pump and to choose its air, each tried on the numerical model."""

import math
from collections.abc import Callable
from typing import NamedTuple

from riserflow.closures.constants import GRAVITY
from riserflow.closures.rheology import is_mud
from riserflow.closures.support.errors import InputError
from riserflow.solver.analytical import deep_submergence, geyer_timoshenko, laboratory_manual, vasilevsky_romandin
from riserflow.solver.analytical.airlift import Airlift, simplify
from riserflow.solver.analytical.ranges import outside_range, values_of
from riserflow.solver.analytical.registry import MODELS
from riserflow.solver.case import Case, checked, replace, require_case, resolve
from riserflow.solver.equipment.surroundings import drawdown, surroundings_of
from riserflow.solver.findings import Finding
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.results import short_repr
from riserflow.solver.steady import delivered, outcomes_at
from riserflow.solver.studies.sizing.conditions import LIQUID_DUTY
from riserflow.solver.studies.sizing.space import starting_case


class PublishedDesign(NamedTuple):
    """What one published method advises, in SI. The figures are None where it cannot be used, and it says why.

    Attributes
    ----------
    method : str
        Its name.
    diameter : float or None
        In m. None also where the method gives no bore, and the case's own is kept.
    injector_depth : float or None
        In m.
    air_flow : float or None
        In kg/s.
    liquid_flow, numerical_flow : float or None
        What the method expects of that pump, and what the numerical model gives for it, in m³/s.
    note : str
        The method's own working figures.
    warnings : tuple of str
        What to beware of.
    """

    method: str
    diameter: float | None = None  #: None also where the method gives no bore, and the case's own is kept
    injector_depth: float | None = None
    air_flow: float | None = None
    liquid_flow: float | None = None  #: what the method expects of that pump
    numerical_flow: float | None = None  #: what the numerical model gives for it
    note: str = ""  #: the method's own working figures
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return short_repr(self, {name: getattr(self, name) for name in ("method", "diameter", "air_flow")})


def published_designs(case: Case, liquid_flow: float | None = None) -> list[PublishedDesign]:
    """Each published method's pump for a liquid flow, in m³/s. Without one, its best air flow for the case's pipe."""
    require_case(case)
    if liquid_flow is not None:
        liquid_flow = checked("liquid_flow", LIQUID_DUTY, liquid_flow)
    methods = _OPTIMA if liquid_flow is None else _SIZING
    found = []
    for name, method in methods.items():
        try:
            design = _tried(case, method(_airlift(case, liquid_flow), liquid_flow or 0.0))
        except InputError as error:
            design = PublishedDesign(name, warnings=(str(error),))
        found.append(design._replace(method=name))
    return found


def _airlift(case: Case, liquid_flow: float | None) -> Airlift:
    """The methods know one level of the liquid. In a well, that is the pumping level of the duty."""
    if resolve.outlet_depth(case) > 0.0:
        raise InputError(Finding("published.under-water"))
    if is_mud(resolve.properties(case.liquid)):
        raise InputError(Finding("model.newtonian"))
    airlift = simplify(case)
    if case.well.specific_capacity is None:
        return airlift
    if liquid_flow is None:
        raise InputError(Finding("published.well"))
    fall = drawdown(surroundings_of(case), liquid_flow)
    if fall >= airlift.depth:
        raise InputError(Finding("published.well-dry"))
    if airlift.lift + fall < 0.0:
        raise InputError(Finding("model.flows-alone"))
    return airlift.drawn_down(fall)


def _tried(case: Case, design: PublishedDesign) -> PublishedDesign:
    """The design, with its depth from the level at rest, and with the numerical model's delivery for it."""
    assert design.injector_depth is not None
    fall = drawdown(surroundings_of(case), design.liquid_flow or 0.0)
    depth, warnings = design.injector_depth + fall, design.warnings
    if resolve.has_load(case):
        warnings = (*warnings, str(Finding("published.solids")))
    if resolve.has_other_surroundings(case):
        warnings = (*warnings, str(Finding("simplified.surroundings")))
    try:
        pump = _pump(case, design.diameter, depth)
    except InputError:
        return design._replace(injector_depth=depth, warnings=(*warnings, str(Finding("published.unfit"))))
    (outcome,) = outcomes_at(pump, {"air.flow": [resolve.given(design.air_flow)]}, Detail.PRESSURES)
    flow = float(delivered(outcome["status"], outcome["liquid_flow"])) if outcome["fault"] == 0 else None
    return design._replace(injector_depth=depth, numerical_flow=flow, warnings=warnings)


def _pump(case: Case, diameter: float | None, depth: float) -> Case:
    """The case with another bore and injector. Its pipe grows only if the injector would lie below the inlet."""
    pump = starting_case(case, () if diameter is None else ("diameter",), 1)
    changes: dict[str, float] = {"riser.injector_depth": depth}
    if not pump.riser.section:
        changes["riser.suction_length"] = max(resolve.inlet_depth(case) - depth, 0.0) / math.cos(case.riser.inclination)
    if diameter is not None:
        # The methods give the bore of an open pipe, so an air pipe inside it needs room of its own.
        bore = math.hypot(diameter, case.riser.air_pipe_diameter)
        sections = (f"riser.section.{number}.diameter" for number in range(1, len(pump.riser.section) + 1))
        changes |= dict.fromkeys(("riser.diameter", *sections), bore)
    return replace(pump, changes)


def _outside(model: str, airlift: Airlift, **found: float) -> tuple[str, ...]:
    valid = MODELS[model].valid
    return tuple(map(str, outside_range(valid, values_of(valid, airlift, 0.0) | found)))


def _geyer_timoshenko(airlift: Airlift, duty: float) -> PublishedDesign:
    """Eq. 5 for the air, and eqs. 1–4 for the bore or for the delivery."""
    depth, lift, density = airlift.depth, airlift.lift, airlift.liquid_density
    ratio, mean_ratio = geyer_timoshenko.best_air_ratio(depth, lift, density), 2.0 / airlift.submergence - 1.0
    if duty:
        bore, flow = geyer_timoshenko.size_riser(duty, depth, lift, density).diameter, duty
    else:
        long = geyer_timoshenko.is_long(depth, airlift.diameter, density)
        coefficient = geyer_timoshenko.discharge_coefficient(airlift.submergence, mean_ratio, long)
        bore, flow = None, geyer_timoshenko.discharge(coefficient, airlift.diameter)
    warnings = _outside("geyer-timoshenko", airlift, mean_air_ratio=mean_ratio)
    return PublishedDesign("", bore, depth, airlift.mass_of(ratio * flow), flow, None, _ratio(ratio), warnings)


def _vasilevsky_romandin(airlift: Airlift, duty: float) -> PublishedDesign:
    """Eq. 9 for the air, and eq. 8 for the bore or for the delivery."""
    air_density = airlift.outlet_air_density
    sized = vasilevsky_romandin.size_riser(
        duty or 1.0, airlift.depth, airlift.lift, airlift.liquid_density, air_density
    )
    fraction = sized.gas_fraction
    flow = duty or airlift.area * vasilevsky_romandin.velocity_at_fraction(airlift, fraction)
    air_flow = flow * airlift.liquid_density * fraction / (1.0 - fraction)
    note = str(Finding("published.fraction", fraction=fraction))
    return PublishedDesign(
        "", sized.diameter if duty else None, airlift.depth, air_flow, flow, None, note, tuple(map(str, sized.findings))
    )


def _deep_submergence(airlift: Airlift, duty: float) -> PublishedDesign:
    ratio, warnings = deep_submergence.air_ratio(airlift.submergence), _outside("deep-submergence", airlift)
    return PublishedDesign("", None, airlift.depth, airlift.mass_of(ratio * duty), duty, None, _ratio(ratio), warnings)


def _laboratory_manual(airlift: Airlift, duty: float) -> PublishedDesign:
    """The lift gives k and η0 from Table 1, and they give the injector's depth, the air and the motor."""
    if airlift.lift <= 0.0:
        raise InputError(Finding("published.no-lift"))
    coefficient, efficiency = laboratory_manual.look_up(airlift.lift)
    depth = airlift.lift * (coefficient - 1.0)
    air = laboratory_manual.air_demand(duty, airlift.lift, depth)
    motor = airlift.liquid_density * GRAVITY * duty * airlift.lift / efficiency
    note = str(Finding("published.manual", ratio=_ratio(air / duty), k=coefficient, motor=motor, efficiency=efficiency))
    warnings = _outside("specific-air", airlift._replace(depth=depth))
    return PublishedDesign("", None, depth, airlift.mass_of(air), duty, None, note, warnings)


def _ratio(ratio: float) -> str:
    return str(Finding("published.ratio", ratio=ratio))


_Method = Callable[[Airlift, float], PublishedDesign]

_OPTIMA: dict[str, _Method] = {
    "geyer-timoshenko": _geyer_timoshenko,
    "vasilevsky-romandin": _vasilevsky_romandin,
}
_SIZING = _OPTIMA | {"deep-submergence": _deep_submergence, "specific-air": _laboratory_manual}
