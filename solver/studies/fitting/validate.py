"""Scoring a model against measured operating points."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from riserflow.closures.registry import Named
from riserflow.closures.support.errors import InputError, require, suggest
from riserflow.solver.analytical import MARCH, AnalyticalModel, find_model, nicklin_efficiency
from riserflow.solver.analytical.prediction import answers
from riserflow.solver.analytical.registry import is_march, model_of
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import Case, resolve
from riserflow.solver.findings import Cautions, Finding, Remark, messages
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Floats
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.studies.fitting.completion import air_flows, air_pressures, complete
from riserflow.solver.studies.fitting.differences import Difference, difference
from riserflow.solver.studies.fitting.measurements import Measurements
from riserflow.solver.studies.fitting.point_cases import PointCases, table_point
from riserflow.solver.studies.fitting.scores import Scored, Scores

#: A function that is not registered as a model: from a case to its liquid flow in m³/s.
OwnModel = Callable[[Case], float]


@dataclass(frozen=True, repr=False)
class Validation(Headlined):
    """Measured and predicted points, and their scores.

    NaN is a gap in the table, or a point where the model has no answer. The points and the scores are those of
    `quantity`.

    Attributes
    ----------
    model : str
        Its name.
    quantity : str
        The first of `quantities`, which is the liquid flow if that was measured.
    series : list of str
        That of each point.
    air_flow : array
        In kg/s.
    measured, predicted : array
        In SI, so a liquid flow is in m³/s.
    efficiency : array or None
        Nicklin's, of each measured liquid flow, as a share.
    by_series : dict of Scores
        The scores of each series.
    quantities : dict of Scored
        All that was scored, by name.
    case : Case
        Without the table's own settings.
    notes : list of str
        How the table was read.
    warnings : list of str
        What to beware of.
    """

    model: str
    series: list[str]
    air_flow: Floats
    measured: Floats
    predicted: Floats
    efficiency: Floats | None
    notes: list[str]
    warnings: list[str]
    quantities: dict[str, Scored] = field(default_factory=dict)
    case: Case | None = None

    headline = ("model", "quantity", "score", "bias", "points", "no_answer")

    @property
    def _first(self) -> Scored:
        first = next(iter(self.quantities.values()), Scored("liquid_flow", "liquid", [], self.measured, self.predicted))
        return replace(first, series=self.series, measured=self.measured, predicted=self.predicted)

    @property
    def quantity(self) -> str:
        return self._first.name

    @property
    def score(self) -> float:
        """The mean size of the errors, each over the largest measurement of its series, in per cent."""
        return float(np.nanmean(np.abs(self.errors)))

    @property
    def bias(self) -> float:
        """The same mean with its sign, in per cent: positive if the model predicts too much."""
        return float(np.nanmean(self.errors))

    @property
    def errors(self) -> Floats:
        """Each point's predicted less measured value, in per cent of the largest measurement of its series."""
        return self._first.errors

    @property
    def relative_errors(self) -> Floats:
        """The same in per cent of the point's own measurement; NaN where that is zero."""
        return self._first.relative_errors

    @property
    def scores(self) -> Scores:
        """All the scores, on all the points."""
        return self._first.scores

    @property
    def by_series(self) -> dict[str, Scores]:
        return self._first.by_series

    @property
    def points(self) -> int:
        """How many were scored."""
        return self.scores.points

    @property
    def no_answer(self) -> int:
        """How many were not, since the model has no answer there."""
        return self.scores.no_answer

    def difference(self, other: "Validation", quantity: str | None = None) -> Difference:
        """These scores less those of another model on the same table, with intervals from resampling its series."""
        require(other, Validation, "validate")
        quantity = quantity or self.quantity
        if quantity not in (shared := [name for name in self.quantities if name in other.quantities]):
            raise InputError(Finding("difference.quantity", quantity=quantity, hint=suggest(quantity, shared)))
        return difference((self.model, other.model), self.quantities[quantity], other.quantities[quantity])

    def to_dataframe(self, table: str = "points") -> DataFrame:
        """The "points", with a row for each reading; or the "scores", overall and by series."""
        if table not in ("points", "scores"):
            raise InputError(Finding("value.unknown", value=table, hint=suggest(str(table), ("points", "scores"))))
        return self._scores_table() if table == "scores" else self._points_table()

    def _scores_table(self) -> DataFrame:
        rows = [
            {"quantity": name, "series": series} | {key: resolve.given(value) for key, value in own._asdict().items()}
            for name, each in self.quantities.items()
            for series, own in [("overall", each.scores), *each.by_series.items()]
        ]
        return data_frame(rows, ["quantity", "series"])

    def _points_table(self) -> DataFrame:
        parts = [
            {
                "quantity": [name] * len(self.series),
                "series": self.series,
                "air_flow": self.air_flow,
                "measured": each.measured,
                "predicted": each.predicted,
                "error": each.errors,
                "relative_error": each.relative_errors,
            }
            for name, each in self.quantities.items()
        ]
        return data_frame({key: np.concatenate([np.asarray(part[key]) for part in parts]) for key in parts[0]})


def validate(case: Case, data: Measurements, model: Named | OwnModel = MARCH) -> Validation:
    """Score the numerical model, an analytical model, or a function from a case to its liquid flow."""
    formula = None
    if callable(model) and not model_of(model):
        formula = AnalyticalModel(getattr(model, "__name__", "own model"), model, takes_case=True)
    elif not is_march(model):
        formula = find_model(model)
    data, cases = complete(case, data)
    scored, warnings = predict_table(cases, data, formula)
    air, efficiency, first = air_flows(cases), None, scored[0]
    if data.liquid_flow is not None:
        efficiency = _measured_efficiency(cases.together, data.liquid_flow, air, air_pressures(cases, data))
        if (impossible := np.flatnonzero(efficiency > 1.0)).size:
            warnings.append(Finding("table.too-efficient", point=table_point(impossible[0])))
    return Validation(
        model=formula.name if formula else MARCH,
        series=first.series,
        air_flow=air,
        measured=first.measured,
        predicted=first.predicted,
        efficiency=efficiency,
        notes=data.notes,
        warnings=messages([*data.warnings, *an_atmosphere_off(scored), *warnings]),
        quantities={each.name: each for each in scored},
        case=case,
    )


def predict_table(
    cases: PointCases, data: Measurements, formula: AnalyticalModel | None, *, briefly: bool = False
) -> tuple[list[Scored], list[Remark]]:
    """Each quantity that a model predicts, and the warnings. With no `formula`, that is the numerical model.

    `briefly` leaves out the numerical model's own warnings, which take a solve of each point.
    """
    assert data.series is not None
    measured, cautions, warnings, sampled = data.measured, Cautions(), list[Remark](), False
    if formula is None:
        predicted, status = cases.predicted(measured), cases.solved["status"]
        if (blocked := np.flatnonzero(status == Status.SOLIDS_NOT_LIFTED)).size:
            # A rig can pass clear liquid over its solids, so such points are scored.
            warnings.append(Finding("table.blocked", count=len(blocked), first=blocked[0] + 1))
        rows = [] if briefly else cases.telling_rows()
        for row in rows:
            cautions.add(
                row, [Finding("table.failed")] if status[row] == Status.FAILED else Assessment.of(cases[row]).warnings
            )
        sampled = len(rows) < len(cases)
    else:
        if data.liquid_flow is None:
            raise InputError(Finding("table.needs-liquid", model=formula.name))
        if data.others:
            warnings.append(Finding("table.only-liquid", model=formula.name, names=[each.name for each in data.others]))
        measured, predicted = measured[:1], [answers(formula, cases.questions(), cautions)[0]]
    scored = [Scored.of(*pair, data.series, cases.together) for pair in zip(measured, predicted, strict=True)]
    said = [
        Finding("table.at" if sampled else "table.first-at", number=each.row + 1, warning=each.warning)
        for each in cautions.values()
    ]
    name = formula.name if formula else MARCH
    if not scored[0].answered.any():
        first = int(np.argmax(~np.isnan(scored[0].measured)))
        raise InputError(Finding("table.no-prediction", name=name, point=table_point(first)), *said)
    return scored, [*warnings, *_unanswered(name, scored), *said]


def _unanswered(model: str, scored: list[Scored]) -> Iterator[Finding]:
    for each in scored:
        if (rows := np.flatnonzero(~each.answered & ~np.isnan(each.measured))).size:
            counts = {"count": len(rows), "total": len(rows) + int(each.answered.sum()), "first": int(rows[0]) + 1}
            yield Finding("table.no-answer", model=model, name=each.name.replace("_", " "), **counts)


def an_atmosphere_off(scored: list[Scored]) -> Iterator[Finding]:
    """Gauge pressures that were read as absolute, or the reverse."""
    for each in (each for each in scored if each.kind == "gauge" and each.answered.any()):
        off = ((each.predicted - each.measured) / each.zero)[each.answered]
        if np.all(np.abs(np.abs(off) - 1.0) < 0.25):
            basis = "gauge" if off[0] > 0.0 else "abs"
            yield Finding("table.an-atmosphere-off", name=each.name.replace("_", " "), basis=basis)


def _measured_efficiency(case: Case, liquid_flow: Floats, air_flow: Floats, pressure: Floats) -> Floats:
    atmosphere, density = resolve.surface_pressure(case.site), resolve.properties(case.liquid).density
    volume = air_flow * resolve.gas_constant(case.gas) * case.liquid.temperature / atmosphere
    columns = np.broadcast_arrays(liquid_flow, volume, np.maximum(case.riser.lift, 0.0), pressure, density, atmosphere)
    driven, efficiency = (air_flow > 0.0) & (pressure > atmosphere), np.zeros(len(liquid_flow))
    efficiency[driven] = [*map(nicklin_efficiency, *(each[driven].tolist() for each in columns))]
    return efficiency
