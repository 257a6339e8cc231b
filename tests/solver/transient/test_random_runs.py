"""Violent runs, and seeded random ones on every closure. Each keeps its masses, and its fractions between 0 and 1."""

import runpy
import types
from pathlib import Path

import pytest

import riserflow
from riserflow.closures.compiler import columns
from riserflow.closures.compiler.records import allocate
from riserflow.solver.steady.solve import closures_used
from riserflow.solver.transient import engine, grid

benchmark = types.SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "random_runs.py")))

OTHER_FLUIDS = benchmark.OTHER_FLUIDS


def violent(name, changes=None):
    return riserflow.load_case(Path(__file__).parent / "violent" / f"{name}.toml", changes)


def test_a_slug_that_is_shot_out_leaves_no_vacuum():
    # Here friction once bore more than the falling liquid's weight, and pumped the pipe empty.
    history = riserflow.simulate(violent("slug-shot-out"), cells=41, samples=101)
    assert benchmark.flaws(history) == []
    assert history.figures["least_pressure"] > 1e4


def test_a_kick_off_valve_hands_over_with_no_shock_and_no_short_steps():
    cases = violent("kick-off"), violent("kick-off", {"air.injection": []})
    with_valve, without = (riserflow.simulate(each, cells=37, samples=2).figures for each in cases)
    assert with_valve["peak_supply_pressure"] < without["peak_supply_pressure"]
    assert with_valve["cell_steps"] < 1.5 * without["cell_steps"]


def test_a_drift_that_grows_as_the_pressure_falls_draws_no_vacuum():
    history = riserflow.simulate(violent("near-vacuum"), cells=28, samples=101)
    assert benchmark.flaws(history) == []
    assert history.figures["least_pressure"] > 1e4


def test_a_run_whose_step_collapses_is_given_up_with_the_reason(monkeypatch):
    monkeypatch.setattr(engine, "BATCH", 5000)
    monkeypatch.setattr(engine, "LEAST_SHOWN_PRESSURE", 0.0)
    with pytest.raises(riserflow.SolverError, match=r"cannot get past 16.* s: its step has fallen to"):
        riserflow.simulate(violent("near-vacuum"), cells=30, samples=2)


HARD_SEEDS = {
    "a film's weight rests on the wall of a still pipe": 44,
    "the annular closure folds": 288,
    "a kick-off valve opens into liquid with no air in it": 1201,
    "a thin film meets a flow far above the expected one": 940,
    "the annular closure shows no drift at a trace of gas": 8,
    "a step would take more out of a cell than it holds": 20259,
    "sound waves would grow in a thick film": 40981,
}


@pytest.mark.parametrize("seed", HARD_SEEDS.values(), ids=HARD_SEEDS)
def test_a_pump_runs_in_which(seed):
    made = benchmark.attempt(seed)
    assert not made.refused
    assert not made.failures
    assert made.history.figures["least_pressure"] > 1e4


@pytest.mark.parametrize("cells", [38, 100])
def test_a_trace_of_air_that_hops_in_and_out_of_solution_does_not_stop_a_run(cells):
    case = riserflow.change_case(benchmark.random_case(80846), {"transient.duration": 3.0})
    assert case.model.dissolution == "equilibrium"
    assert benchmark.flaws(riserflow.simulate(case, cells=cells, samples=2)) == []


def test_a_run_keeps_within_its_arrays(monkeypatch):
    """The kernel checks no index. This pump's air stops while its kick-off valve passes all of it."""
    fenced, fence = [], b"\x43"

    def between_fences(record, count):
        whole = allocate(record, count + 2)
        fenced.extend(part.view("u1") for part in (whole[:1], whole[-1:]))
        fenced[-1][:] = fenced[-2][:] = ord(fence)
        return whole[1:-1]

    plain = benchmark.attempt(40021).history
    monkeypatch.setattr(engine, "allocate", between_fences)
    monkeypatch.setattr(grid, "allocate", between_fences)
    monkeypatch.setattr(columns, "allocate", between_fences)
    assert benchmark.attempt(40021).history.figures == plain.figures
    assert {byte for each in fenced for byte in each.tobytes()} == set(fence)


@pytest.mark.parametrize("cells", [24, 28, 33, 40])
def test_air_follows_the_last_liquid_out_of_a_flooded_line_with_no_shock(cells):
    # The foot valve is shut, so a step with neither would stop the whole column. That draws 50 to 130 kPa.
    case = riserflow.change_case(benchmark.random_case(465), {"transient.duration": 6.0})
    assert (case.transient.air_line, case.transient.foot_valve) == ("flooded", True)
    history = riserflow.simulate(case, cells=cells, samples=2)
    assert history.events["first_bubble"] < 5.9
    assert history.figures["greatest_collapse_pressure"] < 2e4


def test_the_random_pumps_have_every_closure_with_and_without_solids():
    cases = [benchmark.random_case(seed) for seed in (*range(300), *range(OTHER_FLUIDS, OTHER_FLUIDS + 20))]
    drawn = {(kind, each["name"], bool(case.solids)) for case in cases for kind, each in closures_used(case).items()}
    drawn |= {("settling", case.model.settling, False) for case in cases}
    shipped = [each for each in riserflow.closures.available() if each.builtin]
    assert drawn == {(each.kind, each.name, solids) for each in shipped for solids in (False, True)}
    assert any(case.model.by_regime and case.model.regime_blend for case in cases)


@pytest.mark.parametrize("first", [0, OTHER_FLUIDS], ids=["air and water", "other fluids"])
def test_random_starts_stops_and_restarts_keep_every_mass(request, first):
    runs = request.config.getoption("--random-runs") // (2 if first else 1)
    made = list(benchmark.attempts(runs, first))
    assert {each.seed: each.failures for each in made if each.failures} == {}
    assert {name for each in made for name in each.refused} <= {"homogeneous", "constant-slip"}
    assert sum(each.history.events["first_delivery"] is not None for each in made if each.history) > runs / 2
