"""Rebuild the tables and plots of docs/validation.md and docs/closure-scores.md."""

import argparse
from pathlib import Path

import pandas

import riserflow
from benchmarks import page
from benchmarks.accuracy import film, kalenik, local, pictures, pieces, refit, regimes, rigs, scoring, wells

_FILES = (
    "airlift-rigs",
    "large-pipes",
    "bubble-columns",
    "deep-wells",
    "flow-regimes",
    "settling",
    "coarse-settling",
    "sphere-drag",
    *pieces.FILES,
)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of measurements")
    folder = parser.parse_args().data
    if missing := [f"{name}.csv" for name in _FILES if not (folder / f"{name}.csv").is_file()]:
        parser.error(f"{folder} lacks {', '.join(missing)}. docs/validation.md describes them.")
    pumps = scoring.read_rigs(folder)
    runs, columns = (pandas.read_csv(folder / f"{name}.csv") for name in ("large-pipes", "bubble-columns"))

    tables = {
        "models": rigs.models(pumps),
        "calibrated": rigs.calibrated(pumps),
        "mixers": kalenik.mixers(),
        "least-air": kalenik.least_air(),
        "regressions": kalenik.regressions(),
        "supply": kalenik.supply(),
        "wells": wells.drops(folder),
        "film": film.held_out(pumps, runs),
        "voids": local.voids(runs, columns),
        "settling": local.settling(folder),
        "regimes": regimes.maps(folder),
        "developing": regimes.developing(folder),
        "pressure": pieces.pressure(folder),
        "pieces": pieces.scores(folder, pumps),
        "held-out": refit.held_out(pumps, runs),
    }
    print(*tables.values(), sep="\n\n")
    page.rewrite("validation.md", tables)
    pairs = rigs.pairs(pumps, runs)
    pairs.to_csv(page.DOCS / "closure-scores.csv", index=False, lineterminator="\n")
    page.rewrite("closure-scores.md", {"mechanistic": rigs.mechanistic(pumps, runs), "pairs": rigs.matrix(pairs)})
    riserflow.plots.save(pictures.rigs_picture(pumps), page.DOCS / "images" / "rigs.png")
    riserflow.plots.save(pictures.pipes_picture(runs, columns), page.DOCS / "images" / "pipes.png")


if __name__ == "__main__":
    main()
