"""The likely range as `run` and `show` give it."""

import json

import riserflow


def test_run_prints_both_ranges_and_says_that_the_solids_are_unmeasured(cli):
    low, high = riserflow.likely_range(riserflow.load_case("gravel-dredge"))
    printed = " ".join(cli("run", "gravel-dredge", "--full").out.split())
    assert f"{3600 * low:.0f} to {3600 * high:.0f} m3/h of liquid; widened most by" in printed
    assert "a spread of models, with no measurement behind it" in printed


def test_a_saved_solution_shows_its_range_without_solving(cli, monkeypatch):
    ran = json.loads(cli("run", "nodule-lift", "--json", "--out", "saved.h5").out)
    assert ran["likely_range"]["low_m3_s"] <= ran["liquid_flow_m3_s"] < ran["likely_range"]["high_m3_s"]
    assert riserflow.load_solution("saved.h5").likely_range == riserflow.likely_range(
        riserflow.load_case("nodule-lift")
    )
    monkeypatch.delattr("riserflow.solver.assessment.pump.range_around")
    assert json.loads(cli("show", "saved.h5", "--json").out)["likely_range"] == ran["likely_range"]


def test_a_range_has_one_unit_and_a_pump_that_may_block_still_gets_a_useful_one(cli):
    low, high = riserflow.likely_range(riserflow.load_case("kassab"))
    assert f"likely {3600 * low:.3g} to {3600 * high:.3g} m3/h" in cli("run", "kassab").out
    found = riserflow.likely_range(riserflow.load_case("nodule-lift", {"solids.rate": "115 t/h"}))
    printed = " ".join(cli("run", "nodule-lift", "--set", "solids.rate=115 t/h").out.split())
    assert f"likely {3600 * found.low_unless_blocked:.3g} to" in printed
    assert "unless it blocks" in printed
    blocked = cli("run", "nodule-lift", "--set", "solids.rate=150 t/h", "--full").out
    assert ("Likely range" in blocked, "Solids range" in blocked) == (False, True)


def test_uncertainty_gives_its_intervals_in_print_as_json_and_in_a_picture(cli, tmp_path):
    study = ("uncertainty", "kassab", "--vary", "riser.inlet_loss=uniform(0.2, 9)", "--vary", "air.flow=3 kg/h, 4 kg/h")
    found = json.loads(cli(*study, "--json").out)
    low, high = found["total_order_interval"]["liquid_flow"]["air.flow"]
    assert f"({low:.2f} to {high:.2f})" in cli(*study, "--plot", "sobol.svg").out
    assert "95 % confidence interval" in (tmp_path / "sobol.svg").read_text()
