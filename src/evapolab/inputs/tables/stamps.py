"""Dates and times, in one column or several, in the usual spellings."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from evapolab.errors import InputError
from evapolab.inputs.tables.columns import ask_column
from evapolab.inputs.tables.table import MISSING_WORDS, Table, without_brackets, words

_DATE, _TIME = "(date|data|fecha)", "(time|hora|horario|hour|hr|hhmm|hrmn|tiempo|tempo)"
_NAMES = {
    "end": f"(timestamp|datetime|time|period|interval)end|end{_TIME}",
    "start": f"(timestamp|datetime|time|period|interval)start|start{_TIME}",
    "datetime": f"{_DATE}(and|e|y)?{_TIME}|timestamp|tmstamp|stamp|instante",
    "date": _DATE,
    "time": _TIME,
    "year": "year|yr|yyyy|ano|anio",
    "month": "month|mo|mes",
    "day": "day|dy|dia",
    "doy": "doy|dayyear|jday|julianday|diajuliano|diaano",
    "minute": "minutes?|minutos?|min",
}
TIME_COLUMNS = ("datetime", "date", "time", "year", "month", "day", "doy", "minute")
_IGNORED = {"utc", "gmt", "local", "lst", "medicao", "medicion", "leitura", "of", "de", "da", "do", "del"}
_MONTHS = "jan ene|feb fev|mar|apr abr|may mai|jun|jul|aug ago|sep set|oct out|nov|dec dez dic"
_MONTH = {name: n for n, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()}
_CLOCK = re.compile(
    r"(?:^|[\st_,-]+)(?P<h>\d\d?)(?:[:h](?P<m>\d\d?)(?:min|m)?(?:[:.]?(?P<s>\d\d(?:[.,]\d+)?)s?)?\s*(?:h|hs|hrs)?"
    r"|h|(?=\s*[ap]\.?\s?m))\s*(?:(?P<half>[ap])\.?\s?m\.?)?"
    r"\s*(?P<zone>z|(?:utc|gmt)?\s*[-+]\d\d?(?::?\d\d)?|utc|gmt)?$"
)


@dataclass(frozen=True, eq=False)
class Stamps:
    """The rows' times as written, by line number, and what the table says about them."""

    times: pd.Series
    offsets: pd.Series | None  # from UTC, if the stamps carry them
    zone: str | None  # the clock, if the header names it
    marks: str | None  # "start" or "end" of the interval, if the header says
    positions: tuple[int, ...]  # of the columns they came from


def time_role(header: str) -> str | None:
    """Which part of a stamp a header names, if any."""
    tokens = words(without_brackets(header)).split()
    name = "".join(token for token in tokens if token not in _IGNORED and not token.isdigit())
    return next((role for role, pattern in _NAMES.items() if re.fullmatch(pattern, name)), None)


def read_stamps(table: Table, chosen: Mapping[str, str], day_first: bool | None) -> Stamps:
    """Read each row's time. Rows without one, such as totals, are dropped from the table."""
    found = _find_columns(table, chosen)
    texts = _join(table, found)
    dated = table.cells[next(iter(found.values()))].str.contains(r"\d").astype(bool)
    if not dated.all():
        undated = table.cells[~dated]
        lost = undated.index[undated.map(lambda cell: bool(re.match(r"-?\d", cell))).any(axis="columns")]
        if len(lost) > max(5, 0.2 * len(texts)) or not dated.any():
            raise InputError(f"{table.name}, line {undated.index[0]}: the date is missing. Date every row.")
        if len(lost):
            table.notes.append(f"{len(lost)} row(s) without a date were left out, from line {lost[0]}.")
        table.cells, texts = table.cells[dated], texts[dated]

    pieces = [_split(text) for text in texts]
    days = pd.Series([piece[0] for piece in pieces], index=texts.index, dtype=object)
    seconds = pd.Series([piece[1] for piece in pieces], index=texts.index, dtype=float)
    offsets = pd.Series([piece[2] for piece in pieces], index=texts.index, dtype=float)
    if seconds.isna().any():
        raise _unreadable(table, texts, seconds.isna())
    times = pd.to_datetime(days.map(_read_days(table, days, texts, day_first)))
    times = (times + pd.to_timedelta(seconds.round(), unit="s")).dt.as_unit("us")
    if offsets.isna().any() and offsets.notna().any():
        raise InputError(
            f"{table.name}, line {offsets.isna().idxmax()}: this stamp has no offset from UTC, but others "
            "have. Write them all in one way."
        )

    labels = [" ".join([table.headers[i], *table.below[i]]) for i in found.values()]
    zone = re.search(r"(?<![a-z])(?:utc|gmt)(\s*[-+−]\s*\d\d?(:?\d\d)?)?(?![a-z])", " ".join(labels).lower())
    return Stamps(
        times,
        pd.to_timedelta(offsets, unit="s") if offsets.notna().all() else None,
        "UTC" + (zone[1] or "").replace(" ", "") if zone else None,
        next((role for role in ("end", "start") if role in found), None),
        tuple(found.values()),
    )


def _find_columns(table: Table, chosen: Mapping[str, str]) -> dict[str, int]:
    """The columns that make up a stamp, by role, the date's first."""
    picked = {role: table.position(chosen[role]) for role in TIME_COLUMNS if role in chosen}
    roles: dict[str, int] = {}
    for position, header in enumerate(table.headers):
        if (role := time_role(header)) and position not in picked.values():
            roles.setdefault(role, position)
    if "datetime" in picked:
        return {"datetime": picked["datetime"]}
    if picked:
        roles = {role: i for role, i in roles.items() if role not in ("end", "start", "datetime")} | picked

    def holds_dates(position: int) -> bool:
        cells = table.cells[position].head(20)
        return any(
            _date(_split(cell)[0], order) for cell in cells for order in (True, False) if len(cell) > 7
        )

    def holds_clock(position: int) -> bool:
        return any(_CLOCK.match(cell.lower()[:60]) for cell in table.cells[position].head(20))

    clock = {role: roles[role] for role in ("time", "minute") if role in roles}
    if "time" in clock and holds_dates(clock["time"]) and not {"end", "start", "datetime"} & set(roles):
        return {"datetime": clock["time"]}
    for role in ("end", "start", "datetime"):
        if role in roles and holds_dates(roles[role]):
            return {role: roles[role]}
        if role in roles and "date" in roles and "time" not in clock:
            return {"date": roles["date"], role: roles[role]}
    if "date" not in roles:
        for parts in (("year", "month", "day"), ("year", "doy")):
            if all(part in roles for part in parts):
                return {part: roles[part] for part in parts} | clock
    first = range(min(len(table.headers), 6))
    unnamed = (i for i in first if not re.fullmatch(r"[\d.,]{,7}|\d+[.,]\d+", table.cells[i].iloc[0]))
    date = roles.get("date", next((i for i in unnamed if holds_dates(i)), roles.get("datetime")))
    if date is None:
        raise InputError(
            f"{table.name} has no column of dates among {table.listing()}. Name it with "
            f"{ask_column('date')}, and a separate column of times with {ask_column('time')}."
        )
    if len({_split(cell)[1] for cell in table.cells[date].head(50)} - {None}) > 1:
        return {"date": date}  # it holds the time too, and a column "HR" is then the humidity
    if "time" not in clock:
        clock = next(({"time": i} for i in first if holds_clock(i)), {})
    return {"date": date} | {role: i for role, i in clock.items() if role == "time" or "time" in clock}


def _join(table: Table, found: Mapping[str, int]) -> pd.Series:
    """Each row's stamp as one text."""
    part = {role: table.cells[position] for role, position in found.items()}
    if "doy" in part:
        days = part["year"] + "-doy-" + part["doy"]
    elif "year" in part:
        days = part["year"] + "-" + part["month"] + "-" + part["day"]
    else:
        days = part.pop(next(iter(part)))
    clock = next((part[role] for role in ("time", "end", "start") if role in part), None)
    if clock is None:
        return days
    if "minute" in part and clock.str.fullmatch(r"\d{,2}").all():
        clock = clock + ":" + part["minute"]
    days = days.str.replace(r"[ T]0?0:00(:00)?$", "", regex=True)
    return days + " " + clock.map(_spell_clocks(list(clock.unique())))


def _spell_clocks(cells: list[str]) -> dict[str, str]:
    """Times kept as numbers (1330, 13.5, 13.30 or Excel's 0.5625), rewritten as 13:30."""
    bare = {
        cell: re.fullmatch(r"(\d{1,6}(?:[.,]\d+)?)\s*(UTC|GMT|Z)?", cell, re.IGNORECASE) for cell in cells
    }
    numbers = {cell: float(found[1].replace(",", ".")) for cell, found in bare.items() if found}
    highest = max(numbers.values(), default=0)
    dotted = all(re.fullmatch(r"\d\d?[.,][0-5]\d", cell) for cell in numbers)
    dotted = dotted and not {cell[-2:] for cell in numbers} <= {"00", "50"}
    spelt = {cell: "?:?" if cell.lower() in MISSING_WORDS else cell for cell in cells}
    for cell, found in bare.items():
        if not found:
            spelt[cell] = re.sub(
                r"^(?:1899-12-3\d|1900-01-01) |^(\d\d?)\.(\d\d)\.(?=\d\d$)", _colons, spelt[cell]
            )
            continue
        number = numbers[cell]
        if highest > 24 or dotted:
            digits = round(number * (1 if highest > 2400 else 10_000 if dotted else 100))
            hours, minutes, seconds = digits // 10_000, digits // 100 % 100, digits % 100
        else:
            total = round(number * (1440 if highest <= 1 and len(numbers) > 2 else 60))
            hours, minutes, seconds = total // 60, total % 60, 0
        spelt[cell] = f"{hours}:{minutes:02}:{seconds:02} {found[2] or ''}".strip()
    return spelt


def _colons(found: re.Match[str]) -> str:
    return f"{found[1]}:{found[2]}:" if found[1] else ""


def _split(text: str) -> tuple[str, float | None, float | None]:
    """A stamp's date as text, its seconds since midnight (None if impossible) and its offset in seconds."""
    text = text[:60].lower().strip(" '").replace("−", "-")
    if packed := re.fullmatch(r"((?:19|20)\d{6})[t _]?(\d\d)(\d\d)?(\d\d)?(?:\.0)?(z|[-+][\d:]+)?", text):
        text = f"{packed[1]} {packed[2]}:{packed[3] or '00'}:{packed[4] or '00'}{packed[5] or ''}"
    elif serial := re.fullmatch(r"(\d{5})[.,](\d+)", text):  # Excel's count of days
        return serial[1], round(float(f"0.{serial[2]}") * 1440) * 60, None
    elif loose := re.fullmatch(r"(\S{8,10}) (\d\d?)\.?(\d\d)(?:\.(\d\d))?( utc)?", text):
        text = f"{loose[1]} {loose[2]}:{loose[3]}:{loose[4] or '00'}{loose[5] or ''}"
    clock = _CLOCK.search(text)
    if not clock:
        return text, None if ":" in text else 0, None
    hour, minute, second = int(clock["h"]), int(clock["m"] or 0), float((clock["s"] or "0").replace(",", "."))
    possible = minute < 60 and second <= 60 and hour <= (12 if clock["half"] else 24)
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    offset = 0 if clock["zone"] else None
    if signed := re.search(r"([-+])(\d\d?):?(\d\d)?$", clock["zone"] or ""):
        offset = int(signed[1] + "1") * (int(signed[2]) * 3600 + int(signed[3] or 0) * 60)
        possible = possible and abs(offset) <= 14 * 3600
    return text[: clock.start()], hour * 3600 + minute * 60 + second if possible else None, offset


def _date(text: str, day_first: bool) -> dt.date | None:
    if ":" in text:
        return None
    if packed := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text):
        text = "-".join(packed.groups())
    digits = re.findall(r"[0-9]+", text)
    numbers = [int(digit) for digit in digits]
    months = [_MONTH[word[:3]] for word in re.findall("[a-z]+", words(text)) if word[:3] in _MONTH]
    try:
        if re.fullmatch(r"[2-6][0-9]{4}", text):
            return dt.date(1899, 12, 30) + dt.timedelta(days=numbers[0])
        if "doy" in text and len(numbers) == 2:
            date = dt.date(numbers[0], 1, 1) + dt.timedelta(days=numbers[1] - 1)
            return date if date.year == numbers[0] and 1900 < date.year < 2200 else None
        if months and len(numbers) == 2:
            (day, year), month = numbers[::-1] if len(digits[0]) == 4 else numbers, months[-1]
        elif len(numbers) == 3 and len(digits[0]) == 4:
            year, month, day = numbers
        elif len(numbers) == 3 and len(digits[2]) in (2, 4):
            day, month, year = numbers if day_first else (numbers[1], numbers[0], numbers[2])
        else:
            return None
        year += 0 if year > 99 else 1900 if year >= 70 else 2000
        return dt.date(year, month, day) if 1900 < year < 2200 else None
    except (ValueError, OverflowError):
        return None


def _read_days(table: Table, days: pd.Series, texts: pd.Series, day_first: bool | None) -> dict[str, dt.date]:
    """Each date text's meaning. Day against month is settled by what exists, then by which days follow on."""
    unique = days.unique()
    orders = (True, False) if day_first is None else (bool(day_first),)
    tried = [{text: date for text in unique if (date := _date(text, order))} for order in orders]
    whole = [dates for dates in tried if len(dates) == len(unique)]
    if not whole:
        order = "" if day_first is None else f", {'day' if day_first else 'month'} first"
        fullest = max(tried, key=len)
        raise _unreadable(table, texts, ~days.isin(list(fullest)), order)
    if whole[0] == whole[-1]:
        return whole[0]
    runs = [sum((b - a).days == 1 for a, b in pairwise(sorted(set(dates.values())))) for dates in whole]
    if min(runs) < max(runs) >= (len(unique) - 1) / 2:
        return whole[runs.index(max(runs))]
    text = next(text for text in unique if whole[0][text] != whole[1][text])
    raise InputError(
        f"{table.name}: '{text}' could be {whole[0][text]} or {whole[1][text]}. Say which with "
        "day_first=True (--day-first) or day_first=False (--month-first)."
    )


def _unreadable(table: Table, texts: pd.Series, bad: pd.Series, order: str = "") -> InputError:
    line = bad.idxmax()
    return InputError(
        f"{table.name}, line {line}: '{texts[line][:60]}' cannot be read as a date and time{order}. "
        "Write it like the other rows, or as 2013-02-15 14:30."
    )
