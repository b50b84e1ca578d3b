"""ET summed over periods, and what is made from such totals."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import cast

import numpy as np
import pandas as pd
from rasterio.windows import Window

from evapolab._messages import Message, joined
from evapolab.analysis.common.labels import table_of
from evapolab.analysis.common.rain_layers import RAIN
from evapolab.analysis.common.scoring import scores
from evapolab.analysis.seasons.bridging import longest_gaps
from evapolab.analysis.seasons.demand import Amount, LackingWeatherError, depth_in
from evapolab.analysis.seasons.season import LONGEST_GAP, Depth, Fractions, Period, Season
from evapolab.errors import InputError, suggest
from evapolab.inputs.files.arguments import FilePath
from evapolab.inputs.scenes.modis.mod16 import read_mod16
from evapolab.inputs.weather.gridded.cells import CellSource
from evapolab.inputs.weather.record import Weather
from evapolab.model.engine.lattice import lattice_for
from evapolab.model.engine.rules import Quantity
from evapolab.model.method.tower_errors import error_line
from evapolab.model.method.wiring import LAND_COVER_LAYERS
from evapolab.model.results.derived_layers import DerivedMaps
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.notes import without_anchors
from evapolab.model.results.regridding import Placement
from evapolab.model.results.result import Result
from evapolab.model.store.geotiffs import Reader

_SAMPLED = 20_000  # pixels, for the mean of a total
_LAYERS = {
    "et_total": Quantity("ET", Message("Total ET"), "mm"),
    "share": Quantity("s", Message("Moist canopy's share"), "-"),
    "clear_images": Quantity("n", Message("Clear dates in the period"), "-"),
    "longest_gap": Quantity("Δt", Message("Longest gap between clear dates"), Message("days")),
}


def _summed(period: Period, found: Fractions, depth: Depth) -> dict[str, np.ndarray]:
    weights: list[float | np.ndarray] = [0.0] * len(found.dates)
    for day, counts in zip(period.days, found.shares.T, strict=True):
        amount = depth(period.weather[day].amount)
        for number in np.flatnonzero(counts):
            weights[number] = weights[number] + float(counts[number]) * amount
    total = sum(found.values[n] * weights[n] for n in np.flatnonzero(found.shares.any(axis=1)))
    share = np.tensordot(found.shares.mean(axis=1).astype(np.float32), found.canopy, 1)
    return {"et_total": np.asarray(total), "share": share}


def _read(period: Period, window: Window) -> dict[str, np.ndarray]:
    if (found := period.fractions(window)) is None:
        return {
            name: np.full((int(window.height), int(window.width)), np.nan, np.float32) for name in _LAYERS
        }
    layers = _summed(period, found, partial(depth_in, window))
    total, days, length = layers["et_total"], period.numbers(found.dates), len(period.days) - 1
    layers |= {
        "clear_images": found.clear[(days >= 0) & (days <= length)].sum(axis=0),
        "longest_gap": longest_gaps(found.clear, days, length),
    }
    return {name: np.where(np.isnan(total), np.nan, v).astype(np.float32) for name, v in layers.items()}


def _further(season: Season, layers: str | Sequence[str]) -> dict[str, Quantity]:
    """The layers that were asked for beside a total's own."""
    found = {}
    for name in [layers] if isinstance(layers, str) else layers:
        if name == "rain_total":
            found[name] = RAIN[name]
        elif name in ("quality", *LAND_COVER_LAYERS):
            raise InputError("The layer '{layer}' holds codes, not amounts. Choose another.", layer=name)
        elif name not in _LAYERS:
            if lacking := [run for run in season.runs if name not in run]:
                hint = suggest(name, [*lacking[0].layers, "rain_total"])
                raise InputError("There is no layer '{name}'. {hint}", name=name, hint=hint)
            own = season.runs[0].describe(name)
            title = Message("{title}, mean of the images", title=Message(own.title))
            found[name] = Quantity(own.symbol, title, own.unit)
    return found


def _reader(period: Period, further: Mapping[str, Quantity]) -> Reader:
    """An image's layers hold for a moment, so they are averaged where they are clear, and never interpolated."""
    images = [image for date, image in period.season.images.items() if period.start <= date <= period.end]
    averaged = [name for name in further if name not in RAIN]
    rain = list(map(period.season.demand.rain_on, period.days)) if "rain_total" in further else []

    @lru_cache(1)  # the layers of a small scene are asked for one by one
    def read(window: Window) -> dict[str, np.ndarray]:
        shape = int(window.height), int(window.width)
        sums, counts = (np.zeros((len(averaged), *shape), np.float32) for _ in range(2))
        for image in images if averaged else []:
            values = np.array(list(map(image.window(averaged, window).get, averaged)))
            sums, counts = sums + np.nan_to_num(values), counts + np.isfinite(values)
        found = dict(zip(averaged, sums / np.where(counts, counts, np.float32(np.nan)), strict=True))
        if rain:
            depths = (depth_in(window, day) for day in rain)
            outside = period.season.ground(period.start, period.end).outside(window)
            found["rain_total"] = np.where(outside, np.nan, sum(depths)).astype(np.float32)
        return _read(period, window) | found

    return lambda window: {name: values.copy() for name, values in read(window).items()}


def _means(period: Period) -> dict[str, float]:
    """The total's own mean ET a day, and its share, from the runs' surveys, so that it is quick on whole scenes."""
    season = period.season
    grid = lattice_for(season.grid, _SAMPLED).grid

    def surveyed(run: Maps) -> list[np.ndarray]:
        def read(window: Window) -> dict[str, np.ndarray]:
            return {"et": whole[window.toslices()]}

        whole = run.preview("et_daily")
        et = Placement(run.survey.grid, grid).read(read, ["et"], grid.window)["et"]
        return [et, 0 * et + cast(Result, run).means().get("share", np.nan)]

    def image(date: dt.date) -> dict[str, np.ndarray]:
        parts = np.ma.masked_invalid(list(map(surveyed, season.images[date].parts)))
        return dict(zip(("et_daily", "share"), parts.mean(axis=0).filled(np.nan), strict=True))

    def depth(amount: Amount) -> float | np.ndarray:
        return depth_in(grid.window, replace(amount, grid=grid)) if isinstance(amount, CellSource) else amount

    if (found := period.fractions(season.grid.window, image, depth)) is None:
        return {}
    layers = _summed(period, found, depth)
    if not (known := np.isfinite(layers["et_total"])).any():
        return {}
    et, share = (float(layers[name][known].mean()) for name in ("et_total", "share"))
    return {"et_daily": et / len(period.days), "share": share}


def _likely_error(period: Period) -> str:
    runs = period.runs
    if not (runs and all(run.means() for run in runs) and (means := _means(period))):
        return Message("Likely error: not known, since hardly any pixel has a total.")
    if len({run.preset for run in runs}) > 1:
        return Message("Likely error: not measured for a mix of presets.")
    return error_line(runs[0].preset, means, all(run.is_as_tested for run in runs), total=True)


def _described(
    season: Season,
    start: dt.date,
    end: dt.date,
    read: Reader,
    notes: list[str],
    further: Mapping[str, Quantity],
) -> DerivedMaps:
    labels = dict.fromkeys(run.label() for run in season.runs if season.reaches(run.date, start, end))
    label = " + ".join(labels)
    if len(labels) > 1:
        notes = [*notes, Message("The dates were made with different settings: {label}.", label=label)]
    name, ground = Message("ET from {start} to {end}", start=start, end=end), season.ground(start, end)
    return DerivedMaps(
        ground,
        name,
        start,
        {**_LAYERS, **further},
        read,
        notes,
        last_day=end,
        label=label,
        origin=season.origin,
    )


def total_of(period: Period, layers: str | Sequence[str] = ()) -> DerivedMaps:
    notes = [
        Message(
            "Interpolated from {count} dates, with daily reference ET ({reference}).",
            count=len({run.date for run in period.runs}),
            reference=Message(period.season.reference),
        ),
        _likely_error(period),
        *period.notes(),
        *without_anchors(period.runs),
    ]
    further = _further(period.season, layers)
    read = _reader(period, further) if further else partial(_read, period)
    maps = _described(period.season, period.start, period.end, read, notes, further)
    maps.simulated = period.simulated
    return maps


def _month(season: Season, start: dt.date, end: dt.date, layers: str | Sequence[str]) -> DerivedMaps:
    """A month without weather is refused when it is read, so that the others can still be used."""
    try:
        return total_of(season.period(start, end), layers)
    except LackingWeatherError as error:
        fault = str(error)

    def refuse(window: Window) -> dict[str, np.ndarray]:
        raise InputError(fault)

    return _described(season, start, end, refuse, [fault], _further(season, layers))


def total_et(
    runs: Iterable[Result],
    start: dt.date | str | None = None,
    end: dt.date | str | None = None,
    *,
    longest_gap: float = LONGEST_GAP,
    weather: Weather | None = None,
    keep_unusable: bool = False,
    layers: str | Sequence[str] = (),
) -> DerivedMaps:
    """ET summed from `start` to `end`, both included, as the layer `et_total` [mm], over all that the runs cover.

    With it come the period's mean `share`, its number of `clear_images`, and the `longest_gap` between them [days].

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
    layers
        Further layers. One of the runs', such as "rn", is the mean of the period's images in which the pixel is clear.
        "rain_total" is the weather's rain [mm], and NaN if a day is missing.
    """
    season = Season(runs, longest_gap, weather, keep_unusable)
    return total_of(season.period(*season.span(start, end)), layers)


def monthly_et(
    runs: Iterable[Result],
    *,
    longest_gap: float = LONGEST_GAP,
    weather: Weather | None = None,
    keep_unusable: bool = False,
    layers: str | Sequence[str] = (),
) -> list[DerivedMaps]:
    """`total_et` of each calendar month that the runs span whole.

    Parameters
    ----------
    runs, longest_gap, weather, keep_unusable, layers
        As in `total_et`.
    """
    season = Season(runs, longest_gap, weather, keep_unusable)
    months = [
        (m.start_time.date(), m.end_time.date())
        for m in pd.period_range(season.dates[0], season.dates[-1], freq="M")
    ]
    totals = [_month(season, *month, layers) for month in months if not season.fault(*month)]
    if not totals:
        none = Message(
            "The runs span no whole month. Add dates, or use total_et for the days that they span."
        )
        raise InputError(joined([none, *season.left_out.values()]))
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
    season = Season(runs, LONGEST_GAP, weather, keep_unusable)
    before, after = (
        total_of(season.period(*season.span(f"{year}-{start}", f"{year + (end < start)}-{end}")))
        for year in (first, second)
    )

    def read(window: Window) -> dict[str, np.ndarray]:
        early, late = (total.window(["et_total"], window)["et_total"] for total in (before, after))
        return {"et_change": late - early}

    name = Message("Change in ET, {start} to {end}", start=start, end=end)
    layer = Quantity("ΔET", Message("ET in {second} minus {first}", second=second, first=first), "mm")
    notes = [f"{year}: " + note for year, total in ((first, before), (second, after)) for note in total.notes]
    if season.demand.on(before.date).weather is not season.demand.on(after.date).weather:
        notes.append(
            Message("The two years have different weather records. Give weather= to use one for both.")
        )
    first_day, last_day = after.period()
    return DerivedMaps(
        after, name, first_day, {"et_change": layer}, read, notes, last_day=last_day, origin=season.origin
    )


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
    season = Season(runs, LONGEST_GAP, weather, keep_unusable)
    simulated = any(run.simulated for run in season.runs)
    theirs, rows = read_mod16(mod16, season.grid), []
    for period in theirs:
        start = pd.Timestamp(period["time"].item()).date()
        end = start + dt.timedelta(days=int(period["days"]) - 1)
        row: dict[str, object] = {"start": pd.Timestamp(start), "remark": season.fault(start, end)}
        if not row["remark"]:
            total = total_of(season.period(start, end))
            row["remark"] = joined(total.notes[2:])
            ours = total.window(["et_total"], season.grid.window)["et_total"]
            both = np.isfinite(ours + period.values)
            means = (ours[both].mean(), period.values[both].mean()) if both.any() else (np.nan, np.nan)
            row |= {"ours": float(means[0]), "mod16": float(means[1]), **scores(ours, period.values)}
        rows.append(row | {"simulated": simulated or bool(theirs.attrs.get("simulated"))})
    return table_of(rows).set_index("start")
