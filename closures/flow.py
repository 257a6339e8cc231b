"""What a closure is given, and the scales that many closures share."""

import enum
import math
from dataclasses import dataclass, field

from riserflow.closures.compiler.decorators import jitable
from riserflow.closures.constants import ATMOSPHERE, GRAVITY
from riserflow.closures.rheology import apparent_viscosity, is_mud, mixture_rate, mud_darcy
from riserflow.closures.wall import Passage, darcy_factor

#: A distance from the injector, in metres, at which any flow is fully developed.
DEVELOPED = 1e6


class Regime(enum.IntEnum):
    """Flow regimes. The numbers are stored in HDF5 files and never change."""

    LIQUID = 0
    BUBBLY = 1
    DISPERSED = 2
    CAP_BUBBLY = 3
    SLUG = 4
    CHURN = 5
    ANNULAR = 6
    MIST = 7
    GAS = 8

    def __str__(self) -> str:
        return self.name.lower().replace("_", "-")


@dataclass(kw_only=True)
class LocalFlow:
    """The flow through one cross-section, in SI. The defaults are air and water at 20 °C and 1 atm.

    Where there are solids, "liquid" is the slurry at its delivered concentration.

    Attributes
    ----------
    diameter : float
        The hydraulic diameter, in m.
    liquid_flux, gas_flux : float
        The superficial velocities j_l, zero or more, and j_g, more than zero, in m/s.
    pressure : float
        Absolute, in Pa.
    roughness : float
        In m.
    inclination : float
        From vertical, in rad.
    distance : float
        Along the pipe above the deepest injector, in m.
    liquid_density, gas_density : float
        In kg/m³.
    liquid_viscosity, gas_viscosity : float
        In Pa s. That of a mud is the apparent one, at the mixture's shear rate.
    surface_tension : float
        In N/m.
    void_fraction : float
        The void closure's answer, a share, for friction closures and regime maps.
    c0, slip_ratio, friction_factor : float
        The case's keys of those names, with no unit. The last is NaN if it has none.
    drift_velocity : float
        The case's `model.drift_velocity` in m/s, or NaN if it has none.
    perimeter_diameter : float
        The wetted perimeter over π in m, which sets a Taylor bubble's speed: Do + Di in an annulus. Left out, it is
        the diameter.
    aerated_length : float
        Of all the mixture above the deepest injector, in m.
    state : float
        What the case's development law carries up the pipe, in its own unit. It is 0 if there is none.
    laminar_shape : float
        The ratio f Re / 64 of laminar flow in this passage: up to 1.5 in an annulus or a duct.
    yield_stress, consistency, flow_index : float
        The flow curve τ = yield_stress + consistency · rate^flow_index, in Pa. Left out, the consistency is
        `liquid_viscosity` as it is given.
    total_flux : float
        The sum j = j_l + j_g, in m/s. It is worked out, and not given.
    liquid_darcy : float
        The Darcy factor of the liquid flowing alone at `liquid_viscosity`, with no unit. It is worked out too.
    """

    diameter: float
    liquid_flux: float
    gas_flux: float
    pressure: float = ATMOSPHERE
    roughness: float = 0.0
    inclination: float = 0.0
    distance: float = DEVELOPED
    liquid_density: float = 998.2
    gas_density: float = 1.204
    liquid_viscosity: float = 1.002e-3
    gas_viscosity: float = 1.813e-5
    surface_tension: float = 0.0727
    void_fraction: float = 0.0
    c0: float = 1.2
    drift_velocity: float = math.nan
    slip_ratio: float = 1.5
    friction_factor: float = math.nan
    perimeter_diameter: float = math.nan
    aerated_length: float = DEVELOPED
    state: float = 0.0
    laminar_shape: float = 1.0
    yield_stress: float = 0.0
    consistency: float = math.nan
    flow_index: float = 1.0
    total_flux: float = field(init=False)
    liquid_darcy: float = field(init=False)

    def __post_init__(self) -> None:
        if math.isnan(self.perimeter_diameter):
            self.perimeter_diameter = self.diameter
        self.total_flux = self.liquid_flux + self.gas_flux
        if math.isnan(self.consistency):
            self.consistency = self.liquid_viscosity
        if is_mud(self):
            self.liquid_viscosity = apparent_viscosity(self, mixture_rate(self.total_flux, self.diameter))
        self.liquid_darcy = wall_factor(self, self.liquid_density * self.liquid_flux, self.liquid_viscosity)


@dataclass(kw_only=True)
class Particle:
    """One particle in still liquid, in SI. The defaults are quartz in water at 20 °C.

    Attributes
    ----------
    diameter : float
        In m.
    density, liquid_density : float
        In kg/m³.
    sphericity : float
        From 0 to 1.
    liquid_viscosity : float
        In Pa s. That of a mud is the apparent one, at the shear rate w / d.
    fastest : bool
        It asks for the fastest grain of this size, for the settling margin, and not a typical one.
    """

    diameter: float
    density: float = 2650.0
    sphericity: float = 0.8
    liquid_density: float = 998.2
    liquid_viscosity: float = 1.002e-3
    fastest: bool = False


@jitable
def wall_factor(flow: LocalFlow, mass_flux: float, viscosity: float) -> float:
    """Darcy factor of one fluid filling this pipe: the case's constant, or else the wall law."""
    if not math.isnan(flow.friction_factor):
        return flow.friction_factor
    return darcy_factor(mass_flux * flow.diameter / viscosity, flow.roughness / flow.diameter, flow.laminar_shape)


@jitable
def liquid_factor(flow: LocalFlow, velocity: float) -> float:
    """Darcy factor of the liquid filling this pipe at a velocity, whether it is Newtonian or not."""
    if is_mud(flow) and math.isnan(flow.friction_factor):
        passage = Passage(flow.diameter, flow.roughness, flow.laminar_shape)
        return mud_darcy(flow, passage, flow.liquid_density, velocity, True)
    return wall_factor(flow, flow.liquid_density * velocity, flow.liquid_viscosity)


@jitable
def buoyancy(flow: LocalFlow) -> float:
    """g Δρ, in N/m³."""
    return GRAVITY * (flow.liquid_density - flow.gas_density)


@jitable
def axial_buoyancy(flow: LocalFlow) -> float:
    """g Δρ cos θ. A vertical pipe is spared the call of the cosine."""
    return buoyancy(flow) * (math.cos(flow.inclination) if flow.inclination else 1.0)


@jitable
def bubble_velocity(flow: LocalFlow) -> float:
    """The rise scale of a small bubble, u_b = (σ g Δρ / ρ_l²)^¼."""
    return math.sqrt(math.sqrt(flow.surface_tension * buoyancy(flow)) / flow.liquid_density)


@jitable
def slug_velocity(flow: LocalFlow) -> float:
    """The rise scale of a bubble that fills the pipe, u_D = sqrt(g D Δρ / ρ_l), with the perimeter diameter."""
    return math.sqrt(buoyancy(flow) * flow.perimeter_diameter / flow.liquid_density)


@jitable
def capillary_length(flow: LocalFlow) -> float:
    """λ = sqrt(σ / (g Δρ)): 2.7 mm for air and water."""
    return math.sqrt(flow.surface_tension / buoyancy(flow))


@jitable
def kutateladze_number(flow: LocalFlow) -> float:
    """Ku = j_g sqrt(ρ_g) / (σ g Δρ)^¼: gas inertia over the weight of the largest drop."""
    return flow.gas_flux * math.sqrt(flow.gas_density / math.sqrt(flow.surface_tension * buoyancy(flow)))


@jitable
def wallis_number(flow: LocalFlow) -> float:
    """j_g* = j_g sqrt(ρ_g / (g D Δρ)): gas inertia over the weight of a wall film."""
    return flow.gas_flux * math.sqrt(flow.gas_density / (buoyancy(flow) * flow.diameter))


@jitable
def viscosity_number(flow: LocalFlow) -> float:
    """N_μ = μ_l / sqrt(ρ_l σ λ)."""
    inertia = flow.liquid_density * flow.surface_tension * capillary_length(flow)
    return flow.liquid_viscosity / math.sqrt(inertia)


@jitable
def quality(flow: LocalFlow) -> float:
    """x, the gas's share of the mass flow."""
    return flow.gas_density * flow.gas_flux / mass_flux(flow)


@jitable
def mass_flux(flow: LocalFlow) -> float:
    """G, of both phases together."""
    return flow.gas_density * flow.gas_flux + flow.liquid_density * flow.liquid_flux
