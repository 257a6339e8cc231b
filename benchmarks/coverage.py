"""How often the 95 % intervals of `calibrate` hold the truth, on made-up measurements. It takes a few minutes."""

from typing import NamedTuple

import numpy as np

import riserflow
from benchmarks import page

FITS = 400


class Trial(NamedTuple):
    case: str
    truth: dict[str, float]
    points: dict[str, np.ndarray]
    noise: dict[str, float]  #: of each measured quantity, as a share of it


_RIG = {"air.flow": np.tile(np.geomspace(3e-4, 5e-3, 7), 2), "riser.lift": np.repeat([0.8, 1.8], 7)}
_DREDGE = {"air.flow": np.tile(np.linspace(0.5, 1.5, 6), 2), "riser.lift": np.repeat([2.0, 6.0], 6)}
_SLIP = {"model.solids_slip_factor": 1.3, "riser.inlet_loss": 3.0}
_PROFILE = {"pressure at 150 m": 0.002, "void at 10 m": 0.04}

TRIALS = [
    Trial("kassab", {"riser.inlet_loss": 4.0, "injector.effectiveness": 0.8}, _RIG, {"liquid_flow": 0.03}),
    Trial("gravel-dredge", _SLIP, _DREDGE, {"liquid_flow": 0.03, "solids_flow": 0.04} | _PROFILE),
    Trial("gravel-dredge", _SLIP, _DREDGE, _PROFILE),
]


def coverage(trial: Trial, growing: bool) -> str:
    """The noise is a share of each reading if it is `growing`, and else of their mean."""
    case, random, count = riserflow.load_case(trial.case), np.random.default_rng(0), len(trial.points["air.flow"])
    blank = {name: np.full(count, 2e5 if "pressure" in name else 0.5) for name in trial.noise}
    exact = riserflow.validate(riserflow.change_case(case, trial.truth), trial.points | blank).quantities
    held = []
    for _ in range(FITS):
        data = dict(trial.points)
        for name, share in trial.noise.items():
            true = exact[name].predicted
            data[name] = np.abs(random.normal(true, share * (true if growing else true.mean()), count))
        found = riserflow.calibrate(case, data, list(trial.truth)).estimates
        held.append([found[key].low <= value <= found[key].high for key, value in trial.truth.items()])
    return " and ".join(f"{100 * each:.0f}" for each in np.mean(held, axis=0)) + " %"


def main() -> None:
    rows = [
        [
            f"`{trial.case}`, {len(trial.points['air.flow'])} points: {', '.join(trial.noise).replace('_', ' ')}",
            " and ".join(f"`{key}`" for key in trial.truth),
            *(coverage(trial, growing) for growing in (False, True)),
        ]
        for trial in TRIALS
    ]
    table = page.table(["Measured", "Fitted", "Even noise", "Noise that grows"], rows)
    print(table)
    page.rewrite("scores.md", {"coverage": table})


if __name__ == "__main__":
    main()
