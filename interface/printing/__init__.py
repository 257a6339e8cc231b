"""Results in words and tables. A module is loaded when it is first used, so that --help does not wait for Numba."""

from typing import TYPE_CHECKING

import lazy_loader

if TYPE_CHECKING:
    from . import (  # noqa: F401
        benchmarks,
        branches,
        catalogue,
        comparison,
        curves,
        design,
        history,
        moves,
        plant,
        scores,
        screen,
        summary,
        sweeps,
        units,
        verdict,
        wording,
    )

_MODULES = """
benchmarks branches catalogue comparison curves design history moves plant scores screen summary sweeps units verdict
wording
"""
__getattr__ = lazy_loader.attach(__name__, _MODULES.split())[0]
