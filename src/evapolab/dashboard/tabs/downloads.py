"""The tab of downloads."""

import io
from collections.abc import Callable
from functools import partial
from html import escape

import panel as pn

from evapolab._messages import Message, _
from evapolab.dashboard.content import exports, looks, sections
from evapolab.dashboard.content.sections import Block
from evapolab.dashboard.serving.delivery import address_of
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.visits import Visit
from evapolab.dashboard.state.workspace import View
from evapolab.dashboard.tabs.tab import BlocksTab


def _scripts(view: View) -> list[Block]:
    return [
        sections.heading(_("Python lines for {run}", run=sections.caption(letter, side)))
        + f"<pre>{escape(exports.python_lines(side))}</pre>"
        for letter, side in (("A", view.a), ("B", view.b))
    ]


def _maps(side: str, view: View) -> io.BytesIO:
    return exports.geotiffs(getattr(view, side), view.layer)


def _script(side: str, view: View) -> io.BytesIO:
    return io.BytesIO(exports.python_lines(getattr(view, side)).encode())


class Downloads(BlocksTab):
    def __init__(self, visit: Visit, jobs: Jobs) -> None:
        super().__init__(
            Message("Download"), Message("the Python lines of A and B"), visit.workspace, jobs, _scripts
        )
        self._visit, self._outbox = visit, looks.html(styles={"min-height": "3rem"})

    def _wait(self) -> None:
        """A file prepared of other runs is no longer on offer."""
        self._outbox.object = ""
        super()._wait()

    def _button(self, label: str, filename: str, make: Callable[[View], io.BytesIO]) -> pn.widgets.Button:
        def write(view: View) -> int:
            return (self._visit.downloads / filename).write_bytes(make(view).getbuffer())

        def prepare(event: object) -> None:
            self._outbox.object = ""
            writing = partial(write, self._workspace.view())
            self._jobs.submit(
                Message("Preparing {filename}", filename=filename), writing, offer, wanted=self._wanted()
            )

        def offer(size: int) -> None:
            save = escape(_("Save {file}", file=filename))
            link = f'<a class="save" href="{address_of(self._visit, filename)}" download>{save}</a>'
            self._outbox.object = f'{link} <span class="hint">{max(size / 1e6, 0.1):.1f} MB</span>'

        return pn.widgets.Button(
            label=label, on_click=self._jobs.guarded(prepare), color="primary", sizing_mode="stretch_width"
        )

    def __panel__(self) -> pn.Column:
        buttons = pn.Row(sizing_mode="stretch_width")
        for letter, side in (("A", "a"), ("B", "b")):
            maps, script = _("GeoTIFFs of {letter}", letter=letter), _("Python of {letter}", letter=letter)
            buttons.append(self._button(maps, f"run_{letter}.zip", partial(_maps, side)))
            buttons.append(self._button(script, f"run_{letter}.py", partial(_script, side)))
        buttons.append(self._button(_("Tables (CSV)"), "tables.zip", exports.tables))
        buttons.append(self._button(_("Report (HTML)"), "report.html", exports.report))
        hint = sections.heading(_("Prepare a file, then save it")) + looks.hint(
            Message(
                "GeoTIFFs hold the main layers; of a large scene, the layer on view. For runs of a sample, the "
                "address of this page holds the view: copy it to share."
            )
        )
        return pn.Column(
            looks.html(hint), buttons, self._outbox, self._body, sizing_mode="stretch_width", margin=(6, 0)
        )
