"""Sweeps: on threads or a cluster, into memory or a file."""

import contextlib
import functools
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from riserflow.closures.support.errors import InputError
from riserflow.files.header import header_of
from riserflow.reading.frames import is_frame
from riserflow.reading.points import read_points
from riserflow.reading.table_file import Data
from riserflow.reading.values import as_rated, read_axes
from riserflow.solver.case import Case, Number, checked, require_case
from riserflow.solver.findings import Finding
from riserflow.solver.quantities import Dataset
from riserflow.solver.steady import PROFILE_POINTS
from riserflow.solver.steady.solve import MOST_PROFILE_POINTS, closures_used
from riserflow.solver.studies.sweeps import engine
from riserflow.solver.studies.sweeps.engine import Solver
from riserflow.solver.studies.sweeps.idle import idle_in_plan, idle_in_results
from riserflow.solver.studies.sweeps.plan import Plan, check_size, length_of, make_plan
from riserflow.sweeps.identity import study_of


def sweep(
    case: Case,
    values: Data,
    *,
    grid: bool = True,
    outputs: str | Iterable[str] | None = None,
    profiles: bool | int = False,
    stability: bool = False,
    checks: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    progress: bool = False,
) -> Dataset:
    """Solve a case at many values of its keys. Each point has its own `status`.

    A key that has no effect gives a UserWarning, and so does a file whose damaged chunks were solved again.

    Parameters
    ----------
    case : Case
        It gives every key that is not varied.
    values : dict, DataFrame or path
        Lists by dotted key, of numbers in SI, text with units, or closure names. It may also be a table of points.
    grid : bool
        Solve every combination. Without it, the lists are the columns of a table of points.
    outputs : str or list of str, optional
        The only outputs to work out, beside `status`. The default is all of them.
    profiles : bool or int
        True or a number of rows keeps each point's profile, along `node`.
    stability : bool
        Add `stability`, `growth_rate` in 1/s and `period` in s. It takes about a millisecond a point.
    checks : bool
        Add those, with `verdict`, `greatest_load`, `solids_reserve` and the result of each check, as `solve` gives
        them.
    workers : int, optional
        The number of threads. The default is one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, to use in place of the threads.
    out : str or path, optional
        An HDF5 file that the results stream to. A sweep that was stopped resumes where it left off.
    overwrite : bool
        Replace that file, and do not resume it.
    progress : bool
        Show a bar while it runs.

    Returns
    -------
    xarray.Dataset
        The figures of a `Solution` in SI, each with its `units`, and `status` in words. A figure that a point lacks
        is NaN. A grid has a dimension for each key, and a table has the dimension `point`.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> found = riserflow.sweep(case, {"air.flow": [0.0, 0.001], "riser.lift": ["0.5 m", "1 m", "2 m"]})
    >>> found["liquid_flow"].shape, found["liquid_flow"].units
    ((2, 3), 'm3/s')
    >>> found["status"].sel({"riser.lift": 1.0}).values.tolist()
    ['no-delivery', 'delivering']
    """
    plan = plan_sweep(case, values, grid, profiles, out is not None, stability, checks, outputs)
    return run_plan(plan, Crew(workers, scheduler, progress), out, overwrite, _warn)


def _warn(finding: Finding) -> None:
    warnings.warn(str(finding), stacklevel=4)


def load_sweep(path: str | PathLike[str]) -> Dataset:
    """Open the file that `sweep` wrote. A large one is read and checked as it is used.

    Parameters
    ----------
    path : str or path
        The HDF5 file.

    Returns
    -------
    xarray.Dataset
        As `sweep` returns it. It keeps its values even if the file is later resumed, overwritten or deleted.

    Examples
    --------
    >>> import riserflow
    >>> found = riserflow.sweep(riserflow.load_case("kassab"), {"air.flow": [0.001, 0.002]}, out="sweep.h5")
    >>> riserflow.load_sweep("sweep.h5").equals(found)
    True
    """
    from riserflow.sweeps.loading import read_sweep

    return read_sweep(Path(path))


def plan_sweep(
    case: Case,
    values: Data,
    grid: bool,
    profiles: bool | int,
    on_disk: bool,
    stability: bool = False,
    checks: bool = False,
    outputs: str | Iterable[str] | None = None,
) -> Plan:
    """Read and check the arguments of a sweep, its size first."""
    require_case(case)
    if is_frame(values) or isinstance(values, str | PathLike):
        values, grid = read_points(values, case), False
        for note in values.notes:
            warnings.warn(note, stacklevel=3)
    if not isinstance(values, Mapping):
        raise InputError('A sweep needs a dictionary of keys and their values, as in {"air.flow": [0.1, 0.2]}.')
    rows = PROFILE_POINTS if profiles is True else profiles or 0
    rows = checked("profiles", Number("count", 0, MOST_PROFILE_POINTS), rows)
    only = _names(outputs)
    if any(name.startswith("profile_") for name in only or ()):
        rows = rows or PROFILE_POINTS
    check_size([length_of(each) for each in values.values()], grid, rows, on_disk)
    axes = read_axes(case, values, together=not grid)
    return make_plan(as_rated(case, values), axes, grid, rows, bool(stability), bool(checks), only)


def _names(outputs: Any) -> list[str] | None:
    if outputs is None:
        return None
    names = [*outputs] if isinstance(outputs, Iterable) and not isinstance(outputs, str) else [outputs]
    if not all(isinstance(each, str) for each in names):
        raise InputError(f'outputs is {outputs!r:.60}. Give a list of names, such as ["liquid_flow", "power"].')
    return names


@dataclass(frozen=True)
class Crew:
    """Who solves a sweep: threads, or the workers of a Dask scheduler."""

    workers: int | None
    scheduler: str | None
    progress: bool

    @contextlib.contextmanager
    def ready(self, plan: Plan) -> Iterator[Solver]:
        """Yield a function that solves chunks. Whatever is wrong with the crew is raised first."""
        workers = None if self.workers is None else checked("workers", Number("count", 1, 4096), self.workers)
        with contextlib.ExitStack() as stack:
            solver: Solver = functools.partial(engine.on_threads, plan, workers=workers)
            if self.scheduler is not None:
                from riserflow.sweeps.cluster import cluster

                solver = stack.enter_context(cluster(plan, self.scheduler))

            def solve(spans: list[range]) -> engine.Finished:
                finished = stack.enter_context(contextlib.closing(solver(spans)))
                if not self.progress:
                    return finished
                from rich.console import Console
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
                return _counted(finished, bar, bar.add_task("Sweeping", total=sum(map(len, spans))))

            yield solve


def run_plan(
    plan: Plan, crew: Crew, out: str | PathLike[str] | None, overwrite: bool, warn: Callable[[Finding], None]
) -> Dataset:
    """Solve a plan. A key that has no effect is reported before the work where the case shows it, and else after."""
    foreseen = idle_in_plan(plan)
    for message in foreseen.values():
        warn(message)
    header = header_of("sweep", plan.case, closures_used(plan.case)) | plan.attributes | {"study": study_of(plan)}
    if out is None:
        with crew.ready(plan) as solve:
            dataset = engine.to_dataset(plan, engine.gather(plan, solve(plan.spans)))
        dataset.attrs = header
    else:
        dataset, mended = _stream(plan, crew, Path(out), header, overwrite)
        if mended:
            points = sum(map(len, mended))
            warn(Finding("sweep.mended", path=str(out), chunks=len(mended), total=len(plan.spans), points=points))
    for key, message in idle_in_results(dataset).items() if plan.only is None else ():
        if key not in foreseen:
            warn(message)
    return dataset


def _stream(
    plan: Plan, crew: Crew, path: Path, header: Mapping[str, Any], overwrite: bool
) -> tuple[Dataset, list[range]]:
    """Solve into a file whatever chunks it still lacks, and read it back before another writer can have it.

    The chunks that were damaged, and have been solved again, come with the Dataset.
    """
    from riserflow.files.atomic import claimed
    from riserflow.sweeps.storage import SweepFile, is_finished

    # A finished sweep needs no writing, so it may be read-only.
    if not overwrite and is_finished(path, header["study"]):
        dataset = load_sweep(path)
        if dataset.attrs["study"] == header["study"]:
            return dataset, []
    with claimed(path, for_sweep=True) as target:
        with crew.ready(plan) as solve, SweepFile(path, target, plan, header, overwrite) as file:
            for span, columns in solve(file.missing):
                file.write(span, columns)
        return load_sweep(path), file.damaged


def _counted(finished: engine.Finished, bar: Any, task: Any) -> engine.Finished:
    for span, columns in finished:
        yield span, columns
        bar.advance(task, len(span))
