import math

import pytest

from riserflow.reading.case_file import make_case
from riserflow.solver.analytical import stenning_martin
from riserflow.solver.analytical.airlift import simplify
from riserflow.solver.analytical.nicklin import standing_height
from riserflow.solver.analytical.prediction import predict


def rig(air_m3_h, lift=0.45):
    """Kalenik's rig, with this volume of air at the pressure 0.25 m under water."""
    air_density = (101325 + 1000 * 9.80665 * 0.25) / (287.05 * 285.15)
    return make_case(
        riser={"diameter": 0.04, "injector_depth": 0.5, "lift": lift, "roughness": 2e-5},
        air={"flow": air_m3_h / 3600 * air_density},
        liquid={"density": 1000.0, "viscosity": 1.236e-3, "temperature": 285.15},
    )


@pytest.mark.parametrize(("air", "litres_per_minute"), [(3.4, 21.6), (5.6, 31.0), (9.9, 35.5)])
def test_check_values(air, litres_per_minute):
    prediction = predict(rig(air), "stenning-martin")
    # Half the last digit, and 0.01 because the check values use g = 9.81.
    assert prediction.liquid_flow * 60e3 == pytest.approx(litres_per_minute, abs=0.06)
    assert prediction.warnings == []


def test_without_air_the_pipe_must_be_fully_submerged():
    # As printed, eq. 2 gives 0. At 1 mL/s the flow losses are under 1e-5 of the length.
    assert stenning_martin.needed_submergence(simplify(rig(0)), 1e-6, 0.0) == pytest.approx(1.0, abs=1e-4)


def test_friction_divides_the_roughness_by_the_bore_once():
    root = math.sqrt(stenning_martin.friction_factor(2e4, 5e-4))
    # Colebrook's equation is solved to rounding.
    assert 1 / root == pytest.approx(-2 * math.log10(5e-4 / 3.7 + 2.51 / (2e4 * root)), rel=1e-10)


def test_delivery_starts_where_nicklins_column_reaches_the_outlet():
    height = standing_height(3.2 / 3600, 0.04, 0.5)
    # Laminar friction lowers the threshold by less than 1 %.
    assert predict(rig(3.2, 0.99 * height), "stenning-martin").liquid_flow > 0.0
    assert predict(rig(3.2, 1.001 * height), "stenning-martin").liquid_flow == 0.0


def test_a_trickle_is_outside_colebrooks_range():
    assert "Reynolds" in predict(rig(1.2), "stenning-martin").warnings[0]
