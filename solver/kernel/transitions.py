"""Where the regime changes along a march."""

import math

from riserflow.closures.compiler.decorators import compiled
from riserflow.closures.compiler.lanes import lane
from riserflow.closures.flow import Regime
from riserflow.solver.kernel.boundaries import MOST_IN_A_PANEL, next_change, regimes_of
from riserflow.solver.kernel.choosing import NO_REGIME, ask_map
from riserflow.solver.kernel.geometry import elevation_at
from riserflow.solver.kernel.inputs import REGIMES
from riserflow.solver.kernel.interpolation import z_at
from riserflow.solver.kernel.outputs import Fault, Outcome
from riserflow.solver.kernel.workspace import Segment, Workspace


@compiled
def report_regimes(memory: Workspace, outcome: Outcome) -> None:
    """List the transitions from the outlet down, and each regime's share of the pipe above the injector."""
    rig, march = memory.rig, memory.answer
    outcome.transitions, resolution = 0, rig.pump.tolerance * rig.length
    for k in range(REGIMES):
        outcome.regime_share[k], outcome.regime_onset[k] = 0.0, math.nan
    regime, z_upper = float(Regime.GAS.value), rig.length
    for index in range(march.stretch_count):
        stretch = march.stretches[index]
        segment = rig.segments[stretch.segment]
        for number in range(stretch.first_panel, stretch.panel_stop):
            panel, t, found = march.panels[number], -1.0, regime
            labels = regimes_of(rig, stretch, panel)
            if number == stretch.first_panel:
                # A stretch that begins at a transition takes the regime just past it.
                began = not math.isnan(stretch.came_from)
                found = stretch.regime if began else lane(ask_map(rig, stretch.stream, stretch.ends.flow), 0)
            for _ in range(MOST_IN_A_PANEL):
                if found == NO_REGIME:
                    march.fault = Fault.REGIME_MAP.value
                    return
                if found != regime:
                    z = min(max(z_at(panel, t), stretch.bottom.z), z_upper)
                    _close_band(memory, segment, z, z_upper, int(regime), int(found), outcome)
                    regime, z_upper = found, z
                t, found = next_change(rig, stretch, panel, labels, t, regime, resolution)
                if t == math.inf:
                    break
    _close_band(memory, rig.segments[0], 0.0, z_upper, int(regime), int(regime), outcome)


@compiled
def _close_band(
    memory: Workspace, segment: Segment, z: float, z_upper: float, regime: int, below: int, outcome: Outcome
) -> None:
    """Note that `regime` fills the pipe from z to z_upper."""
    rig = memory.rig
    if z < z_upper:
        outcome.regime_share[regime] += max(z_upper - max(z, rig.z_injector), 0.0) / (rig.length - rig.z_injector)
        outcome.regime_onset[regime] = z
    if below != regime and z < rig.length and outcome.transitions < memory.transition_room:
        transition = memory.transitions[outcome.transitions]
        transition.z, transition.elevation = z, elevation_at(segment, z)
        transition.below, transition.above = below, regime
        outcome.transitions += 1
