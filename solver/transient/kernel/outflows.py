"""No more of a phase may leave a cell in one step than the cell holds. Flows through its two faces count upward."""

from riserflow.closures.compiler.decorators import inlined
from riserflow.closures.compiler.lanes import LaneMask, Lanes

#: The most of a cell's content that may leave it in one step. The rest keeps rounding from making it negative.
NEARLY_ALL = 1.0 - 1e-12


@inlined
def leaving(step: float, bottom: Lanes, top: Lanes) -> Lanes:
    return step * (max(-bottom, 0.0) + max(top, 0.0))


@inlined
def runs_out(held: Lanes, step: float, bottom: Lanes, top: Lanes) -> LaneMask:
    return leaving(step, bottom, top) > NEARLY_ALL * held


@inlined
def within(held: float, step: float, bottom: float, top: float) -> tuple[float, float]:
    """One cell's two flows, with what leaves cut down to what it holds."""
    if not runs_out(held, step, bottom, top):
        return bottom, top
    scale = NEARLY_ALL * held / leaving(step, bottom, top)
    return max(bottom, scale * bottom), min(top, scale * top)
