"""What cannot run in time, and why."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from riserflow.closures.constants import GRAVITY
from riserflow.closures.flow import Regime
from riserflow.closures.support.errors import InputError
from riserflow.solver.case import Case, Transient, overlay, resolve
from riserflow.solver.equipment.air_line import air_line_of, stored_volume
from riserflow.solver.findings import Finding
from riserflow.solver.steady.local import local_flow
from riserflow.solver.transient.kernel.slip import VANISHING_FLUX

#: The largest run that is begun, in cells times steps. It takes about a quarter of an hour.
MOST_CELL_STEPS = 2e9

#: A drift of less than this many sqrt(g D) counts as none.
LEAST_DRIFT = 1e-3

#: The solver steps over a narrow band in which a closure's void runs the wrong way, but not over this share of flows.
MOST_REVERSED = 0.05

#: The flow leaves these regimes before it stops, so their closures need no drift.
_FAST = (Regime.DISPERSED, Regime.ANNULAR, Regime.MIST)


def refuse_unfit(case: Case, plan: Transient) -> None:
    """Raise an InputError that lists every reason why this run cannot be made."""
    if problems := [*_plan_problems(case, plan), *_closure_problems(case)]:
        raise InputError(*dict.fromkeys(problems))


def refuse_size(work: float, duration: float) -> None:
    """Raise an InputError for a run of too many cell-steps."""
    if work > MOST_CELL_STEPS:
        raise InputError(
            Finding("unfit.size", work=round(work / 1e6, -1), most=MOST_CELL_STEPS / 1e6, duration=duration)
        )


def has_line_volume(case: Case) -> bool:
    return stored_volume(air_line_of(case)) > 0.0


def _plan_problems(case: Case, plan: Transient) -> Iterator[Finding]:
    if plan.air_line == "flooded" and not has_line_volume(case):
        yield Finding("unfit.flooded-line")
    if plan.air_line == "flooded" and plan.start == "steady":
        yield Finding("unfit.flooded-running")
    if plan.start == "slurry" and not (case.solids and case.solids.concentration):
        yield Finding("unfit.slurry")
    if case.air.supply_pressure is not None and any(change.share > 1.0 for change in plan.air):
        yield Finding("unfit.more-air")
    if case.solids is None and any(change.share not in (0.0, 1.0) for change in plan.feed):
        yield Finding("unfit.feed")
    if sum(point.share for point in case.air.injection) > 1.0 - 1e-6:
        yield Finding("unfit.shares")


def _closure_problems(case: Case) -> Iterator[Finding]:
    for regime, (name, _) in resolve.closures_by_regime(case.model).items():
        key = "model.void" if name == case.model.void else f"model.by_regime.{regime.name.lower()}.void"
        alone = overlay(case, {"model.by_regime": None, "model.void": name})
        if reason := _void_problem(alone, needs_drift=regime not in _FAST):
            yield Finding("unfit.closure", key=key, name=name, reason=reason)


def _void_problem(case: Case, needs_drift: bool) -> Finding | None:
    pipes = resolve.pipes(case.riser)
    bores = np.array([pipe.diameter for pipe in pipes])
    place = {"pressure": case.riser.outlet_pressure, "roughness": 0.0, "distance": 0.5 * case.riser.injector_depth}

    def void(gas: ArrayLike, liquid: ArrayLike, bore: ArrayLike, inclination: ArrayLike) -> np.ndarray:
        state = {"gas_flux": gas, "liquid_flux": liquid, "diameter": bore, "inclination": inclination}
        return np.asarray(local_flow(case, {**state, **place}).void_fraction)

    # In a pipe that lies nearly flat the gas need not rise.
    tilt = np.minimum([pipe.inclination for pipe in pipes], 1.0)
    drift = VANISHING_FLUX / void(VANISHING_FLUX, 0.0, bores, tilt)
    if needs_drift and np.any(drift < LEAST_DRIFT * np.sqrt(GRAVITY * bores)):
        return Finding("unfit.no-drift")
    gas, liquid = np.meshgrid(np.geomspace(0.02, 20.0, 13), np.geomspace(0.02, 5.0, 9))
    shift = 1e-4 * np.minimum(gas, liquid)
    here, more_gas, traded = void(
        [gas, gas + shift, gas + shift], [liquid, liquid, liquid - shift], bores[-1], pipes[-1].inclination
    )
    if np.mean((more_gas <= here) | (traded <= here)) > MOST_REVERSED:
        return Finding("unfit.no-rise")
    return None
