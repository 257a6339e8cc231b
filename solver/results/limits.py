"""The limits that a pump is held to. They work on one outcome, or on arrays of them.

The verdict, sizing, the special points of curves and the operating envelope all take their limits from here.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from riserflow.solver.case import resolve
from riserflow.solver.case.editing import overlay
from riserflow.solver.case.resolve import given
from riserflow.solver.case.tables import Case
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.quantities import Mask, Records
from riserflow.solver.steady.points import outcomes_at
from riserflow.solver.steady.thresholds import delivering

#: Under these, a check gives a warning. They are margins of good practice, not results of the model.
SETTLING_MARGIN = 1.5
DEPOSITION_MARGIN = 1.2
RESERVE = 0.1

#: Lumps that are wider than this share of the bore can bridge it.
PARTICLE_SHARE = 1.0 / 3.0

#: Rounding must not fail a value that is on its limit.
_ROUNDING = 1e-9


class Limit(NamedTuple):
    """A value and what it is held to. A limit that is not set is NaN."""

    name: str
    value: Any
    fail_at: Any = math.nan
    warn_at: Any = math.nan
    at_least: bool = False
    zero: Any = 0.0  #: what the value is measured from, such as the atmosphere

    def _past(self, limit: Any) -> Any:
        excess = (self.value - limit) / (abs(limit - self.zero) + (limit == self.zero))
        return -excess if self.at_least else excess

    @property
    def excess(self) -> Any:
        """How far the value is past the stricter limit, as a share of it. It is negative inside the limit."""
        return np.fmax(self._past(self.fail_at), self._past(self.warn_at))

    @property
    def fails(self) -> Any:
        return self._past(self.fail_at) > _ROUNDING

    @property
    def breached(self) -> Any:
        """Whether the check fails or warns."""
        return self.fails | (self._past(self.warn_at) > _ROUNDING)


def limits(case: Case, figures: Any) -> list[Limit]:
    """The limits that can be judged from figures alone. `figures` is outcomes, or a mapping by their names."""
    return [*equipment_limits(case, figures), *_suspension_limits(case, figures)]


def equipment_limits(case: Case, figures: Any) -> Iterator[Limit]:
    """What the compressor and the pipe can take."""
    yield from _compressor_limits(case, figures)
    if case.solids is not None:
        yield Limit(
            "particle against bore", resolve.largest_grain(case.solids) / resolve.narrowest_gap(case), PARTICLE_SHARE
        )
    if (rating := case.riser.collapse_rating) is not None:
        yield Limit("collapse load, running", figures["collapse_pressure"], rating)
        yield Limit("collapse load, inlet plugged", figures["plugged_collapse_pressure"], rating)
    if (rating := case.riser.burst_rating) is not None:
        yield Limit("burst load", figures["burst_pressure"], rating)


def _compressor_limits(case: Case, figures: Any) -> Iterator[Limit]:
    compressor, air = case.compressor, case.air
    stated = (compressor.max_pressure, air.rated_pressure, air.supply_pressure)
    if not compressor.curve and all(each is None for each in stated):
        return
    atmosphere, rated = resolve.surface_pressure(case.site), given(air.rated_pressure)
    greatest = np.fmin(given(compressor.max_pressure), compressor.curve[0].pressure if compressor.curve else math.nan)
    # A regulated supply runs at its set pressure by definition, and has no more than that to start on.
    to_start = np.fmin(greatest, given(air.supply_pressure))
    yield Limit("compressor, starting", figures["startup_pressure"], to_start, rated, zero=atmosphere)
    if compressor.curve or compressor.max_pressure is not None or air.rated_pressure is not None:
        yield Limit("compressor, running", figures["supply_pressure"], greatest, rated, zero=atmosphere)


def _suspension_limits(case: Case, figures: Any) -> Iterator[Limit]:
    if case.solids is None:
        return
    yield Limit("settling margin", figures["settling_margin"], 1.0, SETTLING_MARGIN, at_least=True)
    if not np.all(np.isnan(figures["deposition_margin"])):
        yield Limit("deposition margin", figures["deposition_margin"], 1.0, DEPOSITION_MARGIN, at_least=True)


def has_reserve(case: Case, changes: Mapping[str, Any], outcomes: Records, share: float = RESERVE) -> Mask:
    """Whether each point would still deliver if it were fed this share more solids than it carries."""
    feed = {key: values for key, values in changes.items() if key != "solids.concentration"}
    feed["solids.rate"] = (1.0 + share) * outcomes["solids_flow"]
    return delivering(outcomes) & delivering(outcomes_at(case, feed, Detail.PRESSURES))


def breaches_at(case: Case, changes: Mapping[str, Any], outcomes: Records, *, warnings: bool = True) -> dict[str, Mask]:
    """For each check, by name, the points that do not pass it; or, without `warnings`, those that fail it.

    `outcomes` are those of `outcomes_at(case, changes)`.
    """
    found = {"delivery": ~delivering(outcomes)}
    with np.errstate(all="ignore"):
        varied = overlay(case, {key: np.asarray(values, float) for key, values in changes.items()})
        for limit in limits(varied, outcomes):
            found[limit.name] = np.broadcast_to(limit.breached if warnings else limit.fails, outcomes.shape)
    if case.solids is not None and warnings:
        found["solids reserve"] = ~has_reserve(case, changes, outcomes)
    return found
