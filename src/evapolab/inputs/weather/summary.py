"""A station's or a tower's record in a few words, for its repr and its card in a notebook."""

from collections.abc import Mapping

import pandas as pd

from evapolab._messages import Message, joined
from evapolab.inputs.weather.local_day import Site, day_clock


def period(table: pd.DataFrame) -> str:
    return from_to(table.index[0], table.index[-1]) if len(table) else Message("with no rows")


def from_to(first: pd.Timestamp, last: pd.Timestamp) -> str:
    return Message("from {first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} UTC", first=first, last=last)


def every(interval: pd.Timedelta) -> str:
    return Message("every {minutes:g} min", minutes=interval.total_seconds() / 60)


def place(latitude: float, longitude: float, elevation: float | None) -> str:
    position = f"latitude {latitude:g}, longitude {longitude:g}"
    if elevation is None:
        return position
    return Message("{position}, elevation {elevation:g} m", position=position, elevation=elevation)


def table_facts(
    site: Site, table: pd.DataFrame, interval: pd.Timedelta, columns: Mapping[str, str]
) -> dict[str, str]:
    """The clock, the period, and each variable with the header that it was read from."""
    days = day_clock(site, table.index[0]) if len(table) else site.timezone
    follows = Message("{timezone}; days follow {days}", timezone=site.timezone, days=days)
    sources = [joined([name, header], " ← ") for name, header in columns.items()]
    known = [name for name in table if table[name].notna().any()]
    return {
        Message("Clock"): site.timezone if days == site.timezone else follows,
        Message("Rows"): joined([f"{len(table):,}", every(interval)], ", "),
        Message("Period"): period(table),
        Message("Variables"): ", ".join(map(str, known)),
        Message("No values"): ", ".join(str(name) for name in table if name not in known),
        Message("Read from"): joined(sources, "\n"),
    }
