"""Sizing: the pump that does a duty in every condition on the least power, with a reserve and within limits."""

import dataclasses
import functools
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from riserflow.closures.support.errors import InputError, suggest
from riserflow.solver.assessment.fluids import about_the_fluids
from riserflow.solver.assessment.in_time.trials import Follower
from riserflow.solver.case import Case, given, overlay, replace, resolve
from riserflow.solver.case.editing import unthrottled
from riserflow.solver.findings import Finding, located
from riserflow.solver.quantities import Floats
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.steady import outcomes_at
from riserflow.solver.studies.sizing import remarks
from riserflow.solver.studies.sizing.choosing import Best, best_design
from riserflow.solver.studies.sizing.conditions import Condition, Requirements
from riserflow.solver.studies.sizing.search import COARSE, FINE
from riserflow.solver.studies.sizing.space import DesignSpace, starting_case

#: What sizing chooses, unless it is held.
CHOSEN = ("diameter", "injector_depth", "concentration", "air_line", "dissolution")

#: The shallower injectors that a design is compared with, as shares of its own depth.
SHALLOWER = (0.75, 0.5, 0.25)


class TradeOff(NamedTuple):
    """The best design with one thing changed, in SI. All but the depth is None if there is none.

    Attributes
    ----------
    injector_depth : float
        In m.
    case : Case or None
        The design.
    air_flow : float or None
        In kg/s.
    compressor_pressure : float or None
        The greater of the start-up and the running pressure, in Pa absolute.
    power : float or None
        At the shaft, in W.
    surges : bool
        It oscillates, and no stable design was found.
    """

    injector_depth: float
    case: Case | None = None
    air_flow: float | None = None
    compressor_pressure: float | None = None  #: absolute: the greater of the start-up and the running pressure
    power: float | None = None  #: at the shaft
    surges: bool = False  #: it oscillates, and no stable design was found

    @classmethod
    def of(cls, cases: Sequence[Case], surges: bool = False) -> "TradeOff":
        """For one design in its conditions: the case that takes the most power, and the most of each figure."""
        found = np.concatenate([outcomes_at(case, {}) for case in cases])
        case, power = cases[int(found["power"].argmax())], float(found["power"].max())
        pressure = float(np.maximum(found["startup_pressure"], found["supply_pressure"]).max())
        return cls(case.riser.injector_depth, case, float(found["air_flow"].max()), pressure, power, surges)


class _Problem(NamedTuple):
    """What a design was sought in, and where it lies in that space's unit cube."""

    space: DesignSpace
    needs: Requirements
    optimum: Floats

    def instead(self, space: DesignSpace, depth: float) -> "tuple[TradeOff, _Problem]":
        """The best design in a like space, sought from this one. It is only for comparing, so it is not run in time."""
        dropped = [axis for axis, name in enumerate(self.space.variables) if name not in space.variables]
        needs, near = dataclasses.replace(self.needs, in_time=False), np.delete(self.optimum, dropped, axis=0)
        best = best_design(space, needs, COARSE, near=near)
        found = TradeOff.of(_built(best), best.surges) if best.exists else TradeOff(depth)
        return found, _Problem(space, needs, best.design.cube) if best.exists else self


@dataclasses.dataclass(frozen=True, repr=False)
class Design(Headlined):
    """The best pump for a duty.

    Attributes
    ----------
    case : Case or None
        The design, in the condition that governs if there are several. None where no design exists.
    limits : list of str
        The limits that bind, or that stand in the way.
    message : str
        The outcome in words.
    conditions : list of Case
        The design in each condition, with its own air.
    condition_names : list of str
        Their names. It is empty for a single one.
    """

    case: Case | None  #: in the condition that governs, if there are several
    limits: list[str]  #: the limits that bind
    message: str
    conditions: list[Case] = dataclasses.field(default_factory=list, repr=False)  #: each with its own air
    condition_names: list[str] = dataclasses.field(default_factory=list, repr=False)  #: empty for a single one
    _problem: _Problem | None = dataclasses.field(default=None, repr=False, compare=False)

    def _headline(self) -> dict[str, Any]:
        if self.case is None:
            return {"exists": False, "limits": self.limits}
        pipe = {"diameter": self.case.riser.diameter, "injector_depth": self.case.riser.injector_depth}
        return pipe | {"air_flow": self.case.air.flow, "limits": self.limits}

    def to_dataframe(self) -> DataFrame:
        """A row for the design, and one for each of `shallower`. If there is no design, it is empty."""
        rows = [TradeOff.of(self.conditions or [self.case]), *self.shallower] if self.case else []
        return data_frame({name: [getattr(row, name) for row in rows] for name in TradeOff._fields if name != "case"})

    @property
    def governing(self) -> str | None:
        """The name of the condition that takes the most power; None unless there are several."""
        return self.condition_names[self.conditions.index(self.case)] if self.case and self.condition_names else None

    @functools.cached_property
    def shallower(self) -> list[TradeOff]:
        """What a shallower injector, and so a lower compressor pressure, would cost. Each takes a search of its own."""
        if self.case is None or self._problem is None or "injector_depth" not in self._problem.space.variables:
            return []
        space, last, found = self._problem.space, self._problem, list[TradeOff]()
        top, others = space.depths[0], tuple(name for name in space.variables if name != "injector_depth")
        for depth in (top + share * (self.case.riser.injector_depth - top) for share in SHALLOWER):
            other, last = last.instead(dataclasses.replace(space, variables=others, injector_depth=depth), depth)
            found.append(other)
            if other.case is None:
                break
        return found

    @functools.cached_property
    def back_pressures(self) -> dict[float, TradeOff]:
        """What a separator costs: the designs for half of its pressure and for none, by absolute outlet pressure."""
        if (
            self.case is None
            or self._problem is None
            or len({each.riser.outlet_pressure for each in self.conditions}) > 1
        ):
            return {}
        own, outside = self.case.riser.outlet_pressure, float(resolve.open_outlet_pressure(self.case))
        space, last, found = self._problem.space, self._problem, dict[float, TradeOff]()
        for pressure in [0.5 * own] * (0.5 * own > 1.2 * outside) + [outside] * (own > 1.02 * outside):
            changed = (
                each._replace(case=overlay(each.case, {"riser.outlet_pressure": pressure})) for each in space.conditions
            )
            found[pressure], last = last.instead(
                dataclasses.replace(space, conditions=tuple(changed)), self.case.riser.injector_depth
            )
        return found


class Brief(NamedTuple):
    """What may be chosen, and within which limits beyond the cases' own. `size` explains them."""

    hold: Collection[str]
    bores: Floats | None
    steps: int
    max_pressure: float | None
    max_velocity: float | None
    needs: Requirements


def design_for(conditions: Sequence[Condition], brief: Brief, follow: Follower) -> Design:
    for name in brief.hold:
        if name not in CHOSEN:
            raise InputError(Finding("size.unknown", name=name, hint=suggest(name, CHOSEN)))
    first, needs = conditions[0], brief.needs
    variables = tuple(name for name in CHOSEN[:2] if name not in brief.hold)
    if first.solids_flow is None or "concentration" in brief.hold:
        needs = dataclasses.replace(needs, max_concentration=None)
    # A pipe that is held has its line already, and an air pipe inside the riser is a part of that.
    is_free = "diameter" in variables and "air_line" not in brief.hold and not first.case.riser.air_pipe_diameter
    restated = tuple(_restated(each, brief, variables) for each in conditions)
    space = DesignSpace(restated, variables, brief.bores, brief.steps, is_free and bool(first.case.air_line.diameter))
    best = best_design(space, needs, FINE, "dissolution" not in brief.hold, follow)
    names = [str(each.name) for each in conditions if each.name]
    if not best.exists:
        limits, reasons = remarks.why_none(best)
        return Design(
            None, limits, str(Finding("size.message", parts=[*reasons, *about_the_fluids(first.case)])), [], names
        )

    built, binding, own = _built(best), remarks.binding(best, needs), conditions[best.governing]
    listed = [name.replace(", in time", " in time") for name in binding]
    held = Finding("size.bound", binding=listed) if binding else Finding("size.unbound")
    parts = [*remarks.risks(best, built), *remarks.governs(best), held if space.dimensions else Finding("size.held")]
    parts[:0] = remarks.needs_no_air(conditions, built)
    parts += [Finding("size.widest")] * ("widest bore searched" in binding)
    parts += [*remarks.changes_made(own.case, built[best.governing]), *remarks.in_hand(best, own, built, needs)]
    parts += about_the_fluids(own.case)
    if (rated := unthrottled(own.case).air.rated_pressure) and not brief.max_pressure:
        built = [replace(each, {"air.rated_pressure": rated}) for each in built]
    message = str(Finding("size.message", parts=parts))
    return Design(
        built[best.governing], binding, message, built, names, _Problem(best.design.space, needs, best.design.cube)
    )


def _restated(condition: Condition, brief: Brief, variables: Sequence[str]) -> Condition:
    """A condition as the search takes it: its case has the limits, and a fixed feed if the concentration is free."""
    case, solids = condition.case, condition.case.solids
    if solids is None and condition.solids_flow is not None:
        raise InputError(Finding("size.no-solids"))
    if (
        solids is not None
        and "concentration" in brief.hold
        and not solids.concentration
        and (solids.rate is not None or condition.solids_flow)
    ):
        raise InputError(Finding("size.needs-concentration"))
    if brief.max_pressure and unthrottled(case).air.rated_pressure:
        # A limit that is given takes the place of a typed rating.
        case = replace(case, {"air.rated_pressure": None})
    case, changes = starting_case(case, variables, brief.steps), {}
    if brief.max_pressure:
        changes["compressor.max_pressure"] = min(brief.max_pressure, given(case.compressor.max_pressure, np.inf))
    if brief.max_velocity:
        changes["riser.max_velocity"] = min(brief.max_velocity, given(case.riser.max_velocity, np.inf))
    if fed := condition.solids_flow is not None and "concentration" not in brief.hold:
        changes["solids.rate"] = given(condition.solids_flow)
    try:
        case = replace(case, changes)
    except InputError as error:
        raise InputError(*located(condition.name, error)) if condition.name else error from None
    return condition._replace(case=case, by_concentration=fed and solids is not None and solids.rate is None)


def _built(best: Best) -> list[Case]:
    """A case for each condition. One compressor serves them all, so it has the stages of the highest pressure."""
    design, conditions = best.design, best.design.space.conditions
    cases = [replace(each.case, design.changes_of(number)) for number, each in enumerate(conditions)]
    if len(cases) == 1:
        return cases
    stages = max(int(outcomes_at(case, {})["stages"][0]) for case in cases)
    return [replace(case, {"compressor.stages": stages}) for case in cases]
