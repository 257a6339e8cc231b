"""Running a plan's chunks on any executor, and gathering them into a Dataset."""

import dataclasses
import functools
import itertools
import json
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from riserflow.closures.flow import Regime
from riserflow.solver.case import find_key
from riserflow.solver.case.editing import provenance
from riserflow.solver.cores import available_cores, using_cores
from riserflow.solver.quantities import Dataset
from riserflow.solver.studies.sweeps.columns import Columns, allocate, blank, name_statuses, outputs
from riserflow.solver.studies.sweeps.plan import Chunk, Plan
from riserflow.solver.studies.sweeps.solving import solve_chunk

Finished = Generator[tuple[range, Columns], None, None]

#: Solves the chunks that it is given, and yields them as they finish.
Solver = Callable[[list[range]], Finished]


def on_executor(
    plan: Plan,
    spans: Iterable[range],
    executor: Executor,
    task: Callable[[Chunk], Columns],
    window: int,
    watch: Callable[[], None] | None = None,
) -> Finished:
    """Yield chunks as they finish. At most `window` are under way, so memory does not grow with the sweep.

    `watch` is called after every second in which nothing finishes.
    """
    waiting = iter(spans)
    running: dict[Future[Columns], range] = {}
    try:
        while True:
            for span in itertools.islice(waiting, window - len(running)):
                running[executor.submit(task, plan.in_whole_rows(span))] = span
            if not running:
                return
            done = wait(running, timeout=1.0, return_when=FIRST_COMPLETED).done
            if watch and not done:
                watch()
            for future in done:
                yield running.pop(future), future.result()
    finally:
        for future in running:
            future.cancel()


def on_threads(plan: Plan, spans: Sequence[range], workers: int | None = None) -> Finished:
    """Solve chunks on threads. Where a few chunks would leave some idle, they share the points of each."""
    workers = workers or available_cores()
    if workers == 1 or len(spans) == 1 or (plan.stability and len(spans) < 8 * workers):
        yield from ((span, on_cores(workers, plan.in_whole_rows(span))) for span in spans)
        return
    with ThreadPoolExecutor(workers) as pool:
        yield from on_executor(plan, spans, pool, functools.partial(on_cores, 1), 2 * workers)


def on_cores(count: int, chunk: Chunk) -> Columns:
    """Solve a chunk on so many cores."""
    with using_cores(count):
        return solve_chunk(chunk)


def coordinates(plan: Plan) -> dict[str, tuple[str, Any, dict[str, str]]]:
    """The labels of a sweep, as (dimension, values, attributes)."""
    inner = {name for each in outputs(plan.contents).values() for name in each.inner}
    found: dict[str, tuple[str, Any, dict[str, str]]] = {}
    if "regime" in inner:
        found["regime"] = ("regime", np.array([str(regime) for regime in Regime]), {"long_name": "flow regime"})
    if not plan.grid:
        found["point"] = ("point", np.arange(plan.count), {"long_name": "row of the table of points"})
    if "node" in inner:
        found["node"] = ("node", np.arange(plan.profile_points), {"long_name": "row of the profile"})
    for key, values in plan.axes.items():
        number = find_key(key)[1].number
        attributes = {"long_name": key} | ({"units": number.unit or "1"} if number else {})
        found[key] = (key if plan.grid else "point", values, attributes)
    return found


def gather(plan: Plan, finished: Finished) -> Columns:
    """Put finished chunks in their places."""
    columns = allocate(plan.contents, plan.count)
    for span, chunk in finished:
        for name, values in chunk.items():
            columns[name][span.start : span.stop] = values
    return columns


def to_dataset(plan: Plan, columns: Columns) -> Dataset:
    """Label the columns of a whole sweep."""
    import xarray

    variables = {}
    for name, spec in outputs(plan.contents).items():
        sizes = plan.sizes | spec.inner
        variables[name] = (tuple(sizes), columns[name].reshape(tuple(sizes.values())), spec.attributes)
    origin = {"case": plan.case.model_dump_json(), "provenance": json.dumps(provenance(plan.case))}
    return name_statuses(xarray.Dataset(variables, coordinates(plan), origin | plan.attributes))


def outline(plan: Plan) -> Dataset:
    """A Dataset with the plan's dimensions and outputs, but no answers and at most two values of each key."""
    small = dataclasses.replace(plan, axes={key: values[:2] for key, values in plan.axes.items()})
    columns = allocate(small.contents, small.count)
    return to_dataset(small, {name: np.full_like(each, blank(each.dtype)) for name, each in columns.items()})


def run(plan: Plan, workers: int | None = None) -> Dataset:
    """A whole sweep, in memory."""
    return to_dataset(plan, solved(plan, workers))


def solved(plan: Plan, workers: int | None = None) -> Columns:
    """The same without its labels, and so without the second that xarray takes to load."""
    return gather(plan, on_threads(plan, plan.spans, workers))
