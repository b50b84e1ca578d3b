"""A station's record, and the day of it that an overpass needs."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from evapolab._cards import card
from evapolab._messages import Message, joined
from evapolab.errors import InputError
from evapolab.inputs.files.arguments import Arguments
from evapolab.inputs.geo.rasters import Raster
from evapolab.inputs.tables.clocks import DAY, HOUR, parse_zone
from evapolab.inputs.weather import gaps, summary
from evapolab.inputs.weather.clock_check import ClockCheck
from evapolab.inputs.weather.gridded.stack import Stack
from evapolab.inputs.weather.local_day import day_zone
from evapolab.inputs.weather.sunshine import Sunshine

COLUMNS = ("air_temperature", "vapour_pressure", "wind_speed", "shortwave", "rain")
REQUIRED = COLUMNS[:3]


@dataclass(frozen=True, eq=False)
class WeatherDay:
    """The weather at an overpass, and every interval of its local day."""

    date: dt.date
    air_temperature: float  # K
    vapour_pressure: float  # kPa
    wind_speed: float  # m/s
    shortwave: float  # W/m², NaN if the station has none that day
    table: pd.DataFrame = field(repr=False)
    interval: pd.Timedelta
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Weather:
    """A station and its record.

    `table` is indexed by interval end in UTC: air_temperature K, vapour_pressure kPa, wind_speed m/s,
    shortwave W/m², rain mm and, where measured, pressure kPa. `rain_grid` and `soil_map`, if given, serve
    the water balance of bare soil. A row is its interval's mean, but `instants` names the columns that are
    readings at its end.
    """

    table: pd.DataFrame
    latitude: float
    longitude: float
    elevation: float
    wind_height: float
    timezone: str
    interval: pd.Timedelta
    name: str = ""
    files: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    simulated: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)
    opened_with: Arguments | None = None
    rain_grid: Stack | None = None
    soil_map: Raster | None = None
    instants: tuple[str, ...] = ()
    stamp_clock: str | None = None  # where the stamps were not read in `timezone`
    reopened: bool = False  # for a saved run, which a wrong clock must not stop from opening

    def __repr__(self) -> str:
        return f"<{self._title()}: {summary.every(self.interval)} {summary.period(self.table)}>"

    def _repr_html_(self) -> str:
        facts = self._facts()
        if rain := self.rain_grid:
            first, last = min(rain.steps).date(), max(rain.steps).date()
            days = Message("{count:,} days, {first} to {last}", count=len(rain.steps), first=first, last=last)
            facts[Message("Rain map")] = joined([rain.label, days], ", ")
        if self.soil_map:
            facts[Message("Soil map")] = self.soil_map.path.name
        return card(self._title(), facts, self.notes)

    def _title(self) -> str:
        return joined([Message("Simulated weather") if self.simulated else Message("Weather"), self.name])

    def _facts(self) -> dict[str, str]:
        return {
            Message("Place"): summary.place(self.latitude, self.longitude, self.elevation),
            Message("Wind height"): f"{self.wind_height:g} m",
            **summary.table_facts(self, self.table, self.interval, self.columns),
        }

    def at(self, latitude: float, longitude: float) -> "Weather":
        """The weather at a point, as a station. A station stands for every point.

        Parameters
        ----------
        latitude, longitude
            The point [degrees, south and west negative].
        """
        return self

    def around(self, time: dt.datetime) -> WeatherDay:
        """The local day that holds `time`, with short gaps filled.

        Parameters
        ----------
        time
            The moment of an overpass. One without a zone is UTC.
        """
        moment = pd.to_datetime(pd.Timestamp(time), utc=True)
        zone = day_zone(self, moment)
        date = moment.tz_convert(zone).date()
        ends = self.table.index
        if ends.is_monotonic_increasing:
            after = ends.searchsorted((moment + self.interval / 2).floor("s"))
            ends = ends[max(after - 1, 0) : after + 1]
        if abs(ends - self.interval / 2 - moment).min() > max(2 * HOUR, self.interval):
            first, last = self.table.index[[0, -1]].tz_convert(parse_zone(self.timezone))
            raise InputError(
                "The weather has no row near {moment:%Y-%m-%d %H:%M} UTC: it runs from {first:%Y-%m-%d "
                "%H:%M} to {last:%Y-%m-%d %H:%M} ({timezone}). Give a table that covers that day, and check that day "
                "and month were not swapped.",
                moment=moment,
                first=first,
                last=last,
                timezone=self.timezone,
            )

        # The neighbouring days let a gap at midnight be bridged.
        rows, dates = self._days(date - dt.timedelta(days=3), date + dt.timedelta(days=3), zone)
        sun = gaps.sun_on(rows.index, self.interval, self.latitude, self.longitude)
        today = dates == date
        doubts = self.clock_notes(date)
        means = gaps.as_means(rows, self.instants, self.interval)
        filled, notes = gaps.fill_day(means, sun, today, self.interval, date)
        notes += doubts or gaps.check_sunshine(rows["shortwave"], sun, today)

        centres = ((filled.index - self.interval / 2 - moment) / HOUR).to_numpy()
        now = {name: float(np.interp(0.0, centres, filled[name].to_numpy())) for name in COLUMNS[:4]}
        stamps = ((rows.index - moment) / self.interval).to_numpy()
        for name in set(self.instants) & set(now):
            at_stamps = float(np.interp(0.0, stamps, rows[name].to_numpy()))
            now[name] = now[name] if np.isnan(at_stamps) else at_stamps
        return WeatherDay(date, **now, table=filled, interval=self.interval, notes=tuple(notes))

    def history(self, date: dt.date, days: int) -> pd.DataFrame | None:
        """Up to `days` whole local days that end the day before `date`, as far back as rain is known.

        Gaps are filled, and a column `date` gives each interval's local day. `estimated` is true on the days
        whose sunshine comes from their range of temperature. Returns None when there is no such day.

        Parameters
        ----------
        date
            The local day of an overpass.
        days
            How many days to go back, at most.
        """
        if days < 1:
            return None
        date = dt.date(date.year, date.month, date.day)
        zone = day_zone(self, pd.Timestamp(date, tz="UTC"))
        rows, dates = self._days(date - dt.timedelta(days=days), date - dt.timedelta(days=1), zone)
        unknown = rows["rain"].isna().groupby(dates).sum() * self.interval > gaps.RAIN_GAP
        if unknown.any():
            kept = dates > unknown.index[unknown][-1]
            rows, dates = rows[kept], dates[kept]
        if rows[list(REQUIRED)].isna().all().any():
            return None
        means = gaps.as_means(rows, self.instants, self.interval)
        return Sunshine(self).completed(gaps.fill_history(means)).assign(date=dates)

    def clock_notes(self, date: dt.date) -> list[str]:
        """A doubt if the clock is about an hour off the sun near a date; an error if it is two or more.

        Parameters
        ----------
        date
            A local day.
        """
        if type(self) is not Weather:  # days, typed values and grids have no stamps of a logger
            return []
        return self._clock_check.notes(date, strict=not self.reopened)

    @cached_property
    def _clock_check(self) -> ClockCheck:
        return ClockCheck(self)

    def _days(self, first: dt.date, last: dt.date, zone: dt.tzinfo) -> tuple[pd.DataFrame, np.ndarray]:
        """Every interval whose centre lies in these local days, blank where absent, and its date."""
        origin = self.table.index[0]
        start = origin + (pd.Timestamp(first, tz="UTC") - DAY - origin) // self.interval * self.interval
        ends = pd.date_range(start, pd.Timestamp(last, tz="UTC") + 2 * DAY, freq=self.interval, name="time")
        dates = (ends - self.interval / 2).tz_convert(zone).date
        inside = (dates >= first) & (dates <= last)
        return self.table.reindex(ends[inside]), dates[inside]
