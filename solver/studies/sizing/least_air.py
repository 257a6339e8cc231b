"""The least air on which each of many pipes does a duty, and keeps what a design must have in hand."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.closures.constants import ATMOSPHERE, GRAVITY
from riserflow.solver.assessment.checks import (
    AIR_RESERVE,
    DEPOSITION_MARGIN,
    deposition_margin,
    settling_margin,
    solids_reserve,
)
from riserflow.solver.assessment.points import Points
from riserflow.solver.case import given, overlay, resolve
from riserflow.solver.equipment.surroundings import submerged_excess
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.quantities import Floats, Mask, Records
from riserflow.solver.steady import delivering
from riserflow.solver.steady.packing import pack
from riserflow.solver.steady.points import invalid_points
from riserflow.solver.steady.running import run_rows
from riserflow.solver.studies.sizing.conditions import Condition, Requirements
from riserflow.solver.studies.sizing.space import Changes, submerged_top

Rows = NDArray[np.intp]

#: Whether some of the pipes meet a need, each on its air flow.
Need = Callable[[Rows, Floats], Mask]

DUTY, LESS_AIR = "available head", "air reserve"

#: The air is raised by a ratio until it is enough. Long strides can pass over a narrow band of flows that would do, so
#: where they find nothing, short ones follow. A rough search spares those: that band is no place for an optimum.
STRIDE, ROUGH_STRIDE = 1.1, 2.0

#: The air is found to this share of itself, unless the search is rough.
PRECISION = 1e-5

#: No design has more air than this superficial velocity at the outlet, in m/s.
_FASTEST = 300.0

#: So many pipes tell what air the next ones will need.
_TYPICAL = 8


class Pace(NamedTuple):
    """How the air for one need is sought. All but the first are ratios."""

    first_air: float
    first_stride: float
    longest_stride: float
    precision: float


_EXACT, _CAREFUL = Pace(0.0, STRIDE, ROUGH_STRIDE, 1.0 + PRECISION), Pace(0.0, STRIDE, STRIDE, 1.0 + PRECISION)


class Rough:
    """A search that is only to rank some pipes, for one condition. It begins where the last pipes found their air."""

    def __init__(self, precision: float) -> None:
        self.precision = precision  #: the share of itself to which the air is found
        self._found: dict[str, Floats] = {}

    def pace(self, need: str) -> Pace:
        ratio, last = 1.0 + self.precision, np.sort(self._found.get(need, ()))
        if len(last) < _TYPICAL:
            return Pace(0.0, ROUGH_STRIDE, ROUGH_STRIDE, ratio)
        spread = last[len(last) * 3 // 4] / last[len(last) // 4]
        return Pace(last[len(last) // 2], min(max(spread, ratio), ROUGH_STRIDE), ROUGH_STRIDE, ratio)

    def learn(self, need: str, raised: Floats) -> None:
        """Keep the air of the pipes that had to be given more for a need."""
        self._found[need] = raised


class AirSearch:
    """Some pipes in one condition, packed once."""

    def __init__(self, condition: Condition, requirements: Requirements, pipes: Changes, count: int) -> None:
        self._condition, self._wanted, self._pipes = condition, requirements, pipes
        with np.errstate(all="ignore"):
            self._case = overlay(condition.case, pipes)
            self._valid, self._batch = ~invalid_points(self._case, pipes, count), pack(self._case, count)
        self._rate = given(self._case.solids and self._case.solids.rate, 0.0)
        self._last_figures: dict[bytes, Records] = {}

    @property
    def needs(self) -> dict[str, Need]:
        """By name, all that more air can meet. The duty is first."""
        found: dict[str, Need] = {DUTY: self._does_the_duty}
        loaded, wanted = resolve.has_load(self._case), self._wanted
        if wanted.reserve > 0.0:
            found |= {solids_reserve.name: self._has_reserve} if loaded else {}
            found[LESS_AIR] = self._lifts_on_less_air
        if loaded:
            found[settling_margin.name] = self._keeps("settling_margin", wanted.min_margin, math.inf)
        if loaded and np.any(resolve.is_inclined(self._case.riser)):
            found[deposition_margin.name] = self._keeps("deposition_margin", DEPOSITION_MARGIN, math.inf)
        if wanted.max_concentration is not None:
            found["concentration"] = self._keeps("concentration", 0.0, wanted.max_concentration)
        return found

    def least(self, floor: Floats | None, rough: Rough | None) -> tuple[Floats, list[str]]:
        """The least air of each pipe from a floor up, or NaN; and the first need that no air meets, or ""."""
        needs, thorough = self.needs, rough is None
        self._batch.pumps["tolerance"] = max(self._case.model.tolerance, 0.1 * rough.precision if rough else 0.0)
        if self._rate and self._condition.liquid_flow is None and solids_reserve.name in needs:
            del needs[DUTY]  # a pump that has its reserve lifts its feed
        first = np.where(self._valid, self._ideal_air() if floor is None else floor, np.nan)
        air, unmet, met_on = first.copy(), np.where(self._valid, "", DUTY).astype(object), dict[str, Floats]()
        for name, need in needs.items():
            rows, met_on[name] = np.flatnonzero(unmet == ""), air.copy()
            floors = air[rows]
            if rough:
                air[rows] = self._raised(need, rows, floors, rough.pace(name))
                rough.learn(name, air[rows][air[rows] > floors])
            else:
                air[rows] = self._exactly(need, rows, floors)
            unmet[rows[np.isnan(air[rows])]] = name
        # More air than the best can undo a need that was met.
        for name, need in needs.items() if thorough else ():
            rows = np.flatnonzero((unmet == "") & (air != met_on[name]))
            unmet[rows[~need(rows, air[rows])]] = name
        if thorough and DUTY not in needs:
            rows = np.flatnonzero(unmet == solids_reserve.name)
            unmet[rows[np.isnan(self._exactly(self._does_the_duty, rows, first[rows]))]] = DUTY
        return np.where(unmet == "", air, np.nan), unmet.tolist()

    def _exactly(self, need: Need, rows: Rows, floors: Floats) -> Floats:
        air = self._raised(need, rows, floors, _EXACT)
        missed = np.isnan(air)
        air[missed] = self._raised(need, rows[missed], floors[missed], _CAREFUL)
        return air

    def _raised(self, need: Need, rows: Rows, floor: Floats, pace: Pace) -> Floats:
        """Stride away from a first air flow until the need is bracketed, and then halve. Each pipe goes its own way."""
        free_air = _FASTEST * resolve.free_density(self._condition.case) / ATMOSPHERE
        most = (
            free_air
            * self._batch.pumps["outlet_pressure"][rows]
            * self._batch.sections["area"][rows].max(axis=1, initial=0.0)
        )
        low, high = np.zeros(len(rows)), np.full(len(rows), np.inf)
        tried, stride, sought = (
            np.maximum(floor, np.minimum(pace.first_air, most)),
            pace.first_stride,
            np.arange(len(rows)),
        )
        while sought.size:
            enough = need(rows[sought], tried[sought])
            low[sought[~enough]], high[sought[enough]] = tried[sought[~enough]], tried[sought[enough]]
            with np.errstate(invalid="ignore"):
                inside = np.where(low > 0.0, np.sqrt(low * high), np.maximum(high / stride, floor))
            tried, stride = np.where(high < np.inf, inside, low * stride), min(stride**2, pace.longest_stride)
            sought = np.flatnonzero(
                (high > floor) & (high > pace.precision * low) & ((high < np.inf) | (tried <= most))
            )
        # A hair more keeps the design inside its needs when it is solved again in another way.
        return np.where(high < np.inf, np.where(high > floor, high * pace.precision, high), np.nan)

    def _ideal_air(self) -> Floats:
        """Half of what a pump with no losses would need. No real one does its duty on that."""
        case, liquid = self._case, resolve.properties(self._case.liquid).density
        areas, flow = self._batch.sections["area"], given(self._condition.liquid_flow, 0.0)
        back = case.riser.outlet_pressure - resolve.open_outlet_pressure(case)
        top, free = submerged_top(case), resolve.free_density(case)
        # A liquid that is lighter than that outside, or a well that flows, gives some of the power.
        gain = min(submerged_excess(self._condition.case, top), 0.0)
        lift = case.riser.lift + resolve.outlet_depth(case)
        power = flow * (liquid * GRAVITY * lift + back + gain + 0.5 * liquid * (flow / areas.max(axis=1)) ** 2)
        if case.solids is not None and min(back, gain, lift) >= 0.0:
            height = resolve.inlet_depth(self._condition.case) - top
            power = (
                power
                + given(self._condition.solids_flow, 0.0) * (1.0 - liquid / case.solids.density) * GRAVITY * height
            )
        with np.errstate(all="ignore"):
            expansion = np.log(resolve.pressure_at_depth(case, case.riser.injector_depth) / case.riser.outlet_pressure)
            ideal = power / (ATMOSPHERE / free * expansion)
        return np.fmax(np.where(expansion > 0.0, 0.5 * ideal, 0.0), 1e-5 * free * areas.min(axis=1))

    def _solve(self, rows: Rows, air: Floats, rate: Floats | None = None, detail: Detail = Detail.DELIVERY) -> Records:
        feed = {} if rate is None else {"solids.rate": rate, "solids.concentration": np.zeros(len(rows))}
        return run_rows(self._batch, rows, {"air_flow": air} | feed, detail)

    def _does_the_duty(self, rows: Rows, air: Floats) -> Mask:
        found, (_, liquid, solids, *_) = self._solve(rows, air), self._condition
        enough = found["liquid_flow"] >= liquid if liquid else found["solids_flow"] >= (1.0 - 1e-12) * given(solids)
        return delivering(found) & enough

    def _has_reserve(self, rows: Rows, air: Floats) -> Mask:
        share = self._wanted.reserve
        if self._rate or not rows.size:
            return delivering(self._solve(rows, air, np.full(len(rows), (1.0 + share) * self._rate), Detail.STATUS))
        pipes = {key: values[rows] for key, values in self._pipes.items()}
        return Points(self._condition.case, pipes | {"air.flow": air}, self._solve(rows, air)).has_reserve(share)

    def _lifts_on_less_air(self, rows: Rows, air: Floats) -> Mask:
        """A pump that is fed at a concentration must do so on a fixed feed, which is the harder."""
        fed = None if self._rate or not resolve.has_load(self._case) else self._solve(rows, air)["solids_flow"]
        return delivering(self._solve(rows, (1.0 - AIR_RESERVE) * air, fed, Detail.STATUS))

    def _keeps(self, figure: str, least: float, most: float) -> Need:
        def need(rows: Rows, air: Floats) -> Mask:
            found = self._figures(rows, air)
            return delivering(found) & ~(found[figure] < least) & ~(found[figure] > most)

        return need

    def _figures(self, rows: Rows, air: Floats) -> Records:
        """The last are kept, since one need after another asks about the same air."""
        if (asked := rows.tobytes() + air.tobytes()) not in self._last_figures:
            self._last_figures = {asked: self._solve(rows, air, detail=Detail.FIGURES)}
        return self._last_figures[asked]
