"""From a moment to a day: daily reference ET, and which of EF and ETrF is the steadier at a tower."""

import datetime as dt
from collections.abc import Iterable

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab.analysis.towers.closure import ClosedTower
from evapolab.errors import InputError
from evapolab.inputs.towers.tower import DAY
from evapolab.inputs.weather.gaps import HOUR, as_means
from evapolab.inputs.weather.local_day import local_middles
from evapolab.inputs.weather.record import Weather
from evapolab.model.method import station_weather
from evapolab.model.method.grid_weather import station_reference_et
from evapolab.model.settings.presets import resolve


def daily_reference_et(weather: Weather, reference: str = "alfalfa") -> pd.Series:
    """Reference ET [mm] of each local day of a station's record; NaN for a day with too large a gap.

    Sunshine that was not measured is estimated from the day's range of temperature.

    Parameters
    ----------
    weather
        A station's record, from `read_weather`.
    reference
        The reference crop, "alfalfa" or "grass".
    """
    resolve("sebal", {"reference": reference})
    first, last = weather.table.index[[0, -1]].tz_localize(None).normalize()
    return _of_days(weather, pd.date_range(first, last).date, reference)


def _of_days(weather: Weather, dates: Iterable[dt.date], reference: str) -> pd.Series:
    found = {}
    weather.clock_notes(weather.table.index[len(weather.table) // 2].date())  # a wrong clock is no gap
    for date in dates:
        try:
            found[date] = station_reference_et(weather, date, reference)
        except InputError:
            found[date] = np.nan
    return pd.Series(found, name=reference, dtype=float).rename_axis("date")


def fractions_by_hour(closed: ClosedTower, weather: Weather, reference: str = "alfalfa") -> pd.DataFrame:
    """For each daytime interval of the days that were kept: what a satellite passing then would conclude.

    `ef` and `etrf` are the tower's fractions at that `hour`. `et_by_ef` and `et_by_etrf` hold each for the
    whole day, with the day's measured Rn and reference ET, and `et_measured` is what the day really gave [mm].
    A day whose weather has too large a gap is left out.

    Parameters
    ----------
    closed
        A half-hourly or hourly tower, from `close_balance`.
    weather
        A station's record of the same days.
    reference
        The reference crop, "alfalfa" or "grass".
    """
    table, interval = closed.table, closed.tower.interval
    if interval == DAY:
        raise InputError(
            "{tower} has one value a day. Give a half-hourly or hourly tower.", tower=closed.tower.name
        )
    means = as_means(weather.table, weather.instants, weather.interval)
    rate = station_weather.interval_reference_et(weather, means, reference) / (weather.interval / HOUR)
    if weather.interval < interval:
        rate = rate.rolling(interval).mean()
    rate = rate.reindex(
        table.index, method="bfill", tolerance=max(weather.interval - interval, pd.Timedelta(0))
    )
    local = local_middles(closed.tower, table.index, interval)
    dates = local.date
    heat = steps.latent_heat(weather.table["air_temperature"].reindex(table.index, method="nearest"))

    ef = steps.evaporative_fraction(table["le"], table["rn"], table["g"])
    etrf = steps.reference_fraction(steps.hourly_et(table["le"], heat), rate)
    # A day may lack an hour of Rn. Without its night, the mean would be far too high.
    lacking = table["rn"].isna().groupby(dates).transform("sum") * interval
    rn_daily = table["rn"].groupby(dates).transform("mean").where(lacking <= HOUR)
    reference_daily = _of_days(weather, closed.days["et"].dropna().index, reference).reindex(dates).to_numpy()
    found = pd.DataFrame(
        {
            "date": pd.to_datetime(dates),
            "hour": local.hour + local.minute / 60,
            "ef": ef,
            "etrf": etrf,
            "et_by_ef": steps.daily_et_from_ef(ef, rn_daily, heat),
            "et_by_etrf": steps.daily_et_from_etrf(etrf, reference_daily),
            "et_measured": closed.days["et"].reindex(dates).to_numpy(),
        },
        index=table.index,
    )
    daytime = found["hour"].between(closed.settings.first_hour, closed.settings.last_hour)
    return found[daytime & (table["rn"] - table["g"] >= closed.settings.least_energy)].dropna()
