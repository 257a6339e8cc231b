"""A benchmark, as tables."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from riserflow.printing.scores import HEADINGS, per_cent, relative_cells
from riserflow.printing.terminal import Cells, paragraph, table
from riserflow.solver.quantities import Dataset
from riserflow.solver.studies.benchmarks.summary import COUNTS
from riserflow.solver.studies.sweeps.columns import varied_keys

_OWED = {
    "owed_to_pipe": "its plain pipe and inlet",
    "owed_to_clear_liquid": "no solids",
    "owed_to_friction": "its friction",
    "owed_to_slip": "its slip",
    "owed_to_expansion": "no expansion",
    "owed_to_acceleration": "its acceleration, or none",
    "owed_to_air_mass": "air of no mass",
    "owed_to_nothing": "not explained",
    "owed_in_all": "in all",
}


def by_model(found: Dataset) -> dict[str, dict[str, Any]]:
    """Each analytical model's figures over all the points."""
    names = [str(name) for name, each in found.data_vars.items() if each.dims == ("model",)]
    in_range = found["in_range"].to_numpy().reshape(found.sizes["model"], -1).sum(axis=1)
    return {
        str(model): {name: found[name].to_numpy().item(place) for name in names} | {"in_range": in_range.item(place)}
        for place, model in enumerate(found["model"].to_numpy())
        if place
    }


def blocks(found: Dataset, name: str) -> Iterator[str]:
    march, models = found["liquid_flow"].isel(model=0).to_numpy(), by_model(found)
    yield paragraph(
        f"{name}: {march.size:,} points of {', '.join(varied_keys(found))}. "
        f"The numerical model delivers at {np.sum(march > 0.0):,}."
    )
    if answering := {model: figures for model, figures in models.items() if figures["points"]}:
        yield "\nErrors relative to the numerical model, where it delivers, in %:"
        rows = [(model, *relative_cells(figures)) for model, figures in answering.items()]
        yield table([("model", *HEADINGS.values()), *rows])
    if models:
        yield "\nPoints:"
        yield table(_count_rows(models))
    if explained := {model: each for model, each in models.items() if not np.isnan(each.get("owed_in_all", np.nan))}:
        yield "\nWhy they differ: the numerical model's mean flow changes by so many % as it takes each assumption."
        yield table(_owed_rows(explained))
        yield "Each keeps those above it, so the shares depend on this order."
    if silent := [model for model in answering if model not in explained and np.any(march > 0.0)]:
        yield paragraph(f"No assumptions are declared by {', '.join(silent)}, so no reasons are given.")


def _count_rows(models: dict[str, dict[str, Any]]) -> list[Cells]:
    header = ("model", "compared", "no answer", "only it delivers", "only the numerical model delivers", "in its range")
    return [
        header,
        *((model, *(f"{each[name]:,}" for name in (*COUNTS, "in_range"))) for model, each in models.items()),
    ]


def _owed_rows(models: dict[str, dict[str, Any]]) -> list[Cells]:
    shown = [name for name in _OWED if name in next(iter(models.values()))]
    rows: list[Cells] = [(_OWED[name], *(per_cent(each[name], True) for each in models.values())) for name in shown]
    left = ("mean miss with all of them", *(per_cent(each["unexplained"]) for each in models.values()))
    return [("", *models), *rows, left]
