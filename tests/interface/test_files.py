import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray

import riserflow
from riserflow import cases
from riserflow.printing import summary
from riserflow.solver.kernel.outputs import Figures
from riserflow.solver.quantities import labels

RELEASED = Path(__file__).parent / "format-1"
WALLS = ["collapse load, running", "collapse load, inlet plugged"]


@pytest.fixture
def saved(dredge, tmp_path):
    riserflow.solve(dredge).save(tmp_path / "a.h5")
    return tmp_path / "a.h5"


@pytest.mark.parametrize(
    "changes", [{}, {"solids": None}, {"air.flow": 0.0}, {"solids.diameter": 0.25}, {"name": "é\0<b>"}]
)
def test_a_solution_comes_back_whole_and_can_be_run_again(dredge, tmp_path, changes):
    solution = riserflow.solve(riserflow.change_case(dredge, changes))
    solution.save(tmp_path / "a.h5")
    loaded = riserflow.load_solution(tmp_path / "a.h5")
    assert (loaded.case, loaded.profile) == (solution.case, solution.profile)
    assert summary.to_json(loaded) == summary.to_json(solution) == summary.to_json(riserflow.solve(loaded.case))


def test_plain_h5py_and_xarray_open_it(saved):
    with h5py.File(saved) as file:
        assert file.attrs["format_version"] == 1
        assert json.loads(file.attrs["case"])["riser"]["diameter"] == 0.3
        assert all({"units", "long_name"} <= set(each.attrs) for each in file.values())
    with xarray.open_dataset(saved) as dataset:
        assert dataset["pressure"].dims == ("z",)
        assert dataset["pressure"].interp(z=74.0) == 101325.0
        names = dataset["regime"].attrs["flag_meanings"].split()
        assert names[int(dataset["regime"][0])] == "liquid"


@pytest.mark.parametrize("name", cases.paths())
def test_a_saved_case_reads_back_the_same(tmp_path, name):
    case = riserflow.load_case(name)
    riserflow.save_case(case, tmp_path / "a.toml")
    assert riserflow.load_case(tmp_path / "a.toml") == case


def test_files_of_format_1_still_open_whole():
    case, solution = riserflow.load_case(RELEASED / "case.toml"), riserflow.load_solution(RELEASED / "solution.h5")
    assert solution.case == case
    nested = case.riser.section[1].diameter, case.air.injection[0].share, case.solids.sieve[0].size
    assert nested == pytest.approx((0.35, 0.2, 0.002))
    with h5py.File(RELEASED / "solution.h5") as file:
        assert set(solution.profile) == set(file)
        assert np.array_equal(solution.profile.pressure, file["pressure"])
        numbers = {name: value for name, value in file.attrs.items() if isinstance(value, float)}
        assert numbers == {name: getattr(solution, name) for name in numbers}
    assert riserflow.solve(solution.case).status == solution.status == "delivering"
    sweep = riserflow.load_sweep(RELEASED / "sweep.h5")
    assert sweep["status"].to_numpy().tolist() == ["no-delivery", "delivering"]
    assert sweep["liquid_flow"][1] == solution.liquid_flow


def test_files_of_version_0_2_still_open_whole():
    folder = RELEASED / "version-0.2"
    case, solution = riserflow.load_case(folder / "case.toml"), riserflow.load_solution(folder / "solution.h5")
    history, sweep = riserflow.load_history(folder / "history.h5"), riserflow.load_sweep(folder / "sweep.h5")
    assert solution.case == history.case == case
    assert (case.site.altitude, case.model.by_regime.bubbly.void) == (1500.0, "zuber-findlay")
    assert (solution.verdict, solution.stability) == ("pass", "stable")
    assert riserflow.solve(case).liquid_flow == pytest.approx(solution.liquid_flow, rel=1e-5)
    assert sweep["stability"].to_numpy().tolist() == ["stable", "none"]
    with h5py.File(folder / "history.h5") as file:
        assert set(history.data.variables) == set(file)
        assert np.array_equal(history.data["void_fraction"], file["void_fraction"])
        assert history.events == json.loads(file.attrs["events"])


def test_files_of_the_release_d853094_still_open_whole(cli):
    folder = RELEASED / "release-d853094"
    case, solution = riserflow.load_case(folder / "case.toml"), riserflow.load_solution(folder / "solution.h5")
    history, sweep = riserflow.load_history(folder / "history.h5"), riserflow.load_sweep(folder / "sweep.h5")
    assert solution.case == case == riserflow.change_case(history.case, {"transient": None})
    with h5py.File(folder / "solution.h5") as file:
        saved = {name: json.loads(file.attrs[name]) for name in ("checks", "warnings", "likely_range", "readings")}
        numbers = {name: value for name, value in file.attrs.items() if isinstance(value, float)}
        assert (solution.message, numbers) == (
            file.attrs["message"],
            {name: getattr(solution, name) for name in numbers},
        )
    assert all(was.items() <= now._asdict().items() for was, now in zip(saved["checks"], solution.checks, strict=True))
    assert (solution.warnings, solution.case.readings) == (saved["warnings"], saved["readings"])
    assert solution.likely_range.notes == saved["likely_range"]["notes"]
    fresh = riserflow.solve(case)
    assert (fresh.verdict, fresh.unchecked[:2]) == (solution.verdict, solution.unchecked[:2]) == ("fail", WALLS)
    assert (fresh.liquid_flow, fresh.greatest_load) == pytest.approx(
        (solution.liquid_flow, solution.greatest_load), rel=1e-5
    )
    with h5py.File(folder / "history.h5") as file:
        assert (set(history.data.variables), history.warnings) == (set(file), json.loads(file.attrs["warnings"]))
    # A history of that release holds no checks, and a sweep does not say which pressures are gauge.
    assert (history.verdict, history.checks[-1].name) == ("fail", "burst load, in time")
    assert "too weak to start" in cli("show", folder / "history.h5").out

    assert sweep["status"].shape == (2, 2)
    assert "compressor, running" in json.loads(cli("show", folder / "sweep.h5", "--json").out)["unchecked"]


LATER = ["9e44e6c", "ad6c8a1", "bd1d31f", "8219d5d", "8bd9b9c", "af6b569", "e57e5e3"]


@pytest.mark.parametrize("release", LATER)
def test_files_of_later_releases_still_open_whole(release):
    folder = RELEASED / f"release-{release}"
    case, solution = riserflow.load_case(folder / "case.toml"), riserflow.load_solution(folder / "solution.h5")
    history = riserflow.load_history(folder / "history.h5")
    assert solution.case == case == riserflow.change_case(history.case, {"transient": None})
    for name, result, arrays in (("solution", solution, solution.profile), ("history", history, history.arrays)):
        with h5py.File(folder / f"{name}.h5") as file:
            assert set(arrays) == set(file)
            assert all(np.array_equal(arrays[each], file[each], equal_nan=True) for each in file if each != "regime")
            assert all(getattr(result, key) == value for key, value in file.attrs.items() if isinstance(value, float))
            assert result.warnings == json.loads(file.attrs["warnings"])
            saved = zip(json.loads(file.attrs["checks"]), result.checks, strict=True)
            assert all(was.items() <= now._asdict().items() for was, now in saved)


@pytest.mark.parametrize(
    ("name", "pending"),
    [
        ("9e44e6c/unfinished.h5", 6),
        *((f"{each}/sweep.h5", 0) for each in LATER),
    ],
)
def test_so_do_their_sweeps(name, pending):
    sweep = riserflow.load_sweep(RELEASED / f"release-{name}")
    assert (sweep["status"] == "pending").sum() == pending
    with xarray.open_dataset(RELEASED / f"release-{name}", decode_timedelta=False) as plain:
        coded = [name for name, each in sweep.data_vars.items() if each.dtype == object]
        assert set(sweep.variables) == set(plain.variables)
        xarray.testing.assert_identical(sweep.drop_vars(coded), plain.drop_vars(coded))


def test_a_released_benchmark_opens_and_a_released_case_keeps_its_answer():
    folder = RELEASED / "release-8219d5d"
    found = riserflow.load_benchmark(folder / "benchmark.h5")
    with h5py.File(folder / "benchmark.h5") as file:
        assert np.array_equal(found["liquid_flow"], file["liquid_flow"])
    saved = riserflow.load_solution(folder / "solution.h5")
    assert riserflow.solve(saved.case).liquid_flow == pytest.approx(saved.liquid_flow, rel=1e-9)


def test_a_sweep_that_it_began_is_left_as_it_is(tmp_path):
    path = Path(shutil.copy(RELEASED / "release-9e44e6c" / "unfinished.h5", tmp_path))
    before, values = path.read_bytes(), {"riser.lift": np.linspace(0.5, 1.5, 70)}
    with pytest.raises(riserflow.InputError, match=r"different study.*--overwrite"):
        riserflow.sweep(riserflow.load_case("kassab"), values, stability=True, out=path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "name",
    [
        *("solution.h5", "sweep.h5", "release-d853094/sweep.h5", "version-0.2/solution.h5", "version-0.2/sweep.h5"),
        *("release-9e44e6c/solution.h5", "release-9e44e6c/unfinished.h5"),
        *("release-ad6c8a1/solution.h5", "release-ad6c8a1/sweep.h5"),
        "release-bd1d31f/sweep.h5",
    ],
)
def test_files_of_format_1_are_shown_and_drawn(cli, name):
    ran = cli("show", RELEASED / name, "--plot", "a.svg")
    assert (ran.status, ran.err) == (0, "")
    assert "delivering" in ran.out


def test_a_figure_that_an_older_file_lacks_is_none():
    solution = riserflow.load_solution(RELEASED / "solution.h5")
    with h5py.File(RELEASED / "solution.h5") as file:
        lacking = {*labels(Figures)} - {*file.attrs, "dry_solids_flow"}
    assert {name for name in labels(Figures) if getattr(solution, name) is None} == lacking
    assert solution.dry_solids_flow == solution.solids_flow


def spoil(path, how):
    if how == "truncated":
        path.write_bytes(path.read_bytes()[:9000])
    elif how == "text":
        path.write_text("z,p\n")
    else:
        with h5py.File(path, "w" if how == "foreign" else "r+") as file:
            file.attrs["format_version"] = 2 if how == "newer" else 1
            if how == "incomplete":
                del file["pressure"]


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ("truncated", "truncated"),
        ("text", "not an HDF5 file"),
        ("foreign", "not written by riserflow"),
        ("newer", "Upgrade riserflow"),
        ("incomplete", "incomplete"),
    ],
)
def test_a_bad_file_gets_one_line_and_is_left_alone(cli, saved, how, words):
    spoil(saved, how)
    before, ran = saved.read_bytes(), cli("show", saved)
    assert (ran.status, len(ran.err.splitlines())) == (2, 1)
    assert words in ran.err
    assert saved.read_bytes() == before


def test_a_failed_run_leaves_the_old_file_whole(cli, saved):
    before = saved.read_bytes()
    assert cli("run", "kalenik", "--set", "riser.lift=high", "--out", saved).status == 2
    assert saved.read_bytes() == before


def test_a_full_disk_harms_nothing(saved, lab, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "full")

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(riserflow.InputError, match="No space left on device"):
        riserflow.solve(lab).save(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize("command", [["run"], ["sweep", "--overwrite", "--vary", "riser.lift=1 m:2 m:900"]])
def test_a_write_that_the_system_cuts_short_harms_nothing(saved, lab, command):
    resource = pytest.importorskip("resource")

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    riserflow.solve(lab)
    before = saved.read_bytes()
    arguments = [sys.executable, "-B", "-m", "riserflow", *command, "kalenik", "--out", saved]
    ran = subprocess.run(arguments, preexec_fn=limit, capture_output=True, text=True, check=False)
    assert (ran.returncode, ran.stderr) == (2, f"{saved}: cannot be written: File too large.\n")
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_a_sweep_too_large_for_the_disk_is_refused_at_the_start(lab, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: shutil._ntuple_diskusage(1e9, 1e9, 1e3))
    with pytest.raises(riserflow.InputError, match="MB free"):
        riserflow.sweep(lab, {"riser.lift": [1.0]}, out=tmp_path / "a.h5")
    assert not list(tmp_path.iterdir())
