"""The studies behind a report. The kernels release the GIL, so they run while matplotlib is loading and drawing."""

import contextlib
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

from riserflow.solver.case import Case
from riserflow.solver.studies.benchmarks.compare import Comparison, compare
from riserflow.solver.studies.curves.envelope import Envelope, envelope
from riserflow.solver.studies.curves.performance import Curve, air_curve


class Studies(NamedTuple):
    """In the order in which they finish."""

    curve: Future[Curve]
    envelope: Future[Envelope] | None  #: only with solids
    comparison: Future[Comparison]


@contextlib.contextmanager
def studying(case: Case) -> Iterator[Studies]:
    """After an error or Ctrl-C, those that have not begun are dropped."""
    thread = ThreadPoolExecutor(1, "riserflow")
    try:
        yield Studies(
            thread.submit(air_curve, case),
            thread.submit(envelope, case) if case.solids else None,
            thread.submit(compare, case),
        )
    finally:
        thread.shutdown(cancel_futures=True)
