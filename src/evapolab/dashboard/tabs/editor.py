"""The sidebar: the list of runs, and the form that makes and changes them."""

import re
from collections.abc import Callable
from functools import partial

import panel as pn
from param.parameterized import Event

from evapolab._messages import Message, _, translated
from evapolab.dashboard.content import looks
from evapolab.dashboard.content.labels import choice_label, setting_label
from evapolab.dashboard.content.sections import heading
from evapolab.dashboard.serving.jobs import Jobs, explanation
from evapolab.dashboard.state.entries import Entry, Source, sample_source
from evapolab.dashboard.state.typed import with_points
from evapolab.dashboard.state.workspace import Workspace, make_entry
from evapolab.errors import InputError
from evapolab.model.engine.execution import report
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.model.settings.presets import DEFAULT, PRESETS, resolve
from evapolab.samples.catalogue import having
from evapolab.views.style import with_unit

_COPY = Message("copy")
_LIST_CSS = (
    "select { padding: 4px !important; background-image: none !important }"
    "option { padding: 1px 6px 1px 1.2rem; text-indent: -0.7rem; white-space: normal; overflow-wrap: anywhere }"
)


def setting_widget(name: str, value: object) -> pn.widgets.Widget:
    """A control for a setting, made from its declaration. An empty box stands for None."""
    setting = DECLARATIONS[name]
    options = {"label": with_unit(setting.label, setting.unit), "margin": (2, 0, 2, 10)}
    if setting.kind is bool:
        return pn.widgets.Checkbox(value=value, sizing_mode="stretch_width", align="end", **options)
    takes = _("It takes {allowed}.", allowed=setting.allowed)
    options["description"] = f"{name}: {_(setting.help)} {takes}"
    if setting.choices:
        return looks.menu(options={choice_label(c): c for c in setting.choices}, value=value, **options)
    numbers = value if isinstance(value, tuple) else [value]
    text = ",".join(f"{number:.10g}" for number in numbers if number is not None)
    return looks.box(value=text, placeholder=_(setting.none), **options)


def _checked(name: str, held: object) -> object:
    setting, value = DECLARATIONS[name], held
    if isinstance(held, str) and not setting.choices:
        value = with_points(name, held) or "none"
    label = f"“{setting_label(name)}”"
    try:
        resolve(DEFAULT, {name: value})
    except InputError as error:
        raise InputError(
            "{name} cannot be {value!r}. It takes: {allowed}.",
            name=label,
            value=held,
            allowed=setting.allowed,
        ) from error
    return value


class Editor(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self._workspace, self._jobs = workspace, jobs
        self._sources: dict[str, Source | str] = {}
        self._settings: dict[str, pn.widgets.Widget] = {}
        self._complaints: dict[str, pn.pane.HTML] = {}
        self._error = looks.html()
        menu = partial(looks.menu, margin=(3, 10))
        self._list = menu(size=6, css_classes=["runs"], stylesheets=[_LIST_CSS])
        self._name: pn.widgets.Widget = looks.box(label=_("Name"), margin=(3, 10))
        self._source = menu(label=_("Data"))
        self._preset = menu(label=_("Preset"), options=list(PRESETS))
        self._rows = looks.column()
        labels = sorted(
            (f"{_(d.label)} ({name})", name) for name, d in DECLARATIONS.items() if name != "survey_pixels"
        )
        self._another = menu(options={_("Change a setting…"): "", **dict(labels)}, css_classes=["another"])
        self._another.param.watch(self._guarded(self._add_setting), "value")
        self._list.param.watch(lambda event: self._fill(event.new) if event.new else None, "value")
        workspace.param.watch(self._list_runs, "entries")

    def __panel__(self) -> pn.Column:
        def buttons(colour: str, actions: dict[str, Callable[[], None]]) -> pn.Row:
            button = partial(looks.button, color=colour, margin=2)
            made = (button(label=label, on_click=self._guarded(action)) for label, action in actions.items())
            return looks.row(*made, margin=(3, 8), css_classes=["level"])

        add, apply = partial(self._make, True), partial(self._make, False)
        return looks.column(
            looks.html(heading(_("Runs"))),
            self._list,
            buttons("default", {_("Copy"): self._copy, _("Rename"): self._rename, _("Remove"): self._remove}),
            *(self._name, self._source, self._preset, self._rows, self._another),
            buttons("primary", {_("Add as new run"): add, _("Apply to this run"): apply}),
            self._error,
        )

    def _fail(self, error: BaseException) -> None:
        self._error.object = explanation(error, reveal=True)

    def _guarded(self, action: Callable[[], None]) -> Callable[..., None]:
        def afresh() -> None:
            for pane in (self._error, *self._complaints.values()):
                pane.object = ""
            action()

        return self._jobs.guarded(afresh, self._fail)

    def _list_runs(self, *events: Event) -> None:
        entries = self._workspace.entries
        self._sources = {translated(sample.label): sample.name for sample in having("scenes")}
        for entry in entries.values():
            if not entry.source.sample and entry.source not in self._sources.values():
                self._sources[f"{len(self._sources) + 1}. {entry.source.name}"] = entry.source
        self._source.options = list(self._sources)
        stays = self._list.value in entries and len(entries) <= len(self._list.options)
        chosen = self._list.value if stays else self._workspace.b
        self._list.param.update(options=list(entries), value=chosen)
        self._fill(chosen)

    def _fill(self, name: str) -> None:
        entry = self._workspace.entries[name]
        self._name.value, self._preset.value, self._error.object = name, entry.preset, ""
        self._source.value = next(
            k for k, s in self._sources.items() if s in (entry.source, entry.source.sample)
        )
        self._settings = {setting: setting_widget(setting, value) for setting, value in entry.changes.items()}
        self._lay_out()

    def _lay_out(self) -> None:
        def drop(name: str, event: Event) -> None:
            del self._settings[name]
            self._lay_out()

        self._complaints = {name: looks.html() for name in self._settings}
        rows: list[pn.viewable.Viewable] = []
        for name, box in self._settings.items():
            cross = pn.widgets.Button(label="×", width=30, align="end", margin=(2, 10, 2, 4))
            cross.on_click(partial(drop, name))
            rows += [looks.row(box, cross, css_classes=["level"]), self._complaints[name]]
        self._rows[:] = rows

    def _changes(self) -> dict[str, object] | None:
        """What the boxes of the settings hold. None if any is wrong, which is then said under each."""
        changes = {}
        for name, box in self._settings.items():
            try:
                changes[name] = _checked(name, box.value)
            except InputError as error:
                self._complaints[name].object = explanation(error, reveal=True)
        return changes if len(changes) == len(self._settings) else None

    def _add_setting(self) -> None:
        if name := self._another.value:
            method = {key: w.value for key, w in self._settings.items() if key in ("anchors", "reference")}
            value = getattr(resolve(self._preset.value, method), name)
            self._settings.setdefault(name, setting_widget(name, value))
            self._another.value = ""
            self._lay_out()

    def _untyped_name(self, old: str, new: bool) -> str:
        """A run that is named after its preset must not keep that name with another."""
        before, preset = self._workspace.entries[old].preset, self._preset.value
        named = rf"{re.escape(before)}( {re.escape(_(_COPY))}| \d+)*"
        if preset != before and re.fullmatch(named, old, re.IGNORECASE):
            return self._workspace.free_name(preset.upper() if preset in ("sebal", "metric") else preset)
        return self._workspace.free_name(old) if new else old

    def _make(self, new: bool) -> None:
        """The run is tried before it joins the list, so one that fails changes nothing."""
        workspace, old = self._workspace, self._list.value
        name = self._untyped_name(old, new) if self._name.value == old else self._name.value
        workspace.checked_name(name, "" if new else old)
        if (changes := self._changes()) is None:
            return
        source, preset, date = self._sources[self._source.value], self._preset.value, workspace.date_a

        def tried() -> Entry:
            opened = sample_source(source, fetch=True) if isinstance(source, str) else source
            report(Message("Computing the run"), 0, 0)
            entry = make_entry(opened, preset, changes)
            entry.on(entry.date_among(date)).means()
            return entry

        def place(entry: Entry) -> None:
            self._list.value = workspace.add(name, entry) if new else workspace.replace(old, name, entry)

        self._jobs.submit(Message("Computing the run"), tried, place, self._fail)

    def _copy(self) -> None:
        name, workspace = self._list.value, self._workspace
        self._list.value = workspace.add(workspace.free_name(f"{name} {_(_COPY)}"), workspace.entries[name])

    def _rename(self) -> None:
        if (old := self._list.value) == self._name.value:
            raise InputError("Type the new name in the box below, and then press Rename.")
        self._list.value = self._workspace.replace(old, self._name.value, self._workspace.entries[old])

    def _remove(self) -> None:
        self._workspace.remove(self._list.value)
