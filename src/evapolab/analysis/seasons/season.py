"""A season: its dates on one grid, each pixel's fraction of reference ET between them, and each day's reference ET.

The ET of a pixel on day `d` of a period is `Σ shares[n, d] · values[n]` over its `Fractions`, times that day's
reference ET. A total is the sum of those, and whatever else is summed from them agrees with it.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from rasterio.windows import Window

from evapolab._messages import Arg, Doubt, Message, joined
from evapolab.analysis.common.labels import labelled
from evapolab.analysis.seasons.bridging import bridged, unseen, weighing
from evapolab.analysis.seasons.demand import Amount, Demand, depth_in
from evapolab.errors import InputError
from evapolab.inputs.weather.record import Weather
from evapolab.model.results.derived_layers import Origin
from evapolab.model.results.doubts import dated_doubts, why_unusable
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.mosaics import Mosaic, covering, ground_of
from evapolab.model.results.result import Result
from evapolab.model.results.same_day import copies

LONGEST_GAP = 80  # days between clear views that a straight line may bridge
_METHOD = "linear_reference_fraction"
Depth = Callable[[Amount], float | np.ndarray]
"""Gives a day's amount at the pixels in question."""


def _date(value: dt.date | str) -> dt.date:
    try:
        return dt.date.fromisoformat(str(value)[:10])
    except ValueError:
        raise InputError("'{value}' is not a date. Write it as YYYY-MM-DD.", value=value) from None


def _without_copies(runs: Sequence[Result]) -> list[Result]:
    repeated = copies(runs)
    for number, other in repeated.items():
        run = runs[number]
        if run.label() != other.label() or (run.name == other.name and _differ(run, other)):
            raise InputError(
                "{name} was given twice, with other settings or weather. Give one series.", name=run.name
            )
    return [run for number, run in enumerate(runs) if number not in repeated]


def _differ(run: Result, other: Result) -> bool:
    return not np.allclose(run.preview("et_daily"), other.preview("et_daily"), atol=1e-3, equal_nan=True)


class Season:
    """Runs of any paths, rows and zones, with the arguments of `total_et`.

    `runs` are those that are used, in order of date. `images` has the joined scenes of each of the `dates`, on the
    `grid` that covers them all. A day has the same ET in every period that holds it.
    """

    def __init__(
        self,
        runs: Iterable[Result],
        longest_gap: float = LONGEST_GAP,
        weather: Weather | None = None,
        keep_unusable: bool = False,
    ) -> None:
        if not (isinstance(longest_gap, int | float | np.number) and longest_gap >= 1):
            raise InputError(
                "{name} must be a number of days, 1 or more, not {value!r}.",
                name=Arg("longest_gap"),
                value=longest_gap,
            )
        given = sorted((run for _, run in labelled(runs)), key=lambda run: run.date)
        for run in given:
            run.require("et_daily")
        if len({run.settings.reference for run in given}) > 1:
            raise InputError("The runs mix alfalfa and grass as reference. Give runs with the same settings.")
        self.left_out = {
            run: Doubt("{name} of {date} was left out. {reason}", name=run.name, date=run.date, reason=reason)
            for run in given
            if not keep_unusable and (reason := why_unusable(run)) and not run.kept
        }
        self.runs = _without_copies([run for run in given if run not in self.left_out])
        of_date = defaultdict(list)
        for run in self.runs:
            of_date[run.date].append(run)
        if len(of_date) < 2:
            few = Message("A total needs runs of at least two dates. Give a series.")
            raise InputError(joined([few, *self.left_out.values()]))
        self.grid, self.dates, self.longest_gap = covering(self.runs), list(of_date), longest_gap
        self.images = {date: Mosaic(parts, self.grid) for date, parts in of_date.items()}
        self.reference = self.runs[0].settings.reference
        self.demand = Demand(self.runs, self.grid, weather)
        self.origin = Origin(given, _METHOD, longest_gap, weather, keep_unusable)

    def span(self, start: dt.date | str | None, end: dt.date | str | None) -> tuple[dt.date, dt.date]:
        """A user's first and last day; by default, the season's."""
        return _date(start or self.dates[0]), _date(end or self.dates[-1])

    def fault(self, start: dt.date, end: dt.date) -> str:
        """Why the runs cannot give a period; empty if they can."""
        first, last = self.dates[0], self.dates[-1]
        if not first <= start <= end <= last:
            return Message(
                "The runs go from {first} to {last}. Choose a period inside that, not {start} to {end}.",
                first=first,
                last=last,
                start=start,
                end=end,
            )
        for early, late in pairwise(self.dates):
            if (late - early).days > self.longest_gap and early < end and late > start:
                return Message(
                    "There is no run between {early} and {late}. Add dates, or raise {longest_gap}.",
                    early=early,
                    late=late,
                    longest_gap=Arg("longest_gap"),
                )
        return ""

    def period(self, start: dt.date, end: dt.date) -> "Period":
        """Both days included. It is refused if the dates or the weather cannot give it."""
        if fault := self.fault(start, end):
            raise InputError(joined([fault, *self.left_out.values()]))
        return Period(self, start, end)

    def reaches(self, date: dt.date, start: dt.date, end: dt.date) -> bool:
        """Whether a line from this date may reach a period."""
        return max(start - date, date - end).days <= self.longest_gap

    def ground(self, start: dt.date, end: dt.date) -> Maps:
        """Land cover and area of interest. Dates near the period come first, since others may be of another year."""
        return ground_of(sorted(self.runs, key=lambda r: not self.reaches(r.date, start, end)), self.grid)


class Fractions(NamedTuple):
    """A window of a period, on the `dates` near it whose scenes reach the window.

    `clear` and `values` are by date, row and column. `values` is ET over reference ET, bridged across cloud, and NaN
    throughout where a pixel has no total. `shares` is by date and day: how much each date counts on each day.
    `canopy` is the layer `share`, bridged likewise.
    """

    dates: list[dt.date]
    clear: np.ndarray
    values: np.ndarray
    shares: np.ndarray
    canopy: np.ndarray


class Period:
    """The `days` of a season from one to another. `weather` has each one's reference ET, and that of the dates near."""

    def __init__(self, season: Season, start: dt.date, end: dt.date) -> None:
        self.season, self.start, self.end = season, start, end
        self.days: list[dt.date] = list(pd.date_range(start, end).date)
        self._near = [date for date in season.dates if season.reaches(date, start, end)]
        self.weather = {date: season.demand.on(date) for date in sorted({*self._near, *self.days})}
        self.simulated = any(run.simulated for run in season.runs) or any(
            day.weather.simulated for day in self.weather.values()
        )

    def numbers(self, dates: Iterable[dt.date]) -> np.ndarray:
        """Days since the start."""
        return np.array([(date - self.start).days for date in dates])

    def fractions(
        self,
        window: Window,
        image: Callable[[dt.date], dict[str, np.ndarray]] | None = None,
        depth: Depth | None = None,
    ) -> Fractions | None:
        """None, at no cost, for a window that no date near the period reaches.

        For only some of the window's pixels, `image` gives a date's layers at them, and `depth` a day's reference ET.
        """
        images, depth = self.season.images, depth or partial(depth_in, window)

        def layers(date: dt.date) -> dict[str, np.ndarray]:
            return image(date) if image else images[date].window(["et_daily", "share"], window)

        def clear_on(dates: Iterable[dt.date]) -> Iterator[np.ndarray]:
            return (np.isfinite(layers(date)["et_daily"]) for date in dates if images[date].touches(window))

        if not (dates := [date for date in self._near if images[date].touches(window)]):
            return None
        read, days = list(map(layers, dates)), self.numbers(dates)
        seen = np.array([found["et_daily"] for found in read])
        for date, et in zip(dates, seen, strict=True):
            demand = depth(self.weather[date].amount)
            et /= np.where(demand > 0, demand, np.nan)  # a day of dew says nothing of the fraction
        clear, values = np.isfinite(seen), bridged(seen, days)
        earlier = clear_on(date for date in reversed(self.season.dates) if date < self._near[0])
        later = clear_on(date for date in self.season.dates if date > self._near[-1])
        values[:, unseen(clear, days, len(self.days) - 1, self.season.longest_gap, earlier, later)] = np.nan
        shares = np.array([np.interp(range(len(self.days)), days, row) for row in np.eye(len(dates))])
        canopy = bridged(np.array([found["share"] for found in read]), days)
        return Fractions(dates, clear, values, shares, canopy)

    @cached_property
    def runs(self) -> list[Result]:
        """Those that have weight in the period at some pixel; of a large grid, at some pixel of its survey."""
        clear = np.array([self.season.images[date].surveyed("et_daily") for date in self._near])
        counts = weighing(clear, self.numbers(self._near), len(self.days) - 1, self.season.longest_gap)
        dates = {date for date, count in zip(self._near, counts, strict=True) if count}
        return [run for run in self.season.runs if run.date in dates]

    def notes(self) -> list[str]:
        """The dated doubts of its runs, the dates near it that were left out, and what to know of its weather."""
        season = self.season
        return [
            *dated_doubts(self.runs),
            *(why for run, why in season.left_out.items() if season.reaches(run.date, self.start, self.end)),
            *season.demand.notes(self.weather, self.days),
        ]
