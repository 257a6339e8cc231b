"""Sizing: the pump that does a duty on the least power, with a reserve and within limits."""

import dataclasses
import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.solver.assessment.checks import RESERVE, deposition_margin, settling_margin
from riserflow.solver.assessment.points import Points
from riserflow.solver.case import Case, Number, checked, replace, require_case, resolve
from riserflow.solver.case.editing import unthrottled
from riserflow.solver.case.pipe_sizes import STANDARD_BORES
from riserflow.solver.equipment.compressor import greatest_flow
from riserflow.solver.findings import Finding
from riserflow.solver.quantities import Floats
from riserflow.solver.studies.sizing import requirements
from riserflow.solver.studies.sizing.search import COARSE, Best, best_design
from riserflow.solver.studies.sizing.space import DesignSpace, free_variables, starting_case, submerged_top

#: The shallower injectors that a design is compared with, as shares of its own depth.
SHALLOWER = (0.75, 0.5, 0.25)

_ENDS = {
    "diameter": ("narrowest bore searched", "widest bore searched"),
    "injector_depth": ("shallowest injector searched", "depth of the inlet"),
    "concentration": ("least concentration searched", "concentration"),
}

#: The range of each argument that is a share.
SHARES = {"max_concentration": Number("fraction", 0.002, 0.6), "reserve": Number("fraction", 0.0, 3.0)}


class TradeOff(NamedTuple):
    """The best design with the injector at another depth, in SI. All but the depth is None if there is none."""

    injector_depth: float
    case: Case | None = None
    air_flow: float | None = None
    compressor_pressure: float | None = None  #: absolute: the greater of the start-up and the running pressure
    power: float | None = None  #: at the shaft
    surges: bool = False  #: it oscillates, and no stable design was found at this depth


@dataclasses.dataclass(frozen=True)
class Design:
    """The best pump for a duty. Where none exists, `case` is None and `limits` names what stands in the way."""

    case: Case | None
    limits: list[str]  #: the limits that bind
    message: str
    _problem: tuple[DesignSpace, requirements.Requirements] | None = dataclasses.field(
        default=None, repr=False, compare=False
    )

    @functools.cached_property
    def shallower(self) -> list[TradeOff]:
        """What a shallower injector, and so a lower compressor pressure, would cost. Each takes a search of its own."""
        if self.case is None or self._problem is None or "injector_depth" not in self._problem[0].variables:
            return []
        (space, needs), top = self._problem, submerged_top(self.case)
        others = tuple(name for name in space.variables if name != "injector_depth")
        found: list[TradeOff] = []
        for depth in (top + share * (self.case.riser.injector_depth - top) for share in SHALLOWER):
            best = best_design(dataclasses.replace(space, variables=others, injector_depth=depth), needs, COARSE)
            if best.broken:
                return [*found, TradeOff(depth)]
            (outcome,) = best.candidate.outcomes
            pressure = float(max(outcome["startup_pressure"], outcome["supply_pressure"]))
            air, power = float(outcome["air_flow"]), float(outcome["power"])
            found.append(TradeOff(depth, _built(best), air, pressure, power, best.surges))
        return found


def size(
    case: Case,
    *,
    liquid_flow: float | None = None,
    solids_flow: float | None = None,
    hold: Sequence[str] = (),
    bores: str | Sequence[float] | None = None,
    steps: int = 1,
    reserve: float = 0.2,
    min_margin: float = 1.5,
    max_pressure: float | None = None,
    max_velocity: float | None = None,
    max_concentration: float = 0.2,
) -> Design:
    """Find the air flow, bore, injector depth and concentration that do a duty on the least power. All in SI.

    The duty is `liquid_flow` or `solids_flow`. `hold` keeps any of "diameter", "injector_depth" and
    "concentration" as the case has them. `bores` is "standard" or a list to choose from, and `steps` the number
    of bores along the riser.

    The design could carry `reserve` more solids than its duty. It also delivers on 5 % less air, is stable, and has a
    suction leg that keeps the air in. A reserve of 0 drops all four, and gives the bare optimum.

    The limits are on the settling margin, the compressor's absolute pressure (running and start-up), the outlet
    velocity and the delivered concentration. The case's own compressor and pipe ratings are limits too.
    """
    require_case(case)
    if (liquid_flow is None) == (solids_flow is None):
        raise InputError(Finding("size.one-duty"))
    steps = checked("steps", Number("count", 1, 5), steps)
    variables = free_variables(case, [hold] if isinstance(hold, str) else hold, solids_flow is not None)
    # A limit that is given takes the place of a typed rating.
    rated = unthrottled(case).air.rated_pressure
    pump, rated = (replace(case, {"air.rated_pressure": None}), None) if rated and max_pressure else (case, rated)
    space = DesignSpace(
        starting_case(pump, variables, steps),
        None if liquid_flow is None else checked("liquid_flow", Number("volume_flow", 1e-9, 1e3), liquid_flow),
        None if solids_flow is None else checked("solids_flow", Number("mass_flow", 1e-9, 1e5), solids_flow),
        variables,
        _bore_choices(bores),
        steps,
        checked("max_concentration", SHARES["max_concentration"], max_concentration),
    )
    pressures = Number("pressure", float(resolve.surface_pressure(case.site)) + 1.0, 1e12)
    needs = requirements.Requirements(
        checked("reserve", SHARES["reserve"], reserve),
        checked("min_margin", Number("number", 1.0, 1e4), min_margin),
        checked("max_pressure", pressures, resolve.given(max_pressure, 1e12)),
        checked("max_velocity", Number("velocity", 1e-3, 1e6), resolve.given(max_velocity, 1e6)),
    )
    best = best_design(space, needs)
    if best.broken:
        return Design(None, best.broken, str(Finding("size.message", parts=_why_none(best))))
    built, binding = _built(best), _binding(best)
    remarks = [*_beyond_the_rating(case, built), *_remarks(best, built, needs)]
    if rated:
        built = replace(built, {"air.rated_pressure": rated})
    held = Finding("size.unbound")
    if not space.dimensions:
        held = Finding("size.held")
    elif binding:
        held = Finding("size.bound", binding=binding)
    return Design(built, binding, str(Finding("size.message", parts=[held, *remarks])), (space, needs))


def _bore_choices(bores: str | Sequence[float] | None) -> Floats | None:
    if bores is None or (isinstance(bores, str) and bores.lower() == "standard"):
        return None if bores is None else STANDARD_BORES
    if isinstance(bores, str) or len(bores) == 0:
        raise InputError(Finding("size.bores"))
    return np.array([checked("bores", Number("length", 1e-3, 20.0), bore) for bore in bores])


def _built(best: Best) -> Case:
    return replace(best.space.case, {key: float(values[0]) for key, values in best.candidate.changes.items()})


def _binding(best: Best) -> list[str]:
    binding = [name for name, excess in best.candidate.excess.items() if excess[0] > -requirements.BINDING]
    for name, unit in zip(best.space.variables, best.unit, strict=False):
        if name in _ENDS and abs(unit - 0.5) > 0.498 and (name != "diameter" or best.space.bores is None):
            binding.append(_ENDS[name][math.floor(unit + 0.5)])
    # An injector that ends next to the inlet is held off it by the suction leg.
    at_inlet = "suction leg" if "suction leg" in best.candidate.excess else "depth of the inlet"
    return list(dict.fromkeys(at_inlet if name == "depth of the inlet" else name for name in binding))


def _why_none(best: Best) -> list[Finding]:
    broken = best.broken
    if "available head" in broken:
        return [
            Finding("size.no-head", bore=Finding("size.wider" if "diameter" in best.space.variables else "size.other"))
        ]
    if broken == ["stability"]:
        return [Finding("size.unsteady")]
    if set(broken) <= set(requirements.STEADINESS):
        return [Finding("size.no-reserve", broken=broken)]
    misses = [Finding("size.miss", name=name, share=best.candidate.excess[name][0]) for name in broken]
    found = [Finding("size.misses", misses=misses)]
    if {settling_margin.name, deposition_margin.name, requirements.PARTICLE_SIZE} & set(broken):
        found.append(Finding("size.larger-duty"))
    return found


def _beyond_the_rating(case: Case, built: Case) -> Iterator[Finding]:
    """An air flow that is typed with a pressure is a compressor's nameplate."""
    if case.air.rated_pressure and (ratio := resolve.given(built.air.flow) / resolve.given(case.air.flow)) > 1.005:
        yield Finding("size.over-rating", share=ratio - 1.0)


def _remarks(best: Best, built: Case, needs: requirements.Requirements) -> Iterator[Finding]:
    """What the design has in hand, or what it lacks."""
    space, (outcome,) = best.space, best.candidate.outcomes
    if "surplus" in space.variables:
        surplus = outcome["solids_flow"] / space.solids_flow if space.solids_flow else 0.0
        surplus = surplus or outcome["liquid_flow"] / space.liquid_flow
        yield Finding("size.surplus", surplus=surplus)
    if "widest bore searched" in _binding(best):
        yield Finding("size.widest")
    if best.surges:
        yield Finding("size.surges")
    if needs.reserve == 0.0:
        yield Finding("size.bare")
        if outcome["solids_flow"] and not Points(built, {}).has_reserve(RESERVE)[0]:
            yield Finding("size.at-maximum")
    elif outcome["solids_flow"]:
        yield Finding("size.reserves", feed=needs.reserve, air=requirements.AIR_RESERVE)
    leg, needed = (
        resolve.inlet_depth(built) - built.riser.injector_depth,
        requirements.needed_leg(built, built, outcome["air_flow"]),
    )
    if leg < 0.9 * needed:
        yield Finding("size.short-leg", leg=round(max(leg, 0.0), 3), needed=needed)
    if greatest_flow(built) < math.inf:
        yield Finding("size.throttle")
