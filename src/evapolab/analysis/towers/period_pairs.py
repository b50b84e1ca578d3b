"""A total of ET against a tower's sum over the same days."""

import datetime as dt

import numpy as np
import pandas as pd

from evapolab._messages import Arg, Message, joined, text_of
from evapolab.analysis.common import point_pixels
from evapolab.analysis.towers.closure import HALF_HOUR, ClosedTower
from evapolab.analysis.towers.day_pairs import NoValue, Row, square_at
from evapolab.errors import CalibrationError, InputError
from evapolab.model.results.layer_sets import Maps

TOTAL = "et_total"
MOST_MISSING = 0.2  # of a period's days
LONGEST_MISSING = 7  # days in a row


def period_pair(total: Maps, closed: ClosedTower, sampling: str, size: int) -> Row:
    first, last = total.period()
    row: Row = {"variable": TOTAL, "last_day": pd.Timestamp(last)}
    try:
        if sampling == "footprint":
            raise NoValue(Message("A footprint holds for one overpass, not for a total. Use a window."))
        where = square_at(total.grid, closed.tower, size)
        measured, filled = _measured(closed, first, last)
        return row | {"modelled": _modelled(total, where), "measured": measured, "filled_days": filled}
    except NoValue as why:
        return row | {"reason": text_of(why)}


def _modelled(total: Maps, where: point_pixels.Weights) -> float:
    try:
        values = point_pixels.read_at(total.grid, total.reader([TOTAL]), [TOTAL], where)[TOTAL]
    except (CalibrationError, InputError) as error:
        raise NoValue(str(error)) from error
    if np.isnan(value := point_pixels.weighted_mean(values, where)):
        raise NoValue(Message("The total has no value at the tower, which was not seen often enough."))
    return value


def _measured(closed: ClosedTower, first: dt.date, last: dt.date) -> tuple[float, int]:
    """The tower's ET over these days [mm], and how many of them had to be filled."""
    record = closed.days["et"].set_axis(pd.to_datetime(closed.days.index))
    # Days just outside the period help to bridge a gap at its edge.
    margin = dt.timedelta(days=LONGEST_MISSING)
    around = record.reindex(pd.date_range(first - margin, last + margin))
    period = slice(LONGEST_MISSING, -LONGEST_MISSING)
    missing = around.iloc[period].isna()
    count, longest = int(missing.sum()), int(missing.groupby((~missing).cumsum()).sum().max())
    if count > MOST_MISSING * len(missing) or longest > LONGEST_MISSING:
        screened = closed.days["dropped"].max() * closed.tower.interval > closed.settings.most_bad * HALF_HOUR
        why = Message(
            "The tower is missing {count} of the {days} days to {last}, up to {longest} in a row; a sum may "
            "lack {share:.0%}, and {row} in a row.",
            count=count,
            days=len(missing),
            last=last,
            longest=longest,
            share=MOST_MISSING,
            row=LONGEST_MISSING,
        )
        low, high, most = map(Arg, ("low_ratio", "high_ratio", "most_bad"))
        cure = Message(
            "A wider {low} and {high}, or a higher {most}, may keep more days.", low=low, high=high, most=most
        )
        raise NoValue(joined([why, cure]) if screened else why)
    return float(around.interpolate(limit_direction="both").iloc[period].sum()), count
