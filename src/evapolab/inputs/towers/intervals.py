"""From a tower's stamps to one row for each interval."""

import numpy as np
import pandas as pd

from evapolab._messages import Message
from evapolab.inputs.tables import clocks
from evapolab.inputs.tables.table import Table
from evapolab.inputs.towers.tower import DAY, FLUXES

LONGEST_INTERVAL = pd.Timedelta(hours=1)


def regular_rows(values: pd.DataFrame, ends: pd.Series, interval: pd.Timedelta, table: Table) -> pd.DataFrame:
    """Where rows are merged, the wind's direction is averaged as an angle."""
    order = [*FLUXES, *(name for name in values if name not in FLUXES)]
    if "wind_direction" in values:
        angle = np.radians(values["wind_direction"])
        values = values.assign(east=np.sin(angle), north=np.cos(angle))
    rows = clocks.regular(values, ends, interval, (), table)
    if "wind_direction" in values:
        rows["wind_direction"] = np.degrees(np.arctan2(rows["east"], rows["north"])).round(6) % 360
    return _without_strays(rows, interval, table).reindex(columns=order)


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
