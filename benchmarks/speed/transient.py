"""The cost of a run in time, and how it grows."""

import time
from collections.abc import Iterator

import riserflow
from benchmarks.speed.peer import beside_peer
from benchmarks.speed.processes import peak_megabytes
from benchmarks.speed.timing import Measure, best_times
from benchmarks.speed.workloads import NODULES

_RUN = """
import riserflow
from benchmarks.speed.transient import started
riserflow.simulate(started({duration}))
"""


def started(duration: float) -> riserflow.Case:
    """A 100 m dredge with no solids and no suction leg, on the default closures, started from rest."""
    riser = {"diameter": 0.3, "injector_depth": 95.0, "lift": 5.0}
    return riserflow.make_case(riser=riser, air={"flow": 0.5}, transient={"duration": duration})


def cell_step() -> Measure:
    case = started(300.0)
    count = riserflow.simulate(case).figures["cell_steps"]
    ours, theirs = beside_peer(lambda: riserflow.simulate(case), int(count))
    measured = f"1/{theirs / ours:.0f} of a peer's traverse ({ours:.2f} against {theirs:.0f} µs)"
    return Measure("One cell-step of `simulate`, two phases", measured, "1/1200", theirs >= 1200.0 * ours)


def nodule_hour() -> Measure:
    case = riserflow.change_case(NODULES, {"transient.start": "steady", "transient.duration": 3600.0})
    start = time.perf_counter()
    riserflow.simulate(case)
    spent = time.perf_counter() - start
    return Measure("An hour of the nodule lift, on 100 cells", f"{spent:.1f} s", "10 s", spent <= 10.0)


def growth() -> Iterator[Measure]:
    case = started(200.0)
    coarse, fine = best_times(
        *(lambda cells=cells: riserflow.simulate(case, cells=cells) for cells in (200, 400)), rounds=3
    )
    measured = f"{fine / coarse:.1f} times ({coarse:.1f} to {fine:.1f} s)"
    yield Measure("Time of `simulate`, from 200 to 400 cells", measured, "4.6 times", fine <= 4.6 * coarse)
    short, long = (peak_megabytes(_RUN.format(duration=duration)) for duration in (100.0, 10_000.0))
    measured = f"{100 * (long / short - 1):+z.0f} % ({short:.0f} to {long:.0f} MB)"
    yield Measure("Its peak memory, for a run 100 times as long", measured, "+5 %", long <= 1.05 * short)


def measures() -> Iterator[Measure]:
    yield cell_step()
    yield nodule_hour()
    yield from growth()
