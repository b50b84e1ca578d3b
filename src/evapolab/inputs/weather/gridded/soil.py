"""A map of soil textures, for the water balance of bare soil."""

from dataclasses import dataclass

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.rasters import Raster
from evapolab.inputs.geo.resampling import Aligned, cover_notes, cover_sample

SOIL_CODES = {1: "sand", 2: "loamy_sand", 3: "loam", 4: "clay"}


@dataclass(frozen=True, eq=False)
class SoilSource:
    """Gives `soil`: the code at each pixel's centre."""

    aligned: Aligned

    def read(self, window: Window) -> dict[str, np.ndarray]:
        return {"soil": self.aligned.values(window)}


def soil_source(raster: Raster, grid: Grid) -> SoilSource:
    """A map that misses the grid, or has none of the codes on it, is refused."""
    aligned, name = Aligned(raster, grid), Message("soil map {path}", path=raster.path.name)
    sample = cover_sample(aligned, grid)
    cover_notes(sample, name, grid, "")
    if not np.isin(sample, list(SOIL_CODES)).any():
        raise InputError(
            "The {name} runs from {low:g} to {high:g} over the scene. Reclassify it as 1 sand, 2 loamy sand, 3 loam "
            "and 4 clay.",
            name=name,
            low=np.nanmin(sample),
            high=np.nanmax(sample),
        )
    return SoilSource(aligned)
