"""Why a model differs from the march: the march is given the model's assumptions, one after another."""

import dataclasses
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from riserflow.closures.constants import ATMOSPHERE
from riserflow.solver.analytical import AnalyticalModel
from riserflow.solver.analytical.airlift import Airlift
from riserflow.solver.analytical.assumptions import NUMBERS, Assumptions
from riserflow.solver.case import Case, find_key
from riserflow.solver.case.editing import with_values
from riserflow.solver.findings import Finding
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.kernel.shortcuts import Momentum, Shortcuts
from riserflow.solver.quantities import Floats
from riserflow.solver.steady import delivered
from riserflow.solver.steady.packing import pack
from riserflow.solver.steady.running import run

#: In the order in which they are taken. Each keeps those before it. Friction comes before slip, because a friction
#: closure that reads the holdup goes far astray on the holdup of no slip.
STEPS = ("pipe", "clear_liquid", "friction", "slip", "expansion", "acceleration", "air_mass")

#: The pump as an `Airlift` describes it, but for its numbers. `airlift.left_out` warns of the same things.
_PLAIN_PIPE: dict[str, Any] = {
    "riser.section": (),
    "riser.suction_length": 0.0,
    "riser.inclination": 0.0,
    "riser.air_pipe_diameter": 0.0,
    "riser.outlet_loss": 0.0,
    "riser.outlet_pressure": ATMOSPHERE,
    "site.pressure": ATMOSPHERE,
    "air.injection": (),
    "injector.loss": 0.0,
    "injector.effectiveness": 1.0,
    "model.gas": "ideal",
    "model.dissolution": "none",
}
_NUMBERS_OF_THE_PUMP = {
    "riser.diameter": "diameter",
    "riser.roughness": "roughness",
    "air.flow": "air_flow",
    "liquid.density": "liquid_density",
}


def steps_of(assumes: Assumptions | None) -> list[str]:
    """The steps that a model declares."""
    if assumes is None:
        return []
    return [step for step in STEPS if step == "pipe" or getattr(assumes, step) is not Assumptions._field_defaults[step]]


def flows_assuming(
    model: AnalyticalModel, case: Case, pumps: Sequence[Airlift], complain: Callable[[int, Finding], None]
) -> Iterator[tuple[str, Floats]]:
    """The march's delivery after each of a model's steps, or NaN where it has none.

    The numbers of `case` may be arrays, with a value for each of `pumps`. Where a function that gives an assumed number
    fails, `complain` is told which pump it is, and why.
    """
    assert model.assumes is not None
    assumed = {name: _number(model, name, pumps, complain) for name in NUMBERS}
    spoiled = np.broadcast_to(np.isnan(sum(assumed.values())), len(pumps))
    shortcuts, inlet_loss = Shortcuts(), assumed["inlet_loss"]
    for step in steps_of(model.assumes):
        changes: Mapping[str, Any] = {}
        match step, getattr(model.assumes, step, None):
            case "pipe", _:
                numbers = {key: _column(pumps, name) for key, name in _NUMBERS_OF_THE_PUMP.items()}
                changes = _PLAIN_PIPE | numbers | {"riser.inlet_loss": inlet_loss}
            case "clear_liquid", _:
                changes = {"solids": None}
            case "slip", str(name):
                changes = {"model.void": name} | ({"model.solids_slip": "none"} if name == "homogeneous" else {})
            case "slip", _:
                changes = {"model.void": "constant-slip", "model.slip_ratio": assumed["slip"]}
            case "friction", str(name):
                changes = {"model.friction": name, "model.friction_factor": None}
            case "friction", _:
                changes = {"model.friction": "homogeneous", "model.friction_factor": assumed["friction"]}
            case "expansion", _:
                shortcuts = dataclasses.replace(shortcuts, held_density=_column(pumps, "mean_air_density"))
            case "acceleration", "no-slip":
                shortcuts = dataclasses.replace(shortcuts, momentum=Momentum.MIXED.value)
            case "acceleration", _:
                # The inlet costs 1 + K velocity heads, of which the first brings the liquid up from rest.
                changes = {"riser.inlet_loss": inlet_loss - 1.0}
                shortcuts = dataclasses.replace(shortcuts, momentum=Momentum.UNAERATED.value)
            case "air_mass", _:
                shortcuts = dataclasses.replace(shortcuts, massless_air=True)
        case = with_values(case, {**changes, **({"model.by_regime": None} if step in ("slip", "friction") else {})})
        found = run(pack(case, len(pumps), shortcuts=shortcuts), Detail.PRESSURES, invalid=spoiled)[0]
        yield step, np.where(found["status"] < Status.INVALID, delivered(found["status"], found["liquid_flow"]), np.nan)


def _column(pumps: Sequence[Airlift], name: str) -> Any:
    return np.array([getattr(pump, name) for pump in pumps])


def _number(
    model: AnalyticalModel, name: str, pumps: Sequence[Airlift], complain: Callable[[int, Finding], None]
) -> Any:
    """An assumed number, or 0 if there is none. A function of the pump, and of any parameters, may give it or NaN."""
    assumed, bounds = getattr(model.assumes, name), find_key(NUMBERS[name][0])[1].number
    if not callable(assumed):
        return assumed if isinstance(assumed, float) else 0.0
    assert bounds is not None
    values = {key: each.value for key, each in model.parameters.items()} | dict(model.values)
    taken, found = {key: values[key] for key in inspect.signature(assumed).parameters if key in values}, []
    for row, pump in enumerate(pumps):
        try:
            value = assumed(pump, **taken)
        except Exception as error:
            complain(row, model.blame(error))
            value = np.nan
        else:
            if not (isinstance(value, Real) and bounds.admits(value)):
                limits = {"key": name, "low": bounds.low, "high": bounds.high}
                complain(row, Finding("assumes.no-number", model=model.name, detail=f"{value!r:.60}", **limits))
                value = np.nan
        found.append(value)
    return np.array(found, float)
