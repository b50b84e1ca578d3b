"""The box for uploads, and the list of what the server has taken and refused."""

from collections.abc import Callable
from functools import partial
from html import escape

import panel as pn
from panel.models.file_dropper import DeleteEvent, UploadEvent

from evapolab._messages import Message, _
from evapolab.dashboard.content import looks
from evapolab.dashboard.serving.jobs import Jobs, explanation
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.workspace import Workspace
from evapolab.errors import InputError


class _Dropper(pn.widgets.FileDropper):
    """Hands each piece on as it arrives, so that the limit holds on the server and no file waits in memory."""

    _on_piece: Callable[[str, bytes, int, int], None]

    def _process_event(self, event: DeleteEvent | UploadEvent) -> None:
        if event.event_name == "upload_event":
            piece = event.data
            self._on_piece(piece["name"], bytes(piece["data"]), piece["chunk"], piece["total_chunks"])


def _line(text: str, label: str, action: Callable[[object], None]) -> pn.Row:
    button = pn.widgets.Button(label=label, on_click=action, align="center", margin=(1, 10))
    words = looks.html(text, align="center", styles={"min-width": "0"})
    return looks.row(words, button, css_classes=["level", "upload"])


class Uploads(pn.viewable.Viewer):
    """`changed` is called when a file has come or gone."""

    def __init__(self, workspace: Workspace, jobs: Jobs, access: Access, changed: Callable[[], None]) -> None:
        super().__init__()
        self._workspace, self._jobs, self._access, self._changed = workspace, jobs, access, changed
        self._dropper = _Dropper(
            multiple=True,
            chunk_size=2_000_000,
            previews=[],
            stylesheets=[looks.uploader_css()],
            sizing_mode="stretch_width",
        )
        self._dropper._on_piece = self._receive
        self._arriving, self._refused, self._taken = looks.html(), looks.column(), looks.column()
        self._lines: dict[str, pn.Row] = {}
        self._errors: dict[str, pn.Row] = {}

    def __panel__(self) -> pn.Column:
        self._list()
        return looks.column(self._dropper, self._arriving, self._refused, self._taken)

    def _list(self) -> None:
        def line(name: str, size: int) -> pn.Row:
            return _line(f"{escape(name)} {looks.megabytes(size)}", _("Delete"), partial(self._remove, name))

        taken = dict(self._access.taken)
        self._lines = {name: self._lines.get(name) or line(name, size) for name, size in taken.items()}
        self._taken[:], self._refused[:] = [*self._lines.values()], [*self._errors.values()]

    def _refuse(self, name: str, error: BaseException) -> None:
        self._errors[name] = _line(explanation(error, True), _("Dismiss"), partial(self._dismiss, name))
        self._list()

    def _dismiss(self, name: str, event: object = None) -> None:
        self._errors.pop(name, None)
        self._list()

    def forget_errors(self) -> None:
        self._errors.clear()
        self._list()

    def _submit(self, doing: str, name: str, work: Callable[[], None]) -> None:
        def done(result: None) -> None:
            self._dismiss(name)
            self._changed()

        self._jobs.submit(doing, work, done, partial(self._refuse, name))

    def _receive(self, name: str, data: bytes, piece: int, pieces: int) -> None:
        arriving = Message("Receiving {name}: {share:.0%}", name=name, share=piece / pieces)
        self._arriving.object = looks.hint(arriving) if piece < pieces else ""
        try:
            if upload := self._access.receive(name, data, piece == 1, piece == pieces):
                doing = Message("Unpacking {upload}", upload=upload.name)
                self._submit(doing, name, partial(self._access.unpack, upload))
        except InputError as error:
            self._refuse(name, error)

    def _remove(self, name: str, event: object) -> None:
        def remove() -> None:
            entries = self._workspace.entries
            if runs := [run for run, e in entries.items() if self._access.is_among(name, e.source.reads)]:
                raise InputError(
                    "{name} is in use. Remove these runs first: {runs}.", name=name, runs=", ".join(runs)
                )
            self._access.remove(name)

        self._submit(Message("Deleting {name}", name=name), name, remove)
