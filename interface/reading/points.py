"""A sweep's table of points."""

from typing import Any

from riserflow.reading.cells import EMPTY_CELL
from riserflow.reading.headers import Vocabulary
from riserflow.reading.names import REMARKS
from riserflow.reading.table_file import Data
from riserflow.reading.tables import DataTable
from riserflow.reading.text import tidy
from riserflow.solver.case import Case

# A sweep's results travel without the table's notes, so whatever could be a lost value is refused.
_VOCABULARY = Vocabulary([REMARKS], [(set(), 'a case key, such as "air.flow [Nm3/h]"')], case_keys=True, strict=True)


class PointTable(dict[str, list[Any]]):
    """Each dotted key's values, row by row. `notes` say how doubtful units were read, and what was left out."""

    notes: list[str]


def read_points(path: Data, case: Case | None = None) -> PointTable:
    """Read a table whose headers are dotted case keys, as lists of numbers in SI or of names.

    Numbers out of range are passed on, since a sweep marks such points itself.
    """
    table = DataTable(path, _VOCABULARY)
    numbers, points = table.settings(case, bounded=False), PointTable()
    for column in table.columns:
        dotted = column.role.name
        if dotted in numbers:
            points[dotted] = numbers[dotted].tolist()
        elif not column.role.label and table.column(dotted):
            points[dotted] = [*map(tidy, table.texts(column))]
            for row, value in zip(table.rows, points[dotted], strict=True):
                if not value:
                    table.complain(row, column, EMPTY_CELL)
        elif table.holds_bores(column):
            table.complain(None, column, 'this looks like a bore. Head it "riser.diameter [unit]", or else "comment".')
        elif column.role.label:
            table.pass_over(column, "it only names or describes the rows")
    table.finish()
    points.notes = [*table.warnings, *(note for note in table.notes if note not in table.plain_notes)]
    return points
