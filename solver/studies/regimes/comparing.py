"""Whether one regime map is better than another on the same observations."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from riserflow.closures.registry import Named, lookup
from riserflow.closures.support.errors import InputError
from riserflow.solver.case import Case
from riserflow.solver.findings import Finding, messages
from riserflow.solver.quantities import Mask
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.studies.fitting.intervals import Estimate
from riserflow.solver.studies.fitting.resampling import resampled_mean
from riserflow.solver.studies.regimes.observations import Observations
from riserflow.solver.studies.regimes.scores import FINENESS, RegimeScore, named_slug_or_churn
from riserflow.solver.studies.regimes.trying import score_map


@dataclass(frozen=True, repr=False)
class MapDifference(Headlined):
    """The first map's accuracy less the second's, as a share, with its 95 % interval.

    Attributes
    ----------
    maps : pair of str
        Their names.
    accuracy : Estimate
        In the classes that were asked for.
    estimates : dict of Estimate
        In the "three" classes, as "observed", and on the points labelled "slug_or_churn".
    """

    maps: tuple[str, str]
    accuracy: Estimate
    estimates: dict[str, Estimate]

    headline = ("maps", "accuracy", "better")

    @property
    def better(self) -> str | None:
        """The more accurate map; None if the interval holds zero, so that the data do not tell."""
        return better_of(self.maps, self.accuracy)


@dataclass(frozen=True, repr=False)
class MapComparison(Headlined):
    """Some maps on one table of observations.

    Attributes
    ----------
    scores : dict of RegimeScore
        By the map's name.
    differences : list of MapDifference
        Of each pair, in the order in which the maps were given.
    method : str
        How the intervals were found.
    notes : list of str
        How the table was read.
    warnings : list of str
        What to beware of.
    """

    scores: dict[str, RegimeScore]
    differences: list[MapDifference]
    method: str
    notes: list[str]
    warnings: list[str]

    def _headline(self) -> dict[str, Any]:
        return {" - ".join(each.maps): each.accuracy for each in self.differences[:3]}

    def to_dataframe(self) -> DataFrame:
        """A row for each pair of maps and each way of scoring."""
        rows = [
            {"first": pair.maps[0], "second": pair.maps[1], "classes": classes, **each._asdict()}
            for pair in self.differences
            for classes, each in pair.estimates.items()
        ]
        return data_frame(rows, ["first", "second", "classes"])


def better_of(maps: tuple[str, str], difference: Estimate) -> str | None:
    return maps[0] if difference.low > 0.0 else maps[1] if difference.high < 0.0 else None


def compare_maps(
    case: Case, seen: Observations, maps: Sequence[Named], pressure: float | None, classes: str
) -> MapComparison:
    names = [*dict.fromkeys(lookup("regime_map", each).name for each in maps)]
    if len(names) < 2:
        raise InputError(Finding("map.only-one"))
    return compare_scores([score_map(case, seen, name, pressure, classes) for name in names])


def compare_scores(scores: Sequence[RegimeScore]) -> MapComparison:
    """The scores must be on the same observations."""
    seen = scores[0].seen
    differences = [_difference(*pair) for pair in itertools.combinations(scores, 2)]
    findings = [each for pair in differences for each in _reversal(pair)]
    method = interval_method(seen)
    if not seen.independent_units()[1]:
        findings.append(method)
    warnings = [*dict.fromkeys(each for score in scores for each in score.warnings), *messages(findings)]
    return MapComparison({each.name: each for each in scores}, differences, str(method), seen.notes, warnings)


def interval_method(seen: Observations) -> Finding:
    units, are_sources = seen.independent_units()
    return Finding("map.by-source", count=len(set(units))) if are_sources else Finding("map.by-point")


def _difference(first: RegimeScore, second: RegimeScore) -> MapDifference:
    units = np.array(first.seen.independent_units()[0])

    def gain(classes: str, chosen: Mask | slice = slice(None)) -> Estimate:
        gains = first.in_classes(classes).right.astype(float) - second.in_classes(classes).right
        value, low, high = resampled_mean(gains[chosen], units[chosen].tolist())
        return Estimate(value, max(low, -1.0), min(high, 1.0))

    estimates = {classes: gain(classes) for classes in FINENESS}
    if (named := named_slug_or_churn(first.seen)).any():
        estimates["slug_or_churn"] = gain("observed", named)
    return MapDifference((first.name, second.name), estimates[first.fineness], estimates)


def _reversal(pair: MapDifference) -> list[Finding]:
    """A map that leads in three classes may lose by the labels themselves."""
    coarse, fine = (pair.estimates[each].value for each in FINENESS)
    if coarse * fine >= 0.0:
        return []
    leader, other = pair.maps if coarse > 0.0 else pair.maps[::-1]
    return [Finding("map.reversed", leader=leader, other=other)]
