"""A download's folder: what it already holds, and fetching each part that it lacks."""

import json
import shutil
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path
from typing import TypedDict, Unpack

import numpy as np
import shapely
from affine import Affine
from rasterio.crs import CRS
from rasterio.warp import transform_bounds
from shapely.geometry.base import BaseGeometry

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.files.checksums import checksum
from evapolab.inputs.files.manifest import MANIFEST
from evapolab.inputs.files.writing import write_whole
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.online.catalogue import Offer, Search, find_items
from evapolab.inputs.online.coverage import BAND_FILL, QA_FILL
from evapolab.inputs.online.open_meteo import weather_table
from evapolab.inputs.online.place import fingerprint, grid_around
from evapolab.inputs.online.services import BadFile, tell
from evapolab.inputs.online.windows import geotiff, grid_of, open_remote, read_on
from evapolab.inputs.scenes.landsat.header import read_header
from evapolab.inputs.scenes.landsat.mtl import read_mtl

RECORD, DEM, WEATHER = ".download.json", "dem.tif", "weather.csv"
DEMS = {"cop-dem-glo-30": "GLO-30", "cop-dem-glo-90": "GLO-90"}  # the better first
DAYS_BEFORE = 31
DEM_MARGIN_DEGREES = 0.002


class Record(TypedDict, total=False):
    """The area, the grid that all scenes share, and what has been fetched."""

    area: str
    grid: tuple[str, tuple[float, ...], tuple[int, int]]
    scenes: dict[str, str]
    files: list[str]
    weather: str | None
    weather_sha256: str | None
    finished: str | None


class Folder:
    def __init__(self, path: Path, search: Search) -> None:
        self.path, self.outline = path, search.outline
        self.services, self.progress = search.services, search.progress
        self.record: Record = {"area": fingerprint(self.outline), "scenes": {}}
        if (path / RECORD).is_file():
            try:
                saved = json.loads((path / RECORD).read_bytes())
                area, _ = saved["area"], saved["scenes"].items()
            except (ValueError, LookupError, TypeError, AttributeError):
                raise InputError("{path} is damaged. Download to a new folder.", path=path / RECORD) from None
            if area != self.record["area"]:
                raise InputError("{path} holds a download of another area. Choose a new folder.", path=path)
            self.record = saved
        elif path.is_file() or any(not entry.name.startswith(".") for entry in path.glob("*")):
            raise InputError("{path} already holds other files. Choose a new or empty folder.", path=path)

    def remember(self, **facts: Unpack[Record]) -> None:
        self.record |= facts
        write_whole(self.path / RECORD, json.dumps(self.record).encode())

    def answers(self, request: str) -> bool:
        """Whether this very request was finished, and nothing has been deleted since."""
        names = [MANIFEST, DEM, WEATHER, *self.record.get("files", [])]
        return self.record.get("finished") == request and all((self.path / name).is_file() for name in names)

    @property
    def grid(self) -> Grid:
        """The pixels of the first scene ever saved here, around the area."""
        crs, transform, (rows, columns) = self.record["grid"]
        return Grid(CRS.from_wkt(crs), Affine(*transform), (rows, columns))

    def add_scene(self, offer: Offer) -> list[str]:
        """Bands gather in a hidden folder, which gets the scene's name when it is complete."""
        if "grid" not in self.record:
            with open_remote(self.services, offer.quality_file) as file:
                grid = grid_around(self.outline, grid_of(file))
            self.remember(grid=(grid.crs.to_wkt(), grid.transform[:6], grid.shape))
        grid, final = self.grid, self.path / offer.id
        folder = final if final.is_dir() else self.path / f".{offer.id}"
        names = {f"{offer.id}_{ending}": href for ending, href in offer.files.items()}
        for done, (name, href) in enumerate(names.items(), 1):
            if not (folder / name).is_file():
                if name.endswith(".TIF"):
                    fill = QA_FILL if "QA_PIXEL" in name else BAND_FILL
                    with open_remote(self.services, href) as file:
                        values = read_on(file, grid, fill)
                    write_whole(folder / name, geotiff(values, grid, fill))
                else:
                    _save_mtl(folder / name, self.services.file(href)[0])
            self.progress(f"{offer.platform}, {offer.date}", done, len(names))
        if folder != final:
            folder.rename(final)
        self.remember(scenes=self.record["scenes"] | {offer.id: str(offer.date)})
        return [f"{offer.id}/{name}" for name in names]

    def discard(self, offer: Offer) -> None:
        """Remove the bands gathered of a skipped scene, and the grid too if nothing else stands on it."""
        shutil.rmtree(self.path / f".{offer.id}", ignore_errors=True)
        if not any(self.path.glob("*L?0?_L2SP_*")) and self.record.pop("grid", False):
            self.remember()

    def add_dem(self) -> None:
        """Tiles mosaicked on their own pixels, a little beyond the scenes so that edges have a slope."""
        if (self.path / DEM).is_file():
            return
        box = shapely.box(*transform_bounds(self.grid.crs, "EPSG:4326", *self.grid.bounds))
        box = box.buffer(DEM_MARGIN_DEGREES).envelope
        faults = ""
        for collection, name in DEMS.items():
            try:
                content = self._mosaic(collection, box)
            except BadFile as fault:
                faults += Message("{name}: {fault} ", name=name, fault=fault)
                continue
            if content:
                write_whole(self.path / DEM, content)
                if faults:
                    tell(Message("{faults}The elevation is from {name} instead.", faults=faults, name=name))
                return
        raise InputError(
            "The catalogue has no elevation here. {faults}Save a DEM of your own as {path}, and download again: "
            "the scenes are kept.",
            faults=faults,
            path=self.path / DEM,
        )

    def _mosaic(self, collection: str, box: BaseGeometry) -> bytes | None:
        """A GeoTIFF of the collection's tiles in the box. None if it has no tile there."""
        hrefs = []
        with suppress(LookupError, TypeError):
            items = find_items(self.services, collection, box.bounds)
            hrefs = [str(item["assets"]["data"]["href"]) for item in items]
        for done, href in enumerate(hrefs):
            with open_remote(self.services, href) as file:
                if done == 0:
                    cells = grid_around(box, grid_of(file), margin=2)
                    heights = np.array(np.nan, "float32")
                heights = np.where(np.isnan(heights), read_on(file, cells, np.nan, "float32"), heights)
            self.progress(Message("Elevation"), done + 1, len(hrefs))
        return geotiff(heights, cells, np.nan) if hrefs else None

    def add_weather(self) -> bool:
        """Weather for all scenes in the folder. False if it has gaps, which a later call asks for again."""
        days = [date.fromisoformat(day) for day in self.record["scenes"].values()]
        first, last = min(days) - timedelta(DAYS_BEFORE), max(days) + timedelta(1)
        if self.record.get("weather") == f"{first}/{last}" and (self.path / WEATHER).is_file():
            return True
        if (now := checksum(self.path / WEATHER)) and now != self.record.get("weather_sha256"):
            raise InputError(
                "The weather must be fetched anew, but {path} may hold edits of yours. Rename it and download "
                "again: the scenes are kept.",
                path=self.path / WEATHER,
            )
        self.progress(Message("Weather"), 0, 1)
        centre = self.outline.envelope.centroid
        text, whole = weather_table(self.services, centre.x, centre.y, first, last)
        write_whole(self.path / WEATHER, text.encode())
        self.remember(
            weather=f"{first}/{last}" if whole else None, weather_sha256=checksum(self.path / WEATHER)
        )
        self.progress(Message("Weather"), 1, 1)
        return whole

    def add_manifest(self) -> None:
        if not (self.path / MANIFEST).exists():
            manifest = {"format_version": 1, "dem": DEM, "weather": WEATHER}
            write_whole(self.path / MANIFEST, json.dumps(manifest, indent=2).encode())


def _save_mtl(path: Path, content: bytes) -> None:
    trial = path.with_name(f".{path.name}")
    write_whole(trial, content)
    try:
        read_header(read_mtl(trial))
        trial.replace(path)
    except InputError:
        trial.unlink()
        raise BadFile("{name} is not a usable MTL file on the server.", name=path.name) from None
