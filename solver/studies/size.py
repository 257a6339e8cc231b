"""Sizing: the pump that does a duty on the least power, with a reserve and within limits."""

import dataclasses
import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.solver.case import resolve
from riserflow.solver.case.editing import replace
from riserflow.solver.case.fields import Number
from riserflow.solver.case.pipe_sizes import STANDARD_BORES
from riserflow.solver.case.tables import Case, require_case
from riserflow.solver.quantities import Floats
from riserflow.solver.results.limits import RESERVE
from riserflow.solver.results.wording import figure
from riserflow.solver.steady.solve import checked
from riserflow.solver.steady.thresholds import greatest_load
from riserflow.solver.studies.design_limits import AIR_RESERVE, BINDING, STEADINESS, Requirements, needed_leg
from riserflow.solver.studies.design_search import COARSE, Best, best_design
from riserflow.solver.studies.design_space import DesignSpace, free_variables, starting_case, submerged_top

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
    _problem: tuple[DesignSpace, Requirements] | None = dataclasses.field(default=None, repr=False, compare=False)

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
            (outcome,) = best.trial.outcomes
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
        raise InputError("Give one duty: a liquid flow or a solids flow.")
    steps = checked("steps", Number("count", 1, 5), steps)
    variables = free_variables(case, [hold] if isinstance(hold, str) else hold, solids_flow is not None)
    space = DesignSpace(
        starting_case(case, variables, steps),
        None if liquid_flow is None else checked("liquid_flow", Number("volume_flow", 1e-9, 1e3), liquid_flow),
        None if solids_flow is None else checked("solids_flow", Number("mass_flow", 1e-9, 1e5), solids_flow),
        variables,
        _bore_choices(bores),
        steps,
        checked("max_concentration", SHARES["max_concentration"], max_concentration),
    )
    pressures = Number("pressure", float(resolve.surface_pressure(case.site)) + 1.0, 1e12)
    needs = Requirements(
        checked("reserve", SHARES["reserve"], reserve),
        checked("min_margin", Number("number", 1.0, 1e4), min_margin),
        checked("max_pressure", pressures, resolve.given(max_pressure, case.air.rated_pressure or 1e12)),
        checked("max_velocity", Number("velocity", 1e-3, 1e6), resolve.given(max_velocity, 1e6)),
        case.compressor.curve,
    )
    best = best_design(space, needs)
    if best.broken:
        return Design(None, best.broken, _why_none(best))
    built, binding = _built(best), _binding(best)
    remarks = [*_beyond_the_rating(case, built), *_remarks(best, built, needs)]
    if max_pressure is None and case.air.rated_pressure:
        built = replace(built, {"air.rated_pressure": case.air.rated_pressure})
    held = "No limit binds: this is the least power outright."
    if not space.dimensions:
        held = "With the pipe held, this is the air flow that the duty needs."
    elif binding:
        held = f"The design is held by the limit on: {', '.join(binding)}."
    return Design(built, binding, " ".join([held, *remarks]), (space, needs))


def _bore_choices(bores: str | Sequence[float] | None) -> Floats | None:
    if bores is None or (isinstance(bores, str) and bores.lower() == "standard"):
        return None if bores is None else STANDARD_BORES
    if isinstance(bores, str) or len(bores) == 0:
        raise InputError('bores must be "standard", or a list of diameters.')
    return np.array([checked("bores", Number("length", 1e-3, 20.0), bore) for bore in bores])


def _built(best: Best) -> Case:
    return replace(best.space.case, {key: float(values[0]) for key, values in best.trial.changes.items()})


def _binding(best: Best) -> list[str]:
    binding = [name for name, excess in best.trial.excess.items() if excess[0] > -BINDING]
    for name, unit in zip(best.space.variables, best.unit, strict=False):
        if name in _ENDS and abs(unit - 0.5) > 0.498 and (name != "diameter" or best.space.bores is None):
            binding.append(_ENDS[name][math.floor(unit + 0.5)])
    # An injector that ends next to the inlet is held off it by the suction leg.
    at_inlet = "suction leg" if "suction leg" in best.trial.excess else "depth of the inlet"
    return list(dict.fromkeys(at_inlet if name == "depth of the inlet" else name for name in binding))


def _why_none(best: Best) -> str:
    broken = best.broken
    if "available head" in broken:
        wider = "a wider choice of bore" if "diameter" in best.space.variables else "another bore"
        return (
            f"No design exists: no air flow lifts this duty. It needs a deeper inlet, a lower lift or {wider}. "
            "`riserflow curve` shows the most that the case's own pipe can deliver."
        )
    if broken == ["stability"]:
        return "No design exists: the pump would not run steadily at this duty."
    if set(broken) <= set(STEADINESS):
        missed = " and the ".join(broken)
        return f"No design keeps the {missed}. Hold less, or ask for a smaller reserve: 0 gives the bare optimum."
    nearest = " and ".join(f"{name} by {100 * best.trial.excess[name][0]:.3g} %" for name in broken)
    message = f"No design exists: the nearest one misses the limit on {nearest}."
    if any(name.startswith(("settling", "deposition", "particle")) for name in broken):
        message += " The duty is met exactly, and a pipe that passes these solids may need a larger one."
    return message


def _beyond_the_rating(case: Case, built: Case) -> Iterator[str]:
    """An air flow that is typed with a pressure is a compressor's nameplate."""
    if case.air.rated_pressure and (ratio := resolve.given(built.air.flow) / resolve.given(case.air.flow)) > 1.005:
        yield f"It needs {100 * (ratio - 1.0):.0f} % more air than the case's compressor is rated for."


def _remarks(best: Best, built: Case, needs: Requirements) -> Iterator[str]:
    """What the design has in hand, or what it lacks."""
    space, (outcome,) = best.space, best.trial.outcomes
    if "surplus" in space.variables:
        surplus = outcome["solids_flow"] / space.solids_flow if space.solids_flow else 0.0
        surplus = surplus or outcome["liquid_flow"] / space.liquid_flow
        yield f"It delivers {surplus:.3g} times the duty, since on less air it would be too near its stall."
    if "widest bore searched" in _binding(best):
        yield "With so little lift a wider pipe always saves power, so hold the bore or give a list of bores."
    if best.surges:
        yield "No stable design was found for this duty: this one surges, or would on a little less air."
    if needs.reserve == 0.0:
        yield "This is the bare optimum, with no reserve."
        if outcome["solids_flow"] and (greatest_load(built) or 0.0) < (1.0 + RESERVE) * outcome["solids_flow"]:
            yield "The duty is about the most that its air can carry, so a feeder that forces the rate could stall it."
    elif outcome["solids_flow"]:
        yield (
            f"It still lifts the solids if the feed rises by {100 * needs.reserve:.3g} %, "
            f"or if the air falls by {100 * AIR_RESERVE:g} %."
        )
    leg, needed = resolve.inlet_depth(built) - built.riser.injector_depth, needed_leg(built, built, outcome["air_flow"])
    if leg < 0.9 * needed:
        yield (
            f"At the start, air may escape from the inlet: it lies {figure(round(max(leg, 0.0), 3))} m below the "
            f"injector, and about {figure(needed)} m would keep it in."
        )
    if needs.curve:
        yield "The compressor's curve can give this air. Throttle it, or bleed off the rest."
