"""The steady solver as Python calls it: packing a case for the kernel, and reading the answers back."""

from riserflow.solver.steady.operating_points import OperatingPoint, changes_with_regime
from riserflow.solver.steady.points import each_case, outcomes_at, solve_points
from riserflow.solver.steady.solve import PROFILE_POINTS, SteadyState, raise_on_fault, steady_state
from riserflow.solver.steady.thresholds import delivered, delivering, first_where

__all__ = [
    "PROFILE_POINTS", "OperatingPoint", "SteadyState", "changes_with_regime", "delivered", "delivering", "each_case",
    "first_where", "outcomes_at", "raise_on_fault", "solve_points", "steady_state",
]  # fmt: skip
