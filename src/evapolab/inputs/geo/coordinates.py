"""Latitude and longitude of every pixel."""

from dataclasses import dataclass

import numpy as np
from rasterio.windows import Window

from evapolab.inputs.geo.grid import Grid

_SPACING = 16  # pixels between exactly projected points; straight lines between them are ample for the sun


class Knots:
    """Every `spacing`-th row and column of a grid, round a window. They are the same for any window."""

    def __init__(self, window: Window, spacing: int) -> None:
        def axis(start: int, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            node, offset = np.divmod(np.arange(start, start + count), spacing)
            return np.arange(node[0], node[-1] + 2) * spacing, node - node[0], offset / spacing

        rows, self._above, self._down = axis(int(window.row_off), int(window.height))
        columns, self._before, self._across = axis(int(window.col_off), int(window.width))
        self.pixels = np.meshgrid(rows, columns, indexing="ij")  # the row and the column of each knot

    def between(self, values: np.ndarray) -> np.ndarray:
        """Values at the knots, interpolated to the window's pixels in their own number type."""
        across, down = self._across.astype(values.dtype), self._down.astype(values.dtype)
        lines = values[:, self._before] + across * np.diff(values, axis=1)[:, self._before]
        return lines[self._above] + down[:, None] * np.diff(lines, axis=0)[self._above]


@dataclass(frozen=True)
class Coordinates:
    """A source of `latitude` and `longitude` [degrees]."""

    grid: Grid

    def read(self, window: Window) -> dict[str, np.ndarray]:
        knots = Knots(window, _SPACING)
        longitude, latitude = self.grid.to_lonlat(*self.grid.xy(*knots.pixels))
        middle = self.grid.centre[0]
        longitude = middle + (longitude - middle + 180) % 360 - 180  # unbroken across the date line
        return {
            "latitude": knots.between(latitude).astype(np.float32),
            "longitude": knots.between(longitude).astype(np.float32),
        }
