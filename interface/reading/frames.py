"""A table that is in memory: a DataFrame, or a dictionary of columns."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.reading.quantities import as_text
from riserflow.reading.sheets import Cell, Row, Sheet

#: The number of the header's row, so that the points count from 1.
HEADER = 0


def is_frame(table: object) -> bool:
    """Whether it is a pandas DataFrame, without importing pandas."""
    return all(hasattr(table, name) for name in ("columns", "index", "items"))


def is_in_memory(table: object) -> bool:
    return isinstance(table, Mapping) or is_frame(table)


def sheet_of(table: Any) -> Sheet:
    """Its header and its rows. An index that has a name is a column like any other."""
    columns = [*table.items()]
    if is_frame(table):
        levels = [name for name in table.index.names if name is not None and name not in table.columns]
        columns = [*((name, table.index.get_level_values(name)) for name in levels), *columns]
    # A row that began with a label such as "max" would be taken for a summary.
    columns.sort(key=lambda column: column[0] == "series")
    headers: list[Cell] = [", ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name, _ in columns]
    cells = [_cells(str(header), values) for header, (_, values) in zip(headers, columns, strict=True)]
    if len({len(column) for column in cells}) > 1:
        lengths = ", ".join(f'"{header}" has {len(column)}' for header, column in zip(headers, cells, strict=True))
        raise InputError(f"The data need one value of each kind per point, but {lengths}.")
    rows = (Row(number, [*row]) for number, row in enumerate(zip(*cells, strict=True), HEADER + 1))
    return Sheet(iter([Row(HEADER, headers), *(row for row in rows if any(cell != "" for cell in row.cells))]))


def entries_of(frame: Any) -> list[dict[str, Any]]:
    """A case's list of tables, such as its sections, from a DataFrame with a column for each key."""
    return [{key: value for key, value in row.items() if _cell(value) != ""} for row in frame.to_dict("records")]


def _cells(header: str, values: Any) -> list[Cell]:
    if header == "series" and hasattr(values, "__iter__"):
        return ["" if _cell(each) == "" else str(each) for each in values]
    if isinstance(values, str | Mapping) or not hasattr(values, "__len__") or getattr(values, "ndim", 1) != 1:
        raise InputError(f"{header} needs a list of values, not {values!r:.60}.")
    return [*map(_cell, values if hasattr(values, "magnitude") or not hasattr(values, "dtype") else np.asarray(values))]


def _cell(value: Any) -> Cell:
    """A gap of any kind is an empty cell."""
    if isinstance(value, Real) and not isinstance(value, bool):
        return "" if math.isnan(value) else float(value)
    return "" if value is None or type(value).__name__ in ("NAType", "NaTType") else str(as_text(value)).strip()
