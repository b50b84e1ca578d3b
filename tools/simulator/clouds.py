"""Fair-weather cumulus and its shadows."""

import numpy as np
from scipy.ndimage import shift

from simulator.area import Area
from simulator.optics import Values
from simulator.plan import Position

HEIGHT = 1300.0  # m above the ground


def cumulus(
    area: Area, puffs: dict[Position, float], w: Values, rng: np.random.Generator, scale: float = 1
) -> tuple[np.ndarray, np.ndarray]:
    """Opacity of cloud, and depth of shadow, both 0 to 1. `puffs` gives the radius [m] at each position."""
    east, south = area.centres()
    body = np.max([1 - np.hypot(east - x, south - y) / radius for (x, y), radius in puffs.items()], axis=0)
    cloud = 1 - np.exp(
        -3 * np.maximum(body + 0.2 * area.pattern(rng, 60 * scale, 140 * scale, 350 * scale), 0)
    )
    reach = HEIGHT / w["sun_up"] / area.pixel
    shadow = shift(cloud, (reach * w["sun_north"], -reach * w["sun_east"]), order=1)
    return cloud, np.minimum(1.6 * shadow, 1)
