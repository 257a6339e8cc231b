"""A table of measured operating points."""

import numpy as np

from riserflow.reading.conditions import fill_gaps, inclinations, judge_fluids
from riserflow.reading.headers import Vocabulary
from riserflow.reading.liquid_flows import AMOUNTS, FLOWS, liquid_flow
from riserflow.reading.names import ANGLES, FLUID, MEASURED
from riserflow.reading.places import PROFILE_COLUMNS, role_at_a_place
from riserflow.reading.quantities import compressor_unit, is_below_atmosphere
from riserflow.reading.table_file import Data
from riserflow.reading.tables import DataTable
from riserflow.reading.text import MOST_PROBLEMS
from riserflow.reading.unit_names import WATER_HEAD
from riserflow.reading.units import Unit, find_unit
from riserflow.solver.case import Case, Number
from riserflow.solver.case.editing import depth_and_lift
from riserflow.solver.quantities import Floats
from riserflow.solver.studies.fitting.measurements import Measurements, Readings

_PRESSURES = ("gauge reading", "compressor pressure")
_GAUGES = ("gauge head", *_PRESSURES)

#: The output that each other measured role is held against.
_OUTPUTS = {
    "solids flow": "solids_flow",
    "solids volume flow": "solids_flow",
    "injector pressure": "injector_pressure",
    **PROFILE_COLUMNS,
}
_BOUNDS = {
    "mass_flow": Number("mass_flow", 0.0, 1e6),
    "volume_flow": Number("volume_flow", 0.0, 1e4),
    "pressure": Number("pressure", 1e2, 2000e5),
    "fraction": Number("fraction", 0.0, 1.0),
}

_VOCABULARY = Vocabulary(
    MEASURED,
    [
        (
            {*FLOWS, *AMOUNTS, *_OUTPUTS, *(("air.flow", gauge) for gauge in _GAUGES)},
            'liquid flows, such as "water [L/min]", or "volume [L]" with "time [s]"; nor of solids, pressures or voids',
        ),
        (
            {"air.flow", "air.supply_pressure", *_GAUGES},
            'air flows or gauge readings, such as "air [Nm3/h]" or "gauge [bar]"',
        ),
    ],
    case_keys=True,
    of_words=[FLUID],
    stood_in_for=FLOWS,
    in_si=("air_flow", "liquid_flow", "solids_flow", "supply_pressure", "injector_pressure"),
    at_a_place=role_at_a_place,
)


def read_measurements(path: Data, case: Case | None = None) -> Measurements:
    """Read a table of whatever was measured, against air flows or gauge readings. See docs/tables.md."""
    table = DataTable(path, _VOCABULARY)
    settings = _settings(table, case)
    # A row that measured any of these needs no liquid flow.
    others = _others(table)
    flow = liquid_flow(table, needed=not others)
    gauge, series = _gauge(table, gaps="air.flow" in settings), series_of(table)
    _drop_redundant_heights(table, settings)
    judge_fluids(table, {"liquid.density", "liquid.viscosity"})
    table.finish()
    return Measurements(flow, settings, gauge, series, table.notes, table.warnings, others)


def _others(table: DataTable) -> list[Readings]:
    """The solids first, and then in the order of the columns."""
    found: dict[str, Readings] = {}
    columns = [column for column in table.columns if column.role.name in _OUTPUTS]
    for column in sorted(columns, key=lambda column: _OUTPUTS[column.role.name] != "solids_flow"):
        values = table.numbers(column, _BOUNDS[column.role.kind or ""], gaps=True)
        density = table.ambient.solids_density if column.role.kind == "volume_flow" else 1.0
        measured = Readings(_OUTPUTS[column.role.name], values * density, column.role.place)
        if found.setdefault(measured.name, measured) is not measured:
            way = f'--column "{column.label}=ignore"'
            table.complain(None, column, f"another column gives {measured.name} too. Pass one over with {way}.")
    return [*found.values()]


def _settings(table: DataTable, case: Case | None) -> dict[str, Floats]:
    settings = table.settings(case, bounded=True)
    fill_gaps(table, case, settings)
    if (angles := inclinations(table, upward=True)) is not None:
        if "riser.inclination" in settings:
            table.column("riser.inclination", *(role.name for role in ANGLES))
        settings["riser.inclination"] = angles
    for column in table.columns:
        if "." in column.role.name and not column.role.kind:
            table.warnings.append(
                f'Column "{column.label}" is not used, since only numbers can differ from row to row. '
                f"Choose its rows with --where, and set {column.role.name} with --set."
            )
    return settings


def _gauge(table: DataTable, *, gaps: bool) -> Floats | None:
    """The compressor's pressure above the atmosphere. The laboratory manual's sheet gives it twice."""
    pressure, head = table.column(*_PRESSURES), table.column("gauge head")
    if pressure and head:
        table.pass_over(head, f'"{pressure.label}" gives the same reading')
    column = pressure or head
    if column is None:
        return None

    def as_gauge(name: str, kind: str) -> Unit:
        """A gauge shows the excess over the atmosphere in any unit, kPa too."""
        if kind == "length":
            return Unit(find_unit(name, kind).scale * WATER_HEAD).as_gauge("a head of water above the atmosphere")
        return compressor_unit(name)

    absolute = table.numbers(column, None, None if column.role.name == "compressor pressure" else as_gauge, gaps=gaps)
    values = absolute - table.ambient.pressure
    for index in np.flatnonzero(is_below_atmosphere(absolute, table.ambient))[: MOST_PROBLEMS + 1]:
        table.complain(table.rows[index], column, "this is below the atmosphere, so it cannot drive any air.")
    return np.maximum(values, 0.0)


def series_of(table: DataTable) -> list[str] | None:
    series, run, rig = table.column("series"), table.column("run"), table.column("rig")
    if run and (series or len(set(table.texts(run))) == len(table.rows) > 1):
        table.pass_over(run, "the series are named elsewhere" if series else "it only counts the rows")
        run = None
    if rig and len(set(table.texts(rig)) - {""}) == 1:
        table.pass_over(rig, "it names one rig")
        rig = None
    parts = []
    for column in filter(None, (rig, series or run)):
        labels = table.texts(column)
        if not all(labels):
            table.notes.append(f'An empty cell in column "{column.label}" takes the label above it.')
        for index, label in enumerate(labels):
            labels[index] = label or (labels[index - 1] if index else "unnamed")
        parts.append(labels)
    return [" ".join(labels) for labels in zip(*parts, strict=True)] or None


def _drop_redundant_heights(table: DataTable, settings: dict[str, Floats]) -> None:
    """Two of the four heights fix the others. More are allowed, where they agree but for rounding."""
    given = [name for name in ("injector_depth", "lift", "length", "submergence") if f"riser.{name}" in settings]
    if len(given) < 3:
        return
    sizes = {name: settings[f"riser.{name}"] for name in given[:2]}
    depth, lift = (sizes[name] for name in given[:2]) if given[1] == "lift" else depth_and_lift(sizes)
    implied = {"length": depth + lift, "submergence": depth / (depth + lift)}
    for name in given[2:]:
        column, stated = table.column(f"riser.{name}"), settings.pop(f"riser.{name}")
        assert column is not None
        table.pass_over(column, f"it follows from {given[0]} and {given[1]}")
        for index in np.flatnonzero(np.abs(stated - implied[name]) > 0.02 * np.maximum(stated, 0.5))[
            : MOST_PROBLEMS + 1
        ]:
            cause = f"{given[0]} and {given[1]} give {implied[name][index]:.4g}, not {stated[index]:.4g}."
            table.complain(table.rows[index], column, f"{cause} Heights count from the injector.")
