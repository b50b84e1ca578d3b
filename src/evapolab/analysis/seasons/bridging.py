"""Each pixel's way across its cloudy dates. Arrays are by date, row and column; days are whole numbers."""

from collections.abc import Iterable

import numpy as np


def bridged(fractions: np.ndarray, days: np.ndarray) -> np.ndarray:
    """Fill each pixel's cloudy dates from its clear ones: in a line, or level at either end."""
    filled, times = np.empty_like(fractions), days.astype(np.float32)
    known, since = np.isfinite(fractions), np.empty(fractions.shape, np.float32)
    value, day = np.full_like(fractions[0], np.nan), np.full_like(since[0], np.nan)
    for n in range(len(days)):  # each date first takes the last clear one
        np.copyto(value, fractions[n], where=known[n])
        np.copyto(day, times[n], where=known[n])
        filled[n], since[n] = value, day
    for n in reversed(range(len(days))):  # and then moves towards the next
        np.copyto(value, fractions[n], where=known[n])
        np.copyto(day, times[n], where=known[n])
        line = filled[n] + (value - filled[n]) * ((times[n] - since[n]) / np.maximum(day - since[n], 1))
        filled[n] = np.where(np.isnan(line), value, line)
    return filled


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
