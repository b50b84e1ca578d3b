"""Whole land cover for saved runs whose `land_cover.tif` lacks the pixels under that date's clouds."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from rasterio.windows import Window

from evapolab.errors import InputError
from evapolab.inputs.scenes.quality import Quality
from evapolab.model.results.layer_sets import UNSEEN
from evapolab.model.store.geotiffs import LayerFiles
from evapolab.model.store.records import RECORD, RunRecord
from evapolab.model.store.run_folders import layer_files, read_record, refusing_damage

_MASKED = int(Quality.WATER) - 1  # the bits that readers set


@dataclass(frozen=True)
class PiecedCover:
    """Each pixel's class from the first date that saw it, and `UNSEEN` where none did."""

    name: str
    dates: Sequence[LayerFiles]
    outside: Callable[[Window], np.ndarray]

    def __call__(self, window: Window) -> dict[str, np.ndarray]:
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
        return {self.name: cover, UNSEEN: unseen}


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
