"""How well a regime map names the points that were observed."""

import dataclasses
import functools
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riserflow.closures.support.errors import InputError, suggest
from riserflow.solver.findings import Finding
from riserflow.solver.quantities import Mask
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.studies.regimes.observations import Observations

Names = NDArray[np.str_]

#: Experimenters agree on these three classes far better than on the regimes within them.
CLASSES = {
    "bubbly": ("liquid", "bubbly", "dispersed", "cap-bubbly"),
    "intermittent": ("slug", "churn", "intermittent"),
    "annular": ("annular", "mist", "gas"),
}
_CLASS_OF = {regime: name for name, regimes in CLASSES.items() for regime in regimes}

#: How finely a map can be scored: in those classes, or in the table's own labels.
FINENESS = ("three", "observed")


@dataclass(frozen=True, repr=False, eq=False)
class RegimeScore(Headlined):
    """How a map does on observed points.

    Attributes
    ----------
    name : str
        The map's.
    accuracy : float
        The share of the points that it gets right, from 0 to 1.
    confusion : array of int
        Counts, by observed class and then by predicted class.
    classes : tuple of str
        The names of those classes.
    notes : tuple of str
        How the table was read, and what was left out.
    warnings : tuple of str
        What to beware of.
    predicted : array of str
        The map's regime at each point.
    right : array of bool
        Whether that is in the class of the point's label.
    """

    name: str
    confusion: NDArray[np.int64]
    classes: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    predicted: Names
    right: Mask
    seen: Observations = field(repr=False)
    fineness: str = "three"
    labels: tuple[str, ...] = ()  #: all that the table has, of which one experimenter may use only some

    headline = ("name", "accuracy", "mean_recall", "slug_or_churn")

    def to_dataframe(self) -> DataFrame:
        """The confusion matrix: a row for each observed class, and a column for each predicted one."""
        return data_frame(
            {"observed": self.classes, **dict(zip(self.classes, self.confusion.T, strict=True))}, "observed"
        )

    @property
    def accuracy(self) -> float:
        return float(self.confusion.trace() / self.confusion.sum())

    @property
    def mean_recall(self) -> float:
        """The mean, over the classes that were observed, of the share of each that the map gets right."""
        seen = self.confusion.sum(axis=1)
        return float(np.mean(self.confusion.diagonal()[seen > 0] / seen[seen > 0]))

    @property
    def slug_or_churn(self) -> float | None:
        """The share of the points labelled slug or churn that get that very name. Three classes cannot show it."""
        named = named_slug_or_churn(self.seen)
        return float(np.mean((self.predicted == self.seen.regime)[named])) if named.any() else None

    @property
    def points(self) -> dict[str, Any]:
        """Columns with a row for each point that was scored, in SI."""
        seen = self.seen
        given = {"row": seen.rows, "source": seen.series, "diameter": seen.diameter}
        columns = {name: each for name, each in given.items() if each is not None}
        columns |= {"liquid_flux": seen.liquid_flux, "gas_flux": seen.gas_flux, "observed": seen.regime}
        return columns | {"predicted": self.predicted, "right": self.right}

    @functools.cached_property
    def by_source(self) -> dict[str, "RegimeScore"]:
        """The score on each experimenter's points. It is empty if the table names none."""
        sources = np.array(self.seen.series or [])
        chosen = {name: sources == name for name in dict.fromkeys(sources.tolist())}
        return {
            name: tally(self.name, self.seen.only(own), self.predicted[own], self.fineness, self.labels)
            for name, own in chosen.items()
        }

    def in_classes(self, classes: str) -> "RegimeScore":
        """The same predictions, scored in the "three" classes or as finely as they were "observed"."""
        again = tally(self.name, self.seen, self.predicted, classes, self.labels)
        return dataclasses.replace(again, notes=self.notes, warnings=self.warnings)


def named_slug_or_churn(seen: Observations) -> Mask:
    return np.isin(seen.regime, ("slug", "churn"))


def counted_as(label: str, regime: str, fineness: str, labels: Collection[str]) -> str:
    """The class in which a regime is counted, at a point with this label in a table with these `labels`.

    A regime that the table never names may be one that its observers did not tell apart, so it counts as its class.
    But whoever names slug or churn flow knows of the other.
    """
    own = _CLASS_OF[regime]
    if fineness == "three" or label == own == "intermittent":
        return own
    known = {"slug", "churn"} & {*labels} if own == "intermittent" else regime in labels
    return regime if known else own


def tally(
    name: str, seen: Observations, predicted: ArrayLike, fineness: str = "three", labels: Collection[str] = ()
) -> RegimeScore:
    """Count a map's regimes against the labels. `labels` are those of the whole table, if `seen` is a part of it."""
    if fineness not in FINENESS:
        raise InputError(Finding("map.classes", classes=str(fineness), hint=suggest(str(fineness), FINENESS)))
    predicted, labels = np.asarray(predicted), tuple(labels or dict.fromkeys(seen.regime))
    pairs = [*zip(seen.regime, predicted.tolist(), strict=True)]
    counted = {pair: tuple(counted_as(pair[0], each, fineness, labels) for each in pair) for pair in set(pairs)}
    used = {each for pair in counted.values() for each in pair}
    classes = tuple(CLASSES) if fineness == "three" else tuple(each for each in _CLASS_OF if each in used)
    places = {pair: [*map(classes.index, each)] for pair, each in counted.items()}
    rows, columns = np.array([places[pair] for pair in pairs]).T
    confusion = np.zeros((len(classes), len(classes)), np.int64)
    np.add.at(confusion, (rows, columns), 1)
    notes, warnings = tuple(seen.notes), tuple(seen.warnings)
    return RegimeScore(name, confusion, classes, notes, warnings, predicted, rows == columns, seen, fineness, labels)
