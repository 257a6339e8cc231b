"""Checking a claimed delivery against the head that is there to drive it."""

from dataclasses import dataclass

from riserflow.closures.constants import GRAVITY
from riserflow.closures.support.errors import InputError
from riserflow.solver.assessment.traverse import traverse
from riserflow.solver.case import Case, Number, checked, replace, require_case, resolve
from riserflow.solver.equipment.solids import volume_at
from riserflow.solver.equipment.surroundings import drawdown, surroundings_of
from riserflow.solver.findings import Finding
from riserflow.solver.results import Headlined
from riserflow.solver.steady import delivered, steady_state

#: No real pump does better than one with no slip, no wall friction and no losses.
IDEAL = {
    "model.void": "homogeneous",
    "model.friction": "homogeneous",
    "model.friction_factor": 0.0,
    "model.solids_slip": "none",
    "model.dissolution": "none",
    "model.by_regime": None,
    "riser.inlet_loss": 0.0,
    "riser.outlet_loss": 0.0,
    "injector.loss": 0.0,
    "injector.effectiveness": 1.0,
}


@dataclass(frozen=True, repr=False)
class ClaimBalance(Headlined):
    """A claimed delivery, and its balance of heads.

    Attributes
    ----------
    liquid_flow : float
        As claimed, in m³/s.
    solids_flow : float
        As claimed, in kg/s wet.
    available_head : float
        The pressure outside the inlet, after any drawdown, less that at the outlet, in m of the liquid.
    required_head : float
        What the claimed flows need, in m.
    ideal_head : float
        What they would need with no slip, friction or losses, in m.
    margin : float
        The head to spare, in m. It is negative if the head is short.
    lifts_solids : bool
        Whether the claimed flow meets the settling criterion.
    predicted_liquid_flow : float
        At the claimed concentration, in m³/s. It is 0 if that is not lifted.
    warnings : list of str
        What to beware of.
    """

    liquid_flow: float
    solids_flow: float
    available_head: float
    required_head: float
    ideal_head: float
    lifts_solids: bool
    predicted_liquid_flow: float
    warnings: list[str]

    headline = ("supported", "margin", "predicted_liquid_flow")

    @property
    def margin(self) -> float:
        """The head to spare; negative if it is short."""
        return self.available_head - self.required_head

    @property
    def supported(self) -> bool:
        """Whether the head is enough, to the solver's accuracy, and the solids are carried."""
        return self.margin >= -1e-5 * abs(self.available_head) and self.lifts_solids

    @property
    def verdict(self) -> str:
        """The conclusion, in words."""
        return str(self._conclusion)

    @property
    def _conclusion(self) -> Finding:
        if self.supported:
            return Finding("claim.supported")
        if self.ideal_head > self.available_head:
            return Finding("claim.impossible")
        if not self.lifts_solids:
            return Finding("claim.settles")
        return Finding("claim.unsupported")


def check(case: Case, liquid_flow: float, solids_flow: float | None = None) -> ClaimBalance:
    """Balance a claimed liquid flow, in m³/s. The solids, in kg/s, are the case's own unless they are given."""
    require_case(case)
    liquid_flow = checked("liquid_flow", Number("volume_flow", 1e-15, 1e4), liquid_flow)
    if solids_flow is not None and case.solids is None:
        raise InputError(Finding("claim.no-solids"))
    if case.air.flow is None:
        case = replace(case, {"air.flow": steady_state(case, 2).air_flow})
    if case.solids is not None:
        if solids_flow is None and case.solids.concentration is not None:
            solids_flow = case.solids.density * volume_at(case.solids.concentration, liquid_flow)
        solids_flow = checked(
            "solids_flow", Number("mass_flow", 0.0, 1e9), resolve.given(solids_flow, case.solids.rate)
        )
        volume = solids_flow / case.solids.density
        case = replace(case, {"solids.concentration": volume / (volume + liquid_flow)})

    weight = resolve.properties(case.liquid).density * GRAVITY
    fall = drawdown(surroundings_of(case), liquid_flow)
    if fall >= resolve.inlet_depth(case):
        raise InputError(Finding("claim.well-dry", fall=fall))
    available = resolve.pressure_at_depth(case, resolve.inlet_depth(case), fall) - case.riser.outlet_pressure
    available = float(available) / weight
    no_fittings = {f"riser.section.{number}.loss": 0.0 for number in range(1, len(case.riser.section) + 1)}
    claimed, predicted = traverse(case, liquid_flow), steady_state(case, 2)
    return ClaimBalance(
        liquid_flow=liquid_flow,
        solids_flow=solids_flow or 0.0,
        available_head=available,
        required_head=available - claimed.pressure_margin / weight,
        ideal_head=available - traverse(replace(case, IDEAL | no_fittings), liquid_flow).pressure_margin / weight,
        lifts_solids=not solids_flow or (claimed.least_settling_margin or 0.0) >= 1.0,
        predicted_liquid_flow=float(delivered(predicted.status, predicted.liquid_flow)),
        warnings=claimed.warnings,
    )
