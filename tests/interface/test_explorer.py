"""The explorer's views, in this process."""

import html
import importlib.util
import json
import re
from urllib.parse import urlencode

import numpy as np
import pytest

import riserflow
from riserflow.explorer.address import Address
from riserflow.explorer.page import Effort, Page
from riserflow.explorer.state import state_of

GPM, FOOT = 6.30902e-5, 0.3048
BLOWER = [{"flow": 0.0, "pressure": "60 kPa gauge"}, {"flow": 0.004, "pressure": "0 kPa gauge"}]


class View:
    def __init__(self, page, effort=Effort.WHOLE, **query):
        vars(self).update(json.loads(page.view(Address.parse(urlencode(query), page.units), effort)))

    def text(self, *panels):
        marked_up = " ".join(self.panels[name] for name in panels or self.panels)
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", marked_up)).split())

    def data(self, chart, source):
        return self.charts[chart][source]["data"]


def changed(case, **keys):
    return riserflow.change_case(case, {key.replace("__", "."): value for key, value in keys.items()})


@pytest.fixture(scope="module")
def rig(lab):
    return Page(lab, "si")


@pytest.fixture(scope="module")
def nodules():
    return Page(riserflow.load_case("nodule-lift"), "si")


@pytest.fixture(scope="module")
def well():
    return Page(riserflow.load_case("water-well"), "us")


def test_figures_in_us_units_change_the_case_and_every_chart(rig, lab):
    view = View(rig, units="us", bore="2 in", lift="2 ft")
    expected = riserflow.solve(changed(lab, riser__diameter=0.0508, riser__lift=2 * FOOT))
    assert f"Liquid {expected.liquid_flow / GPM:.3g} gpm" in view.text("verdict")
    assert view.data("riser", "void")["x"] == pytest.approx(expected.profile.void_fraction)
    assert view.data("map", "path")["x"][-1] == pytest.approx(expected.profile.gas_flux[-1] / FOOT)
    curve, point = view.data("curve", "curve"), view.data("curve", "points")
    assert point["y"] == pytest.approx([expected.liquid_flow / GPM], rel=1e-5)
    assert np.interp(point["x"], curve["x"], np.array(curve["y"], float)) == pytest.approx(point["y"], rel=2e-3)


@pytest.mark.parametrize(("air", "word"), [("17500 Nm3/h", "Blocked"), ("0 Nm3/h", "No delivery")])
def test_a_pump_that_has_stopped_looks_so_in_every_panel(nodules, air, word):
    view = View(nodules, air=air)
    assert view.text("status") == f"{word} Liquid: none"
    assert not re.search(r"[1-9][\d.]* m3/h|bubbly|churn", view.text())
    assert [view.data(chart, "notice")["text"] for chart in view.charts] == [[word]] * 3
    assert view.data("riser", "void")["x"] == view.data("map", "path")["x"] == []
    assert len(view.data("riser", "bands")["colour"]) == 1
    shades, point = view.data("curve", "shades"), view.data("curve", "points")
    assert point["y"] == [0.0]
    assert shades["x"][0] <= point["x"][0] < shades["end"][0]
    assert view.text("legend").startswith("no delivery")
    curve = view.data("curve", "curve")
    assert {y for x, y in zip(curve["x"], curve["y"], strict=True) if x <= point["x"][0]} == {None}


def test_a_pinned_state_is_shown_whole_beside_a_blocked_one(nodules):
    view = View(nodules, bore="800 mm", pin="lift=20+m")
    pinned = riserflow.solve(changed(nodules.controls.case, riser__lift=20.0))
    said = view.text("verdict")
    assert f"Liquid none {float(f'{3600 * pinned.liquid_flow:.3g}'):.0f} m3/h" in said
    assert "Pinned: The pump delivers" in said
    assert "Bore at the inlet 800 mm 350 mm Lift 15 m 20 m" in said
    assert f"{pinned.settling_margin:.3g} pass" in said
    assert "Regimes" in view.text("details").partition("Pinned")[2]
    assert view.data("riser", "pinned")["x"] == pytest.approx(pinned.profile.void_fraction)


def test_the_flow_of_a_pump_that_surges_is_marked_and_so_is_a_pinned_line(well):
    assert View(well).text("status").endswith("gpm, if it were steady")
    assert "The report gives its mean delivery" in View(well).text("verdict")
    assert View(well, air="300 cfm").text("status").endswith("gpm")
    assert ["pinned" in View(well, **query).text("legend") for query in ({}, {"pin": ""})] == [False, True]


def test_a_quantity_has_one_unit_in_both_states_and_in_sentences(rig, nodules):
    small = View(rig, bore="15 mm", air="1 Nm3/h", pin="bore=200+mm&air=900+Nm3/h").text()
    assert {*re.findall(r"\d (m3/h|L/min(?! of free)|k?W)\b", small)} == {"m3/h", "W"}
    overloaded = View(nodules, bore="40 mm", air="100 Nm3/h", particle="2 mm", pin="").text()
    assert re.search(r"throughput on this air is 0\.\d+ t/h", overloaded)
    assert not re.search("kg/h|kPa", overloaded)


def test_at_an_impossible_setting_every_panel_shows_the_last_one_as_old(well):
    view, last = View(well, bore="1.5 in", last="bore=5+in"), View(well, bore="5 in")
    assert view.problem == "Air pipe diameter = 1.66 in leaves no room in the 1.5 in bore of riser."
    assert (view.old, last.old) == (True, False)
    assert view.charts == last.charts
    assert view.text("details") == last.text("details").replace("Now", "Last possible")
    assert "Bore 5 in" in view.text("verdict")
    assert view.widgets["bore"]["text"] == "1.5 in"


def test_any_figure_can_be_typed_and_its_reading_is_given(well):
    view = View(well, air="50 cfm", lift="45 ft", bore="4 in sch 40")
    typed = changed(well.controls.case, air__flow="50 cfm", riser__lift=45 * FOOT, riser__diameter=4.026 * FOOT / 12)
    assert view.data("curve", "points")["y"] == pytest.approx([riserflow.solve(typed).liquid_flow / GPM], rel=1e-3)
    assert 'Air: "50 cfm" read as free air' in view.text("verdict")
    beyond = View(well, Effort.QUICK, depth="900 ft").widgets["depth"]
    assert (beyond["text"], beyond["scale"]["max"]) == ("900 ft", 900)


@pytest.mark.parametrize(
    ("query", "problem"),
    [
        ({"solids": "480 %"}, "Sand of 1 mm must be from 0 % to 60 %."),
        ({"bore": "-2 in"}, "Bore must be from 0.0394 in to 787 in."),
        ({"depth": "45 kg"}, "Injector depth: "),
        ({"bore": "3 x 4 in"}, "more than one figure"),
        ({"pin": "bore=1+in"}, "The pinned state is impossible: Air pipe"),
    ],
)
def test_a_wrong_figure_is_refused_in_the_pages_words(well, query, problem):
    view = View(well, Effort.QUICK, **query)
    assert problem in view.problem
    assert view.widgets["solids"]["scale"]["max"] <= 60


@pytest.mark.parametrize("settings", [{"void": "__import__('os')"}, {"name": "x"}, {"air": "1+1"}, {"air": "nan"}])
def test_only_figures_and_listed_names_come_from_the_page(rig, settings):
    with pytest.raises(riserflow.InputError):
        rig.controls.apply(settings)


def test_a_mud_and_a_law_of_development_can_be_set(rig, lab):
    law = riserflow.closures.available("development")[0].name
    settings = {"yield_stress": "2 Pa", "viscosity": "15 cP", "density": "1.1 g/cm3", "development": law}
    mud = {"liquid.yield_stress": 2.0, "liquid.viscosity": "15 cP", "liquid.density": "1.1 g/cm3"}
    assert rig.controls.apply(settings) == riserflow.change_case(lab, mud | {"model.development": law})


def test_the_map_agrees_with_the_dot_at_the_outlet_of_a_short_pipe():
    state = state_of(riserflow.load_case("kassab"), 0.003)
    row = state.map.liquid_flux.searchsorted(state.path.liquid_flux[-1])
    column = state.map.gas_flux.searchsorted(state.path.gas_flux[-1])
    assert state.map.regimes[row, column] == state.solution.profile["regime"][-1] == "churn"


def test_a_weak_blower_stays_weak_when_the_air_slider_moves(lab, rig):
    rated = View(Page(changed(lab, air__flow="3 cfm at 2 psi"), "si"), air="6 Nm3/h")
    for view in (rated, View(rig, air="3 cfm at 2 psi")):
        assert "too weak" in view.text("verdict")
        assert "beyond the compressor" in view.text("legend")


def test_what_is_slow_follows_once_the_sliders_are_still(rig):
    quick, whole, stable = (View(rig, effort, air="1 Nm3/h", friction="holdup-wallis") for effort in Effort)
    assert "will surge" in quick.text("verdict")
    assert "would be steady" not in quick.text("verdict")
    assert "would be steady" in whole.text("verdict")
    assert "Regimes" in whole.text("details")
    assert ["unstable" in view.text("legend") for view in (whole, stable)] == [False, True]


@pytest.mark.parametrize(
    "changes",
    [
        {"air.flow": None, "compressor.curve": BLOWER},
        {"air.flow": None, "air.supply_pressure": "31 kPa gauge", "injector.holes": 2, "injector.hole_diameter": 0.003},
        {"air.flow": None, "riser.lift": -1.0},
        {"riser.section": [{"length": 2.0}, {"length": 2.3, "diameter": 0.05}], "riser.suction_length": None},
        {"gas.kind": "methane", "liquid.consistency": 0.02, "liquid.flow_index": 0.8},
        {"solids.diameter": 0.002, "solids.rate": 0.02, "solids.moisture": 0.1},
    ],
)
def test_every_slider_is_read_as_it_shows_and_works_at_both_its_ends(lab, changes):
    page = Page(riserflow.change_case(lab, changes), "si")
    controls = page.controls
    for units in ("si", "us"):
        widgets = View(page, Effort.QUICK, units=units).widgets
        for name, dial in controls.dials.items():
            assert controls.figure(name, {name: widgets[name]["text"]}).value == pytest.approx(dial.value, rel=1e-4)
    for name in controls.groups["Liquid" if "gas.kind" in changes else "Pump"]:
        low, high = (f"{widgets[name]['scale'][end]} {widgets[name]['unit']}".strip() for end in ("min", "max"))
        assert View(page, Effort.QUICK, **{name: low}).widgets[name]["valid"]
        assert not View(page, Effort.QUICK, **{name: high}).problem


def test_a_page_can_tell_a_server_with_another_case(rig, lab):
    assert View(Page(lab, "us"), Effort.QUICK).identity in rig.html
    assert View(Page(changed(lab, riser__lift=1.1), "si"), Effort.QUICK).identity not in rig.html


def test_without_the_extra_the_command_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    ran = cli("explore", "kassab")
    assert ran.status != 0
    assert "--extra explore" in ran.err
