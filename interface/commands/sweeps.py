"""Commands that solve very many points."""

import collections
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import riserflow
from riserflow import printing
from riserflow.commands import options
from riserflow.commands.table_options import Columns, InSi, Where, refuse_without_a_table, table_file
from riserflow.printing.terminal import fields_of, listed, printable, say, say_json, table
from riserflow.solver.findings import Finding

if TYPE_CHECKING:
    from riserflow.solver.quantities import Dataset
    from riserflow.solver.studies.sweeps.plan import Plan
    from riserflow.solver.studies.sweeps.uncertainty import Uncertainty

#: A sweep of no more points than this is printed whole.
_FEW = 30

Vary = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY=VALUES",
        help='A list "2 m, 3 m", steps "2 m:9 m:8" (add ":log" for ratios), or "all" closures. Repeat for a grid.',
    ),
]
Points = Annotated[Path | None, typer.Option(metavar="DATA", help="A table of points, in place of a grid.")]
Csv = Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Also save a table.")]


def _varied(case: "riserflow.Case", vary: list[str] | None, read: Any) -> dict[str, Any]:
    from riserflow.reading.values import split_setting, surprises

    pairs = [split_setting(each) for each in vary or ()]
    if len(dict(pairs)) < len(pairs):
        raise riserflow.InputError("A key is varied twice. Put all its values in one --vary.")
    values = {key: read(key, text) for key, text in pairs}
    for message in surprises(case, values):
        options.warn(message)
    return values


def chosen_table(
    vary: list[str] | None, points: Path | None, columns: list[str] | None, si: bool, where: list[str] | None
) -> "riserflow.TableFile | None":
    """The table of points, or None for a grid."""
    if bool(vary) == bool(points):
        raise riserflow.InputError('Give either --vary, as in air.flow="10 Nm3/h:90 Nm3/h:9", or --points.')
    if points:
        return table_file(points, columns, si, where)
    refuse_without_a_table("--points", columns, si, where)
    return None


def read_values(
    case: "riserflow.Case", vary: list[str] | None, points: "riserflow.TableFile | None", as_json: bool
) -> dict[str, Any]:
    """The values of each key. What the table's reader has to say is printed."""
    from riserflow.reading.points import read_points
    from riserflow.reading.values import typed_values

    if points is None:
        return _varied(case, vary, typed_values)
    read = read_points(points, case)
    if read.notes and as_json:
        print(printable(listed("Table", read.notes)), file=sys.stderr)
    elif read.notes:
        say(listed("Table", read.notes))
    return read


def warn_of_idle_settings(plan: "Plan", settings: list[str] | None) -> None:
    from riserflow.solver.case.editing import displaced
    from riserflow.solver.studies.sweeps.idle import idle_key

    for key in dict.fromkeys(options.keys_set(settings)):
        if rival := next((each for each in plan.axes if key in (each, *displaced(each))), None):
            options.warn(f"--set {key} has no effect: {rival} is varied, and takes its place.")
        elif message := idle_key(plan, key):
            options.warn(message)


def sweep(
    case: options.CaseName,
    vary: Vary = None,
    points: Points = None,
    columns: Columns = None,
    si: InSi = False,
    where: Where = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.h5", help="Stream to this file, or resume the sweep that it holds.")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Start again if that file exists.")] = False,
    csv: Csv = None,
    profiles: Annotated[int, typer.Option(metavar="ROWS", help="Keep each point's profile, with this many rows.")] = 0,
    stability: Annotated[
        bool, typer.Option("--stability", help="Add each point's stability, growth rate and period.")
    ] = False,
    checks: options.Checks = False,
    only: Annotated[
        str | None, typer.Option(metavar="NAMES", help='Work out these outputs alone, as in "liquid_flow, verdict".')
    ] = None,
    plot: options.Plot = None,
    output: Annotated[
        str | None, typer.Option(metavar="NAME", help="What to plot. The default is the delivery.")
    ] = None,
    workers: options.Workers = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
    units: options.UnitSystem = options.System.SI,
    plugins: options.Plugins = None,
) -> None:
    """Solve a grid or a table of variations."""
    from riserflow.files.table import write_csv
    from riserflow.solver.studies.sweeps.columns import OF_STABILITY, is_of_checks
    from riserflow.solver.studies.sweeps.engine import outline
    from riserflow.sweeps.running import Crew, plan_sweep, run_plan

    options.guard_files([case, points, plugins], csv, plot=plot, sweep=out)
    if output is not None and plot is None:
        raise riserflow.InputError("--output chooses what --plot draws. Give --plot too, as in --plot sweep.png.")
    listed_points = chosen_table(vary, points, columns, si, where)
    loaded = options.read_quietly(case, settings, plugins)
    values = read_values(loaded, vary, listed_points, as_json)
    stability, checks = stability or output in OF_STABILITY, checks or is_of_checks(output or "")
    names = None if only is None else [*only.replace(",", " ").split(), *filter(None, [output])]
    plan = plan_sweep(loaded, values, not points, profiles, out is not None, stability, checks, names)
    if plot:
        from riserflow.plots.maps import drawable

        drawable(outline(plan), output)
    warn_of_idle_settings(plan, settings)
    try:
        dataset = run_plan(plan, Crew(workers, scheduler, sys.stderr.isatty()), out, overwrite, options.warn)
    except KeyboardInterrupt:
        kept = (
            f"{out} has every finished chunk; the same command resumes." if out else "With --out, a sweep can resume."
        )
        print(f"Stopped. {kept}", file=sys.stderr)
        raise typer.Exit(130) from None
    print_sweep(dataset, as_json, units)
    if csv:
        write_csv(dataset, csv)
    if plot:
        riserflow.plots.save(riserflow.plots.sweep(dataset, output, units=units), plot)


def print_sweep(dataset: "Dataset", as_json: bool, units: options.System) -> None:
    """Count the statuses, and list the points if they are few."""
    from riserflow.solver.studies.sweeps.columns import varied_keys
    from riserflow.solver.studies.sweeps.verdicts import case_of, judge_sweep, not_passing

    status, case, judged = dataset["status"], case_of(dataset), judge_sweep(dataset)
    counts, breaches = collections.Counter(status.to_numpy().ravel()), not_passing(judged)
    tallies = {
        name: collections.Counter(dataset[name].to_numpy().ravel())
        for name in ("stability", "verdict")
        if name in dataset
    }
    if as_json:
        failing = {"not_passing": {name: points.sum() for name, points in breaches.items()}} if breaches else {}
        extra = {**tallies, **failing, "unchecked": judged.unchecked}
        say_json({"points": status.size, "varied": varied_keys(dataset), "statuses": counts} | extra)
        return
    say(printing.sweeps.tally(dataset, counts, breaches))
    for output, tally in tallies.items():
        text = ", ".join(f"{name.replace('none', 'no verdict')} at {count:,}" for name, count in tally.items())
        say(listed(output.capitalize(), [f"{text}. {Finding('mode.unvalidated') if output == 'stability' else ''}"]))
    if status.size <= _FEW:
        say(table(printing.sweeps.point_rows(dataset, breaches, units.fmt.at(case, varied_keys(dataset)))))
    notes, warnings = printing.verdict.unchecked(judged), printing.sweeps.warnings(dataset, counts, breaches)
    if said := "\n".join(filter(None, (listed("Note", notes), listed("Warning", warnings)))):
        say(said)


def uncertainty(
    case: options.CaseName,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=SPREAD",
            help="uniform(least, greatest), normal(mean, deviation), triangular(least, likeliest, greatest), "
            "lognormal(median, P90), or a list of equally likely values or closures. Repeatable.",
        ),
    ],
    samples: Annotated[int, typer.Option(help="The base sample, rounded up to a power of two.")] = 1024,
    seed: Annotated[int, typer.Option(help="The same seed gives the same figures.")] = 0,
    csv: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Save the samples.")] = None,
    checks: options.Checks = False,
    plot: options.Plot = None,
    workers: options.Workers = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
    units: options.UnitSystem = options.System.SI,
    plugins: options.Plugins = None,
) -> None:
    """P10, P50, P90, the risk of blocking, and Sobol indices with their confidence intervals."""
    from riserflow.files.table import write_csv
    from riserflow.reading.values import typed_spread
    from riserflow.solver.studies.sweeps.columns import varied_keys
    from riserflow.solver.studies.sweeps.plan import Plan

    options.guard_files([case, plugins], csv, plot=plot)
    loaded = options.read_quietly(case, settings, plugins)
    found = riserflow.uncertainty(
        loaded, _varied(loaded, vary, typed_spread), samples=samples, seed=seed, workers=workers, checks=checks
    )
    drawn = {key: found.samples[key].to_numpy() for key in varied_keys(found.samples)}
    fmt = units.fmt.at(loaded, drawn)
    warn_of_idle_settings(Plan(loaded, drawn, grid=False, profile_points=0), settings)
    if as_json:
        say_json(fields_of(found, "samples"))
    else:
        spread = [(name, *(fmt.of(name, row[1]).text(each) for each in row)) for name, row in found.percentiles.items()]
        risk = found.settling_failure_probability
        indices = (
            "Sobol indices with their 95 % confidence intervals, the dominant uncertainty first:",
            table([("", "input", "first-order", "total"), *_index_rows(found)]),
        )
        say(
            f"{loaded.name}: {found.samples.sizes['point']:,} samples",
            table([("", "P10", "P50", "P90"), *spread]),
            f"Probability of no delivery: {fmt(found.no_delivery_probability, 'share')}",
            "" if risk is None else f"Probability that the solids are not lifted: {fmt(risk, 'share')}",
            *(
                f'Probability that it delivers, but does not pass the check "{name}": {fmt(share, "share")}'
                for name, share in found.breach_probability.items()
            ),
            # One input causes all of the variance.
            *(indices if len(drawn) > 1 else ()),
            listed("Note", printing.verdict.unchecked(found)),
            listed("Warning", found.warnings),
        )
    if csv:
        write_csv(found.samples, csv)
    if plot:
        riserflow.plots.save(riserflow.plots.sensitivity(found), plot)


def _index_rows(found: "Uncertainty") -> Iterator[tuple[str, ...]]:
    orders = (found.first_order, found.first_order_interval), (found.total_order, found.total_order_interval)
    for name, total in found.total_order.items():
        if not any(total.values()):
            yield name, "(does not vary)"
            continue
        for place, key in enumerate(sorted(total, key=total.__getitem__, reverse=True)):
            cells = ("{:.2f} ({:.2f} to {:.2f})".format(index[name][key], *ends[name][key]) for index, ends in orders)
            yield "" if place else name, key, *cells
