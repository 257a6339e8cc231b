"""Handing packed cases to the kernel, which releases the GIL. Each thread has working memory of its own."""

import ctypes
import threading
from collections.abc import Mapping
from typing import Any

import numpy as np

from riserflow.closures.compiler.records import address_of, allocate, layout
from riserflow.closures.flow import LocalFlow
from riserflow.solver.cores import together, using_cores
from riserflow.solver.kernel import workspace
from riserflow.solver.kernel.batch import run_job
from riserflow.solver.kernel.inputs import Detail, Pump, Task
from riserflow.solver.kernel.outputs import Outcome, Point, Status, TransitionRow
from riserflow.solver.quantities import Floats, Mask, Records
from riserflow.solver.steady import rehearsal
from riserflow.solver.steady.packing import Batch, flat_layout

#: Solving so many segments takes longer than waking a thread. A cross-section counts as a twentieth of one.
WORTH_A_THREAD = 30


class Memory:
    """The kernel's `Workspace`, and the arrays that it points to."""

    def __init__(self, segments: int) -> None:
        self._arrays = list[Records]()
        self.workspace = memory = allocate(workspace.Workspace, 1)
        self.address = address_of(memory)
        self.transitions = allocate(TransitionRow, 1000 + 8 * segments)
        memory["transitions"], memory["transition_room"] = address_of(self.transitions), len(self.transitions)
        self.rig_segments = allocate(workspace.Segment, segments)
        memory["rig"]["segments"] = address_of(self.rig_segments)
        memory["spare_rig"]["segments"] = self._reserve(workspace.Segment, segments)
        self._tracks = allocate(workspace.Track, 4)
        self._tracks["room"] = pieces = 2000 + 16 * segments
        self._tracks["pieces"] = [self._reserve(workspace.Piece, pieces) for _ in self._tracks]
        memory["rig"]["tracks"] = memory["spare_rig"]["tracks"] = address_of(self._tracks)
        memory["side"]["development"]["own_tracks"] = 2
        for march in (memory["answer"], memory["side"]):
            march["stretch_room"], march["panel_room"] = stretches, panels = 200 + 3 * segments, 1500 + 16 * segments
            march["stretches"] = self._reserve(workspace.Stretch, stretches)
            march["panels"] = self._reserve(workspace.Panel, panels)
            march["hints"] = self._reserve(workspace.Hint, segments)

    def _reserve(self, record: type, count: int) -> int:
        self._arrays.append(allocate(record, count))
        return address_of(self._arrays[-1])


_threads = threading.local()


def memory_for(batch: Batch) -> Memory:
    """This thread's memory. Its size follows from the batch alone, so no answer depends on what was solved before."""
    segments = max(1 << (batch.segments - 1).bit_length(), 16)
    by_size: dict[int, Memory] = vars(_threads).setdefault("by_size", {})
    if segments not in by_size:
        by_size[segments] = Memory(segments)
    return by_size[segments]


def make_job(batch: Batch, outcomes: Records, points: Records, detail: Detail, task: Task, flows: int = 0) -> Records:
    """The kernel's `Job`, but for its queue. It holds only addresses, so the caller keeps the arrays alive."""
    lists = (batch.sections, batch.injections, batch.grains, batch.duties, batch.layers, points)
    fields = [len(batch.pumps), 0, detail, task, memory_for(batch).address]
    fields += map(address_of, (batch.closures, batch.pumps, outcomes))
    for each in lists:
        fields += address_of(each) if each.size else 0, each.shape[1]
    return np.array([(*fields, flows, 0)], layout(workspace.Job))


def _do(batch: Batch, outcomes: Records, points: Records, detail: Detail, task: Task, flows: int = 0) -> None:
    if batch.plugins and len(outcomes):
        _rehearse(batch, outcomes, points, detail, task)
    queue = ctypes.c_int64(0)

    def work() -> None:
        job = make_job(batch, outcomes, points, detail, task, flows)
        job["queue"] = ctypes.addressof(queue)
        run_job(address_of(job))

    size = len(outcomes) * batch.segments // WORTH_A_THREAD if task.solves else points.size // (20 * WORTH_A_THREAD)
    # One thread takes the neighbours of a row in turn.
    together(work, 1 if size < 2 or batch.pumps["row"].any() else min(size, len(outcomes)))


def _rehearse(batch: Batch, outcomes: Records, points: Records, detail: Detail, task: Task) -> None:
    """If a user's closure is new to such a job, do a little of it on copies, to compare it with its Python."""
    occasion = detail, task, rehearsal.occasion_of(batch, points)
    if any(each.is_due(occasion) for each in batch.plugins):
        rows = rehearsal.rows_to_watch(outcomes["status"] != Status.INVALID, task)
        flows = np.zeros(points[rows].shape, layout(LocalFlow))
        with using_cores(1), rehearsal.watching(batch.rows(rows), occasion) as watched:
            _do(watched, outcomes[rows], points[rows], detail, task, address_of(flows))


def run(
    batch: Batch, detail: Detail, points: int | Floats = 0, invalid: bool | Mask = False
) -> tuple[Records, Records]:
    """Solve or traverse each case. Return the outcomes and the profiles.

    `points` is the number of a profile's rows, or has a row of their elevations for each case.
    """
    count, task = len(batch.pumps), Task.SOLVE_AT_HEIGHTS if np.ndim(points) else Task.SOLVE
    outcomes, profiles = np.zeros(count, layout(Outcome)), np.zeros(np.shape(points) or (count, points), layout(Point))
    if task == Task.SOLVE_AT_HEIGHTS:
        profiles["elevation"] = points
    if invalid is not False:
        outcomes["status"] = np.where(invalid, Status.INVALID, 0)
    _do(batch, outcomes, profiles, detail, task)
    return outcomes, profiles


def run_rows(batch: Batch, rows: Any, changes: Mapping[str, Any], detail: Detail) -> Records:
    """The outcomes of some of a batch's cases, with new values for fields of their `Pump`. A search need not repack."""
    outcomes, step = np.zeros(len(rows), layout(Outcome)), 1 + 50_000 // batch.segments
    for start in range(0, len(rows), step):
        part = slice(start, start + step)
        chosen = batch.rows(rows[part])
        for name, values in changes.items():
            chosen.pumps.view(flat_layout(Pump))[name] = values[part]
        outcomes[part] = run(chosen, detail)[0]
    return outcomes


def describe(batch: Batch, points: Records, task: Task, flows: Records | None = None) -> tuple[int, float]:
    """Fill in a row of cross-sections for each case, and any `flows` that the task asks for.

    Return any `Fault`, and its distance from the injector.
    """
    outcomes = np.zeros(len(batch.pumps), layout(Outcome))
    _do(batch, outcomes, points, Detail.PRESSURES, task, 0 if flows is None else address_of(flows))
    return max(outcomes[["fault", "fault_distance"]][outcomes["fault"] > 0][-1:].tolist(), default=(0, 0.0))


def lay_out(batch: Batch) -> tuple[int, Records, Records]:
    """Any `Fault`, and copies of the `Rig` that the kernel makes of one case and of its segments."""
    fault, _ = describe(batch, np.zeros((1, 0), layout(Point)), Task.SECTIONS_AT_FLOWS)
    memory = memory_for(batch)
    rig = memory.workspace["rig"].copy()
    segments = memory.rig_segments[: rig["segment_count"][0]].copy()
    rig["segments"] = address_of(segments)
    return fault, rig[0], segments
