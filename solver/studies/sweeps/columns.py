"""The outputs of a sweep: what they are, and how they become a labelled Dataset."""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from riserflow.closures.compiler.records import layout
from riserflow.closures.flow import Regime
from riserflow.solver.assessment.grading import Grade
from riserflow.solver.case import Case
from riserflow.solver.kernel.figures import FLOWS
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Figures, Point, Status
from riserflow.solver.quantities import Code, Dataset, Label, Records, flags, labels, output_names
from riserflow.solver.stability.modes import Stability
from riserflow.solver.steady.extrapolation import extrapolated

#: Arrays by name, each with one row per point.
Columns = dict[str, NDArray[Any]]

#: The status of a point that is still to be solved.
PENDING = -1


#: The outputs that take more than the operating point, and what a head curve varies.
FURTHER = {
    "lift": Label("length", "lift"),
    "growth_rate": Label("rate", "growth rate of the least stable mode"),
    "period": Label("time", "period of the least stable mode"),
    "greatest_load": Label("solids", "maximum throughput of wet solids"),
    "solids_reserve": Label("share", "share by which the feed could rise"),
}


class Output(NamedTuple):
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
    checks: tuple[str, ...]  #: the names of those whose grades are outputs, with the verdict
    state: bool = False  #: some point has a development law
    only: tuple[str, ...] | None = None  #: the outputs that are kept beside the status, if not all are


#: The outputs of the linear analysis; and those of the verdict, but for each check's own.
OF_STABILITY, OF_THE_VERDICT = ("stability", "growth_rate", "period"), ("verdict", "greatest_load", "solids_reserve")


def is_of_checks(name: str) -> bool:
    return name in OF_THE_VERDICT or name.startswith("check_")


def detail_for(contents: Contents) -> Detail:
    """The least that the kernel must work out."""
    names = outputs(contents).keys() - {"status", *FLOWS, *OF_STABILITY}
    if names & {"regime_share", "regime_onset"}:
        return Detail.REGIMES
    return Detail.FIGURES if names else Detail.PRESSURES


def check_column(name: str) -> str:
    """The output that holds a check's results, such as check_burst_load."""
    return "_".join(["check", *name.replace(",", "").split()])


def blank(dtype: DTypeLike) -> Any:
    return np.nan if np.dtype(dtype).kind == "f" else -1


@functools.cache
def outputs(contents: Contents) -> dict[str, Output]:
    """Every output of a sweep, by name."""

    def column(label: Label, is_float: bool = True, **inner: int) -> Output:
        return Output("f8" if is_float else "i1", inner, label.attributes)

    def coded(long_name: str, codes: type[Code]) -> Output:
        return Output("i1", {}, Label("number", long_name).attributes | flags(codes))

    found = {"status": coded("status of the point", Status)}
    for name in output_names(Figures, contents.solids):
        if contents.plugged_load or name != "plugged_collapse_pressure":
            found[name] = column(labels(Figures)[name], layout(Figures)[name].kind == "f")
    found["extrapolated"] = column(Label("number", "the void or friction closure is outside its range"), False)
    found["regime_share"] = column(Label("number", "share of the pipe above the injector"), regime=len(Regime))
    found["regime_onset"] = column(
        Label("length", "distance from the inlet at which the regime begins"), regime=len(Regime)
    )
    if contents.stability:
        found["stability"] = coded("linear stability", Stability)
        found["growth_rate"] = column(FURTHER["growth_rate"])
        found["period"] = column(FURTHER["period"])
    if contents.checks:
        found["verdict"] = coded("the worst result of any check", Grade)
        found |= {check_column(name): coded(name, Grade) for name in contents.checks}
        found |= {name: column(FURTHER[name]) for name in ("greatest_load", "solids_reserve")}
    if contents.profile_points:
        for name in output_names(Point, contents.solids, contents.state):
            found[f"profile_{name}"] = column(labels(Point)[name], name != "regime", node=contents.profile_points)
        found["profile_regime"].attributes.update(flags(Regime))
    return {name: each for name, each in found.items() if contents.only is None or name in ("status", *contents.only)}


def allocate(contents: Contents, count: int) -> Columns:
    """Room for every output of some points."""
    specs = outputs(contents).items()
    return {name: np.empty((count, *spec.inner.values()), spec.dtype) for name, spec in specs}


def columns_of(case: Case, outcomes: Records, profiles: Records, contents: Contents) -> Columns:
    """Split the kernel's records into columns, blank where a point is invalid or failed."""
    unanswered = np.flatnonzero(outcomes["status"] >= Status.INVALID)
    columns = {}
    for name, spec in outputs(contents._replace(stability=False, checks=())).items():
        if name == "extrapolated":
            source = extrapolated(case, outcomes)
        else:
            source = profiles[name.removeprefix("profile_")] if name.startswith("profile_") else outcomes[name]
        # A copy lets the kernel's far larger records go.
        columns[name] = source.astype(spec.dtype, copy=contents.only is not None)
        if name != "status" and unanswered.size:
            columns[name][unanswered] = spec.blank
    return columns


def name_statuses(dataset: Dataset) -> Dataset:
    """Replace the codes of the status, the stability and the checks with their names.

    A point that a stopped sweep never reached is "pending", and one that has no verdict of some kind is "none".
    """
    for name, coded in list(dataset.data_vars.items()):
        if "flag_meanings" in coded.attrs and name != "profile_regime":
            names = np.array([*coded.attrs["flag_meanings"].split(), "pending" if name == "status" else "none"], object)
            dataset[name] = (coded.dims, names[coded.to_numpy()], {"long_name": coded.attrs["long_name"]})
    return dataset


def varied_keys(dataset: Dataset) -> list[str]:
    """The case keys that a sweep varies."""
    keys = [str(name) for name in dataset["status"].coords if "." in str(name) and dataset[name].ndim]
    return sorted(keys, key=lambda key: dataset["status"].dims.index(dataset[key].dims[0]))
