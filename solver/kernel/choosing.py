"""Asking the void closure and the regime map."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.lanes import Lanes, all_of, spread, where
from riserflow.closures.compiler.records import on_stack
from riserflow.closures.flow import Regime
from riserflow.closures.support.callbacks import LocalFlows, ask
from riserflow.solver.kernel.fluids import LEAST_FREE, find_fluxes
from riserflow.solver.kernel.inputs import REGIMES
from riserflow.solver.kernel.workspace import Nodes, Rig, Segment, Stream

#: The least share of the cross-section that is left to the slurry, so that its velocity stays finite.
LEAST_HOLDUP = 1e-13

#: The label of every node where the map gave no regime.
NO_REGIME = -1.0


blank_nodes = on_stack(Nodes)


@inlined
def ask_void(rig: Rig, pair: int, limit: bool, flow: LocalFlows) -> Lanes:
    """One closure's void, or NaN where it gives none."""
    ask(rig.closures.void[pair], flow)
    void = flow.answer
    if not all_of((void > 0.0) & (void <= 1.0)):
        return spread(math.nan)
    if limit:
        void = min(void, flow.gas_flux / flow.total_flux)
    return min(void, 1.0 - LEAST_HOLDUP)


@compiled
def ask_map(rig: Rig, stream: Stream, flow: LocalFlows) -> Lanes:
    """The regime at each node. The flow must have the model's own void, if the map reads that."""
    if not stream.aerated:
        return spread(Regime.LIQUID.value)
    ask(rig.closures.regime_map, flow)
    regime = flow.answer
    if not all_of((regime >= 0.0) & (regime < REGIMES)):
        return spread(NO_REGIME)
    if rig.pump.gas.dissolves:
        dissolved = flow.gas_flux * flow.gas_density < 2.0 * LEAST_FREE * stream.gas_mass_flux
        regime = where(dissolved, Regime.LIQUID.value, regime)
    return regime


@compiled
def regimes_at(rig: Rig, segment: Segment, stream: Stream, z: Lanes, pressure: Lanes, nodes: Nodes) -> Lanes:
    """The regimes at any cross-sections, with no more of the mixture worked out than the map needs."""
    find_fluxes(rig, segment, stream, z, pressure, nodes)
    if rig.closures.map_reads_void and stream.aerated:
        nodes.flow.void_fraction = ask_void(rig, 0, stream.choice.limit_void, nodes.flow)
    return ask_map(rig, stream, nodes.flow)


@compiled
def pairs_of(rig: Rig, regimes: Lanes) -> Lanes:
    """The pair of closures that goes with each regime."""
    pairs = regimes
    for regime in range(REGIMES):
        pairs = where(regimes == regime, rig.closures.pair_of[regime], pairs)
    return pairs
