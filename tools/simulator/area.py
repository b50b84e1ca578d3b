"""The simulated ground: its grid, and random patterns on it."""

from dataclasses import dataclass

import numpy as np
from affine import Affine
from pyproj import Transformer
from scipy.ndimage import gaussian_filter


@dataclass(frozen=True)
class Area:
    """A square of `pixels` a side. Positions in it are metres east and south of its north-west corner."""

    crs: str
    west: float
    north: float
    pixel: float
    pixels: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.pixels, self.pixels

    @property
    def side(self) -> float:
        return self.pixel * self.pixels

    @property
    def transform(self) -> Affine:
        return Affine(self.pixel, 0, self.west, 0, -self.pixel, self.north)

    def centres(self) -> tuple[np.ndarray, np.ndarray]:
        south, east = (np.indices(self.shape) + 0.5) * self.pixel
        return east, south

    def index(self, east: float, south: float) -> tuple[int, int]:
        return int(south // self.pixel), int(east // self.pixel)

    def lonlat(self, east: float | np.ndarray, south: float | np.ndarray) -> tuple:
        to_degrees = Transformer.from_crs(self.crs, "EPSG:4326", always_xy=True)
        return to_degrees.transform(self.west + east, self.north - south)

    def pattern(self, rng: np.random.Generator, *lengths: float) -> np.ndarray:
        """Patches of the given sizes [m], with mean 0 and standard deviation 1; larger ones weigh more."""
        total = np.zeros(self.shape)
        for length in lengths:
            patches = gaussian_filter(rng.normal(size=self.shape), length / self.pixel / 2)
            total += (patches - patches.mean()) / patches.std() * length**0.4
        return total / total.std()
