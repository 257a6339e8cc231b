"""Watching what the kernel asks of a user's closures, so that each answer can be compared with their Python."""

import contextlib
import ctypes
import math
from collections.abc import Hashable, Iterator

import numpy as np

from riserflow.closures.compiler.records import layout
from riserflow.closures.flow import Particle
from riserflow.closures.support.callbacks import LocalFlows
from riserflow.closures.support.plugins import Plugin
from riserflow.closures.support.reference import State, states_in
from riserflow.solver.kernel.inputs import Pump, Task
from riserflow.solver.quantities import Mask, Records
from riserflow.solver.steady.packing import Batch, flat_layout

#: The calls of a closure that are compared, from all over its first job. Its nth has an nth as many, down to the least.
MOST_CALLS, LEAST_CALLS = 400, 10

#: The operating points of a batch that are watched. Each makes some tens of calls, where a cross-section makes one.
MOST_SOLVED = 5


def rows_to_watch(valid: Mask, task: Task) -> Records:
    """Some of the valid cases of a batch, with the first and the last."""
    return _spread(np.flatnonzero(valid), MOST_SOLVED if task.solves else MOST_CALLS)


def occasion_of(batch: Batch, points: Records) -> Hashable:
    """The rough size of a batch's first case. Comparing takes some milliseconds, so it is done once for each size."""
    pump = batch.pumps.view(flat_layout(Pump))
    sizes = [pump[name].item(0) for name in ("injector_depth", "air_flow", "liquid.viscosity", "solids.largest_grain")]
    sizes += [batch.sections["diameter"].item(0), points["gas_flux"].item(0) if points.size else 0.0]
    return (batch.closures.tobytes(), *(round(math.log(each)) if 0.0 < each < math.inf else None for each in sizes))


@contextlib.contextmanager
def watching(batch: Batch, occasion: Hashable) -> Iterator[Batch]:
    """The same batch, with a witness in front of each of its plug-ins. Afterwards, refuse any wrong answer."""
    closures, witnesses = batch.closures.copy(), [_Witness(each) for each in batch.plugins]
    for witness in witnesses:
        addresses = closures[witness.plugin.kind]
        addresses[addresses == witness.plugin.address] = witness.address
    yield batch._replace(closures=closures, plugins=())
    for witness in witnesses:
        witness.plugin.compare(occasion, witness.answers())


class _Witness:
    """A callback that hands each call on to a plug-in, and keeps the argument and the answer."""

    def __init__(self, plugin: Plugin) -> None:
        settling = plugin.kind == "settling"
        signature = ctypes.CFUNCTYPE(ctypes.c_double if settling else ctypes.c_int64, ctypes.c_int64)
        self.plugin, self._layout = plugin, layout(Particle if settling else LocalFlows)
        self._calls = list[bytes]()
        self._closure, self._callback = signature(plugin.address), signature(self._call)
        self.address = ctypes.cast(self._callback, ctypes.c_void_p).value

    def _call(self, address: int) -> float:
        result = self._closure(address)
        self._calls.append(ctypes.string_at(address, self._layout.itemsize))
        return result

    def answers(self) -> Iterator[tuple[State, float]]:
        chosen = _spread(np.arange(len(self._calls)), max(MOST_CALLS // (1 + self.plugin.comparisons), LEAST_CALLS))
        return states_in(np.frombuffer(b"".join(self._calls[each] for each in chosen), self._layout))


def _spread(indices: Records, most: int) -> Records:
    return indices if len(indices) <= most else indices[np.linspace(0, len(indices) - 1, most).astype(int)]
