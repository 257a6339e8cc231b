"""Says so when the kernel is being compiled, so that a first run does not look stuck. Importing it turns it on."""

import sys
from collections.abc import Callable

from riserflow.closures.compiler.internals import when_compiling

_SOLVERS = {
    ("riserflow.solver.kernel.batch", "run_job"): "solver",
    ("riserflow.solver.stability.leading", "inquire"): "stability analysis",
    ("riserflow.solver.transient.kernel.stepping", "take_steps"): "transient solver",
}


def _announce(function: Callable[..., object]) -> None:
    if solver := _SOLVERS.get((function.__module__, function.__name__)):
        print(f"riserflow: compiling the {solver}. This happens once, and takes under a minute.", file=sys.stderr)


when_compiling(_announce)
