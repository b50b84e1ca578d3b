"""The page: a header, the sidebar of runs, the choice of A and B, and the tabs."""

from collections.abc import Iterable, Sequence
from functools import partial
from html import escape
from os import PathLike
from pathlib import Path
from urllib.parse import urlencode

import panel as pn
from bokeh.models import CustomJS
from panel.io.location import Location
from param.parameterized import Event

from evapolab._messages import Message, _
from evapolab.analysis.towers.comparison import VARIABLES
from evapolab.dashboard.content import looks, map_sections, seasons, sections
from evapolab.dashboard.serving.delivery import serve_files
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.serving.page_setup import set_up
from evapolab.dashboard.state.access import UPLOAD_MEGABYTES, Access
from evapolab.dashboard.state.entries import Entry, saved_source
from evapolab.dashboard.state.typed import told_apart
from evapolab.dashboard.state.visits import KEPT_MINUTES, VISITS, Visit, secrets_in
from evapolab.dashboard.state.workspace import MOST_RUNS, SHOWS, Workspace
from evapolab.dashboard.tabs.downloads import Downloads
from evapolab.dashboard.tabs.editor import Editor
from evapolab.dashboard.tabs.fields_tab import FieldsTab
from evapolab.dashboard.tabs.maps_tab import MapsTab
from evapolab.dashboard.tabs.own_data import OwnData, saved_runs
from evapolab.dashboard.tabs.tab import BlocksTab, Tab
from evapolab.errors import InputError
from evapolab.model.method.wiring import LAYERS, MAIN_LAYERS

# The menus above the tabs, with their shares of the width.
_CHOSEN = {
    "a": (Message("Run A"), 4),
    "date_a": (Message("Date A"), 3),
    "b": (Message("Run B"), 4),
    "date_b": (Message("Date B"), 3),
    "layer": (Message("Layer"), 5),
    "show": (Message("Maps"), 4),
}
_NOT_IN_A_LINK = Message(
    "This page had runs that a link does not hold. Saved runs and one's own data stay with the browser that opened "
    "them, for at most {kept_minutes} minutes. Open them again under Your data.",
    kept_minutes=KEPT_MINUTES,
)


def _asked(name: str) -> str:
    """An argument of the page's address."""
    return str(pn.state.session_args.get(name, [b""])[0].decode(errors="replace"))


class Dashboard(pn.viewable.Viewer):
    """One visitor's page."""

    def __init__(self, visit: Visit, opened: Sequence[Path], earlier: Visit | None = None) -> None:
        super().__init__()
        self.workspace = workspace = visit.workspace
        self._visit, self._earlier = visit, earlier
        self._jobs = jobs = Jobs()
        self._editor = Editor(workspace, jobs)
        variables = {_(title): name for name, (title, _unit) in VARIABLES.items()}
        variable = pn.widgets.RadioButtonGroup(options=variables, value="et_daily")
        tab = partial(BlocksTab, workspace, jobs)
        self._pages: list[Tab | OwnData] = [
            MapsTab(workspace, jobs),
            tab(Message("Settings"), Message("what each setting that differs does to ET"), sections.settings),
            tab(
                Message("Towers"), Message("every run against its towers"), sections.against_towers, variable
            ),
            tab(Message("Land cover"), Message("the layer by class, for every run"), sections.by_class),
            tab(Message("Seasons"), Message("A and B on all their dates, and ET by month"), seasons.seasons),
            FieldsTab(workspace, jobs, visit.access),
            tab(
                Message("Anchors and notes"), Message("the anchors and notes of every run"), sections.anchors
            ),
            Downloads(visit, jobs),
            OwnData(workspace, jobs, visit.access, visit.typed),
        ]
        self._titles = [page.title for page in self._pages]
        # A tab is built when it is first opened: its widgets would cost every visitor time at the start.
        self._places = [looks.column() for _page in self._pages]
        self._tabs = looks.tabs(*zip(map(_, self._titles), self._places, strict=True), margin=(0, 10))
        self._tabs.param.watch(lambda event: self._chosen("tab", self._titles[event.new]), "active")
        self._choose = {}
        for name, (label, share) in _CHOSEN.items():
            self._choose[name] = menu = looks.menu(label=_(label), styles=looks.flex(f"{share} 1 0"))
            menu.param.watch(lambda event, name=name: self._chosen(name, event.new), "value")
        workspace.param.watch(self._sync, ["entries", "tab", *_CHOSEN])
        self._location: Location | None = None
        self._start(opened)
        if pn.state.curdoc and pn.state.curdoc.session_context:
            VISITS.add(visit)
            if visit.secret not in secrets_in(pn.state.cookies):
                remember = CustomJS(args={"cookie": visit.cookie}, code="document.cookie = cookie")
                pn.state.curdoc.js_on_event("document_ready", remember)
            set_up(pn.state.curdoc)
            pn.state.onload(self._page_ready)
            pn.state.on_session_destroyed(self._close)

    async def _page_ready(self) -> None:
        """A coroutine, so that it runs on the server's event loop in every version of Bokeh."""
        self._location = pn.state.location
        if document := pn.state.curdoc:
            serve_files(document)
        if self._earlier:
            VISITS.replace(self._earlier, self._visit)
            self._earlier = None
        self._jobs.on_page(self._sync)
        await self._jobs.page_ready()

    def _close(self, context: object) -> None:
        self._jobs.close()
        VISITS.leave(self._visit)

    def _chosen(self, name: str, value: str) -> None:
        """A menu or the row of tabs has changed, by the visitor's hand unless it only follows the workspace."""
        if value != getattr(self.workspace, name):
            self._jobs.forget_errors()
            self.workspace.choose(**{name: value})

    def _start(self, opened: Sequence[Path]) -> None:
        """Open as before a reload, or on the link that was followed, the runs named at start, or the sample."""
        link, workspace = _asked("view"), self.workspace
        before = self._earlier.workspace if self._earlier else None
        if link and not (before and link == before.address()):
            try:
                workspace.open_address(link)
            except InputError as error:
                if not _asked("own"):  # else it may well name no run
                    self._jobs.fail(error)
        if before and workspace.entries:
            workspace.choose(entries=workspace.entries | before.own_entries())
        elif before:
            workspace.choose(entries=dict(before.entries), **before.shown())
        elif _asked("own"):
            self._jobs.fail(InputError(_NOT_IN_A_LINK))
        if not workspace.entries:
            self._open_named(opened)
        if not workspace.entries:
            workspace.start_on_sample()

    def _open_named(self, opened: Sequence[Path]) -> None:
        access = self._visit.access
        named = [
            (label, folders)
            for label, folders in saved_runs(access).items()
            if any(map(folders[0].is_relative_to, opened))
        ]
        entries: dict[str, Entry] = {}
        for label, folders in named[:MOST_RUNS]:
            name = label.rpartition("/")[2] if label.rpartition("/")[2] not in entries else label
            try:
                entries[name] = Entry.as_saved(saved_source(name, folders, access))
            except InputError as error:
                self._jobs.fail(error)
        if entries:
            self.workspace.choose(entries=entries)

    def _sync(self, *events: Event) -> None:
        workspace = self.workspace
        if not workspace.entries:
            return
        self._visit.replaced = False  # it is still in use, so the newer page was a copy and not a reload
        view = workspace.view()
        shared = {*view.a.entry.layers(view.a.date)} & {*view.b.entry.layers(view.b.date)}
        layers = [name for name in dict.fromkeys((*MAIN_LAYERS, *LAYERS)) if name in shared] or [view.layer]
        if view.layer not in layers:
            workspace.layer = layers[0]
            return
        options = {
            **dict.fromkeys("ab", told_apart(view.entries)),
            **{"date_a": list(view.a.entry.source.runs), "date_b": list(view.b.entry.source.runs)},
            "layer": {_(LAYERS[name].title): name for name in layers},
            "show": {_(label): show for label, show in SHOWS.items()},
        }
        for name, menu in self._choose.items():
            menu.param.update(options=options[name], value=getattr(workspace, name))
        self._tabs.active = self._titles.index(workspace.tab) if workspace.tab in self._titles else 0
        if self._location:
            own = {"own": "yes"} if workspace.own_entries() else {}
            query = {"view": workspace.address(), "visit": self._visit.name, **own}
            self._location.search = f"?{urlencode(query)}"
        self._choose["show"].disabled = self._tabs.active != 0
        for number, page in enumerate(self._pages):
            # Bokeh lays out the charts of hidden tabs too, which takes long after a change of the window's size.
            self._places[number].visible = number == self._tabs.active
            if number != self._tabs.active:
                page.leave()
        page, place = self._pages[self._tabs.active], self._places[self._tabs.active]
        page.refresh()
        if not place.objects:
            place.append(page)

    def __panel__(self) -> pn.Column:
        title = '<span style="font-size:1.6rem;font-weight:600">evapolab</span>&ensp;'
        motto = escape(_("compare runs of SEBAL and METRIC"))
        title += f'<span class="motto">{motto}</span>'
        name = looks.html(title, align="center", margin=(0, 14), styles={"color": "white"})
        colours = {"background": "#17465c", "color": "white"}
        header = looks.row(name, self._jobs, height=40, css_classes=["level", "header"], styles=colours)
        narrow = {"width": looks.SIDEBAR, "flex": "none"}
        sidebar = pn.Column(self._editor, styles=narrow, css_classes=["sidebar"])
        menus = looks.row(*self._choose.values(), margin=(2, 4), css_classes=["pairs"])
        main = looks.column(menus, self._jobs.message, self._tabs, styles={"min-width": "0"})
        tint = f"linear-gradient(to right, #f4f6f8 {looks.SIDEBAR}, transparent 0)"
        backdrop = {"background": tint, "min-height": "calc(100vh - 40px)"}
        return looks.column(header, looks.row(sidebar, main, css_classes=["page"], styles=backdrop))


def create_app(
    folders: Iterable[str | PathLike[str]] = (),
    *,
    also_read: Iterable[str | PathLike[str]] = (),
    upload_megabytes: float = UPLOAD_MEGABYTES,
) -> Dashboard:
    """A page for one visitor. It opens on the saved runs in `folders`, or else on the sample.

    Visitors can read `folders` and `also_read`, and nothing else on the disk but their own uploads.
    """
    pn.extension("filedropper", raw_css=[looks.CSS] if looks.CSS not in pn.config.raw_css else [])
    opened = [Path(folder).resolve() for folder in folders]
    readable = [*opened, *(Path(folder).resolve() for folder in also_read)]
    known = secrets_in(pn.state.cookies)
    earlier = VISITS.find(_asked("visit"), known)
    if earlier and earlier.access.folders == readable:
        return Dashboard(Visit(earlier.access, known, earlier.typed), opened, earlier)
    return Dashboard(Visit(Access(readable, upload_megabytes), known), opened)


def warm_up() -> None:
    """Compute and draw the opening page once, so that the first visitor does not wait for it."""
    workspace = Workspace()
    workspace.start_on_sample()
    shown = map_sections.map_pictures(workspace.view())[0]
    map_sections.live_maps(shown)
    map_sections.distributions(workspace.view(), shown)
