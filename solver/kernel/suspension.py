"""Solids in the slurry: how far they lag, and whether they are carried at all."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, all_of, any_of, spread
from riserflow.solver.equipment.solids import MIXTURE, NO_SLIP
from riserflow.solver.kernel.inputs import Pump
from riserflow.solver.kernel.workspace import Nodes, Rig, Segment

#: The concentration of a loosely packed bed, which does not flow.
PACKING = 0.6


@inlined
def slurry_velocity(nodes: Nodes) -> Lanes:
    """The velocity of the liquid and the solids, averaged by volume."""
    return (nodes.liquid_flux + nodes.solids_flux) / (1.0 - nodes.void_fraction)


@inlined
def settling_boost(pump: Pump, nodes: Nodes) -> Lanes:
    """How much faster a particle settles in the aerated liquid than in the liquid, by Newton's drag law."""
    if pump.solids.slip_model != MIXTURE:
        return spread(1.0)
    liquid = nodes.liquid_density
    aerated = liquid + nodes.void_fraction * (nodes.gas_density - liquid)
    excess = max(pump.solids.density - pump.liquid.density, 1e-9)
    return math.sqrt((excess + liquid - aerated) / excess * liquid / aerated)


@inlined
def hindering_at(rig: Rig, concentration: Lanes) -> Lanes:
    """The share of its slip that a grain keeps among its neighbours, (1 − c)^n."""
    return (1.0 - concentration) ** rig.hindering


@compiled
def settling_margin(rig: Rig, nodes: Nodes) -> Lanes:
    """The slurry's velocity over the free settling velocity of the largest particle."""
    return slurry_velocity(nodes) / (rig.settling_velocity * settling_boost(rig.pump, nodes))


@compiled
def suspend(rig: Rig, segment: Segment, nodes: Nodes) -> tuple[Lanes, Lanes]:
    """The in-situ concentration c of the slurry, and the solids' velocity averaged by mass flow.

    Class k moves at u_k = u − w_k (1 − c)^n, where u is the slurry's velocity, so c = Σ C_k u / u_k.
    That equation is concave in c, so Newton's method closes in on it from below without overshooting.
    """
    u = max(slurry_velocity(nodes), 1e-100)
    delivered = nodes.solids_flux / max(nodes.liquid_flux + nodes.solids_flux, 1e-100)
    if rig.pump.solids.slip_model == NO_SLIP:
        return delivered, u
    boost, n = settling_boost(rig.pump, nodes), rig.hindering
    c, mean_slip = delivered, spread(0.0)
    for k in range(rig.grain_count):
        slip, carrying = boost * segment.axial_slip[k], u * (1.0 - delivered * rig.grain_share[k])
        mean_slip += rig.grain_share[k] * slip
        if any_of(slip > carrying):
            # This class hangs in the pipe until its neighbours crowd it enough to carry it.
            c = max(c, 1.0 - (carrying / slip) ** (1.0 / n))
    hindering = hindering_at(rig, c)
    for _ in range(80):
        held, slope = spread(0.0), spread(0.0)
        for k in range(rig.grain_count):
            slip, flux = boost * segment.axial_slip[k] * hindering, delivered * rig.grain_share[k] * u
            inverse = 1.0 / max(u - slip, flux, 1e-100)
            held += flux * inverse
            slope += flux * inverse**2 * slip
        # The step is taken as a share of the room that is left, 1 − c.
        step = (held - c) / (1.0 - c + n * slope)
        settled = all_of(abs(held - c) <= 1e-5 * c)
        c, hindering = c + step * (1.0 - c), hindering * _power_of_rest(step, n)
        if settled:
            break
    return c, max(u - mean_slip * hindering, 0.0)


@inlined
def _power_of_rest(x: Lanes, n: float) -> Lanes:
    """(1 − x)^n. For a small x its binomial series is as exact, and far quicker."""
    if not all_of(abs(x) < 0.03):
        return (1.0 - x) ** n
    c2 = 0.5 * n * (n - 1.0)
    c3 = c2 * (n - 2.0) / 3.0
    c4 = c3 * (n - 3.0) / 4.0
    c5 = c4 * (n - 4.0) / 5.0
    c6 = c5 * (n - 5.0) / 6.0
    return 1.0 - n * x + x**2 * (c2 - c3 * x) + x**4 * (c4 - c5 * x + c6 * x**2)
