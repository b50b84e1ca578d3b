"""How much of an area a scene sees, how much of that is cloud, and where it has no temperature."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from affine import Affine
from rasterio.features import geometry_mask
from shapely.geometry.base import BaseGeometry

from evapolab._locations import cache
from evapolab.inputs.files.writing import write_whole
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.online.place import fingerprint, grid_around
from evapolab.inputs.online.services import Services
from evapolab.inputs.online.windows import grid_of, open_remote, read_on
from evapolab.inputs.scenes.areas import in_pixels
from evapolab.inputs.scenes.landsat.clouds import quality_table
from evapolab.inputs.scenes.quality import Quality

QA_FILL, BAND_FILL = 1, 0


@dataclass
class Coverage:
    """One scene over one area. Each percentage is measured once, and remembered on disk."""

    services: Services
    outline: BaseGeometry
    qa_href: str
    thermal_href: str

    def cloud_covered_and_holes(self, max_cloud: float) -> tuple[float, float, float]:
        """The thermal band is much larger than QA_PIXEL, so holes are not sought in a scene that is too cloudy."""
        cloud, seen = self._remembered(self.qa_href, self._cloud_and_seen)
        if seen > 0 and cloud <= max_cloud:
            holes, covered = self._remembered(self.thermal_href, self._holes_and_covered)
            return cloud, covered, holes
        return cloud, seen, 0.0

    def _cloud_and_seen(self) -> tuple[float, float]:
        """Cloud and shadow as a percentage of what the scene sees of the area; and that, of the whole area."""
        _, _, quality = self._quality
        seen = quality[quality & int(Quality.NO_DATA) == 0]
        cloudy = int((seen & int(Quality.CLOUD | Quality.SHADOW) > 0).sum())
        return 100 * cloudy / max(seen.size, 1), 100 * seen.size / quality.size

    def _holes_and_covered(self) -> tuple[float, float]:
        """The percentages of the area that the scene sees without a surface temperature, and with one."""
        grid, inside, quality = self._quality
        with open_remote(self.services, self.thermal_href, keep=True) as file:
            empty = read_on(file, grid, BAND_FILL)[inside] == BAND_FILL
        seen = quality & int(Quality.NO_DATA) == 0
        return 100 * float((seen & empty).mean()), 100 * float((seen & ~empty).mean())

    @cached_property
    def _quality(self) -> tuple[Grid, np.ndarray, np.ndarray]:
        """The grid around the area, which of its pixels are inside, and the quality of those."""
        with open_remote(self.services, self.qa_href) as file:
            grid = grid_around(self.outline, grid_of(file))
            quality = quality_table("QA_PIXEL")[read_on(file, grid, QA_FILL)]
        shape = in_pixels(self.outline, "EPSG:4326", grid)
        inside = geometry_mask([shape], grid.shape, Affine.identity(), invert=True)
        inside |= not inside.any()  # an area that holds no pixel's centre
        return grid, inside, quality[inside]

    def _remembered(self, href: str, measure: Callable[[], tuple[float, float]]) -> tuple[float, float]:
        path = cache() / "clouds" / f"{fingerprint(self.outline, href)}.json"
        with suppress(OSError, ValueError, TypeError):
            first, second = map(float, json.loads(path.read_bytes()))
            return first, second
        found = measure()
        with suppress(OSError):
            write_whole(path, json.dumps(found).encode())
        return found
