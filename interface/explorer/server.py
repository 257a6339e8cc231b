"""The explorer's server: on loopback only, for its own page only, and with the downloads."""

import asyncio
import contextlib
import functools
import re
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from bokeh.resources import Resources
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.web import ErrorHandler, OutputTransform, RequestHandler

import riserflow
from riserflow.explorer.controls import Controls
from riserflow.explorer.page import Page
from riserflow.explorer.state import state_of
from riserflow.solver.case import Case

ADDRESS = "127.0.0.1"

#: Any port is let through, so that a tunnel may change it.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d+)?")

#: Bokeh has further routes, for embedding a page in other sites.
_OWN_PATH = re.compile(r"/|/ws|/static/js/[\w.-]+|/download/[\w.]+")

#: The browser itself then refuses to load anything from elsewhere, or to show the page inside another.
_POLICY = "default-src 'self' 'unsafe-inline'; img-src data:; frame-ancestors 'none'; form-action 'none'"

_WRITERS: dict[str, Callable[[Case, Path, str], None]] = {
    "case.toml": lambda case, path, units: riserflow.save_case(case, path),
    "solution.h5": lambda case, path, units: riserflow.solve(case).save(path),
    "report.html": lambda case, path, units: riserflow.write_report(case, path, units=units),
}

#: A report takes seconds, and the sliders must not wait for it. Matplotlib draws on one thread at a time.
_WORKER = ThreadPoolExecutor(1)


def serve(case: Case, port: int, units: str, on_ready: Callable[[str], None]) -> None:
    """Serve the page until Ctrl+C. Port 0 takes any free one, and `on_ready` is given the address."""
    controls = Controls(case)
    # A case that cannot be solved at all is the command's error, not the page's.
    state_of(controls.case, controls.most_air)
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(_serve(controls, port, units, on_ready))


async def _serve(controls: Controls, port: int, units: str, on_ready: Callable[[str], None]) -> None:
    try:
        sockets = bind_sockets(port, ADDRESS)
    except OSError as error:
        raise riserflow.InputError(f"--port {port}: {error.strerror}. Choose another port, or leave it out.") from None
    application = _Application(
        functools.partial(Page, controls, units),
        extra_websocket_origins=[ADDRESS, "localhost"],
        extra_patterns=[("/download/(.*)", _Download, {"controls": controls})],
        transforms=[_Policy],
    )
    listener = HTTPServer(application)
    listener.add_sockets(sockets)
    BaseServer(IOLoop.current(), application, listener).start()
    on_ready(f"http://{ADDRESS}:{sockets[0].getsockname()[1]}/")
    await asyncio.Event().wait()


def _is_own(request: HTTPServerRequest) -> bool:
    """Whether a request comes from the explorer's own page, or from the user.

    The Host header gives away a site whose name was pointed at this machine. The other two give away another page.
    """
    host, headers = request.headers.get("Host", "").lower(), request.headers
    if not _OWN_HOST.fullmatch(host) or headers.get("Origin", f"http://{host}") != f"http://{host}":
        return False
    follows_a_link = request.path == "/" and headers.get("Sec-Fetch-Dest") == "document"
    return follows_a_link or headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")


class _Application(BokehTornado):
    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> Any:
        if not _is_own(request):
            return self.get_handler_delegate(request, ErrorHandler, {"status_code": 403})
        if not _OWN_PATH.fullmatch(request.path):
            return self.get_handler_delegate(request, ErrorHandler, {"status_code": 404})
        return super().find_handler(request, **kwargs)

    def resources(self, absolute_url: Any = None) -> Resources:
        """Bokeh's scripts come from this server, whatever BOKEH_RESOURCES says."""
        return Resources(mode="server", root_url="/", components=["bokeh", "bokeh-widgets"], log_level="warn")


class _Policy(OutputTransform):
    def transform_first_chunk(self, status_code: int, headers: Any, chunk: bytes, finishing: bool) -> Any:
        headers["Content-Security-Policy"] = _POLICY
        headers["X-Content-Type-Options"] = "nosniff"
        return status_code, headers, chunk


def _file(name: str, case: Case, units: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        _WRITERS[name](case, Path(folder, name), units)
        return Path(folder, name).read_bytes()


class _Download(RequestHandler):
    """A file of the case at the settings in the link's query."""

    def initialize(self, controls: Controls) -> None:
        self.controls = controls

    async def get(self, name: str) -> None:
        if name not in _WRITERS:
            self.send_error(404)
            return
        settings = {key: self.get_argument(key) for key in self.request.arguments}
        units = settings.pop("units", "si")
        try:
            case = self.controls.apply(settings)
            self.write(await IOLoop.current().run_in_executor(_WORKER, _file, name, case, units))
        except (riserflow.InputError, riserflow.SolverError) as error:
            self.set_status(400)
            self.set_header("Content-Type", "text/plain; charset=utf-8")
            self.write(str(error))
        else:
            self.set_header("Content-Type", "application/octet-stream")
            self.set_header("Content-Disposition", f'attachment; filename="{name}"')
