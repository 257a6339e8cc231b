"""Pumps on which two routes once disagreed, and what each route says of the checks that it leaves out."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import riserflow
from riserflow import change_case, load_case, solve
from riserflow.closures import Regime, regime_map
from riserflow.printing.units import METRIC, Formatter

FAULTS = Path(__file__).parent / "faults"


def flat(text):
    return " ".join(text.split())


def test_a_gauge_limit_follows_the_site_of_each_point(cli):
    arguments = ("diver-airlift", "--set", "compressor.max_pressure=1.9 barg")
    assert "1.96 bar gauge at most 1.9 bar gauge fail" in flat(
        cli("run", *arguments, "--set", "site.altitude=1500 m").out
    )
    swept = cli("sweep", *arguments, "--vary", "site.altitude=0 m, 1500 m", "--out", "a.h5").out
    assert next(line for line in swept.splitlines() if "1500 m" in line).endswith("beyond the compressor")
    assert cli("show", "a.h5").out == swept


@pytest.mark.parametrize("more", [(), ("--vary", "site.air_temperature=uniform(10 C, 20 C)")])
def test_a_blowers_curve_limits_samples_of_the_air(cli, more):
    vary = ("--vary", "air.flow=uniform(10 Nm3/h, 12 Nm3/h)", *more)
    found = json.loads(cli("uncertainty", "pond-pump", *vary, "--samples", "32", "--json").out)
    assert found["breach_probability"] == {"compressor, running": 1.0}


def test_and_a_single_air_flow_until_the_curve_is_cleared():
    throttled = solve(load_case("pond-pump", {"air.flow": "11 Nm3/h"}))
    assert (throttled.verdict, "same compressor" in throttled.warnings[1]) == ("fail", True)
    other = solve(load_case("pond-pump", {"air.flow": "11 Nm3/h", "compressor.curve": None}))
    assert (other.verdict, "compressor, running" in other.unchecked) == ("pass", True)


def test_a_supply_pressure_limits_a_design():
    holes = {"injector.holes": 4, "injector.hole_diameter": "9 mm"}
    weak, strong = (load_case("water-well", holes | {"air.supply_pressure": each}) for each in ("4.3 barg", "4.7 barg"))
    design = riserflow.size(weak, liquid_flow="40 m3/h", hold=["injector_depth"])
    assert (design.case, design.limits) == (None, ["compressor pressure"])
    assert solve(riserflow.size(strong, liquid_flow="40 m3/h", hold=["injector_depth"]).case).supply_pressure < 5.72e5


def test_a_typed_rating_warns_in_a_run_as_it_does_in_steady_flow():
    case = load_case(FAULTS / "rated-blower.toml")
    steady, history = solve(case), riserflow.simulate(case, cells=20)
    assert (steady.status, steady.verdict, history.verdict) == ("delivering", "warning", "warning")
    assert history.arrays["intake"][-1] == pytest.approx(steady.liquid_flow, rel=0.01)
    assert history.checks[-1][:4] == (
        "compressor, in time",
        history.figures["peak_supply_pressure"],
        116025.0,
        "warning",
    )


def test_an_outlet_that_was_saved_at_sea_level_is_named_as_a_back_pressure():
    case = load_case(FAULTS / "saved-with-site.toml")
    # The standard atmosphere has 89.87 kPa at 1,000 m.
    assert any("back-pressure of 11.4 kPa" in warning for warning in solve(case).warnings)
    opened = solve(change_case(case, {"riser.outlet_pressure": None}))
    assert 3600.0 * opened.liquid_flow == pytest.approx(1.17, abs=0.005)
    assert not any("back-pressure" in warning for warning in opened.warnings)


def test_every_output_of_a_sweep_is_drawn_in_us_units():
    grid = riserflow.sweep(load_case("nodule-lift"), {"air.flow": [9.0, 10.0]}, checks=True)
    panel = riserflow.plots.sweep(grid, "settling_margin_z", units="us").axes[0]
    assert panel.get_ylabel().endswith("(ft)")
    assert panel.lines[0].get_ydata() == pytest.approx(grid["settling_margin_z"].values / 0.3048)
    for name, output in grid.items():
        if output.dims == ("air.flow",) and output.attrs.get("units", "1") not in ("1", "s", "1/s"):
            assert Formatter(us=True).of(name).symbol not in ("", METRIC.of(name).symbol), name


def test_a_pump_on_a_supply_pressure_has_one_maximum(cli):
    case = load_case(FAULTS / "on-supply.toml")
    most = solve(case).greatest_load
    loads = [
        solve(change_case(case, {"solids.concentration": each})).solids_flow for each in np.arange(0.05, 0.08, 0.002)
    ]
    assert 95.5 / 3.6 <= max(loads) <= most <= 1.002 * max(loads)
    assert f"of at most {3.6 * most:.1f} t/h" in flat(cli("run", FAULTS / "on-supply.toml").out)
    for feed, status in ((90.0 / 3.6, "delivering"), (0.999 * most, "delivering"), (1.001 * most, "solids-not-lifted")):
        fed = solve(change_case(case, {"solids.rate": feed}))
        assert (fed.status, fed.greatest_load) == (status, most)


def test_a_report_fails_at_the_top_if_its_run_bursts_the_pipe(cli):
    cli("report", "nodule-lift", "--set", "riser.burst_rating=6 bar", "--scenario", "start-up")
    page = flat(Path("nodule-lift.html").read_text(encoding="utf-8"))
    assert '<section id="verdict" class="fail"> <p>The pump fails a check: a passing load would burst the pipe.' in page


def test_the_way_out_of_a_failure_comes_before_that_of_a_warning(cli):
    changes = ("--set", "air.flow=1400 cfm at 30 psi", "--set", "riser.burst_rating=0.01 bar")
    text = flat(cli("run", "gravel-dredge", *changes).out)
    assert text.index("Choose a stronger pipe") < text.index("Raise the pressure")


def test_a_map_is_scored_and_fitted_at_the_same_distance_from_the_injector(lab, tmp_path):
    """The rig's suction leg of 0.3 m is no part of that distance."""

    @regime_map("slug-past-a-metre", thresholds={"length": (1.0, 0.5, 2.0)})
    def by_distance(flow, length=1.0):
        return Regime.SLUG if flow.distance > length else Regime.BUBBLY

    rows = [
        f"0.5,0.5,{distance / 0.04},{'slug' if distance > 1.0 else 'bubbly'}"
        for distance in np.arange(0.55, 2.0, 0.05) + 0.01
    ]
    (tmp_path / "seen.csv").write_text("\n".join(["jl [m/s],jg [m/s],L/D,regime", *rows]))
    assert riserflow.score_regimes(lab, tmp_path / "seen.csv", by_distance).accuracy == 1.0
    assert riserflow.fit_regime_map(lab, tmp_path / "seen.csv", by_distance).score_before.accuracy == 1.0


WALLS = ["collapse load, running", "collapse load, inlet plugged", "burst load"]
LOADS_IN_TIME = ["collapse load, in time", "burst load, in time", "first surge"]
IN_TIME = ["start, in time", "restart, in time", "compressor, in time", *LOADS_IN_TIME]


def test_a_solution_names_the_checks_that_it_could_not_make(dredge):
    assert solve(dredge).unchecked == [
        "compressor, starting",
        "compressor, running",
        *WALLS,
        *IN_TIME[:2],
        *LOADS_IN_TIME,
    ]
    rated = change_case(
        dredge, {"compressor.max_pressure": 1e6, "riser.collapse_rating": 1e6, "riser.burst_rating": 1e6}
    )
    assert solve(rated).unchecked == IN_TIME
    stopped = solve(change_case(rated, {"air.flow": 0.02}))
    assert {"stability", "burst load", "compressor, running"} <= {*stopped.unchecked}
    assert not {check.name for check in stopped.checks} & {*stopped.unchecked}


@pytest.mark.parametrize(
    ("command", "for_speed"),
    [
        (("run", "--full"), False),
        (("sweep", "--vary", "air.flow=3 kg/h, 4 kg/h"), True),
        (("sweep", "--vary", "air.flow=3 kg/h, 4 kg/h", "--checks"), False),
        (("uncertainty", "--vary", "air.flow=3 kg/h, 4 kg/h", "--samples", "16"), True),
        (("uncertainty", "--vary", "air.flow=3 kg/h, 4 kg/h", "--samples", "16", "--checks"), False),
        (("curve", "--points", "3"), False),
        (("simulate", "--cells", "8"), False),
    ],
)
def test_each_command_says_which_checks_it_leaves_out(cli, command, for_speed):
    arguments = (command[0], "kassab", *command[1:])
    text, unchecked = flat(cli(*arguments).out), json.loads(cli(*arguments, "--json").out)["unchecked"]
    assert "The burst load is not checked, since the case gives no riser.burst_rating." in text
    assert {*WALLS} < {*unchecked}
    assert ("The stability is not checked" in text) == ("stability" in unchecked) == for_speed


@pytest.mark.parametrize("out", [None, "a.h5"])
def test_so_do_a_sweeps_verdicts_and_the_pictures(lab, tmp_path, out):
    values = {"air.flow": [0.002, 0.003], "compressor.max_pressure": [1.1e5, 2e5]}
    grid = riserflow.sweep(lab, values, checks=True, out=out and tmp_path / out)
    assert json.loads(grid.attrs["unchecked"]) == [*WALLS, *IN_TIME]
    assert "fails a check" in riserflow.plots.sweep(grid, "verdict").axes[0].get_legend().get_texts()[0].get_text()
    line = riserflow.plots.sweep(grid.sel({"compressor.max_pressure": 1.1e5}), "verdict").axes[0]
    assert (line.lines[-1].get_label(), len(line.lines[-1].get_xdata())) == ("fails a check", 2)
    assert line.get_xlabel().endswith("Not checked: collapse load, burst load, start and restart.")
    note = riserflow.plots.curve(riserflow.air_curve(lab, 5)).legends[0].get_title().get_text()
    assert note == "Not checked: compressor, collapse load, burst load, start and restart."
    assert note in flat(riserflow.plots.profile(solve(lab)).get_suptitle())


def test_a_point_with_no_answer_has_no_verdict(dredge):
    grid = riserflow.sweep(dredge, {"riser.diameter": [-1.0, 0.3], "model.void": ["nicklin", "ishii"]}, checks=True)
    assert grid["verdict"].values[0].tolist() == ["none", "none"]
    assert np.isnan(grid["greatest_load"][0]).all()
    assert grid["greatest_load"][1, 0] == solve(change_case(dredge, {"model.void": "nicklin"})).greatest_load


def test_a_rating_that_is_typed_with_a_varied_air_flow_takes_the_place_of_the_cases():
    case = load_case("well-test")
    alike = riserflow.sweep(case, {"air.flow": ["100 cfm at 20 psi", "150 cfm at 20 psi"]}, checks=True)
    assert alike["check_compressor_starting"].values.tolist() == ["warning"] * 2
    unlike = riserflow.sweep(case, {"air.flow": ["100 cfm at 20 psi", "150 cfm at 90 psi"]}, checks=True)
    assert "compressor, starting" in json.loads(unlike.attrs["unchecked"])


def test_a_curve_on_which_nothing_is_lifted_leaves_out_what_a_solution_does(dredge):
    case = change_case(dredge, {"solids.diameter": 0.31, "riser.burst_rating": 1e5})
    assert "burst load" in set(riserflow.air_curve(case, 3).unchecked) & set(solve(case).unchecked)


def test_a_duty_far_beyond_a_blower_is_said_to_be_so():
    message = riserflow.size(load_case("pond-pump", {"model.friction": "holdup-wallis"}), liquid_flow="30 m3/h").message
    said = re.fullmatch(r"No design exists. The nearest one misses the limit on compressor's curve by (.*) %.", message)
    assert float(said[1]) == pytest.approx(21.2, abs=0.2)


@pytest.mark.parametrize("changes", [{}, {"air.flow": "180 cfm"}])
def test_a_limit_that_is_given_to_size_takes_the_place_of_a_rating(changes):
    case = load_case("well-test", {"riser.injector_depth": "110 m", **changes})
    duty = {"liquid_flow": "30 m3/h", "hold": ["injector_depth"]}
    assert riserflow.size(case, **duty).case is None
    assert solve(riserflow.size(case, **duty, max_pressure="200 psig").case).verdict != "fail"


def test_an_envelope_says_that_a_supply_pressure_carries_more(cli):
    assert "hold each air flow fixed" in flat(
        cli("curve", FAULTS / "on-supply.toml", "--envelope", "--points", "3").out
    )
