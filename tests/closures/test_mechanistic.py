"""The mechanistic set, against its balances written out afresh."""

import math
import random
from dataclasses import replace

import fluids
import numpy as np
import pytest
from scipy.optimize import brentq

import riserflow
from riserflow.closures import GRAVITY, LocalFlow, available, mechanistic
from riserflow.closures.defaults import falling_film, film_and_entrance, holdup_wallis, ishii_chisholm

BUBBLE = 1.53 * (0.0727 * GRAVITY * (998.2 - 1.204) / 998.2**2) ** 0.25

PAIRS = {
    "bubbly": (mechanistic.bubbly_void, mechanistic.bubbly_friction),
    "slug": (mechanistic.slug_void, mechanistic.slug_friction),
    "annular": (mechanistic.annular_void, mechanistic.annular_friction),
    "falling-film": (ishii_chisholm, falling_film),
}


def closed(pair, flow):
    """The void, and the gradient of weight and friction together."""
    void, friction = PAIRS[pair]
    flow = replace(flow, void_fraction=void(flow))
    density = flow.liquid_density + flow.void_fraction * (flow.gas_density - flow.liquid_density)
    return flow.void_fraction, density * GRAVITY * math.cos(flow.inclination) + friction(flow)


def alone(diameter, velocity, density, viscosity):
    return fluids.one_phase_dP(density * velocity * math.pi * diameter**2 / 4.0, density, viscosity, diameter)


def random_flows(count):
    rng = random.Random(2)
    for index in range(count):
        yield LocalFlow(
            diameter=10.0 ** rng.uniform(-2.5, 0.3),
            liquid_flux=10.0 ** rng.uniform(-4.0, 0.8) if index % 4 else 0.0,
            gas_flux=10.0 ** rng.uniform(-6.0, 2.3),
            gas_density=10.0 ** rng.uniform(0.0, 2.8),
            liquid_viscosity=10.0 ** rng.uniform(-3.5, 0.0),
            surface_tension=10.0 ** rng.uniform(-2.0, 0.0),
            inclination=rng.choice([0.0, 0.0, rng.uniform(0.0, 1.5), math.pi / 2]),
            friction_factor=rng.choice([math.nan, math.nan, math.nan, 0.02, 0.0]),
        )


@pytest.mark.parametrize("pair", PAIRS)
def test_the_pressure_falls_upward_in_any_flow(pair):
    for flow in random_flows(500):
        void, gradient = closed(pair, flow)
        assert 0.0 < void <= 1.0, flow
        assert 0.0 <= gradient < math.inf, flow


@pytest.mark.parametrize("friction", [falling_film, film_and_entrance, mechanistic.slug_friction])
def test_negative_friction_creates_no_energy_beside_any_void(friction):
    rng = random.Random(3)
    for flow in random_flows(500):
        no_slip = flow.gas_flux / flow.total_flux
        flow.void_fraction, flow.aerated_length = no_slip * rng.uniform(0.5, 1.0), 10.0 ** rng.uniform(-1.0, 3.0)
        # The pressure's work, j dp/dz, must at least lift the mass flow.
        saved = (no_slip - flow.void_fraction) * (flow.liquid_density - flow.gas_density) * GRAVITY
        assert friction(flow) >= -saved * (1.0 + 1e-12), flow


@pytest.mark.parametrize("pair", PAIRS)
def test_the_steepest_rise_along_a_sweep_of_gas_flux_is_no_step(pair):
    for flow in random_flows(24):
        for part in (0, 1):
            low, high, scale = 0.01, 80.0, (1.0, 1e4)[part]
            for count in (60, *[5] * 10):
                fluxes = np.geomspace(low, high, count).tolist()
                values = np.array([closed(pair, replace(flow, gas_flux=flux))[part] for flux in fluxes])
                rises = np.abs(np.diff(np.log(values + scale)))
                low, high = fluxes[rises.argmax() :][:2]
            # The interval is down to 1e-7 of the flux. A step would have kept its height.
            assert rises.max() < 1e-5, flow


@pytest.mark.parametrize(("liquid", "gas"), [(0.0, 0.05), (1.0, 0.3), (0.0, 1.0), (0.01, 30.0)])
def test_a_swarm_of_bubbles_rises_as_its_implicit_law_says(liquid, gas):
    void = brentq(lambda a: a * (1.2 * (liquid + gas) + BUBBLE * math.sqrt(1.0 - a)) - gas, 0.0, 1.0, xtol=1e-15)
    density, viscosity = 998.2 + void * (1.204 - 998.2), 1.002e-3 + void * (1.813e-5 - 1.002e-3)
    expected = void, density * GRAVITY + alone(0.1, liquid + gas, density, viscosity)
    found = closed("bubbly", LocalFlow(diameter=0.1, liquid_flux=liquid, gas_flux=gas))
    assert found == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(("diameter", "liquid", "gas"), [(0.025, 0.0, 0.3), (0.05, 0.5, 1.0), (0.1, 0.1, 8.0)])
def test_the_slug_unit_balances_its_liquid(diameter, liquid, gas):
    """The closure balances the gas. Here the film and the slug must carry the liquid, and the slug stop the film."""
    flux = liquid + gas
    speed = 1.2 * flux + 0.35 * math.sqrt(GRAVITY * diameter * (1.0 - 1.204 / 998.2))
    in_slug = gas / (0.425 + 2.65 * flux)
    carried = flux - in_slug * (1.2 * flux + BUBBLE * math.sqrt(1.0 - in_slug))

    def drained(holdup):
        return holdup * 9.916 * math.sqrt(GRAVITY * diameter * (1.0 - math.sqrt(1.0 - holdup)))

    film = brentq(lambda h: speed * h + drained(h) - (speed * (1.0 - in_slug) - carried), 0.0, 1.0, xtol=1e-15)
    share = (carried - liquid) / (carried + drained(film))
    density, viscosity = 998.2 + in_slug * (1.204 - 998.2), 1.002e-3 + in_slug * (1.813e-5 - 1.002e-3)
    gradient = (1.0 - share) * (density * GRAVITY + alone(diameter, flux, density, viscosity)) + share * 1.204 * GRAVITY
    # The film gains speed as it falls, and approaches its final one exponentially.
    plunge = carried / (1.0 - in_slug) + drained(film) / film
    impact = 998.2 * (speed * film + drained(film)) * plunge * (1.0 - share) / (30.0 * diameter)
    gradient += impact * -math.expm1(-share * film * (998.2 - 1.204) * GRAVITY / impact)
    expected = share * (1.0 - film) + (1.0 - share) * in_slug, gradient
    found = closed("slug", LocalFlow(diameter=diameter, liquid_flux=liquid, gas_flux=gas))
    assert found == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("liquid", "gas", "density"), [(0.2, 35.0, 1.204), (0.6, 50.0, 1.204), (0.5, 40.0, 100.0)])
def test_the_annular_film_balances_the_forces_on_its_core(liquid, gas, density):
    """The closure reports the wall's shear. The paper takes the gradient from the core, in terms of δ/D."""
    entrained = 1.0 - math.exp(-0.125 * (1e4 * gas * 1.813e-5 / 0.0727 * math.sqrt(density / 998.2) - 1.5))
    drops = entrained * liquid / (gas + entrained * liquid)
    core_density, core_viscosity = density + drops * (998.2 - density), 1.813e-5 + drops * (1.002e-3 - 1.813e-5)
    void, gradient = closed("annular", LocalFlow(diameter=0.04, liquid_flux=liquid, gas_flux=gas, gas_density=density))
    thickness = 0.5 * (1.0 - math.sqrt(void / (1.0 - drops)))
    roughening = 1.0 + thickness * (300.0 if entrained > 0.9 else 24.0 * (998.2 / density) ** (1.0 / 3.0))
    drag = (
        roughening * alone(0.04, gas + entrained * liquid, core_density, core_viscosity) / (1.0 - 2.0 * thickness) ** 5
    )
    assert gradient == pytest.approx(drag + core_density * GRAVITY, rel=1e-8)


def test_fast_gas_dries_the_wall_and_slow_gas_leaves_churn_flow():
    dry = LocalFlow(diameter=0.05, liquid_flux=0.0, gas_flux=50.0)
    assert mechanistic.annular_friction(dry) == pytest.approx(alone(0.05, 50.0, 1.204, 1.813e-5), rel=1e-3)
    slow = LocalFlow(diameter=0.05, liquid_flux=0.1, gas_flux=8.0)
    assert mechanistic.annular_void(slow) == pytest.approx(8.0 / (1.15 * 8.1 + 0.35 * math.sqrt(GRAVITY * 0.05)), 1e-4)


def test_a_falling_film_rests_on_the_wall_only_in_slow_flow_up_a_narrow_pipe():
    def resting(**changes):
        flow = LocalFlow(**{"diameter": 0.025, "liquid_flux": 0.0, "gas_flux": 0.2, "void_fraction": 0.5} | changes)
        return (holdup_wallis(flow) - falling_film(flow)) / (0.5 * 998.2 * GRAVITY)

    # A fully developed film, as in the slug unit, holds about an eighth of the pipe.
    assert 0.1 < resting() < 0.16
    assert resting(inclination=math.pi / 3) == pytest.approx(0.5 * resting())
    assert max(resting(diameter=0.4), resting(gas_flux=20.0), resting(liquid_flux=3.0)) < 1e-3


def test_the_pieces_of_the_set_are_not_offered_for_a_whole_pipe():
    pieces = {
        each.name for kind in ("void", "friction") for each in {*available(kind)} - {*mechanistic.for_whole_pipe(kind)}
    }
    assert pieces == {"ansari-bubbly", "ansari-slug", "hasan-kabir-churn", "ansari-annular"}


def test_the_name_of_the_set_gives_each_regime_its_closures():
    flow = {"diameter": 0.06, "liquid_flux": 0.3}
    found = riserflow.local_flow(**flow, gas_flux=[0.05, 0.8, 40.0], by_regime="Mechanistic")
    assert list(found.regime) == ["bubbly", "slug", "annular"]
    expected = [
        closed(pair, LocalFlow(**flow, gas_flux=gas)) for pair, gas in zip(found.regime, (0.05, 0.8, 40.0), strict=True)
    ]
    # The case's air and water differ from a LocalFlow's in the fourth digit.
    actual = np.column_stack([found.void_fraction, found.gravity_gradient + found.friction_gradient])
    assert actual == pytest.approx(np.array(expected), rel=3e-3)
    with pytest.raises(riserflow.InputError, match='Write "mechanistic"'):
        riserflow.load_case("kassab", {"model.by_regime": "ansari"})


def test_a_level_pipe_that_is_all_bubble_still_has_the_friction_of_its_gas():
    flow = LocalFlow(diameter=0.1, liquid_flux=0.01, gas_flux=5.0, void_fraction=0.999, inclination=math.pi / 2)
    mass_flow = flow.gas_density * 5.0 * math.pi * 0.05**2
    alone = fluids.one_phase_dP(mass_flow, flow.gas_density, flow.gas_viscosity, 0.1, flow.roughness)
    assert mechanistic.slug_friction(flow) == pytest.approx(alone, rel=1e-6)


@pytest.mark.parametrize("void", [0.0, 1e-6, 0.3, 0.9, 0.999999, 1.0])
def test_the_annular_friction_is_the_same_whatever_void_its_search_begins_at(void):
    flow = LocalFlow(diameter=0.04, liquid_flux=0.2, gas_flux=30.0)
    own = mechanistic.annular_friction(replace(flow, void_fraction=mechanistic.annular_void(flow)))
    assert mechanistic.annular_friction(replace(flow, void_fraction=void)) == pytest.approx(own, rel=1e-8)
