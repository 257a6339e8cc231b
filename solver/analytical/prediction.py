"""The one way to ask an analytical model about a pump."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from riserflow.closures.registry import Named
from riserflow.closures.rheology import is_mud
from riserflow.solver.analytical.airlift import Airlift, left_out, simplify
from riserflow.solver.analytical.model import AnalyticalModel, ModelAnswer, Prediction
from riserflow.solver.analytical.ranges import outside_range, values_of
from riserflow.solver.analytical.registry import MODELS, find_model
from riserflow.solver.analytical.roots import root_between
from riserflow.solver.case import Case, require_case, resolve
from riserflow.solver.findings import Cautions, Finding, messages
from riserflow.solver.quantities import Floats, Mask


class Question(NamedTuple):
    """A case, made ready for any number of models."""

    pump: Airlift
    left_out: tuple[Finding, ...]

    @classmethod
    def of(cls, case: Case) -> "Question":
        pump = simplify(case)
        return cls(pump, (*left_out(pump),))


def predict(case: Case, model: Named) -> Prediction:
    """The liquid flow that a model gives for a case, with a warning for each way the case is outside it."""
    require_case(case)
    chosen = find_model(model)
    found = answer(chosen, Question.of(case))
    return Prediction(chosen.name, found.liquid_flow, messages(found.findings))


def answer(model: AnalyticalModel, question: Question) -> ModelAnswer:
    """The flow with its warnings, or None with the reasons."""
    if reasons := (*_refusals(model, question.pump),):
        return ModelAnswer(None, reasons)
    pump, found = _at_pumping_level(model, question.pump)
    if not found.reads_case and (reasons := (*_beyond_a_plain_pump(pump),)):
        return ModelAnswer(None, reasons)
    if found.liquid_flow is None:
        return found
    values = {**values_of(model.valid, pump, found.liquid_flow), **found.found}
    unseen = () if found.reads_case else (*question.left_out, *_not_taken(model, pump, found))
    return ModelAnswer(found.liquid_flow, (*outside_range(model.valid, values), *found.findings, *unseen))


def answers(
    model: AnalyticalModel, questions: Iterable[tuple[int, Question]], cautions: Cautions
) -> tuple[Floats, Mask]:
    """The flow at each numbered point, or NaN, and whether it comes with no warning. Those go to `cautions`."""
    flows, plain = [], []
    for row, question in questions:
        found = answer(model, question)
        flows.append(found.liquid_flow)
        plain.append(not found.findings)
        cautions.add(row, found.findings)
    return np.array(flows, float), np.array(plain, bool)


def _at_pumping_level(model: AnalyticalModel, pump: Airlift) -> tuple[Airlift, ModelAnswer]:
    """The pump and the model's answer. In a well, they are at the level where that equals the well's inflow."""
    if (capacity := pump.case.well.specific_capacity) is None or model.takes_case:
        return pump, model.ask(pump)
    unanswered = []

    def surplus(fall: float) -> float:
        found = model.ask(pump.drawn_down(fall))
        if found.liquid_flow is None:
            unanswered.append(found)
        return (found.liquid_flow or 0.0) - capacity * fall

    # A well that flows by itself has a lift only once it is drawn below the outlet.
    least, most = 1e-5 * pump.depth - min(pump.lift, 0.0), (1.0 - 1e-6) * pump.depth
    if least >= most or surplus(least) <= 0.0:
        return pump, ModelAnswer(None, (Finding("model.flows-alone"),)) if pump.lift < 0.0 else model.ask(pump)
    fall = most if surplus(most) > 0.0 else root_between(surplus, least, most)
    # The search may have ended where the model stops answering, and not where it balances.
    if unanswered and abs(surplus(fall)) > 1e-6 * capacity * fall:
        return pump, unanswered[-1]
    return pump.drawn_down(fall), model.ask(pump.drawn_down(fall))


def _beyond_a_plain_pump(pump: Airlift) -> Iterator[Finding]:
    """What a model cannot know of, unless it reads the case."""
    if pump.lift < 0.0:
        yield Finding("model.under-water" if resolve.outlet_depth(pump.case) else "model.flows-alone")
    if is_mud(resolve.properties(pump.case.liquid)):
        yield Finding("model.newtonian")


def _refusals(model: AnalyticalModel, pump: Airlift) -> Iterator[Finding]:
    air = pump.case.air
    is_well = pump.case.well.specific_capacity is not None
    if model.builtin and (reasons := [*_beyond_a_plain_pump(pump._replace(lift=0.0) if is_well else pump)]):
        yield from reasons
        return
    if pump.solids and not model.takes_solids:
        able = [name for name, other in MODELS.items() if other.takes_solids and other.builtin]
        yield Finding("model.solids", able=able)
    if air.flow is None and not (model.takes_supply_pressure and air.supply_pressure):
        source = "compressor.curve" if pump.case.compressor.curve else air.supply_pressure and "air.supply_pressure"
        yield Finding("model.needs-air", source=source or "none")


def _not_taken(model: AnalyticalModel, pump: Airlift, found: ModelAnswer) -> Iterator[Finding]:
    injector = pump.case.injector
    if model.injector is None and (effectiveness := resolve.injector_value(injector, "effectiveness", 1.0)) < 1.0:
        yield Finding("model.effectiveness", effectiveness=effectiveness)
    if model.injector is not None and injector.preset != model.injector:
        yield Finding("model.injector", injector=model.injector)
    if pump.solids and not found.reads_solids:
        yield Finding("model.ignores-solids")
