"""A real Dask cluster of two processes, on loopback."""

import io
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest
import xarray

import riserflow
from riserflow.closures import void_closure
from riserflow.reading.plugins import load_plugin
from riserflow.sweeps import cluster as remote

distributed = pytest.importorskip("distributed")

PLUGIN = """
import neighbour
from riserflow.closures import Regime, development_law, regime_map, void_closure

C0 = 1.15

@development_law("remote", start=lambda flow: flow.void_fraction)
def law(flow):
    return 0.2

@regime_map("remote", development=law)
def by_state(flow):
    return Regime.SLUG if flow.state > 0.8 else Regime.BUBBLY

@void_closure("remote-base")
def base(flow):
    return flow.gas_flux / (C0 * flow.total_flux + 0.3)

@void_closure("remote")
def remote(flow):
    return neighbour.scaled(base(flow))
"""

NEIGHBOUR = """
from numba.extending import register_jitable

@register_jitable
def scaled(void, factor=0.99):
    return factor * void
"""


def test_own_closures_run_on_a_cluster_that_loses_a_worker(lab, tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    (tmp_path / "neighbour.py").write_text(NEIGHBOUR)
    load_plugin(tmp_path / "mine.py")
    (tmp_path / "mine.py").unlink()
    (tmp_path / "neighbour.py").unlink()
    values, path = {"model.void": ["remote", "nicklin"], "riser.lift": np.linspace(0.1, 2.0, 80_000)}, tmp_path / "a.h5"
    lab = riserflow.change_case(lab, {"model.regime_map": "remote"})
    expected = riserflow.sweep(lab, values)

    def done():
        with h5py.File(io.BytesIO(path.read_bytes())) as file:
            return file["progress/done"][()].mean()

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, ThreadPoolExecutor(1) as pool:
        few = {"model.void": ["remote", "nicklin"], "air.flow": np.geomspace(1e-4, 4e-3, 70)}
        judged = riserflow.sweep(lab, few, checks=True, scheduler=cluster.scheduler_address)
        xarray.testing.assert_equal(judged, riserflow.sweep(lab, few, checks=True))
        assert {"pass", "fail"} <= {*judged["verdict"].to_numpy().ravel()}
        victim = cluster.workers[0].pid
        running = pool.submit(riserflow.sweep, lab, values, scheduler=cluster.scheduler_address, out=path)
        while not running.done() and not (path.exists() and done() > 0.1):
            time.sleep(0.005)
        os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
        assert running.running(), running.exception() or "the sweep ended before the worker was killed"
        xarray.testing.assert_equal(running.result(timeout=200), expected)


@pytest.fixture
def idle():
    """A scheduler in this process, with no workers."""
    with distributed.LocalCluster(
        n_workers=0, processes=False, dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0"
    ) as cluster:
        yield cluster


def test_a_scheduler_with_no_workers_says_so_and_replaces_nothing(cli, idle, lab, tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "PATIENCE", 0.2)
    riserflow.sweep(lab, {"riser.lift": [1.0]}, out="a.h5")
    before = (tmp_path / "a.h5").read_bytes()
    options = ["--scheduler", idle.scheduler_address, "--out", "a.h5", "--overwrite"]
    ran = cli("sweep", "kassab", "--vary", "riser.lift=1 m, 2 m", *options)
    assert ran.status == 2
    assert "has no workers. Start one with `dask worker" in ran.err
    assert (tmp_path / "a.h5").read_bytes() == before


def test_a_closure_that_would_answer_differently_on_a_worker_is_refused(idle, lab):
    # Each keeps its own value here, but a worker would be sent the loop's last.
    drifting, _ = (
        void_closure(f"drifting-{c0}")(lambda flow: flow.gas_flux / (c0 * flow.total_flux))  # noqa: B023
        for c0 in (1.2, 1.3)
    )
    idle.scale(1)
    with pytest.raises(riserflow.InputError, match="other answers on a worker"):
        riserflow.sweep(lab, {"model.void": [drifting]}, scheduler=idle.scheduler_address)
