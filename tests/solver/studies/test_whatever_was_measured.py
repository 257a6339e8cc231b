"""Solids, pressures and voids as measurements, made up from profiles whose truth is known."""

import numpy as np
import pytest

import riserflow
from riserflow import InputError, calibrate, change_case, solve, validate

AIR = np.linspace(0.25, 0.6, 8)
TRUTH = {"model.solids_slip_factor": 1.4, "riser.inlet_loss": 3.0}


def along(solution, column, elevation):
    return np.interp(elevation, solution.profile.elevation, solution.profile[column])


@pytest.fixture(scope="module")
def exact(dredge):
    runs = [solve(change_case(dredge, TRUTH | {"air.flow": air}), points=2001) for air in AIR]
    figures = ("liquid_flow", "solids_flow", "injector_pressure", "supply_pressure")
    return {name: np.array([getattr(run, name) for run in runs]) for name in figures} | {
        "pressure at 65 m": np.array([along(run, "pressure", -65.0) for run in runs]),
        "void at 10 m": np.array([along(run, "void_fraction", -10.0) for run in runs]),
    }


def test_the_true_case_meets_every_reading(dredge, exact):
    found = validate(change_case(dredge, TRUTH), {"air.flow": AIR} | exact)
    assert set(found.quantities) == set(exact)
    assert all(each.score < 1e-3 for each in found.quantities.values())
    assert all(each.score > 0.1 for each in validate(dredge, {"air.flow": AIR} | exact).quantities.values())


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"riser.inclination": 0.4},
        {"riser.section": [{"length": 30.0, "diameter": 0.25}, {}], "model.by_regime": "mechanistic"},
        {"air.injection": [{"depth": 20.0, "share": 0.5}]},
        {"air.flow": 0.002},
    ],
    ids=["plain", "inclined", "stepped", "two injectors", "no delivery"],
)
def test_a_place_is_found_in_any_pipe(dredge, changes):
    case = change_case(dredge, changes)
    run = solve(case, points=20001)
    places = {"66 m": -66.0, "100 ft": -30.48, "5 m above the injector": -55.0, "2 m below the injector": -62.0}
    places |= {"3.5 m above the surface": 3.5, "1 m below the outlet": 3.0, "the outlet": 4.0}
    for word, column, reading in (("pressure", "pressure", 2e5), ("void", "void_fraction", 0.5)):
        found = validate(case, {"air.flow": [case.air.flow]} | {f"{word} at {name}": [reading] for name in places})
        expected = [along(run, column, height) for height in places.values()]
        assert [each.predicted.item() for each in found.quantities.values()] == pytest.approx(expected, rel=1e-5)


def test_still_water_has_its_hydrostatic_pressure_and_each_row_its_own_injector(lab):
    data = {
        "air.flow": [0.0] * 3,
        "riser.injector_depth": [3.0, 2.0, 1.0],
        "pressure at 0.5 m above the injector": [1.2e5] * 3,
    }
    found = validate(change_case(lab, {"liquid.density": 1000.0}), data | {"pressure at 2 m": [1.2e5] * 3})
    assert found.predicted == pytest.approx(101325.0 + 9806.65 * np.array([2.5, 1.5, 0.5]))
    assert found.relative_errors == pytest.approx(100.0 * (9806.65 * np.array([2.5, 1.5, 0.5]) / 18675.0 - 1.0))
    assert found.quantities["pressure at 2 m"].scores[:2] == (2, 1)
    assert found.efficiency is None


def test_the_solids_slip_is_fitted_without_any_liquid_flow(dredge, exact):
    found = calibrate(
        dredge,
        {"air.flow": AIR} | {n: exact[n] for n in ("solids_flow", "pressure at 65 m")},
        ["solids_slip", "inlet_loss"],
    )
    assert {key: each.value for key, each in found.estimates.items()} == pytest.approx(TRUTH, rel=1e-3)
    assert (found.unfixed, found.scatter) == ([], None)
    assert found.held_out_score < 0.01 < found.score_before
    assert any("lag 1.4 times" in each for each in solve(found.case).warnings)


def test_the_factor_scales_how_far_a_lone_grain_lags(dredge):
    def lag(**model):
        profile = solve(
            change_case(dredge, {"solids.concentration": 1e-7, **{f"model.{k}": v for k, v in model.items()}})
        ).profile
        return (profile.liquid_velocity - profile.solids_velocity)[0]

    assert lag(solids_slip_factor=1.5) == pytest.approx(1.5 * lag(), rel=1e-4)
    assert lag(solids_slip_factor=0.0) == pytest.approx(0.0, abs=1e-9)


def test_intervals_hold_the_truth_with_a_noise_of_its_own_on_each_quantity(dredge, exact):
    random, noise = np.random.default_rng(20), {"solids_flow": 0.04, "pressure at 65 m": 0.0005, "void at 10 m": 0.05}
    air, series, fits = np.tile(AIR, 2), ["fit"] * 15 + ["held"], []
    for _ in range(40):
        noisy = {name: np.tile(exact[name], 2) * random.normal(1.0, share, 16) for name, share in noise.items()}
        fits.append(calibrate(dredge, {"air.flow": air, "series": series} | noisy, list(TRUTH), series="fit"))
    for key, truth in TRUTH.items():
        value, low, high = np.array([fit.estimates[key] for fit in fits]).T
        assert np.sum((low < truth) & (truth < high)) >= 35
        assert np.mean(high - value) == pytest.approx(2.2 * value.std(), rel=0.35)
    # Unweighted, the two noisy quantities would swamp the exact pressure, and leave four times this.
    assert np.std([fit.estimates["riser.inlet_loss"].value for fit in fits]) < 0.25


def test_a_parameter_that_nothing_depends_on_is_named(lab):
    flows = riserflow.sweep(lab, {"air.flow": AIR / 100}).liquid_flow.data
    found = calibrate(lab, {"air.flow": AIR / 100, "liquid_flow": 0.9 * flows}, ["inlet_loss", "solids_slip"])
    assert found.unfixed == ["model.solids_slip_factor"]
    assert "cannot fix model.solids_slip_factor: nothing that was measured depends on it" in " ".join(found.warnings)


def test_each_quantity_may_have_gaps(dredge, exact):
    gappy = {
        name: np.where(np.arange(8) % 3 == place % 3, np.nan, each) for place, (name, each) in enumerate(exact.items())
    }
    found = validate(change_case(dredge, TRUTH), {"air.flow": AIR} | gappy)
    assert {each.scores[:2] for each in found.quantities.values()} == {(5, 0), (6, 0)}
    assert calibrate(dredge, {"air.flow": AIR} | gappy, list(TRUTH)).case.riser.inlet_loss == pytest.approx(
        3.0, rel=1e-3
    )


def test_what_cannot_be_scored_is_said(lab, dredge):
    flows = {"air.flow": [1e-3, 2e-3], "liquid_flow": [3e-4, 5e-4]}
    found = validate(lab, flows | {"solids_flow": [0.1, 0.2], "void at 9 m": [0.3, 0.4]})
    assert [*found.quantities] == ["liquid_flow"]
    assert "no [solids] table" in found.warnings[0]
    assert "The void at 9 m is not scored: that place is not in the pipe" in found.warnings[1]
    assert "not scored on void at 1 m" in validate(lab, flows | {"void at 1 m": [0.3, 0.4]}, "specific-air").warnings[0]
    fed = validate(change_case(dredge, {"solids.rate": 20.0}), {"air.flow": [0.4], "solids_flow": [25.0]})
    assert 'head it "solids.rate"' in fed.warnings[0]
    with pytest.raises(InputError, match="nothing to score"):
        validate(lab, {"air.flow": [1e-3], "void at 9 m": [0.3]})
    with pytest.raises(InputError, match="gives only the liquid flow"):
        validate(lab, {"air.flow": [1e-3], "void at 1 m": [0.3]}, "stenning-martin")


def test_a_wrong_shape_of_curve_warns_that_the_intervals_are_too_narrow(lab):
    air = np.geomspace(4e-4, 6e-3, 24)
    flows = riserflow.sweep(lab, {"air.flow": air}).liquid_flow.data * np.linspace(0.6, 1.0, 24)
    assert "too narrow" in calibrate(lab, {"air.flow": air[::-1], "liquid_flow": flows[::-1]}).warnings[-1]


def test_a_reading_just_under_the_atmosphere_changes_little(lab):
    above, below = (
        validate(
            lab,
            {"air.flow": AIR[:3] / 100, "pressure at 0.2 m below the outlet": 101325.0 + np.array([2e3, 2e3, last])},
        )
        for last in (10.0, -10.0)
    )
    assert below.score == pytest.approx(above.score, rel=0.02)
    assert above.score > 20.0


@pytest.mark.parametrize("study", [validate, calibrate])
@pytest.mark.parametrize(("shift", "word"), [(-101325.0, "gauge"), (101325.0, "abs"), (0.0, None)])
def test_a_pressure_that_is_one_atmosphere_off_is_warned_of(dredge, exact, study, shift, word):
    found = study(dredge, {"air.flow": AIR, "injector_pressure": exact["injector_pressure"] + shift})
    said = [each.rpartition("write ")[2] for each in found.warnings if "one atmosphere" in each]
    assert said == ([f'"{word}" after its unit.'] if word else [])
