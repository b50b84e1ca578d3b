"""The layers of several tiles, read on a scene's grid by nearest neighbour."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from rasterio.windows import Window

from evapolab.inputs.alignment import Aligned
from evapolab.inputs.grid import Grid
from evapolab.inputs.modis.granules import Granule
from evapolab.inputs.modis.products import ENCODINGS


class Mosaic:
    """One window of a grid. Layers with the same pixels share the work of finding them."""

    def __init__(self, granules: Sequence[Granule], grid: Grid, window: Window) -> None:
        self._granules, self._grid, self._window = granules, grid, window
        self._shape = (int(window.height), int(window.width))
        self._places: dict[Any, tuple[np.ndarray, ...]] = {}

    def _parts(self, role: str, name: str) -> Iterator[tuple[Any, np.ndarray, np.ndarray, np.ndarray]]:
        """Each tile's layer, which of the window's pixels lie in it, and their rows and columns there."""
        for granule in self._granules:
            if granule.role == role and name in granule.layers:
                layer: Any = granule.layers[name]
                if (key := (layer.transform, layer.shape)) not in self._places:
                    axes = (np.arange(int(start), int(stop)) for start, stop in self._window.toranges())
                    rows, columns = Aligned(layer, self._grid)._positions(*axes)
                    inside = (
                        (rows >= 0) & (rows < layer.shape[0]) & (columns >= 0) & (columns < layer.shape[1])
                    )
                    self._places[key] = inside, rows[inside].astype(int), columns[inside].astype(int)
                inside, rows, columns = self._places[key]
                yield layer, inside, rows, columns

    def has(self, role: str, name: str) -> bool:
        return any(granule.role == role and name in granule.layers for granule in self._granules)

    def read(self, role: str, name: str) -> np.ndarray:
        """Decoded values: NaN, or −1 for bits, where no tile has one."""
        encoding = ENCODINGS[name]
        values = (
            np.full(self._shape, -1) if encoding.scale is None else np.full(self._shape, np.nan, np.float32)
        )
        for layer, inside, rows, columns in self._parts(role, name):
            if rows.size:
                top, left = int(rows.min()), int(columns.min())
                stored = layer.stored(
                    Window(left, top, int(columns.max()) + 1 - left, int(rows.max()) + 1 - top)
                )
                values[inside] = encoding.decode(stored[rows - top, columns - left])
        return values

    def cells(self, role: str, name: str) -> np.ndarray:
        """A number for the stored pixel that each of the window's takes its value from."""
        numbers, first = np.zeros(self._shape, np.int32), 0
        for layer, inside, rows, columns in self._parts(role, name):
            numbers[inside] = first + rows * layer.shape[1] + columns
            first += layer.shape[0] * layer.shape[1]
        return numbers
