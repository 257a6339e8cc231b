"""A sweep that names its outputs, and a large one whose points start from their neighbours."""

import json

import numpy as np
import pytest
import xarray

import riserflow
from riserflow import change_case, sweep
from riserflow.closures import Regime, regime_map
from riserflow.solver.steady import outcomes_at
from riserflow.solver.studies.sweeps import plan

#: Its points are blocked, too weak to deliver, invalid, unstable and sound.
MIXED = {"air.flow": [0.0, 0.01, 0.12, 0.5], "riser.diameter": [-1.0, 0.2, 0.3]}


def test_each_output_alone_is_that_of_the_full_sweep(dredge):
    case = change_case(dredge, {"riser.collapse_rating": 1e5})
    full = sweep(case, MIXED, checks=True, profiles=9)
    assert {"invalid", "no-delivery", "solids-not-lifted", "delivering"} == {*full["status"].to_numpy().ravel()}
    for name in full.data_vars:
        alone = sweep(case, MIXED, outputs=[name], profiles=9)
        assert {*alone.data_vars} == {"status", name}
        xarray.testing.assert_identical(alone[name], full[name])
        xarray.testing.assert_identical(alone["status"], full["status"])


def test_a_gas_that_would_condense_at_the_compressor_spoils_the_point_whatever_is_asked():
    riser = {"diameter": 0.2, "injector_depth": 500.0, "lift": 5.0}
    case = riserflow.make_case(riser=riser, air={"flow": 2.0}, gas={"kind": "carbon-dioxide"})
    holes = {"injector.hole_diameter": [0.02, 0.003]}
    for outputs in (None, "liquid_flow"):
        found = sweep(change_case(case, {"injector.holes": 8, "injector.hole_diameter": 0.02}), holes, outputs=outputs)
        assert found["status"].to_numpy().tolist() == ["delivering", "invalid"]


def test_an_unknown_output_is_refused_with_the_choices(lab):
    with pytest.raises(riserflow.InputError, match=r'Did you mean "liquid_flow"\? Choose from: status, .*verdict'):
        sweep(lab, {"air.flow": [0.001]}, outputs=["liquid"])
    with pytest.raises(riserflow.InputError, match='"settling_margin" is not an output of this sweep'):
        sweep(lab, {"air.flow": [0.001]}, outputs="settling_margin")
    with pytest.raises(riserflow.InputError, match="Give a list of names"):
        sweep(lab, {"air.flow": [0.001]}, outputs=3)


def test_few_outputs_are_saved_shown_and_drawn_and_no_check_passes_unseen(cli, tmp_path):
    out, vary = tmp_path / "few.h5", ["--vary", "air.flow=8 kg/s, 9 kg/s", "--set", "riser.max_velocity=1 m/s"]
    files = ["--out", out, "--csv", tmp_path / "few.csv", "--plot", tmp_path / "few.png"]
    assert "kW" in cli("sweep", "nodule-lift", *vary, "--only", "power", *files).out
    assert {*riserflow.load_sweep(out).data_vars} == {"status", "power"}
    assert {"velocity", "settling margin"} <= {*json.loads(cli("show", out, "--json").out)["unchecked"]}
    assert "fail at 2" in cli("sweep", "nodule-lift", *vary, "--only", "verdict").out


def afresh(case, values):
    columns = np.meshgrid(*values.values(), indexing="ij")
    return outcomes_at(case, {key: each.ravel() for key, each in zip(values, columns, strict=True)})


@pytest.fixture
def fine_grid():
    """Each row runs from a blocked pump into one that delivers, and is too long to be followed in one piece."""
    return {"riser.lift": np.linspace(2.0, 9.0, 18), "air.flow": np.geomspace(0.02, 0.6, 301)}


def test_neighbours_change_no_status_and_no_flow_beyond_the_tolerance(dredge, fine_grid):
    found, fresh = sweep(dredge, fine_grid), afresh(dredge, fine_grid)
    exact = afresh(change_case(dredge, {"model.tolerance": 1e-11}), fine_grid)["liquid_flow"]
    flows = found["liquid_flow"].to_numpy().ravel()
    assert np.array_equal(found["status"].to_numpy().ravel() == "delivering", fresh["status"] == 0)
    assert 0.3 < np.mean(flows != fresh["liquid_flow"]) < np.mean(fresh["status"] == 0) < 0.9
    assert flows == pytest.approx(exact, rel=1e-6)
    assert np.array_equal(sweep(dredge, fine_grid, outputs=["liquid_flow"])["liquid_flow"], found["liquid_flow"])


def test_nor_does_any_digit_depend_on_the_chunks_or_the_workers(dredge, fine_grid, monkeypatch):
    found = sweep(dredge, fine_grid, workers=1)
    spans = property(lambda self: [range(at, min(at + 777, self.count)) for at in range(0, self.count, 777)])
    monkeypatch.setattr(plan.Plan, "spans", spans)
    xarray.testing.assert_identical(sweep(dredge, fine_grid, workers=3), found)


@pytest.mark.parametrize("direction", [1, -1])
def test_where_two_flows_are_stable_a_row_keeps_to_the_one_that_solve_finds(lab, direction):
    regime_map("slow-is-slug")(lambda flow: Regime.SLUG if flow.liquid_flux < 0.8 else Regime.BUBBLY)
    case = change_case(lab, {"model.regime_map": "slow-is-slug", "model.by_regime.bubbly.void": "homogeneous"})
    values = {"riser.lift": np.linspace(0.9, 1.1, 40), "air.flow": np.geomspace(3e-4, 2e-3, 128)[::direction]}
    flows, fresh = sweep(case, values)["liquid_flow"].to_numpy().ravel(), afresh(case, values)["liquid_flow"]
    assert np.mean(flows != fresh) > 0.3
    assert flows == pytest.approx(fresh, rel=2e-6)


@pytest.mark.parametrize("order", [1, -1])
def test_a_key_with_no_effect_is_still_found_out_in_a_large_grid(lab, order):
    values = {"air.flow": np.linspace(1e-3, 2e-3, 200), "air_line.roughness": np.linspace(1e-5, 1e-4, 30)}
    with pytest.warns(UserWarning, match="air_line.roughness"):
        flows = sweep(lab, dict([*values.items()][::order]))["liquid_flow"]
    assert (flows == flows.isel({"air_line.roughness": 0})).all()
