"""The keys of a table in words. Their meanings are read from the source, and only when someone asks for them."""

import ast
import inspect
import itertools
import textwrap
from collections.abc import Iterable
from typing import NamedTuple

_WIDTH = 100


class KeyDescription(NamedTuple):
    """One key of a table, as `help` and the manual give it."""

    name: str
    holds: str  #: its SI unit, or else "number", "text", "true or false", a table's name, or "list of" one
    default: str  #: in SI; or "required"; or empty, where the meaning says what leaving it out does
    meaning: str


def docstrings(record: type) -> dict[str, str]:
    """The text under each field of a class, on one line. The class's own docstring has the name ""."""
    (declared,) = ast.parse(textwrap.dedent(inspect.getsource(record))).body
    assert isinstance(declared, ast.ClassDef)
    found = {"": ast.get_docstring(declared) or ""}
    for field, after in itertools.pairwise(declared.body):
        if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr):
            found[ast.unparse(field.target)] = " ".join(ast.literal_eval(after.value).split())
    return found


def as_docstring(summary: str, keys: Iterable[KeyDescription]) -> str:
    """In NumPy's style."""
    lines = [summary, "", "Attributes", "----------"]
    for key in keys:
        default = key.default if key.default in ("", "required") else f"default {key.default}"
        lines.append(f"{key.name} : {', '.join(filter(None, [key.holds, default]))}")
        lines += textwrap.wrap(key.meaning, _WIDTH, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines)
