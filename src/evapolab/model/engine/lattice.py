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

from evapolab._messages import Message
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.rasters import Source, read_block
from evapolab.model.engine.execution import blocks_of, map_in_order
from evapolab.model.engine.spill import Spilled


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
        blocks = map_in_order(
            partial(_thin, source, self.stride), windows, Message("Surveying the scene"), portable
        )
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
    block = source.survey_block(window) if isinstance(source, Spilled) else read_block(source, window)
    kept = np.s_[-window.row_off % stride :: stride, -window.col_off % stride :: stride]
    thinned = {key: array.copy() for key, array in block[kept].items()}
    return thinned, block.stored["mask"] != 0 if "mask" in thinned else None


def lattice_for(grid: Grid, survey_pixels: int) -> Lattice:
    return Lattice(grid, math.ceil(math.sqrt(grid.size / survey_pixels)))
