"""The operating envelope: the solids throughputs that a pump can be run at, against its air."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.solver.case.editing import overlay
from riserflow.solver.case.fields import Number
from riserflow.solver.case.tables import Case, require_case
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.quantities import Floats, Mask
from riserflow.solver.results.limits import RESERVE, Limit, limits
from riserflow.solver.stability.analysis import is_unstable
from riserflow.solver.stability.points import unstable_along
from riserflow.solver.steady.points import outcomes_at
from riserflow.solver.steady.solve import checked
from riserflow.solver.steady.thresholds import delivering, first_where, heaviest_feed
from riserflow.solver.studies.curve import SpecialPoint, air_flows, own_point
from riserflow.solver.studies.special_points import supply_limits

#: The feeds at each air flow, as shares of its maximum throughput. One of them is the edge of the reserve.
_SHARES = np.concatenate([[0.002, 0.02], np.linspace(0.05, 1.0 / (1.0 + RESERVE), 18), [0.95, 0.98, 1.0]])

#: The shares at which stability is always tried. At the very last the pump is stalling, which is shown as that.
_STABILITY_COLUMNS = (0, 10, len(_SHARES) - 2)


@dataclass(frozen=True)
class Envelope:
    """In SI. Arrays of two dimensions have a row for each air flow, from a trace of solids up to the maximum.

    They are NaN where the pump lifts nothing.
    """

    case: Case
    own: SpecialPoint | None  #: the design point; None if the case gives no air
    air_flow: Floats
    greatest_load: Floats  #: the maximum solids throughput, beyond which the pump stalls or the particles settle
    solids_flow: Floats
    energy_per_mass: Floats
    power: Floats
    excess: dict[str, Floats]  #: by check: how far past its limit a point is, as a share of it. Under 0 passes

    @property
    def passes(self) -> Mask:
        """The points inside the envelope."""
        return np.all([excess <= 1e-9 for excess in self.excess.values()], axis=0)


def envelope(case: Case, points: int = 61) -> Envelope:
    """Solids throughput against air, over the range of the air curve, with each check and the energy per mass."""
    require_case(case)
    points = checked("points", Number("count", 2, 10_000), points)
    if case.solids is None:
        raise InputError("The operating envelope is that of the solids, and the case has none. Give [solids].")
    air = _air_flows(case, points)
    most = greatest_loads(case, {"air.flow": air})
    feed = np.outer(most, _SHARES)
    changes = {"air.flow": np.repeat(air, len(_SHARES)), "solids.rate": feed.ravel()}
    outcomes = outcomes_at(case, changes)
    works = delivering(outcomes) & (feed.ravel() > 0.0)

    def mapped(values: Any) -> Floats:
        return np.where(works, values, np.nan).reshape(feed.shape)

    reserve = Limit("solids reserve", np.tile(1.0 / _SHARES - 1.0, points), 0.0, RESERVE, at_least=True)
    excess: dict[str, Floats] = {}
    with np.errstate(all="ignore"):
        for limit in (reserve, *limits(overlay(case, changes), outcomes), *supply_limits(case, outcomes)):
            excess[limit.name] = np.fmax(mapped(limit.excess), excess.get(limit.name, np.nan))
    excess["stability"] = mapped(_instability(case, air, feed).ravel())
    energy, power = mapped(outcomes["energy_per_mass"]), mapped(outcomes["power"])
    return Envelope(case, own_point(case), air, most, feed, energy, power, excess)


def _instability(case: Case, air: Floats, feed: Floats) -> Floats:
    """1 where the flow is unstable and -1 where it is not, from curves against the air at a few shares of the feed.

    Where two shares differ at an air flow, the edge between them is found by halving.
    """
    unstable = np.zeros(feed.shape, bool)
    for column in _STABILITY_COLUMNS:
        unstable[:, column] = unstable_along(case, {"air.flow": air, "solids.rate": feed[:, column]})
    for row in range(len(air)):
        gaps = list(itertools.pairwise(_STABILITY_COLUMNS))
        while gaps:
            low, high = gaps.pop()
            if unstable[row, low] == unstable[row, high]:
                unstable[row, low:high] = unstable[row, low]
            elif (middle := (low + high) // 2) > low:
                unstable[row, middle] = is_unstable(
                    overlay(case, {"air.flow": air[row], "solids.rate": feed[row, middle]})
                )
                gaps += [(low, middle), (middle, high)]
    unstable[:, -1] = unstable[:, -2]
    return np.where(unstable, 1.0, -1.0)


def _air_flows(case: Case, points: int) -> Floats:
    """From the least air that lifts a trace of solids. The envelope's edge is steepest there."""
    top = air_flows(case, 2)[-1]
    trace = overlay(case, {"solids.concentration": 1e-6})
    least = first_where(trace, "air.flow", top * np.geomspace(1e-4, 1.0, 25)) or 0.0
    return least + (top - least) * np.linspace(0.0, 1.0, points) ** 2


def greatest_loads(case: Case, changes: Mapping[str, Any]) -> Floats:
    """The maximum solids throughput at each of several points, to 0.1 %; 0 where none is lifted."""

    def carries(feed: Floats) -> Any:
        return delivering(outcomes_at(case, {**changes, "solids.rate": feed}, Detail.PRESSURES))

    # Bisection in the logarithm, down to 1e-7 of a feed that no pump carries.
    low, factor = np.full(max(map(np.size, changes.values())), 1e-7 * heaviest_feed(case)), 1e7
    lifts = carries(low)
    while factor > 1.001:
        factor = factor**0.5
        low = np.where(carries(factor * low), factor * low, low)
    return np.where(lifts, low, 0.0)
