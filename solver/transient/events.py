"""Events and extremes, found from the rows of every step as they pass, so that nothing grows with the duration."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from riserflow.solver.quantities import Records

#: The docstring of `History` defines them.
EVENTS = (
    "first_bubble", "peak_supply_pressure", "air_leaves_inlet", "first_delivery", "gas_at_outlet",
    "intake_reaches_90_percent", "first_surge", "steady_flow", "stall", "delivery_stops", "intake_stops",
    "intake_reverses", "solids_fall_back", "half_of_solids_gone", "solids_cleared", "plug_forms",
    "plug_reaches_injector", "plug_90_percent", "greatest_collapse_pressure", "greatest_burst_pressure",
)  # fmt: skip

#: The events of a start. In a run that begins with steady flow, they mark the first restart.
OF_A_START = ("first_bubble", "first_delivery", "gas_at_outlet", "intake_reaches_90_percent")

#: The columns whose greatest value is kept, with its time. A minus sign asks for the least.
_PEAKS = (
    "supply_pressure", "collapse_pressure", "burst_pressure", "intake", "-intake", "solids_in_pipe", "plug_length",
    "-least_pressure",
)  # fmt: skip

#: A crest is behind once the mean has not topped it for so many windows, which is about the period of the pipe.
_CREST_STANDS = 3.0


class Scales(NamedTuple):
    """What the events are measured against."""

    flow: float  #: the steady flow of liquid, or a typical flow where the pump has none
    delivers: bool
    air: float  #: that lifts
    effectiveness: float  #: the share of the compressor's air that does
    running: bool  #: the run begins with a steady flow
    loaded: bool  #: the run has solids
    bore: float
    window: float  #: the time over which a surge is averaged
    suction: float


class Peak(NamedTuple):
    value: float
    time: float


class Onset(NamedTuple):
    """An event happens when its excess is first positive."""

    excess: Callable[[Records], Records]
    after: str | None = None  #: an event that must come first
    rising: bool = False  #: the excess must have been negative since then


def _onsets(scales: Scales, held: float) -> dict[str, Onset]:
    """`held` is the mass of solids in the pipe at first. Names that are not in EVENTS only open the way to others."""
    flow, air, running = scales.flow, scales.air, scales.running
    found = {
        "first_bubble": Onset(lambda rows: rows["air_injected"] - 1e-3 * air, rising=running),
        "air_leaves_inlet": Onset(lambda rows: rows["air_at_inlet"] - 0.01 * air),
        "first_delivery": Onset(lambda rows: rows["delivery"] - 0.01 * flow, rising=running),
        "gas_at_outlet": Onset(lambda rows: rows["air_at_outlet"] - 0.5 * air, "first_delivery", rising=True),
        "delivering": Onset(lambda rows: rows["delivery"] - 0.5 * flow),
        "delivery_stops": Onset(lambda rows: 0.01 * flow - rows["delivery"], "delivering"),
        "flowing": Onset(lambda rows: rows["intake"] - 0.5 * flow),
        "intake_stops": Onset(lambda rows: 1e-4 * flow - rows["intake"], "flowing"),
        "intake_reverses": Onset(lambda rows: -1e-4 * flow - rows["intake"], "flowing"),
    }
    if scales.delivers:
        found["intake_reaches_90_percent"] = Onset(lambda rows: rows["intake"] - 0.9 * flow, rising=running)
    if scales.loaded:
        found |= {
            "lifting": Onset(lambda rows: np.minimum(rows["solids_intake"], rows["settling_margin"] - 1.0)),
            "stall": Onset(lambda rows: 1.0 - rows["settling_margin"], "lifting", rising=True),
            "solids_fall_back": Onset(lambda rows: rows["solids_fallen_back"] - 1e-4 * _carried(rows)),
            "half_of_solids_gone": Onset(lambda rows: 0.5 * held - rows["solids_in_pipe"]),
            "solids_cleared": Onset(lambda rows: 0.01 * held - rows["solids_in_pipe"]),
            "plug_forms": Onset(lambda rows: rows["plug_length"] - scales.bore),
            "plug_reaches_injector": Onset(lambda rows: rows["plug_length"] - scales.suction),
        }
    return found


def _carried(rows: Records) -> Records:
    return rows["solids_in_pipe"] + rows["solids_fallen_back"]


class Watcher:
    """Follows a run's rows."""

    def __init__(self, scales: Scales) -> None:
        self.scales = scales
        self.times: dict[str, float] = {}
        self.peaks: dict[str, Peak] = {}
        self.first: Records = np.empty(0)
        self.last: Records = np.empty(0)
        self.least_margin, self.surge, self.plug = math.inf, Surge(scales), Growth(0.1 * scales.bore)
        self.unsettled = 0.0  #: the last time at which the intake was over 10 % from the steady flow

    def watch(self, rows: Records) -> Records:
        """Take in a batch. Return it with the row before it."""
        if self.first.size:
            rows = np.concatenate([self.last, rows], dtype=rows.dtype)
        else:
            self.first = rows[:1].copy()
        self.last = rows[-1:].copy()
        for name, onset in _onsets(self.scales, self.first["solids_in_pipe"][0]).items():
            if name not in self.times and (onset.after is None or onset.after in self.times):
                self._look_for(name, onset, rows)
        for name in _PEAKS:
            values = -rows[name[1:]] if name.startswith("-") else rows[name]
            index = int(values.argmax())
            if name not in self.peaks or values[index] > self.peaks[name].value:
                self.peaks[name] = Peak(float(values[index]), float(rows["time"][index]))
        if not self.scales.running:
            self.surge.watch(rows, max(self.times.get(name, math.inf) for name in ("first_bubble", "first_delivery")))
        self.plug.watch(rows["time"], rows["plug_length"])
        if self.scales.loaded:
            self.least_margin = min(self.least_margin, float(rows["settling_margin"].min()))
        astray = np.abs(rows["intake"] - self.scales.flow) - 0.1 * self.scales.flow
        if (outside := np.flatnonzero(astray > 0.0)).size:
            index = outside[-1] + 1
            self.unsettled = crossing(rows["time"], -astray, index) if index < len(rows) else math.inf
        return rows

    def _look_for(self, name: str, onset: Onset, rows: Records) -> None:
        excess, earliest = onset.excess(rows), self.times.get(onset.after or "", 0.0)
        passed = (excess > 0.0) & (rows["time"] >= earliest)
        if onset.rising:
            passed &= np.append(False, excess[:-1] <= 0.0)
        if passed.any():
            self.times[name] = max(crossing(rows["time"], excess, int(passed.argmax())), earliest)


def crossing(times: Records, excess: Records, index: int) -> float:
    """When the excess rose through zero, on its way to this row."""
    if index == 0 or excess[index - 1] > 0.0:
        return float(times[index])
    return float(np.interp(0.0, excess[index - 1 : index + 1], times[index - 1 : index + 1]))


class Surge:
    """The first crest of the delivery's mean over a window.

    The instantaneous delivery has a peak that does not converge as the cells are refined. Until the air has come
    through the pipe, a crest is only liquid that it has pushed aside, and gives way to one that is a tenth higher.
    """

    def __init__(self, scales: Scales) -> None:
        self.scales, self.peak = scales, Peak(0.0, 0.0)
        self._times, self._volumes = np.empty(0), np.empty(0)
        self._passed = self._final = False

    def watch(self, rows: Records, since: float) -> None:
        """`since` is the time from which the pump has both taken air and delivered."""
        if self._final:
            return
        window, means = self.scales.window, self._means(rows)
        through = rows["air_at_outlet"] >= 0.5 * self.scales.effectiveness * rows["air_supplied"]
        may_end = through & (rows["time"] > since + window)
        for time, mean, ends in zip(rows["time"].tolist(), means.tolist(), may_end.tolist(), strict=True):
            if mean > (1.1 if self._passed else 1.0) * self.peak.value:
                self.peak, self._passed = Peak(mean, max(time - 0.5 * window, 0.0)), False
            elif mean < 0.9 * self.peak.value:
                self._passed = True
            if ends and (self._passed or time > self.peak.time + _CREST_STANDS * window):
                self._final = True
                return

    def _means(self, rows: Records) -> Records:
        window = self.scales.window
        times, volumes = np.append(self._times, rows["time"]), np.append(self._volumes, rows["delivered_volume"])
        kept = max(int(np.searchsorted(times, times[-1] - window)) - 1, 0)
        self._times, self._volumes = times[kept:], volumes[kept:]
        return (rows["delivered_volume"] - np.interp(rows["time"] - window, times, volumes)) / window


class Growth:
    """When a length first reached each size. Only the times at which it had grown by a thousandth are kept."""

    def __init__(self, least: float) -> None:
        self._sizes, self._times = [least], [0.0]

    def watch(self, times: Records, sizes: Records) -> None:
        for index in np.flatnonzero(sizes > 1.001 * self._sizes[-1]):
            if sizes[index] > 1.001 * self._sizes[-1]:
                self._sizes.append(sizes[index])
                self._times.append(times[index])

    def time_of(self, size: float) -> float:
        return float(np.interp(size, self._sizes, self._times))
