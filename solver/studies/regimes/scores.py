"""Regime maps away from any one operating point: on a grid of fluxes, and against observations."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riserflow.closures.flow import DEVELOPED
from riserflow.closures.registry import Named
from riserflow.solver.case import Case, overlay, replace, resolve
from riserflow.solver.findings import finding_in
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.steady.local import local_flow
from riserflow.solver.studies.regimes.observations import Observations

#: Experimenters agree on these three classes far better than on the regimes within them.
CLASSES = {
    "bubbly": ("liquid", "bubbly", "dispersed", "cap-bubbly"),
    "intermittent": ("slug", "churn", "intermittent"),
    "annular": ("annular", "mist", "gas"),
}
CLASS_OF = {regime: index for index, regimes in enumerate(CLASSES.values()) for regime in regimes}


@dataclass(frozen=True, repr=False)
class RegimeScore(Headlined):
    """How a map does on observed points, in the three classes of `classes`."""

    name: str
    confusion: NDArray[np.int64]  #: counts, by observed class and then by predicted class
    classes: tuple[str, ...] = tuple(CLASSES)
    notes: tuple[str, ...] = ()  #: how the table was read, and what was left out
    warnings: tuple[str, ...] = ()

    headline = ("name", "accuracy", "mean_recall")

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


def outlet_bore(case: Case) -> float:
    """The hydraulic diameter at the outlet."""
    return float(resolve.pipes(case.riser)[-1].diameter - case.riser.air_pipe_diameter)


def regimes_at(
    case: Case, regime_map: Named, liquid_flux: Any, gas_flux: Any, diameter: Any = None, pressure: float | None = None
) -> NDArray[np.str_]:
    """A map's regimes for fully developed flow of the case's liquid: at its outlet, unless told otherwise."""
    points = Observations(liquid_flux, gas_flux, [], diameter)
    return np.asarray(local_flow(*observed_conditions(case, points, regime_map, pressure)).regime)


def observed_conditions(
    case: Case, seen: Observations, regime_map: Named, pressure: float | None = None
) -> tuple[Case, dict[str, Any]]:
    """The arguments of `local_flow` for some points. What their table does not give is as at the case's outlet."""
    top, liquid = resolve.pipes(case.riser)[-1], dict(seen.settings)
    pressure = resolve.given(pressure, case.riser.outlet_pressure)
    arguments = {
        "diameter": resolve.given(seen.diameter, outlet_bore(case)),
        "pressure": pressure if seen.pressure is None else np.where(np.isnan(seen.pressure), pressure, seen.pressure),
        "liquid_flux": seen.liquid_flux,
        "gas_flux": seen.gas_flux,
        "roughness": liquid.pop("riser.roughness", top.roughness),
        "inclination": top.inclination,
        "distance": resolve.given(seen.distance, DEVELOPED),
    }
    # The arguments describe the pipe, so no section, duct or air pipe of the case may stand in for them.
    pipe = {"riser.section": (), "riser.diameter": outlet_bore(case), "riser.air_pipe_diameter": 0.0}
    return overlay(replace(case, {"model.regime_map": regime_map}), pipe | liquid), arguments


def tally(name: str, observed: Iterable[str], predicted: Iterable[str]) -> RegimeScore:
    """Count two lists of regime names against each other."""
    confusion = np.zeros((len(CLASSES), len(CLASSES)), np.int64)
    for seen, said in zip(observed, predicted, strict=True):
        confusion[CLASS_OF[seen], CLASS_OF[said]] += 1
    return RegimeScore(name, confusion)


def score_map(case: Case, seen: Observations, regime_map: Named, pressure: float | None = None) -> RegimeScore:
    name = replace(case, {"model.regime_map": regime_map}).model.regime_map
    local = local_flow(*observed_conditions(case, seen, name, pressure))
    warnings = (*seen.warnings, *(each for each in local.warnings if finding_in(each).code == "local.developing"))
    return dataclasses.replace(tally(name, seen.regime, local.regime), notes=tuple(seen.notes), warnings=warnings)
