"""Sources of pixels: raster files, opened only for as long as a read takes, and arrays in memory."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from threading import Lock
from types import EllipsisType
from typing import Protocol

import numpy as np
import rasterio
from affine import Affine
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window, intersect

from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid, Pixels
from evapolab.inputs.geo.sinusoidal import true_crs

MAX_SIDE = 300_000  # South America at 30 m
MAX_BLOCK_PIXELS = 400_000_000
MAX_SCENE_PIXELS = 1_000_000_000
_QUIET = Lock()  # the filters of warnings are shared by all threads


class Source(Protocol):
    """Named arrays on a scene's grid, read a window at a time.

    A source can be pickled and read from several threads, and a pixel's value never depends on the
    window it was read in. Callers do not write to the arrays.
    """

    def read(self, window: Window) -> Mapping[str, np.ndarray]: ...


@dataclass(frozen=True, eq=False)
class Block:
    """A window as it is stored. Indexing converts only the part asked for, which saves time and memory."""

    stored: Mapping[str, np.ndarray]
    convert: Callable[[dict[str, np.ndarray]], Mapping[str, np.ndarray]] = dict

    def __getitem__(
        self, index: EllipsisType | slice | np.ndarray | tuple[slice | np.ndarray, ...]
    ) -> Mapping[str, np.ndarray]:
        return self.convert({key: array[index] for key, array in self.stored.items()})


def read_block(source: Source, window: Window) -> Block:
    """A window of any source. One that has a `block` method stores its `mask` ready for use."""
    return source.block(window) if hasattr(source, "block") else Block(source.read(window))


def within(part: Window, whole: Window) -> Window:
    """A window, counted from the corner of another."""
    return Window(part.col_off - whole.col_off, part.row_off - whole.row_off, part.width, part.height)


def paste(values: np.ndarray, window: Window, place: Window, read: Callable[[Window], np.ndarray]) -> None:
    """Fill the `values` of a window where a raster at `place` reaches, with what `read` finds in it."""
    if intersect(window, place):
        part = window.intersection(place)
        values[..., *within(part, window).toslices()] = read(within(part, place))


@contextmanager
def opened(path: Path, maybe_unplaced: bool = False) -> Iterator[rasterio.DatasetReader]:
    # The driver is named because other formats, such as VRT, can point at any file or address.
    driver = "SRTMHGT" if path.suffix.lower() == ".hgt" else "GTiff"
    try:
        if maybe_unplaced:
            with _QUIET, warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
                dataset = rasterio.open(path, driver=driver)
        else:
            dataset = rasterio.open(path, driver=driver)
        with dataset:
            yield dataset
    except (RasterioError, CRSError, OSError, UnicodeError) as error:
        raise InputError(
            "{path} cannot be read: it is damaged, cut short, gone or not a GeoTIFF. Download it again, or export "
            "it as GeoTIFF. ({cause})",
            path=path.name,
            cause=error.__cause__ or error,
        ) from error


@dataclass(frozen=True)
class Raster(Pixels):
    """The header of a file. It keeps nothing open, so threads and processes can share it.

    `unplaced` tells that the file has no georeference, and was given this one.
    """

    path: Path
    nodata: float | None
    scale: float
    offset: float
    unplaced: bool = False

    @property
    def grid(self) -> Grid:
        t = self.transform
        if t.b or t.d or t.a <= 0 or t.e >= 0:
            raise InputError(
                "{path} is rotated or flipped. Reproject it to a north-up grid (in QGIS: Raster > Projections > "
                "Warp).",
                path=self.path.name,
            )
        return Grid(self.crs, t, self.shape)

    def stored(self, window: Window, bands: int | list[int] = 1) -> np.ndarray:
        """The numbers as the file holds them."""
        with opened(self.path, self.unplaced) as dataset:
            if dataset.shape != self.shape:
                raise InputError(
                    "{path} has changed since it was opened. Open the scene again.", path=self.path.name
                )
            return dataset.read(bands, window=window)

    def values(self, window: Window) -> np.ndarray:
        """The stored numbers as float32, with NaN for no data."""
        stored = self.stored(window)
        with np.errstate(over="ignore"):
            values = stored.astype(np.float32)
            missing = np.abs(values) > 1e30
            if self.nodata is not None:
                missing |= stored == self.nodata
        values[missing] = np.nan
        return values


def open_raster(path: str | PathLike[str], places: Sequence[Grid] = (), stacked: bool = False) -> Raster:
    """Read the header of a GeoTIFF, of one band unless `stacked`, or of an SRTM .hgt tile.

    A file with no georeference lies on the one of `places` that has its size.
    """
    path = Path(path).expanduser().absolute()
    if not path.is_file():
        raise InputError("There is no file {path}. Check the path.", path=path)
    with opened(path, maybe_unplaced=True) as file:
        crs, transform = file.crs, file.transform
        if file.count != 1 and not stacked:
            raise InputError(
                "{path} has {count} bands. Save each band as a file of its own.",
                path=path.name,
                count=file.count,
            )
        if unplaced := not crs or not (crs.is_projected or crs.is_geographic) or transform.is_identity:
            place = _place_of(path, file.shape, transform, places)
            crs, transform = place.crs, place.transform
        if transform.is_degenerate or not np.isfinite(transform[:6]).all() or "complex" in file.dtypes[0]:
            raise InputError(
                "{path} has an unusable pixel size or number type. Export it again.", path=path.name
            )
        if max(file.shape) > MAX_SIDE or np.prod(file.block_shapes[0], dtype=float) > MAX_BLOCK_PIXELS:
            raise InputError(
                "{path} is too large: the limits are {side:,} pixels a side and {block:,} in one "
                "stored block. Crop it to your area.",
                path=path.name,
                side=MAX_SIDE,
                block=MAX_BLOCK_PIXELS,
            )
        crs = true_crs(crs, transform)
        return Raster(
            crs, transform, file.shape, path, file.nodata, file.scales[0], file.offsets[0], unplaced
        )


def _place_of(path: Path, shape: tuple[int, int], transform: Affine, places: Sequence[Grid]) -> Grid:
    for place in places:
        if place.shape == shape and (transform.is_identity or transform.almost_equals(place.transform, 0.5)):
            return place
    if places:
        raise InputError(
            "{path} does not say where it lies, and is not the whole of its scene. Export it from a GIS with its CRS.",
            path=path.name,
        )
    raise InputError("{path} does not say where it lies. Export it from a GIS with its CRS.", path=path.name)


@dataclass(frozen=True, eq=False)
class ArraySource:
    """Named arrays that are already in memory."""

    arrays: Mapping[str, np.ndarray]

    def read(self, window: Window) -> dict[str, np.ndarray]:
        return {name: array[window.toslices()] for name, array in self.arrays.items()}


@dataclass(frozen=True, eq=False)
class CroppedSource:
    """The part of another source that lies in `part`."""

    source: Source
    part: Window

    def read(self, window: Window) -> Mapping[str, np.ndarray]:
        column, row = window.col_off + self.part.col_off, window.row_off + self.part.row_off
        return self.source.read(Window(column, row, window.width, window.height))
