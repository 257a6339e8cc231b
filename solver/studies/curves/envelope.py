"""The operating envelope: the solids throughputs that a pump can be run at, against its air."""

from dataclasses import dataclass

import numpy as np

from riserflow.closures.support.errors import InputError
from riserflow.solver.assessment.checks import RESERVE, delivery, stability
from riserflow.solver.assessment.grading import ROUNDING, Cost
from riserflow.solver.assessment.points import Points
from riserflow.solver.assessment.verdict import LeftOut, Unchecked, judge
from riserflow.solver.case import Case, Number, checked, overlay, require_case
from riserflow.solver.findings import Finding
from riserflow.solver.quantities import Floats, Mask
from riserflow.solver.results import DataFrame, Headlined, data_frame
from riserflow.solver.stability.points import fill_between, stable_along
from riserflow.solver.steady import first_where
from riserflow.solver.steady.throughput import Feeder
from riserflow.solver.studies.curves.performance import SpecialPoint, air_flows, own_point

#: The feeds at each air flow, as shares of its maximum throughput. One of them is the edge of the reserve.
_SHARES = np.concatenate([[0.002, 0.02], np.linspace(0.05, 1.0 / (1.0 + RESERVE), 18), [0.95, 0.98, 1.0]])

#: The shares at which stability is always tried. At the very last the pump is stalling, which is shown as that.
_STABILITY_COLUMNS = (0, 10, len(_SHARES) - 2)


@dataclass(frozen=True, repr=False)
class Envelope(Unchecked, Headlined):
    """The operating envelope of a pump with solids.

    A mesh has a row for each air flow, from a trace of solids up to the maximum. It is NaN where the pump lifts
    nothing.

    Attributes
    ----------
    case : Case
        The pump.
    own : SpecialPoint or None
        The design point. None if the case gives no air.
    air_flow : array
        In kg/s.
    greatest_load : array
        The maximum solids throughput on each, in kg/s. Beyond it the pump stalls or the particles settle.
    solids_flow : mesh
        In kg/s wet.
    energy_per_mass : mesh
        In J/kg of wet solids.
    power : mesh
        At the shaft, in W.
    excess : dict of mesh
        By check: how far past its limit a point is, as a share of it. Under 0 passes.
    """

    case: Case
    own: SpecialPoint | None
    air_flow: Floats
    greatest_load: Floats
    solids_flow: Floats
    energy_per_mass: Floats
    power: Floats
    excess: dict[str, Floats]
    left_out: LeftOut

    headline = ("air_flow", "greatest_load")

    def to_dataframe(self) -> DataFrame:
        """A row for each point of the mesh."""
        along_air = {"air_flow": self.air_flow[:, None], "greatest_load": self.greatest_load[:, None]}
        mesh = {name: getattr(self, name) for name in ("solids_flow", "energy_per_mass", "power", "passes")}
        columns = along_air | mesh | {f"excess, {check}": each for check, each in self.excess.items()}
        return data_frame({name: np.broadcast_to(each, self.power.shape).ravel() for name, each in columns.items()})

    @property
    def passes(self) -> Mask:
        """The points inside the envelope."""
        return np.all([excess <= ROUNDING for excess in self.excess.values()], axis=0)


def envelope(case: Case, points: int = 61) -> Envelope:
    """Find solids throughput against air, over the range of the air curve, with each check and the energy per mass.

    Parameters
    ----------
    case : Case
        A pump with solids.
    points : int
        The number of air flows.

    Returns
    -------
    Envelope
        The maximum throughput on each air flow, and a mesh of feeds below it, in SI.

    Examples
    --------
    >>> import riserflow
    >>> found = riserflow.envelope(riserflow.load_case("gravel-dredge"), points=5)
    >>> bool(found.passes.any())
    True
    """
    require_case(case)
    points = checked("points", Number("count", 2, 10_000), points)
    if case.solids is None:
        raise InputError(Finding("curve.no-solids"))
    air = _air_flows(case, points)
    most = np.nan_to_num(Feeder(case, {"air.flow": air}).greatest(np.arange(points)))
    feed = np.outer(most, _SHARES)
    mesh = Points(case, {"air.flow": np.repeat(air, len(_SHARES)), "solids.rate": feed.ravel()})
    mesh.greatest_load = np.repeat(most, len(_SHARES))
    works = (mesh.delivers & (feed.ravel() > 0.0)).reshape(feed.shape)

    def mapped(values: Floats) -> Floats:
        return np.where(works, values.reshape(feed.shape), np.nan)

    judged = judge(mesh, Cost.SOLVES)
    excess = {rule.name: mapped(each.excess) for rule, each in judged.graded.items() if rule is not delivery}
    excess[stability.name] = mapped(np.where(_stable(case, air, feed, works), -1.0, 1.0))
    energy, power, left_out = mapped(mesh["energy_per_mass"]), mapped(mesh["power"]), judged.left_out
    del left_out[stability.name]
    return Envelope(case, own_point(case), air, most, feed, energy, power, excess, left_out)


def _stable(case: Case, air: Floats, feed: Floats, works: Mask) -> Mask:
    """Where the flow is stable, from curves against the air at a few shares of the feed.

    Where two shares differ at an air flow, the edge between them is found by halving.
    """
    stable = np.zeros(feed.shape, bool)
    for column in _STABILITY_COLUMNS:
        stable[:, column] = stable_along(case, {"air.flow": air, "solids.rate": feed[:, column]}, works[:, column])
    for row in range(len(air)):
        fill_between(case, {"air.flow": air[row], "solids.rate": feed[row]}, stable[row], _STABILITY_COLUMNS)
    stable[:, -1] = stable[:, -2]
    return stable


def _air_flows(case: Case, points: int) -> Floats:
    """From the least air that lifts a trace of solids. The envelope's edge is steepest there."""
    top = air_flows(case, 2)[-1]
    trace = overlay(case, {"solids.concentration": 1e-6})
    least = first_where(trace, "air.flow", top * np.geomspace(1e-4, 1.0, 25)) or 0.0
    return least + (top - least) * np.linspace(0.0, 1.0, points) ** 2
