"""The `riserflow` command. Exit status: 0 for any physical answer, 2 for bad input, 1 where the solver failed."""

import atexit
import functools
import gc
import io
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

import riserflow
from riserflow import printing
from riserflow.commands import (
    benchmarking,
    catalogue,
    comparing,
    curves,
    design,
    explore,
    maps,
    measured,
    single,
    sweeps,
    transients,
)
from riserflow.commands.options import System, printing_echoes
from riserflow.printing.terminal import printable
from riserflow.version import VERSION


def _with_plain_errors(command: Callable[..., None]) -> Callable[..., None]:
    """The command, with its echoes printed, and our own errors in its units."""

    @functools.wraps(command)
    def run(**options: Any) -> None:
        try:
            with printing_echoes():
                command(**options)
        except (riserflow.InputError, riserflow.SolverError) as error:
            print(printable(printing.wording.problems(error, options.get("units", System.SI).fmt)), file=sys.stderr)
            sys.exit(2 if isinstance(error, riserflow.InputError) else 1)

    return run


app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)

for command in (
    single.run, single.show, single.check, single.report, explore.explore, maps.regime_map,
    curves.curve, design.size, design.pumped, transients.simulate, sweeps.sweep, sweeps.uncertainty,
    comparing.compare, benchmarking.benchmark, measured.validate, measured.calibrate,
    catalogue.new, catalogue.cases, catalogue.closures,
):  # fmt: skip
    app.command(command.__name__.removeprefix("regime_"))(_with_plain_errors(command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"riserflow {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """A one-dimensional simulator of airlift pumps. Try: riserflow run kalenik"""


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    app(arguments, prog_name="riserflow")


def program() -> None:
    """`main`, as a process of its own.

    Nearly all its objects are those of the libraries, and last to the end. Python's collector would spend a third
    of a short command on them: again and again as they load, and once more at exit.
    """
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    main()
