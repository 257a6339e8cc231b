"""Local physics as small pure functions, and the decorators that add your own, such as `regime_map`."""

# Importing a module of closures registers them.
from riserflow.closures import coalescence, defaults, friction, mechanistic, regimes, settling, void  # noqa: F401
from riserflow.closures.adjusted import adjust_map
from riserflow.closures.constants import GRAVITY
from riserflow.closures.flow import LocalFlow, Particle, Regime
from riserflow.closures.registry import (
    Closure,
    available,
    development_law,
    friction_closure,
    regime_map,
    settling_law,
    void_closure,
)
from riserflow.closures.support.thresholds import Threshold

__all__ = [
    "GRAVITY",
    "Closure",
    "LocalFlow",
    "Particle",
    "Regime",
    "Threshold",
    "adjust_map",
    "available",
    "development_law",
    "friction_closure",
    "regime_map",
    "settling_law",
    "void_closure",
]
