"""The rightmost zero of a characteristic function, with a count that proves that none was missed."""

import math
from collections.abc import Callable

import numpy as np

from riserflow.solver.findings import Finding
from riserflow.solver.stability.characteristic import Complexes
from riserflow.solver.stability.modes import NoVerdictError

Function = Callable[[Complexes], Complexes]

#: No mode is sought that dies away by more than this many e-foldings while the slowest wave crosses the pipe.
DEEPEST = 25.0


def rightmost_zero(function: Function, reach: float, delay: float) -> complex | None:
    """The zero of greatest real part with |s| < reach and Im s ≥ 0; None if there is none within `DEEPEST`.

    The function is real on the real axis, and turns no faster than e^(−s delay). Secant searches start all along a
    line. The argument principle then counts the zeros to the right of the best one, and any that it finds are hunted.
    """
    spacing = 1.0 / delay
    seeds = -0.5 * spacing + 1j * np.arange(0.5 * spacing, reach, 4.5 * spacing)
    zeros = _polished(function, np.append(seeds, [0.0, spacing, -spacing]), reach, spacing)
    if zeros.size:
        best = complex(zeros[np.argmax(zeros.real)])
        if _count_beyond(function, _just_beyond(best, spacing), reach, spacing, zeros)[0] == 0:
            return best
    return _by_bisection(function, reach, spacing, zeros)


def has_growing_zero(function: Function, reach: float, delay: float) -> bool:
    """Whether `rightmost_zero` would have a positive real part. The count alone tells."""
    return _count_beyond(function, 0.0, reach, 1.0 / delay, np.zeros(0, complex))[0] > 0


def _just_beyond(zero: complex, spacing: float) -> float:
    return zero.real + 1e-4 * abs(zero.real) + 1e-7 * spacing


def _by_bisection(function: Function, reach: float, spacing: float, zeros: Complexes) -> complex | None:
    """Close in on the rightmost line that has zeros beyond it, and search from where the function is least on it."""
    floor, high = max(-DEEPEST * spacing, -0.9 * reach), reach
    line = low = max(floor, _just_beyond(zeros[np.argmax(zeros.real)], spacing)) if zeros.size else floor
    for _ in range(60):
        count, dips = _count_beyond(function, line, reach, spacing, zeros)
        low, high = (line, high) if count > 0 else (low, line)
        if count > 0:
            zeros = _distinct(np.append(zeros, _polished(function, dips, reach, spacing)), spacing)
        best = complex(zeros[np.argmax(zeros.real)]) if zeros.size else None
        if best is not None and best.real > low:
            line = low = _just_beyond(best, spacing)
        elif high - low > 1e-7 * spacing:
            line = 0.5 * (low + high)
        elif low == floor or (best is not None and low <= _just_beyond(best, 10.0 * spacing)):
            return best
        else:
            break
    raise NoVerdictError(Finding("no-mode.search"))


def _polished(function: Function, seeds: Complexes, reach: float, spacing: float) -> Complexes:
    """The zeros that secant searches from these seeds reach. Searches that fall well behind the best are dropped."""
    last, here = seeds + 0.01 * spacing, seeds
    last_value, value = np.split(function(np.concatenate([last, here])), 2)
    found, lead = [seeds[:0]], -DEEPEST * spacing
    for turn in range(30):
        change = value - last_value
        step = value * (last - here) / np.where(change == 0.0, np.inf, change)
        size = np.abs(step)
        last, last_value, here = here, value, here + step / np.maximum(size / (1.5 * spacing), 1.0)
        inside = (np.abs(here) < 1.05 * reach) & (change != 0.0)
        done = inside & (size < 1e-6 * np.abs(here) + 1e-10 * spacing)
        found.append(here[done & (np.abs(here) < 1.0001 * reach)])
        lead = found[-1].real.max(initial=lead)
        going = inside & ~done & (here.real + 3.0 * size + 0.3 * spacing > lead)
        if turn >= 7 and lead > -DEEPEST * spacing:
            going &= size < 0.1 * spacing
        if not going.any():
            break
        last, last_value, here = last[going], last_value[going], here[going]
        value = function(here)
    zeros = np.concatenate(found)
    return np.asarray(zeros.real + 1j * np.abs(zeros.imag) * (np.abs(zeros.imag) > 1e-5 * np.abs(zeros)))


def _count_beyond(
    function: Function, line: float, reach: float, spacing: float, known: Complexes
) -> tuple[int, Complexes]:
    """The number of zeros with Re s > line and |s| < reach, and the places on that boundary where |F| dips.

    The path is the upper half of the boundary. Known zeros just left of the line are moved away, to smooth the phase.
    """
    if line >= reach:
        return 0, known[:0]
    near = _distinct(known[(known.real < line) & (known.real > line - 0.5 * spacing)], spacing)
    near = np.append(near, near[near.imag > 0.0].conj())
    corner, height = math.acos(line / reach), math.sqrt(reach**2 - line**2)

    def path(along: np.ndarray) -> Complexes:
        """The arc from the real axis for 0 to 1, and then down the line for 1 to 2."""
        return np.where(along < 1.0, reach * np.exp(1j * corner * along), line + 1j * height * (2.0 - along))

    def sampled(along: np.ndarray) -> tuple[Complexes, Complexes]:
        s = path(along)
        values, offsets = function(s), s[:, None] - near
        return values, values * np.prod(1.0 + spacing / offsets, axis=1)

    # To the right the slow waves fade, so the arc needs its points near its corner.
    along = np.append(1.0 - np.linspace(1.0, 0.0, 40)[:-1] ** 2, np.linspace(1.0, 2.0, 8 + int(1.3 * height / spacing)))
    values, smoothed = sampled(along)
    # What is left there is e^(sτ), of the wave that runs against the flow. It turns by as much as it grows.
    growth = abs(math.log(abs(values[0]) / np.abs(values[30:40]).max()))
    for _ in range(20):
        turns = np.angle(smoothed[1:] / smoothed[:-1])
        on_arc = np.diff(np.minimum(along, 1.0))
        rough = np.flatnonzero((np.abs(turns) > 1.5) | (growth * corner * on_arc > 2.0))
        if not 0 < rough.size < 2000:
            break
        between = (along[rough, None] + np.diff(along)[rough, None] * np.array([0.25, 0.5, 0.75])).ravel()
        order = np.argsort(along := np.append(along, between))
        more, more_smoothed = sampled(between)
        along = along[order]
        values = np.append(values, more)[order]
        smoothed = np.append(smoothed, more_smoothed)[order]
    size = np.pad(np.abs(values), 1, constant_values=np.inf)
    dips = (size[1:-1] < size[:-2]) & (size[1:-1] < size[2:])
    return round(turns.sum() / math.pi), path(along[dips])


def _distinct(zeros: Complexes, spacing: float) -> Complexes:
    same = np.abs(zeros[:, None] - zeros) < 1e-4 * np.abs(zeros) + 1e-8 * spacing
    return zeros[~np.triu(same, 1).any(axis=0)]
