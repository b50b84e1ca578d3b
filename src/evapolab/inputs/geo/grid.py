"""Where pixels lie on the ground."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
from affine import Affine
from pyproj import CRS as Projection
from pyproj import Geod, Transformer
from rasterio.crs import CRS
from rasterio.windows import Window

from evapolab._messages import Message

Numbers = TypeVar("Numbers", float, np.ndarray)  # one number gives one, and an array an array
Bounds = tuple[float, float, float, float]  # west, south, east, north

# UTM is within 0.1 % of true in its zone, and within this as far beyond it as a Landsat scene reaches.
SCALE_TOLERANCE = 0.0025
_EARTH = Geod(ellps="WGS84")


class Footprint(NamedTuple):
    """Pixels on the ground, as parallelograms.

    `width` is along the row and `height` square to it; the next row is moved `shear` along it [m].
    `turn` is the angle from true east to the row [degrees, clockwise].
    """

    width: np.ndarray
    height: np.ndarray
    shear: np.ndarray
    turn: np.ndarray


@lru_cache(maxsize=32)
def transformer(source: str, target: str) -> Transformer:
    return Transformer.from_crs(source, target, always_xy=True)


@dataclass(frozen=True)
class Pixels:
    """Rows and columns that say where they lie, whichever way they run. `shape` is (rows, columns)."""

    crs: CRS
    transform: Affine
    shape: tuple[int, int]

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def window(self) -> Window:
        return Window(0, 0, self.shape[1], self.shape[0])

    def position(self, x: Numbers, y: Numbers) -> tuple[Numbers, Numbers]:
        """Fractional rows and columns of points: 0, 0 is the first pixel's corner, and 0.5, 0.5 its centre.

        >>> Pixels(CRS(), Affine(30, 0, 600, 0, -30, 900), (4, 5)).position(675, 870)
        (1.0, 2.5)
        """
        t = self.transform
        if t.b or t.d:
            t = ~t
            return t.d * x + t.e * y + t.f, t.a * x + t.b * y + t.c
        return (y - t.f) / t.e, (x - t.c) / t.a

    def holds(self, rows: Numbers, columns: Numbers) -> bool | np.ndarray:
        """Whether fractional rows and columns lie within the edges."""
        return (rows >= 0) & (rows < self.shape[0]) & (columns >= 0) & (columns < self.shape[1])


@dataclass(frozen=True)
class Grid(Pixels):
    """A north-up raster grid. `shape` is (rows, columns)."""

    @property
    def bounds(self) -> Bounds:
        """Left, bottom, right and top edges."""
        t = self.transform
        return t.c, t.f + t.e * self.shape[0], t.c + t.a * self.shape[1], t.f

    def bounds_in(self, crs: CRS) -> Bounds:
        return transformer(self.crs.to_wkt(), crs.to_wkt()).transform_bounds(*self.bounds)

    @property
    def centre(self) -> tuple[float, float]:
        """Longitude and latitude of the middle."""
        left, bottom, right, top = self.bounds
        return self.to_lonlat((left + right) / 2, (bottom + top) / 2)

    @cached_property
    def pixel_metres(self) -> tuple[float, float]:
        """Width and height on the ground of the middle pixel, in metres."""
        found = self.footprint(*(np.array([(size - 1) / 2]) for size in self.shape))
        if self.is_true_to_scale(found) or not np.isfinite(found).all():
            return self._stated_metres
        return found.width.item(), abs(found.height.item())

    @property
    def _stated_metres(self) -> tuple[float, float]:
        unit = self.crs.units_factor[1] * (_EARTH.a if self.crs.is_geographic else 1)
        return self.transform.a * unit, -self.transform.e * unit

    def footprint(self, rows: np.ndarray, columns: np.ndarray) -> Footprint:
        """The pixels at these rows and columns, measured on the WGS84 ellipsoid."""

        def step(down: float, across: float) -> tuple[np.ndarray, np.ndarray]:
            start = self.to_lonlat(*self.xy(rows - down / 2, columns - across / 2))
            end = self.to_lonlat(*self.xy(rows + down / 2, columns + across / 2))
            bearing, _, metres = _EARTH.inv(*(degrees.ravel().tolist() for degrees in (*start, *end)))
            return np.reshape(bearing, rows.shape), np.reshape(metres, rows.shape) / (down + across)

        # A tenth of a pixel is short enough to be straight, even in the cells of a weather grid.
        (along, width), (down, side) = step(0, 0.1), step(0.1, 0)
        corner = np.radians(down - along)
        return Footprint(width, side * np.sin(corner), side * np.cos(corner), (along + 90) % 360 - 180)

    def is_true_to_scale(self, found: Footprint) -> bool:
        """Whether these pixels are on the ground the rectangles that a projected grid says they are."""
        width, height = self._stated_metres
        errors = [found.width / width - 1, found.height / height - 1, found.shear / height]
        return not self.crs.is_geographic and bool((np.abs(errors) <= SCALE_TOLERANCE).all())

    @property
    def crs_name(self) -> str:
        return f"EPSG:{code}" if (code := self.crs.to_epsg()) else Message("its own CRS")

    def xy(self, row: Numbers, column: Numbers) -> tuple[Numbers, Numbers]:
        """Coordinates of pixel centres."""
        t = self.transform
        return t.c + t.a * (column + 0.5), t.f + t.e * (row + 0.5)

    def axes(self) -> tuple[np.ndarray, np.ndarray]:
        """The x of every column and the y of every row."""
        return self.xy(np.arange(self.shape[0]), np.arange(self.shape[1]))

    def northing_shift(self, y: float) -> float:
        """What to add to a y that is counted as in the other hemisphere's UTM zone; 0 for any other.

        Landsat keeps southern scenes in the northern zone, where y is 10,000 km less than on local maps.
        """
        apart = self.transform.f - y
        if not abs(abs(apart) - 1e7) < 2e6:
            return 0.0
        zone = Projection(self.crs.to_wkt()).utm_zone or ""
        return math.copysign(1e7, apart) if zone.endswith("S" if apart > 0 else "N") else 0.0

    def index(self, x: float, y: float) -> tuple[int, int] | None:
        """Row and column of the pixel that holds a point; None outside the grid."""
        row, column = self.position(x, y + self.northing_shift(y))
        return (int(row), int(column)) if self.holds(row, column) else None

    def overlaps(self, other: "Grid") -> bool:
        """Whether the two share ground, judged by their bounding boxes."""
        left, bottom, right, top = other.bounds_in(self.crs)
        own = self.bounds
        return bool(left < own[2] and right > own[0] and bottom < own[3] and top > own[1])

    def outside(self, x: float, y: float) -> str:
        """The complaint about a point that is not on the grid."""
        edges = dict(zip(("left", "bottom", "right", "top"), self.bounds, strict=True))
        return Message(
            "{x:.9g}, {y:.9g} lies outside the scene. Give x from {left:.9g} to {right:.9g} and y from "
            "{bottom:.9g} to {top:.9g} ({crs}).",
            x=x,
            y=y,
            crs=self.crs_name,
            **edges,
        )

    def to_lonlat(self, x: Numbers, y: Numbers) -> tuple[Numbers, Numbers]:
        """Longitude and latitude [°] of points.

        Parameters
        ----------
        x, y
            In the grid's CRS.
        """
        return transformer(self.crs.to_wkt(), "EPSG:4326").transform(x, y)

    def from_lonlat(self, longitude: Numbers, latitude: Numbers) -> tuple[Numbers, Numbers]:
        """x and y of points, in the grid's CRS.

        Parameters
        ----------
        longitude, latitude
            Degrees; west and south are negative.
        """
        return transformer("EPSG:4326", self.crs.to_wkt()).transform(longitude, latitude)

    def crop(self, window: Window) -> "Grid":
        t = self.transform
        corner = Affine(t.a, 0, t.c + t.a * window.col_off, 0, t.e, t.f + t.e * window.row_off)
        return Grid(self.crs, corner, (int(window.height), int(window.width)))

    def thinned(self, stride: int) -> "Grid":
        """The grid of every `stride`-th pixel, from the first; the centres stay where they are."""
        t, shift = self.transform, (1 - stride) / 2
        corner = Affine(t.a * stride, 0, t.c + t.a * shift, 0, t.e * stride, t.f + t.e * shift)
        return Grid(self.crs, corner, (-(-self.shape[0] // stride), -(-self.shape[1] // stride)))

    def blocks(self, height: int, width: int | None = None) -> Iterator[Window]:
        """Windows that tile the grid, row by row; square unless `width` is given."""
        (rows, columns), width = self.shape, width or height
        for row in range(0, rows, height):
            for column in range(0, columns, width):
                yield Window(column, row, min(width, columns - column), min(height, rows - row))
