"""A map of soil textures, for the water balance of bare soil."""

import numpy as np

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.rasters import Raster
from evapolab.inputs.geo.resampling import Aligned, AlignedSource, cover_notes, cover_sample

SOIL_CODES = {1: "sand", 2: "loamy_sand", 3: "loam", 4: "clay"}


def soil_source(raster: Raster, grid: Grid) -> AlignedSource:
    """The `soil` code at each pixel's centre. A map that misses the grid, or has no code on it, is refused."""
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
    return AlignedSource("soil", aligned)
