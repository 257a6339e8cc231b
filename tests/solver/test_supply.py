"""The injector, the air line and the compressor, against `fluids` and CoolProp."""

import math

import fluids
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad

import riserflow
from riserflow import cases, change_case, solve
from riserflow.solver.steady import outcomes_at

G, ATM, T, RT = 9.80665, 101325.0, 293.15, 287.05 * 293.15


@pytest.fixture(scope="module")
def ideal(dredge):
    return change_case(dredge, {"model.gas": "ideal", "liquid.density": 1000.0})


def test_the_air_column_follows_the_barometric_formula(ideal):
    found, thinning = solve(ideal), math.exp(-G * 60.0 / RT)
    assert found.startup_pressure == pytest.approx((ATM + 1000.0 * G * 60.0) * thinning, rel=1e-9)
    assert found.supply_pressure == pytest.approx(found.injector_pressure * thinning, rel=1e-9)


def test_a_deep_real_air_column_and_its_work_agree_with_coolprop():
    found = solve(riserflow.load_case("nodule-lift", {"air_line": {}, "liquid.temperature": T, "site": {}}))
    outside = found.profile.outside_pressure[found.profile.gas_flux > 0][0]

    def work(low, high):
        return quad(lambda p: 1.0 / PropsSI("D", "T", T, "P", p, "Air"), low, high)[0]

    # The fit of Z is good to 0.4 %.
    assert work(found.startup_pressure, outside) == pytest.approx(G * 1800.0, rel=4e-3)
    assert found.isothermal_power == pytest.approx(found.air_flow * work(ATM, found.supply_pressure), rel=4e-3)


def test_line_friction_agrees_with_the_isothermal_pipe_equation(lab):
    line = {"air_line.diameter": 0.004, "air_line.length": 30.0, "air_line.roughness": 1e-5, "model.gas": "ideal"}
    found = solve(change_case(lab, line))
    darcy = fluids.friction_factor(4 * 0.002 / (math.pi * 0.004 * 1.813e-5), 1e-5 / 0.004)
    high, low = found.supply_pressure, found.injector_pressure
    # The gas's weight, which that equation leaves out, is 3e-4 of the pressure.
    assert fluids.isothermal_gas(high / RT, darcy, P1=high, P2=low, L=30.0, D=0.004) == pytest.approx(0.002, rel=1e-3)


def test_holes_follow_the_orifice_equation_and_then_choke(ideal):
    wide = solve(change_case(ideal, {"injector.holes": 400, "injector.hole_diameter": 0.01}))
    flux = 0.4 / (0.62 * 400 * math.pi * 0.005**2)
    assert wide.hole_drop == pytest.approx(flux**2 * RT / (2 * wide.injector_pressure), rel=1e-3)
    narrow = solve(change_case(ideal, {"injector.holes": 1, "injector.hole_diameter": 0.01}))
    sonic = (narrow.injector_pressure + narrow.hole_drop) * math.sqrt(1.4 / RT) * (2 / 2.4) ** 3
    assert sonic * 0.62 * math.pi * 0.005**2 == pytest.approx(0.4, rel=1e-7)


def test_power_agrees_with_fluids(ideal):
    found = solve(change_case(ideal, {"compressor.stages": 3, "compressor.efficiency": 0.8}))
    moles = 0.4 * 287.05 / fluids.constants.R
    stage = fluids.isentropic_work_compression(
        T1=T, k=1.4, P1=ATM, P2=ATM * (found.supply_pressure / ATM) ** (1 / 3), eta=0.8
    )
    assert found.power == pytest.approx(3 * moles * stage, rel=1e-9)
    assert found.isothermal_power == pytest.approx(
        moles * fluids.isothermal_work_compression(ATM, found.supply_pressure, T)
    )
    assert found.energy_per_mass == pytest.approx(found.power / found.solids_flow)


@pytest.mark.parametrize("name", ["water-well", "gravel-dredge", "nodule-lift"])
def test_the_supply_pressure_of_a_flow_drives_that_flow(name):
    case = change_case(riserflow.load_case(name), {"injector.holes": 20, "injector.hole_diameter": "7 mm"})
    by_flow = solve(case)
    by_pressure = solve(change_case(case, {"air.supply_pressure": by_flow.supply_pressure}))
    assert by_pressure.air_flow == pytest.approx(by_flow.air_flow, rel=1e-4)
    assert by_pressure.liquid_flow == pytest.approx(by_flow.liquid_flow, rel=1e-4)


def test_too_low_a_supply_pressure_is_an_answer():
    found = solve(riserflow.load_case("water-well", {"air.supply_pressure": "1 barg"}))
    assert (found.status, found.cause, found.air_flow) == ("no-delivery", "weak-supply", 0.0)


@pytest.mark.parametrize(("friction", "error"), [("holdup-wallis", 0.05), ("film-and-entrance", 0.1)])
def test_kaleniks_columns_are_met_within_one_or_two_of_his_reading_errors(friction, error):
    def column_height(mixer, air):
        changes = {"injector.preset": f"kalenik-{mixer}", "air.flow": f"{air} m3/h", "riser.lift": 3.0}
        return solve(riserflow.load_case("kalenik", changes | {"model.friction": friction})).reach

    published = cases.published()["kalenik"]
    for mixer, air in enumerate(published["air_for_1_m_column_m3_h"], 1):
        assert column_height(mixer, air) == pytest.approx(1.0, abs=error)
    for each in published["column_deficits"]:
        deficit = column_height(1, each["air_m3_h"]) - column_height(each["mixer"], each["air_m3_h"])
        assert deficit == pytest.approx(each["deficit_m"], abs=0.05)


@pytest.mark.parametrize("share", [0.3, 0.9, 0.97, 1.001, 1.01, 1.2])
@pytest.mark.parametrize("lift", [1.0, 30.0])
def test_a_weak_supply_passes_the_greatest_air_flow_that_a_fine_scan_finds(lab, lift, share):
    """The pressure is a share of that which opens the injector. At the higher lift, no air delivers."""
    case = change_case(lab, {"riser.lift": lift, "injector.holes": 6, "injector.hole_diameter": 0.004})
    supply = 101325.0 + share * (solve(case).startup_pressure - 101325.0)
    air = np.geomspace(1e-7, 0.02, 1500)
    enough = air[outcomes_at(case, {"air.flow": air})["supply_pressure"] < supply]
    found = solve(change_case(case, {"air.supply_pressure": supply}))
    assert found.air_flow == pytest.approx(enough.max(initial=0.0), rel=0.01)
    assert (found.cause == "weak-supply") == (enough.size == 0)
