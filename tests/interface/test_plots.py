import io
import warnings

import matplotlib
import numpy as np
import pytest
from matplotlib import font_manager
from matplotlib.figure import Figure

import riserflow
from riserflow import plots
from riserflow.plots import fonts


def test_the_profile_draws_the_solution_on_the_callers_axes_and_leaves_their_style(dredge):
    solution, figure, before = riserflow.solve(dredge), Figure(), dict(matplotlib.rcParams)
    axes = figure.subplots(1, 5)
    assert plots.profile(solution, axes, units="us") is figure
    (inside,) = [line for line in axes[1].lines if line.get_label() == "inside"]
    assert inside.get_xdata() == pytest.approx(solution.profile.pressure / 6894.757)
    assert inside.get_ydata() == pytest.approx(solution.profile.elevation / 0.3048)
    assert dict(matplotlib.rcParams) == before
    with pytest.raises(riserflow.InputError, match="needs 5 axes"):
        plots.profile(solution, axes[:2])


def test_the_top_200_m_of_a_deep_riser_get_a_quarter_of_the_picture():
    panel = plots.profile(riserflow.solve(riserflow.load_case("nodule-lift"))).axes[1]
    heights = (panel.transData + panel.transAxes.inverted()).transform([(1e3, -200.0), (1e3, 15.0)])[:, 1]
    assert np.ptp(heights) > 0.25


def test_the_budget_shows_the_airs_buoyancy_and_its_bars_add_up_to_it(lab):
    solution = riserflow.solve(lab, points=2001)
    flow, (gained, *spent) = solution.profile, plots.budget(solution).axes[0].patches
    lightening = 9.80665 * flow.void_fraction * (flow.liquid_density - flow.gas_density)
    assert gained.get_width() == pytest.approx(np.trapezoid(lightening, flow.z) / 1e3, rel=5e-3)
    assert sum(bar.get_width() for bar in spent) == pytest.approx(gained.get_width())
    assert pytest.approx(998.2 * 9.80665 * lab.riser.lift / 1e3, rel=1e-3) in [bar.get_width() for bar in spent]


def test_the_envelope_has_the_design_point_its_bounds_and_energy_contours(dredge):
    solution = riserflow.solve(dredge)
    figure = plots.envelope(riserflow.envelope(dredge, 9))
    (point,) = [line for line in figure.axes[0].lines if line.get_label().startswith("design point")]
    assert point.get_ydata() == pytest.approx([3.6 * solution.solids_flow])
    entries = " ".join(text.get_text() for text in figure.legends[0].get_texts())
    assert all(words in entries for words in ("stalls", "settling margin", "solids reserve", "kWh/t"))


def test_a_pump_with_no_lift_has_its_power_drawn_in_place_of_an_efficiency(lab):
    figure = plots.curve(riserflow.air_curve(riserflow.change_case(lab, {"riser.lift": -1.0}), 5))
    assert [panel.get_ylabel().split(" (")[0] for panel in figure.axes] == ["Liquid", "Shaft power"]


def test_a_contour_map_marks_where_the_pump_fails(dredge):
    found = riserflow.sweep(dredge, {"air.flow": np.geomspace(0.01, 1.0, 12), "riser.lift": np.linspace(1.0, 30.0, 9)})
    legend = plots.sweep(found).axes[0].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["no-delivery", "solids-not-lifted"]
    with pytest.raises(riserflow.InputError, match='Did you mean "power"'):
        plots.sweep(found, "powr")
    assert len(plots.sweep(found.isel({"riser.lift": 0})).axes[0].lines) == 1


def test_the_risers_path_is_drawn_across_the_map(lab):
    solution = riserflow.solve(lab)
    (path,) = plots.regime_map(solution, ["taitel", "mishima-ishii"]).axes[0].lines
    assert path.get_xdata()[-1] == solution.profile.gas_flux[-1]


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
@pytest.mark.parametrize("changes", [{"air.flow": 0.0, "name": r"$\frac$ 水"}, {"riser.outlet_pressure": 9e5}])
def test_every_format_is_saved_even_with_no_delivery_or_an_odd_name(dredge, tmp_path, suffix, start, changes):
    plots.save(plots.profile(riserflow.solve(riserflow.change_case(dredge, changes))), tmp_path / f"a.{suffix}")
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


def test_the_settling_chart_has_the_limit_that_fails_and_that_of_the_check(dredge):
    solution = riserflow.solve(dredge)
    (check,) = [each for each in solution.checks if each.name == "settling margin"]
    upright = {line.get_label(): line.get_xdata()[0] for line in plots.profile(solution).axes[4].lines}
    assert upright["fails under 1"] == 1.0
    assert upright["warning under 1.5"] == check.limit == 1.5


def title_with_no_boxes(case, name):
    figure = plots.profile(riserflow.solve(riserflow.change_case(case, {"name": name})))
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph .* missing")
        figure.savefig(io.BytesIO(), format="raw", dpi=30)
    return " ".join(figure.get_suptitle().split())


def test_a_name_takes_its_letters_from_any_font_that_has_them(lab):
    # Of matplotlib's own fonts, STIX has this letter of Japanese, and DejaVu Sans does not.
    assert title_with_no_boxes(lab, "Pump の 2").startswith("Pump の 2. The pump")


def test_letters_that_no_font_has_give_a_note(lab, monkeypatch):
    own = [each for each in font_manager.fontManager.ttflist if each.fname.startswith(matplotlib.get_data_path())]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    monkeypatch.setattr(fonts, "_in_no_font", fonts._in_no_font.__wrapped__)
    assert title_with_no_boxes(lab, "气力提升泵 2").startswith("… 2 (letters left out: no installed font has them)")


def test_a_picture_of_a_mud_says_that_the_model_is_not_validated(lab):
    mud = riserflow.change_case(lab, {"liquid.yield_stress": "1 Pa"})
    titles = [" ".join(plots.profile(riserflow.solve(case)).get_suptitle().split()) for case in (lab, mud)]
    assert ["not validated for a mud" in each for each in titles] == [False, True]
