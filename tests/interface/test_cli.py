import csv
import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

import riserflow
from riserflow import cases

PROMISED = {
    "status", "choked", "liquid_flow_m3_s", "air_flow_kg_s", "solids_flow_kg_s", "injector_pressure_pa",
    "outlet_pressure_pa", "efficiency", "warnings",
}  # fmt: skip


def write_measurements(case):
    flows = [f"{air} kg/h" for air in (1, 1.5, 2, 3, 4, 6, 8, 11)]
    found = riserflow.sweep(case, {"air.flow": flows})
    rows = zip(flows, found.liquid_flow.to_numpy() * 6e4, strict=True)
    Path("data.csv").write_text("air [kg/h],water [L/min]\n" + "".join(f"{a.split()[0]},{q:.5f}\n" for a, q in rows))


def test_run_prints_json_saves_and_plots_and_show_repeats_it(cli):
    ran = cli("run", "gravel-dredge", "--set", 'air.flow="1 kg/s"', "--json", "--out", "a.h5", "--plot", "a.png")
    found = json.loads(ran.out)
    assert ran.status == 0
    assert found.keys() >= PROMISED
    assert (
        found["liquid_flow_m3_s"]
        == riserflow.solve(riserflow.load_case("gravel-dredge", {"air.flow": 1.0})).liquid_flow
    )
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads(cli("show", "a.h5", "--json").out) == found


@pytest.mark.parametrize("name", cases.paths())
def test_the_full_summary_echoes_the_air(cli, name):
    lines = cli("run", name, "--full").out.splitlines()
    assert max(map(len, lines)) <= 120
    assert any(".flow" in line and "read as" in line for line in lines)


def test_us_units(cli):
    flow = riserflow.solve(riserflow.load_case("water-well")).liquid_flow
    assert f"{flow / 6.309e-5:.0f} gpm" in cli("run", "water-well", "--units", "us").out
    assert " ft" in cli("run", "water-well", "--units", "us", "--set", "air.flow=1 cfm").out.splitlines()[1]


def test_new_writes_a_case_that_runs_and_never_overwrites(cli):
    assert cli("new", "mine.toml").status == 0
    assert "delivering" in cli("run", "mine.toml").out
    Path("mine.toml").write_text("my work")
    assert cli("new", "mine.toml").status == 2
    assert Path("mine.toml").read_text() == "my work"


def test_all_of_a_files_errors_come_at_once(cli):
    Path("bad.toml").write_text('[riser]\ndiamter = "1 m"\nlift = 3\ninjector_depth = "4 kg"\n[model]\nvoid = "niklin"')
    ran = cli("run", "bad.toml")
    assert (ran.status, ran.out) == (2, "")
    for words in ('Did you mean "diameter"', "no unit", "not a unit of length", "diameter is missing", '"nicklin"'):
        assert words in ran.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "kalenic"], 'Did you mean "kalenik"'),
        (["run", "kalenik", "--set", "riser.lift"], "KEY=VALUE"),
        (["run", "kalenik", "--set", "riser.lift=2"], "no unit"),
        (["run", "kalenik", "--points", "1000000000"], "from 2 to 1e+06"),
        (["run", "kalenik", "--plot", "a.bmp"], ".png, .svg or .pdf"),
        (["run", "kalenik", "--out", "no/such/a.h5"], "cannot be written"),
        (["run", "kalenik", "--plugin", "none.py"], "no such plug-in"),
        (["show", "none.h5"], "cannot be read"),
        (["check", "kalenik"], "--liquid"),
        (["check", "kalenik", "--liquid", "1 m3/h", "--solids", "3 t/h"], "no [solids]"),
        (["sweep", "kalenik", "--vary", "riser.lift=1 m:2 m:1000000000000"], "1,000,000,000,000 points"),
        (["sweep", "kalenik", "--vary", "riser.inlet_loss=1,5"], "ambiguous"),
        (["uncertainty", "kalenik", "--vary", "riser.lift=gauss(1 m, 2 m)"], "not a distribution"),
        (["closures", "nickel"], 'Did you mean "nicklin"'),
    ],
)
def test_bad_input_gets_one_clear_line(cli, arguments, words):
    ran = cli(*arguments)
    assert ran.status == 2
    assert words in ran.err
    assert len(ran.err.splitlines()) == 1


def test_an_output_never_replaces_the_case(cli):
    cli("new", "mine.toml")
    assert cli("run", "mine.toml", "--out", "./mine.toml").status == 2
    assert Path("mine.toml").read_text() == cases.template()


def test_listings(cli):
    assert all(name in cli("cases").out for name in cases.paths())
    assert all(each.name in cli("closures").out for each in riserflow.closures.available())
    assert "0.35 sqrt(g D)" in cli("closures", "nicklin").out


def test_check_knows_the_field_dredges_claim(cli):
    found = json.loads(cli("check", "field-dredge", "--json").out)
    assert (found["liquid_flow"], found["solids_flow"]) == pytest.approx((630 / 3600, 248 / 3600 * 2300))
    assert "cannot be right" in found["verdict"]
    assert "supports" in cli("check", "field-dredge", "--liquid", "200 m3/h", "--solids", "50 t/h").out


@pytest.mark.parametrize(
    ("name", "duty", "key", "expected"),
    [("water-well", "40 m3/h", "liquid_flow_m3_s", 40 / 3600), ("gravel-dredge", "90 t/h", "solids_flow_kg_s", 25.0)],
)
def test_the_case_that_size_writes_gives_the_duty_back(cli, name, duty, key, expected):
    assert "limit" in cli("size", name, "--duty", duty, "--out", "sized.toml").out
    # The well gets a little more air than its duty needs, to be stable.
    assert 0.999 < json.loads(cli("run", "sized.toml", "--json").out)[key] / expected < 1.01


def test_curves(cli):
    assert "best-efficiency" in cli("curve", "kassab", "--plot", "a.svg", "--csv", "a.csv").out
    assert len(Path("a.csv").read_text().splitlines()) == 62
    assert "shut-off" in json.loads(cli("curve", "kassab", "--head", "--json").out)["special"]


def test_a_sweep_as_a_table(cli):
    ran = cli(
        "sweep", "kassab", "--vary", "air.flow=2 kg/h:4 kg/h:3", "--vary", "riser.lift=1 m, -9 m", "--csv", "a.csv"
    )
    assert "3 delivering, 3 invalid" in ran.out
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    expected = riserflow.solve(riserflow.load_case("kassab", {"air.flow": "3 kg/h", "riser.lift": 1.0})).liquid_flow
    assert float(rows[2]["liquid_flow [m3/s]"]) == pytest.approx(expected, rel=1e-12)
    assert (rows[3]["riser.lift [m]"], rows[3]["status"], rows[3]["liquid_flow [m3/s]"]) == ("-9.0", "invalid", "")


def test_a_sweep_of_a_table_of_points(cli):
    Path("points.csv").write_text("air.flow [kg/h];model.void\n2,5;nicklin\n3;ishii\n")
    assert cli("sweep", "kassab", "--points", "points.csv", "--out", "a.h5").status == 0
    assert riserflow.load_sweep("a.h5")["model.void"].to_numpy().tolist() == ["nicklin", "ishii"]
    assert "2 delivering" in cli("show", "a.h5").out


def test_a_deviation_in_celsius_is_a_difference(cli):
    cli(
        "uncertainty",
        "kassab",
        "--vary",
        "liquid.temperature=normal(20 degC, 2 degC)",
        "--csv",
        "a.csv",
        "--samples",
        128,
    )
    kelvin = [float(row["liquid.temperature [K]"]) for row in csv.DictReader(Path("a.csv").read_text().splitlines())]
    assert math.dist(kelvin, [293.15] * 256) / 16 == pytest.approx(2.0, rel=0.03)


def test_compare(cli):
    ran = cli("compare", "kalenik", "--plot", "a.pdf")
    assert all(words in ran.out for words in ("stenning-martin", "bhagwat-ghajar", "outside"))
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")


def test_calibrate_writes_a_case_that_validates_better(cli):
    write_measurements(riserflow.load_case("kassab", {"riser.inlet_loss": 9.0}))
    assert json.loads(cli("validate", "kassab", "data.csv", "--json").out)["score"] > 3.0
    assert "Held out" in cli("calibrate", "kassab", "data.csv").out
    assert riserflow.load_case("kassab-calibrated.toml").riser.inlet_loss == pytest.approx(9.0, rel=1e-3)
    assert "mean error 0.0 %" in cli("validate", "kassab-calibrated.toml", "data.csv", "--plot", "a.png").out
    assert cli("calibrate", "kassab", "data.csv").status == 2
    assert "pi6" in cli("calibrate", "kassab", "data.csv", "--fit", "kalenik").out


def test_the_laboratory_sheet_becomes_a_characteristic(cli):
    Path("sheet.csv").write_text("№;Подача Q, м³/с;Манометр, кгс/см²\n1;0,001;2,25\n2;0,002;2,25\n", encoding="utf-8")
    changes = ["riser.lift=15 m", "riser.injector_depth=22.5 m", "liquid.density=1000 kg/m3"]
    found = json.loads(cli("validate", "kassab", "sheet.csv", "--json", *(f"--set={each}" for each in changes)).out)
    # The manual's W0 is 2.235 at this node of its table, and free air weighs 1.2041 kg/m³.
    assert found["air_flow"] == pytest.approx([2.235 * 1.2041e-3, 2.235 * 1.2041 * 2e-3], rel=1e-3)
    assert "not with a measurement" in found["notes"][-1]


def test_map_scores_observed_points(cli):
    Path("seen.csv").write_text(
        "j_l [m/s],j_g [m/s],regime\n0.5,0.02,bubbly\n0.5,2,slug\n0.1,40,annular\n0.1,3,annular\n"
    )
    ran = cli("map", "water-well", "--map", "taitel", "--map", "barnea", "--observed", "seen.csv", "--plot", "a.png")
    assert "taitel: accuracy 75.0 %, mean recall 83.3 %" in ran.out
    assert Path("a.png").exists()


def test_a_blocked_pumps_flow_is_called_clear_liquid(cli):
    ran = cli("run", "nodule-lift", "--set", "solids.rate=400 t/h", "--full")
    assert "Clear liquid" in ran.out
    assert "Settling margin" not in ran.out
    assert "Solids reserve" in ran.out


def test_a_file_is_written_though_nobody_reads_the_summary(tmp_path):
    command = [sys.executable, "-m", "riserflow", "run", "kassab", "--out", tmp_path / "a.h5"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert process.returncode == 0
    assert riserflow.load_solution(tmp_path / "a.h5").status == "delivering"


def test_the_first_line_warns_of_a_weak_blower_once(cli):
    ran = cli("run", "kassab", "--set", "air.rated_pressure=2 psig", "--units", "us", "--out", "a.h5")
    assert "warning: the compressor or blower is too weak to start" in ran.out.splitlines()[0]
    assert "at most 2 psig" in ran.out
    assert ran.out.count("too weak to start") == 1
    assert cli("show", "a.h5", "--units", "us").out == ran.out


def test_the_envelope_is_printed_and_each_of_its_points_is_saved(cli, tmp_path):
    ran = cli("curve", "gravel-dredge", "--envelope", "--points", "3", "--csv", "mesh.csv")
    assert "maximum solids" in ran.out
    mesh = riserflow.envelope(riserflow.load_case("gravel-dredge"), 3).solids_flow
    assert len((tmp_path / "mesh.csv").read_text().splitlines()) == 1 + mesh.size
