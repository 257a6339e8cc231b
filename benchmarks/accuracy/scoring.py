"""The data sets, and the error of a choice of closures on each."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas

import riserflow
from riserflow.closures import LocalFlow
from riserflow.closures.mechanistic import for_whole_pipe
from riserflow.solver.studies.fitting.scores import scores_of, series_scale

#: The rigs by their names in the table.
RIGS = {
    "stenning-martin-1968": "Stenning",
    "todoroki-1973-28mm": "Todoroki",
    "kassab-2009-3.75m": "Kassab 3.75 m",
    "kassab-2009-1.75m": "Kassab 1.75 m",
    "goharzadeh-2014-straight": "Goharzadeh",
    "pickert-1932": "Pickert",
}

#: The first this many are the best documented.
BEST = 3

_PROPERTIES = {
    "diameter": "D_m",
    "liquid_flux": "j_l_m_s",
    "gas_flux": "j_g_m_s",
    "pressure": "p_Pa",
    "liquid_density": "rho_l_kg_m3",
    "gas_density": "rho_g_kg_m3",
    "liquid_viscosity": "mu_l_Pa_s",
    "gas_viscosity": "mu_g_Pa_s",
    "surface_tension": "sigma_N_m",
}


@dataclass(frozen=True)
class Rig:
    """A rig's case, and its points as `riserflow.validate` takes them."""

    name: str
    case: riserflow.Case
    data: dict[str, Any]

    def error(self, **model: Any) -> float:
        """The score in per cent, as `validate` gives it, but from one sweep: a fit needs thousands."""
        case = riserflow.change_case(self.case, {f"model.{key}": value for key, value in model.items()})
        found = riserflow.sweep(case, {key: each for key, each in self.data.items() if "." in key}, grid=False)
        measured = self.data["liquid_flow"]
        scores = scores_of(found["liquid_flow"].to_numpy(), measured, series_scale(measured, self.data["series"]))
        return math.nan if scores.no_answer else scores.score


def read_rigs(folder: Path) -> list[Rig]:
    points, rigs = pandas.read_csv(folder / "airlift-rigs.csv"), []
    for key, name in RIGS.items():
        rows = points[points["rig"] == key].sort_values("series", kind="stable")
        first = rows.iloc[0]
        pipe = {size: float(first[f"{size}_m"]) for size in ("diameter", "roughness", "suction_length")}
        case = riserflow.make_case(riser=pipe | {"injector_depth": 1.0, "lift": 1.0}, air={"flow": 0.0})
        data = {
            "series": list(rows["series"]),
            "liquid_flow": rows["water_m3_s"].to_numpy(),
            "air.flow": rows["air_kg_s"].to_numpy(),
            "riser.injector_depth": rows["injector_depth_m"].to_numpy(),
            "riser.lift": (rows["riser_length_m"] - rows["injector_depth_m"]).to_numpy(),
        }
        rigs.append(Rig(name, case, data))
    return rigs


def in_pipes(runs: pandas.DataFrame, **model: Any) -> Any:
    """`local_flow` for each run, with smooth walls. Unless told otherwise, it has water at 1 atm and 20 °C."""
    state = {name: runs[_PROPERTIES[name]].to_numpy() for name in ("diameter", "liquid_flux", "gas_flux")}
    return riserflow.local_flow(**state, **model)


def pipe_errors(runs: pandas.DataFrame, **model: Any) -> tuple[pandas.Series, pandas.Series]:
    """Each run's error in the gradient, in per cent, and in the void, which is NaN where none was measured."""
    found = in_pipes(runs, **model)
    gradient = 100.0 * (found.pressure_gradient / runs["dpdz_total_Pa_m"] - 1.0)
    return gradient.abs(), (found.void_fraction - runs["void_fraction"]).abs()


def local_flows(rows: pandas.DataFrame) -> list[LocalFlow]:
    """Each row with its own fluids."""
    return [
        LocalFlow(**{name: float(row[column]) for name, column in _PROPERTIES.items()})
        for row in rows.to_dict("records")
    ]


def column_voids(columns: pandas.DataFrame, **model: Any) -> Any:
    """The void in each bubble column, with its own liquid and pressure. The gas is taken as air."""
    voids = pandas.Series(np.nan, columns.index)
    liquid = {"density": "rho_l_kg_m3", "viscosity": "mu_l_Pa_s", "surface_tension": "sigma_N_m", "temperature": "T_K"}
    for values, rows in columns.groupby(list(liquid.values())):
        given = {"pressure": rows["p_Pa"].to_numpy(), "liquid": dict(zip(liquid, values, strict=True))}
        voids[rows.index] = in_pipes(rows, **given, **model).void_fraction
    return voids


def functions(kind: str) -> dict[str, Any]:
    """The built-in closures of a kind, by name, without those that describe one regime only."""
    return {each.name: each.function for each in for_whole_pipe(kind) if each.builtin}
