"""One case by every model: the numerical one, the analytical ones, and the numerical one on other closures."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from riserflow.closures.mechanistic import for_whole_pipe
from riserflow.solver import analytical
from riserflow.solver.analytical.model import Prediction
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import Case, replace, value_at
from riserflow.solver.case.tables import SLIP_MODELS
from riserflow.solver.quantities import Floats
from riserflow.solver.steady import changes_with_regime, delivered
from riserflow.solver.studies.curves.performance import air_flows
from riserflow.solver.studies.sweeps import engine
from riserflow.solver.studies.sweeps.plan import make_plan

#: Void closures that are no candidates: two need a user's constants, and no slip is only a bound.
_NOT_COMPARED = ("drift-flux", "constant-slip", "homogeneous")

#: The keys that model.by_regime can override.
FLOW_CLOSURES = ("model.void", "model.friction")


class Alternative(NamedTuple):
    """The case with one closure swapped. The flows are NaN only if the status is "failed"."""

    key: str
    name: str
    status: str
    liquid_flow: float
    solids_flow: float
    extrapolated: bool


@dataclass(frozen=True)
class Comparison:
    """Liquid flows in m³/s: at the case's air flow, and as curves over `air_flow`."""

    case: Case
    march: Prediction
    models: list[Prediction]
    closures: list[Alternative]
    air_flow: Floats
    model_curves: dict[str, Floats]  #: the march's, and those of the models that apply
    closure_curves: dict[str, dict[str, Floats]]  #: by key and then by name

    def is_own(self, key: str, name: str) -> bool:
        """Whether a choice of closure leaves the case as it is."""
        return name == value_at(self.case, key) and not (key in FLOW_CLOSURES and changes_with_regime(self.case))


def compare(case: Case) -> Comparison:
    """Put the numerical model, every analytical model and every other closure side by side."""
    result = Assessment.of(case)
    if case.air.flow is None:
        case = replace(case, {"air.flow": result.air_flow})
    air = air_flows(case, 41)
    data = engine.run(make_plan(case, {"air.flow": air}))
    models = [analytical.predict(case, name) for name in analytical.MODELS]
    model_curves = {"march": delivered(data["status"], data["liquid_flow"])}
    along = [replace(case, {"air.flow": flow}) for flow in air]
    for model in models:
        if model.liquid_flow is not None:
            model_curves[model.model] = np.array(
                [analytical.predict(each, model.model).liquid_flow for each in along], float
            )

    closures, closure_curves = [], {}
    for key, names in _choices(case).items():
        # A swap would do nothing in a regime that has closures of its own, so it is made for the whole pipe.
        plain = replace(case, {"model.by_regime": None}) if key in FLOW_CLOSURES else case
        found = engine.run(make_plan(plain, {key: names, "air.flow": [result.air_flow, *air]}))
        flows = delivered(found["status"], found["liquid_flow"])
        closure_curves[key] = dict(zip(names, flows[:, 1:], strict=True))
        for name, liquid in zip(names, flows[:, 0].tolist(), strict=True):
            point = found.sel({key: name}).isel({"air.flow": 0})
            status, solids = point["status"].item(), point["solids_flow"].item()
            closures.append(Alternative(key, name, status, liquid, solids, point["extrapolated"].item() > 0))
    warnings = result.warnings if result.status == "delivering" else [result.message, *result.warnings]
    march = Prediction("march", float(delivered(result.status, result.liquid_flow)), warnings)
    return Comparison(case, march, models, closures, air, model_curves, closure_curves)


def _choices(case: Case) -> dict[str, list[str]]:
    kinds = ("void", "friction", "settling") if case.solids else ("void", "friction")
    choices = {f"model.{kind}": [closure.name for closure in for_whole_pipe(kind)] for kind in kinds}
    if case.solids:
        choices["model.solids_slip"] = list(SLIP_MODELS)
    choices["model.void"] = [
        name for name in choices["model.void"] if name not in _NOT_COMPARED or name == case.model.void
    ]
    return choices
