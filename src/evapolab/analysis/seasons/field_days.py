"""Each field's water on each day of a season. Every image is read once, and only under the fields."""

import datetime as dt
from collections import defaultdict
from contextlib import suppress
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from evapolab._messages import Arg, joined, text_of
from evapolab.analysis.common.coverage import Coverage, Pixels
from evapolab.analysis.common.fields import Fields
from evapolab.analysis.seasons.demand import Amount, Demand
from evapolab.analysis.seasons.season import Period, Season
from evapolab.errors import InputError
from evapolab.inputs.geo.coordinates import Coordinates
from evapolab.inputs.weather.gauges import Gauge
from evapolab.inputs.weather.gridded.cells import CellSource
from evapolab.model.method.station_weather import distance_from


class Month(NamedTuple):
    """The `days` of one calendar month. They are one period, unless `fault` says why they have no total.

    Its `periods` are then the stretches between the days that lack images or weather.
    """

    days: list[dt.date]
    periods: list[Period]
    fault: str


def _month(season: Season, days: list[dt.date]) -> Month:
    def can_be_given(day: dt.date) -> bool:
        with suppress(InputError):
            return not season.fault(day, day) and bool(season.demand.on(day))
        return False

    try:
        return Month(days, [season.period(days[0], days[-1])], "")
    except InputError as error:
        month = Month(days, [], text_of(error))
    for stretch in [list(stretch) for given, stretch in groupby(days, can_be_given) if given]:
        with suppress(InputError):
            month.periods.append(season.period(stretch[0], stretch[-1]))
    return month


def _grass_and_rain(demand: Demand, gauge: Gauge | None, day: dt.date) -> dict[str, Amount]:
    rain = float(gauge.rain.get(pd.Timestamp(day), np.nan)) if gauge else demand.rain_on(day, "grass")
    with suppress(InputError):  # its month's fault says so
        return {"eto": demand.on(day, "grass").amount, "rain": rain}
    return {"eto": np.nan, "rain": rain}


class FieldDays:
    """`et`, `eto` and `rain` [mm] and `observed` are by field and day; `known` [m²] and `share` by field and month.

    A month's ET is that of the pixels which have a total for it, as in `total_et` of that month. A month with no
    total keeps the days that can be given. `firsts` has the number of each month's first day.
    """

    def __init__(
        self, season: Season, fields: Fields, start: dt.date, end: dt.date, rain: Gauge | None
    ) -> None:
        if not (rain is None or isinstance(rain, Gauge)):
            raise InputError("{rain} must be a gauge, from read_gauge.", rain=Arg("rain"))
        if not season.dates[0] <= start <= end <= season.dates[-1]:
            raise InputError(joined([season.fault(start, end), *season.left_out.values()]))
        self.season, self.coverage = season, Coverage(fields, season.grid)
        if not self.coverage.covered.any():
            raise InputError(
                "No polygon overlaps {run}. Check their CRS and the scene's place.", run=season.runs[0].name
            )
        self.days: list[dt.date] = list(pd.date_range(start, end).date)
        self.months = [_month(season, list(days)) for _, days in groupby(self.days, lambda day: day.month)]
        self.firsts = [(month.days[0] - start).days for month in self.months]
        if all(month.fault for month in self.months):
            raise InputError(self.months[0].fault)
        if rain and rain.latitude is not None and rain.longitude is not None:
            distance_from(season.grid, rain.latitude, rain.longitude)
        self.gauge_notes = [joined([rain.name, note], ": ") for note in rain.notes] if rain else []
        self._weather = {day: _grass_and_rain(season.demand, rain, day) for day in self.days}
        self.periods = periods = [period for month in self.months for period in month.periods]
        self.simulated = any(period.simulated for period in periods) or bool(rain and rain.simulated)
        self._most_near = max(sum(season.reaches(d, p.start, p.end) for d in season.dates) for p in periods)

        sums = self._blank(len(fields.names))
        for pixels, part in self.coverage.read(self._sums):
            for name, values in part.items():
                sums[name][pixels.fields] += values
        self.known = sums["known"][:, self.firsts] * [not month.fault for month in self.months]
        with np.errstate(invalid="ignore"):
            self.et, share = (sums[name] / sums["known"] for name in ("et", "share"))
            self.eto, self.rain = (sums[name] / self.coverage.covered[:, None] for name in ("eto", "rain"))
        self.share = share[:, self.firsts]
        self.observed = sums["seen"] > self.coverage.square_metres[:, None] / 2

    def _blank(self, count: int) -> dict[str, np.ndarray]:
        return defaultdict(lambda: np.zeros((count, len(self.days))))

    def _sums(self, pixels: Pixels) -> dict[str, np.ndarray]:
        """Of value times area, for the fields of one window."""
        season, sums, summed = self.season, self._blank(len(pixels.fields)), pixels.summed
        area = summed(np.ones(1))

        @cache
        def places() -> dict[str, np.ndarray]:
            return {n: pixels.take(v) for n, v in Coordinates(season.grid).read(pixels.window).items()}

        def at_pixels(amount: Amount) -> float | np.ndarray:
            if isinstance(amount, CellSource):
                return next(iter(amount.cells.interpolate(amount.arrays, **places()).values()))
            return amount

        @lru_cache(self._most_near + 2)
        def image(date: dt.date) -> dict[str, np.ndarray]:
            layers = season.images[date].window(["et_daily", "share"], pixels.window)
            return {name: pixels.take(values)[None] for name, values in layers.items()}

        def add_et(period: Period) -> None:
            if not (found := period.fractions(pixels.window, image, at_pixels)):
                return
            first, known = (period.start - self.days[0]).days, np.isfinite(found.values[0, 0])
            fractions = np.where(known, found.values[:, 0], 0)
            share = found.shares.mean(axis=1) @ found.canopy[:, 0]
            for name, values in (("known", known), ("share", np.where(known, share, 0))):
                sums[name][:, first : first + len(period.days)] = summed(values)[:, None]
            by_date = summed(fractions)
            for row, (day, counts) in enumerate(zip(period.days, found.shares.T, strict=True), first):
                if isinstance(demand := at_pixels(period.weather[day].amount), np.ndarray):
                    sums["et"][:, row] = summed(np.where(known, counts @ fractions * demand, 0))
                else:
                    sums["et"][:, row] = counts @ by_date * demand

        for month, first in zip(self.months, self.firsts, strict=True):
            for row, day in enumerate(month.days, first):
                if day in season.images and season.images[day].touches(pixels.window):
                    sums["seen"][:, row] = summed(np.isfinite(image(day)["et_daily"][0]))
                for name, amount in self._weather[day].items():
                    value = at_pixels(amount)
                    sums[name][:, row] = summed(value) if isinstance(value, np.ndarray) else value * area
            for period in month.periods:
                add_et(period)
        return sums
