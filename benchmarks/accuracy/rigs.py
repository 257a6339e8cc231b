"""Whole pumps: the six rigs."""

import itertools
from collections.abc import Sequence

import numpy as np
import pandas

import riserflow
from benchmarks.accuracy.scoring import BEST, Rig, functions, pipe_errors
from benchmarks.page import table
from riserflow.solver import analytical

_RECIPES = (("inlet_loss",), ("roughness",), ("inlet_loss", "c0"), ("inlet_loss", "roughness", "c0"))

_MECHANISTIC = {"by_regime": "mechanistic"}


def _cells(scores: Sequence[float | None]) -> list[str]:
    """The mean of the best-documented rigs, and then each rig."""
    mean = None if None in scores[:BEST] else np.mean(np.array(scores[:BEST]))
    return ["–" if each is None else f"{each:.1f}" for each in (mean, *scores)]


def _header(rigs: list[Rig]) -> list[str]:
    return ["Mean of first three", *(rig.name for rig in rigs)]


def models(rigs: list[Rig]) -> str:
    def score(rig: Rig, model: str) -> float | None:
        try:
            found = riserflow.validate(rig.case, rig.data, model)
        except riserflow.InputError:  # The model gives no flow for this rig.
            return None
        return None if found.no_answer else found.score

    rows = [[f"`{name}`", *_cells([score(rig, name) for rig in rigs])] for name in ("march", *analytical.MODELS)]
    rows[0][0] = "**The numerical model, default closures**"
    rows.insert(1, ["The numerical model, mechanistic set", *_cells([rig.error(**_MECHANISTIC) for rig in rigs])])
    return table(["Model", *_header(rigs)], rows)


def _scores(rigs: list[Rig], runs: pandas.DataFrame, **model: str) -> list[str]:
    gradient = pipe_errors(runs, **model)[0].mean()
    return [*_cells([rig.error(**model) for rig in rigs]), f"{gradient:.1f}"]


def pairs(rigs: list[Rig], runs: pandas.DataFrame) -> pandas.DataFrame:
    """Every score of each pair of void and friction closures, with the best pair first."""
    # At its defaults, drift-flux is nicklin.
    voids = [name for name in functions("void") if name != "drift-flux"]
    rows = [
        [void, friction, *_scores(rigs, runs, void=void, friction=friction)]
        for void, friction in itertools.product(voids, functions("friction"))
    ]
    rows.sort(key=lambda row: float(row[2]))
    return pandas.DataFrame(rows, columns=["Void", "Friction", *_header(rigs), "Large-pipe gradient"])


def matrix(scores: pandas.DataFrame) -> str:
    """The first score of `pairs`, with a row for each void closure and a column for each friction closure."""
    means = scores.set_index(["Void", "Friction"])["Mean of first three"]
    voids, frictions = scores["Void"].unique(), scores["Friction"].unique()
    rows = [[f"`{void}`", *(means[void, friction] for friction in frictions)] for void in voids]
    return table(["Void", *(f"`{friction}`" for friction in frictions)], rows)


def mechanistic(rigs: list[Rig], runs: pandas.DataFrame) -> str:
    rows = [[f"`{name}`", *_scores(rigs, runs, regime_map=name, **_MECHANISTIC)] for name in functions("regime_map")]
    rows.sort(key=lambda row: float(row[1]))
    return table(["Regime map", *_header(rigs), "Large-pipe gradient"], rows)


def calibrated(rigs: list[Rig]) -> str:
    def score(rig: Rig, recipe: Sequence[str]) -> float:
        """The mean over the series, each fitted alone and scored on the others."""
        names = dict.fromkeys(rig.data["series"])
        fits = [riserflow.calibrate(rig.case, rig.data, recipe, series=name) for name in names]
        return float(np.mean([fit.held_out_score for fit in fits]))

    rows = [[rig.name, *(f"{score(rig, recipe):.1f}" for recipe in _RECIPES)] for rig in rigs[BEST:]]
    return table(["Rig", *(", ".join(f"`{name}`" for name in each) for each in _RECIPES)], rows)
