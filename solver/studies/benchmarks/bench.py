"""A benchmark: any analytical models beside the numerical one, at every point of a plan."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.analytical import MARCH, AnalyticalModel
from riserflow.solver.analytical.airlift import Airlift
from riserflow.solver.analytical.prediction import Question, answers
from riserflow.solver.case import Case, overlay
from riserflow.solver.findings import Cautions, Finding
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Code, Floats
from riserflow.solver.steady import delivered, each_case, outcomes_at
from riserflow.solver.steady.extrapolation import extrapolated
from riserflow.solver.studies.benchmarks.assuming import STEPS, flows_assuming, steps_of
from riserflow.solver.studies.sweeps.plan import Plan, groups_of

#: The models are plain Python, and take about half a millisecond a point between them.
MOST_POINTS = 1_000_000


class Reply(Code):
    """What a model says of a point. The first five are the march's `Status`."""

    DELIVERING = Status.DELIVERING.value
    NO_DELIVERY = Status.NO_DELIVERY.value
    SOLIDS_NOT_LIFTED = Status.SOLIDS_NOT_LIFTED.value
    INVALID = Status.INVALID.value
    FAILED = Status.FAILED.value
    NO_ANSWER = Status.FAILED.value + 1


class Bench:
    """The results, as they are found. Each array has a row for each model, the march's first."""

    def __init__(self, plan: Plan, models: Sequence[AnalyticalModel]) -> None:
        self.plan, self.models = plan, models
        self.names = [MARCH, *(model.name for model in models)]
        shape = len(self.names), plan.count
        self.liquid_flow, self.air_flow = np.full(shape, np.nan), np.full(plan.count, np.nan)
        self.status, self.in_range = np.full(shape, Reply.INVALID, np.int8), np.zeros(shape, bool)
        declared = {step for model in models for step in steps_of(model.assumes)}
        self.assuming = {step: np.full(shape, np.nan) for step in STEPS if step in declared}
        self.cautions = {model.name: Cautions() for model in models}

    def run(self, follower: Callable[[Finding, float], None]) -> None:
        for span in self.plan.spans:
            follower(Finding("benchmark.running"), span.start / self.plan.count)
            for rows, case, numbers in groups_of(self.plan.chunk(span)):
                self._run_group(span.start + rows, case, numbers)

    def _run_group(self, points: NDArray[np.intp], case: Case, numbers: Mapping[str, Floats]) -> None:
        found = np.resize(outcomes_at(case, numbers, Detail.FIGURES), len(points))
        solved = found["status"] < Status.INVALID
        self.status[0, points], self.in_range[0, points] = found["status"], solved & ~extrapolated(case, found)
        self.liquid_flow[0, points[solved]] = delivered(found["status"], found["liquid_flow"])[solved]
        self.status[1:, points[found["status"] != Status.INVALID]] = Reply.NO_ANSWER

        # Every model gets the air flow that the case gives, or else the one that its supply drives in the march.
        with np.errstate(all="ignore"):
            given = overlay(case, numbers).air.flow
        asked = solved if given is None else found["status"] != Status.INVALID
        air = np.broadcast_to(found["air_flow"] if given is None else given, len(points))[asked]
        if asked.any():
            self.air_flow[points[asked]] = air
            changes = {key: values[asked] for key, values in numbers.items() if key != "air.supply_pressure"}
            self._ask(points[asked], case, changes | {"air.flow": air})

    def _ask(self, points: NDArray[np.intp], case: Case, numbers: Mapping[str, Floats]) -> None:
        questions = [*map(Question.of, each_case(case, numbers, range(len(points))))]
        for place, model in enumerate(self.models, 1):
            flows, plain = answers(model, zip(points.tolist(), questions, strict=True), self.cautions[model.name])
            self.liquid_flow[place, points], self.in_range[place, points] = flows, plain
            self.status[place, points] = np.select([flows > 0.0, flows == 0.0], [*Reply][:2], Reply.NO_ANSWER)
            if model.assumes and (rows := np.flatnonzero(~np.isnan(flows))).size:
                varied = overlay(case, {key: values[rows] for key, values in numbers.items()})
                self._explain(place, points[rows], varied, [_at_its_level(questions[r].pump, flows[r]) for r in rows])

    def _explain(self, place: int, points: NDArray[np.intp], varied: Case, pumps: Sequence[Airlift]) -> None:
        model = self.models[place - 1]

        def complain(row: int, finding: Finding) -> None:
            self.cautions[model.name].add(points.item(row), [finding])

        for step, assumed in flows_assuming(model, varied, pumps, complain):
            self.assuming[step][place, points] = assumed


def _at_its_level(pump: Airlift, flow: Any) -> Airlift:
    capacity = pump.case.well.specific_capacity
    return pump.drawn_down(min(flow / capacity, pump.depth)) if capacity else pump
