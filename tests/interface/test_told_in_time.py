"""What a run in time says of its start, its end, its events and its first surge is true, and can be read."""

import re
from pathlib import Path

import numpy as np
import pytest

import riserflow
from riserflow.printing.units import METRIC, Formatter
from riserflow.printing.wording import worded
from riserflow.solver.findings import Finding, finding_in

FAULTS = Path(__file__).parent / "faults"
SAND = {"solids.diameter": "1 mm", "solids.concentration": "5 %"}


def run(name, changes=None, *, samples=201, **schedules):
    schedules = {
        f"transient.{key}": [{"time": time, "share": share} for time, share in points]
        for key, points in schedules.items()
    }
    case = riserflow.load_case(FAULTS / f"{name}.toml", schedules | (changes or {}))
    return riserflow.simulate(case, cells=30, samples=samples)


def codes(history):
    return [finding_in(each).code for each in history.warnings]


def said(cli, name, *options):
    return " ".join(cli("simulate", FAULTS / f"{name}.toml", *options).out.split())


def test_the_load_in_steady_flow_is_that_of_run(cli):
    assert "6.55 kPa running" in cli("run", FAULTS / "step-at-zero.toml", "--full").out
    assert "(6.55 kPa in steady flow)" in said(cli, "step-at-zero", "--duration", "1 s")


@pytest.mark.parametrize(
    "jump", [{"air": [(0, 1), (0, 0)]}, {"air": [(0, 0)]}, {"air": [(0, 3)]}, {"air": [(0, 1)], "feed": [(0, 4)]}]
)
def test_a_run_begins_with_the_steady_flow_though_its_schedule_jumps_at_once(jump):
    history = run("step-at-zero", SAND | {"transient.duration": 1.0}, **jump)
    steady = riserflow.solve(history.case)
    names = {"air_injected": "air_flow", "intake": "liquid_flow", "solids_intake": "solids_flow"}
    names |= {name: name for name in ("supply_pressure", "collapse_pressure", "burst_pressure")}
    first = {name: history.arrays[name][0] for name in names}
    assert first == pytest.approx({name: getattr(steady, own) for name, own in names.items()}, rel=5e-3)
    profile = np.interp(history.arrays["z"], steady.profile["z"], steady.profile["pressure"])
    assert history.arrays["pressure"][0] == pytest.approx(profile, rel=5e-3)


def test_a_still_pump_begins_at_rest_though_its_air_comes_on_at_once():
    history = run("late-start", {"transient.duration": 1.0}, air=[(0, 1)])
    assert history.arrays["air_injected"][0] == 0.0
    assert history.arrays["line_pressure"][0] == pytest.approx(101325.0 + 998.2 * 9.80665 * 12.0, rel=1e-3)
    assert history.events["peak_supply_pressure"] is not None


@pytest.mark.parametrize(
    ("schedules", "warned"),
    [
        ({}, ["air"]),
        ({"air": [(0, 1), (5, 1), (5, 0)]}, ["air"]),
        ({"air": [(0, 1), (5, 0.9)]}, []),
        ({"air": [], "feed": [(0, 1), (6, 1), (7, 2)]}, ["feed"]),
        ({"air": [(0, 1), (6, 1), (7, 0.5)], "feed": [(9, 1)]}, ["air", "feed"]),
    ],
)
def test_entries_past_the_end_are_warned_of(schedules, warned):
    history = run("schedule-past-end", SAND | {"transient.duration": 5.0}, **schedules)
    found = [each for each in map(finding_in, history.warnings) if each.code == "run.cut-short"]
    assert [each.values["schedule"] for each in found] == warned


def test_entries_past_the_end_change_nothing_else():
    plain, longer = (
        run("schedule-past-end", air=air) for air in ([(0, 1)], [(0, 1), (70, 1), (70, 0), (80, 0), (80, 0.4)])
    )
    assert (longer.events, longer.figures) == (plain.events, plain.figures)
    assert codes(longer) == ["run.cut-short", *codes(plain)]


def test_a_run_that_ends_just_as_the_air_has_gone_is_measured_against_the_cases_flow():
    history = run("schedule-past-end", {"transient.duration": 7.0}, air=[(0, 1), (7, 0)])
    assert history.figures["steady_flow"] == pytest.approx(riserflow.solve(history.case).liquid_flow)
    assert codes(history) == ["run.unvalidated"]


def test_late_events_are_told_apart_in_the_text_and_the_report(cli):
    out = cli("simulate", FAULTS / "late-start.toml", "--cells", 30).out
    times = re.findall(r"^  ([\d.]+) s  ", out, re.MULTILINE)
    assert len(set(times)) == len(times) == 9
    assert sorted(times, key=float) == times
    assert float(times[0]) == 600.0
    assert set(re.findall(r"ward\sat\s([\d.]+)\ss", out)) < set(times)
    assert cli("report", FAULTS / "late-start.toml", "--scenario", "schedule").status == 0
    assert "10.1 min" not in Path("late-start.html").read_text(encoding="utf-8")


def test_no_two_times_read_alike_or_out_of_order():
    random = np.random.default_rng(1)
    for _ in range(300):
        centre = random.choice([1.0, 600.0, 6000.0, 10.0 ** random.uniform(-1.0, 7.0)])
        times = np.sort(centre + np.cumsum(10.0 ** random.uniform(-4.0, 1.0, 5)) - 0.05).tolist()
        texts = [text.split() for text in map(METRIC.clock(times), times)]
        read = [float(number) * {"s": 1.0, "min": 60.0}[unit] for number, unit in texts]
        assert np.all(np.diff(read) > 0.0)
        assert read == pytest.approx(times, rel=5e-3)
    assert [*map(METRIC.clock([3.0, 3.0, 900.0]), [3.0, 900.0])] == ["3 s", "15 min"]


def test_an_intake_that_is_steady_before_any_delivery_is_called_the_intake(cli):
    assert "delivers after 7.78 s. Its intake is steady sooner, after 5.36 s" in said(cli, "level-discharge")


def test_a_place_at_the_inlet_is_exactly_there(cli):
    arguments = ("run", FAULTS / "level-discharge.toml", "--set", "solids.diameter=0.3 mm", "--set")
    assert "margin is least at the inlet" in cli(*arguments, "solids.concentration=2 %", "--full").out
    random = np.random.default_rng(2)
    for depth, lift, level in random.uniform(0.3, 1.0, (30, 3)) * (20.0, 1.0, 10.0):
        riser = {"diameter": 0.08, "injector_depth": depth, "lift": lift}
        riser["section"] = [{}, {"length": level, "inclination": "90 deg"}]
        found = riserflow.solve(
            riserflow.make_case(riser=riser, air={"flow": 0.01}, solids={"diameter": 3e-4, "concentration": 0.02})
        )
        assert all(z == 0.0 or z > 1e-6 for z in [found.settling_margin_z, *(each.z for each in found.transitions)])


@pytest.mark.parametrize("us", [False, True])
def test_rounding_dust_is_printed_as_zero(us):
    fmt = Formatter(us)
    for kind, dust in {"length": -8.88e-16, "difference": 3e-9, "liquid": 1e-18, "mass": 1e-13, "share": 2e-16}.items():
        assert fmt(dust, kind).startswith("0 ")
    assert fmt(fmt.atmosphere + 3e-9, "gauge").startswith("0 ")
    assert "it lies 0 " in worded(Finding("size.short-leg", leg=8.88e-16, needed=1.0), fmt)
    assert not fmt(1e-7, "length").startswith("0 ")


def test_a_pipe_at_rest_bears_no_load(cli):
    still = ("--set", "air.flow=0 kg/s", "--set", "riser.lift=-1 m", "--cells", 10)
    assert "The wall bears no load." in said(cli, "schedule-past-end", *still)


def test_a_stable_pump_is_run_until_it_settles(cli):
    assert "its intake is steady after 236 s" in said(cli, "slow-settling")


@pytest.mark.parametrize("duration", [190, 233])
def test_a_stable_pump_that_still_swings_is_not_called_steady_or_unstable(cli, duration):
    text = said(cli, "slow-settling", "--duration", f"{duration} s", "--out", "run.h5")
    assert "Its steady flow is stable, but this run ends before its intake is steady." in text
    assert " ".join(cli("show", "run.h5").out.split()) == text


def test_an_unstable_pump_does_not_settle(cli):
    assert "does not settle" in cli("simulate", "water-well", "--cells", 30).out


FIRST_STARTS = {
    "slow": [(0, 0), (10, 1), (40, 1)],
    "gentle": [(0, 0), (10, 0.2), (40, 0.2)],
    "brief": [(0, 0), (3, 0.3), (10, 0.3), (10, 0), (40, 0)],
}


@pytest.mark.parametrize("first", FIRST_STARTS.values(), ids=FIRST_STARTS)
@pytest.mark.parametrize("later", [[(40, 0), (50, 0), (53, 1)], [(41, 3)]], ids=["restart", "more air"])
def test_the_first_surge_is_that_of_the_first_start(first, later):
    alone = run("restart", air=first)
    whole = run("restart", air=first + later)
    assert whole.events["first_surge"] == pytest.approx(alone.events["first_surge"], abs=0.2)
    assert whole.figures["first_surge"] == pytest.approx(alone.figures["first_surge"], rel=0.01)


def test_the_first_surge_is_the_first_crest_of_the_mean_delivery():
    history = run("restart", samples=901)
    time, volume = history.arrays["time"], history.arrays["delivered_volume"]
    mean = (volume[30:] - volume[:-30]) / 3.0
    crest = np.argmax((np.diff(mean) < 0.0) & (mean[:-1] > 1e-3))
    assert history.events["first_surge"] == pytest.approx(time[crest] + 1.5, abs=0.15)
    assert history.events["first_surge"] == pytest.approx(10.0, abs=1.0)
    assert history.figures["first_surge"] == pytest.approx(mean[crest], rel=2e-3)
