"""Every command speaks the reader's units, and none reads as a success where a check is not passed."""

import json
import re

import pytest

import riserflow

US = ("--units", "us")
WEAK = ("--set", "compressor.max_pressure=3 barg")
METRIC_FIGURE = re.compile(r"\d (m|cm|mm|bar|bara|kPa|Pa|K|m/s|m2/s)\b")


@pytest.mark.parametrize(
    "command",
    [
        ("run", "gravel-dredge", "--set", "name=Dredge"),
        ("run", "pond-pump"),
        ("compare", "well-test"),
        ("curve", "well-test", "--points", "5", *WEAK),
        ("check", "well-test", "--liquid", "100 gpm"),
        ("size", "well-test", "--duty", "150 gpm", "--hold", "diameter,injector_depth"),
        ("sweep", "well-test", "--vary", "site.air_temperature=40 F, 90 F", "--vary", "air_line.length=300 ft, 400 ft"),
    ],
    ids=lambda command: " ".join(command[:2]),
)
def test_nothing_but_the_echo_of_the_input_is_metric(cli, command):
    ran = cli(*command, *US)
    assert ran.status == 0
    assert not METRIC_FIGURE.search(re.sub(r"Input: .*(\n  .*)*", "", ran.out))


def test_a_calibration_is_printed_in_us_units(cli, tmp_path):
    (tmp_path / "a.csv").write_text("air (cfm),water (gpm)\n60,100\n100,130\n140,150\n185,160\n")
    out = cli("calibrate", "well-test", "a.csv", "--fit", "specific_capacity", *US).out
    fitted = riserflow.load_case("well-test-calibrated.toml").well.specific_capacity
    assert float(re.search(r"(\S+) gpm/ft", out)[1]) == pytest.approx(fitted / 2.06989e-4, rel=5e-3)
    assert not re.search(r"\d{9}", cli("run", "well-test-calibrated.toml", "--full").out)
    assert "numerical model: mean error" in cli("validate", "well-test", "a.csv").out


def test_free_air_is_that_of_the_site(cli):
    site = ("--set", "site.altitude=7500 ft", "--set", "site.air_temperature=95 F")
    assert "(185 cfm of free air)" in cli("run", "well-test", *site, *US).out


def test_run_says_what_it_has_not_checked(cli):
    assert "Not checked compressor" in " ".join(cli("run", "water-well").out.split())
    assert "Not checked compressor" not in " ".join(cli("run", "water-well", *WEAK).out.split())


@pytest.mark.parametrize("command", [("curve", "--points", "5"), ("compare",), ("check", "--liquid", "10 m3/h")])
def test_a_study_opens_with_a_failed_check(cli, command):
    def opening(*settings):
        return " ".join(cli(command[0], "water-well", *command[1:], *settings).out.lower().splitlines()[:3])

    assert "fails a check" in opening(*WEAK)
    assert "fails a check" not in opening()


def test_a_sweep_counts_the_points_that_do_not_pass(cli):
    sweep = ("sweep", "water-well", "--vary", "compressor.max_pressure=3 barg, 8 barg", "--out", "a.h5")
    ran = cli(*sweep)
    first, _, weak, strong, *_ = ran.out.splitlines()
    assert first.endswith("2 delivering (a check is not passed at 1)")
    assert ("3 bar gauge" in weak, "too weak" in weak, "too weak" in strong, ran.err) == (True, True, False, "")
    assert json.loads(cli("show", "a.h5", "--json").out)["not_passing"]["compressor, starting"] == 1


def test_a_sweep_of_the_air_is_still_held_to_the_blowers_curve(cli):
    rows = cli("sweep", "pond-pump", "--vary", "air.flow=50 L/min, 110 L/min").out.splitlines()[2:4]
    assert ["beyond the compressor" in row for row in rows] == [False, True]


def test_a_blocked_point_of_a_sweep_shows_no_delivery(cli):
    blocked = cli("sweep", "nodule-lift", "--vary", "solids.rate=90 t/h, 400 t/h").out.splitlines()[3]
    assert re.search(r"solids-not-lifted +- +0 t/h wet +- ", blocked)


def test_uncertainty_gives_the_chance_of_not_passing():
    found = riserflow.uncertainty(
        riserflow.load_case("water-well"), {"compressor.max_pressure": [4e5, 9e5]}, samples=16
    )
    assert found.breach_probability["compressor, starting"] == 0.5


def test_a_picture_of_a_sweep_on_a_fixed_feed_shows_what_varies():
    values = {"air.flow": [9.0, 10.0], "site.air_temperature": [280.0, 300.0]}
    found = riserflow.sweep(riserflow.load_case("nodule-lift"), values)
    panel, bar = riserflow.plots.sweep(found, units="us").axes
    assert (panel.get_ylabel(), bar.get_ylabel()) == ("site.air_temperature (°F)", "Liquid flow (gpm)")
    low, high = riserflow.plots.sweep(found, "solids_flow").axes[1].get_ylim()
    assert high - low > 1.0


def test_a_design_is_held_against_the_compressors_nameplate():
    case = riserflow.load_case("well-test")
    flow, hold = riserflow.solve(case).liquid_flow, ["diameter", "injector_depth"]
    less, more = (riserflow.size(case, liquid_flow=share * flow, hold=hold) for share in (0.9, 1.05))
    assert ["rated for" in each.message for each in (less, more)] == [False, True]
    assert less.case.air.rated_pressure == case.air.rated_pressure


def test_a_blocked_pump_has_no_running_collapse_load():
    case = riserflow.load_case("nodule-lift", {"solids.rate": "400 t/h", "riser.collapse_rating": "50 bar"})
    names = [check.name for check in riserflow.solve(case).checks if "collapse" in check.name]
    assert names == ["collapse load, inlet plugged"]


def test_a_trickle_at_a_low_submergence_is_not_trusted(cli):
    pile = ("--set", "riser.length=53 ft", "--set", "riser.injector_depth=3 ft", "--set", "riser.diameter=3 in")
    pile = ("kassab", *pile, "--set", "air.flow=185 cfm")
    assert "submergence is only 5.7 %" in cli("run", *pile).out
    assert "submergence is only" not in cli("run", "kassab", "--set", "riser.submergence=35 %").out
    assert re.search(r"specific-air .* \d+ times", cli("compare", *pile).out)
