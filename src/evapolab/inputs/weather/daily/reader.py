"""Reading a table with one row a day."""

import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.layouts.layout import Layout
from evapolab.inputs.layouts.settling import facts_of
from evapolab.inputs.tables.clocks import MONTHLY, YEARLY, check_stamp, gaps_between
from evapolab.inputs.tables.stamps import Stamps
from evapolab.inputs.tables.station_facts import Facts, settle_facts
from evapolab.inputs.tables.table import Table, words
from evapolab.inputs.weather.daily.headers import has_extremes, wind_height_of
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


def is_daily(table: Table, stamps: Stamps, columns: Mapping[str, str]) -> bool:
    """Whether the rows are a day apart, or more. INMET's older tables share a day between two rows."""
    gaps = gaps_between(stamps.times)
    if gaps.empty:
        return len(stamps.times) == 1 and not _is_timed(stamps) and has_extremes(table, columns)
    return gaps.median() > 0.75 * DAY or (gaps.min() >= DAY / 2 and has_extremes(table, columns))


def daily_layout(table: Table, layout: Layout) -> Layout:
    """With what INMET's daily tables state, and the place in the name that BR-DWGD's script gives a file."""
    facts = {_OLD_BDMEP[key]: text for key, text in table.facts() if key in _OLD_BDMEP}
    if place := re.match(r"lat(-?\d+\.\d+)_lon(-?\d+\.\d+)", table.name):
        facts = {"latitude": place[1], "longitude": place[2]} | facts
    if "data medicao" in map(words, table.headers) or any("BDMEP" in line for line in table.title):
        layout = replace(layout, name="INMET", wind_height=INMET_WIND_HEIGHT, day_first=True)
    return replace(layout, facts={**facts, **layout.facts})


def refuse_months(table: Table, stamps: Stamps) -> None:
    dates = stamps.times.dt.normalize()
    steps = gaps_between(dates).dt.days
    same_day = dates.dt.day.nunique() == 1 or dates.dt.is_month_end.all()
    if steps.min() >= 28 and (same_day or steps.max() <= 31):
        raise InputError(
            "{table} has {rows}, which cannot give the weather of an overpass or its day. Use the station's hourly or "
            "daily table.",
            table=table.name,
            rows=YEARLY if steps.min() >= 365 else MONTHLY,
        )


def read_daily(
    table: Table,
    layout: Layout,
    stamps: Stamps,
    positions: Mapping[str, int],
    given: Facts,
    units: Mapping[str, str],
    stamp: str | None,
) -> DailyWeather:
    """`given` are the user's facts about the station. Notes go to the table."""
    stated = facts_of(table, layout, stamps)
    clock = given["timezone"] or stated["timezone"]
    height = stated["wind_height"] or wind_height_of(table.headers[positions["wind_speed"]])
    facts = settle_facts(given, stated | {"timezone": clock or "UTC", "wind_height": height}, table.name)
    if not clock:  # dates need none
        facts = facts._replace(timezone=solar_clock(facts.numbers["longitude"]))

    dates = _dates(table, stamps, stamp)
    days, understood = read_days(table, layout, positions, dates, facts.numbers["latitude"], units)
    if _is_timed(stamps) and (days["max_temperature"] - days["min_temperature"]).median() < LEAST_RANGE:
        raise InputError(
            "{table} has one row a day, with a time, and temperatures that span too little for a whole day. If the "
            "rows were picked from an hourly table, give all of it.",
            table=table.name,
        )
    filled = _fill_short_gaps(table, days)
    table.notes.insert(0, NOTE)
    header = " + ".join(table.headers[position] for position in stamps.positions)
    time = Message("{header} [local days]", header=header or Message("the first column"))
    columns = {"time": time, **understood}
    station = DailyWeather(days, *facts.for_weather(), HOUR, columns=columns, filled=frozenset(filled.date))
    return replace(station, table=as_hours(days, station))


def _is_timed(stamps: Stamps) -> bool:
    return not stamps.times.equals(stamps.times.dt.normalize())


def _dates(table: Table, stamps: Stamps, stamp: str | None) -> pd.Series:
    """The day that each row stands for."""
    dates = stamps.times.dt.normalize()
    if gaps_between(dates).dt.days.min() > 1:
        table.notes.append(
            Message("No two rows are on consecutive days. Each was taken as one day, not as a longer mean.")
        )
    check_stamp(stamp)
    # A logger stamps a day with the midnight that ends it.
    logger = bool(table.title) and table.title[0].startswith("TOA5")
    at_24 = re.search(r"(?<![\d:])24:00|^2400$", table.cells[stamps.positions[-1]].iloc[0])
    if _is_timed(stamps):
        table.notes.append(Message("Each row was taken as the day of its date, whatever its time of day."))
    elif at_24 or (stamp or stamps.marks or ("end" if logger else "")) == "end":
        table.notes.append(Message("A stamp at midnight was taken as the end of the day before it."))
        return dates - DAY
    return dates


def _fill_short_gaps(table: Table, days: pd.DataFrame) -> pd.DatetimeIndex:
    """Draw straight lines across a few days without temperature, humidity or wind. Returns those days."""
    filled = pd.Series(False, days.index)
    for name in ("max_temperature", "min_temperature", "vapour_pressure", "wind_speed"):
        blank, line = days[name].isna(), days[name].interpolate(limit_area="inside")
        short = blank & line.notna() & (blank.groupby((~blank).cumsum()).transform("sum") <= LONGEST_GAP)
        days[name], filled = days[name].mask(short, line), filled | short
    days["min_temperature"] = days["min_temperature"].clip(upper=days["max_temperature"])
    if filled.any():
        table.notes.append(
            Message(
                "{count} of {days} days lack temperature, humidity or wind, and were filled from the days beside "
                "them. Gaps of more than {longest} days were not.",
                count=filled.sum(),
                days=len(days),
                longest=LONGEST_GAP,
            )
        )
    return days.index[filled]
