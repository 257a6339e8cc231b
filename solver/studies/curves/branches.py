"""The branches of a curve whose closures change with the regime, and the hysteresis between them."""

import itertools
from typing import NamedTuple

import numpy as np

from riserflow.solver.case import Case
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.quantities import Dataset, Floats, Mask
from riserflow.solver.steady import OperatingPoint, outcomes_at
from riserflow.solver.steady.operating_points import scan

#: Steps are halved until no operating point moves by more than this share of the greatest flow.
_STRIDE = 0.02

#: The shortest step, as a share of the air flow or the lift.
_PRECISION = 2e-4

#: The operating points at each value of the curve's key.
PointsAlong = dict[float, list[OperatingPoint]]


class Branch(NamedTuple):
    """Operating points that follow on from each other, in SI.

    Attributes
    ----------
    along : array
        The air flow in kg/s or the lift in m, rising.
    liquid_flow : array
        In m³/s.
    stable : bool
        Whether the flow returns to it after a slow disturbance.
    on_transition : array of bool
        The points that sit on a change of regime.
    regimes : tuple of str
        All that it passes through.
    """

    along: Floats
    liquid_flow: Floats
    stable: bool
    on_transition: Mask
    regimes: tuple[str, ...]


class Jump(NamedTuple):
    """Where a branch ends under a pump whose air or lift is slowly changed, in SI.

    Attributes
    ----------
    at : float
        The air flow in kg/s, or the lift in m.
    rising : bool
        It happens as the air or the lift rises, and not as it falls.
    before, after : float
        The liquid flow, in m³/s.
    """

    at: float
    rising: bool
    before: float
    after: float


def with_branches(case: Case, key: str, data: Dataset) -> tuple[Dataset, list[Branch], list[Jump]]:
    """A curve's data with a variable for each branch and for the two ways along it, the branches, and the jumps."""
    grid = data[key].to_numpy()
    slices = _refined(case, key, grid)
    strands = _linked(slices)
    branches = [_branch(strand) for strand in strands]
    columns, jumps = {}, []
    for way in ("rising", "falling"):
        path, met = _follow(slices, strands, way == "rising")
        jumps += met
        columns[f"liquid_flow_{way}"] = [path[each] for each in grid.tolist()]
    for number, (strand, branch) in enumerate(zip(strands, branches, strict=True), 1):
        flows = [strand[each].liquid_flow if each in strand else np.nan for each in grid.tolist()]
        columns[f"branch_{number}_{'stable' if branch.stable else 'unstable'}"] = flows
    added = {name: (data[key].dims, np.array(flows), {"units": "m3/s"}) for name, flows in columns.items()}
    return data.assign(added), branches, jumps


def _slices(case: Case, key: str, values: Floats) -> PointsAlong:
    settings = {key: values}
    if key != "air.flow":
        settings["air.flow"] = outcomes_at(case, settings, Detail.PRESSURES)["air_flow"]
    return dict(zip(values.tolist(), scan(case, settings), strict=True))


def _stride(slices: PointsAlong) -> float:
    return _STRIDE * max((each.liquid_flow for points in slices.values() for each in points), default=0.0)


def _refined(case: Case, key: str, grid: Floats) -> PointsAlong:
    """Halve each step in which a branch may begin, end or meet a transition."""
    slices = _slices(case, key, grid)
    stride, least = _stride(slices), 0.01 * _PRECISION * np.ptp(grid)

    def alike(before: list[OperatingPoint], after: list[OperatingPoint]) -> bool:
        return len(before) == len(after) and all(
            abs(one.liquid_flow - other.liquid_flow) <= stride
            and (one.on_transition, one.regimes) == (other.on_transition, other.regimes)
            for one, other in zip(before, after, strict=True)
        )

    while middles := [
        0.5 * (low + high)
        for low, high in itertools.pairwise(sorted(slices))
        if high - low > max(_PRECISION * abs(high), least) and not alike(slices[low], slices[high])
    ]:
        slices |= _slices(case, key, np.array(middles))
    return dict(sorted(slices.items()))


def _linked(slices: PointsAlong) -> list[dict[float, OperatingPoint]]:
    """Join each point to the nearest of its own stability at the next value, nearest pairs first."""
    strands: list[dict[float, OperatingPoint]] = []
    ends: dict[OperatingPoint, dict[float, OperatingPoint]] = {}
    reach = 2.0 * _stride(slices)
    for value, points in slices.items():
        pairs = [(old, new) for old in ends for new in points if old.stable == new.stable]
        joined = {}
        for old, new in sorted(pairs, key=_gap):
            if old in ends and new not in joined and _gap((old, new)) <= reach:
                joined[new] = ends.pop(old)
        for point in points:
            if point not in joined:
                strands.append(joined.setdefault(point, {}))
            joined[point][value] = point
        ends = joined
    return strands


def _gap(pair: tuple[OperatingPoint, OperatingPoint]) -> float:
    return abs(pair[0].liquid_flow - pair[1].liquid_flow)


def _branch(strand: dict[float, OperatingPoint]) -> Branch:
    flows, _, stable, on_transition, regimes, _ = zip(*strand.values(), strict=True)
    passed = tuple(dict.fromkeys(itertools.chain(*regimes)))
    return Branch(np.array(list(strand)), np.array(flows), stable[0], np.array(on_transition), passed)


def _follow(
    slices: PointsAlong, strands: list[dict[float, OperatingPoint]], rising: bool
) -> tuple[dict[float, float], list[Jump]]:
    """The liquid flow at each value, of a pump that keeps to its branch until that ends; and its jumps."""
    path, jumps, strand, flow = {}, [], dict[float, OperatingPoint](), 0.0
    for value in slices if rising else reversed(slices):
        if value not in strand:
            point = _settles_at(slices[value], flow)
            if strand and point:
                jumps.append(Jump(value, rising, flow, point.liquid_flow))
            strand = next((each for each in strands if point and each.get(value) is point), {})
        path[value] = flow = strand[value].liquid_flow if strand else 0.0
    return path, jumps


def _settles_at(points: list[OperatingPoint], flow: float) -> OperatingPoint | None:
    """The stable point that a flow drifts to: unstable ones part their reaches. Solids are fed to a running pump."""
    threshold = max((each.liquid_flow for each in points if not each.stable and each.liquid_flow < flow), default=0.0)
    return next((each for each in points if each.stable and each.liquid_flow >= threshold), None)
