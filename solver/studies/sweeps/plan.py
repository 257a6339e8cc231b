"""The plan of a sweep: which points there are, and how they fall into chunks."""

import dataclasses
import difflib
import functools
import hashlib
import json
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from riserflow.closures.registry import Closure, lookup
from riserflow.closures.support.errors import InputError
from riserflow.solver.assessment.fluids import about_the_fluids
from riserflow.solver.assessment.grading import Cost
from riserflow.solver.assessment.verdict import plan_checks
from riserflow.solver.case import Case, editing
from riserflow.solver.case.effects import CLOSURE_KEYS
from riserflow.solver.case.rules import missing_keys
from riserflow.solver.findings import Finding, messages
from riserflow.solver.quantities import Floats
from riserflow.solver.steady import packing
from riserflow.solver.studies.sweeps.columns import OF_STABILITY, Contents, is_of_checks, outputs

#: The most points of a sweep. A profile counts as half a point per row.
MOST_IN_MEMORY = 5_000_000
MOST_ON_DISK = 200_000_000

#: The points of a chunk with stability, which then takes a tenth of a second at most.
STABILITY_CHUNK = 64

#: In a grid of so many points, each starts its search from its neighbours. A smaller one is over in an instant, and
#: keeps every digit of `solve`.
LARGE_GRID = 5000

#: The least and the most neighbours in a row. A longer line of the grid is cut into rows.
SHORTEST_ROW, LONGEST_ROW = 16, 128


class Chunk(NamedTuple):
    """A run of points, with all that another machine needs to solve it."""

    case: Case
    numbers: dict[str, Floats]
    names: dict[str, NDArray[np.str_]]
    size: int
    contents: Contents
    rows: NDArray[np.int_] | None = None  #: for each point, the number of its row of neighbours
    kept: slice = slice(None)  #: the points that were asked for. The others complete their rows


@dataclass(frozen=True)
class Plan:
    """A case and the values to try, in SI: every combination of them if `grid`, or else row by row."""

    case: Case
    axes: dict[str, NDArray[Any]]
    grid: bool
    profile_points: int
    stability: bool = False  #: whether each point's least stable mode is an output
    checks: bool = False  #: whether its verdict is. That takes its stability too
    only: tuple[str, ...] | None = None  #: the outputs to work out, if not all

    @property
    def sizes(self) -> dict[str, int]:
        """The dimensions that the points lie along."""
        lengths = {key: len(values) for key, values in self.axes.items()}
        return lengths if self.grid else {"point": max(lengths.values())}

    @property
    def count(self) -> int:
        return math.prod(self.sizes.values())

    @functools.cached_property
    def contents(self) -> Contents:
        solids = self.case.solids is not None or any(key.startswith("solids.") for key in self.axes)
        rated = self.case.riser.collapse_rating is not None or "riser.collapse_rating" in self.axes
        rules = plan_checks(self.extremes, Cost.MODES)[0] if self.checks else []
        state = any(each.kind == "development" for each in self._closures)
        checks = tuple(rule.name for rule in rules)
        return Contents(solids, rated, self.profile_points, self.stability, checks, state, self.only)

    @property
    def attributes(self) -> dict[str, str]:
        """What to know of its fluids, which outputs were asked for, and which checks any verdicts leave out."""
        found = {"warnings": json.dumps(messages(limits))} if (limits := self.fluid_limits) else {}
        found |= {} if self.only is None else {"outputs": json.dumps(self.only)}
        return found | ({"unchecked": json.dumps([*plan_checks(self.extremes, Cost.MODES)[1]])} if self.checks else {})

    @property
    def fluid_limits(self) -> list[Finding]:
        """Those of any point."""
        names = {key: np.unique(each).tolist() for key, each in self.axes.items() if each.dtype.kind == "U"}
        with np.errstate(all="ignore"):
            first = editing.overlay(self.extremes, {key: each[0] for key, each in names.items()})
            others = [editing.overlay(first, {key: name}) for key, each in names.items() for name in each[1:]]
            return list({str(each): each for case in (first, *others) for each in about_the_fluids(case)}.values())

    @property
    def extremes(self) -> Case:
        """The case with the least and the greatest of each number, which tell what checks apply anywhere."""
        numbers = {key: each for key, each in self.axes.items() if each.dtype.kind == "f"}
        ends = {key: np.array([np.fmin.reduce(each), np.fmax.reduce(each)]) for key, each in numbers.items()}
        with np.errstate(all="ignore"):
            return editing.overlay(self.case, ends)

    @property
    def own_closures(self) -> list[Closure]:
        """The user's own closures that any point runs on."""
        return [closure for closure in self._closures if not closure.builtin]

    @property
    def _closures(self) -> list[Closure]:
        """A law that a map brings with it comes before the map."""
        found = []
        for key, kind in CLOSURE_KEYS.items():
            names = np.unique(self.axes[key]).tolist() if key in self.axes else [editing.value_at(self.case, key)]
            found += [lookup(kind, name) for name in names if name is not None]
        laws = [lookup("development", each.development) for each in found if each.development]
        return list(dict.fromkeys([*laws, *found]))

    @property
    def spans(self) -> list[range]:
        """The points of each chunk. They depend on the plan alone, so that any run can resume any other."""
        size = max(
            min(max(self.count // 64, min(self.count // 4, 4096), 1024), 8192) // (1 + self.profile_points // 20), 1
        )
        size = min(size, STABILITY_CHUNK) if self.stability else size
        return [range(start, min(start + size, self.count)) for start in range(0, self.count, size)]

    def values(self, points: Any) -> dict[str, Any]:
        """The value of each key at one point, or at an array of them."""
        places = np.unravel_index(points, tuple(self.sizes.values())) if self.grid else [points] * len(self.axes)
        return {key: axis[place] for (key, axis), place in zip(self.axes.items(), places, strict=True)}

    def chunk(self, span: range | NDArray[np.int_]) -> Chunk:
        values = self.values(np.arange(span.start, span.stop) if isinstance(span, range) else span)
        names = {key: values.pop(key) for key, axis in self.axes.items() if axis.dtype.kind == "U"}
        return Chunk(self.case, values, names, len(span), self.contents)

    def in_whole_rows(self, span: range) -> Chunk:
        """The same chunk, with its points in rows of neighbours if they gain by that.

        A row lies along the last key, and is solved whole. So no answer depends on where a chunk ends.
        """
        *_, last = self.axes.values()
        is_plain = self.grid and not (self.stability or self.profile_points) and last.dtype.kind == "f"
        if not (is_plain and self.count >= LARGE_GRID and len(last) >= SHORTEST_ROW):
            return self.chunk(span)
        length = math.ceil(len(last) / math.ceil(len(last) / LONGEST_ROW))
        points = np.arange(max(span.start - length, 0), min(span.stop + length, self.count))
        rows = 1 + points - points % len(last) % length
        first, final = rows[np.searchsorted(points, [span.start, span.stop - 1])]
        whole = (first <= rows) & (rows <= final)
        start = span.start - int(points[whole][0])
        return self.chunk(points[whole])._replace(rows=rows[whole], kept=slice(start, start + len(span)))

    def fingerprint(self) -> str:
        """What tells this study from any other."""
        case = self.case.to_dict(), editing.provenance(self.case)
        digest = hashlib.sha256(repr((case, self.grid, self.contents)).encode())
        for key, values in self.axes.items():
            digest.update(key.encode() + values.tobytes())
        return digest.hexdigest()


def length_of(values: Any) -> int:
    """How many values a key is given, without building them. `len` itself overflows on a vast range."""
    if isinstance(values, range):
        return max(-((values.start - values.stop) // values.step), 0)
    return len(values) if getattr(values, "ndim", hasattr(values, "__len__")) else 1


def check_size(lengths: Sequence[int], grid: bool, profile_points: int, on_disk: bool) -> None:
    """Refuse a sweep that is too large, before any of it is built."""
    count = math.prod(lengths) if grid else max(lengths, default=0)
    limit = (MOST_ON_DISK if on_disk else MOST_IN_MEMORY) // (1 + profile_points // 2)
    if count > limit:
        profiles = Finding("sweep.profiles") if profile_points else None
        where = Finding("sweep.on-disk" if on_disk else "sweep.in-memory", limit=limit, profiles=profiles)
        raise InputError(Finding("sweep.too-large", count=count, where=where))


def make_plan(
    case: Case,
    axes: Mapping[str, Any],
    grid: bool = True,
    profile_points: int = 0,
    stability: bool = False,
    checks: bool = False,
    only: Collection[str] | None = None,
) -> Plan:
    """Check what must hold for every point. A number that is out of range only spoils its own point."""
    if not axes:
        raise InputError(Finding("sweep.nothing"))
    arrays = {key: _axis(case, key, values) for key, values in axes.items()}
    if not grid and len({len(values) for values in arrays.values()}) > 1:
        lengths = [Finding("sweep.length", key=key, count=len(values)) for key, values in arrays.items()]
        raise InputError(Finding("sweep.lengths", lengths=lengths))
    with np.errstate(all="ignore"):
        first = editing.overlay(case, {key: values[0] for key, values in arrays.items()})
    if problems := list(missing_keys(editing.plain(first))):
        raise InputError(*problems)
    named = () if only is None else tuple(dict.fromkeys(only))
    checks = checks or any(map(is_of_checks, named))
    stability = stability or checks or any(name in OF_STABILITY for name in named)
    if profile_points:
        profile_points = max(profile_points, packing.least_points(first))
    plan = Plan(case, arrays, grid, profile_points, stability, checks, None if only is None else named)
    for name in named:
        if name not in outputs(plan.contents):
            choices = [*outputs(dataclasses.replace(plan, stability=True, checks=True, only=None).contents)]
            near = difflib.get_close_matches(name, choices, 1)
            guess = Finding("sweep.near-output", name=near[0]) if near else None
            raise InputError(Finding("sweep.no-output", name=name, guess=guess, choices=choices))
    return plan


def _axis(case: Case, key: str, values: Any) -> NDArray[Any]:
    found = editing.find_key(key)[1]
    if found.table is not None or found.flag or key in ("name", "description"):
        raise InputError(Finding("sweep.not-variable", key=key))
    if len(values) == 0:
        raise InputError(Finding("sweep.no-values", key=key))
    if found.number is not None:
        return np.asarray(values, float)
    spelled = {value: editing.value_at(editing.replace(case, {key: value}), key) for value in set(values)}
    return np.array([spelled[value] for value in values], str)


def groups_of(chunk: Chunk) -> Iterator[tuple[NDArray[np.intp], Case, dict[str, Floats]]]:
    """The rows of a chunk that have the same choices, with the case that makes those, and their numbers."""
    group = np.zeros(chunk.size, int)
    for values in chunk.names.values():
        distinct, index = np.unique(values, return_inverse=True)
        group = group * len(distinct) + index
    for each in np.unique(group):
        rows = np.flatnonzero(group == each)
        case = editing.overlay(chunk.case, {key: str(values[rows[0]]) for key, values in chunk.names.items()})
        yield rows, case, {key: values[rows] for key, values in chunk.numbers.items()}
