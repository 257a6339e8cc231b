"""The fitted constants of the default friction closure, scored with each of the best-documented rigs held out.

`python -m benchmarks.accuracy.film DATA` prints the table alone.
"""

import argparse
import itertools
import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas

from benchmarks.accuracy.scoring import BEST, Rig, pipe_errors, read_rigs
from benchmarks.page import table
from riserflow.closures import LocalFlow, defaults, friction_closure

_GAINS, _SHARES, _FADINGS = (0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0), (0.0, 0.1, 0.2, 0.3, 0.4, 0.5), (5.0, 10.0, 20.0, 40.0)


# The trial constants travel in three keys of the case that the default closures have no use for.
@friction_closure("trial-film-and-entrance")
def _trial(flow: LocalFlow) -> float:
    gain = 0.0 if math.isnan(flow.drift_velocity) else flow.drift_velocity
    return defaults.film_with_entrance(flow, gain, flow.c0 - 1.0, flow.slip_ratio)


def _model(gain: float, share: float, fading: float) -> dict[str, Any]:
    return {"friction": _trial, "drift_velocity": gain, "c0": 1.0 + share, "slip_ratio": fading}


def _scores(rigs: list[Rig], runs: pandas.DataFrame, **model: Any) -> Any:
    """In per cent: each rig's score, and last the error in the large pipes' pressure gradient."""
    return np.array([*(rig.error(**model) for rig in rigs), pipe_errors(runs, **model)[0].mean()])


def _refitted(rigs: list[Rig], runs: pandas.DataFrame) -> Any:
    """Each score with the constants that suit the other best-documented rigs."""
    grid = list(itertools.product(_GAINS, _SHARES, _FADINGS))
    errors = np.array([[rig.error(**_model(*constants)) for rig in rigs[:BEST]] for constants in grid])
    chosen = grid[errors.sum(axis=1).argmin()]
    scores = _scores(rigs, runs, **_model(*chosen))
    for index in range(BEST):
        scores[index] = errors[np.delete(errors, index, axis=1).sum(axis=1).argmin(), index]
    return scores


def held_out(rigs: list[Rig], runs: pandas.DataFrame) -> str:
    found = {"As shipped": _scores(rigs, runs), "Refitted, held out": _refitted(rigs, runs)}
    rows = [[name, *(f"{each:.2f}" for each in (own[:BEST].mean(), *own))] for name, own in found.items()]
    return table(["Constants", "Mean of first three", *(rig.name for rig in rigs), "Large-pipe gradient"], rows)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.accuracy.film", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of measurements")
    folder = parser.parse_args().data
    print(held_out(read_rigs(folder), pandas.read_csv(folder / "large-pipes.csv")))


if __name__ == "__main__":
    main()
