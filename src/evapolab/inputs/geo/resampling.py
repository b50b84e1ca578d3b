"""A raster of any CRS and grid, read on a scene's grid.

GDAL's warper approximates positions afresh for each window, so its values depend on the window.
Here positions are exact at knots fixed to the scene's grid, and linear between the knots.
"""

import math
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from affine import Affine
from rasterio.crs import CRS
from rasterio.windows import Window

from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid, position, transformer
from evapolab.inputs.geo.rasters import MAX_SCENE_PIXELS, Raster

KNOT_METRES = 500
COVER_SAMPLE_PIXELS = 1_000_000
MAX_PIXELS_A_READ = 16_000_000
FINEST_METRES = 5  # coarser maps, such as WorldCover, may be read over any area


class Placed(Protocol):
    """Pixels that say where they lie: a raster, or a layer of a MODIS file."""

    @property
    def crs(self) -> CRS: ...

    @property
    def transform(self) -> Affine: ...


def whole_pixel_shift(raster: Raster, grid: Grid) -> tuple[int, int] | None:
    """Row and column of the grid's corner in the raster, if the two have the same pixels."""
    if raster.crs != grid.crs:
        return None
    t = ~raster.transform * grid.transform
    drift = max(abs(t.a - 1), abs(t.e - 1), abs(t.b), abs(t.d)) * max(grid.shape)
    if max(drift, abs(t.c - round(t.c)), abs(t.f - round(t.f))) > 0.01:
        return None
    return round(t.f), round(t.c)


def positions(
    raster: Placed, grid: Grid, rows: np.ndarray, columns: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Where the centres of the grid's pixels fall in the raster, as fractional rows and columns."""
    step = max(1, int(KNOT_METRES / max(grid.pixel_metres)))
    knot_rows = np.arange(rows[0] // step, rows[-1] // step + 2)
    knot_columns = np.arange(columns[0] // step, columns[-1] // step + 2)
    x, y = grid.xy(*np.meshgrid(knot_rows * step, knot_columns * step, indexing="ij"))
    x, y = transformer(grid.crs.to_wkt(), raster.crs.to_wkt()).transform(x, y)
    i, j = rows // step - knot_rows[0], columns // step - knot_columns[0]

    def between(knots: np.ndarray) -> np.ndarray:
        across = knots[:, j] + np.diff(knots, axis=1)[:, j] * (columns % step / step)
        return across[i] + np.diff(across, axis=0)[i] * (rows % step / step)[:, None]

    with np.errstate(invalid="ignore"):
        down, across = position(raster.transform, x, y)
        return between(down), between(across)


@dataclass(frozen=True, eq=False)
class Aligned:
    """Gives float32, NaN where the raster has nothing. Windows may reach beyond the grid.

    Stored numbers outside `valid` count as no data, before any interpolation.
    """

    raster: Raster
    grid: Grid
    bilinear: bool = False
    valid: tuple[float, float] | None = None

    def values(self, window: Window) -> np.ndarray:
        top, left, height, width = map(int, (window.row_off, window.col_off, window.height, window.width))
        shift = whole_pixel_shift(self.raster, self.grid)
        if shift is not None:
            return self._padded(top + shift[0], left + shift[1], height, width)
        rows, columns = np.arange(top, top + height), np.arange(left, left + width)
        return self._sample(*positions(self.raster, self.grid, rows, columns))

    def _read(self, top: int, left: int, bottom: int, right: int) -> np.ndarray:
        values = self.raster.values(Window(left, top, right - left, bottom - top))
        if self.valid:
            values[(values < self.valid[0]) | (values > self.valid[1])] = np.nan
        return values

    def _padded(self, row: int, column: int, height: int, width: int) -> np.ndarray:
        top, left = max(row, 0), max(column, 0)
        bottom, right = min(row + height, self.raster.shape[0]), min(column + width, self.raster.shape[1])
        values = np.full((height, width), np.nan, np.float32)
        if bottom > top and right > left:
            inside = self._read(top, left, bottom, right)
            values[top - row : bottom - row, left - column : right - column] = inside
        return values

    def _sample(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        height, width = self.raster.shape
        inside = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
        values = np.full(rows.shape, np.nan, np.float32)
        if not inside.any():
            return values
        r, c = rows[inside], columns[inside]
        top, bottom = max(int(r.min()) - 1, 0), min(int(r.max()) + 2, height)
        left, right = max(int(c.min()) - 1, 0), min(int(c.max()) + 2, width)
        if (bottom - top) * (right - left) > MAX_PIXELS_A_READ:
            axis = int(np.argmax(rows.shape))
            halves = zip(np.array_split(rows, 2, axis), np.array_split(columns, 2, axis), strict=True)
            return np.concatenate([self._sample(*half) for half in halves], axis)
        source = self._read(top, left, bottom, right)
        if self.bilinear:
            from scipy.ndimage import map_coordinates

            values[inside] = map_coordinates(source, [r - top - 0.5, c - left - 0.5], order=1, mode="nearest")
        else:
            values[inside] = source[r.astype(np.intp) - top, c.astype(np.intp) - left]
        return values


def finer_by(aligned: Aligned) -> float:
    """How many of the raster's pixels lie along one of the grid's, at its middle."""
    row, column = (size // 2 for size in aligned.grid.shape)
    rows, columns = positions(aligned.raster, aligned.grid, np.array([row, row + 1]), np.array([column]))
    return float(np.nan_to_num(np.hypot(np.diff(rows[:, 0]), np.diff(columns[:, 0]))[0], nan=1))


def cover_sample(aligned: Aligned, area: Grid) -> np.ndarray:
    """The raster's values over the area, thinned where the area is large."""
    finer = finer_by(aligned)
    under_area = min(area.size * finer**2, math.prod(aligned.raster.shape))
    if under_area > MAX_SCENE_PIXELS and finer * FINEST_METRES > min(area.pixel_metres):
        raise InputError(
            "{path} has over {most:,} pixels within the scene. Resample it to about {side:.0f} m, or give a smaller "
            "area with {aoi}.",
            path=aligned.raster.path.name,
            most=MAX_SCENE_PIXELS,
            side=min(area.pixel_metres),
            aoi=Arg("aoi"),
        )
    grid = area.thinned(math.ceil(math.sqrt(area.size / COVER_SAMPLE_PIXELS)))
    return replace(aligned, grid=grid).values(grid.window)


def cover_notes(sample: np.ndarray, name: str, area: Grid, effect: str) -> tuple[str, ...]:
    """Refuse a raster that misses the area, and tell of one that covers only part of it."""
    missing = float(np.isnan(sample).mean())
    if missing == 1:
        longitude, latitude = area.centre
        raise InputError(
            "The {name} does not overlap the scene, or has no values there. Give one that covers latitude "
            "{latitude:.2f}, longitude {longitude:.2f}.",
            name=name,
            latitude=latitude,
            longitude=longitude,
        )
    if missing == 0:
        return ()
    share = f"{100 * missing:.1f} %" if missing >= 0.001 else Message("under 0.1 %")
    note = Message(
        "The {name} has no value on {share} of the grid; {effect}.", name=name, share=share, effect=effect
    )
    return (note,)
