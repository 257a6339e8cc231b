"""The checks at the points of a finished sweep, from the outputs that it holds."""

import json
from collections import defaultdict
from collections.abc import Container
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.assessment.checks import delivery
from riserflow.solver.assessment.grading import Cost
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.verdict import Breaches, Judgement, judge
from riserflow.solver.case import Case
from riserflow.solver.case.editing import restore
from riserflow.solver.findings import Finding
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Code, Dataset
from riserflow.solver.stability.modes import Stability
from riserflow.solver.stability.points import Modes
from riserflow.solver.studies.sweeps.columns import Columns, varied_keys


class _Outputs(dict[str, NDArray[Any]]):
    """A sweep's outputs, flat. Only those that a check asks for are read from its file."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset, self._status = dataset, dataset["status"]

    def __missing__(self, name: str) -> NDArray[Any]:
        if name not in self._dataset:
            return np.broadcast_to(np.nan, self._status.size)
        return self._dataset[name].variable.set_dims(self._status.sizes).to_numpy().ravel()

    def codes(self, name: str, kind: type[Code]) -> NDArray[np.int8]:
        names = self[name]
        return np.select([names == str(code) for code in kind], list(kind), -1).astype(np.int8)


def case_of(dataset: Dataset) -> Case:
    return restore(json.loads(dataset.attrs["case"]), json.loads(dataset.attrs.get("provenance", "{}")))


def judge_sweep(dataset: Dataset) -> Judgement:
    """Every check that takes no further solve. The points are in the order of `status.ravel()`."""
    outputs, keys = _Outputs(dataset), varied_keys(dataset)
    outputs["status"] = outputs.codes("status", Status)
    if "stability" in dataset:
        outputs["stability"] = outputs.codes("stability", Stability)
    numbers = {key: outputs[key] for key in keys if dataset[key].dtype.kind in "fi"}
    judged = _judged(case_of(dataset), numbers, outputs, dataset)
    graded, left_out = judged.graded, judged.left_out
    if "provenance" not in dataset.attrs and any(key.startswith("site.") for key in keys):
        # A file of version 0.2 does not say which pressures were typed as gauge, and so followed the site.
        for rule in [rule for rule in graded if rule.kind == "gauge"]:
            left_out[rule.name] = str(Finding("unchecked.no-figure"))
            del graded[rule]
    return Judgement(graded, left_out)


def judge_columns(case: Case, numbers: Columns, columns: Columns) -> Judgement:
    """The same for a sweep that has not been labelled. `numbers` holds the varied keys at each point."""
    absent = np.broadcast_to(np.nan, len(columns["status"]))
    return _judged(case, numbers, defaultdict(lambda: absent, columns), columns)


def _judged(case: Case, numbers: Columns, outputs: Columns, held: Container[Any]) -> Judgement:
    points = Points(case, numbers, outputs)
    points.greatest_load, points.past_the_peak = outputs["greatest_load"], outputs["solids_reserve"] == 0.0
    judged = judge(points, Cost.SOLVES if "greatest_load" in held else Cost.FIGURES)
    if "stability" in held:
        points.modes = Modes(outputs["stability"], outputs["growth_rate"], outputs["period"])
        judged = judged.joined(judge(points, least=Cost.MODES), Cost.MODES)
    return judged


def not_passing(judged: Judgement) -> Breaches:
    """For each check that some point does not pass although it delivers, those points."""
    return {name: points for name, points in judged.breaches.items() if name != delivery.name and points.any()}
