"""A user's model on the command line: its benchmark, its files and pictures, its scores and its fit."""

import json
from pathlib import Path

import h5py
import numpy as np
import pandas
import pytest
import xarray

import riserflow

PLUGIN = """
import math
import riserflow

@riserflow.analytical_model("root", source="A. Author (2026)", parameters={"size": (0.01, 0.0, 1.0)})
def root(pump, size=0.01):
    return size * math.sqrt(pump.air_flow - 4e-4)
"""
VARY = ("--vary", "air.flow=1 kg/h:16 kg/h:5:log", "--vary", "riser.submergence=0.3, 0.7")
RIG = "lift [m],air [kg/h],water [L/min]\n" + "\n".join(
    f"{lift},{air},{6e4 * 0.008 * max(air / 3600 - 4e-4, 1e-5) ** 0.5 * noise:.3f}"
    for lift, noise in ((1.0, 1.01), (1.1, 0.99), (1.2, 1.0))
    for air in (1, 3, 5, 8)
)


@pytest.fixture
def own(cli):
    Path("own.py").write_text(PLUGIN)
    Path("rig.csv").write_text(RIG)
    return lambda *arguments: cli(*arguments, "--plugin", "own.py")


def test_the_table_the_json_and_the_files_agree(cli, own):
    ran = own("benchmark", "kassab", *VARY, "--out", "b.h5", "--csv", "b.csv", "--model", "root, stenning-martin")
    assert ran.status == 0
    found, table = riserflow.load_benchmark("b.h5"), pandas.read_csv("b.csv")
    assert found.model.data.tolist() == ["march", "root", "stenning-martin"]
    assert table["liquid_flow [m3/s]"].to_numpy() == pytest.approx(found.liquid_flow.data.ravel(), nan_ok=True)
    assert table["model"].tolist() == np.repeat(found.model.data, 10).tolist()
    assert table["status"].tolist() == found.status.data.ravel().tolist()
    figures = json.loads(cli("show", "b.h5", "--json").out)["models"]
    assert figures["root"]["no_answer"] == 2
    assert figures["root"]["owed_in_all"] is None
    assert f"{figures['stenning-martin']['median_relative_error']:.1f}" in ran.out
    assert 'model "root" raised ValueError in own.py, line 7' in " ".join(ran.out.split())
    assert cli("show", "b.h5").out == ran.out
    assert "scfm" in cli("show", "b.h5", "--units", "us").out


@pytest.mark.parametrize("grid", [True, False])
def test_its_file_holds_all_of_it_and_is_guarded(lab, tmp_path, grid):
    path = tmp_path / "b.h5"
    found = riserflow.benchmark(
        lab, {"air.flow": [-1.0, 1e-3], "model.void": ["nicklin", "ishii"]}, grid=grid, out=path
    )
    xarray.testing.assert_identical(riserflow.load_benchmark(path), found)
    with h5py.File(path) as file:
        assert file["status"].attrs["flag_meanings"].split()[5] == "no-answer"
    with pytest.raises(riserflow.InputError, match="holds a benchmark, not a sweep"):
        riserflow.load_sweep(path)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(riserflow.InputError, match="damaged"):
        riserflow.load_benchmark(path)


def test_the_picture_shows_each_point_where_it_belongs(lab):
    shares = {0.5: 0.7, 1.0: 1.05, 2.0: 1.15}
    riserflow.analytical_model("near")(lambda pump: shares[pump.lift] * riserflow.solve(pump.case).liquid_flow)
    found = riserflow.benchmark(lab, {"riser.lift": [2.0, 0.5, 1.0], "air.flow": [3e-3, 1e-3]}, "near")
    picture = riserflow.plots.benchmark(found)
    parity, chart = picture.axes
    assert (
        pytest.approx(3600.0 * found.liquid_flow.data.reshape(2, 6)) == np.array(parity.collections[-1].get_offsets()).T
    )
    names = [each.get_text() for each in picture.legends[0].get_texts()]
    assert names == ["over 20 % low", "within 10 %", "10 to 20 % high"]
    mesh = chart.collections[0]
    assert [tuple(each) for each in mesh.to_rgba(mesh.get_array())[0]] == [
        each.get_facecolor() for each in picture.legends[0].legend_handles
    ]
    assert "at 2 of 6" in chart.get_title("left")


@pytest.mark.parametrize(
    ("values", "grid"),
    [
        ({"air.flow": [1e-3]}, True),
        ({"air.flow": [0.0, np.nan]}, True),
        ({"air.flow": [1e-3, 2e-3], "model.void": ["nicklin", "ishii"]}, True),
        ({"air.flow": [1e-3, 2e-3], "riser.lift": [1.0, 90.0], "riser.diameter": [0.03, 0.2]}, True),
        ({"air.flow": [1e-3, 2e-3], "riser.lift": [1.0, 90.0]}, False),
    ],
)
def test_any_benchmark_can_be_drawn(lab, values, grid):
    picture = riserflow.plots.benchmark(riserflow.benchmark(lab, values, ["stenning-martin", "kalenik"], grid=grid))
    assert [each.get_title("left") for each in picture.axes[:1]] == ["stenning-martin"]


def test_validate_sets_models_against_each_other(own):
    ran = own(
        "validate", "kassab", "rig.csv", "--model", "root(size=0.008)", "--model", "march,kalenik", "--plot", "v.svg"
    )
    assert ran.status == 0
    assert "3 with no answer" in ran.out
    assert "The better on the score: root(size=0.008)." in ran.out
    assert '"kalenik" gives no flow' in ran.err
    found = json.loads(own("validate", "kassab", "rig.csv", "--model", "root", "--json").out)
    assert (found["no_answer"], found["predicted"][0], found["scores"]["points"]) == (3, None, 9)


def test_calibrate_fits_a_model_and_writes_no_case(own):
    found = json.loads(own("calibrate", "kassab", "rig.csv", "--model", "root", "--json").out)
    assert found["estimates"]["size"]["value"] == pytest.approx(0.008, rel=1e-3)
    assert f'--model "{found["model"]}"' in own("calibrate", "kassab", "rig.csv", "--model", "root").out
    assert not [*Path().glob("*.toml")]


def test_the_report_has_it_with_its_source(own):
    assert own("report", "kassab", "--out", "r.html").status == 0
    assert "A. Author (2026)" in Path("r.html").read_text(encoding="utf-8")
