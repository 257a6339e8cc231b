"""The commands that size a pump, and that set pumps beside it."""

import math
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import riserflow
from riserflow import printing
from riserflow.commands import options
from riserflow.commands.single import Full, print_solution, solve_to_show
from riserflow.printing.terminal import listed, paragraph, say, say_json, table
from riserflow.solver.cores import mapped

if TYPE_CHECKING:
    from riserflow.solver.studies.sizing.design import Design
    from riserflow.solver.studies.sizing.published import PublishedDesign
    from riserflow.solver.studies.sizing.pumped import Pumped


def size(
    case: options.CaseName,
    duty: Annotated[
        str | None,
        typer.Option(metavar="FLOW", help='Liquid, as in "50 m3/h", or solids, as in "90 t/h dry". It may be a list.'),
    ] = None,
    over: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help='Serve each, as in riser.injector_depth="18 m, 58 m". Repeatable.'),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.toml", help="Write the design as a case file, and each condition as FILE-1.toml on."
        ),
    ] = None,
    hold: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Keep the case's diameter, injector_depth, concentration, air_line or dissolution."
        ),
    ] = None,
    bores: Annotated[str | None, typer.Option(help='"standard" pipe sizes, or a list as in "80 mm, 100 mm".')] = None,
    steps: Annotated[int, typer.Option(help="How many bores the riser has, widening upward.")] = 1,
    reserve: Annotated[
        str, typer.Option(help="The solids throughput to keep in hand. 0 gives the bare optimum.")
    ] = "20 %",
    min_margin: Annotated[float, typer.Option(help="The least settling margin.")] = 1.5,
    max_pressure: Annotated[str | None, typer.Option(help='The compressor\'s limit, as in "8 barg".')] = None,
    max_velocity: Annotated[str | None, typer.Option(help='The limit anywhere in the pipe, as in "15 m/s".')] = None,
    max_concentration: Annotated[str, typer.Option(help="The limit on delivered solids, by volume.")] = "20 %",
    in_time: options.InTime = False,
    full: Full = False,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
    units: options.UnitSystem = options.System.SI,
    plugins: options.Plugins = None,
) -> None:
    """Find the pump that does a duty on the least power, with a reserve, in one condition or in several."""
    from riserflow.reading.values import quantity, split_list

    options.guard_files([case, plugins], case_file=out)
    listed_bores = bores is not None and bores.lower() != "standard"
    loaded = options.read_case(case, settings, plugins)
    duties, varied = _duties_and_keys(loaded, duty, over or [])
    count = math.prod(map(len, (*duties.values(), *varied.values())))
    further = [out.with_stem(f"{out.stem}-{n}") for n in range(1, count + 1)] if out and 1 < count < 100 else []
    for path in further:
        options.guard_files([case, plugins], case_file=path)
    design = riserflow.size(
        loaded,
        **duties,
        over=varied,
        hold=[name.lower().replace("-", "_") for each in hold or () for name in split_list(each)],
        bores=[quantity("--bores", each, "riser.diameter") for each in split_list(bores or "")]
        if listed_bores
        else bores,
        steps=steps,
        reserve=reserve,
        min_margin=min_margin,
        max_pressure=quantity("--max-pressure", max_pressure, "compressor.max_pressure", loaded),
        max_velocity=None if max_velocity is None else quantity("--max-velocity", max_velocity, "velocity"),
        max_concentration=max_concentration,
        in_time=in_time,
        progress=sys.stderr.isatty(),
    )
    written = dict(zip([out, *further], [design.case, *design.conditions], strict=False)) if out and design.case else {}
    for path, each in written.items():
        riserflow.save_case(each, path)
    _present(design, loaded, duties.get("liquid_flow", []), in_time, as_json, full, units)
    if written and not as_json:
        say(f"Wrote {', '.join(map(str, written))}.")


def _duties_and_keys(
    case: "riserflow.Case", duty: str | None, over: list[str]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The arguments of `size` for the duties, and for the keys that are varied."""
    from riserflow.reading.flows import duty_flows
    from riserflow.reading.values import split_setting, typed_values

    varied = {}
    for key, text in map(split_setting, over):
        if key.lower() in ("duty", "solids.rate", "solids_flow", "liquid_flow"):
            duty = text
        elif key in varied:
            raise riserflow.InputError("A key is varied twice.")
        else:
            varied[key] = typed_values(key, text)
    if duty is None:
        raise riserflow.InputError('Give the duty, as in --duty "50 m3/h" or --duty "90 t/h".')
    texts = re.split(r"(?<=\D)\s*[,;]\s*(?=\d)", duty)
    liquid, solids = zip(*(duty_flows("--duty", text, case) for text in texts), strict=True)
    if any(liquid) and any(solids):
        raise riserflow.InputError(f'--duty: "{duty}" mixes flows of liquid and of solids. Give one kind.')
    # A dry duty is read again at each condition's moisture.
    flows = (
        {"liquid_flow": liquid}
        if None in solids
        else {"solids_flow": texts if "moisture" in "".join(varied) else solids}
    )
    return flows, varied


def _present(
    design: "Design",
    own: "riserflow.Case",
    liquid: Sequence[float],
    in_time: bool,
    as_json: bool,
    full: bool,
    units: options.System,
) -> None:
    solution = solve_to_show(design.case, in_time) if design.case else None
    solutions = [solution if solution and each is design.case else riserflow.solve(each) for each in design.conditions]
    flow = liquid[0] if liquid else solution.liquid_flow if solution else None
    published = riserflow.published_designs(design.case or own, flow) if flow and not design.condition_names else []
    # Each of these takes searches of its own, which are kept.
    mapped(lambda name: getattr(design, name), ["shallower", "back_pressures"])
    if as_json:
        found = {
            name: getattr(design, name)
            for name in ("case", "limits", "message", "governing", "conditions", "condition_names", "shallower")
        }
        back = [{"outlet_pressure": pressure} | each._asdict() for pressure, each in design.back_pressures.items()]
        others = {"back_pressures": back, "published": published}
        say_json(found | {"solution": solution and printing.summary.to_json(solution)} | others)
        return
    fmt, rows = units.fmt.at(design.case or own), printing.design
    say(paragraph(printing.wording.worded(design.message, fmt)))
    if solution:
        say(table(rows.pipe_rows(design, fmt)) + "\n")
        if design.condition_names:
            say(table(rows.condition_rows(design, solutions, fmt)) + "\n", "In the condition that governs:")
        print_solution(solution, False, full, units)
    steady = ", in steady flow" * in_time
    if design.shallower:
        title = f"\nWhat a shallower injector, and so a lower compressor pressure, would cost{steady}:"
        say(title, table(rows.shallower_rows(design, fmt)))
    if design.back_pressures:
        say(f"\nWhat the separator's back-pressure costs{steady}:", table(rows.back_pressure_rows(design, fmt)))
    print_published("The published methods, for the same liquid flow:", published, fmt)


def print_published(title: str, designs: "list[PublishedDesign]", fmt: "printing.units.Formatter") -> None:
    """The papers' advice under a title, or nothing if none of their methods can be used."""
    if rows := printing.design.published_rows(designs, fmt):
        say(f"\n{title}", table(rows))


def pumped(
    case: options.CaseName,
    duty: Annotated[
        str | None, typer.Option(metavar="FLOW", help="Solids or liquid. The default is the airlift's own.")
    ] = None,
    diameter: Annotated[str | None, typer.Option(metavar="BORE", help="The default is chosen for least power.")] = None,
    concentration: Annotated[str | None, typer.Option(metavar="SHARE", help="Likewise, up to 10 % by volume.")] = None,
    efficiency: Annotated[str, typer.Option(metavar="SHARE", help="Of the pumps, on this slurry.")] = "70 %",
    settings: options.Settings = None,
    as_json: options.AsJson = False,
    units: options.UnitSystem = options.System.SI,
    plugins: options.Plugins = None,
) -> None:
    """Give the same lift by slurry pumps, with no air."""
    from riserflow.reading.flows import duty_flows
    from riserflow.solver.case.resolve import has_air

    loaded = options.read_case(case, settings, plugins)
    liquid, solids = duty_flows("--duty", duty, loaded) if duty else (None, None)
    found = riserflow.pumped(
        loaded,
        liquid_flow=liquid,
        solids_flow=solids,
        diameter=diameter,
        concentration=concentration,
        efficiency=efficiency,
    )
    if as_json:
        say_json(found)
    else:
        airlift = riserflow.solve(loaded) if has_air(loaded) else None
        print_pumped(f"{loaded.name}, with pumps and no air:", found, airlift, units.fmt.at(loaded))


def print_pumped(
    title: str,
    found: "Pumped",
    airlift: "riserflow.Solution | None",
    fmt: "printing.units.Formatter",
    said: Sequence[str] = (),
) -> None:
    notes = listed("Note", printing.wording.all_worded([each for each in found.warnings if each not in said], fmt))
    say(title, table(printing.plant.pumped_rows(found, fmt, airlift)), notes)
