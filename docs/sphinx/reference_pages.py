"""Writes the pages of docs/reference/ before each build, from the public names and the commands."""

import html
import inspect
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import typer.main
from sphinx.application import Sphinx
from sphinx.config import Config

import riserflow
import riserflow.cli
from riserflow.solver.case.fields import Table

MODULES = {"Functions and results": riserflow, "Plots": riserflow.plots, "Writing closures": riserflow.closures}


def public(module: ModuleType) -> dict[str, object]:
    """What a module exports, by its full name."""
    return {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__ if name != "__version__"}


def group_of(value: object) -> str:
    if inspect.isclass(value):
        return "Tables of a case" if issubclass(value, Table) else "Classes"
    return "Functions" if callable(value) else "Constants"


def module_page(title: str, module: ModuleType) -> Iterator[str]:
    """A table of the module's names, for each of which autosummary makes a page."""
    yield from [title, "=" * len(title), "", f".. automodule:: {module.__name__}", ""]
    groups: dict[str, list[str]] = {"Functions": [], "Classes": [], "Tables of a case": [], "Constants": []}
    for name, value in public(module).items():
        if not inspect.ismodule(value):
            groups[group_of(value)].append(name.rpartition(".")[2])
    for group, names in groups.items():
        if names:
            yield from [group, "-" * len(group), "", ".. autosummary::", "   :toctree:", "   :signatures: none", ""]
            yield from [*(f"   {name}" for name in names), ""]


def commands_page() -> Iterator[str]:
    yield from ["# Command options", "", "[Commands](../commands.md) explains what they do.", ""]
    for name, command in typer.main.get_command(riserflow.cli.app).commands.items():
        yield from [f"## riserflow {name}", "", command.help, "", "| Argument or option | Meaning |", "|---|---|"]
        for option in command.params:
            if described := option.get_help_record(typer.Context(command)):
                spelling, meaning = (text.replace("|", r"\|") for text in described)
                meaning = re.sub(r"--[\w-]+", r"`\g<0>`", html.escape(meaning, quote=False))
                yield f"| `{spelling}` | {meaning} |"
        yield ""


def write_pages(app: Sphinx, config: Config) -> None:
    folder = Path(app.srcdir, "reference")
    # A name that is no longer public must not keep its page.
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    pages = {f"{module.__name__}.rst": module_page(title, module) for title, module in MODULES.items()}
    pages["options.md"] = commands_page()
    for name, lines in pages.items():
        (folder / name).write_text("\n".join(lines), encoding="utf-8")

    # Where file names ignore letter case, `Envelope` and `envelope` would share a page.
    classes = [name for module in MODULES.values() for name, value in public(module).items() if inspect.isclass(value)]
    config.autosummary_filename_map = {name: f"{name}-class" for name in classes}
    config.autosummary_generate = [f"reference/{name}" for name in pages]


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", write_pages)
    return {"parallel_read_safe": True}
