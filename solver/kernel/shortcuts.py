"""Physics that an analytical model leaves out, and that a benchmark can take out of the march too. No case can."""

import enum
from dataclasses import dataclass

#: What is left of the mass of air that is taken to have none. Closures divide by its density, so that cannot be 0.
MASSLESS = 1e-9


class Momentum(enum.IntEnum):
    """How fast the phases move, in the momentum flux."""

    OWN = 0  #: each at its own velocity
    MIXED = 1  #: all at the mixture's
    UNAERATED = 2  #: as if there were no air, so that the flux is the same all the way up


@dataclass(frozen=True)
class Shortcuts:
    held_density: float = 0.0  #: of air that does not expand, or 0
    massless_air: bool = False
    momentum: int = Momentum.OWN.value
