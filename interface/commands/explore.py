"""The command that opens the explorer."""

import importlib.util
import threading
import webbrowser
from typing import Annotated

import typer

import riserflow
from riserflow.commands.options import CaseName, Plugins, Settings, System, UnitSystem, printing_echoes, read_case
from riserflow.printing.terminal import say

_HOW_TO_GET_IT = """\
The explorer needs the optional extra "explore". riserflow is not on PyPI, so install it by its path or its git URL:
  in a clone:   uv run --extra explore riserflow explore CASE
  as a tool:    uv tool install "PATH/TO/CLONE[explore]"
  with pip:     pip install "PATH/TO/CLONE[explore]"
  from git:     pip install "riserflow[explore] @ git+URL\""""


def explore(
    case: CaseName,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, metavar="N", help="The default is 8642 if that is free. 0 takes any free port."),
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
    settings: Settings = None,
    units: UnitSystem = System.SI,
    plugins: Plugins = None,
) -> None:
    """Open a local page with sliders, on which the pump answers as you move them."""
    if importlib.util.find_spec("bokeh") is None:
        raise riserflow.InputError(_HOW_TO_GET_IT)
    from riserflow.explorer.server import serve

    def announce(address: str) -> None:
        say(f"The explorer is at {address} on this machine only. Press Ctrl+C to stop it.")
        if not no_browser:
            # A browser that runs in the terminal would hold up the server that it waits for.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with printing_echoes():  # now, and not when the server stops
        loaded = read_case(case, settings, plugins)
    serve(loaded, port, units.value, announce)
