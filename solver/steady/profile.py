"""The flow along the pipe, as named arrays."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.closures.flow import Regime
from riserflow.solver.kernel.outputs import Point
from riserflow.solver.quantities import Dataset, document, labels, output_names
from riserflow.solver.results import DataFrame, data_frame

REGIME_NAMES = np.array([str(regime) for regime in Regime])


class Transition(NamedTuple):
    """A change of regime.

    Attributes
    ----------
    z : float
        Along the pipe from the inlet, in m.
    elevation : float
        Above the surface, in m.
    below, above : str
        The two regimes.
    """

    z: float
    elevation: float
    below: str
    above: str


class Profile(Mapping[str, NDArray[Any]]):
    """Arrays from the inlet to the outlet, in SI, as attributes or by key.

    `regime` holds names. The columns of the solids, and a development law's `state`, exist only if the case has
    them.
    """

    def __init__(self, columns: Mapping[str, NDArray[Any]]) -> None:
        self._columns = dict(columns)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns[name]

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name.startswith("_") or name not in self._columns:
            raise AttributeError(f'This profile has no "{name}". It has: {", ".join(vars(self).get("_columns", ()))}.')
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._columns]

    def __eq__(self, other: object) -> bool:
        same_names = isinstance(other, Profile) and list(self) == list(other)
        return same_names and all(np.array_equal(self[name], other[name]) for name in self)  # type: ignore[index]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self['z'])} points: {', '.join([*self][:3])} and {len(self) - 3} more>"

    def to_dataframe(self) -> DataFrame:
        """A row for each point."""
        return data_frame(self._columns)

    def to_xarray(self) -> Dataset:
        """The same arrays with their units, indexed by z."""
        import xarray

        return xarray.Dataset({name: ("z", values, labels(Point)[name].attributes) for name, values in self.items()})


document(Profile, Point)


def columns_of(points: NDArray[Any], with_solids: bool, with_a_law: bool) -> dict[str, NDArray[Any]]:
    """Split the kernel's records into arrays."""
    columns = {name: points[name].copy() for name in output_names(Point, with_solids, with_a_law)}
    return columns | {"regime": REGIME_NAMES[columns["regime"]]}


def transitions_of(records: NDArray[Any]) -> list[Transition]:
    """The kernel's transitions, from the inlet up."""
    rows = reversed(records.tolist())
    return [Transition(z, height, str(Regime(below)), str(Regime(above))) for z, height, below, above in rows]
