import math

import pytest

from riserflow.closures.support.errors import InputError
from riserflow.solver.analytical.nicklin import nicklin_efficiency, standing_height

EFFECTIVENESS = {1: 1.0, 2: 3.2 / 4.4, 3: 3.2 / 6.2}


def column(mixer, air_m3_h):
    return standing_height(EFFECTIVENESS[mixer] * air_m3_h / 3600, 0.04, 0.5)


def test_efficiency_is_lifting_power_over_isothermal_power():
    # 1 L/s lifted 5 m is 49.033 W, and 1 L/s of air compressed e-fold from 1 bar is 100 W. Exact but for rounding.
    assert nicklin_efficiency(1e-3, 1e-3, 5.0, math.e * 1e5, 1000.0, 1e5) == pytest.approx(0.4903325, rel=1e-12)


def test_no_delivery_has_no_efficiency():
    assert nicklin_efficiency(0.0, 0.0, 5.0, 101325.0) == 0.0


def test_a_gauge_pressure_is_refused():
    with pytest.raises(InputError, match="absolute"):
        nicklin_efficiency(1e-3, 1e-3, 5.0, 20e3)


def test_kaleniks_one_metre_column():
    assert column(1, 3.2) == pytest.approx(0.98, abs=0.005)  # half the check value's last digit


@pytest.mark.parametrize(
    ("mixer", "air", "recomputed", "measured"), [(2, 1.5, 0.13, 0.14), (3, 1.5, 0.24, 0.24), (3, 0.5, 0.11, 0.09)]
)
def test_one_factor_per_mixer_explains_the_lower_columns(mixer, air, recomputed, measured):
    deficit = column(1, air) - column(mixer, air)
    assert deficit == pytest.approx(recomputed, abs=0.005)  # half the last digit
    assert deficit == pytest.approx(measured, abs=0.05)  # the heights were read to 5 cm
