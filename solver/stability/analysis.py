"""The least stable mode of each of some operating points."""

import math
from collections.abc import Iterable

import numpy as np

from riserflow.closures.compiler.records import layout
from riserflow.solver.case import Case
from riserflow.solver.cores import mapped
from riserflow.solver.findings import Finding
from riserflow.solver.kernel.outputs import Outcome, Status
from riserflow.solver.quantities import Mask, Records
from riserflow.solver.stability.cells import is_ill_posed
from riserflow.solver.stability.leading import Sought
from riserflow.solver.stability.memory import InquiryMemory
from riserflow.solver.stability.modes import Mode, Stability
from riserflow.solver.stability.zeros import Result
from riserflow.solver.steady.packing import Batch, pack
from riserflow.solver.steady.points import Changes, pack_points

#: About how many cells the equations are linearised on. The first serves a smooth profile.
CELLS = (30, 120, 480)

#: Where the cells are rough they are refined, until two growth rates agree to this share.
AGREEMENT = 0.005


def least_stable_mode(case: Case) -> Mode:
    """Solve the case, and linearise about its operating point."""
    return _modes(pack(case), [0], Sought.LEADING_MODE)[0]


def least_stable_modes(case: Case, changes: Changes, rows: Iterable[int]) -> list[Mode]:
    """The same for some valid points, on every core."""
    return _modes(pack_points(case, changes)[0], rows, Sought.LEADING_MODE)


def are_stable(case: Case, changes: Changes, rows: Iterable[int]) -> Mask:
    """Whether `least_stable_modes` would find each stable. It is quicker."""
    modes = _modes(pack_points(case, changes)[0], rows, Sought.ANY_GROWTH)
    return np.array([each.stability == str(Stability.STABLE) for each in modes], bool)


def is_stable(case: Case) -> bool:
    return bool(are_stable(case, {}, [0])[0])


def _modes(batch: Batch, rows: Iterable[int], question: Sought) -> list[Mode]:
    outcomes = np.zeros(len(batch.pumps), layout(Outcome))
    return mapped(lambda row: _analysed(batch, outcomes, row, question), [*map(int, rows)])


def _analysed(batch: Batch, outcomes: Records, row: int, question: Sought) -> Mode:
    memory, found = InquiryMemory.of_this_thread(), list[Mode]()
    for cells in CELLS:
        memory.linearise(batch, outcomes, row, cells)
        if unsmooth := _without_an_analysis(outcomes[row]):
            return unsmooth
        memory.ask(Sought.IN_THE_SAME_BAND if found else question)
        found.append(_answer(memory, question))
        is_smooth = len(found) == 1 and not memory.inquiry["is_rough"]
        if is_smooth or (len(found) > 1 and _agree(found[-2], found[-1], memory.inquiry["slowest"])):
            return found[-1]
    coarse, fine = (each.stability for each in found[-2:])
    return Mode(fine if coarse == fine else None, note=Finding("no-mode.unconverged"))


def _without_an_analysis(outcome: np.void) -> Mode | None:
    """All that can be said of a pump that has no smooth operating point."""
    status = outcome["status"]
    if status == Status.FAILED:
        return Mode(note=Finding("no-mode.closure"))
    if status != Status.INVALID and outcome["hunts"]:
        return Mode(str(Stability.OSCILLATES), note=Finding("no-mode.hunts"))
    if status != Status.DELIVERING:
        return Mode()
    if outcome["on_transition"]:
        return Mode(note=Finding("no-mode.transition"))
    return Mode(note=Finding("no-mode.void-limited")) if outcome["void_limited"] else None


def _answer(memory: InquiryMemory, question: Sought) -> Mode:
    match memory.inquiry["result"]:
        case Result.SINGULAR:
            return Mode(note=Finding("no-mode.singular"))
        case Result.LOST:
            return Mode(note=Finding("no-mode.search"))
        case Result.NONE:
            return Mode(str(Stability.STABLE), note=Finding("no-mode.too-fast"))
    s = complex(memory.hunt["best"])
    if (
        question == Sought.LEADING_MODE
        and s.real > 0.0
        and abs(s) > 0.5 * memory.pipe["reach"]
        and is_ill_posed(memory.cells)
    ):
        return Mode(note=Finding("no-mode.short-waves"))
    verdict = Stability.STABLE if s.real <= 0.0 else Stability.OSCILLATES if s.imag else Stability.RUNS_AWAY
    return Mode(str(verdict), s.real, 2.0 * math.pi / s.imag if s.imag else None)


def _agree(coarse: Mode, fine: Mode, slowest: float) -> bool:
    rates = coarse.growth_rate or 0.0, fine.growth_rate or 0.0
    return coarse.stability == fine.stability and math.isclose(
        *rates, rel_tol=AGREEMENT, abs_tol=0.2 * AGREEMENT / slowest
    )
