"""A validation's points and a calibration's estimates, as tables."""

import numpy as np

from riserflow.printing.terminal import table
from riserflow.printing.units import Formatter, figure
from riserflow.solver.studies.fitting.calibrate import Calibration
from riserflow.solver.studies.fitting.validate import Validation

#: A longer table is summed up by its series.
MOST_ROWS = 1000


def model_name(found: Validation) -> str:
    return "numerical model" if found.model == "march" else found.model


def estimate_rows(found: Calibration, fmt: Formatter) -> list[tuple[str, str, str]]:
    """A table, header first."""
    rows = [("parameter", "fitted", "95 % interval")]
    for key, estimate in found.estimates.items():
        unit = fmt.of(key)
        value, low, high = (figure(unit(each)) for each in estimate)
        rows.append((key, f"{value} {unit.symbol}", f"{low} to {high}"))
    return rows


def scored_points(found: Validation, fmt: Formatter) -> str:
    """Each point or, if they are too many to read, each series."""
    if len(found.series) > MOST_ROWS:
        return _by_series(found)
    air = [fmt(each, "air", found.air_flow.max()) for each in found.air_flow]
    measured, predicted = (
        [fmt(each, "liquid", found.measured.max()) for each in flows] for flows in (found.measured, found.predicted)
    )
    rows = zip(found.series, air, measured, predicted, [fmt(each, "share") for each in found.efficiency], strict=True)
    return table([("series", "air", "measured", "predicted", "measured efficiency"), *rows])


def _by_series(found: Validation) -> str:
    places = {name: place for place, name in enumerate(dict.fromkeys(found.series))}
    group, errors = np.array([places[name] for name in found.series]), found.errors
    counts = np.bincount(group)
    means = zip(
        places, counts, np.bincount(group, np.abs(errors)) / counts, np.bincount(group, errors) / counts, strict=True
    )
    rows = [
        (name, f"{count:,}", f"{error:.1f} %", f"{bias:+.1f} %") for name, count, error, bias in [*means][:MOST_ROWS]
    ]
    shown = f"The first {MOST_ROWS:,} of {len(places):,} series are shown. " * (len(places) > MOST_ROWS)
    return (
        f"{table([('series', 'points', 'mean error', 'bias'), *rows])}\n{shown}--json lists all {len(group):,} points."
    )
