"""Widgets of our own: a row of Bokeh figures that follows the kernel, and text that folds."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from uuid import uuid4

import anywidget
import ipywidgets as widgets
import traitlets
from bokeh.core.json_encoder import serialize_json
from bokeh.document import Document
from bokeh.document.events import DocumentChangedEvent, DocumentPatchedEvent
from bokeh.models import Plot
from bokeh.protocol import Protocol
from IPython.display import HTML, display

from evapolab._messages import _
from evapolab.views import _backend

_HERE = Path(__file__).parent


class _Patient(anywidget.AnyWidget):
    """A widget that hears the kernel however long its script takes to load.

    After 2 s anywidget still draws, but drops every message for good. So all that goes to the page goes by
    `_line`, a plain widget that is never displayed, and no trait of this one may change once it is made.
    """

    line = traitlets.Unicode().tag(sync=True)

    def __init__(self, **traits: object) -> None:
        self._line = widgets.HTML()
        super().__init__(line=self._line.model_id, **traits)


class Canvas(_Patient):
    """Figures side by side, scaled to the window.

    The notebook saves nothing of them. Each page asks the kernel for the figures as they are now, so a
    reloaded page is up to date. After that only changes travel, when `flush` is called. `height` is the
    share of the window's height that a frame may take. `on_open` is called before a page gets the figures.
    """

    _esm = (_HERE / "canvas.js").read_text(encoding="utf-8")
    height = traitlets.Float().tag(sync=True)
    versions = traitlets.Unicode(_backend.VERSIONS).tag(sync=True)

    def __init__(
        self, lock: AbstractContextManager[object], height: float, on_open: Callable[[], None] = lambda: None
    ) -> None:
        super().__init__(height=height, layout={"min_width": "0"})
        self._lock, self._on_open, self._watched = lock, on_open, False
        self._changes: list[DocumentPatchedEvent] = []
        self._document = Document()
        self.on_msg(self._heard)

    def show(self, figures: Sequence[Plot]) -> None:
        """Replace the figures."""
        self._document, self._changes = Document(), []
        for figure in figures:
            self._document.add_root(figure)
        self._document.on_change(self._changed)
        if self._watched:
            self._send_whole(None)

    def flush(self) -> None:
        """Send what has changed, as one message."""
        changes, self._changes = self._changes, []
        if changes:
            patch = Protocol().create("PATCH-DOC", changes)
            self._line.send(
                {"kind": "patch", "json": patch.content_json, "ids": [b.id for b in patch.buffers]},
                [buffer.to_bytes() for buffer in patch.buffers],
            )

    def _changed(self, event: DocumentChangedEvent) -> None:
        if self._watched and isinstance(event, DocumentPatchedEvent) and event.document is self._document:
            self._changes.append(event)

    def _send_whole(self, page: str | None) -> None:
        whole = serialize_json(self._document.to_json(deferred=False))
        self._line.send({"kind": "figures", "page": page, "json": whole})

    def _heard(self, widget: object, message: Mapping[str, str], buffers: object) -> None:
        with self._lock:  # JupyterLab delivers widgets' messages on a thread of their own
            if message["kind"] == "scripts":
                self._line.send({"kind": "scripts", "script": _backend.LOADER})
            elif message["kind"] == "open":
                self._on_open()
                self.flush()
                self._watched = True
                self._send_whole(message["page"])
            elif message["kind"] == "event":
                self._document.apply_json_patch(message["patch"])  # type: ignore[arg-type]
                self.flush()


class Folds(_Patient):
    """HTML whose `details` stay open or shut when `value` changes."""

    _esm = """export default {async render({model, el}) {
        const line = await model.widget_manager.get_model(model.get("line"))
        el.classList.add("evapolab-text")
        const show = () => {
            const open = [...el.querySelectorAll("details[open]")].map(fold => fold.dataset.step)
            el.innerHTML = line.get("value")
            for (const fold of el.querySelectorAll("details")) fold.open = open.includes(fold.dataset.step)
        }
        line.on("change:value", show)
        show()
        return () => line.off("change:value", show)
    }}"""
    value = traitlets.Unicode()

    @traitlets.observe("value")
    def _pass_on(self, change: object) -> None:
        self._line.value = self.value


def present(parts: Sequence[widgets.Widget]) -> None:
    """Display widgets under a notice that shows only when their kernel is gone.

    The notice is plain HTML, so it is saved with the notebook. A style among the widgets hides it for as
    long as they can be drawn.
    """
    name = f"evapolab-{uuid4().hex}"
    words = _("This explorer needs a running kernel. Run the cells again: <b>Run</b>, <b>Run All Cells</b>.")
    notice = f"""<style>
    .jp-OutputArea:has(.{name}):not(:has(.evapolab)) .jupyter-widgets {{ display: none }}
    .jp-OutputArea:has(.jupyter-widgets-disconnected) .{name} {{ display: block !important }}
    .jp-OutputArea:has(.{name}) .jupyter-widgets-disconnected::before {{ display: none }}
    </style><div class="{name}" style="border-left:4px solid #E69F00;padding:4px 10px">
    {words}</div>"""
    hider = widgets.HTML(f"<style>.{name} {{ display: none }}</style>", layout={"display": "none"})
    display(HTML(notice))
    display(widgets.VBox([hider, *parts]))
