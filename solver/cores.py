"""Sharing work among the processor's cores. The kernels release the GIL, so threads are enough."""

import contextlib
import functools
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_this_thread = threading.local()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def using_cores(count: int) -> Iterator[None]:
    """Hold this thread's work to so many cores. A thread that is one of a crew takes one."""
    before, _this_thread.cores = getattr(_this_thread, "cores", None), count
    try:
        yield
    finally:
        _this_thread.cores = before


@functools.cache
def _helpers() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(available_cores(), "riserflow")


if hasattr(os, "register_at_fork"):
    # A child process has none of its parent's threads.
    os.register_at_fork(after_in_child=_helpers.cache_clear)


def together(work: Callable[[], None], most: int) -> None:
    """Do `work` on this thread and on others, `most` in all. Each call takes from one queue until that is empty."""

    def alone() -> None:
        with using_cores(1):
            work()

    count = min(most, getattr(_this_thread, "cores", None) or available_cores()) if most > 1 else 1
    if count == 1:
        return work()
    helping = [_helpers().submit(alone) for _ in range(count - 1)]
    try:
        alone()
    finally:
        # A helper that has begun may be writing to the caller's arrays, so it is waited for whatever has happened.
        begun = [each for each in helping if not each.cancel()]
        errors = [each.exception() for each in begun]
    if error := next(filter(None, errors), None):
        raise error
    return None


def mapped(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """`map` on every core."""
    waiting, found = iter(range(len(items))), dict[int, Result]()

    def work() -> None:
        try:
            for index in waiting:
                found[index] = function(items[index])
        finally:
            # After an error or Ctrl-C, the other threads find nothing left.
            sum(waiting)

    together(work, len(items))
    return [found[index] for index in range(len(items))]
