"""The tab for opening saved runs and bringing one's own scene, weather and tower."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
from panel.models.file_dropper import DeleteEvent, UploadEvent

from evapolab._messages import Message, _
from evapolab._pairs import pairs
from evapolab.dashboard.content import looks
from evapolab.dashboard.content.labels import FILES, MENUS, STATION, TOWER, about_a_tower
from evapolab.dashboard.content.sections import heading
from evapolab.dashboard.serving.jobs import Jobs
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.entries import Entry, Source, saved_source
from evapolab.dashboard.state.visits import KEPT_MINUTES
from evapolab.dashboard.state.workspace import Workspace
from evapolab.errors import InputError
from evapolab.inputs.files.archives import is_archive
from evapolab.inputs.scenes.landsat.files import is_band, is_mtl
from evapolab.inputs.scenes.landsat.stack_files import is_stack
from evapolab.inputs.scenes.opening import open_scene
from evapolab.inputs.towers.reader import read_tower
from evapolab.inputs.weather.reader import read_weather
from evapolab.model.results.live_runs import run
from evapolab.model.store.records import RECORD
from evapolab.model.store.series_index import INDEX, series_folders

_FILES = (Message("Saved run"), Message("Scene"), Message("Weather table"), Message("Tower table"))
# What to type for each argument, and for a tower's where that differs.
_EXAMPLES = {
    **{"latitude": "-15.9", "longitude": "-47.9", "elevation": "1000", "wind_height": "2", "flip": "h, le"},
    **{"timezone": "UTC-3", "columns": "air_temperature=Temp; rain=P", "units": "wind_speed=km/h"},
}
_TOWER_EXAMPLES = _EXAMPLES | {"columns": "le=Latent; h=Sensible", "units": "et=mm"}
_WIDE: dict[str, object] = {"sizing_mode": "stretch_width"}
_TABLES, _RASTERS = (".csv", ".tsv", ".dat", ".xlsx", ".txt"), (".tif", ".tiff", ".hgt")

_RAIN = re.compile(r"(?i)(?<![a-z])(chirp|precip|rain(fall)?(?![a-z]))")
_DATED_GRID = re.compile(r"(?i)\d{4}[._-]?\d\d[._-]?\d\d.*\.tiff?(\.gz)?$")


class _Uploader(pn.widgets.FileDropper):
    """Hands each piece on as it arrives, so that the limit holds on the server and no file waits in memory."""

    _on_piece: Callable[..., None]

    def _process_event(self, event: DeleteEvent | UploadEvent) -> None:
        if event.event_name == "upload_event":
            piece = event.data
            self._on_piece(
                piece["name"],
                bytes(piece["data"]),
                piece["chunk"] == 1,
                piece["chunk"] == piece["total_chunks"],
            )


def _is_reflectance(path: Path) -> bool:
    """Whether a file is the one to offer of a MODIS scene. Its partners are found beside it."""
    return bool(re.search(r"M[OY]D09(GA|A1).*(\.hdf|b01.*\.tif)$", path.name))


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
    single = {
        n.rpartition("/")[0]: [p.parent]
        for n, p in files.items()
        if p.name == RECORD and p.parent not in listed
    }
    return {name: folders for name, folders in (found | single).items() if folders}


def _box(name: str, label: str, examples: Mapping[str, str]) -> pn.widgets.Widget:
    if name in MENUS:
        options = {_(word): word for word in MENUS[name].values()}
        return pn.widgets.Select(label=_(label), options=options, **_WIDE)
    hint = _("e.g. {example}", example=examples[name])
    return pn.widgets.TextInput(label=_(label), placeholder=hint, **_WIDE)


class OwnData(pn.viewable.Viewer):
    title = Message("Your data")

    def __init__(self, workspace: Workspace, jobs: Jobs, access: Access) -> None:
        super().__init__()
        self._workspace, self._jobs, self._access = workspace, jobs, access
        self._files: dict[str, Path] = {}
        self._saved: dict[str, list[Path]] = {}
        self._rain: dict[str, list[Path]] = {}
        self._pick: dict[str, pn.widgets.Select] = {
            label: pn.widgets.Select(label=_(label), **_WIDE) for label in (*_FILES, *FILES.values())
        }
        self._type: dict[str, pn.widgets.Widget] = {
            label: _box(name, label, examples)
            for boxes, examples in ((STATION, _EXAMPLES), (TOWER, _TOWER_EXAMPLES))
            for name, label in boxes.items()
        }
        self._uploader = _Uploader(
            multiple=True,
            chunk_size=2_000_000,
            previews=[],
            layout="compact",
            stylesheets=looks.uploader_words(),
            **_WIDE,
        )
        self._uploader._on_piece = self._receive

    def __panel__(self) -> pn.Column:
        def button(label: str, action: Callable[[object], None]) -> pn.widgets.Button:
            return pn.widgets.Button(
                label=label, on_click=self._jobs.guarded(action), color="primary", align="end"
            )

        def row(*parts: str | pn.widgets.Button) -> pn.Row:
            boxes = self._pick | self._type
            return pn.Row(*(boxes[part] if isinstance(part, str) else part for part in parts), **_WIDE)

        limit = Message(
            "Up to {upload_megabytes:g} MB in all: a scene's files or its archive, tables, or a zipped saved run. "
            "Only you see them, and they are deleted at most {kept_minutes} minutes after you leave.",
            upload_megabytes=self._access.upload_megabytes,
            kept_minutes=KEPT_MINUTES,
        )
        return pn.Column(
            looks.html(heading(_("Upload")) + looks.hint(limit)),
            self._uploader,
            looks.html(heading(_("Open a saved run, or one kept from a notebook"))),
            row("Saved run", button(_("Open"), self._open_saved), button(_("Look again"), self.refresh)),
            looks.html(
                heading(_("Run your own scene"))
                + looks.hint(Message("Leave blank what you lack, or what the file states itself."))
            ),
            row("Scene", "Area", "DEM", "Land cover"),
            row("Weather table", "Columns", "Units", "Order of dates"),
            row("Latitude", "Longitude", "Elevation [m]", "Wind height [m]", "Time zone"),
            row("Rain grid", "Soil map"),
            row("Tower table", "Tower columns", "Tower units", "Already closed"),
            row(*list(TOWER.values())[:4], button(_("Run this scene"), self._run_own)),
            margin=(6, 0),
            **_WIDE,
        )

    def leave(self) -> None:
        """Its work goes on, since the visitor asked for it by a button."""

    def refresh(self, *events: object) -> None:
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

        def ending(*suffixes: str) -> list[str]:
            others = {n for n, path in files.items() if not (is_mtl(path.name) or is_band(path.name))}
            return [name for name in files if name in others and name.lower().endswith(suffixes)]

        offers = {
            "Saved run": list(self._saved),
            "Scene": [
                name
                for name, path in files.items()
                if is_mtl(path.name) or is_archive(path) or _is_reflectance(path) or is_stack(path)
            ],
            "Weather table": ending(*_TABLES, ".nc4"),
            "Tower table": ["", *ending(*_TABLES)],
            "Area": ["", *ending(".geojson", ".kml", ".gpkg", ".shp")],
            **{label: ["", *ending(*_RASTERS)] for label in ("DEM", "Land cover", "Soil map")},
            "Rain grid": ["", *self._rain],
        }
        for label, options in offers.items():
            self._pick[label].options = options

    def _receive(self, name: str, data: bytes, first: bool, last: bool) -> None:
        try:
            if upload := self._access.receive(name, data, first, last):
                doing = Message("Unpacking {upload}", upload=upload.name)
                self._jobs.submit(doing, partial(self._access.unpack, upload), self.refresh)
        except InputError as error:
            self._jobs.fail(error)

    def _add(self, name: str, entry: Entry) -> None:
        self._workspace.tab = "Maps"
        self._workspace.add(self._workspace.free_name(name), entry)

    def _open_saved(self, event: object) -> None:
        if (label := self._pick["Saved run"].value) not in self._saved:
            raise InputError(
                "There is no saved run to open. Keep one in a notebook, upload one, or start with its folder."
            )
        name, folders = label.rpartition("/")[2], self._saved[label]
        self._jobs.submit(
            Message("Opening"),
            lambda: Entry.as_saved(saved_source(name, folders, self._access)),
            partial(self._add, name),
        )

    def _typed(self, boxes: Mapping[str, str]) -> dict[str, Any]:
        """What these boxes hold, as a reader's arguments."""
        given = {}
        for name, label in boxes.items():
            text = (self._type[label].value or "").strip()
            if name in MENUS:
                given[name] = next(value for value, word in MENUS[name].items() if word == text)
            else:
                parts = [part for part in text.split(";") if part.strip()]
                given[name] = pairs(parts, label) if name in ("columns", "units") else text or None
        return given

    def _run_own(self, event: object) -> None:
        file = {label: self._files.get(pick.value) for label, pick in self._pick.items()}
        if (path := file["Scene"]) is None or (table := file["Weather table"]) is None:
            raise InputError("Choose a scene and a weather table. Upload them first if the lists are empty.")
        rain = self._rain.get(self._pick["Rain grid"].value)
        station, mast = self._typed(STATION), self._typed(TOWER)

        def work() -> Entry:
            scene = open_scene(path, file["DEM"], file["Land cover"], file["Area"])
            if not all(map(self._access.allows, scene.files)):
                raise InputError("{path} leads to files outside the dashboard's folders.", path=path.name)
            first = run(scene, read_weather(table, rain=rain, soil=file["Soil map"], **station))
            with about_a_tower():
                towers = (read_tower(file["Tower table"], **mast),) if file["Tower table"] else ()
            first.value("checked", object)
            return Entry(Source(scene.name, {str(first.date): first}, str(first.date), towers), "sebal", {})

        self._jobs.submit(
            Message("Opening the scene"), work, lambda entry: self._add(entry.source.name, entry)
        )
