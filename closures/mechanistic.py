"""The mechanistic set: for each regime, a void and a friction closure that follow from how its phases are arranged.

Bubbly, slug and annular flow are those of Ansari et al. (1994), who have no churn flow. Any closure can be asked about
any flow, so each is kept finite and continuous outside its own regime.
"""

import math
from typing import NamedTuple

from riserflow.closures.compiler.decorators import jitable
from riserflow.closures.constants import GRAVITY
from riserflow.closures.flow import LocalFlow, bubble_velocity, buoyancy, slug_velocity
from riserflow.closures.friction import gas_alone, resting_weight, single_phase
from riserflow.closures.registry import VERTICAL, Closure, available, friction_closure, void_closure
from riserflow.closures.support.roots import everywhere
from riserflow.closures.void import drift_void
from riserflow.closures.wall import smoothstep

#: What `model.by_regime = "mechanistic"` stands for.
MECHANISTIC = {
    "bubbly": {"void": "ansari-bubbly", "friction": "ansari-bubbly"},
    "dispersed": {"void": "homogeneous", "friction": "ansari-bubbly"},
    "cap_bubbly": {"void": "ansari-bubbly", "friction": "ansari-bubbly"},
    "slug": {"void": "ansari-slug", "friction": "ansari-slug"},
    "churn": {"void": "hasan-kabir-churn", "friction": "liquid-holdup"},
    "annular": {"void": "ansari-annular", "friction": "ansari-annular"},
    "mist": {"void": "ansari-annular", "friction": "ansari-annular"},
}

#: The length of a liquid slug, in bores.
SLUG_LENGTH = 30.0

_ANSARI = "Ansari, Sylvester, Sarica, Shoham and Brill (1994)"


def for_whole_pipe(kind: str) -> list[Closure]:
    """The closures of a kind, without those that describe one regime only."""
    return [closure for closure in available(kind) if closure.function.__module__ != __name__]


@jitable
def _mixture_friction(flow: LocalFlow, void: float, flux: float) -> float:
    """f ρ j² / (2 D) of one fluid, whose density and viscosity are the two phases' means by volume."""
    density = flow.liquid_density + void * (flow.gas_density - flow.liquid_density)
    viscosity = flow.liquid_viscosity + void * (flow.gas_viscosity - flow.liquid_viscosity)
    return single_phase(flow, density * flux, density, viscosity)


@void_closure("ansari-bubbly", source=_ANSARI, valid={"void_fraction": (0.0, 0.35), **VERTICAL})
def bubbly_void(flow: LocalFlow) -> float:
    """u_g = 1.2 j + 1.53 u_b sqrt(1 − α), for bubbly flow: a swarm rises more slowly than one bubble."""
    carried, rise = 1.2 * flow.total_flux, 1.53 * bubble_velocity(flow)
    void = flow.gas_flux / (carried + rise)
    # α u_g is concave in α, so Newton's method closes in from below. Four steps reach rounding error.
    for _ in range(4):
        root = math.sqrt(1.0 - void)
        velocity = carried + rise * root
        void += (flow.gas_flux - void * velocity) / (velocity - 0.5 * void * rise / root)
    return void


@friction_closure("ansari-bubbly", source=_ANSARI, valid={"void_fraction": (0.0, 0.55)})
def bubbly_friction(flow: LocalFlow) -> float:
    """F = f ρ_m j² / (2 D), for bubbly and dispersed flow. The density and viscosity are means weighted by the void."""
    return _mixture_friction(flow, flow.void_fraction, flow.total_flux)


class Slug(NamedTuple):
    """The liquid slug between two Taylor bubbles."""

    speed: float  #: of the Taylor bubbles, and so of the whole pattern
    void: float
    overtaken: float  #: the flux of gas that falls back through the pattern
    drained: float  #: the flux of liquid that does so


@jitable
def _slug(flow: LocalFlow) -> Slug:
    carried, rise = 1.2 * flow.total_flux, 1.53 * bubble_velocity(flow)
    # The second bound keeps the small bubbles from carrying more gas than there is. Water never reaches it.
    void = flow.gas_flux / max(0.425 + 2.65 * flow.total_flux, carried + rise)
    drift = 0.35 * slug_velocity(flow)
    speed, overtaken = carried + drift, void * (drift - rise * math.sqrt(1.0 - void))
    return Slug(speed, void, overtaken, speed - flow.total_flux - overtaken)


@jitable
def _falling_film(flow: LocalFlow, slug: Slug) -> float:
    """The holdup H beside a Taylor bubble, at which the film drains all the liquid that the bubble overtakes."""
    drained, fall = slug.drained, 9.916 * math.sqrt(GRAVITY * flow.diameter)
    # Newton's method on r = sqrt(2 δ/D), in which H = r² (2 − r²) and the film falls at `fall` r.
    r = math.sqrt(0.5 * drained / (slug.speed + 0.26 * fall))
    for _ in range(4):
        holdup, relative = r * r * (2.0 - r * r), slug.speed + fall * r
        r -= (holdup * relative - drained) / (4.0 * r * (1.0 - r * r) * relative + holdup * fall)
    return r * r * (2.0 - r * r)


_SLUG_RANGE = {"diameter": (0.02, 0.2), "void_fraction": (0.0, 0.85), **VERTICAL}


@void_closure("ansari-slug", source=f"{_ANSARI}, after Sylvester (1987)", valid=_SLUG_RANGE)
def slug_void(flow: LocalFlow) -> float:
    """α = (j_g + α_s (u_T − u_s)) / u_T, for slug flow: the gas balance of a Taylor bubble and the slug behind it.

    The Taylor bubble moves at u_T = 1.2 j + 0.35 u_D. The slug has the void α_s = j_g / (0.425 m/s + 2.65 j), and its
    small bubbles move at u_s = 1.2 j + 1.53 u_b sqrt(1 − α_s).
    """
    slug = _slug(flow)
    return (flow.gas_flux + slug.overtaken) / slug.speed


@friction_closure("ansari-slug", source=f"{_ANSARI}, after Sylvester (1987)", valid=_SLUG_RANGE)
def slug_friction(flow: LocalFlow) -> float:
    """F = (1 − β) f ρ_s j² / (2 D) − W + A (1 − exp(−W/A)), for slug flow. F is negative in slow flow.

    The first term is the liquid slug's friction on the wall. Taylor bubbles take up the share β = (α − α_s) /
    (1 − H − α_s) of the pipe's length. The film around them has the holdup H = 4 (δ/D) (1 − δ/D), and falls at Brötz's
    9.916 sqrt(2 g δ). Its weight is W = β H g Δρ cos θ.

    Beside a long bubble that weight rests on the wall, but beside a short one the film falls freely. The paper
    switches between the two, which makes the gradient jump. The last term joins them smoothly, and is riserflow's
    own. A is the momentum that the developed film carries into the next slug, per length of pipe, for slugs of 30 D.

    In an inclined pipe the bubbles touch the upper wall, and riserflow adds β F_g sin θ for their friction on it.
    """
    slug = _slug(flow)
    film = _falling_film(flow, slug)
    bubble_share = min(max((flow.void_fraction - slug.void) / (1.0 - film - slug.void), 0.0), 1.0)
    weight = resting_weight(flow, bubble_share * film)
    plunge = slug.drained * (1.0 / film - 1.0 / (1.0 - slug.void))
    slugs_per_metre = (1.0 - bubble_share) / (SLUG_LENGTH * flow.diameter)
    impact = max(flow.liquid_density * slug.drained * plunge * slugs_per_metre, 1e-100)
    rubbing = (1.0 - bubble_share) * _mixture_friction(flow, slug.void, flow.total_flux)
    if flow.inclination > 0.0:
        rubbing += bubble_share * math.sin(flow.inclination) * gas_alone(flow)
    return rubbing - weight + impact * (1.0 - math.exp(-weight / impact))


@void_closure("hasan-kabir-churn", source="Hasan and Kabir (1988)", valid={"void_fraction": (0.0, 0.87), **VERTICAL})
def churn_void(flow: LocalFlow) -> float:
    """u_g = 1.15 j + 0.35 u_D, for churn flow, whose mixing flattens the profiles of slug flow."""
    return drift_void(flow, 1.15, 0.35 * slug_velocity(flow))


class Annulus(NamedTuple):
    """A film on the wall, around a core of gas and drops."""

    film: float  #: the film's share H of the cross-section
    void: float
    film_alone: float  #: the frictional gradient of the film's liquid if it filled the pipe


@jitable
def entrained_share(flow: LocalFlow) -> float:
    """Wallis's (1969) share of the liquid that travels as drops."""
    viscous = flow.gas_flux * flow.gas_viscosity / flow.surface_tension
    speed = 1e4 * viscous * math.sqrt(flow.gas_density / flow.liquid_density)
    return 1.0 - math.exp(-0.125 * max(speed - 1.5, 0.0))


@jitable
def _annulus(flow: LocalFlow, likely_void: float) -> Annulus:
    """The search begins at the likely void, if that leaves room for a film. The answer does not depend on it."""
    entrained = entrained_share(flow)
    core_flux = flow.gas_flux + entrained * flow.liquid_flux
    core_void = flow.gas_flux / core_flux
    core_alone = max(_mixture_friction(flow, core_void, core_flux), 1e-100)  # A case may set no friction.
    weight = core_void * buoyancy(flow) * math.cos(flow.inclination)
    waves = 24.0 * (flow.liquid_density / flow.gas_density) ** (1.0 / 3.0)
    waves += smoothstep(entrained, 0.85, 0.95) * (300.0 - waves)

    film_flux = flow.liquid_density * (1.0 - entrained) * flow.liquid_flux
    film_alone = single_phase(flow, film_flux, flow.liquid_density, flow.liquid_viscosity)
    # Where the waves' drag cannot carry the film's weight, a trickle has three balances. This floor leaves one.
    overload = smoothstep(4.0 * weight / (waves * core_alone), 1.0, 1.3)
    film_alone = max(film_alone, (1e-12 + 0.8 * overload / waves) * core_alone)

    guess = core_void / likely_void - 1.0
    if not 1e-9 < guess < 1e9:
        # This one leaves out the weight.
        smooth = math.sqrt(film_alone / core_alone)
        guess = smooth / math.sqrt(1.0 + math.sqrt(0.25 * waves * smooth))
    odds = _film_odds(core_alone, film_alone, weight, waves, guess, core_void / churn_void(flow) - 1.0)
    return Annulus(odds / (1.0 + odds), core_void / (1.0 + odds), film_alone)


@jitable
def _film_odds(core_alone: float, film_alone: float, weight: float, waves: float, guess: float, most: float) -> float:
    """H / (1 − H) at which the core's drag bears the film's weight and shear, by Newton's method on the logarithms."""
    # The bound on a step shrinks, so that the steps cannot cycle.
    odds, bound = min(guess, most), 2.5
    for _ in range(150):
        core = 1.0 / (1.0 + odds)
        film, bore = odds * core, math.sqrt(core)
        roughening = 1.0 + 0.5 * waves * (1.0 - bore)
        drag, heavy, shear = roughening * core_alone / (core**2 * bore), weight * film, film_alone / film**2
        slope = film * (0.25 * waves * bore / roughening + 2.5) + core * (2.0 * shear - heavy) / (shear + heavy)
        step = min(max(math.log((heavy + shear) / drag) / max(slope, 0.01), -bound), bound)
        last, odds, bound = odds, min(odds * math.exp(step), most), 0.96 * bound
        # The error that is left is about the square of the last step.
        if everywhere(abs(odds - last) < 1e-5 * odds):
            break
    return odds


_ANNULAR_RANGE = {"void_fraction": (0.7, 1.0), **VERTICAL}


@void_closure("ansari-annular", source=f"{_ANSARI}, with the entrainment of Wallis (1969)", valid=_ANNULAR_RANGE)
def annular_void(flow: LocalFlow) -> float:
    """α = (1 − H) j_g / (j_g + E j_l), for annular flow: a film of holdup H around a core of gas and drops.

    The share E = 1 − exp(−0.125 (10⁴ (j_g μ_g/σ) sqrt(ρ_g/ρ_l) − 1.5)) of the liquid is entrained. The core's drag
    carries the film against its weight and the wall: Z F_c / (1 − H)^2.5 = H g (ρ_l − ρ_c) cos θ + F_f / H², where F_c
    and F_f are the gradients of the core and the film flowing alone. Z = 1 + 24 (ρ_l/ρ_g)^⅓ δ/D, or 1 + 300 δ/D above
    E = 0.9.

    riserflow makes three changes, so that the closure is continuous under any map. Z is blended over E = 0.85 to 0.95.
    Where the gas is too slow to carry a film, the void is that of `hasan-kabir-churn`. In such slow gas F_f also has a
    lower limit, so that the balance has only one root.
    """
    return _annulus(flow, 1.0).void


@friction_closure("ansari-annular", source=f"{_ANSARI}, with the entrainment of Wallis (1969)", valid=_ANNULAR_RANGE)
def annular_friction(flow: LocalFlow) -> float:
    """F = F_f / H², for annular flow: the wall's shear on the film of the void closure `ansari-annular`."""
    annulus = _annulus(flow, max(flow.void_fraction, 1e-12))
    return annulus.film_alone / annulus.film**2
