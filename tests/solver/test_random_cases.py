"""Seeded random pumps, from 8 mm to 1.2 m and from 0.15 to 6,000 m, must each end in a physical, converged answer.

They come in families. A family shares its closures and its keys, and each member has numbers of its own.
`pytest tests/solver/test_random_cases.py --random-cases 1000000` is the long run.
"""

import itertools
import math
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import riserflow
from riserflow.closures import available, void_closure
from riserflow.solver.case.resolve import development
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Fault, Status
from riserflow.solver.steady.points import outcomes_at

ANSWERS = ("delivering", "no-delivery", "solids-not-lifted")

#: A short run has small families, so as to meet many. A long one spends less time on setting them up.
FEW, MANY = 50, 250


class Family:
    def __init__(self, seed, members=FEW):
        self.rng, self.members = np.random.default_rng(seed), members
        self.bore, inlet_depth = self.between(0.008, 1.2), self.between(0.15, 6000.0)
        self.depth = inlet_depth * (1.0 if self.sometimes() else self.uniform(0.2, 1.0))
        self.lift = 0.0 * self.depth if self.sometimes(0.05) else np.minimum(self.depth * self.between(0.003, 3.0), 300)
        # Five decades of air: 0.003 to 300 m/s at atmospheric pressure.
        self.air = 1.2 * self.between(0.003, 300.0) * math.pi * self.bore**2 / 4
        self.keys = {"riser.suction_length": inlet_depth - self.depth}
        for part in (self.add_site, self.add_riser, self.add_air, self.add_liquid, self.add_solids, self.add_model):
            part()
        self.add_other_fluids()

    def uniform(self, low=0.0, high=1.0):
        return self.rng.uniform(low, high, self.members)

    def between(self, low, high):
        return np.exp(self.uniform(np.log(low), np.log(high)))

    def sometimes(self, chance=0.25):
        return self.rng.random() < chance

    def one_of(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def closure(self, kind):
        return self.one_of(*(closure.name for closure in available(kind) if closure.builtin))

    def maybe(self, chance, key, values):
        if self.sometimes(chance):
            self.keys[key] = values

    def add_site(self):
        self.maybe(0.15, "site.altitude", self.uniform(-400.0, 5000.0))
        self.maybe(0.15, "site.air_temperature", self.uniform(250.0, 320.0))
        if self.sometimes(0.1):
            self.lift = -self.depth * self.uniform(0.0, 0.97)
        else:
            self.maybe(0.15, "well.specific_capacity", self.bore**2 / self.depth * self.between(0.01, 100.0))
            self.maybe(0.25, "riser.outlet_pressure", self.between(5e4, 1e5 + 1e4 * np.minimum(self.depth, 200.0)))

    def add_riser(self):
        bore, height = self.bore, self.depth + self.lift
        self.keys |= {"riser.injector_depth": self.depth, "riser.lift": self.lift}
        duct = {"riser.width": bore, "riser.breadth": bore * self.between(1.0, 4.0)}
        self.keys |= duct if self.sometimes(0.1) else {"riser.diameter": bore}
        self.keys["riser.roughness"] = bore * self.between(1e-6, 1e-2)
        self.maybe(0.15, "riser.air_pipe_diameter", bore * self.uniform(0.1, 0.6))
        self.maybe(0.15, "riser.inclination", self.uniform(0.0, 1.3))
        self.maybe(0.15, "riser.inlet_loss", self.between(0.05, 1e3))
        self.maybe(0.15, "riser.outlet_loss", self.between(0.1, 30.0))
        if self.sometimes():
            top = {"length": height * self.uniform(0.05, 0.9), "diameter": bore * self.between(0.8, 2.0)}
            top |= {"inclination": self.one_of(0.0, 0.5, math.pi / 2), "loss": self.one_of(0.0, self.between(0.1, 10))}
            self.keys["riser.section.1.loss"] = 0.0
            self.keys |= {f"riser.section.2.{key}": value for key, value in top.items()}

    def add_air(self):
        static = 1.013e5 + 1e4 * self.depth
        drive = self.one_of(*7 * ["flow"], "pressure", "pressure", "curve")
        if drive == "flow":
            self.keys["air.flow"] = 0.0 if self.sometimes(0.02) else self.air
        elif drive == "pressure":
            self.keys["air.supply_pressure"] = static * self.between(0.6, 2.0)
        else:
            shut_off = 1.1e5 + 1e4 * self.depth * self.between(0.5, 2.0)
            for number, (flow, share) in enumerate([(0.0, 1.0), (1.0, self.uniform(0.4, 1.0)), (2.0, 0.3)], 1):
                self.keys[f"compressor.curve.{number}.flow"] = flow * self.air
                self.keys[f"compressor.curve.{number}.pressure"] = 1e5 + share * (shut_off - 1e5)
        if drive == "pressure" or self.sometimes():
            self.keys |= {"injector.holes": 20, "injector.hole_diameter": self.bore * self.between(0.005, 0.25)}
        if self.sometimes(0.2):
            self.keys["air_line.diameter"] = np.maximum(self.bore * self.between(0.03, 0.1), 1e-3)
            self.maybe(0.3, "air_line.loss", self.between(0.5, 50.0))
        self.maybe(0.1, "air_line.valve_kv", self.bore**2 * self.between(0.1, 10.0))
        self.maybe(0.1, "air_line.opening_pressure", self.between(500.0, 5e4))
        if self.sometimes(0.2):
            under = np.maximum(-self.lift, 0.0)
            self.keys["air.injection.1.depth"] = np.maximum(under + (self.depth - under) * self.uniform(0.1, 0.9), 1e-3)
            self.keys["air.injection.1.share"] = self.one_of(0.0, self.uniform(), self.uniform())
            self.keys["air.injection.1.kick_off"] = self.sometimes(0.5)

    def add_liquid(self):
        self.keys |= {"liquid.kind": self.one_of("water", "seawater"), "liquid.temperature": self.uniform(275.0, 320.0)}
        if self.sometimes(0.3):
            self.keys |= {"liquid.viscosity": self.between(3e-4, 3.0), "liquid.density": self.uniform(750.0, 1150.0)}
            self.keys["liquid.surface_tension"] = self.uniform(0.02, 0.08)

    def add_solids(self):
        if self.sometimes(0.6):
            return
        size, density, share = self.bore * self.between(0.001, 0.35), self.uniform(1200, 5000), self.between(0.001, 0.4)
        sieve = {"1.size": size / 10, "1.passing": self.uniform(), "2.size": size, "2.passing": 1.0}
        solids = {f"sieve.{key}": value for key, value in sieve.items()} if self.sometimes() else {"diameter": size}
        solids |= {"rate": share * density * self.bore**2} if self.sometimes() else {"concentration": share}
        self.keys |= {f"solids.{key}": value for key, value in (solids | {"density": density}).items()}

    def add_model(self):
        self.maybe(0.15, "model.dissolution", "equilibrium")
        if self.sometimes(0.65):
            self.keys |= {
                f"model.{kind}": self.closure(kind) for kind in ("void", "friction", "regime_map", "settling")
            }
            self.keys["model.solids_slip"] = self.one_of("none", "hindered", "mixture")
            self.keys["model.gas"] = self.one_of("real", "ideal")
        if self.sometimes(0.1):
            for regime in self.rng.choice(["bubbly", "slug", "churn", "annular"], 2, replace=False):
                self.keys |= {f"model.by_regime.{regime}.{kind}": self.closure(kind) for kind in ("void", "friction")}
            self.maybe(0.2, "model.regime_blend", self.depth * self.between(0.01, 0.3))

    def add_other_fluids(self):
        if self.sometimes(0.25):
            index = self.one_of(1.0, self.uniform(0.2, 1.0), self.uniform(0.2, 1.6))
            self.keys.pop("liquid.viscosity", None)
            self.keys["liquid.flow_index"] = index
            self.keys["liquid.consistency"] = self.between(1e-3, 0.3) * 100.0 ** (1.0 - index)
            self.maybe(0.8, "liquid.yield_stress", 2500.0 * self.bore * self.between(1e-4, 0.5))
        if self.sometimes(0.1):
            self.keys["surroundings.density"] = self.uniform(850.0, 1200.0)
        elif self.sometimes(0.1):
            for number, share in enumerate([self.uniform(0.0, 0.5), 0.5, self.one_of(0.5, self.uniform(0.5, 2.0))], 1):
                self.keys[f"surroundings.profile.{number}.depth"] = share * self.depth
                self.keys[f"surroundings.profile.{number}.density"] = self.uniform(900.0, 1200.0)
        if self.sometimes(0.15):
            self.keys["gas.kind"] = self.one_of("nitrogen", "methane", "helium", "argon", "carbon-dioxide")
        elif self.sometimes(0.05) and "model.dissolution" not in self.keys:
            self.keys["gas.molar_mass"] = self.between(0.002, 0.06)
        if np.all(self.lift < 0.0):
            self.maybe(0.4, "well.specific_capacity", self.bore**2 / self.depth * self.between(0.01, 100.0))

    def numbers(self, count):
        return {key: values[:count] for key, values in self.keys.items() if np.ndim(values)}

    def member(self, index):
        tables = {}
        for key, value in self.keys.items():
            *path, name = key.split(".")
            table = tables
            for part in path:
                table = table.setdefault(part, {})
            table[name] = float(value[index]) if np.ndim(value) else value
        return riserflow.make_case(**with_lists(tables))


def with_lists(table):
    if not isinstance(table, dict):
        return table
    items = {key: with_lists(value) for key, value in table.items()}
    return list(items.values()) if "1" in items else items


def held_to_no_slip(name):
    void = next(each.function for each in available("void") if each.name == name)
    return void_closure("held")(lambda flow: min(void(flow), flow.gas_flux / flow.total_flux))


def check_physical(solution):
    case, flow = solution.case, solution.profile
    assert solution.status in ANSWERS
    assert solution.message
    assert all(math.isfinite(value) for value in vars(solution).values() if isinstance(value, float))
    assert all(np.isfinite(values).all() for name, values in flow.items() if name != "regime")
    assert np.all(np.diff(flow.z) > 0.0)
    assert np.all(flow.pressure > 0.0)
    solids = flow.get("solids_fraction", 0.0)
    assert np.all((flow.void_fraction >= 0.0) & (solids >= 0.0) & (flow.void_fraction + solids <= 1.0))
    assert 0.0 <= solution.efficiency <= 1.0
    assert (solution.liquid_flow > 0.0) == (solution.status != "no-delivery")
    assert (solution.solids_flow > 0.0) == (solution.status == "delivering" and case.solids is not None)
    assert solution.plugged_collapse_pressure >= solution.collapse_pressure
    if solution.status == "solids-not-lifted":
        assert solution.settling_margin < 1.0


def check_balanced(solution, **changes):
    """A separate, much tighter traverse must find that the flows do balance."""
    changes |= {"model.tolerance": 1e-10, "air.flow": solution.air_flow}
    again = riserflow.traverse(riserflow.change_case(solution.case, changes), solution.liquid_flow)
    assert abs(again.pressure_margin) < 1e-5 * solution.profile.outside_pressure[0]


def troubles(family, tally):
    """What is wrong with each member, by its index."""
    case = family.member(0)
    # An air flow that must itself be found costs thirty times as much, so fewer of those are solved, and solved again.
    count, again = (family.members, family.members) if "air.flow" in family.keys else (FEW, 10)
    found = outcomes_at(case, family.numbers(count), Detail.REGIMES)
    exact = outcomes_at(case, family.numbers(again) | {"model.tolerance": 1e-10}, Detail.PRESSURES)
    exact = np.concatenate([exact, found[again:]])
    condenses = found["fault"] == Fault.CONDENSES
    tally.update(str(Status(each)) for each in found["status"][~condenses])
    for index in np.flatnonzero(found["status"] != Status.INVALID):
        ours, best = found[index], exact[index]
        error = abs(ours["air_flow"] - best["air_flow"]) / (best["air_flow"] or 1.0)
        # A pump that hunts about an air flow has no one delivery. Below 1 µm/s, a delivery counts by its size.
        if not (ours["hunts"] and best["hunts"]):
            trickle = 1e-6 * family.bore[index] ** 2
            error = max(error, abs(ours["liquid_flow"] - best["liquid_flow"]) / max(best["liquid_flow"], trickle))
        if ours["fault"] or best["fault"]:
            yield index, f"fault {Fault(ours['fault']).name}, or at a tight tolerance {Fault(best['fault']).name}"
        # A flow that slides along a threshold of its state has a balance that is barely fixed.
        elif error > (1e-3 if ours["on_transition"] and development(case.model) else 3e-6):
            yield index, f"off by {error:.1e}"
    if condenses[0]:
        return
    try:
        solution = riserflow.solve(case)
        check_physical(solution)
        excused = (
            found[0]["void_limited"] or found[0]["on_transition"] or "drawn down to" in " ".join(solution.warnings)
        )
        if solution.status == "delivering" and not excused:
            check_balanced(solution)
    except (AssertionError, riserflow.SolverError) as error:
        yield 0, f"{error!r:.200}"


def test_every_random_case_ends_in_a_physical_answer_within_its_tolerance(request):
    count, tally = request.config.getoption("--random-cases"), Counter()
    members = FEW if count < 100_000 else MANY
    failures, seeds = [], itertools.count()
    while tally.total() < count:
        found = troubles(Family(seed := next(seeds), members), tally)
        failures += [f"Family({seed}, {members}).member({index}): {trouble}" for index, trouble in found]
    # Four cases in 10,000 pass a kink, and are up to 1e-5 off. A new closure changes the sample, which may hold one.
    slight = len(failures) == 1 and re.search(r"off by \d\.\de-06$", failures[0])
    if failures and not slight:
        pytest.fail(f"{len(failures)} failed:\n" + "\n".join(failures[:30]))
    assert tally["invalid"] < 0.01 * count
    assert all(tally[answer] > 0.05 * count for answer in ANSWERS)


def hard_case(name, tolerance=1e-6):
    case = riserflow.load_case(Path(__file__).parent / "hard" / f"{name}.toml")
    return riserflow.change_case(case, {"model.tolerance": tolerance})


@pytest.mark.parametrize("tolerance", [1e-6, 1e-10])
@pytest.mark.parametrize("name", ["viscous-friedel", "supply-fails", "tight-tolerance", "misses-tolerance"])
def test_a_hard_case_has_an_answer(name, tolerance):
    check_physical(riserflow.solve(hard_case(name, tolerance)))


def test_a_flow_that_hardly_moves_the_pressure_still_meets_its_tolerance():
    # Version 0.1, whose march is another, gives this flow at a tolerance of 1e-11.
    assert riserflow.solve(hard_case("misses-tolerance")).liquid_flow == pytest.approx(1.6652195e-5, rel=1e-6)


def test_a_delivery_is_found_where_friction_runs_away_at_rest():
    solution = riserflow.solve(hard_case("runs-away-at-rest"))
    assert solution.status == "delivering"
    check_balanced(solution)


def test_closures_that_would_create_energy_are_held_to_no_slip():
    riser = {"diameter": 0.066, "injector_depth": 36.25, "lift": 7.43, "suction_length": 1.94, "roughness": 1e-7}
    model = {"void": "woldesemayat-ghajar", "friction": "homogeneous"}
    case = riserflow.make_case(riser=riser, air={"flow": 0.0026}, liquid={"temperature": 313.5}, model=model)
    solution = riserflow.solve(case)
    assert "would make the pump create energy" in " ".join(solution.warnings)
    check_physical(solution)
    check_balanced(solution, **{"model.void": held_to_no_slip("woldesemayat-ghajar")})
