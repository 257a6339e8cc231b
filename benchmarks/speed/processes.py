"""What needs processes of its own: start-up, the first compilation, and how a sweep scales."""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import riserflow
from benchmarks.speed.tables import write_measurements
from benchmarks.speed.timing import Measure, best_times
from benchmarks.speed.workloads import DEEP, deep_grid

_RUN = [sys.executable, "-m", "riserflow", "run", "kalenik"]

#: Each with its goal, and the rounds that it is timed for.
_COMMANDS = (
    ("run nodule-lift", 2.5, 9),
    ("report nodule-lift", 9.0, 4),
    ('size nodule-lift --duty "150 t/h" --steps 3', 12.0, 4),
)

# A child's ru_maxrss starts from its parent's, so the child reads its own high-water mark from Linux.
_WITH_PEAK = """
import atexit, re, sys
atexit.register(lambda: print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], file=sys.stderr))
"""

_STREAM = """
import riserflow
from benchmarks.speed.workloads import DEEP, deep_grid
riserflow.sweep(DEEP, deep_grid({count}), out={path!r})
"""


def peak_megabytes(script: str) -> float:
    ran = subprocess.run([sys.executable, "-c", _WITH_PEAK + script], capture_output=True, text=True, check=True)
    return int(ran.stderr.split()[-1]) / 1024.0


def start_up() -> Iterator[Measure]:
    # With no cached bytecode both jobs mostly compile Python, which flatters the ratio.
    env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryDirectory() as folder:
        for command, goal, rounds in _COMMANDS:
            ours, bare = best_times(
                partial(
                    subprocess.run,
                    [*_RUN[:3], *shlex.split(command)],
                    check=True,
                    capture_output=True,
                    env=env,
                    cwd=folder,
                ),
                lambda: subprocess.run([sys.executable, "-c", "import numba, h5py"], check=True, env=env),
                rounds=rounds,
            )
            measured = f"{ours / bare:.1f} times `import numba, h5py` ({ours:.2f} against {bare:.2f} s)"
            yield Measure(f"Warm `{command}`", measured, f"{goal:g} times", ours <= goal * bare)
    peak = peak_megabytes(f"import riserflow.cli; riserflow.cli.main({_RUN[3:]})")
    yield Measure("Peak memory of `run`", f"{peak:.0f} MB", "400 MB", peak < 400.0)
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run(_RUN, check=True, capture_output=True, env=env | {"NUMBA_CACHE_DIR": folder})
        first = time.perf_counter() - start
    yield Measure("First run, which compiles", f"{first:.0f} s", "40 s", first <= 40.0)


def many_sections() -> Measure:
    """The nodule lift with its riser cut into 1,000 sections, of bores that all differ."""
    plain = riserflow.load_case("nodule-lift")
    profile = riserflow.solve(plain).profile
    length = profile.z[-1] / 1000.0
    bores = np.interp((np.arange(1000) + 0.5) * length, profile.z, profile.diameter) + np.linspace(0.0, 1e-3, 1000)
    sections = [{"length": length, "diameter": bore} for bore in bores.tolist()]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sections.toml")
        riserflow.save_case(
            riserflow.change_case(plain, {"riser.section": sections, "riser.suction_length": None}), path
        )
        many, few = best_times(
            lambda: subprocess.run([*_RUN[:-1], path], check=True, capture_output=True),
            lambda: subprocess.run([*_RUN[:-1], "nodule-lift"], check=True, capture_output=True),
            rounds=5,
        )
    measured = f"{many / few:.1f} times the plain run ({many:.2f} against {few:.2f} s)"
    return Measure("`riserflow run` of the nodule lift in 1,000 sections", measured, "3 times", many <= 3.0 * few)


def long_table() -> Measure:
    """The goal is a tenth of the 53 s that version 0.1.0 took."""
    with tempfile.TemporaryDirectory() as folder:
        short, long = (["validate", "kassab", str(Path(folder, f"{count}.csv"))] for count in (10, 100_000))
        write_measurements(Path(short[-1]), 10)
        write_measurements(Path(long[-1]), 100_000)
        few, many = best_times(
            lambda: subprocess.run([*_RUN[:3], *short], check=True, capture_output=True),
            lambda: subprocess.run([*_RUN[:3], *long], check=True, capture_output=True),
            rounds=3,
        )
        peak = peak_megabytes(f"import riserflow.cli; riserflow.cli.main({long})")
    measured = f"{many:.1f} s and {peak:.0f} MB; ten rows take {few:.1f} s"
    return Measure("`riserflow validate` on 100,000 rows", measured, "5.3 s, 400 MB", many <= 5.3 and peak < 400.0)


def bench() -> Measure:
    case = riserflow.load_case("kassab")
    grid = {"air.flow": np.geomspace(2e-4, 8e-3, 100), "riser.submergence": np.linspace(0.2, 0.95, 100)}
    [seconds] = best_times(lambda: riserflow.benchmark(case, grid), rounds=3)
    return Measure("`benchmark` of the six models on 10,000 points", f"{seconds:.1f} s", "10 s", seconds <= 10.0)


def _sweep(count: int, workers: int = 1) -> None:
    riserflow.sweep(DEEP, deep_grid(count), workers=workers)


def threads() -> Measure:
    count = 200_000
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        one, two, apart = best_times(
            lambda: _sweep(count), lambda: _sweep(count, 2), lambda: list(pool.map(_sweep, [count // 2] * 2)), rounds=6
        )
    measured = f"{one / two:.2f} times one thread; two processes reach {one / apart:.2f}"
    return Measure("Two threads", measured, "1.7, or 90 % of two processes", one >= 1.7 * two or 0.9 * two <= apart)


def verdicts() -> Iterator[Measure]:
    for name, air in (("kassab", (5e-4, 3e-3)), ("nodule-lift", (8.0, 14.0))):
        case, grid = riserflow.load_case(name), {"air.flow": np.linspace(*air, 600)}
        one, two = best_times(*(partial(riserflow.sweep, case, grid, checks=True, workers=n) for n in (1, 2)), rounds=3)
        measured = f"{one / 0.6:.2f} ms; two threads are {one / two:.2f} times as fast"
        yield Measure(f"A full verdict in a sweep, `{name}`", measured, "1.4 times", one >= 1.4 * two)


def growth() -> Iterator[Measure]:
    # Ten small sweeps last as long as the large one, and so meet as much noise.
    ten_small, large = best_times(lambda: [_sweep(100_000) for _ in range(10)], lambda: _sweep(1_000_000), rounds=4)
    small = ten_small / 10.0
    measured = f"{large / small:.1f} times ({small:.1f} to {large:.1f} s)"
    yield Measure("Time, from 10⁵ to 10⁶ points", measured, "11 times", large <= 11.0 * small)
    with tempfile.TemporaryDirectory() as folder:
        small, large = (
            peak_megabytes(_STREAM.format(count=count, path=str(Path(folder, f"{count}.h5"))))
            for count in (100_000, 1_000_000)
        )
    measured = f"{100 * (large / small - 1):+z.0f} % ({small:.0f} to {large:.0f} MB)"
    yield Measure("Peak memory, likewise, streamed to disk", measured, "+20 %", large <= 1.2 * small)


def measures() -> Iterator[Measure]:
    yield threads()
    yield from verdicts()
    yield from growth()
    yield from start_up()
    yield many_sections()
    yield long_table()
    yield bench()
