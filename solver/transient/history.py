"""What a run found."""

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from riserflow.closures.flow import Regime
from riserflow.solver.case.tables import Case
from riserflow.solver.quantities import Label, Records, labels
from riserflow.solver.sweeps.columns import flags
from riserflow.solver.transient.kernel.records import Row, Spot

if TYPE_CHECKING:
    import xarray

#: The arrays along z alone.
PLACES = {
    "z": Label("length", "distance of a cell's centre along the pipe from its inlet"),
    "elevation": Label("length", "height of a cell's centre above the surface"),
    "cell_length": Label("length", "length of a cell"),
    "area": Label("area", "flow area"),
}

#: Each array of a history: its dimensions and attributes.
ARRAYS: dict[str, tuple[tuple[str, ...], dict[str, Any]]] = {
    **{name: (("z",), label.attributes) for name, label in PLACES.items()},
    **{name: (("time",), label.attributes) for name, label in labels(Row).items()},
    **{name: (("time", "z"), label.attributes) for name, label in labels(Spot).items()},
}
ARRAYS["regime"][1].update(flags(Regime))


@dataclass(kw_only=True, eq=False, repr=False)
class Account:
    """A run's events, figures and arrays, in SI."""

    case: Case  #: with the schedule that was run as its [transient] table
    scenario: str | None
    complete: bool  #: False if the run was stopped before its end
    events: dict[str, float | None]  #: the time of each, or None if it did not happen
    figures: dict[str, float | None]
    warnings: list[str]
    closures: dict[str, dict[str, Any]]
    arrays: dict[str, Records]

    @functools.cached_property
    def data(self) -> "xarray.Dataset":
        """The arrays with their units, along `time` and `z`."""
        import xarray

        arrays = {name: (ARRAYS[name][0], values, ARRAYS[name][1]) for name, values in self.arrays.items()}
        return xarray.Dataset(arrays).set_coords([name for name in PLACES if name != "z"])

    def __repr__(self) -> str:
        happened = sum(time is not None for time in self.events.values())
        return f"<{type(self).__name__} of {self.arrays['time'][-1]:g} s, with {happened} events>"
