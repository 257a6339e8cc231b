import csv
import re
import subprocess
import sys
from html.parser import HTMLParser

import pytest

import riserflow
from riserflow.closures import void_closure
from riserflow.files.table import write_csv
from riserflow.printing.units import units_named
from riserflow.report.inputs import inputs

HOSTILE = '<script>document.title="ran"</script><img src=x onerror=alert(1)> {{ 7*7 }}'


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "a.html"
    riserflow.write_report(riserflow.load_case("gravel-dredge", {"name": HOSTILE, "description": HOSTILE}), path)
    return path


def check_page(text):
    page = Page(text)
    assert page.text.count(HOSTILE) == 3
    assert not [tag for tag, _ in page.tags if tag in ("script", "link", "iframe", "a")]
    assert {each["src"][:15] for tag, each in page.tags if tag == "img"} == {"data:image/png;"}
    assert [tag for tag, _ in page.tags].count("figure") == 4
    order = ["The pump delivers", "Shaft power", "Settling margin", "How sure", "Deep lift", "Operating range"]
    order += ["Other closures and models", "Inputs", "normal air", "References", "Ferguson and Church"]
    places = [page.text.index(words) for words in order]
    assert places == sorted(places)


def test_the_page_is_self_contained_and_opens_with_the_verdict(report):
    check_page(report.read_text(encoding="utf-8"))


def test_each_caveat_is_said_once(report):
    text = Page(report.read_text(encoding="utf-8")).text
    assert text.count("not apply") == text.count("The model is for clear liquid") == 1
    assert text.count("extrapolated") <= 2


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        ("si", ["0.045 mm", "4 °C", "4 bar abs", "2000 kg/m3", "150 bar gauge"]),
        ("us", ["0.001772 in", "39.2 °F", "58.02 psia", "124.9 lb/ft3", "2176 psig"]),
    ],
)
def test_inputs_are_in_the_readers_units(units, expected):
    case = riserflow.load_case("nodule-lift", {"compressor.max_pressure": "150 barg"})
    shown = {each.key: each.value for each in inputs(case, units_named(units))}
    keys = ["riser.roughness", "liquid.temperature", "riser.outlet_pressure", "solids.density"]
    assert [shown[key] for key in (*keys, "compressor.max_pressure")] == expected


def test_chromium_shows_and_prints_it(chromium, report, tmp_path):
    def browse(action):
        command = [*chromium, f"--user-data-dir={tmp_path / 'profile'}", action, report.as_uri()]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120).stdout

    check_page(browse("--dump-dom"))
    browse(f"--print-to-pdf={tmp_path / 'a.pdf'}")
    printed = (tmp_path / "a.pdf").read_bytes()
    assert 3 <= len(re.findall(rb"/Type /Page\b", printed)) <= 8
    assert printed.count(b"/Subtype /Image") >= 5


def test_a_report_of_no_delivery_opens_with_the_reason(cli, tmp_path):
    assert cli("report", "kalenik", "--set", "riser.lift=3 m", "--units", "us").status == 0
    assert "the outlet is at 9.84 ft" in (tmp_path / "kalenik.html").read_text(encoding="utf-8")


def test_a_notebook_shows_the_figures_and_keeps_text_as_text(lab):
    solution = riserflow.solve(riserflow.change_case(lab, {"name": HOSTILE}))
    page = Page(solution._repr_html_())
    assert HOSTILE in page.text
    assert f"{solution.liquid_flow * 3600:.3g} m3/h" in page.text


def test_a_name_that_looks_like_a_formula_stays_text_in_csv(lab, tmp_path):
    void_closure("=1+1")(lambda flow: flow.gas_flux / (1.2 * flow.total_flux))
    write_csv(riserflow.sweep(lab, {"model.void": ["=1+1"]}), tmp_path / "a.csv")
    assert next(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))["model.void"] == "'=1+1"


def test_the_verdict_names_the_closures_that_would_change_it(dredge, tmp_path):
    marginal = riserflow.change_case(dredge, {"air.flow": 1.01 * riserflow.solve(dredge).least_air})
    riserflow.write_report(marginal, tmp_path / "marginal.html")
    verdict = (tmp_path / "marginal.html").read_text(encoding="utf-8").split('id="verdict"')[1].split("</section>")[0]
    assert "The pump delivers, with a warning" in verdict
    assert "vasilevsky-romandin (solids-not-lifted)" in verdict


def test_a_report_waits_for_no_slow_library_that_it_does_not_need(tmp_path):
    code = "import sys, riserflow as r; r.write_report(r.load_case('water-well'), sys.argv[1]); print(*sys.modules)"
    ran = subprocess.run([sys.executable, "-c", code, tmp_path / "a.html"], capture_output=True, text=True, check=True)
    assert {"xarray", "pandas", "scipy.optimize", "matplotlib"} & {*ran.stdout.split()} == {"matplotlib"}
