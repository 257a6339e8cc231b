"""How fast the explorer answers a slider. Run by itself, it gives the server's memory over 1,000 moves."""

import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from urllib.request import ProxyHandler, build_opener

import numpy as np

import riserflow
from benchmarks.speed.timing import Measure
from riserflow.explorer.address import Address
from riserflow.explorer.page import Effort, Page

#: The page must follow within 0.3 s, and a third of that is left for the browser to draw.
_GOAL = 0.2

_MOVES = 1000


def slowest_slider(name: str) -> float:
    """The processor time from a slider's new value to the page's new text and data: the median of seven moves."""
    page, medians = Page(riserflow.load_case(name), "si"), []
    for slider, dial in page.controls.groups["Pump"].items():
        times = []
        for step in range(1, 8):
            value = dial.value + step * (dial.high - dial.low) / 200
            start = time.process_time()
            page.view(Address.parse(f"{slider}={value}", "si"), Effort.QUICK)
            times.append(time.process_time() - start)
        medians.append(statistics.median(times))
    return max(medians)


def measures() -> Iterator[Measure]:
    rig, nodules = slowest_slider("kassab"), slowest_slider("nodule-lift")
    measured = f"{1e3 * nodules:.0f} ms on the nodule lift, {1e3 * rig:.0f} ms on a small rig"
    yield Measure("The explorer's server, after a slider moves", measured, f"{1e3 * _GOAL:.0f} ms", nodules <= _GOAL)


def print_memory() -> None:
    """Every move is to a new bore, so that nothing can be reused. The slider rests after each twentieth."""
    import psutil  # of the test group, which the other benchmarks do without

    command = [sys.executable, "-m", "riserflow", "explore", "nodule-lift", "--no-browser", "--port", "0"]
    fetch = build_opener(ProxyHandler({})).open
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http\S+", server.stdout.readline())[0]
            for move, bore in enumerate(np.linspace(300.0, 450.0, _MOVES), 1):
                for effort in Effort if move % 20 == 0 else [Effort.QUICK]:
                    fetch(f"{address}view/{effort.name.lower()}?bore={bore}+mm&pin=").read()
                if move % 100 == 0:
                    print(f"{move:5d} moves: {psutil.Process(server.pid).memory_info().rss / 1e6:.0f} MB", flush=True)
        finally:
            server.terminate()


if __name__ == "__main__":
    print_memory()
