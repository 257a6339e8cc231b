"""Studies that take a user's tables or typed values."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any

import numpy as np

from riserflow.closures.registry import Named
from riserflow.closures.support.errors import InputError
from riserflow.reading.measurements import read_measurements
from riserflow.reading.observations import read_observations
from riserflow.reading.values import as_rated, read_axes
from riserflow.solver.case import Case, require_case
from riserflow.solver.studies.fitting import calibrate as calibration
from riserflow.solver.studies.fitting import regression
from riserflow.solver.studies.fitting import validate as validation
from riserflow.solver.studies.fitting.measurements import Measurements
from riserflow.solver.studies.regimes import boundaries, fit, scores
from riserflow.solver.studies.sweeps import uncertainty as sampling
from riserflow.solver.studies.sweeps.plan import MOST_IN_MEMORY, length_of

#: A CSV or xlsx file, or arrays in SI: "liquid_flow", "air.flow", and optionally "series" or other case keys.
Data = str | PathLike[str] | Mapping[str, Any]


def validate(case: Case, data: Data, model: str | validation.OwnModel = "march") -> validation.Validation:
    """Score a model against measured points.

    `model` is "march", the name of an analytical model, or your own function from a case to its liquid flow.
    """
    require_case(case)
    return validation.validate(case, _measurements(case, data), model)


def calibrate(
    case: Case, data: Data, parameters: Sequence[str] = ("inlet_loss",), *, series: str | None = None
) -> calibration.Calibration:
    """Fit parameters to measured points, all of them or one series.

    Choose from inlet_loss, outlet_loss, injector_loss, roughness, effectiveness, c0, drift_velocity and
    specific_capacity.
    """
    require_case(case)
    return calibration.calibrate(case, _measurements(case, data), parameters, series)


def fit_regression(case: Case, data: Data) -> regression.Regression:
    """Fit Kalenik's regression form to each series of measured points."""
    require_case(case)
    return regression.fit_regression(case, _measurements(case, data))


def uncertainty(
    case: Case,
    inputs: Mapping[str, Any],
    *,
    samples: int = 1024,
    seed: int = 0,
    workers: int | None = None,
    checks: bool = False,
) -> sampling.Uncertainty:
    """P10, P50 and P90 of the outputs, the chance of not lifting the solids, and Sobol indices.

    `inputs` maps a dotted key to a scipy.stats distribution in SI, or to a list of equally likely values or
    closure names. It solves `samples` × (inputs + 2) points, with `samples` rounded up to a power of two.
    `checks` adds the checks that take some milliseconds a sample, as in `sweep`.
    """
    require_case(case)
    for key, spread in inputs.items():
        if (count := length_of(spread)) > MOST_IN_MEMORY:
            raise InputError(
                f"{key} has {count:,} values; the limit is {MOST_IN_MEMORY:,}. "
                "For an even spread, give a uniform distribution, as in uniform(least, greatest)."
            )
    read = read_axes(case, inputs, together=False)
    return sampling.uncertainty(as_rated(case, inputs), read, samples, seed, workers, checks)


def score_regimes(
    case: Case, observed: str | PathLike[str], regime_map: Named | None = None, *, pressure: float | None = None
) -> scores.RegimeScore:
    """Score a map, by default the case's, on a table of observed regimes, with the case's liquid and outlet."""
    require_case(case)
    return scores.score_map(case, read_observations(observed, case), regime_map or case.model.regime_map, pressure)


def fit_regime_map(
    case: Case,
    observed: str | PathLike[str],
    regime_map: Named | None = None,
    *,
    pressure: float | None = None,
    name: str | None = None,
) -> fit.MapFit:
    """Fit the declared thresholds of a map, by default the case's, to a table of observed regimes.

    The fitted map is registered as `name`, or else under the map's own name with "-fitted" added.
    """
    require_case(case)
    seen = read_observations(observed, case)
    return fit.fit_map(case, seen, regime_map or case.model.regime_map, pressure, name)


def regime_boundaries(
    case: Case, regime_map: Named | None = None, *, pressure: float | None = None
) -> list[boundaries.Boundary]:
    """The lines between a map's regimes, for fully developed flow of the case's liquid at its outlet."""
    require_case(case)
    return boundaries.boundaries(case, regime_map or case.model.regime_map, pressure)


def _measurements(case: Case, data: Data) -> Measurements:
    if not isinstance(data, Mapping):
        return read_measurements(data, case)
    columns = dict(data)
    series = [str(name) for name in columns.pop("series")] if "series" in columns else None
    try:
        flow = np.array(columns.pop("liquid_flow"), float)
    except (KeyError, TypeError, ValueError):
        raise InputError('The data need "liquid_flow": a list of flows in m3/s.') from None
    settings = {key: np.asarray(values) for key, values in read_axes(case, columns, together=True).items()}
    if flow.ndim != 1 or any(len(values) != len(flow) for values in (*settings.values(), series or flow)):
        raise InputError("The data need one value of each kind per point.")
    if not np.all((flow >= 0.0) & np.isfinite(flow)) or any(each.dtype.kind != "f" for each in settings.values()):
        raise InputError("The data must be numbers, and every liquid_flow finite and 0 or more.")
    return Measurements(flow, settings, series=series)
