"""The tab of downloads."""

import io
from collections.abc import Callable
from functools import partial
from html import escape
from pathlib import Path

import panel as pn

from evapolab._messages import Message, _
from evapolab.dashboard.content import exports, looks, sections
from evapolab.dashboard.content.sections import Block
from evapolab.dashboard.serving.delivery import address_of
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.visits import Visit
from evapolab.dashboard.state.workspace import Side, View
from evapolab.dashboard.tabs.tab import BlocksTab, wrapping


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


def _of_season(make: Callable[[Side, Path | None], io.BytesIO], side: str, view: View) -> io.BytesIO:
    return make(getattr(view, side), view.polygons(getattr(view, side)))


def _season_files(letter: str) -> list[tuple[str, str, Callable[[Side, Path | None], io.BytesIO]]]:
    """The label, the file's name and the maker of each download of a season."""

    def maps(side: Side, polygons: Path | None) -> io.BytesIO:
        return exports.season_geotiffs(side)

    def script(side: Side, polygons: Path | None) -> io.BytesIO:
        return io.BytesIO(exports.season_lines(side, polygons).encode())

    return [
        (_("Season tables of {letter}", letter=letter), f"season_tables_{letter}.zip", exports.season_tables),
        (_("Season GeoTIFFs of {letter}", letter=letter), f"season_maps_{letter}.zip", maps),
        (_("Season Python of {letter}", letter=letter), f"season_{letter}.py", script),
        (_("Season report of {letter}", letter=letter), f"season_report_{letter}.zip", exports.season_report),
    ]


class Downloads(BlocksTab):
    def __init__(self, visit: Visit, jobs: Jobs) -> None:
        super().__init__(
            Message("Download"), Message("the Python lines of A and B"), visit.workspace, jobs, _scripts
        )
        self._visit, self._outbox = visit, looks.html(styles={"min-height": "3rem"})

    def _key(self, view: View) -> object:
        return super()._key(view), view.fields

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
            label=label,
            on_click=self._jobs.guarded(prepare),
            color="primary",
            sizing_mode="stretch_width",
            styles={"flex": "1 1 12rem"},
        )

    def __panel__(self) -> pn.Column:
        buttons, seasons = [], []
        for letter, side in (("A", "a"), ("B", "b")):
            maps, script = _("GeoTIFFs of {letter}", letter=letter), _("Python of {letter}", letter=letter)
            buttons.append(self._button(maps, f"run_{letter}.zip", partial(_maps, side)))
            buttons.append(self._button(script, f"run_{letter}.py", partial(_script, side)))
            of_season = (
                self._button(label, name, partial(_of_season, make, side))
                for label, name, make in _season_files(letter)
            )
            seasons.append(wrapping(*of_season))
        buttons.append(self._button(_("Tables (CSV)"), "tables.zip", exports.tables))
        buttons.append(self._button(_("Report (HTML)"), "report.html", exports.report))
        hint = sections.heading(_("Prepare a file, then save it")) + looks.hint(
            Message(
                "GeoTIFFs hold the main layers; of a large scene, the layer on view. For runs of a sample, the "
                "address of this page holds the view: copy it to share."
            )
        )
        season = looks.hint(
            Message("The season is all the dates of a run. Its report needs the polygons of the tab Fields.")
        )
        parts = looks.html(hint), wrapping(*buttons), looks.html(season), *seasons, self._outbox, self._body
        return pn.Column(*parts, sizing_mode="stretch_width", margin=(6, 0))
