"""Elevation, slope and aspect on a scene's grid."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Doubt, Message
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.ground import Ground
from evapolab.inputs.geo.rasters import Source, open_raster
from evapolab.inputs.geo.resampling import Aligned, AlignedSource, cover_notes, cover_sample
from evapolab.inputs.scenes.scene import Scene

# Land lies between these heights [m]. Anything else is a code for a void, tagged or not.
LOWEST, HIGHEST = -500.0, 8900.0


@dataclass(frozen=True, eq=False)
class SlopeSource:
    """Slope, and aspect from true north, by Horn's method. Elevations are read one pixel beyond the window."""

    elevation: Source
    ground: Ground

    def read(self, window: Window) -> dict[str, np.ndarray]:
        halo = Window(window.col_off - 1, window.row_off - 1, window.width + 2, window.height + 2)
        z = self.elevation.read(halo)["elevation"]
        pixel = self.ground.footprints(window)
        along = _rise(z) / pixel.width
        down = (_rise(z.T).T - along * pixel.shear) / pixel.height
        slope = np.degrees(np.arctan(np.sqrt(along**2 + down**2)))
        aspect = np.degrees(np.arctan2(-along, down)) + pixel.turn
        aspect[aspect < 0] += 360
        aspect[slope == 0] = 0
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


def with_dem(scene: Scene, path: str | Path, area: Grid) -> Scene:
    """The scene with elevation, slope and aspect. `area` is the part that the DEM should cover."""
    raster = open_raster(path)
    scale, offset = raster.scale or 1.0, raster.offset
    low, high = sorted(((LOWEST - offset) / scale, (HIGHEST - offset) / scale))
    aligned = Aligned(raster, scene.grid, bilinear=True, valid=(low, high))
    elevation = AlignedSource("elevation", aligned, scale, offset)
    slope = SlopeSource(elevation, Ground(scene.grid))
    name, sample = Message("DEM {file}", file=raster.path.name), cover_sample(aligned, area)
    notes = cover_notes(sample, name, area, Message("layers that need elevation are empty there"))
    # A coast passes through low ground on its way to 0; fill does not.
    if (sample == 0).any() and (sample > 0).any() and np.percentile(sample[sample > 0], 5) * scale > 50:
        notes += (
            Doubt(
                "The {name} drops abruptly to 0 m in places. If those are voids, tag 0 as no data.", name=name
            ),
        )
    return replace(
        scene,
        ancillary={**scene.ancillary, "elevation": elevation, "slope": slope, "aspect": slope},
        files=(*scene.files, raster.path),
        notes=scene.notes + notes,
    )
