"""The box for uploads, and the list of what the server has taken and refused."""

from collections.abc import Callable
from functools import partial
from html import escape

import panel as pn
from panel.models.file_dropper import DeleteEvent, UploadEvent

from evapolab._messages import Message, _
from evapolab.dashboard.content import looks
from evapolab.dashboard.serving.faults import explanation
from evapolab.dashboard.serving.jobs import Jobs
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
    return pn.Row(words, button, sizing_mode="stretch_width", css_classes=["level", "upload"])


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
        self._arriving = looks.html()
        self._taken, self._refused = (pn.Column(sizing_mode="stretch_width", margin=0) for _list in range(2))
        self._lines: dict[str, pn.Row] = {}
        self._errors: dict[str, pn.Row] = {}

    def __panel__(self) -> pn.Column:
        self._list()
        parts = self._dropper, self._arriving, self._refused, self._taken
        return pn.Column(*parts, sizing_mode="stretch_width", margin=0)

    def _list(self) -> None:
        def line(name: str, size: int) -> pn.Row:
            text = f'{escape(name)} <span class="hint">{max(size / 1e6, 0.1):.1f} MB</span>'
            return _line(text, _("Delete"), partial(self._remove, name))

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

    def _done(self, name: str, result: object) -> None:
        self._dismiss(name)
        self._changed()

    def _receive(self, name: str, data: bytes, piece: int, pieces: int) -> None:
        arriving = Message("Receiving {name}: {share:.0%}", name=name, share=piece / pieces)
        self._arriving.object = looks.hint(arriving) if piece < pieces else ""
        try:
            if upload := self._access.receive(name, data, piece == 1, piece == pieces):
                self._jobs.submit(
                    Message("Unpacking {upload}", upload=upload.name),
                    partial(self._access.unpack, upload),
                    partial(self._done, name),
                    partial(self._refuse, name),
                )
        except InputError as error:
            self._refuse(name, error)

    def _remove(self, name: str, event: object) -> None:
        def remove() -> None:
            entries = self._workspace.entries
            if runs := [run for run, entry in entries.items() if self._access.needs(entry.source, name)]:
                raise InputError(
                    "{name} is in use. Remove these runs first: {runs}.", name=name, runs=", ".join(runs)
                )
            self._access.remove(name)

        doing = Message("Deleting {name}", name=name)
        self._jobs.submit(doing, remove, partial(self._done, name), partial(self._refuse, name))
