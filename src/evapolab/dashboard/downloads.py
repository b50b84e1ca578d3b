"""The tab of downloads."""

import io
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import panel as pn

from evapolab.dashboard import exports, looks, sections
from evapolab.dashboard.jobs import Jobs
from evapolab.dashboard.sections import Block
from evapolab.dashboard.tabs import Tab
from evapolab.dashboard.workspace import View, Workspace


def _scripts(view: View) -> list[Block]:
    return [
        sections.heading(f"Python lines for {sections.caption(letter, side)}")
        + f"<pre>{escape(exports.python_lines(side))}</pre>"
        for letter, side in (("A", view.a), ("B", view.b))
    ]


def _maps(side: str, view: View) -> io.BytesIO:
    return exports.geotiffs(getattr(view, side), view.layer)


def _script(side: str, view: View) -> io.BytesIO:
    return io.BytesIO(exports.python_lines(getattr(view, side)).encode())


class Downloads(Tab):
    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__("Download", workspace, jobs, _scripts)

    def _button(self, label: str, filename: str, make: Callable[[View], io.BytesIO]) -> Any:
        def prepare(_: Any) -> None:
            self._jobs.submit(f"Preparing {filename}", partial(make, self._workspace.view()), send)

        def send(content: io.BytesIO) -> None:
            self._outbox[:] = [
                pn.widgets.FileDownload(
                    content, filename=filename, embed=True, label=f"Save {filename}", color="success"
                )
            ]

        return pn.widgets.Button(label=label, on_click=self._jobs.guarded(prepare), margin=(5, 5))

    def __panel__(self) -> Any:
        self._outbox = pn.Row(height=44, margin=0)
        buttons = pn.Row(margin=(0, 5))
        for letter in "AB":
            buttons.append(
                self._button(f"GeoTIFFs of {letter}", f"run_{letter}.zip", partial(_maps, letter.lower()))
            )
            buttons.append(
                self._button(f"Python of {letter}", f"run_{letter}.py", partial(_script, letter.lower()))
            )
        buttons.append(self._button("Tables (CSV)", "tables.zip", exports.tables))
        buttons.append(self._button("Report (HTML)", "report.html", exports.report))
        hint = (
            '<h3>Prepare a file, then save it</h3><p class="hint">GeoTIFFs hold the main layers; of a large scene, the '
            "layer on view. For runs of a sample, the address of this page holds the view: copy it to share.</p>"
        )
        return pn.Column(
            looks.html(hint), buttons, self._outbox, self._body, sizing_mode="stretch_width", margin=(6, 0)
        )
