"""Every operating point on a given air flow. The kernel finds one; closures that change with the regime can give more.

The shortfall of pressure at the inlet is scanned over all the liquid flows that the inlet could pass. The pump can stay
where it rises through zero, and where it jumps through zero the operating point sits on a transition.
"""

import itertools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from riserflow.solver.case import Case, overlay, resolve
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Fault
from riserflow.solver.kernel.suspension import PACKING
from riserflow.solver.kernel.trials import HIGHEST_PRESSURE, LEAST_FLOW
from riserflow.solver.quantities import Floats, Mask, Records
from riserflow.solver.steady.packing import pack
from riserflow.solver.steady.profile import REGIME_NAMES
from riserflow.solver.steady.running import run_rows

#: Operating points closer than this share of the flow are not told apart. Each is located to `_PRECISION`.
_RESOLUTION, _PRECISION = 1e-3, 1e-7

#: The scan's tolerance is no looser than this. A step of over `_JUMP` of the inlet's pressure is then not its noise.
_TOLERANCE, _JUMP = 1e-6, 1e-4

#: Multiples of an operating point's flow at which the regimes on either side of it are read.
_SIDES = (1.0 - 1e-4, 1.0 + 1e-4)


class OperatingPoint(NamedTuple):
    """A liquid flow at which the pressures balance.

    Attributes
    ----------
    liquid_flow : float
        In m³/s. It is 0 for a pump that stands still.
    solids_flow : float
        In kg/s wet.
    stable : bool
        The flow returns here after a slow disturbance. Whether it oscillates is another matter.
    on_transition : bool
        It sits on a change of regime, where neither side's closures balance.
    regimes : tuple of str
        Above the injector, from the bottom up. On a transition, those of both sides.
    returned : bool
        It is the one that `solve` gives.
    """

    liquid_flow: float
    solids_flow: float
    stable: bool
    on_transition: bool
    regimes: tuple[str, ...]
    returned: bool = False


def changes_with_regime(case: Case) -> bool:
    """Whether any regime has closures other than the model's own."""
    return len(set(resolve.closures_by_regime(case.model).values())) > 1


def operating_points(case: Case, air_flow: float, found: float | None) -> list[OperatingPoint]:
    """A case's operating points by rising flow. `found` is the kernel's liquid flow, or None if the pump is blocked."""
    settings = {"air.flow": np.array([air_flow])}
    (points,) = scan(case, settings)
    if found is None or (not found and resolve.has_load(case)):
        return points
    near = max(3.0 * _RESOLUTION, 30.0 * case.model.tolerance) * found
    matches = [each for each in points if each.stable and abs(each.liquid_flow - found) <= near]
    if matches:
        own = min(matches, key=lambda each: abs(each.liquid_flow - found))
        return [each._replace(liquid_flow=found, returned=True) if each is own else each for each in points]
    # The kernel held the void to its no-slip value, which a traverse does not, or the scan passed over a narrow dip.
    return sorted([*points, _Traverses(case, settings).point_at(found)._replace(returned=True)])


def scan(case: Case, settings: Mapping[str, Floats]) -> list[list[OperatingPoint]]:
    """The operating points of each variation of a case. `settings` has arrays of one length, with "air.flow"."""
    traverses = _Traverses(case, settings)
    flows = traverses.grid()
    rows = np.arange(len(flows))
    shortfall = traverses.shortfall(rows, flows)
    crossings = []
    if not traverses.loaded:
        # Rounding must not tip a still column over.
        still = shortfall[:, 0] > -1e-11 * traverses.pressure
        shortfall[still, 0] = np.maximum(shortfall[still, 0], 1e-300)
        crossings += [_Crossing(row, 0.0, 0.0, True, False) for row in rows[still].tolist()]
    least = 1e-9 * _PRECISION * flows[:, -1]
    while rows.size:
        window, cell = np.nonzero(_worth_a_look(flows, shortfall))
        rows, ends = rows[window], (window[:, None], cell[:, None] + np.arange(2))
        flows, shortfall = flows[ends], shortfall[ends]
        done = flows[:, 1] - flows[:, 0] <= np.maximum(_PRECISION * flows[:, 1], least[rows])
        for row, (low, high), (below, above) in zip(
            *(each[done].tolist() for each in (rows, flows, shortfall)), strict=True
        ):
            if (below > 0.0) != (above > 0.0):
                crossings.append(
                    _Crossing(row, low, high, above > 0.0, abs(above - below) > _JUMP * traverses.pressure[row])
                )
        rows, shortfall = rows[~done], shortfall[~done]
        flows = np.linspace(flows[~done, 0], flows[~done, 1], 9, axis=1)
        shortfall = np.column_stack([shortfall[:, 0], traverses.shortfall(rows, flows[:, 1:-1]), shortfall[:, 1]])
    return traverses.describe(_distinct(sorted(crossings)))


class _Crossing(NamedTuple):
    """Two close flows between which the shortfall of one variation changes sign."""

    row: int
    low: float
    high: float
    rises: bool
    jumps: bool


def _worth_a_look(flows: Floats, shortfall: Floats) -> Mask:
    """The cells where the sign changes, and those so near zero that a jump or a dip inside could reach it."""
    before, after = shortfall[:, :-1], shortfall[:, 1:]
    changes = ((before > 0.0) != (after > 0.0)) & np.isfinite(before + after)
    # Within the resolution, the solver's noise can change the sign many times. One change is enough.
    changes &= (changes.cumsum(axis=1) == 1) | (flows[:, -1:] - flows[:, :1] > _RESOLUTION * flows[:, -1:])
    steps = np.pad(np.abs(after - before), ((0, 0), (1, 1)))
    reach = np.fmax.reduce([steps[:, :-2], steps[:, 1:-1], steps[:, 2:]])
    near = (np.minimum(np.abs(before), np.abs(after)) < reach) & (flows[:, :-1] > 0.0)
    return changes | (near & (np.diff(flows) > _RESOLUTION * flows[:, 1:]))


def _distinct(crossings: list[_Crossing]) -> list[_Crossing]:
    """Two crossings that cannot be told apart cancel."""
    kept: list[_Crossing] = []
    for each in crossings:
        if kept and kept[-1].row == each.row and each.low - kept[-1].high <= _RESOLUTION * each.high:
            kept.pop()
        else:
            kept.append(each)
    return kept


class _Traverses:
    """The variations of a case, packed once, to be traversed at any liquid flows."""

    def __init__(self, case: Case, settings: Mapping[str, Floats]) -> None:
        self._count = len(settings["air.flow"])
        varied = overlay(case, {**settings, "model.tolerance": min(case.model.tolerance, _TOLERANCE)})
        self._batch = pack(varied, self._count)
        self.loaded = resolve.has_load(case)
        depth = varied.riser.injector_depth + resolve.suction_length(varied.riser)
        self.pressure = np.broadcast_to(resolve.pressure_at_depth(varied, depth), self._count)

    def grid(self) -> Floats:
        """For each variation, liquid flows up to the most that the inlet could pass."""
        pumps = self._batch.pumps
        top = self._batch.sections["area"][:, 0] * np.sqrt(2.0 * self.pressure / pumps["liquid"]["density"])
        packed = pumps["solids"]["rate"] / pumps["solids"]["density"] * (1.0 - PACKING) / PACKING
        flows = np.geomspace(np.clip(packed, LEAST_FLOW * top, top), top, 80, axis=1)
        return flows if self.loaded else np.pad(flows, ((0, 0), (1, 0)))

    def _run(self, rows: ArrayLike, flows: Floats, detail: Detail) -> Records:
        rows = np.repeat(rows, flows.shape[1])
        return run_rows(self._batch, rows, {"liquid_flow": flows.ravel()}, detail).reshape(flows.shape)

    def shortfall(self, rows: ArrayLike, flows: Floats) -> Floats:
        """It is NaN where a closure fails, which a search that finds an answer need not have met."""
        found = self._run(rows, flows, Detail.PRESSURES)
        faulty = np.where(found["fault"] == Fault.PRESSURE, HIGHEST_PRESSURE, np.nan)
        return np.where(found["fault"] == Fault.NONE, found["shortfall"], faulty)

    def point_at(self, flow: float) -> OperatingPoint:
        crossing = _Crossing(0, flow, flow, True, False)
        return _point(crossing, self._run([0], np.array([[flow, flow]]), Detail.REGIMES)[0])

    def describe(self, crossings: list[_Crossing]) -> list[list[OperatingPoint]]:
        """The operating points of each variation, without any that would leave its solids behind or create energy."""
        rows = np.array([each.row for each in crossings], int)
        flows = np.array([(each.low, each.high) for each in crossings]).reshape(-1, 2) * _SIDES
        points: list[list[OperatingPoint]] = [[] for _ in range(self._count)]
        for crossing, sides in zip(crossings, self._run(rows, flows, Detail.REGIMES), strict=True):
            lifts = sides["solids_flow"][1] > 0.0 and sides["settling_margin"][1] >= 1.0
            possible = (lifts or not self.loaded) and not sides["efficiency"][1] > 1.0
            if possible or not crossing.rises:
                # The liquid's slight compression can turn a jump into a very steep ramp, which is a transition too.
                gained = np.bincount(self._batch.closures["pair_of"][0], np.diff(sides["regime_share"], axis=0)[0])
                points[crossing.row].append(
                    _point(crossing._replace(jumps=crossing.jumps or gained.max() > 0.2), sides)
                )
        # An unstable point is the threshold of a stable one above it, and means nothing without that.
        return [list(itertools.dropwhile(lambda each: not each.stable, reversed(row)))[::-1] for row in points]


def _point(crossing: _Crossing, sides: Records) -> OperatingPoint:
    names = [
        str(REGIME_NAMES[regime])
        for side in sides
        for regime in np.argsort(side["regime_onset"])
        if side["regime_share"][regime] > 1e-9 and crossing.high > 0.0
    ]
    flow, solids = 0.5 * (crossing.low + crossing.high), float(sides["solids_flow"].mean())
    return OperatingPoint(flow, solids, crossing.rises, bool(crossing.jumps), tuple(dict.fromkeys(names)))
