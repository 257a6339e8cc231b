"""One case by every model: the numerical one, the analytical ones, and the numerical one on other closures."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from riserflow.closures.mechanistic import for_whole_pipe
from riserflow.closures.registry import Named
from riserflow.closures.support.errors import ClosureError, InputError
from riserflow.solver import analytical
from riserflow.solver.analytical.model import Prediction, is_a_slip
from riserflow.solver.analytical.prediction import Question, answers
from riserflow.solver.analytical.registry import is_march
from riserflow.solver.assessment.fluids import about_the_fluids
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import Case, replace, require_case, resolve, value_at
from riserflow.solver.case.tables import SLIP_MODELS
from riserflow.solver.findings import Cautions, Finding, messages
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Floats
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.steady import changes_with_regime, delivered, each_case
from riserflow.solver.studies.curves.performance import air_flows
from riserflow.solver.studies.sizing.pumped import Pumped, pumped
from riserflow.solver.studies.sweeps import engine
from riserflow.solver.studies.sweeps.plan import make_plan

#: Void closures that are no candidates: two need a user's constants, and no slip is only a bound.
_NOT_COMPARED = ("drift-flux", "constant-slip", "homogeneous")

#: The keys that model.by_regime can override.
FLOW_CLOSURES = ("model.void", "model.friction")


class Alternative(NamedTuple):
    """The case with one closure swapped. The flows are NaN only if the status is "failed".

    Attributes
    ----------
    key, name : str
        The key of [model], and the closure that it is given.
    status : str
        That of a `Solution`, or "failed".
    liquid_flow : float
        In m³/s.
    solids_flow : float
        In kg/s wet.
    extrapolated : bool
        Whether the void or friction closure is outside its range.
    """

    key: str
    name: str
    status: str
    liquid_flow: float
    solids_flow: float
    extrapolated: bool


@dataclass(frozen=True, repr=False)
class Comparison(Headlined):
    """The liquid flow by every model and closure: at the case's air flow, and as curves over `air_flow`.

    Attributes
    ----------
    case : Case
        The pump.
    march : Prediction
        That of the numerical model.
    models : list of Prediction
        Those of the analytical models.
    closures : list of Alternative
        The numerical model on other closures.
    air_flow : array
        Of the curves, in kg/s.
    model_curves : dict of array
        The march's, and those of the models that apply, in m³/s.
    closure_curves : dict
        By key and then by name, in m³/s.
    pumped : Pumped or None
        The same duty by pumps. None if there is no duty, or they could not lift it.
    warnings : list of str
        Of the fluids, and of a user's model that fails on its curve.
    """

    case: Case
    march: Prediction
    models: list[Prediction]
    closures: list[Alternative]
    air_flow: Floats
    model_curves: dict[str, Floats]
    closure_curves: dict[str, dict[str, Floats]]
    pumped: Pumped | None = None
    warnings: list[str] = field(default_factory=list)

    def _headline(self) -> dict[str, Any]:
        applying = {each.model: each.liquid_flow for each in self.models if each.liquid_flow is not None}
        return {"march": self.march.liquid_flow, "models": applying, "closures": len(self.closures)}

    def to_dataframe(self) -> DataFrame:
        """A row for each model, and then for each choice of a closure."""
        rows: list[dict[str, object]] = [
            {"key": "model", "name": each.model, "liquid_flow": each.liquid_flow, "warnings": " ".join(each.warnings)}
            for each in (self.march, *self.models)
        ]
        return data_frame([*rows, *(each._asdict() for each in self.closures)], ["key", "name"])

    def is_own(self, key: str, name: str) -> bool:
        """Whether a choice of closure leaves the case as it is."""
        return name == value_at(self.case, key) and not (key in FLOW_CLOSURES and changes_with_regime(self.case))


def predict(case: Case, model: Named) -> Prediction:
    """Find the liquid flow that one model gives for a case.

    Parameters
    ----------
    case : Case
        The pump, from `load_case` or `make_case`.
    model : str or function
        An analytical model, or "march", which is the numerical one.

    Returns
    -------
    Prediction
        Its `liquid_flow` in m³/s, with its `warnings`. The flow is 0 for no delivery, and None where the model does
        not apply.

    Examples
    --------
    >>> import riserflow
    >>> found = riserflow.predict(riserflow.load_case("kassab"), "stenning-martin")
    >>> print(f"{found.liquid_flow * 1000:.1f} L/s")
    0.3 L/s
    """
    require_case(case)
    return _by_the_march(Assessment.of(case)) if is_march(model) else analytical.predict(case, model)


def _by_the_march(result: Assessment) -> Prediction:
    warnings = result.warnings if result.status == "delivering" else [result.message, *result.warnings]
    return Prediction(analytical.MARCH, float(delivered(result.status, result.liquid_flow)), warnings)


def compare(case: Case) -> Comparison:
    """Put the numerical model, every analytical model, every other closure and a lift by pumps side by side.

    Parameters
    ----------
    case : Case
        The pump, from `load_case` or `make_case`.

    Returns
    -------
    Comparison
        Liquid flows in m³/s, at the case's air flow and as curves over the air.

    Examples
    --------
    >>> import riserflow
    >>> found = riserflow.compare(riserflow.load_case("kassab"))
    >>> "stenning-martin" in [each.model for each in found.models]
    True
    """
    result = Assessment.of(case)
    if case.air.flow is None:
        case = replace(case, {"air.flow": result.air_flow})
    air = air_flows(case, 41)
    data = engine.solved(make_plan(case, {"air.flow": air}, only=["liquid_flow"]))
    models = [analytical.predict(case, name) for name in analytical.MODELS]
    model_curves = {analytical.MARCH: delivered(data["status"], data["liquid_flow"])}
    along = [*enumerate(map(Question.of, each_case(case, {"air.flow": air}, range(len(air)))))]
    cautions = Cautions()
    for name, model in analytical.MODELS.items():
        if not np.isnan(curve := answers(model, along, cautions)[0]).all():
            model_curves[name] = curve
    slips = [
        Finding("model.along", count=each.points, air=resolve.as_air(case, air[each.row]), warning=each.warning)
        for each in cautions.values()
        if is_a_slip(each.warning)
    ]

    closures, closure_curves = [], dict[str, dict[str, Floats]]()
    for key, names in _choices(case).items():
        for alternative, curve in _swaps(case, key, names, [result.air_flow, *air]):
            closures.append(alternative)
            closure_curves.setdefault(key, {})[alternative.name] = curve
    return Comparison(
        case,
        _by_the_march(result),
        models,
        closures,
        air,
        model_curves,
        closure_curves,
        _by_pumps(case),
        messages([*about_the_fluids(case), *slips]),
    )


def _by_pumps(case: Case) -> Pumped | None:
    try:
        return pumped(case)
    except InputError:
        return None


def _swaps(case: Case, key: str, names: list[str], air: list[float]) -> list[tuple[Alternative, Floats]]:
    """Each choice of one closure: at the first air flow, and as a curve over the others."""
    # A swap would do nothing in a regime that has closures of its own, so it is made for the whole pipe.
    plain = replace(case, {"model.by_regime": None}) if key in FLOW_CLOSURES else case
    try:
        found = engine.solved(
            make_plan(plain, {key: names, "air.flow": air}, only=["liquid_flow", "solids_flow", "extrapolated"])
        )
    except ClosureError:
        # A plug-in that is refused fails alone. The case itself may not even use it.
        if len(names) > 1:
            return [each for name in names for each in _swaps(case, key, [name], air)]
        return [(Alternative(key, names[0], "failed", math.nan, math.nan, False), np.full(len(air) - 1, math.nan))]
    swaps = []
    curves = delivered(found["status"], found["liquid_flow"]).reshape(len(names), len(air))
    for row, (name, flows) in enumerate(zip(names, curves, strict=True)):
        own = row * len(air)
        code, solids, beyond = (found[each][own].item() for each in ("status", "solids_flow", "extrapolated"))
        swaps.append((Alternative(key, name, str(Status(code)), flows[0].item(), solids, beyond > 0), flows[1:]))
    return swaps


def _choices(case: Case) -> dict[str, list[str]]:
    kinds = ("void", "friction", "settling") if case.solids else ("void", "friction")
    choices = {f"model.{kind}": [closure.name for closure in for_whole_pipe(kind)] for kind in kinds}
    if case.solids:
        choices["model.solids_slip"] = list(SLIP_MODELS)
    choices["model.void"] = [
        name for name in choices["model.void"] if name not in _NOT_COMPARED or name == case.model.void
    ]
    return choices
