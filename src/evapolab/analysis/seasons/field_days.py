"""Each field's water on each day of a season. Every image is read once, and only under the fields."""

import datetime as dt
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache, partial
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from evapolab._messages import Arg, Message, joined, text_of
from evapolab.analysis.common.coverage import Coverage, Pixels
from evapolab.analysis.common.fields import Fields
from evapolab.analysis.seasons.rainfall import Amount, Rainfall
from evapolab.analysis.seasons.season import Period, Season
from evapolab.errors import InputError
from evapolab.inputs.geo.coordinates import Coordinates
from evapolab.inputs.weather.gauges import Gauge
from evapolab.inputs.weather.gridded.cells import CellSource
from evapolab.model.engine.execution import map_in_order

_DAILY = ("et", "eto", "rain", "seen", "known", "share")


class Month(NamedTuple):
    """The `days` of one calendar month, and their `place` among all. With no `period`, `fault` says why."""

    days: list[dt.date]
    place: slice
    period: Period | None
    fault: str


def _months(season: Season, days: list[dt.date]) -> Iterator[Month]:
    starts = [n for n, day in enumerate(days) if n == 0 or day.day == 1]
    for place in map(slice, starts, [*starts[1:], len(days)]):
        try:
            yield Month(days[place], place, season.period(days[place][0], days[place][-1]), "")
        except InputError as error:
            yield Month(days[place], place, None, text_of(error))


def _periods(season: Season, month: Month) -> Iterator[Period]:
    """The month; or else its stretches between the days that lack images or weather."""

    def can_be_given(day: dt.date) -> bool:
        with suppress(InputError):
            return not season.fault(day, day) and bool(season.demand.on(day))
        return False

    if month.period:
        yield month.period
        return
    for days in [list(days) for given, days in groupby(month.days, can_be_given) if given]:
        with suppress(InputError):
            yield season.period(days[0], days[-1])


class FieldDays:
    """`et`, `eto` and `rain` [mm] and `observed` are by field and day; `known` [m²] and `share` by field and month.

    A month's ET is that of the pixels which have a total for it, as in `total_et` of that month. A month with no
    total keeps the days that can be given. `periods` are the other months, and such stretches of days.
    """

    def __init__(
        self, season: Season, fields: Fields, start: dt.date, end: dt.date, rain: Gauge | None
    ) -> None:
        if not (rain is None or isinstance(rain, Gauge)):
            raise InputError("{rain} must be a gauge, from read_gauge.", rain=Arg("rain"))
        if not season.dates[0] <= start <= end <= season.dates[-1]:
            raise InputError(joined([season.fault(start, end), *season.left_out.values()]))
        self.season, self.coverage = season, Coverage(fields, season.grid)
        if not self.coverage.windows:
            raise InputError(
                "No polygon overlaps {run}. Check their CRS and the scene's place.", run=season.runs[0].name
            )
        self.days: list[dt.date] = list(pd.date_range(start, end).date)
        self.months = list(_months(season, self.days))
        if not any(month.period for month in self.months):
            raise InputError(self.months[0].fault)
        rainfall = Rainfall(season.grid, rain)
        self.gauge_notes = [joined([rain.name, note], ": ") for note in rain.notes] if rain else []
        self._weather: dict[dt.date, tuple[Amount, Amount]] = {}
        for day in self.days:
            try:
                grass = season.demand.on(day, "grass")
            except InputError:  # its month's fault says so
                self._weather[day] = np.nan, rainfall.on(day, None)
                with suppress(InputError):  # a day without wind or humidity may still have its rain
                    self._weather[day] = np.nan, rainfall.on(day, next(season.demand.nearest_first(day)))
            else:
                self._weather[day] = grass.amount, rainfall.on(day, grass.weather)
        self.periods = periods = [period for month in self.months for period in _periods(season, month)]
        self.simulated = any(period.simulated for period in periods) or bool(rain and rain.simulated)
        self._most_near = max(sum(season.reaches(d, p.start, p.end) for d in season.dates) for p in periods)

        sums = self._blank(len(fields.names))
        numbers = range(len(self.coverage.windows))
        for own, part in map_in_order(self._of_window, numbers, Message("Reading the fields")):
            for name, values in part.items():
                sums[name][own] += values
        firsts = [month.place.start for month in self.months]
        self.known = sums["known"][:, firsts] * [month.period is not None for month in self.months]
        with np.errstate(invalid="ignore"):
            self.et, share = (sums[name] / sums["known"] for name in ("et", "share"))
            self.eto, self.rain = (sums[name] / sums["area"] for name in ("eto", "rain"))
        self.share = share[:, firsts]
        self.observed = sums["seen"] > self.coverage.square_metres[:, None] / 2

    def periods_of(self, month: Month) -> list[Period]:
        return [period for period in self.periods if period.start in month.days]

    def _blank(self, count: int) -> dict[str, np.ndarray]:
        return {name: np.zeros((count, len(self.days))) for name in _DAILY} | {"area": np.zeros((count, 1))}

    def _of_window(self, number: int) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """The fields of one window, and their sums of value times area."""
        season, pixels = self.season, self.coverage.pixels(number)
        sums, summed = self._blank(len(pixels.fields)), partial(_summed, pixels)
        area = summed(np.ones(1))
        sums["area"][:, 0] = area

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
            if not (found := period.fractions(pixels.window, ["share"], image, at_pixels)):
                return
            first, known = (period.start - self.days[0]).days, np.isfinite(found.values[0, 0])
            fractions = np.where(known, found.values[:, 0], 0)
            share = found.shares.mean(axis=1) @ found.others["share"][:, 0]
            for name, values in (("known", known), ("share", np.where(known, share, 0))):
                sums[name][:, first : first + len(period.days)] = summed(values)[:, None]
            by_date = summed(fractions)
            for row, (day, counts) in enumerate(zip(period.days, found.shares.T, strict=True), first):
                if isinstance(demand := at_pixels(period.weather[day].amount), np.ndarray):
                    sums["et"][:, row] = summed(np.where(known, counts @ fractions * demand, 0))
                else:
                    sums["et"][:, row] = counts @ by_date * demand

        for month in self.months:
            for row, day in enumerate(month.days, month.place.start):
                if day in season.images and season.images[day].touches(pixels.window):
                    sums["seen"][:, row] = summed(np.isfinite(image(day)["et_daily"][0]))
                for name, amount in zip(("eto", "rain"), self._weather[day], strict=True):
                    value = at_pixels(amount)
                    sums[name][:, row] = summed(value) if isinstance(value, np.ndarray) else value * area
            for period in self.periods_of(month):
                add_et(period)
        return pixels.fields, sums


def _summed(pixels: Pixels, values: np.ndarray) -> np.ndarray:
    """Value times area, for each field along the last axis."""
    return np.add.reduceat(values * pixels.square_metres, pixels.starts, axis=-1)
