"""Each pixel's way across its cloudy dates. Arrays are by date, row and column; days are whole numbers."""

from collections.abc import Iterable

import numpy as np


def bridged(fractions: np.ndarray, days: np.ndarray) -> np.ndarray:
    """Fill each pixel's cloudy dates from its clear ones: in a line, or level at either end."""
    known, times = np.isfinite(fractions), days.astype(np.float32)
    numbers, last = np.arange(len(days), dtype=np.int16)[:, None, None], len(days) - 1
    before = np.maximum.accumulate(np.where(known, numbers, -1))
    after = np.minimum.accumulate(np.where(known, numbers, last + 1)[::-1])[::-1]
    before = np.where(before < 0, after, before).clip(max=last)
    after = np.where(after > last, before, after)
    early, late = (np.take_along_axis(fractions, index, 0) for index in (before, after))
    share = (times[:, None, None] - times[before]) / np.maximum(times[after] - times[before], 1)
    return early + (late - early) * share


def unseen(
    clear: np.ndarray,
    days: np.ndarray,
    length: int,
    longest: float,
    earlier: Iterable[np.ndarray],
    later: Iterable[np.ndarray],
) -> np.ndarray:
    """The pixels that have no total from day 0 to day `length`.

    `clear` holds every date within `longest` days of that period. `earlier` and `later` give the clear pixels
    of the series' other dates, and are read only as far as needed to tell a gap from an end of the series.
    """
    lost = np.zeros(clear.shape[1:], bool)
    first, last = (np.full(lost.shape, np.nan, np.float32) for _ in range(2))
    for day, seen in zip(days, clear, strict=True):
        if day > 0:
            lost |= seen & (day - last > longest) & (last < length)
        first[seen & np.isnan(first)], last[seen] = day, day
    for wait, others in ((first, iter(earlier)), (length - last, iter(later))):
        lost |= ~(wait <= longest / 2)
        while (held := (wait > 0) & ~lost).any() and (seen := next(others, None)) is not None:
            lost |= held & seen
    return lost


def weighing(clear: np.ndarray, days: np.ndarray, length: int, longest: float) -> np.ndarray:
    """Which dates count in some pixel's total: those inside the period, and its nearest clear ones outside."""
    clear = clear & ~unseen(clear, days, length, longest, (), ())
    counts = clear.any(axis=(1, 2))
    for outwards in (np.flatnonzero(days <= 0)[::-1], np.flatnonzero(days >= length)):
        waiting = np.ones(clear.shape[1:], bool)
        for number in outwards:
            counts[number] = (clear[number] & waiting).any()
            waiting &= ~clear[number]
    return counts


def longest_gaps(clear: np.ndarray, days: np.ndarray, length: int) -> np.ndarray:
    """Each pixel's longest stretch between clear dates that day 0 to day `length` touches.

    Before its first clear date and after its last, the stretch ends with the period.
    """
    longest, last = np.zeros(clear.shape[1:], np.float32), np.full(clear.shape[1:], np.nan, np.float32)
    for day, seen in zip(days.tolist(), clear, strict=True):
        np.fmax(longest, day - np.nan_to_num(last), out=longest, where=seen & ~(last >= length) & (day > 0))
        last[seen] = day
    return np.fmax(longest, length - last)
