"""Where the pressure jumps: the outlet, the inlet, the injectors, fittings, and changes of bore or of regime."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, lane, spread
from riserflow.closures.support.roots import advance, start_search
from riserflow.solver.equipment.liquid import liquid_density
from riserflow.solver.equipment.losses import fitting_drop, injector_drop
from riserflow.solver.kernel.choosing import blank_nodes
from riserflow.solver.kernel.mixture import AROUND, evaluate, slope_of
from riserflow.solver.kernel.workspace import March, Nodes, Rig, Stretch

#: Liquid that would need less pressure than this boils first.
LOWEST_PRESSURE = 600.0

#: This floor, in Pa/m, serves a level pipe with nothing flowing.
LEAST_GRADIENT = 1e-9


@inlined
def gradient_of(nodes: Nodes) -> Lanes:
    """S, of weight and friction together."""
    return max(nodes.gravity_gradient + nodes.friction_gradient, LEAST_GRADIENT)


@inlined
def drop_at_bottom(rig: Rig, stretch: Stretch) -> float:
    """The loss at the bottom of a segment, in its fittings and at the injector."""
    pump, segment, stream = rig.pump, rig.segments[stretch.segment], stretch.stream
    drop = fitting_drop(segment.loss, stretch.bottom.momentum_flux)
    if segment.on_injector and pump.losses.injector > 0.0:
        density = liquid_density(pump.liquid, stretch.bottom.pressure)
        liquid_flux = lane(stream.liquid_mass_flux, 0) / density
        drop += injector_drop(pump.losses, pump.solids, density, liquid_flux, lane(stream.solids_flux, 0))
    return drop


@compiled
def join(rig: Rig, march: March, stretch: Stretch, target: float, weight: float, guess: float) -> None:
    """Find the top of a stretch: the pressure at which p + w M = target, or the higher one at which it chokes."""
    top, nodes, tolerance = stretch.top, blank_nodes(), march.trial.tolerance
    # Over this share of the pressure, the mixture is linear to well within the tolerance.
    linear = (0.1 if stretch.stream.aerated else 3.0) * math.sqrt(tolerance)
    search = start_search(max(guess, LOWEST_PRESSURE), 1.0, LOWEST_PRESSURE, math.inf, 1e-3 * tolerance)
    step, choked = 0.0, False
    while not search.done:
        p = search.x
        fault = evaluate(rig, rig.segments[stretch.segment], stretch.stream, spread(top.z), p * AROUND, nodes)
        march.evaluations += 1
        if fault:
            march.fault = fault
            return
        slope = slope_of(nodes.momentum_flux, p)
        excess = p + weight * lane(nodes.momentum_flux, 0) - target
        # The flow chokes where ∂M/∂p reaches −1.
        subsonic = p * (1.0 + max(weight, 1.0) * slope)
        choked, newton = subsonic < excess, -excess / (1.0 + weight * slope)
        if subsonic > 0.5 * p and abs(newton) < linear * p and p + newton >= LOWEST_PRESSURE:
            step = newton
            break
        search = advance(search, min(excess, subsonic))
    march.choked = march.choked or choked
    top.pressure = search.x + step
    top.momentum_flux = lane(nodes.momentum_flux, 0) + step * slope_of(nodes.momentum_flux, search.x)
    top.gradient = lane(gradient_of(nodes), 0) + step * slope_of(gradient_of(nodes), search.x)
