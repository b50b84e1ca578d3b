"""From a tower's stamps to one row for each interval, also where the logger's step changed."""

from math import gcd

import numpy as np
import pandas as pd

from evapolab._messages import Message, joined
from evapolab.inputs.tables import clocks
from evapolab.inputs.tables.table import AND, Table
from evapolab.inputs.towers.tower import DAY, FLUXES

LONGEST_INTERVAL = pd.Timedelta(hours=1)
_MINUTE = pd.Timedelta(minutes=1)
_LASTING = pd.Timedelta(hours=12)  # rows that keep a step for this long show the logger's, not lost rows


def row_lengths(times: pd.Series, usual: pd.Timedelta, marks: str) -> pd.Series:
    """The time that each row stands for. `marks` is the part of its interval that a stamp gives."""
    stamps = times.drop_duplicates().sort_values()
    steps = (-stamps.diff(-1) if marks == "start" else stamps.diff()).dt.round("min")
    count = steps.groupby(steps.ne(steps.shift()).cumsum()).transform("size")
    kept = steps.where((steps <= LONGEST_INTERVAL) & (steps * count >= _LASTING))
    if usual < _MINUTE or not (kept.dropna() != usual).any():
        return pd.Series(usual, times.index)
    # A row among gaps takes the step before it or the one after: the longer, if that fits.
    sides = pd.concat([kept.ffill(), kept.bfill()], axis="columns")
    longer, shorter = sides.max(axis="columns"), sides.min(axis="columns")
    beside = steps.where(steps.isin([usual, *kept.dropna().unique()]) & (steps < shorter))
    lengths = beside.fillna(longer.mask(steps < longer, shorter))
    return times.map(lengths.set_axis(stamps))


def regular_rows(
    values: pd.DataFrame, ends: pd.Series, lengths: pd.Series, table: Table
) -> tuple[pd.DataFrame, pd.Timedelta]:
    """The rows at the step that lasts longest, and that step. The wind's direction is averaged as an angle."""
    order = [*FLUXES, *(name for name in values if name not in FLUXES)]
    if "wind_direction" in values:
        angle = np.radians(values["wind_direction"])
        values = values.assign(east=np.sin(angle), north=np.cos(angle))
    parts = {
        length: clocks.regular(values.loc[lines], ends.loc[lines], length, (), table)
        for length, lines in lengths.groupby(lengths).groups.items()
    }
    interval = max(parts, key=lambda length: length * len(parts[length]))
    rows = parts[interval]
    if len(parts) > 1:
        pieces = pd.concat(_in_pieces(part, length, interval) for length, part in parts.items())
        rows = pieces.groupby(
            (pieces.index + (rows.index[0] - pieces.index) % interval).rename("time")
        ).mean()
        table.notes.append(
            Message(
                "The table has steps of {steps} minutes. All rows were brought to {minutes:g} minutes.",
                steps=joined([str(length // _MINUTE) for length in parts], AND),
                minutes=interval / _MINUTE,
            )
        )
    if "wind_direction" in values:
        rows["wind_direction"] = np.degrees(np.arctan2(rows["east"], rows["north"])).round(6) % 360
    return _without_strays(rows, interval, table).reindex(columns=order), interval


def _in_pieces(rows: pd.DataFrame, length: pd.Timedelta, interval: pd.Timedelta) -> pd.DataFrame:
    """Each row repeated for the equal pieces of its time, which fit into `interval` too."""
    piece = gcd(length // _MINUTE, interval // _MINUTE) * _MINUTE
    return pd.concat(rows.set_axis(rows.index - n * piece) for n in range(length // piece))


def _without_strays(rows: pd.DataFrame, interval: pd.Timedelta, table: Table) -> pd.DataFrame:
    """A logger that lost its clock stamps a few rows years from the rest."""
    spell = np.cumsum(rows.index.diff() > 366 * DAY)
    sizes = np.bincount(spell)
    stray = ((sizes < DAY / interval) & (sizes < 0.1 * sizes.max()))[spell]
    if not stray.any():
        return rows
    table.notes.append(
        Message(
            "{count} row(s) dated over a year from the rest, such as {day:%Y-%m-%d}, were left out.",
            count=stray.sum(),
            day=rows.index[stray][0],
        )
    )
    return rows[~stray]
