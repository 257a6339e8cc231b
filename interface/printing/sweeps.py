"""A sweep in words: its tally, its points and its warnings."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from riserflow.printing.units import Formatter
from riserflow.solver.assessment.checks import CHECKS
from riserflow.solver.assessment.verdict import Breaches
from riserflow.solver.findings import Finding
from riserflow.solver.quantities import Dataset
from riserflow.solver.studies.sweeps.columns import OF_STABILITY, varied_keys

#: At a point whose solids are not lifted these are for clear liquid, and would look better than a working pump's.
_OF_DELIVERY = ("liquid_flow", "efficiency")


def _not_passing(breaches: Breaches) -> int:
    """How many points deliver, but do not pass some check."""
    return int(np.count_nonzero(np.any(list(breaches.values()), axis=0)))


def tally(dataset: Dataset, counts: Mapping[str, int], breaches: Breaches) -> str:
    unmet = f" (a check is not passed at {_not_passing(breaches):,})" if breaches else ""
    statuses = ", ".join(f"{count:,} {name}{unmet * (name == 'delivering')}" for name, count in counts.items())
    return f"{dataset['status'].size:,} points over {', '.join(varied_keys(dataset))}: {statuses}"


def point_rows(dataset: Dataset, breaches: Breaches, fmt: Formatter) -> list[tuple[str, ...]]:
    """A table, header first, of every point."""
    status, keys = dataset["status"], varied_keys(dataset)
    solids = ["solids_flow"] * ("settling_margin" in dataset)
    shown = [
        name for name in ("liquid_flow", *solids, "efficiency", "power", *OF_STABILITY, "verdict") if name in dataset
    ]
    if "outputs" in dataset.attrs:
        shown = [name for name in json.loads(dataset.attrs["outputs"]) if dataset[name].dims == status.dims]
    blocked, columns = status.to_numpy().ravel() == "solids-not-lifted", []
    for name in dict.fromkeys([*keys, "status", *shown]):
        values: Any = dataset[name].broadcast_like(status).transpose(*status.dims).to_numpy().ravel()
        if values.dtype.kind == "f":
            values = np.where(blocked, np.nan, values) if name in _OF_DELIVERY else values
            typical = np.abs(values[np.isfinite(values)]).max(initial=0.0)
            unit = fmt.of(name, typical)
            values = ["-" if np.isnan(each) else unit.text(each, 4 if name in keys else 3) for each in values]
        columns.append([name, *map(str, values)])
    unmet = [
        [CHECKS[name].title for name, points in breaches.items() if points.flat[row]] for row in range(status.size)
    ]
    return list(zip(*columns, ["", *("; ".join(each) for each in unmet)], strict=True))


def warnings(dataset: Dataset, counts: Mapping[str, int], breaches: Breaches) -> Iterator[str]:
    for name, points in breaches.items():
        yield f'The check "{name}" is not passed at {np.count_nonzero(points):,} of the points that deliver.'
    yield from json.loads(dataset.attrs.get("warnings", "[]"))
    if outside := np.count_nonzero(np.asarray(dataset.get("extrapolated", 0)) > 0):
        yield f"At {outside:,} points the void or friction closure is extrapolated."
    if "stability" in dataset and (law := json.loads(dataset.attrs["closures"]).get("development")):
        yield str(Finding("limit.state-held", name=law["name"]))
    if counts.get("invalid") or counts.get("failed"):
        yield "To see why a point is invalid or failed, give its values to `riserflow run --set`."
