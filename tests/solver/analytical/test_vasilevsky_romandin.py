import math

import pytest

from riserflow.closures.support.errors import InputError
from riserflow.reading.case_file import change_case, load_case, make_case
from riserflow.solver.analytical import vasilevsky_romandin as model
from riserflow.solver.analytical.prediction import predict

NAME = "vasilevsky-romandin"
LIFT = 2.0 / 0.15 - 2.0


@pytest.fixture(scope="module")
def example():
    return model.size_riser(18 / 3600, 2.0, LIFT, air_density=1.25)


@pytest.fixture(scope="module")
def field():
    return load_case("field-dredge")


def test_the_worked_example(example):
    # Each to half its last digit.
    assert example.gas_fraction == pytest.approx(0.0162, abs=5e-5)
    assert example.air_volume * 3600 == pytest.approx(237, abs=0.5)
    assert 0.005 / (math.pi / 4 * example.trials[0] ** 2) == pytest.approx(0.84, abs=0.005)  # printed as 0.89
    assert example.diameter == pytest.approx(0.1055, abs=5e-5)  # printed as 0.102
    assert example.findings == ()


def test_eq_7_agrees_with_the_sizing_of_eq_8(example):
    case = make_case(
        riser={"diameter": example.diameter, "injector_depth": 2.0, "lift": LIFT},
        air={"flow": 1.25 * example.air_volume},
        liquid={"density": 1000.0, "temperature": 101325 / (287.05 * 1.25)},
    )
    prediction = predict(case, NAME)
    # Eq. 8 drops 8 % of the resistance here, which is worth 4 % of the flow at most.
    assert 0.96 * 0.005 < prediction.liquid_flow < 0.005
    assert prediction.warnings == []


@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_eq_9_is_the_peak_of_eq_8(factor):
    best = model.best_gas_fraction(0.15, 729.0)
    velocity, peak = (model.simplified_velocity(2.0, 0.15, x, 729.0, 800.0) for x in (factor * best, best))
    assert velocity < peak


def test_sizing_says_when_eq_8_does_not_hold():
    assert "eq. 8" in str(model.size_riser(0.005, 10.0, 10.0).findings[0])


@pytest.mark.parametrize("duty", [(0.0, 2.0, 1.0), (0.005, 2.0, 0.0), (0.005, 0.01, 100.0)])
def test_sizing_refuses_an_impossible_duty(duty):
    with pytest.raises(InputError):
        model.size_riser(*duty)


@pytest.mark.parametrize(("size", "velocity"), [(0.05, 1.82), (0.0005, 0.18)])
def test_settling(size, velocity):
    assert model.settling_velocity(size, 2.3) == pytest.approx(velocity, abs=0.005)  # half the last digit


def test_settling_is_faster_than_a_buoyant_sphere():
    sphere = math.sqrt(4 / 3 * 9.81 * 0.05 * 1.3 / 0.44)
    assert sphere == pytest.approx(1.39, abs=0.005)  # half the last digit
    assert model.settling_velocity(0.05, 2.3) > sphere


def test_the_resized_dredge(field):
    velocity = model.velocity_at_ratio(change_case(field, {"riser.diameter": 0.35}), 2.96)
    assert velocity == pytest.approx(2.44, abs=0.01)  # one unit of the check value's last digit
    assert velocity == pytest.approx(2.51, rel=0.035)  # the printed value is 3 % away


def test_the_reported_air_ratio_cannot_give_the_reported_velocity(field):
    # So near the threshold, the paper's rounding of q = 1.344 to 1.34 is worth 0.03 m/s.
    assert model.velocity_at_ratio(field, 1.34) == pytest.approx(0.58, abs=0.01)
    assert model.velocity_at_ratio(field, 1180 / 878) == pytest.approx(0.58, abs=0.03)
    assert model.velocity_at_ratio(field, 1.0) == 0.0


def test_a_given_air_flow_settles_at_its_own_ratio(field):
    velocity = model.slurry_velocity(field)
    slurry = velocity * math.pi / 4 * 0.3**2
    assert velocity < 3.47
    # Identities, to the root finder's tolerance with room.
    assert model.velocity_at_ratio(field, 1180 / 3600 / slurry) == pytest.approx(velocity, rel=1e-9)
    assert predict(field, NAME).liquid_flow == pytest.approx(slurry * (1 - field.solids.concentration), rel=1e-9)


@pytest.mark.parametrize(("ratio", "inlet", "outlet"), [(2.67, 3.05, 11.2), (2.96, 2.51, 9.93), (1.37, 3.47, 8.22)])
def test_the_outlet_velocities_of_the_table(ratio, inlet, outlet):
    fraction = model.gas_fraction(1.25 * ratio, model.Slurry(1.0, 1370.0))
    # The table has three digits going in and coming out.
    assert model.outlet_velocity(inlet, fraction, 1370.0, 1.25) == pytest.approx(outlet, rel=0.003)


def test_a_solids_rate_finds_the_stable_root(field):
    case = change_case(field, {"solids.concentration": 0.1})
    flow = predict(case, NAME).liquid_flow
    by_rate = change_case(case, {"solids.concentration": None, "solids.rate": flow / 9 * 2300})
    assert predict(by_rate, NAME).liquid_flow == pytest.approx(flow, rel=1e-9)  # the same balance
    assert predict(change_case(by_rate, {"solids.rate": 5000.0}), NAME).liquid_flow == 0.0


def test_particles_that_would_fall_back_are_flagged(field):
    warnings = predict(change_case(field, {"solids.diameter": 0.1}), NAME).warnings
    assert any("eq. 10" in warning for warning in warnings)


def test_the_velocity_needs_an_air_flow(field):
    case = change_case(field, {"air.flow": None, "air.supply_pressure": 3e5, "air_line.diameter": 0.05})
    with pytest.raises(InputError, match=r"air\.flow"):
        model.slurry_velocity(case)
