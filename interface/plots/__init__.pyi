from .agreement import benchmark
from .animation import animate
from .curves import comparison, validation
from .histories import history
from .maps import sweep
from .operating_envelope import envelope
from .performance import curve
from .regime_maps import regime_map
from .riser import budget, profile
from .sobol import sensitivity
from .style import save

__all__ = [
    "animate",
    "benchmark",
    "budget",
    "comparison",
    "curve",
    "envelope",
    "history",
    "profile",
    "regime_map",
    "save",
    "sensitivity",
    "sweep",
    "validation",
]
