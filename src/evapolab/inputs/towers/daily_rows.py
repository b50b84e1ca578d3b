"""Tables with one row a day: FLUXNET's daily files, and plain tables from towers and lysimeters."""

import re

import pandas as pd

from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.layouts.recognition import OpenTable
from evapolab.inputs.tables.clocks import MONTHLY, YEARLY, gaps_between
from evapolab.inputs.tables.columns import ask_column
from evapolab.inputs.tables.stamps import Stamps
from evapolab.inputs.tables.table import Table
from evapolab.inputs.towers.daily_columns import (
    DailyTableError,
    find_sources,
    is_fluxnet,
    read_depths,
    stated_closure,
)
from evapolab.inputs.towers.tower import DAY


def is_daily(stamps: Stamps) -> bool:
    """Whether the rows are about a day apart, or more."""
    gaps = gaps_between(stamps.times)
    return not stamps.are_timed if gaps.empty else bool(gaps.median() > 0.75 * DAY)


def refuse_months_and_years(table: Table) -> None:
    """FLUXNET stamps them 200106 and 2001."""
    if is_fluxnet(table) and "TIMESTAMP" in table.headers:
        cells = table.cells.unique(table.position("TIMESTAMP"))
        for digits, kind in ((6, MONTHLY), (4, YEARLY)):
            if all(re.fullmatch(rf"\d{{{digits}}}(\.0)?", cell) for cell in cells):
                raise _too_coarse(table, kind)


def _too_coarse(table: Table, rows: Message) -> InputError:
    fault = Message(
        "{table} has {rows}, which cannot give the ET of a day. Use the daily, hourly or half-hourly table (DD, HR or "
        "HH in the name of a FLUXNET file); `compare` adds the days up to months and seasons.",
        table=table.name,
        rows=rows,
    )
    return (DailyTableError if is_fluxnet(table) else InputError)(fault)


def read_days(table: OpenTable, closed: bool | None) -> tuple[pd.DataFrame, dict[str, str], bool | None]:
    """`et` [mm] for every date, with `et_unclosed` if the table has both; their columns; and whether `et` is closed."""
    dates = _dates(table)
    read = [(source, *read_depths(table, source)) for source in find_sources(table)]
    if not (known := [entry for entry in read if entry[1].notna().any()]):
        raise table.refusal(
            "{table} has dates, but no usable value under {header}. If another column holds the ET, say which with "
            "{columns}.",
            header=read[0][2],
            columns=ask_column("et"),
        )
    if closed is False and len(known) == 2:
        known = known[1:]
    source, _, header, is_energy = known[0]
    if None not in (closed, source.closed) and closed != source.closed:
        raise table.refusal(
            "{given} was given, but {header} in {table} is {state}. Leave it out.",
            given=Arg("closed", closed),
            header=header,
            state=Message("closed already") if source.closed else Message("not closed yet"),
        )
    if table.stamps.are_timed:
        if is_energy:
            raise table.refusal(
                "{table} has one row a day with a time of day, so {header} may be the flux of that moment. If it is "
                "the day's mean, leave the times out; otherwise give the half-hourly or hourly table.",
                header=header,
            )
        table.note("Each row was taken as the ET of its date, whatever its time of day.")

    entries = dict(zip(("et", "et_unclosed"), known, strict=False))
    by_date = pd.DataFrame({name: entry[1] for name, entry in entries.items()}).groupby(dates)
    if (twice := by_date["et"].nunique() > 1).any():
        raise table.refusal(
            "{table} gives {day:%Y-%m-%d} twice, with different ET. Keep one row a day, and one tower a file.",
            day=twice.idxmax(),
        )
    closed = stated_closure(table, source) if closed is None else closed
    return by_date.first().asfreq("D"), {name: entry[2] for name, entry in entries.items()}, closed


def _dates(table: OpenTable) -> pd.Series:
    """The day that each row stands for."""
    stamps, dates = table.stamps, table.stamps.dates
    gaps = gaps_between(dates)
    if gaps.min() > DAY:
        if gaps.min() >= 28 * DAY and (dates.dt.day.nunique() == 1 or dates.dt.is_month_end.all()):
            raise _too_coarse(table, YEARLY if gaps.min() >= 365 * DAY else MONTHLY)
        if stamps.marks:
            weekly, other = Message("weekly rows"), Message("{days}-day rows", days=gaps.min().days)
            raise _too_coarse(table, weekly if gaps.min() == 7 * DAY else other)
        table.note("No two rows are on consecutive days. Each was taken as one day's ET, not as a total.")

    written = pd.concat([table.cells[i] for i in stamps.positions], axis="columns")
    at_24 = written.agg(" ".join, axis="columns").str.contains(r"(?<![\d:])24:00|\s2400$")
    ending = (at_24 | table.stamps_end_days) & (dates == stamps.times)
    if ending.any():
        table.note("A stamp at midnight was taken as the end of the day before it.")
    return dates.mask(ending, dates - DAY)
