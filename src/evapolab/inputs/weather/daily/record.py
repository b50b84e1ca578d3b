"""A station's days, spread over their hours by a daily cycle."""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Message
from evapolab.inputs.weather import gaps
from evapolab.inputs.weather.local_day import day_zone, local_middles
from evapolab.inputs.weather.record import COLUMNS, DAY, HOUR, Weather, WeatherDay


@dataclass(frozen=True, eq=False, repr=False)
class DailyWeather(Weather):
    """Its `table` is hourly, and modelled: each day's hours give back that day's extremes, means and rain."""

    filled: frozenset[dt.date] = frozenset()  # the days that lacked a value

    def __repr__(self) -> str:
        return f"<{self._title()}: {self.period()}>"

    def _facts(self) -> dict[str, str]:
        rows = Message("one a day, spread over its hours")
        return super()._facts() | {"Rows": rows, "Period": self.period()}

    def period(self) -> str:
        first, last = local_middles(self, self.table.index[[0, -1]], self.interval).date
        return Message("daily from {first} to {last}", first=first, last=last)

    def days(self) -> pd.DataFrame:
        """One row a date, with the two temperatures, the means and the rain."""
        dates = local_middles(self, self.table.index, self.interval).date
        return as_days(self.table, dates).assign(rain=self.table["rain"].groupby(dates).sum(min_count=1))

    def around(self, time: dt.datetime) -> WeatherDay:
        day = super().around(time)
        note = Message(
            "The daily table lacks temperature, humidity or wind on {date}; the days beside it stand in.",
            date=day.date,
        )
        return replace(day, notes=(*day.notes, note)) if day.date in self.filled else day


def as_days(hours: pd.DataFrame, dates: np.ndarray) -> pd.DataFrame:
    """The daily values that these hours stand for."""
    by_date = hours.groupby(dates)
    air, means = by_date["air_temperature"], by_date[["vapour_pressure", "wind_speed", "shortwave"]].mean()
    return pd.DataFrame({"max_temperature": air.max(), "min_temperature": air.min()}).join(means)


def as_hours(days: pd.DataFrame, station: Weather) -> pd.DataFrame:
    """A station's table from its days. Humidity, wind and rain are even through each day."""
    zone = day_zone(station, days.index[0].tz_localize("UTC"))
    start = (days.index[0] + 12 * HOUR).tz_localize(zone).tz_convert("UTC") - DAY
    ends = pd.date_range(start, periods=24 * (len(days) + 2), freq=HOUR, name="time", unit="us")
    place = days.index.get_indexer((ends - HOUR / 2).tz_convert(zone).tz_localize(None).normalize())
    ends, place = ends[place >= 0], place[place >= 0]
    day = {name: column.to_numpy()[place] for name, column in days.items()}

    sun = gaps.sun_on(ends, HOUR, station.latitude, station.longitude)
    daylight = steps.day_length(station.latitude, steps.declination(days.index.day_of_year.to_numpy()[place]))
    solar_hour = (12 + sun["angle"].to_numpy() * 12 / np.pi) % 24
    cycle = pd.Series(steps.air_temperature_by_hour(0, 1, solar_hour, daylight))
    # No hour's middle falls on an extreme, so the two nearest take them.
    by_day = cycle.groupby(place)
    coolest, warmest = by_day.idxmin().to_numpy(), by_day.idxmax().to_numpy()
    cycle[coolest], cycle[warmest] = 0.0, 1.0

    top, hours = sun["top"].to_numpy(), np.bincount(place, minlength=len(days))[place]
    mean_top = np.bincount(place, top, len(days))[place] / hours
    low, high = day["min_temperature"], day["max_temperature"]
    day["air_temperature"] = low + (high - low) * cycle.to_numpy()
    day["shortwave"] *= np.divide(top, mean_top, out=np.ones_like(top), where=mean_top > 0)
    day["rain"] /= hours
    return pd.DataFrame({name: day[name] for name in COLUMNS}, ends)
