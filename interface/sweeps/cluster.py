"""Solving the chunks of a sweep on a Dask cluster, with the user's own closures."""

import contextlib
import functools
import hashlib
import pickle
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from typing import Any

import numpy as np

from riserflow.closures.compiler.inspection import is_ours
from riserflow.closures.registry import register
from riserflow.closures.support.errors import InputError, SolverError
from riserflow.solver.case import overlay, value_at
from riserflow.solver.case.effects import CLOSURE_KEYS
from riserflow.solver.studies.sweeps.columns import Columns
from riserflow.solver.studies.sweeps.engine import Finished, Solver, on_cores, on_executor
from riserflow.solver.studies.sweeps.plan import Chunk, Plan
from riserflow.sweeps.definition import define
from riserflow.sweeps.identity import testimony, witnesses
from riserflow.version import VERSION

#: Seconds to wait for a scheduler's first worker.
PATIENCE = 20.0

#: The name on a worker of each closure, by its kind and its own name.
Aliases = dict[tuple[str, str], str]


@contextlib.contextmanager
def cluster(plan: Plan, scheduler: str) -> Iterator[Solver]:
    """Connect to a scheduler that has a worker. If a worker dies later, Dask gives its chunks to another."""
    try:
        import distributed
    except ImportError:
        raise InputError('A scheduler needs Dask. Install riserflow with its "dask" extra.') from None
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}") from None

    def solve(spans: list[range]) -> Finished:
        task = functools.partial(_solve_remotely, VERSION, _pack_closures(plan))
        window = 2 * max(sum(client.nthreads().values()), 4)
        watch = _Watch(client, scheduler)
        try:
            yield from on_executor(plan, spans, client.get_executor(pure=False), task, window, watch)
        except (distributed.KilledWorker, distributed.comm.CommClosedError, CancelledError) as error:
            raise SolverError(f"The cluster lost part of the sweep: {error!r}") from None

    with client:
        _await_a_worker(client, scheduler)
        yield solve


def _await_a_worker(client: Any, scheduler: str) -> None:
    if client.nthreads():
        return
    print(f"riserflow: the scheduler at {scheduler} has no workers. Waiting {PATIENCE:g} s for one.", file=sys.stderr)
    # A cluster that adapts to its load starts a worker only once there is a task.
    bait = client.submit(int, pure=False)
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError:
        raise InputError(
            f"The scheduler at {scheduler} has no workers. Start one with `dask worker {scheduler}`, then run again."
        ) from None
    finally:
        bait.cancel()


class _Watch:
    """Says so, once each time, when a running sweep has lost its last worker."""

    def __init__(self, client: Any, scheduler: str) -> None:
        self._client, self._scheduler, self._staffed = client, scheduler, True

    def __call__(self) -> None:
        try:
            staffed = bool(self._client.nthreads())
        except (OSError, RuntimeError) as error:
            raise SolverError(f"The scheduler at {self._scheduler} has stopped answering: {error}") from None
        if self._staffed and not staffed:
            print(f"riserflow: the scheduler at {self._scheduler} has no workers left. Waiting.", file=sys.stderr)
        self._staffed = staffed


def _pack_closures(plan: Plan) -> bytes:
    """The user's closures and their helpers by value, since their files need not be on the workers.

    Machine code does not pickle, so a worker compiles them again. It proves them on a few points solved here.
    """
    import cloudpickle

    if not (own := plan.own_closures):
        return b""
    definitions = [define(part.function) for each in own for part in each.parts]
    homes = {each.__module__ for found in definitions for each in found.functions}
    homes |= {each.__name__ for found in definitions for each in found.modules}
    homes -= cloudpickle.list_registry_pickle_by_value()
    added = [sys.modules[name] for name in homes if name in sys.modules and not is_ours(sys.modules[name])]
    closures = [
        (
            each.kind,
            each.name,
            each.source,
            each.valid,
            each.function,
            getattr(each.start, "function", each.start),
            each.development,
        )
        for each in own
    ]
    trial = witnesses(plan)
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps((closures, trial, testimony(trial))))
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(f"Your closures cannot be sent to the workers: {error}.") from None
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)


_lock = threading.Lock()


@functools.lru_cache(maxsize=16)
def _unpack_closures(packed: bytes) -> Aliases:
    """Register the closures under names of their own, since two sweeps at once may give one name to two."""
    closures, trial, expected = pickle.loads(packed)
    aliases = {(kind, name): f"{name}-{hashlib.sha256(packed).hexdigest()[:12]}" for kind, name, *_ in closures}
    for kind, name, source, valid, function, start, law in closures:
        development = aliases.get(("development", law), law)
        register(kind, aliases[kind, name], source, valid, start=start, development=development)(function)
    found = testimony(_renamed(trial, aliases))
    if not np.allclose(found, expected, rtol=10.0 * trial.case.model.tolerance, equal_nan=True):
        raise InputError(
            "Your closures give other answers on a worker than here. A closure keeps the values that it was "
            "registered with, so register it again after you change one."
        )
    return aliases


def _renamed(chunk: Chunk, aliases: Aliases) -> Chunk:
    changes, names = {}, dict(chunk.names)
    for key, kind in CLOSURE_KEYS.items():
        if key in names:
            names[key] = np.array([aliases.get((kind, name), name) for name in names[key].tolist()])
        elif alias := aliases.get((kind, value_at(chunk.case, key))):
            changes[key] = alias
    return chunk._replace(case=overlay(chunk.case, changes), names=names)


def _solve_remotely(version: str, closures: bytes, chunk: Chunk) -> Columns:
    if version != VERSION:
        raise InputError(f"A worker has riserflow {VERSION}, and this machine has {version}. Install the same.")
    if not closures:
        return on_cores(1, chunk)
    with _lock:
        aliases = _unpack_closures(closures)
    return on_cores(1, _renamed(chunk, aliases))
