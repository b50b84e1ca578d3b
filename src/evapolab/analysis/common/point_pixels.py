"""Which pixels stand for a point on the ground, and with what weights."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from pyproj import Geod
from rasterio.windows import Window

from evapolab import steps
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.towers.tower import Tower
from evapolab.inputs.weather.gauges import Gauge
from evapolab.inputs.weather.record import Weather
from evapolab.model.results.layer_sets import Maps

FOOTPRINT_SHARE = 0.9  # the footprint has no end; this much of it is used
_GEOD = Geod(ellps="WGS84")

Points: TypeAlias = Mapping[str, tuple[float, float]] | Iterable[Tower | Gauge | Weather]


class Weights(NamedTuple):
    """Pixels, perhaps repeated or off the grid, and their weights, which sum to 1."""

    rows: np.ndarray
    columns: np.ndarray
    weights: np.ndarray


def placed(points: Points, grid: Grid) -> list[tuple[str, float, float]]:
    """Each point's name, and its x and y in the grid's CRS. One with no name is called by its place in the list."""
    if isinstance(points, Mapping):
        given = [(str(name), x, y) for name, (x, y) in points.items()]
    else:
        given = []
        for number, one in enumerate(points if isinstance(points, Iterable) else [points], 1):
            if not isinstance(one, Tower | Gauge | Weather) or one.longitude is None or one.latitude is None:
                raise InputError(
                    "Point {number} has no position. Give stations, towers or gauges that have one, or a "
                    "dictionary from names to (longitude, latitude).",
                    number=number,
                )
            given.append((one.name or str(number), one.longitude, one.latitude))
    return [
        (name, *(grid.from_lonlat(x, y) if abs(x) <= 180 and abs(y) <= 90 else (x, y)))
        for name, x, y in given
    ]


def square(grid: Grid, x: float, y: float, size: int) -> Weights | None:
    """The square of pixels whose middle is nearest to a point; None if the point is off the grid.

    An even square has a pixel's corner for its middle. From a pixel's very centre, that is the south-east one.
    """
    if not isinstance(size, int) or not 0 < size < 1000:
        raise InputError("A window is a whole number of pixels wide, from 1 to 999; not {size}.", size=size)
    if (pixel := grid.index(x, y)) is None:
        return None
    within = np.subtract(grid.position(x, y + grid.northing_shift(y)), pixel)
    top, left = np.subtract(pixel, size // 2) + (size % 2 == 0) * (within.round(4) >= 0.5)
    down, across = np.divmod(np.arange(size**2), size)
    return Weights(top + down, left + across, np.full(size**2, 1 / size**2))


def mean_at(run: Maps, layer: str, x: float, y: float, size: int = 1) -> float | None:
    """A layer's mean in a `square`: NaN if most of it is masked, and None off the grid."""
    where = square(run.grid, x, y, size)
    return None if where is None else weighted_mean(values_at(run, layer, where), where)


def upwind(grid: Grid, longitude: float, latitude: float, direction: float, scale: float) -> Weights:
    """Schuepp's footprint, exp(−scale/x), along the line that the wind comes from: points of equal share."""
    shares = (np.arange(400) + 0.5) / 400 * FOOTPRINT_SHARE
    distances = steps.footprint_distance(shares, scale)
    lon, lat, azimuth = (np.full(shares.shape, value) for value in (longitude, latitude, direction))
    x, y = grid.from_lonlat(*_GEOD.fwd(lon, lat, azimuth, distances)[:2])
    rows, columns = np.floor(grid.position(x, y))
    return Weights(rows.astype(int), columns.astype(int), np.full(shares.shape, 1 / shares.size))


def values_at(run: Maps, layer: str, where: Weights) -> np.ndarray:
    """The layer at these pixels; NaN off the grid."""
    return read_at(run.grid, lambda window: run.window([layer], window)[layer], where)


def read_at(grid: Grid, read: Callable[[Window], np.ndarray], where: Weights) -> np.ndarray:
    """What `read` gives at these pixels, from the smallest window that holds them."""
    height, width = grid.shape
    on_grid = (where.rows >= 0) & (where.rows < height) & (where.columns >= 0) & (where.columns < width)
    found = np.full(on_grid.shape, np.nan)
    if on_grid.any():
        rows, columns = where.rows[on_grid], where.columns[on_grid]
        top, left = int(rows.min()), int(columns.min())
        window = Window(left, top, int(columns.max()) + 1 - left, int(rows.max()) + 1 - top)
        found[on_grid] = read(window)[rows - top, columns - left]
    return found


def weighted_mean(values: np.ndarray, where: Weights) -> float:
    """The mean over the known pixels, if they carry at least half the weight."""
    known = np.isfinite(values)
    share = where.weights[known].sum()
    return float(values[known] @ where.weights[known] / share) if share >= 0.5 else np.nan
