"""Cloud, shadow and snow: from a quality band, or else from each pixel's own spectrum."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from evapolab import steps
from evapolab._messages import Doubt
from evapolab.inputs.scenes.quality import Quality

QA_PIXEL_WATER = 1 << 7
BRIGHT_BLUE = 0.2
WARMEST_CLOUD = 300.0
WARMEST_SNOW = 283.0
SCREENING_NOTE = Doubt(
    "There is no usable quality band, so cloud and snow were screened pixel by pixel as bright, white and colder "
    "than {kelvin:g} K. Thin cloud, cloud edges and shadows may remain: look at the anchors.",
    kelvin=WARMEST_CLOUD,
)


@cache
def quality_table(kind: str) -> np.ndarray:
    """The `Quality` bits for every value of a Collection 2 `QA_PIXEL` or a Collection 1 `BQA`."""
    qa = np.arange(65536)
    if kind == "QA_PIXEL":  # bits 1 to 3: widened cloud, cirrus, cloud
        cloud, shadow, snow = qa & 0b1110 > 0, qa & 16 > 0, qa & 32 > 0
    else:  # pairs of bits, where 3 is high confidence
        shadow, snow, cirrus = (qa >> bit & 3 == 3 for bit in (7, 9, 11))
        cloud = (qa & 16 > 0) | cirrus
    bits = cloud * int(Quality.CLOUD) + shadow * int(Quality.SHADOW) + snow * int(Quality.SNOW)
    return np.where(qa & 1, int(Quality.NO_DATA), bits).astype(np.uint8)


def has_bqa_layout(sample: np.ndarray) -> bool:
    """Whether quality values follow Collection 1, whatever the file is called.

    Most BQA values have bits 5, 7 and 9 but not 13. In QA_PIXEL that would be snow without the high
    confidence that defines it.
    """
    qa = sample[(sample > 1) & (sample < 65535)].astype(np.uint16)
    return qa.size > 0 and bool(np.mean(qa & 0b10_0010_1010_0000 == 0b10_1010_0000) > 0.5)


@dataclass(frozen=True)
class SpectralScreen:
    """A cautious test for thick cloud and snow, after the first pass of Fmask (Zhu and Woodcock, 2012).

    It takes stored counts. `scales` turn them into reflectance, and the thermal band into radiance
    where `k1_k2` is given, else into kelvin.
    """

    scales: Mapping[str, tuple[float, float]]
    k1_k2: tuple[float, float] | None
    saturated: float

    def __call__(self, counts: Mapping[str, np.ndarray], missing: np.ndarray) -> np.ndarray:
        mask = np.zeros(missing.shape, np.uint8)
        scale, offset = self.scales["blue"]
        threshold = min(round((BRIGHT_BLUE - offset) / scale), int(self.saturated))
        bright = np.flatnonzero((counts["blue"] >= threshold) & ~missing)
        if bright.size:
            mask.flat[bright] = self._classify({b: counts[b].take(bright) for b in self.scales})
        return mask

    def _classify(self, counts: Mapping[str, np.ndarray]) -> np.ndarray:
        value = {band: counts[band].astype(np.float32) * a + b for band, (a, b) in self.scales.items()}
        blue, green, red, nir, swir1 = (value[b] for b in ("blue", "green", "red", "nir", "swir1"))
        temperature = value["thermal"]
        if self.k1_k2:
            temperature = np.asarray(
                steps.surface_temperature(np.maximum(temperature, 0.01), 1.0, *self.k1_k2)
            )
        # Bare soil is redder than cloud. A saturated blue band hides that, and cannot count against cloud.
        white = (blue - 0.5 * red > 0.08) | (counts["blue"] >= self.saturated)
        snow = (green - swir1 > 0.4 * (green + swir1)) & (nir > 0.11) & (temperature < WARMEST_SNOW)
        cloud = white & (nir > 0.75 * swir1) & (value["swir2"] > 0.03) & (temperature < WARMEST_CLOUD)
        return np.where(snow, int(Quality.SNOW), cloud * int(Quality.CLOUD))
