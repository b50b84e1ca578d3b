"""Whole land cover for saved runs whose `land_cover.tif` lacks the pixels under that date's clouds."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Doubt
from evapolab.errors import InputError
from evapolab.inputs.geo.ground import Ground
from evapolab.inputs.scenes.quality import Quality
from evapolab.model.engine.execution import blocks_of
from evapolab.model.store.geotiffs import LayerFiles, Reader
from evapolab.model.store.records import RECORD, RunRecord, grid_from
from evapolab.model.store.run_folders import layer_files, read_record, refusing_damage

_MASKED = int(Quality.WATER) - 1  # the bits that readers set


def _ground(record: RunRecord) -> tuple[object, str | None]:
    """The grid, and the checksum of the land-cover map."""
    scene = record["inputs"]["scene"]
    path = (scene["opened_with"] or {}).get("land_cover")
    return record["grid"], next((file["sha256"] for file in scene["files"] if file["path"] == path), None)


def _dates_with_cover(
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


def pieced_cover(
    name: str,
    folder: Path,
    record: RunRecord,
    may_read: Callable[[Path], bool],
    outside: Callable[[Window], np.ndarray],
) -> Reader:
    """Each pixel's class from the first date that saw it. It warns of the pixels that none saw."""
    dates, grid = tuple(_dates_with_cover(name, folder, record, may_read)), grid_from(record["grid"])

    def pieced(window: Window) -> tuple[np.ndarray, np.ndarray]:
        unseen = ~outside(window)
        cover = np.full(unseen.shape, np.nan, np.float32)
        for read in dates:
            if not unseen.any():
                break
            layers = read(window)
            seen = (layers.pop("quality") & _MASKED) == 0 if "quality" in layers else np.zeros_like(unseen)
            seen |= np.isfinite(list(layers.values())).any(axis=0)
            np.copyto(cover, layers[name], where=seen & unseen)
            unseen &= ~seen
        return cover, unseen

    ground = Ground(grid)
    if lacking := sum(ground.square_metres(block).sum(where=pieced(block)[1]) for block in blocks_of(grid)):
        doubt = Doubt(
            "The classes of {run} lack up to {unseen:,.1f} ha, so area_ha is only a part of each. The run was "
            "saved with no land cover under its clouds, and its input files were not found. Put them beside the "
            "run's folder.",
            run=record["name"],
            unseen=lacking / 10_000,
        )
        warnings.warn(doubt, stacklevel=2)
    return lambda window: {name: pieced(window)[0]}
