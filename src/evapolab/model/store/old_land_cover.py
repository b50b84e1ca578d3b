"""Whole land cover for saved runs whose `land_cover.tif` lacks the pixels under that date's clouds."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Doubt
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.ground import Ground
from evapolab.inputs.scenes.quality import Quality
from evapolab.model.engine.execution import blocks_of
from evapolab.model.store.geotiffs import LayerFiles
from evapolab.model.store.records import RECORD, RunRecord
from evapolab.model.store.run_folders import layer_files, read_record, refusing_damage

_MASKED = int(Quality.WATER) - 1  # the bits that readers set


@dataclass(frozen=True)
class PiecedCover:
    """Each pixel's class from the first date that saw it."""

    name: str
    dates: Sequence[LayerFiles]
    outside: Callable[[Window], np.ndarray]

    def __call__(self, window: Window) -> dict[str, np.ndarray]:
        return {self.name: self._pieced(window)[0]}

    def _pieced(self, window: Window) -> tuple[np.ndarray, np.ndarray]:
        unseen = ~self.outside(window)
        cover = np.full(unseen.shape, np.nan, np.float32)
        for read in self.dates:
            if not unseen.any():
                break
            layers = read(window)
            seen = (layers.pop("quality") & _MASKED) == 0 if "quality" in layers else np.zeros_like(unseen)
            seen |= np.isfinite(list(layers.values())).any(axis=0)
            np.copyto(cover, layers[self.name], where=seen & unseen)
            unseen &= ~seen
        return cover, unseen

    def warn_of_gaps(self, run: str, grid: Grid) -> None:
        ground = Ground(grid)
        unseen = sum(
            ground.square_metres(block).sum(where=self._pieced(block)[1]) for block in blocks_of(grid)
        )
        if unseen:
            warnings.warn(
                Doubt(
                    "The classes of {run} lack up to {unseen:,.1f} ha, so area_ha is only a part of each. The run "
                    "was saved with no land cover under its clouds, and its input files were not found. Put them "
                    "beside the run's folder.",
                    run=run,
                    unseen=unseen / 10_000,
                ),
                stacklevel=2,
            )


def _ground(record: RunRecord) -> tuple[object, str | None]:
    """The grid, and the checksum of the land-cover map."""
    scene = record["inputs"]["scene"]
    path = (scene["opened_with"] or {}).get("land_cover")
    return record["grid"], next((file["sha256"] for file in scene["files"] if file["path"] == path), None)


def dates_with_cover(
    name: str, folder: Path, record: RunRecord, may_read: Callable[[Path], bool]
) -> Iterator[LayerFiles]:
    """The run's own files, then those of each run beside it with the same grid and land-cover map."""

    def files(place: Path, of: RunRecord) -> LayerFiles:
        names = tuple(n for n in of["layers"] if n in (name, "land_cover", "et_daily", "quality"))
        return layer_files(place, of, names)

    yield files(folder, record)
    if _ground(record)[1] is None or not may_read(folder.parent):
        return
    for other in sorted(path.parent for path in folder.parent.glob(f"[!.]*/{RECORD}")):
        with suppress(InputError, OSError), refusing_damage(other):
            if other != folder and all(map(may_read, other.iterdir())):
                theirs = read_record(other)
                if _ground(theirs) == _ground(record) and (other / f"{name}.tif").is_file():
                    yield files(other, theirs)
