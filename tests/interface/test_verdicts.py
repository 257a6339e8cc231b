"""Questions that once got a wrong or a falsely reassuring answer, asked as a user asks them."""

import json
import math
import re

import pytest
from CoolProp.CoolProp import PropsSI

import riserflow
from riserflow import change_case, load_case, make_case, solve


def row(text, label):
    return next(line for line in text.splitlines() if line.startswith(label))


def test_the_first_line_warns_of_a_blower_that_is_too_weak(cli, tmp_path):
    (tmp_path / "a.toml").write_text(
        '[riser]\ndiameter = "2 in"\ninjector_depth = "6 ft"\nlift = "1 ft"\n[air]\nflow = "2 CFM at 2 psi"'
    )
    out = cli("run", "a.toml", "--units", "us", "--out", "a.h5").out
    assert "warning: the compressor or blower is too weak to start" in out.splitlines()[0]
    assert re.search(r"starting +2\.59 psig +at most 2 psig +warning", out)
    assert out.count("too weak to start") == 1
    assert cli("show", "a.h5", "--units", "us").out == out


def test_a_failed_check_opens_the_text_and_the_json(cli):
    weak = ("run", "water-well", "--set", "compressor.max_pressure=3 barg")
    assert "delivering" not in cli(*weak).out.splitlines()[0]
    found = json.loads(cli(*weak, "--json").out)
    failed = [check for check in found["checks"] if check["status"] == "fail"]
    assert (found["verdict"], failed[0]["name"]) == ("fail", "compressor, starting")
    assert failed[0]["value"] > failed[0]["limit"] == pytest.approx(401325.0)


def test_both_collapse_loads_are_named_and_an_overload_does_not_lower_them(cli):
    case = load_case("nodule-lift")
    found, blocked = solve(case), solve(change_case(case, {"solids.rate": "400 t/h"}))
    assert (found.collapse_pressure, found.plugged_collapse_pressure) == pytest.approx((19e5, 121e5), rel=0.04)
    assert blocked.collapse_pressure >= found.collapse_pressure
    assert blocked.plugged_collapse_pressure >= 0.999 * found.plugged_collapse_pressure
    # With no liquid at all, the load cannot exceed that on an empty pipe at the injector.
    assert found.plugged_collapse_pressure < found.sealed_collapse_pressure < 1030.0 * 9.81 * 1800.0
    out = cli("run", "nodule-lift", "--set", "riser.collapse_rating=135 bar", "--full").out
    assert re.search(r"bar running, \d+ bar with the inlet plugged, and \d+ bar if", row(out, "Collapse load"))
    assert "a plug that seals the inlet would collapse it" in out


def test_the_nodule_lifts_compressor_draws_warm_air():
    found, power = solve(load_case("nodule-lift")), 0.0
    ratio = (found.supply_pressure / 101325.0) ** 0.25
    for stage, temperature in enumerate((301.15, 311.15, 311.15, 311.15)):
        enthalpy, entropy = (PropsSI(name, "P", 101325.0 * ratio**stage, "T", temperature, "Air") for name in "HS")
        power += 9.0 / 0.75 * (PropsSI("H", "P", 101325.0 * ratio ** (stage + 1), "S", entropy, "Air") - enthalpy)
    assert power == pytest.approx(6263e3, rel=5e-3)
    # The solver heats each stage as an ideal gas would be heated.
    assert found.power == pytest.approx(power, rel=0.015)


def test_the_sized_nodule_lift_has_a_reserve_and_a_suction_leg():
    design = riserflow.size(load_case("nodule-lift"), solids_flow="90 t/h").case
    fed = change_case(design, {"solids.rate": "90 t/h", "air.flow": 0.95 * design.air.flow})
    assert solve(fed).status == "delivering"
    assert solve(design).verdict == "pass"
    assert design.riser.suction_length > 2.0


def test_no_particle_over_a_third_of_the_bore_is_said_to_be_lifted(cli):
    assert "up to 100 mm" in row(cli("run", "gravel-dredge", "--full").out, "Particles")


def test_an_inclined_dredge_carries_less_and_is_held_to_its_deposition_velocity(cli):
    upright, inclined = (solve(load_case("gravel-dredge", {"riser.inclination": tilt})) for tilt in ("0 deg", "60 deg"))
    assert inclined.greatest_load < upright.greatest_load
    out = cli("run", "gravel-dredge", "--set", "riser.inclination=60 deg", "--full").out
    assert "warning: by an untested estimate, solids may form a bed" in out.splitlines()[0]
    needed, slurry = map(float, re.findall(r"([\d.]+) m/s", row(out, "Deposition ")))
    # The slurry is slowest in the suction leg, where no air hurries it.
    assert slurry == pytest.approx(inclined.liquid_flow / 0.94 / (math.pi * 0.15**2), rel=5e-3)
    assert needed > slurry


def test_a_well_has_the_drift_of_an_annulus():
    case = load_case("water-well", {"air.flow": "50 cfm", "model.void": "nicklin"})
    outer, inner = case.riser.diameter, case.riser.air_pipe_diameter

    def with_drift(velocity):
        return solve(change_case(case, {"model.void": "drift-flux", "model.drift_velocity": velocity})).liquid_flow

    annulus, gap = (with_drift(0.345 * math.sqrt(9.81 * width)) for width in (outer + inner, outer - inner))
    assert abs(solve(case).liquid_flow - annulus) < 0.1 * (gap - annulus)


def test_an_air_line_that_is_wider_than_its_own_pipe_is_warned_of(cli):
    # Version 0.1 accepted such a case, so its files must still open.
    wide, fitting = (cli("run", "water-well", "--set", f"air_line.diameter={bore}") for bore in ("4 in", "1.38 in"))
    assert ["air_line.diameter is wider than" in each.out for each in (wide, fitting)] == [True, False]


def test_a_floating_pump_hangs_on_centimetres():
    riser = {"diameter": "76 mm", "injector_depth": "80 cm", "suction_length": "105 cm", "lift": "0 cm"}
    found = solve(make_case(riser=riser, air={"flow": "71 L/min"}))
    assert any("centimetres of lift" in each and "outlet's loss" in each for each in found.warnings)


@pytest.mark.parametrize(("name", "matters"), [("nodule-lift", True), ("gravel-dredge", True), ("kassab", False)])
def test_dissolution_is_warned_of_where_it_costs_delivery(name, matters):
    without, counted = (solve(load_case(name, {"model.dissolution": each})) for each in ("none", "equilibrium"))
    assert (counted.liquid_flow < 0.992 * without.liquid_flow) == matters
    assert [any("could dissolve" in each for each in found.warnings) for found in (without, counted)] == [
        matters,
        False,
    ]


def test_a_blower_is_held_at_the_end_of_its_curve_and_that_is_said(lab):
    curve = [{"flow": 0.0, "pressure": "1 barg"}, {"flow": 0.001, "pressure": "0.9 barg"}]
    found = solve(change_case(lab, {"compressor.curve": curve}))
    assert found.air_flow == 0.001
    assert any("last point of compressor.curve" in each for each in found.warnings)


def test_the_pumping_level_is_the_lift_and_the_drawdown(cli):
    out = cli("run", "well-test", "--units", "us").out
    gpm = float(row(out, "Liquid").split()[1])
    assert float(row(out, "Pumping level").split()[2]) == pytest.approx(40.0 + gpm / 5.0, abs=0.2)


def test_a_likely_range_has_both_ends_in_one_unit(cli):
    out = cli("run", "kassab", "--set", "air.flow=1.2 kg/h", "--full").out
    low, high = map(float, re.findall(r"[\d.]+", row(out, "Likely range")))
    expected = riserflow.likely_range(load_case("kassab", {"air.flow": "1.2 kg/h"}))
    assert (low, high) == pytest.approx((6e4 * expected.low, 6e4 * expected.high), rel=5e-3)


@pytest.mark.parametrize("name", ["well-test", "pond-pump", "diver-airlift"])
def test_a_claim_on_an_installed_pump_is_supported_up_to_its_operating_point(name):
    case = load_case(name)
    flow = solve(case).liquid_flow
    exact, over = (riserflow.check(case, share * flow) for share in (1.0, 1.03))
    assert (exact.margin, over.supported) == (pytest.approx(0.0, abs=1e-3), False)
    assert exact.ideal_head < exact.required_head


def test_the_summary_names_the_closures_of_the_regimes_that_are_met(cli):
    out = cli("run", "kassab", "--set", "model.by_regime=mechanistic", "--full").out
    assert row(out, "By regime").endswith(" churn: void hasan-kabir-churn, friction liquid-holdup")
    assert "ansari" not in out
    assert "By regime" not in cli("run", "kassab", "--full").out
