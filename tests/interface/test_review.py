"""Verdicts that once passed a design which its review would not, asked for as an engineer asks."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import riserflow
from riserflow import change_case, load_case, solve

FAULTS = Path(__file__).parent / "faults"


def flat(text):
    return " ".join(text.split())


def reserve_of(solution):
    return next(check for check in solution.checks if check.name == "solids reserve")


def test_past_the_peak_of_throughput_there_is_no_reserve(tmp_path):
    case, shares = load_case("nodule-lift"), [0.04, 0.06, 0.1, 0.12]
    grid = riserflow.sweep(case, {"solids.concentration": shares}, checks=True, out=tmp_path / "a.h5")
    flows = grid["solids_flow"].values
    assert flows[0] < flows[1] > flows[2] > flows[3]
    assert grid["solids_reserve"].values == pytest.approx([*(130.33 / 3.6 / flows[:2] - 1.0), 0.0, 0.0], abs=1e-3)
    assert grid["check_solids_reserve"].values.tolist() == ["pass", "warning", "warning", "warning"]
    thick = reserve_of(solve(change_case(case, {"solids.concentration": 0.12})).without_remedies())
    assert (thick.value, thick.status) == (0.0, "warning")
    assert "A lower concentration would lift more, up to 130 t/h wet" in thick.message


def test_a_pipe_that_its_first_start_would_burst(cli):
    mine = ("run", FAULTS / "mine.toml", "--set", "air.flow=3100 Nm3/h", "--set", "riser.burst_rating=7 bar")
    steady = cli(*mine).out
    assert steady.splitlines()[0].endswith(": delivering")
    assert re.search("Not checked .*start and restart", steady)
    out = cli(*mine, "--in-time", "--out", "a.h5").out
    assert "FAILS a check: a passing load would burst the pipe" in out.splitlines()[0]
    assert not re.search("Not checked .*start and restart", out)
    peak, error = map(float, re.search(r"Burst load, in time +([\d.]+) bar \(± ([\d.]+)\)", out).groups())
    assert abs(peak - 10.9) < error < 1.0
    assert cli("show", "a.h5").out == out


def test_a_pump_that_oscillates_is_shown_with_its_mean(cli):
    found = json.loads(cli("run", "water-well", "--set", "model.friction=holdup-wallis", "--json", "--out", "a.h5").out)
    assert 3600 * found["cycle"]["mean_flow"] == pytest.approx(35.6, rel=0.04)
    assert re.search(r"^Mean liquid +34\.\d m3/h", cli("show", "a.h5").out, re.MULTILINE)


def test_a_cycle_that_cannot_be_run_is_said_to_be_missing(cli):
    changes = ("model.void=constant-slip", "model.slip_ratio=3", "injector.holes=40", "injector.hole_diameter=8 mm")
    out = flat(cli("run", "water-well", *(word for each in changes for word in ("--set", each))).out)
    assert "the flow oscillates" in out
    assert "mean delivery, could not be found" in out


def test_solids_that_leave_at_75_m_s_are_warned_of_and_a_limit_fails_them():
    case = load_case(FAULTS / "pilot.toml", {"riser.outlet_pressure": None})
    found = [solve(change_case(case, {"riser.max_velocity": limit})) for limit in (None, 70.0, 80.0)]
    assert [each.verdict for each in found] == ["warning", "fail", "pass"]
    assert found[0].greatest_velocity == pytest.approx(75.0, rel=0.01)


def test_a_wide_mouth_does_not_hide_the_velocity_below_it(dredge):
    mouth = {"riser.section": [{}, {"length": 0.5, "diameter": 0.6}], "riser.max_velocity": 5.0}
    found = solve(change_case(dredge, mouth), points=400)
    flux = found.profile.gas_flux + found.profile.liquid_flux + found.profile.solids_flux
    assert found.outlet_velocity < 5.0 < found.greatest_velocity == pytest.approx(flux.max(), rel=1e-6)
    assert found.verdict == "fail"


def test_a_separator_must_take_the_steady_delivery_too(lab):
    flow = solve(lab).liquid_flow
    found = [solve(change_case(lab, {"riser.separator_capacity": share * flow})) for share in (0.99, 1.01)]
    assert [each.verdict for each in found] == ["fail", "pass"]


def test_an_estimate_of_our_own_fails_no_pump():
    assert solve(load_case("gravel-dredge", {"riser.inclination": "18 deg"})).verdict == "warning"


def test_suction_is_a_gain_and_its_pump_takes_power(cli):
    out = flat(cli("run", FAULTS / "vacuum.toml", "--full").out)
    assert re.search(r"and suction gains 38 kPa and the falling film gains [\d.]+ k?Pa, spent on lift 100 %", out)
    # p V ln(p / p_outlet) for 40 L/min of free air.
    power = float(re.search(r"Vacuum pump takes ([\d.]+) W", out)[1])
    assert power == pytest.approx(101325.0 * 0.04 / 60.0 * np.log(101325.0 / 63325.0), rel=3e-3)
    bars = riserflow.plots.budget(solve(load_case(FAULTS / "vacuum.toml"))).axes[0].patches
    assert all(bar.get_width() > 0.0 for bar in bars)


@pytest.mark.parametrize("duty", ["300 m3/h", "320 m3/h"])
def test_a_stable_design_may_deliver_more_than_its_duty(duty):
    design = riserflow.size(load_case(FAULTS / "mine.toml"), liquid_flow=duty, bores="standard", hold="injector_depth")
    found = solve(design.case)
    assert (found.verdict, round(1e3 * design.case.riser.diameter)) == ("pass", 255)
    assert found.power < 413e3


def test_a_deep_design_counts_dissolution_and_opens_with_its_risk():
    design = riserflow.size(load_case(FAULTS / "pilot.toml"), solids_flow="86 t/h", bores=[0.35])
    found = solve(design.case)
    assert design.case.model.dissolution == "equilibrium"
    assert reserve_of(found).value >= 0.2
    assert design.message.startswith("Within its likely range this design may block")
    assert found.likely_range.greatest_load[0] < found.solids_flow


def test_the_separators_pressure_has_a_price(cli):
    asked = ("--duty", "347 t/h", "--bores", "600 mm, 750 mm, 900 mm", "--hold", "injector_depth", "--json")
    found = json.loads(cli("size", FAULTS / "concept.toml", *asked).out)
    half, opened = found["back_pressures"]
    assert (half["outlet_pressure"], opened["outlet_pressure"]) == (2e5, 101325.0)
    again = solve(riserflow.make_case(half["case"]))
    assert (again.verdict, again.power, again.outlet_pressure) == ("pass", pytest.approx(half["power"]), 2e5)
    assert 0.8 < half["power"] / found["solution"]["power_w"] < 0.9
    assert found["case"]["air_line"]["diameter"] > 0.15
    assert "concentration" not in found["case"]["solids"]


def test_one_design_for_a_pit_is_written_for_each_depth(cli):
    over = ("--over", "riser.injector_depth=18 m, 38 m, 58 m", "--bores", "standard")
    out = cli("size", FAULTS / "gravel-pit.toml", "--duty", "200 t/h", *over, "--out", "pit.toml").out
    assert re.search(r"= 18 m .* pass, governs", out)
    found = [solve(load_case(f"pit-{number}.toml")) for number in (1, 2, 3)]
    assert [(each.verdict, 3.6 * each.solids_flow) for each in found] == [("pass", pytest.approx(200, rel=1e-4))] * 3
    assert load_case("pit.toml") == found[0].case
    assert max(each.power for each in found) < 224e3


def test_each_stage_and_its_cooler_agree_with_coolprop():
    found = solve(load_case("nodule-lift"))
    stages = found.compressor_stages
    assert sum(each.power for each in stages) == pytest.approx(found.power, rel=1e-6)
    assert (stages[0].suction_pressure, stages[-1].discharge_pressure) == pytest.approx(
        (101325.0, found.supply_pressure)
    )
    for stage, entering in zip(stages, (301.15, 311.15, 311.15, 311.15), strict=True):
        before, entropy = (PropsSI(name, "P", stage.suction_pressure, "T", entering, "Air") for name in "HS")
        after = before + (PropsSI("H", "P", stage.discharge_pressure, "S", entropy, "Air") - before) / 0.75
        heat = after - PropsSI("H", "P", stage.discharge_pressure, "T", 311.15, "Air")
        assert stage.discharge_temperature == pytest.approx(
            PropsSI("T", "P", stage.discharge_pressure, "H", after, "Air"), abs=5.0
        )
        assert (stage.power, stage.cooling_duty) == pytest.approx((9.0 * (after - before), 9.0 * heat), rel=0.025)


def test_the_pumps_stand_in_the_comparison_with_what_they_leave_out(cli):
    out = flat(cli("compare", "gravel-dredge").out).partition("with pumps and no air")[2]
    pumps, airlift = map(float, re.search(r"Shaft power ([\d.]+) kW ([\d.]+) kW", out).groups())
    case = load_case("gravel-dredge")
    assert (1e3 * pumps, 1e3 * airlift) == pytest.approx((riserflow.pumped(case).power, solve(case).power), rel=5e-3)
    assert "Left out: the losses of motors" in out


def test_a_report_with_any_run_has_the_verdict_of_a_start_too(cli):
    """The turndown itself makes no surge."""
    capacity = 1.2 * solve(load_case("kassab")).liquid_flow
    cli("report", "kassab", "--scenario", "turndown", "--set", f"riser.separator_capacity={capacity} m3/s")
    page = flat(Path("kassab.html").read_text(encoding="utf-8"))
    assert 'class="fail"> <p>The pump fails a check: the first surge is more than the separator takes' in page
    assert all(title in page for title in ("Cooling duty", "The same lift with pumps", "<th>Schedule</th>"))
