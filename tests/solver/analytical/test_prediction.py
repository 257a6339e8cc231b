import math
import random

import pytest

from riserflow.closures.support.errors import InputError
from riserflow.reading.case_file import change_case, load_case, make_case
from riserflow.solver.analytical import MODELS, predict
from riserflow.solver.analytical.ranges import QUANTITIES


def plain(**riser):
    return make_case(
        riser={"diameter": 0.04, "injector_depth": 3.0, "lift": 0.9, **riser},
        air={"flow": 0.002},
    )


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "stenning-martin"'):
        predict(plain(), "stenning")


@pytest.mark.parametrize("name", MODELS)
def test_every_range_can_be_worded(name):
    assert all(key in QUANTITIES and least <= most for key, (least, most) in MODELS[name].valid.items())


@pytest.mark.parametrize("name", MODELS)
def test_no_air_is_no_delivery(name):
    assert predict(change_case(plain(), {"air.flow": 0.0}), name).liquid_flow == 0.0


@pytest.mark.parametrize("name", MODELS)
def test_only_the_suspension_model_takes_solids(name):
    case = change_case(plain(), {"solids.diameter": 1e-3, "solids.concentration": 0.05})
    assert (predict(case, name).liquid_flow is not None) == (name == "vasilevsky-romandin")
    assert predict(change_case(case, {"solids.concentration": 0.0}), name) == predict(plain(), name)


@pytest.mark.parametrize("name", MODELS)
def test_only_kalenik_takes_a_supply_pressure(name):
    case = change_case(plain(), {"air.flow": None, "air.supply_pressure": 1.4e5, "injector.preset": "kalenik-3"})
    assert (predict(case, name).liquid_flow is not None) == (name == "kalenik")


@pytest.mark.parametrize(
    ("riser", "word"),
    [
        ({"section": [{}, {"length": 1.0, "diameter": 0.05}]}, "sections"),
        ({"air_pipe_diameter": 0.01}, "annulus"),
        ({"inclination": 0.3}, "inclined"),
        ({"outlet_pressure": 1.2e5}, "outlet pressure"),
        ({"suction_length": 5.0}, "suction leg"),
        ({"inlet_loss": 8.0}, "inlet_loss"),
    ],
)
def test_each_feature_left_out_is_one_warning(riser, word):
    assert predict(plain(), "stenning-martin").warnings == []
    [warning] = predict(plain(**riser), "stenning-martin").warnings
    assert word in warning


@pytest.mark.parametrize(
    ("tables", "word"),
    [
        ({"air": {"flow": 0.002, "injection": [{"depth": 1.0, "share": 0.5}]}}, "several depths"),
        ({"injector": {"preset": "kalenik-2"}}, "effectiveness"),
    ],
)
def test_the_air_supply_left_out_is_one_warning(tables, word):
    [warning] = predict(make_case(plain().to_dict(), **tables), "stenning-martin").warnings
    assert word in warning


@pytest.mark.parametrize(
    "riser",
    [
        {"diameter": 0.05, "air_pipe_diameter": 0.03},
        {"section": [{"length": 1.0, "diameter": 0.02}, {"length": 3.9}]},
    ],
)
def test_the_flow_area_above_the_injector_is_what_counts(riser):
    expected = predict(plain(), "stenning-martin").liquid_flow
    assert predict(plain(**riser), "stenning-martin").liquid_flow == pytest.approx(expected, rel=1e-9)  # same area


def random_case(rng):
    def spread(least, most):
        return math.exp(rng.uniform(math.log(least), math.log(most)))

    diameter, depth = spread(2e-3, 10.0), spread(2e-3, 6000.0)
    riser = {
        "diameter": diameter,
        "injector_depth": depth,
        "lift": rng.choice([0.0, 0.45, 1.35, 2.25, spread(1e-9, 1e4), depth * rng.random()]),
        "roughness": diameter * rng.choice([0.0, spread(1e-6, 0.05)]),
        "air_pipe_diameter": diameter * rng.choice([0.0, 0.7 * rng.random()]),
        "inclination": rng.choice([0.0, rng.random()]),
        "suction_length": rng.choice([0.0, spread(0.01, 3000.0)]),
        "section": rng.choice([[], [{}, {"length": 0.3 * depth, "diameter": 1.5 * diameter}]]),
    }
    flows = [0.0, 1e-300, spread(1e-15, 1e5), *(diameter**2 * spread(0.1, 100.0) for _ in range(3))]
    load = rng.choice([{"concentration": 0.6 * rng.random()}, {"rate": spread(1e-6, 1e4)}])
    return make_case(
        riser=riser,
        air={"flow": rng.choice(flows)} if rng.random() < 0.85 else {"supply_pressure": spread(2e3, 1e8)},
        injector={"preset": "kalenik-1"},
        liquid=rng.choice([{}, {"kind": "seawater"}, {"density": spread(300, 2000), "viscosity": spread(1e-4, 50)}]),
        **({"solids": {"diameter": spread(1e-5, 0.1), **load}} if rng.random() < 0.3 else {}),
    )


def test_random_cases_give_a_finite_flow_or_a_reason():
    rng, delivering = random.Random(1968), set()
    for _ in range(300):
        case = random_case(rng)
        for name in MODELS:
            prediction = predict(case, name)
            if prediction.liquid_flow is None:
                assert prediction.warnings, (name, case)
                continue
            assert type(prediction.liquid_flow) is float, (name, case)
            assert 0.0 <= prediction.liquid_flow < math.inf, (name, case)
            if prediction.liquid_flow > 0.0:
                delivering.add(name)
    assert delivering == set(MODELS)


def test_a_model_in_a_well_delivers_what_the_well_yields_at_that_level():
    well = load_case("well-test")
    flow = predict(well, "stenning-martin").liquid_flow
    fall, riser = flow / well.well.specific_capacity, well.riser
    level = {"riser.injector_depth": riser.injector_depth - fall, "riser.lift": riser.lift + fall}
    steady = change_case(well, level | {"well.specific_capacity": None})
    assert predict(steady, "stenning-martin").liquid_flow == pytest.approx(flow, rel=1e-6)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("name", "reason"), [("diver-airlift", "under water"), ("pond-pump", "compressor.curve")])
def test_every_model_refuses_what_it_cannot_take(model, name, reason):
    found = predict(load_case(name), model)
    assert found.liquid_flow is None
    assert reason in found.warnings[0]


@pytest.mark.parametrize(
    ("changes", "word"),
    [
        ({"site.altitude": 2000.0}, "atmosphere"),
        ({"riser.outlet_loss": 1.0}, "fittings"),
        ({"model.dissolution": "equilibrium"}, "dissolves"),
        ({"riser.width": 0.0127, "riser.breadth": 0.0399}, "equal area, 25.4 mm"),
    ],
)
def test_a_model_says_what_it_ignores_of_the_installation(changes, word):
    (warning,) = predict(load_case("kassab", changes), "stenning-martin").warnings
    assert word in warning
