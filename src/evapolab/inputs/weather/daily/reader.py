"""Reading a table with one row a day."""

import re
from dataclasses import replace
from typing import cast

import pandas as pd

from evapolab._messages import Message
from evapolab.inputs.layouts.layout import Layout
from evapolab.inputs.layouts.recognition import OpenTable
from evapolab.inputs.layouts.settling import facts_of
from evapolab.inputs.tables.clocks import MONTHLY, YEARLY, gaps_between
from evapolab.inputs.tables.station_facts import Facts, settle_facts
from evapolab.inputs.tables.table import Table, words
from evapolab.inputs.weather.columns import wind_height_for
from evapolab.inputs.weather.daily.headers import EXTREMES, find_daily_columns, has_extremes, wind_height_of
from evapolab.inputs.weather.daily.record import DailyWeather, as_hours
from evapolab.inputs.weather.daily.values import read_days
from evapolab.inputs.weather.local_day import solar_clock
from evapolab.inputs.weather.record import DAY, HOUR

LONGEST_GAP = 3  # days
LEAST_RANGE = 3.0  # K: extremes that are usually closer are those of an hour
INMET_WIND_HEIGHT = 10.0
NOTE = Message(
    "The weather is daily. The day's reference ET comes from the ASCE daily equation. The overpass is modelled: "
    "temperature by the cycle of Parton and Logan, sunshine by the sun's height, wind and humidity as the day's "
    "means. Hourly weather is better."
)
_OLD_BDMEP = {"latitude graus": "latitude", "longitude graus": "longitude", "altitude metros": "elevation"}


def is_daily(table: OpenTable) -> bool:
    """Whether the rows are a day apart, or more. INMET's older tables share a day between two rows."""
    gaps = gaps_between(table.stamps.times)
    if gaps.empty:
        return len(table.stamps.times) == 1 and not table.stamps.are_timed and has_extremes(table)
    return gaps.median() > 0.75 * DAY or (gaps.min() >= DAY / 2 and has_extremes(table))


def daily_layout(table: OpenTable) -> Layout:
    """With what INMET's daily tables state, and the place in the name that BR-DWGD's script gives a file."""
    layout = table.layout
    facts = {_OLD_BDMEP[key]: text for key, text in table.facts() if key in _OLD_BDMEP}
    if place := re.match(r"lat(-?\d+\.\d+)_lon(-?\d+\.\d+)", table.name):
        facts = {"latitude": place[1], "longitude": place[2]} | facts
    if "data medicao" in map(words, table.headers) or any("BDMEP" in line for line in table.title):
        layout = replace(layout, name="INMET", wind_height=INMET_WIND_HEIGHT, day_first=True)
    return replace(layout, facts={**facts, **layout.facts})


def read_daily(table: OpenTable, given: Facts) -> DailyWeather:
    """`given` are the user's facts about the station. Notes go to the table."""
    stamps = table.stamps
    _refuse_months(table)
    table.layout, asked = daily_layout(table), cast("float | None", given["wind_height"])
    positions = find_daily_columns(table, asked)
    given = {**given, "wind_height": wind_height_for(table, positions["wind_speed"], asked)}
    stated = facts_of(table)
    clock = given["timezone"] or stated["timezone"]
    height = stated["wind_height"] or wind_height_of(table.headers[positions["wind_speed"]])
    facts = settle_facts(given, stated | {"timezone": clock or "UTC", "wind_height": height}, table.name)
    if not clock:  # dates need none
        facts = facts._replace(timezone=solar_clock(facts.numbers["longitude"]))

    days, understood = read_days(table, positions, _dates(table), facts.numbers["latitude"])
    if stamps.are_timed and (days["max_temperature"] - days["min_temperature"]).median() < LEAST_RANGE:
        raise table.refusal(
            "{table} has one row a day, with a time, and temperatures that span too little for a whole day. If the "
            "rows were picked from an hourly table, give all of it."
        )
    filled = _fill_short_gaps(table, days)
    table.notes.insert(0, NOTE)
    time = Message("{header} [local days]", header=stamps.header or Message("the first column"))
    columns = {"time": time, **understood}
    station = DailyWeather(days, *facts.for_weather(), HOUR, columns=columns, filled=frozenset(filled.date))
    return replace(station, table=as_hours(days, station))


def _refuse_months(table: OpenTable) -> None:
    dates = table.stamps.dates
    steps = gaps_between(dates).dt.days
    same_day = dates.dt.day.nunique() == 1 or dates.dt.is_month_end.all()
    if steps.min() >= 28 and (same_day or steps.max() <= 31):
        raise table.refusal(
            "{table} has {rows}, which cannot give the weather of an overpass or its day. Use the station's hourly or "
            "daily table.",
            rows=YEARLY if steps.min() >= 365 else MONTHLY,
        )


def _dates(table: OpenTable) -> pd.Series:
    """The day that each row stands for."""
    stamps, dates = table.stamps, table.stamps.dates
    if gaps_between(dates).dt.days.min() > 1:
        table.note("No two rows are on consecutive days. Each was taken as one day, not as a longer mean.")
    at_24 = re.search(r"(?<![\d:])24:00|^2400$", table.cells[stamps.positions[-1]].iloc[0])
    if stamps.are_timed:
        table.note("Each row was taken as the day of its date, whatever its time of day.")
    elif at_24 or table.stamps_end_days:
        table.note("A stamp at midnight was taken as the end of the day before it.")
        return dates - DAY
    return dates


def _fill_short_gaps(table: Table, days: pd.DataFrame) -> pd.DatetimeIndex:
    """Draw straight lines across a few days without temperature, humidity or wind. Returns those days."""
    filled = pd.Series(False, days.index)
    for name in (*EXTREMES, "vapour_pressure", "wind_speed"):
        blank, line = days[name].isna(), days[name].interpolate(limit_area="inside")
        short = blank & line.notna() & (blank.groupby((~blank).cumsum()).transform("sum") <= LONGEST_GAP)
        days[name], filled = days[name].mask(short, line), filled | short
    days["min_temperature"] = days["min_temperature"].clip(upper=days["max_temperature"])
    if filled.any():
        table.note(
            "{count} of {days} days lack temperature, humidity or wind, and were filled from the days beside "
            "them. Gaps of more than {longest} days were not.",
            count=filled.sum(),
            days=len(days),
            longest=LONGEST_GAP,
        )
    return days.index[filled]
