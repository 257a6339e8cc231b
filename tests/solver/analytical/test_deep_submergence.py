import pytest

from riserflow.reading.case_file import make_case
from riserflow.solver.analytical.prediction import predict


def pump(depth, lift):
    return make_case(riser={"diameter": 0.3, "injector_depth": depth, "lift": lift}, air={"flow": "3600 m3/h"})


@pytest.mark.parametrize(("lift", "ratio"), [(0.0, 0.95), (5.0, 1.5521)])
def test_the_law(lift, ratio):
    prediction = predict(pump(20.0, lift), "deep-submergence")
    assert 1.0 / prediction.liquid_flow == pytest.approx(ratio, abs=5e-5)  # 0.95 × 1.25^2.2, to four decimals
    assert prediction.warnings == []


@pytest.mark.parametrize(("depth", "lift", "word"), [(9, 1, "depth"), (66, 1, "depth"), (20, 7, "submergence")])
def test_the_range(depth, lift, word):
    [warning] = predict(pump(depth, lift), "deep-submergence").warnings
    assert word in warning
