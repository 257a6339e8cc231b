"""Commands that list what there is, or give something to start from."""

import tomllib
from pathlib import Path
from typing import Annotated

import typer

import riserflow
from riserflow import cases as bundled
from riserflow import printing
from riserflow.commands.options import Plugins, load_plugins
from riserflow.printing.terminal import say


def new(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE.toml]", help="Without it, print the text.")] = None,
    source: Annotated[str | None, typer.Option("--from", metavar="NAME", help="Copy this bundled case.")] = None,
) -> None:
    """Write a commented case file to edit."""
    from riserflow.closures.support.errors import suggest
    from riserflow.files.atomic import write_bytes, writing

    paths = bundled.paths()
    if source is not None and source.lower() not in paths:
        raise riserflow.InputError(f'"{source}" is not a bundled case. {suggest(source, paths)}')
    text = paths[source.lower()].read_text(encoding="utf-8") if source else bundled.template()
    if file is None:
        say(text.rstrip())
        return
    with writing(file):
        if file.exists():
            raise riserflow.InputError(f"{file} already exists, and is left as it is. Choose another name.")
    write_bytes(file, text.encode())
    say(f"Wrote {file}. Edit it, then: riserflow run {file}")


def cases() -> None:
    """List the bundled cases."""
    for name, path in bundled.paths().items():
        case = tomllib.loads(path.read_text(encoding="utf-8"))
        say(f"{name:<17}{case['name']}", f"{'':<17}{case['description']}")


def closures(
    name: Annotated[
        str | None, typer.Argument(help="A closure or a kind, to see its equation, source and range.")
    ] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print them all as a page of the manual.")] = False,
    plugins: Plugins = None,
) -> None:
    """List the closures: void, friction, regime maps and settling."""
    load_plugins(plugins)
    say(
        printing.catalogue.markdown()
        if markdown
        else printing.catalogue.details(name)
        if name
        else printing.catalogue.listing()
    )
