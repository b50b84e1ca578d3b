"""Elevation, slope, aspect and land cover on a scene's grid."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from rasterio.windows import Window

from evapolab.errors import InputError
from evapolab.inputs.alignment import Aligned
from evapolab.inputs.grid import Grid
from evapolab.inputs.rasters import open_raster
from evapolab.inputs.scene import Scene, Source

# Land lies between these heights [m]. Anything else is a code for a void, tagged or not.
LOWEST, HIGHEST = -500.0, 8900.0
COVER_SAMPLE_PIXELS = 1_000_000


@dataclass(frozen=True, eq=False)
class AlignedSource:
    """One aligned raster under a name."""

    name: str
    aligned: Aligned
    scale: float = 1.0
    offset: float = 0.0

    def read(self, window: Window) -> dict[str, np.ndarray]:
        return {self.name: self.aligned.values(window) * self.scale + self.offset}


@dataclass(frozen=True, eq=False)
class SlopeSource:
    """Slope and aspect by Horn's method, from elevations read one pixel beyond the window."""

    elevation: Source
    pixel_metres: tuple[float, float]

    def read(self, window: Window) -> dict[str, np.ndarray]:
        halo = Window(window.col_off - 1, window.row_off - 1, window.width + 2, window.height + 2)
        z = self.elevation.read(halo)["elevation"]
        to_east = _rise(z) / self.pixel_metres[0]
        to_south = _rise(z.T).T / self.pixel_metres[1]
        slope = np.degrees(np.arctan(np.sqrt(to_east**2 + to_south**2)))
        aspect = np.degrees(np.arctan2(-to_east, to_south))
        aspect[aspect < 0] += 360
        return {"slope": slope, "aspect": aspect}


def _rise(z: np.ndarray) -> np.ndarray:
    """Rise per pixel along the rows, averaged 1-2-1 across them; one-sided beside a void or an edge."""
    central = (z[:, 2:] - z[:, :-2]) / 2
    if not np.isnan(z).any():
        return (central[:-2] + 2 * central[1:-1] + central[2:]) / 4
    for one_sided in (z[:, 2:] - z[:, 1:-1], z[:, 1:-1] - z[:, :-2]):
        central = np.where(np.isnan(central), one_sided, central)
    known, rise = (~np.isnan(central)).astype(np.float32), np.nan_to_num(central)
    weight = known[:-2] + 2 * known[1:-1] + known[2:]
    mean = (rise[:-2] + 2 * rise[1:-1] + rise[2:]) / np.maximum(weight, 1)
    mean[np.isnan(z[1:-1, 1:-1])] = np.nan
    return mean


def _sample(aligned: Aligned, area: Grid) -> np.ndarray:
    """The raster's values over the area, thinned where the area is large."""
    grid = area.thinned(math.ceil(math.sqrt(area.size / COVER_SAMPLE_PIXELS)))
    return replace(aligned, grid=grid).values(grid.window)


def _cover_notes(sample: np.ndarray, name: str, area: Grid, effect: str) -> tuple[str, ...]:
    """Refuse a raster that misses the area, and tell of one that covers only part of it."""
    missing = float(np.isnan(sample).mean())
    if missing == 1:
        longitude, latitude = area.centre
        raise InputError(
            f"The {name} does not overlap the scene, or has no values there. "
            f"Give one that covers latitude {latitude:.2f}, longitude {longitude:.2f}."
        )
    if missing == 0:
        return ()
    share = f"{100 * missing:.1f} %" if missing >= 0.001 else "under 0.1 %"
    return (f"The {name} has no value on {share} of the grid; {effect}.",)


def with_dem(scene: Scene, path: str | Path, area: Grid) -> Scene:
    """The scene with elevation, slope and aspect. `area` is the part that the DEM should cover."""
    raster = open_raster(path)
    scale, offset = raster.scale or 1.0, raster.offset
    low, high = sorted(((LOWEST - offset) / scale, (HIGHEST - offset) / scale))
    aligned = Aligned(raster, scene.grid, bilinear=True, valid=(low, high))
    elevation = AlignedSource("elevation", aligned, scale, offset)
    slope = SlopeSource(elevation, scene.grid.pixel_metres)
    name, sample = f"DEM {raster.path.name}", _sample(aligned, area)
    notes = _cover_notes(sample, name, area, "layers that need elevation are empty there")
    # A coast passes through low ground on its way to 0; fill does not.
    if (sample == 0).any() and (sample > 0).any() and np.percentile(sample[sample > 0], 5) * scale > 50:
        notes += (f"The {name} drops abruptly to 0 m in places. If those are voids, tag 0 as no data.",)
    return replace(
        scene,
        ancillary={**scene.ancillary, "elevation": elevation, "slope": slope, "aspect": slope},
        files=(*scene.files, raster.path),
        notes=scene.notes + notes,
    )


def with_land_cover(scene: Scene, path: str | Path, area: Grid) -> Scene:
    """The scene with class codes, each pixel taking the class at its centre."""
    aligned = Aligned(open_raster(path), scene.grid)
    name = f"land-cover map {aligned.raster.path.name}"
    return replace(
        scene,
        ancillary={**scene.ancillary, "land_cover": AlignedSource("land_cover", aligned)},
        files=(*scene.files, aligned.raster.path),
        notes=scene.notes + _cover_notes(_sample(aligned, area), name, area, "those pixels have no class"),
    )
