"""One thread's memory for the linear analysis, and its calls of the two kernels."""

import ctypes
import threading

import numpy as np

from riserflow.closures.compiler.records import address_of, allocate, layout
from riserflow.solver.kernel.batch import run_job
from riserflow.solver.kernel.disturbance import LinearCell
from riserflow.solver.kernel.inputs import Detail, Task
from riserflow.solver.kernel.outputs import Point
from riserflow.solver.quantities import Records
from riserflow.solver.stability.characteristic import Evaluation
from riserflow.solver.stability.leading import MOST_SLOW_WAVES, Inquiry, Sought, inquire
from riserflow.solver.stability.series import Transfer
from riserflow.solver.stability.zeros import Link
from riserflow.solver.steady.packing import Batch
from riserflow.solver.steady.running import make_job

#: For the samples of a boundary, which begins with about seven for each wave.
_SAMPLES = 60 * MOST_SLOW_WAVES

_threads = threading.local()


class InquiryMemory:
    """An `Inquiry`, and the arrays that it points to. Pages that are never written take no room."""

    def __init__(self) -> None:
        records = allocate(Inquiry, 1)
        self._address, self.inquiry = address_of(records), records[0]
        self.hunt = self.inquiry["hunt"]
        self.pump, self.pipe = self.hunt["function"]["pump"], self.hunt["function"]["pipe"]
        self._pump_address = address_of(records["hunt"]["function"]["pump"])
        self.blocks = allocate(Transfer, MOST_SLOW_WAVES)
        self.pipe["blocks"], self.pipe["room"] = address_of(self.blocks), len(self.blocks)
        self._lists = {"seeds": allocate(Evaluation, _SAMPLES), "samples": allocate(Evaluation, _SAMPLES)}
        self._lists |= {"links": allocate(Link, _SAMPLES), "zeros": np.zeros(_SAMPLES, complex)}
        for name, each in self._lists.items():
            self.hunt[name], self.hunt["room"] = address_of(each), _SAMPLES
        self._cells, self._queue = allocate(LinearCell, 0), ctypes.c_int64()
        self._outcomes: Records | None = None

    @staticmethod
    def of_this_thread() -> "InquiryMemory":
        if not hasattr(_threads, "memory"):
            _threads.memory = InquiryMemory()
        return _threads.memory

    @property
    def cells(self) -> Records:
        """Those of the pump that was last linearised."""
        return self._cells[: self.pump["count"]]

    def linearise(self, batch: Batch, outcomes: Records, row: int, cells: int) -> None:
        """Solve one case of a batch and, if it delivers, make its linear pump of about so many cells."""
        if outcomes is not self._outcomes:
            self._prepare(batch, outcomes)
        self._queue.value, self._job["count"], self.pump["wanted"] = row, row + 1, cells
        run_job(self._job_address)

    def _prepare(self, batch: Batch, outcomes: Records) -> None:
        if len(self._cells) < (room := 8000 + 32 * batch.segments):
            self._cells = allocate(LinearCell, room)
        self.pump["cells"], self.pump["room"] = address_of(self._cells), room
        job = make_job(batch, outcomes, np.zeros((1, 0), layout(Point)), Detail.PRESSURES, Task.LINEARISE)
        job["queue"], job["linear"] = ctypes.addressof(self._queue), self._pump_address
        self._outcomes, self._job, self._job_address = outcomes, job[0], address_of(job)

    def ask(self, question: Sought) -> None:
        self.inquiry["question"] = question
        inquire(self._address)
