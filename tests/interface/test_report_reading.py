"""The report as it is read: on a phone and at a desk, with one unit to a quantity, and captions that are true."""

import html
import re
from pathlib import Path
from typing import NamedTuple

import pytest
from matplotlib.text import Text

import riserflow
from riserflow.report import galleries

RIVALS = [("kPa", "bar"), ("W", "kW", "MW"), ("s", "min"), ("kg/h", "t/h"), ("Wh/m3", "kWh/m3")]

MEASURES = """
const page = document.documentElement;
const isCut = each => each.getBoundingClientRect().right > page.clientWidth || each.scrollWidth > each.clientWidth + 1;
const shown = selector => [...document.querySelectorAll(selector)].filter(each => each.offsetParent);
const isNamed = cell => {
    const name = cell.closest("table").tHead?.rows[0].cells[cell.cellIndex];
    // Firefox gives the rule, where Chromium gives its result.
    const before = getComputedStyle(cell, "::before").content.replace("attr(data-name)", cell.dataset.name);
    return !name || name.offsetParent || before.includes(name.textContent);
};
return {
    width: innerWidth,
    scrolls: page.scrollWidth > page.clientWidth,
    cut: shown("table, td, th, img, p, li").filter(isCut).map(each => each.textContent || each.alt),
    hidden: [...document.querySelectorAll("td")].filter(each => each.textContent && !each.offsetParent).length,
    unnamed: shown("td").filter(each => !isNamed(each)).map(each => each.textContent),
    scales: shown("img").map(each => each.width / each.naturalWidth),
};
"""


class Panel(NamedTuple):
    words: str
    least_lettering: float  #: in dots of the picture


class Report(NamedTuple):
    path: Path
    text: str
    panels: list[Panel]

    @property
    def drawn(self):
        return "\n".join(each.words for each in self.panels)


def written(folder, name, changes=None, **options):
    """A report, with the lettering of each of its pictures."""
    panels, draw, path = [], galleries.picture, folder / "a.html"

    def watched(panel):
        picture = draw(panel)
        texts = [each for each in panel.figure.findobj(Text) if each.get_visible() and each.get_text()]
        dots = min(each.get_fontsize() for each in texts) * panel.figure.dpi / 72.0
        panels.append(Panel("\n".join(each.get_text() for each in texts), dots))
        return picture

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(galleries, "picture", watched)
        riserflow.write_report(riserflow.load_case(name, changes), path, **options)
    body = path.read_text(encoding="utf-8").partition("<body>")[2]
    return Report(path, html.unescape(re.sub("<[^>]*>", " ", body)), panels)


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    long_name = {"name": "深海採鉱 " + "nodule_lift_" * 8}
    return written(tmp_path_factory.mktemp("started"), "nodule-lift", long_name, scenario="start-up", cells=30)


@pytest.fixture(scope="module")
def starved(tmp_path_factory):
    return written(tmp_path_factory.mktemp("starved"), "water-well", {"air.flow": "1 cfm"})


def test_it_is_readable_on_a_phone_and_at_a_desk(browser, started, starved):
    for width in (400, 1280):
        size = {"width": width, "height": 800}
        browser.browsing_context.set_viewport(context=browser.current_window_handle, viewport=size)
        for report in (started, starved):
            browser.get(report.path.as_uri())
            found = browser.execute_script(MEASURES)
            scales = zip(found.pop("scales"), report.panels, strict=True)
            assert min(scale * panel.least_lettering for scale, panel in scales) >= 10.0
            assert found == {"width": width, "scrolls": False, "cut": [], "hidden": 0, "unnamed": []}


def test_each_quantity_has_one_unit_in_the_text_and_the_pictures(started, starved):
    for report in (started, starved):
        used = {*re.findall(r"(?:\d |\()([A-Za-z][\w/]*)", report.text + report.drawn)}
        assert "bar" in used
        assert [rivals for rivals in RIVALS if len(used & {*rivals}) > 1] == []


def test_a_caption_names_a_path_or_a_line_only_if_it_is_drawn(started, starved):
    for report, is_drawn in ((started, True), (starved, False)):
        assert ("riser's path" in report.text) == ("injector\noutlet" in report.drawn) == is_drawn
        assert ("dotted upright line" in report.text) == ("this case" in report.panels[-1].words) == is_drawn


def test_the_profiles_of_a_blocked_pump_are_said_to_be_of_clear_liquid(started, tmp_path):
    blocked = written(tmp_path, "nodule-lift", {"air.flow": "17500 Nm3/h"})
    assert "profiles, for clear liquid" in blocked.text
    assert "profiles, for clear liquid" not in started.text


def test_a_steady_flow_that_is_not_the_headlines_is_explained(started):
    pattern = r"steady flow is (\d+) m3/h, and not the (\d+) m3/h at the top of the page, because .* no feed"
    own, top = map(float, re.search(pattern, started.text).groups())
    case = riserflow.load_case("nodule-lift")
    assert top == pytest.approx(3600.0 * riserflow.solve(case).liquid_flow, rel=0.005)
    assert own > 1.2 * top


def test_the_cells_reach_the_run(cli):
    ran = cli("report", "kassab", "--scenario", "start-up", "--cells", 0)
    assert ran.status == 2
    assert ran.err == cli("simulate", "kassab", "--scenario", "start-up", "--cells", 0).err
    assert "Give a scenario too" in cli("report", "kassab", "--cells", 50).err


@pytest.mark.parametrize("name", ["r.pdf", "r.PNG", "r.docx"])
def test_a_page_is_not_written_under_the_name_of_another_format(cli, name):
    ran = cli("report", "kassab", "--out", name)
    assert ran.status == 2
    assert "end its name in .html" in ran.err
    assert not Path(name).exists()


@pytest.mark.parametrize(("air", "grade"), [("10 Nm3/h", "fail"), ("3 Nm3/h", "pass")])
def test_a_blowers_curve_stays_in_sight_when_the_air_is_set(tmp_path, air, grade):
    text = written(tmp_path, "pond-pump", {"air.flow": air}).text
    assert re.search(rf"Compressor, running .* {grade}", text)
    assert text.count("is still its limit") == text.count("curve is not drawn") == 1
    assert re.search(r"compressor\.curve\.1\.pressure +35 kPa gauge +only a limit", text)
