"""The state in which a run begins: still liquid, or the steady solver's answer."""

import math

import numpy as np

from riserflow.closures.compiler.lanes import WIDTH
from riserflow.closures.constants import GRAVITY
from riserflow.solver.case import Case, resolve
from riserflow.solver.equipment.air_line import air_line_of, column_thinning
from riserflow.solver.equipment.gas import gas_density, gas_of
from riserflow.solver.kernel.joints import LOWEST_PRESSURE
from riserflow.solver.quantities import Records
from riserflow.solver.steady import SteadyState
from riserflow.solver.steady.local import cross_sections
from riserflow.solver.transient.grid import Grid


def fill_still(case: Case, grid: Grid, submerged: bool, solids: Records) -> None:
    """A pipe at rest, under the outlet's pressure and the weight of the air in it.

    `solids` holds each class's concentration. Clear liquid finds its own level, and a slurry stands at the surface.
    """
    grid.loads["concentration"][:-1] = solids
    share, grains = solids.sum(), case.solids.density if case.solids else 0.0
    cells, rise = grid.cells, grid.cells["length"] * grid.segments["cos"]
    inlet = cells["elevation"][0] - 0.5 * rise[0]
    outside = resolve.pressure_at_depth(case, -inlet)
    cells["pressure"] = resolve.pressure_at_depth(case, -cells["elevation"])
    level = case.riser.lift if submerged else min(0.0, case.riser.lift)
    for _ in range(30):
        fluids = cross_sections(case, cells["z"], np.maximum(cells["pressure"], LOWEST_PRESSURE), 0.0, 0.0, 0.0)
        above = cells["elevation"] + 0.5 * rise - level
        cells["void"] = 0.0 if submerged else np.clip(above / np.maximum(rise, 1e-12), 0.0, 1.0)
        slurry = (1.0 - share) * fluids["liquid_density"] + share * grains
        difference = slurry - fluids["gas_density"]
        weight = (slurry - cells["void"] * difference) * GRAVITY * rise
        at_bottom = case.riser.outlet_pressure + np.cumsum(weight[::-1])[::-1]
        change = np.abs(cells["pressure"] - (at_bottom - 0.5 * weight)).max()
        cells["pressure"] = at_bottom - 0.5 * weight
        if not share:
            level = np.clip(level + (outside - at_bottom[0]) / (GRAVITY * difference.mean()), inlet, case.riser.lift)
        if change < 1e-11 * outside:
            break
    # Liquid that touches the gas has taken up all that it can.
    cells["dissolved"] = np.where(cells["void"] > 0.0, np.inf, 0.0)


def fill_steady(steady: SteadyState, grid: Grid, class_shares: Records, effectiveness: float) -> None:
    """The steady profile, read at the cells' centres and on their faces."""
    profile, cells, faces = steady.profile, grid.cells, grid.faces
    air_share = grid.segments["air_share"]

    def along(values: Records, z: Records) -> Records:
        return np.interp(z, profile.z, values)

    cells["pressure"] = along(profile.pressure, cells["z"])
    cells["void"] = np.where(air_share > 0.0, along(profile.void_fraction, cells["z"]), 0.0)
    tops = cells["z"] + (0.5 - 1e-6) * cells["length"]
    total = profile.gas_flux + profile.liquid_flux + profile.get("solids_flux", 0.0)
    intake = (total[0] - profile.gas_flux[0]) * profile.area[0]
    flows = np.where(air_share > 0.0, along(total * profile.area, tops), intake)
    faces["last_flow"] = faces["flow"] = np.append(intake, flows)
    if void := profile.void_fraction[0]:
        # With no suction leg the profile begins above the injector, where the air has sped the liquid up.
        speeding = (
            resolve.properties(steady.case.liquid).density * (intake / profile.area[0]) ** 2 * void / (1.0 - void)
        )
        cells["pressure"][: grid.injector] += speeding
    faces["last_slurry"] = faces["slurry"] = steady.liquid_flow
    faces["last_void_below"][1:] = cells["void"]
    liquid = steady.liquid_flow * resolve.properties(steady.case.liquid).density
    cells["dissolved"] = steady.air_flow * effectiveness * air_share / max(liquid, 1e-100)
    if not steady.solids_flow:
        return

    # Each class is held up in inverse proportion to its velocity.
    holdup = 1.0 - cells["void"]
    cells["solids_flux"] = along(profile.solids_flux, cells["z"])
    cells["slurry_flux"] = along(profile.liquid_flux, cells["z"]) + cells["solids_flux"]
    concentration = along(profile.solids_fraction, cells["z"]) / holdup
    velocity, slip = cells["slurry_flux"] / holdup, grid.loads["slip"][:-1]
    hindering = (velocity - along(profile.solids_velocity, cells["z"])) / np.maximum(slip @ class_shares, 1e-100)
    held = class_shares / np.maximum(velocity[:, None] - hindering[:, None] * slip, 1e-3 * velocity[:, None])
    grid.loads["concentration"][:-1] = concentration[:, None] * held / held.sum(axis=1, keepdims=True)
    faces["solids"], faces["delivered"] = cells["solids_flux"][0] * cells["area"][0], steady.concentration
    faces["last_slurry"] = faces["slurry"] = steady.liquid_flow + faces["solids"]


def hold_state(steady: SteadyState, grid: Grid) -> None:
    """A development law does not run in time. Each place keeps the state that it has in steady flow."""
    profile, blocks = steady.profile, grid.blocks
    if "state" in profile:
        rows = blocks["first"][:, None] + np.minimum(np.arange(WIDTH), blocks["count"][:, None] - 1)
        z, length = grid.cells["z"][rows], grid.cells["length"][rows]
        blocks["state"] = np.interp(z, profile.z, profile.state)
        blocks["top_state"] = np.interp(z + 0.5 * length, profile.z, profile.state)


def dry_line_pressure(case: Case) -> float:
    """The pressure at the foot of an air line that is open to the atmosphere at its top."""
    surface = resolve.surface_pressure(case.site)
    return surface * math.exp(column_thinning(air_line_of(case), gas_density(gas_of(case), surface) / surface))
