"""From the stamps of a station's clock to a regular series in UTC."""

import datetime as dt
import re
from collections.abc import Collection
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from evapolab._messages import Arg, Message, joined
from evapolab.errors import InputError, nearest, suggest
from evapolab.inputs.tables.table import AND, Table, words

HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)
STAMP_SHIFT = {"end": 0.0, "middle": 0.5, "start": 1.0}  # intervals from a stamp to its interval's end
MONTHLY, YEARLY = Message("monthly rows"), Message("yearly rows")
# A step is a logger's setting, and no run of lost rows, if it comes so often in a row and fills so much time in all.
FEWEST_ROWS, LEAST_TIME = 8, 20 * HOUR
LONGEST_SETTING = 3 * HOUR


@cache
def parse_zone(name: str) -> dt.tzinfo:
    """The clock called `name`: an IANA zone, or a fixed offset such as UTC-3.

    >>> parse_zone("UTC-3").utcoffset(None).total_seconds() / 3600
    -3.0
    """
    text = name.strip().replace("−", "-").replace("–", "-")
    if text.upper() in ("UTC", "GMT", "Z", "0"):
        return dt.UTC
    if fixed := re.fullmatch(r"(?:UTC|GMT)?([-+])(\d\d?)(?::?([0-5]\d))?", text.upper().replace(" ", "")):
        offset = dt.timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        if offset <= dt.timedelta(hours=14):
            return dt.timezone(-offset if fixed[1] == "-" else offset)
    zones = sorted(available_timezones() - {"localtime", "Factory"})  # "localtime" is the computer's clock
    for zone in zones:
        if zone == text or (words(zone) == words(text) and not re.search(r"\d", zone)):
            return ZoneInfo(zone)
    cities = [zone for zone in zones if words(zone.split("/")[-1]) == words(text)]
    near = nearest(cities[0] if cities else text[:60], zones)
    raise InputError(
        "'{name}' is not a time zone. {hint}Give a name such as 'America/Recife', or a fixed offset such as 'UTC-3'.",
        name=name[:60],
        hint=suggest(near, [near]) + " " if near else "",
    )


def to_utc(stamps: pd.Series, timezone: str, table: Table) -> pd.Series:
    """Stamps in UTC. An hour that daylight saving repeats is told apart by the order of the rows."""
    zone = parse_zone(timezone)
    if isinstance(zone, dt.timezone):
        return (stamps - zone.utcoffset(None)).dt.tz_localize("UTC")
    newest_first = (stamps.diff() < pd.Timedelta(0)).mean() > 0.5
    summer = ~stamps.duplicated(keep="last" if newest_first else "first").to_numpy()
    skipped = stamps[stamps.dt.tz_localize(zone, ambiguous=summer, nonexistent="NaT").isna()]
    times = stamps.dt.tz_localize(zone, ambiguous=summer, nonexistent="shift_forward").dt.tz_convert("UTC")
    # The last interval before the clock jumps may end at the very time that the jump skips.
    if len(skipped) and times.drop_duplicates().size < stamps.drop_duplicates().size:
        offset = (skipped.iloc[0] - DAY).tz_localize(zone).strftime("%z")
        raise table.refusal(
            "{table}, line {line}: {time:%Y-%m-%d %H:%M} never happened in {timezone}, where clocks jumped for "
            "daylight saving. The logger probably keeps one time all year: give its offset, such as {fixed}.",
            line=skipped.index[0],
            time=skipped.iloc[0],
            timezone=timezone,
            fixed=Arg("timezone", f"UTC{offset}"),
        )
    twice = stamps.dt.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()
    if twice.any() and not stamps[twice].duplicated().any():
        table.doubt(
            "Daylight saving ended on {day:%Y-%m-%d} in {timezone}, but the stamps repeat no hour. If the logger "
            "keeps one time all year, give its fixed offset as the time zone.",
            day=stamps[twice].iloc[0],
            timezone=timezone,
        )
    return times


def gaps_between(times: pd.Series) -> pd.Series:
    """The steps from each different time to the next."""
    gaps = np.diff(np.sort(times.to_numpy(), kind="stable"))
    return pd.Series(gaps[gaps > np.timedelta64(0, "s")])


def offset_name(offset: dt.timedelta) -> str:
    """
    >>> offset_name(dt.timedelta(hours=-3.5))
    'UTC-03:30'
    """
    minutes = round(offset.total_seconds() / 60)
    sign = "-" if minutes < 0 else "+"
    return f"UTC{sign}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}" if minutes else "UTC"


def find_interval(times: pd.Series, table: Table) -> pd.Timedelta:
    """The usual time between rows. Where it changes, the table is told each row's own."""
    gaps = gaps_between(times)
    if gaps.empty:
        raise table.refusal(
            "All rows of {table} have the same time. It needs a row for each hour, or more often."
        )
    if gaps.median() >= pd.Timedelta(seconds=55):
        gaps = gaps.dt.round("min")
    interval = gaps[gaps > pd.Timedelta(0)].mode().iloc[0]
    table.intervals = own_intervals(times, interval)
    return interval


def own_intervals(times: pd.Series, usual: pd.Timedelta, starts: bool = False) -> pd.Series | None:
    """Each row's interval as a multiple of the usual one, or None if all have that. `starts` is of the stamps."""
    moments, places = np.unique(times.to_numpy("datetime64[us]"), return_inverse=True)
    steps = pd.Series(moments).diff().dt.round("min" if usual >= pd.Timedelta(minutes=1) else "s")
    steps = steps.shift(-1) if starts else steps
    steady = steps.groupby((steps != steps.shift()).cumsum()).transform("size") >= FEWEST_ROWS
    counts = steps[steady & (steps <= LONGEST_SETTING)].value_counts()
    settings = [step for step, count in counts.items() if step * count >= LEAST_TIME]
    if set(settings) <= {usual}:
        return None
    known = (steps / usual).where(steady & steps.isin([usual, *settings]))
    ahead = known.bfill()
    known = known.fillna(ahead.where(ahead == steps / usual)).bfill(limit=1).ffill().bfill()
    return pd.Series(known.to_numpy()[places], times.index)


def is_orderly(ends: pd.Series, interval: pd.Timedelta) -> bool:
    """Whether the rows come in order, on whole minutes and whole intervals apart."""
    times = ends.to_numpy("datetime64[us]").view(np.int64)
    steps, length = np.diff(times), interval // pd.Timedelta(microseconds=1)
    whole = times[0] % 60_000_000 == length % 60_000_000 == 0
    return bool(whole and (steps > 0).all() and not (steps[steps != length] % length).any())


def regular(
    values: pd.DataFrame, ends: pd.Series, interval: pd.Timedelta, totals: Collection[str], table: Table
) -> pd.DataFrame:
    """One row for each interval, in order, indexed by its end. Columns in `totals` add up, others average."""
    if table.intervals is None and is_orderly(ends, interval):
        return (values + 0.0).set_axis(pd.DatetimeIndex(ends, name="time").as_unit("us"))
    rows = values.assign(time=ends)
    repeated = ends.duplicated(keep=False)
    rows = rows.drop(rows.index[repeated][rows[repeated].duplicated()])
    clash = rows[rows["time"].duplicated(keep=False)].groupby("time").nunique().gt(1).any(axis="columns")
    if clash.any():
        lines = joined(map(str, rows.index[rows["time"] == clash.idxmax()][:2]), AND)
        problem = Message(
            "Lines {lines} of {table} have the same time but different values", lines=lines, table=table.name
        )
        if clash.sum() > max(4, 0.02 * ends.nunique()):
            raise InputError(
                "{problem}, as have {count} other times. Keep one station in the table, and check that the stamps "
                "have their minutes, and AM or PM if they need it.",
                problem=problem,
                count=clash.sum() - 1,
            )
        table.doubt(
            "{problem}; such rows were averaged ({count} in all).", problem=problem, count=clash.sum()
        )
    rows = rows.groupby("time").mean()

    epoch = pd.Timestamp(0, tz="UTC")
    phases = pd.Series((rows.index - epoch) % interval)
    phases = phases.dt.round("min") if interval >= pd.Timedelta(minutes=1) else phases
    origin = epoch + phases.mode().iloc[0]
    place = ((rows.index - origin) / interval).to_numpy()
    if table.intervals is None:
        merged = _merged(rows, place, interval, totals, table)
    else:
        lengths = table.intervals[ends.index].groupby(ends).first().to_numpy()
        merged = _shared_out(rows, place, lengths, totals)
        minutes = interval.total_seconds() / 60
        table.note(
            "The rows are {steps} minutes apart in different parts of the table. All were brought to {minutes:g}.",
            steps=joined((f"{minutes * length:g}" for length in pd.unique(lengths)), AND),
            minutes=minutes,
        )
    merged.index = pd.DatetimeIndex(origin + merged.index * interval, name="time").as_unit("us")
    return merged


def _merged(
    rows: pd.DataFrame, place: np.ndarray, interval: pd.Timedelta, totals: Collection[str], table: Table
) -> pd.DataFrame:
    slots = np.ceil(place - 0.25).astype(np.int64)  # a stamp that is a little late closes its own interval
    if (stray := int((abs(place - slots) > 0.1).sum())) > 0:
        table.note(
            "{count} row(s) are off the usual step of {minutes:g} minutes, and were merged into the interval that "
            "holds them.",
            count=stray,
            minutes=interval.total_seconds() / 60,
        )
    groups = rows.groupby(slots)
    merged = groups.mean()
    for name in totals:
        merged[name] = groups[name].sum(min_count=1)
    return merged


def _shared_out(
    rows: pd.DataFrame, ends: np.ndarray, lengths: np.ndarray, totals: Collection[str]
) -> pd.DataFrame:
    """Rows by the number of each interval that they overlap. `ends` rise, and count intervals as `lengths` do."""
    starts = np.maximum(ends - lengths, np.append(-np.inf, ends[:-1]))
    first = np.floor(starts + 1e-6).astype(np.int64)
    counts = np.maximum(np.ceil(ends - 1e-6).astype(np.int64) - first, 1)
    row = np.repeat(np.arange(len(rows)), counts)
    slots = first[row] + np.arange(len(row)) - np.repeat(counts.cumsum() - counts, counts) + 1
    overlap = np.minimum(ends[row], slots) - np.maximum(starts[row], slots - 1)
    parts = rows.assign(**{name: rows[name] / (ends - starts) for name in totals}).iloc[row]
    sums, covered = (part.mul(overlap, axis="index").groupby(slots).sum() for part in (parts, parts.notna()))
    means = sums / covered
    means[list(totals)] = sums[list(totals)]
    return means.where(covered > 0.49)
