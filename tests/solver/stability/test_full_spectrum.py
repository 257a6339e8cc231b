"""The least stable mode of seeded random pumps, against the whole spectrum by another method.

That method shares only the mixture's cross-sections and the steady answer. It writes out the nonlinear equations, with
its own boundaries, joints and holes, collocates them on Chebyshev points, and takes every eigenvalue of their Jacobian.
`pytest --random-cases 7500` tries 300 pumps.
"""

import itertools
import math

import numpy as np
import pytest

import riserflow
from riserflow.solver.stability.analysis import least_stable_mode
from riserflow.solver.stability.memory import InquiryMemory
from riserflow.solver.steady.local import cross_sections

R_T, G = 287.05 * 293.15, 9.80665


def random_pump(seed):
    rng = np.random.default_rng(seed)

    def between(low, high):
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    depth = between(1.0, 3000.0)
    bore = float(np.clip(0.02 * depth**0.4 * between(0.5, 4.0), 0.01, 1.0))
    lift, area = min(depth * rng.uniform(0.02, 0.6), between(5.0, 40.0)), 0.25 * math.pi * bore**2
    flow = 1.2 * area * between(0.3, 60.0) * (1.0 + depth / 200.0)
    riser = {"diameter": bore, "injector_depth": depth, "lift": lift, "suction_length": depth * between(0.01, 2.0)}
    tables = {"riser": riser, "air": {"flow": flow}, "model": {"gas": "ideal"}}
    if rng.random() < 0.3:
        top = {"length": depth * rng.uniform(0.1, 0.5), "diameter": bore * between(0.8, 1.6)}
        riser["section"] = [{}, top | {"inclination": rng.choice([0.0, 0.6])}]
    if rng.random() < 0.2:
        tables["air"]["injection"] = [{"depth": depth * rng.uniform(0.55, 0.9), "share": rng.uniform(0.1, 0.6)}]
    if rng.random() < 0.3:
        tables["model"] |= {"void": "nicklin", "friction": "homogeneous"}
    if rng.random() < 0.35:
        load = {"concentration": between(0.005, 0.1)} if rng.random() < 0.5 else {"rate": area * between(8.0, 260.0)}
        tables["solids"] = {"diameter": min(bore / 8.0, between(3e-4, 0.03))} | load
    if rng.random() < 0.25:
        riser["outlet_loss"] = between(0.2, 3.0)
    if rng.random() < 0.15 and "section" not in riser and "injection" not in tables["air"]:
        riser["lift"] = -depth * rng.uniform(0.05, 0.5)
    elif rng.random() < 0.2:
        tables["well"] = {"specific_capacity": area * between(3.0, 100.0) / depth}
    if rng.random() < 0.6:
        volume_flow = flow / (1.2 + 0.12 * depth)
        tables["injector"] = {"holes": 10, "hole_diameter": math.sqrt(volume_flow / between(80.0, 2000.0))}
        if rng.random() < 0.7:
            tables["air_line"] = {"diameter": 0.002 + math.sqrt(volume_flow / between(0.3, 15.0))}
        else:
            tables["air"] |= {
                "flow": None,
                "supply_pressure": riserflow.solve(riserflow.make_case(**tables)).supply_pressure,
            }
    return riserflow.make_case(**tables)


def chebyshev(count):
    """Points from 0 to 1, and the matrix that differentiates on them."""
    x = 0.5 - 0.5 * np.cos(np.pi * np.arange(count) / (count - 1))
    weights = np.where((x == x[0]) | (x == x[-1]), 2.0, 1.0) * (-1.0) ** np.arange(count)
    matrix = np.outer(weights, 1.0 / weights) / (x[:, None] - x + np.eye(count))
    return x, matrix - np.diag(matrix.sum(axis=1))


class Collocation:
    """The unknowns are air, liquid, solids and pressure at each point, then the line's pressure and its outflow."""

    def __init__(self, solution, band):
        self.case, self.solution, profile = solution.case, solution, solution.profile
        cuts = [0, *(np.flatnonzero(np.diff(profile.z) < 1e-11 * profile.z[-1]) + 1), len(profile.z)]
        self.solids = solution.solids_flow / self.case.solids.density if self.case.solids else 0.0
        z, pressure, air, area, self.pieces = [], [], [], [], []
        for start, stop in itertools.pairwise(cuts):
            rows, logs = slice(start, stop), np.log(profile.pressure[start:stop])
            paces = np.diff(profile.z[rows]) / np.diff(logs) * (logs[-1] - logs[0]) * slowness(solution)[rows][1:]
            x, derivative = chebyshev(14 + int(0.7 * band * paces.max()))
            self.pieces.append((slice(len(z), len(z) + len(x)), derivative))
            z += list(np.interp(x, (logs - logs[0]) / (logs[-1] - logs[0]), profile.z[rows]) + 1e-8 * (0.5 - x))
            pressure += list(np.exp(logs[0] + x * (logs[-1] - logs[0])))
            air += [(profile.gas_flux * profile.gas_density * profile.area)[start]] * len(x)
            area += [profile.area[start]] * len(x)
        self.z, self.area = np.array(z), np.array(area)
        self.steady = np.stack(np.broadcast_arrays(air, solution.liquid_flow, self.solids, pressure))
        self.injector = self.pieces[1][0].start
        self.line = np.array([solution.injector_pressure + solution.hole_drop, solution.air_flow])

    def local(self, state):
        """The four fluxes, the four things stored, S and M."""
        n = cross_sections(self.case, self.z, state[3], state[0], state[1], state[2])
        void, grains = n["void_fraction"], n["solids_fraction"]
        liquid = (1.0 - void - grains) * n["liquid_density"] * self.area
        density = (n["liquid_density"] * n["liquid_flux"] * self.area / state[1])[0]
        mass = state[0] + density * state[1] + (self.case.solids.density * state[2] if self.case.solids else 0.0)
        stored = [void * n["gas_density"] * self.area, liquid / density, grains * self.area, mass / self.area]
        gradient = n["gravity_gradient"] + n["friction_gradient"]
        return np.stack([*state[:3], state[3] + n["momentum_flux"], *stored, gradient, n["momentum_flux"]])

    def spectrum(self, shift):
        count, base = len(self.z), self.local(self.steady)
        slopes = []
        for entry in range(4):
            step = 1e-5 * self.steady * (np.arange(4) == entry)[:, None]
            change = self.local(self.steady + step) - self.local(self.steady - step)
            slopes.append(change / np.where(step[entry] > 0.0, 2.0 * step[entry], np.inf))
        # Each local quantity as a linear function of all the unknowns.
        linear = np.zeros((10, count, 4 * count + 2))
        for entry in range(4):
            linear[:, np.arange(count), entry * count + np.arange(count)] = slopes[entry]
        unknown = np.eye(4 * count + 2)
        air, liquid, solids, pressure = own = unknown[:-2].reshape(4, count, -1)
        linear[:3] = own[:3]
        foot, injected = unknown[-2:]
        static, dynamic = np.zeros((2, 4, count, 4 * count + 2))
        for rows, derivative in self.pieces:
            pace = (-(derivative @ base[3, rows]) / base[8, rows])[:, None]
            static[:, rows], dynamic[:, rows] = derivative @ linear[:4, rows], pace * linear[4:8, rows]
            static[3, rows] += pace * linear[8, rows]
            dynamic[:3, rows.start], dynamic[3, rows.stop - 1] = 0.0, 0.0

        riser, momentum = self.case.riser, linear[9]
        feed = 0.0 if not self.case.solids or self.case.solids.rate else self.solids / self.solution.liquid_flow
        static[0, 0], static[2, 0] = air[0], solids[0] - feed * liquid[0]
        static[1, 0] = pressure[0] + 0.5 * (1.0 + riser.inlet_loss) * momentum[0]
        if capacity := self.case.well.specific_capacity:
            static[1, 0] += self.solution.profile.liquid_density[0] * G / capacity * liquid[0]
        static[3, -1] = pressure[-1] - 0.5 * riser.outlet_loss * momentum[-1]
        for rows, _ in self.pieces[1:]:
            above, below = rows.start, rows.start - 1
            static[:3, above] = own[:3, above] - own[:3, below]
            static[0, above] -= injected * (self.steady[0, above] - self.steady[0, below]) / self.solution.air_flow
            ratio = self.area[above] / self.area[below]
            weight = 1.0 / ratio if ratio >= 1.0 else 0.5 + 0.25 * (1.0 + ratio) / ratio**2
            static[3, below] = pressure[below] + weight * momentum[below] - linear[3, above]
        holes, line, capacity = self.air_rows(foot, injected, pressure[self.injector])
        static = np.vstack([static.reshape(4 * count, -1), holes, line])
        dynamic = np.vstack([dynamic.reshape(4 * count, -1), 0.0 * foot, capacity * foot])

        scales = np.append(np.repeat(np.where(self.steady.any(axis=1), self.steady.max(axis=1), 1.0), count), self.line)
        shifted = (static + shift * dynamic) * scales
        size = np.abs(shifted).max(axis=1, keepdims=True)
        inverse = np.linalg.solve(shifted / size, dynamic * scales / size)
        kept = inverse.any(axis=0)
        found = np.linalg.eigvals(inverse[kept][:, kept])
        return shift - 1.0 / found[np.abs(found) > 1e-12]

    def air_rows(self, foot, injected, riser):
        case, (upstream, flow), downstream = self.case, self.line, self.solution.injector_pressure
        if case.injector.holes is None:
            return foot, injected, 0.0

        def log_flow(upstream, downstream):
            ratio = max(downstream / upstream, (2.0 / 2.4) ** 3.5)
            return math.log(upstream) + 0.5 * math.log(ratio ** (2.0 / 1.4) - ratio ** (2.4 / 1.4))

        step = 1e-3 * (upstream - downstream)
        by_foot = (log_flow(upstream + step, downstream) - log_flow(upstream - step, downstream)) / (2.0 * step)
        by_riser = (log_flow(upstream, downstream + step) - log_flow(upstream, downstream - step)) / (2.0 * step)
        holes = injected / flow - by_foot * foot - by_riser * riser
        if case.air.flow is None:
            return holes, foot, 0.0
        thinning, length = G * case.riser.injector_depth / R_T, case.riser.injector_depth + max(case.riser.lift, 0.0)
        volume = 0.25 * math.pi * case.air_line.diameter**2 * length
        return holes, injected, volume * -math.expm1(-thinning) / (thinning * R_T)


def slowness(solution):
    """About the time per metre of the slowest wave: of sound, of void or of solids."""
    profile = solution.profile
    void = profile.void_fraction
    sound = np.sqrt(void * (1.0 - void) * profile.liquid_density / profile.pressure) + 1.0 / 1400.0
    found = np.maximum(sound, (void > 0.0) / np.maximum(profile.gas_velocity, 1e-9))
    return np.maximum(found, 1.0 / profile.solids_velocity) if solution.solids_flow else found


def exponent(solution):
    return complex(solution.growth_rate, 2.0 * math.pi / solution.period if solution.period else 0.0)


def both_exponents(solution):
    """Ours, and the full spectrum's among modes up to 16 of the slowest waves, or up to ours if that is faster."""
    ours, slowest = exponent(solution), np.trapezoid(slowness(solution), solution.profile.z)
    least_stable_mode(solution.case)
    band = max(min(0.9 * InquiryMemory.of_this_thread().inquiry["band"], 100.0 / slowest), 1.02 * abs(ours))
    spectrum = Collocation(solution, band).spectrum(0.3 * band)
    spectrum = spectrum[(np.abs(spectrum) < band) & (spectrum.imag >= 0.0)]
    return ours, spectrum[np.argmax(spectrum.real)], slowest


def test_no_mode_of_the_full_spectrum_is_less_stable(request):
    solutions = (riserflow.solve(random_pump(seed), points=801) for seed in range(10**6))
    delivering = (each for each in solutions if each.status == "delivering")
    for _ in range(request.config.getoption("--random-cases") // 25):
        solution = next(delivering)
        ours, theirs, slowest = both_exponents(solution)
        # A growth rate near zero has no relative error, so it is held to a thousandth of an e-folding per crossing.
        assert ours.real == pytest.approx(theirs.real, rel=5e-3, abs=1e-3 / slowest), solution.case
        assert ours.imag == pytest.approx(theirs.imag, rel=5e-3), solution.case
