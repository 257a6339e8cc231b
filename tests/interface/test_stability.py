"""Stability as a user meets it: the check, its remedies, files and sweeps."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest

import riserflow
from riserflow import change_case, load_case, load_solution, solve

TESTS = Path(__file__).parents[1]
HEADING = TESTS / "solver/transient/reference/lab-heading.toml"


def stability_check(solution):
    return next((check for check in solution.checks if check.name == "stability"), None)


def test_an_oscillating_pump_is_never_called_stable_and_its_printed_remedies_work(cli):
    printed = " ".join(cli("run", HEADING, "--full").out.split())
    assert "with a warning: the flow oscillates" in printed
    assert "period of 5.4 s" in printed
    assert "not validated by measurement" in printed
    assert not re.search(r"\bstable\b", printed)
    air, size = re.search(r"more air \((.*?) at .*with holes of (.*?) \(", printed).groups()
    for key, value in (("air.flow", air), ("injector.hole_diameter", size)):
        steadied = solve(load_case(HEADING, {key: value}))
        assert (steadied.stability, stability_check(steadied).status) == ("stable", "pass")
        # The remedy is close to the limit of stability.
        assert steadied.growth_rate > -0.03
    assert re.search(r"air \([\d.]+ scfm", " ".join(cli("run", HEADING, "--units", "us").out.split()))


def test_a_stable_verdict_says_when_heading_was_not_tested(lab):
    assert "Heading is not tested" in stability_check(solve(lab)).message
    whole = change_case(lab, {"injector.holes": 4, "injector.hole_diameter": 0.002, "air_line.diameter": 0.02})
    assert "Heading" not in stability_check(solve(whole)).message


def test_json_and_hdf5_hold_the_mode_and_reading_solves_nothing(cli, tmp_path, monkeypatch):
    shown = json.loads(cli("run", HEADING, "--json").out)
    expected = ("oscillates", pytest.approx(0.104291, rel=1e-4), pytest.approx(5.39677, rel=1e-4))
    assert (shown["stability"], shown["growth_rate_1_s"], shown["period_s"]) == expected
    printed = cli("run", HEADING, "--out", tmp_path / "point.h5").out
    monkeypatch.delattr("riserflow.solver.stability.analysis._analysed")
    saved = load_solution(tmp_path / "point.h5")
    assert (saved.stability, saved.growth_rate, saved.period) == expected
    assert cli("show", tmp_path / "point.h5").out.splitlines()[:6] == printed.splitlines()[:6]


def test_an_older_file_and_a_pump_that_does_not_deliver_have_no_stability(lab):
    for solution in (
        load_solution(TESTS / "interface/format-1/solution.h5"),
        solve(change_case(lab, {"air.flow": 1e-5})),
    ):
        assert (solution.stability, solution.growth_rate, solution.period) == (None, None, None)
        assert stability_check(solution) is None


def test_where_there_is_no_verdict_the_check_says_why(cli, tmp_path):
    """Far beyond its range, this void closure gives the mixture a negative inertia."""
    riser, model = {"diameter": 0.25, "injector_depth": 5.0, "lift": 3.0}, {"void": "ishii", "friction": "homogeneous"}
    case = riserflow.make_case(riser=riser, air={"flow": 2.4}, model=model)
    solution = solve(case)
    assert (solution.status, solution.stability, solution.growth_rate) == ("delivering", None, None)
    assert (solution.verdict, stability_check(solution).value) == ("warning", None)
    solution.save(tmp_path / "point.h5")
    assert "Choose another model.void" in " ".join(cli("show", tmp_path / "point.h5").out.split())


def test_a_supply_that_no_steady_air_flow_fits_hunts(dredge):
    """Too much air stalls this pump under its feed. It then runs on clear liquid, and needs more pressure."""
    feed = {"solids.concentration": None, "solids.rate": 20.0, "injector.holes": 100, "injector.hole_diameter": 0.03}
    case = change_case(dredge, feed)
    air = np.geomspace(0.4, 100.0, 1000)
    status = riserflow.sweep(case, {"air.flow": air})["status"].to_numpy()
    last = np.flatnonzero(status == "delivering")[-1]
    lifting, blocked = (solve(change_case(case, {"air.flow": flow})).supply_pressure for flow in air[last : last + 2])
    offered = 0.5 * (lifting + blocked)
    found = solve(change_case(case, {"air.supply_pressure": offered}))
    assert air[last] <= found.air_flow <= air[last + 1]
    assert found.supply_pressure < offered
    assert (found.status, found.stability, found.growth_rate) == ("delivering", "oscillates", None)
    assert found.verdict != "pass"
    assert any("would surge" in warning for warning in found.warnings)


def test_a_sweep_has_stability_only_on_request_and_it_is_that_of_single_solves(lab, tmp_path):
    lab = change_case(lab, {"model.friction": "holdup-wallis"})
    values = {"air.flow": [1e-5, 4e-4, 2e-3, -1.0], "model.void": ["nicklin", "ishii-chisholm"]}
    assert "stability" not in riserflow.sweep(lab, values)
    for out in (None, tmp_path / "map.h5"):
        found = riserflow.sweep(lab, values, stability=True, out=out).sel({"model.void": "nicklin"})
        assert found["stability"].to_numpy().tolist() == ["none", "oscillates", "stable", "none"]
        single = solve(change_case(lab, {"air.flow": 4e-4, "model.void": "nicklin"}))
        assert (found["growth_rate"][1], found["period"][1]) == (single.growth_rate, single.period)
        assert math.isnan(found["growth_rate"][0])
    with pytest.raises(riserflow.InputError, match="other keys or outputs"):
        riserflow.sweep(lab, values, out=tmp_path / "map.h5")


def test_a_stability_map_hatches_the_unstable_flows(lab):
    values = {"air.flow": np.geomspace(2e-4, 3e-3, 5), "riser.lift": [0.5, 1.0, 2.0]}
    picture = riserflow.plots.sweep(riserflow.sweep(lab, values, stability=True), "stability")
    assert "unstable flow" in [text.get_text() for text in picture.axes[0].get_legend().get_texts()]
    with pytest.raises(riserflow.InputError, match="stability=True"):
        riserflow.plots.sweep(riserflow.sweep(lab, values), "growth_rate")


@pytest.mark.parametrize(("limit", "verdict"), [("4.6 barg", "fail"), ("5 barg", "pass")])
def test_a_remedy_that_the_compressor_cannot_give_says_so(limit, verdict):
    case = load_case("water-well", {"compressor.max_pressure": limit})
    advice = stability_check(solve(case)).advice
    air = re.search(r"more air \((.*?) at ", advice)[1]
    assert solve(change_case(case, {"air.flow": air})).verdict == verdict
    assert ("needs a stronger compressor" in advice) == (verdict == "fail")


def test_a_pump_that_its_compressor_cannot_run_has_no_cycle():
    pump = solve(load_case("water-well", {"compressor.max_pressure": "4 barg"}))
    assert (pump.stability, pump.cycle) == ("oscillates", None)
