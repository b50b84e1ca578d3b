"""The tab of downloads."""

import io
from collections.abc import Callable
from functools import partial
from html import escape

import panel as pn

from evapolab._messages import Message, _
from evapolab.dashboard.content import exports, looks, sections
from evapolab.dashboard.serving.delivery import address_of
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.visits import Visit
from evapolab.dashboard.state.workspace import Side, View
from evapolab.dashboard.tabs.tab import Change, Tab

# What makes each file. The letter of a run, A or B, goes into the braces.
_FILES: dict[str, Callable[[View, Side], io.BytesIO | str]] = {
    "run_{}.zip": lambda view, side: exports.geotiffs(side, view.layer),
    "run_{}.py": lambda view, side: exports.python_lines(side),
    "tables.zip": lambda view, side: exports.tables(view),
    "report.html": lambda view, side: exports.report(view),
    "season_tables_{}.zip": lambda view, side: exports.season_tables(side, view.polygons(side)),
    "season_maps_{}.zip": lambda view, side: exports.season_geotiffs(side),
    "season_{}.py": lambda view, side: exports.season_lines(side, view.polygons(side)),
    "season_report_{}.zip": lambda view, side: exports.season_report(side, view.polygons(side)),
}


class Downloads(Tab):
    def __init__(self, visit: Visit, jobs: Jobs) -> None:
        super().__init__(visit.workspace, jobs, Message("Download"), Message("the Python lines of A and B"))
        self._visit, self._outbox = visit, looks.html(styles={"min-height": "3rem"})

    def _key(self, view: View) -> object:
        return super()._key(view), view.fields

    def _wait(self) -> None:
        """A file prepared of other runs is no longer on offer."""
        self._outbox.object = ""
        super()._wait()

    def _compute(self, view: View) -> Change:
        scripts: list[sections.Block] = [
            exports.script_block(_("Python lines for {run}", run=caption), side)
            for caption, side in view.captioned().items()
        ]
        return partial(self._fill, scripts)

    def _prepare(self, file: str, letter: str) -> None:
        view, filename = self._workspace.view(), file.format(letter)

        def write() -> int:
            made = _FILES[file](view, view.pair()[letter])
            content = made.encode() if isinstance(made, str) else made.getbuffer()
            return (self._visit.downloads / filename).write_bytes(content)

        def offer(size: int) -> None:
            save = escape(_("Save {file}", file=filename))
            link = f'<a class="save" href="{address_of(self._visit, filename)}" download>{save}</a>'
            self._outbox.object = f"{link} {looks.megabytes(size)}"

        self._outbox.object, doing = "", Message("Preparing {filename}", filename=filename)
        self._jobs.submit(doing, write, offer, wanted=self._wanted())

    def __panel__(self) -> pn.Column:
        def button(label: str, file: str, letter: str = "A") -> pn.widgets.Button:
            prepare = self._jobs.guarded(partial(self._prepare, file, letter))
            return looks.button(label=label, on_click=prepare, color="primary", styles={"flex": "1 1 12rem"})

        buttons, seasons = [], []
        for letter in "AB":
            buttons.append(button(_("GeoTIFFs of {letter}", letter=letter), "run_{}.zip", letter))
            buttons.append(button(_("Python of {letter}", letter=letter), "run_{}.py", letter))
            of_season = looks.wrapping(
                button(_("Season tables of {letter}", letter=letter), "season_tables_{}.zip", letter),
                button(_("Season GeoTIFFs of {letter}", letter=letter), "season_maps_{}.zip", letter),
                button(_("Season Python of {letter}", letter=letter), "season_{}.py", letter),
                button(_("Season report of {letter}", letter=letter), "season_report_{}.zip", letter),
            )
            seasons.append(of_season)
        buttons += [button(_("Tables (CSV)"), "tables.zip"), button(_("Report (HTML)"), "report.html")]
        hint = Message(
            "GeoTIFFs hold the main layers; of a large scene, the layer on view. For runs of a sample, the "
            "address of this page holds the view: copy it to share."
        )
        season = Message(
            "The season is all the dates of a run. Its report needs the polygons of the tab Fields."
        )
        above = looks.html(sections.heading(_("Prepare a file, then save it")) + looks.hint(hint))
        parts = above, looks.wrapping(*buttons), looks.html(looks.hint(season)), *seasons
        return looks.column(*parts, self._outbox, self._body, margin=(6, 0))
