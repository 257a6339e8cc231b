"""Operating points, and the answers where there is no delivery."""

import math

import gsw
import numpy as np
import pytest
from scipy.integrate import quad

import riserflow
from riserflow import change_case, make_case, solve
from riserflow.closures import available, void_closure

G, ATM, RT = 9.80665, 101325.0, 287.05 * 293.15


def test_efficiency_is_nicklins(lab):
    found = solve(change_case(lab, {"model.gas": "ideal", "liquid.density": 1000.0}))
    work = found.air_flow * RT * math.log(found.injector_pressure / ATM)
    assert found.efficiency == pytest.approx(1000.0 * G * found.liquid_flow * 1.0 / work, rel=1e-12)


def test_an_ideal_pump_approaches_an_efficiency_of_one(lab):
    ideal = {"model.void": "homogeneous", "model.friction_factor": 0.0, "riser.inlet_loss": 0.0, "air.flow": 1e-6}
    # The gas's own weight takes 0.1 %.
    assert 0.997 < solve(change_case(lab, ideal)).efficiency < 1.0


def test_a_closure_whose_gas_lags_cannot_create_energy():
    riser = {"diameter": 0.34, "injector_depth": 48.0, "lift": 1.0, "roughness": 0.0}
    found = solve(make_case(riser=riser, air={"flow": 0.007}, model={"void": "woldesemayat-ghajar"}))
    assert found.efficiency < 1.0
    assert any("create energy" in warning for warning in found.warnings)


def test_a_column_that_falls_short_stands_at_the_height_of_a_quadrature(lab):
    changes = {"riser.lift": 8.0, "air.flow": 2e-4, "model.void": "nicklin", "model.gas": "ideal"}
    found = solve(change_case(lab, changes | {"model.friction_factor": 0.0, "liquid.density": 1000.0}))

    def pipe_per_pascal(p):
        gas = 2e-4 * RT / p / (math.pi * 0.02**2)
        void = gas / (1.2 * gas + 0.35 * math.sqrt(G * 0.04))
        return 1.0 / (G * (1000.0 * (1 - void) + void * p / RT))

    assert (found.status, found.liquid_flow, found.efficiency) == ("no-delivery", 0.0, 0.0)
    # The quadrature leaves out the gas's momentum, which is 0.05 Pa.
    assert found.reach == pytest.approx(quad(pipe_per_pascal, ATM, ATM + 3000.0 * G)[0] - 3.0, abs=1e-4)
    assert found.profile.regime[-1] == "gas"


def test_the_least_air_and_submergence_are_thresholds(lab):
    short = change_case(lab, {"air.flow": 2e-5})
    found = solve(short)
    for key, value in (("air.flow", found.least_air), ("riser.submergence", found.least_submergence)):
        assert solve(change_case(short, {key: value * 1.0001})).status == "delivering"
        assert solve(change_case(short, {key: value * 0.9999})).status == "no-delivery"
    assert solve(change_case(short, {"air.flow": found.least_air * 0.9999})).reach == pytest.approx(1.0, abs=1e-3)
    assert "Nm3/h of air is needed" in found.message


def test_back_pressure_above_the_injectors_holds_the_liquid_down(lab):
    found = solve(change_case(lab, {"riser.outlet_pressure": ATM + 1000.0 * G * 3.1, "liquid.density": 1000.0}))
    assert (found.status, found.cause) == ("no-delivery", "blows-out")
    assert found.reach == pytest.approx(-3.1, abs=1e-6)


def test_a_vacuum_lifts_with_no_air_as_bernoulli_says(lab):
    changes = {
        "air.flow": 0.0,
        "riser.outlet_pressure": ATM - 3e4,
        "model.friction_factor": 0.02,
        "liquid.density": 1e3,
    }
    velocity = math.sqrt(2 * (30.0 - G) / (1.5 + 0.02 * 4.3 / 0.04))
    found = solve(change_case(lab, changes))
    assert found.liquid_flow == pytest.approx(velocity * math.pi * 0.02**2, rel=1e-6)
    assert found.efficiency == 0.0


def test_seawater_is_the_same_inside_and_outside_a_still_pipe():
    riser, liquid = (
        {"diameter": 0.3, "injector_depth": 6000.0, "lift": 5.0},
        {"kind": "seawater", "temperature": 277.15},
    )
    flow = solve(make_case(riser=riser, air={"flow": 0.0}, liquid=liquid)).profile
    wet = flow.regime == "liquid"
    assert flow.pressure[wet] == pytest.approx(flow.outside_pressure[wet], rel=1e-5)
    expected = gsw.rho_t_exact(35.165, 4.0, (flow.pressure[wet] - ATM) / 1e4)
    assert flow.liquid_density[wet] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("void", [each.name for each in available("void") if each.builtin])
def test_no_closure_puts_a_step_in_a_sweep(void):
    case = make_case(
        riser={"diameter": 0.06, "injector_depth": 20.0, "lift": 0.2}, air={"flow": 0}, model={"void": void}
    )
    if void in ("homogeneous", "constant-slip"):
        case = change_case(case, {"model.friction": "homogeneous"})
    flow = riserflow.sweep(case, {"air.flow": np.geomspace(2e-4, 0.2, 1500)}).liquid_flow.to_numpy()
    # Each step is 0.5 % more air, so a smooth curve bends by far less than this.
    assert np.abs(np.diff(flow, 2)).max() < 2e-3 * flow.max()


def test_a_users_closure_with_a_step_still_converges(lab):
    @void_closure("stepped")
    def stepped(flow):
        return flow.gas_flux / ((1.2 if flow.pressure > 115e3 else 1.4) * flow.total_flux + 0.2)

    found = solve(change_case(lab, {"model.void": stepped})).liquid_flow
    bounds = [{"model.void": "drift-flux", "model.drift_velocity": 0.2, "model.c0": c0} for c0 in (1.4, 1.2)]
    low, high = (solve(change_case(lab, each)).liquid_flow for each in bounds)
    assert low < found < high
    tight = solve(change_case(lab, {"model.void": stepped, "model.tolerance": 1e-8})).liquid_flow
    # How the momentum's jump is crossed depends a little on where the last panel falls.
    assert found == pytest.approx(tight, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"riser.diameter": 0.2, "model.void": "nicklin"}, 'range of void "nicklin": diameter 200 mm'),
        ({"model.void": "homogeneous"}, 'Pair that with friction = "homogeneous"'),
        ({"model.c0": 1.1}, "model.c0 has no effect"),
        ({"riser.injector_depth": 300.0}, "extrapolated from rigs"),
        ({"liquid.temperature": "80 degC"}, "vapour"),
    ],
)
def test_warnings(lab, changes, words):
    assert not solve(lab).warnings
    assert any(words in warning for warning in solve(change_case(lab, changes)).warnings)


def test_sections_that_match_a_plain_pipe_give_its_answer(lab):
    expected = solve(lab).liquid_flow
    for sections in ([{"length": 0.3}, {"length": 4.0}], [{"length": 0.1}, {}, {"length": 1.0}], [{}, {"length": 4.2}]):
        assert solve(change_case(lab, {"riser.section": sections})).liquid_flow == pytest.approx(expected, rel=1e-6)


def test_a_thousand_sections_give_the_answer_of_one(lab):
    found = solve(change_case(lab, {"riser.section": [{"length": 0.0043}] * 1000}))
    assert found.liquid_flow == pytest.approx(solve(lab).liquid_flow, rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"riser.section": [{"length": 2.0}]}, "the sections rise 2 m in all"),
        ({"riser.section": [{"length": 9.0}]}, "leave 5 m below the injector"),
        ({"riser.section": [{}, {"length": 9.0}]}, "leave no length"),
        ({"riser.air_pipe_diameter": 0.04}, "leaves no room"),
        ({"air.injection": [{"depth": 4.0, "share": 0.5}]}, "must be less than"),
        ({"air.supply_pressure": 2e5}, "unless something throttles"),
        ({"solids.diameter": 0.001, "solids.concentration": 0.1, "solids.density": 900.0}, "Floating solids"),
        ({"model.void": "niklin"}, 'Did you mean "nicklin"'),
        ({"riser.lift": math.nan}, "riser.lift"),
    ],
)
def test_impossible_cases_are_refused_with_the_cause(lab, changes, words):
    with pytest.raises(riserflow.InputError, match=words):
        change_case(lab, changes)


def test_a_traverse_refuses_impossible_flows(lab):
    with pytest.raises(riserflow.InputError, match="over 2000 bar"):
        riserflow.traverse(lab, 50.0)
    with pytest.raises(riserflow.InputError, match="liquid_flow: -1"):
        riserflow.traverse(lab, -1.0)
