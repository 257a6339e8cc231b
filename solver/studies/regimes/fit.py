"""Fitting a regime map's declared thresholds to observations."""

import dataclasses
import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numba
import numpy as np

from riserflow.closures.adjusted import adjust_map, arguments_of
from riserflow.closures.compiler.decorators import ARITHMETIC
from riserflow.closures.flow import Regime
from riserflow.closures.registry import Closure, Named, available, lookup, plugins_among
from riserflow.closures.support.errors import InputError
from riserflow.solver.case import Case, replace
from riserflow.solver.findings import Finding, messages
from riserflow.solver.quantities import Floats, Mask, Records
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.steady.local import as_a_map_sees
from riserflow.solver.steady.profile import REGIME_NAMES
from riserflow.solver.studies.fitting.measurements import held_out_folds
from riserflow.solver.studies.regimes.observations import Observations
from riserflow.solver.studies.regimes.scores import CLASS_OF, RegimeScore, observed_conditions, tally

#: Values tried along each threshold's range, and over all the ranges together.
_STEPS, _SCATTERED = 201, 512

_FEWEST_POINTS = 10


class FittedThreshold(NamedTuple):
    """A threshold's value before and after the fit. From `low` to `high`, the points are fitted equally well."""

    declared: float
    value: float
    low: float
    high: float


@dataclass(frozen=True, repr=False)
class MapFit(Headlined):
    """A fitted map. Its scores are in the three classes of a `RegimeScore`."""

    base: str  #: the map that was fitted
    name: str  #: that of the fitted map, which is registered
    case: Case  #: with the fitted map
    thresholds: dict[str, FittedThreshold]
    score_before: RegimeScore
    score: RegimeScore  #: on the points that were fitted
    held_out_score: RegimeScore  #: on points that the fit did not see
    held_out_method: str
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
    search = _Search(closure, as_a_map_sees(*observed_conditions(case, seen, closure.name, pressure)), seen.regime)
    everything = np.ones(len(seen.regime), bool)
    best = search.fit(everything)
    folds, method = held_out_folds(np.array(seen.series or [""] * len(everything)))
    unseen = np.zeros(len(everything), int)
    for held in folds:
        unseen[held] = search.predict(search.fit(~held))[held]

    thresholds = {
        key: FittedThreshold(each.value, best[index].item(), *search.plateau(best, index, everything))
        for index, (key, each) in enumerate(closure.thresholds.items())
    }
    values = {key: each.value for key, each in thresholds.items()}
    name = lookup("regime_map", adjust_map(closure.name, name or _free_name(closure, values), **values)).name
    before = tally(closure.name, seen.regime, REGIME_NAMES[search.predict(search.declared)])
    score, held_out = (tally(name, seen.regime, REGIME_NAMES[each]) for each in (search.predict(best), unseen))
    return MapFit(
        base=closure.name,
        name=name,
        case=replace(case, {"model.regime_map": name}),
        thresholds=thresholds,
        score_before=dataclasses.replace(before, notes=tuple(seen.notes), warnings=tuple(seen.warnings)),
        score=score,
        held_out_score=held_out,
        held_out_method=str(method),
        notes=seen.notes,
        warnings=seen.warnings + messages(search.warnings(thresholds, unseen)),
    )


def _free_name(closure: Closure, values: dict[str, float]) -> str:
    """A name that no other fit has, since a case that uses that one must keep its map."""
    taken = {each.name: {key: own.value for key, own in each.thresholds.items()} for each in available("regime_map")}
    names = (f"{closure.name}-fitted" + (f"-{number}" if number > 1 else "") for number in itertools.count(1))
    return next(name for name in names if taken.get(name, values) == values)


def _miss(observed: str, predicted: str) -> float:
    """A wrong class is a whole miss. Slug for churn, or the reverse, is half of one: experimenters often disagree."""
    return 0.5 if {observed, predicted} == {"slug", "churn"} else float(CLASS_OF[observed] != CLASS_OF[predicted])


@functools.cache
def _compiled(function: Any) -> Any:
    """A loop over points, in which a map's thresholds are arguments. The kernel's copy of it has them built in."""

    def regimes(flows: Any, arguments: Any, found: Any) -> None:
        for index in range(len(flows)):
            found[index] = function(flows[index], *arguments) + 0

    return numba.njit(**ARITHMETIC)(regimes)


class _Search:
    """The count of misses moves in steps and has no slope, so each threshold in turn is tried over its whole range."""

    def __init__(self, closure: Closure, flows: Records, observed: list[str]) -> None:
        from scipy.stats import qmc

        self._closure, self._flows = closure, flows
        self._regimes = _compiled(next((each.compiled for each in plugins_among([closure])), closure.function))
        self.declared, least, greatest = np.array(list(closure.thresholds.values())).T
        # Four digits are finer than a step, and read well in a plug-in file.
        grids = np.vectorize(lambda value: float(f"{value:.4g}"))(np.linspace(least, greatest, _STEPS))
        self._grids = np.clip(grids, least, greatest).T
        costs = {label: [_miss(label, str(regime)) for regime in Regime] for label in set(observed)}
        self._costs = np.array([costs[label] for label in observed], np.float32)
        places = (_STEPS * qmc.Sobol(len(least), rng=0).random(_SCATTERED)).astype(int)
        self._scattered = np.take_along_axis(self._grids.T, places, axis=0)
        self._scattered_misses = np.array([self._misses(self.predict(each)) for each in self._scattered])

    def predict(self, values: Floats) -> Any:
        """Each point's `Regime`, as a number."""
        thresholds = dict(zip(self._closure.thresholds, values.tolist(), strict=True))
        found = np.zeros(len(self._flows), int)
        try:
            self._regimes(self._flows.copy(), arguments_of(self._closure, thresholds), found)
        except Exception as error:
            raise InputError(
                Finding("map.raises", name=self._closure.name, error=repr(error), values=str(thresholds))
            ) from error
        if not 0 <= found.min() <= found.max() < len(Regime):
            raise InputError(Finding("map.no-regime", name=self._closure.name, values=str(thresholds)))
        # As in the kernel, a map is not asked where there is no gas.
        return np.where(self._flows["gas_flux"] > 0.0, found, Regime.LIQUID)

    def _misses(self, predicted: Any) -> Any:
        return self._costs[np.arange(len(predicted)), predicted]

    def _loss(self, values: Floats, points: Mask) -> float:
        return float(self._misses(self.predict(values))[points].sum())

    def _line(self, values: Floats, index: int, points: Mask) -> tuple[Floats, Floats]:
        """Values along one threshold, the present one among them, and the loss at each."""
        grid = np.union1d(self._grids[index], [values[index], self.declared[index]])
        trials = np.where(np.arange(len(values)) == index, grid[:, None], values)
        return grid, np.array([self._loss(each, points) for each in trials])

    def fit(self, points: Mask) -> Floats:
        """The better of two descents: from the declared values, which win a tie, and from the best scattered ones."""
        starts = self.declared, self._scattered[np.argmin(self._scattered_misses @ points)]
        return min((self._descend(start, points) for start in starts), key=lambda each: self._loss(each, points))

    def _descend(self, start: Floats, points: Mask) -> Floats:
        values, loss = start.copy(), np.inf
        while loss > (loss := self._loss(values, points)):
            for index, declared in enumerate(self.declared):
                grid, losses = self._line(values, index, points)
                nearest = min(np.flatnonzero(losses == losses.min()), key=lambda place: abs(grid[place] - declared))
                first, last = _level_run(losses, int(nearest))
                # A threshold that need not move stays. Another goes midway between the points on either side of it.
                values[index] = declared if grid[nearest] == declared else grid[(first + last) // 2]
        return values

    def plateau(self, values: Floats, index: int, points: Mask) -> tuple[float, float]:
        grid, losses = self._line(values, index, points)
        first, last = _level_run(losses, int(np.searchsorted(grid, values[index])))
        return grid[first].item(), grid[last].item()

    def warnings(self, thresholds: dict[str, FittedThreshold], unseen: Any) -> Iterator[Finding]:
        moved = any(each.value != each.declared for each in thresholds.values())
        if moved and self._misses(unseen).sum() >= self._misses(self.predict(self.declared)).sum():
            yield Finding("map.no-better")
        for (key, each), grid in zip(thresholds.items(), self._grids, strict=True):
            if (each.low, each.high) == (grid[0], grid[-1]):
                yield Finding("map.untold", key=key)
            elif each.value != each.declared and (each.low == grid[0] or each.high == grid[-1]):
                yield Finding("map.one-sided", key=key)


def _level_run(losses: Floats, place: int) -> tuple[int, int]:
    """The first and the last of the equal losses around a place."""
    others = np.flatnonzero(losses != losses[place])
    return others[others < place].max(initial=-1) + 1, others[others > place].min(initial=len(losses)) - 1
