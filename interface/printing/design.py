"""A sized pump in words: its pipe, the cost of a shallower injector, and the published methods beside it."""

from collections.abc import Iterable

from riserflow.printing.terminal import Cells
from riserflow.printing.units import Formatter
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import Case, resolve
from riserflow.solver.studies.sizing.design import TradeOff
from riserflow.solver.studies.sizing.published import PublishedDesign


def pipe_rows(solution: Assessment, fmt: Formatter) -> list[Cells]:
    """What to build."""
    riser = solution.case.riser
    lengths = (fmt(pipe.length, "length") for pipe in resolve.pipes(riser))
    pipes = (f"{length} of {bore}" for length, bore in zip(lengths, _bores(solution.case, fmt), strict=True))
    leg = fmt(round(float(resolve.suction_length(riser)), 4), "length")
    return [
        ("Pipe", ", then ".join(pipes)),
        ("Injector depth", f"{fmt(riser.injector_depth, 'length')}, with a suction leg of {leg} below it"),
        ("Air needed", f"{fmt(solution.air_flow, 'air')} at {fmt(_greatest_pressure(solution), 'gauge')}"),
    ]


def _greatest_pressure(solution: Assessment) -> float:
    return max(solution.startup_pressure, solution.supply_pressure)


def _bores(case: Case, fmt: Formatter) -> list[str]:
    return [
        fmt(pipe.diameter, "size")
        if pipe.diameter == pipe.narrowest and pipe.area < pipe.diameter**2 * 0.9
        else f"{fmt(pipe.narrowest, 'size')} by {fmt(pipe.area / pipe.narrowest, 'size')}"
        for pipe in resolve.pipes(case.riser)
    ]


def trade_off_rows(solution: Assessment, shallower: Iterable[TradeOff], fmt: Formatter) -> list[Cells]:
    """A table, header first, of the design and of those with shallower injectors."""
    case, pressure, power = solution.case, _greatest_pressure(solution), solution.power
    rows: list[Cells] = [("Injector depth", "Compressor", "Bore", "Air", "Shaft power", "")]
    own = TradeOff(case.riser.injector_depth, case, solution.air_flow, pressure, power)
    for each in (own, *shallower):
        depth = fmt(each.injector_depth, "length")
        if each.case is None:
            rows.append((depth, "-", "-", "-", "-", "no design meets the limits"))
            continue
        assert each.power is not None
        remark = "this design" if each is own else f"{100 * (each.power / power - 1.0):+z.0f} %"
        figures = (
            fmt(each.compressor_pressure or 0.0, "gauge", pressure),
            ", ".join(dict.fromkeys(_bores(each.case, fmt))),
            fmt(each.air_flow or 0.0, "air"),
            fmt(each.power, "power", power),
        )
        rows.append((depth, *figures, remark + ", and it surges" * each.surges))
    return rows


def published_rows(designs: list[PublishedDesign], fmt: Formatter) -> list[Cells]:
    """A table, header first, of the methods that can be used. It is empty if none can."""
    usable = [each for each in designs if each.air_flow is not None]
    rows: list[Cells] = [("Method", "Bore", "Injector depth", "Air", "It expects", "Numerical model", "")]
    for each in usable:
        expected = each.liquid_flow or 0.0
        rows.append(
            (
                each.method,
                "the same" if each.diameter is None else fmt(each.diameter, "size"),
                fmt(each.injector_depth or 0.0, "length"),
                fmt(each.air_flow or 0.0, "air"),
                fmt(expected, "liquid"),
                "-" if each.numerical_flow is None else fmt(each.numerical_flow, "liquid", expected),
                "outside its range" if each.warnings else "",
            )
        )
    return rows if usable else []
