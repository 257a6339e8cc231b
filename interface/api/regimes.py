"""Studies of regime maps."""

from collections.abc import Sequence

from riserflow.closures.registry import Named
from riserflow.reading.observations import distance_of, read_observations
from riserflow.reading.table_file import Data
from riserflow.solver.case import Case, require_case
from riserflow.solver.studies.regimes import boundaries, comparing, conditions, fit, scores, trying


def score_regimes(
    case: Case,
    observed: Data,
    regime_map: Named | None = None,
    *,
    pressure: float | None = None,
    distance: float | str | None = None,
    classes: str = "three",
) -> scores.RegimeScore:
    """Score a regime map on a table of observed regimes.

    Parameters
    ----------
    case : Case
        It gives the liquid and the outlet's bore, where the table does not.
    observed : dict, DataFrame, path or TableFile
        Columns of the two superficial velocities and the regime. A file is CSV or xlsx, with units in its headers.
        In memory, `liquid_flux` and `gas_flux` need none, and are in m/s.
    regime_map : str or function, optional
        The default is the case's own.
    pressure : float, optional
        Absolute, in Pa, for the rows that give none. The default is the outlet's.
    distance : float or str, optional
        From the injector, in m or text with its unit, for the rows that give none.
    classes : str
        "three", for bubbly, intermittent and annular; or "observed", for as many as the table has labels.

    Returns
    -------
    RegimeScore
        Its `accuracy` as a share, the `confusion` matrix, and each point's `predicted` regime.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> observed = {"liquid_flux": [0.3] * 3, "gas_flux": [0.5, 1.0, 40.0], "regime": ["slug", "slug", "annular"]}
    >>> riserflow.score_regimes(case, observed, "taitel").accuracy
    1.0
    """
    require_case(case)
    seen = read_observations(observed, case, distance)
    return trying.score_map(case, seen, regime_map or case.model.regime_map, pressure, classes)


def compare_regime_maps(
    case: Case,
    observed: Data,
    maps: Sequence[Named],
    *,
    pressure: float | None = None,
    distance: float | str | None = None,
    classes: str = "three",
) -> comparing.MapComparison:
    """Score several regime maps, and find the difference of each pair with its 95 % interval.

    The intervals come from resampling whole experimenters.

    Parameters
    ----------
    case : Case
        It gives the liquid and the outlet's bore, where the table does not.
    observed : dict, DataFrame, path or TableFile
        Columns of the two superficial velocities and the regime. A file is CSV or xlsx, with units in its headers.
        In memory, `liquid_flux` and `gas_flux` need none, and are in m/s.
    maps : list of str or functions
        The maps to compare.
    pressure : float, optional
        Absolute, in Pa, for the rows that give none. The default is the outlet's.
    distance : float or str, optional
        From the injector, in m or text with its unit, for the rows that give none.
    classes : str
        "three", for bubbly, intermittent and annular; or "observed", for as many as the table has labels.

    Returns
    -------
    MapComparison
        The `scores` by name, and the `differences`, as shares.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> observed = {"liquid_flux": [0.3] * 3, "gas_flux": [0.5, 1.0, 40.0], "regime": ["slug", "slug", "annular"]}
    >>> found = riserflow.compare_regime_maps(case, observed, ["taitel", "void-and-entrance"])
    >>> found.differences[0].maps
    ('taitel', 'void-and-entrance')
    """
    require_case(case)
    maps = [maps] if isinstance(maps, str) or callable(maps) else maps
    return comparing.compare_maps(case, read_observations(observed, case, distance), maps, pressure, classes)


def fit_regime_map(
    case: Case,
    observed: Data,
    regime_map: Named | None = None,
    *,
    pressure: float | None = None,
    distance: float | str | None = None,
    name: str | None = None,
) -> fit.MapFit:
    """Fit the declared thresholds of a regime map to observed regimes, and register the fitted map.

    Parameters
    ----------
    case : Case
        It gives the liquid and the outlet's bore, where the table does not.
    observed : dict, DataFrame, path or TableFile
        Columns of the two superficial velocities and the regime. A file is CSV or xlsx, with units in its headers.
        In memory, `liquid_flux` and `gas_flux` need none, and are in m/s.
    regime_map : str or function, optional
        The default is the case's own.
    pressure : float, optional
        Absolute, in Pa, for the rows that give none. The default is the outlet's.
    distance : float or str, optional
        From the injector, in m or text with its unit, for the rows that give none.
    name : str, optional
        That of the fitted map. The default is the map's own, with "-fitted" added.

    Returns
    -------
    MapFit
        The `thresholds` with their intervals, the scores, and the `case` that uses the fitted map.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> gas = [0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0, 2.0, 30.0, 40.0]
    >>> regimes = ["bubbly"] * 5 + ["slug"] * 3 + ["annular"] * 2
    >>> observed = {"diameter": [0.1] * 10, "liquid_flux": [0.3] * 10, "gas_flux": gas, "regime": regimes}
    >>> fit = riserflow.fit_regime_map(case, observed, "taitel")
    >>> fit.name, fit.score.accuracy > fit.score_before.accuracy
    ('taitel-fitted', True)
    """
    require_case(case)
    seen = read_observations(observed, case, distance)
    return fit.fit_map(case, seen, regime_map or case.model.regime_map, pressure, name)


def regime_boundaries(
    case: Case, regime_map: Named | None = None, *, pressure: float | None = None, distance: float | str | None = None
) -> list[boundaries.Boundary]:
    """Find the lines between a map's regimes.

    Parameters
    ----------
    case : Case
        It gives the liquid, and the pipe at its outlet.
    regime_map : str or function, optional
        The default is the case's own.
    pressure : float, optional
        Absolute, in Pa. The default is the outlet's.
    distance : float or str, optional
        From the injector, in m, or text with its unit. By default the flow is fully developed, but a map that reads
        a development law's state is taken at the outlet.

    Returns
    -------
    list of Boundary
        Each with its two `regimes`, and its superficial velocities in m/s.

    Examples
    --------
    >>> import riserflow
    >>> lines = riserflow.regime_boundaries(riserflow.load_case("kassab"), "taitel")
    >>> any("annular" in line.regimes for line in lines)
    True
    """
    require_case(case)
    chosen = regime_map or case.model.regime_map
    return boundaries.boundaries(conditions.outlet_plane(case, [chosen], pressure, distance_of(distance)), chosen)
