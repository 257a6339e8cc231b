"""The one way in to the analytical models."""

from collections.abc import Iterator

from scipy.optimize import brentq

from riserflow.closures.support.errors import InputError, suggest
from riserflow.solver.analytical import (
    deep_submergence,
    geyer_timoshenko,
    kalenik,
    laboratory_manual,
    stenning_martin,
    vasilevsky_romandin,
)
from riserflow.solver.analytical.airlift import Airlift, left_out, simplify
from riserflow.solver.analytical.model import AnalyticalModel, Prediction
from riserflow.solver.case import Case, require_case, resolve
from riserflow.solver.findings import Finding, messages

MODELS: dict[str, AnalyticalModel] = {
    model.name: model
    for model in (
        stenning_martin.MODEL,
        kalenik.MODEL,
        geyer_timoshenko.MODEL,
        vasilevsky_romandin.MODEL,
        deep_submergence.MODEL,
        laboratory_manual.MODEL,
    )
}


def predict(case: Case, model: str) -> Prediction:
    """The liquid flow that the named model gives for a case, with a warning for each way the case is outside it."""
    require_case(case)
    if model not in MODELS:
        raise InputError(Finding("model.unknown", model=model, hint=suggest(str(model), MODELS)))
    chosen = MODELS[model]
    if reasons := list(_refusals(case, chosen)):
        return Prediction(model, None, messages(reasons))
    airlift = _at_pumping_level(case, chosen, simplify(case))
    estimate = chosen.estimate(case, airlift)
    if estimate.liquid_flow is None:
        return Prediction(model, None, messages(estimate.findings))
    values = {**airlift._asdict(), "submergence": airlift.submergence, **estimate.found}
    warnings = [
        *chosen.outside_range(values),
        *estimate.findings,
        *left_out(case, airlift),
        *_injector_warnings(case, chosen),
    ]
    return Prediction(model, estimate.liquid_flow, messages(warnings))


def _at_pumping_level(case: Case, model: AnalyticalModel, airlift: Airlift) -> Airlift:
    """In a well, the pipe as it stands at the level where the model's delivery equals the well's inflow."""
    if (capacity := case.well.specific_capacity) is None:
        return airlift

    def surplus(fall: float) -> float:
        return (model.estimate(case, airlift.drawn_down(fall)).liquid_flow or 0.0) - capacity * fall

    least, most = 1e-5 * airlift.depth, (1.0 - 1e-6) * airlift.depth
    if surplus(least) <= 0.0:
        return airlift
    return airlift.drawn_down(most if surplus(most) > 0.0 else brentq(surplus, least, most))


def _refusals(case: Case, model: AnalyticalModel) -> Iterator[Finding]:
    if case.riser.lift < 0.0:
        yield Finding("model.under-water")
        return
    if resolve.has_load(case) and not model.takes_solids:
        able = [name for name, other in MODELS.items() if other.takes_solids]
        yield Finding("model.solids", able=able)
    if case.air.flow is None and not (model.takes_supply_pressure and case.air.supply_pressure):
        source = "compressor.curve" if case.compressor.curve else case.air.supply_pressure and "air.supply_pressure"
        yield Finding("model.needs-air", source=source or "none")
    if case.well.specific_capacity is not None and model is kalenik.MODEL:
        yield Finding("model.well")


def _injector_warnings(case: Case, model: AnalyticalModel) -> Iterator[Finding]:
    effectiveness = resolve.injector_value(case.injector, "effectiveness", 1.0)
    if model.injector is None and effectiveness < 1.0:
        yield Finding("model.effectiveness", effectiveness=effectiveness)
    if model.injector is not None and case.injector.preset != model.injector:
        yield Finding("model.injector", injector=model.injector)
