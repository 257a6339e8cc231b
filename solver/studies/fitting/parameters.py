"""The numbers that can be fitted: some of a case's, and those that an analytical model declares."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from riserflow.closures.support.errors import InputError, suggest
from riserflow.solver.analytical import AnalyticalModel
from riserflow.solver.case import Case, resolve, value_at
from riserflow.solver.case.editing import plain_key
from riserflow.solver.findings import Finding
from riserflow.solver.quantities import Floats


class Parameter(NamedTuple):
    """A number that can be fitted: its case key or its name in a model, its bounds, and a typical size."""

    key: str
    low: float
    high: float
    typical: float
    starts: tuple[float, ...] = ()  #: the values that a search begins at, its own first

    @property
    def of_the_case(self) -> bool:
        return "." in self.key


PARAMETERS = {
    "inlet_loss": Parameter("riser.inlet_loss", 0.0, 1e3, 1.0),
    "outlet_loss": Parameter("riser.outlet_loss", 0.0, 1e3, 1.0),
    "injector_loss": Parameter("injector.loss", 0.0, 1e3, 1.0),
    "roughness": Parameter("riser.roughness", 0.0, 0.05, 1e-3),  # as a share of the narrowest bore
    "effectiveness": Parameter("injector.effectiveness", 0.05, 1.0, 0.8),
    "c0": Parameter("model.c0", 1.001, 2.0, 1.2),  # at 1, with no drift, a still column would hold no liquid
    "drift_velocity": Parameter("model.drift_velocity", 0.0, 5.0, 0.3),
    "solids_slip": Parameter("model.solids_slip_factor", 0.0, 10.0, 1.0),
    "specific_capacity": Parameter("well.specific_capacity", 0.01, 100.0, 1.0),  # as multiples of the case's own
}


def choose(
    case: Case, settings: Mapping[str, Floats], names: Sequence[str] | None, model: AnalyticalModel | None
) -> list[Parameter]:
    """By default, all of an analytical model's own parameters, or else the inlet's loss."""
    own = _declared_by(model) if model else {}
    if names is None:
        names = [*own] if model else ["inlet_loss"]
    by_name = PARAMETERS | {each.key: each for each in PARAMETERS.values()}
    by_name |= {plain_key(key): each for key, each in own.items()}
    choices = [*own, *PARAMETERS]
    chosen = {}
    for name in names:
        if (each := own.get(name) or by_name.get(plain_key(str(name)))) is None:
            raise InputError(Finding("fit.unknown", name=name, hint=suggest(str(name), choices)))
        if each.key in settings:
            raise InputError(Finding("fit.in-table", key=each.key))
        chosen[each.key] = _for_this_case(each, case, settings) if each.of_the_case else each
    if not chosen:
        hint = Finding("model.no-parameters") if model and not own else suggest("", choices)
        raise InputError(Finding("fit.nothing", hint=hint))
    return list(chosen.values())


def _declared_by(model: AnalyticalModel) -> dict[str, Parameter]:
    found = {}
    for key, (declared, least, greatest) in model.parameters.items():
        typical = min(abs(declared) or 0.1 * (greatest - least), greatest - least)
        found[key] = Parameter(
            key, least, greatest, typical, (model.values.get(key, declared), 0.5 * (least + greatest))
        )
    return found


def _for_this_case(each: Parameter, case: Case, settings: Mapping[str, Floats]) -> Parameter:
    if each.key == "riser.roughness":
        bore = min(pipe.diameter for pipe in resolve.pipes(case.riser)) - case.riser.air_pipe_diameter
        bore = min(bore, np.min(settings.get("riser.diameter", bore)))
        each = each._replace(high=each.high * bore, typical=each.typical * bore)
    if each.key == "well.specific_capacity":
        if (guess := case.well.specific_capacity) is None:
            raise InputError(Finding("fit.no-guess"))
        each = Parameter(each.key, guess * each.low, guess * each.high, guess * each.typical)
    own = min(max(resolve.given(value_at(case, each.key), each.typical), each.low), each.high)
    return each._replace(starts=(own, each.typical))
