"""The pixels of a Landsat scene, masked."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from rasterio.windows import Window

from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.rasters import Block, Raster
from evapolab.inputs.geo.resampling import Aligned
from evapolab.inputs.scenes.landsat.clouds import QA_PIXEL_WATER, SpectralScreen, quality_table
from evapolab.inputs.scenes.quality import Quality
from evapolab.inputs.scenes.scene import BANDS, REFLECTIVE_BANDS


class Band(NamedTuple):
    """A band of a file, counted from 1. `onto` is the scene's grid, for a file that has another."""

    raster: Raster
    number: int = 1
    onto: Grid | None = None


def stored(bands: Mapping[str, Band], window: Window) -> dict[str, np.ndarray]:
    """Each file is read once, since it may keep a pixel's bands together."""
    found: dict[str, np.ndarray] = {}
    for path, (raster, _, onto) in {band.raster.path: band for band in bands.values()}.items():
        held = {name: band.number for name, band in bands.items() if band.raster.path == path}
        arrays = [Aligned(raster, onto).values(window)] if onto else raster.stored(window, [*held.values()])
        found |= zip(held, arrays, strict=True)
    return found


@dataclass(frozen=True, eq=False)
class LandsatImage:
    """The seven bands and their mask.

    `screen` names the layout of the band `quality`, or is the test that stands in for one.
    `scales` holds each band's scale and offset at Level-2, and is empty at Level-1.
    The bands in `scaled` were exported as physical values, and are turned back into the counts that USGS stores.
    """

    bands: Mapping[str, Band]
    highest_count: int
    screen: str | SpectralScreen
    scales: Mapping[str, tuple[float, float]]
    scaled: frozenset[str]

    def read(self, window: Window) -> Mapping[str, np.ndarray]:
        return self.block(window)[...]

    def block(self, window: Window) -> Block:
        counts = stored(self.bands, window)
        missing = np.zeros((int(window.height), int(window.width)), bool)
        if self.scaled:  # an export's undeclared fill
            missing |= np.all([counts[band] == 0 for band in REFLECTIVE_BANDS], axis=0)
        for band in counts:
            counts[band] = self._counts(band, counts[band], missing)
        # Nothing on the ground saturates all of these at once: it is fill that lost its tag.
        if (full := counts["thermal"] == self.highest_count).any():
            missing |= full & (counts["blue"] == self.highest_count) & (counts["nir"] == self.highest_count)

        if isinstance(self.screen, str):
            quality = counts.pop("quality").astype(np.uint16, copy=False)
            mask = quality_table(self.screen).take(quality)
            if self.screen == "QA_PIXEL":
                counts["quality"] = quality
        else:
            mask = self.screen(counts, missing)
        np.putmask(mask, missing, int(Quality.NO_DATA))
        return Block(counts | {"mask": mask}, self._converted)

    def _converted(self, counts: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        # One multiplication converts a band to float32 and blanks its masked pixels.
        keep = np.where(counts["mask"], np.float32(np.nan), np.float32(1))
        layers = {"mask": counts["mask"]}
        if "quality" in counts:
            layers["water_flag"] = counts["quality"] & QA_PIXEL_WATER != 0
        for band in BANDS:
            layers[band] = np.multiply(counts[band], keep, dtype=np.float32)
            if self.scales:
                layers[band] *= self.scales[band][0]
                layers[band] += self.scales[band][1]
        return layers

    def _counts(self, band: str, counts: np.ndarray, missing: np.ndarray) -> np.ndarray:
        """A band's stored numbers as counts. Those tagged as no data, or out of range, are marked in `missing`."""
        low, high = (0, 65535) if band == "quality" else (1, self.highest_count)
        nodata = self.bands[band].raster.nodata
        if band in self.scaled:
            if nodata is not None:
                missing |= counts == nodata
            scale, offset = self.scales[band]
            with np.errstate(over="ignore"):
                counts = (counts.astype(np.float32) - np.float32(offset)) / np.float32(scale)
            np.rint(counts, out=counts)  # or rounding errors could choose other anchors than the counts do
        elif nodata is not None and low <= nodata <= high:
            missing |= counts == (int(nodata) if nodata == int(nodata) else nodata)
        if counts.dtype.kind == "u" and np.iinfo(counts.dtype).max <= high:
            missing |= counts < low
            return counts
        valid = (counts >= low) & (counts <= high)
        missing |= ~valid
        return np.where(valid, counts, 0)
