"""The verdict: each check changes its status where an independent figure says that it should."""

import numpy as np
import pytest

import riserflow
from riserflow import change_case, solve
from riserflow.solver.assessment.buoyancy import buoyancy_budget
from riserflow.solver.assessment.grading import Cost
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.verdict import screen


def checks(case, changes=None):
    return {check.name: check for check in solve(change_case(case, changes or {})).checks}


@pytest.mark.parametrize(("key", "status"), [("compressor.max_pressure", "fail"), ("air.rated_pressure", "warning")])
def test_the_compressor_must_reach_the_still_head_over_the_injector(lab, key, status):
    head = 998.2 * 9.80665 * 3.0
    weak, strong = (checks(lab, {key: 101325.0 + share * head}) for share in (0.99, 1.01))
    assert (weak["compressor, starting"].status, strong["compressor, starting"].status) == (status, "pass")
    # The running column is lighter than the still one.
    assert weak["compressor, running"].status == "pass"
    assert checks(lab, {key: 101325.0 + 0.5 * head})["compressor, running"].status == status


def test_a_failed_check_leaves_the_status_and_changes_the_message(lab):
    found = solve(change_case(lab, {"compressor.max_pressure": "0.1 barg"}))
    assert (found.status, found.verdict) == ("delivering", "fail")
    assert "too weak to start" in found.message
    assert any("too weak to start" in each for each in found.warnings)


def test_the_reserve_is_the_extra_feed_that_stalls_the_pump(dredge):
    found = solve(dredge)
    most = (1.0 + checks(dredge)["solids reserve"].value) * found.solids_flow
    statuses = [checks(dredge, {"solids.rate": share * most})["solids reserve"].status for share in (0.8, 0.95, 1.01)]
    assert statuses == ["pass", "warning", "fail"]


def test_a_particle_may_be_a_third_of_the_gap_beside_an_air_pipe(dredge):
    assert checks(dredge, {"solids.diameter": 0.09})["particle against bore"].status == "pass"
    beside = checks(dredge, {"solids.diameter": 0.09, "riser.air_pipe_diameter": 0.06})["particle against bore"]
    assert (beside.status, beside.value) == ("fail", pytest.approx(0.09 / 0.24))


@pytest.mark.parametrize("change", [{"solids.rate": 500.0}, {"solids.concentration": 0.5}, {"air.flow": 1e-4}])
def test_a_pump_that_does_not_deliver_passes_no_running_check(dredge, change):
    rated = {"compressor.max_pressure": "50 barg", "riser.burst_rating": 1e7, "riser.collapse_rating": 1e7}
    passed = {name for name, check in checks(dredge, rated | change).items() if check.status == "pass"}
    assert passed <= {"compressor, starting", "particle against bore", "collapse load, inlet plugged"}


def test_arrays_of_outcomes_get_the_verdict_of_single_solves(dredge):
    case = change_case(dredge, {"compressor.max_pressure": "6 barg", "riser.collapse_rating": "0.7 bar"})
    random = np.random.default_rng(3)
    changes = {
        "air.flow": random.uniform(0.1, 0.8, 24),
        "solids.diameter": random.uniform(0.01, 0.12, 24),
        "solids.concentration": random.uniform(0.02, 0.16, 24),
        "riser.injector_depth": random.uniform(50.0, 70.0, 24),
    }
    found = screen(Points(case, changes), Cost.SOLVES)
    seen = set()
    for index in np.flatnonzero(~found["delivery"]):
        for name, check in checks(case, {key: values[index] for key, values in changes.items()}).items():
            assert name == "stability" or found[name][index] == (check.status != "pass"), (index, name)
            seen.add((name, check.status != "pass"))
    assert {("solids reserve", True), ("solids reserve", False), ("compressor, starting", True)} <= seen


@pytest.mark.parametrize("name", ["kassab", "gravel-dredge", "water-well"])
def test_what_is_spent_adds_up_to_the_buoyancy_of_the_air(name):
    found = solve(riserflow.load_case(name), points=2001)
    profile = found.profile
    lightening = 9.80665 * profile.void_fraction * (profile.liquid_density - profile.gas_density)
    # The liquid's own compression is the only other term.
    assert buoyancy_budget(found).gain == pytest.approx(np.trapezoid(lightening, profile.elevation), rel=2e-3)


def test_a_supply_that_can_run_a_pump_may_be_too_weak_to_start_it(dredge):
    case = change_case(dredge, {"injector.holes": 400, "injector.hole_diameter": 0.01})
    own = solve(case)
    supply = 0.5 * (own.supply_pressure + own.startup_pressure)
    assert own.supply_pressure < supply < own.startup_pressure
    found = checks(case, {"air.supply_pressure": supply})
    assert found["delivery"].status == "pass"
    assert (found["compressor, starting"].status, found["compressor, starting"].limit) == ("fail", supply)
