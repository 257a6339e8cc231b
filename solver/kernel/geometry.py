"""Laying a case out: cutting its pipe into segments, and the constants that follow."""

import math

from riserflow.closures.compiler.decorators import compiled, inlined
from riserflow.closures.compiler.records import on_stack
from riserflow.closures.flow import Particle
from riserflow.closures.hindering import hindering_exponent, wall_effect
from riserflow.closures.support.callbacks import ask_settling
from riserflow.solver.equipment.gas import solubility
from riserflow.solver.equipment.solids import NO_SLIP
from riserflow.solver.equipment.surroundings import outside_pressure
from riserflow.solver.kernel.inputs import SectionSpec
from riserflow.solver.kernel.outputs import Fault
from riserflow.solver.kernel.workspace import Job, Rig, Segment

_blank_particle = on_stack(Particle)


@inlined
def elevation_at(segment: Segment, z: float) -> float:
    """Height above the surface at rest."""
    return segment.elevation - (segment.z_top - z) * segment.cos


@inlined
def segment_at(rig: Rig, z: float) -> int:
    """The segment that holds z. At a joint, it is the upper one."""
    index = 0
    while index < rig.segment_count - 1 and rig.segments[index].z_bottom > z:
        index += 1
    return index


@compiled
def lay_out(job: Job, case: int, rig: Rig) -> int:
    """Make a rig of one case of a job. Return any `Fault`."""
    rig.pump, rig.closures, rig.curve.count = job.pumps[case], job.closures[0], job.duty_count
    for index in range(job.duty_count):
        rig.curve.duties[index] = job.duties[case * job.duty_count + index]
    # The liquid has stood under the atmosphere.
    rig.saturation = solubility(rig.pump.gas, rig.pump.outside.surface_pressure)
    rig.given_gas_flux = 0.0
    _cut_segments(job, case, rig)
    return _weigh_grains(job, case, rig)


@compiled
def _cut_segments(job: Job, case: int, rig: Rig) -> None:
    """Walk down from the outlet, and end a segment at each section's end and each injection point.

    The last segment is always free of air, though it may have no length: the inlet is its bottom.
    """
    pump, first = rig.pump, case * job.section_count
    rig.length, rig.gap, rig.kicks_off = 0.0, math.inf, False
    for index in range(job.section_count):
        rig.length += job.sections[first + index].length
    z, elevation, share, passed, count = rig.length, pump.lift, 1.0, 0, 0
    # Sections that nearly meet the injector are taken to meet it, to leave no sliver of the wrong bore.
    slack = 1e-9 * rig.length
    for index in range(job.section_count - 1, -1, -1):
        section = job.sections[first + index]
        remaining, aerated = section.length, passed < job.injection_count
        while remaining > slack or (index == 0 and aerated):
            segment, aerated = rig.segments[count], passed < job.injection_count
            _shape(segment, section, pump.air_pipe_diameter if aerated else 0.0)
            # A share too small to matter still marks the segment as being above the main injector.
            segment.air_share = max(share, 1e-300) if aerated else 0.0
            segment.on_injector = segment.on_kick_off = False
            length = remaining
            if aerated:
                injection = job.injections[case * job.injection_count + passed]
                to_injection = max(elevation + injection.depth, 0.0) / segment.cos
                if to_injection < remaining - slack:
                    length = to_injection
                if to_injection <= remaining + slack or index == 0:
                    share, passed, rig.z_injector = share - injection.share, passed + 1, _lowered(z, length, slack)
                    segment.on_injector, segment.on_kick_off = passed == job.injection_count, injection.kick_off
            segment.z_top, segment.elevation = z, elevation
            z, elevation, remaining = _lowered(z, length, slack), elevation - length * segment.cos, remaining - length
            segment.z_bottom = z
            rig.gap, rig.kicks_off = min(rig.gap, segment.gap), rig.kicks_off or segment.on_kick_off
            count += 1
        if count > 0:
            rig.segments[count - 1].loss += section.loss
    rig.segment_count = count
    rig.inlet_depth = -elevation
    rig.inlet_pressure = outside_pressure(pump.outside, elevation)


@inlined
def _lowered(z: float, length: float, slack: float) -> float:
    """A place so much nearer the inlet. One that only rounding parts from the inlet is at it."""
    return z - length if z - length > slack else 0.0


@inlined
def _shape(segment: Segment, section: SectionSpec, air_pipe: float) -> None:
    """The passage that a section leaves around an air pipe."""
    segment.inclination, segment.roughness, segment.loss = section.inclination, section.roughness, 0.0
    segment.cos, segment.sin = 1.0, 0.0
    if section.inclination > 0.0:
        segment.cos, segment.sin = math.cos(section.inclination), math.sin(section.inclination)
    perimeter = section.perimeter + math.pi * air_pipe
    segment.area = section.area - 0.25 * math.pi * air_pipe**2
    segment.diameter = 4.0 * segment.area / perimeter if air_pipe > 0.0 else section.diameter
    segment.perimeter_diameter, segment.gap = perimeter / math.pi, section.narrowest - air_pipe


@compiled
def settling_velocity(rig: Rig, diameter: float, fastest: bool) -> float:
    """The free settling velocity of one of the case's particles, or NaN if the law gives none."""
    pump, particle = rig.pump, _blank_particle()
    particle.diameter, particle.density, particle.sphericity = diameter, pump.solids.density, pump.solids.sphericity
    particle.liquid_density = pump.liquid.density
    particle.liquid_viscosity = pump.liquid.viscosity
    particle.fastest = fastest
    velocity = ask_settling(rig.closures.settling, particle)
    return velocity if 0.0 < velocity < math.inf else math.nan


@compiled
def _weigh_grains(job: Job, case: int, rig: Rig) -> int:
    """Work out how fast each size class settles in each segment."""
    pump, passing = rig.pump, 0.0
    rig.grain_count, rig.hindering, rig.settling_velocity, rig.fits = 0, 0.0, 0.0, pump.solids.largest_grain < rig.gap
    if pump.solids.largest_grain > 0.0:
        rig.settling_velocity = settling_velocity(rig, pump.solids.largest_grain, True)
    for number in range(job.grain_count if rig.fits else 0):
        grain = job.grains[case * job.grain_count + number]
        if grain.share > 0.0:
            velocity = settling_velocity(rig, grain.diameter, False)
            reynolds = velocity * grain.diameter * pump.liquid.density / pump.liquid.viscosity
            rig.hindering += grain.share * hindering_exponent(reynolds)
            rig.grain_share[rig.grain_count] = grain.share
            for index in range(rig.segment_count):
                segment = rig.segments[index]
                slip = segment.slip[rig.grain_count] = velocity * wall_effect(
                    grain.diameter / segment.diameter, reynolds
                )
                lag = pump.solids.slip_factor * slip * segment.cos
                segment.axial_slip[rig.grain_count] = 0.0 if pump.solids.slip_model == NO_SLIP else lag
            if passing < 0.5:
                rig.median_grain = grain.diameter
            rig.grain_count, passing = rig.grain_count + 1, passing + grain.share
    return Fault.SETTLING.value if math.isnan(rig.settling_velocity + rig.hindering) else Fault.NONE.value
