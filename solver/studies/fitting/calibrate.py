"""Calibration: fitting a few numbers of a case, or of an analytical model, to measured operating points."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.closures.registry import Named
from riserflow.closures.support.errors import InputError
from riserflow.solver.analytical import MARCH, AnalyticalModel, find_model
from riserflow.solver.analytical.model import is_a_slip
from riserflow.solver.analytical.prediction import answers
from riserflow.solver.analytical.registry import is_march
from riserflow.solver.assessment.likely import calibration_record
from riserflow.solver.case import Case, replace
from riserflow.solver.findings import Cautions, Finding, Remark, messages
from riserflow.solver.quantities import Floats, Mask
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.steady import changes_with_regime
from riserflow.solver.studies.fitting.completion import air_flows, complete
from riserflow.solver.studies.fitting.intervals import Estimate, intervals, run_in_patterns, without_interval
from riserflow.solver.studies.fitting.least_squares import LeastSquares, Predictor
from riserflow.solver.studies.fitting.measurements import Measurements, held_out_folds, label_key
from riserflow.solver.studies.fitting.parameters import Parameter, choose
from riserflow.solver.studies.fitting.point_cases import PointCases
from riserflow.solver.studies.fitting.scores import Scored, places_of
from riserflow.solver.studies.fitting.validate import an_atmosphere_off, predict_table

#: Finite differences need the noise of the solver far below their step.
_TOLERANCE = 1e-9


class FitScores(NamedTuple):
    """The score of one quantity. It is None where no such point measured it.

    Attributes
    ----------
    before, fitted, held_out : float or None
        In per cent: on all the points before the fit, on those that were fitted, and on those held out.
    """

    before: float | None
    fitted: float | None
    held_out: float | None


@dataclass(frozen=True, repr=False)
class Calibration(Headlined):
    """A fitted case or model. Its scores are those of `Validation`, and of the first of `quantities`.

    Attributes
    ----------
    case : Case
        With the fitted values.
    estimates : dict of Estimate
        In SI, by case key or by the name of a model's parameter.
    score_before : float
        On all the points before fitting, in per cent.
    score, held_out_score : float
        On the points that were fitted, and on points that the fit did not see, in per cent.
    held_out_method : str
        How those were held out.
    notes : list of str
        How the table was read.
    warnings : list of str
        What to beware of.
    model : str
        With its fitted values, as in "mine(loss=3.2)". That can be given wherever a model is named.
    unfixed : list of str
        The parameters that the data cannot fix.
    quantities : dict of FitScores
        The scores of each measured quantity.
    """

    case: Case
    estimates: dict[str, Estimate]
    score_before: float
    score: float
    held_out_score: float
    held_out_method: str
    notes: list[str]
    warnings: list[str]
    model: str = MARCH
    unfixed: list[str] = field(default_factory=list)
    quantities: dict[str, FitScores] = field(default_factory=dict)

    headline = ("model", "estimates", "held_out_score")

    @property
    def scatter(self) -> float | None:
        """The share of the flow that the fitted case's likely range allows for the held-out points' errors.

        It is None unless the numerical model was fitted to liquid flows.
        """
        return self.case.calibration.scatter if self.case.calibration and self.model == MARCH else None

    def to_dataframe(self) -> DataFrame:
        """A row for each parameter."""
        rows = ({"parameter": key, **each._asdict()} for key, each in self.estimates.items())
        return data_frame([row | {"unfixed": row["parameter"] in self.unfixed} for row in rows], "parameter")


def calibrate(
    case: Case, data: Measurements, parameters: Sequence[str] | None, series: str | None = None, model: Named = MARCH
) -> Calibration:
    """Fit by least squares, on one named series or else on all the points."""
    formula = None if is_march(model) else find_model(model)
    chosen = choose(case, data.settings, [parameters] if isinstance(parameters, str) else parameters, formula)
    data, cases = complete(case, data)
    assert data.series is not None
    before, notes = predict_table(cases, data, formula, briefly=True)[0], list[Remark](data.notes)
    case = _ready_for(case, chosen, notes)
    fit = LeastSquares(_predictor(case, data, chosen, formula), before, chosen)
    fitted, folds, method = _split(np.array(data.series), series)
    if min((fit.usable & ~held).sum() for held in folds) <= len(chosen):
        raise InputError(Finding("fit.too-few", count=len(chosen)))

    best = fit.fit(fitted)
    found = intervals(chosen, best.x, best.fun, best.jac, np.nonzero(fit.usable & fitted)[0])
    for key, beyond in fit.edges(best.x, fitted).items():
        reasons = [Finding("fit.at-an-edge", key=key, value=found.estimates[key].value), *_why(cases, formula, beyond)]
        without_interval(found, next(each for each in chosen if each.key == key), reasons)
    on_fitted, unseen = fit.scored(fit.predicted(best.x), fitted), np.full(fit.usable.shape, np.nan)
    for held in folds:
        unseen[:, held] = fit.predicted(best.x if series else fit.solve(~held, best.x).x)[:, held]
    held_out = fit.scored(unseen, np.any(folds, axis=0))
    quantities = _scores(before, on_fitted, held_out)

    values = {key: estimate.value for key, estimate in found.estimates.items()}
    changes, own = _parted(values)
    case, formula = replace(case, changes), formula and formula.with_values(own)
    if formula is None:
        case = replace(case, _record(case, data, held_out[0]))
    after, warnings = predict_table(PointCases(case, data.settings, data.count), data, formula, briefly=True)
    warnings += [
        *an_atmosphere_off(before),
        *found.warnings,
        *_doubts(before, after, fit, best.x, fitted, air_flows(cases)),
    ]
    return Calibration(
        case,
        found.estimates,
        *next(iter(quantities.values())),  # type: ignore[arg-type]
        held_out_method=str(method),
        notes=messages(notes),
        warnings=messages([*data.warnings, *warnings]),
        model=formula.name if formula else MARCH,
        unfixed=found.unfixed,
        quantities=quantities,
    )


def _ready_for(case: Case, chosen: Sequence[Parameter], notes: list[Remark]) -> Case:
    """The case on a closure that has the constants that are to be fitted."""
    if not any(each.key in ("model.c0", "model.drift_velocity") for each in chosen):
        return case
    if case.model.void != "drift-flux":
        notes.append(Finding("fit.drift-flux"))
    if changes_with_regime(case):
        notes.append(Finding("fit.own-void"))
    return replace(case, {"model.void": "drift-flux"})


def _parted(values: Mapping[str, float]) -> tuple[dict[str, float], dict[str, float]]:
    """Those of the case, and those of a model."""
    changes = {key: value for key, value in values.items() if "." in key}
    return changes, {key: value for key, value in values.items() if key not in changes}


def _predictor(
    case: Case, data: Measurements, chosen: Sequence[Parameter], formula: AnalyticalModel | None
) -> Predictor:
    if formula is None:
        fine = PointCases(replace(case, {"model.tolerance": _TOLERANCE}), data.settings, data.count)
        return lambda values: fine.predicted(data.measured, values)
    cases = PointCases(case, data.settings, data.count)
    unchanged = None if any(each.of_the_case for each in chosen) else [*cases.questions()]

    def predict(values: Mapping[str, float]) -> list[Floats]:
        changes, own = _parted(values)
        return [answers(formula.with_values(own), unchanged or cases.questions(changes), Cautions())[0]]

    return predict


def _why(cases: PointCases, formula: AnalyticalModel | None, values: Mapping[str, float]) -> list[Finding]:
    """The mistakes that a model's code makes at these values."""
    cautions, (changes, own) = Cautions(), _parted(values)
    if formula:
        answers(formula.with_values(own), cases.questions(changes), cautions)
    slips = (each for each in cautions.values() if is_a_slip(each.warning))
    return [Finding("table.first-at", number=each.row + 1, warning=each.warning) for each in slips]


def _split(names: NDArray[np.str_], series: str | None) -> tuple[Mask, list[Mask], Finding]:
    """The points to fit, the sets of points to hold out in turn, and that scheme."""
    distinct = list(dict.fromkeys(names.tolist()))
    if series is not None:
        series = next((name for name in distinct if label_key(name) == label_key(str(series))), series)
        if series not in distinct or len(distinct) == 1:
            raise InputError(Finding("fit.series", series=series, distinct=distinct))
        return names == series, [names != series], Finding("fit.other-series", series=series)
    return np.ones(len(names), bool), *held_out_folds(names)


def _scores(*stages: Sequence[Scored]) -> dict[str, FitScores]:
    """By quantity. The first has all three, since it stands for the fit."""
    found = {same[0].name: FitScores(*(each.score for each in same)) for same in zip(*stages, strict=True)}
    if (whole := next((name for name, scores in found.items() if None not in scores), None)) is None:
        raise InputError(Finding("fit.nothing-held"))
    return {whole: found[whole]} | found


def _record(case: Case, data: Measurements, held_out: Scored) -> Mapping[str, object]:
    """Only liquid flows say how far to narrow the likely range of the liquid flow. An older fit no longer does."""
    if held_out.name != "liquid_flow" or not held_out.answered.any():
        return {"calibration": None}
    points = np.flatnonzero(held_out.answered)
    return calibration_record(case, data.settings, (held_out.predicted - held_out.measured)[points], points)


def _doubts(
    before: Sequence[Scored], after: Sequence[Scored], fit: LeastSquares, values: Floats, fitted: Mask, air: Floats
) -> Iterator[Finding]:
    """What the fit's scores and intervals do not show."""
    if count := sum(int(np.sum(now.answered & ~then.answered)) for then, now in zip(before, after, strict=True)):
        yield Finding("fit.not-fitted", count=count)
    quantity, point = np.nonzero(fit.usable & fitted)
    runs = quantity * len(air) + places_of(before[0].series)[1][point]
    order = np.lexsort((air[point], runs))
    if run_in_patterns((fit.weights * fit.errors(values))[quantity, point][order], runs[order].tolist()):
        yield Finding("fit.patterns")
