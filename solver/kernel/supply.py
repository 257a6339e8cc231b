"""What a march asks of the air supply."""

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.solver.equipment.air_line import up_the_line
from riserflow.solver.equipment.gas import nozzle_drop
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.kernel.workspace import March, Rig


@compiled
def pressure_above(rig: Rig, march: March, segment: int) -> float:
    """The pressure at the bottom of a segment, or the outlet's if the liquid stands lower."""
    for index in range(march.stretch_count - 1, -1, -1):
        if march.stretches[index].segment == segment:
            return march.stretches[index].bottom.pressure
    return rig.pump.outlet_pressure


@compiled
def injector_pressure(rig: Rig, march: March) -> float:
    """The pressure just above the main injector.

    A column that stands at a fitting, or at the brim, does not balance. The liquid outside presses up all the same.
    """
    unbalanced = min(march.shortfall, 0.0) if march.status == Status.NO_DELIVERY.value else 0.0
    return pressure_above(rig, march, injector_segment(rig)) - unbalanced


@inlined
def injector_segment(rig: Rig) -> int:
    """The segment that has the main injector at its bottom."""
    index = 0
    while not rig.segments[index].on_injector:
        index += 1
    return index


@compiled
def hole_drop(rig: Rig, air_flow: float, downstream: float) -> float:
    """The pressure drop across the main injector's holes, which pass its share of the air."""
    share = rig.segments[injector_segment(rig)].air_share
    return nozzle_drop(rig.pump.gas, air_flow * share / rig.pump.line.hole_area, downstream)


@compiled
def needed_pressure(rig: Rig, air_flow: float, in_riser: float, tolerance: float) -> float:
    """What the compressor needs to pass a flow, against the pressure just above the main injector."""
    line = rig.pump.line
    at_foot = in_riser + hole_drop(rig, air_flow, in_riser) + line.opening_pressure
    return up_the_line(line, rig.pump.gas, air_flow, at_foot, line.depth, tolerance)


@compiled
def running_pressure(rig: Rig, march: March, air_flow: float) -> float:
    """What the compressor needs for a march."""
    return needed_pressure(rig, air_flow, injector_pressure(rig, march), march.wanted)
