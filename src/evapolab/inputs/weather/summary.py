"""A station's or a tower's record in a few words, for its repr and its card in a notebook."""

from collections.abc import Mapping

import pandas as pd

from evapolab._messages import Message
from evapolab.inputs.weather.local_day import Site, day_clock


def period(table: pd.DataFrame) -> str:
    if not len(table):
        return Message("with no rows")
    return Message(
        "from {index:%Y-%m-%d %H:%M} to {index2:%Y-%m-%d %H:%M} UTC",
        index=table.index[0],
        index2=table.index[-1],
    )


def every(interval: pd.Timedelta) -> str:
    return f"every {interval.total_seconds() / 60:g} min"


def place(latitude: float, longitude: float, elevation: float | None) -> str:
    position = f"latitude {latitude:g}, longitude {longitude:g}"
    return (
        position
        if elevation is None
        else Message("{position}, elevation {elevation:g} m", position=position, elevation=elevation)
    )


def table_facts(
    site: Site, table: pd.DataFrame, interval: pd.Timedelta, columns: Mapping[str, str]
) -> dict[str, str]:
    """The clock, the period, and each variable with the header that it was read from."""
    days = day_clock(site, table.index[0]) if len(table) else site.timezone
    sources = [f"{name} ← {header}" for name, header in columns.items()]
    known = [name for name in table if table[name].notna().any()]
    return {
        Message("Clock"): site.timezone
        if days == site.timezone
        else Message("{timezone}; days follow {days}", timezone=site.timezone, days=days),
        Message("Rows"): Message(
            "{count:,}, every {total_seconds:g} min",
            count=len(table),
            total_seconds=interval.total_seconds() / 60,
        ),
        Message("Period"): period(table),
        Message("Variables"): ", ".join(map(str, known)),
        Message("No values"): ", ".join(str(name) for name in table if name not in known),
        Message("Read from"): "\n".join(sources),
    }
