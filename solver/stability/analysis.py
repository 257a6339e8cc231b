"""The least stable mode of one operating point."""

import math
from typing import NamedTuple

import numpy as np

from riserflow.closures.constants import GRAVITY
from riserflow.closures.support.errors import SolverError
from riserflow.solver.case import Case
from riserflow.solver.findings import Finding
from riserflow.solver.kernel.inputs import Detail
from riserflow.solver.kernel.outputs import Status
from riserflow.solver.quantities import Records
from riserflow.solver.stability.air import AirSide, air_side
from riserflow.solver.stability.characteristic import Characteristic, crossing_times, is_ill_posed
from riserflow.solver.stability.linearise import LinearRiser, linearise, profile_points, roughness
from riserflow.solver.stability.modes import Mode, NoVerdictError, Stability
from riserflow.solver.stability.zeros import has_growing_zero, rightmost_zero
from riserflow.solver.steady import packing, running

#: The cells on which the equations are linearised, beyond one for each segment. The first serves a smooth profile.
CELLS = (30, 120, 480)

#: A profile of more `roughness` than this is refined, until two growth rates agree to this share.
ROUGH, AGREEMENT = 0.01, 0.005

#: Modes are sought up to this many void waves in the pipe, and on up to this many half-waves of sound.
VOID_WAVES, SOUND_HALF_WAVES = 12, 3

#: But a void wave shorter than this many bores is beyond a one-dimensional model.
SHORTEST_WAVE = 4.0

#: The most waves of the slowest kind that are followed; and the most if it would otherwise leave under three of void.
MOST_WAVES, MOST_SLOW_WAVES = 100, 300


class LinearPump(NamedTuple):
    """An operating point, linearised, and the band of frequencies in which its modes are sought."""

    riser: LinearRiser
    air: AirSide
    reach: float  #: the greatest |s|
    slowest: float  #: the time that the slowest wave takes to cross the pipe


def least_stable_mode(case: Case) -> Mode:
    """Solve the case, and linearise about its operating point."""
    return _analysed(case, rate_wanted=True)


def is_stable(case: Case) -> bool:
    """Whether `least_stable_mode` would find it stable, in about half the time."""
    return _analysed(case, rate_wanted=False).stability == str(Stability.STABLE)


def _analysed(case: Case, rate_wanted: bool) -> Mode:
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
            pump = linear_pump(case, CELLS[0])
            if isinstance(pump, Mode):
                return pump
            if roughness(pump.riser) > ROUGH:
                return _refined(case, pump)
            return _leading_mode(pump) if rate_wanted else _any_growing_mode(pump)
    except NoVerdictError as error:
        return Mode(note=error.args[0])
    except SolverError:
        return Mode(note=Finding("no-mode.closure"))
    except (FloatingPointError, np.linalg.LinAlgError):
        return Mode(note=Finding("no-mode.singular"))


def linear_pump(case: Case, cells: int) -> LinearPump | Mode:
    """The linearised pump; or all that can be said of one that has no smooth operating point."""
    batch, points = packing.pack(case), packing.least_points(case) + profile_points(case, cells)
    (outcome,), (profile,) = running.run(batch, Detail.FIGURES, points)
    if outcome["status"] < Status.INVALID and outcome["hunts"]:
        return Mode(str(Stability.OSCILLATES), note=Finding("no-mode.hunts"))
    if outcome["status"] != Status.DELIVERING:
        return Mode()
    if outcome["on_transition"]:
        return Mode(note=Finding("no-mode.transition"))
    if outcome["void_limited"]:
        return Mode(note=Finding("no-mode.void-limited"))
    riser = linearise(case, outcome, profile, cells)
    slowest = float(crossing_times(riser).sum())
    return LinearPump(riser, air_side(case, outcome), frequency_limit(profile, slowest), slowest)


def _refined(case: Case, pump: LinearPump) -> Mode:
    """Where a closure has a step or a sharp bend, take finer cells until two answers agree."""
    fine = _leading_mode(pump)
    for cells in CELLS[1:]:
        finer = linear_pump(case, cells)
        assert isinstance(finer, LinearPump)
        coarse, fine = fine, _leading_mode(finer._replace(reach=pump.reach))
        if coarse.stability == fine.stability and math.isclose(
            coarse.growth_rate or 0.0,
            fine.growth_rate or 0.0,
            rel_tol=AGREEMENT,
            abs_tol=0.2 * AGREEMENT / pump.slowest,
        ):
            return fine
    verdict = fine.stability if coarse.stability == fine.stability else None
    return Mode(verdict, note=Finding("no-mode.unconverged"))


def _delay(pump: LinearPump) -> float:
    """The time that sets the spacing of the modes."""
    return max(pump.slowest, 2.0 * math.pi * VOID_WAVES / pump.reach)


def _any_growing_mode(pump: LinearPump) -> Mode:
    grows = has_growing_zero(Characteristic(pump.riser, pump.air, pump.reach), pump.reach, _delay(pump))
    if grows and is_ill_posed(pump.riser):
        return _leading_mode(pump)
    return Mode(str(Stability.OSCILLATES if grows else Stability.STABLE))


def _leading_mode(pump: LinearPump) -> Mode:
    # A pipe with next to no air has no slow waves to set the scale, and viscosity may stop it in an instant.
    for _ in range(8):
        delay = _delay(pump)
        s = rightmost_zero(Characteristic(pump.riser, pump.air, pump.reach), pump.reach, delay)
        if s is not None:
            if s.real > 0.0 and abs(s) > 0.5 * pump.reach and is_ill_posed(pump.riser):
                return Mode(note=Finding("no-mode.short-waves"))
            verdict = Stability.STABLE if s.real <= 0.0 else Stability.OSCILLATES if s.imag else Stability.RUNS_AWAY
            return Mode(str(verdict), s.real, 2.0 * math.pi / s.imag if s.imag else None)
        if delay <= pump.slowest:
            break
        pump = pump._replace(reach=2.0 * math.pi * VOID_WAVES / max(pump.slowest, delay / 20.0))
    return Mode(str(Stability.STABLE), note=Finding("no-mode.too-fast"))


def frequency_limit(profile: Records, slowest: float) -> float:
    """The greatest |s| at which modes are sought, given the time that the slowest wave takes to cross the pipe."""
    lengths = np.gradient(profile["z"]) * (profile["void_fraction"] > 1e-9)
    if not lengths.any():
        return 2.0 * math.pi * VOID_WAVES / max(slowest, math.sqrt(profile["z"][-1] / GRAVITY))
    void = profile["void_fraction"]
    one_wave = 2.0 * math.pi / float(lengths @ (1.0 / np.maximum(profile["gas_velocity"], 1e-9)))
    # Wood's speed of sound, for isothermal bubbles.
    sound_time = float(lengths @ np.sqrt((1.0 - void) * profile["liquid_density"] * void / profile["pressure"]))
    bores = float(lengths @ (1.0 / profile["diameter"]))
    sound = min(SOUND_HALF_WAVES * math.pi / sound_time, one_wave * bores / SHORTEST_WAVE)
    one_slow_wave = 2.0 * math.pi / slowest
    affordable = min(max(MOST_WAVES * one_slow_wave, 3.0 * one_wave), MOST_SLOW_WAVES * one_slow_wave)
    return min(max(VOID_WAVES * one_wave, sound), affordable)
