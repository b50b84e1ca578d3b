"""Sunshine that a station did not measure, estimated from each day's range of temperature."""

import datetime as dt
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab.inputs.weather import gaps
from evapolab.inputs.weather.local_day import local_middles

if TYPE_CHECKING:
    from evapolab.inputs.weather.record import Weather

INLAND = 0.16  # FAO-56's coefficient, for a station with too few measured days to give its own
FEWEST_DAYS, NEAREST_DAYS = 10, 30
DARKEST, BRIGHTEST = 0.02, 0.9  # a day's sunshine over that above the atmosphere


def _impossible(measured: np.ndarray, top: np.ndarray) -> bool:
    """Whether one day's sunshine is darker than any overcast sky or brighter than any clear one."""
    known = np.isfinite(measured)
    # Too little of the day, or too low a sun, to judge.
    if top[known].sum() <= max(top.sum() / 2, 40 * top.size):
        return False
    return not DARKEST <= measured[known].sum() / top[known].sum() <= BRIGHTEST


class Sunshine:
    """The relation between a station's sunshine and its range of temperature."""

    def __init__(self, station: "Weather") -> None:
        self._station = station

    def coefficient(self, date: dt.date) -> float | None:
        """Hargreaves' coefficient on the measured days nearest to a date; None if there are too few."""
        days = self._measured_days
        if len(days) < FEWEST_DAYS:
            return None
        nearest = days.iloc[np.argsort(abs(days.index - pd.Timestamp(date)), kind="stable")[:NEAREST_DAYS]]
        return float(nearest["shortwave"].sum() / (np.sqrt(nearest["range"]) * nearest["top"]).sum())

    def is_impossible(self, day: pd.DataFrame) -> bool:
        """As when a logger changes its unit, or a sensor sticks."""
        return _impossible(day["shortwave"].to_numpy(float), self._top(day))

    def completed(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Rows of the station with `shortwave` filled, and `estimated` true on the days that needed it.

        What was measured stays, unless it is impossible. Short gaps are bridged as on the day of an overpass;
        on a day with a longer one, the blank rows share out the day's estimate by the sun's height.
        """
        interval, dates, top = self._station.interval, self._dates(rows), self._top(rows)
        measured = gaps.without_dead_hours(rows["shortwave"].to_numpy(float), top)
        temperature = rows["air_temperature"].to_numpy(float)
        clear = steps.transmissivity_from_elevation(self._station.elevation)
        filled, estimated, light = measured.copy(), np.zeros(len(rows), bool), top > gaps.LOW_SUN
        for date, day in rows.groupby(dates).indices.items():
            dead = light[day].any() and (
                not (measured[day] > 0).any() or _impossible(measured[day], top[day])
            )
            blank = np.isnan(measured[day]) | dead
            if not (dead or gaps.long_gap(blank & light[day], light[day], interval)):
                filled[day] = gaps.fill_shortwave(measured[day], top[day])
            elif (known := temperature[day][np.isfinite(temperature[day])]).size:
                coefficient = self.coefficient(date) or INLAND
                guess = steps.shortwave_from_temperature(np.ptp(known), top[day], clear, coefficient)
                filled[day], estimated[day] = np.where(blank, guess, measured[day]), True
        return rows.assign(shortwave=filled, estimated=estimated)

    @cached_property
    def _measured_days(self) -> pd.DataFrame:
        """The days with all their daylight measured, and plausibly so: sums of sunshine, and the range [K]."""
        table = self._station.table
        top = self._top(table)
        rows = table.assign(
            top=top, shortwave=gaps.without_dead_hours(table["shortwave"].to_numpy(float), top)
        )
        rows["blank"] = rows["shortwave"].isna() & (rows["top"] > gaps.LOW_SUN)
        by_day = rows.groupby(self._dates(table))
        air = by_day["air_temperature"]
        days = by_day[["shortwave", "top", "blank"]].sum().assign(range=air.max() - air.min())
        whole = (days["blank"] == 0) & (air.count() * self._station.interval >= 22 * gaps.HOUR)
        return days[whole & (days["shortwave"] / days["top"]).between(0.03, 0.9) & (days["range"] > 0)]

    def _dates(self, rows: pd.DataFrame) -> pd.DatetimeIndex:
        return local_middles(self._station, rows.index, self._station.interval).tz_localize(None).normalize()

    def _top(self, rows: pd.DataFrame) -> np.ndarray:
        station = self._station
        sun = gaps.sun_on(rows.index, station.interval, station.latitude, station.longitude)
        return sun["top"].to_numpy()
