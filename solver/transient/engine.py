"""One run: a case laid out for the kernel, and stepped a batch of rows at a time."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from riserflow.closures.compiler.columns import table_of
from riserflow.closures.compiler.inspection import may_read
from riserflow.closures.compiler.records import address_of, allocate
from riserflow.closures.registry import lookup
from riserflow.closures.support.errors import InputError, SolverError
from riserflow.solver.case import Transient, given, resolve
from riserflow.solver.case.transient import Change, shares_at
from riserflow.solver.equipment.air_line import air_line_of, stored_volume
from riserflow.solver.equipment.compressor import greatest_pressure
from riserflow.solver.findings import Finding
from riserflow.solver.kernel.outputs import Fault
from riserflow.solver.kernel.workspace import BY_MAP
from riserflow.solver.quantities import Records
from riserflow.solver.steady import SteadyState, packing, raise_on_fault, running
from riserflow.solver.transient import start
from riserflow.solver.transient.grid import make_grid
from riserflow.solver.transient.kernel.faces import COURANT
from riserflow.solver.transient.kernel.records import Knot, Loads, Moment, Run, Spot, Valve
from riserflow.solver.transient.kernel.stepping import take_steps
from riserflow.solver.transient.lumping import lumped
from riserflow.solver.transient.probing import NEARLY_FOLDING, STILL_FLUXES, folds, still_flux
from riserflow.solver.transient.refusals import MOST_CELL_STEPS

#: The most values of each field that are kept: samples times cells.
MOST_VALUES = 1e7

#: Cells times steps in one call of the kernel, which cannot be interrupted. That is about a tenth of a second.
BATCH = 200_000

#: A run is given up after so many batches in a row at a pace that would take CRAWL times the greatest work.
MOST_CRAWLING, CRAWL = 50, 30.0

#: No run has fewer steps than this.
FEWEST_STEPS = 200

#: How well a blend locates a change of regime, as a share of its width. The shares are then good to about as much.
BLEND_PRECISION = 1e-3

#: The least void that the closures are asked about. Any less gas moves as that does. The second is for a closure that
#: shows no drift at a trace of gas, and so would never let the last of it out of the pipe.
LEAST_VOID, LEAST_FILM_VOID = 1e-6, 0.01

#: The closures are told of no pressure below this share of the least in steady flow. A drift that grows as the pressure
#: falls, as 2.44^(1 atm/p) in `woldesemayat-ghajar`, would deepen a passing suction into a vacuum.
LEAST_SHOWN_PRESSURE = 0.8

#: The kick-off valves open this share above the least start-up pressure, so that each hands over in a finite time.
VALVE_MARGIN = 0.03


class Simulation:
    """A run in progress. It owns every array that the kernel points to."""

    def __init__(self, steady: SteadyState, plan: Transient, cells: int, frames: int, batch: int | None = None) -> None:
        steady = lumped(steady, cells)
        self.case, self.steady, self.plan = steady.case, steady, plan
        self._arrays: list[Records] = [allocate(Run, 1)]
        self.run, self._address = self._arrays[0][0], address_of(self._arrays[0])
        self.grid = make_grid(self.run["rig"], self._lay_out(), cells)
        if frames * (count := len(self.grid.cells)) > MOST_VALUES:
            raise InputError(Finding("engine.samples", frames=frames, cells=count, most=MOST_VALUES / 1e6))
        self._attach(frames, batch or BATCH)
        self._choose_closures()
        start.hold_state(steady, self.grid)
        rig = self.run["rig"]
        classes = rig["grain_share"][: rig["grain_count"]]
        if plan.start == "steady":
            start.fill_steady(steady, self.grid, classes, rig["pump"]["effectiveness"])
        else:
            concentration = rig["pump"]["solids"]["concentration"] if plan.start == "slurry" else 0.0
            start.fill_still(self.case, self.grid, bool(self.run["submerged"]), concentration * classes)
        self._connect_air()

    def batches(self) -> Iterator[Records]:
        """Run to the end, yielding the rows of each batch of steps. They are overwritten by the next."""
        run, crawling = self.run, 0
        while run["frames_written"] < run["frames"]:
            take_steps(self._address)
            if np.any(self._rows["supply_pressure"] >= run["rig"]["pump"]["gas"]["condensing_pressure"]):
                raise_on_fault(self.case, Fault.CONDENSES)
            if run["rows_written"]:
                yield self._rows[: run["rows_written"]]
            if run["fault"] == Fault.MARCH:
                raise SolverError(Finding("engine.no-pressures", time=run["time"]))
            raise_on_fault(self.case, run["fault"])
            if self.cell_steps > 3.0 * MOST_CELL_STEPS:
                raise SolverError(Finding("engine.too-large", time=run["time"]))
            work_left = run["count"] * (run["end"] - run["time"]) / run["last_step"]
            crawling = crawling + 1 if work_left > CRAWL * MOST_CELL_STEPS else 0
            if crawling > MOST_CRAWLING:
                least = self.grid.cells["pressure"].min()
                raise SolverError(Finding("engine.tiny-step", time=run["time"], step=run["last_step"], pressure=least))

    def imbalance(self, first: Records) -> float:
        """The greatest error in a phase's mass since the row `first`, as a share of the most that the pipe can hold."""
        cells, ledger, pump = self.grid.cells, self.run["ledger"], self.run["rig"]["pump"]
        phases = (
            ("air", first["air_in_pipe"], cells["volume"] @ cells["gas_density"]),
            ("liquid", first["liquid_in_pipe"], cells["volume"].sum() * pump["liquid"]["density"]),
            ("solids", first["solids_in_pipe"] / pump["solids"]["density"], cells["volume"].sum()),
        )
        return max(float(abs(cells[name].sum() - before - ledger[name]) / room) for name, before, room in phases)

    def _keep(self, array: Records) -> int:
        self._arrays.append(array)
        return address_of(array) if array.size else 0

    def _lay_out(self) -> Records:
        """Have the kernel make the same rig as for a steady solution. Return its segments."""
        fault, self.run["rig"], segments = running.lay_out(packing.pack(self.case))
        raise_on_fault(self.case, fault)
        rig = self.run["rig"]
        self._keep(segments)
        if not rig["fits"]:
            raise InputError(Finding("engine.particles", size=rig["pump"]["solids"]["largest_grain"]))
        if not (rig["pump"]["solids"]["concentration"] or rig["pump"]["solids"]["rate"]) or self._is_clear():
            rig["grain_count"] = 0
        return segments

    def _is_clear(self) -> bool:
        return self.plan.start == "still" and bool(self.plan.feed) and not any(each.share for each in self.plan.feed)

    @property
    def cell_steps(self) -> float:
        """The work that has been done."""
        return float(self.run["steps"] * self.run["count"])

    @property
    def work(self) -> float:
        """About how many cell-steps the run takes, if its flow is the steady one at each share of the air."""
        cells, profile, duration = self.grid.cells, self.steady.profile, given(self.plan.duration)
        shares = shares_at(self.plan.air, np.linspace(0.0, duration, 101))
        gas = 1.2 * np.interp(cells["z"], profile.z, profile.gas_flux + profile.liquid_flux)
        crossings = np.maximum(shares[:, None] * gas, cells["film_speed"]) * cells["area"] / cells["volume"]
        return float(len(cells) * duration * crossings.max(axis=1).mean() / COURANT)

    def _attach(self, frames: int, batch: int) -> None:
        run, grid, plan, riser = self.run, self.grid, self.plan, self.case.riser
        count, injector = len(grid.cells), grid.injector
        self._rows = allocate(Moment, max(batch // count, 1))
        self.spots = allocate(Spot, frames * count).reshape(frames, count)
        run["cells"], run["faces"] = table_of(grid.cells), table_of(grid.faces)
        loads = allocate(Loads, grid.loads.shape[1])
        loads[:] = [table_of(each) for each in grid.loads.T]
        for name, array in {"blocks": grid.blocks, "loads": loads, "rows": self._rows, "spots": self.spots}.items():
            run[name] = self._keep(array)
        for name, changes in (("air", plan.air), ("feed", plan.feed)):
            knots = _knots(changes, running=plan.start == "steady")
            run[f"{name}_schedule"], run[f"{name}_knots"] = self._keep(knots), len(knots)
        run["count"], run["block_count"], run["classes"] = count, len(grid.blocks), grid.loads.shape[1]
        run["room"], run["frames"], run["injector"] = len(self._rows), frames, injector
        run["end"] = plan.duration
        run["longest_step"] = given(plan.duration) / FEWEST_STEPS
        run["foot_valve"] = plan.foot_valve
        run["submerged"] = resolve.outlet_depth(self.case) > 0.0 and math.isclose(
            riser.outlet_pressure, resolve.open_outlet_pressure(self.case)
        )
        if injector + 1 < count and grid.segments["z_top"][injector] == grid.segments["z_top"][injector + 1]:
            lengths = grid.cells["length"][injector : injector + 2]
            run["injector_lever"] = lengths[0] / lengths.sum() if lengths[0] else 0.0

    def _choose_closures(self) -> None:
        choice = self.run["choice"]
        choice["pair"], choice["precision"] = BY_MAP, BLEND_PRECISION
        choice["limit_void"] = self.steady.outcome["void_limited"]
        least = min(self.steady.profile.pressure.min(), self.case.riser.outlet_pressure)
        self.run["least_shown_pressure"] = LEAST_SHOWN_PRESSURE * least
        voids = {void for void, _ in resolve.closures_by_regime(self.case.model).values()}
        self.run["still_flux"] = flux = max(still_flux(self.case, void) or 0.0 for void in voids)
        self.run["least_void"] = LEAST_VOID if flux <= STILL_FLUXES[0] else LEAST_FILM_VOID
        self.run["slip_lags"] = any(void in NEARLY_FOLDING or folds(self.case, void) for void in voids)
        self.run["void_reads_darcy"] = any(may_read(lookup("void", void).function, "liquid_darcy") for void in voids)

    def _connect_air(self) -> None:
        case, steady, grid, line, pump = self.case, self.steady, self.grid, self.run["line"], self.run["rig"]["pump"]
        first = grid.cells[grid.injector]
        line["rated_flow"], line["holds_flow"] = steady.air_flow, case.air.supply_pressure is None
        line["typical_flow"] = max(steady.air_flow, 1e-3 * first["area"])
        line["most_pressure"] = np.fmin(greatest_pressure(case), math.inf)
        line["main_share"] = grid.segments["air_share"][grid.injector]
        # With no holes, an opening far wider than the pipe stands for them.
        line["hole_area"] = pump["line"]["hole_area"] if pump["line"]["hole_area"] > 0.0 else 10.0 * first["area"]
        line["pressure"] = steady.injector_pressure + steady.hole_drop + pump["line"]["opening_pressure"]
        line["volume"] = stored_volume(air_line_of(case))
        if self.plan.start == "steady":
            line["supplied"] = line["injected"] = steady.air_flow
        else:
            line["pressure"] = start.dry_line_pressure(case) if line["volume"] else first["pressure"]
        if self.plan.air_line == "flooded":
            wet = min(case.riser.injector_depth / (case.riser.injector_depth + max(case.riser.lift, 0.0)), 0.99)
            along = (self.run["rig"]["length"] - self.run["rig"]["z_injector"]) / pump["line"]["length"]
            line["flood"] = line["flooded_volume"] = (
                line["volume"] * wet * min(along if case.riser.lift >= 0.0 else 1.0, 1.0)
            )
        self._connect_valves()

    def _connect_valves(self) -> None:
        line = self.run["line"]
        own = self.grid.segments
        surface = self.run["rig"]["pump"]["outside"]["surface_pressure"]
        starts = np.append(True, (np.diff(own["z_bottom"]) != 0.0) | (np.diff(own["z_top"]) != 0.0))
        cells = np.flatnonzero(starts & own["on_kick_off"])[::-1]
        valves = allocate(Valve, len(cells))
        valves["cell"] = cells
        valves["depth"] = (own["z_top"] - own["z_bottom"])[cells] * own["cos"][cells] - own["elevation"][cells]
        line["valve"], line["valves"], line["open_valve"] = self._keep(valves), len(valves), -1
        line["valve_opening"] = len(valves) > 0 and self.plan.start != "steady"
        least = self.steady.startup_pressure
        line["valve_pressure"] = min(
            least + VALVE_MARGIN * (least - surface), max(0.5 * (least + line["most_pressure"]), least)
        )


def _knots(changes: Sequence[Change], running: bool) -> Records:
    """A schedule for the kernel. Before it begins, a running pump has all of its air and feed, and any other none."""
    knots = allocate(Knot, len(changes) + 2)
    first = changes[0].share if changes else 1.0
    knots[:] = [(0.0, float(running)), (0.0, first), *((change.time, change.share) for change in changes)]
    return knots
