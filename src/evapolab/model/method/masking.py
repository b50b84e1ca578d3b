"""How much of a scene is masked, and which pixels lie next to the mask."""

import numpy as np

from evapolab._messages import Arg
from evapolab.errors import InputError
from evapolab.inputs.scenes.quality import Quality
from evapolab.inputs.scenes.scene import Scene
from evapolab.model.engine.lattice import Lattice


def near_masked(masked: np.ndarray, lattice: Lattice, anchor_buffer: int) -> np.ndarray:
    """True at lattice pixels with a masked pixel within `anchor_buffer` full-size pixels."""

    def spread_down(flags: np.ndarray) -> np.ndarray:
        near = flags[:: lattice.stride].copy()
        rows = np.arange(0, len(flags), lattice.stride)
        for shift in range(-anchor_buffer, anchor_buffer + 1):
            near |= flags[np.clip(rows + shift, 0, len(flags) - 1)]
        return near

    if not masked.any():
        return np.zeros(lattice.grid.shape, bool)
    full = np.unpackbits(masked, axis=0, count=lattice.full.shape[0]).view(bool)
    return np.ascontiguousarray(spread_down(np.ascontiguousarray(spread_down(full).T)).T)


def masked_percent(mask: np.ndarray, scene: Scene, max_masked_percent: float) -> float:
    """The share of imaged pixels that are masked [%]. Too much is refused, rather than mapped as nothing."""
    imaged = np.count_nonzero((mask & int(Quality.NO_DATA | Quality.OUTSIDE_AREA)) == 0)
    if not imaged:
        raise InputError(
            "{scene} has no data in this area: 100 % of it is masked as fill or gaps. Choose an area inside the "
            "image, or another scene.",
            scene=scene.name,
        )
    clear = mask.size - np.count_nonzero(mask)
    percent = float(100 * (1 - clear / imaged))
    if percent > max_masked_percent or not clear:
        raise InputError(
            "{percent:.1f} % of {scene} is masked as cloud, shadow, snow, poor data or too wide a view, above the "
            "limit of {limit:g} %. Choose a clearer date or area, or raise {setting}.",
            percent=percent,
            scene=scene.name,
            limit=max_masked_percent,
            setting=Arg("max_masked_percent"),
        )
    return percent
