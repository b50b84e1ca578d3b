"""Rain that a gauge reports as a running total."""

import numpy as np
import pandas as pd

from evapolab.errors import InputError
from evapolab.inputs.tables.columns import Reading, ask_unit
from evapolab.inputs.tables.table import Table, words

MOST_RAIN = 800  # mm in a day. Above it lie the codes 888 and 999.
_CODES = (888, 888.8, 999, 999.9, 8888, 8888.8, 9999.9)


def without_codes(rain: pd.Series) -> pd.Series:
    """Rain in order of time, without the codes for a missing value. A running total may pass through one."""
    code = rain.isin(_CODES)
    return rain.mask(code & ~(rain.mask(code).ffill() / rain).between(0.9, 1))


def amounts(
    table: Table, rain: pd.Series, reading: Reading, interval: pd.Timedelta, is_settled: bool
) -> tuple[pd.Series, bool]:
    """The rain of each interval, from a `reading` put in order of time; and whether it was a running total.

    If it `is_settled`, only its unit can say so.
    """
    known = without_codes(rain)
    if coded := rain.count() - known.count():
        table.note("{count} code(s) such as 888 or 999 were taken as missing rain.", count=coded)
    running = reading.unit.name == "cumulative mm" or (
        not (is_settled or reading.unit.rate) and _is_running_total(known, interval, reading.header)
    )
    if running:  # after a reset the total counts from zero; a small dip is noise
        total = known.dropna()
        known = total.diff().clip(lower=0).mask(total < 0.9 * total.shift(), total).reindex(rain.index)
    return known, running


def _is_running_total(rain: pd.Series, interval: pd.Timedelta, header: str) -> bool:
    """Real rain stops and falls back to zero; a running total holds its level. Asks when in doubt."""
    known = rain.dropna()
    change = known.diff()[known.shift() > 0]
    if change.empty or (change < 0).mean() > 0.2:
        return False
    named = any(word.startswith(("cum", "acc", "acum")) for word in words(header).split())
    hours = interval / pd.Timedelta(hours=1)
    held = int((change == 0).sum()) * (hours if named else min(hours, 1))  # two days may have the same rain
    # Rain of longer intervals, shared evenly among these rows, holds its level too. It moves only every n-th row.
    moves = np.flatnonzero(rain.diff().abs() > 0)
    shared = len(moves) >= 4 and np.gcd.reduce(np.diff(moves)) > 1 and (change < 0).any()
    # Drizzle repeats one tip of the bucket for hours, and a coarse gauge a round number for days.
    high = int(((change == 0) & (known[change.index] > 1)).sum()) * min(hours, 1)
    if (change == 0).mean() >= 0.5 and (held >= 6 if named else high >= 10 and not shared):
        return True
    if named or (held >= 3 and known.max() > 1) or held >= 12:
        raise InputError(
            "'{header}' may be the rain of each interval or a running total. Say which with {each} or {running}.",
            header=header,
            each=ask_unit("rain", "mm"),
            running=ask_unit("rain", "cumulative mm"),
        )
    return False
