"""Fitting a regime map's declared thresholds to observations."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from riserflow.closures.adjusted import adjust_map
from riserflow.closures.registry import Closure, Named, available, lookup
from riserflow.closures.support.errors import InputError
from riserflow.solver.case import Case, replace
from riserflow.solver.findings import Finding, messages
from riserflow.solver.quantities import Floats, Mask
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.steady.profile import REGIME_NAMES
from riserflow.solver.studies.fitting.measurements import held_out_folds
from riserflow.solver.studies.fitting.resampling import resamples, tail
from riserflow.solver.studies.fitting.scores import places_of
from riserflow.solver.studies.regimes.comparing import MapDifference, compare_scores, interval_method
from riserflow.solver.studies.regimes.observations import Observations
from riserflow.solver.studies.regimes.scores import FINENESS, RegimeScore, tally
from riserflow.solver.studies.regimes.trying import MapTrial, plain_score

#: Values tried along each threshold's range, and over all the ranges together.
_STEPS, _SCATTERED = 201, 512

_FEWEST_POINTS = 10


class FittedThreshold(NamedTuple):
    """A threshold of a fitted map.

    Attributes
    ----------
    declared, value : float
        Before and after the fit, in the unit that the map gives it.
    low, high : float
        The 95 % interval of the value, in the same unit.
    """

    declared: float
    value: float
    low: float
    high: float


@dataclass(frozen=True, repr=False)
class MapFit(Headlined):
    """A fitted map. Its scores are in three classes, and `in_classes` makes them finer.

    Attributes
    ----------
    base, name : str
        The map that was fitted, and the fitted map, which is registered.
    case : Case
        With the fitted map.
    thresholds : dict of FittedThreshold
        By name.
    score_before, score, held_out_score : RegimeScore
        Before the fit, on the points that were fitted, and on points that the fit did not see.
    held_out_method, interval_method : str
        How points were held out, and how the intervals were found.
    held_out_values : dict
        The least and the greatest of each threshold, in the fits that held points out.
    gain : MapDifference
        Of the held-out score over that before.
    notes : list of str
        How the table was read.
    warnings : list of str
        What to beware of.
    """

    base: str
    name: str
    case: Case
    thresholds: dict[str, FittedThreshold]
    score_before: RegimeScore
    score: RegimeScore
    held_out_score: RegimeScore
    held_out_method: str
    held_out_values: dict[str, tuple[float, float]]
    gain: MapDifference
    interval_method: str
    notes: list[str]
    warnings: list[str]

    def _headline(self) -> dict[str, Any]:
        values = {key: each.value for key, each in self.thresholds.items()}
        return {"name": self.name, "thresholds": values, "held_out_accuracy": self.held_out_score.accuracy}

    def to_dataframe(self) -> DataFrame:
        """A row for each threshold."""
        return data_frame([{"threshold": key, **each._asdict()} for key, each in self.thresholds.items()], "threshold")

    @property
    def plugin(self) -> str:
        """The text of a plug-in file that registers the fitted map."""
        values = ", ".join(f"{key}={each.value!r}" for key, each in self.thresholds.items())
        first = None if lookup("regime_map", self.base).builtin else Finding("map.load-first")
        scores = {"before": self.score_before.accuracy, "after": self.held_out_score.accuracy}
        names = {"first": first, "base": self.base, "name": self.name}
        return str(Finding("map.plugin", count=self.score.confusion.sum(), values=values, **scores, **names))


def fit_map(case: Case, seen: Observations, regime_map: Named, pressure: float | None, name: str | None) -> MapFit:
    """Find the thresholds that get the most points right, and score them on points that are left out in turn."""
    closure = lookup("regime_map", regime_map)
    if not closure.thresholds:
        raise InputError(Finding("map.no-thresholds", name=closure.name))
    if len(seen.regime) < _FEWEST_POINTS:
        raise InputError(Finding("map.too-few", count=len(seen.regime), fewest=_FEWEST_POINTS))
    trial = MapTrial(closure, case, seen, pressure)
    search = _Search(trial)
    best = search.fit(np.ones(len(seen.regime), bool))
    folds, method = held_out_folds(np.array(seen.series or [""] * len(seen.regime)))
    without, unseen = np.array([search.fit(~held) for held in folds]), np.zeros(len(seen.regime), int)
    for held, own in zip(folds, without, strict=True):
        unseen[held] = trial.predict(own)[held]

    thresholds, findings = {}, list[Finding]()
    for index, (key, each) in enumerate(closure.thresholds.items()):
        grid, misses = search.line(best, index)
        # The resamples move one threshold at a time. The held-out fits move them all, and so may reach further.
        reached = [*_interval(grid, misses, seen), best[index], *without[:, index]]
        thresholds[key] = FittedThreshold(each.value, best[index].item(), float(min(reached)), float(max(reached)))
        findings += _doubts(key, thresholds[key], grid, misses)
    if (best != trial.declared).any() and search.misses(unseen).sum() >= search.misses(
        trial.predict(trial.declared)
    ).sum():
        findings.insert(0, Finding("map.no-better"))

    values = {key: each.value for key, each in thresholds.items()}
    name = lookup("regime_map", adjust_map(closure.name, name or _free_name(closure, values), **values)).name
    before = plain_score(case, seen, closure, pressure)
    score, held_out = (tally(name, seen, REGIME_NAMES[each]) for each in (trial.predict(best), unseen))
    return MapFit(
        base=closure.name,
        name=name,
        case=replace(case, {"model.regime_map": name}),
        thresholds=thresholds,
        score_before=before,
        score=score,
        held_out_score=held_out,
        held_out_method=str(method),
        held_out_values={key: (own.min().item(), own.max().item()) for key, own in zip(values, without.T, strict=True)},
        gain=compare_scores([held_out, before]).differences[0],
        interval_method=str(interval_method(seen)),
        notes=seen.notes,
        warnings=[*before.warnings, *messages(findings)],
    )


def _free_name(closure: Closure, values: dict[str, float]) -> str:
    """A name that no other fit has, since a case that uses that one must keep its map."""
    taken = {each.name: {key: own.value for key, own in each.thresholds.items()} for each in available("regime_map")}
    names = (f"{closure.name}-fitted" + (f"-{number}" if number > 1 else "") for number in itertools.count(1))
    return next(name for name in names if taken.get(name, values) == values)


def _interval(grid: Floats, misses: Floats, seen: Observations) -> tuple[float, float]:
    """Between which values along a line the best one falls, when the experimenters are resampled. Ties all count."""
    names, group = places_of(seen.independent_units()[0])
    losses = resamples(len(names)) @ np.transpose([np.bincount(group, each) for each in misses])
    best = losses == losses.min(axis=1, keepdims=True)
    lows, highs = grid[best.argmax(axis=1)], grid[::-1][best[:, ::-1].argmax(axis=1)]
    share = tail(len(names))
    return np.quantile(lows, share, method="lower").item(), np.quantile(highs, 1.0 - share, method="higher").item()


def _doubts(key: str, found: FittedThreshold, grid: Floats, misses: Floats) -> Iterator[Finding]:
    open_ends = int(found.low == grid[0]) + int(found.high == grid[-1])
    if (misses == misses[0]).all():
        yield Finding("map.untold", key=key)
    elif open_ends == 2:
        yield Finding("map.loose", key=key)
    elif open_ends and found.value != found.declared:
        yield Finding("map.one-sided", key=key)


class _Search:
    """The count of misses moves in steps and has no slope, so each threshold in turn is tried over its whole range."""

    def __init__(self, trial: MapTrial) -> None:
        from scipy.stats import qmc

        self._trial, least, greatest = trial, trial.least, trial.greatest
        # Four digits are finer than a step, and read well in a plug-in file.
        grids = np.vectorize(lambda value: float(f"{value:.4g}"))(np.linspace(least, greatest, _STEPS))
        self._grids = np.clip(grids, least, greatest).T
        places = (_STEPS * qmc.Sobol(len(least), rng=0).random(_SCATTERED)).astype(int)
        self._scattered = np.take_along_axis(self._grids.T, places, axis=0)
        self._scattered_misses = np.array([self.misses(trial.predict(each)) for each in self._scattered])

    def misses(self, predicted: Any) -> Any:
        """A wrong class is a whole miss. Another regime of the right class is half: observers often disagree."""
        return np.mean([self._trial.wrong(predicted, classes) for classes in FINENESS], axis=0, dtype=np.float32)

    def line(self, values: Floats, index: int) -> tuple[Floats, Floats]:
        """Values along one threshold, the present one among them, and each point's miss at each."""
        grid = np.union1d(self._grids[index], [values[index], self._trial.declared[index]])
        return grid, np.array([*map(self.misses, self._trial.along(values, index, grid))])

    def fit(self, points: Mask) -> Floats:
        """The better of two descents: from the declared values, which win a tie, and from the best scattered ones."""
        starts = self._trial.declared, self._scattered[np.argmin(self._scattered_misses @ points)]
        return min((self._descend(start, points) for start in starts), key=lambda each: self._loss(each, points))

    def _loss(self, values: Floats, points: Mask) -> float:
        return float(self.misses(self._trial.predict(values)) @ points)

    def _descend(self, start: Floats, points: Mask) -> Floats:
        values, loss = start.copy(), np.inf
        while loss > (loss := self._loss(values, points)):
            for index, declared in enumerate(self._trial.declared):
                grid, misses = self.line(values, index)
                losses = misses @ points
                nearest = min(np.flatnonzero(losses == losses.min()), key=lambda place: abs(grid[place] - declared))
                first, last = _level_run(losses, int(nearest))
                # A threshold that need not move stays. Another goes midway between the points on either side of it.
                values[index] = declared if grid[nearest] == declared else grid[(first + last) // 2]
        return values


def _level_run(losses: Floats, place: int) -> tuple[int, int]:
    """The first and the last of the equal losses around a place."""
    others = np.flatnonzero(losses != losses[place])
    return others[others < place].max(initial=-1) + 1, others[others > place].min(initial=len(losses)) - 1
