"""Finding a table in a file: its sheet or separator, its header and its rows."""

import itertools
import math
from pathlib import Path
from typing import NamedTuple

from riserflow.closures.support.errors import InputError
from riserflow.reading.frames import sheet_of
from riserflow.reading.headers import Heading, Role, Vocabulary, begins_as_key
from riserflow.reading.separated import separated_sheets
from riserflow.reading.sheets import LARGEST_TABLE, Cell, Doubtful, OverLimitError, Row, Sheet, is_numeric
from riserflow.reading.spaced import SPACE, spaced_sheets
from riserflow.reading.table_file import TableFile
from riserflow.reading.text import decode, read_bytes, refusal, tidy
from riserflow.reading.workbooks import worksheets

MOST_TITLE_ROWS = 100
MOST_TITLE_CELLS = 2000
_DEEPEST_HEADER = 3


class Column(NamedTuple):
    """A column that was understood."""

    place: int
    label: str
    role: Role
    unit: str


class Layout(NamedTuple):
    """Where a table lies in a sheet."""

    sheet: Sheet
    titles: list[Row]
    header: list[Row]
    labels: list[str]  #: each column's header, its rows joined
    headings: list[Heading | None]
    following: list[Row]  #: the rows below the header that were already taken from the sheet

    @property
    def columns(self) -> list[Column]:
        both = enumerate(zip(self.labels, self.headings, strict=True))
        return [Column(place, label, *heading) for place, (label, heading) in both if heading]

    @property
    def roles(self) -> list[Role]:
        return [heading.role for heading in self.headings if heading]

    @property
    def merit(self) -> tuple[int, int]:
        """How many columns are understood, and how many of them have a unit."""
        known = [heading for heading in self.headings if heading]
        return len(known), sum(bool(heading.unit) for heading in known)

    @property
    def likeness(self) -> tuple[tuple[int, int], bool, float]:
        """How much this looks like a header: it is understood, has only words, and fits the values below it."""
        below = self.following[0].cells if self.following else []
        fits = len(below) == len(self.labels) > 1 and any(map(is_numeric, below))
        return self.merit, not any(map(is_numeric, self.labels)), math.inf if fits else len(self.labels)


def shown(cell: Cell) -> str:
    """A cell as text."""
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}"


def find_layout(path: Path, vocabulary: Vocabulary) -> tuple[Layout, list[str]]:
    """The file's table, and the titles of the other worksheets that hold something."""
    layouts, errors = [], []
    sheets = _sheets(path, vocabulary)
    for sheet in sheets:
        try:
            layouts += _layout_in(sheet, vocabulary)
        except InputError as error:
            # A wrong separator can make a file look broken.
            errors.append(error)
    complete = [layout for layout in layouts if not vocabulary.lacks(layout.roles)]
    if complete and complete[0].sheet.title:
        if vocabulary.strict and len(complete) > 1:
            titles = ", ".join(f'"{each.sheet.title}"{" (hidden)" * each.sheet.unseen.sheet}' for each in complete[:10])
            raise refusal(path, [f"the sheets {titles} each hold a table. Keep one."])
        return complete[0], [layout.sheet.title for layout in layouts if layout is not complete[0]]
    if complete:
        return max(complete, key=lambda layout: layout.merit), []
    if errors:
        # To a wrong separator, a row of too many cells looks like one cell whose quote is not closed.
        raise max(errors, key=lambda error: isinstance(error, OverLimitError))
    if not layouts:
        raise refusal(path, ["the file is empty."])
    best = max(layouts, key=lambda layout: layout.likeness)
    # A misspelt case key has a better message of its own.
    if vocabulary.strict and any(map(begins_as_key, best.labels)):
        return best, []
    headers = ", ".join(f'"{label[:40]}"' for label in best.labels[:20] if label)
    problems = [f"there is no column of {text}." for text in vocabulary.lacks(best.roles)]
    likeliest = f"the likeliest header near the top of the file is row {best.header[0].number}: {headers}."
    way = 'to say what a column holds, give --column "HEADER=NAME [UNIT]".'
    spaces = ["where spaces part the columns, give each one header, and put two spaces between headers."]
    raise refusal(path, [*problems, likeliest, *spaces * (sheets[-1].separator == SPACE), way])


def layout_in_memory(table: TableFile, vocabulary: Vocabulary) -> Layout:
    """That of a DataFrame or a dictionary, whose header needs no finding."""
    sheet = sheet_of(table.path)
    layout = _with_header(sheet, [*sheet.rows], 0, 1, vocabulary)
    if (lacking := vocabulary.lacks(layout.roles)) and not (
        vocabulary.strict and any(map(begins_as_key, layout.labels))
    ):
        headers = ", ".join(f'"{label[:40]}"' for label in layout.labels[:20]) or "none"
        names = f" In SI, the names are: {', '.join(vocabulary.in_si)}." if vocabulary.in_si else ""
        raise refusal(
            table, [*(f"there is no column of {text}." for text in lacking), f"its columns are {headers}.{names}"]
        )
    return layout


def _sheets(path: Path, vocabulary: Vocabulary) -> list[Sheet]:
    """Each place where the file's table may be. The content tells the format, whatever the name."""
    data = read_bytes(path, LARGEST_TABLE)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old .xls workbook, or has a password. Save it as plain .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        return worksheets(data, path)
    text = decode(data, str(path))
    return [*separated_sheets(text, path), *spaced_sheets(text, path, vocabulary.knows)]


def _layout_in(sheet: Sheet, vocabulary: Vocabulary) -> list[Layout]:
    """The first header that has all the needed columns, or else the nearest to it. A blank sheet has none."""
    rows, tried = [*itertools.islice(sheet.rows, MOST_TITLE_ROWS + _DEEPEST_HEADER)], []
    if len(vocabulary.needs) > 1 and all(len(row.cells) == 1 for row in rows):
        # This separator parts nothing, so the table is not here. The top rows do for the message.
        del rows[_DEEPEST_HEADER:]
    passed = 0
    for start, first in enumerate(rows[: MOST_TITLE_ROWS + 1]):
        numeric = any(map(is_numeric, first.cells))
        depths = [_with_header(sheet, rows, start, start + 1, vocabulary)]
        for end in range(start + 2, min(start + _DEEPEST_HEADER, len(rows)) + 1):
            if any(map(is_numeric, rows[end - 1].cells)):
                break
            depths.append(_with_header(sheet, rows, start, end, vocabulary))
        layout = max(depths, key=lambda layout: layout.merit)
        # A title such as "riser.lift; 3 m" is no header.
        if numeric and layout.merit[0] == 1:
            layout = layout._replace(headings=[None] * len(layout.labels))
        if not vocabulary.lacks(layout.roles):
            return [layout]
        tried.append(layout)
        passed += sum(cell != "" for cell in first.cells)
        if passed > MOST_TITLE_CELLS:
            break
    return [max(tried, key=lambda layout: layout.likeness)] if tried else []


def _with_header(sheet: Sheet, rows: list[Row], start: int, end: int, vocabulary: Vocabulary) -> Layout:
    labels, headings, group = [], [], ""
    for cells in itertools.zip_longest(*(row.cells for row in rows[start:end]), fillvalue=""):
        top, *lower = (tidy(shown(cell)) for cell in cells)
        lower = [text for text in lower if text.strip("-[]()")]
        # A header that is merged across columns is saved in the first of them.
        group = top or (group if lower else "")
        label = ", ".join(filter(None, [group, *lower]))
        heading = vocabulary.recognise(label) if label and not is_numeric(label) else None
        if heading is None and top and lower and (alone := vocabulary.recognise(top)) and alone.role.kind is None:
            heading = alone
        labels.append(label)
        headings.append(heading)
    for place, label in enumerate(labels):
        others = (each.role for other, each in enumerate(headings) if each and other != place)
        if (role := vocabulary.if_words(label)) and _holds_words(place, rows[end:]) and not vocabulary.lacks(others):
            headings[place] = Heading(role)
    if any(each and each.role.name in vocabulary.stood_in_for for each in headings):
        headings = [None if each and each.role.standby else each for each in headings]
    return Layout(sheet, rows[:start], rows[start:end], labels, headings, rows[end:])


def _holds_words(place: int, below: list[Row]) -> bool:
    cells = [cell for row in below for cell in row.cells[place : place + 1] if cell != ""]
    return bool(cells) and not any(is_numeric(cell) or isinstance(cell, Doubtful) for cell in cells)
