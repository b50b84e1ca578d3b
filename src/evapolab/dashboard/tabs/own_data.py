"""The tab for opening saved runs and bringing one's own scene, weather and tower."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn

from evapolab._messages import Message, _
from evapolab._pairs import pairs
from evapolab.dashboard.content import looks
from evapolab.dashboard.content.labels import FILES, MENUS, STATION, TOWER
from evapolab.dashboard.content.sections import heading
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.entries import Entry, Source, saved_source
from evapolab.dashboard.state.typed import told_apart
from evapolab.dashboard.state.visits import KEPT_MINUTES
from evapolab.dashboard.state.workspace import Workspace
from evapolab.dashboard.tabs.form import Fault, Form, noting
from evapolab.dashboard.tabs.uploads import Uploads
from evapolab.errors import InputError
from evapolab.inputs.files.archives import is_archive
from evapolab.inputs.scenes.landsat.files import is_band, is_mtl
from evapolab.inputs.scenes.landsat.stack_files import is_stack
from evapolab.inputs.scenes.opening import open_scene
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.tables.clocks import parse_zone
from evapolab.inputs.towers.reader import read_tower
from evapolab.inputs.towers.tower import Tower
from evapolab.inputs.weather.reader import read_weather
from evapolab.model.results.live_runs import run
from evapolab.model.settings.presets import DEFAULT
from evapolab.model.store.records import RECORD
from evapolab.model.store.series_index import INDEX, series_folders

_FILES = (Message("Saved run"), Message("Scene"), Message("Weather table"), Message("Tower table"))
_SCENE = {"time": Message("Time of the overpass"), "legend": Message("Legend of the land cover")}
_TOWER = TOWER | {"day_first": Message("Tower's order of dates")}
# What to type for each argument, and for a tower's where that differs.
_EXAMPLES = {
    **{"latitude": "-15.9", "longitude": "-47.9", "elevation": "1000", "wind_height": "2", "flip": "h, le"},
    **{"timezone": "UTC-3", "columns": "air_temperature=Temp; rain=P", "units": "wind_speed=km/h"},
    **{"time": "2021-07-29 13:15Z"},
}
_TOWER_EXAMPLES = _EXAMPLES | {"columns": "le=Latent; h=Sensible", "units": "et=mm"}
_RUN = Message("Run this scene")
_TABLES, _RASTERS = (".csv", ".tsv", ".dat", ".xlsx", ".txt"), (".tif", ".tiff", ".hgt")

_LEGENDS = ("mapbiomas", "worldcover")
_RAIN = re.compile(r"(?i)(?<![a-z])(chirp|precip|rain(fall)?(?![a-z]))")
_DATED_GRID = re.compile(r"(?i)\d{4}[._-]?\d\d[._-]?\d\d.*\.tiff?(\.gz)?$")


def _is_scene(path: Path) -> bool:
    """Whether a file is the one to offer of a scene. A MODIS file's partners are found beside it."""
    modis = re.search(r"M[OY]D09(GA|A1).*(\.hdf|b01.*\.tif)$", path.name)
    return bool(is_mtl(path.name) or is_archive(path) or modis or is_stack(path))


def _rain_grids(files: dict[str, Path]) -> dict[str, list[Path]]:
    """Each netCDF file, and for each folder its daily CHIRPS GeoTIFFs together."""
    found: dict[str, list[Path]] = {}
    for name, path in files.items():
        if name.lower().endswith(".nc"):
            found[name] = [path]
        elif _RAIN.search(name) and _DATED_GRID.search(path.name) and not is_band(path.name):
            found.setdefault(_("{folder} (daily files)", folder=name.rpartition("/")[0]), []).append(path)
    return found


def saved_runs(access: Access) -> dict[str, list[Path]]:
    """The saved runs on offer, each as a list of folders: one, or the dates of a series."""
    files, found = access.files(), {}
    for name, path in files.items():
        if path.name == INDEX:
            with suppress(InputError):  # its dates are then offered one by one
                found[name.rpartition("/")[0]] = series_folders(path.parent)
    listed = {folder for folders in found.values() for folder in folders}
    for name, path in files.items():
        if path.name == RECORD and path.parent not in listed:
            found[name.rpartition("/")[0]] = [path.parent]
    return {name: folders for name, folders in found.items() if folders}


def _box(name: str, label: str, examples: Mapping[str, str]) -> pn.widgets.Widget:
    if name in MENUS:
        options = {_(word): word for word in MENUS[name].values()}
        return looks.menu(label=_(label), options=options)
    return looks.box(label=_(label), placeholder=_("e.g. {example}", example=examples[name]))


def _arguments(boxes: Mapping[str, str], held: Mapping[str, str], faults: list[Fault]) -> dict[str, Any]:
    """What these boxes hold, as a reader's arguments. Nothing, if one of them is at fault."""
    given: dict[str, Any] = {}
    for name, label in boxes.items():
        text = held[label]
        with noting(faults, label, {}):
            if name == "timezone" and text:
                parse_zone(text)
            if name in MENUS:
                given[name] = next(value for value, word in MENUS[name].items() if word == text)
            else:
                parts = [part for part in text.split(";") if part.strip()]
                given[name] = pairs(parts, label) if name in ("columns", "units") else text or None
    return given if len(given) == len(boxes) else {}


class OwnData(pn.viewable.Viewer):
    title = Message("Your data")

    def __init__(self, workspace: Workspace, jobs: Jobs, access: Access, kept: dict[str, str]) -> None:
        super().__init__()
        self._workspace, self._jobs, self._access = workspace, jobs, access
        self._files: dict[str, Path] = {}
        self._saved: dict[str, list[Path]] = {}
        self._rain: dict[str, list[Path]] = {}
        picked: list[str] = [*_FILES, *FILES.values(), _SCENE["legend"]]
        self._pick = {label: looks.menu(label=_(label)) for label in picked}
        self._type: dict[str, pn.widgets.Widget] = {
            label: _box(name, label, examples)
            for boxes, examples in ((STATION, _EXAMPLES), (_TOWER, _TOWER_EXAMPLES), (_SCENE, _EXAMPLES))
            for name, label in boxes.items()
            if label not in self._pick
        }
        button = partial(pn.widgets.Button, color="primary", align="end")
        buttons = {
            "Open": button(label=_("Open"), on_click=jobs.guarded(self._open_saved)),
            "Look again": button(label=_("Look again"), on_click=jobs.guarded(self.refresh)),
            _RUN: button(label=_(_RUN), on_click=jobs.guarded(self._run_own)),
        }
        self._form = Form(self._pick | self._type, buttons, kept)
        self._uploads = Uploads(workspace, jobs, access, self._files_changed)

    def __panel__(self) -> pn.Column:
        row = self._form.row
        limit = Message(
            "Up to {upload_megabytes:g} MB in all: a scene's files or its archive, tables, or a zipped saved run. "
            "Only you see them, and they are deleted at most {kept_minutes} minutes after you leave.",
            upload_megabytes=self._access.upload_megabytes,
            kept_minutes=KEPT_MINUTES,
        )
        optional = Message("Leave blank what you lack, or what the file states itself.")
        return looks.column(
            looks.html(heading(_("Upload")) + looks.hint(limit)),
            self._uploads,
            looks.html(heading(_("Open a saved run, or one kept from a notebook"))),
            row("Saved run", "Open", "Look again"),
            looks.html(heading(_("Run your own scene")) + looks.hint(optional)),
            row("Scene", "Area", "DEM", _SCENE["time"]),
            row("Weather table", "Columns", "Units", "Order of dates"),
            row("Latitude", "Longitude", "Elevation [m]", "Wind height [m]", "Time zone"),
            row("Land cover", _SCENE["legend"], "Rain grid", "Soil map"),
            row("Tower table", "Tower columns", "Tower units", _TOWER["day_first"], "Already closed"),
            row(*list(TOWER.values())[:4], _RUN),
            margin=(6, 0),
        )

    def leave(self) -> None:
        """Its work goes on, since the visitor asked for it by a button."""

    def refresh(self) -> None:
        self._jobs.submit(
            Message("Looking for files"),
            lambda: (self._access.files(), saved_runs(self._access)),
            self._offer,
        )

    def _offer(self, found: tuple[dict[str, Path], dict[str, list[Path]]]) -> None:
        self._files, self._saved = found
        results = {folder for folders in self._saved.values() for folder in folders}
        files = {name: path for name, path in self._files.items() if path.parent not in results}
        self._rain = _rain_grids(files)
        days = {path for paths in self._rain.values() for path in paths}
        files = {name: path for name, path in files.items() if path not in days}
        scenes = [name for name, path in files.items() if _is_scene(path)]
        others = [name for name, path in files.items() if not (is_mtl(path.name) or is_band(path.name))]

        def ending(*suffixes: str) -> list[str]:
            return [name for name in others if name.lower().endswith(suffixes)]

        offers = {
            "Saved run": list(self._saved),
            "Scene": scenes,
            "Weather table": ending(*_TABLES, ".nc4"),
            "Tower table": ["", *ending(*_TABLES)],
            _SCENE["legend"]: ["", *_LEGENDS, *ending(*_TABLES)],
            "Area": ["", *ending(".geojson", ".kml", ".gpkg", ".shp")],
            **{label: ["", *ending(*_RASTERS)] for label in ("DEM", "Land cover", "Soil map")},
            "Rain grid": ["", *self._rain],
        }
        for label, options in offers.items():
            kept = self._form.kept.get(label)
            value = kept if kept in options else next(iter(options), None)
            self._pick[label].param.update(options=told_apart(options), value=value)

    def _files_changed(self) -> None:
        self._workspace.uploads += 1
        self._form.show([])
        self.refresh()

    def _refuse(self, faults: list[Fault]) -> None:
        self._form.show(faults)
        if self._workspace.tab != self.title:  # the visitor did not wait here
            for fault in faults:
                self._jobs.fail(fault.error)

    def _start(self, doing: str, box: str, work: Callable[[list[Fault]], Entry | None]) -> None:
        """Add the run that `work` makes, or show the faults that it notes. Any other error goes under `box`."""
        faults: list[Fault] = []

        def add(entry: Entry | None) -> None:
            if entry is None:
                self._refuse(faults)
                return
            name = self._workspace.checked_name(self._workspace.free_name(entry.source.name))
            self._uploads.forget_errors()
            self._workspace.tab = "Maps"
            self._workspace.add(name, entry)

        self._form.show([])
        self._jobs.submit(
            doing, partial(work, faults), add, lambda error: self._refuse([Fault([box], error)])
        )

    def _open_saved(self) -> None:
        label = self._pick["Saved run"].value

        def work(faults: list[Fault]) -> Entry:
            if label not in self._saved:
                raise InputError(
                    "There is no saved run to open. Keep one in a notebook, upload one, or start with its folder."
                )
            return Entry.as_saved(saved_source(label.rpartition("/")[2], self._saved[label], self._access))

        self._start(Message("Opening"), "Saved run", work)

    def _scene(self, path: Path, **options: Any) -> Scene:
        try:
            scene = open_scene(path, **options)
        except InputError:
            if not self._access.gather_bands(path):
                raise
            scene = open_scene(path, **options)
        if not all(map(self._access.allows, scene.files)):
            raise InputError("{path} leads to files outside the dashboard's folders.", path=path.name)
        return scene

    def _run_own(self) -> None:
        held = {label: (box.value or "").strip() for label, box in self._type.items()}
        file = {label: self._files.get(pick.value) for label, pick in self._pick.items()}
        rain, soil = self._rain.get(self._pick["Rain grid"].value), file["Soil map"]
        time, legend = held[_SCENE["time"]] or None, self._pick[_SCENE["legend"]].value
        legend = legend if legend in _LEGENDS else file[_SCENE["legend"]]
        around = {name: file[FILES[name]] for name in ("aoi", "dem", "land_cover")}

        def chosen(label: str) -> Path:
            if (path := file[label]) is None:
                raise InputError(
                    "Choose a file for “{box}”. Upload it first if the list is empty.", box=Message(label)
                )
            return path

        def work(faults: list[Fault]) -> Entry | None:
            """Each input is tried, so that all their faults show at once."""
            towers: tuple[Tower, ...] = ()
            with noting(faults, "Scene", FILES | _SCENE):
                scene = self._scene(chosen("Scene"), **around, time=time, legend=legend)
            with noting(faults, "Weather table", FILES | STATION):
                if station := _arguments(STATION, held, faults):
                    weather = read_weather(chosen("Weather table"), rain=rain, soil=soil, **station)
            with noting(faults, "Tower table", _TOWER):
                if file["Tower table"] and (mast := _arguments(_TOWER, held, faults)):
                    towers = (read_tower(file["Tower table"], **mast),)
            if faults:
                return None
            with noting(faults, _RUN, FILES | STATION | _SCENE):
                first = run(scene, weather)
                first.value("checked", object)
                picked = (path for label, path in file.items() if path and label != "Saved run")
                date, reads = str(first.date), [*picked, *scene.files, *(rain or ())]
                return Entry(Source(scene.name, {date: first}, date, towers, reads=reads), DEFAULT)
            return None

        self._start(Message("Opening the scene"), _RUN, work)
