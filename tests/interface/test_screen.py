"""`run` fits a screen, and loses nothing that changes a decision."""

import string

import pytest

import riserflow
from riserflow import cases
from riserflow.printing import screen
from riserflow.printing.units import METRIC
from riserflow.printing.wording import templates
from riserflow.solver.findings import Finding

FAILING = [
    ("nodule-lift", "solids.rate=900 t/h", "the pipe blocks"),
    ("nodule-lift", "riser.collapse_rating=5 bar", "Choose a stronger pipe"),
    ("nodule-lift", "compressor.max_pressure=20 bar", "Raise the pressure"),
    ("gravel-dredge", "solids.diameter=200 mm", "At least"),
    ("kassab", "air.flow=0.1 kg/h", "it needs a submergence"),
    ("return-sludge", "liquid.yield_stress=300 Pa", "A wider pipe"),
    ("well-test", "air.rated_pressure=50 psi", "Raise the pressure"),
]


def one_screen(ran):
    """Its text on one line, once it is seen to fit."""
    lines = ran.out.splitlines()
    assert len(lines) + len(lines[0]) // 100 <= 24
    assert max(map(len, lines[1:])) <= 100
    assert "--full" in lines[-1]
    return " ".join(ran.out.split())


@pytest.mark.parametrize("name", cases.paths())
def test_a_bundled_case_fits_and_opens_with_its_verdict(cli, name):
    case = riserflow.load_case(name)
    assert one_screen(cli("run", name)).startswith(f"{case.name}: delivering")


@pytest.mark.parametrize(("name", "setting", "way_out"), FAILING)
def test_a_failing_pump_fits_and_gives_the_way_out_before_its_figures(cli, name, setting, way_out):
    text = one_screen(cli("run", name, "--set", setting, "--units", "us"))
    assert text.index(way_out) < text.index(" gpm")


def test_the_limits_that_change_a_decision_still_show(cli):
    text = one_screen(cli("run", "nodule-lift"))
    assert "The pump may block" in text
    assert "Not checked compressor; collapse load; burst load; start and restart" in text
    assert "a lift over 50 m deep; the solids model" in text
    assert "with the inlet plugged" in text
    assert "Outside the range of void" in text


def test_only_a_reading_that_left_a_choice_is_shown(cli):
    text = one_screen(cli("run", "kassab", "--set", "compressor.max_pressure=400 kPa"))
    assert '"400 kPa" read as absolute' in text
    assert "read as a mass flow" not in text
    assert "read as a mass flow" in cli("run", "kassab", "--full").out


def test_a_kind_of_check_is_not_said_to_pass_if_one_of_its_occasions_fails(cli):
    text = one_screen(cli("run", "nodule-lift", "--set", "riser.collapse_rating=50 bar"))
    assert "collapse load (running);" in text
    assert "Collapse load, inlet plugged" in text


def test_a_warning_with_no_shorter_form_is_given_whole(lab):
    solution = riserflow.solve(lab)
    solution.warnings = [str(Finding("flow.boils")), "Words from an old file."]
    text = " ".join(screen.blocks(solution, METRIC))
    assert "Boiling is not modelled." in text
    assert "Words from an old file." in text


def test_each_shorter_form_is_that_of_a_finding():
    def fields(code):
        return {name for _, name, _, _ in string.Formatter().parse(templates()[code]) if name}

    short = [code for code in templates() if code.startswith(("brief.", "untested.", "unproved."))]
    assert short
    assert [code for code in short if not fields(code) <= fields(code.partition(".")[2])] == []


def test_show_and_size_fit_too_and_the_json_is_the_same(cli):
    ran = cli("run", "gravel-dredge", "--out", "dredge.h5")
    assert one_screen(cli("show", "dredge.h5")) == one_screen(ran)
    assert "Regimes" in cli("show", "dredge.h5", "--full").out
    assert cli("run", "kassab", "--json").out == cli("run", "kassab", "--json", "--full").out
    sizing = ["size", "kassab", "--duty", "18 L/min", "--hold", "diameter,injector_depth"]
    assert len(cli(*sizing).out.splitlines()) <= 24
    assert "The published methods" in cli(*sizing, "--full").out


def test_a_limit_that_a_surge_breaks_is_not_simply_said_to_pass(cli):
    rated = ("run", "water-well", "--set", "riser.burst_rating=25 psi")
    text = one_screen(cli(*rated))
    assert "Passes if steady: burst load" in text
    assert "a surge can break one that passes" in text
    in_time = " ".join(cli(*rated, "--in-time").out.split())
    assert "a passing load would burst the pipe" in in_time
    assert "Passes burst load (steady)" in in_time
    assert "a surge can break" not in in_time + one_screen(cli("run", "water-well"))


def test_a_heavy_burst_load_shows_with_no_rating(cli):
    assert "Burst load 21.7 psi" in one_screen(cli("run", "water-well", "--units", "us"))


def test_each_of_several_ways_out_is_named_after_its_check(cli):
    text = one_screen(cli("run", "kassab", "--set", "riser.max_velocity=1 m/s", "--set", "riser.burst_rating=1 Pa"))
    assert "Velocity: Widen the pipe" in text
    assert "Burst load: Choose a stronger pipe" in text
