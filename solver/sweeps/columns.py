"""The outputs of a sweep: what they are, and how they become a labelled Dataset."""

import enum
import functools
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from riserflow.closures.compiler.records import layout
from riserflow.closures.flow import Regime
from riserflow.solver.case.tables import Case
from riserflow.solver.kernel.outputs import Figures, Point, Status
from riserflow.solver.quantities import Label, Records, labels, output_names
from riserflow.solver.results.warnings import extrapolated
from riserflow.solver.stability.verdict import Verdict

if TYPE_CHECKING:
    import xarray

#: Arrays by name, each with one row per point.
Columns = dict[str, NDArray[Any]]

#: The status of a point that is still to be solved.
PENDING = -1


class Column(NamedTuple):
    """One output. `inner` is the dimension that it has beyond the points', if any."""

    dtype: str
    inner: dict[str, int]
    attributes: dict[str, Any]

    @property
    def blank(self) -> Any:
        """What stands where there is no answer."""
        return blank(self.dtype)


class Contents(NamedTuple):
    """Which of the optional outputs a sweep has."""

    solids: bool
    plugged_load: bool  #: it takes a second operating point, so only a pipe with a collapse rating gets it
    profile_points: int
    stability: bool


def blank(dtype: DTypeLike) -> Any:
    return np.nan if np.dtype(dtype).kind == "f" else -1


def flags(codes: type[enum.IntEnum]) -> dict[str, Any]:
    """The attributes that name a set of codes, by the CF conventions."""
    return {"flag_values": np.array(list(codes), "i1"), "flag_meanings": " ".join(map(str, codes))}


@functools.cache
def outputs(contents: Contents) -> dict[str, Column]:
    """Every output of a sweep, by name."""

    def column(label: Label, is_float: bool = True, **inner: int) -> Column:
        return Column("f8" if is_float else "i1", inner, label.attributes)

    found = {"status": column(Label("number", "status of the point"), False)}
    found["status"].attributes.update(flags(Status))
    for name in output_names(Figures, contents.solids):
        if contents.plugged_load or name != "plugged_collapse_pressure":
            found[name] = column(labels(Figures)[name], layout(Figures)[name].kind == "f")
    found["extrapolated"] = column(Label("number", "the void or friction closure is outside its range"), False)
    found["regime_share"] = column(Label("number", "share of the pipe above the injector"), regime=len(Regime))
    found["regime_onset"] = column(
        Label("length", "distance from the inlet at which the regime begins"), regime=len(Regime)
    )
    if contents.stability:
        found["stability"] = column(Label("number", "linear stability"), False)
        found["stability"].attributes.update(flags(Verdict))
        found["growth_rate"] = column(Label("rate", "growth rate of the least stable mode"))
        found["period"] = column(Label("time", "period of the least stable mode"))
    if contents.profile_points:
        for name in output_names(Point, contents.solids):
            found[f"profile_{name}"] = column(labels(Point)[name], name != "regime", node=contents.profile_points)
        found["profile_regime"].attributes.update(flags(Regime))
    return found


def allocate(contents: Contents, count: int) -> Columns:
    """Room for every output of some points."""
    specs = outputs(contents).items()
    return {name: np.empty((count, *spec.inner.values()), spec.dtype) for name, spec in specs}


def columns_of(case: Case, outcomes: Records, profiles: Records, contents: Contents) -> Columns:
    """Split the kernel's records into columns, blank where a point is invalid or failed."""
    unanswered = np.flatnonzero(outcomes["status"] >= Status.INVALID)
    columns = {}
    for name, spec in outputs(contents._replace(stability=False)).items():
        if name == "extrapolated":
            source = extrapolated(case, outcomes)
        else:
            source = profiles[name.removeprefix("profile_")] if name.startswith("profile_") else outcomes[name]
        columns[name] = source.astype(spec.dtype, copy=False)
        if name != "status" and unanswered.size:
            columns[name][unanswered] = spec.blank
    return columns


def name_statuses(dataset: "xarray.Dataset") -> "xarray.Dataset":
    """Replace the codes of status and stability with their names.

    A point that a stopped sweep never reached is "pending", and one with no verdict on its stability is "none".
    """
    for name, codes, otherwise in (("status", Status, "pending"), ("stability", Verdict, "none")):
        if name in dataset:
            names, coded = np.array([*map(str, codes), otherwise], object), dataset[name]
            dataset[name] = (coded.dims, names[coded.to_numpy()], {"long_name": coded.attrs["long_name"]})
    return dataset


def varied_keys(dataset: "xarray.Dataset") -> list[str]:
    """The case keys that a sweep varies."""
    keys = [str(name) for name in dataset["status"].coords if "." in str(name) and dataset[name].ndim]
    return sorted(keys, key=lambda key: dataset["status"].dims.index(dataset[key].dims[0]))
