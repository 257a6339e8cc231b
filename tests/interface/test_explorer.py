"""The explorer: its page in this process, and the real command under a browser."""

import http.client
import importlib.util
import re
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import psutil
import pytest
from bokeh.document import Document
from selenium.common import StaleElementReferenceException
from selenium.webdriver import ActionChains
from selenium.webdriver.support.wait import WebDriverWait

import riserflow
from riserflow.explorer.controls import Controls
from riserflow.explorer.page import Page

HOSTILE = '</title><script>window.ran=1</script><img src=x onerror="window.ran=1"> {{ 7*7 }} $$x$$'
BLOWER = [{"flow": 0.0, "pressure": "60 kPa gauge"}, {"flow": 0.004, "pressure": "0 kPa gauge"}]
PLUGIN = """
from riserflow.closures import void_closure

@void_closure("my-void")
def mine(flow):
    return flow.gas_flux / (1.3 * flow.total_flux + 0.2)
"""


def opened(case, units="si"):
    return Page(Controls(case), units, Document())


def move(page, **values):
    for name, value in values.items():
        page.document.get_model_by_name(name).value = value
    page.refresh()


def test_a_slider_in_us_units_changes_the_case_and_every_chart(lab):
    page = opened(lab, "us")
    before = page.performance.curve.data["y"].copy()
    move(page, bore=2.0, lift=2.0)
    expected = riserflow.solve(riserflow.change_case(lab, {"riser.diameter": "2 in", "riser.lift": "2 ft"}))
    riser, regime_map, curve = page.charts
    assert f"{expected.liquid_flow / 6.30902e-5:.3g} gpm" in page.panels["verdict"].text
    assert riser.void.data["x"] == pytest.approx(expected.profile.void_fraction)
    assert regime_map.path.data["x"][-1] == pytest.approx(expected.profile.gas_flux[-1] / 0.3048)
    on_curve = np.interp(curve.points.data["x"], curve.curve.data["x"], curve.curve.data["y"])
    assert on_curve == pytest.approx(curve.points.data["y"], rel=2e-3)
    assert not np.allclose(before, curve.curve.data["y"])


def test_an_impossible_setting_shows_its_message_and_the_page_lives_on(lab):
    page = opened(riserflow.change_case(lab, {"riser.air_pipe_diameter": 0.02}))
    move(page, bore=15.0)
    assert "air_pipe_diameter" in page.panels["verdict"].text
    assert "href" not in page.panels["downloads"].text
    move(page, bore=50.0, void="nicklin")
    assert page.state.solution.case.model.void == "nicklin"
    assert "impossible" not in page.panels["verdict"].text


def test_a_weak_blower_stays_weak_when_the_air_slider_moves(lab):
    page = opened(riserflow.change_case(lab, {"air.flow": "3 cfm at 2 psi"}))
    move(page, air=6.0)
    assert "too weak" in page.panels["verdict"].text
    assert "beyond the compressor" in page.performance.shades.data["title"]


def test_what_is_slow_follows_once_the_sliders_are_still(lab):
    page = opened(riserflow.change_case(lab, {"model.friction": "holdup-wallis"}))
    move(page, air=1.0)
    assert "will surge" in page.panels["verdict"].text
    assert "would be steady" not in page.panels["verdict"].text
    while waiting := page.document.session_callbacks:
        waiting[0].callback()
    assert "would be steady" in page.panels["verdict"].text
    assert "unstable flow, or no verdict" in page.performance.shades.data["title"]
    assert "Regimes" in page.panels["details"].text


@pytest.mark.parametrize("settings", [{"void": "__import__('os')"}, {"name": "x"}, {"air": "1+1"}, {"air": "nan"}])
def test_only_numbers_and_listed_names_come_from_the_page(lab, settings):
    with pytest.raises(riserflow.InputError):
        Controls(lab).apply(settings)


@pytest.mark.parametrize(
    "changes",
    [
        {"air.flow": None, "compressor.curve": BLOWER},
        {"air.flow": None, "air.supply_pressure": "31 kPa gauge", "injector.holes": 2, "injector.hole_diameter": 0.003},
        {"air.flow": None, "riser.lift": -1.0},
        {"riser.section": [{"length": 2.0}, {"length": 2.3, "diameter": 0.05}], "riser.suction_length": None},
    ],
)
def test_every_slider_works_at_both_its_ends(lab, changes):
    page = opened(riserflow.change_case(lab, changes))
    for name, slider in page.sliders.items():
        for value in (slider.start, slider.end):
            page.settings, last = {}, page.state
            move(page, **{name: value if value != slider.value else value + slider.step})
            assert page.state is not last or 'id="problem"' in page.panels["verdict"].text
        assert page.state is not last, name


def test_without_the_extra_the_command_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    ran = cli("explore", "kassab")
    assert ran.status != 0
    assert "--extra explore" in ran.err


class Server(NamedTuple):
    process: subprocess.Popen
    port: int
    case: riserflow.Case

    def get(self, path, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        connection.request("GET", path, headers={name.replace("_", "-"): value for name, value in headers.items()})
        response = connection.getresponse()
        answer = response.status, response.read()
        connection.close()
        return answer


@pytest.fixture(scope="module")
def server(tmp_path_factory, lab):
    folder, case = tmp_path_factory.mktemp("explore"), riserflow.change_case(lab, {"name": HOSTILE})
    riserflow.save_case(case, folder / "pump.toml")
    (folder / "mine.py").write_text(PLUGIN)
    command = [sys.executable, "-m", "riserflow", "explore", "pump.toml", "--no-browser", "--plugin", "mine.py"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Server(process, int(re.search(r"127\.0\.0\.1:(\d+)", process.stdout.readline())[1]), case)
        finally:
            process.terminate()


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [each.laddr for each in sockets if each.status == psutil.CONN_LISTEN] == [("127.0.0.1", server.port)]


def test_a_port_that_is_taken_is_named(cli, server):
    assert f"--port {server.port}" in cli("explore", "kassab", "--port", server.port, "--no-browser").err


@pytest.mark.parametrize("path", ["/", "/ws", "/download/case.toml"])
@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
    ],
)
def test_other_origins_and_host_names_are_refused(server, path, headers):
    assert server.get(path, **headers)[0] == 403


def test_the_downloads_are_of_the_state_on_the_page(server, tmp_path):
    expected = riserflow.change_case(server.case, {"air.flow": 0.003, "model.void": "nicklin"})
    for name in ("case.toml", "solution.h5", "report.html"):
        status, body = server.get(f"/download/{name}?air=0.003&void=nicklin&units=us")
        assert status == 200
        (tmp_path / name).write_bytes(body)
    assert riserflow.load_case(tmp_path / "case.toml") == expected
    flow = riserflow.solve(expected).liquid_flow
    assert riserflow.load_solution(tmp_path / "solution.h5").liquid_flow == pytest.approx(flow)
    assert f"{flow / 6.30902e-5:.3g} gpm" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert server.get("/download/case.toml?bore=-1")[0] == 400
    assert server.get("/download/pump.toml")[0] == server.get("/autoload.js")[0] == 404


def test_dragging_the_air_slider_in_chromium_gives_the_new_delivery(server, browser):
    model = "window.Bokeh?.documents[0]?.get_model_by_name(arguments[0])"

    def find(name, selector):
        script = f"const m = {model}; return m && Bokeh.index.query_one(v => v.model === m)?.shadow_el"
        return WebDriverWait(browser, 120).until(
            lambda _: browser.execute_script(script + ".querySelector(arguments[1])", name, selector)
        )

    def text_of(name, selector):
        """The slower figures redraw the verdict, which can replace an element between finding and reading it."""
        patient = WebDriverWait(browser, 120, ignored_exceptions=[StaleElementReferenceException])
        return patient.until(lambda _: find(name, selector).text)

    def wait_for(*texts):
        script = f"return {model}.text"
        WebDriverWait(browser, 120).until(lambda _: all(t in browser.execute_script(script, "verdict") for t in texts))

    browser.get(f"http://127.0.0.1:{server.port}/")
    first = riserflow.solve(server.case).liquid_flow
    assert text_of("verdict", "dd") == f"{3600 * first:.3g} m3/h"
    find("pin", "button").click()
    wait_for("pinned:")
    ActionChains(browser).drag_and_drop_by_offset(find("air", ".noUi-handle"), 60, 0).perform()
    normal_cubic_metres = browser.execute_script(f"return {model}.value", "air")
    moved = riserflow.solve(riserflow.change_case(server.case, {"air.flow": f"{normal_cubic_metres} Nm3/h"}))
    assert moved.liquid_flow > 1.03 * first
    wait_for(f"<dd>{3600 * moved.liquid_flow:.3g} m3/h", f"pinned: {3600 * first:.3g} m3/h")
    assert text_of("verdict", "dd") == f"{3600 * moved.liquid_flow:.3g} m3/h"
    find("units", "button:last-child").click()
    wait_for(f"<dd>{moved.liquid_flow / 6.30902e-5:.3g} gpm")

    assert "my-void" in find("void", "select").text
    assert browser.find_element("tag name", "h1").get_attribute("textContent") == HOSTILE
    assert browser.execute_script("return window.ran") is None
    loaded = browser.execute_script("return performance.getEntriesByType('resource').map(each => each.name)")
    assert loaded
    assert all(name.startswith(f"http://127.0.0.1:{server.port}/") for name in loaded)
