"""The arguments that commands share, and how they become a case."""

import collections
import contextlib
import enum
import re
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

import riserflow
from riserflow import cases, printing
from riserflow.printing.terminal import listed, printable
from riserflow.reading.echoes import InputEcho, announce
from riserflow.solver.findings import Finding, Remark


class System(enum.StrEnum):
    SI = "si"
    US = "us"

    @property
    def fmt(self) -> "printing.units.Formatter":
        return printing.units.Formatter(us=self is System.US)


CaseName = Annotated[str, typer.Argument(metavar="CASE", help="A case file, or a bundled case's name.")]
DataFile = Annotated[Path, typer.Argument(metavar="DATA", help="A CSV or xlsx table of measurements.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help='Change a key, as in air.flow="3 kg/s". Repeatable.'),
]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Run a file of your own closures or models first."),
]
Plot = Annotated[Path | None, typer.Option("--plot", metavar="FILE", help="Draw to a PNG, SVG or PDF file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object, in SI.")]
UnitSystem = Annotated[System, typer.Option("--units", case_sensitive=False, help="The units to print in.")]
Checks = Annotated[bool, typer.Option("--checks", help="Make every check, as run does. It takes milliseconds a point.")]
InTime = Annotated[
    bool, typer.Option("--in-time", help="Check a start and a restart too: their loads, peak pressure and first surge.")
]
Workers = Annotated[int | None, typer.Option(help="Threads to use. The default is one per core.")]

_KINDS_OF_INPUT = {".toml": "a case file", ".xlsx": "a workbook"}


def load_plugins(plugins: list[Path] | None) -> None:
    for path in plugins or ():
        from riserflow.reading.plugins import load_plugin

        load_plugin(path)


def read_case(
    name: str, settings: list[str] | None, plugins: list[Path] | None, *, echo: bool = True
) -> "riserflow.Case":
    """The case, after the plug-ins that it may name and with the changes of --set. One that has no effect says so.

    A command whose own output says how the values were read needs no `echo`.
    """
    from riserflow.solver.case.effects import why_ignored

    case = read_quietly(name, settings, plugins, echo=echo)
    for key in keys_set(settings):
        if reason := why_ignored(case, key):
            warn(Finding("problem.no-effect", key=key, reason=reason))
    return case


def read_quietly(
    name: str, settings: list[str] | None, plugins: list[Path] | None, *, echo: bool = True
) -> "riserflow.Case":
    """`read_case`, for a study that varies the case and so must judge for itself which keys have an effect."""
    from riserflow.reading.values import split_setting

    load_plugins(plugins)
    changes = dict(map(split_setting, settings or ()))
    case = riserflow.load_case(name, {key: value or None for key, value in changes.items()})
    for key, count in collections.Counter(keys_set(settings)).items():
        if count > 1:
            warn(f"{key} is set more than once. The last value is used, and the others have no effect.")
    if echo:
        # The user did not type a bundled case's own values.
        _echo(
            case,
            but={} if name.lower() not in cases.paths() or Path(name).is_file() else riserflow.load_case(name).readings,
        )
    return case


def change_case(case: "riserflow.Case", changes: Mapping[str, Any]) -> "riserflow.Case":
    """The case with the changes that a command's own options make."""
    changed = riserflow.change_case(case, changes)
    _echo(changed, but=case.readings)
    return changed


def _echo(case: "riserflow.Case", but: Mapping[str, str]) -> None:
    announce((key, reading) for key, reading in case.readings.items() if reading != but.get(key))


@contextlib.contextmanager
def printing_echoes() -> Iterator[None]:
    """Print each `InputEcho` at the end, unless the input is refused. Standard error leaves JSON output whole."""
    show_other = warnings.showwarning
    echoes: list[str] = []

    def show(message: Warning | str, *details: Any, **named: Any) -> None:
        if isinstance(message, InputEcho):
            echoes.append(str(message))
        else:
            show_other(message, *details, **named)

    try:
        with warnings.catch_warnings(action="always", category=InputEcho):
            warnings.showwarning = show
            yield
    except riserflow.InputError:
        echoes.clear()
        raise
    finally:
        if echoes:
            print(printable(listed("Input", dict.fromkeys(echoes))), file=sys.stderr)


def keys_set(settings: list[str] | None) -> list[str]:
    """The keys that --set gives a value."""
    from riserflow.reading.values import split_setting
    from riserflow.solver.case import find_key

    return [find_key(key)[0] for key, value in map(split_setting, settings or ()) if value]


def model_names(typed: list[str] | None) -> list[str] | None:
    """The models that --model names, each once. A comma parts them, unless it is within "mine(a=1, b=2)"."""
    names = [name.strip() for each in typed or () for name in re.split(r",(?![^(]*\))", each)]
    return [*dict.fromkeys(names)] or None


def warn(message: Remark) -> None:
    """A warning about the command itself. It goes to standard error, so that it leaves JSON output whole."""
    print(printable(listed("Warning", [message])), file=sys.stderr)


def guard_files(
    inputs: Sequence[str | Path | list[Path] | None],
    *outputs: Path | None,
    plot: Path | None = None,
    sweep: Path | None = None,
    case_file: Path | None = None,
) -> None:
    """Refuse, before any work is done, an output that cannot be written or would replace what it must not.

    `inputs` holds the case's name, any tables, and the list of plug-ins. A `sweep` checks the rest of its own file.
    """
    written = [path for path in (*outputs, plot, case_file) if path is not None]
    if not written and sweep is None:
        return
    from riserflow.files.atomic import check_writable
    from riserflow.files.clashes import refuse_clashes

    if plot is not None:
        from riserflow.plots.style import image_format

        image_format(plot)
    read = [path for each in inputs if each for path in (each if isinstance(each, list) else [each])]
    refuse_clashes([*read, *cases.paths().values()], [sweep, *written] if sweep else written)
    for path in written:
        check_writable(path)
        kind = _KINDS_OF_INPUT.get(path.suffix.lower())
        if kind and path.exists() and not (path == case_file and kind == "a case file"):
            raise riserflow.InputError(f"{path}: this is {kind}, and the output is not. Choose another name.")
