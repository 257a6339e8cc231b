"""The command that sets models side by side over many pumps."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import riserflow
from riserflow import printing
from riserflow.commands import options, sweeps
from riserflow.commands.table_options import Columns, InSi, Where
from riserflow.printing.terminal import listed, say, say_json

if TYPE_CHECKING:
    from riserflow.solver.quantities import Dataset


def benchmark(
    case: options.CaseName,
    vary: sweeps.Vary = None,
    points: sweeps.Points = None,
    model: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="An analytical model. Repeatable; the default is all of them."),
    ] = None,
    columns: Columns = None,
    si: InSi = False,
    where: Where = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.h5", help="Save the results.")] = None,
    csv: sweeps.Csv = None,
    plot: options.Plot = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
    units: options.UnitSystem = options.System.SI,
    plugins: options.Plugins = None,
) -> None:
    """Set analytical models beside the numerical one over a grid or a table, and say why they differ."""
    from riserflow.api.benchmarks import run_benchmark
    from riserflow.files.table import write_csv
    from riserflow.sweeps.running import plan_sweep

    options.guard_files([case, points, plugins], out, csv, plot=plot)
    listed_points = sweeps.chosen_table(vary, points, columns, si, where)
    loaded = options.read_quietly(case, settings, plugins)
    plan = plan_sweep(loaded, sweeps.read_values(loaded, vary, listed_points, as_json), not points, 0, on_disk=True)
    sweeps.warn_of_idle_settings(plan, settings)
    found = run_benchmark(plan, options.model_names(model), out, sys.stderr.isatty())
    if csv:
        write_csv(found, csv)
    present_benchmark(found, plot, as_json, units)


def present_benchmark(found: "Dataset", plot: Path | None, as_json: bool, units: options.System) -> None:
    from riserflow.files.findings import revived
    from riserflow.solver.studies.sweeps.columns import varied_keys
    from riserflow.solver.studies.sweeps.verdicts import case_of

    warnings = revived(found.attrs, "warnings")
    if as_json:
        about = {"points": found["air_flow"].size, "varied": varied_keys(found)}
        say_json(about | {"models": printing.benchmarks.by_model(found), "warnings": warnings})
    else:
        said = listed("Warning", printing.wording.all_worded(warnings, units.fmt))
        say(*printing.benchmarks.blocks(found, case_of(found).name), said and f"\n{said}")
    if plot:
        riserflow.plots.save(riserflow.plots.benchmark(found, units=units), plot)
