"""A pump in time: running it, with its file and its progress bar."""

import contextlib
from collections.abc import Callable, Iterator
from os import PathLike

from riserflow.reading.values import quantity, share
from riserflow.solver.assessment.in_time.history import RunRecord
from riserflow.solver.assessment.in_time.planned_run import PlannedRun
from riserflow.solver.case import Case
from riserflow.solver.case.transient import SHARE


class History(RunRecord):
    """A run in time, in SI. docs/transient.md lists its events, figures and arrays."""

    def save(self, path: str | PathLike[str]) -> None:
        """Write an HDF5 file. If that fails, any file already at `path` is left as it was."""
        from riserflow.files.history import write_history

        write_history(self, path)


def simulate(
    case: Case,
    scenario: str | None = None,
    *,
    cells: int = 100,
    samples: int = 2001,
    surge: float = 2.0,
    surge_time: float | str | None = None,
    out: str | PathLike[str] | None = None,
    progress: bool = False,
) -> History:
    """Run the case's [transient] schedule, or a scenario: "start-up", "air-loss" or "feed-surge".

    `cells` is the number above the injector, and `samples` that of the evenly spaced times that are kept. A feed surge
    is `surge` times the case's solids for `surge_time` seconds. With `out`, the history streams to that HDF5 file,
    which keeps the part that was run if the run is stopped. Transients are verified, and not validated by measurement.
    """
    run = plan_run(case, scenario, cells, samples, surge, surge_time)
    follow(run, out, progress)
    return run.record(History)


def load_history(path: str | PathLike[str]) -> History:
    """Read what `simulate` or `History.save` wrote. `simulate(history.case)` runs its schedule again."""
    from riserflow.files.history import read_history

    return read_history(path, History)


def plan_run(
    case: Case, scenario: str | None, cells: int, samples: int, surge: float | str, surge_time: float | str | None
) -> PlannedRun:
    """Read and check the arguments of a run, its size too."""
    factor, time = share("surge", surge, SHARE), quantity("surge_time", surge_time, "time")
    return PlannedRun(case, scenario, cells, samples, factor, time)


def follow(run: PlannedRun, out: str | PathLike[str] | None, progress: bool) -> None:
    """Make a run, with its file and its progress bar."""
    with contextlib.ExitStack() as stack:
        listeners = []
        if out is not None:
            from riserflow.files.history import streaming

            listeners.append(stack.enter_context(streaming(run, out)))
        if progress:
            listeners.append(stack.enter_context(_progress_bar(run)))

        def pulse() -> None:
            for listener in listeners:
                listener()

        run.run(pulse)


@contextlib.contextmanager
def _progress_bar(run: PlannedRun) -> Iterator[Callable[[], None]]:
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Simulating", total=1.0)
        yield lambda: bar.update(task, description=str(run.stage), completed=run.progress)
