"""The reference ET and the rain of each day of a series, and the weather that they come from."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from rasterio.windows import Window

from evapolab._messages import Doubt, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.weather.grid_record import GriddedWeather
from evapolab.inputs.weather.gridded.cells import CellSource
from evapolab.inputs.weather.gridded.chirps import daily_rain
from evapolab.inputs.weather.local_day import local_middles
from evapolab.inputs.weather.record import DAY, Weather
from evapolab.inputs.weather.sunshine import INLAND
from evapolab.inputs.weather.typed import TypedWeather
from evapolab.model.method.grid_weather import daily_source, rain_source
from evapolab.model.method.station_days import Sky, station_days
from evapolab.model.method.station_weather import distance_from
from evapolab.model.results.result import Result
from evapolab.model.results.saved_runs import SavedRun

_SKIES: dict[Sky, str] = {
    "fitted": Message(
        "it is estimated from the range of temperature (Hargreaves), with a coefficient from the station's "
        "measured days"
    ),
    "inland": Message(
        "it is estimated from the range of temperature (Hargreaves), with the inland coefficient {inland}, "
        "which gives too little ET on a coast",
        inland=INLAND,
    ),
    "clear": Message("with an image that day, the sky is taken as clear, as in its run"),
}


class LackingWeatherError(InputError):
    """No weather covers one of the days."""


Amount = float | CellSource
"""A day's depth of water [mm]: a station's number, or a map."""


def depth_in(window: Window, amount: Amount) -> float | np.ndarray:
    return next(iter(amount.read(window).values())) if isinstance(amount, CellSource) else amount


class Day(NamedTuple):
    """One day's reference ET."""

    amount: Amount
    sky: Sky
    windless: bool
    weather: Weather


class Demand:
    """Reference ET and rain on a grid: from `weather`, or else from that of the nearest run that has it."""

    def __init__(self, runs: Sequence[Result], grid: Grid, weather: Weather | None) -> None:
        self._runs, self._grid = {run.date: run for run in reversed(runs)}, grid
        self._reference = runs[0].settings.reference
        self._opened: dict[object, Weather] = {}
        self._days: dict[tuple[dt.date, str], Day] = {}
        self._given, self._station_rain = weather, cache(_station_rain)
        if not isinstance(weather, Weather | None):
            raise InputError(
                "weather= needs weather, not {kind}. Read it with read_weather(path).",
                kind=type(weather).__name__,
            )
        if not isinstance(weather, GriddedWeather | None):
            distance_from(grid, weather.latitude, weather.longitude)

    def on(self, date: dt.date, crop: str | None = None) -> Day:
        """Of the runs' reference crop, unless another is named."""
        if (key := (date, crop or self._reference)) not in self._days:
            self._days[key] = self._found(*key)
        return self._days[key]

    def _found(self, date: dt.date, crop: str) -> Day:
        faults: dict[Weather, InputError] = {}
        for weather in self._nearest_first(date):
            if weather not in faults:
                try:
                    return self._day(weather, date, crop)
                except InputError as error:
                    faults[weather] = error
        fault = next(iter(faults.values()))
        raise LackingWeatherError(
            "A total needs the weather of every day, and {date} has too little. {fault} A record of all the days "
            "can be given to the total as weather=.",
            date=date,
            fault=fault,
        ) from fault

    def rain_on(self, date: dt.date, crop: str | None = None) -> Amount:
        """NaN if any part of the day is missing. A day without wind or humidity may still have its rain."""
        try:
            weather = self.on(date, crop).weather
        except InputError:
            with suppress(InputError):
                return self._rain(next(self._nearest_first(date)), date)
            return np.nan
        return self._rain(weather, date)

    def _rain(self, weather: Weather, date: dt.date) -> Amount:
        """From the weather's map of rain, its grid or its station."""
        if isinstance(weather, TypedWeather):
            return np.nan
        if chirps := weather.rain_grid:
            box = chirps.cells.under(self._grid, "CHIRPS")
            rain = daily_rain(chirps, [date], box)[0]
            return CellSource(self._grid, chirps.cells.part(box), {"rain": rain})
        if isinstance(weather, GriddedWeather):
            return rain_source(weather, self._grid, date)
        return float(self._station_rain(weather).get(date, np.nan))

    def notes(self, days: Mapping[dt.date, Day], period: Sequence[dt.date]) -> Iterator[str]:
        """What to know about the `days` behind a total: those of its period, and the dates around it."""
        if given := self._given:  # the doubts of the runs' own weather come with the runs
            known = {doubt for date in days if date in self._runs for doubt in self._runs[date].doubts()}
            clocks = [doubt for date in period[::30] for doubt in given.clock_notes(date)]
            for note in (*given.notes, *([] if known & {*clocks} else clocks[:1])):
                if isinstance(note, Doubt) and note not in known:
                    yield joined([_name(given), note], ": ")
        skies = Counter(days[date].sky for date in period)
        for sky, treatment in _SKIES.items():
            if skies[sky]:
                yield Message(
                    "Sunshine is missing or impossible on {missing} of {count} days; {treatment}.",
                    missing=skies[sky],
                    count=len(period),
                    treatment=treatment,
                )
        if windless := sum(days[date].windless for date in period):
            yield Doubt(
                "The wind is 0 all day on {windless} of {count} days. A stuck anemometer makes ET too low.",
                windless=windless,
                count=len(period),
            )
        if len(records := Counter(day.weather for day in days.values())) > 1:
            listed = joined(
                (Message("{weather} on {count}", weather=_name(w), count=n) for w, n in records.items()), "; "
            )
            yield Message(
                "The runs have different weather, so each day takes that of the nearest run that covers it "
                "({listed} of the days). Give weather= to use one record throughout.",
                listed=listed,
            )
        if changed := [date for date, day in days.items() if date in self._runs and self._differs(date, day)]:
            yield Doubt(
                "On {count} of the dates, first {first}, this weather gives another reference ET than the run "
                "had. Each run's ET is kept; make the runs again if their weather was wrong, or if an earlier "
                "release made them.",
                count=len(changed),
                first=min(changed),
            )

    def _differs(self, date: dt.date, day: Day) -> bool:
        if isinstance(day.amount, CellSource):
            return False
        own = self._runs[date].means().get("reference_et_daily", day.amount)
        return abs(day.amount - own) > 0.01 * abs(own)

    def _day(self, weather: Weather, date: dt.date, crop: str) -> Day:
        if isinstance(weather, GriddedWeather):
            return Day(daily_source(weather, self._grid, date, crop), "measured", False, weather)
        return Day(*station_days(weather).day(date, crop, overpass=date in self._runs), weather)

    def _nearest_first(self, date: dt.date) -> Iterator[Weather]:
        if self._given is not None:
            yield self._given
        else:
            for nearest in sorted(self._runs, key=lambda other: (abs(other - date), other)):
                yield self._weather_of(self._runs[nearest])

    def _weather_of(self, run: Result) -> Weather:
        """Weather that several runs share is opened once, and is one object."""
        key = repr(run.record["inputs"]["weather"]) if isinstance(run, SavedRun) else run.date
        if key not in self._opened:
            try:
                weather = run.weather
            except InputError as error:
                raise InputError(
                    "The weather of the run of {date} cannot be opened. {error} Or give the total its weather, as "
                    "in total_et(runs, weather=read_weather(path)); it then needs no input file.",
                    date=run.date,
                    error=error,
                ) from error
            self._opened[key] = next((w for w in self._opened.values() if _same(w, weather)), weather)
        return self._opened[key]


def _station_rain(weather: Weather) -> pd.Series:
    ends, step = weather.table.index, weather.interval
    every = pd.date_range(ends[0] - (DAY // step + 2) * step, ends[-1] + DAY + 2 * step, freq=step)
    rain = weather.table["rain"].reindex(every)
    dates = local_middles(weather, every, step).date
    return rain.groupby(dates).sum().mask(rain.isna().groupby(dates).any())


def _same(one: Weather, other: Weather) -> bool:
    if one is other or type(one) is not type(other) or one.wind_height != other.wind_height:
        return one is other
    if isinstance(one, GriddedWeather) and isinstance(other, GriddedWeather):
        return (one.product.files, one.product.elevation) == (other.product.files, other.product.elevation)
    facts = ("latitude", "longitude", "elevation", "timezone", "interval")
    return all(getattr(one, name) == getattr(other, name) for name in facts) and one.table.equals(other.table)


def _name(weather: Weather) -> str:
    return weather.files[0].name if weather.files else weather.name or Message("a table in memory")
