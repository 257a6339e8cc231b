import numpy as np
import pytest
from scipy import stats

import riserflow
from riserflow import change_case, solve
from riserflow.solver.studies.sweeps.uncertainty import sobol_estimates


def test_percentiles_of_a_monotonic_output_are_the_outputs_at_the_inputs_percentiles(lab):
    spread = stats.norm(0.0015, 0.0002)
    found = riserflow.uncertainty(lab, {"air.flow": spread})
    expected = [solve(change_case(lab, {"air.flow": flow})).liquid_flow for flow in spread.ppf([0.1, 0.5, 0.9])]
    # 2,048 quasi-random samples place a percentile to about 1e-3 of the spread.
    assert found.percentiles["liquid_flow"] == pytest.approx(expected, rel=1e-3)
    assert found.settling_failure_probability is None


def test_the_risk_of_not_lifting_is_the_share_of_air_below_the_least(dredge):
    least = solve(dredge).least_air
    found = riserflow.uncertainty(dredge, {"air.flow": stats.uniform(0.75 * least, least)}, samples=256)
    assert found.settling_failure_probability == pytest.approx(0.25, abs=0.005)


def test_sobol_indices_of_small_spreads_are_the_shares_of_linear_variance(lab):
    deviations = {"air.flow": (0.002, 4e-5), "riser.lift": (1.0, 0.01), "compressor.efficiency": (0.75, 0.01)}
    found = riserflow.uncertainty(lab, {key: stats.norm(*each) for key, each in deviations.items()})
    effects = np.array(
        [
            np.diff([solve(change_case(lab, {key: mean + sign * step})).liquid_flow for sign in (-1, 1)])[0]
            for key, (mean, step) in deviations.items()
        ]
    )
    for indices in (found.first_order, found.total_order):
        assert list(indices["liquid_flow"].values()) == pytest.approx(effects**2 / np.sum(effects**2), abs=0.01)


def test_closures_can_be_uncertain_and_the_seed_fixes_the_result(lab):
    inputs = {"model.friction": ["homogeneous", "friedel"], "riser.roughness": stats.uniform(0.0, 1e-6)}
    first, again, other = (riserflow.uncertainty(lab, inputs, samples=64, seed=seed) for seed in (1, 1, 2))
    assert first.percentiles == again.percentiles != other.percentiles
    assert first.total_order["liquid_flow"]["model.friction"] > 0.9


def test_impossible_samples_are_cut_off_or_refused_but_never_dropped(lab):
    assert "cut off" in riserflow.uncertainty(lab, {"riser.inlet_loss": stats.norm(0.3, 0.3)}, samples=16).warnings[0]
    with pytest.raises(riserflow.InputError, match="leaves no room"):
        riserflow.uncertainty(lab, {"riser.air_pipe_diameter": stats.uniform(0.0, 0.06)}, samples=16)


def test_the_intervals_hold_the_exact_indices_of_ishigamis_function_19_times_in_20():
    def ishigami(x):
        return np.sin(x[0]) * (1.0 + 0.1 * x[2] ** 4) + 7.0 * np.sin(x[1]) ** 2

    alone, together = np.array([0.5 * (1.0 + 0.02 * np.pi**4) ** 2, 49.0 / 8.0, 0.0]), 0.08 * np.pi**8 / 225.0
    exact = np.array([alone, alone + together * np.array([1.0, 0.0, 1.0])]) / (alone.sum() + together)
    # Each of 400 outputs is the function on a random sample of its own.
    first, second = np.random.default_rng(0).uniform(-np.pi, np.pi, (2, 3, 400, 512))
    mixed = [np.where((np.arange(3) == column)[:, None, None], second, first) for column in range(3)]
    found = sobol_estimates(np.stack([ishigami(each) for each in (first, second, *mixed)], axis=1))
    held = ((found[..., 1] <= exact[:, None]) & (exact[:, None] <= found[..., 2])).mean(axis=1)
    # 400 trials have a standard error of 1.1 %. An index of 0 is also held by any interval that is cut there.
    assert held == pytest.approx(np.where(exact > 0.0, 0.95, 0.975), abs=0.035)


def test_more_samples_narrow_the_intervals_and_few_draw_a_warning(lab):
    inputs = {"air.flow": stats.uniform(0.001, 0.002), "riser.lift": stats.uniform(0.7, 0.6)}
    few, many = (riserflow.uncertainty(lab, inputs, samples=count) for count in (16, 1024))
    for key, (low, high) in many.total_order_interval["liquid_flow"].items():
        assert low < many.total_order["liquid_flow"][key] < high
        assert high - low < 0.3 * np.ptp(few.total_order_interval["liquid_flow"][key])
    assert ["rough" in " ".join(each.warnings) for each in (few, many)] == [True, False]
    (panel,) = riserflow.plots.sensitivity(many).axes
    bars = np.array(panel.collections[-1].get_segments())[:, :, 0]
    assert sorted(bars.tolist()) == pytest.approx(np.array(sorted(many.total_order_interval["liquid_flow"].values())))


def test_a_well_on_a_blower_has_a_spread_of_air_and_of_pumping_level(lab):
    curve = [{"flow": 0.0, "pressure": 1.6e5}, {"flow": 0.004, "pressure": 1.0e5}]
    case = change_case(lab, {"compressor.curve": curve, "well.specific_capacity": 1e-3})
    spread = stats.uniform(5e-4, 2e-3)
    found = riserflow.uncertainty(case, {"well.specific_capacity": spread}, samples=256)
    middle = solve(change_case(case, {"well.specific_capacity": spread.median()}))
    for name in ("air_flow", "pumping_level"):
        assert found.percentiles[name][1] == pytest.approx(getattr(middle, name), rel=2e-3)
