import pytest

from riserflow.reading.case_file import make_case
from riserflow.solver.analytical.geyer_timoshenko import discharge_coefficient, size_riser
from riserflow.solver.analytical.prediction import predict


def pump(diameter, depth, lift, free_air):
    return make_case(
        riser={"diameter": diameter, "injector_depth": depth, "lift": lift},
        air={"flow": f"{free_air * 3600} m3/h"},
        liquid={"density": 1000.0},
    )


def test_the_field_dredge():
    sizing = size_riser(878 / 3600, depth=12.0, lift=4.0)
    found = (sizing.air_ratio, sizing.diameter, sizing.velocity)
    assert not sizing.long
    assert found == pytest.approx((2.63, 0.317, 3.10), rel=0.002)  # recomputed to three digits
    assert found == pytest.approx((2.67, 0.32, 3.05), rel=0.02)  # the printed values are up to 1.6 % away


@pytest.mark.parametrize(("long", "constant"), [(True, 5.0), (False, 3.68)])
def test_eqs_3_and_4(long, constant):
    # α = 1/4 and q_n = 7 give √α = 1/2 and sqrt(1 + q_n − 1/α) = 2, exactly.
    assert discharge_coefficient(0.25, 7.0, long) == pytest.approx(constant / 8, rel=1e-12)


@pytest.mark.parametrize(("depth", "lift", "long"), [(5.0, 15.0, False), (60.0, 180.0, True)])
def test_a_sized_riser_delivers_its_duty(depth, lift, long):
    sizing = size_riser(0.01, depth, lift)
    prediction = predict(pump(sizing.diameter, depth, lift, sizing.air_volume), "geyer-timoshenko")
    assert sizing.long == long
    assert prediction.liquid_flow == pytest.approx(0.01, rel=1e-9)  # the root finder's tolerance, with room
    assert prediction.warnings == []


@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_eq_5_is_the_peak(factor):
    sizing = size_riser(0.01, 5.0, 15.0)
    assert predict(pump(sizing.diameter, 5.0, 15.0, factor * sizing.air_volume), "geyer-timoshenko").liquid_flow < 0.01


def test_a_lift_between_short_and_long_is_flagged():
    warnings = predict(pump(0.3, 30.0, 90.0, 2.0), "geyer-timoshenko").warnings
    assert any("neither short nor long" in warning for warning in warnings)
