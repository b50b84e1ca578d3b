"""What a live run and a saved run have in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from html import escape
from typing import TYPE_CHECKING, Any
from uuid import uuid4

import numpy as np
import rioxarray  # noqa: F401 (adds the .rio accessor)
import xarray as xr
from rasterio.windows import Window

from evapolab.errors import InputError, suggest
from evapolab.inputs.grid import Grid
from evapolab.inputs.legends import Legend
from evapolab.inputs.quality import Quality
from evapolab.model.calibration import Calibration
from evapolab.model.execution import current
from evapolab.model.geotiffs import Reader
from evapolab.model.presets import changes_from
from evapolab.model.settings import Settings
from evapolab.model.story import Story
from evapolab.model.wiring import LAYERS

if TYPE_CHECKING:
    from evapolab.model.runs import Run

_OF_REFERENCE = ("etrf", "ke", "reference_et_hourly", "reference_et_daily")


@dataclass(frozen=True)
class _Windows:
    """A layer that dask can slice: only the window asked for is computed."""

    read: Reader
    name: str
    shape: tuple[int, int]
    dtype: np.dtype
    ndim: int = 2

    def __getitem__(self, key: tuple[Any, Any]) -> np.ndarray:
        rows, columns = (np.arange(size)[part] for size, part in zip(self.shape, key, strict=True))
        if not (rows.size and columns.size):
            return np.empty(rows.shape + columns.shape, self.dtype)
        top, left = int(rows.min()), int(columns.min())
        block = self.read(Window(left, top, int(columns.max()) + 1 - left, int(rows.max()) + 1 - top))
        if block[self.name].shape == rows.shape + columns.shape and all(p.step in (None, 1) for p in key):
            return block[self.name]
        return block[self.name][rows - top][..., columns - left]


def georeferenced(values: Any, grid: Grid, name: str, attributes: dict[str, Any]) -> xr.DataArray:
    x, y = grid.axes()
    array = xr.DataArray(values, {"y": y, "x": x}, ("y", "x"), name, attributes)
    array.rio.write_crs(grid.crs, inplace=True).rio.write_transform(grid.transform, inplace=True)
    return array if values.dtype.kind != "f" else array.rio.write_nodata(np.nan, inplace=True)


class Result(ABC):
    """Maps of one scene under one set of settings."""

    name: str
    preset: str
    settings: Settings
    grid: Grid
    time: datetime
    simulated: bool
    _legend: Legend
    _own_steps: Mapping[str, Any]

    @property
    @abstractmethod
    def date(self) -> date:
        """The local calendar day of the overpass."""

    @property
    @abstractmethod
    def layers(self) -> tuple[str, ...]:
        """The names that `run[name]` takes."""

    @property
    @abstractmethod
    def calibration(self) -> Calibration:
        """The anchors, the dT line and the iteration table."""

    @property
    @abstractmethod
    def notes(self) -> tuple[str, ...]:
        """What a careful user should know."""

    @abstractmethod
    def with_settings(self, *, preset: str | None = None, **settings: Any) -> "Run":
        """A new run with these changes."""

    @abstractmethod
    def explain(self, x: float, y: float, layer: str = "et_daily") -> Story:
        """The pixel at x, y (in the scene's CRS): each equation up to `layer`, with its numbers."""

    @abstractmethod
    def _reader(self, names: Sequence[str]) -> Reader:
        """A picklable function from a window to these layers at full resolution."""

    @abstractmethod
    def _preview(self, name: str) -> tuple[np.ndarray, Grid]:
        """A new array of the layer on the survey's pixels: all of them, for a small scene."""

    def __getitem__(self, name: str) -> xr.DataArray:
        """A layer: float32 with NaN where unknown, or bit flags. A large scene's is a lazy dask array."""
        self._require(name)
        if self._is_small:
            values = self._preview(name)[0]
        else:
            import dask.array

            dtype = np.dtype(np.uint16 if name == "quality" else np.float32)
            windows = _Windows(self._reader([name]), name, self.grid.shape, dtype)
            values = dask.array.from_array(
                windows,
                current().block_size,
                f"{name}-{uuid4().hex}",
                meta=np.empty((0, 0), dtype),
                fancy=False,
            )
        return georeferenced(values, self.grid, name, self._attributes(name))

    @property
    def _is_small(self) -> bool:
        """Whether the survey holds every pixel."""
        return self.grid.size <= self.settings.survey_pixels

    def __contains__(self, name: str) -> bool:
        return name in self.layers

    def _window(self, names: Sequence[str], window: Window) -> dict[str, np.ndarray]:
        return self._reader(names)(window)

    def _require(self, name: str) -> None:
        if name not in self.layers:
            raise InputError(f"This run has no layer '{name}'. {suggest(name, self.layers)}")

    def _pixel(self, x: float, y: float) -> tuple[int, int]:
        if (pixel := self.grid.index(x, y)) is None:
            raise InputError(f"The point {self.grid.outside(x, y)}")
        return pixel

    def _attributes(self, name: str) -> dict[str, Any]:
        layer = LAYERS[name]
        attributes: dict[str, Any] = {
            "long_name": layer.title,
            "units": "1" if layer.unit == "-" else layer.unit,
        }
        if name in _OF_REFERENCE:
            attributes["long_name"] += f" ({self.settings.reference})"
        if self.simulated:
            attributes["long_name"] += ", simulated"
        if name == "quality":
            attributes["flag_masks"] = [int(flag) for flag in Quality]
            attributes["flag_meanings"] = " ".join(str(flag.name).lower() for flag in Quality)
        return attributes

    def _label(self) -> str:
        """The preset and what differs from it. Runs of several dates share it, whatever their manual anchors."""
        changes = changes_from(self.preset, self.settings)
        parts = [f"{name}={value}" for name, value in changes.items() if not name.endswith("_xy")]
        return ", ".join([self.preset, *parts, *(f"own {layer}" for layer in self._own_steps)])

    def _heading(self) -> str:
        simulated = " (simulated)" if self.simulated else ""
        return f"{self.name}{simulated}, {self.date}, preset {self.preset}"

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._heading()}, {self.grid.shape[0]} × {self.grid.shape[1]} pixels>"

    def summary(self) -> "Text":
        """A few lines: the anchors, mean ET and the notes."""
        calibration = self.calibration
        lines = [f"{self._heading()}, {self.grid.shape[0]} × {self.grid.shape[1]} pixels"]
        lines.append(
            f"Anchors ({calibration.method}): dT = {calibration.slope:.4f} Ts {calibration.intercept:+.2f}"
        )
        for side, anchor in (("cold", calibration.cold), ("hot", calibration.hot)):
            lines.append(
                f"  {side:<4} x {anchor.x:.9g}, y {anchor.y:.9g}: Ts {anchor.ts:.1f} K, NDVI {anchor.ndvi:.2f}, "
                f"H {anchor.h:.0f} W/m², LE {anchor.le:.0f} W/m²"
            )
        means = self._means()
        if "et_daily" in means:
            lines.append(f"Mean daily ET: {means['et_daily']:.2f} mm")
        if "reference_et_daily" in means:
            lines.append(f"Reference ET ({self.settings.reference}): {means['reference_et_daily']:.2f} mm")
        return Text("\n".join([*lines, *(f"Note: {note}" for note in self.notes)]))

    @abstractmethod
    def _means(self) -> dict[str, float]:
        """Scene means of daily ET and the day's reference ET, and of other layers where known."""


class Text(str):
    """Text that a notebook shows as it would be printed."""

    def _repr_html_(self) -> str:
        return f'<pre style="white-space:pre-wrap">{escape(self)}</pre>'
