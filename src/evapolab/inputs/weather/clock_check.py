"""A station's clock, tested against the sun: by its daylight, or else by the hour at which its air starts to warm."""

import datetime as dt
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Arg, Doubt, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.tables.clocks import HOUR, offset_name, parse_zone
from evapolab.inputs.weather import gaps
from evapolab.inputs.weather.local_day import hours_from_utc

if TYPE_CHECKING:
    from evapolab.inputs.weather.record import Weather

NEAREST_DAYS = 60  # enough to outweigh the weather
FEWEST_DAYS = 5  # that show a clock to have been reset for a while, if they all agree
FEWEST_MORNINGS, ONE_MORNING = 5, 4.5  # fewer refuse nothing, since a front can move one by so many hours
USUAL_PEAK = 14.6  # solar hour of the air's daily wave
LIGHT, FULL_LIGHT = 5.0, 100.0  # W/m². Cut off at the second, a day's curve hardly shows its clouds.
WARMED, WARMED_AFTER = 0.2, 1.5  # the air has this share of its day's rise so many hours after sunrise
# Hours off at which a clock is doubted, and at which it is refused.
BY_LIGHT, BY_WARMTH = (0.7, 1.6), (0.9, 1.65)

Hours = TypeVar("Hours", float, np.ndarray)


class ClockCheck:
    def __init__(self, station: "Weather") -> None:
        self._station, self._clock = station, station.stamp_clock or station.timezone

    def notes(self, date: dt.date, strict: bool) -> list[str]:
        """A doubt if the clock is about an hour off on the days round a date. Further off, `strict` raises."""
        apart = abs(self._light.index.to_numpy() - (date - dt.date(1970, 1, 1)).days)
        if (apart <= NEAREST_DAYS).any():
            lags = self._light.to_numpy()[np.argsort(apart, kind="stable")[:NEAREST_DAYS]]
            late, lately = _middle(lags), _middle(lags[:FEWEST_DAYS])
            if abs(_wrapped(lags[:FEWEST_DAYS] - lately)).max() < 0.5 and abs(_wrapped(lately - late)) > 0.75:
                late = lately
            (doubted, refused), slack = BY_LIGHT, 0.5
            side = Message("after") if late > 0 else Message("before")
            found = Message(
                "Measured sunshine peaks {hours:.1f} hours {side} solar noon.", hours=abs(late), side=side
            )
        else:
            (late, doubted, refused), slack = self._warmth, 1.0
            side = Message("after") if late > 0 else Message("before")
            found = Message(
                "The air starts to warm {hours:.1f} hours {side} its usual time, give or take one.",
                hours=abs(late),
                side=side,
            )
        if abs(late) < doubted:
            return []
        offset = parse_zone(self._clock).utcoffset(dt.datetime.combine(date, dt.time(12))) or dt.timedelta()
        seeming = offset / HOUR + late
        solar = int(hours_from_utc(self._station.longitude))
        usual = (hours for hours in (0, solar) if abs(_wrapped(seeming - hours)) < slack)
        likely = dt.timedelta(hours=next(usual, _wrapped(offset / HOUR + round(late) - 1) + 1))
        cure = Doubt(
            "The stamps were read as {clock}, but seem to be in {likely}. If so, give {zone}, or correct the clock "
            "that the table names. If not, check the longitude and its sign.",
            clock=self._clock,
            likely=offset_name(likely),
            zone=Arg("timezone", offset_name(likely)),
        )
        if abs(late) >= refused:
            if strict:
                raise InputError(joined([found, cure]))
            return [joined([found, cure])]
        starts = Message(
            "Summer time does this, and so do stamps that start their hour ({stamp}).",
            stamp=Arg("stamp", "start"),
        )
        return [joined([found, cure, starts])]

    @cached_property
    def _rows(self) -> pd.DataFrame:
        """Each row's solar day, counted from 1970, its solar hour, and the hours of daylight."""
        station = self._station
        ends = pd.DatetimeIndex(station.table.index)
        middles = ends - station.interval / 2 + station.longitude / 15 * HOUR
        angle = gaps.sun_on(ends, station.interval, station.latitude, station.longitude)["angle"].to_numpy()
        length = steps.day_length(station.latitude, steps.declination(middles.day_of_year.to_numpy()))
        hour = 12 + angle * 12 / np.pi
        day = np.round((middles.to_numpy("datetime64[s]").astype(np.int64) / 3600 - hour) / 24).astype(int)
        measured = station.table[["shortwave", "air_temperature"]].set_axis(["sun", "air"], axis="columns")
        return measured.assign(day=day, hour=hour, length=length)

    @cached_property
    def _light(self) -> pd.Series:
        """The hours by which the middle of the daylight is late, on each day that has all of it."""
        rows, step = self._rows, self._station.interval / HOUR
        light = rows["sun"].fillna(0)
        at_night = max(light.quantile(0.1), 0)  # a sensor may read above 0 then
        light = (light - at_night).clip(0, FULL_LIGHT)
        turn = light * np.exp(1j * (rows["hour"] - 12) * np.pi / 12)
        rows = rows.assign(x=np.real(turn), y=np.imag(turn), lit=(light > LIGHT) * step)
        days = _days_from(rows, _peak(light, rows["hour"]) - 12).groupby("day")
        sums, length = days[["x", "y", "lit"]].sum(), days["length"].first()
        whole = (sums["lit"] - length).between(-1.5, 2 + step) & length.between(5, 19)
        return (np.arctan2(sums["y"], sums["x"]) * 12 / np.pi)[whole]

    @cached_property
    def _warmth(self) -> tuple[float, float, float]:
        """The hours by which the record's mornings are late, and those at which they are doubted and refused."""
        rows, step = self._rows.dropna(subset="air"), self._station.interval / HOUR
        rows = rows.assign(hour=rows["hour"] + ("air_temperature" in self._station.instants) * step / 2)
        peak = _peak(rows["air"] - rows.groupby("day")["air"].transform("mean"), rows["hour"])
        morning = _days_from(rows, peak - 14).query("since <= 16")
        air = morning.groupby("day")["air"]
        low, high = air.transform("min"), air.transform("max")
        share = (morning["air"] - low) / (high - low)
        rise = share.groupby(morning["day"]).diff()
        whole = air.transform("count") * step >= 15 - step
        usable = whole & (high - low >= 4) & morning["length"].between(8, 16.5)
        crosses = (share - rise < WARMED) & (share >= WARMED) & (rise < 0.9)
        crossing = morning["hour"] - step * (share - WARMED) / rise
        sunrise = 12 - morning["length"] / 2
        lags = (crossing - sunrise - WARMED_AFTER)[usable & crosses].groupby(morning["day"]).last()
        late = _middle(lags.to_numpy()) if len(lags) else 0.0
        # The mornings must agree, as they do not where the wind warms the air, and the afternoons must bear them out.
        borne_out = _wrapped(peak - USUAL_PEAK) * np.sign(late) if abs(late) < 6 else np.inf
        if borne_out < 0.3 or not (abs(_wrapped(lags.to_numpy() - late)) < 1).sum() > 0.6 * len(lags):
            return late, np.inf, np.inf
        if len(lags) < FEWEST_MORNINGS:
            return late, ONE_MORNING / len(lags) ** 0.5, np.inf
        return late, BY_WARMTH[0], BY_WARMTH[1] if borne_out >= 1 else np.inf


def _wrapped(hours: Hours) -> Hours:
    """From −12 to 12."""
    return (hours + 12) % 24 - 12


def _peak(values: pd.Series | float, hours: pd.Series | np.ndarray) -> float:
    """The hour at which the daily wave of these values is highest."""
    return float(np.angle((values * np.exp(1j * hours * np.pi / 12)).sum()) * 12 / np.pi)


def _days_from(rows: pd.DataFrame, start: float) -> pd.DataFrame:
    """With days that begin at a solar hour, so that a wrong clock cuts no morning in two."""
    since, start = (rows["hour"] - start) % 24, _wrapped(start)
    return rows.assign(
        since=since, day=rows["day"] + np.round((rows["hour"] - since - start) / 24).astype(int)
    )


def _middle(lags: np.ndarray) -> float:
    """The median of hours that go round the clock, from −12 to 12."""
    centre = _peak(1.0, lags)
    return float(_wrapped(np.median(_wrapped(lags - centre)) + centre))
