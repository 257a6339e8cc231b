"""What runs in time tell of a pump: its peaks with their errors, their checks, and its cycle."""

import collections
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from riserflow.solver.assessment.grading import Cost
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.verdict import Judgement, judge
from riserflow.solver.case import Case

#: The figures of a run that are held to a rating, and that depend on its cells.
PEAKS = ("peak_supply_pressure", "greatest_collapse_pressure", "greatest_burst_pressure", "first_surge")

#: The error is this many times the last change. Roache's grid convergence index has 3 for a scheme of first order.
#: The burst load of a deep lift converges more slowly than that.
SAFETY_FACTOR = 4.0


class Extreme(NamedTuple):
    """A figure of some runs in time, in SI.

    Attributes
    ----------
    value : float
        On the finest cells that were run: a pressure in Pa, or a surge in m³/s.
    error : float or None
        How far the converged value may be from that, in the same unit. None where it was not sought.
    outage : float or None
        The time without air before the restart that had it, in s. None in any other run.
    """

    value: float
    error: float | None = None
    outage: float | None = None


class Cycle(NamedTuple):
    """What a pump that oscillates does in the long run, in SI.

    Attributes
    ----------
    mean_flow : float
        The liquid that it delivers on average, in m³/s.
    least_intake, greatest_intake : float
        Of liquid at the inlet, in m³/s.
    period : float
        In s.
    mean_solids_flow : float
        In kg/s wet.
    error : float
        Of the mean flow, from the cells and from what is left of its drift, in m³/s.
    """

    mean_flow: float
    least_intake: float
    greatest_intake: float
    period: float
    mean_solids_flow: float
    error: float


def error_of(values: Sequence[float]) -> float:
    """The error of the last of three or more values, each from twice the cells of the one before.

    Two may agree by chance, so the change before the last counts too, at the half that first order would leave of it.
    """
    coarse, middle, fine = values[-3:]
    change = max(abs(fine - middle), 0.5 * abs(middle - coarse))
    return SAFETY_FACTOR * change if change > 1e-6 * abs(fine) else 0.0


def highest(extremes: Iterable[Extreme]) -> Extreme:
    """The greatest of some peaks, with an error that covers them all."""
    extremes = list(extremes)
    found = max(extremes, key=lambda each: each.value)
    tops = [each.value + each.error for each in extremes if each.error is not None]
    return found._replace(error=max(*tops, found.value) - found.value) if tops else found


def judge_peaks(case: Case, extremes: Mapping[str, Extreme], most: Cost = Cost.RUN) -> Judgement:
    """The checks in time. One whose figure is not among these is left out."""
    figures = collections.defaultdict(lambda: np.full(1, math.nan), status=np.zeros(1), cause=np.zeros(1))
    for name, each in extremes.items():
        figures |= {name: np.array([each.value], float), f"{name}_error": np.array([each.error], float)}
    return judge(Points(case, {}, figures), most, least=Cost.RUN)
