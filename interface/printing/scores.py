"""Validations, their differences and a calibration's estimates, as tables."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from riserflow.printing.terminal import Cells, table
from riserflow.printing.units import Formatter, Shown, figure
from riserflow.solver.analytical import MARCH
from riserflow.solver.studies.fitting.calibrate import Calibration
from riserflow.solver.studies.fitting.differences import Difference
from riserflow.solver.studies.fitting.scores import Scored, Scores
from riserflow.solver.studies.fitting.validate import Validation

#: A longer table is summed up by its series.
MOST_ROWS = 1000

#: The heading of each relative error of `Scores`.
HEADINGS = {
    "mean_relative_error": "mean",
    "median_relative_error": "median",
    "rms_relative_error": "RMS",
    "relative_bias": "bias",
    "within_10": "within 10 %",
    "within_20": "within 20 %",
}

_NAMES = {"solids_flow": "solids throughput", "supply_pressure": "air pressure"}


def model_name(model: str) -> str:
    return "numerical model" if model == MARCH else model


def quantity_name(name: str) -> str:
    return _NAMES.get(name, name.replace("_", " "))


def per_cent(value: float | None, signed: bool = False) -> str:
    if value is None or math.isnan(value):
        return "-"
    return f"{value:{'+' * signed}z,.{1 if abs(value) < 999.95 else 0}f}"


def relative_cells(scores: Mapping[str, float | None]) -> list[str]:
    """Under `HEADINGS`."""
    return [per_cent(scores[name], name == "relative_bias") for name in HEADINGS]


def unit_of(scored: Scored, fmt: Formatter) -> Shown:
    """A void is a plain fraction, as papers give it."""
    return fmt.unit("number" if scored.kind == "share" else scored.kind, np.nanmax(scored.measured))


def scored_points(found: Sequence[Validation], name: str, fmt: Formatter) -> str:
    """Each reading of one quantity, with what each model gives. If they are too many to read, nothing."""
    first, scored = found[0], found[0].quantities[name]
    if len(first.series) > MOST_ROWS:
        return f"--json lists all {len(first.series):,} points." * (name == first.quantity)
    unit, air = unit_of(scored, fmt), fmt.unit("air", np.nanmax(first.air_flow))

    def cells(values: np.ndarray, shown: Shown, gap: str = "-") -> list[str]:
        return [
            gap if math.isnan(each) else shown.text(each, 4 if scored.kind in ("absolute", "gauge") else 3)
            for each in values
        ]

    columns = {"series": first.series, "air": [air.text(each) for each in first.air_flow]}
    columns["measured"] = cells(scored.measured, unit)
    for each in found:
        title = model_name(each.model) if len(found) > 1 else "predicted"
        columns[title] = cells(each.quantities[name].predicted, unit, "no answer")
    if name == "liquid_flow" and first.efficiency is not None:
        columns["measured efficiency"] = cells(first.efficiency, fmt.unit("share"))
    return table([[*columns], *itertools.compress(zip(*columns.values(), strict=True), ~np.isnan(scored.measured))])


def score_blocks(model: str, scored: Scored) -> Iterator[str]:
    """One model's scores on one quantity: the headline, and then the table."""
    overall, by_series = scored.scores, scored.by_series
    largest = "flow" if scored.name == "liquid_flow" else "reading"
    above = ", above the atmosphere" if scored.kind == "gauge" else ""
    yield (
        f"{model_name(model)}: mean error {per_cent(overall.score)} %, bias {per_cent(overall.bias, True)} %, "
        f"of each series' largest {largest}{above}"
    )
    rows = [*by_series.items()][:MOST_ROWS] if len(by_series) > 1 else []
    yield "That score, and the errors relative to each point's own measurement, in %:"
    header = ("series", "points", "score", *HEADINGS.values(), "")
    yield table([header, *(_score_row(name, scores) for name, scores in [*rows, ("overall", overall)])])
    if len(by_series) > MOST_ROWS:
        yield f"The first {MOST_ROWS:,} of {len(by_series):,} series are shown."


def _score_row(name: str, scores: Scores) -> Cells:
    counts = {
        "with no answer": scores.no_answer,
        "predicted where none was measured": scores.false_delivery,
        "predicted as none": scores.missed_delivery,
    }
    remarks = ", ".join(f"{count:,} {words}" for words, count in counts.items() if count)
    return name, f"{scores.points:,}", per_cent(scores.score), *relative_cells(scores._asdict()), remarks


def difference_blocks(found: Difference) -> Iterator[str]:
    first, second = map(model_name, found.models)
    resampled = f"with 95 % intervals from resampling {found.series:,} series" if found.series > 1 else "on one series"
    yield f"{first} less {second}, in points of per cent, {resampled}:"
    rows = [
        (
            HEADINGS.get(name, name),
            per_cent(each.value, True),
            f"{per_cent(each.low, True)} to {per_cent(each.high, True)}" if math.isfinite(each.low) else "",
        )
        for name, each in found.estimates.items()
        if name != "bias"
    ]
    yield table(rows)
    if found.better:
        yield f"The better on the score: {model_name(found.better)}."
    else:
        few = " So few series give a wide interval." * (1 < found.series < 5)
        yield f"On the score, these data do not tell which is the better.{few}"


def estimate_rows(found: Calibration, fmt: Formatter) -> list[Cells]:
    """A table, header first."""
    rows: list[Cells] = [("parameter", "fitted", "95 % interval", "")]
    for key, estimate in found.estimates.items():
        unit = fmt.of(key) if "." in key else fmt.unit("number")
        value, low, high = (figure(unit(each)) for each in estimate)
        rows.append(
            (key, f"{value} {unit.symbol}", f"{low} to {high}", "not fixed by the data" * (key in found.unfixed))
        )
    return rows


def fit_blocks(found: Calibration) -> Iterator[str]:
    """How well the fit did, and what it leaves."""
    if [*found.quantities] == ["liquid_flow"]:
        yield f"Mean error: {found.score_before:.1f} % before, {found.score:.1f} % on the fitted points."
        yield f"Held out: {found.held_out_score:.1f} %, on {found.held_out_method}."
    else:
        rows = [(quantity_name(name), *map(per_cent, scores)) for name, scores in found.quantities.items()]
        yield f"Mean errors, in % of each series' largest reading. Held out: {found.held_out_method}."
        yield table([("", "before", "fitted", "held out"), *rows])
    if found.model != MARCH:
        yield f'To use these values, give --model "{found.model}".' * ("(" in found.model)
    elif found.scatter is None:
        yield "No liquid flow was held out, so the fitted case's likely range is as wide as before."
    else:
        yield f"The fitted case's likely range allows for a scatter of {100 * found.scatter:.0f} % of the flow."
