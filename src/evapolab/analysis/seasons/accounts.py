"""A season's water on each field: by day, and as an account by month."""

import datetime as dt
from collections.abc import Iterable

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Doubt, joined
from evapolab.analysis.common.fields import read_fields
from evapolab.analysis.seasons.field_days import FieldDays
from evapolab.analysis.seasons.season import LONGEST_GAP, Season
from evapolab.inputs.geo.polygons import PolygonsLike
from evapolab.inputs.weather.gauges import Gauge
from evapolab.inputs.weather.record import Weather
from evapolab.model.method.tower_errors import ERRORS
from evapolab.model.results.result import Result

_HECTARE = 10_000  # m²


def _table(found: FieldDays, columns: dict[str, object], doubts: list[str]) -> pd.DataFrame:
    """A row for each field and time, from values that are by field and time or broadcast to that."""
    names = np.array(found.coverage.names, object)[:, None]
    shape = len(names), len(doubts)
    table = pd.DataFrame(
        {n: np.broadcast_to(np.asarray(v), shape).ravel() for n, v in {"zone": names, **columns}.items()}
    )
    return table.assign(simulated=found.simulated, doubts=pd.Series(doubts * len(names), dtype=object))


def _doubts(found: FieldDays) -> list[str]:
    """Of each month, after why it has no total."""
    texts: list[str] = []
    for month in found.months:
        notes = (note for period in month.periods for note in period.notes())
        doubts = dict.fromkeys(note for note in (*notes, *found.gauge_notes) if isinstance(note, Doubt))
        texts.append(joined([month.fault, *doubts]))
    return texts


def by_day(found: FieldDays) -> pd.DataFrame:
    columns: dict[str, object] = {
        "date": pd.DatetimeIndex(found.days),
        "et_mm": found.et,
        "eto_mm": found.eto,
        "kc": steps.crop_coefficient(found.et, found.eto),
        "rain_mm": found.rain,
        "observed": found.observed,
    }
    doubts = [text for month, text in zip(found.months, _doubts(found), strict=True) for _ in month.days]
    return _table(found, columns, doubts)


def by_month(found: FieldDays) -> pd.DataFrame:
    days = np.array([len(month.days) for month in found.months])
    et, eto, rain, images = (
        np.add.reduceat(values, found.firsts, axis=1)
        for values in (found.et, found.eto, found.rain, found.observed.astype(int))
    )
    square_metres, effective = found.coverage.square_metres[:, None], steps.effective_rain(rain)
    need = steps.net_irrigation(et, effective)
    low = high = np.full(et.shape, np.nan)
    presets = {run.preset for run in found.season.runs}
    if len(presets) == 1 and (errors := ERRORS.get(presets.pop())):
        low, high = (end * days for end in errors.range_of(et / days, found.share, total=True))
    columns: dict[str, object] = {
        "month": pd.DatetimeIndex([month.days[0].replace(day=1) for month in found.months]),
        "days": days,
        "area_ha": square_metres / _HECTARE,
        "known_percent": (100 * found.known / square_metres).round(4),
        "clear_images": images,
        "et_mm": et,
        "eto_mm": eto,
        "kc": steps.crop_coefficient(et, eto),
        "rain_mm": rain,
        "effective_rain_mm": effective,
        "net_irrigation_mm": need,
        "volume_m3": et * square_metres / 1000,
        "net_irrigation_m3": need * square_metres / 1000,
        "et_low_mm": low,
        "et_high_mm": high,
    }
    return _table(found, columns, _doubts(found))


def daily_series(
    runs: Iterable[Result],
    polygons: PolygonsLike,
    start: dt.date | str | None = None,
    end: dt.date | str | None = None,
    *,
    name: str | None = None,
    rain: Gauge | None = None,
    longest_gap: int = LONGEST_GAP,
    weather: Weather | None = None,
    keep_unusable: bool = False,
) -> pd.DataFrame:
    """A row for each field and day: `et_mm`, grass's `eto_mm`, their ratio `kc`, and `rain_mm`.

    `observed` marks the days on which an image saw most of the field. The others are interpolated.

    Parameters
    ----------
    runs, start, end, longest_gap, weather, keep_unusable
        As in `total_et`.
    polygons, name
        As in `by_polygon`.
    rain
        A gauge from `read_gauge`, in place of the weather's rain.
    """
    season = Season(runs, longest_gap, weather, keep_unusable)
    return by_day(FieldDays(season, read_fields(polygons, name), *season.span(start, end), rain))


def water_account(
    runs: Iterable[Result],
    polygons: PolygonsLike,
    start: dt.date | str | None = None,
    end: dt.date | str | None = None,
    *,
    name: str | None = None,
    rain: Gauge | None = None,
    longest_gap: int = LONGEST_GAP,
    weather: Weather | None = None,
    keep_unusable: bool = False,
) -> pd.DataFrame:
    """A row for each field and month: ET with its likely range, Kc, rain, net irrigation and their volumes.

    Part months are included, with their `days`, so the months add up to the season. A month with any gap in its
    rain has no rain and no irrigation. One that the dates or the weather cannot give has no ET, and `doubts` says why.

    Parameters
    ----------
    runs, polygons, start, end, name, rain, longest_gap, weather, keep_unusable
        As in `daily_series`.
    """
    season = Season(runs, longest_gap, weather, keep_unusable)
    return by_month(FieldDays(season, read_fields(polygons, name), *season.span(start, end), rain))
