"""The case model: its tables and keys, the rules between them, and how a case is changed."""

from riserflow.solver.case.ambient import SEA_LEVEL, Ambient, Tie, Tied
from riserflow.solver.case.editing import find_key, overlay, replace, value_at
from riserflow.solver.case.fields import Number, checked, keys_of
from riserflow.solver.case.resolve import given
from riserflow.solver.case.tables import Case, require_case
from riserflow.solver.case.transient import Transient

__all__ = [
    "SEA_LEVEL", "Ambient", "Case", "Number", "Tie", "Tied", "Transient", "checked", "find_key", "given", "keys_of",
    "overlay", "replace", "require_case", "value_at",
]  # fmt: skip
