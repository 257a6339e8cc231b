"""Closures by regime, through the public functions: every operating point, and the hysteresis between them.

The test map changes regime at one liquid velocity, in the whole pipe at once. Each branch is then a plain solution.
"""

import csv
import json
import math

import numpy as np
import pytest
from scipy.optimize import brentq

import riserflow
from riserflow import change_case, solve
from riserflow.cli import main
from riserflow.closures import Regime, available, regime_map

#: The flow at which the regime changes: 1 m/s in the 40 mm pipe.
CHANGE = 0.25 * math.pi * 0.04**2
NO_SLIP = {"void": "homogeneous"}


@pytest.fixture(scope="module")
def plain(lab):
    @regime_map("by-liquid")
    def by_liquid(flow):
        return Regime.DISPERSED if flow.liquid_flux > 1.0 else Regime.SLUG

    model = {"model.regime_map": by_liquid, "model.void": "nicklin", "model.friction": "homogeneous"}
    return change_case(lab, {"liquid.density": 1000.0, **model})


@pytest.fixture(scope="module")
def folds(plain):
    """The air flows at which the pump reaches that flow: with no slip, and with Nicklin's."""
    cases = change_case(plain, {"model.void": "homogeneous"}), plain
    return [brentq(lambda air, case=case: flow(case, air) - CHANGE, 2e-4, 3e-3, rtol=1e-9) for case in cases]


@pytest.fixture(scope="module")
def bistable(plain, folds):
    """The faster regime lifts better, so the pump stays in whichever it is in."""
    return change_case(plain, {"model.by_regime": {"dispersed": NO_SLIP}, "air.flow": np.mean(folds)})


@pytest.fixture(scope="module")
def held(plain, folds):
    """The slower regime lifts better, so each regime drives the pump into the other."""
    return change_case(plain, {"model.by_regime": {"slug": NO_SLIP}, "air.flow": np.mean(folds)})


def flow(case, air):
    return riserflow.sweep(case, {"air.flow": [air]})["liquid_flow"].item()


def needed(found):
    """The pressure outside the inlet that a solution's pressure drops add up to."""
    terms = ("inlet", "gravity", "friction", "acceleration", "fittings")
    return found.outlet_pressure + sum(getattr(found, f"{term}_drop") for term in terms)


def test_the_same_closures_in_every_regime_give_the_plain_answer(lab):
    # These two are one formula under two names, so the pipe is still cut at each transition.
    deep = change_case(lab, {"riser.diameter": 0.08, "riser.injector_depth": 100.0, "model.void": "homogeneous"})
    deep = change_case(deep, {"model.friction": "homogeneous", "model.slip_ratio": 1.0, "air.flow": 0.02})
    for void, blend in (("homogeneous", 0.0), ("constant-slip", 0.0), ("constant-slip", 5.0)):
        found = solve(change_case(deep, {"model.by_regime": {"bubbly": {"void": void}}, "model.regime_blend": blend}))
        assert "bubbly" in [each.below for each in found.transitions]
        assert found.liquid_flow == pytest.approx(solve(deep).liquid_flow, rel=3e-6)


@pytest.fixture(scope="module")
def column(lab):
    riser = {"riser.diameter": 0.08, "riser.injector_depth": 100.0, "riser.lift": 3.0, "air.flow": 0.012}
    return change_case(lab, {**riser, "model.regime_map": "mishima-ishii", "model.by_regime": {"bubbly": NO_SLIP}})


def test_pressure_plus_momentum_flux_is_conserved_across_a_transition(column):
    found = solve(column, points=20_001)
    (z,) = (each.z for each in found.transitions if each.below == "bubbly")
    profile, row = found.profile, np.searchsorted(found.profile["z"], z)

    def step(values):
        """Between straight lines through two rows on each side."""
        sides = slice(row - 3, row - 1), slice(row + 1, row + 3)
        return np.diff([np.polyfit(profile["z"][side] - z, values[side], 1)[1] for side in sides]).item()

    assert abs(step(profile["momentum_flux"])) > 100.0
    assert step(profile["pressure"]) == pytest.approx(-step(profile["momentum_flux"]), abs=0.1)


def test_a_blend_tends_to_the_sharp_change_as_it_narrows(column):
    sharp = solve(column).liquid_flow
    widths = [32.0, 16.0, 1.0]
    gaps = np.abs(riserflow.sweep(column, {"model.regime_blend": widths})["liquid_flow"].to_numpy() / sharp - 1.0)
    assert gaps[2] < 0.4 * gaps[1] < 0.16 * gaps[0]
    # A little is left: a sharp change asks the map above its step in pressure, and a blend within it.
    assert gaps[2] < 2e-4


def test_both_stable_points_are_found_and_the_answer_says_which_it_is(plain, bistable):
    found, air = solve(bistable), bistable.air.flow
    expected = [flow(plain, air), CHANGE, flow(change_case(plain, {"model.void": "homogeneous"}), air)]
    assert [each.liquid_flow for each in found.operating_points] == pytest.approx(expected, rel=1e-5)
    assert [(each.stable, each.on_transition) for each in found.operating_points] == [
        (True, False), (False, True), (True, False)
    ]  # fmt: skip
    (own,) = (each for each in found.operating_points if each.returned)
    assert own.liquid_flow == found.liquid_flow
    rank = "highest of 2 statically stable operating points (dispersed)" if own.liquid_flow > CHANGE else "lowest of 2"
    assert rank in found.warnings[0]
    assert found.likely_range.low < expected[0] < expected[2] < found.likely_range.high


def test_two_points_far_closer_than_the_scans_steps_are_told_apart(plain, bistable, folds):
    air = 0.985 * folds[1]
    lower, middle, _ = solve(change_case(bistable, {"air.flow": air})).operating_points
    assert 0.99 * CHANGE < lower.liquid_flow == pytest.approx(flow(plain, air), rel=1e-5)
    assert middle.liquid_flow == pytest.approx(CHANGE, rel=1e-6)


def test_a_point_on_the_transition_is_returned_and_named(held):
    found = solve(held)
    (point,) = found.operating_points
    assert found.liquid_flow == pytest.approx(CHANGE, rel=1e-6)
    assert (point.stable, point.on_transition, point.regimes) == (True, True, ("slug", "dispersed"))
    assert "sits on a regime transition (slug, dispersed)" in found.warnings[0]


def test_a_transition_at_the_very_outlet_balances_too():
    @regime_map("by-share")
    def by_share(flow):
        return Regime.DISPERSED if flow.gas_flux < 0.6 * flow.total_flux else Regime.SLUG

    riser = {"diameter": 0.1, "injector_depth": 4.0, "lift": 1.0}
    model = {"regime_map": by_share, "by_regime": {"dispersed": NO_SLIP}}
    found = solve(riserflow.make_case(riser=riser, air={"flow": "82 Nm3/h"}, model=model))
    assert "sits on a regime transition" in found.warnings[0]
    assert needed(found) == pytest.approx(found.profile["outside_pressure"][0], rel=1e-5)


def test_a_compressible_liquid_still_has_its_point_on_the_transition(held):
    (point,) = solve(change_case(held, {"liquid.density": None})).operating_points
    assert (point.on_transition, point.regimes) == (True, ("slug", "dispersed"))


def test_a_pump_that_delivers_only_once_it_runs_can_also_stand_still(bistable):
    found = solve(change_case(bistable, {"model.void": "drift-flux", "model.drift_velocity": 10.0}))
    assert [each.liquid_flow > 0.0 for each in found.operating_points if each.stable] == [False, True]
    assert "stable operating point" in found.warnings[0]


def test_the_stall_threshold_of_a_fixed_feed_is_an_unstable_point(dredge):
    case = change_case(dredge, {"solids.rate": 0.8 * solve(dredge).greatest_load, "solids.diameter": 0.002})
    lower, upper = solve(case).operating_points
    assert (lower.stable, upper.stable, upper.returned) == (False, True, True)
    assert riserflow.traverse(case, lower.liquid_flow).pressure_margin == pytest.approx(0.0, abs=1.0)


def test_the_curve_has_three_branches_and_jumps_at_their_ends(plain, bistable, folds):
    found = riserflow.air_curve(bistable)
    assert sorted(branch.stable for branch in found.branches) == [False, True, True]
    up, down = found.jumps
    assert (up.rising, down.rising) == (True, False)
    # A branch ends where it comes within 0.1 % of the unstable one.
    assert (down.at, up.at) == pytest.approx(folds, rel=3e-3)
    assert (up.before, down.before) == pytest.approx((CHANGE, CHANGE), rel=3e-3)

    air = found.data["air.flow"].to_numpy()
    slow, fast = (
        riserflow.sweep(change_case(plain, {"model.void": void}), {"air.flow": air})["liquid_flow"].to_numpy()
        for void in ("nicklin", "homogeneous")
    )
    assert np.any((folds[0] < air) & (air < folds[1]))
    for way, fold in zip(("falling", "rising"), folds, strict=True):
        assert found.data[f"liquid_flow_{way}"].to_numpy() == pytest.approx(np.where(air < fold, slow, fast), rel=1e-4)


def test_a_loop_between_two_points_of_the_curve_is_not_missed(bistable, folds):
    assert sorted(jump.at for jump in riserflow.air_curve(bistable, 2).jumps) == pytest.approx(folds, rel=3e-3)


def test_a_head_curve_jumps_down_as_the_lift_rises(bistable):
    up, down = riserflow.head_curve(bistable, 11).jumps
    assert down.at < bistable.riser.lift < up.at
    assert up.after < up.before == pytest.approx(CHANGE, rel=3e-3)


def test_a_curve_along_a_transition_has_one_branch(held, folds):
    found = riserflow.air_curve(held, 11)
    (branch,) = found.branches
    assert found.jumps == []
    assert branch.along[branch.on_transition][[0, -1]] == pytest.approx(folds, rel=3e-3)


def test_the_commands_show_the_points_and_the_branches(bistable, tmp_path, monkeypatch, capsys):
    def printed(*arguments):
        with pytest.raises(SystemExit, match="0"):
            main(list(arguments))
        return capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    riserflow.save_case(bistable, "pump.toml")
    assert printed("run", "pump.toml", "--out", "pump.h5", "--full").count(": this one") == 1
    assert riserflow.load_solution("pump.h5").operating_points == solve(bistable).operating_points
    points = json.loads(printed("show", "pump.h5", "--json"))["operating_points"]
    assert [each["stable"] for each in points] == [True, False, True]

    text = printed("curve", "pump.toml", "--csv", "curve.csv", "--plot", "curve.svg")
    assert "As the air rises past" in text
    assert "unstable, on a transition" in text
    assert "unstable branch" in (tmp_path / "curve.svg").read_text()
    rows = csv.DictReader((tmp_path / "curve.csv").read_text().splitlines())
    assert max(sum(bool(cell) for name, cell in row.items() if name.startswith("branch_")) for row in rows) == 3


def test_compare_swaps_closures_for_the_whole_pipe(plain, held):
    flows = {each.name: each.liquid_flow for each in riserflow.compare(held).closures if each.key == "model.void"}
    assert flows["nicklin"] == pytest.approx(flow(plain, held.air.flow), rel=1e-5)


@pytest.mark.parametrize("name", [each.name for each in available("regime_map") if each.builtin])
def test_random_closures_by_regime_always_have_an_answer_that_balances(name):
    random = np.random.default_rng(list(name.encode()))
    voids, frictions = ("nicklin", "zuber-findlay", "woldesemayat-ghajar", "ishii-chisholm"), ("homogeneous", "friedel")
    for _ in range(25):
        bore, depth = 10 ** random.uniform((-1.7, 0.0), (-0.3, 3.0))
        closures = {
            regime: {"void": str(random.choice(voids)), "friction": str(random.choice(frictions))}
            for regime in ("bubbly", "dispersed", "slug", "churn", "annular")
            if random.random() < 0.6
        }
        case = riserflow.make_case(
            riser={"diameter": bore, "injector_depth": depth, "lift": depth * random.uniform(0.0, 0.5)},
            air={"flow": bore**2 * 10 ** random.uniform(-1.0, 1.5)},
            model={"regime_map": name, "by_regime": closures},
        )
        found = solve(case, points=2)
        points = found.operating_points
        if found.liquid_flow:
            assert needed(found) == pytest.approx(found.profile["outside_pressure"][0], rel=1e-4), case
        assert sum(each.returned for each in points) == 1, case
        assert [each.stable for each in points] == [index % 2 == 0 for index in range(len(points))], case
        for each in points:
            if each.liquid_flow and not each.on_transition:
                margin = riserflow.traverse(case, each.liquid_flow, points=2).pressure_margin
                assert abs(margin) < 1e-4 * (1e5 + 1e4 * depth), case
