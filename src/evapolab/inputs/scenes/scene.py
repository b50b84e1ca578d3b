"""One satellite image, whatever the sensor."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal

from evapolab._cards import card
from evapolab._messages import Message, joined
from evapolab.inputs.files.arguments import Arguments
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.rasters import Source
from evapolab.inputs.scenes.legends import Legend

REFLECTIVE_BANDS = ("blue", "green", "red", "nir", "swir1", "swir2")
BANDS = (*REFLECTIVE_BANDS, "thermal")


@dataclass(frozen=True, eq=False, repr=False)
class Scene:
    """An image with its time, sun and grid. Pixels stay on disk until a layer needs them.

    `image` gives float32 `blue green red nir swir1 swir2 thermal`, and `mask` (uint8 `Quality` bits).
    Wherever the mask is not 0, every band is NaN. At level `counts` the bands are digital numbers; at
    level `surface` they are surface reflectance and surface temperature [K]. A product that marks open
    water gives the boolean `water_flag` too.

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
    image: Source
    constants: Mapping[str, float] = field(default_factory=dict)
    ancillary: Mapping[str, Source] = field(default_factory=dict)
    legend: Legend = field(default_factory=dict)
    files: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    simulated: bool = False
    opened_with: Arguments | None = None

    def __repr__(self) -> str:
        return f"<{self._title()}: {self._overpass()}, {self._size()}>"

    def _repr_html_(self) -> str:
        longitude, latitude = self.grid.centre
        width, height = (f"{side:.3g}" if side < 100 else f"{side:.0f}" for side in self.grid.pixel_metres)
        values = (
            Message("digital numbers")
            if self.level == "counts"
            else Message("surface reflectance and temperature")
        )
        sensor = Message("your own bands") if self.platform == "own" else joined([self.platform, self.sensor])
        overpass = Message("{time}, sun {sun:.1f}° high", time=self._overpass(), sun=self.sun_elevation)
        side = width if width == height else f"{width} × {height}"
        cover = Message("none")
        if "land_cover" in self.ancillary:
            file, count = self._file_of("land_cover"), len(self.legend)
            cover = Message("{file}, with no legend", file=file)
            if count:
                cover = Message("{file}, with a legend of {count} classes", file=file, count=count)
        facts: dict[str, str] = {
            Message("Sensor"): sensor,
            Message("Values"): values,
            Message("Overpass"): overpass,
            Message("Centre"): f"latitude {latitude:.4f}, longitude {longitude:.4f}",
            Message("Size"): Message("{size} (rows × columns) of {side} m", size=self._size(), side=side),
            Message("CRS"): self.grid.crs_name,
            Message("DEM"): self._file_of("dem") if "elevation" in self.ancillary else Message("none"),
            Message("Land cover"): cover,
        }
        return card(self._title(), facts, self.notes)

    def _title(self) -> str:
        if self.simulated:
            return Message("Simulated scene {name}", name=self.name)
        return Message("Scene {name}", name=self.name)

    def _overpass(self) -> str:
        return f"{self.time:%Y-%m-%d %H:%M %Z}".strip()

    def _size(self) -> str:
        return f"{self.grid.shape[0]:,} × {self.grid.shape[1]:,} pixels"

    def _file_of(self, argument: str) -> str:
        path = (self.opened_with or {}).get(argument)
        return Path(path).name if isinstance(path, str) else Message("given")
