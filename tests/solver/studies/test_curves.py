"""Air curves, head curves and the operating envelope, against single solves."""

import numpy as np
import pytest

import riserflow
from riserflow import change_case, solve

BLOWER = [{"flow": 0.0, "pressure": "35 kPa gauge"}, {"flow": 0.004, "pressure": "0 kPa gauge"}]


def at_air(case, flow):
    return solve(change_case(case, {"air.flow": flow, "model.tolerance": 1e-10}))


def passes(solution):
    return solution.verdict == "pass" and solution.stability == "stable"


@pytest.fixture(scope="module")
def nodules():
    return riserflow.load_case("nodule-lift")


@pytest.mark.parametrize("name", ["water-well", "gravel-dredge"])
def test_special_points_are_exact(name):
    case = riserflow.load_case(name)
    found = riserflow.air_curve(case, 20)
    onset, choke = found.special["onset"].air_flow, found.special["choking"].air_flow
    assert at_air(case, onset * 0.99999).status != "delivering" == at_air(case, onset * 1.00001).status
    assert (at_air(case, choke * 0.99999).choked, at_air(case, choke * 1.00001).choked) == (False, True)
    for title, figure in (("best-efficiency", "efficiency"), ("greatest-delivery", "liquid_flow")):
        point = found.special[title]
        for beside in (at_air(case, point.air_flow * factor) for factor in (0.999, 1.001)):
            assert not passes(beside) or getattr(beside, figure) < getattr(point, figure)
    assert found.data["air.flow"][0] < onset < found.special["greatest-delivery"].air_flow < found.data["air.flow"][-1]


def test_a_pump_that_never_delivers_has_a_curve_with_no_special_points(lab):
    found = riserflow.air_curve(change_case(lab, {"riser.lift": 300.0, "model.void": "nicklin"}), 5)
    assert not found.special
    assert set(found.data["status"].to_numpy()) == {"no-delivery"}


@pytest.mark.parametrize("sections", [[], [{"length": 2.0}, {"length": 2.3, "diameter": 0.05}]])
def test_shut_off_is_the_height_of_a_standing_column(lab, sections):
    found = riserflow.head_curve(change_case(lab, {"riser.section": sections}), 12)
    tall = change_case(lab, {"riser.lift": 50.0, "riser.section": sections and [sections[0], {"diameter": 0.05}]})
    assert found.special["shut-off"].lift == pytest.approx(solve(tall).reach, rel=1e-5)
    assert np.all(np.diff(found.data["liquid_flow"]) < 0.0)


def test_a_deep_lifts_curve_is_framed_and_its_best_point_keeps_the_reserve(nodules):
    found = riserflow.air_curve(nodules, 10)
    assert 1.25 * nodules.air.flow < found.data["air.flow"][-1] < 3.0 * nodules.air.flow
    best = at_air(nodules, found.special["best-efficiency"].air_flow)
    assert best.greatest_load > 1.1 * best.solids_flow
    assert passes(best)
    assert found.limited_by["best-efficiency"] in ("solids reserve", "stability")
    assert not passes(at_air(nodules, 0.998 * best.air_flow))


def test_a_check_that_no_air_flow_passes_is_named(lab):
    found = riserflow.air_curve(change_case(lab, {"compressor.max_pressure": "10 kPa gauge"}), 5)
    assert "compressor, starting" in found.unmet
    assert "best-efficiency" in found.special


def test_a_curve_needs_no_air_flow(lab):
    without = riserflow.air_curve(change_case(lab, {"air.flow": None}), 5)
    assert without.own is None
    for name, point in riserflow.air_curve(lab, 5).special.items():
        assert without.special[name].air_flow == pytest.approx(point.air_flow, rel=1e-3)


def test_a_blowers_curve_crosses_the_pumps_at_the_operating_point():
    pump = riserflow.make_case(
        riser={"diameter": 0.1, "injector_depth": 1.7, "lift": 0.1}, compressor={"curve": BLOWER}
    )
    found = riserflow.air_curve(pump)
    air = found.data["air.flow"].to_numpy()
    shortage = found.data["supply_pressure"].to_numpy() - (101325.0 + 35e3 * (1.0 - air / 0.004))
    assert found.own.air_flow == pytest.approx(np.interp(0.0, shortage, air), rel=1e-3)
    assert np.array_equal(found.breaches["compressor, running"], air > found.own.air_flow)
    assert found.special["greatest-delivery"].air_flow == pytest.approx(found.own.air_flow, rel=1e-3)


def test_the_envelope_agrees_with_the_verdict_of_single_points(nodules):
    # The start needs the static pressure at the injector, so a rating a little above that binds only the running pump.
    case = change_case(nodules, {"compressor.max_pressure": 1.001 * solve(nodules).startup_pressure})
    found, random = riserflow.envelope(case, 12), np.random.default_rng(0)
    verdicts = set()
    for row, column in zip(random.integers(1, 12, 25), random.integers(0, found.passes.shape[1], 25), strict=True):
        point = solve(
            change_case(case, {"air.flow": found.air_flow[row], "solids.rate": found.solids_flow[row, column]})
        )
        assert found.greatest_load[row] == pytest.approx(point.greatest_load, rel=2e-3)
        assert found.energy_per_mass[row, column] == pytest.approx(point.power / point.solids_flow, rel=1e-4)
        assert found.passes[row, column] == passes(point)
        verdicts.add(passes(point))
    assert verdicts == {True, False}


def test_an_envelope_needs_solids(lab):
    with pytest.raises(riserflow.InputError, match=r"Give \[solids\]"):
        riserflow.envelope(lab)


def test_a_pressure_that_was_typed_with_the_air_flow_limits_the_curve(lab):
    found = riserflow.air_curve(change_case(lab, {"air.flow": "3 cfm at 2 psi"}), 5)
    assert found.unmet == ["compressor, starting", "compressor, running"]


def test_a_compressor_gives_no_air_past_the_end_of_its_curve(lab):
    """The curve ends at far more pressure than the pump needs, and at less air than its greatest delivery."""
    case = change_case(lab, {"compressor.curve": [{"flow": 0.0, "pressure": 3e5}, {"flow": 0.001, "pressure": 2e5}]})
    found = riserflow.air_curve(case)
    assert found.limited_by["greatest-delivery"] == "compressor, running"
    assert found.special["greatest-delivery"].air_flow == pytest.approx(0.001, rel=1e-3)
    assert np.array_equal(found.breaches["compressor, running"], found.data["air.flow"] > 0.001)
