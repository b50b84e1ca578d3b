"""A logger whose interval was changed: each row's own interval, and the rows shared out over one interval."""

from collections.abc import Collection

import numpy as np
import pandas as pd

LONGEST = pd.Timedelta(hours=3)
# A step is a logger's setting, and no run of lost rows, if it comes so often in a row and fills so much time in all.
FEWEST_ROWS, LEAST_TIME = 8, pd.Timedelta(hours=20)


def own_intervals(times: pd.Series, usual: pd.Timedelta, starts: bool = False) -> pd.Series | None:
    """Each row's interval as a multiple of the usual one, or None if all have that. `starts` is of the stamps."""
    moments, places = np.unique(times.to_numpy("datetime64[us]"), return_inverse=True)
    steps = pd.Series(moments).diff().dt.round("min" if usual >= pd.Timedelta(minutes=1) else "s")
    steps = steps.shift(-1) if starts else steps
    steady = steps.groupby((steps != steps.shift()).cumsum()).transform("size") >= FEWEST_ROWS
    counts = steps[steady & (steps <= LONGEST)].value_counts()
    settings = [step for step, count in counts.items() if step * count >= LEAST_TIME]
    if set(settings) <= {usual}:
        return None
    known = (steps / usual).where(steady & steps.isin([usual, *settings]))
    ahead = known.bfill()
    known = known.fillna(ahead.where(ahead == steps / usual)).bfill(limit=1).ffill().bfill()
    return pd.Series(known.to_numpy()[places], times.index)


def shared_out(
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
