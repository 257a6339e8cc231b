"""Sizing as a user asks for it: its conditions and its limits, read and checked."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from riserflow.api.progress import following
from riserflow.closures.support.errors import InputError
from riserflow.reading import flows
from riserflow.reading.case_file import change_case
from riserflow.reading.values import Steps, quantity, read_axes, share
from riserflow.solver.case import Case, Number, checked, find_key, require_case, resolve, value_at
from riserflow.solver.case.editing import plain_key, setting_of
from riserflow.solver.case.pipe_sizes import STANDARD_BORES
from riserflow.solver.findings import Amount, Finding, located
from riserflow.solver.quantities import Floats
from riserflow.solver.studies.sizing.conditions import LIQUID_DUTY, SOLIDS_DUTY, Condition, Requirements
from riserflow.solver.studies.sizing.design import Brief, Design, design_for

MOST_CONDITIONS = 36

#: How a duty of each kind is read, and its range.
_DUTIES = {
    "liquid_flow": (flows.liquid_flow, LIQUID_DUTY),
    "solids_flow": (flows.solids_flow, SOLIDS_DUTY),
}

#: Keys that are the same in every condition, since they belong to the one pipe or compressor, or are chosen.
_SHARED = (
    "air.", "compressor.", "air_line.diameter", "injector.", "riser.diameter", "riser.width", "riser.breadth",
    "riser.air_pipe_diameter", "riser.section", "transient.", "gas.",
)  # fmt: skip

#: To vary one of these keys is to hold what it sets.
_HOLDING = {
    **dict.fromkeys(("riser.injector_depth", "riser.submergence", "riser.length"), "injector_depth"),
    "solids.concentration": "concentration",
    "model.dissolution": "dissolution",
}


def size(
    case: Case,
    *,
    liquid_flow: float | str | Sequence[float | str] | Floats | None = None,
    solids_flow: float | str | Sequence[float | str] | Floats | None = None,
    over: Mapping[str, Any] | None = None,
    hold: str | Sequence[str] = (),
    bores: str | Sequence[float | str] | None = None,
    steps: int = 1,
    reserve: float | str = 0.2,
    min_margin: float | str = 1.5,
    max_pressure: float | str | None = None,
    max_velocity: float | str | None = None,
    max_concentration: float | str = 0.2,
    in_time: bool = False,
    progress: bool = False,
) -> Design:
    """Find the air flow, bore, injector depth and air line that do a duty on the least power.

    The duty is `liquid_flow` or `solids_flow`. The case's own ratings are limits too.

    Parameters
    ----------
    case : Case
        It gives the liquid, the solids, and the places of the inlet and the outlet. It need not give any air.
    liquid_flow : float, str or list, optional
        In m³/s, or text with its unit. Each of a list is a condition.
    solids_flow : float, str or list, optional
        In kg/s wet, or text with its unit. Each of a list is a condition.
    over : dict, optional
        Lists of values by dotted key, in SI or as text. One pipe and one compressor then serve every combination,
        each with its own air.
    hold : list of str
        Which of "diameter", "injector_depth", "concentration", "air_line" and "dissolution" to keep as the case has
        them.
    bores : str or list, optional
        Either "standard", or the bores to choose from, in m or as text. By default any bore will do.
    steps : int
        The number of bores along the riser, from 1 to 5.
    reserve : float or str
        The share of its duty by which the design could carry more solids. It also delivers on 5 % less air, is
        stable, and has a suction leg that keeps the air in. A reserve of 0 drops all four, and gives the bare
        optimum.
    min_margin : float or str
        The least settling margin, a ratio of velocities.
    max_pressure : float or str, optional
        The compressor's limit, running and at start-up, in Pa absolute, or text with its unit.
    max_velocity : float or str, optional
        The limit anywhere in the pipe, in m/s, or text with its unit.
    max_concentration : float or str
        The limit on the delivered solids, as a fraction by volume or text.
    in_time : bool
        Also pass the checks of a start and a restart, which takes longer.
    progress : bool
        Show a bar while it runs.

    Returns
    -------
    Design
        The designed `case`, or None if there is none; the `limits` that hold it; and a `message`.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> design = riserflow.size(case, liquid_flow="1 m3/h", hold=["diameter", "injector_depth"], reserve=0)
    >>> print(f"{riserflow.solve(design.case).liquid_flow * 3600:.1f} m³/h")
    1.0 m³/h
    """
    require_case(case)
    kind, duties, axes = _axes(case, {"liquid_flow": liquid_flow, "solids_flow": solids_flow}, over)
    held = {hold} if isinstance(hold, str) else {*hold}
    pressures = Number("pressure", float(resolve.surface_pressure(case.site)) + 1.0, 1e12)
    most_pressure = _limit("max_pressure", max_pressure, "compressor.max_pressure", pressures, case)
    needs = Requirements(
        _share("reserve", reserve, Number("fraction", 0.0, 3.0)),
        checked("min_margin", Number("number", 1.0, 1e4), quantity("min_margin", min_margin, "number")),
        _share("max_concentration", max_concentration, Number("fraction", 0.002, 0.6)),
        bool(in_time),
    )
    brief = Brief(
        hold=held | {_HOLDING[key] for key in axes if key in _HOLDING},
        bores=_bore_choices(bores),
        steps=checked("steps", Number("count", 1, 5), steps),
        # The key has a narrower range than the argument, and no compressor comes near its top.
        max_pressure=most_pressure and min(most_pressure, 1500e5),
        max_velocity=_limit("max_velocity", max_velocity, "velocity", Number("velocity", 1e-3, 1e6), case),
        needs=needs,
    )
    with following(progress) as follower:
        return design_for([*_conditions(case, kind, duties, axes)], brief, follower)


def _share(name: str, value: Any, bounds: Number) -> Any:
    return checked(name, bounds, share(name, value, bounds))


def _limit(name: str, value: Any, kind: str, bounds: Number, case: Case) -> float | None:
    return None if value is None else checked(name, bounds, quantity(name, value, kind, case))


def _bore_choices(bores: Any) -> Floats | None:
    if bores is None or (isinstance(bores, str) and bores.lower() == "standard"):
        return None if bores is None else STANDARD_BORES
    if isinstance(bores, str) or len(bores) == 0:
        raise InputError(Finding("size.bores"))
    return np.array(
        [checked("bores", Number("length", 1e-3, 20.0), quantity("bores", each, "riser.diameter")) for each in bores]
    )


def _is_list(values: Any) -> bool:
    return isinstance(values, list | tuple | range) or getattr(values, "ndim", 0) == 1


def _axes(case: Case, duties: dict[str, Any], over: Any) -> tuple[str, list[Any], dict[str, list[Any]]]:
    """The kind of duty, its values, and those of each varied key. A duty among the keys replaces any other."""
    if over is not None and not isinstance(over, Mapping):
        raise InputError('over must be a dictionary, as in {"riser.injector_depth": ["18 m", "38 m"]}.')
    axes, duties = {}, {name: value for name, value in duties.items() if value is not None}
    usual = next(iter(duties), "solids_flow" if case.solids else "liquid_flow")
    duty_keys = {"solids.rate": "solids_flow", "duty": usual}
    for typed, values in (over or {}).items():
        if isinstance(values, Steps):
            (values,) = read_axes(case, {typed: values}, together=False).values()
        if not _is_list(values) or len(values) == 0:
            raise InputError(f"{typed} needs a list of values, not {values!r:.60}.")
        name = duty_keys.get(plain_key(typed), plain_key(typed))
        if name in _DUTIES:
            duties[name] = values
        elif (key := find_key(typed)[0]).startswith(_SHARED):
            raise InputError(Finding("size.shared", key=key))
        elif key in axes:
            raise InputError("A key is varied twice.")
        else:
            axes[key] = list(values)
            if find_key(key)[1].number and key != "solids.diameter":  # which may be a grading
                read_axes(case, {key: values}, together=False)  # for its echoes, and its refusal of a shared unit
    if len(duties) != 1:
        raise InputError(Finding("size.one-duty"))
    ((kind, values),) = duties.items()
    listed = list(values) if _is_list(values) else [values]
    if not 0 < (count := len(listed) * math.prod(map(len, axes.values()))) <= MOST_CONDITIONS:
        raise InputError(Finding("size.too-many", count=count, most=MOST_CONDITIONS))
    return kind, listed, axes


def _conditions(case: Case, kind: str, duties: list[Any], axes: dict[str, list[Any]]) -> Iterator[Condition]:
    read, bounds = _DUTIES[kind]
    for *values, duty in itertools.product(*axes.values(), duties):
        changes = dict(zip(axes, values, strict=True))
        try:
            changed = change_case(case, changes) if changes else case
        except InputError as error:
            typed = ", ".join(f"{key} = {value}" for key, value in changes.items())
            raise InputError(*located(f"The condition {typed}", error)) from None
        # A dry duty is read at each condition's own moisture.
        flow = checked(kind, bounds, read(kind, duty, changed))
        settings = [_setting(key, changed, typed, axes[key]) for key, typed in changes.items()]
        settings += [Finding("condition.duty", duty=Amount(flow, bounds.shown_as))] * (len(duties) > 1)
        name = Finding("condition.name", settings=settings) if settings else None
        yield Condition(changed, name=name, **{kind: flow})


def _setting(key: str, case: Case, typed: Any, every: list[Any]) -> Finding:
    """What is neither a number nor text, such as a list of sieves, goes by its place in the list."""
    if not isinstance(value := value_at(case, key), str) and (value is None or find_key(key)[1].number is None):
        place = next(place for place, each in enumerate(every, 1) if each is typed)
        value = typed if isinstance(typed, str) else f"no. {place}"
    return setting_of(case, key, value)
