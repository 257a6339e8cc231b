"""The design functions, which take text with units wherever they take a quantity."""

from riserflow.reading import flows
from riserflow.reading.values import quantity
from riserflow.solver.assessment import traverse as traversing
from riserflow.solver.case import Case, require_case
from riserflow.solver.steady import PROFILE_POINTS
from riserflow.solver.studies.benchmarks import claims
from riserflow.solver.studies.sizing import published
from riserflow.solver.studies.sizing import pumped as pumping


def traverse(case: Case, liquid_flow: float | str, points: int = PROFILE_POINTS) -> traversing.Traverse:
    """Find the profile at a liquid flow that you choose, on the case's air flow.

    It is marched from the outlet's pressure down, so the pressure at the inlet need not balance.

    Parameters
    ----------
    case : Case
        The pump. It must give `air.flow`.
    liquid_flow : float or str
        In m³/s, or text with its unit.
    points : int
        The rows of the profile.

    Returns
    -------
    Traverse
        The profile, with the pressure to spare at the inlet as `pressure_margin`.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> riserflow.traverse(case, "0.1 L/s").pressure_margin > 0
    True
    """
    require_case(case)
    return traversing.traverse(case, flows.liquid_flow("liquid_flow", liquid_flow, case), points)


def check(case: Case, liquid_flow: float | str, solids_flow: float | str | None = None) -> claims.ClaimBalance:
    """Say whether the head can support a claimed delivery.

    Parameters
    ----------
    case : Case
        The pump, from `load_case` or `make_case`.
    liquid_flow : float or str
        As claimed, in m³/s, or text with its unit.
    solids_flow : float or str, optional
        As claimed, in kg/s wet, or text with its unit. The default is the case's own feed.

    Returns
    -------
    ClaimBalance
        Whether the claim is `supported`, and the heads behind that, in m.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("kassab")
    >>> riserflow.check(case, "5 L/s").supported
    False
    """
    require_case(case)
    liquid = flows.liquid_flow("liquid_flow", liquid_flow, case)
    return claims.check(case, liquid, flows.solids_flow("solids_flow", solids_flow, case))


def published_designs(case: Case, liquid_flow: float | str | None = None) -> list[published.PublishedDesign]:
    """Find the pump that each published sizing method advises.

    Parameters
    ----------
    case : Case
        It gives the lift and the liquid.
    liquid_flow : float or str, optional
        The duty, in m³/s, or text with its unit. Without it, each method gives its best air flow for the case's own
        pipe.

    Returns
    -------
    list of PublishedDesign
        One for each method, with what the numerical model says of its pump.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("water-well")
    >>> designs = riserflow.published_designs(case, "20 m3/h")
    >>> designs[0].method
    'geyer-timoshenko'
    """
    require_case(case)
    return published.published_designs(case, flows.liquid_flow("liquid_flow", liquid_flow, case))


def pumped(
    case: Case,
    *,
    solids_flow: float | str | None = None,
    liquid_flow: float | str | None = None,
    diameter: float | str | None = None,
    concentration: float | str | None = None,
    efficiency: float | str = 0.7,
) -> pumping.Pumped:
    """Work out the case's lift by slurry pumps, with no air and open at the top.

    The duty is `solids_flow` or `liquid_flow`, and by default the airlift's own. A bore or a concentration that is
    left out is chosen for the least power, within the checks on settling and on the particles' size.

    Parameters
    ----------
    case : Case
        The pump, from `load_case` or `make_case`.
    solids_flow : float or str, optional
        In kg/s wet, or text with its unit.
    liquid_flow : float or str, optional
        In m³/s, or text with its unit.
    diameter : float or str, optional
        The bore, in m, or text with its unit or a pipe size.
    concentration : float or str, optional
        Delivered, as a fraction by volume, or text such as "10 %".
    efficiency : float or str
        Of the pumps on this slurry, as a fraction or text.

    Returns
    -------
    Pumped
        The pipe, and the pumps' pressure rise and power.

    Examples
    --------
    >>> import riserflow
    >>> case = riserflow.load_case("gravel-dredge")
    >>> riserflow.pumped(case).power < riserflow.solve(case).power
    True
    """
    require_case(case)
    return pumping.pumped(
        case,
        solids_flow=flows.solids_flow("solids_flow", solids_flow, case),
        liquid_flow=flows.liquid_flow("liquid_flow", liquid_flow, case),
        diameter=quantity("diameter", diameter, "riser.diameter", case),
        concentration=quantity("concentration", concentration, "solids.concentration", case),
        efficiency=quantity("efficiency", efficiency, "fraction", case),
    )
