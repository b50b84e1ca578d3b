"""The layers of several tiles, read on a scene's grid by nearest neighbour."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from affine import Affine
from rasterio.windows import Window

from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.resampling import positions
from evapolab.inputs.scenes.modis.files import Layer
from evapolab.inputs.scenes.modis.granules import Granule
from evapolab.inputs.scenes.modis.products import ENCODINGS


@lru_cache(maxsize=128)
def _region(layer: Layer, grid: Grid) -> Window | None:
    """The part of a layer that lies under a grid, with a margin. Shear makes it wider than the grid."""
    west, south, east, north = grid.bounds_in(layer.crs)
    (top, left), (bottom, right) = layer.position(west, north), layer.position(east, south)
    if not np.isfinite([left, top, right, bottom]).all():
        return layer.window
    left, top = max(math.floor(left) - 2, 0), max(math.floor(top) - 2, 0)
    right, bottom = min(math.ceil(right) + 2, layer.shape[1]), min(math.ceil(bottom) + 2, layer.shape[0])
    return Window(left, top, right - left, bottom - top) if right > left and bottom > top else None


class Mosaic:
    """One window of a grid. Layers with the same pixels share the work of finding them."""

    def __init__(self, granules: Sequence[Granule], grid: Grid, window: Window) -> None:
        self.granules, self.grid, self.window = granules, grid, window
        self._shape = (int(window.height), int(window.width))
        self._places: dict[tuple[Affine, tuple[int, int]], tuple[np.ndarray, np.ndarray, np.ndarray]] = {}

    def _parts(self, role: str, name: str) -> Iterator[tuple[Layer, np.ndarray, np.ndarray, np.ndarray]]:
        """Each tile's layer, which of the window's pixels lie in it, and their rows and columns there."""
        for granule in self.granules:
            if granule.role == role and name in granule.layers:
                layer = granule.layers[name]
                if (key := (layer.transform, layer.shape)) not in self._places:
                    rows, columns = positions(layer, self.grid, self.window)
                    inside = np.asarray(layer.holds(rows, columns))
                    self._places[key] = inside, rows[inside].astype(int), columns[inside].astype(int)
                yield layer, *self._places[key]

    def _decoded(self, layer: Layer, name: str, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        if not rows.size:
            return ENCODINGS[name].decode(rows)
        top, left = int(rows.min()), int(columns.min())
        window = Window(left, top, int(columns.max()) + 1 - left, int(rows.max()) + 1 - top)
        stored = layer.stored(window, _region(layer, self.grid))
        return ENCODINGS[name].decode(stored[rows - top, columns - left], layer.nodata, layer.zero_is_fill)

    def has(self, role: str, name: str) -> bool:
        return any(granule.role == role and name in granule.layers for granule in self.granules)

    def read(self, role: str, name: str) -> np.ndarray:
        """Decoded values: NaN, or −1 for bits, where no tile has one."""
        encoding = ENCODINGS[name]

        def has_value(decoded: np.ndarray) -> np.ndarray:
            return decoded >= 0 if encoding.scale is None else np.isfinite(decoded)

        values = np.full(self._shape, -1 if encoding.scale is None else np.float32(np.nan))
        for layer, inside, rows, columns in self._parts(role, name):
            found = self._decoded(layer, name, rows, columns)
            # Exports of neighbouring tiles overlap, each with fill where the other has values.
            known = has_value(found)
            if isinstance(layer.part, int):  # that fill may be an undeclared 0
                known &= (found != encoding.decode(np.zeros(1))) | ~has_value(values[inside])
            values[inside] = np.where(known, found, values[inside])
        return values

    def cells(self, role: str, name: str) -> np.ndarray:
        """A number for the stored pixel that each of the window's takes its value from; 0 where it has none."""
        numbers, first = np.zeros(self._shape, np.int32), 1
        for layer, inside, rows, columns in self._parts(role, name):
            known = np.isfinite(self._decoded(layer, name, rows, columns))
            numbers[inside] = np.where(known, first + rows * layer.shape[1] + columns, numbers[inside])
            first += layer.size
        return numbers
