"""A table, with what its headers do not say."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from riserflow.closures.support.errors import InputError
from riserflow.reading.frames import is_in_memory
from riserflow.solver.results import DataFrame

#: A table: the path of a file, a DataFrame, or a dictionary of columns.
Data: TypeAlias = str | os.PathLike[str] | DataFrame | Mapping[str, Any]


@dataclass(frozen=True)
class TableFile(os.PathLike[str]):
    """A CSV or xlsx file, or a DataFrame, and how to read it. It stands wherever a table does. See docs/tables.md.

    `columns` gives a header its unit ("m/s"), its meaning ("air [L/min]"), or "ignore". With `si`, a column that has
    no unit is in SI. `where` keeps the rows that have a value under a header. `codes` names the regime of each code.
    """

    path: Data
    columns: Mapping[str, str] = field(default_factory=dict)
    si: bool = False
    where: Mapping[str, object] = field(default_factory=dict)
    codes: Mapping[Any, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not (isinstance(self.path, str | os.PathLike) or self.in_memory):
            kind = type(self.path).__name__
            raise InputError(f"Expected the path of a table, or a DataFrame, not a value of type {kind}.")
        for name in ("columns", "where", "codes"):
            if not isinstance(getattr(self, name), Mapping):
                raise InputError(f"{name} must be a dictionary.")

    @property
    def in_memory(self) -> bool:
        return is_in_memory(self.path)

    def __fspath__(self) -> str:
        return os.fspath(self.path)  # type: ignore[arg-type]

    def __str__(self) -> str:
        return "The table" if self.in_memory else os.fspath(self)
