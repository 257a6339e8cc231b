"""What cannot run in time, and why."""

from collections.abc import Iterator

import numpy as np

from riserflow.closures.constants import GRAVITY
from riserflow.closures.flow import Regime
from riserflow.closures.support.errors import InputError
from riserflow.solver.case import resolve
from riserflow.solver.case.editing import overlay
from riserflow.solver.case.tables import Case
from riserflow.solver.case.transient import Transient
from riserflow.solver.equipment.air_line import air_line_of, stored_volume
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
            f"This run would take about {round(work / 1e6, -1):.0f} million cell-steps, and the limit is "
            f"{MOST_CELL_STEPS / 1e6:g} million. Shorten it from {duration:g} s, or use fewer cells: "
            "the work grows as their number squared."
        )


def has_line_volume(case: Case) -> bool:
    return stored_volume(air_line_of(case)) > 0.0


def _plan_problems(case: Case, plan: Transient) -> Iterator[str]:
    if plan.air_line == "flooded" and not has_line_volume(case):
        yield (
            'transient.air_line = "flooded" needs a line and holes to empty it through. Give air_line.diameter, '
            "injector.holes and injector.hole_diameter. An open end is one hole of the line's bore."
        )
    if plan.air_line == "flooded" and plan.start == "steady":
        yield 'transient.air_line = "flooded" needs start = "still": a running pump has a dry line.'
    if plan.start == "slurry" and not (case.solids and case.solids.concentration):
        yield 'transient.start = "slurry" fills the pipe at solids.concentration. Give that, or start "still".'
    if case.air.supply_pressure is not None and any(change.share > 1.0 for change in plan.air):
        yield "transient.air: a share above 1 needs air.flow, since air.supply_pressure already drives all it can."
    if case.solids is None and any(change.share not in (0.0, 1.0) for change in plan.feed):
        yield "transient.feed changes the solids, and the case has none. Add [solids], or remove the feed."
    if sum(point.share for point in case.air.injection) > 1.0 - 1e-6:
        yield (
            "air.injection: the shares leave no air for the main injector, whose holes set the flow in time. "
            "Make the deepest point that has air the main injector."
        )


def _closure_problems(case: Case) -> Iterator[str]:
    for regime, (name, _) in resolve.closures_by_regime(case.model).items():
        key = "model.void" if name == case.model.void else f"model.by_regime.{regime.name.lower()}.void"
        alone = overlay(case, {"model.by_regime": None, "model.void": name})
        if reason := _void_problem(alone, needs_drift=regime not in _FAST):
            yield f'{key}: the closure "{name}" cannot run in time. {reason}'


def _void_problem(case: Case, needs_drift: bool) -> str | None:
    pipes = resolve.pipes(case.riser)
    bores = np.array([pipe.diameter for pipe in pipes])
    place = {"pressure": case.riser.outlet_pressure, "roughness": 0.0, "distance": 0.5 * case.riser.injector_depth}

    def void(gas: object, liquid: object, bore: object, inclination: object) -> np.ndarray:
        state = {"gas_flux": gas, "liquid_flux": liquid, "diameter": bore, "inclination": inclination}
        return np.asarray(local_flow(case, state | place).void_fraction)

    # In a pipe that lies nearly flat the gas need not rise.
    tilt = np.minimum([pipe.inclination for pipe in pipes], 1.0)
    drift = VANISHING_FLUX / void(VANISHING_FLUX, 0.0, bores, tilt)
    if needs_drift and np.any(drift < LEAST_DRIFT * np.sqrt(GRAVITY * bores)):
        return (
            "Its gas does not rise through still liquid in this pipe, so a stopped pump would never drain. "
            'Choose one with a drift velocity, such as "ishii-chisholm" or "nicklin".'
        )
    gas, liquid = np.meshgrid(np.geomspace(0.02, 20.0, 13), np.geomspace(0.02, 5.0, 9))
    shift = 1e-4 * np.minimum(gas, liquid)
    here, more_gas, traded = void(
        [gas, gas + shift, gas + shift], [liquid, liquid, liquid - shift], bores[-1], pipes[-1].inclination
    )
    if np.mean((more_gas <= here) | (traded <= here)) > MOST_REVERSED:
        return (
            "Its void does not rise with the gas flux, so a void does not tell how fast the gas moves. "
            "Choose one whose void rises with the gas's share of the flow."
        )
    return None
