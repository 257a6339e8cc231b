"""Commands about one operating point."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import riserflow
from riserflow import printing
from riserflow.commands import options
from riserflow.commands.transients import Animation, Scenario, guard_animation, present
from riserflow.printing.terminal import fields_of, labelled, listed, paragraph, say, say_json, table

Full = Annotated[bool, typer.Option("--full", help="Print all that is known of the pump, and not one screen.")]


def run(
    case: options.CaseName,
    settings: options.Settings = None,
    in_time: options.InTime = False,
    full: Full = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE.h5", help="Save the solution and its profiles.")] = None,
    plot: options.Plot = None,
    as_json: options.AsJson = False,
    units: options.UnitSystem = options.System.SI,
    points: Annotated[int, typer.Option(help="Rows in the profile. It does not change the answer.")] = 101,
    plugins: options.Plugins = None,
) -> None:
    """Solve a case and print its verdict and its operating point."""
    options.guard_files([case, plugins], out, plot=plot)
    solution = solve_to_show(options.read_case(case, settings, plugins, echo=False), in_time, points)
    print_solution(solution, as_json, full, units)
    if out:
        solution.save(out)
    if plot:
        riserflow.plots.save(riserflow.plots.profile(solution, units=units), plot)


def solve_to_show(case: "riserflow.Case", in_time: bool, points: int = 101) -> "riserflow.Solution":
    """With the cycle of a pump that oscillates, whose steady flow alone would mislead."""
    from riserflow.api.points import with_any_cycle

    watched = sys.stderr.isatty()
    return with_any_cycle(riserflow.solve(case, points=points, in_time=in_time, progress=watched), watched)


def print_solution(solution: "riserflow.Solution", as_json: bool, full: bool, units: options.System) -> None:
    if as_json:
        say_json(printing.summary.to_json(solution))
        return
    fmt = units.fmt
    if not full:
        say(*printing.screen.blocks(solution, fmt), "Give --full for all the figures, checks and warnings.")
        return
    say(
        printing.verdict.first_line(solution),
        *map(paragraph, printing.verdict.explanations(solution, fmt)),
        table(printing.verdict.check_rows(solution, fmt)),
        labelled(printing.summary.rows(solution, fmt)),
        listed("Input", printing.summary.readings(solution)),
        listed("Note", printing.verdict.unchecked(solution)),
        listed("Warning", printing.verdict.other_warnings(solution, fmt)),
    )


def show(
    file: Annotated[Path, typer.Argument(metavar="FILE.h5", help="A saved solution, sweep, benchmark or history.")],
    plot: options.Plot = None,
    animation: Animation = None,
    full: Full = False,
    as_json: options.AsJson = False,
    units: options.UnitSystem = options.System.SI,
) -> None:
    """Print a saved solution, sweep, benchmark or history, and draw it."""
    from riserflow.commands.benchmarking import present_benchmark
    from riserflow.commands.sweeps import print_sweep
    from riserflow.files.hdf5 import opened

    options.guard_files([file], guard_animation(animation), plot=plot)
    with opened(file, "history" if animation else None) as saved:
        content = saved.attrs["content"]
    if content == "history":
        present(riserflow.load_history(file), plot, animation, as_json, units)
        return
    if content == "benchmark":
        present_benchmark(riserflow.load_benchmark(file), plot, as_json, units)
        return
    is_sweep = content == "sweep"
    if is_sweep:
        from riserflow.sweeps.loading import check_sweep

        check_sweep(file)
        dataset = riserflow.load_sweep(file)
        if plot:
            from riserflow.plots.maps import drawable

            drawable(dataset, None)
        print_sweep(dataset, as_json, units)
    else:
        solution = riserflow.load_solution(file)
        print_solution(solution, as_json, full, units)
    if plot:
        plots = riserflow.plots
        plots.save(plots.sweep(dataset, units=units) if is_sweep else plots.profile(solution, units=units), plot)


def check(
    case: options.CaseName,
    liquid: Annotated[
        str | None, typer.Option(metavar="FLOW", help='The claimed liquid flow, as in "630 m3/h".')
    ] = None,
    solids: Annotated[
        str | None, typer.Option(metavar="FLOW", help="The claimed solids, by mass or by volume of the grains.")
    ] = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
    units: options.UnitSystem = options.System.SI,
    plugins: options.Plugins = None,
) -> None:
    """Say whether the head can support a claimed delivery."""
    from riserflow import cases
    from riserflow.reading.flows import liquid_flow, solids_flow

    loaded, fmt = options.read_case(case, settings, plugins), units.fmt
    claim = {} if Path(case).is_file() else cases.published().get(case.lower(), {})
    if liquid is None and "liquid_flow_m3_h" in claim:
        liquid, solids = f"{claim['liquid_flow_m3_h']} m3/h", solids or f"{claim['solids_flow_m3_h']} m3/h"
    if liquid is None:
        raise riserflow.InputError('Give the claimed delivery, as in --liquid "630 m3/h".')
    found = riserflow.check(loaded, liquid_flow("--liquid", liquid, loaded), solids_flow("--solids", solids, loaded))
    if as_json:
        say_json(fields_of(found) | {"margin": found.margin, "supported": found.supported, "verdict": found.verdict})
        return
    with_solids = f" and {fmt(found.solids_flow, 'solids')} of solids" if found.solids_flow else ""
    concentrated = ", at the claimed concentration" if found.solids_flow else ""
    rows = [
        ("Claimed", f"{fmt(found.liquid_flow, 'liquid')} of liquid{with_solids}"),
        ("Available head", fmt(found.available_head, "length")),
        (
            "Required head",
            f"{fmt(found.required_head, 'length')}; an ideal pump needs {fmt(found.ideal_head, 'length')}",
        ),
        ("Margin", fmt(found.margin, "length")),
        ("Predicted", f"{fmt(found.predicted_liquid_flow, 'liquid')} of liquid{concentrated}"),
    ]
    own = riserflow.solve(loaded)
    but = (
        f" But the case itself has another verdict. {printing.verdict.sentence(own)}"
        if found.supported and own.verdict != "pass"
        else ""
    )
    say(
        loaded.name,
        paragraph(found.verdict + but),
        table(rows),
        listed("Warning", printing.wording.all_worded(found.warnings, fmt)),
    )


def report(
    case: options.CaseName,
    out: Annotated[Path | None, typer.Option(metavar="FILE.html", help="The default is CASE's name, here.")] = None,
    in_time: options.InTime = False,
    scenario: Scenario = None,
    cells: Annotated[int | None, typer.Option(help="Cells above the injector in that run, as in simulate.")] = None,
    settings: options.Settings = None,
    units: options.UnitSystem = options.System.SI,
    plugins: options.Plugins = None,
) -> None:
    """Write a self-contained HTML report."""
    out = out or Path(f"{Path(case).stem}.html")
    options.guard_files([case, plugins], out)
    loaded, watched = options.read_case(case, settings, plugins), sys.stderr.isatty()
    riserflow.write_report(
        loaded, out, units=units.value, scenario=scenario, in_time=in_time, cells=cells, progress=watched
    )
    say(f"Wrote {out}.")
