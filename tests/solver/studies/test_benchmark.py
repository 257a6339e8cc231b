"""Models beside the march over many points, and why they differ."""

import json
import math

import numpy as np
import pytest

import riserflow
from riserflow import analytical_model, benchmark, change_case, predict
from riserflow.closures import GRAVITY

GRID = {"air.flow": np.geomspace(1e-4, 1e-2, 7), "riser.lift": [0.45, 1.0, 6.0]}


@pytest.fixture(scope="module")
def found(lab):
    return benchmark(lab, GRID)


def test_each_point_is_what_predict_and_a_sweep_give(lab, found):
    assert np.array_equal(found.liquid_flow.sel(model="march"), riserflow.sweep(lab, GRID).liquid_flow)
    for air in GRID["air.flow"][::3]:
        for lift in GRID["riser.lift"]:
            point, case = found.sel({"air.flow": air, "riser.lift": lift}), {"air.flow": air, "riser.lift": lift}
            for name in found.model.data[1:]:
                alone, here = predict(change_case(lab, case), str(name)), point.sel(model=name)
                expected = math.nan if alone.liquid_flow is None else alone.liquid_flow
                assert here.liquid_flow.item() == pytest.approx(expected, rel=1e-12, nan_ok=True)
                assert here.in_range == (not alone.warnings)


def test_the_errors_and_the_counts_are_those_of_its_flows(lab, found):
    march = found.liquid_flow.sel(model="march").data
    analytical_model("timid")(lambda pump: None if pump.lift < 0.5 else 1e-4 * (pump.air_flow < 1e-3))
    for each in (*(found.sel(model=name) for name in found.model.data), benchmark(lab, GRID, "timid").isel(model=1)):
        flow = each.liquid_flow.data
        both = (march > 0.0) & ~np.isnan(flow)
        errors = 100.0 * (flow[both] / march[both] - 1.0)
        assert each.median_relative_error == pytest.approx(np.median(np.abs(errors)))
        assert each.relative_bias == pytest.approx(errors.mean())
        assert each.within_10 == pytest.approx(100.0 * np.mean(np.abs(errors) <= 10.0))
        assert each.no_answer == np.isnan(flow).sum()
        assert each.false_delivery == np.sum((flow > 0.0) & (march == 0.0))
        assert each.missed_delivery == np.sum((flow == 0.0) & (march > 0.0))
    assert min(each.no_answer, each.false_delivery, each.missed_delivery) > 0


@pytest.mark.parametrize("seed", range(4))
def test_with_all_their_assumptions_the_march_meets_the_formulas(seed):
    random = np.random.default_rng(seed)
    case = riserflow.make_case(
        riser={"injector_depth": 5.0, "lift": 1.0, "section": [{"length": 4.0, "diameter": 0.07}, {"loss": 1.0}]}
        | {"diameter": 0.05, "inlet_loss": 3.0, "outlet_loss": 1.0, "inclination": 0.1 * seed},
        air={"flow": 0.0},
        injector={"preset": "kalenik-2"},
        site={"altitude": 500.0 * seed},
        model={"by_regime": "mechanistic" if seed == 1 else "none", "friction_factor": 0.03 if seed == 2 else None},
        **({"well": {"specific_capacity": 3e-3}} if seed == 3 else {}),
    )
    points = {"air.flow": random.uniform(3e-3, 2e-2, 12), "riser.injector_depth": random.uniform(4.0, 9.0, 12)}
    found = benchmark(case, points, ["stenning-martin", "geyer-timoshenko"], grid=False).drop_sel(model="march")
    assert found.liquid_flow.min() > 3e-4  # turbulent, where the two wall laws are one
    assert found.assuming_air_mass.data == pytest.approx(found.liquid_flow.data, rel=5e-6)
    assert np.abs(found.relative_error).max() > 20.0
    steps = [name for name in found if name.startswith("owed_to_")]
    assert sum(found[name] for name in steps).data == pytest.approx(found.owed_in_all.data)
    assert found.unexplained.max() < 1e-3


def test_each_step_changes_what_it_names_and_no_more(lab, found):
    plain = {"riser.suction_length": 0.0, "riser.inlet_loss": 0.0, "liquid.density": 998.2, "model.gas": "ideal"}
    for step, change in {
        "pipe": {},
        "friction": {"model.friction": "stenning-martin"},
        "slip": {"model.void": "nicklin"},
    }.items():
        plain |= change
        expected = riserflow.sweep(change_case(lab, plain), GRID).liquid_flow.data
        assert found[f"assuming_{step}"].sel(model="stenning-martin").data == pytest.approx(expected, rel=1e-3)


def test_a_users_assumptions_are_given_to_the_march_too(lab):
    @analytical_model(
        "bernoulli",
        parameters={"k": (100.0, 0.0, 500.0)},
        assumes={"inlet_loss": lambda pump, k: k * pump.diameter, "slip": 2.0, "friction": 0.0}
        | {"expansion": False, "acceleration": False, "air_mass": False},
    )
    def bernoulli(pump, k=100.0):
        """The head that the lighter column leaves is spent at the inlet. That is a cubic in the velocity."""
        gas = 0.5 * pump.air_flow / pump.mean_air_density / pump.area
        loss = k * pump.diameter / (2.0 * GRAVITY)
        return pump.area * np.roots([loss, loss * gas, pump.lift, -pump.depth * gas]).real.max()

    found = benchmark(lab, GRID, [bernoulli, "bernoulli(k=30)"]).drop_sel(model="march")
    assert (found.liquid_flow[1] > found.liquid_flow[0]).all()
    assert found.assuming_air_mass.data == pytest.approx(found.liquid_flow.data, rel=5e-6)


def test_a_model_that_declares_nothing_is_given_no_reasons(lab, found):
    assert found.sel(model="specific-air")[["assuming_pipe", "owed_in_all"]].to_array().isnull().all()
    assert not any("assuming" in name or "owed" in name for name in benchmark(lab, GRID, "specific-air"))


def test_models_get_the_air_that_a_supply_drives(lab):
    case = change_case(lab, {"air.supply_pressure": 1.4e5, "injector.holes": 2, "injector.hole_diameter": 0.003})
    pressures = {"air.supply_pressure": [1.0e5, 1.35e5, 1.5e5]}
    found = benchmark(case, pressures, "stenning-martin")
    assert found.air_flow.data == pytest.approx(riserflow.sweep(case, pressures).air_flow.data)
    expected = [
        predict(change_case(case, {"air.flow": air}), "stenning-martin").liquid_flow for air in found.air_flow.data
    ]
    assert found.liquid_flow.data[1] == pytest.approx(expected)
    assert expected[0] == 0.0 < expected[1]


def test_a_bad_point_and_blocked_solids_spoil_nothing_else(dredge):
    found = benchmark(dredge, {"air.flow": [-1.0, 0.04, 0.4], "liquid.kind": ["water", "seawater"]})
    sea = found.sel({"liquid.kind": "seawater"})
    assert sea.status.sel(model="march").data.tolist() == ["invalid", "solids-not-lifted", "delivering"]
    assert sea.status.sel(model="kalenik").data.tolist() == ["invalid", "no-answer", "no-answer"]
    assert sea.liquid_flow.sel(model="march")[1] == 0.0
    expected = predict(change_case(dredge, {"liquid.kind": "seawater"}), "vasilevsky-romandin").liquid_flow
    assert sea.liquid_flow.sel(model="vasilevsky-romandin")[2] == pytest.approx(expected, rel=1e-12)
    said = " ".join(json.loads(found.attrs["warnings"]))
    assert "At 2 of the 6 points the case is not valid" in said
    assert "At 2 of the 6 points the numerical model lifts no solids" in said


@pytest.mark.parametrize("slip", [lambda pump: 2.0 / (pump.lift - 0.5), lambda pump: 8.0 * pump.lift - 4.0])
def test_an_assumption_that_fails_spoils_only_its_own_point(lab, slip):
    analytical_model("shaky", assumes={"slip": slip})(lambda pump: 1e-4)
    with pytest.warns(UserWarning, match=r'1 of 2 points, first at point 2 \(riser.lift = 0.5 m\): The model "shaky"'):
        found = benchmark(lab, {"riser.lift": [1.0, 0.5]}, "shaky").sel(model="shaky")
    assert (found.liquid_flow == 1e-4).all()
    assert np.isnan(found.assuming_slip.data).tolist() == [False, True]


def test_a_model_may_assume_that_there_are_no_solids(dredge):
    analytical_model("clear", assumes={"clear_liquid": True})(lambda pump: 0.1)
    loaded, clear = (
        benchmark(each, {"air.flow": [0.4]}, "clear").sel(model="clear")
        for each in (dredge, change_case(dredge, {"solids": None}))
    )
    assert loaded.assuming_clear_liquid == clear.assuming_pipe > 1.1 * loaded.assuming_pipe
