"""The pixels of a stack, as the counts that USGS stores, whether or not the export has scaled them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Message, joined
from evapolab.errors import InputError
from evapolab.inputs.geo.rasters import Block, Raster
from evapolab.inputs.scenes.landsat.clouds import SpectralScreen
from evapolab.inputs.scenes.landsat.image import LandsatImage
from evapolab.inputs.scenes.scene import REFLECTIVE_BANDS

Scales = Mapping[str, tuple[float, float]]
_STRIP_ROWS = 16
_STRIPS, _ENOUGH = 5, 2000  # a sample takes this many strips, and more until it has this many values


@dataclass(frozen=True, eq=False)
class Stack:
    """For each of our names, a file and the band in it."""

    bands: Mapping[str, tuple[Raster, int]]

    def stored(self, window: Window) -> dict[str, np.ndarray]:
        """Each file is read once, since it may keep a pixel's bands together."""
        found: dict[str, np.ndarray] = {}
        for path, raster in {raster.path: raster for raster, _ in self.bands.values()}.items():
            held = {name: band for name, (own, band) in self.bands.items() if own.path == path}
            found |= zip(held, raster.stored(window, list(held.values())), strict=True)
        return found

    def sample(self) -> dict[str, np.ndarray]:
        """Each band's values in strips spread over the scene, much of which may be fill."""
        strips = list((grid := self.bands["red"][0].grid).blocks(_STRIP_ROWS, grid.shape[1]))
        parts: dict[str, list[np.ndarray]] = {name: [] for name in self.bands}
        for count, index in enumerate(np.argsort((np.arange(len(strips)) * 0.618) % 1), 1):
            for name, values in self.stored(strips[index]).items():
                fill = (values == 0) | (values == self.bands[name][0].nodata) | (values <= -999)
                # Fill that was scaled with the rest has become the offset.
                fill |= ~np.isfinite(values) | np.isclose(values, 149 if name == "thermal" else -0.2)
                parts[name].append(values[~fill])
            if count >= _STRIPS and sum(map(len, parts["thermal"])) >= _ENOUGH:
                break
        return {name: np.concatenate(values) for name, values in parts.items()}


def is_scaled(band: str, sample: np.ndarray, title: str) -> bool:
    """Whether a Level-2 band holds reflectance or kelvin rather than counts. Anything else is refused."""
    middle = float(np.median(sample))
    if band == "thermal":
        scaled, counts, unit = 170 < middle < 380, sample.max() > 10_000, "kelvin"
        cure = Message("Add 273.15 to °C.") if -100 < middle < 100 else ""
        if sample.dtype == np.int16:
            counts = False
            cure = Message("Signed 16-bit integers cannot hold the counts of a surface above freezing.")
    else:
        scaled, counts = sample.dtype.kind == "f" and -0.2 < middle < 1.6, 4000 <= middle <= 65535
        unit, cure = (
            Message("reflectance from 0 to 1"),
            Message("Divide reflectance that is × 10,000 by that number."),
        )
    if not (scaled or counts):
        fault = Message(
            "{title} holds values near {middle:.5g}, which are neither this product's digital numbers nor {unit}. "
            "Export it as stored, or with the product's scale and offset applied.",
            title=title,
            middle=middle,
            unit=unit,
        )
        raise InputError(joined([fault, cure]))
    return bool(scaled)


@dataclass(frozen=True, eq=False)
class _Read:
    """A band of the one window that was read."""

    counts: np.ndarray
    nodata: float | None

    def stored(self, window: Window) -> np.ndarray:
        return self.counts


@dataclass(frozen=True, eq=False)
class StackImage:
    """As `LandsatImage`. The bands in `scaled` hold physical values."""

    stack: Stack
    highest_count: int
    screen: str | SpectralScreen
    scales: Scales
    scaled: frozenset[str]

    def read(self, window: Window) -> Mapping[str, np.ndarray]:
        return self.block(window)[...]

    def block(self, window: Window) -> Block:
        stored = self.stack.stored(window)
        bands = {name: _Read(values, self.stack.bands[name][0].nodata) for name, values in stored.items()}
        blank = np.all([stored[name] == 0 for name in REFLECTIVE_BANDS], axis=0) if self.scaled else False
        for name in self.scaled:
            scale, offset = self.scales[name]
            with np.errstate(over="ignore"):
                counts = (stored[name].astype(np.float32) - np.float32(offset)) / np.float32(scale)
            np.rint(counts, out=counts)  # or rounding errors could choose other anchors than the counts do
            counts[blank | (stored[name] == bands[name].nodata)] = 0
            bands[name] = _Read(counts, None)
        block = LandsatImage(bands, self.highest_count, self.screen, self.scales).block(window)
        bands.clear()  # the block's `convert` may outlive its pixels, and must not keep them in memory
        return block
