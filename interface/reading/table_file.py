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
    """A table, with the units and names that its headers lack. It stands wherever a table does.

    Parameters
    ----------
    path : str, path, DataFrame or dict
        A CSV or xlsx file, or columns in memory.
    columns : dict, optional
        By header: its unit ("m/s"), its meaning ("air [L/min]"), or "ignore".
    si : bool
        Whether a column that has no unit is in SI.
    where : dict, optional
        Keep only the rows that have these values, by header.
    codes : dict, optional
        The regime that each code stands for.

    Examples
    --------
    >>> import riserflow
    >>> columns = {"Qa": [2, 4, 8], "Qw": [13, 18, 21]}
    >>> table = riserflow.TableFile(columns, columns={"Qa": "air [kg/h]", "Qw": "liquid [L/min]"})
    >>> riserflow.validate(riserflow.load_case("kassab"), table).points
    3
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
