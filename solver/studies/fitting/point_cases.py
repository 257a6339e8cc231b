"""The case of each point of a table. They are checked and solved together, and built one by one only on demand."""

import functools
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from riserflow.closures.support.errors import InputError, SolverError
from riserflow.solver.case import Case, overlay, replace
from riserflow.solver.findings import Finding, located
from riserflow.solver.quantities import Floats
from riserflow.solver.steady import outcomes_at, raise_on_fault
from riserflow.solver.steady.points import invalid_points

#: Points go to the kernel this many at a time, which bounds the memory.
_CHUNK = 4096

#: Up to this many points are each asked for their warnings.
_FEW = 500

_FLAGS = ("status", "cause", "choked", "gas_lags", "void_limited")
_FIGURES = ("liquid_flow", "air_flow", "supply_pressure", "startup_pressure", "settling_margin", "peak_concentration")


def table_point(row: int) -> Finding:
    return Finding("table.point", number=row + 1)


class PointCases:
    """A case under each row of `settings`. `together` is one case whose changed numbers are arrays."""

    def __init__(self, case: Case, settings: Mapping[str, Floats], count: int) -> None:
        self._case, self.settings, self._count = case, dict(settings), count
        self._check(0)
        with np.errstate(all="ignore"):
            self.together = overlay(case, settings)
            for row in np.flatnonzero(invalid_points(self.together, settings, count))[:1]:
                self._check(row)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, row: int) -> Case:
        return overlay(self._case, self._changes(row))

    def __iter__(self) -> Iterator[Case]:
        return map(self.__getitem__, range(self._count))

    def _changes(self, row: int) -> dict[str, float]:
        return {key: float(values[row]) for key, values in self.settings.items()}

    def _check(self, row: int) -> None:
        try:
            replace(self._case, self._changes(row))
        except InputError as error:
            raise InputError(*located(table_point(row), error)) from None

    @functools.cached_property
    def solved(self) -> dict[str, Any]:
        """A few columns of each point's outcome."""
        chunks = []
        for start in range(0, self._count, _CHUNK):
            found = outcomes_at(self._case, {key: each[start : start + _CHUNK] for key, each in self.settings.items()})
            for row in np.flatnonzero(found["fault"])[:1]:
                try:
                    raise_on_fault(self._case, found["fault"][row])
                except (InputError, SolverError) as error:
                    raise type(error)(*located(table_point(start + row), error)) from None
            chunks.append([found[name].copy() for name in (*_FLAGS, *_FIGURES)])
        return dict(zip((*_FLAGS, *_FIGURES), map(np.concatenate, zip(*chunks, strict=True)), strict=True))

    def telling_rows(self) -> list[int]:
        """The rows to ask for warnings: all of a short table. Of a long one, a sample, each state and each extreme."""
        if self._count <= _FEW:
            return [*range(self._count)]
        rows = {*np.linspace(0, self._count - 1, _FEW // 5).astype(int).tolist()}
        for name in _FLAGS:
            rows.update(np.unique(self.solved[name], return_index=True)[1].tolist())
        for values in (*self.settings.values(), *(self.solved[name] for name in _FIGURES)):
            if not np.isnan(values).all():
                rows.update((int(np.nanargmin(values)), int(np.nanargmax(values))))
        return sorted(rows)
