"""How far predictions are from what they are held against. Validations, fits and benchmarks all score by this."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.case import Case, resolve
from riserflow.solver.quantities import Floats, Mask
from riserflow.solver.results import Headlined
from riserflow.solver.studies.fitting.measurements import Readings

#: An error that is on a limit but for rounding is within it.
_ROUNDING = 1e-9


class Scores(NamedTuple):
    """Errors and shares, in per cent. Each is None if there is no point to take it over.

    A relative error is predicted less measured, over measured. A point that measured zero has none.

    Attributes
    ----------
    points, no_answer : int
        The measured points that the model answers, and those that it does not.
    false_delivery : int
        The points where it predicts something, and nothing was measured.
    missed_delivery : int
        Those where it predicts nothing, and something was measured.
    score : float or None
        The mean size of the errors, each in per cent of the largest measurement of its series.
    bias : float or None
        The same with their signs, in per cent.
    mean_relative_error, median_relative_error, rms_relative_error : float or None
        Of the sizes of the relative errors, in per cent.
    relative_bias : float or None
        Their mean with their signs, in per cent.
    within_10, within_20 : float or None
        How many of them are no greater than 10 % and 20 %, in per cent.
    """

    points: int
    no_answer: int
    false_delivery: int
    missed_delivery: int
    score: float | None
    bias: float | None
    mean_relative_error: float | None
    median_relative_error: float | None
    rms_relative_error: float | None
    relative_bias: float | None
    within_10: float | None
    within_20: float | None


def places_of(series: Sequence[str]) -> tuple[list[str], NDArray[np.intp]]:
    """The series in their order, and which of them each point is in."""
    places = {name: place for place, name in enumerate(dict.fromkeys(series))}
    return [*places], np.fromiter(map(places.__getitem__, series), np.intp, len(series))


def series_scale(measured: Floats, series: Sequence[str]) -> Floats:
    """For each point, the largest size of a measurement in its series; or in all, if that series has only zeros."""
    names, group = places_of(series)
    largest = np.zeros(len(names))
    np.fmax.at(largest, group, np.abs(measured))
    return np.where(largest > 0.0, largest, largest.max())[group]


def relative_errors(predicted: Floats, measured: Floats) -> Floats:
    """In per cent, and NaN where there is none."""
    return 100.0 * (predicted - measured) / np.where(measured != 0.0, np.abs(measured), np.nan)


def is_within(relative: Floats, limit: float) -> Mask:
    return np.abs(relative) <= limit + _ROUNDING


def terms_of(errors: Floats, relative: Floats) -> dict[str, Floats]:
    """What each point adds to each score that is a mean, or NaN. The RMS is the root of its mean."""
    size, unscored = np.abs(relative), np.where(np.isnan(relative), np.nan, 0.0)
    return {
        "score": np.abs(errors),
        "bias": errors,
        "mean_relative_error": size,
        "rms_relative_error": relative**2,
        "relative_bias": relative,
        "within_10": unscored + 100.0 * is_within(relative, 10.0),
        "within_20": unscored + 100.0 * is_within(relative, 20.0),
    }


def from_mean(name: str, mean: Floats) -> Floats:
    return np.sqrt(mean) if name == "rms_relative_error" else mean


def scores_of(predicted: Floats, measured: Floats, scale: Floats | float) -> Scores:
    """Either array may have gaps, as NaN. `scale` is what the errors of `score` and `bias` are divided by."""
    errors, relative = 100.0 * (predicted - measured) / scale, relative_errors(predicted, measured)
    known = {name: terms[~np.isnan(terms)] for name, terms in terms_of(errors, relative).items()}
    sizes = known["mean_relative_error"]
    return Scores(
        points=len(known["score"]),
        no_answer=int(np.sum(np.isnan(predicted) & ~np.isnan(measured))),
        false_delivery=int(np.sum((predicted > 0.0) & (measured == 0.0))),
        missed_delivery=int(np.sum((predicted == 0.0) & (measured > 0.0))),
        median_relative_error=float(np.median(sizes)) if sizes.size else None,
        **{name: float(from_mean(name, terms.mean())) if terms.size else None for name, terms in known.items()},
    )


@dataclass(frozen=True, eq=False, repr=False)
class Scored(Headlined):
    """One quantity at each point, in SI. A gap in the table, or a point with no answer, is NaN.

    Attributes
    ----------
    name : str
        The quantity's.
    kind : str
        Of quantity. That of a pressure is "gauge" if its errors count from the atmosphere.
    series : list of str
        That of each point.
    measured, predicted : array
        In SI.
    zero : float or array
        In SI. Errors are relative to the excess over it.
    scale : array
        The largest such excess in each point's series, in SI.
    score, bias : float or None
        As in `Scores`, in per cent.
    scores : Scores
        All of them, on all the points.
    by_series : dict of Scores
        Those of each series.
    """

    name: str
    kind: str
    series: list[str]
    measured: Floats
    predicted: Floats
    zero: Floats | float = 0.0

    headline = ("name", "score", "bias")

    @classmethod
    def of(cls, measured: Readings, predicted: Floats, series: list[str], case: Case) -> "Scored":
        """A pressure counts from the atmosphere, or a shallow rig would score well whatever the model."""
        kind, zero = measured.kind, 0.0
        if kind in ("absolute", "gauge"):
            atmosphere = resolve.surface_pressure(case.site)
            # A tap in an open outlet reads the atmosphere and nothing else, which leaves nothing to scale by.
            is_gauge = np.nanmax(np.abs(measured.values - atmosphere)) > 0.0
            kind, zero = ("gauge", atmosphere) if is_gauge else ("absolute", 0.0)
        return cls(measured.name, kind, series, measured.values, predicted, zero)

    @property
    def scale(self) -> Floats:
        return series_scale(self.measured - self.zero, self.series)

    @property
    def errors(self) -> Floats:
        """Each point's predicted less measured value, in per cent of the largest measurement of its series."""
        return 100.0 * (self.predicted - self.measured) / self.scale

    @property
    def relative_errors(self) -> Floats:
        """The same in per cent of the point's own measurement."""
        return relative_errors(self.predicted - self.zero, self.measured - self.zero)

    @property
    def scores(self) -> Scores:
        return scores_of(self.predicted - self.zero, self.measured - self.zero, self.scale)

    @property
    def score(self) -> float | None:
        return self.scores.score

    @property
    def bias(self) -> float | None:
        return self.scores.bias

    @property
    def by_series(self) -> dict[str, Scores]:
        names, group = places_of(self.series)
        rows = np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1])
        columns = self.predicted - self.zero, self.measured - self.zero, self.scale
        return {name: scores_of(*(each[own] for each in columns)) for name, own in zip(names, rows, strict=True)}

    @property
    def answered(self) -> Mask:
        """The points that have both values."""
        return ~np.isnan(self.predicted - self.measured)
