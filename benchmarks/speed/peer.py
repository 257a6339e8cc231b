"""riserflow on one thread, beside one traverse of pyrestoolbox."""

import inspect
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from pyrestoolbox import nodal

import riserflow
from benchmarks.speed.timing import Measure, best_times
from benchmarks.speed.workloads import DEEP, NODULES, deep_grid, developing, nodule_grid
from riserflow.closures import defaults
from riserflow.closures.constants import ATMOSPHERE
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.stability.analysis import least_stable_mode
from riserflow.solver.steady import packing, running

_SOLVES, _MODES, _POINTS = 300, 10, 20_000

#: The peer's pipe, flows and closures.
_WELL = riserflow.make_case(
    riser={"diameter": 0.2, "injector_depth": 3048.0, "lift": 0.0, "roughness": 4.5e-5, "outlet_pressure": 1.2e5},
    air={"flow": "20000 Sm3/d"},
    model={"void": "woldesemayat-ghajar", "friction": "lockhart-martinelli"},
)
_WATER = 3000.0 / 86400.0

_TWO_REGIMES = {
    "model.by_regime.bubbly.void": "zuber-findlay",
    "model.by_regime.annular.void": "woldesemayat-ghajar",
    "model.by_regime.annular.friction": "friedel",
}

#: Both turn turbulent on their way up the riser, which costs most.
_MUDS = {
    "a Bingham mud": {"density": 1030.0, "yield_stress": 12.0, "consistency": 0.04},
    "a Herschel–Bulkley mud": {"density": 1150.0, "yield_stress": 25.0, "consistency": 2.0, "flow_index": 0.55},
}


def _peer() -> float:
    pipe = nodal.Completion(tid=200.0, length=3048.0, tht=20.0, bht=20.0, rough=0.045, metric=True)
    flows = {"qg_mscfd": 20000.0, "qw_bwpd": 3000.0, "gsg": 1.0, "wsg": 1.0}
    return 1e5 * nodal.fbhp(thp=1.2, completion=pipe, vlpmethod="WG", well_type="gas", metric=True, **flows)


def beside_peer(job: Callable[[], object], count: int) -> tuple[float, float]:
    """The time of one of a job's `count` items, and that of a peer's traverse, in µs."""
    # Both take turns of the same length: a shorter turn would have more luck in missing the machine's noise.
    ours, theirs = best_times(job, _peer, rounds=3)
    calls = round(ours / theirs)
    ours, theirs = best_times(job, lambda: [_peer() for _ in range(calls)], rounds=15)
    return 1e6 * ours / count, 1e6 * theirs / calls


def _exact(case: riserflow.Case) -> riserflow.Case:
    return riserflow.change_case(case, {"model.tolerance": 1e-11})


def traverse() -> Measure:
    batch = packing.pack(_WELL, _POINTS, _WATER)
    ours, theirs = beside_peer(lambda: running.run(batch, Detail.PRESSURES), _POINTS)
    pressure = running.run(batch, Detail.PRESSURES)[0]["injector_pressure"][0]
    error = abs(pressure / riserflow.traverse(_exact(_WELL), _WATER).injector_pressure - 1.0)
    return Measure(
        "Compiled traverse of the peer's well",
        f"{theirs / ours:.0f} times as fast ({ours:.1f} against {theirs:.0f} µs); error {error:.0e}; "
        f"{pressure / 1e5:.1f} against {_peer() / 1e5:.1f} bar at the bottom",
        "30 times",
        theirs > 30.0 * ours and error <= 1e-6,
    )


def swept_point(name: str, case: riserflow.Case, values: dict[str, Any], goal: int, **options: Any) -> Measure:
    found, exact = (riserflow.sweep(each, values, **options) for each in (case, _exact(case)))
    if not (found["status"] == "delivering").all():
        raise SystemExit(f"{name}: every point that is timed must deliver.")
    error = float(np.abs(found["liquid_flow"] / exact["liquid_flow"] - 1.0).max())
    ours, theirs = beside_peer(lambda: riserflow.sweep(case, values, workers=1, **options), _POINTS)
    return Measure(
        name,
        f"1/{theirs / ours:.1f} of a peer's traverse ({ours:.1f} against {theirs:.0f} µs); worst error {error:.0e}",
        f"1/{goal}",
        theirs >= goal * ours and error <= 1e-6,
    )


def _copied(case: riserflow.Case) -> riserflow.Case:
    """The case on a user's copy of the file that holds its void and friction closures and its map, helpers and all."""
    source = re.sub(r'(_closure|regime_map)\(\s*"', r'\1("copy-', inspect.getsource(defaults))
    exec(source, {"__name__": "a_copy"})
    kinds = ("void", "friction", "regime_map")
    return riserflow.change_case(case, {f"model.{kind}": f"copy-{getattr(case.model, kind)}" for kind in kinds})


def beside_plain(name: str, case: riserflow.Case, goal: float, plain_case: riserflow.Case = DEEP) -> Measure:
    grid = deep_grid(_POINTS)
    sweeps = (partial(riserflow.sweep, each, grid, workers=1) for each in (case, plain_case))
    ours, plain = best_times(*sweeps, rounds=4)
    return Measure(name, f"{ours / plain:.2f} times the time", f"{goal:g}", ours <= goal * plain)


def weak_supply(name: str, case: riserflow.Case) -> Measure:
    """From a tenth to seven tenths of the pressure that the pump runs at."""
    running, shares = riserflow.solve(case).supply_pressure, np.linspace(0.99, 1.01, 100)
    lifts = {"riser.lift": case.riser.lift * shares}
    weak = {"air.supply_pressure": ATMOSPHERE + (running - ATMOSPHERE) * np.linspace(0.1, 0.7, 50)} | lifts
    if (riserflow.sweep(case, weak)["status"] == "delivering").any():
        raise SystemExit(f"{name}: no point that is timed may deliver.")
    plain = {"air.flow": case.air.flow * np.linspace(1.0, 1.5, 50)} | lifts
    ours, usual = best_times(*(partial(riserflow.sweep, case, each, workers=1) for each in (weak, plain)), rounds=4)
    return Measure(name, f"{ours / usual:.2f} times the time", "10", ours <= 10.0 * usual)


def solve(name: str, case: riserflow.Case) -> Measure:
    ours, theirs = beside_peer(lambda: [riserflow.solve(case) for _ in range(_SOLVES)], _SOLVES)
    measured = f"{ours / theirs:.2f} peer's traverses ({ours:.0f} against {theirs:.0f} µs)"
    return Measure(name, measured, "2", ours <= 2.0 * theirs)


def stability(name: str, case: riserflow.Case, goal: int) -> Measure:
    """`solve` leaves stability until it is read, so this is the further cost of reading it."""
    ours, theirs = beside_peer(lambda: [least_stable_mode(case) for _ in range(_MODES)], _MODES)
    measured = f"{ours / 1e3:.1f} ms, or {ours / theirs:.0f} peer's traverses"
    return Measure(name, measured, f"{goal}", ours <= goal * theirs)


def measures() -> Iterator[Measure]:
    yield traverse()
    deep, nodules, flow = deep_grid(_POINTS), nodule_grid(_POINTS), ["liquid_flow"]
    yield swept_point("The liquid flow of a point in a sweep, 3,000 m, two phases", DEEP, deep, 50, outputs=flow)
    yield swept_point("The same, nodule lift", NODULES, nodules, 25, outputs=flow)
    table = dict(zip(deep, (each.ravel() for each in np.meshgrid(*deep.values())), strict=True))
    yield swept_point("The same at 3,000 m, as a table of points", DEEP, table, 25, outputs=flow, grid=False)
    yield swept_point("All outputs of a point in a sweep, nodule lift", NODULES, nodules, 10)
    yield swept_point("All outputs of a point in a sweep, 3,000 m", DEEP, deep, 25)
    yield beside_plain("The same sweep at 3,000 m, on a plugged-in copy of the default closures", _copied(DEEP), 1.2)
    yield beside_plain("The same, with other closures in two regimes", riserflow.change_case(DEEP, _TWO_REGIMES), 4.0)
    mechanistic = riserflow.change_case(DEEP, {"model.by_regime": "mechanistic"})
    yield beside_plain("The same, with the mechanistic set", mechanistic, 4.0)
    blended = riserflow.change_case(mechanistic, {"model.regime_blend": 2.0})
    yield beside_plain("The same, with that set blended over 2 m", blended, 10.0)
    annular = riserflow.change_case(DEEP, {"model.void": "ansari-annular", "model.friction": "ansari-annular"})
    yield beside_plain("The same, with `ansari-annular` over the whole pipe", annular, 10.0)
    yield beside_plain("The same, with a law whose state the void reads", developing(DEEP), 10.0)
    bubble_size = riserflow.change_case(DEEP, {"model.regime_map": "bubble-size"})
    yield beside_plain("The same, with the map `bubble-size` and its law", bubble_size, 10.0)
    for name, curve in _MUDS.items():
        yield beside_plain(f"The same, lifting {name}", riserflow.change_case(DEEP, {"liquid": curve}), 4.0)
    shallower = riserflow.change_case(DEEP, {"riser.injector_depth": 400.0})
    yield beside_plain("A sweep at 400 m, with a law whose state the void reads", developing(shallower), 8.0, shallower)
    yield weak_supply("A sweep of supplies too weak to deliver, `water-well`", riserflow.load_case("water-well"))
    yield weak_supply("The same, nodule lift", NODULES)
    yield solve("`solve` with its profile, 3,000 m", DEEP)
    yield solve("`solve` with its profile, nodule lift", NODULES)
    yield stability("Reading `stability` after `solve`, a laboratory rig", riserflow.load_case("kassab"), 10)
    # A deep riser has some hundred modes to search, where a short one has a dozen.
    yield stability("Reading `stability` after `solve`, 3,000 m", DEEP, 20)
    yield stability("Reading `stability` after `solve`, nodule lift", NODULES, 20)
