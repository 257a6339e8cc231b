"""What tells one study from another: all that can change an answer in a sweep's file."""

import dataclasses
import functools
import hashlib
import json
from pathlib import Path

import numpy as np

import riserflow.closures
import riserflow.solver
from riserflow.solver.quantities import Floats
from riserflow.solver.studies.sweeps.plan import Chunk, Plan
from riserflow.solver.studies.sweeps.solving import solve_chunk
from riserflow.sweeps.definition import define
from riserflow.version import VERSION

_WITNESSES = 16


def study_of(plan: Plan) -> str:
    """A digest of the program, the case, the values, and the code and behaviour of the user's own closures."""
    parts: list[object] = [VERSION, _program(), plan.fingerprint()]
    if closures := plan.own_closures:
        for each in (part for closure in closures for part in closure.parts):
            start = each.start if isinstance(each.start, float) else None
            parts.append(
                [each.kind, each.name, repr(each.valid), start, each.development, define(each.function).digest]
            )
        # Six figures, so that another processor's rounding does not count as a change.
        parts.append([f"{value:.5e}" for value in testimony(witnesses(plan))])
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


@functools.cache
def _program() -> str:
    """The source of the physics. A closure that is edited in a clone changes no version number."""
    digest = hashlib.sha256()
    for package in (riserflow.closures, riserflow.solver):
        for source in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def witnesses(plan: Plan) -> Chunk:
    """A few points from all over the sweep.

    Their answers show what no reading of Python can: a C library, or a value that has changed since it was compiled in.
    """
    golden = (np.arange(_WITNESSES) * 0.6180339887) % 1.0
    bare = dataclasses.replace(plan, profile_points=0, stability=False, checks=False, only=None)
    return bare.chunk(np.unique((golden * plan.count).astype(int)))


def testimony(chunk: Chunk) -> Floats:
    """Figures of these points that, between them, depend on every kind of closure."""
    columns = solve_chunk(chunk)
    names = ("liquid_flow", "reach", "friction_drop", "regime_onset", "settling_velocity")
    return np.concatenate([columns[name].ravel() for name in names if name in columns])
