"""What would steady an unstable pump. Each remedy is proved by solving the changed case."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from riserflow.solver.case import Case, overlay, resolve
from riserflow.solver.case.merging import merged
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.stability.analysis import is_stable
from riserflow.solver.stability.modes import Remedies, Remedy
from riserflow.solver.steady import delivering, outcomes_at

#: The multiples of the air, and of the holes' diameter, that are tried in turn.
MORE_AIR = (1.15, 1.4, 2.0, 3.0, 5.0, 10.0)
LESS_AIR = (0.85, 0.7, 0.5, 0.3)
SMALLER_HOLES = (0.85, 0.7, 0.5, 0.3, 0.1)

#: A remedy goes this far past the limit of stability that was bracketed, so that its rounded figure is stable too.
ALLOWANCE = 1.02


def remedies(case: Case, air_flow: float) -> Remedies:
    """The least change of each kind that steadies a pump which runs on this air flow."""
    if air_flow == 0.0:
        return Remedies()
    return Remedies(_other_air(case, air_flow), _smaller_holes(case, air_flow))


def _other_air(case: Case, air_flow: float) -> Remedy | None:
    """More air or, failing that, less, from the same kind of supply: by its flow, its pressure or its size."""

    def changes(factor: float) -> dict[str, float]:
        if case.compressor.curve:
            duties = enumerate(case.compressor.curve, 1)
            return {f"compressor.curve.{number}.flow": factor * duty.flow for number, duty in duties}
        return _on_this_air(case, {}, factor * air_flow)

    found = _first_stable(case, changes, MORE_AIR, ALLOWANCE) or _first_stable(case, changes, LESS_AIR, 1.0 / ALLOWANCE)
    return found and found._replace(factor=found.air_flow / air_flow)


def _smaller_holes(case: Case, air_flow: float) -> Remedy | None:
    """Smaller holes on the same air. They help only where the flow through them can vary."""
    size = resolve.injector_value(case.injector, "hole_diameter")
    if size is None or (case.air.flow is not None and case.air_line.diameter is None):
        return None

    def changes(factor: float) -> dict[str, float]:
        holes = {"injector.hole_diameter": factor * size}
        return holes if case.compressor.curve else _on_this_air(case, holes, air_flow)

    return _first_stable(case, changes, SMALLER_HOLES, 1.0 / ALLOWANCE)


def _on_this_air(case: Case, changes: dict[str, float], air_flow: float) -> dict[str, float]:
    """The changes, with the air flow or the supply pressure that gives this much air."""
    if case.air.supply_pressure is None:
        return changes | {"air.flow": air_flow}
    (outcome,) = outcomes_at(case, changes | {"air.flow": air_flow})
    return changes | {"air.supply_pressure": float(outcome["supply_pressure"])}


def _first_stable(
    case: Case, changes: Callable[[float], dict[str, float]], factors: Iterable[float], allowance: float
) -> Remedy | None:
    """The factor nearest to 1 that steadies the pump, to about 5 %. On many sections, a stand-in finds it."""

    def steadies(pump: Case, factor: float) -> bool:
        changed = changes(factor)
        return bool(delivering(outcomes_at(pump, changed, Detail.DELIVERY))[0]) and is_stable(overlay(pump, changed))

    near, stand_in = 1.0, merged(case)
    for far in factors:
        if steadies(stand_in, far):
            break
        near = far
    else:
        return None
    while abs(math.log(far / near)) > 0.04:
        middle = math.sqrt(near * far)
        near, far = (near, middle) if steadies(stand_in, middle) else (middle, far)
    for factor in far * allowance ** np.array([1.0, 0.0, 6.0, 20.0]):
        if steadies(case, factor):
            (outcome,) = outcomes_at(case, changes(factor))
            return Remedy(float(factor), float(outcome["air_flow"]), float(outcome["supply_pressure"]))
    return None
