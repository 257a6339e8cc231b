"""The kernel's working records: a case laid out, the flow at its cross-sections, and one march along it."""

from typing import Annotated

from riserflow.closures.compiler.lanes import Lanes
from riserflow.closures.compiler.records import ELSEWHERE
from riserflow.closures.flow import LocalFlow
from riserflow.closures.liquid import Layer
from riserflow.closures.support.callbacks import LocalFlows
from riserflow.solver.case.tables import MOST_GRAINS
from riserflow.solver.equipment.compressor import CurveSpec, DutySpec
from riserflow.solver.equipment.surroundings import Strata
from riserflow.solver.kernel.disturbance import LinearPump
from riserflow.solver.kernel.inputs import Closures, GrainSpec, InjectionSpec, Pump, SectionSpec
from riserflow.solver.kernel.outputs import Outcome, Point, TransitionRow

#: A stream's `pair` where the map is to choose the closures at each node.
BY_MAP = -1

#: A stream's `track` where its state is held at given values.
HELD = -1


class Piece:
    """A development law's state along a short length of pipe, as a polynomial. Its bottom is at t = −1."""

    shape: Lanes  #: as `lobatto.fit` gives it
    z: float  #: of its bottom
    scale: float  #: dt/dz
    first: float  #: the state at its bottom
    least: float  #: bounds that the polynomial may not pass between its nodes
    greatest: float
    stride: float  #: the longest piece likely to pass here, per eighth root of the tolerance


class Track:
    """The state along the whole pipe, from the injector up."""

    pieces: Annotated[list[Piece], ELSEWHERE]
    count: int
    room: int


class Segment:
    """A length of pipe with one geometry and one air flow. Segments are listed from the outlet down."""

    z_top: float
    z_bottom: float
    elevation: float  #: of its top, above the surface
    cos: float
    sin: float
    inclination: float
    area: float
    diameter: float  #: hydraulic
    perimeter_diameter: float
    laminar_shape: float  #: f Re / 64
    gap: float  #: the widest lump that could pass
    roughness: float
    loss: float  #: of the fittings at its bottom
    air_share: float  #: of all the air, the part that flows here
    on_injector: bool  #: the main injector is at its bottom
    on_kick_off: bool  #: a kick-off valve is
    slip: Annotated[list[float], MOST_GRAINS]  #: the settling velocity of each size class, slowed by this wall
    axial_slip: Annotated[list[float], MOST_GRAINS]  #: how fast a lone grain of each then lags along the pipe


class Rig:
    """A case, laid out. Nothing changes it while the case is solved, though the marches write to their tracks."""

    pump: Pump
    closures: Closures
    segments: Annotated[list[Segment], ELSEWHERE]
    segment_count: int
    length: float
    z_injector: float
    inlet_depth: float
    inlet_pressure: float  #: outside the inlet, with the well at rest
    gap: float  #: the narrowest
    saturation: float  #: the air that the liquid already holds when it enters, in kg/kg
    kicks_off: bool
    #: The fluxes of a cross-section that is described at given ones. Otherwise the gas's is 0.
    given_gas_flux: float
    given_liquid_flux: float

    grain_count: int
    hindering: float  #: Richardson and Zaki's exponent
    median_grain: float
    settling_velocity: float  #: of the fastest of the largest grains; HELD_UP if the liquid's yield stress bears them
    fits: bool  #: the largest grain can pass the narrowest gap
    grain_share: Annotated[list[float], MOST_GRAINS]

    tracks: Annotated[list[Track], ELSEWHERE]
    strata: Strata
    curve: CurveSpec


class Choice:
    """Which closures describe the flow."""

    pair: int  #: an index into the rig's closures, or BY_MAP
    #: On a transition itself, a share of the flow that one pair would describe is described by another.
    swapped: int
    swap_to: int
    swap_share: float
    limit_void: bool  #: the void is held to its no-slip value
    precision: float  #: how well a blend locates each transition, as a share of its width


class Stream:
    """What passes through a segment, per area."""

    gas_mass_flux: Lanes  #: with any air that is dissolved in excess of the intake's
    liquid_mass_flux: Lanes
    solids_flux: Lanes  #: by volume
    liquid_darcy: Lanes  #: of the slurry alone, by its own wall law
    aerated_length: float  #: from the injector to the outlet, or to the top of a column that falls short of it
    aerated: bool
    loaded: bool
    choice: Choice
    track: int  #: an index into the rig's tracks, or HELD
    state: Lanes  #: where it is held


class Nodes:
    """The flow at eight cross-sections of one segment. The fields are those of `outputs.Node`."""

    z: Lanes
    pressure: Lanes
    void_fraction: Lanes
    solids_fraction: Lanes
    gas_density: Lanes
    liquid_density: Lanes
    gas_flux: Lanes
    liquid_flux: Lanes
    solids_flux: Lanes
    momentum_flux: Lanes
    gravity_gradient: Lanes
    friction_gradient: Lanes
    flow: LocalFlows  #: the same as the regime map sees it: with the slurry as the liquid, and the model's own void


class Station:
    """The little that a march must know of one cross-section to go on from it."""

    z: float
    pressure: float
    momentum_flux: float
    gradient: float  #: of weight and friction


class Panel:
    """One step of a march. Its head is at t = −1, and its nodes are the other Lobatto points, scaled in ln p."""

    nodes: Nodes
    pace: Lanes  #: length of pipe per unit of t
    path: Lanes  #: z, as `lobatto.fit` gives it
    shift: Lanes  #: likewise, what the distance adds to ln p, if the panel is `shifted`
    shifted: bool
    head: Station
    head_pace: float
    width: float  #: in ln p
    end: float  #: the t at which its stretch ends, or 1
    stretch: int


class Stretch:
    """The part of a segment that one pair of closures describes: all of it, unless they change with the regime."""

    stream: Stream
    ends: Nodes  #: its top in the first lane and its bottom in the others, once `describe_ends` has run
    top: Station
    bottom: Station
    segment: int
    first_panel: int
    panel_stop: int
    regime: float  #: at its top, where the closures change sharply
    came_from: float  #: the regime whose end began it, or NaN
    jump: float  #: in the pressure, at that change
    settled_z: float  #: the map counts only below this


class Hint:
    """What one march over a segment tells the next. It saves work, and changes no answer beyond the tolerance."""

    span: float  #: ln of the pressure ratio across it, or 0 before the first march
    stride: float  #: the widest panel likely to pass at its top, in ln p per eighth root of the tolerance
    jump: float  #: the pressure at its top, less that at the bottom of the segment above


class Trial:
    """The flows to march at."""

    air_flow: float
    liquid_flow: float
    solids_flow: float  #: by volume
    loaded: bool  #: the solids are being carried
    z_start: float  #: where the march begins: the outlet, or the top of a column that falls short of it
    tolerance: float
    ceiling: float  #: a pressure beyond which the march need not go
    choice: Choice


class Development:
    """The state that a march reads, and how it has answered to the pressures so far."""

    own_tracks: int  #: the first of two, which take turns to be read and written
    track: int  #: or HELD, at `start`
    start: float
    feedback: float  #: the share of a change in the pressures that comes back through the state
    injector_pressure: float  #: of the last march, or NaN if that did not get there
    trouble_z: float  #: where the state could not be carried on, or else where it last moved most


class March:
    """A trial and what it led to. The answer has one of these to itself, and side searches share another."""

    wanted: float  #: the tolerance on the liquid flow
    delivery_only: bool  #: nobody asks what the pump does if it does not deliver
    status_only: bool  #: as `Detail.STATUS`
    trial: Trial
    development: Development
    shortfall: float  #: the pressure that the inlet needs, less the pressure that it has
    error: float  #: an estimate of the error in that
    complete: bool
    choked: bool
    fault: int
    evaluations: int

    # Set by the search for the operating point.
    status: int
    cause: int
    slope: float  #: of the shortfall, against the liquid flow
    blocked_margin: float  #: the settling margin of a load that was not lifted, or NaN
    on_transition: bool
    hunts: bool
    off_curve: bool
    needs_supply: bool  #: it was found with the air following the liquid flow, and may not hold on a fixed air flow

    stretches: Annotated[list[Stretch], ELSEWHERE]
    stretch_count: int
    stretch_room: int
    panels: Annotated[list[Panel], ELSEWHERE]
    panel_count: int
    panel_room: int
    hints: Annotated[list[Hint], ELSEWHERE]


class Workspace:
    """One thread's memory."""

    rig: Rig
    spare_rig: Rig  #: the same pump on clear liquid, with one thing changed
    answer: March
    side: March
    transitions: Annotated[list[TransitionRow], ELSEWHERE]
    transition_room: int


class Job:
    """Some cases, and the places for their results. Each list holds so many records for each case in turn."""

    count: int
    queue: int  #: the address of the number of the next case. Threads that share a job each take from it
    detail: int
    task: int
    workspace: Annotated[list[Workspace], ELSEWHERE]
    closures: Annotated[list[Closures], ELSEWHERE]  #: one for all of the cases
    pumps: Annotated[list[Pump], ELSEWHERE]
    outcomes: Annotated[list[Outcome], ELSEWHERE]
    sections: Annotated[list[SectionSpec], ELSEWHERE]
    section_count: int
    injections: Annotated[list[InjectionSpec], ELSEWHERE]
    injection_count: int
    grains: Annotated[list[GrainSpec], ELSEWHERE]
    grain_count: int
    duties: Annotated[list[DutySpec], ELSEWHERE]
    duty_count: int
    layers: Annotated[list[Layer], ELSEWHERE]
    layer_count: int
    points: Annotated[list[Point], ELSEWHERE]
    point_count: int
    flows: Annotated[list[LocalFlow], ELSEWHERE]  #: one for each point
    linear: Annotated[list[LinearPump], ELSEWHERE]  #: one, which each case overwrites
