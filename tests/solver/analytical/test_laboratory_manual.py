import math

import pytest

from riserflow.closures.support.errors import InputError
from riserflow.reading.case_file import make_case
from riserflow.solver.analytical import laboratory_manual as manual
from riserflow.solver.analytical.nicklin import nicklin_efficiency
from riserflow.solver.analytical.prediction import predict


def well(depth, lift):
    return make_case(riser={"diameter": 0.15, "injector_depth": depth, "lift": lift}, air={"flow": "3600 m3/h"})


@pytest.mark.parametrize(
    ("lift", "k", "demand"), [(15, 2.5, 2.235), (30, 2.2, 3.645), (60, 2.0, 6.174), (120, 1.65, 13.81)]
)
def test_the_nodes_of_table_1(lift, k, demand):
    depth = lift * (k - 1)
    prediction = predict(well(depth, lift), "specific-air")
    assert manual.look_up(lift).submergence_coefficient == pytest.approx(k, rel=1e-12)  # read, not computed
    assert manual.specific_air(lift, depth) == pytest.approx(demand, rel=4e-4)  # four digits
    assert manual.air_demand(prediction.liquid_flow, lift, depth) == pytest.approx(1.0, rel=1e-12)  # an inverse
    assert prediction.warnings == []


@pytest.mark.parametrize(
    ("lift", "entry"),
    [(0, (3.0, 0.59)), (45, (2.1, 0.52)), (90, (1.75, 0.41)), (105, (1.675, 0.405)), (500, (1.65, 0.4))],
)
def test_the_table_is_linear_within_a_band(lift, entry):
    assert manual.look_up(lift) == pytest.approx(entry, rel=1e-12)  # ends and midpoints are exact


def test_the_formula_is_nicklins_efficiency_with_depth_below_the_surface():
    air = manual.specific_air(30.0, 36.0, efficiency=0.5)
    atmosphere = 10 * 9806.65
    efficiency = nicklin_efficiency(1.0, air, 30.0, atmosphere + 36 * 9806.65, 1000.0, atmosphere)
    assert efficiency == pytest.approx(0.5 * 23 / (10 * math.log(10)), rel=1e-12)  # 23 is 10 ln 10, rounded


def test_efficiency_from_motor_power():
    # The manual's 102 is 1000/g to three digits.
    assert manual.motor_efficiency(0.01, 30.0, 6e3) == pytest.approx(1000 * 0.01 * 30 / (102 * 6), rel=5e-4)


def test_a_technical_atmosphere_is_ten_metres():
    assert manual.gauge_head(98066.5) == pytest.approx(10.0, rel=1e-12)  # by definition


@pytest.mark.parametrize(("depth", "lift", "word"), [(90, 130, "The lift"), (60, 45, "submergence coefficient")])
def test_the_range(depth, lift, word):
    [warning] = predict(well(depth, lift), "specific-air").warnings
    assert word in warning


def test_zero_lift_has_no_answer():
    assert predict(well(10.0, 0.0), "specific-air").liquid_flow is None


@pytest.mark.parametrize("arguments", [(-1.0, 5.0), (5.0, 0.0), (5.0, 5.0, 0.0), (5.0, 5.0, 57.0)])
def test_bad_input_is_refused(arguments):
    with pytest.raises(InputError):
        manual.specific_air(*arguments)
