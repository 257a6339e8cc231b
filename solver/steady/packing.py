"""Packing a case's numbers into the kernel's records."""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from riserflow.closures.compiler.inspection import may_read
from riserflow.closures.compiler.records import layout
from riserflow.closures.flow import Regime
from riserflow.closures.liquid import Layer
from riserflow.closures.registry import Closure, address, lookup, plugins_among
from riserflow.closures.support.errors import InputError
from riserflow.closures.support.plugins import Plugin
from riserflow.solver.case import Case, given, resolve
from riserflow.solver.equipment.air_line import air_line_of
from riserflow.solver.equipment.compressor import DutySpec, compressor_of
from riserflow.solver.equipment.gas import gas_of
from riserflow.solver.equipment.losses import losses_of
from riserflow.solver.equipment.solids import solids_of
from riserflow.solver.equipment.surroundings import surroundings_of
from riserflow.solver.findings import Finding
from riserflow.solver.kernel import inputs
from riserflow.solver.kernel.shortcuts import Shortcuts
from riserflow.solver.quantities import Records, Values


class Batch(NamedTuple):
    """The kernel's input for some number of cases."""

    closures: Records
    pumps: Records
    sections: Records
    injections: Records
    grains: Records
    duties: Records
    layers: Records
    plugins: tuple[Plugin, ...]  #: those of its closures that are a user's

    def rows(self, chosen: Any) -> "Batch":
        """A copy of some of the cases."""
        names = ("pumps", "sections", "injections", "grains", "duties", "layers")
        return self._replace(**{name: getattr(self, name).take(chosen, axis=0) for name in names})

    @property
    def segments(self) -> int:
        """The most segments that any of the cases has."""
        return int(self.sections.shape[1] + self.injections.shape[1])


def pack(case: Case, count: int = 1, liquid_flow: Values = math.nan, shortcuts: Shortcuts | None = None) -> Batch:
    """Pack a case whose numbers may be arrays of `count` values. A liquid flow asks for a traverse."""
    if not resolve.has_air(case):
        raise InputError(Finding("keys.no-air"))
    points = [(point.depth, point.share, point.kick_off) for point in case.air.injection]
    injections = _table(inputs.InjectionSpec, [*points, (case.riser.injector_depth, 0.0, False)], count)
    if len(points) > 1:
        injections.sort(axis=1, order="depth")
    closures, plugins = pack_closures(case)
    liquid = resolve.properties(case.liquid)
    return Batch(
        closures,
        _table(inputs.Pump, [_pump(case, liquid, liquid_flow, shortcuts or Shortcuts())], count).reshape(count),
        _table(inputs.SectionSpec, resolve.pipes(case.riser), count),
        injections,
        _table(inputs.GrainSpec, resolve.grains(case.solids) if case.solids else [], count),
        _table(DutySpec, [(duty.flow, duty.pressure) for duty in case.compressor.curve], count),
        _table(Layer, resolve.layers(case, liquid), count),
        plugins,
    )


def _table(record: type, rows: Any, count: int) -> Records:
    """An array of `count` by `len(rows)` records. Each row holds a record's fields in order."""
    dtype, plain, varied = flat_layout(record), [], []
    for index, row in enumerate(rows):
        if np.ndarray in map(type, row):
            varied += [(index, *each) for each in zip(dtype.names or (), row, strict=True) if np.ndim(each[1])]
            row = [0.0 if np.ndim(value) else value for value in row]
        plain.append(tuple(row))
    table = np.array([plain], dtype)
    if count != 1:
        # As bytes, the records are copied whole and not a field at a time.
        table = np.repeat(table.view(np.uint8), count, axis=0).view(dtype)
    for index, name, values in varied:
        table[name][:, index] = values
    return table.view(layout(record))


@functools.cache
def flat_layout(record: type) -> np.dtype[np.void]:
    """A record's layout with the fields of its parts beside its own, under names such as "solids.rate"."""

    def leaves(dtype: np.dtype[Any], place: str, start: int) -> Iterator[tuple[str, np.dtype[Any], int]]:
        for name, (kind, offset, *_) in (dtype.fields or {}).items():
            yield from (
                leaves(kind, f"{place}{name}.", start + offset)
                if kind.fields
                else [(place + name, kind, start + offset)]
            )

    names, formats, offsets = zip(*leaves(layout(record), "", 0), strict=True)
    return np.dtype({"names": names, "formats": formats, "offsets": offsets, "itemsize": layout(record).itemsize})


def _pump(case: Case, liquid: resolve.LiquidSpec, liquid_flow: Values, shortcuts: Shortcuts) -> tuple[Values, ...]:
    """The fields of a `Pump`, in order."""
    riser, model, effectiveness = case.riser, case.model, resolve.injector_value(case.injector, "effectiveness", 1.0)
    isotherm, excess, *gas = vars(gas_of(case)).values()
    parts = liquid, solids_of(case), surroundings_of(case), compressor_of(case), air_line_of(case), losses_of(case)
    return (
        *isotherm, *excess, *gas, *[value for part in (*parts, shortcuts) for value in vars(part).values()],
        riser.lift, riser.injector_depth, riser.air_pipe_diameter, riser.outlet_pressure,
        given(case.air.flow), liquid_flow, effectiveness,
        given(model.friction_factor), given(model.c0, 1.2), given(model.drift_velocity), given(model.slip_ratio, 1.5),
        model.regime_blend, model.tolerance, riser.collapse_rating is not None, 0,
    )  # fmt: skip


def pack_closures(case: Case) -> tuple[Records, tuple[Plugin, ...]]:
    """The kernel's `Closures`, and those of them that are a user's."""
    model = case.model
    names = resolve.closures_by_regime(model)
    pairs = tuple((lookup("void", void), lookup("friction", friction)) for void, friction in names.values())
    settling = lookup("settling", model.settling) if case.solids else None
    regime_map, law = lookup("regime_map", model.regime_map), resolve.development(model)
    development = lookup("development", law) if law else None
    return _closure_record(tuple(names), pairs, regime_map, settling, development)


@functools.lru_cache(maxsize=256)
def _closure_record(
    regimes: tuple[Regime, ...],
    pairs: tuple[tuple[Closure, Closure], ...],
    regime_map: Closure,
    settling: Closure | None,
    law: Closure | None,
) -> tuple[Records, tuple[Plugin, ...]]:
    distinct = list(dict.fromkeys(pairs))
    record = np.zeros(1, layout(inputs.Closures))
    for column, kind in enumerate(("void", "friction")):
        record[kind][0, : len(distinct)] = [address(pair[column]) for pair in distinct]
    record["pair_of"][0, list(regimes)] = [distinct.index(pair) for pair in pairs]
    record["pairs"], record["regime_map"] = len(distinct), address(regime_map)
    record["settling"] = address(settling) if settling else 0
    if law:
        record["development"], record["law_reads_distance"] = address(law), may_read(law.function, "distance")
        if isinstance(law.start, Closure):
            record["start"] = address(law.start)
        else:
            record["start_state"] = law.start
    of_mixture = [*itertools.chain(*distinct)]
    read_state = _reads_state(of_mixture, law)
    record["read_distance"] = read_state or any(may_read(each.function, "distance") for each in of_mixture)
    record["map_reads_distance"] = may_read(regime_map.function, "distance") or _reads_state([regime_map], law)
    record["map_reads_void"] = may_read(regime_map.function, "void_fraction")
    record["void_reads_state"] = _reads_state([void for void, _ in distinct], law)
    record["state_acts"] = read_state or (len(distinct) > 1 and _reads_state([regime_map], law))
    return record, plugins_among(filter(None, (*of_mixture, regime_map, settling, law)))


def _reads_state(closures: list[Closure], law: Closure | None) -> bool:
    return law is not None and any(may_read(each.function, "state") for each in closures)


def least_points(case: Case) -> int:
    """The fewest points that a profile can have: both ends of each segment, and of a dry pipe above them."""
    return 2 * (max(len(case.riser.section), 1) + len(case.air.injection) + 2)
