"""The liquid flow of a table of measurements: as a flow, or as an amount that was collected in a time."""

import numpy as np

from riserflow.reading.layout import Column
from riserflow.reading.tables import DataTable
from riserflow.reading.text import MOST_PROBLEMS
from riserflow.reading.unit_names import HOUR
from riserflow.reading.units import Unit, find_unit
from riserflow.solver.case import Number
from riserflow.solver.quantities import Floats

#: At 20 °C.
WATER_DENSITY = 998.2

FLOWS = ("liquid flow", "water mass flow")
AMOUNTS = ("liquid volume", "water mass")

_FLOW = Number("volume_flow", 0.0, 1e4)
_TIME = Number("time", 1e-3, 1e8)


def liquid_flow(table: DataTable, *, needed: bool) -> Floats | None:
    """Unless it is `needed`, as all that was measured, it may have gaps or be absent."""
    if flow := table.column(*FLOWS):
        return table.numbers(flow, _FLOW, _by_volume, gaps=not needed)
    amount, time = table.column(*AMOUNTS), table.column("collecting time")
    if amount and (time or needed):
        return _collected(table, amount, time)
    if part := amount or time:
        table.pass_over(part, "a liquid flow takes both an amount and the time that it took to collect")
    return None


def _collected(table: DataTable, amount: Column, time: Column | None) -> Floats:
    """A bucket and a stopwatch."""
    if time is None:
        table.complain(None, amount, 'this is no flow. Add the time that it took to collect, such as "time [s]".')
        return np.full(len(table.rows), np.nan)
    volumes, times = table.numbers(amount, None, _by_volume), table.numbers(time, _TIME)
    with np.errstate(over="ignore"):
        flows = volumes / times
    for index in np.flatnonzero(~_FLOW.admits(flows) & ~np.isnan(flows))[: MOST_PROBLEMS + 1]:
        table.complain(table.rows[index], amount, _FLOW.complaint(flows[index]))
    table.notes.append(f'The liquid flow is "{amount.label}" over "{time.label}", in each row.')
    if len(flows) > 2 and np.all(np.diff([volumes, times]) > 0.0):
        table.warnings.append(
            f'"{amount.label}" and "{time.label}" both rise in every row, as a meter and a clock would. '
            "If they are running totals, the flows are wrong: give each row its own amount and time."
        )
    if np.all(times >= HOUR) and any(":" in str(cell) for cell in table.cells(time)):
        table.warnings.append(
            f'Every "{time.label}" is read as an hour or more. If these are times of day, or minutes and seconds, '
            'the flows are wrong: give the time that each amount took, such as "80 s".'
        )
    return flows


def _by_volume(name: str, kind: str) -> Unit:
    unit = find_unit(name, kind)
    if kind.startswith("volume"):
        return unit
    return unit._replace(scale=unit.scale / WATER_DENSITY, reading=f"water of {WATER_DENSITY} kg/m3")
