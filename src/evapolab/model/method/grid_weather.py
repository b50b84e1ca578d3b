"""Gridded weather on a scene: everything is computed per cell, then interpolated to the pixels."""

import datetime as dt
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd
from rasterio.windows import Window

from evapolab import steps
from evapolab._messages import Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.rasters import Source
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.weather.grid_record import CellDay, GriddedWeather
from evapolab.inputs.weather.gridded.cells import Axis, Box, Cells, CellSource
from evapolab.inputs.weather.gridded.chirps import daily_rain
from evapolab.inputs.weather.gridded.reanalysis import (
    Reanalysis,
    elevation_from_pressure,
    sun_clock,
    sun_height,
)
from evapolab.inputs.weather.gridded.soil import SOIL_CODES, soil_source
from evapolab.inputs.weather.local_day import solar_date
from evapolab.inputs.weather.record import Weather, WeatherDay
from evapolab.model.method import station_weather
from evapolab.model.method.station_days import station_days
from evapolab.steps._field import Field
from evapolab.steps.reference import SOILS

_FOR_REFERENCE = ("air_temperature", "vapour_pressure", "wind_speed", "shortwave")

_Air = Mapping[str, np.ndarray]
_Clock = tuple[np.ndarray, np.ndarray]  # the day of the year, and the hour in UTC
_Place = tuple[np.ndarray, np.ndarray, np.ndarray]  # the cells' elevation, latitude and longitude


@dataclass(frozen=True, eq=False)
class GriddedDay:
    """The overpass and its local day, in the cells under a scene.

    It keeps none of the day's hours, since a series holds one for each of its dates.
    """

    date: dt.date
    elevation: float  # m, from the surface pressure
    box: Box
    air: CellSource = field(repr=False)
    place: _Place = field(repr=False)
    notes: tuple[str, ...] = ()


def _utc(scene: Scene) -> pd.DatetimeIndex:
    return pd.DatetimeIndex([pd.to_datetime(scene.time, utc=True).tz_localize(None)])


def _heights(day: CellDay) -> np.ndarray:
    return elevation_from_pressure(day.values["pressure"].mean(axis=0))


def _day_clock(day: CellDay) -> _Clock:
    day_of_year, hour = (part.ravel()[day.hours] for part in sun_clock(day.middles))
    return day_of_year, hour


def _clear_sky(day: CellDay, clock: _Clock) -> np.ndarray:
    dr, clear = steps.inverse_sun_distance(clock[0]), steps.transmissivity_from_elevation(_heights(day))
    return np.asarray(steps.shortwave_in(sun_height(day.cells, *clock), dr, clear))


def _sunlit_day(weather: GriddedWeather, date: dt.date, box: Box) -> CellDay:
    """A local day. Files without sunshine get a clear sky's, which is fair only on the day of an overpass."""
    day = weather.day(date, box)
    if not weather.product.has_sunshine:
        day.values["shortwave"] = _clear_sky(day, _day_clock(day))
    return day


def _notes(product: Reanalysis, scene: Scene, date: dt.date, box: Box, elevation: float) -> Iterator[str]:
    label = product.label
    if sea := product.sea_cells(_utc(scene)[0].ceil(product.step), box):
        yield Message(
            "{sea} of the {count} {label} cells here are sea, and take their neighbours' weather.",
            sea=sea,
            count=len(box.rows) * len(box.columns),
            label=label,
        )
    if not product.has_sunshine:
        yield Doubt(
            "{label} has no sunshine here, so the sky is taken as clear on {date}.", label=label, date=date
        )
    if "elevation" not in scene.ancillary:
        source = Message("as was given")
        if product.elevation is None:
            source = Message("from {label}'s air pressure", label=label)
        yield Message(
            "Without a DEM the scene is taken to lie at {elevation:.0f} m, {source}.",
            elevation=elevation,
            source=source,
        )


def overpass_day(weather: Weather, scene: Scene) -> WeatherDay | GriddedDay:
    """The day of either kind of weather. Grids that miss the scene or the day are refused."""
    if weather.rain_grid:
        weather.rain_grid.cells.under(scene.grid, "CHIRPS")
    if not isinstance(weather, GriddedWeather):
        return weather.around(scene.time)
    box, time = weather.under(scene.grid), _utc(scene)
    date = solar_date(scene.grid.centre[0], time[0].tz_localize("UTC"))
    product, day = weather.product, _sunlit_day(weather, date, box)
    now = product.weather_at(time, box, hourly=False)
    if not product.has_sunshine:
        now["shortwave"] = _clear_sky(day, sun_clock(time))
    wind = day.values["wind_speed"]
    air = {name: now[name][0] for name in _FOR_REFERENCE} | {
        "shortwave_daily": day.values["shortwave"].mean(axis=0),
        "gusty_wind": wind.mean(axis=0) + wind.std(axis=0, ddof=1),
    }
    longitude, latitude = scene.grid.to_lonlat(
        *np.meshgrid(*scene.grid.xy(*(np.linspace(0, size - 1, 17) for size in scene.grid.shape)))
    )
    elevation = float(np.nanmean(day.cells.interpolate({"z": _heights(day)}, latitude, longitude)["z"]))
    notes = tuple(_notes(product, scene, date, box, elevation))
    return GriddedDay(date, elevation, box, CellSource(scene.grid, day.cells, air), _place(day), notes)


def _place(day: CellDay) -> _Place:
    latitude, longitude = day.cells
    return _heights(day), latitude.centres[:, None], (longitude.centres + 180) % 360 - 180


def _rate(
    weather: Weather, place: _Place, air: _Air, clock: _Clock, reference: str, night: Field = 1.0
) -> np.ndarray:
    temperature, vapour, wind, shortwave = (air[name] for name in _FOR_REFERENCE)
    rate = steps.reference_et(
        temperature, vapour, wind, shortwave, weather.wind_height, *place, *clock, reference, night
    )
    return np.asarray(rate)


def hourly_reference_et(weather: GriddedWeather, day: GriddedDay, scene: Scene, reference: str) -> CellSource:
    rate = _rate(weather, day.place, day.air.arrays, sun_clock(_utc(scene)), reference)[0]
    if not (rate > 0.01).any():
        raise InputError(
            "{label} gives a reference ET of {rate:.3f} mm/h at the overpass, as if it were night. Check that its "
            "times are UTC and were not shifted.",
            label=weather.product.label,
            rate=rate.max(),
        )
    return CellSource(scene.grid, day.air.cells, {"et": rate})


@lru_cache(maxsize=4)  # a day is asked for again as the eve of the next
def _with_cloudiness(weather: GriddedWeather, date: dt.date, box: Box) -> tuple[CellDay, np.ndarray]:
    day = _sunlit_day(weather, date, box)
    return day, np.asarray(steps.cloudiness_factor(day.values["shortwave"], *_place(day), *_day_clock(day)))


@lru_cache(maxsize=2048)  # by identity: gridded weather has no table to edit
def _totals(weather: GriddedWeather, date: dt.date, box: Box, reference: str) -> dict[str, np.ndarray]:
    """Reference ET, `et`, and the product's `rain` [mm] of a local day, per cell."""
    factors = []
    with suppress(InputError):  # the files may begin with this day
        factors.append(_with_cloudiness(weather, date - dt.timedelta(days=1), box)[1])
    day, today = _with_cloudiness(weather, date, box)
    night = station_weather.last_known(np.concatenate([*factors, today]))[-len(today) :]
    rate = _rate(weather, _place(day), day.values, _day_clock(day), reference, night)
    return {"et": rate.sum(axis=0), "rain": day.values["rain"].sum(axis=0)}


def day_total(weather: GriddedWeather, grid: Grid, date: dt.date, reference: str, name: str) -> CellSource:
    """The day's `et` or `rain` at the pixels of a grid."""
    box = weather.under(grid)
    return CellSource(
        grid, weather.product.cells.part(box), {name: _totals(weather, date, box, reference)[name]}
    )


def daily_source(weather: GriddedWeather, grid: Grid, date: dt.date, reference: str) -> CellSource:
    """Reference ET [mm] of any day, with or without an overpass."""
    if not weather.product.has_sunshine:
        raise InputError(
            "These {label} files have no sunshine, which the days between images need. Download ssrd too; or use "
            "weather.at(latitude, longitude), which estimates it.",
            label=weather.product.label,
        )
    return day_total(weather, grid, date, reference, "et")


def rain_source(weather: GriddedWeather, grid: Grid, date: dt.date) -> CellSource:
    return day_total(weather, grid, date, "grass", "rain")


def station_reference_et(weather: Weather, date: dt.date, reference: str) -> float:
    """Reference ET [mm] of any local day of a station. Missing sunshine is estimated."""
    return station_days(weather).day(date, reference).reference_et


def reference_et_map(weather: Weather, grid: Grid, date: dt.date, reference: str) -> float | np.ndarray:
    """Reference ET [mm] of a local day: one number from a station, an array on `grid` from gridded weather.

    A day that the weather does not cover raises InputError.
    """
    if isinstance(weather, GriddedWeather):
        return daily_source(weather, grid, date, reference).read(grid.window)["et"]
    return station_reference_et(weather, date, reference)


@dataclass(frozen=True, eq=False)
class KeSource:
    """Gives `ke`: of the Ke computed for each soil, that of the pixel's own."""

    by_soil: CellSource
    usual: str
    soil: Source | None

    def read(self, window: Window) -> dict[str, np.ndarray]:
        ke = self.by_soil.read(window)
        if self.soil is None:
            return {"ke": ke[self.usual]}
        codes = self.soil.read(window)["soil"]
        chosen = [codes == code for code in SOIL_CODES]
        return {"ke": np.select(chosen, [ke[name] for name in SOIL_CODES.values()], ke[self.usual])}


def _history(
    weather: Weather, day: WeatherDay | GriddedDay, days: list[dt.date], reference: str
) -> tuple[Cells, np.ndarray, np.ndarray] | None:
    """Cells, and their reference ET and rain on each of the days. A station is one cell."""
    if isinstance(weather, GriddedWeather) and isinstance(day, GriddedDay):
        if not weather.product.has_sunshine or any(weather.lacking(date, day.box) for date in days):
            return None
        totals = [_totals(weather, date, day.box, reference) for date in days]
        return day.air.cells, np.array([of["et"] for of in totals]), np.array([of["rain"] for of in totals])
    daily = station_weather.days_before(weather, day.date, reference)
    if daily is None:
        return None
    cells = Cells(Axis(weather.latitude, 1, 1), Axis(weather.longitude, 1, 1))
    return cells, daily["demand"].to_numpy()[:, None, None], daily["rain"].to_numpy()[:, None, None]


def soil_evaporation(
    weather: Weather, day: WeatherDay | GriddedDay, grid: Grid, soil: str, reference: str
) -> KeSource | None:
    """Ke of bare soil on the overpass day; None unless rain and weather are known for the days before."""
    soils = soil_source(weather.soil_map, grid) if weather.soil_map else None
    days = [day.date - dt.timedelta(days=back) for back in range(station_weather.WATER_BALANCE_DAYS, 0, -1)]
    chirps = weather.rain_grid
    if chirps and any(pd.Timestamp(date) not in chirps.steps for date in days):
        return None
    if (history := _history(weather, day, days, reference)) is None:
        return None
    cells, demand, rain = history
    if chirps:
        box = chirps.cells.under(grid, "CHIRPS")
        fine, rain = chirps.cells.part(box), daily_rain(chirps, days, box)
        centres = np.meshgrid(fine.latitude.centres, fine.longitude.centres, indexing="ij")
        cells, demand = fine, cells.interpolate({"et": demand}, *centres)["et"]
    if np.isnan(rain).any():
        return None
    names = SOILS if soils else [soil]
    ke = {
        name: np.asarray(steps.bare_soil_balance(rain, np.maximum(demand, 0), *SOILS[name])) for name in names
    }
    return KeSource(CellSource(grid, cells, ke), soil, soils)
