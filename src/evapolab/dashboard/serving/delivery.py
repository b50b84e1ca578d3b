"""Prepared files go by HTTP: a proxy closes a websocket that carries a large message."""

from typing import Any
from weakref import WeakSet

from bokeh.document import Document
from tornado.web import Application, HTTPError, StaticFileHandler

from evapolab._messages import _
from evapolab.dashboard.state.visits import VISITS, Visit, secrets_in

_ROUTE = "evapolab-files"
_SERVING: WeakSet[Application] = WeakSet()


class _OwnFiles(StaticFileHandler):
    """Sends a file of a visit to the browser that made the visit."""

    async def get(self, path: str, include_body: bool = True) -> None:
        name, _slash, filename = path.partition("/")
        visit = VISITS.find(name, secrets_in({key: c.value for key, c in self.request.cookies.items()}))
        if visit is None:
            raise HTTPError(404)
        self.root = str(visit.downloads)
        await super().get(filename, include_body)

    def compute_etag(self) -> None:
        """None, since Tornado would remember it for a name whose content changes."""

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Content-Disposition", "attachment")
        self.set_header("Cache-Control", "no-store")

    def write_error(self, status_code: int, **details: object) -> None:
        self.finish(
            _("This file is not yours, or is gone. Allow cookies for the dashboard, and prepare it again.")
        )


def address_of(visit: Visit, filename: str) -> str:
    """Relative to the page, so that it holds under any prefix and behind a proxy."""
    return f"{_ROUTE}/{visit.name}/{filename}"


def serve_files(document: Document) -> None:
    """Add the route to the server of a connected page. `panel serve` gives a script no public way to its server."""
    context: Any = document.session_context
    for connection in context.session._subscribed_connections:  # noqa: SLF001
        application = getattr(connection._socket, "application", None)  # noqa: SLF001
        if isinstance(application, Application) and application not in _SERVING:
            _SERVING.add(application)
            route = rf".*/{_ROUTE}/([0-9a-f]+/\w+\.\w+)"
            application.add_handlers(".*", [(route, _OwnFiles, {"path": ""})])
