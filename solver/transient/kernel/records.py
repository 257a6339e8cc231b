"""The state of a run. Everything is in SI. Cells and faces are numbered from the inlet; face i is below cell i.

Cells, faces and loads are stored by column, and are mostly worked on eight at a time. Where a rule needs a neighbour
beyond an end of the pipe, the row there is first given the values that stand for it.
"""

from typing import Annotated

from riserflow.closures.compiler.columns import ColumnTable
from riserflow.closures.compiler.lanes import Lanes
from riserflow.closures.compiler.records import ELSEWHERE
from riserflow.solver.kernel.blending import Shares
from riserflow.solver.kernel.workspace import Choice, Rig
from riserflow.solver.quantities import Label


class Cell:
    """A short length of one segment."""

    z: float  #: of its centre
    elevation: float
    length: float
    area: float
    volume: float  #: area × length, but more for a sliver, which would otherwise set the time step
    per_volume: float
    film_speed: float  #: at which liquid drains down the wall
    air_share: float  #: of the injected air, the part that enters here and lifts

    # What is conserved.
    air: float  #: kg, free and dissolved
    liquid: float  #: kg
    solids: float  #: m3

    # What follows from it at the pressure of the gas law.
    pressure: float
    gas_density: float
    liquid_density: float
    void: float
    concentration: float  #: of the slurry
    dissolved: float  #: at the start, the most air that a kilogram of its liquid holds
    saturation: float  #: dissolved air, as a share of what could dissolve
    misfit: float  #: the phases' volume less the cell's
    regime: float
    outside: float  #: the pressure around the pipe, with a well's level down by the run's `fall`

    # The step before.
    last_pressure: float
    last_void: float
    last_concentration: float
    last_driving: float

    # This step.
    mid_void: float  #: expected half a step on
    void_bottom: float
    void_top: float
    mid_pressure: float  #: expected half a step on
    pressure_rise: float  #: from its centre to its top
    slurry_flux: float
    solids_flux: float
    momentum_flux: float
    upwind_stress: float  #: what taking it from upstream adds to the momentum flux
    settling_boost: float
    gradient: float  #: of weight and friction
    drag: float  #: ∂(friction gradient)/∂(volume flow)
    held: float  #: the friction gradient of a yield stress, which is not part of `gradient`
    driving: float  #: the pressure in the momentum balance
    next_pressure: float
    source: float  #: kg/s of air

    # The tridiagonal system for the pressure.
    give: float  #: −∂(the phases' volume)/∂(pressure)
    lower: float
    upper: float
    correction: float
    response: float  #: of `next_pressure`, to 1 kg/s more of injected air


class Load:
    """One size class in one cell."""

    slip: float  #: its settling velocity along the pipe, before hindering
    volume: float
    concentration: float
    last_concentration: float
    middle: float  #: the concentration half a step on
    bottom: float  #: and at each end
    top: float
    inflow: float  #: m3/s up through the cell's lower face


class Face:
    """The boundary between two cells, or an end of the pipe. Flows are positive upward."""

    area: float  #: that of the cell below, whose closures it uses
    per_area: float
    film_speed: float
    reach: float  #: length over area, from centre to centre
    per_gap: float  #: one over the length from centre to centre
    rising_loss: float  #: the pressure that a joint takes, over the momentum flux upstream
    falling_loss: float
    fitting_loss: float  #: in velocity heads of the flow above it
    on_injector: float  #: 1 or 0

    # The state half a step on.
    pressure: float
    pressure_slope: float  #: from centre to centre
    gas_density: float
    liquid_density: float
    dissolved_below: float  #: kg of air per kg of liquid
    dissolved_above: float
    void_below: float
    void_above: float
    slurry_density: float
    settling_mass_flow: float  #: what the solids' slip takes from the mass flow
    delivered: float  #: the solids' share of the slurry that passes

    # The void closure, as a line of slurry flux against total flux.
    drift: float  #: the gas's velocity in still liquid
    intercept: float
    slope: float
    lead: float  #: the last root over its rough estimate, which starts the next search
    wave_speed: float
    c0: float  #: in a run whose slip lags

    # The momentum balance.
    expected: float  #: the volume flow that the last steps point to
    force: float  #: the pressure difference that holds the expected flow
    resistance: float  #: ∂force/∂(volume flow)
    held: float  #: the most that a yield stress can add to `force`, either way
    added_inertia: float
    conductance: float  #: ∂(volume flow)/∂(pressure difference)
    push: float  #: the change of flow that would meet the balance at the present pressures

    flow: float  #: m3/s of all phases
    slurry: float  #: m3/s of liquid and solids
    slurry_share: float  #: ∂slurry/∂flow
    mass_flow: float
    air: float  #: kg/s
    liquid: float  #: kg/s
    solids: float  #: m3/s

    last_flow: float
    last_slurry: float
    last_mass_flow: float
    last_void_below: float
    last_c0: float
    last_rate: float
    rate: float  #: of the flow, limited so that a jump is not extrapolated


class Cells(ColumnTable[Cell]):
    pass


class Loads(ColumnTable[Load]):
    pass


class Faces(ColumnTable[Face]):
    pass


class Anchor:
    """What the void closure last said of a block's upper faces, and in what flow. It is kept while that holds."""

    pressure: Lanes
    slurry_density: Lanes
    drift: Lanes
    gas_flux: Lanes
    liquid_flux: Lanes
    by_gas: Lanes  #: ∂(the gas's velocity)/∂(its flux)
    by_liquid: Lanes


class Tangent:
    """The wall's friction factor in a block, as a line against the slurry's mass flux."""

    mass_flux: Lanes
    darcy: Lanes
    slope: Lanes
    has_slope: bool


class Block:
    """Up to eight cells of one segment, whose closures are evaluated together."""

    segment: int
    first: int
    count: int
    shares: Shares  #: of each pair of closures, which follow the regime
    state: Lanes  #: of a development law, held at its steady value in each cell
    top_state: Lanes  #: and on the face above it
    anchor: Anchor
    tangent: Tangent


class Knot:
    time: float
    share: float


class Valve:
    """A kick-off valve. They are listed from the shallowest down."""

    cell: int
    depth: float


class Line:
    """The compressor, the air line and the holes."""

    rated_flow: float  #: the case's air flow, or that of its steady state
    typical_flow: float  #: the same, but never 0: a scale for tolerances
    holds_flow: bool
    most_pressure: float
    volume: float
    hole_area: float
    main_share: float

    valves: int
    valve: Annotated[list[Valve], ELSEWHERE]
    valve_pressure: float  #: at the compressor, at which the kick-off valves open
    open_valve: int  #: the deepest that has opened, or -1
    valve_opening: float  #: the most of the air that a valve may take: 1 until the main injector takes over

    flooded_volume: float  #: of the liquid that stands in a flooded line
    flood: float  #: what is left of it
    flood_flow: float
    last_flood_flow: float

    air: float  #: kg
    pressure: float  #: at its foot, half a step on
    last_pressure: float
    column: float  #: the compressor's pressure over the foot's, with no flow
    friction: float  #: what the compressor adds to that, over the flow squared
    share: float  #: of the schedule
    supplied: float  #: kg/s from the compressor
    injected: float  #: kg/s through the injectors
    kicked: float  #: kg/s through a kick-off valve


class Flows:
    """What crosses the pump's boundaries."""

    intake: Annotated[float, Label("liquid", "liquid entering the inlet")]
    delivery: Annotated[float, Label("liquid", "liquid leaving the outlet")]
    solids_intake: Annotated[float, Label("solids", "wet solids entering the inlet")]
    solids_delivery: Annotated[float, Label("solids", "wet solids leaving the outlet")]
    air_supplied: Annotated[float, Label("air", "air from the compressor")]
    air_injected: Annotated[float, Label("air", "air entering the riser")]
    air_at_outlet: Annotated[float, Label("air", "air leaving the outlet")]
    air_at_inlet: Annotated[float, Label("air", "air leaving by the inlet")]
    supply_pressure: Annotated[float, Label("gauge", "absolute pressure at the compressor")]
    line_pressure: Annotated[float, Label("gauge", "absolute pressure at the foot of the air line")]


class Moment(Flows):
    """The pump at one time."""

    time: Annotated[float, Label("time", "time")]
    delivered_volume: Annotated[float, Label("volume", "liquid delivered so far")]
    liquid_in_pipe: Annotated[float, Label("mass", "liquid in the pipe")]
    air_in_pipe: Annotated[float, Label("mass", "air in the pipe")]
    solids_in_pipe: Annotated[float, Label("mass", "wet solids in the pipe")]
    solids_fallen_back: Annotated[float, Label("mass", "wet solids that have left by the inlet so far")]
    plug_length: Annotated[float, Label("length", "length of the packed solids that stand on the inlet")]
    collapse_pressure: Annotated[float, Label("difference", "greatest excess of outside over inside pressure")]
    burst_pressure: Annotated[float, Label("difference", "greatest excess of inside over outside pressure")]
    least_pressure: Annotated[float, Label("absolute", "least absolute pressure in the pipe")]
    settling_margin: Annotated[float, Label("number", "least settling margin at the inlet and wherever solids are")]


class Spot:
    """One cell at one time."""

    pressure: Annotated[float, Label("absolute", "absolute pressure")]
    void_fraction: Annotated[float, Label("share", "share of the cross-section filled by gas")]
    solids_fraction: Annotated[float, Label("share", "share of the cross-section filled by solids")]
    regime: Annotated[int, Label("number", "flow regime")]


class Ledger:
    """The net amounts that have entered the pipe, against which its contents can be checked."""

    air: float  #: kg
    liquid: float  #: kg
    solids: float  #: m3
    delivered: float  #: m3 of liquid
    fallen_back: float  #: m3 of solids


class Run:
    """One run: its pump, its grid, its schedule and where it has got to."""

    rig: Rig
    choice: Choice
    still_flux: float  #: of gas, at which the drift through still liquid is read
    least_void: float  #: that the closures are asked about
    least_shown_pressure: float  #: to the closures
    slip_lags: bool  #: a void closure folds, or nearly, so that its root can jump
    void_reads_darcy: bool
    line: Line
    ledger: Ledger
    flows: Flows
    last_flows: Flows

    count: int
    cells: Cells
    faces: Faces
    block_count: int
    blocks: Annotated[list[Block], ELSEWHERE]
    injector: int  #: the cell just above the main injector
    injector_lever: float  #: how far to extrapolate from the two cells above it
    submerged: bool  #: liquid, and not air, stands outside the outlet
    foot_valve: bool

    classes: int
    loads: Annotated[list[Loads], ELSEWHERE]  #: by class and then cell, with one more cell for the outlet's flows

    air_knots: int
    air_schedule: Annotated[list[Knot], ELSEWHERE]
    feed_knots: int
    feed_schedule: Annotated[list[Knot], ELSEWHERE]

    time: float
    end: float
    step: float
    last_step: float
    stable_step: float  #: what the Courant number allows
    longest_step: float
    steps: int
    sharpness: float  #: 1 for the scheme of second order, and 0 for that of first order, which damps far more
    blunt_time: float  #: how long the sharpness has been under a half
    fall: float  #: of a well's level, at the last row
    fault: int
    volume_error: float  #: the greatest misfit so far, as a share of its cell

    room: int  #: for rows, of which each step writes one
    rows_written: int
    rows: Annotated[list[Moment], ELSEWHERE]
    frames: int  #: evenly spaced from 0 to `end`
    frames_written: int
    spots: Annotated[list[Spot], ELSEWHERE]
