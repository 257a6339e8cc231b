"""riserflow: a one-dimensional simulator of airlift pumps.

Numbers are in SI, with air and wet solids in kg/s, liquid in m³/s, and absolute pressures. Text carries its unit.
Start with `load_case` or `make_case`, and `solve`. `help` on any name gives its arguments or attributes with their
units, and `help(case.riser)` lists the keys of a table. Bad input raises `InputError`, and `SolverError` means that no
converged answer was found.

>>> import riserflow
>>> case = riserflow.load_case("gravel-dredge", {"air.flow": "50 Nm3/min"})
>>> riserflow.solve(case).status
'delivering'
"""

import importlib
from typing import Any

import lazy_loader

from riserflow.solver.findings import Finding as _Finding

# The stub beside this file lists the public names. Each is imported when it is first used, so that a command loads
# only the libraries that it needs.
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

_Finding.wording = lambda finding: importlib.import_module("riserflow.printing.wording").worded(finding)


def __getattr__(name: str) -> Any:
    if name in __all__ and name != "__version__":
        importlib.import_module("riserflow.printing.notice")
    return globals().setdefault(name, _load(name))
