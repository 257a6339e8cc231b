"""Studies that take a user's tables or typed values."""

from collections.abc import Mapping, Sequence
from typing import Any

from riserflow.closures.registry import Named
from riserflow.closures.support.errors import InputError
from riserflow.reading.measurements import read_measurements
from riserflow.reading.table_file import Data
from riserflow.reading.values import as_rated, read_axes
from riserflow.solver.analytical import MARCH
from riserflow.solver.case import Case, require_case
from riserflow.solver.studies.fitting import calibrate as calibration
from riserflow.solver.studies.fitting import regression
from riserflow.solver.studies.fitting import validate as validation
from riserflow.solver.studies.sweeps import uncertainty as sampling
from riserflow.solver.studies.sweeps.plan import MOST_IN_MEMORY, length_of


def validate(case: Case, data: Data, model: Named | validation.OwnModel = MARCH) -> validation.Validation:
    """Score a model against measured points.

    Parameters
    ----------
    case : Case
        The rig that was measured. It gives every key that the table does not.
    data : dict, DataFrame, path or TableFile
        Columns of the air flow and of what was measured: the liquid flow, the solids, the air's pressure, or the
        pressure or the void at any places. A file is CSV or xlsx. A header gives its unit, as in "air [kg/h]". In
        memory, case keys and names such as `air_flow` and `liquid_flow` need none, and are in SI.
    model : str or function
        An analytical model, or "march", which is the numerical one. A function that is not registered as a model is
        given each point's case, and returns its liquid flow in m³/s.

    Returns
    -------
    Validation
        The scores in per cent, and each measured and predicted point in SI.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> data = {"air [kg/h]": [2, 3, 4, 6, 8], "liquid [L/min]": [13, 16, 18, 20, 21]}
    >>> found = riserflow.validate(case, data)
    >>> found.points, found.score < 25
    (5, True)
    """
    require_case(case)
    return validation.validate(case, read_measurements(data, case), model)


def calibrate(
    case: Case, data: Data, parameters: Sequence[str] | None = None, *, series: str | None = None, model: Named = MARCH
) -> calibration.Calibration:
    """Fit parameters to measured points, and score the fit on points that it did not see.

    Parameters
    ----------
    case : Case
        The rig that was measured. It gives every key that the table does not.
    data : dict, DataFrame, path or TableFile
        Columns of the air flow and of what was measured: the liquid flow, the solids, the air's pressure, or the
        pressure or the void at any places. A file is CSV or xlsx. A header gives its unit, as in "air [kg/h]". In
        memory, case keys and names such as `air_flow` and `liquid_flow` need none, and are in SI.
    parameters : list of str, optional
        Any of inlet_loss, which is the default, outlet_loss, injector_loss, roughness, effectiveness, c0,
        drift_velocity, solids_slip and specific_capacity. An analytical model adds the parameters that it declares,
        and they are then the default.
    series : str, optional
        The only series to fit. The default is all of them.
    model : str or function
        An analytical model, or "march", which is the numerical one.

    Returns
    -------
    Calibration
        The fitted `case` or `model`, the `estimates` in SI with their intervals, and the scores in per cent.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> data = {"air [kg/h]": [2, 3, 4, 6, 8], "liquid [L/min]": [13, 16, 18, 20, 21]}
    >>> fit = riserflow.calibrate(case, data, ["inlet_loss"])
    >>> list(fit.estimates), fit.score < fit.score_before
    (['riser.inlet_loss'], True)
    """
    require_case(case)
    return calibration.calibrate(case, read_measurements(data, case), parameters, series, model)


def fit_regression(case: Case, data: Data) -> regression.Regression:
    """Fit Kalenik's regression form to each series of measured points.

    Parameters
    ----------
    case : Case
        The rig that was measured. It gives every key that the table does not.
    data : dict, DataFrame, path or TableFile
        Columns of the air flow and of what was measured: the liquid flow, the solids, the air's pressure, or the
        pressure or the void at any places. A file is CSV or xlsx. A header gives its unit, as in "air [kg/h]". In
        memory, case keys and names such as `air_flow` and `liquid_flow` need none, and are in SI.

    Returns
    -------
    Regression
        The `coefficients` of each series, and the scores in per cent.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kalenik")
    >>> data = {
    ...     "air [m3/h]": [5, 7, 9, 11, 13, 15, 17, 19],
    ...     "liquid [m3/h]": [1.0, 1.7, 2.2, 2.5, 2.7, 2.8, 2.8, 2.7],
    ... }
    >>> riserflow.fit_regression(case, data).score < 5
    True
    """
    require_case(case)
    return regression.fit_regression(case, read_measurements(data, case))


def uncertainty(
    case: Case,
    inputs: Mapping[str, Any],
    *,
    samples: int = 1024,
    seed: int = 0,
    workers: int | None = None,
    checks: bool = False,
) -> sampling.Uncertainty:
    """Find the spread of the outputs, the chance of failing, and the inputs that cause the spread.

    It solves `samples` × (inputs + 2) points.

    Parameters
    ----------
    case : Case
        It gives every key that is certain.
    inputs : dict
        By dotted key: a `scipy.stats` distribution in SI, or a list of equally likely values or closure names.
    samples : int
        The number of independent samples. It is rounded up to a power of two.
    seed : int
        The same seed gives the same samples.
    workers : int, optional
        The number of threads. The default is one for each core.
    checks : bool
        Also make the slower checks, as in `sweep`.

    Returns
    -------
    Uncertainty
        P10, P50 and P90 of each output in SI, the probabilities, and the Sobol indices.

    Examples
    --------
    >>> import riserflow
    >>> from scipy.stats import uniform
    >>> inputs = {"riser.lift": uniform(0.8, 0.4), "riser.inlet_loss": [0.5, 1.0]}
    >>> found = riserflow.uncertainty(riserflow.load_case("kassab"), inputs, samples=64)
    >>> p10, p50, p90 = found.percentiles["liquid_flow"]
    >>> p10 < p50 < p90
    True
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
