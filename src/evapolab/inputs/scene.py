"""One satellite image, whatever the sensor."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, Protocol

import numpy as np
from rasterio.windows import Window

from evapolab.inputs.grid import Grid
from evapolab.inputs.legends import Legend

REFLECTIVE_BANDS = ("blue", "green", "red", "nir", "swir1", "swir2")


class Source(Protocol):
    """Named arrays on a scene's grid, read a window at a time.

    A source can be pickled and read from several threads, and a pixel's value never depends on the
    window it was read in. Callers do not write to the arrays.
    """

    def read(self, window: Window) -> Mapping[str, np.ndarray]: ...


@dataclass(frozen=True, eq=False)
class Block:
    """A window as it is stored. Indexing converts only the part asked for, which saves time and memory."""

    stored: Mapping[str, np.ndarray]
    convert: Callable[[dict[str, np.ndarray]], Mapping[str, np.ndarray]] = dict

    def __getitem__(self, index: Any) -> Mapping[str, np.ndarray]:
        return self.convert({key: array[index] for key, array in self.stored.items()})


def read_block(source: Source, window: Window) -> Block:
    """A window of any source. One that has a `block` method stores its `mask` ready for use."""
    return source.block(window) if hasattr(source, "block") else Block(source.read(window))


@dataclass(frozen=True, eq=False)
class Scene:
    """An image with its time, sun and grid. Pixels stay on disk until a layer needs them.

    `image` gives float32 `blue green red nir swir1 swir2 thermal`, and `mask` (uint8 `Quality` bits).
    Wherever the mask is not 0, every band is NaN. At level `counts` the bands are digital numbers; at
    level `surface` they are surface reflectance and surface temperature [K].

    `constants` turns counts into physical values. For each band, `thermal` included, it holds
    `<band>_l_min`, `_l_max`, `_q_min` and `_q_max`; for each reflective band either `<band>_gain` and
    `_offset` (reflectance gains) or `<band>_esun`; and `k1` and `k2`.

    `ancillary` maps `elevation` [m], `slope` and `aspect` [degrees, clockwise from north] and
    `land_cover` and `pure_land_cover` (codes of the `legend`), where the scene has them,
    to a source that gives that name as float32.

    `opened_with` holds the arguments of `open_scene` as JSON values; None if they cannot be written down.
    """

    name: str
    sensor: Literal["TM", "ETM+", "OLI", "MODIS"]
    platform: str
    level: Literal["counts", "surface"]
    time: datetime
    sun_elevation: float
    grid: Grid
    image: Source = field(repr=False)
    constants: Mapping[str, float] = field(default_factory=dict, repr=False)
    ancillary: Mapping[str, Source] = field(default_factory=dict, repr=False)
    legend: Legend = field(default_factory=dict, repr=False)
    files: tuple[Path, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    simulated: bool = False
    opened_with: Mapping[str, Any] | None = field(default=None, repr=False)
