"""Which pixels stand for a point on the ground, and with what weights."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from pyproj import Geod
from rasterio.windows import Window

from evapolab import steps
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.model.results.layer_sets import Maps
from evapolab.model.store.geotiffs import Reader

FOOTPRINT_SHARE = 0.9  # the footprint has no end; this much of it is used
_GEOD = Geod(ellps="WGS84")


class Weights(NamedTuple):
    """Pixels, perhaps repeated or off the grid, and their weights, which sum to 1."""

    rows: np.ndarray
    columns: np.ndarray
    weights: np.ndarray


def square(row: int, column: int, size: int) -> Weights:
    if not isinstance(size, int) or not 0 < size < 1000 or size % 2 == 0:
        raise InputError(
            "A window is an odd number of pixels wide, such as 3, so that it has a middle; not {size}.",
            size=size,
        )
    down, across = np.divmod(np.arange(size**2), size)
    return Weights(row + down - size // 2, column + across - size // 2, np.full(size**2, 1 / size**2))


def upwind(grid: Grid, longitude: float, latitude: float, direction: float, scale: float) -> Weights:
    """Schuepp's footprint, exp(−scale/x), along the line that the wind comes from: points of equal share."""
    shares = (np.arange(400) + 0.5) / 400 * FOOTPRINT_SHARE
    distances = steps.footprint_distance(shares, scale)
    lon, lat, azimuth = (np.full(shares.shape, value) for value in (longitude, latitude, direction))
    x, y = grid.from_lonlat(*_GEOD.fwd(lon, lat, azimuth, distances)[:2])
    rows, columns = np.floor(grid.position(x, y))
    return Weights(rows.astype(int), columns.astype(int), np.full(shares.shape, 1 / shares.size))


def values_at(run: Maps, layers: Sequence[str], where: Weights) -> dict[str, np.ndarray]:
    """The layers at these pixels; NaN off the grid."""
    return read_at(run.grid, lambda window: run.window(layers, window), layers, where)


def read_at(grid: Grid, read: Reader, layers: Sequence[str], where: Weights) -> dict[str, np.ndarray]:
    """What `read` gives at these pixels, from the smallest window that holds them."""
    height, width = grid.shape
    on_grid = (where.rows >= 0) & (where.rows < height) & (where.columns >= 0) & (where.columns < width)
    found = {layer: np.full(on_grid.shape, np.nan) for layer in layers}
    if on_grid.any() and layers:
        rows, columns = where.rows[on_grid], where.columns[on_grid]
        top, left = int(rows.min()), int(columns.min())
        window = Window(left, top, int(columns.max()) + 1 - left, int(rows.max()) + 1 - top)
        for layer, block in read(window).items():
            found[layer][on_grid] = block[rows - top, columns - left]
    return found


def weighted_mean(values: np.ndarray, where: Weights) -> float:
    """The mean over the known pixels, if they carry at least half the weight."""
    known = np.isfinite(values)
    share = where.weights[known].sum()
    return float(values[known] @ where.weights[known] / share) if share >= 0.5 else np.nan
