"""A raster of any CRS and grid, read on a scene's grid.

GDAL's warper approximates positions afresh for each window, so its values depend on the window.
Here positions are exact at knots fixed to the scene's grid, and linear between the knots.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.geo.coordinates import Knots
from evapolab.inputs.geo.grid import Grid, Pixels, transformer
from evapolab.inputs.geo.rasters import MAX_SCENE_PIXELS, Raster, paste

KNOT_METRES = 500
COVER_SAMPLE_PIXELS = 1_000_000
MAX_PIXELS_A_READ = 16_000_000
FINEST_METRES = 5  # coarser maps, such as WorldCover, may be read over any area


def whole_pixel_shift(raster: Raster, grid: Grid) -> tuple[int, int] | None:
    """Row and column of the grid's corner in the raster, if the two have the same pixels."""
    if raster.crs != grid.crs:
        return None
    t = ~raster.transform * grid.transform
    drift = max(abs(t.a - 1), abs(t.e - 1), abs(t.b), abs(t.d)) * max(grid.shape)
    if max(drift, abs(t.c - round(t.c)), abs(t.f - round(t.f))) > 0.01:
        return None
    return round(t.f), round(t.c)


def positions(raster: Pixels, grid: Grid, window: Window) -> tuple[np.ndarray, np.ndarray]:
    """Where the centres of the grid's pixels fall in the raster, as fractional rows and columns."""
    knots = Knots(window, max(1, int(KNOT_METRES / max(grid.pixel_metres))))
    x, y = transformer(grid.crs.to_wkt(), raster.crs.to_wkt()).transform(*grid.xy(*knots.pixels))
    with np.errstate(invalid="ignore"):
        rows, columns = raster.position(x, y)
        return knots.between(rows), knots.between(columns)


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
        if (shift := whole_pixel_shift(self.raster, self.grid)) is None:
            return self._sample(*positions(self.raster, self.grid, window))
        values = np.full((int(window.height), int(window.width)), np.nan, np.float32)
        paste(values, window, Window(-shift[1], -shift[0], *self.raster.shape[::-1]), self._read)
        return values

    def _read(self, window: Window) -> np.ndarray:
        values = self.raster.values(window)
        if self.valid:
            values[(values < self.valid[0]) | (values > self.valid[1])] = np.nan
        return values

    def _sample(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        height, width = self.raster.shape
        inside = self.raster.holds(rows, columns)
        values = np.full(rows.shape, np.nan, np.float32)
        if not np.any(inside):
            return values
        r, c = rows[inside], columns[inside]
        top, bottom = max(int(r.min()) - 1, 0), min(int(r.max()) + 2, height)
        left, right = max(int(c.min()) - 1, 0), min(int(c.max()) + 2, width)
        if (bottom - top) * (right - left) > MAX_PIXELS_A_READ:
            axis = int(np.argmax(rows.shape))
            halves = zip(np.array_split(rows, 2, axis), np.array_split(columns, 2, axis), strict=True)
            return np.concatenate([self._sample(*half) for half in halves], axis)
        source = self._read(Window(left, top, right - left, bottom - top))
        if self.bilinear:
            from scipy.ndimage import map_coordinates

            values[inside] = map_coordinates(source, [r - top - 0.5, c - left - 0.5], order=1, mode="nearest")
        else:
            values[inside] = source[r.astype(np.intp) - top, c.astype(np.intp) - left]
        return values


@dataclass(frozen=True, eq=False)
class AlignedSource:
    """One aligned raster under a name."""

    name: str
    aligned: Aligned
    scale: float = 1.0
    offset: float = 0.0

    def read(self, window: Window) -> dict[str, np.ndarray]:
        return {self.name: self.aligned.values(window) * self.scale + self.offset}


def finer_by(aligned: Aligned) -> float:
    """How many of the raster's pixels lie along one of the grid's, at its middle."""
    row, column = (size // 2 for size in aligned.grid.shape)
    rows, columns = positions(aligned.raster, aligned.grid, Window(column, row, 1, 2))
    return float(np.nan_to_num(np.hypot(np.diff(rows[:, 0]), np.diff(columns[:, 0]))[0], nan=1))


def cover_sample(aligned: Aligned, area: Grid) -> np.ndarray:
    """The raster's values over the area, thinned where the area is large."""
    finer = finer_by(aligned)
    under_area = min(area.size * finer**2, aligned.raster.size)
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
