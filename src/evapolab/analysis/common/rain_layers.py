"""Rain as a layer, so that plots and zones take it as they take a run's."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import xarray as xr

from evapolab._messages import Message
from evapolab.inputs.geo.grid import Grid
from evapolab.model.engine.rules import Quantity
from evapolab.model.method.wiring import LAYERS
from evapolab.model.results.layer_sets import Maps, Period
from evapolab.model.settings.fields import Settings
from evapolab.model.store.geotiffs import Reader

RAIN = {
    "rain": Quantity("P", Message("Mean rain"), "mm/day"),
    "rain_total": Quantity("P", Message("Total rain"), "mm"),
}


def title_of(layer: str) -> str:
    """For a layer in a table of zones. What no run has is rain, or else a total or a spread of ET."""
    return Message(found.title) if (found := RAIN.get(layer) or LAYERS.get(layer)) else "ET"


class RainMap(Maps):
    """What `rain_map` returns, or a part of it."""

    layers = ("rain",)

    def __init__(self, rain: xr.DataArray) -> None:
        grid = Grid(rain.rio.crs, rain.rio.transform(recalc=True), rain.rio.shape)
        super().__init__(rain.long_name, grid, bool(rain.simulated), {}, Settings().survey_pixels)
        self._rain = rain.transpose("y", "x")

    @staticmethod
    def takes(given: object) -> bool:
        return (
            isinstance(given, xr.DataArray)
            and given.ndim == 2
            and "rain_from" in given.attrs
            and bool(given.rio.crs)
        )

    @property
    def date(self) -> dt.date:
        """That of the image, so that its rows in a table of zones meet the run's."""
        return self.period()[1] + dt.timedelta(days=1)

    def period(self) -> Period:
        return dt.date.fromisoformat(self._rain.rain_from), dt.date.fromisoformat(self._rain.rain_to)

    def label(self) -> str:
        return Message("Mean rain")

    def describe(self, name: str) -> Quantity:
        return RAIN[name]

    def reader(self, names: Sequence[str]) -> Reader:
        return lambda window: {"rain": np.array(self._rain[window.toslices()], np.float32)}


def layer_meant(maps: Maps, layer: str) -> str:
    """A map of rain needs no name for its one layer."""
    return "rain" if isinstance(maps, RainMap) and layer == "et_daily" else layer
