"""A case as the analytical models see it: one vertical pipe, open at the top, with one injector."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from riserflow.closures.constants import ATMOSPHERE, GRAVITY
from riserflow.solver.case import Case, resolve
from riserflow.solver.case.tables import Riser, Solids
from riserflow.solver.equipment.solids import volume_at
from riserflow.solver.findings import Finding

#: Less air than this, in kg/s, counts as none: the models divide by its square.
LEAST_AIR = 1e-15

#: At a Darcy factor of 0.02, this many bores of pipe lose as much head as a sharp inlet.
LONG_SUCTION = 25.0


class Lumps(NamedTuple):
    """The solids that are fed, in SI. The case fixes their concentration or their rate, and the other is None.

    Attributes
    ----------
    diameter, largest : float
        The median size and the greatest, in m.
    density : float
        In kg/m³.
    sphericity : float
        From 0 to 1.
    concentration : float or None
        Delivered, as a share of the slurry's volume.
    rate : float or None
        In kg/s wet.
    """

    diameter: float
    largest: float
    density: float
    sphericity: float
    concentration: float | None
    rate: float | None

    def volume_flow(self, liquid_flow: float) -> float:
        """The volume of solids that goes with a flow of liquid."""
        if self.concentration is None:
            return (self.rate or 0.0) / self.density
        return volume_at(self.concentration, liquid_flow)


class Airlift(NamedTuple):
    """The pump that an analytical model is given, in SI.

    Attributes
    ----------
    diameter, roughness : float
        Of the pipe, in m.
    depth : float
        Of the injector below the surface, in m.
    lift : float
        Of the outlet above the surface, in m.
    liquid_density : float
        In kg/m³.
    liquid_viscosity : float
        In Pa s.
    temperature : float
        In K.
    air_flow : float
        In kg/s.
    surface_tension : float
        In N/m.
    solids : Lumps or None
        None for clear liquid.
    case : Case
        The case that it was made from.
    area : float
        The flow area, in m².
    length : float
        From the injector to the outlet, in m.
    submergence : float
        The share of that length that is under the surface.
    free_air : float
        The air's flow at 1 atm and 20 °C, in m³/s.
    air_pressure : float
        The supply pressure or else that of the liquid outside the injector, in Pa absolute.
    outlet_air_density, mean_air_density : float
        At 1 atm, and as a mean over the pipe, in kg/m³.
    """

    diameter: float
    roughness: float
    depth: float
    lift: float
    liquid_density: float
    liquid_viscosity: float
    temperature: float
    air_flow: float
    surface_tension: float
    solids: Lumps | None
    case: Case

    def __repr__(self) -> str:
        numbers = (f"{name}={value:.4g}" for name, value in self._asdict().items() if isinstance(value, float))
        return f"<Airlift: {', '.join(numbers)}{', with solids' * bool(self.solids)}>"

    @property
    def _case(self) -> Case:
        """For the properties below. A model that reads only those has not looked at the whole case."""
        return self[-1]

    @property
    def area(self) -> float:
        return pipe_area(self.diameter)

    @property
    def length(self) -> float:
        """From the injector to the outlet."""
        return self.depth + self.lift

    @property
    def submergence(self) -> float:
        return self.depth / self.length

    def drawn_down(self, fall: float) -> "Airlift":
        """The same pipe, in a well whose level has fallen by this much."""
        return self._replace(depth=self.depth - fall, lift=self.lift + fall)

    @property
    def free_air(self) -> float:
        """The air's volume flow at 1 atm and 20 °C."""
        return self.air_flow / self.mass_of(1.0)

    def mass_of(self, free_air: float) -> float:
        """The mass of a volume of the case's gas at 1 atm and 20 °C."""
        return free_air * resolve.free_density(self._case)

    @property
    def air_pressure(self) -> float:
        """The case's supply pressure or, if it gives none, the absolute pressure of the liquid outside the injector."""
        return self._case.air.supply_pressure or ATMOSPHERE + self.liquid_density * GRAVITY * self.depth

    @property
    def outlet_air_density(self) -> float:
        return ATMOSPHERE / (resolve.gas_constant(self._case.gas) * self.temperature)

    @property
    def mean_air_density(self) -> float:
        return self.outlet_air_density * mean_compression(self.depth, self.liquid_density)


def pipe_area(diameter: float) -> float:
    """A = π D² / 4."""
    return 0.25 * math.pi * diameter**2


def mean_compression(depth: float, liquid_density: float) -> float:
    """p̄ / p_a = 1 + ρ g h / (2 p_a), midway between the injector's hydrostatic pressure and the atmosphere."""
    return 1.0 + liquid_density * GRAVITY * depth / (2.0 * ATMOSPHERE)


def simplify(case: Case) -> Airlift:
    """Reduce a case to one plain pipe with the same mean flow area above the injector.

    A case that leaves the air flow to its compressor has an `air_flow` of zero here.
    """
    riser, liquid = case.riser, resolve.properties(case.liquid)
    upper = _above_injector(riser)
    length = sum(pipe.length for pipe in upper)
    area = sum(pipe.length * pipe.area for pipe in upper) / length - pipe_area(riser.air_pipe_diameter)
    air_flow = case.air.flow or 0.0
    return Airlift(
        diameter=math.sqrt(area / pipe_area(1.0)),
        roughness=float(sum(pipe.length * pipe.roughness for pipe in upper) / length),
        depth=riser.injector_depth,
        lift=riser.lift,
        liquid_density=float(liquid.density),
        liquid_viscosity=float(liquid.viscosity),
        temperature=case.liquid.temperature,
        air_flow=air_flow if air_flow >= LEAST_AIR else 0.0,
        surface_tension=float(liquid.surface_tension),
        solids=_lumps(case.solids) if case.solids and resolve.has_load(case) else None,
        case=case,
    )


def _lumps(solids: Solids) -> Lumps:
    sizes, shares = zip(*resolve.grains(solids), strict=True)
    median = next(size for size, passing in zip(sizes, itertools.accumulate(shares), strict=True) if passing >= 0.5)
    largest = float(resolve.largest_grain(solids))
    return Lumps(median, largest, solids.density, solids.sphericity, solids.concentration, solids.rate)


def _above_injector(riser: Riser) -> list[resolve.Pipe]:
    """The sections from the outlet down to the injector, the last one cut there."""
    found, height = [], riser.injector_depth + riser.lift
    # Rounding must not leave a sliver of the suction leg, whose bore may be smaller than the air pipe.
    sliver = 1e-9 * height
    for pipe in reversed(resolve.pipes(riser)):
        if height <= sliver:
            break
        found.append(pipe._replace(length=min(pipe.length, height / math.cos(pipe.inclination))))
        height -= pipe.rise
    return found


def left_out(airlift: Airlift) -> Iterator[Finding]:
    """A warning for each feature of the case that the plain pipe lacks."""
    case = airlift.case
    riser, pipes = case.riser, resolve.pipes(case.riser)
    if len({(pipe.diameter, pipe.roughness) for pipe in pipes}) > 1:
        yield Finding("simplified.sections", diameter=airlift.diameter)
    if riser.air_pipe_diameter > 0.0:
        yield Finding("simplified.annulus", diameter=airlift.diameter)
    if resolve.has_duct(riser):
        yield Finding("simplified.duct", diameter=airlift.diameter)
    if resolve.is_inclined(riser):
        yield Finding("simplified.inclined")
    surface = resolve.surface_pressure(case.site)
    if not math.isclose(surface, ATMOSPHERE, rel_tol=1e-4):
        yield Finding("simplified.site", surface=surface)
    if not math.isclose(riser.outlet_pressure, surface, rel_tol=1e-4):
        yield Finding("simplified.outlet", outlet_pressure=riser.outlet_pressure)
    suction = float(resolve.suction_length(riser))
    # Slurry in the suction leg outweighs the liquid outside, so even a leg of little friction costs head.
    if suction > LONG_SUCTION * pipes[0].diameter or (airlift.solids and suction > 0.1 * airlift.depth):
        yield Finding("simplified.suction-leg", suction=suction)
    if riser.inlet_loss > 1.0 or case.injector.loss > 0.0:
        yield Finding("simplified.losses")
    if riser.outlet_loss > 0.0 or any(pipe.loss > 0.0 for pipe in pipes):
        yield Finding("simplified.fittings")
    if resolve.has_other_surroundings(case):
        yield Finding("simplified.surroundings")
    if resolve.gas_name(case.gas) != "air":
        yield Finding("simplified.gas")
    if case.model.dissolution != "none":
        yield Finding("simplified.dissolution")
    if any(point.share > 0.0 for point in case.air.injection):
        yield Finding("simplified.injections")
