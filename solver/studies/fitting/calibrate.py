"""Calibration: fitting a few of a case's numbers to measured operating points."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.closures.support.errors import InputError, SolverError, suggest
from riserflow.solver.assessment.likely import calibration_record
from riserflow.solver.case import Case, replace, resolve, value_at
from riserflow.solver.case.editing import plain_key
from riserflow.solver.findings import Finding, Remark, messages
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Floats, Mask
from riserflow.solver.steady import changes_with_regime, outcomes_at, raise_on_fault
from riserflow.solver.studies.fitting.measurements import Measurements, held_out_folds, label_key
from riserflow.solver.studies.fitting.validate import complete, score, series_scale, unlifted_warnings


class Parameter(NamedTuple):
    """A number that can be fitted: its case key, its bounds, and a typical size."""

    key: str
    low: float
    high: float
    typical: float


PARAMETERS = {
    "inlet_loss": Parameter("riser.inlet_loss", 0.0, 1e3, 1.0),
    "outlet_loss": Parameter("riser.outlet_loss", 0.0, 1e3, 1.0),
    "injector_loss": Parameter("injector.loss", 0.0, 1e3, 1.0),
    "roughness": Parameter("riser.roughness", 0.0, 0.05, 1e-3),  # as a share of the narrowest bore
    "effectiveness": Parameter("injector.effectiveness", 0.05, 1.0, 0.8),
    "c0": Parameter("model.c0", 1.001, 2.0, 1.2),  # at 1, with no drift, a still column would hold no liquid
    "drift_velocity": Parameter("model.drift_velocity", 0.0, 5.0, 0.3),
    "specific_capacity": Parameter("well.specific_capacity", 0.01, 100.0, 1.0),  # as multiples of the case's own
}


class Estimate(NamedTuple):
    """A fitted value and its 95 % confidence interval, in SI."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Calibration:
    """A fitted case. Scores are those of `Validation`, in per cent."""

    case: Case
    estimates: dict[str, Estimate]  #: by case key
    score_before: float  #: on all the points, before fitting
    score: float  #: on the points that were fitted
    held_out_score: float  #: on points that the fit did not see
    held_out_method: str
    notes: list[str]
    warnings: list[str]

    @property
    def scatter(self) -> float:
        """The share of the flow that the fitted case's likely range allows for the held-out points' errors."""
        assert self.case.calibration is not None
        return self.case.calibration.scatter


def calibrate(
    case: Case, data: Measurements, parameters: Sequence[str] = ("inlet_loss",), series: str | None = None
) -> Calibration:
    """Fit by least squares, on one named series or else on all the points."""
    chosen = _choose(case, data, [parameters] if isinstance(parameters, str) else parameters)
    data, _ = complete(case, data)
    assert data.series is not None
    measured, names, notes = data.liquid_flow, np.array(data.series), list[Remark](data.notes)
    before = score(_predict(case, data, {}), measured, data.series)
    if any(each.key.startswith("model.") for each in chosen) and case.model.void != "drift-flux":
        case = replace(case, {"model.void": "drift-flux"})
        notes.append(Finding("fit.drift-flux"))
    if changes_with_regime(case) and any(each.key.startswith("model.") for each in chosen):
        notes.append(Finding("fit.own-void"))

    fitted, folds, method = _split(names, series)
    if min((~held).sum() for held in folds) <= len(chosen):
        raise InputError(Finding("fit.too-few", count=len(chosen)))
    fit = _Fit(case, data, chosen)
    best = fit.solve(fitted)
    errors = np.concatenate([fit.errors(best.x if series else fit.solve(~held, best.x).x)[held] for held in folds])
    estimates, warnings = _intervals(chosen, best)
    case = replace(case, {key: estimate.value for key, estimate in estimates.items()})
    unseen = np.concatenate([np.flatnonzero(held) for held in folds])
    case = replace(case, calibration_record(case, data.settings, errors * fit.scale[unseen], unseen))
    status = outcomes_at(case, data.settings, Detail.PRESSURES)["status"]
    blocked = np.flatnonzero(status == Status.SOLIDS_NOT_LIFTED) + 1
    return Calibration(
        case=case,
        estimates=estimates,
        score_before=before,
        score=float(100.0 * np.abs(best.fun).mean()),
        held_out_score=float(100.0 * np.abs(errors).mean()),
        held_out_method=str(method),
        notes=messages(notes),
        warnings=data.warnings + messages(unlifted_warnings(blocked.tolist()) + warnings),
    )


def _choose(case: Case, data: Measurements, names: Sequence[str]) -> list[Parameter]:
    by_name = PARAMETERS | {each.key: each for each in PARAMETERS.values()}
    chosen = {}
    for name in names:
        if (each := by_name.get(plain_key(name))) is None:
            raise InputError(Finding("fit.unknown", name=name, hint=suggest(name, PARAMETERS)))
        if each.key == "riser.roughness":
            bore = min(pipe.diameter for pipe in resolve.pipes(case.riser)) - case.riser.air_pipe_diameter
            bore = min(bore, np.min(data.settings.get("riser.diameter", bore)))
            each = each._replace(high=each.high * bore, typical=each.typical * bore)
        if each.key == "well.specific_capacity":
            if (own := case.well.specific_capacity) is None:
                raise InputError(Finding("fit.no-guess"))
            each = Parameter(each.key, *(own * multiple for multiple in each[1:]))
        if each.key in data.settings:
            raise InputError(Finding("fit.in-table", key=each.key))
        chosen[each.key] = each
    if not chosen:
        raise InputError(Finding("fit.nothing", hint=suggest("", PARAMETERS)))
    return list(chosen.values())


def _split(names: NDArray[np.str_], series: str | None) -> tuple[Mask, list[Mask], Finding]:
    """The points to fit, the sets of points to hold out in turn, and that scheme."""
    distinct = list(dict.fromkeys(names.tolist()))
    if series is not None:
        series = next((name for name in distinct if label_key(name) == label_key(str(series))), series)
        if series not in distinct or len(distinct) == 1:
            raise InputError(Finding("fit.series", series=series, distinct=distinct))
        return names == series, [names != series], Finding("fit.other-series", series=series)
    return np.ones(len(names), bool), *held_out_folds(names)


def _predict(case: Case, data: Measurements, values: dict[str, float]) -> Floats:
    found = outcomes_at(case, data.settings | values, Detail.PRESSURES)
    raise_on_fault(case, found["fault"].max())
    if (found["status"] == Status.INVALID).any():
        raise InputError(Finding("fit.not-allowed", values=str(values)))
    return np.asarray(found["liquid_flow"])


class _Fit:
    """Least squares on the same scaled errors that the score averages."""

    def __init__(self, case: Case, data: Measurements, chosen: list[Parameter]) -> None:
        # Finite differences need the noise of the solver far below their step.
        self.case, self.data, self.chosen = replace(case, {"model.tolerance": 1e-9}), data, chosen
        self.scale = series_scale(data.liquid_flow, data.series or [])

    def errors(self, values: Floats) -> Floats:
        changes = {each.key: value for each, value in zip(self.chosen, values, strict=True)}
        return (_predict(self.case, self.data, changes) - self.data.liquid_flow) / self.scale

    def solve(self, points: Mask, start: Floats | None = None) -> Any:
        from scipy.optimize import least_squares

        low, high, typical = np.array([each[1:] for each in self.chosen]).T

        def slopes(values: Floats) -> Floats:
            steps = np.where(values + 1e-4 * typical > high, -1e-4, 1e-4) * typical
            here = self.errors(values)
            return np.array([(self.errors(values + step) - here)[points] for step in np.diag(steps)]).T / steps

        own = [resolve.given(value_at(self.case, each.key), each.typical) for each in self.chosen]
        starts = [np.clip(own, low, high), typical] if start is None else [start]
        fits: list[Any] = [
            least_squares(lambda x: self.errors(x)[points], each, slopes, (low, high), x_scale=typical)
            for each in starts
        ]
        if not any(fit.success for fit in fits):
            raise SolverError(Finding("fit.unconverged"))
        return min((fit for fit in fits if fit.success), key=lambda fit: fit.cost)


def _intervals(chosen: list[Parameter], fit: Any) -> tuple[dict[str, Estimate], list[Finding]]:
    """Linearised intervals, which take the errors to be independent, and what they show to be poorly known."""
    from scipy.stats import t as student

    typical = np.array([each.typical for each in chosen])
    freedom = len(fit.fun) - len(chosen)
    _, strengths, directions = np.linalg.svd(fit.jac * typical, full_matrices=False)
    # The floor gives a direction that the data cannot see a vast variance, in place of an infinite one.
    inverse = (directions.T / np.maximum(strengths, 1e-9) ** 2) @ directions
    spread = np.sqrt(np.diag(inverse))
    half_widths = student.ppf(0.975, freedom) * math.sqrt(2.0 * fit.cost / freedom) * spread * typical

    estimates, warnings = {}, []
    for each, value, half, unseen in zip(chosen, fit.x.tolist(), half_widths.tolist(), spread > 1e6, strict=True):
        half = math.inf if unseen else half
        bound = next((end for end in (each.low, each.high) if abs(value - end) < 1e-3 * each.typical), None)
        value = value if bound is None else bound
        estimates[each.key] = Estimate(value, max(value - half, each.low), min(value + half, each.high))
        if bound is not None:
            warnings.append(Finding("fit.on-bound", key=each.key))
        elif half > max(abs(value), each.typical):
            warnings.append(Finding("fit.undetermined", key=each.key))
    for (i, first), (j, second) in itertools.combinations(enumerate(chosen), 2):
        if abs(correlation := inverse[i, j] / (spread[i] * spread[j])) > 0.95:
            warnings.append(Finding("fit.correlated", first=first.key, second=second.key, correlation=correlation))
    return estimates, warnings
