"""What a picture of a verdict must say beside it, since a picture travels without its warnings."""

from riserflow.printing.verdict import unchecked_in_brief
from riserflow.solver.assessment.fluids import about_the_liquids
from riserflow.solver.assessment.verdict import Unchecked
from riserflow.solver.case import Case

_UNVALIDATED = {"fluid.mud": "a mud or sludge", "fluid.surroundings": "one liquid lifted through another"}


def caveats(case: Case, judged: Unchecked) -> str:
    """The checks that were left out, and any liquid for which the model has not been validated. A line for each."""
    liquids = [_UNVALIDATED[each.code] for each in about_the_liquids(case) if each.code in _UNVALIDATED]
    unvalidated = f"The model is not validated for {', or for '.join(liquids)}." if liquids else ""
    return "\n".join(filter(None, (unchecked_in_brief(judged), unvalidated)))
