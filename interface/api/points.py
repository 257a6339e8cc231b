"""Single points: the operating point, a traverse, and one cross-section."""

from collections.abc import Callable
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike

from riserflow.closures.constants import ATMOSPHERE
from riserflow.closures.flow import DEVELOPED
from riserflow.reading.case_file import make_case
from riserflow.solver.assessment.pump import Assessment
from riserflow.solver.case import Case
from riserflow.solver.steady import PROFILE_POINTS, local
from riserflow.solver.steady.local import LocalResult


class Solution(Assessment):
    """An operating point, in SI. docs/python.md lists its attributes."""

    def save(self, path: str | PathLike[str]) -> None:
        """Write an HDF5 file. If that fails, any file already at `path` is left as it was."""
        from riserflow.files.solution import write_solution

        write_solution(self, path)

    def _repr_html_(self) -> str:
        from riserflow.printing.html import notebook_html

        return notebook_html(self)


def solve(case: Case, *, points: int = PROFILE_POINTS) -> Solution:
    """Find the operating point, with a profile of `points` rows. No delivery is an answer, not an error."""
    return Solution.of(case, points)


def load_solution(path: str | PathLike[str]) -> Solution:
    """Read what `Solution.save` wrote. `solve(solution.case)` runs it again."""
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
    temperature: float | None = None,
    liquid: dict[str, Any] | None = None,
    **model: str | float | Callable[..., Any],
) -> LocalResult:
    """The void, gradient and regime at given superficial velocities. Arrays broadcast; all is in SI.

    The wall is smooth and the flow fully developed unless `roughness` and `distance` (above the injector) say
    otherwise. `liquid` is a case's [liquid] table, and other keywords are keys of its [model] table, as in
    `void="nicklin"`.
    """
    case = make_case(
        riser={"diameter": 1.0, "injector_depth": 1.0, "lift": 0.0},
        air={"flow": 0.0},
        liquid={"temperature": temperature} | (liquid or {}),
        model=model,
    )
    state = {"diameter": diameter, "liquid_flux": liquid_flux, "gas_flux": gas_flux, "pressure": pressure}
    return local.local_flow(case, state | {"roughness": roughness, "inclination": inclination, "distance": distance})
