"""The flow through one cross-section, at given fluxes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riserflow.closures.compiler.inspection import may_read
from riserflow.closures.compiler.records import layout
from riserflow.closures.flow import DEVELOPED, LocalFlow
from riserflow.closures.registry import FLOW_RANGES
from riserflow.closures.rheology import apparent_viscosity, mixture_rate
from riserflow.closures.support.errors import InputError
from riserflow.solver.case import Case, Number, find_key, overlay, resolve
from riserflow.solver.findings import Finding, messages
from riserflow.solver.kernel.inputs import Task
from riserflow.solver.kernel.outputs import Point
from riserflow.solver.kernel.profile import LEAST_SONIC_MARGIN
from riserflow.solver.quantities import Floats, Records, Values
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.steady import packing, running
from riserflow.solver.steady.development import mismatched_state, state_readers
from riserflow.solver.steady.extrapolation import out_of_range
from riserflow.solver.steady.profile import REGIME_NAMES
from riserflow.solver.steady.solve import closures_in, raise_on_fault

_FLUX, _LENGTH = Number("velocity", 0.0, 1e4), Number("length", 0.0, DEVELOPED)

#: The arguments that are not keys of a case.
STATE = {"liquid_flux": _FLUX, "gas_flux": _FLUX, "distance": _LENGTH, "aerated_length": _LENGTH}

#: The arguments that are, and their keys.
CASE_KEYS = {
    "diameter": "riser.diameter",
    "pressure": "riser.outlet_pressure",
    "roughness": "riser.roughness",
    "inclination": "riser.inclination",
}

_FROM_CLOSURES = ("void_fraction", "friction_gradient", "regime")


@dataclass(frozen=True, repr=False)
class LocalResult(Headlined):
    """One cross-section: numbers, or arrays if any argument was one.

    Attributes
    ----------
    void_fraction : float or array
        The gas's share of the cross-section.
    pressure_gradient : float or array
        The fall of pressure up the pipe, in Pa/m. It is the sum of the next three.
    gravity_gradient, friction_gradient, acceleration_gradient : float or array
        In Pa/m.
    regime : str or array
        Its name.
    state : float, array or None
        That of the development law in its own unit, had these fluxes held all the way from the injector. None if
        there is no law.
    choked : bool or array
        The fluxes are at or past the choking limit, so no steady flow has them.
    warnings : list of str
        What to beware of.
    """

    void_fraction: Any
    pressure_gradient: Any
    gravity_gradient: Any
    friction_gradient: Any
    acceleration_gradient: Any
    regime: Any
    state: Any
    choked: Any
    warnings: list[str]

    headline = ("void_fraction", "pressure_gradient", "regime")

    def to_dataframe(self) -> DataFrame:
        """A row for each cross-section."""
        return data_frame(
            {name: np.ravel(values) for name, values in vars(self).items() if name != "warnings" and values is not None}
        )


def local_flow(case: Case, arguments: Mapping[str, ArrayLike]) -> LocalResult:
    """Evaluate the case's liquid and closures at the values named in STATE and CASE_KEYS."""
    values, shape = _checked(arguments)
    points = _described(case, values, Task.SECTIONS_AT_FLUXES)
    steady = points["gravity_gradient"] + points["friction_gradient"]
    choked = points["acceleration_gradient"] > steady * (1.0 / LEAST_SONIC_MARGIN - 1.0) * (1.0 - 1e-12)

    liquid = resolve.properties(case.liquid)
    seen: dict[str, Values] = {name: points[name] for name in ("void_fraction", "gas_density", "liquid_density")}
    rate = mixture_rate(values["gas_flux"] + values["liquid_flux"], points["diameter"])
    seen |= {**values, "liquid_viscosity": apparent_viscosity(liquid, rate), "surface_tension": liquid.surface_tension}
    least = [np.min(seen[quantity], initial=np.inf) for quantity in FLOW_RANGES]
    greatest = [np.max(seen[quantity], initial=-np.inf) for quantity in FLOW_RANGES]
    findings = [*out_of_range(case, least, greatest), *mismatched_state(case), *_still_developing(case, values, points)]
    if choked.any():
        findings.insert(0, Finding("local.choked"))

    parts = {name: points[name] for name in ("gravity_gradient", "friction_gradient", "acceleration_gradient")}
    found = parts | {
        "pressure_gradient": sum(parts.values()),
        "void_fraction": points["void_fraction"],
        "regime": REGIME_NAMES[points["regime"]],
        "choked": choked,
    }
    if resolve.development(case.model):
        found["state"] = points["state"]
    shaped = {
        name: np.reshape(array, shape).copy() if shape else np.asarray(array).item() for name, array in found.items()
    }
    return LocalResult(**{"state": None} | shaped, warnings=messages(findings))


def _still_developing(case: Case, values: dict[str, Floats], points: Records) -> list[Finding]:
    """A point with no distance is taken far from the injector. Our closures level off there, but a user's need not.

    A state may level off, but at a value that no riser is long enough to reach.
    """
    if not (unplaced := values["distance"] == DEVELOPED).any():
        return []
    if (law := resolve.development(case.model)) and state_readers(case):
        return [Finding("local.no-height", name=law, count=unplaced.sum(), total=unplaced.size, distance=DEVELOPED)]
    if not (
        names := [each.name for each in closures_in(case) if not each.builtin and may_read(each.function, "distance")]
    ):
        return []
    nearer = _described(case, values | {"distance": 0.5 * values["distance"]}, Task.SECTIONS_AT_FLUXES)[unplaced]
    level = all(np.allclose(nearer[name], points[name][unplaced], 0.01, 0.0) for name in _FROM_CLOSURES)
    return [] if level else [Finding("local.developing", names=names, distance=DEVELOPED)]


def _described(case: Case, values: dict[str, Floats], task: Task, flows: Records | None = None) -> Records:
    """The `Point` of each cross-section."""
    count = len(values["diameter"])
    if np.any(values["roughness"] >= 0.5 * values["diameter"]):
        raise InputError(Finding("local.roughness"))
    # The gas that is given is all free, and the distance counts from the injector.
    changes: dict[str, Any] = {"air.flow": 0.0, "model.dissolution": "none", "riser.suction_length": 0.0}
    height = np.maximum(values["aerated_length"], 1e-6) * np.cos(values["inclination"])
    changes |= {"riser.injector_depth": height, "riser.lift": 0.0, "air.injection": ()}
    batch = packing.pack(overlay(case, changes | {key: values[name] for name, key in CASE_KEYS.items()}), count)
    points = np.zeros(count, layout(Point))
    for name in ("pressure", "gas_flux", "liquid_flux"):
        points[name] = values[name]
    points["z"] = values["distance"]
    raise_on_fault(case, *running.describe(batch, points[:, None], task, flows))
    return points


def as_a_map_sees(case: Case, arguments: Mapping[str, ArrayLike]) -> Records:
    """The same cross-sections as `local_flow`, as the `LocalFlow` records that a regime map is given."""
    values = _checked(arguments)[0]
    flows = np.zeros(len(values["diameter"]), layout(LocalFlow))
    _described(overlay(case, {"model.by_regime": None}), values, Task.AS_A_MAP_SEES, flows)
    return flows


def cross_sections(
    case: Case,
    z: ArrayLike,
    pressure: ArrayLike,
    air_flow: ArrayLike,
    liquid_flow: ArrayLike,
    solids_flow: ArrayLike,
    state: ArrayLike = 0.0,
) -> Records:
    """The mixture at any places in a case's pipe, as `Point` records. The arguments broadcast.

    `air_flow` is the mass flow that passes there, dissolved or free; the other two are volume flows.
    """
    arrays = np.broadcast_arrays(z, pressure, air_flow, liquid_flow, solids_flow, state)
    points = np.zeros(arrays[0].shape, layout(Point))
    for name, values in zip(("z", "pressure", "gas_flux", "liquid_flux", "solids_flux", "state"), arrays, strict=True):
        points[name] = values
    raise_on_fault(case, *running.describe(packing.pack(case), points.reshape(1, -1), Task.SECTIONS_AT_FLOWS))
    return points


def _checked(arguments: Mapping[str, ArrayLike]) -> tuple[dict[str, Floats], tuple[int, ...]]:
    arguments = {"aerated_length": DEVELOPED, **arguments}
    try:
        arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in arguments.values()))
    except (TypeError, ValueError) as error:
        raise InputError(Finding("local.shapes", cause=str(error))) from None
    values = {name: array.ravel() for name, array in zip(arguments, arrays, strict=True)}
    problems = []
    for name, array in values.items():
        number = STATE.get(name) or find_key(CASE_KEYS[name])[1].number
        assert number is not None
        problems += [
            Finding("problem.at", place=name, problem=number.complaint(each))
            for each in array[~number.admits(array)][:1]
        ]
    if problems:
        raise InputError(*problems)
    return values, arrays[0].shape
