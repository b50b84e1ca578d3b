"""Dates and times, in one column or several, in the usual spellings."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.tables.body import distinct
from evapolab.inputs.tables.clocks import offset_name
from evapolab.inputs.tables.columns import ask_column
from evapolab.inputs.tables.spellings import (
    CLOCK,
    Halves,
    halve,
    read_date,
    spell_clocks,
    split_stamp,
    split_stamps,
)
from evapolab.inputs.tables.table import Table, without_brackets, words

_DATE, _TIME = "(date|data|fecha)", "(time|hora|horario|hour|hr|hh|hhmm|hrmn|tiempo|tempo)"
_NAMES = {
    "end": f"(timestamp|datetime|time|period|interval)end|end{_TIME}",
    "start": f"(timestamp|datetime|time|period|interval)start|start{_TIME}",
    "middle": "(timestamp|datetime|time|period|interval)(middle|mid|center|centre)|mid(time|point)",
    "datetime": f"{_DATE}(and|e|y)?{_TIME}|timestamps?|validtime|tmstamp|stamp|instante",
    "date": _DATE,
    "time": _TIME,
    "year": "year|yr|yyyy|ano|anio",
    "month": "month|mo|mes",
    "day": "day|dy|dd|dia",
    "doy": "doy|yday|yearday|dayyear|jday|julianday|diajuliano|diaano",
    "minute": "minutes?|minutos?|min|mn|mi",
}
_MONTH = re.compile(r"(19|20)\d\d[-/._ ]?\d\d?|(\d\d?|[a-zç]{3,9}\.?)[-/. ](19|20)\d\d|[a-z]{3}[-/]\d\d")
_MARKS = ("end", "start", "middle")
TIME_COLUMNS = ("datetime", "date", "time", "year", "month", "day", "doy", "minute")
_IGNORED = {"utc", "gmt", "local", "lst", "medicao", "medicion", "leitura", "of", "de", "da", "do", "del"}


@dataclass(frozen=True, eq=False)
class Stamps:
    """The rows' times as written, by line number, and what the table says about them."""

    times: pd.Series
    offsets: pd.Series | None  # from UTC, if the stamps carry them
    zone: str | None  # the clock, if the stamps or their header name it
    marks: str | None  # "start", "middle" or "end" of the interval, if the header says
    positions: tuple[int, ...]  # of the columns they came from
    header: str  # those columns' names
    labels: str  # the same, with what stands below them

    @property
    def dates(self) -> pd.Series:
        return self.times.dt.normalize()

    @property
    def are_timed(self) -> bool:
        return not self.times.equals(self.dates)


def time_role(header: str) -> str | None:
    """Which part of a stamp a header names, if any."""
    tokens = words(without_brackets(header)).split()
    name = "".join(token for token in tokens if token not in _IGNORED and not token.isdigit())
    return next((role for role, pattern in _NAMES.items() if re.fullmatch(pattern, name)), None)


def read_stamps(
    table: Table, chosen: Mapping[str, str], day_first: bool | None, usually_day_first: bool | None = None
) -> Stamps:
    """Read each row's time. Rows without one, such as totals, are dropped from the table."""
    found = _find_columns(table, chosen)
    _drop_undated(table, next(iter(found.values())))
    texts, lines = _join(table, found), table.cells.index
    codes, days, seconds, offsets = split_stamps(texts)
    if np.isnan(seconds).any():
        raise _unreadable(table, texts, np.isnan(seconds))
    dates = _read_days(table, list(dict.fromkeys(days)), day_first, usually_day_first)
    if any(unread := [day not in dates for day in days]):
        order = "" if day_first is None else Message(", day first") if day_first else Message(", month first")
        raise _unreadable(table, texts, np.array(unread)[codes], order)
    if "doy" in found:
        beyond = np.array([not day.startswith(str(dates[day].year)) for day in days])[codes]
        if (beyond := beyond & ((seconds > 0) | ("time" not in found))).any():
            raise _unreadable(table, texts, beyond)
    midnights = np.array([dates[day] for day in days], "datetime64[D]").astype("datetime64[us]")[codes]
    times = pd.Series(midnights + seconds.round().astype(np.int64).view("timedelta64[s]"), lines)
    lacking = np.isnan(offsets)
    if lacking.any() and not lacking.all():
        raise table.refusal(
            "{table}, line {line}: this stamp has no offset from UTC, but others have. Write them all in one way.",
            line=lines[lacking.argmax()],
        )
    if not seconds.any() and len(lines) >= 8 * len(days):
        _point_to_hours(table, codes, found)

    positions = tuple(found.values())
    labels = " ".join(text for i in positions for text in (table.headers[i], *table.below[i]))
    named = re.search(r"(?<![a-z])(?:utc|gmt)(\s*[-+−]\s*\d\d?(:?\d\d)?)?(?![a-z])", labels.lower())
    own, zone = None, "UTC" + (named[1] or "").replace(" ", "") if named else None
    if not lacking.any():
        own = pd.Series(offsets.astype(np.int64).view("timedelta64[s]"), lines)
        zone = offset_name(own.mode().iloc[0])
    marks = next((role for role in _MARKS if role in found), None)
    return Stamps(times, own, zone, marks, positions, " + ".join(table.headers[i] for i in positions), labels)


def undated_row(table: Table, line: int) -> InputError:
    return table.refusal("{table}, line {line}: the date is missing. Date every row.", line=line)


def _drop_undated(table: Table, position: int) -> None:
    cells = table.cells
    dated = cells.map(position, re.compile("[0-9]").search, bool)
    if dated.all():
        return
    undated = cells.take(~dated)
    valued = [
        undated.map(i, lambda cell: bool(re.match(r"-?\d", cell)), bool) for i in range(len(table.headers))
    ]
    lost = undated.index[np.any(valued, axis=0)]
    if len(lost) > max(5, 0.2 * len(cells)) or not dated.any():
        raise undated_row(table, undated.index[0])
    if len(lost):
        table.note(
            "{count} row(s) without a date were left out, from line {line}.",
            count=len(lost),
            line=lost[0],
        )
    table.cells = cells.take(dated)


def _point_to_hours(table: Table, days: np.ndarray, found: Mapping[str, int]) -> None:
    """Many rows share each date. Name the column that counts through the day, if there is one."""
    for position in sorted(set(range(min(len(table.headers), 8))) - set(found.values())):
        cells = table.cells.head(position, 600)
        if all(re.fullmatch(r"\d{1,4}([.,:]\d+)?", cell) for cell in cells):
            spelt = spell_clocks(cells)
            seconds = np.array([split_stamp(f"0 {spelt[cell]}")[1] for cell in cells], float)
            steps = np.diff(seconds)[np.diff(days[:600]) == 0]
            if steps.size and (steps == np.median(steps)).mean() > 0.6 and np.ptp(seconds) >= 6 * 3600:
                header = table.headers[position]
                raise table.refusal(
                    "{table} has several rows for each date, and no column recognised as the time of day. If "
                    "'{header}' is, say so with {columns}.",
                    header=header,
                    columns=ask_column("time", header),
                )


def _is_humidity(table: Table, position: int) -> bool:
    """HR is the hour in English, and relative humidity in Spanish and French."""
    if words(without_brackets(table.headers[position])) != "hr":
        return False
    cells = table.cells.head(position, 300)
    numbers = [float(cell.replace(",", ".")) for cell in cells if re.fullmatch(r"\d{1,4}([.,]\d+)?", cell)]
    return 24 < max(numbers, default=0) <= 110 and any(number % 100 >= 60 or number % 5 for number in numbers)


def _find_columns(table: Table, chosen: Mapping[str, str]) -> dict[str, int]:
    """The columns that make up a stamp, by role, the date's first."""
    picked = {role: table.position(chosen[role]) for role in TIME_COLUMNS if role in chosen}
    if "datetime" in picked:
        return {"datetime": picked["datetime"]}
    others = [(i, header) for i, header in enumerate(table.headers) if i not in picked.values()]
    roles: dict[str, int] = {}
    for position, header in others:
        if (role := time_role(header)) and not _is_humidity(table, position):
            roles.setdefault(role, position)
    for position, header in others:
        if words(header) == "mm" and "year" in roles:
            if position == roles.get("time", -2) + 1:
                roles.setdefault("minute", position)
            elif abs(position - roles.get("day", -2)) == 1:
                roles.setdefault("month", position)
    if picked:
        roles = {role: i for role, i in roles.items() if role not in (*_MARKS, "datetime")} | picked

    def holds_dates(position: int) -> bool:
        days = (split_stamp(cell)[0] for cell in table.cells.head(position, 20) if len(cell) > 7)
        return any(read_date(day, True) or read_date(day, False) for day in days)

    def holds_clock(position: int) -> bool:
        return any(CLOCK.match(cell.lower()[:60]) for cell in table.cells.head(position, 20))

    clock = {role: roles[role] for role in ("time", "minute") if role in roles}
    if "time" in clock and holds_dates(clock["time"]) and not {*_MARKS, "datetime"} & set(roles):
        return {"datetime": clock["time"]}
    for role in (*_MARKS, "datetime"):
        if role in roles and holds_dates(roles[role]):
            return {role: roles[role]}
        if role in roles and "date" in roles and "time" not in clock:
            return {"date": roles["date"], role: roles[role]}
    first = range(min(len(table.headers), 6))
    if "date" not in roles:
        for parts in (("year", "month", "day"), ("year", "doy")):
            if all(part in roles for part in parts):
                return {part: roles[part] for part in parts} | clock
    unnamed = (i for i in first if not re.fullmatch(r"[\d.,]{,7}|\d+[.,]\d+", table.cells.head(i, 1)[0]))
    date = roles.get("date", next((i for i in unnamed if holds_dates(i)), roles.get("datetime")))
    if date is None:
        raise table.refusal(
            "{table} has no column of dates among {listing}. Name it with {date}, and a separate column of times with "
            "{time}. A stamp in parts is named in the same way: {parts}.",
            listing=table.listing(),
            date=ask_column("date"),
            time=ask_column("time"),
            parts="year, month, day, doy, time, minute",
        )
    if len({split_stamp(cell)[1] for cell in table.cells.head(date, 50)} - {None}) > 1:
        return {"date": date}  # it holds the time too, and a column "HR" is then the humidity
    if "time" not in clock:
        clock = next(({"time": i} for i in first if holds_clock(i)), {})
    return {"date": date} | {role: i for role, i in clock.items() if role == "time" or "time" in clock}


def _join(table: Table, found: Mapping[str, int]) -> Halves:
    """Each row's stamp, from its columns."""
    if len(found) == 1:
        return halve(*table.cells.coded(*found.values()))

    def different(*roles: str) -> tuple[np.ndarray, list[tuple[str, ...]]]:
        return distinct(
            zip(*(table.cells[found[role]].tolist() for role in roles if role in found), strict=True)
        )

    dates, parts = different("date", "year", "month", "day", "doy")
    days = [("-doy-" if "doy" in found else "-").join(map(_whole, part)) for part in parts]
    role = next((role for role in ("time", *_MARKS) if role in found), None)
    if role is None:
        return halve(dates, days)
    times, parts = different(role, "minute")
    hours_only = "minute" in found and all(re.fullmatch(r"\d{,2}", _whole(part[0])) for part in parts)
    clocks = [":".join(map(_whole, part)) if hours_only else part[0] for part in parts]
    spelt = spell_clocks(clocks)
    days = [re.sub(r"[ T]0?0:00(:00)?$", "", day)[:60] + " " for day in days]
    return Halves((dates, days), (times, [spelt[clock][:60] for clock in clocks]))


def _whole(cell: str) -> str:
    """2013.0, as a program writes a year that it holds as a float."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", cell)


def _read_days(
    table: Table, unique: list[str], day_first: bool | None, usually: bool | None
) -> dict[str, dt.date]:
    """Each readable date's meaning. Day against month is settled by what exists, then by which days follow on."""
    orders = (True, False) if day_first is None else (bool(day_first),)
    if all(re.match(r"\d{4}", text) for text in unique):
        orders = orders[:1]
    tried = [{text: date for text in unique if (date := read_date(text, order))} for order in orders]
    whole = [dates for dates in tried if len(dates) == len(unique)]
    if not whole and all(_MONTH.fullmatch(text.strip()) for text in unique):
        raise table.refusal(
            "{table} has monthly rows, such as '{text}', which are not read. Use a table of days or hours.",
            text=unique[0],
        )
    if not whole:
        return max(tried, key=len)
    if whole[0] == whole[-1]:
        return whole[0]
    runs = [sum((b - a).days == 1 for a, b in pairwise(sorted(set(dates.values())))) for dates in whole]
    if min(runs) < max(runs) >= (len(unique) - 1) / 2:
        return whole[runs.index(max(runs))]
    if usually is not None:
        return whole[not usually]
    text = next(text for text in unique if whole[0][text] != whole[1][text])
    raise table.refusal(
        "{table}: '{text}' could be {one} or {other}. Say which with {day_first} or {month_first}.",
        text=text,
        one=whole[0][text],
        other=whole[1][text],
        day_first=Arg("day_first", True),
        month_first=Arg("day_first", False),
    )


def _unreadable(table: Table, texts: Halves, bad: np.ndarray, order: str = "") -> InputError:
    line, text = table.cells.index[bad.argmax()], texts.text(bad.argmax())
    return table.refusal(
        "{table}, line {line}: '{text}' cannot be read as a date and time{order}. Write it like the other rows, or as "
        "2013-02-15 14:30.",
        line=line,
        text=text[:60],
        order=order,
    )
