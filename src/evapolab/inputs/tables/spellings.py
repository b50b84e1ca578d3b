"""The ways in which a date and a time are written."""

import datetime as dt
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from evapolab.inputs.tables.body import Coded, distinct
from evapolab.inputs.tables.table import MISSING_WORDS, words

_MONTHS = "jan ene|feb fev|mar|apr abr|may mai|jun|jul|aug ago|sep set|oct out|nov|dec dez dic"
_MONTH = {name: n for n, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()}
_SHAPE = bytes.maketrans(b"0123456789", b"1" * 10)
CLOCK = re.compile(
    r"(?:^|[\st_,-]+)(?P<h>\d\d?)(?:[:h](?P<m>\d\d?)(?:min|m)?(?:[:.]?(?P<s>\d\d(?:[.,]\d+)?)s?)?\s*(?:h|hs|hrs)?"
    r"|h|(?=\s*[ap]\.?\s?m))\s*(?:(?P<half>[ap])(?:\.?\s?m\.?)?)?"
    r"\s*(?P<zone>z|(?:utc|gmt)?\s*[-+]\d\d?(?::?\d\d)?|utc|gmt)?$"
)


def spell_clocks(cells: list[str]) -> dict[str, str]:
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


def split_stamp(text: str) -> tuple[str, float | None, float | None]:
    """A stamp's date as text, its seconds since midnight (None if impossible) and its offset in seconds."""
    text = text[:60].lower().strip(" '").replace("−", "-")
    if packed := re.fullmatch(r"((?:19|20)\d{6})[t _]?(\d\d)(\d\d)?(\d\d)?(?:\.0)?(z|[-+][\d:]+)?", text):
        text = f"{packed[1]} {packed[2]}:{packed[3] or '00'}:{packed[4] or '00'}{packed[5] or ''}"
    elif serial := re.fullmatch(r"(\d{5})[.,](\d+)", text):  # Excel's count of days
        return serial[1], round(float(f"0.{serial[2]}") * 1440) * 60, None
    elif loose := re.fullmatch(r"(\S{8,10}) (\d\d?)\.?(\d\d)(?:\.(\d\d))?( utc)?", text):
        text = f"{loose[1]} {loose[2]}:{loose[3]}:{loose[4] or '00'}{loose[5] or ''}"
    clock = CLOCK.search(text)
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


def read_date(text: str, day_first: bool) -> dt.date | None:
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
            # The midnight that ends a year may be written as hour 0 of one more day.
            within = numbers[1] > 0 and (date - dt.timedelta(days=1)).year <= numbers[0]
            return date if within and 1900 < date.year < 2200 else None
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


class Halves(NamedTuple):
    """Each row's stamp as two texts, its date and the rest, so that each of them is read only once."""

    dates: Coded
    clocks: Coded

    def text(self, row: int | np.integer) -> str:
        return "".join(texts[codes[row]] for codes, texts in self).strip()


def _shapes(texts: list[str]) -> np.ndarray:
    """The same number for texts that differ only in their digits, unless just one begins like a year."""
    return distinct((text.encode().translate(_SHAPE), text[:2] in ("19", "20")) for text in texts)[0]


def _firsts(codes: np.ndarray) -> np.ndarray:
    return np.unique(codes, return_index=True)[1]


def halve(rows: np.ndarray, texts: list[str]) -> Halves:
    """Stamps of one shape have their date in the same place. One that does not begin with it is left whole."""
    shapes = _shapes(texts)
    days = [(texts[i].lower(), split_stamp(texts[i])[0]) for i in _firsts(shapes)]
    cuts = np.array([len(day) if text.startswith(day) else 0 for text, day in days])[shapes].tolist()
    dates, heads = distinct(text[:cut] for text, cut in zip(texts, cuts, strict=True))
    clocks, tails = distinct(text[cut:] for text, cut in zip(texts, cuts, strict=True))
    return Halves((dates[rows], heads), (clocks[rows], tails))


def split_stamps(stamps: Halves) -> tuple[np.ndarray, list[str], np.ndarray, np.ndarray]:
    """`split_stamp` for a column: each row's place in a list of dates, that list, its seconds and its offset."""
    (dates, heads), (clocks, tails) = stamps
    # A half is read once with each shape of the other. An empty date is that of a stamp left whole.
    rest = np.where(np.array(list(map(bool, heads)))[dates], _shapes(tails)[clocks], clocks)
    days = pd.factorize(dates * len(tails) + rest)[0]
    times = pd.factorize(_shapes(heads)[dates] * len(tails) + clocks)[0]
    read = np.array([split_stamp(stamps.text(row))[1:] for row in _firsts(times)], float)
    return days, [split_stamp(stamps.text(row))[0] for row in _firsts(days)], read[times, 0], read[times, 1]
