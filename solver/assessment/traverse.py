"""A traverse: the profile at given flows, which need not balance."""

from riserflow.closures.support.errors import InputError
from riserflow.solver.assessment.warnings import warnings_of
from riserflow.solver.case import Case, Number, checked, require_case, resolve
from riserflow.solver.findings import Finding, messages
from riserflow.solver.steady import PROFILE_POINTS, SteadyState, steady_state
from riserflow.solver.steady.profile import Profile


class Traverse(Profile):
    """A profile at given flows, in SI. It has the arrays of a `Profile` too.

    Attributes
    ----------
    injector_pressure, outlet_pressure : float
        Just above the injector and in the outlet plane, in Pa absolute.
    pressure_margin : float
        The pressure at the inlet less what these flows need, in Pa. It is 0 at the operating point.
    least_settling_margin : float or None
        The least ratio of the slurry's velocity to the settling velocity.
    choked : bool
        Whether the outlet is choked.
    transitions : list of Transition
        Each change of regime.
    warnings : list of str
        What to beware of.
    """

    def __init__(self, state: SteadyState) -> None:
        super().__init__(state.profile)
        self.injector_pressure = state.injector_pressure  #: absolute, just above the injector
        self.outlet_pressure = state.outlet_pressure  #: absolute, in the outlet plane
        #: The pressure at the inlet, less what these flows need. It is 0 at the operating point.
        self.pressure_margin: float = -state.outcome["shortfall"]
        self.least_settling_margin = state.settling_margin
        self.choked, self.transitions = state.choked, state.transitions
        settles = state.solids_flow and resolve.given(state.settling_margin) < 1.0
        self.warnings = messages([Finding("traverse.settles")] if settles else []) + warnings_of(state)


def traverse(case: Case, liquid_flow: float, points: int = PROFILE_POINTS) -> Traverse:
    """The profile from the outlet's pressure down, at the case's air flow and this liquid flow."""
    require_case(case)
    liquid_flow = checked("liquid_flow", Number("volume_flow", 0.0, 1e4), liquid_flow)
    if case.air.flow is None:
        raise InputError(Finding("traverse.needs-air"))
    if (solids := case.solids) is not None and solids.rate and solids.rate / solids.density > 1.5 * liquid_flow:
        raise InputError(Finding("traverse.too-thick"))
    state = steady_state(case, points, liquid_flow)
    if solids is not None and resolve.has_load(case) and liquid_flow and not state.solids_flow:
        raise InputError(Finding("traverse.too-large", size=resolve.largest_grain(solids)))
    return Traverse(state)
