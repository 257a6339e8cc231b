"""The [transient] table of a case: how a run in time begins, and how its air and feed change."""

import itertools
from typing import Annotated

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
    share: Annotated[float, SHARE]


def _in_order(changes: tuple[Change, ...]) -> tuple[Change, ...]:
    for number, (earlier, later) in enumerate(itertools.pairwise(changes), 2):
        if later.time < earlier.time:
            raise InputError(Finding("rule.schedule-order", number=number, time=later.time, before=number - 1))
    return changes


Schedule = Annotated[tuple[Change, ...], Field(max_length=MOST_CHANGES), AfterValidator(_in_order)]


class Transient(Table):
    """What `simulate` runs. The steady solver does not read it."""

    duration: Annotated[float, DURATION] | None = None
    start: Annotated[str, one_of("still", "slurry", "steady")] = "still"
    air: Schedule = ()
    feed: Schedule = ()
    foot_valve: bool = False
    air_line: Annotated[str, one_of("dry", "flooded")] = "dry"
