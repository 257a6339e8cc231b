"""Sweeps and other tables as CSV files."""

import csv
from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np

from riserflow.files.atomic import replacing
from riserflow.solver.quantities import Dataset
from riserflow.solver.studies.sweeps.columns import varied_keys

_BLOCK = 50_000


def write_csv(dataset: Dataset, path: str | PathLike[str]) -> None:
    """One row per point, and in a benchmark per model, in SI with units in the headers. A blank cell has no value.

    Profiles are left out, and so are figures of all the points together.
    """
    status = dataset["status"]
    columns = {name: dataset[name] for name in (*{"model"} & {*status.dims}, *varied_keys(dataset))}
    for name, variable in dataset.data_vars.items():
        if "regime" in variable.dims:
            columns |= {f"{name}_{regime}": variable.sel(regime=regime) for regime in dataset["regime"].to_numpy()}
        elif "node" not in variable.dims and variable.dims != ("model",):
            columns[str(name)] = variable
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        units = {name: column.attrs.get("units", "1") for name, column in columns.items()}
        writer.writerow(name if unit == "1" else f"{name} [{unit}]" for name, unit in units.items())
        step = max(_BLOCK * status.shape[0] // status.size, 1)
        for start in range(0, status.shape[0], step):
            block = {status.dims[0]: slice(start, start + step)}
            sizes = status.isel(block).sizes
            parts = (each.variable.isel(block, missing_dims="ignore").set_dims(sizes) for each in columns.values())
            writer.writerows(zip(*(_cells(part.to_numpy().ravel()) for part in parts), strict=True))


def write_columns(columns: Mapping[str, Any], path: str | PathLike[str]) -> None:
    """Any other table, from its columns by header."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        rows = zip(*(_cells(np.asarray(each)) for each in columns.values()), strict=True)
        csv.writer(file).writerows([columns, *rows])


def _cells(values: Any) -> Any:
    if values.dtype.kind in "fi":
        cells = values.astype(object)
        cells[np.isnan(values) if values.dtype.kind == "f" else values < 0] = None
        return cells.tolist()
    # A spreadsheet runs a cell that begins like a formula; an apostrophe keeps it text.
    return [f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text for text in values.tolist()]
