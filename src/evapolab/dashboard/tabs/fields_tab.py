"""The tab of fields: a map of their season's water in A and in B, and one field's curves and account."""

from collections import defaultdict
from functools import partial
from glob import escape as literally
from html import escape
from pathlib import Path

from bokeh.events import Tap
from bokeh.models import Plot
from param.parameterized import Event

from evapolab._messages import Doubt, Message, _, joined
from evapolab.analysis.common.fields import read_fields
from evapolab.dashboard.content import fields, fitting, looks, seasons, sections
from evapolab.dashboard.content.fields import Account
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.entries import Entry
from evapolab.dashboard.state.workspace import View, Workspace
from evapolab.dashboard.tabs.tab import Change, Tab
from evapolab.errors import CalibrationError, InputError
from evapolab.views import style
from evapolab.views.field_plots import FieldMap

_POLYGONS = (".geojson", ".kml", ".gpkg", ".shp")


class FieldsTab(Tab):
    def __init__(self, workspace: Workspace, jobs: Jobs, access: Access) -> None:
        super().__init__(workspace, jobs, Message("Fields"), Message("the season of every field in A and B"))
        self._access, self._offering = access, False
        self._kept: dict[tuple[Entry, Path, int], Account] = {}
        self._accounts: dict[str, Account] = {}
        self._maps: list[FieldMap] = []
        self._file, self._field = self._controls = [
            looks.menu(label=label, styles=looks.flex("1 1 14rem")) for label in (_("Polygons"), _("Field"))
        ]
        self._curves = looks.column(styles=looks.flex("1.5 1 24rem"))
        self._account = looks.column(styles=looks.flex("none"))
        self._file.param.watch(self._choose_file, "value")
        self._field.param.watch(self._tell, "value")

    def _key(self, view: View) -> object:
        return [(side.name, side.entry) for side in view.seasons().values()], view.fields

    def leave(self) -> None:
        """Files may come and go meanwhile, so it is drawn afresh each time, from the accounts that it keeps."""
        self._shown, self._computing = None, False

    def _choose_file(self, event: Event) -> None:
        if not self._offering:
            self._workspace.fields = event.new
            self.refresh()

    def _is_polygons(self, path: Path) -> bool:
        """A shapefile's other parts must be readable too."""
        parts = path.parent.glob(f"{literally(path.stem)}.*")
        return path.suffix.lower() in _POLYGONS and all(map(self._access.allows, parts))

    def _compute(self, view: View) -> Change:
        files = {_("the sample's") if view._replace(fields="").polygons() else "": ""}
        files |= {name: str(path) for name, path in self._access.files().items() if self._is_polygons(path)}
        try:
            if (path := view.polygons()) is None:
                raise InputError(fields.NO_POLYGONS)
            polygons = read_fields(path)
        except InputError as error:
            return partial(self._show, files, {}, [], [str(error)])
        accounts, kept, said = {}, {}, defaultdict(list)
        for letter, side in view.seasons().items():
            key = side.entry, path, path.stat().st_mtime_ns
            try:
                if len(side.entry.source.runs) < 2:
                    raise InputError(seasons.ONE_DATE)
                kept[key] = account = self._kept.get(key) or fields.account_of(side, polygons)
                accounts[f"{letter}: {side.name}"], notes = account, account.notes
            except (InputError, CalibrationError) as error:
                notes = [str(error)]
            for note in notes:
                said[note].append(side.name)
        self._kept = kept
        remarks: list[str] = [joined([", ".join(names), note], ": ") for note, names in said.items()]
        maps = fields.maps(list(accounts.values()), polygons)
        return partial(self._show, files, accounts, maps, remarks)

    def _show(
        self, files: dict[str, str], accounts: dict[str, Account], maps: list[FieldMap], remarks: list[str]
    ) -> None:
        self._accounts, self._maps, self._offering = accounts, maps, True
        names = list(next(iter(accounts.values())).totals["zone"]) if accounts else []
        try:
            chosen = self._workspace.fields if self._workspace.fields in files.values() else ""
            self._file.param.update(options=files, value=chosen)
            field = self._field.value if self._field.value in names else next(iter(names), None)
            self._field.param.update(options=names, value=field)
        finally:
            self._offering = False
        if not names:
            self._fill([sections.remarks(remarks)])
            return
        places, room = [], looks.flex("1 1 18rem") | {"max-width": "max(20rem, 60vh)"}
        for name, shown, colour, sign in zip(accounts, maps, style.SERIES, "●■", strict=False):
            shown.figure.on_event(Tap, partial(self._tapped, shown))
            caption = f'<div class="caption"><span style="color:{colour}">{sign}</span> {escape(name)}</div>'
            places.append(looks.column(looks.html(caption), fitting.map_pane(shown.figure), styles=room))
        self._curves[:] = self._account[:] = []
        doubts = [line for line in remarks if isinstance(line, Doubt)]
        hint = Message(
            "Click a field, or choose it above. Dots are the days of an image; the rest is interpolated."
        )
        self._body[:] = [
            looks.wrapping(*places, self._curves),
            looks.html(looks.hint(hint) + sections.remarks(doubts)),
            self._account,
            looks.html(sections.remarks(line for line in remarks if line not in doubts)),
        ]
        self._tell()

    def _tapped(self, shown: FieldMap, event: Tap) -> None:
        if event.x is not None and event.y is not None and (name := shown.at(event.x, event.y)):
            self._field.value = name

    def _tell(self, *events: Event) -> None:
        field, on_view = self._field.value, self._wanted()
        if self._offering or self._computing or field not in self._field.values:
            return

        def place(made: tuple[list[Plot], list[sections.Block]]) -> None:
            for shown in self._maps:
                shown.mark(field)
            self._curves[:] = [fitting.chart_row([figure]) for figure in made[0]]
            self._account[:] = [looks.show(block) for block in made[1]]
            for pane in self._account:
                pane.styles = pane.styles | {"overflow-x": "auto"}

        self._jobs.submit(
            Message("Drawing"),
            partial(fields.one_field, self._accounts, field),
            place,
            wanted=lambda: on_view() and self._field.value == field,
        )
