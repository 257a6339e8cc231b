"""What sizing may change, and how a point of the unit cube becomes a pump."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from riserflow.closures.support.errors import InputError, suggest
from riserflow.solver.case import Case, replace, resolve, value_at
from riserflow.solver.equipment.compressor import greatest_pressure
from riserflow.solver.findings import Finding
from riserflow.solver.quantities import Floats

VARIABLES = ("diameter", "injector_depth", "concentration")

#: The range searched: the slurry's velocity in the lowest section, and the injector's share of the submerged pipe.
VELOCITIES = (12.0, 0.02)
SHALLOWEST = 0.02
LEAST_CONCENTRATION = 0.001

#: The variable "surplus" lets a pump deliver up to this many times its duty.
MOST_SURPLUS = 20.0


@dataclass(frozen=True)
class DesignSpace:
    """The designs for one duty. The inlet and the outlet stay where the case has them."""

    case: Case
    liquid_flow: float | None
    solids_flow: float | None
    variables: tuple[str, ...]
    bores: Floats | None
    steps: int
    max_concentration: float
    injector_depth: float | None = None  #: in place of the case's, where the depth is not a variable

    @property
    def dimensions(self) -> int:
        """One per variable, and a height and a widening for each further bore."""
        return len(self.variables) + 2 * (self.steps - 1)

    @property
    def moves_injector(self) -> bool:
        return "injector_depth" in self.variables or self.injector_depth is not None

    def decode(self, cube: Floats) -> tuple[dict[str, Floats], Floats]:
        """The changes to the case, and the liquid flow of the duty, for columns of the unit cube."""
        riser, solids = self.case.riser, self.case.solids
        unit = dict(zip(self.variables, cube, strict=False))
        changes: dict[str, Floats] = {}
        if "concentration" in unit:
            changes["solids.concentration"] = _between(
                LEAST_CONCENTRATION, self.max_concentration, unit["concentration"]
            )
        concentration = changes.get("solids.concentration", solids.concentration or 0.0 if solids else 0.0)

        liquid: Any = self.liquid_flow
        if solids is not None and self.solids_flow is not None:
            liquid = self.solids_flow / solids.density * (1.0 - concentration) / concentration
        liquid = liquid * _between(1.0, MOST_SURPLUS, unit.get("surplus", np.zeros(cube.shape[1])))

        depth = np.full(len(liquid), self.injector_depth or riser.injector_depth)
        cos, inlet, top = math.cos(riser.inclination), resolve.inlet_depth(self.case), submerged_top(self.case)
        if "injector_depth" in unit:
            depth = inlet - (1.0 - _between(SHALLOWEST, 1.0, unit["injector_depth"])) * (inlet - top)
        if self.moves_injector:
            changes["riser.injector_depth"] = depth
            if not riser.section:
                changes["riser.suction_length"] = (inlet - depth) / cos
        if "diameter" in unit:
            area = liquid / (1.0 - concentration) / _between(*VELOCITIES, unit["diameter"])
            area = area + 0.25 * math.pi * riser.air_pipe_diameter**2
            if keeps_its_shape(self.case):
                changes |= self._scaled(np.sqrt(area / resolve.pipes(riser)[0].area))
            else:
                bore = np.sqrt(4.0 * area / math.pi)
                changes |= self._bores(bore, cube[len(self.variables) :], (depth + riser.lift) / cos)
        return changes, liquid

    def _scaled(self, factor: Floats) -> dict[str, Floats]:
        """Every bore and every side of a duct, in its present proportion."""
        places = ["riser", *(f"riser.section.{n}" for n in range(1, len(self.case.riser.section) + 1))]
        keys = (f"{place}.{name}" for place in places for name in ("diameter", "width", "breadth"))
        sizes = {key: factor * size for key in keys if (size := value_at(self.case, key)) is not None}
        return {key: self._available(size) if key.endswith("diameter") else size for key, size in sizes.items()}

    def _bores(self, bore: Floats, cube: Floats, aerated: Floats) -> dict[str, Any]:
        """Each further section is up to twice as wide, and takes a share of what is left above the injector."""
        if self.steps == 1:
            return {"riser.diameter": self._available(bore)}
        changes, above = {}, sum(pipe.length for pipe in resolve.pipes(self.case.riser))
        for number in range(1, self.steps + 1):
            changes[f"riser.section.{number}.diameter"] = self._available(bore)
            rest = np.zeros(len(bore))
            if number < self.steps:
                bore = bore * _between(1.0, 2.0, cube[2 * number - 2])
                aerated = rest = aerated * _between(0.01, 0.99, cube[2 * number - 1])
            changes[f"riser.section.{number}.length"], above = above - rest, rest
        return changes

    def _available(self, bore: Floats) -> Floats:
        if self.bores is None:
            return bore
        return self.bores[np.abs(np.log(bore[:, None] / self.bores)).argmin(axis=1)]


def _between(first: float, last: float, unit: Floats) -> Floats:
    return np.clip(first * (last / first) ** unit, min(first, last), max(first, last))


def submerged_top(case: Case) -> float:
    """The depth at which the submerged part of the pipe ends: 0, unless the outlet is under water."""
    return max(-case.riser.lift, 0.0)


def keeps_its_shape(case: Case) -> bool:
    """Whether one round pipe would lose something of this riser: a duct, or a section's own wall, slope or fittings."""
    riser = case.riser
    return resolve.has_duct(riser) or any(
        (pipe.roughness, pipe.inclination, pipe.loss) != (riser.roughness, riser.inclination, 0.0)
        for pipe in resolve.pipes(riser)
    )


def free_variables(case: Case, fixed: Sequence[str], by_solids: bool) -> tuple[str, ...]:
    """Those that are not held. The concentration is free only when the duty is in solids."""
    for name in fixed:
        if name not in VARIABLES:
            raise InputError(Finding("size.unknown", name=name, hint=suggest(name, VARIABLES)))
    variables = tuple(name for name in VARIABLES if name not in fixed and (by_solids or name != "concentration"))
    if case.solids is None and by_solids:
        raise InputError(Finding("size.no-solids"))
    if case.solids is not None and "concentration" not in variables:
        held = case.solids.concentration
        if held is None or (by_solids and not held):
            raise InputError(Finding("size.needs-concentration"))
    return variables


def starting_case(case: Case, variables: Sequence[str], steps: int) -> Case:
    """The case, restated so that the variables can change while the pipe's ends stay put."""
    riser, pipes = case.riser, resolve.pipes(case.riser)
    changes: dict[str, Any] = {"air.flow": case.air.flow or 1.0}
    if (most := greatest_pressure(case)) < resolve.given(case.compressor.max_pressure, math.inf):
        # The design has an air flow in place of any curve or supply pressure. Its file keeps their limit.
        changes["compressor.max_pressure"] = float(most)
    if "diameter" not in variables or keeps_its_shape(case):
        if steps > 1 and "diameter" not in variables:
            raise InputError(Finding("size.held-bore"))
        if steps > 1:
            raise InputError(Finding("size.stepping"))
        if riser.section:
            changes |= {f"riser.section.{n}.length": float(pipe.length) for n, pipe in enumerate(pipes, 1)}
            changes["riser.suction_length"] = None
        return replace(case, changes)
    length, bore = float(sum(pipe.length for pipe in pipes)), max(pipe.diameter for pipe in pipes)
    if steps == 1:
        suction = float(resolve.suction_length(riser))
        return replace(case, changes | {"riser.section": [], "riser.diameter": bore, "riser.suction_length": suction})
    sections = [{"length": length / steps, "diameter": bore}] * steps
    return replace(case, changes | {"riser.section": sections, "riser.diameter": None, "riser.suction_length": None})
