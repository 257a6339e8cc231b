import numpy as np
import pytest

from riserflow.closures.support.errors import InputError
from riserflow.reading.case_file import change_case, make_case
from riserflow.solver.analytical import kalenik
from riserflow.solver.analytical.prediction import predict

FLUIDS = kalenik.Fluids(999.3, 1.229, 1.178e-3, 1.78e-5)
CHECKS = [(0.45, 20.68), (0.90, 12.82), (1.35, 12.14), (1.80, 3.25), (2.25, 0.70)]


def rig(lift=0.45, **air):
    return make_case(
        riser={"diameter": 0.04, "injector_depth": 0.5, "lift": lift, "suction_length": 0.3},
        air=air or {"flow": "4.25 m3/h"},
        injector={"preset": "kalenik-3"},
        liquid={"temperature": "14 degC", "density": 999.3, "viscosity": 1.178e-3},
    )


@pytest.mark.parametrize(("lift", "litres_per_minute"), CHECKS)
def test_check_values(lift, litres_per_minute):
    flow = kalenik.regression(lift, 4.25 / 3600, 125e3, 0.04, FLUIDS)
    # Half the last digit, and 0.012 by which g = 9.81 moves the π6 term.
    assert flow * 60e3 == pytest.approx(litres_per_minute, abs=0.017)


@pytest.mark.parametrize("air", [{"flow": "4.25 m3/h"}, {"supply_pressure": 125e3}])
@pytest.mark.parametrize(("lift", "litres_per_minute"), CHECKS)
def test_a_case_gives_either_half_of_a_measured_pair(lift, litres_per_minute, air):
    prediction = predict(rig(lift, **air), "kalenik")
    # Sutherland's air viscosity is 0.25 % above the check's, in terms of up to 30 L/min.
    assert prediction.liquid_flow * 60e3 == pytest.approx(litres_per_minute, abs=0.1)
    assert prediction.warnings == []


@pytest.mark.parametrize("lift", [1.80, 2.25])
def test_the_high_lifts_go_negative_at_low_air(lift):
    assert kalenik.regression(lift, 1.25 / 3600, 110e3, 0.04, FLUIDS) < 0.0
    prediction = predict(rig(lift, supply_pressure=110e3), "kalenik")
    assert prediction.liquid_flow == 0.0
    assert "negative" in prediction.warnings[0]


def test_eq_26_exceeds_eq_25_at_145_kpa_and_says_so():
    lower, higher = (predict(rig(lift, supply_pressure=145e3), "kalenik") for lift in (0.90, 1.35))
    assert higher.liquid_flow > lower.liquid_flow
    assert "suspect" in higher.warnings[0]


def test_there_is_no_regression_between_the_lifts():
    prediction = predict(rig(1.0), "kalenik")
    assert prediction.liquid_flow is None
    assert "0.45 m, 0.9 m, 1.35 m, 1.8 m, 2.25 m" in prediction.warnings[0]


@pytest.mark.parametrize(
    ("changes", "word"),
    [({"riser.diameter": 0.05}, "bore"), ({"air.flow": "9 m3/h"}, "air flow"), ({"injector.preset": None}, "injector")],
)
def test_another_rig_is_flagged(changes, word):
    assert any(word in warning for warning in predict(change_case(rig(), changes), "kalenik").warnings)


def test_the_design_matrix_gives_the_regressions():
    case = rig()
    air = case.air.flow * np.array([0.6, 1.0, 1.5])
    matrix = kalenik.design_matrix(case, air, [115e3, 125e3, 145e3])
    flows = matrix @ kalenik.REGRESSIONS[0.45] * kalenik.air_volume(case, air)
    assert matrix.shape == (3, 6)
    assert flows[1] * 60e3 == pytest.approx(20.68, abs=0.1)  # the air's viscosity, as above


def test_one_case_determines_only_four_coefficients():
    matrix = kalenik.design_matrix(rig(), np.linspace(4e-4, 2.5e-3, 10), np.geomspace(110e3, 155e3, 10))
    assert np.linalg.matrix_rank(matrix / np.linalg.norm(matrix, axis=0)) == 4


def test_the_design_matrix_refuses_zero_air():
    with pytest.raises(InputError, match="no air"):
        kalenik.design_matrix(rig(), [0.0, 1e-3], [110e3, 120e3])
