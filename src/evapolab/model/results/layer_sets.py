"""Layers on a grid: what runs, seasonal totals and maps of spread have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from uuid import uuid4

import numpy as np
import rioxarray  # noqa: F401 (adds the .rio accessor)
import xarray as xr
from affine import Affine
from rasterio.features import geometry_mask
from rasterio.windows import Window
from shapely.geometry.base import BaseGeometry

from evapolab._messages import Doubt, Message
from evapolab.errors import InputError, suggest
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.scenes.legends import Legend
from evapolab.inputs.scenes.quality import Quality
from evapolab.model.engine.execution import block_shape
from evapolab.model.engine.lattice import Lattice, lattice_for
from evapolab.model.engine.rules import Quantity
from evapolab.model.method.wiring import LAYERS
from evapolab.model.store.geotiffs import Attributes, Reader

Period = tuple[date, date]


@dataclass(frozen=True)
class _ReaderSource:
    reader: Reader

    def read(self, window: Window) -> dict[str, np.ndarray]:
        return self.reader(window)


@dataclass(frozen=True)
class _Windows:
    """A layer that dask can slice: only the window asked for is computed."""

    read: Reader
    name: str
    shape: tuple[int, int]
    dtype: np.dtype
    ndim: int = 2

    def __getitem__(self, key: tuple[slice, slice]) -> np.ndarray:
        rows, columns = (np.arange(size)[part] for size, part in zip(self.shape, key, strict=True))
        if not (rows.size and columns.size):
            return np.empty(rows.shape + columns.shape, self.dtype)
        top, left = int(rows.min()), int(columns.min())
        block = self.read(Window(left, top, int(columns.max()) + 1 - left, int(rows.max()) + 1 - top))
        if block[self.name].shape == rows.shape + columns.shape and all(p.step in (None, 1) for p in key):
            return block[self.name]
        return block[self.name][rows - top][..., columns - left]


def georeferenced(values: np.ndarray, grid: Grid, name: str, attributes: Attributes) -> xr.DataArray:
    x, y = grid.axes()
    array = xr.DataArray(values, {"y": y, "x": x}, ("y", "x"), name, dict(attributes))
    array.rio.write_crs(grid.crs, inplace=True).rio.write_transform(grid.transform, inplace=True)
    return array if values.dtype.kind != "f" else array.rio.write_nodata(np.nan, inplace=True)


class Maps(ABC):
    """Named layers on one grid. Views and zone statistics take any of them.

    Users' programs can rely on the members that docs/reference.md lists. The others may change.
    """

    # A subclass may work these out when first asked. mypy takes its `cached_property` for read-only, which it is not.
    layers: tuple[str, ...]  # the names that `maps[name]` takes
    notes: tuple[str, ...] = ()  # what a careful user should know
    _date: date

    def __init__(self, name: str, grid: Grid, simulated: bool, legend: Legend, survey_pixels: int) -> None:
        self.name, self.grid, self.simulated = name, grid, simulated
        self.legend, self._survey_pixels = legend, survey_pixels
        self.outline: BaseGeometry | None = None  # of the area of interest, in columns and rows
        self._previews: dict[str, np.ndarray] = {}

    @property
    def date(self) -> date:
        """The local calendar day of the overpass, or the first day of a period."""
        return self._date

    def label(self) -> str:
        """A name for tables and legends, which maps of other dates with the same settings share."""
        return self.name

    @abstractmethod
    def reader(self, names: Sequence[str]) -> Reader:
        """A function from a window to these layers at full resolution."""

    def preview(self, name: str) -> np.ndarray:
        """A new array of the layer on the survey's pixels: all of them, for a small scene."""
        if name not in self._previews:
            source = _ReaderSource(self.reader([name]))
            self._previews[name] = self.survey.read(source, portable=False)[name]
        return self._previews[name].copy()

    @property
    def survey(self) -> Lattice:
        """The pixels of `preview`: all of a small scene, an even share of a large one."""
        return lattice_for(self.grid, self._survey_pixels)

    def describe(self, name: str) -> Quantity:
        return LAYERS[name]

    def __getitem__(self, name: str) -> xr.DataArray:
        """A layer: float32 with NaN where unknown, or bit flags. A large scene's is a lazy dask array."""
        self.require(name)
        if self.is_small:
            values = self.preview(name)
        else:
            import dask.array

            dtype = np.dtype(np.uint16 if name == "quality" else np.float32)
            windows = _Windows(self.reader([name]), name, self.grid.shape, dtype)
            values = dask.array.from_array(
                windows, block_shape(), f"{name}-{uuid4().hex}", meta=np.empty((0, 0), dtype), fancy=False
            )
        return georeferenced(values, self.grid, name, self.attributes(name))

    @property
    def is_small(self) -> bool:
        """Whether the survey holds every pixel."""
        return self.grid.size <= self._survey_pixels

    def __contains__(self, name: str) -> bool:
        return name in self.layers

    def window(self, names: Sequence[str], window: Window) -> dict[str, np.ndarray]:
        """Layers at full resolution."""
        return self.reader(names)(window)

    def touches(self, window: Window) -> bool:
        """False for a window in the empty space between scenes, which need not be read."""
        return True

    def outside(self, window: Window) -> np.ndarray:
        """Which pixels lie outside the area of interest."""
        shape = int(window.height), int(window.width)
        if self.outline is None:
            return np.zeros(shape, bool)
        return geometry_mask([self.outline], shape, Affine.translation(window.col_off, window.row_off))

    def with_cover(self, layer: str, cover: str) -> Reader:
        """A reader of a layer and of a land-cover layer, which has its classes under clouds too."""
        mended = self._mended_cover(cover)
        names = [layer] if mended else [layer, cover]
        read = partial(self.window, names) if self.is_small else self.reader(names)
        return (lambda window: read(window) | mended(window)) if mended else read

    def _mended_cover(self, name: str) -> Reader | None:
        """For a land-cover layer that was stored with clouds in it, a reader of the whole."""
        return None

    def period(self) -> Period:
        """The first and the last day that the maps stand for. A run gives its date twice."""
        return self.date, self.date

    def doubts(self) -> tuple[str, ...]:
        """The notes that say that these maps may be wrong."""
        return tuple(note for note in self.notes if isinstance(note, Doubt))

    def require(self, name: str) -> None:
        """Refuse a layer that is not there, naming the nearest one."""
        if name not in self.layers:
            raise InputError("There is no layer '{name}'. {hint}", name=name, hint=suggest(name, self.layers))

    def _pixel(self, x: float, y: float) -> tuple[int, int]:
        if (pixel := self.grid.index(x, y)) is None:
            raise InputError("The point {outside}", outside=self.grid.outside(x, y))
        return pixel

    def title(self, name: str) -> str:
        return Message(self.describe(name).title)

    def _size(self) -> str:
        return Message("{rows} × {columns} pixels", rows=self.grid.shape[0], columns=self.grid.shape[1])

    def attributes(self, name: str) -> Attributes:
        """What goes with a layer into xarray or a GeoTIFF."""
        unit = self.describe(name).unit
        attributes: dict[str, str | list[int]] = {
            "long_name": "".join([self.title(name), ", simulated" if self.simulated else ""]),
            "units": "1" if unit == "-" else unit,
        }
        if name == "quality":
            attributes["flag_masks"] = [int(flag) for flag in Quality]
            attributes["flag_meanings"] = " ".join(str(flag.name).lower() for flag in Quality)
        return attributes
