"""ET summed over periods, and what is made from such totals."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from rasterio.windows import Window

from evapolab._messages import Arg, Doubt, Message, joined
from evapolab.analysis.common.labels import labelled, table_of
from evapolab.analysis.common.scoring import scores
from evapolab.analysis.seasons.bridging import bridged, unseen, weighing
from evapolab.analysis.seasons.demand import Demand, LackingWeatherError
from evapolab.analysis.zones import by_polygon
from evapolab.errors import InputError
from evapolab.inputs.files.arguments import FilePath
from evapolab.inputs.geo.polygons import PolygonsLike
from evapolab.inputs.scenes.modis.mod16 import read_mod16
from evapolab.inputs.weather.record import Weather
from evapolab.model.engine.rules import Quantity
from evapolab.model.method.tower_errors import error_line
from evapolab.model.results.derived_layers import DerivedMaps, Origin
from evapolab.model.results.doubts import dated_doubts, why_unusable
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.notes import without_anchors
from evapolab.model.results.regridding import aligned
from evapolab.model.results.result import Result
from evapolab.model.store.geotiffs import Reader

LONGEST_GAP = 80  # days between clear views that a straight line may bridge
_METHOD = "linear_reference_fraction"
_TOTAL = Quantity("ET", Message("Total ET"), "mm")
_SHARE = Quantity("s", Message("Moist canopy's share"), "-")


def _date(value: dt.date | str) -> dt.date:
    try:
        return dt.date.fromisoformat(str(value)[:10])
    except ValueError:
        raise InputError("'{value}' is not a date. Write it as YYYY-MM-DD.", value=value) from None


def _in_order(runs: Iterable[Result], left_out: Iterable[str]) -> list[Result]:
    ordered = sorted(runs, key=lambda run: run.date)
    if len({run.date for run in ordered}) < max(len(ordered), 2):
        raise InputError(
            joined(
                [
                    Message("A total needs runs of at least two dates, one run a date. Give one series."),
                    *left_out,
                ]
            )
        )
    if len({run.settings.reference for run in ordered}) > 1:
        raise InputError("The runs mix alfalfa and grass as reference. Give runs with the same settings.")
    return ordered


class _Season:
    """Runs in order of date, on the first one's grid. A day has the same ET in every period that holds it."""

    def __init__(self, runs: Iterable[Result], longest_gap: int, weather: Weather | None, keep: bool) -> None:
        if not (isinstance(longest_gap, int | float | np.number) and longest_gap >= 1):
            raise InputError(
                "{name} must be a number of days, 1 or more, not {value!r}.",
                name=Arg("longest_gap"),
                value=longest_gap,
            )
        given = [run for _, run in labelled(runs)]
        self._left_out = {
            run: Doubt("{date} was left out. {reason}", date=run.date, reason=reason)
            for run in given
            if not keep and (reason := why_unusable(run)) and not run.kept
        }
        usable = (run for run in given if run not in self._left_out)
        self.runs, self._longest = _in_order(usable, self._left_out.values()), longest_gap
        self.dates = [run.date for run in self.runs]
        for run in self.runs:
            run.require("et_daily")
        self._maps = {run.date: aligned(run, self.runs[0]) for run in self.runs}
        self._demand = Demand(self.runs, weather)
        self.origin = Origin(given, _METHOD, longest_gap, weather, keep)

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
            if (late - early).days > self._longest and early < end and late > start:
                return Message(
                    "There is no run between {early} and {late}. Add dates, or raise {longest_gap}.",
                    early=early,
                    late=late,
                    longest_gap=Arg("longest_gap"),
                )
        return ""

    def total(self, start: dt.date, end: dt.date) -> DerivedMaps:
        if fault := self.fault(start, end):
            raise InputError(joined([fault, *self._left_out.values()]))
        (earlier, near, later), period = self._around(start, end), list(pd.date_range(start, end).date)
        demand = {date: self._demand.on(date) for date in sorted({*near, *period})}
        days = np.array([(date - start).days for date in near])
        # How much each date's fraction counts on each day of the period.
        shares = np.array([np.interp(range(len(period)), days, row) for row in np.eye(len(near))])
        used = np.flatnonzero(shares.any(axis=1))

        def read(window: Window) -> dict[str, np.ndarray]:
            seen = np.array([self._et(date, window) / demand[date].read(window) for date in near], np.float32)
            fractions = bridged(seen, days)
            weights: list[float | np.ndarray] = [0.0] * len(near)
            for date, counts in zip(period, shares.T, strict=True):
                amount = demand[date].read(window)
                for number in np.flatnonzero(counts):
                    weights[number] = weights[number] + float(counts[number]) * amount
            total = np.asarray(sum(fractions[number] * weights[number] for number in used), np.float32)
            beyond = self._clear(earlier[::-1], window), self._clear(later, window)
            total[unseen(np.isfinite(seen), days, len(period) - 1, self._longest, *beyond)] = np.nan
            moist = bridged(np.array([self._share(date, window) for date in near]), days)
            share = np.tensordot(shares.mean(axis=1).astype(np.float32), moist, 1)
            return {"et_total": total, "share": np.where(np.isnan(total), total, share)}

        clear = np.array([np.isfinite(self._maps[date].preview("et_daily")) for date in near])
        weighed = {near[n] for n in np.flatnonzero(weighing(clear, days, len(period) - 1))}
        notes = [
            Message(
                "Interpolated from {count} dates, with daily reference ET ({reference}).",
                count=len(used),
                reference=Message(self.runs[0].settings.reference),
            ),
            *self._likely_error(runs := [run for run in self.runs if run.date in {near[n] for n in used}]),
            *dated_doubts(run for run in self.runs if run.date in weighed),
            *(
                why
                for run, why in self._left_out.items()
                if max(start - run.date, run.date - end).days <= self._longest
            ),
            *self._demand.notes(demand, period),
            *without_anchors(runs),
        ]
        maps = self._described(start, end, read, notes)
        maps.simulated |= any(day.weather.simulated for day in demand.values())
        return maps

    @staticmethod
    def _likely_error(runs: Sequence[Result]) -> list[str]:
        means = pd.DataFrame([run.means() for run in runs]).mean().to_dict()
        if len({run.preset for run in runs}) > 1 or "et_daily" not in means:
            return [Message("Likely error: not measured for a mix of presets.")]
        return [error_line(runs[0].preset, means, all(run.is_as_tested for run in runs), total=True)]

    def differs_in_weather(self, one: dt.date, other: dt.date) -> bool:
        return self._demand.on(one).weather is not self._demand.on(other).weather

    def month(self, start: dt.date, end: dt.date) -> DerivedMaps:
        """A month without weather is refused when it is read, so that the others can still be used."""
        try:
            return self.total(start, end)
        except LackingWeatherError as error:
            fault = str(error)

        def refuse(window: Window) -> dict[str, np.ndarray]:
            raise InputError(fault)

        return self._described(start, end, refuse, [fault])

    def _described(self, start: dt.date, end: dt.date, read: Reader, notes: Sequence[str]) -> DerivedMaps:
        near = [run for run in self.runs if run.date in self._around(start, end)[1]]
        # The land cover is that of a date near the period, since it may be another year's than the first date's.
        like = next((run for run in near if self._maps[run.date] is run), self.runs[0])
        label = " + ".join(labels := dict.fromkeys(run.label() for run in near))
        if len(labels) > 1:
            notes = [*notes, Message("The dates were made with different settings: {label}.", label=label)]
        name, layers = (
            Message("ET from {start} to {end}", start=start, end=end),
            {"et_total": _TOTAL, "share": _SHARE},
        )
        return DerivedMaps(
            like, name, start, layers, read, notes, last_day=end, label=label, origin=self.origin
        )

    def _around(self, start: dt.date, end: dt.date) -> tuple[list[dt.date], list[dt.date], list[dt.date]]:
        """The dates too early for a line to reach the period from them, those near it, and those too late."""
        earlier = [date for date in self.dates if (start - date).days > self._longest]
        later = [date for date in self.dates if (date - end).days > self._longest]
        return earlier, self.dates[len(earlier) : len(self.dates) - len(later)], later

    def _et(self, date: dt.date, window: Window) -> np.ndarray:
        return self._maps[date].window(["et_daily"], window)["et_daily"]

    def _share(self, date: dt.date, window: Window) -> np.ndarray:
        if "share" not in (maps := self._maps[date]):
            return np.full((int(window.height), int(window.width)), np.nan, np.float32)
        return maps.window(["share"], window)["share"]

    def _clear(self, dates: Sequence[dt.date], window: Window) -> Iterator[np.ndarray]:
        return (np.isfinite(self._et(date, window)) for date in dates)


def total_et(
    runs: Iterable[Result],
    start: dt.date | str | None = None,
    end: dt.date | str | None = None,
    *,
    longest_gap: int = LONGEST_GAP,
    weather: Weather | None = None,
    keep_unusable: bool = False,
) -> DerivedMaps:
    """ET summed from `start` to `end`, both included, as the layer `et_total` [mm], with the period's mean `share`.

    Parameters
    ----------
    runs
        A series, or runs of two dates or more.
    start, end
        Dates, or text as YYYY-MM-DD. By default, all that the runs span.
    longest_gap
        A pixel unseen for longer than this [days] is NaN.
    weather
        Gives every day's reference ET in place of the runs' own; saved runs then need no input file.
    keep_unusable
        Use the runs whose anchors are plainly unusable too. Those that their series keeps are always used.
    """
    season = _Season(runs, longest_gap, weather, keep_unusable)
    return season.total(_date(start or season.dates[0]), _date(end or season.dates[-1]))


def monthly_et(
    runs: Iterable[Result],
    *,
    longest_gap: int = LONGEST_GAP,
    weather: Weather | None = None,
    keep_unusable: bool = False,
) -> list[DerivedMaps]:
    """`total_et` of each calendar month that the runs span whole.

    Parameters
    ----------
    runs, longest_gap, weather, keep_unusable
        As in `total_et`.
    """
    season = _Season(runs, longest_gap, weather, keep_unusable)
    months = [
        (m.start_time.date(), m.end_time.date())
        for m in pd.period_range(season.dates[0], season.dates[-1], freq="M")
    ]
    totals = [season.month(*month) for month in months if not season.fault(*month)]
    if not totals:
        raise InputError(
            "The runs span no whole month. Add dates, or use total_et for the days that they span."
        )
    return totals


def change_between_years(
    runs: Iterable[Result],
    first: int,
    second: int,
    start: str = "01-01",
    end: str = "12-31",
    *,
    weather: Weather | None = None,
    keep_unusable: bool = False,
) -> DerivedMaps:
    """`et_change` [mm]: the second year's total minus the first's.

    Parameters
    ----------
    runs, weather, keep_unusable
        As in `total_et`.
    first, second
        The two years. A season that passes New Year belongs to the year in which it starts.
    start, end
        The season's first and last day, as MM-DD.
    """
    season = _Season(runs, LONGEST_GAP, weather, keep_unusable)
    before, after = (
        season.total(_date(f"{year}-{start}"), _date(f"{year + (end < start)}-{end}"))
        for year in (first, second)
    )

    def read(window: Window) -> dict[str, np.ndarray]:
        early, late = (total.window(["et_total"], window)["et_total"] for total in (before, after))
        return {"et_change": late - early}

    name = Message("Change in ET, {start} to {end}", start=start, end=end)
    layer = Quantity("ΔET", Message("ET in {second} minus {first}", second=second, first=first), "mm")
    notes = [f"{year}: " + note for year, total in ((first, before), (second, after)) for note in total.notes]
    if season.differs_in_weather(before.date, after.date):
        notes.append(
            Message("The two years have different weather records. Give weather= to use one for both.")
        )
    first_day, last_day = after.period()
    return DerivedMaps(
        after, name, first_day, {"et_change": layer}, read, notes, last_day=last_day, origin=season.origin
    )


def water_volume(
    totals: Maps | Iterable[Maps], polygons: PolygonsLike, *, name: str | None = None
) -> pd.DataFrame:
    """Water used in each polygon [m³]: the mean of its known pixels over its whole area inside the scene.

    Parameters
    ----------
    totals
        One or several, from `total_et`, `monthly_et` or `load_total`.
    polygons, name
        As in `by_polygon`.
    """
    table = by_polygon(totals, polygons, "et_total", name=name).rename(columns={"mean": "et_mm"})
    table["volume_m3"] = 10 * table["et_mm"] * table["area_ha"]
    table["known_percent"] = 100 * table["clear_ha"] / table["area_ha"]
    return table[["date", "zone", "area_ha", "et_mm", "volume_m3", "known_percent", "simulated"]]


def against_mod16(
    runs: Iterable[Result],
    mod16: FilePath | Iterable[FilePath],
    *,
    weather: Weather | None = None,
    keep_unusable: bool = False,
) -> pd.DataFrame:
    """Our ET against MOD16A2's for each 8-day period that the runs span: means [mm] and pixel scores.

    MOD16 is another model, not a measurement. `remark` says why a period has no total, or gives the
    total's doubts and its notes on the weather.

    Parameters
    ----------
    runs, weather, keep_unusable
        As in `total_et`.
    mod16
        A folder of MOD16A2 files, or a list of them.
    """
    season = _Season(runs, LONGEST_GAP, weather, keep_unusable)
    first = season.runs[0]
    theirs, rows = read_mod16(mod16, first.grid), []
    for period in theirs:
        start = pd.Timestamp(period["time"].item()).date()
        end = start + dt.timedelta(days=int(period["days"]) - 1)
        row: dict[str, object] = {"start": pd.Timestamp(start), "remark": season.fault(start, end)}
        if not row["remark"]:
            total = season.total(start, end)
            row["remark"] = joined(total.notes[2:])
            ours = total.window(["et_total"], first.grid.window)["et_total"]
            both = np.isfinite(ours + period.values)
            means = (ours[both].mean(), period.values[both].mean()) if both.any() else (np.nan, np.nan)
            row |= dict(zip(("ours", "mod16"), map(float, means), strict=True)) | dict(
                scores(ours, period.values)
            )
        rows.append(row | {"simulated": first.simulated or bool(theirs.attrs.get("simulated"))})
    return table_of(rows, "remark").set_index("start")
