"""The riser as it is drawn, in SI: what the saved picture and the explorer share."""

from typing import Any, NamedTuple

import numpy as np

from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import resolve

#: In a riser longer than this, in metres, nearly all the change is near the top, so the axis is stretched there.
_DEEP = 300.0

#: The stretched axis is nearly linear within this share of the depth, and logarithmic below.
STRETCH = 1.0 / 60.0


class Band(NamedTuple):
    """A regime, between two heights."""

    regime: str
    low: float
    high: float


class Outline(NamedTuple):
    """Heights are above the liquid's surface, which in a well is its static level."""

    height: Any
    width: Any  #: at each height: the bore, or a duct's shorter side
    bands: list[Band]
    water_level: float  #: outside the pipe, while it pumps
    injections: list[tuple[str, float]]  #: each one's label and height

    @property
    def span(self) -> tuple[float, float]:
        """The heights to show: the pipe, and the surface too unless it is far above the outlet."""
        bottom, top = self.height[0], self.height[-1]
        return bottom, max(top, 0.0) if -top < top - bottom else top

    @property
    def stretched(self) -> bool:
        return bool(self.height[0] < -_DEEP and self.height[-1] > 0.05 * self.height[0])


def outline(solution: Assessment) -> Outline:
    case, flow, changes = solution.case, solution.profile, solution.transitions
    pipes, height = resolve.pipes(case.riser), flow["elevation"]
    tops = np.cumsum([pipe.length for pipe in pipes])
    section = np.minimum(np.searchsorted(tops * (1.0 - 1e-14), flow["z"]), len(pipes) - 1)
    edges = [height[0], *(each.elevation for each in changes), height[-1]]
    regimes = [changes[0].below if changes else flow["regime"][0], *(each.above for each in changes)]
    further = [("air" if point.share else "kick-off", -point.depth) for point in case.air.injection]
    return Outline(
        height=height,
        width=np.array([pipe.narrowest for pipe in pipes])[section],
        bands=[Band(str(regime), *ends) for regime, *ends in zip(regimes, edges, edges[1:], strict=False)],
        water_level=-(solution.drawdown or 0.0),
        injections=[("air", -case.riser.injector_depth), *further],
    )


def round_heights(depth: float) -> Any:
    """Ticks for a stretched axis that reaches this depth."""
    steps = np.outer(10.0 ** np.arange(6), (1, 2, 5)).ravel()
    steps = steps[steps > depth / 130.0]
    return np.concatenate([-steps[::-1], [0.0], steps])
