"""The checks at the points of a sweep. Stability and the solids reserve take more solves, and are left out."""

from typing import TYPE_CHECKING, Any

import numpy as np

from riserflow.solver.case.editing import overlay
from riserflow.solver.case.resolve import narrowest_gap
from riserflow.solver.case.tables import Case
from riserflow.solver.results.limits import limits
from riserflow.solver.studies.special_points import Breaches, supply_limits
from riserflow.solver.sweeps.columns import varied_keys

if TYPE_CHECKING:
    import xarray


class _Figures(dict[str, Any]):
    """A sweep's outputs, of which only those that a limit asks for are read from its file."""

    def __init__(self, dataset: "xarray.Dataset", gap: Any) -> None:
        super().__init__(narrowest_gap=gap)
        self.dataset = dataset

    def __missing__(self, name: str) -> Any:
        return self.dataset[name].to_numpy() if name in self.dataset else np.nan


def swept_breaches(case: Case, dataset: "xarray.Dataset") -> Breaches:
    """For each check that some point does not pass although it delivers, those points."""
    status = dataset["status"]
    numbers = [key for key in varied_keys(dataset) if dataset[key].dtype.kind in "fi"]
    changes = {key: dataset[key].variable.set_dims(status.dims).to_numpy() for key in numbers}
    found: Breaches = {}
    with np.errstate(all="ignore"):
        varied = overlay(case, changes)
        figures: Any = _Figures(dataset, narrowest_gap(varied))
        held = limits(varied, figures)
        if "air.flow" in changes and not any(key.startswith(("site.", "compressor.curve")) for key in changes):
            held += supply_limits(case, figures)
        delivers = status.to_numpy() == "delivering"
        for limit in held:
            found[limit.name] = found.get(limit.name, False) | (limit.breached & delivers)
    return {name: points for name, points in found.items() if points.any()}
