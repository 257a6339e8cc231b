"""The [transient] table of a case: how a run in time begins, and how its air and feed change."""

import itertools
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import AfterValidator, Field

from riserflow.closures.support.errors import InputError
from riserflow.solver.case.fields import Number, Table, one_of
from riserflow.solver.findings import Finding

MOST_CHANGES = 1000
LONGEST_RUN = 1e7

DURATION = Number("time", 1e-3, LONGEST_RUN)
SHARE = Number("fraction", 0.0, 20.0)


class Change(Table):
    """One point of a schedule: a share of the case's air or solids."""

    time: Annotated[float, Number("time", 0.0, LONGEST_RUN)]
    """From the start of the run."""
    share: Annotated[float, SHARE]
    """Of the case's air or solids."""


def _in_order(changes: tuple[Change, ...]) -> tuple[Change, ...]:
    for number, (earlier, later) in enumerate(itertools.pairwise(changes), 2):
        if later.time < earlier.time:
            raise InputError(Finding("rule.schedule-order", number=number, time=later.time, before=number - 1))
    return changes


Schedule = Annotated[tuple[Change, ...], Field(max_length=MOST_CHANGES), AfterValidator(_in_order)]


def just_before(times: ArrayLike) -> NDArray[np.float64]:
    """Where a series jumps it has two values at one time. Interpolating at these times finds the first."""
    return np.nextafter(times, -np.inf)


def shares_at(changes: Sequence[Change], times: ArrayLike) -> NDArray[np.float64]:
    """A schedule's shares as it reaches these times, so before any jump there. With no entries they are 1."""
    if not changes:
        return np.ones(np.shape(times))
    shares = np.interp(just_before(times), [change.time for change in changes], [change.share for change in changes])
    # A ramp that ends at one of the times has got all the way.
    return np.round(shares, 9)


class Transient(Table):
    """What `simulate` runs. The checks in time read its `foot_valve` and `air_line` too."""

    duration: Annotated[float, DURATION] | None = None
    """How long to run. Left out, it is long enough to settle after the last change."""
    start: Annotated[str, one_of("still", "slurry", "steady")] = "still"
    """With "still" the pipe holds clear liquid at rest, and with "slurry" it holds slurry of `solids.concentration` at
    rest, up to the surface. With "steady" the run begins at the operating point."""
    air: Schedule = ()
    """Shares of the case's air in time. The share is linear between the points, and is held beyond them. Two points at
    one time make a step. Left out, it is all of the air."""
    feed: Schedule = ()
    """The same, for the case's concentration or rate of solids."""
    foot_valve: bool = False
    """Whether the inlet lets nothing back out. Its loss belongs in `riser.inlet_loss`."""
    air_line: Annotated[str, one_of("dry", "flooded")] = "dry"
    """Either "dry" or "flooded", which begins with liquid in the air line, up to the surface."""
