"""A case: one pump and its duty, in SI. The text under each key is its meaning, which `help` and the manual show."""

import math
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field, SkipValidation

from riserflow.closures.constants import ATMOSPHERE
from riserflow.closures.gas import SPECIES
from riserflow.closures.mechanistic import MECHANISTIC
from riserflow.closures.registry import plain_name
from riserflow.closures.support.errors import InputError, require
from riserflow.solver.case.ambient import QUARTZ_DENSITY, Tied
from riserflow.solver.case.fields import Key, Number, Table, closure_of, one_of
from riserflow.solver.case.transient import Transient
from riserflow.solver.findings import Finding

MOST_SECTIONS = 1000
MOST_INJECTIONS = 100
MOST_GRAINS = 32
MOST_DUTIES = 100
MOST_LAYERS = 200

SLIP_MODELS = ("none", "hindered", "mixture")

Length = Annotated[float, Number("length", 0.0, 20e3)]
Depth = Annotated[float, Number("length", 1e-3, 11e3)]
Bore = Annotated[float, Number("length", 1e-3, 20.0)]
Roughness = Annotated[float, Number("length", 0.0, 1.0)]
Inclination = Annotated[float, Number("angle", 0.0, math.pi / 2)]
Loss = Annotated[float, Number("loss", 0.0, 1e6)]
Rating = Annotated[float, Number("pressure_difference", 1.0, 1e10)]
AirFlow = Annotated[float, Number("air_flow", 0.0, 1e5)]
AirPressure = Annotated[float, Number("pressure", 2e3, 1500e5)]
AirTemperature = Annotated[float, Number("temperature", 213.15, 423.15)]
Density = Annotated[float, Number("density", 300.0, 20e3)]
GrainSize = Annotated[float, Number("length", 1e-7, 2.0)]
Share = Annotated[float, Number("fraction", 0.0, 1.0)]
Efficiency = Annotated[float, Number("fraction", 0.01, 1.0)]

#: New commercial steel.
STEEL_ROUGHNESS = 4.5e-5

#: Kalenik's (2015) three mixers. Each effectiveness is the air that type 1 needs to hold a column 1 m high,
#: over the air that this type needs. They are fitted to that one 40 mm rig.
INJECTOR_PRESETS: dict[str, dict[str, float]] = {
    "kalenik-1": {"holes": 1, "hole_diameter": 0.013, "effectiveness": 1.0},
    "kalenik-2": {"holes": 70, "hole_diameter": 0.004, "effectiveness": 3.2 / 4.4},
    "kalenik-3": {"holes": 70, "hole_diameter": 0.004, "effectiveness": 3.2 / 6.2},
}


class Section(Table):
    """A straight length of pipe. What it leaves out it takes from the riser."""

    length: Annotated[float, Number("length", 1e-6, 20e3)] | None = None
    """Along the pipe. One section may leave it out, and then takes up the rest."""
    diameter: Bore | None = None
    """The bore, or a pipe size. Left out, it is the riser's."""
    width: Bore | None = None
    """With `breadth`, the inside of a rectangular duct, in place of `diameter`."""
    breadth: Bore | None = None
    """The duct's other side."""
    roughness: Roughness | None = None
    """Of the wall. Left out, it is the riser's."""
    inclination: Inclination | None = None
    """The angle from vertical. Left out, it is the riser's."""
    loss: Loss = 0.0
    """Of the fittings at its lower end, in velocity heads or by name."""


class Riser(Table):
    """The pipe, from its inlet to its outlet."""

    diameter: Bore | None = None
    """The bore, or a pipe size such as "4 in sch 40". It may be left out if every section has its own."""
    width: Bore | None = None
    """With `breadth`, the inside of a rectangular duct, in place of `diameter`."""
    breadth: Bore | None = None
    """The duct's other side."""
    injector_depth: Depth
    """The vertical depth of the main injector below the liquid's surface."""
    lift: Annotated[float, Number("length", -11e3, 20e3)]
    """The height of the outlet above the surface. It may be 0, or negative for an outlet under water."""
    suction_length: Length | None = None
    """The length of pipe below the injector. Left out, it is 0, or what the sections leave."""
    roughness: Roughness = STEEL_ROUGHNESS
    """Of the wall. The default is that of new steel."""
    inclination: Inclination = 0.0
    """The angle from vertical, or "60 deg from horizontal". A pipe that falls is not modelled, so end the riser at its
    crest."""
    air_pipe_diameter: Annotated[float, Number("length", 0.0, 20.0)] = 0.0
    """The outside diameter of an air pipe that runs inside the riser, down to the injector. The mixture rises in the
    annulus around it."""
    inlet_loss: Loss = 0.5
    """In velocity heads, or fittings by name, as in "entrance + strainer"."""
    outlet_loss: Loss = 0.0
    """Of an elbow or a deflector at the outlet, in velocity heads or by name. It acts on the mixture's momentum."""
    outlet_pressure: Annotated[float, Number("pressure", 2e3, 1500e5)] = ATMOSPHERE
    """Give it if the riser discharges into a separator. Left out, it is the pressure outside the outlet, and follows
    that when the case is changed."""
    collapse_rating: Rating | None = None
    """The pressure difference that the wall can bear from outside. Left out, it is not checked."""
    burst_rating: Rating | None = None
    """The pressure difference that the wall can bear from inside. Left out, it is not checked."""
    max_velocity: Annotated[float, Number("velocity", 1e-3, 1e6)] | None = None
    """The limit on the mixture's velocity, anywhere in the pipe. Left out, solids get a warning above 30 m/s."""
    separator_capacity: Annotated[float, Number("volume_flow", 1e-9, 1e4)] | None = None
    """The most liquid that the separator takes, in steady flow and in the first surge. Left out, it is not checked."""
    section: Annotated[tuple[Section, ...], Field(max_length=MOST_SECTIONS)] = ()
    """Straight lengths of pipe from the inlet up, so they include the suction leg."""

    shorthand: ClassVar = {
        "submergence": Key(
            Number("fraction", 1e-4, 1.0),
            description="The share of `length` that is under the surface. A change of it alone keeps the length.",
        ),
        "length": Key(
            Number("length", 1e-3, 20e3),
            description="The vertical distance from the injector to the outlet. A change of it alone keeps the "
            "submergence. Give any two of `injector_depth`, `lift`, `length` and `submergence`.",
        ),
    }


class Injection(Table):
    """A further injection point, above the main one. A kick-off valve passes all the air during the start."""

    depth: Depth
    """Below the liquid's surface."""
    share: Share = 0.0
    """Of all the air. A kick-off valve needs none."""
    kick_off: bool = False
    """Whether it is a kick-off valve, which passes all the air during the start and so lowers the start-up pressure."""


class Air(Table):
    """The air, as a mass flow or as the compressor's absolute pressure."""

    flow: AirFlow | None = None
    """All the air, as a mass flow, or as a volume flow such as "50 Nm3/min" or "185 cfm"."""
    supply_pressure: AirPressure | None = None
    """The compressor's pressure, in place of `flow`. Something must throttle the air: the injector's holes, an air line
    or a valve."""
    rated_pressure: AirPressure | None = None
    """The pressure at which the compressor is rated for `flow`, usually typed with it, as in "185 cfm at 100 psi". A
    pump that needs more gets a warning. A new `flow` clears it, but is still checked against it."""
    injection: Annotated[tuple[Injection, ...], Field(max_length=MOST_INJECTIONS)] = ()
    """Further injection points, above the main one."""


class Injector(Table):
    """The main injector."""

    preset: Annotated[str, one_of(*INJECTOR_PRESETS)] | None = None
    """One of Kalenik's mixers, "kalenik-1", "kalenik-2" or "kalenik-3". It gives the holes and the effectiveness, which
    are fitted to one 40 mm rig."""
    holes: Annotated[int, Number("count", 1, 1e9)] | None = None
    """The number of holes. Left out, the injector has no pressure drop."""
    hole_diameter: Annotated[float, Number("length", 1e-6, 2.0)] | None = None
    """The size of each hole."""
    discharge_coefficient: Efficiency = 0.62
    """That of the holes."""
    loss: Loss = 0.0
    """The liquid's loss past the injector, in velocity heads."""
    effectiveness: Efficiency | None = None
    """The share of the air that does any lifting. Left out, it is 1, or the preset's."""


class AirLine(Table):
    """The pipe from the compressor to the main injector."""

    diameter: Bore | None = None
    """The bore. Left out, the line has no friction, but the weight of the air in it still counts. One that exceeds
    `riser.air_pipe_diameter` gets a warning."""
    length: Length | None = None
    """Left out, it runs down to the injector from the outlet or the surface, whichever is higher."""
    roughness: Roughness = STEEL_ROUGHNESS
    """Of the wall. The default is that of new steel."""
    loss: Loss = 0.0
    """Of its fittings, in velocity heads of the air at the compressor's end, or by name."""
    valve_kv: Annotated[float, Number("volume_flow", 1e-9, 1e3)] | None = None
    """A valve's flow coefficient, as "Kv 2.5" or "Cv 3": the water that it passes at a drop of 1 bar. A bare number is
    in m³/h in a file, and in m³/s in Python. Left out, there is no valve."""
    opening_pressure: Annotated[float, Number("pressure_difference", 0.0, 100e5)] = 0.0
    """The pressure that opens a check valve or a membrane diffuser."""


class Duty(Table):
    """One point of a compressor's curve."""

    flow: AirFlow
    """The air that the compressor gives."""
    pressure: AirPressure
    """The pressure at which it gives that flow."""


class Compressor(Table):
    """An intercooled compressor at the liquid's surface."""

    stages: Annotated[int, Number("count", 1, 20)] | None = None
    """They have equal ratios, with cooling between them. Left out, there are enough for a ratio of at most 4 each."""
    efficiency: Efficiency = 0.75
    """Adiabatic power over shaft power."""
    cooler_temperature: AirTemperature | None = None
    """The air's temperature after each intercooler. Left out, it is that of the intake."""
    max_pressure: AirPressure | None = None
    """The most that it can give. The start-up and running pressures are checked against it, if it is given."""
    curve: Annotated[tuple[Duty, ...], Field(max_length=MOST_DUTIES)] = ()
    """The maker's curve, in place of `air.flow`: points joined by straight lines. The pump runs where its need crosses
    the curve. Point 1 is the least flow, in whichever order they are typed."""


class Site(Table):
    """The atmosphere at the liquid's surface."""

    altitude: Annotated[float, Number("length", -5e3, 9e3)] | None = None
    """It gives the pressure of the standard atmosphere. Left out, the site is at sea level."""
    pressure: Annotated[float, Number("pressure", 2e4, 1e6)] | None = None
    """The barometer's reading, in place of `altitude`. It is absolute in any unit. A weather report gives the pressure
    at sea level, which is not the one to use."""
    air_temperature: AirTemperature | None = None
    """At the compressor's intake. Left out, it is the liquid's."""


class Well(Table):
    """A well whose level falls as it is pumped. Depths and the lift are from its static level."""

    specific_capacity: Annotated[float, Number("specific_capacity", 1e-10, 1e4)] | None = None
    """The yield for each unit of drawdown, as in "1.1 gpm/ft", or a productivity index such as "1.5 bbl/d/psi". With
    it, a negative lift is a well that flows by itself. Left out, there is no drawdown."""


class Liquid(Table):
    """The liquid in the pipe. Its stress is yield_stress + consistency · rate^flow_index."""

    kind: Annotated[str, one_of("water", "seawater")] = "water"
    """Either "water" or "seawater"."""
    temperature: Annotated[float, Number("temperature", 271.15, 373.15)] = 293.15
    """From −2 to 100 °C. The air in the riser has the same temperature."""
    salinity: Annotated[float, Number("salinity", 0.0, 0.15)] | None = None
    """Left out, it is 0, or 35.165 g/kg for seawater."""
    density: Density | None = None
    """Left out, it follows from the kind, the temperature and the salinity. If given, the liquid is incompressible."""
    viscosity: Annotated[float, Number("viscosity", 5e-5, 100.0)] | None = None
    """Left out, it follows from the kind, the temperature and the salinity. For a Bingham liquid it is the plastic
    viscosity, as in "PV 20"."""
    surface_tension: Annotated[float, Number("surface_tension", 1e-3, 2.0)] | None = None
    """Left out, it follows from the kind, the temperature and the salinity."""
    yield_stress: Annotated[float, Number("stress", 0.0, 1e4)] | None = None
    """That of a mud, as in "7 Pa" or "YP 15". Left out, it is 0."""
    consistency: Annotated[float, Number("consistency", 1e-6, 1e4)] | None = None
    """That of a mud's flow curve. Left out, it is the viscosity."""
    flow_index: Annotated[float, Number("number", 0.1, 2.0)] | None = None
    """The exponent of a mud's flow curve. Left out, it is 1."""

    shorthand: ClassVar = {
        "viscometer": Key(
            description='Dial readings by speed, as in "600 = 55, 300 = 35", in place of the flow curve. Those two '
            "give PV and YP. Three or more are fitted with all three constants."
        )
    }


class Stratum(Table):
    """One point of a profile of density."""

    depth: Length
    """Below the surface."""
    density: Density
    """At that depth."""


class Surroundings(Table):
    """The still liquid outside the pipe. By default it is that inside."""

    density: Density | None = None
    """At 1 atm. It is compressed as the liquid inside is. Left out, it is that of the liquid inside."""
    profile: Annotated[tuple[Stratum, ...], Field(max_length=MOST_LAYERS)] = ()
    """Points from the surface down, in place of `density`. The density is linear between them, and is held beyond them.
    Two points at one depth make a step."""


#: The formulas that stand for the gases' names.
_FORMULAS = {"n2": "nitrogen", "co2": "carbon-dioxide", "ch4": "methane", "he": "helium", "ar": "argon"}


def gas_named(value: Any) -> Any:
    """A gas's name as it is spelled here. Anything that is not text is passed on."""
    return _FORMULAS.get(plain_name(value), plain_name(value)) if isinstance(value, str) else value


def _known_gas(value: Any) -> Any:
    if (name := gas_named(str(value))) not in SPECIES:
        raise InputError(Finding("value.unknown-gas", value=value, choices=[*SPECIES]))
    return name


class Gas(Table):
    """What the compressor gives: air, another gas by name, or an ideal one by its molar mass."""

    kind: Annotated[str, BeforeValidator(_known_gas)] | None = None
    """One of "air", "nitrogen", "carbon-dioxide", "methane", "helium" and "argon", or its formula. Left out, it is
    air."""
    molar_mass: Annotated[float, Number("molar_mass", 1e-3, 0.4)] | None = None
    """That of an ideal gas, in place of `kind`."""
    viscosity: Annotated[float, Number("viscosity", 1e-6, 1e-3)] | None = None
    """At a low pressure. Left out, it is that of the kind, or else of air."""
    heat_ratio: Annotated[float, Number("number", 1.01, 1.7)] | None = None
    """The ratio c_p / c_v. Left out, it is that of the kind, or else of air."""


class Sieve(Table):
    """One point of a sieve curve."""

    size: GrainSize
    """The opening, or a sieve such as "No. 200" or "48 Tyler mesh"."""
    passing: Share
    """The share by mass that passes it. A laboratory's `retained` or `cumulative_retained` may be typed in its
    place."""


class Solids(Table):
    """What the liquid carries. Its density and its rate are of wet lumps, with the water in their pores."""

    diameter: GrainSize | None = None
    """One particle size, or a range such as "0.8-1.25 mm"."""
    sieve: Annotated[tuple[Sieve, ...], Field(max_length=MOST_GRAINS)] = ()
    """A grading, in place of `diameter`. The largest particle sets the settling margin."""
    density: Annotated[float, Number("density", 300.0, 25e3)] = QUARTZ_DENSITY
    """That of a grain or a lump, with the water in its pores. The default is that of quartz."""
    sphericity: Annotated[float, Number("fraction", 0.1, 1.0)] = 0.8
    """For the settling laws that use it."""
    concentration: Annotated[float, Number("fraction", 0.0, 0.6)] | None = None
    """The delivered concentration, by volume of slurry. Text may give it by the mass of dry solids, as in "20 % w/w" or
    "8000 mg/L"."""
    rate: Annotated[float, Number("mass_flow", 0.0, 1e6)] | None = None
    """A mass flow, in place of `concentration`. It is wet, unless it says so, as in "250 t/h dry"."""
    moisture: Annotated[float, Number("fraction", 0.0, 0.95)] | None = None
    """The pore water's share of the wet mass. Left out, wet and dry tonnes are the same."""


class RegimeClosures(Table):
    """The closures of one regime. What it leaves out it takes from the model."""

    void: Annotated[str, closure_of("void")] | None = None
    """The void closure. Left out, it is `model.void`."""
    friction: Annotated[str, closure_of("friction")] | None = None
    """The friction closure. Left out, it is `model.friction`."""


class ByRegime(Table):
    """Closures that change with the regime."""

    bubbly: RegimeClosures | None = None
    """The closures of bubbly flow."""
    dispersed: RegimeClosures | None = None
    """Those of dispersed bubbles."""
    cap_bubbly: RegimeClosures | None = None
    """Those of cap-bubbly flow."""
    slug: RegimeClosures | None = None
    """Those of slug flow."""
    churn: RegimeClosures | None = None
    """Those of churn flow."""
    annular: RegimeClosures | None = None
    """Those of annular flow."""
    mist: RegimeClosures | None = None
    """Those of mist flow."""


def named_set(value: Any) -> Any:
    """The table that the name of a set of closures stands for. Anything else is passed on."""
    if not isinstance(value, str):
        return value
    if plain_name(value) not in ("mechanistic", "none"):
        raise InputError(Finding("value.by-regime", value=value))
    return MECHANISTIC if plain_name(value) == "mechanistic" else None


class Model(Table):
    """The closures and the numerical tolerance."""

    gas: Annotated[str, one_of("real", "ideal")] = "real"
    """The gas law, "real" or "ideal"."""
    void: Annotated[str, closure_of("void")] = "ishii-chisholm"
    """The closure for the void fraction. `riserflow closures` lists those of every kind."""
    friction: Annotated[str, closure_of("friction")] = "film-and-entrance"
    """The closure for two-phase friction."""
    regime_map: Annotated[str, closure_of("regime_map")] = "void-and-entrance"
    """The map that names the flow regime."""
    settling: Annotated[str, closure_of("settling")] = "mixed-shapes"
    """The law for a particle's settling velocity."""
    development: Annotated[str, closure_of("development")] | None = None
    """A law that carries a state up the pipe. Left out, it is the map's own, if that has one."""
    solids_slip: Annotated[str, one_of(*SLIP_MODELS)] = "hindered"
    """How the solids lag the liquid: "hindered", "mixture" or "none"."""
    solids_slip_factor: Annotated[float, Number("number", 0.0, 10.0)] | None = None
    """A factor on how far the solids lag, for `calibrate` to fit. Left out, it is 1."""
    dissolution: Annotated[str, one_of("none", "equilibrium")] = "none"
    """Either "none" or "equilibrium", in which air dissolves at depth and comes out again as the water rises."""
    by_regime: Annotated[ByRegime | None, BeforeValidator(named_set)] = None
    """Closures that change with the flow regime. In place of the table, "mechanistic" chooses a ready set."""
    regime_blend: Annotated[float, Number("length", 0.0, 1e4)] = 0.0
    """The length of pipe over which a change of closures is spread. With 0 the change is sharp."""
    friction_factor: Annotated[float, Number("number", 0.0, 10.0)] | None = None
    """A constant Darcy factor. Left out, the wall law gives it."""
    c0: Annotated[float, Number("number", 1.0, 3.0)] | None = None
    """The distribution parameter of the void closure "drift-flux". Left out, it is Nicklin's."""
    drift_velocity: Annotated[float, Number("velocity", 0.0, 20.0)] | None = None
    """That of the void closure "drift-flux". Left out, it is Nicklin's."""
    slip_ratio: Annotated[float, Number("number", 1.0, 100.0)] | None = None
    """That of the void closure "constant-slip". Left out, it is 1.5."""
    tolerance: Annotated[float, Number("number", 1e-11, 1e-2)] = 1e-6
    """The relative error to aim for, from 1e-11 to 0.01."""


class Calibrated(Table):
    """What `calibrate` leaves in a case, so that the likely range knows how well the fit did."""

    scatter: Share = 0.1
    """Of the held-out points about the fit, as a share of the flow."""
    diameter: Bore | None = None
    """The bore of the pipe that was measured."""
    height: Annotated[float, Number("length", 1e-6, 31e3)] | None = None
    """Of the pipe that was measured, from the injector to the outlet."""
    closures: Annotated[str, Field(max_length=10_000)] | None = None
    """The closures of the fit, in words."""


class Case(Table):
    """A validated, immutable case in SI. `riserflow.load_case` and `riserflow.make_case` build one.

    Its attributes follow the case file, as in `case.riser.lift`, and `help(case.riser)` lists a table's keys.
    `to_dict()` gives them all. `readings` says, by dotted key, how each text with several meanings was read.
    """

    name: str = Field("", max_length=1000)
    """Free text, which heads every output."""
    description: str = Field("", max_length=100_000)
    """Free text."""
    riser: Riser
    """The pipe, from its inlet to its outlet."""
    air: Air = Air()
    """The air flow, or the pressure that supplies it."""
    injector: Injector = Injector()
    """The main injector."""
    air_line: AirLine = AirLine()
    """The pipe from the compressor to the main injector."""
    compressor: Compressor = Compressor()
    """Its stages, its efficiency, and its limit or its curve."""
    site: Site = Site()
    """The atmosphere at the liquid's surface."""
    well: Well = Well()
    """The drawdown of a well."""
    liquid: Liquid = Liquid()
    """The liquid in the pipe."""
    surroundings: Surroundings = Surroundings()
    """The still liquid outside the pipe."""
    gas: Gas = Gas()
    """What the compressor gives, if it is not air."""
    solids: Solids | None = None
    """What the liquid carries. Left out, it carries nothing."""
    model: Model = Model()
    """The closures and the numerical tolerance."""
    calibration: Calibrated | None = None
    """What `calibrate` leaves for the likely range."""
    transient: Transient | None = None
    """Runs in time."""

    #: How each typed value that could be read in several ways was read, by dotted key.
    readings: SkipValidation[dict[str, str]] = Field(default_factory=dict, exclude=True, repr=False)
    #: The values that were typed as gauge, as a volume of air or by mass. They follow the site, the gas or a density.
    tied: SkipValidation[dict[str, Tied]] = Field(default_factory=dict, exclude=True, repr=False)

    #: The case as it was before an air flow displaced its curve, supply pressure or rating. They stay as limits.
    before_throttling: SkipValidation["Case | None"] = Field(None, exclude=True, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Every key that has a value, defaults too, as nested dictionaries in SI."""
        return self.model_dump(mode="json", exclude_none=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.model_dump_json())


def require_case(case: object) -> None:
    require(case, Case, "load_case or make_case")
