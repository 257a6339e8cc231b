"""Scores, and whether intervals hold the truth as often as they claim."""

import numpy as np
import pytest
from scipy import stats

import riserflow
from riserflow.solver.studies.fitting.differences import difference
from riserflow.solver.studies.fitting.intervals import intervals, run_in_patterns
from riserflow.solver.studies.fitting.parameters import Parameter
from riserflow.solver.studies.fitting.scores import Scored


def scored(lab, predicted, measured, series):
    air = 1e-3 * np.arange(1, len(measured) + 1)
    flows = dict(zip(air.tolist(), predicted, strict=True))
    data = {"air.flow": air, "liquid_flow": 1e-4 * np.array(measured), "series": series}
    return riserflow.validate(lab, data, lambda case: flows[case.air.flow] and 1e-4 * flows[case.air.flow])


def test_each_score_is_what_a_hand_calculation_gives(lab):
    found = scored(lab, [1.1, 1.6, 5.2, 0.5, 0.0, None], [1.0, 2.0, 4.0, 0.0, 5.0, 9.0], "aaabbb")
    # The relative errors are +10, −20, +30 and −100 %. The series' largest flows are 4 and 9.
    assert found.scores._asdict() == pytest.approx(
        {
            "points": 5,
            "no_answer": 1,
            "false_delivery": 1,
            "missed_delivery": 1,
            "score": 100 * (1.7 / 4 + 5.5 / 9) / 5,
            "bias": 100 * (0.9 / 4 - 4.5 / 9) / 5,
            "mean_relative_error": 40.0,
            "median_relative_error": 25.0,
            "rms_relative_error": (11400 / 4) ** 0.5,
            "relative_bias": -20.0,
            "within_10": 25.0,
            "within_20": 50.0,
        }
    )
    assert (found.score, found.bias) == pytest.approx(found.scores[4:6])
    assert found.by_series["a"][6:] == pytest.approx((20.0, 20.0, (1400 / 3) ** 0.5, 20 / 3, 100 / 3, 200 / 3))
    assert found.by_series["b"][:4] == (2, 1, 1, 1)


def test_a_series_with_no_answer_has_no_scores(lab):
    found = scored(lab, [1.0, 1.0, None, None], [1.0, 2.0, 1.0, 2.0], "aabb")
    assert found.by_series["b"] == (0, 2, 0, 0, *[None] * 8)
    assert found.to_dataframe("scores")["score"].isna().tolist() == [False, False, True]


def test_a_difference_on_equal_series_is_students_on_their_means(lab):
    gaps = np.array([0.02, 0.05, -0.01, 0.08, 0.03])
    ones, series = [1.0] * 10, np.repeat([*"abcde"], 2)
    found = scored(lab, np.repeat(1.1 + gaps, 2), ones, series).difference(scored(lab, [1.1] * 10, ones, series))
    assert found.score.value == pytest.approx(100 * gaps.mean())
    assert found.score[1:] == pytest.approx(stats.ttest_1samp(100 * gaps, 0.0).confidence_interval(), abs=0.2)
    assert (found.series, found.points, found.better) == (5, 10, None)


def test_a_difference_is_taken_where_both_answer_and_needs_series(lab):
    ones = [1.0] * 6
    good, poor = (
        scored(lab, [1.01, 1.0, 1.0, 1.0, 1.0, 9.0], ones, "aabbcc"),
        scored(lab, [*[1.3] * 5, None], ones, "aabbcc"),
    )
    found = good.difference(poor)
    assert (found.points, found.score.value) == (5, pytest.approx(-29.8))
    assert found.score.high < 0.0 < poor.difference(good).score.low
    assert "5 points where both" in found.warnings[0]
    alone = scored(lab, ones, ones, "a" * 6).difference(scored(lab, [2.0] * 6, ones, "a" * 6))
    assert (alone.score, alone.better) == ((-100.0, -np.inf, np.inf), None)
    with pytest.raises(riserflow.InputError, match="not scored on the same table"):
        good.difference(scored(lab, ones, [2.0] * 6, "aabbcc"))


@pytest.mark.parametrize("count", [3, 8])
def test_the_interval_of_a_difference_holds_when_a_series_shares_its_error(count):
    random, series = np.random.default_rng(count), [str(each // 6) for each in range(6 * count)]
    ones, held = np.ones(6 * count), []
    for _ in range(150):
        first, second = (
            Scored("liquid_flow", "liquid", series, ones, bias + np.repeat(random.normal(0.0, 0.04, count), 6))
            for bias in (1.3, 1.2)
        )
        _, low, high = difference(("a", "b"), first, second).score
        held.append(low < 10.0 < high)
    assert 0.9 <= np.mean(held) <= 0.99


LINE = [Parameter(name, -1e3, 1e3, 1.0) for name in ("offset", "slope")]


@pytest.mark.parametrize("noise", [lambda x: 0.1 + 0 * x, lambda x: 0.2 * x], ids=["even", "growing"])
def test_a_fits_intervals_hold_whether_or_not_the_noise_grows(noise):
    random, x = np.random.default_rng(0), np.geomspace(0.1, 1.0, 14)
    slopes, held = np.column_stack([np.ones(14), x]), []
    for _ in range(1500):
        y = 1.0 + 2.0 * x + noise(x) * random.standard_normal(14)
        best = np.linalg.lstsq(slopes, y)[0]
        _, low, high = intervals(LINE, best, slopes @ best - y, slopes, np.zeros(14, int)).estimates["slope"]
        held.append(low < 2.0 < high)
    # The second is a hard case, where two points carry the slope. One variance for all would hold 80 % of the time.
    assert 0.89 <= np.mean(held) <= 0.975


def test_and_when_the_weights_come_from_the_same_errors():
    random, quantity, held = np.random.default_rng(1), np.repeat([0, 1, 2], 7), []
    for _ in range(2000):
        y = random.standard_normal(21) * np.array([1.0, 1.5, 2.0])[quantity]
        weights = np.ones(21)
        for _ in range(4):
            mean = np.average(y, weights=weights**2)
            weights = (np.bincount(quantity, (y - mean) ** 2) ** -0.5)[quantity]
        found = intervals(LINE[:1], np.array([mean]), weights * (mean - y), weights[:, None], quantity)
        held.append(found.estimates["offset"].low < 0.0 < found.estimates["offset"].high)
    assert 0.925 <= np.mean(held) <= 0.97


def test_the_interval_of_a_mean_is_students():
    y = np.array([1.2, 0.7, 1.9, 1.4, 0.8])
    found = intervals(LINE[:1], np.array([y.mean()]), y.mean() - y, np.ones((5, 1)), np.zeros(5, int))
    assert found.estimates["offset"][1:] == pytest.approx(stats.ttest_1samp(y, 0.0).confidence_interval())


def test_patterns_are_told_from_noise():
    random, runs = np.random.default_rng(2), [*np.repeat([0, 1, 2], 10)]
    assert sum(run_in_patterns(random.normal(0.0, 0.02, 30), runs) for _ in range(300)) <= 4
    assert run_in_patterns(np.tile(np.linspace(-0.05, 0.05, 10), 3) + random.normal(0.0, 0.005, 30), runs)


def test_a_difference_of_shares_is_neither_impossible_nor_exact(lab):
    ones = [1.0] * 4
    found = scored(lab, [1.0, 1.0, 1.15, 1.15], ones, "aabb").difference(scored(lab, [1.5] * 4, ones, "aabb"))
    assert found.estimates["within_10"] == (50.0, -100.0, 100.0)
    assert found.estimates["within_20"] == (100.0, -np.inf, np.inf)
