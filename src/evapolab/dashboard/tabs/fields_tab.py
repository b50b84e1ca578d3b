"""The tab of fields: a map of their season's water in A and in B, and one field's curves and account."""

from collections import defaultdict
from functools import partial
from glob import escape as literally
from html import escape
from pathlib import Path
from typing import NamedTuple

import panel as pn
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
from evapolab.dashboard.tabs.tab import Tab, wrapping
from evapolab.errors import CalibrationError, InputError
from evapolab.views import style
from evapolab.views.field_plots import FieldMap

_POLYGONS = (".geojson", ".kml", ".gpkg", ".shp")


class _Drawn(NamedTuple):
    files: dict[str, str]
    names: list[str]
    accounts: dict[str, Account]
    maps: list[FieldMap]
    remarks: list[str]


def _column(flex: str, *parts: pn.viewable.Viewable) -> pn.Column:
    return pn.Column(*parts, sizing_mode="stretch_width", styles={"flex": flex, "min-width": "0"})


class FieldsTab(Tab[_Drawn]):
    def __init__(self, workspace: Workspace, jobs: Jobs, access: Access) -> None:
        coming = Message("the season of every field in A and B")
        super().__init__(Message("Fields"), coming, workspace, jobs, self._compute)
        self._access, self._drawn = access, _Drawn({}, [], {}, [], [])
        self._kept: dict[tuple[Entry, Path, int], Account] = {}
        self._file, self._field = self._controls = [
            pn.widgets.Select(
                label=label, sizing_mode="stretch_width", styles={"flex": "1 1 14rem", "min-width": "0"}
            )
            for label in (_("Polygons"), _("Field"))
        ]
        self._curves, self._account = _column("1.5 1 24rem"), _column("none")
        self._offering = False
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

    def _compute(self, view: View) -> _Drawn:
        files = {_("the sample's") if view._replace(fields="").polygons() else "": ""}
        files |= {name: str(path) for name, path in self._access.files().items() if self._is_polygons(path)}
        if (path := view.polygons()) is None:
            return _Drawn(files, [], {}, [], [fields.NO_POLYGONS])
        try:
            polygons = read_fields(path)
        except InputError as error:
            return _Drawn(files, [], {}, [], [str(error)])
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
        return _Drawn(
            files, polygons.names, accounts, fields.maps(list(accounts.values()), polygons), remarks
        )

    def _show(self, drawn: _Drawn) -> None:
        self._drawn, self._offering = drawn, True
        names = drawn.names if drawn.accounts else []
        try:
            chosen = self._workspace.fields if self._workspace.fields in drawn.files.values() else ""
            self._file.param.update(options=drawn.files, value=chosen)
            field = self._field.value if self._field.value in names else next(iter(names), None)
            self._field.param.update(options=names, value=field)
        finally:
            self._offering = False
        if not names:
            self._body[:] = [looks.html(sections.remarks(drawn.remarks))]
            return
        maps = []
        for name, shown, colour, sign in zip(drawn.accounts, drawn.maps, style.SERIES, "●■", strict=False):
            shown.figure.on_event(Tap, partial(self._tapped, shown))
            caption = f'<div class="caption"><span style="color:{colour}">{sign}</span> {escape(name)}</div>'
            maps.append(place := _column("1 1 18rem", looks.html(caption), fitting.map_pane(shown.figure)))
            place.styles = place.styles | {"max-width": "max(20rem, 60vh)"}
        self._curves[:] = self._account[:] = []
        doubts = [line for line in drawn.remarks if isinstance(line, Doubt)]
        hint = Message(
            "Click a field, or choose it above. Dots are the days of an image; the rest is interpolated."
        )
        self._body[:] = [
            wrapping(*maps, self._curves),
            looks.html(looks.hint(hint) + sections.remarks(doubts)),
            self._account,
            looks.html(sections.remarks(line for line in drawn.remarks if line not in doubts)),
        ]
        self._tell()

    def _tapped(self, shown: FieldMap, event: Tap) -> None:
        if event.x is not None and event.y is not None and (name := shown.at(event.x, event.y)):
            self._field.value = name

    def _tell(self, *events: Event) -> None:
        drawn, field = self._drawn, self._field.value
        if self._offering or self._computing or field not in drawn.names:
            return

        def place(made: tuple[list[Plot], list[sections.Block]]) -> None:
            for shown in drawn.maps:
                shown.mark(field)
            self._curves[:] = [fitting.chart_row([figure]) for figure in made[0]]
            self._account[:] = [looks.show(block) for block in made[1]]
            for pane in self._account:
                pane.styles = pane.styles | {"overflow-x": "auto"}

        on_view = self._wanted()
        self._jobs.submit(
            Message("Drawing"),
            partial(fields.one_field, drawn.accounts, field),
            place,
            wanted=lambda: on_view() and self._field.value == field,
        )
