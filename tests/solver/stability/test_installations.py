"""Stability of installed pumps. Each is checked against a closed form, or another case that is the same pump."""

import math

import numpy as np
import pytest

from riserflow import change_case, make_case, solve
from riserflow.solver.assessment.points import Points
from riserflow.solver.stability.analysis import is_stable, least_stable_mode
from riserflow.solver.stability.memory import InquiryMemory
from riserflow.solver.stability.points import stable_along
from riserflow.solver.steady.points import outcomes_at, solve_points

HOLES = {"injector.holes": 4, "injector.hole_diameter": 0.003}
LINE = HOLES | {"air_line.diameter": 0.1}
BY_REGIME = {"model.regime_map": "mishima-ishii", "model.by_regime.bubbly.void": "zuber-findlay"}


def mode(case, changes=None):
    solution = solve(change_case(case, changes or {}))
    return complex(solution.growth_rate, 2.0 * math.pi / (solution.period or math.inf))


def test_a_siphon_settles_as_a_rigid_column(lab):
    """With no air, ρ L dv/dt = Δp − (1 + K + f L / D) ρ v² / 2."""
    changes = {"air.flow": 0.0, "riser.outlet_pressure": 0.9e5, "model.friction_factor": 0.02, "liquid.density": 1000.0}
    solution = solve(change_case(lab, changes))
    velocity, length = solution.liquid_flow / (0.25 * math.pi * 0.04**2), 4.3
    expected = -(1.0 + lab.riser.inlet_loss + 0.02 * length / 0.04) * velocity / length
    assert (solution.stability, solution.period) == ("stable", None)
    assert solution.growth_rate == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"riser.outlet_loss": 2.0, "injector.loss": 3.0},
        {"riser.lift": -20.0, "riser.inclination": 0.5},
        {"well.specific_capacity": 0.05},
        {"riser.suction_length": 0.0},
        {"model.dissolution": "equilibrium", "injector.effectiveness": 0.7},
        {"solids.concentration": None, "solids.rate": 20.0},
        {"riser.section": [{"diameter": 0.25, "loss": 1.0}, {"length": 20.0, "diameter": 0.35, "loss": 2.0}]},
        {"air.flow": 0.15, "solids.diameter": 0.002, "model.regime_blend": 5.0} | BY_REGIME,
    ],
    ids=lambda changes: "-".join(changes) or "plain",
)
def test_at_zero_frequency_the_analysis_is_the_steady_solver(dredge, look, changes):
    """F(0) is what a unit of inflow does to the outlet's pressure. Two steady slopes give that too."""
    case = change_case(dredge, changes | {"model.tolerance": 1e-9})
    flow = solve(case).liquid_flow
    step = np.array([1.0 - 1e-4, 1.0 + 1e-4])
    by_flow = np.diff(solve_points(case, {}, liquid_flow=flow * step)[0]["shortfall"]) / flow
    pressures = {"riser.outlet_pressure": case.riser.outlet_pressure * step}
    by_outlet = np.diff(solve_points(case, pressures, liquid_flow=flow)[0]["shortfall"]) / case.riser.outlet_pressure
    least_stable_mode(case)
    found = look(InquiryMemory.of_this_thread(), searching=False)[0]
    assert found.real == pytest.approx(-by_flow[0] / by_outlet[0], rel=2e-3)


def test_air_that_is_not_effective_is_as_good_as_none(lab):
    assert mode(lab, {"air.flow": 0.004, "injector.effectiveness": 0.5}) == pytest.approx(mode(lab), rel=1e-5)


def test_cutting_a_pipe_into_many_sections_changes_nothing(dredge):
    sections = [{"length": 74.0 / 200, "diameter": 0.3}] * 200
    cut = {"riser.section": sections, "riser.suction_length": None}
    assert mode(dredge, cut).real == pytest.approx(mode(dredge).real, rel=5e-3)


def test_choked_holes_hide_the_air_line(lab):
    tight = {"injector.holes": 1, "injector.hole_diameter": 0.0015, "air_line.diameter": 0.01}
    assert solve(change_case(lab, tight)).hole_drop > 2e5
    # The line then empties on its own, at the rate of its outflow over its mass. A narrower one does so sooner.
    solution = solve(change_case(lab, tight | {"air_line.diameter": 0.02, "model.gas": "ideal"}))
    mass = 0.25 * math.pi * 0.02**2 * 4.0 * (solution.injector_pressure + solution.hole_drop) / (287.05 * 293.15)
    assert (solution.growth_rate, solution.period) == (pytest.approx(-0.002 / mass, rel=1e-3), None)
    assert mode(lab, tight | {"air_line.diameter": 0.006}) == pytest.approx(mode(lab), rel=1e-4)


def test_a_compressor_curve_lies_between_a_fixed_flow_and_a_fixed_pressure(lab):
    case = change_case(lab, LINE | {"air.flow": 0.001})
    pressure = solve(case).supply_pressure

    def curve(flows, pressures):
        duties = [{"flow": 0.001 * (1.0 + sign * flows), "pressure": pressure - sign * pressures} for sign in (-1, 1)]
        return {"air.flow": None, "compressor.curve": duties}

    assert mode(case, curve(1e-4, 2e4)) == pytest.approx(mode(case), rel=1e-3)
    case = change_case(case, {"injector.hole_diameter": 0.0015})
    pressure = solve(case).supply_pressure
    assert mode(case, curve(0.5, 0.1)) == pytest.approx(mode(case, {"air.supply_pressure": pressure}), rel=1e-3)


def test_a_valve_before_a_small_line_acts_as_holes_that_take_as_much(lab):
    """Both follow the square-root law, while the drop is a small share of the pressure."""
    holes = solve(change_case(lab, HOLES))
    valve = solve(change_case(lab, {"air_line.valve_kv": "1 m3/h"}))
    drop = valve.supply_pressure - solve(lab).supply_pressure
    valve = solve(change_case(lab, {"air_line.valve_kv": f"{math.sqrt(drop / holes.hole_drop)} m3/h"}))
    first, second = (mode(each.case, {"air.supply_pressure": each.supply_pressure}) for each in (holes, valve))
    assert first == pytest.approx(second, rel=0.01)
    assert first != pytest.approx(mode(lab), rel=0.05)


def test_a_choked_pump_does_not_feel_the_pressure_beyond_its_outlet():
    case = make_case(riser={"diameter": 0.3, "injector_depth": 3000.0, "lift": 5.0}, air={"flow": 20.0})
    assert solve(case).choked
    assert mode(case, {"riser.outlet_pressure": 0.6e5}) == pytest.approx(mode(case), rel=1e-3)


def test_one_closure_under_two_names_gives_the_same_mode(dredge):
    case = change_case(dredge, {"air.flow": 0.15, "solids.diameter": 0.002, "model.regime_map": "mishima-ishii"})
    case = change_case(case, {"model.void": "nicklin"})
    twin = {"model.by_regime.bubbly.void": "drift-flux", "model.c0": 1.2}
    twin["model.drift_velocity"] = 0.35 * math.sqrt(9.80665 * 0.3)
    assert mode(case, twin) == pytest.approx(mode(case), rel=2e-3)


def test_the_quick_verdicts_are_those_of_the_full_search(lab):
    air = {"air.flow": np.geomspace(1e-4, 4e-3, 40)}
    full = Points(lab, air).modes
    assert set(full.stability) == {-1, 0, 1}
    assert ((full.stability == -1) == (outcomes_at(lab, air)["liquid_flow"] == 0.0)).all()
    stable = full.stability == 0
    assert (stable == (full.growth_rate < 0.0)).all()
    assert (stable_along(lab, air, full.stability >= 0) == stable).all()
    assert [is_stable(change_case(lab, {"air.flow": flow})) for flow in air["air.flow"]] == stable.tolist()
