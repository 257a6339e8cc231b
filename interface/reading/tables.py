"""A table of any kind: its columns in SI, a note of all that was left out, and every problem with its row."""

import dataclasses
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.reading.cells import CellReader, UnitOf, decimal_mark, lack_units
from riserflow.reading.frames import HEADER
from riserflow.reading.headers import IGNORED, Vocabulary, begins_as_key, header_key, plain_words
from riserflow.reading.layout import Column, find_layout, layout_in_memory, shown
from riserflow.reading.quantities import UNITLESS
from riserflow.reading.rows import Rows, listing
from riserflow.reading.sheets import Cell, Doubtful, Row
from riserflow.reading.table_file import Data, TableFile
from riserflow.reading.text import MOST_PROBLEMS, refusal
from riserflow.reading.unused import could_matter
from riserflow.reading.values import ambient_of_rows
from riserflow.solver.case import SEA_LEVEL, Case, Number, find_key
from riserflow.solver.case.ambient import sets_the_ambient
from riserflow.solver.case.fields import SI_UNITS
from riserflow.solver.findings import Finding, Remark, finding_in
from riserflow.solver.quantities import Floats
from riserflow.solver.studies.fitting.measurements import label_key


class DataTable:
    """A table. Reading its columns gathers `problems`, `warnings` and `notes`; `finish` raises the problems."""

    def __init__(self, path: Data, vocabulary: Vocabulary) -> None:
        self.file = path if isinstance(path, TableFile) else TableFile(path)
        self.ambient, self._strict = SEA_LEVEL, vocabulary.strict
        told = {header_key(str(header)): str(meaning) for header, meaning in self.file.columns.items()}
        vocabulary = dataclasses.replace(vocabulary, told=told)
        if self.file.in_memory:
            self._layout, others = layout_in_memory(self.file, vocabulary), list[str]()
        else:
            self._layout, others = find_layout(Path(self.file), vocabulary)
        self.columns = self._layout.columns
        rows = Rows(self._layout, self.columns, self._strict)
        self.rows, self.notes, self.problems = rows.points, rows.notes, rows.problems
        self.warnings: list[str] = []
        self.plain_notes: set[str] = set()  #: those of the notes that only say what a column is
        if others:
            self.notes.insert(0, f'Sheet "{self._layout.sheet.title}" was read, and not {_quoted(others)}.')
        for header in self.file.columns:
            self._place_of(str(header))
        self._select()
        self._sort_columns(vocabulary)
        if not self.rows and not self.problems:
            below = "" if self.file.in_memory else f" below the header in row {self._layout.header[0].number}"
            self.problems.append(f"there are no values{below}.")
        if not self.rows:
            self.finish()
        self._decimal = decimal_mark(cell for column in self.columns if column.role.kind for cell in self.cells(column))

    def finish(self) -> None:
        """Raise an InputError if there was any problem. Otherwise, note what was read although it does not show."""
        if self.problems:
            raise refusal(self.file, sorted(dict.fromkeys(self.problems), key=_row_of))
        unseen = self._layout.sheet.unseen
        if unseen.sheet:
            self.notes.append(f'Sheet "{self._layout.sheet.title}" is hidden in the workbook, but was read.')
        if labels := [column.label for column in self.columns if column.place in unseen.columns]:
            self.notes.append(f"Columns hidden in the workbook, but read like the others: {_quoted(labels)}.")
        for state, numbers in (("Hidden", unseen.rows), ("Struck through", unseen.struck)):
            if rows := [row for row in self.rows if row.number in numbers]:
                self.notes.append(f"{state} in the workbook, but used: {listing(rows)}. To leave a row out, delete it.")

    def complain(self, row: Row | None, column: Column, cause: Remark) -> None:
        """Add a problem of one cell or, with no row, of the header."""
        self.problems.append(_in_cell((row or self._layout.header[-1]).number, column.label, cause))

    def column(self, *roles: str) -> Column | None:
        """The column that has one of these roles. Two such columns are a problem."""
        found = [column for column in self.columns if column.role.name in roles]
        if len(found) > 1:
            labels = _quoted(column.label for column in found)
            way = f'--column "{found[-1].label}=ignore"'
            self.problems.append(f"the columns {labels} all give {roles[0]}. Keep one, or pass one over with {way}.")
        return found[0] if found else None

    def pass_over(self, column: Column, reason: str) -> None:
        self.notes.append(f'Column "{column.label}" is not used: {reason}.')

    def keep(self, wanted: Iterable[bool], others: str) -> None:
        """Keep some rows, and count the `others` in a note."""
        before, self.rows = len(self.rows), [row for row, kept in zip(self.rows, wanted, strict=True) if kept]
        if not self.rows:
            self.problems.append(f"there are only rows {others}, so there is nothing to use.")
            self.finish()
        if before > len(self.rows):
            self.notes.append(f"Rows {others}, and left out: {before - len(self.rows)}.")

    def cells(self, column: Column) -> list[Cell]:
        return [row.cells[column.place] for row in self.rows]

    def texts(self, column: Column) -> list[str]:
        cells = self.cells(column)
        for row, cell in zip(self.rows, cells, strict=True) if not self._layout.sheet.separator else ():
            if isinstance(cell, Doubtful):
                self.complain(row, column, cell.complaint)
        return [*map({cell: shown(cell) for cell in set(cells)}.__getitem__, cells)]

    def numbers(
        self, column: Column, bounds: Number | None = None, unit_of: UnitOf | None = None, *, gaps: bool = False
    ) -> Floats:
        """A column in SI. A cell that cannot be read is a problem, and NaN. An optional column may have `gaps`."""
        kind, cells = column.role.kind or "number", self.cells(column)
        try:
            if self._lacks_unit(column):
                raise ValueError(f"there is no unit. {self._how_to_give_a_unit(column)}")
            reader = CellReader(column.role.name, kind, column.unit, self._decimal, unit_of)
        except ValueError as error:
            self.complain(None, column, str(error))
            return np.full(len(cells), np.nan)
        values = reader.read(cells, self.ambient, blanks=gaps or column.role.optional)
        if bounds:
            for index in np.flatnonzero(~bounds.admits(values) & ~np.isnan(values))[: MOST_PROBLEMS + 1]:
                in_percent = kind == "fraction" and "%" in column.unit + shown(cells[index])
                typed = f"{100 * values[index]:g} %" if in_percent else ""
                reader.problems[index], values[index] = bounds.complaint(values[index], typed), np.nan
        for index, cause in reader.problems.items():
            self.complain(self.rows[index], column, cause)
        if reader.warning:
            self.warnings.append(f'Column "{column.label}": {reader.warning}')
        name = column.role.name.replace("a place", str(column.role.place))
        self.notes.append(f'Column "{column.label}" is {name}, {reader.summary(self.ambient)}.')
        self.plain_notes.update(() if reader.interprets(self.ambient) else self.notes[-1:])
        return values

    def settings(self, case: Case | None, *, bounded: bool) -> dict[str, Floats]:
        """The columns of a case's numbers, by dotted key. Gauge pressures and free air are those of each row's site."""
        keys = dict.fromkeys(each.role.name for each in self.columns if "." in each.role.name and each.role.kind)

        def read(dotted: str) -> Floats:
            column = self.column(dotted)
            assert column is not None
            return self.numbers(column, find_key(dotted)[1].number if bounded else None)

        site = {dotted: read(dotted) for dotted in keys if sets_the_ambient(dotted)}
        self.ambient = ambient_of_rows(case, site)
        return {dotted: site[dotted] if dotted in site else read(dotted) for dotted in keys}

    def holds_bores(self, column: Column) -> bool:
        """Whether a column headed "ID" is an inside diameter. Whole numbers that all differ only name the rows."""
        if plain_words(column.label) != "id":
            return False
        texts = {shown(cell)[:40] for cell in self.cells(column)}
        size = re.compile(r'\d*[.,]\d+(e-?\d+)?|[\d.,/ -]+(mm|cm|m|in|")', re.IGNORECASE)
        return any(map(size.fullmatch, texts)) or (len(texts) < len(self.rows) and all(map(str.isdigit, texts)))

    def _lacks_unit(self, column: Column) -> bool:
        return not column.unit and column.role.kind not in (None, *UNITLESS) and lack_units(self.cells(column))

    def _how_to_give_a_unit(self, column: Column) -> str:
        kind = column.role.kind or ""
        si = f" If such columns are all in SI ({SI_UNITS[kind]}), give --si." * self._can_be_si(column)
        return f'Add one to the header, or give it with --column "{column.label}=UNIT".{si}'

    def _can_be_si(self, column: Column) -> bool:
        """Tables in SI give angles in degrees, and air by volume as often as by mass."""
        return column.role.kind != "angle" and (column.role.kind != "air_flow" or begins_as_key(column.label))

    def _place_of(self, header: str) -> int | None:
        keys = [*map(header_key, self._layout.labels)]
        if header_key(header) in keys:
            return keys.index(header_key(header))
        self.problems.append(f'no column is headed "{header}". The headers are {_quoted(self._layout.labels[:30])}.')
        return None

    def _select(self) -> None:
        for header, value in self.file.where.items():
            if (place := self._place_of(str(header))) is not None and self.rows:
                found = {cell: label_key(shown(cell)) for cell in dict.fromkeys(row.cells[place] for row in self.rows)}
                if (wanted := label_key(str(value))) not in found.values():
                    values = _quoted(map(shown, [*found][:20]))
                    raise refusal(self.file, [f'no row has "{value}" in column "{header}". Some have {values}.'])
                self.keep((found[row.cells[place]] == wanted for row in self.rows), f'whose {header} is not "{value}"')

    def _sort_columns(self, vocabulary: Vocabulary) -> None:
        """Set aside the columns that are empty or not understood, and give their units to those in SI."""
        width = len(self.rows[0].cells) if self.rows else len(self._layout.labels)
        labels = [*self._layout.labels, *[""] * width][:width]
        filled = {place for place in range(width) if any(row.cells[place] != "" for row in self.rows)}
        self.columns = [column for column in self.columns if not self._only_names_rows(column)]
        understood = {column.place for column in self.columns}
        unknown = [(place, label) for place, label in enumerate(labels) if place not in understood]
        self._pass_unknown(unknown, filled, vocabulary.case_keys)
        columns, self.columns = self.columns, []
        for column in columns:
            others = (each.role for each in columns if each is not column)
            if self.file.in_memory and self._has_its_si_name(column, vocabulary):
                kind = column.role.kind or ""
                column = column._replace(unit="Pa abs" if kind == "pressure" else SI_UNITS[kind])
            elif self.file.si and self._lacks_unit(column) and self._can_be_si(column):
                column = column._replace(unit=SI_UNITS[column.role.kind or ""])
            if column.role is IGNORED:
                self.pass_over(column, "it is to be ignored")
            elif column.place not in filled and not self._strict and not vocabulary.lacks(others):
                self.pass_over(column, "it is empty")
            elif column.role.optional and column.role.kind != "angle" and self._lacks_unit(column):
                self.warnings.append(
                    f'Column "{column.label}" looks like {column.role.name}, which would change the answer. It has no '
                    f"unit, so it is not used. {self._how_to_give_a_unit(column)}"
                )
            else:
                self.columns.append(column)

    def _has_its_si_name(self, column: Column, vocabulary: Vocabulary) -> bool:
        named = column.label in vocabulary.in_si or begins_as_key(column.label) or bool(column.role.place)
        return named and not column.unit and column.role.kind not in (None, *UNITLESS)

    def _only_names_rows(self, column: Column) -> bool:
        bare = plain_words(column.label) == "id" and bool(column.role.kind) and not column.unit
        return bare and not self.holds_bores(column)

    def _pass_unknown(self, columns: Sequence[tuple[int, str]], filled: set[int], case_keys: bool) -> None:
        unused, telling = [], []
        for place, label in columns:
            if (case_keys and begins_as_key(label)) or (self._strict and label):
                self.problems.append(_in_cell(self._layout.header[0].number, label[:80], _not_a_key(label)))
            elif not label and place in filled and place > 0 and self._strict:
                self.problems.append(f"column {place + 1} has values and no header.")
            elif label and could_matter(label, [row.cells[place] for row in self.rows[:1000]]):
                telling.append(label[:60])
            elif label or place in filled:
                unused.append(label[:60] or f"column {place + 1}, with no header")
        if unused:
            self.notes.append(f"Columns not used: {_quoted(unused)}.")
        if telling:
            self.warnings.append(
                f"Columns not used, though they could change the answer: {_quoted(telling)}. Say what each holds with "
                f'--column "{telling[0]}=KEY", where KEY is a key such as riser.diameter, or "ignore".'
            )


def _in_cell(row: int, column: str, cause: Remark) -> Finding:
    if row == HEADER:
        return Finding("problem.column", column=column, problem=cause)
    return Finding("problem.cell", row=row, column=column, problem=cause)


def _not_a_key(label: str) -> str:
    try:
        dotted, key = find_key(re.split(r" *[\[(,](?!\d+\])| ", label)[0][:80])
    except InputError as error:
        return str(error)
    if key.table:
        return f"{dotted} is a table. Name one of its keys."
    return f'write "{dotted} [unit]".' if key.number else f"{dotted} is a name, and takes no unit."


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _row_of(problem: Remark) -> int:
    return finding_in(problem).values.get("row", 0)
