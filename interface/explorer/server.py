"""The explorer's server: on loopback only, and for its own page only. It keeps nothing of any page."""

import asyncio
import contextlib
import re
import socket
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from bokeh.util.paths import bokehjs_path
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.web import Application, ErrorHandler, OutputTransform, RequestHandler, StaticFileHandler

import riserflow
from riserflow.explorer.address import Address
from riserflow.explorer.page import Effort, Page
from riserflow.solver.case import Case

HOST = "127.0.0.1"

#: With the same port every time, an open page or a bookmark outlasts the server.
_USUAL_PORT = 8642

#: Any port is let through, so that a tunnel may change it.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d+)?")

#: The browser itself then refuses to load anything from elsewhere, or to show the page inside another.
_POLICY = "default-src 'self' 'unsafe-inline'; img-src data:; frame-ancestors 'none'; form-action 'none'"

_WRITERS: dict[str, Callable[[Case, Path, str], None]] = {
    "case.toml": lambda case, path, units: riserflow.save_case(case, path),
    "solution.h5": lambda case, path, units: riserflow.solve(case).save(path),
    "report.html": lambda case, path, units: riserflow.write_report(case, path, units=units),
}

#: A report takes seconds, and the sliders must not wait for it. Matplotlib draws on one thread at a time.
_FILE_WORKER, _VIEW_WORKER = ThreadPoolExecutor(1), ThreadPoolExecutor(1)


def serve(case: Case, port: int | None, units: str, on_ready: Callable[[str], None]) -> None:
    """Serve the page until Ctrl+C. Port 0 takes any free one, and `on_ready` is given the address."""
    page = Page(case, units)
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(_serve(page, port, on_ready))


async def _serve(page: Page, port: int | None, on_ready: Callable[[str], None]) -> None:
    sockets = _listen(port)
    routes: list[Any] = [
        ("/", _Frame, {"page": page}),
        ("/view/(quick|whole|stable)", _ViewHandler, {"page": page}),
        (f"/download/({'|'.join(map(re.escape, _WRITERS))})", _Download, {"page": page}),
        (r"/(bokeh\.min\.js)", StaticFileHandler, {"path": bokehjs_path() / "js"}),
    ]
    HTTPServer(_Application(routes, transforms=[_Policy])).add_sockets(sockets)
    on_ready(f"http://{HOST}:{sockets[0].getsockname()[1]}/")
    await asyncio.Event().wait()


def _listen(port: int | None) -> list[socket.socket]:
    try:
        return bind_sockets(_USUAL_PORT if port is None else port, HOST)
    except OSError as error:
        if port is None:
            return _listen(0)
        raise riserflow.InputError(f"--port {port}: {error.strerror}. Choose another port, or leave it out.") from None


def _is_own(request: HTTPServerRequest) -> bool:
    """Whether a request comes from the explorer's own page, or from the user.

    The Host header gives away a site whose name was pointed at this machine. The other two give away another page.
    """
    host, headers = request.headers.get("Host", "").lower(), request.headers
    if not _OWN_HOST.fullmatch(host) or headers.get("Origin", f"http://{host}") != f"http://{host}":
        return False
    follows_a_link = request.path == "/" and headers.get("Sec-Fetch-Dest") == "document"
    return follows_a_link or headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")


class _Application(Application):
    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> Any:
        if not _is_own(request):
            return self.get_handler_delegate(request, ErrorHandler, {"status_code": 403})
        return super().find_handler(request, **kwargs)


class _Policy(OutputTransform):
    def transform_first_chunk(self, status_code: int, headers: Any, chunk: bytes, finishing: bool) -> Any:
        headers["Content-Security-Policy"] = _POLICY
        headers["X-Content-Type-Options"] = "nosniff"
        return status_code, headers, chunk


class _Handler(RequestHandler):
    def initialize(self, page: Page) -> None:
        self.page = page

    def set_default_headers(self) -> None:
        # The next server on this port may hold another case.
        self.set_header("Cache-Control", "no-store")

    @property
    def address(self) -> Address:
        return Address.parse(self.request.query, self.page.units)


class _Frame(_Handler):
    def get(self) -> None:
        self.write(self.page.html)


class _ViewHandler(_Handler):
    async def get(self, effort: str) -> None:
        view = await IOLoop.current().run_in_executor(
            _VIEW_WORKER, self.page.view, self.address, Effort[effort.upper()]
        )
        self.set_header("Content-Type", "application/json")
        self.write(view)


class _Download(_Handler):
    """A file of the case at the settings in the link's query."""

    async def get(self, name: str) -> None:
        try:
            self.write(await IOLoop.current().run_in_executor(_FILE_WORKER, self._file, name))
        except (riserflow.InputError, riserflow.SolverError) as error:
            self.set_status(400)
            self.set_header("Content-Type", "text/plain; charset=utf-8")
            self.write(str(error))
        else:
            self.set_header("Content-Type", "application/octet-stream")
            self.set_header("Content-Disposition", f'attachment; filename="{name}"')

    def _file(self, name: str) -> bytes:
        case = self.page.controls.apply(self.address.settings)
        with tempfile.TemporaryDirectory() as folder:
            _WRITERS[name](case, Path(folder, name), self.address.units)
            return Path(folder, name).read_bytes()
