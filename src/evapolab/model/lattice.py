"""The survey: the pixels that a run keeps in memory, calibrates on and previews.

For a small scene that is every pixel. For a large one it is every n-th pixel of every n-th row, which
bounds memory and does not depend on how the scene is cut into blocks.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from rasterio.windows import Window

from evapolab.errors import InputError
from evapolab.inputs.grid import Grid
from evapolab.inputs.quality import Quality
from evapolab.inputs.scene import Scene, Source, read_block
from evapolab.model.execution import blocks_of, map_in_order


@dataclass(frozen=True)
class Lattice:
    """Every `stride`-th pixel of the `full` grid."""

    full: Grid
    stride: int

    @property
    def grid(self) -> Grid:
        return self.full.thinned(self.stride)

    def read(self, source: Source, portable: bool = True) -> Mapping[str, np.ndarray]:
        """A source's arrays on the lattice. With a `mask` comes `masked`: its full-size bits, packed."""
        if self.stride == 1:
            arrays = dict(source.read(self.full.window))
            masked = arrays["mask"] != 0 if "mask" in arrays else None
        else:
            arrays, masked = self._read_blocks(source, portable)
        if masked is not None:
            arrays["masked"] = np.packbits(masked, axis=0)
        return arrays

    def _read_blocks(self, source: Source, portable: bool) -> tuple[dict[str, np.ndarray], np.ndarray | None]:
        arrays: dict[str, np.ndarray] = {}
        masked = np.zeros(self.full.shape, bool)
        windows = blocks_of(self.full)
        blocks = map_in_order(partial(_thin, source, self.stride), windows, "Surveying the scene", portable)
        for window, (thinned, block_masked) in zip(windows, blocks, strict=True):
            row, column = -(-window.row_off // self.stride), -(-window.col_off // self.stride)
            for key, part in thinned.items():
                if key not in arrays:
                    arrays[key] = np.empty(self.grid.shape, part.dtype)
                arrays[key][row : row + part.shape[0], column : column + part.shape[1]] = part
            if block_masked is not None:
                masked[window.toslices()] = block_masked
        return arrays, masked if "mask" in arrays else None


def _thin(source: Source, stride: int, window: Window) -> tuple[dict[str, np.ndarray], np.ndarray | None]:
    block = read_block(source, window)
    kept = np.s_[-window.row_off % stride :: stride, -window.col_off % stride :: stride]
    thinned = {key: array.copy() for key, array in block[kept].items()}
    return thinned, block.stored["mask"] != 0 if "mask" in thinned else None


def lattice_for(grid: Grid, survey_pixels: int) -> Lattice:
    return Lattice(grid, math.ceil(math.sqrt(grid.size / survey_pixels)))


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
            f"{scene.name} has no data in this area: 100 % of it is masked as fill or gaps. "
            "Choose an area inside the image, or another scene."
        )
    clear = mask.size - np.count_nonzero(mask)
    percent = float(100 * (1 - clear / imaged))
    if percent > max_masked_percent or not clear:
        raise InputError(
            f"{percent:.1f} % of {scene.name} is masked as cloud, shadow, snow, poor data or too wide a "
            "view, above the limit "
            f"of {max_masked_percent:g} %. Choose a clearer date or area, or raise max_masked_percent."
        )
    return percent
