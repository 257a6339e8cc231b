"""Other fluids as they are typed, and as every route shows them."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import riserflow
from riserflow import InputError, change_case, load_case, solve

FAULTS = Path(__file__).parent / "faults"
GPM, NORMAL_MOLES = 6.30902e-5, 1.0 / 0.022413970


@pytest.mark.parametrize(
    ("key", "typed", "si"),
    [
        ("viscosity", "PV 18", 0.018),
        ("viscosity", "PV = 18 cP", 0.018),
        ("yield_stress", "YP 15", 7.18204),
        *(("yield_stress", f"15 {unit}", 7.18204) for unit in ("lb/100 ft²", "lbf/100ft2", "lbs/100 sq ft")),
        ("yield_stress", "120 dyn/cm2", 12.0),
        ("yield_stress", "12 N/m2", 12.0),
        *(("consistency", f"2 {unit}", 2.0) for unit in ("Pa s^n", "Pa·sⁿ", "Pa.s^n", "Pa s")),
        ("consistency", "2 lbf·s^n/100 ft²", 0.957605),
        ("consistency", "500 eq cP", 0.5),
    ],
)
def test_a_mud_is_read_as_drillers_write_it(lab, key, typed, si):
    assert getattr(change_case(lab, {f"liquid.{key}": typed}).liquid, key) == pytest.approx(si, rel=1e-5)


@pytest.mark.parametrize("readings", ["600 = 55, 300 = 35", "R600 55; R300 35", {"300": 35, "600": 55}])
def test_two_dial_readings_are_pv_and_yp(lab, readings):
    case = change_case(lab, {"liquid.viscometer": readings})
    assert (case.liquid.consistency, case.liquid.yield_stress) == pytest.approx((0.02, 7.182), rel=1e-4)
    assert "PV 20 cP and YP 15 lb/100 ft2" in case.readings["liquid.viscometer"]
    assert "liquid.viscometer" not in change_case(case, {"liquid.yield_stress": 3.0}).readings


def test_more_dial_readings_give_back_their_flow_curve(lab):
    dials = {rpm: round((4.0 + 0.3 * (1.703 * rpm) ** 0.65) / 0.511, 3) for rpm in (600, 300, 200, 100, 6, 3)}
    liquid = change_case(lab, {"liquid.viscometer": dials}).liquid
    assert (liquid.yield_stress, liquid.consistency, liquid.flow_index) == pytest.approx((4.0, 0.3, 0.65), rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"liquid.flow_index": 0.6}, "liquid.consistency is missing"),
        ({"liquid.viscosity": "45 s/qt"}, "Marsh funnel"),
        ({"liquid.yield_stress": "12"}, "has no unit"),
        ({"liquid.yp": 3.0}, 'Did you mean "liquid.yield_stress"'),
        ({"liquid.viscometer": "600 = 35, 300 = 55"}, "must rise"),
        ({"liquid.viscometer": "600 = 55"}, "600 and 300 rpm"),
        ({"liquid.viscometer": "55/35"}, "not a list of readings"),
        ({"liquid.viscometer": "600 = 55, 300 = 35", "liquid.yield_stress": 3.0}, "given twice"),
        ({"gas.kind": "hydrogen"}, "is not known.* give gas.molar_mass"),
        ({"gas": {"kind": "argon", "molar_mass": 0.04}}, "both kind and molar_mass"),
        ({"gas.molar_mass": 0.002, "model.dissolution": "equilibrium"}, "needs the solubility"),
        ({"surroundings.profile": [{"depth": 2, "density": 1e3}, {"depth": 1, "density": 1e3}]}, "surface down"),
    ],
)
def test_bad_input_names_its_cause(lab, changes, said):
    with pytest.raises(InputError, match=said):
        change_case(lab, changes)


@pytest.mark.parametrize(("gas", "molar_mass"), [({"kind": "He"}, 4.0026e-3), ({"molar_mass": "17 g/mol"}, 0.017)])
@pytest.mark.parametrize(("typed", "kelvin"), [("36 Nm3/h", 273.15), ("36 Sm3/h", 288.15), ("36 m3/h", 293.15)])
def test_a_volume_is_of_the_cases_gas_whichever_is_given_first(lab, gas, molar_mass, typed, kelvin):
    expected = pytest.approx(0.01 * NORMAL_MOLES * molar_mass * 273.15 / kelvin, rel=1e-5)
    assert riserflow.make_case(lab.to_dict() | {"gas": gas, "air": {"flow": typed}}).air.flow == expected
    assert change_case(change_case(lab, {"air.flow": typed}), {"gas": gas}).air.flow == expected
    swept = riserflow.sweep(change_case(lab, {"gas": gas}), {"air.flow": [typed]})
    assert swept["air_flow"].item() == expected


def test_a_sweep_over_gases_keeps_a_typed_volume_and_refuses_a_grid_of_volumes(lab):
    kinds, masses = ["air", "helium", "CO2"], np.array([28.965e-3, 4.0026e-3, 44.01e-3])
    swept = riserflow.sweep(change_case(lab, {"air.flow": "3.6 Nm3/h"}), {"gas.kind": kinds})
    assert swept["air_flow"].to_numpy() == pytest.approx(1e-3 * NORMAL_MOLES * masses, rel=1e-4)
    assert np.ptp(swept["liquid_flow"].to_numpy()) < 0.02 * swept["liquid_flow"].mean()
    values = {"gas.kind": kinds, "air.flow": 3 * ["3.6 Nm3/h"]}
    assert riserflow.sweep(lab, values, grid=False)["air_flow"].to_numpy() == pytest.approx(
        swept["air_flow"].to_numpy()
    )
    with pytest.raises(InputError, match="differs from gas to gas"):
        riserflow.sweep(lab, values)


def volumes(text):
    return [float(each) for each in re.findall(r"([\d.]+) Nm3/h", " ".join(text.split()))]


@pytest.mark.parametrize(
    "command",
    [
        ("run",),
        ("run", "--set", "air.flow=0.5 Nm3/h"),
        ("run", "--set", "air.flow=1.5 Nm3/h", "--set", "riser.lift=1.5 m"),
        ("curve",),
        ("compare",),
        ("size", "--duty", "2 m3/h", "--hold", "diameter,injector_depth"),
        ("sweep", "--vary", "air.flow=4 Nm3/h, 6 Nm3/h"),
    ],
    ids=" ".join,
)
def test_every_route_shows_volumes_of_the_gas(cli, lab, command):
    """With no weight to speak of in either gas, the same volumes do the same."""
    riserflow.save_case(change_case(lab, {"model.void": "nicklin", "model.friction": "liquid-holdup"}), "case.toml")
    shown = []
    for gas in ("molar_mass=2 g/mol", "molar_mass=4 g/mol"):
        ran = cli(command[0], "case.toml", "--set", f"gas.{gas}", "--set", "air.flow=5 Nm3/h", *command[1:])
        shown.append(volumes(ran.out))
    assert shown[0]
    # A shown volume of the wrong gas would be off by half.
    assert shown[0] == pytest.approx(shown[1], rel=0.15)


@pytest.mark.parametrize(
    "command",
    [
        ("run",),
        ("curve",),
        ("simulate", "--cells", "12"),
        ("size", "--duty", "60 m3/h", "--hold", "injector_depth"),
        ("sweep", "--vary", "air.flow=20 Nm3/h, 30 Nm3/h", "--checks"),
        ("uncertainty", "--vary", "liquid.yield_stress=uniform(1 Pa, 5 Pa)", "--samples", "16"),
        ("compare",),
        ("pumped",),
        ("check", "--liquid", "50 m3/h"),
    ],
    ids=lambda command: command[0],
)
def test_every_route_says_that_no_measurement_has_validated_a_mud(cli, command):
    ran = cli(command[0], "return-sludge", *command[1:])
    assert ran.status == 0
    in_full = "No measurement has validated the model for a liquid with a yield stress"
    assert re.search(f"{in_full}|Not validated .*the model of sludge or mud", " ".join(ran.out.split()))


def test_so_does_a_sweep_that_only_ends_in_mud_from_memory_and_from_its_file(lab, tmp_path):
    values = {"liquid.yield_stress": [0.0, 2.0]}
    for swept in (riserflow.sweep(lab, values), riserflow.sweep(lab, values, out=tmp_path / "a.h5")):
        assert "No measurement has validated" in json.loads(swept.attrs["warnings"])[0]
    assert "warnings" not in riserflow.sweep(lab, {"liquid.yield_stress": [0.0]}).attrs


def test_a_design_for_mud_under_the_sea_does_its_duty(lab):
    fluids = {"liquid.density": 1150.0, "liquid.yield_stress": 4.0, "surroundings.density": 1025.0, "gas.kind": "N2"}
    design = riserflow.size(change_case(lab, fluids), liquid_flow=0.002, hold=["injector_depth"])
    found = solve(design.case)
    assert (found.verdict, found.case.gas.kind) == ("pass", "nitrogen")
    assert found.liquid_flow >= 0.002


def test_the_new_tables_come_back_from_a_case_file_and_from_a_solution(tmp_path):
    changes = {"gas.molar_mass": "17 g/mol", "liquid.consistency": 0.1, "liquid.flow_index": 0.7}
    found = solve(load_case("return-sludge", changes))
    riserflow.save_case(found.case, tmp_path / "a.toml")
    found.save(tmp_path / "a.h5")
    again = riserflow.load_solution(tmp_path / "a.h5")
    assert load_case(tmp_path / "a.toml") == again.case == found.case
    assert (again.yield_pressure, again.warnings) == (found.yield_pressure, found.warnings)


@pytest.mark.parametrize(
    ("changes", "gradient"),
    [({}, 647.0), ({"riser.air_pipe_diameter": 0.0, "riser.diameter": "50 x 100 mm"}, 62.19 * 0.2 * 0.2 / 2 * 15.0**2)],
    ids=["annulus", "duct"],
)
def test_laminar_friction_is_exact(changes, gradient):
    found = riserflow.traverse(load_case(FAULTS / "viscous-annulus.toml", changes), "1 L/s")
    assert found.friction_gradient[-1] == pytest.approx(gradient, rel=1e-3)


def test_a_dense_liquid_gets_a_note_until_its_surroundings_are_given():
    case = load_case(FAULTS / "sludge-under-water.toml", {"model.friction": "holdup-wallis"})
    in_sludge, in_water = solve(case), solve(change_case(case, {"surroundings.density": 998.2}))
    assert (3600.0 * in_sludge.liquid_flow, in_sludge.stability) == (pytest.approx(1.67, abs=0.005), "stable")
    assert (3600.0 * in_water.liquid_flow, in_water.stability) == (pytest.approx(1.08, abs=0.01), "oscillates")
    others = in_water, solve(change_case(case, {"surroundings.density": 1200.0})), solve(load_case("diver-airlift"))
    noted = ["surroundings.density" in " ".join(each.warnings) for each in (in_sludge, *others)]
    assert noted == [True, False, False, False]


@pytest.mark.parametrize("changes", [{}, {"riser.outlet_pressure": None}])
def test_a_flowing_well_draws_down(changes):
    found = solve(load_case(FAULTS / "flowing-well.toml", changes))
    assert (found.liquid_flow / GPM, found.drawdown / 0.3048) == pytest.approx((484.0, 48.4), rel=2e-3)
    assert "taken to flow by itself" in found.warnings[0]


@pytest.mark.parametrize(("density", "warned"), [(None, True), (1026.0, True), (1027.0, False)])
def test_upwelling_of_a_liquid_that_is_lighter_than_that_at_the_inlet_is_warned_of(density, warned):
    riser = {"diameter": 1.0, "injector_depth": 10.0, "suction_length": 190.0, "lift": -2.0}
    sea = {"profile": [{"depth": 0.0, "density": 1023.0}, {"depth": 200.0, "density": 1027.0}]}
    case = riserflow.make_case(riser=riser, air={"flow": 0.03}, liquid={"density": density}, surroundings=sea)
    assert ("lighter than that around the inlet" in " ".join(solve(case).warnings)) == warned


def test_a_well_that_flows_with_no_air_is_described_and_sized_as_such(cli):
    well = FAULTS / "flowing-well.toml"
    shown = " ".join(cli("run", str(well), "--set", "air.flow=0 cfm", "--full").out.split())
    assert "above the outlet: " in shown
    assert "gains nothing" in shown
    assert "dissolve" not in shown
    messages = [riserflow.size(load_case(well), liquid_flow=gpm * GPM).message for gpm in (50.0, 200.0)]
    assert [each.startswith("No air is needed") for each in messages] == [True, False]
