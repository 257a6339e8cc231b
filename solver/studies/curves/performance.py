"""Performance curves: delivery against air flow, and against lift."""

import dataclasses
import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.solver.assessment.verdict import Breaches, LeftOut, Unchecked
from riserflow.solver.case import Case, Number, checked, replace, require_case, resolve
from riserflow.solver.equipment.compressor import greatest_flow
from riserflow.solver.findings import Finding
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Dataset, Floats, Mask
from riserflow.solver.results import DataFrame, Headlined
from riserflow.solver.steady import changes_with_regime, delivered, delivering, first_where, outcomes_at, raise_on_fault
from riserflow.solver.steady.thresholds import air_grid
from riserflow.solver.studies.curves.branches import Branch, Jump, with_branches
from riserflow.solver.studies.curves.special_points import Located, exact, locate, search_grid
from riserflow.solver.studies.sweeps import engine
from riserflow.solver.studies.sweeps.columns import Columns
from riserflow.solver.studies.sweeps.plan import make_plan
from riserflow.solver.studies.sweeps.verdicts import judge_columns

_POINTS = Number("count", 2, 100_000)

#: An air curve shows its peak if that is within this many times the air that the pump runs on.
_PEAK_WITHIN = 8.0

#: Otherwise it ends at this many times. So does that of a lift from over `_DEEP` metres, whose peak costs megawatts.
_FRAME = 2.5
_DEEP = 300.0


class SpecialPoint(NamedTuple):
    """A point of a curve that has been located exactly, in SI.

    Attributes
    ----------
    air_flow : float
        In kg/s.
    lift : float
        In m.
    liquid_flow : float
        In m³/s.
    solids_flow : float
        In kg/s wet.
    efficiency : float
        Nicklin's, as a share.
    power : float
        At the shaft, in W.
    """

    air_flow: float
    lift: float
    liquid_flow: float
    solids_flow: float
    efficiency: float
    power: float


@dataclass(frozen=True, repr=False)
class Curve(Unchecked, Headlined):
    """A pump's performance along its air flow or its lift, in SI.

    Attributes
    ----------
    case : Case
        The pump.
    key : str
        The dotted key that is varied.
    data : xarray.Dataset
        A sweep along that key, with its checks.
    special : dict of SpecialPoint
        The special points that exist, by name.
    own : SpecialPoint or None
        The case's own operating point. None if it gives no air.
    breaches : dict
        For each check, the points of `data` that do not pass it.
    limited_by : dict
        The check that holds back a special point.
    unmet : list of str
        The checks that no air flow passes, so that the special points do not.
    branches : list of Branch
        All of them, if the closures change with the regime.
    jumps : list of Jump
        From one stable branch to another.
    """

    case: Case
    key: str
    _columns: Columns  #: the values of `key` and the outputs, with the status in codes
    _labelled: Callable[[], Dataset]
    special: dict[str, SpecialPoint]
    own: SpecialPoint | None
    left_out: LeftOut
    breaches: Breaches
    limited_by: dict[str, str] = field(default_factory=dict)
    unmet: list[str] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    jumps: list[Jump] = field(default_factory=list)

    @functools.cached_property
    def data(self) -> Dataset:
        """The sweep. It is labelled when it is first used, since xarray is slow to load."""
        return self._labelled()

    def _headline(self) -> dict[str, Any]:
        return {"key": self.key, "points": self._columns["status"].size, "special": [*self.special]}

    def to_dataframe(self) -> DataFrame:
        """A row for each point of `data`, without its shares of the regimes."""
        return self.data.drop_dims("regime", errors="ignore").to_dataframe()


def arrays_of(curve: Curve) -> Columns:
    """The curve's `data` as plain arrays, with the status in codes and without the branches."""
    return curve._columns


def delivers(curve: Curve) -> Mask:
    """At each of its points."""
    return np.asarray(curve._columns["status"] == Status.DELIVERING)


def air_curve(case: Case, points: int = 61) -> Curve:
    """Find delivery, production and efficiency against air flow, over the range that someone would run.

    The special points are "onset", "best-efficiency", "greatest-delivery" and "choking". The middle two are the
    best that pass the checks. The last two may lie beyond the range.

    Parameters
    ----------
    case : Case
        The pump. It need not give any air.
    points : int
        The number of air flows.

    Returns
    -------
    Curve
        A sweep along `air.flow` as `data`, and the `special` points, in SI.

    Examples
    --------
    >>> import riserflow
    >>> curve = riserflow.air_curve(riserflow.load_case("kassab"), points=11)
    >>> curve.special["onset"].air_flow < curve.special["best-efficiency"].air_flow
    True
    """
    require_case(case)
    points = checked("points", _POINTS, points)
    own = own_point(case)
    precise = exact(case)
    grid = search_grid(precise, own.air_flow if own else 0.0)
    found = locate(case, grid) if grid.size else Located({}, {}, [])
    special = {name: _point(precise, {"air.flow": flow}) for name, flow in found.flows.items()}
    # With no solids the flow starts from nothing, and what is left at the onset is the search's own step.
    if special and special["onset"].liquid_flow < 1e-5 * special["greatest-delivery"].liquid_flow:
        special["onset"] = special["onset"]._replace(liquid_flow=0.0, efficiency=0.0)
    curve = _along(case, "air.flow", _framed(case, grid, own.air_flow if own else 0.0, points), special)
    return dataclasses.replace(curve, limited_by=found.limited_by, unmet=found.unmet)


def air_flows(case: Case, points: int) -> Floats:
    """The air flows of an `air_curve`, without the cost of its special points."""
    own = point.air_flow if (point := own_point(case)) else 0.0
    return _framed(case, search_grid(case, own), own, points)


def _framed(case: Case, grid: Floats, own: float, points: int) -> Floats:
    if grid.size:
        low, top = 0.8 * min(grid[0], own or np.inf), max(_useful_top(case, grid, own), 1.25 * own)
    else:
        low, top = 0.0, 2.0 * (own or air_grid(case)[56])
    # The curve bends most near the onset, so the points crowd there.
    return low + (top - low) * np.linspace(0.0, 1.0, points) ** 1.5


def _useful_top(case: Case, grid: Floats, own: float) -> float:
    if case.compressor.curve:
        return max(1.05 * greatest_flow(case), 1.5 * grid[0])
    outcomes = outcomes_at(case, {"air.flow": grid})
    efficiency, liquid = (np.where(delivering(outcomes), outcomes[name], 0.0) for name in ("efficiency", "liquid_flow"))
    peak = grid[np.argmax(liquid)]
    # With nothing to lift, the efficiency is no guide to where a pump would be run.
    has_lift = case.riser.lift > 0.0 or case.solids is not None
    usual = max(own, grid[np.argmax(efficiency)] if has_lift else 0.0, 1.25 * grid[0]) or peak
    shows_peak = case.riser.injector_depth <= _DEEP and (not own or peak <= _PEAK_WITHIN * usual)
    return float(1.25 * peak if shows_peak else min(1.25 * peak, _FRAME * usual))


def _along(case: Case, key: str, values: Floats, special: dict[str, SpecialPoint]) -> Curve:
    plan = make_plan(case, {key: values}, checks=True)
    columns = engine.solved(plan)
    judged = judge_columns(plan.case, {key: values}, columns)
    labelled = functools.partial(engine.to_dataset, plan, columns)
    curve = Curve(
        case, key, {key: values} | columns, labelled, special, own_point(case), judged.left_out, judged.breaches
    )
    if not changes_with_regime(case):
        return curve
    data, branches, jumps = with_branches(case, key, curve.data)
    return dataclasses.replace(curve, _labelled=data.copy, branches=branches, jumps=jumps)


def own_point(case: Case) -> SpecialPoint | None:
    """The case's operating point: with a compressor curve, where the two curves cross."""
    return _point(case, {}) if resolve.has_air(case) else None


def _point(case: Case, changes: dict[str, float]) -> SpecialPoint:
    (found,) = outcomes_at(case, {key: [value] for key, value in changes.items()})
    raise_on_fault(case, found["fault"], found["fault_distance"])
    lift = changes.get("riser.lift", case.riser.lift)
    figures = {name: lift if name == "lift" else found[name] for name in SpecialPoint._fields}
    figures |= {name: delivered(found["status"], found[name]) for name in ("liquid_flow", "efficiency")}
    return SpecialPoint(**{name: float(each) for name, each in figures.items()})


def head_curve(case: Case, points: int = 61) -> Curve:
    """Find delivery against lift on the case's air, down to "shut-off". The top of the pipe is lengthened or cut.

    Parameters
    ----------
    case : Case
        The pump, from `load_case` or `make_case`.
    points : int
        The number of lifts.

    Returns
    -------
    Curve
        A sweep along `riser.lift` as `data`, and the `special` points, in SI.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> curve = riserflow.head_curve(case, points=11)
    >>> curve.special["shut-off"].lift > case.riser.lift
    True
    """
    require_case(case)
    points = checked("points", _POINTS, points)
    if not resolve.has_air(case):
        raise InputError(Finding("curve.no-air"))
    riser = case.riser
    # An outlet under water starts from half of the pipe that it has above the injector.
    lowest = 0.0 if riser.lift >= 0.0 else 0.5 * (riser.lift - riser.injector_depth)
    if riser.section:
        top_pipe = resolve.pipes(riser)[-1]
        if top_pipe.inclination > 1.5:
            raise InputError(Finding("curve.level-top"))
        lowest = max(riser.lift - (1.0 - 1e-6) * float(top_pipe.rise), lowest)
        case = with_free_section(case, len(riser.section))
    shut_off = _shut_off(case, lowest)
    special = {} if shut_off is None else {"shut-off": _point(case, {"riser.lift": shut_off})}
    top = lowest + 2.0 * abs(riser.lift) + riser.injector_depth if shut_off is None else shut_off
    return _along(case, "riser.lift", np.linspace(lowest, top, points), special)


def _shut_off(case: Case, lowest: float) -> float | None:
    """The lift at which delivery ends. A pipe that is too short may not deliver either, so that end is passed over."""
    grid = np.unique([lowest, case.riser.lift, *(lowest + np.geomspace(1e-4, 19e3 - max(lowest, 0.0), 50))])
    working = np.flatnonzero(delivering(outcomes_at(case, {"riser.lift": grid}, Detail.PRESSURES)))
    if not working.size:
        return None
    stopped = (Status.NO_DELIVERY, Status.SOLIDS_NOT_LIFTED)
    return first_where(case, "riser.lift", grid[working[0] :], lambda found: np.isin(found["status"], stopped))


def with_free_section(case: Case, number: int) -> Case:
    """The same pump, in which only the section of this number, from 1, grows with the depth and the lift."""
    pipes = enumerate(resolve.pipes(case.riser), 1)
    lengths = {f"riser.section.{each}.length": None if each == number else float(pipe.length) for each, pipe in pipes}
    return replace(case, lengths | {"riser.suction_length": float(resolve.suction_length(case.riser))})
