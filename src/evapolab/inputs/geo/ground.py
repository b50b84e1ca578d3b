"""The size and bearing of each pixel on the ground, which in many projections change across a grid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from rasterio.windows import Window

from evapolab.inputs.geo.coordinates import Knots
from evapolab.inputs.geo.grid import Footprint, Grid

_KNOT_METRES = 5000  # a projection's scale is as good as linear over this distance


@dataclass(frozen=True)
class Ground:
    """A grid that is true to scale all over, as UTM is in its zone, keeps the pixel size that it states."""

    grid: Grid

    @cached_property
    def is_true_to_scale(self) -> bool:
        rows, columns = np.meshgrid(*(np.linspace(0, size - 1, 3) for size in self.grid.shape))
        return self.grid.is_true_to_scale(self.grid.footprint(rows, columns))

    def _at_knots(self, window: Window) -> tuple[Knots, Footprint]:
        knots = Knots(window, max(1, int(_KNOT_METRES / max(self.grid.pixel_metres))))
        return knots, self.grid.footprint(*knots.pixels)

    def square_metres(self, window: Window) -> np.ndarray:
        """The area of each pixel."""
        if self.is_true_to_scale:
            return np.broadcast_to(np.prod(self.grid.pixel_metres), (int(window.height), int(window.width)))
        knots, found = self._at_knots(window)
        return knots.between(np.abs(found.width * found.height))

    def footprints(self, window: Window) -> Footprint:
        """As float32. What is the same for every pixel is given once."""
        knots, found = self._at_knots(window)
        turn = knots.between(found.turn.astype(np.float32))
        if self.is_true_to_scale:
            sides = [np.array(metres, np.float32) for metres in (*self.grid.pixel_metres, 0)]
        else:
            sides = [knots.between(metres.astype(np.float32)) for metres in found[:3]]
        return Footprint(sides[0], sides[1], sides[2], turn)
