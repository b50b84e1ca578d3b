"""The rain of each day of a season. A day of which any part is missing has none that is known."""

import datetime as dt

import numpy as np
import pandas as pd

from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.weather.gauges import Gauge
from evapolab.inputs.weather.grid_record import GriddedWeather
from evapolab.inputs.weather.gridded.cells import CellSource
from evapolab.inputs.weather.gridded.chirps import daily_rain
from evapolab.inputs.weather.local_day import local_middles
from evapolab.inputs.weather.record import DAY, Weather
from evapolab.inputs.weather.typed import TypedWeather
from evapolab.model.method.grid_weather import rain_source
from evapolab.model.method.station_weather import distance_from

Amount = float | CellSource
"""A day's depth [mm]: a station's number, or a map."""


def _station_days(weather: Weather) -> pd.Series:
    ends, step = weather.table.index, weather.interval
    every = pd.date_range(ends[0] - (DAY // step + 2) * step, ends[-1] + DAY + 2 * step, freq=step)
    rain = weather.table["rain"].reindex(every)
    dates = local_middles(weather, every, step).date
    return rain.groupby(dates).sum().mask(rain.isna().groupby(dates).any())


class Rainfall:
    """From the `gauge`; or else from the weather's map of rain, its grid or its station."""

    def __init__(self, grid: Grid, gauge: Gauge | None) -> None:
        if gauge and gauge.latitude is not None and gauge.longitude is not None:
            distance_from(grid, gauge.latitude, gauge.longitude)
        self._grid, self._gauge = grid, gauge
        self._stations: dict[Weather, pd.Series] = {}

    def on(self, date: dt.date, weather: Weather | None) -> Amount:
        if self._gauge is not None:
            return float(self._gauge.rain.get(pd.Timestamp(date), np.nan))
        if weather is None or isinstance(weather, TypedWeather):
            return np.nan
        if chirps := weather.rain_grid:
            box = chirps.cells.under(self._grid, "CHIRPS")
            return CellSource(
                self._grid, chirps.cells.part(box), {"rain": daily_rain(chirps, [date], box)[0]}
            )
        if isinstance(weather, GriddedWeather):
            return rain_source(weather, self._grid, date)
        if weather not in self._stations:
            self._stations[weather] = _station_days(weather)
        return float(self._stations[weather].get(date, np.nan))
