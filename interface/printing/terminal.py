"""Printing for the commands."""

import dataclasses
import itertools
import json
import math
import os
import re
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from riserflow.solver.findings import Remark

WIDTH = 110

#: One row of a table.
Cells = Sequence[str]


def printable(text: str) -> str:
    """A user's text must not steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def say(*blocks: str) -> None:
    """Print the blocks that are not empty. A reader that stops early, as `head` does, does not stop the command."""
    try:
        print(printable("\n".join(filter(None, blocks))), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def paragraph(text: str, width: int = WIDTH) -> str:
    return textwrap.fill(text, width, break_on_hyphens=False)


def labelled(rows: Sequence[tuple[str, str]], width: int = WIDTH + 10) -> str:
    """Labels in a column, each with its text beside it. A long text is wrapped under itself."""
    margin = max(len(label) for label, _ in rows) + 2
    wrapper = textwrap.TextWrapper(width, subsequent_indent=" " * margin, break_on_hyphens=False)
    return "\n".join(wrapper.fill(label.ljust(margin) + text) for label, text in rows)


def listed(label: str, lines: Iterable[Remark], width: int = WIDTH) -> str:
    """Each line behind a label, wrapped."""
    return "\n".join(
        textwrap.fill(f"{label}: {line}", width, subsequent_indent="  ", break_on_hyphens=False) for line in lines
    )


def say_json(value: Any) -> None:
    say(json.dumps(_plain(value), indent=2, allow_nan=False))


def fields_of(record: Any, *omitted: str) -> dict[str, Any]:
    """A result's fields. The checks that it left out go by their names."""
    names = (
        field.name.replace("left_out", "unchecked") for field in dataclasses.fields(record) if field.name not in omitted
    )
    return {name: getattr(record, name) for name in names}


def _plain(value: Any) -> Any:
    """Records become objects, arrays lists, and a value that does not exist null."""
    if type(value) is float or isinstance(value, str):
        return None if isinstance(value, float) and not math.isfinite(value) else value

    if dataclasses.is_dataclass(value):
        value = fields_of(value)
    for method in ("_asdict", "to_dict", "tolist"):
        value = getattr(value, method)() if hasattr(value, method) else value
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return _plain(float(value)) if isinstance(value, float) else value


def table(rows: Iterable[Cells], indent: str = "  ") -> str:
    """Rows of text in aligned columns."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in itertools.zip_longest(*rows, fillvalue="")]
    return "\n".join(indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
