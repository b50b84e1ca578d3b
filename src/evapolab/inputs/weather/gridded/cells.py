"""Coarse cells of latitude and longitude, and their values carried to a scene's pixels."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.geo.coordinates import Coordinates
from evapolab.inputs.geo.grid import Grid, Numbers


class Axis(NamedTuple):
    """Evenly spaced, rising cell centres [degrees]."""

    first: float
    step: float
    size: int

    @property
    def centres(self) -> np.ndarray:
        return self.first + self.step * np.arange(self.size)

    @property
    def edges(self) -> tuple[float, float]:
        return self.first - self.step / 2, self.first + self.step * (self.size - 0.5)

    def position(self, degrees: float | np.ndarray) -> np.ndarray:
        """0 at the first centre, 1 at the second; held there beyond the outer centres."""
        return np.clip((np.asarray(degrees, float) - self.first) / self.step, 0, self.size - 1)

    def between(self, low: float, high: float) -> range:
        """The cells needed to interpolate from `low` to `high`."""
        return range(int(self.position(low)), int(np.ceil(self.position(high))) + 1)

    def from_the_end(self, cells: range) -> slice:
        """Where some cells are in a file that stores them falling."""
        return slice(self.size - cells.stop, self.size - cells.start)

    def part(self, cells: range) -> "Axis":
        return Axis(self.first + self.step * cells.start, self.step, len(cells))


class Box(NamedTuple):
    """Some rows, counted from the south, and some columns of the cells."""

    rows: range
    columns: range


class Cells(NamedTuple):
    latitude: Axis
    longitude: Axis

    def __str__(self) -> str:
        return _span(*self.latitude.edges, *self.longitude.edges)

    def part(self, box: Box) -> "Cells":
        return Cells(self.latitude.part(box.rows), self.longitude.part(box.columns))

    def wrapped(self, longitude: Numbers) -> Numbers:
        """Longitudes counted as these cells count them: from −180 or from 0."""
        return longitude + 360 * np.round((sum(self.longitude.edges) / 2 - longitude) / 360)

    def under(self, grid: Grid, label: str) -> Box:
        """The cells that a scene's pixels lie among. A scene that reaches outside is refused."""
        south, north, west, east = _extent(grid)
        self._require(south, north, west, east, label, Message("the scene"))
        shift = self.wrapped(west) - west
        return Box(self.latitude.between(south, north), self.longitude.between(west + shift, east + shift))

    def holding(self, latitude: float, longitude: float, label: str) -> Box:
        self._require(latitude, latitude, longitude, longitude, label, Message("the point"))
        row = round(float(self.latitude.position(latitude)))
        column = round(float(self.longitude.position(self.wrapped(longitude))))
        return Box(range(row, row + 1), range(column, column + 1))

    def _require(self, south: float, north: float, west: float, east: float, label: str, what: str) -> None:
        shift = self.wrapped(west) - west
        for axis, low, high in ((self.latitude, south, north), (self.longitude, west + shift, east + shift)):
            slack = axis.step / 2 if high > low else 0  # subsetters cut at cell centres
            if not (axis.edges[0] - slack <= low and high <= axis.edges[1] + slack):
                raise InputError(
                    "{label} covers {covered}, but {what} lies at {span}. Download it for an area that holds all of "
                    "it. South and west are negative.",
                    label=label,
                    covered=self,
                    what=what,
                    span=_span(south, north, west, east),
                )

    def interpolate(
        self, arrays: Mapping[str, np.ndarray], latitude: np.ndarray, longitude: np.ndarray
    ) -> dict[str, np.ndarray]:
        """Bilinear values at some points. The last two axes of each array are these cells."""
        y, x = self.latitude.position(latitude), self.longitude.position(self.wrapped(longitude))
        south, west = np.nan_to_num(y).astype(int), np.nan_to_num(x).astype(int)
        north = np.minimum(south + 1, self.latitude.size - 1)
        east = np.minimum(west + 1, self.longitude.size - 1)
        up, across = y - south, x - west

        def along(values: np.ndarray, row: np.ndarray) -> np.ndarray:
            return values[..., row, west] * (1 - across) + values[..., row, east] * across

        return {name: along(v, south) * (1 - up) + along(v, north) * up for name, v in arrays.items()}


def _span(south: float, north: float, west: float, east: float) -> str:
    if (south, west) == (north, east):
        return f"latitude {south:g}, longitude {west:g}"
    return Message(
        "latitude {south:.2f} to {north:.2f}, longitude {west:.2f} to {east:.2f}",
        south=south,
        north=north,
        west=west,
        east=east,
    )


@lru_cache(maxsize=64)
def _extent(grid: Grid) -> tuple[float, float, float, float]:
    """South, north, west and east limits of a grid's pixel centres."""
    rows, columns = (np.linspace(0, size - 1, 17) for size in grid.shape)
    longitude, latitude = grid.to_lonlat(*np.meshgrid(*grid.xy(rows, columns)))
    known, middle = np.isfinite(longitude + latitude), grid.centre[0]
    longitude, latitude = middle + (longitude[known] - middle + 180) % 360 - 180, latitude[known]
    return latitude.min(), latitude.max(), longitude.min(), longitude.max()


def fill_from_neighbours(values: np.ndarray) -> np.ndarray:
    """Give blank cells the mean of their known neighbours, ring by ring. The first axis is time."""
    height, width = values.shape[1:]

    def around(array: np.ndarray) -> np.ndarray:
        padded = np.pad(array, ((0, 0), (1, 1), (1, 1)))
        lines = padded[:, :height] + padded[:, 1:-1] + padded[:, 2:]
        return lines[..., :width] + lines[..., 1:-1] + lines[..., 2:]

    while (blank := np.isnan(values)).any():
        count = around((~blank).astype(values.dtype))
        if not (reached := blank & (count > 0)).any():
            break
        values = np.where(reached, around(np.nan_to_num(values)) / np.maximum(count, 1), values)
    return values


@dataclass(frozen=True, eq=False)
class CellSource:
    """A source that interpolates values per cell to the pixels of a grid."""

    grid: Grid
    cells: Cells
    arrays: Mapping[str, np.ndarray]

    def read(self, window: Window) -> dict[str, np.ndarray]:
        found = self.cells.interpolate(self.arrays, **_coordinates(self.grid, window))
        return {name: values.astype(np.float32) for name, values in found.items()}


def _coordinates(grid: Grid, window: Window) -> dict[str, np.ndarray]:
    small = window.width * window.height <= 512**2
    return (_remembered if small else _remembered.__wrapped__)(grid, window.flatten())


@lru_cache(maxsize=4)
def _remembered(grid: Grid, window: tuple[int, ...]) -> dict[str, np.ndarray]:
    return Coordinates(grid).read(Window(*window))
