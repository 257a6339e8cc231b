"""A pump in time: running it, with its file and its progress bar."""

from os import PathLike
from typing import Any

from riserflow.api.progress import following
from riserflow.reading.values import quantity, share
from riserflow.solver.assessment.in_time.history import RunRecord
from riserflow.solver.assessment.in_time.planned_run import PRODUCTION, Asked, PlannedRun
from riserflow.solver.assessment.in_time.trials import Follower
from riserflow.solver.case import Case, require_case
from riserflow.solver.case.transient import SHARE


class History(RunRecord):
    """A run in time, in SI. Its checks are those of the steady pump, and then its own.

    Attributes
    ----------
    case : Case
        With the schedule that was run as its [transient] table.
    scenario : str or None
        The scenario's name.
    complete : bool
        False if the run was stopped before its end.
    events : dict
        The first time of each in s, or None if it did not happen: "first_bubble", "first_delivery", "steady_flow",
        "stall", "plug_forms" and others. docs/transient.md defines them.
    figures : dict
        In SI, or None: "first_surge" in m³/s, "peak_supply_pressure" in Pa absolute, "plug_length" in m, and
        others. The same page defines them.
    data : xarray.Dataset
        The arrays, each with its `units`, along `time` in s and `z` in m.
    arrays : dict
        The same as plain NumPy arrays.
    checks : list of Check
        Each check that was made.
    closures : dict
        The name, source and range of each closure that was used.
    warnings : list of str
        What to beware of.
    """

    def save(self, path: str | PathLike[str]) -> None:
        """Write an HDF5 file. If that fails, any file already at `path` is left as it was."""
        from riserflow.files.history import write_history

        write_history(self, path)


def simulate(
    case: Case,
    scenario: str | None = None,
    *,
    cells: int = 100,
    samples: int = 2001,
    surge: float | str = 2.0,
    surge_time: float | str | None = None,
    to: float | str | None = None,
    to_air: float | str | None = None,
    ramp: float | str | None = None,
    out: str | PathLike[str] | None = None,
    progress: bool = False,
) -> History:
    """Run a pump in time. Transients are verified, but not validated by measurement.

    Parameters
    ----------
    case : Case
        The pump, from `load_case` or `make_case`.
    scenario : str, optional
        "start-up", "air-loss", "feed-surge" or "turndown". Without one, the case's [transient] schedule is run.
    cells : int
        The number of cells above the injector.
    samples : int
        The number of evenly spaced times that are kept.
    surge : float or str
        The feed during a feed surge, as a multiple of the case's solids.
    surge_time : float or str, optional
        How long that surge lasts, in s, or text with its unit.
    to : float or str, optional
        The share of the case's production that a turndown goes to. The default is a half.
    to_air : float or str, optional
        The air that a turndown ends on, in kg/s, or text with its unit. By default it is found.
    ramp : float or str, optional
        How long each change of a turndown takes, in s, or text with its unit. By default it is found. So is the
        time by which the feed must lead the air.
    out : str or path, optional
        An HDF5 file to stream the history to. It keeps the part that was run, if the run is stopped.
    progress : bool
        Show a bar while it runs.

    Returns
    -------
    History
        Its `events`, `figures`, `data` and `verdict`, in SI.

    Examples
    --------
    >>> import riserflow
    >>> history = riserflow.simulate(riserflow.load_case("kassab"), "start-up", cells=20, samples=51)
    >>> history.events["first_bubble"] < history.events["first_delivery"]
    True
    """
    typed: Any = scenario, cells, samples, surge, surge_time, to, to_air, ramp
    with following(progress) as follower:
        run = plan_run(case, Asked(*typed), follower)
        make_run(run, out)
    return run.record(History)


def load_history(path: str | PathLike[str]) -> History:
    """Read what `simulate` or `History.save` wrote.

    Parameters
    ----------
    path : str or path
        The HDF5 file.

    Returns
    -------
    History
        As it was saved. `simulate(history.case)` runs its schedule again.

    Examples
    --------
    >>> import riserflow
    >>> history = riserflow.simulate(riserflow.load_case("kassab"), "start-up", cells=20, samples=51)
    >>> history.save("start.h5")
    >>> riserflow.load_history("start.h5").scenario
    'start-up'
    """
    from riserflow.files.history import read_history

    return read_history(path, History)


def plan_run(case: Case, typed: Asked, follower: Follower) -> PlannedRun:
    """Read and check the arguments of a run, which may still be text, and its size too."""
    require_case(case)
    asked = typed._replace(
        surge=share("surge", typed.surge, SHARE),
        surge_time=quantity("surge_time", typed.surge_time, "time"),
        to=share("to", typed.to, PRODUCTION),
        to_air=quantity("to_air", typed.to_air, "air.flow", case),
        ramp=quantity("ramp", typed.ramp, "time"),
    )
    return PlannedRun(case, asked, follower)


def make_run(run: PlannedRun, out: str | PathLike[str] | None) -> None:
    """Make a run, with its file."""
    if out is None:
        run.run(lambda: None)
        return
    from riserflow.files.history import streaming

    with streaming(run, out) as save_if_due:
        run.run(save_if_due)
