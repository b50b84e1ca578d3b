"""How well gridded weather agrees with a station."""

import datetime as dt

import numpy as np
import pandas as pd

from evapolab._messages import Message
from evapolab.analysis.common.scoring import scores
from evapolab.errors import InputError
from evapolab.inputs.weather.daily.record import DailyWeather
from evapolab.inputs.weather.gaps import as_means
from evapolab.inputs.weather.grid_record import GriddedWeather
from evapolab.inputs.weather.local_day import local_date, local_middles, solar_noon
from evapolab.inputs.weather.record import DAY, HOUR, Weather
from evapolab.model.method.grid_weather import station_reference_et
from evapolab.model.settings.presets import resolve

_UNITS = {"air_temperature": "K", "vapour_pressure": "kPa", "wind_speed": "m/s at 2 m", "shortwave": "W/m²"}


def score_reanalysis(gridded: Weather, station: Weather, reference: str = "alfalfa") -> pd.DataFrame:
    """Scores of the station's cell against the station, one row a variable; `bias` is grid minus station.

    Air and sunshine are compared over the station's intervals, an hour at the least, with both winds
    brought to 2 m. Rain and reference ET are compared day by day.

    Parameters
    ----------
    gridded, station
        GLDAS or ERA5, and a station's record, both from `read_weather`.
    reference
        The reference crop, "alfalfa" or "grass".
    """
    is_station = isinstance(station, Weather) and not isinstance(station, GriddedWeather)
    if not (isinstance(gridded, GriddedWeather) and is_station):
        raise InputError("score_reanalysis takes gridded weather, then a station, both from read_weather.")
    resolve("sebal", {"reference": reference})
    cell = gridded.at(station.latitude, station.longitude)
    coarse = station if station.interval > HOUR else cell
    ends, interval = coarse.table.index, coarse.interval
    if isinstance(station, DailyWeather):  # its hours are modelled, so only whole days can be compared
        ends, interval = station.table.index[23::24], DAY
    modelled, measured = (_means(weather, ends, interval) for weather in (cell, station))
    shared = modelled["air_temperature"].notna() & measured["air_temperature"].notna()
    if not shared.any():
        grid, own = (
            Message("{first} to {last}", first=w.table.index[0].date(), last=w.table.index[-1].date())
            for w in (cell, station)
        )
        raise InputError(
            "The grid runs from {grid}, the station from {station}. They must share some hours.",
            grid=grid,
            station=own,
        )
    rows = {name: {"unit": unit, **scores(modelled[name], measured[name])} for name, unit in _UNITS.items()}

    days = local_middles(station, ends, interval).date
    dates, a_day, hours = sorted(set(days[shared])), int(DAY / interval), interval / HOUR
    rain = (table["rain"].groupby(days).sum(min_count=a_day) * hours for table in (modelled, measured))
    et = ([_reference_et(weather, station, date, reference) for date in dates] for weather in (cell, station))
    for name, pair in (("rain", rain), ("reference_et_daily", et)):
        rows[name] = {"unit": "mm/day", **scores(*pair)}
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("variable").astype({"n": int})
    return table.assign(simulated=gridded.simulated or station.simulated)


def _means(weather: Weather, ends: pd.DatetimeIndex, interval: pd.Timedelta) -> pd.DataFrame:
    """Means over the intervals that end at `ends`, where most of the rows are known. Rain is in mm/h."""
    table = as_means(weather.table[[*_UNITS, "rain"]], weather.instants, weather.interval).copy()
    table["rain"] /= weather.interval / HOUR
    table["wind_speed"] *= 4.87 / np.log(67.8 * weather.wind_height - 5.42)  # to 2 m: FAO-56, equation 47
    groups = table.groupby((table.index - weather.interval / 2 - ends[0]).ceil(interval) + ends[0])
    return groups.mean().where(groups.count() > 0.75 * (interval / weather.interval)).reindex(ends)


def _reference_et(weather: Weather, station: Weather, date: dt.date, reference: str) -> float:
    """Of the station's day. Near the date line, the grid has another date for it."""
    try:
        return station_reference_et(weather, local_date(weather, solar_noon(station, date)), reference)
    except InputError:
        return float("nan")
