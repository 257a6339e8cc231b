"""Measure speed and memory. The exit status is 1 if a goal is missed."""

import argparse
import itertools
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from benchmarks import page
from benchmarks.speed import explorer, peer, processes, transient


def machine() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    versions = ", ".join(f"{name} {version(name)}" for name in ("numba", "pyrestoolbox"))
    cores = f"{len(os.sched_getaffinity(0))} cores of {processor[1] if processor else platform.machine()}"
    return f"Measured on {cores}, with Python {platform.python_version()}, {versions}."


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.speed", description=__doc__)
    parser.add_argument("--write", action="store_true", help="rewrite the table of docs/performance.md")
    write, rows = parser.parse_args().write, []
    for each in itertools.chain(peer.measures(), processes.measures(), transient.measures(), explorer.measures()):
        rows.append(each)
        print(f"{each.name}: {each.measured}. Goal: {each.goal}, {'met' if each.met else 'MISSED'}.", flush=True)
    if write:
        table = page.table(["Measure", "Result"], [[each.name, each.measured] for each in rows])
        page.rewrite("performance.md", {"speed": f"{table}\n\n{machine()}"})
    raise SystemExit(not all(each.met for each in rows))


if __name__ == "__main__":
    main()
