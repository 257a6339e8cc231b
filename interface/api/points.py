"""Single points: the operating point, a traverse, and one cross-section."""

import inspect
from collections.abc import Callable
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike

from riserflow.api.progress import following
from riserflow.closures.constants import ATMOSPHERE
from riserflow.closures.flow import DEVELOPED
from riserflow.closures.support.errors import InputError, SolverError
from riserflow.reading.case_file import make_case
from riserflow.solver.assessment.checks import compressor_running
from riserflow.solver.assessment.peaks import Cycle
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import Case
from riserflow.solver.findings import Finding
from riserflow.solver.kernel.outputs import Figures
from riserflow.solver.quantities import document
from riserflow.solver.steady import PROFILE_POINTS, local
from riserflow.solver.steady.local import LocalResult


class Solution(Assessment):
    """An operating point with its verdict, in SI. A figure that has no meaning for the case is None.

    It shows as a table in a notebook. What takes further solves, such as the `checks`, the `stability` and the
    `likely_range`, is worked out when it is first read. Each of those is described under its own name.

    Attributes
    ----------
    status : str
        "delivering", "no-delivery" or "solids-not-lifted". A pump that fails a check is still "delivering", so read
        `verdict` too.
    cause : str
        Why it does not deliver, or "none". `message` has it in words.
    warnings : list of str
        What to beware of.
    case : Case
        The case that was solved.
    closures : dict
        The name, source and range of each closure that was used.
    profile : Profile
        The flow along the pipe.
    transitions : list of Transition
        Each change of regime.
    peaks : dict of Extreme, or None
        Those of a start and a restart, after `in_time`, by the names of `History.figures`.
    """

    @property
    def cycle(self) -> Cycle | None:
        """What it does in the long run if it oscillates and its compressor can run it, or None.

        That takes a run in time, when it is first read.
        """
        find_cycle(self, progress=False)
        return self.known_cycle

    def save(self, path: str | PathLike[str]) -> None:
        """Write an HDF5 file. If that fails, any file already at `path` is left as it was."""
        from riserflow.files.solution import write_solution

        write_solution(self, path)

    def _repr_html_(self) -> str:
        from riserflow.printing.html import notebook_html

        return notebook_html(self)


document(Solution, Figures)
# Its own signature has every label, and would fill the first screens of `help`.
Assessment.__init__.__signature__ = inspect.signature(lambda self, **fields: None)  # type: ignore[attr-defined]


def solve(case: Case, *, points: int = PROFILE_POINTS, in_time: bool = False, progress: bool = False) -> Solution:
    """Find a pump's operating point, and judge it.

    Parameters
    ----------
    case : Case
        The pump, from `load_case` or `make_case`.
    points : int
        The rows of the profile. They do not change the answer.
    in_time : bool
        Also start the pump, and restart it after losses of air. The loads on the wall, the compressor's peak and
        the first surge then join the checks, each with its error. It takes some seconds.
    progress : bool
        Show a bar while it runs.

    Returns
    -------
    Solution
        In SI. No delivery is an answer, and `status` says so. A pump that fails a check is still "delivering", so
        read `verdict` too.

    Raises
    ------
    SolverError
        No converged answer was found.

    Examples
    --------
    >>> import riserflow
    >>> solution = riserflow.solve(riserflow.load_case("gravel-dredge"))
    >>> solution.status, solution.verdict
    ('delivering', 'pass')
    >>> print(f"{solution.liquid_flow:.1g} m³/s of water")
    0.2 m³/s of water
    """
    solution = Solution.of(case, points)
    if in_time:
        from riserflow.solver.assessment.in_time.upsets import judge_in_time

        with following(progress) as follower:
            judge_in_time(solution, follower)
        find_cycle(solution, progress)
    return solution


def find_cycle(solution: Assessment, progress: bool) -> None:
    """Run the cycle of a pump that oscillates, unless it is known."""
    if solution.known_cycle is None and solution.stability == "oscillates" and not _lacks_air(solution):
        from riserflow.solver.assessment.in_time.cycle import cycle_of

        with following(progress) as follower:
            solution.known_cycle = cycle_of(solution, follower)


def _lacks_air(solution: Assessment) -> bool:
    """A run in time holds the compressor to its limit, so it would show the sloshing of a pump that has stopped."""
    return any(check.name == compressor_running.name and check.status == "fail" for check in solution.checks)


def with_any_cycle(solution: Solution, progress: bool) -> Solution:
    """The solution to show. If its cycle cannot be run, the steady answer stands, and a warning says why."""
    try:
        find_cycle(solution, progress)
    except (InputError, SolverError) as error:
        solution.warnings = [str(Finding("cycle.none", problems=list(error.problems))), *solution.warnings]
    return solution


def load_solution(path: str | PathLike[str]) -> Solution:
    """Read what `Solution.save` wrote.

    Parameters
    ----------
    path : str or path
        The HDF5 file.

    Returns
    -------
    Solution
        As it was saved. `solve(solution.case)` runs it again.

    Examples
    --------
    >>> import riserflow
    >>> riserflow.solve(riserflow.load_case("kassab")).save("pump.h5")
    >>> riserflow.load_solution("pump.h5").status
    'delivering'
    """
    from riserflow.files.solution import read_solution

    return read_solution(path, Solution)


def local_flow(
    *,
    diameter: ArrayLike,
    liquid_flux: ArrayLike,
    gas_flux: ArrayLike,
    pressure: ArrayLike = ATMOSPHERE,
    roughness: ArrayLike = 0.0,
    inclination: ArrayLike = 0.0,
    distance: ArrayLike = DEVELOPED,
    aerated_length: ArrayLike = DEVELOPED,
    temperature: float | str | None = None,
    liquid: dict[str, Any] | None = None,
    **model: str | float | Callable[..., Any],
) -> LocalResult:
    """Find the void, the pressure gradient and the regime of one cross-section, or of arrays of them.

    Arrays broadcast against each other. They and the numbers are in SI, and take no text.

    Parameters
    ----------
    diameter : float or array
        The bore, in m.
    liquid_flux, gas_flux : float or array
        The superficial velocities, in m/s.
    pressure : float or array
        Absolute, in Pa.
    roughness : float or array
        Of the wall, in m.
    inclination : float or array
        From vertical, in rad.
    distance : float or array
        Above the injector, in m. By default the flow is fully developed.
    aerated_length : float or array
        Of the whole riser above the injector, in m. By default it is very long.
    temperature : float or str, optional
        In K, or text with its unit. The default is 20 °C.
    liquid : dict, optional
        A case's [liquid] table. The default is water.
    **model : str, float or function
        Keys of a case's [model] table, as in `void="nicklin"`.

    Returns
    -------
    LocalResult
        Numbers, or arrays if any argument was one.

    Examples
    --------
    >>> import riserflow
    >>> found = riserflow.local_flow(diameter=0.05, liquid_flux=0.5, gas_flux=1.0, void="nicklin")
    >>> print(f"{found.void_fraction:.2f}")
    0.49
    """
    case = make_case(
        riser={"diameter": 1.0, "injector_depth": 1.0, "lift": 0.0},
        air={"flow": 0.0},
        liquid={"temperature": temperature} | (liquid or {}),
        model=model,
    )
    state = {"diameter": diameter, "liquid_flux": liquid_flux, "gas_flux": gas_flux, "pressure": pressure}
    pipe = {"roughness": roughness, "inclination": inclination, "distance": distance, "aerated_length": aerated_length}
    return local.local_flow(case, state | pipe)
