"""Closures that change with the regime: sharply, or over a blend."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import betainc

from riserflow import traverse
from riserflow.closures import Regime, friction_closure, regime_map

#: C0 and the drift velocity.
NICKLIN, NO_SLIP = (1.2, 0.35 * math.sqrt(9.80665 * 0.2)), (1.0, 0.0)


@pytest.fixture(scope="module")
def two_laws(plain):
    """No slip in the first 20 m above the injector, which is at z = 10 m, and Nicklin's void beyond."""

    @regime_map("bubbly-for-20-m")
    def by_distance(flow):
        return Regime.BUBBLY if flow.distance < 20.0 else Regime.SLUG

    changes = {"model.regime_map": by_distance, "model.by_regime.bubbly.void": "homogeneous"}
    return lambda blend: traverse(plain(changes | {"model.regime_blend": blend}), 0.04)


def share_of_nicklin(found):
    aerated = found.gas_flux > 0.0
    gas, total = found.gas_flux[aerated], (found.gas_flux + found.liquid_flux)[aerated]
    no_slip, nicklin = gas / total, gas / (NICKLIN[0] * total + NICKLIN[1])
    return found.z[aerated], (found.void_fraction[aerated] - no_slip) / (nicklin - no_slip)


def mixture(pressure, c0, drift):
    """The momentum flux, and the gradient of weight and friction."""
    air, water, density = 0.15 / (math.pi * 0.01), 0.04 / (math.pi * 0.01), pressure / (287.05 * 293.15)
    total = air / density + water
    void = air / density / (c0 * total + drift)
    weight, friction = 9.80665 * (void * density + (1 - void) * 1e3), 0.05 * (air + 1e3 * water) * total
    return air * (c0 * total + drift) + 1e3 * water**2 / (1 - void), weight + friction


def pressure_of(total, *law):
    return brentq(lambda p: p + mixture(p, *law)[0] - total, 0.7 * total, total)


def gradient(_, state, *law):
    return [mixture(pressure_of(state[0], *law), *law)[1]]


def test_a_sharp_change_keeps_pressure_plus_momentum(two_laws):
    found = two_laws(0.0)
    z, share = share_of_nicklin(found)
    away = abs(z - 30.0) > 1e-6
    assert share[away] == pytest.approx(1.0 * (z[away] > 30.0), abs=1e-9)
    total = 101325.0 + mixture(101325.0, *NICKLIN)[0]
    for law, length in ((NICKLIN, 23.0), (NO_SLIP, 20.0)):
        total = solve_ivp(gradient, (0.0, length), [total], args=law, method="DOP853", rtol=1e-10).y[0, -1]
    assert found.injector_pressure == pytest.approx(pressure_of(total, *NO_SLIP), rel=1e-8)


def test_a_blend_spreads_the_change_over_its_length_as_a_beta_distribution(two_laws):
    z, share = share_of_nicklin(two_laws(12.0))
    assert share == pytest.approx(betainc(3, 3, np.clip((z - 24.0) / 12.0, 0.0, 1.0)), abs=1e-7)


def test_a_blend_has_that_length_too_where_the_map_goes_by_pressure(plain):
    @regime_map("bubbly-over-3-bar")
    def by_pressure(flow):
        return Regime.BUBBLY if flow.pressure > 3e5 else Regime.SLUG

    changes = {"model.regime_map": by_pressure, "model.by_regime.bubbly.void": "homogeneous", "model.regime_blend": 6.0}
    found = traverse(plain(changes | {"air.flow": 0.02, "model.friction_factor": 0.0}), 0.04)
    z, share = share_of_nicklin(found)
    # The distance to the transition is estimated from the mixture's weight where the node is.
    assert share == pytest.approx(betainc(3, 3, np.clip((z - found.transitions[-1].z) / 6.0 + 0.5, 0.0, 1.0)), abs=0.02)


def test_and_where_it_goes_by_both_pressure_and_distance(plain):
    """Up the pipe the distance grows as the pressure falls, and here each moves the map towards slug flow."""

    @regime_map("bubbly-when-deep-and-near")
    def by_both(flow):
        return Regime.BUBBLY if flow.pressure - 5e3 * flow.distance > 2e5 else Regime.SLUG

    changes = {"model.regime_map": by_both, "model.by_regime.bubbly.void": "homogeneous", "model.regime_blend": 6.0}
    found = traverse(plain(changes | {"air.flow": 0.02, "model.friction_factor": 0.0}), 0.04)
    z, share = share_of_nicklin(found)
    assert share == pytest.approx(betainc(3, 3, np.clip((z - found.transitions[-1].z) / 6.0 + 0.5, 0.0, 1.0)), abs=0.02)


def test_a_regimes_own_friction_closure_is_given_that_regimes_void(plain):
    friction_closure("by-void")(lambda flow: 1000.0 * flow.void_fraction)
    own = {"void": "homogeneous", "friction": "by-void"}
    found = traverse(plain({"model.by_regime.bubbly": own, "air.flow": 0.01}), 0.04)
    bubbly, no_slip = found.regime == "bubbly", found.gas_flux / (found.gas_flux + found.liquid_flux)
    assert bubbly.sum() > 10
    assert found.friction_gradient[bubbly] == pytest.approx(1000.0 * no_slip[bubbly])
