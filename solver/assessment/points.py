"""The pumps that a check looks at. One pump is an array of one."""

import functools
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.case import Case, given, overlay, resolve, value_at
from riserflow.solver.kernel.outputs import Cause, Figures, Status
from riserflow.solver.quantities import Floats, Mask, Records, labels
from riserflow.solver.stability.analysis import least_stable_modes
from riserflow.solver.stability.modes import Mode
from riserflow.solver.stability.points import Modes
from riserflow.solver.steady import SteadyState, outcomes_at
from riserflow.solver.steady.throughput import Feeder

#: The slope of the throughput is read down to this share of the concentration, which is clear of the solver's noise.
_THINNER = 0.98


class Points:
    """The points that arrays of changes make of a case. What takes further solves is found when it is first read."""

    def __init__(
        self, case: Case, changes: Mapping[str, Floats], figures: Records | Mapping[str, NDArray[Any]] | None = None
    ) -> None:
        """`figures` are the points' outcomes by name, if they have been solved."""
        self.base, self.changes = case, changes
        self.figures = outcomes_at(case, changes) if figures is None else figures
        with np.errstate(all="ignore"):
            self.case = overlay(case, changes) if changes else case  #: its changed numbers are arrays
        self.answered: Mask = (self["status"] >= 0) & (self["status"] < Status.INVALID)
        self.delivers: Mask = self["status"] == Status.DELIVERING

    @classmethod
    def of(cls, state: SteadyState) -> Self:
        """One solved pump."""
        figures = {name: getattr(state, name) for name in labels(Figures)}
        codes = {"status": [Status.named(state.status)], "cause": [Cause.named(state.cause)]}
        arrays = dict(zip(figures, np.array([*figures.values()], float)[:, None], strict=True))
        return cls(state.case, {}, arrays | {name: np.array(code) for name, code in codes.items()})

    def __getitem__(self, figure: str) -> Floats:
        return self.figures[figure]

    @functools.cached_property
    def _feeder(self) -> Feeder:
        return Feeder(self.base, self.changes)

    @functools.cached_property
    def greatest_load(self) -> Floats:
        """The maximum solids throughput, or NaN. A pump at its very peak lifts a hair more than a search can find."""
        found, rows = np.full(len(self.answered), np.nan), np.flatnonzero(self.answered)
        if self.case.solids is not None:
            found[rows] = self._feeder.greatest(rows)
        return np.fmax(found, np.where(self.delivers & (self["solids_flow"] > 0.0), self["solids_flow"], np.nan))

    @functools.cached_property
    def past_the_peak(self) -> Mask:
        """Whether a point is fed at a concentration, and would lift more on a lower one. More feed only slows it."""
        found = np.zeros(len(self.delivers), bool)
        if (concentration := value_at(self.case, "solids.concentration")) is not None:
            rows = np.flatnonzero(self.delivers & (self["solids_flow"] > 0.0))
            thinner = _THINNER * np.broadcast_to(concentration, found.shape)[rows]
            found[rows] = self._feeder.throughput(rows, thinner) > self["solids_flow"][rows]
        return found

    @property
    def reserve(self) -> Floats:
        """The share by which the feed could rise before the pump stalls. It is NaN where there is no feed."""
        # A concentration that blocks the pump has no feed rate to compare with. None of it is carried.
        feed = np.where(self.delivers, self["solids_flow"], given(value_at(self.case, "solids.rate")))
        with np.errstate(all="ignore"):
            spare = np.where(self.past_the_peak, 0.0, np.nan_to_num(self.greatest_load) / feed - 1.0)
        found = np.where(self.delivers | (spare < 0.0), spare, -1.0)
        return np.where(self.answered & resolve.has_load(self.case), found, np.nan)

    def has_reserve(self, share: float) -> Mask:
        """Whether each point has so much `reserve`. It takes two solves, and not thirty."""
        found = self.delivers & ~self.past_the_peak
        rows = np.flatnonzero(found)
        found[rows] = self._feeder.carries(rows, (1.0 + share) * self["solids_flow"][rows])
        return found

    @functools.cached_property
    def modes(self) -> Modes:
        """Each takes about a millisecond."""
        found = iter(least_stable_modes(self.base, self.changes, np.flatnonzero(self.answered)))
        return Modes.of([next(found) if answered else Mode() for answered in self.answered])
