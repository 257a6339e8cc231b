"""Findings are worded last, in the reader's units: warnings, errors, and what a file holds."""

import dataclasses
import json
import pickle

import pytest

import riserflow
from riserflow.printing.units import Formatter
from riserflow.printing.wording import worded
from riserflow.solver.findings import Amount, Finding

US = Formatter(us=True)


@pytest.mark.parametrize(
    ("finding", "metric", "us"),
    [
        (Finding("stop.to-start", gauge=689475.7), "over 6.89 bar gauge to", "over 100 psig to"),
        (Finding("input.hot", hot=333.15), "Above 60 °C,", "Above 140 °F,"),
        (Finding("rule.low-outlet", lift=-3.048, depth=0.3048), "= -3.048 m puts", "= -10 ft puts"),
        (Finding("closure.range", name="bore", range=Amount((0.0254, 0.254), "size")), "25.4 to 254 mm", "1 to 10 in"),
        (
            Finding("problem.at", place='"depth 5 m"', problem=Finding("stop.rises", height=3.048)),
            '5 m": rises 3.05 m',
            '5 m": rises 10 ft',
        ),
    ],
)
def test_a_finding_in_both_systems(finding, metric, us):
    assert metric in str(finding)
    assert us in worded(finding, US)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("riser.lift=-30 ft", "riser.lift = -30 ft puts the outlet no higher"),
        ("riser.diameter=900 ft", "900 ft is out of range. It must be from 0.00328084 to 65.6168 ft."),
        ("riser.air_pipe_diameter=2 in", "= 2 in leaves no room in the 1 in bore"),
    ],
)
def test_an_error_is_in_the_units_of_its_command(cli, setting, words):
    ran = cli("run", "kassab", "--set", setting, "--units", "us")
    assert ran.status == 2
    assert words in ran.err


def test_so_is_an_error_in_a_file(cli, tmp_path):
    (tmp_path / "a.toml").write_text('[riser]\ndiameter = "2 in"\ninjector_depth = "10 ft"\nlift = "-12 ft"')
    assert cli("run", "a.toml", "--units", "us").err.startswith("a.toml: riser.lift = -12 ft puts")


def test_released_attributes_are_text(dredge):
    solution = riserflow.solve(riserflow.change_case(dredge, {"compressor.max_pressure": "3 barg"}))
    texts = [solution.message, *solution.warnings, *solution.likely_range.notes, *solution.case.readings.values()]
    texts += [text for check in solution.checks for text in (check.message, check.finding, check.advice)]
    with pytest.raises(riserflow.InputError) as raised:
        riserflow.change_case(dredge, {"riser.lift": -100.0})
    error = pickle.loads(pickle.dumps(raised.value))
    assert json.loads(json.dumps([*texts, *error.problems, *error.args])) == [*texts, *error.problems, *error.args]
    assert [len(check) for check in json.loads(json.dumps(solution.checks))] == [9] * len(solution.checks)
    assert json.loads(json.dumps(dataclasses.asdict(solution.likely_range)))["notes"] == solution.likely_range.notes
    assert "against a limit of 3 bar gauge" in solution.warnings[0]
    assert "-328.084 ft" in worded(error.problems[0], US)


def test_a_solutions_warnings_are_one_of_its_fields(dredge, tmp_path):
    riserflow.solve(dredge).save(tmp_path / "a.h5")
    for solution in (riserflow.solve(dredge), riserflow.load_solution(tmp_path / "a.h5")):
        assert "Deep lift" in " ".join(dataclasses.asdict(solution)["warnings"])
        assert dataclasses.replace(solution, power=1.0).warnings == solution.warnings
        assert dataclasses.replace(solution, warnings=["mine"]).warnings == ["mine"]


@pytest.mark.parametrize("command", [("run", "nodule-lift"), ("run", "water-well"), ("simulate", "well-test")])
def test_a_saved_result_reads_as_a_new_one_in_other_units(cli, command):
    options = ("--set", "compressor.max_pressure=40 psig", "--units", "us")
    assert cli(*command, *options, "--out", "a.h5").out == cli("show", "a.h5", "--units", "us").out
