"""Layers to tiled, compressed GeoTIFFs and back, a block at a time."""

import errno
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
from rasterio.errors import RasterioError
from rasterio.windows import Window

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.model.engine.execution import blocks_of, current, map_in_order
from evapolab.model.engine.program import Program

TILE = 256
_CACHE_BYTES = 64 * 2**20  # GDAL would otherwise keep up to 5 % of the machine's memory in unwritten tiles

Reader = Callable[[Window], dict[str, np.ndarray]]
"""From a window to named layers in it."""

Attributes = Mapping[str, str | list[int]]


def profile(grid: Grid, flags: bool = False) -> dict[str, object]:
    """How every layer is stored."""
    return {
        **{"driver": "GTiff", "count": 1, "height": grid.shape[0], "width": grid.shape[1]},
        **{"crs": grid.crs, "transform": grid.transform, "bigtiff": "if_safer"},
        **{"dtype": "uint16" if flags else "float32", "nodata": None if flags else np.nan},
        **{"tiled": True, "blockxsize": TILE, "blockysize": TILE},
        **{"compress": "deflate", "zlevel": 1, "predictor": 2 if flags else 3},
    }


def _with_totals(read: Reader, window: Window) -> dict[str, tuple[np.ndarray, float, int]]:
    blocks = {}
    for name, values in read(window).items():
        known = np.isfinite(values)
        blocks[name] = values, float(values.sum(where=known, dtype=float)), int(np.count_nonzero(known))
    return blocks


def write_layers(
    folder: Path,
    grid: Grid,
    read: Reader,
    attributes: Mapping[str, Attributes],
    touches: Callable[[Window], bool] | None = None,
) -> dict[str, float]:
    """Write `<name>.tif` for each name in `attributes`, and return each layer's mean.

    Only the blocks that `touches` accepts are read. GDAL fills the others with no data.
    """
    totals = {name: np.zeros(2) for name in attributes}
    windows = list(filter(touches, blocks_of(grid, len(attributes))))
    try:
        with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES), ExitStack() as stack:
            files = {}
            for name, tags in attributes.items():
                options = profile(grid, flags="flag_masks" in tags) | {"num_threads": current().threads}
                files[name] = file = stack.enter_context(
                    rasterio.open(folder / f"{name}.tif", "w", **options)
                )
                file.update_tags(1, **tags)
                file.descriptions, file.units = (tags["long_name"],), (tags["units"],)
            blocks = map_in_order(
                partial(_with_totals, read), windows, Message("Writing the maps"), isinstance(read, Program)
            )
            for window, block in zip(windows, blocks, strict=True):
                for name, (values, total, count) in block.items():
                    files[name].write(values[np.newaxis], window=window)
                    totals[name] += total, count
        for name in attributes:
            _check_whole(folder / f"{name}.tif")
    except RasterioError as error:
        raise OSError(
            errno.EIO, Message("a map could not be written ({error})", error=error.__cause__ or error)
        ) from error
    return {name: float(total / count) for name, (total, count) in totals.items() if count}


def _check_whole(path: Path) -> None:
    """GDAL writes its last tiles as it closes a file, and raises nothing if the disk is full by then."""
    size = path.stat().st_size
    with rasterio.open(path, driver="GTiff") as file:
        for (row, column), _ in file.block_windows(1):
            start, length = (
                int(file.get_tag_item(f"BLOCK_{item}_{column}_{row}", "TIFF", bidx=1) or 0)
                for item in ("OFFSET", "SIZE")
            )
            if not length or start + length > size:
                raise OSError(errno.ENOSPC, Message("{file} was cut short", file=path.name))


@dataclass(frozen=True)
class LayerFiles:
    """Reads windows of saved layers, for as long as their folder holds the result that was opened."""

    folder: Path
    names: tuple[str, ...]
    shape: tuple[int, int]
    mark: Callable[[], str | None]  # of the result that the folder holds now
    opened: str | None  # the mark of the one that was opened

    def __call__(self, window: Window) -> dict[str, np.ndarray]:
        try:
            return {name: self._read(self.folder / f"{name}.tif", window) for name in self.names}
        finally:  # afterwards, or the folder could be replaced between the check and the reading
            if self.mark() != self.opened:
                raise InputError(
                    "{folder} was replaced or removed after it was opened. Open it again, and make anew whatever "
                    "you made from it.",
                    folder=self.folder,
                )

    def _read(self, path: Path, window: Window) -> np.ndarray:
        try:
            with rasterio.open(path, driver="GTiff") as file:
                if file.shape != self.shape:
                    raise InputError(
                        "{path} is not the size that its run recorded. Save the run again.", path=path
                    )
                return file.read(1, window=window)
        except RasterioError as error:
            raise InputError(
                "{path} is missing or damaged. Restore it, or save the run again.", path=path
            ) from error
