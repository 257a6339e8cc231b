"""The maximum solids throughput: the greatest feed that a pump lifts, on its own air or its own supply."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from riserflow.solver.case import Case, overlay
from riserflow.solver.case.merging import FEW_SECTIONS
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.quantities import Floats, Mask, Values
from riserflow.solver.steady.packing import pack
from riserflow.solver.steady.points import each_case
from riserflow.solver.steady.running import run_rows
from riserflow.solver.steady.thresholds import delivering, first_where

#: The feeds that are tried first, from the top down, as shares of a pipe full of solids at 30 m/s.
_FEEDS = np.geomspace(1.0, 1e-8, 17)

#: These take the step between two of them down to 1e-7 of the feed.
_HALVINGS = 25


_FEED_KEYS = ("solids.rate", "solids.concentration")


class Feeder:
    """The points that arrays of changes make of a case, fed by the tonne in place of their own feed."""

    def __init__(self, case: Case, changes: Mapping[str, Floats]) -> None:
        self._case, self._changes = case, {key: each for key, each in changes.items() if key not in _FEED_KEYS}
        self._count = max(map(np.size, changes.values()), default=1)
        with np.errstate(all="ignore"):
            self._batch = pack(overlay(case, self._changes | {"solids.rate": 1.0}), self._count)

    def carries(self, rows: NDArray[np.intp], feeds: Floats) -> Mask:
        """Whether each of some points lifts its feed. The points must be valid."""
        return delivering(run_rows(self._batch, rows, {"solids.rate": feeds}, Detail.DELIVERY))

    def throughput(self, rows: NDArray[np.intp], concentrations: Floats) -> Floats:
        """What each of some points lifts at a concentration, in kg/s."""
        feed = {"solids.rate": np.zeros(len(rows)), "solids.concentration": concentrations}
        return run_rows(self._batch, rows, feed, Detail.PRESSURES)["solids_flow"]

    def greatest(self, rows: NDArray[np.intp]) -> Floats:
        """In kg/s, or NaN where no feed is lifted. No point's answer depends on the others."""
        area, density = self._batch.sections["area"][rows].min(axis=1), self._batch.pumps["solids"]["density"][rows]
        feeds = np.outer(np.minimum(30.0 * density * area, 1e6), _FEEDS)
        if len(self._case.riser.section) > FEW_SECTIONS:
            cases = each_case(self._case, self._changes, rows)
            return np.array(
                [first_where(each, "solids.rate", grid) for each, grid in zip(cases, feeds, strict=True)], float
            )
        found, sought = np.full(len(rows), np.nan), np.arange(len(rows))
        for feed in feeds.T:
            if sought.size:
                carried = self.carries(rows[sought], feed[sought])
                found[sought[carried]], sought = feed[sought[carried]], sought[~carried]
        inside = found < feeds[:, 0]
        found[inside] = self.halve(rows[inside], found[inside], found[inside] * (1.0 / _FEEDS[1] - 1.0), _HALVINGS)
        return found

    def halve(self, rows: NDArray[np.intp], low: Floats, width: Values, times: int) -> Floats:
        """Close in on the maximum, which lies within `width` above `low`."""
        for _ in range(times):
            width = 0.5 * width
            low = low + width * self.carries(rows, low + width)
        return low
