"""Run this file to write docs/case-keys.md from the keys' declarations. A test keeps that page current."""

from collections.abc import Iterator
from pathlib import Path

from riserflow import Case
from riserflow.solver.case.describing import docstrings
from riserflow.solver.case.fields import Table, describe_keys, keys_of

OPENING = """# Case keys

<!-- Made by `python docs/sphinx/case_keys.py`. Edit the declarations in solver/case/, not this page. -->

Each key is shown with its SI unit and any default, as Python has them. A [case file](case-file.md) gives each value
with [a unit of your choice](case-file.md#units). [Closures](closures.md) has the choices for `[model]`.
"""


def rows(table: type[Table]) -> Iterator[str]:
    yield from ["| Key | Meaning |", "|---|---|"]
    for key in describe_keys(table):
        default = key.default if key.default in ("", "required") else f"default {key.default}"
        declared = keys_of(table).get(key.name)
        holds = key.holds
        if declared and declared.table:
            holds = "list of tables" if declared.repeated else "table"
        yield f"| `{key.name}` | {key.meaning} *({', '.join(filter(None, [holds, default]))})* |"
    yield ""


def sections(table: type[Table], path: str = "") -> Iterator[str]:
    """A table's keys, and then the tables within it. Keys that hold the same kind of table share a section."""
    yield from rows(table)
    within: dict[type[Table], list[str]] = {}
    for name, key in keys_of(table).items():
        if key.table:
            within.setdefault(key.table, []).append(name)
    for inner, (name, *others) in within.items():
        header = f"[[{path}{name}]]" if keys_of(table)[name].repeated else f"[{path}{name}]"
        yield from [f"{'###' if path else '##'} `{header}`", "", docstrings(inner)[""], ""]
        if others:
            yield from [f"The same keys serve {', '.join(f'`{other}`' for other in others)}.", ""]
        yield from sections(inner, f"{path}{name}.")


def page() -> str:
    return "\n".join([OPENING, *sections(Case)])


if __name__ == "__main__":
    (Path(__file__).parents[1] / "case-keys.md").write_text(page(), encoding="utf-8")
