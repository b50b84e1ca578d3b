"""How much of an area a scene sees, how much of that is cloud, and where it has no temperature."""

import json
from collections.abc import Callable
from contextlib import suppress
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


class Coverage:
    """One scene over one area. Each percentage is measured once, and remembered on disk."""

    def __init__(self, services: Services, qa_href: str, outline: BaseGeometry) -> None:
        self._services, self._qa_href, self._outline = services, qa_href, outline

    def cloud_and_seen(self) -> tuple[float, float]:
        """Cloud and shadow as a percentage of what the scene sees of the area; and that, of the whole area."""

        def measure() -> tuple[float, float]:
            _, _, quality = self._quality
            seen = quality[quality & int(Quality.NO_DATA) == 0]
            cloudy = int((seen & int(Quality.CLOUD | Quality.SHADOW) > 0).sum())
            return 100 * cloudy / max(seen.size, 1), 100 * seen.size / quality.size

        return self._remembered(self._qa_href, measure)

    def holes_and_covered(self, thermal_href: str) -> tuple[float, float]:
        """The percentages of the area that the scene sees without a surface temperature, and with one."""

        def measure() -> tuple[float, float]:
            grid, inside, quality = self._quality
            with open_remote(self._services, thermal_href, keep=True) as file:
                empty = read_on(file, grid, BAND_FILL)[inside] == BAND_FILL
            seen = quality & int(Quality.NO_DATA) == 0
            return 100 * float((seen & empty).mean()), 100 * float((seen & ~empty).mean())

        return self._remembered(thermal_href, measure)

    @cached_property
    def _quality(self) -> tuple[Grid, np.ndarray, np.ndarray]:
        """The grid around the area, which of its pixels are inside, and the quality of those."""
        with open_remote(self._services, self._qa_href) as file:
            grid = grid_around(self._outline, grid_of(file))
            quality = quality_table("QA_PIXEL")[read_on(file, grid, QA_FILL)]
        shape = in_pixels(self._outline, "EPSG:4326", grid)
        inside = geometry_mask([shape], grid.shape, Affine.identity(), invert=True)
        inside |= not inside.any()  # an area that holds no pixel's centre
        return grid, inside, quality[inside]

    def _remembered(self, href: str, measure: Callable[[], tuple[float, float]]) -> tuple[float, float]:
        path = cache() / "clouds" / f"{fingerprint(self._outline, href)}.json"
        with suppress(OSError, ValueError, TypeError):
            first, second = map(float, json.loads(path.read_bytes()))
            return first, second
        found = measure()
        with suppress(OSError):
            write_whole(path, json.dumps(found).encode())
        return found
