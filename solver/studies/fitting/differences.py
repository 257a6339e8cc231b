"""Whether one model is better than another on the same measurements."""

import math
from dataclasses import dataclass

import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.solver.findings import Finding, messages
from riserflow.solver.quantities import Floats
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.studies.fitting.intervals import Estimate
from riserflow.solver.studies.fitting.resampling import resampled
from riserflow.solver.studies.fitting.scores import Scored, from_mean, places_of, terms_of


@dataclass(frozen=True, repr=False)
class Difference(Headlined):
    """The first model's scores less the second's, in points of per cent, where both have an answer.

    Attributes
    ----------
    models : pair of str
        Their names.
    quantity : str
        What was scored.
    points, series : int
        How many points were compared, and how many series were resampled.
    estimates : dict of Estimate
        By the names of `Scores`, each with its 95 % interval.
    score : Estimate
        That of the score.
    warnings : list of str
        What to beware of.
    """

    models: tuple[str, str]
    quantity: str
    points: int
    series: int
    estimates: dict[str, Estimate]
    warnings: list[str]

    headline = ("models", "score", "better")

    @property
    def score(self) -> Estimate:
        return self.estimates["score"]

    @property
    def better(self) -> str | None:
        """The model with the lower score; None if the interval holds zero, so that the data do not tell."""
        return self.models[0] if self.score.high < 0.0 else self.models[1] if self.score.low > 0.0 else None

    def to_dataframe(self) -> DataFrame:
        """A row for each score."""
        return data_frame([{"score": name, **each._asdict()} for name, each in self.estimates.items()], "score")


def difference(models: tuple[str, str], first: Scored, second: Scored) -> Difference:
    if first.series != second.series or not np.array_equal(first.measured, second.measured, equal_nan=True):
        raise InputError(Finding("difference.other-data"))
    shared = first.answered & second.answered
    if not shared.any():
        raise InputError(Finding("difference.no-points", models=[*models]))
    series = np.array(first.series)[shared]
    terms = [terms_of(each.errors[shared], each.relative_errors[shared]) for each in (first, second)]
    estimates = {
        name: _resampled(name, series, ours, terms[1][name])
        for name, ours in terms[0].items()
        if not np.isnan(ours).all()
    }
    count, warnings = len(set(series.tolist())), []
    if count == 1:
        warnings.append(Finding("difference.one-series"))
    if (first.answered != second.answered).any():
        warnings.append(Finding("difference.shared", models=[*models], count=int(shared.sum())))
    return Difference(models, first.name, int(shared.sum()), count, estimates, messages(warnings))


def _resampled(name: str, series: np.ndarray, first: Floats, second: Floats) -> Estimate:
    scored = ~np.isnan(first)
    group = places_of(series[scored].tolist())[1]
    sizes, ours, theirs = np.bincount(group), np.bincount(group, first[scored]), np.bincount(group, second[scored])

    def figure(weights: Floats) -> Floats:
        points = weights @ sizes
        return from_mean(name, weights @ ours / points) - from_mean(name, weights @ theirs / points)

    value, low, high = found = resampled(figure, len(sizes))
    if not name.startswith("within") or math.isinf(low):
        return found
    # A few series often have the same share by chance, and that does not make it exact.
    return (
        Estimate(value, max(low, -100.0), min(high, 100.0))
        if high - low > 1e-9
        else Estimate(value, -math.inf, math.inf)
    )
