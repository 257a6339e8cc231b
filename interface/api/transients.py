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
        The first time of each in s, or None if it did not happen. They are listed below.
    figures : dict
        In SI, or None where the run has none. They are listed below too.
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

    Notes
    -----
    Intake is the liquid's flow at the inlet, and delivery that at the outlet. The steady flow is that of the run's
    final air and feed, or the case's if it ends with no air. The events are:

    - `first_bubble`: air enters the riser.
    - `air_leaves_inlet`, `gas_at_outlet`: over 1 % of the air leaves by the inlet; over half by the outlet.
    - `first_delivery`, `delivery_stops`: the delivery rises or falls through 1 % of the steady flow.
    - `first_surge`: the delivery first crests, as a mean over `surge_window`. An instant's peak would not converge.
    - `intake_reaches_90_percent`, `intake_stops`, `intake_reverses`: against the steady flow.
    - `steady_flow`: the intake stays within 10 % of it from then on.
    - `stall`: the settling margin falls below 1, at the inlet or wherever there are solids.
    - `solids_fall_back`: they begin to leave by the inlet.
    - `half_of_solids_gone`, `solids_cleared`: the pipe holds a half, or 1 %, of the solids that it began with.
    - `plug_forms`, `plug_reaches_injector`, `plug_90_percent`: the packed solids on the inlet are one bore long, fill
      the suction leg, or have 90 % of their greatest length.
    - `peak_supply_pressure`, `greatest_collapse_pressure`, `greatest_burst_pressure`: when each figure was reached.

    The figures are:

    - `steady_flow`, `peak_intake`, `least_intake`, `first_surge`: in m³/s.
    - `surge_window`: about a third of the pipe's period as a manometer, in s.
    - `peak_supply_pressure`, `least_pressure`: at the compressor, and in the pipe, in Pa absolute.
    - `greatest_collapse_pressure`, `greatest_burst_pressure`: the loads on the wall, in Pa.
    - `peak_supply_pressure_error`, `greatest_collapse_pressure_error`, `greatest_burst_pressure_error`,
      `first_surge_error`: in the unit of each, if the case has a limit for it.
    - `least_settling_margin`: a ratio of velocities.
    - `solids_at_start`, `peak_solids_in_pipe`, `solids_fallen_back`: in kg wet.
    - `plug_length`: its greatest, in m.
    - `start_regained`, `restart_regained`: the share reached of the steady intake, and of a pipeful delivered.
    - `longest_outage`: up to which the pump restarts, in s. It is infinite if it did after all that were tried.
    - `restart_supply_pressure`, `restart_collapse_pressure`, `restart_burst_pressure`: those restarts' peaks, in Pa.
    - `flush_time`: with no feed, to clear 99 % of the solids, in s.
    - `ramp_time`, `feed_lead`: how long a turndown's changes take, and how long the feed leads the air, in s.
    - `mass_error`, `volume_error`: the worst imbalance, as a share of what the pipe or a cell holds.
    - `first_order_time`: how long the scheme was held to first order, which damps swings, in s.
    - `cell_steps`: the work that the run took.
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
