"""Regime maps as a journal would print them, and the command that scores them."""

import csv
import json
import math
import re
from pathlib import Path

import numpy as np
import pandas
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import riserflow
from riserflow import plots
from riserflow.solver.studies.regimes.conditions import Plane
from riserflow.solver.studies.regimes.grid import regime_grid

FLOODING = Path(__file__).parent / "faults" / "plug-ins" / "flooding.py"

SEEN = pandas.DataFrame(
    [
        (name, bore, density, 0.3, gas, regime)
        for name, bore, density in (("A", 40, 998), ("A", 100, 998), ("B", 100, 800), ("B", 200, 998))
        for gas, regime in ((0.05, "bubbly"), (0.5, "slug"), (4.0, "churn"), (30.0, "annular"))
    ],
    columns=["experimenter", "D [mm]", "rho_l [kg/m3]", "j_l [m/s]", "j_g [m/s]", "regime"],
)


def looks(figure):
    lines = (line for panel in figure.axes for line in panel.lines if line.get_label().startswith("seen"))
    return {(line.get_label(), line.get_marker(), line.get_markerfacecolor()) for line in lines}


def test_each_bore_and_fluid_has_a_panel_and_each_regime_one_look(lab):
    figure = plots.regime_map(riserflow.solve(lab), observed=SEEN)
    titles = [panel.get_title("left").replace("\xa0", " ") for panel in figure.axes]
    assert [re.search(r"(\d+) mm", each)[1] for each in titles] == ["40", "100", "100", "200"]
    assert sum("liquid 800" in each for each in titles) == 1
    assert [any(line.get_label() == "riser" for line in panel.lines) for panel in figure.axes] == [1, 0, 0, 0]
    assert len(looks(figure)) == len({marker for _, marker, _ in looks(figure)}) == 4
    assert looks(plots.regime_map(lab, observed=SEEN[::-1][:3])) < looks(figure)

    own = Figure().subplots()
    plots.regime_map(lab, ax=own, observed=SEEN)
    assert "another bore or fluid" in " ".join(own.get_title("left").split())


def test_all_the_maps_of_a_panel_are_at_one_distance_which_is_that_of_the_score(lab):
    def title(*arguments, **options):
        return plots.regime_map(*arguments, width=0.06, **options).axes[0].get_title("left").replace("\xa0", " ")

    assert "fully developed" in title(lab)
    assert "z/D = 100" in title(riserflow.solve(lab))
    assert "z/D = 100" in title(lab, ["taitel", "bubble-size"])
    assert "fully developed" in title(lab, "bubble-size", observed=SEEN[:4])
    assert "z/D = 50" in title(lab, observed=SEEN[:4], distance="2 m")


@pytest.mark.parametrize("observed", [None, SEEN], ids=["one panel", "four"])
def test_it_is_85_mm_wide_with_whole_lettering_of_seven_points(lab, tmp_path, observed):
    figure = plots.regime_map(riserflow.solve(lab), ["taitel", "mishima-ishii"], observed=observed)
    plots.save(figure, tmp_path / "a.svg")
    assert float(re.search(r'width="([\d.]+)pt"', (tmp_path / "a.svg").read_text())[1]) == pytest.approx(85 / 25.4 * 72)
    figure.draw_without_rendering()
    texts = [each for each in figure.findobj(Text) if each.get_text() and each.get_visible()]
    assert min(each.get_fontsize() for each in texts) >= 7.0
    drawn = figure.get_tightbbox()
    assert (drawn.x0 >= 0.0, drawn.x1 <= figure.get_figwidth()) == (True, True)


def test_on_kutateladzes_axes_taitels_annular_flow_begins_at_3_1_for_any_fluid(lab):
    figure = plots.regime_map(lab, "taitel", observed=SEEN, coordinates="kutateladze", width="175 mm")
    for panel in figure.axes:
        annular = panel.collections[0].get_paths()[0].vertices
        assert annular[:, 0].min() == pytest.approx(3.1, rel=0.03)
    solution = riserflow.solve(lab)
    (path,) = plots.regime_map(solution, coordinates="wallis").axes[0].lines
    flow = solution.profile
    scale = math.sqrt(flow.gas_density[-1] / (9.80665 * 0.04 * (flow.liquid_density[-1] - flow.gas_density[-1])))
    assert path.get_xdata()[-1] == pytest.approx(flow.gas_flux[-1] * scale)
    with pytest.raises(riserflow.InputError, match='Did you mean "wallis"'):
        plots.regime_map(lab, coordinates="walis")


def test_the_command_shows_the_finer_scores_and_saves_each_point(cli):
    SEEN.to_csv("seen.csv", index=False)
    words = ("map", "kassab", "--plugin", FLOODING, "--map", "flooding", "--map", "taitel", "--observed", "seen.csv")
    text = cli(*words, "--points", "points.csv", "--no-riser", "--axes", "wallis", "--plot", "a.pdf").out
    found = json.loads(cli(*words, "--json").out)
    rows = list(csv.DictReader(Path("points.csv").read_text().splitlines()))
    for score in found["scores"]:
        predicted = [row[f"predicted by {score['name']}"] for row in rows]
        exact = np.mean(SEEN["regime"] == predicted)
        assert (score["predicted"], score["observed"]["accuracy"]) == (predicted, exact)
        assert re.search(rf"{score['name']} .* {100 * exact:.1f} % +{100 * score['slug_or_churn']:.1f} %", text)
        assert set(score["by_source"]) == {"A", "B"}
    assert 'Three classes cannot see onset of "flooding"' in text
    assert set(found["comparison"]["differences"][0]["estimates"]) == {"three", "observed", "slug_or_churn"}
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")
    assert "Give --observed" in cli("map", "kassab", "--points", "b.csv").err


@pytest.mark.parametrize("name", ["taitel", "mishima-ishii", "bubble-size"])
@pytest.mark.parametrize("bore", [0.025, 0.3])
def test_the_drawn_grid_is_the_map_at_every_node_from_a_fraction_of_them(lab, name, bore):
    asked = []

    class Counted(Plane):
        def regimes(self, regime_map, liquid_flux, gas_flux):
            asked.append(len(gas_flux))
            return super().regimes(regime_map, liquid_flux, gas_flux)

    plane, liquid, gas = Plane(lab, bore, 1e5, 4.0), np.geomspace(0.01, 10.0, 204), np.geomspace(0.01, 100.0, 231)
    everywhere = plane.regimes(name, liquid[:, None], gas)
    found = regime_grid(Counted(*plane), name, liquid, gas)
    assert list(found) == np.unique(everywhere).tolist()
    assert all(np.array_equal(inside, everywhere == regime) for regime, inside in found.items())
    assert sum(asked) < 0.2 * everywhere.size
