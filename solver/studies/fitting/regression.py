"""Kalenik's regression form, Q_w / Q_p = a + b π2 + c π3 + d π4 + e π5 + f π6, fitted to a user's measurements."""

from dataclasses import dataclass

import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.solver.analytical.kalenik import air_volume, design_matrix
from riserflow.solver.case import Case
from riserflow.solver.findings import Finding, Remark, messages
from riserflow.solver.quantities import Floats
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.studies.fitting.completion import air_flows, air_pressures, complete
from riserflow.solver.studies.fitting.measurements import Measurements
from riserflow.solver.studies.fitting.point_cases import table_point
from riserflow.solver.studies.fitting.scores import series_scale

TERMS = ("constant", "pi2", "pi3", "pi4", "pi5", "pi6")


@dataclass(frozen=True, repr=False)
class Regression(Headlined):
    """One fit for each series, as Kalenik has one for each lift. Its scores are those of `Validation`.

    Attributes
    ----------
    coefficients : dict
        By series and then by term.
    score, held_out_score : float
        In per cent: of the fit, and of each point in turn, refitted without it.
    notes : list of str
        How the table was read.
    warnings : list of str
        What to beware of.
    """

    coefficients: dict[str, dict[str, float]]
    score: float
    held_out_score: float
    notes: list[str]
    warnings: list[str]

    headline = ("score", "held_out_score")

    def to_dataframe(self) -> DataFrame:
        """A row of coefficients for each series."""
        return data_frame([{"series": name, **terms} for name, terms in self.coefficients.items()], "series")


def fit_regression(case: Case, data: Measurements) -> Regression:
    """Fit the form by linear least squares on the liquid flow."""
    data, cases = complete(case, data)
    assert data.series is not None
    if data.liquid_flow is None or np.isnan(data.liquid_flow).any():
        raise InputError(Finding("regression.no-flow"))
    air, pressure = air_flows(cases), air_pressures(cases, data)
    if not np.all(air > 0.0):
        raise InputError(Finding("regression.no-air", point=table_point(int(np.argmin(air)))))
    rows = [
        design_matrix(each, air[[row]], pressure[[row]])[0] * air_volume(each, air[row])
        for row, each in enumerate(cases)
    ]
    matrix, measured = np.array(rows), data.liquid_flow
    fitted, held_out = np.empty_like(measured), np.empty_like(measured)
    coefficients, dropped = {}, set()
    for name in dict.fromkeys(data.series):
        points = np.flatnonzero(np.array(data.series) == name)
        terms = _independent(matrix[points])
        if len(points) < len(terms) + 2:
            raise InputError(Finding("regression.too-few", name=name, count=len(points)))
        solution = _solve(matrix[points], measured[points], terms)
        coefficients[name] = dict(zip(TERMS, solution.tolist(), strict=True))
        fitted[points] = matrix[points] @ solution
        for point in points:
            others = points[points != point]
            held_out[point] = matrix[point] @ _solve(matrix[others], measured[others], terms)
        dropped |= {term for index, term in enumerate(TERMS) if index not in terms}

    warnings: list[Remark] = [*data.warnings, Finding("regression.no-physics")]
    if dropped:
        warnings.append(Finding("regression.dropped", terms=sorted(dropped)))
    fitted_score, held_out_score = (
        float(100.0 * np.mean(np.abs(values - measured) / series_scale(measured, data.series)))
        for values in (fitted, held_out)
    )
    return Regression(coefficients, fitted_score, held_out_score, data.notes, messages(warnings))


def _independent(matrix: Floats) -> list[int]:
    """The columns that are not combinations of earlier ones. At one temperature, several are."""
    scaled = matrix / np.linalg.norm(matrix, axis=0)
    kept: list[int] = []
    for column in range(len(TERMS)):
        if np.linalg.matrix_rank(scaled[:, [*kept, column]], tol=1e-8) > len(kept):
            kept.append(column)
    return kept


def _solve(matrix: Floats, measured: Floats, terms: list[int]) -> Floats:
    norms, solution = np.linalg.norm(matrix[:, terms], axis=0), np.zeros(len(TERMS))
    solution[terms] = np.linalg.lstsq(matrix[:, terms] / norms, measured)[0] / norms
    return solution
