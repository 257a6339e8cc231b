"""What a run found."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from riserflow.closures.flow import Regime
from riserflow.solver.assessment.grading import Cost
from riserflow.solver.assessment.peaks import PEAKS, Extreme, judge_peaks
from riserflow.solver.assessment.verdict import Check, Checked, Judgement, LeftOut, checks_of, plan_checks
from riserflow.solver.case import Case
from riserflow.solver.findings import Finding, finding_in
from riserflow.solver.quantities import Dataset, Label, Records, flags, labels
from riserflow.solver.results import DataFrame, data_frame
from riserflow.solver.transient.kernel.records import Moment, Spot

#: A load on the wall of less than this, in Pa, is the error of the cells in a pipe that bears none.
LEAST_LOAD = 1.0

#: For each peak, the figure that holds its highest in the restarts that follow a loss of air.
OF_RESTARTS = {
    "peak_supply_pressure": "restart_supply_pressure",
    "greatest_collapse_pressure": "restart_collapse_pressure",
    "greatest_burst_pressure": "restart_burst_pressure",
}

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
    **{name: (("time",), label.attributes) for name, label in labels(Moment).items()},
    **{name: (("time", "z"), label.attributes) for name, label in labels(Spot).items()},
}
ARRAYS["regime"][1].update(flags(Regime))


@dataclass(kw_only=True, eq=False, repr=False)
class RunRecord(Checked):
    """A run's events, figures and arrays, in SI. Its checks are those of the steady pump, and then its own."""

    case: Case  #: with the schedule that was run as its [transient] table
    scenario: str | None
    complete: bool  #: False if the run was stopped before its end
    events: dict[str, float | None]  #: the time of each, or None if it did not happen
    figures: dict[str, float | None]
    warnings: list[str]
    closures: dict[str, dict[str, Any]]
    arrays: dict[str, Records]
    steady: Checked | None  #: the pump at its operating point; None from a file that holds its checks

    @functools.cached_property
    def checks(self) -> list[Check]:  # type: ignore[override]
        return [*(self.steady.checks if self.steady else ()), *checks_of(judge_run(self.case, self.figures), self.case)]

    @functools.cached_property
    def left_out(self) -> LeftOut:  # type: ignore[override]
        rules, left_out = plan_checks(self.case, Cost.MODES)
        left_out |= (
            self.steady.left_out if self.steady else {r.name: str(Finding("unchecked.no-figure")) for r in rules}
        )
        return Judgement({}, left_out).joined(judge_run(self.case, self.figures), Cost.RUN).left_out

    @functools.cached_property
    def data(self) -> Dataset:
        """The arrays with their units, along `time` and `z`."""
        import xarray

        arrays = {name: (ARRAYS[name][0], values, ARRAYS[name][1]) for name, values in self.arrays.items()}
        return xarray.Dataset(arrays).set_coords([name for name in PLACES if name != "z"])

    def __repr__(self) -> str:
        happened = sum(time is not None for time in self.events.values())
        return f"<{type(self).__name__} of {self.arrays['time'][-1]:g} s, with {happened} events>"

    def to_dataframe(self) -> DataFrame:
        """A row for each time, with the arrays that are along the time alone."""
        return data_frame({name: each for name, each in self.arrays.items() if ARRAYS[name][0] == ("time",)}, "time")


def judge_run(case: Case, figures: Mapping[str, float | None]) -> Judgement:
    """The checks on a run's figures. The restarts that it tried count too."""
    extremes = {name: Extreme(value) for name, value in figures.items() if value is not None}
    for name in extremes.keys() & set(PEAKS):
        own, restart = extremes[name].value, figures.get(OF_RESTARTS.get(name, "")) or 0.0
        extremes[name] = Extreme(max(own, restart), figures.get(f"{name}_error"))
    judged = judge_peaks(case, extremes, Cost.SCHEDULE)
    absent = (name for name, reason in judged.left_out.items() if finding_in(reason).code == "unchecked.no-figure")
    return Judgement(judged.graded, judged.left_out | dict.fromkeys(absent, str(Finding("unchecked.other-run"))))
