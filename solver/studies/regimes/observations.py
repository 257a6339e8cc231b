"""Regimes that were observed, in SI."""

from dataclasses import dataclass, field

from riserflow.solver.quantities import Floats


@dataclass(frozen=True)
class Observations:
    """Regimes seen at given fluxes. Every array has one value per point."""

    liquid_flux: Floats
    gas_flux: Floats
    regime: list[str]  #: a name of `Regime`, or "intermittent" for slug or churn
    diameter: Floats | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    settings: dict[str, Floats] = field(default_factory=dict)  #: the liquid's properties and the roughness, by case key
    pressure: Floats | None = None  #: NaN where the table has none
    distance: Floats | None = None  #: from the injector
    series: list[str] | None = None  #: the experimenter or the rig
