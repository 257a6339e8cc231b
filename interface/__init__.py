"""riserflow: a one-dimensional simulator of airlift pumps. docs/python.md describes these names.

case = riserflow.load_case("gravel-dredge")
solution = riserflow.solve(case)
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
