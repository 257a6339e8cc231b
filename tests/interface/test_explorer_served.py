"""The real command `explore`, under real browsers. One server and one browser of each kind serve all the tests."""

import http.client
import os
import re
import subprocess
import sys

import psutil
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

import riserflow

HOSTILE = '</title><script>window.ran=1</script><img src=x onerror="window.ran=1"> {{ 7*7 }} $$x$$'
PLUGIN = """
from riserflow.closures import void_closure

@void_closure("my-void")
def mine(flow):
    return flow.gas_flux / (1.3 * flow.total_flux + 0.2)
"""


class Server:
    def __init__(self, folder, case):
        self.folder, self.case, self.port = folder, case, 0
        riserflow.save_case(case, folder / "pump.toml")
        (folder / "mine.py").write_text(PLUGIN)

    def start(self):
        command = [sys.executable, "-m", "riserflow", "explore", "pump.toml", "--no-browser", "--plugin", "mine.py"]
        # Bokeh's own server would take its origins and its scripts from these.
        environment = os.environ | {"BOKEH_ALLOW_WS_ORIGIN": "other.example", "BOKEH_RESOURCES": "cdn"}
        self.process = subprocess.Popen(
            [*command, "--port", str(self.port)], cwd=self.folder, env=environment, stdout=subprocess.PIPE, text=True
        )
        self.port = int(re.search(r"127\.0\.0\.1:(\d+)", self.process.stdout.readline())[1])

    def stop(self):
        self.process.terminate()
        self.process.communicate()

    def liquid(self, **keys):
        changes = {key.replace("__", "."): value for key, value in keys.items()}
        return f"{3600 * riserflow.solve(riserflow.change_case(self.case, changes)).liquid_flow:.3g} m3/h"

    def get(self, path, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        connection.request("GET", path, headers={name.replace("_", "-"): value for name, value in headers.items()})
        response = connection.getresponse()
        answer = response.status, response.read()
        connection.close()
        return answer


@pytest.fixture(scope="module")
def server(tmp_path_factory, lab):
    running = Server(tmp_path_factory.mktemp("explore"), riserflow.change_case(lab, {"name": HOSTILE}))
    running.start()
    yield running
    running.stop()


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [each.laddr for each in sockets if each.status == psutil.CONN_LISTEN] == [("127.0.0.1", server.port)]


def test_a_port_that_is_taken_is_named(cli, server):
    assert f"--port {server.port}" in cli("explore", "kassab", "--port", server.port, "--no-browser").err


@pytest.mark.parametrize("path", ["/", "/view/quick", "/download/case.toml"])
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


class Tab:
    """The page as its user has it."""

    def __init__(self, browser, server):
        self.browser, self.server, self.run = browser, server, browser.execute_script

    def open(self, query="", width=1280):
        # A window cannot be made as narrow as a phone, but its viewport can.
        size = {"width": width, "height": 900}
        self.browser.browsing_context.set_viewport(context=self.browser.current_window_handle, viewport=size)
        self.browser.get(f"http://127.0.0.1:{self.server.port}/?{query}")
        self.settle()

    def __getitem__(self, name):
        return self.browser.find_element("id", name)

    def until(self, condition):
        WebDriverWait(self.browser, 120, poll_frequency=0.05).until(lambda _: condition())

    def settle(self):
        self.until(lambda: self.run("return document.querySelector('main').ariaBusy") == "false")

    def type(self, name, text):
        self.run("arguments[0].select()", self[name])
        self[name].send_keys(text, Keys.ENTER)

    def liquids(self):
        self.settle()
        return self.run("return [...document.querySelector('.figure').querySelectorAll('td')].map(td => td.innerText)")

    def dots(self):
        """The deliveries that the performance curve has been given to draw."""
        found = self.run("return Bokeh.documents.map(each => each.get_model_by_name('points')?.data.y).find(Boolean)")
        return [f"{each:.3g} m3/h" for each in found]


@pytest.fixture
def tab(browser, server):
    return Tab(browser, server)


def test_dragging_typing_and_pinning_and_then_a_reload(tab, server):
    tab.open()
    tab["pin"].click()
    ActionChains(tab.browser).drag_and_drop_by_offset(tab["air-slider"], 40, 0).perform()
    air = tab["air"].get_property("value")
    assert tab.liquids() == [server.liquid(air__flow=air), server.liquid()]
    tab.type("lift", "2 ft")
    tab.type("bore", "47.3")
    expected = [server.liquid(air__flow=air, riser__lift=0.6096, riser__diameter=0.0473), server.liquid()]
    assert expected[0] != expected[1]
    assert tab.liquids() == tab.dots()[::-1] == expected

    tab.browser.refresh()
    assert tab.liquids() == expected
    assert (tab["lift"].get_property("value"), tab["pin"].text) == ("0.6096 m", "Unpin")
    Select(tab["units"]).select_by_value("us")
    tab["reset"].click()
    assert tab.liquids() == [f"{riserflow.solve(server.case).liquid_flow / 6.30902e-5:.3g} gpm"] * 2

    assert tab.run("return document.querySelector('h1').textContent") == HOSTILE
    assert tab.run("return window.ran") is None
    loaded = tab.run("return performance.getEntriesByType('resource').map(each => each.name)")
    assert loaded
    assert all(name.startswith(f"http://127.0.0.1:{server.port}/") for name in loaded)


PLACES = """return [...document.querySelectorAll('input, button, .chart > div')].map(each => {
    const box = each.getBoundingClientRect();
    return [box.x + scrollX, box.y + scrollY, box.width, box.height].map(Math.round);
})"""
CUT = """return [...document.querySelectorAll('html, body :is(h1, p, label, input[type=text], td, th, ul, section)')]
    .filter(each => each.scrollWidth > each.clientWidth + 1
        || each.matches('p, ul') && each.scrollHeight > each.clientHeight + 1)
    .map(each => each.outerHTML.slice(0, 100))"""


@pytest.mark.parametrize("width", [400, 1280])
def test_nothing_moves_or_is_cut_as_the_verdict_changes(tab, width):
    tab.open("pin=&friction=holdup-wallis", width)
    assert tab.run("return innerWidth") == width
    places = tab.run(PLACES)
    for name, text, status in [("air", "1", "warning"), ("solids", "30", "Blocked"), ("bore", "0", "Impossible")]:
        tab.type(name, text)
        tab.settle()
        assert status in tab["status"].text
        assert tab.run(PLACES) == places
        assert tab.run(CUT) == []
    assert tab["problem"].text == "Bore must be from 1 mm to 20000 mm."
    assert "Sand of 1 mm 30 %" in tab["verdict"].text
    assert tab.browser.find_elements("css selector", "a[data-file][href]") == []


def test_controls_are_named_and_a_page_waits_for_its_server_to_come_back(tab, server):
    tab.open("lift=0.5+m")
    for group in tab.browser.find_elements("tag name", "summary"):
        group.click()
    assert all(each.accessible_name for each in tab.browser.find_elements("css selector", "input, select, button"))
    assert tab["lift-slider"].accessible_name == "Lift"
    assert tab["lift-slider"].get_attribute("aria-valuetext") == "0.5 m"

    server.stop()
    try:
        Select(tab["void"]).select_by_visible_text("my-void")
        tab.until(lambda: "does not answer" in tab["problem"].text and tab["working"].is_displayed())
    finally:
        server.start()
    tab.settle()
    assert not tab["working"].is_displayed()
    assert tab["problem"].text == ""
    # The plug-in's law is that of a drift flux.
    drift = {"model__void": "drift-flux", "model__c0": 1.3, "model__drift_velocity": 0.2}
    assert tab.liquids() == [server.liquid(riser__lift=0.5, **drift)]

    tab.run("window.fetch = async () => new Response(JSON.stringify({identity: 'of another case'}))")
    tab["reset"].click()
    tab.until(lambda: "Reload" in tab["problem"].text)
