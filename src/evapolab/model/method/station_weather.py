"""What the weather of the overpass day means for the energy balance."""

import datetime as dt
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from pyproj import Geod

from evapolab import steps
from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.weather.daily.record import DailyWeather, as_days
from evapolab.inputs.weather.local_day import local_middles
from evapolab.inputs.weather.record import DAY, REQUIRED, Weather, WeatherDay
from evapolab.inputs.weather.sunshine import Sunshine
from evapolab.inputs.weather.typed import TypedWeather
from evapolab.steps._field import Field, equation, maximum, where
from evapolab.steps.reference import SOILS

FARTHEST_STATION_KM = 500
WATER_BALANCE_DAYS = 30
STILL, CALM, TASUMI_CALM = 0.1, 1.0, 4.0  # m/s at the blending height


class Clock(NamedTuple):
    day_of_year: int | np.ndarray
    utc_hour: float | np.ndarray


def clock(time: dt.datetime | pd.DatetimeIndex) -> Clock:
    """Day of the year and decimal hour of one UTC time, or of many."""
    stamp = time if isinstance(time, pd.DatetimeIndex) else pd.Timestamp(time)
    hour = stamp.hour + stamp.minute / 60 + stamp.second / 3600
    if isinstance(stamp, pd.Timestamp):
        return Clock(stamp.day_of_year, hour)
    return Clock(stamp.day_of_year.to_numpy(), hour.to_numpy())


def station_distance(scene: Scene, weather: Weather) -> float:
    return distance_from(scene.grid, weather.latitude, weather.longitude)


def distance_from(grid: Grid, latitude: float, longitude: float) -> float:
    """Kilometres from the station to the scene's edge; 0 inside. A station far away is refused."""

    left, bottom, right, top = grid.bounds
    x, y = grid.from_lonlat(longitude, latitude)
    if grid.index(x, y) is not None:
        return 0.0
    nearest = grid.to_lonlat(np.clip(x, left, right), np.clip(y, bottom, top))
    edge = nearest if np.isfinite([x, y]).all() else grid.centre
    distance = float(Geod(ellps="WGS84").inv(longitude, latitude, *edge)[2] / 1000)
    if distance > FARTHEST_STATION_KM:
        raise InputError(
            "The station (latitude {latitude:g}, longitude {longitude:g}) is {distance:,.0f} km from the scene "
            "(latitude {scene_latitude:.2f}, longitude {scene_longitude:.2f}). Are latitude and longitude "
            "swapped, or a minus sign missing? South and west are negative.",
            latitude=latitude,
            longitude=longitude,
            distance=distance,
            scene_latitude=grid.centre[1],
            scene_longitude=grid.centre[0],
        )
    return distance


def measured_shortwave(day: WeatherDay) -> float:
    if np.isnan(day.shortwave):
        raise InputError(
            "shortwave_method is 'measured', but the weather has no solar radiation on {date}. Add that column, "
            "or set {clear_sky}.",
            date=day.date,
            clear_sky=Arg("shortwave_method", "clear_sky"),
        )
    return day.shortwave


def _sunshine(
    weather: Weather, values: WeatherDay | pd.DataFrame, time: dt.datetime | pd.DatetimeIndex
) -> Field:
    """The station's sunshine [W/m²]. Where none was measured, the sky is taken as clear."""
    day_of_year, utc_hour = clock(time)
    omega = steps.hour_angle(utc_hour, weather.longitude, day_of_year)
    clear_sky = steps.shortwave_in(
        maximum(steps.cos_zenith(weather.latitude, steps.declination(day_of_year), omega), 0),
        steps.inverse_sun_distance(day_of_year),
        steps.transmissivity_from_elevation(weather.elevation),
    )
    return where(np.isnan(values.shortwave), clear_sky, values.shortwave)


def last_known(factors: np.ndarray) -> np.ndarray:
    """Cloudiness by time along the first axis, with each night given the last value before it.

    A record's first night takes the next evening's, and with no high sun at all the sky is taken as clear.
    """
    columns = pd.DataFrame(factors.reshape(len(factors), -1))
    evenings = columns.where(columns.shift(-1).isna())
    return columns.ffill().fillna(evenings.bfill()).fillna(1).to_numpy().reshape(factors.shape)


def _night_cloudiness(weather: Weather, rows: pd.DataFrame) -> np.ndarray:
    """For each of these rows of the station. The first night begins on the day before them."""
    ends = rows.index[:1].repeat(count := DAY // weather.interval) - weather.interval * np.arange(
        count, 0, -1
    )
    eve = weather.table.reindex(ends)
    before = np.where(
        Sunshine(weather).is_impossible(eve) | (eve["shortwave"] <= 0), np.nan, eve["shortwave"]
    )
    middles = ends.append(rows.index) - weather.interval / 2
    shortwave = np.concatenate([before, np.asarray(_sunshine(weather, rows, middles[count:]))])
    place = (weather.elevation, weather.latitude, weather.longitude)
    return last_known(np.asarray(steps.cloudiness_factor(shortwave, *place, *clock(middles))))[count:]


def _reference_rate(
    weather: Weather,
    values: WeatherDay | pd.DataFrame,
    time: dt.datetime | pd.DatetimeIndex,
    reference: str,
    night: Field = 1.0,
) -> Field:
    """Reference ET [mm/h] at the station."""
    (day_of_year, utc_hour), shortwave = clock(time), _sunshine(weather, values, time)
    temperature, vapour, wind = map(
        np.asarray, (values.air_temperature, values.vapour_pressure, values.wind_speed)
    )
    station = (weather.wind_height, weather.elevation, weather.latitude, weather.longitude)
    return steps.reference_et(
        temperature, vapour, wind, shortwave, *station, day_of_year, utc_hour, reference, night
    )


def _amounts(weather: Weather, table: pd.DataFrame, reference: str) -> pd.Series:
    night = _night_cloudiness(weather, table) if len(table) else 1.0
    rate = _reference_rate(weather, table, table.index - weather.interval / 2, reference, night)
    return pd.Series(rate * (weather.interval / pd.Timedelta(hours=1)), table.index)


def _by_day(weather: Weather, table: pd.DataFrame, reference: str) -> pd.Series:
    """Reference ET [mm] of each local day in a stretch of whole days."""
    dates = local_middles(weather, table.index, weather.interval).date
    if not isinstance(weather, DailyWeather):
        return _amounts(weather, table, reference).groupby(dates).sum()
    days = as_days(
        table.assign(shortwave=_sunshine(weather, table, table.index - weather.interval / 2)), dates
    )
    amounts = steps.reference_et_daily(
        **{name: column.to_numpy() for name, column in days.items()},
        wind_height=weather.wind_height,
        elevation=weather.elevation,
        latitude=weather.latitude,
        day_of_year=pd.DatetimeIndex(days.index).day_of_year.to_numpy(),
        reference=reference,
    )
    return pd.Series(amounts, days.index)


def interval_reference_et(weather: Weather, table: pd.DataFrame, reference: str) -> pd.Series:
    """Reference ET [mm] in each interval of a stretch of the weather's table. Missing sunshine is estimated."""
    return _amounts(weather, Sunshine(weather).completed(table) if len(table) else table, reference)


def summed_reference_et(weather: Weather, table: pd.DataFrame, reference: str) -> float:
    """Reference ET [mm] of a day's rows. Where they have no sunshine, the sky is taken as clear."""
    return float(_by_day(weather, table, reference).sum())


@equation("ASCE Penman-Monteith for {reference}, from the weather at the overpass")
def hourly_reference_et(weather: Weather, day: WeatherDay, scene: Scene, reference: str) -> float:
    rate = float(_reference_rate(weather, day, scene.time, reference))
    if not rate > 0.01:
        raise InputError(
            "The weather gives a reference ET of {rate:.3f} mm/h at the overpass, as if it were night (sunshine "
            "{shortwave:.0f} W/m²). Check its time zone and the unit of its radiation.",
            rate=rate,
            shortwave=day.shortwave,
        )
    return rate


@equation("ASCE Penman-Monteith for {reference}, summed over the day, or in its daily form for daily weather")
def daily_reference_et(weather: Weather, day: WeatherDay, reference: str) -> float:
    if isinstance(weather, TypedWeather):  # one moment says too little of the day
        return weather.values.get(f"{reference}_et_daily", np.nan)
    return summed_reference_et(weather, day.table, reference)


def knows_daily_reference(weather: Weather, reference: str) -> bool:
    return not isinstance(weather, TypedWeather) or f"{reference}_et_daily" in weather.values


def known_reference_et(reference_et_daily: float, reference: str) -> float:
    if np.isnan(reference_et_daily):
        raise InputError(
            "The reference fraction needs the day's reference ET of {crop}. Type {name} too, set {setting} to the "
            "crop that you have it for, or use {cure}.",
            crop=Message(reference),
            name=f"{reference}_et_daily",
            setting=Arg("reference"),
            cure=Arg("daily_method", "evaporative_fraction"),
        )
    return reference_et_daily


def gusty_wind(weather: Weather, day: WeatherDay) -> float:
    """The day's mean wind plus one standard deviation."""
    if isinstance(weather, TypedWeather):
        raise InputError(
            "{daily_mean} needs the wind of the whole day. Give a table, or use {floor}.",
            daily_mean=Arg("calm_wind", "daily_mean"),
            floor=Arg("calm_wind", "floor"),
        )
    return day.table["wind_speed"].mean() + day.table["wind_speed"].std()


def days_before(weather: Weather, date: dt.date, reference: str) -> pd.DataFrame | None:
    """A station's `rain` and reference ET, `demand` [mm], on each day of the water balance; None if unknown."""
    if weather.rain_grid:  # the grid's rain is used, so the station needs none of its own
        known = weather.table[list(REQUIRED)].notna().all(axis="columns")
        weather = replace(weather, table=weather.table.assign(rain=np.where(known, 0.0, np.nan)))
    history = weather.history(date, WATER_BALANCE_DAYS)
    if history is None or history["date"].nunique() < WATER_BALANCE_DAYS:
        return None
    return (
        history[["rain"]].groupby(history["date"]).sum().assign(demand=_by_day(weather, history, reference))
    )


def soil_evaporation(weather: Weather, day: WeatherDay, soil: str, reference: str) -> float:
    """Ke of bare soil on the overpass day; NaN unless the rain of the days before is known."""
    if (daily := days_before(weather, day.date, reference)) is None:
        return np.nan
    return float(steps.bare_soil_balance(daily["rain"], daily["demand"].clip(lower=0), *SOILS[soil]))


@equation("{wind_speed} · ln({blending_height} / z0) / ln(zu / z0), z0 = 0.123 · {station_vegetation_height}")
def station_blending_wind(
    wind_speed: Field, wind_height: float, station_vegetation_height: float, blending_height: float
) -> Field:
    z0m = steps.roughness_from_height(station_vegetation_height)
    if wind_height <= station_vegetation_height:
        raise InputError(
            "The wind was measured at {height:g} m, inside vegetation {tall:g} m tall. Check {argument} and "
            "{setting}.",
            height=wind_height,
            tall=station_vegetation_height,
            argument=Arg("wind_height"),
            setting=Arg("station_vegetation_height"),
        )
    return steps.blending_wind(wind_speed, wind_height, z0m, blending_height)


@equation("max({wind}, {least})")
def at_least(wind: Field, least: float) -> Field:
    return maximum(wind, least)


@equation("{wind}, or {instead} if it is below 4")
def replaced_when_calm(wind: Field, instead: Field) -> Field:
    return maximum(where(wind < TASUMI_CALM, instead, wind), CALM)


def fitted_slope(rn24_slope: float | None) -> float:
    if rn24_slope is None:
        raise InputError(
            "{regression} needs a line fitted at your stations: set {rn24_slope} and {rn24_intercept} "
            "(evapolab.steps.fit_daily_net_radiation finds them), or use {de_bruin}.",
            regression=Arg("rn24_method", "regression"),
            rn24_slope=Arg("rn24_slope"),
            rn24_intercept=Arg("rn24_intercept"),
            de_bruin=Arg("rn24_method", "de_bruin"),
        )
    return rn24_slope
