"""What a table and its layout state about the station, weighed against the user's arguments."""

import datetime as dt
import re
from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from evapolab._messages import Arg, Doubt
from evapolab.errors import InputError
from evapolab.inputs.layouts.layout import Layout
from evapolab.inputs.tables.clocks import offset_name, parse_zone
from evapolab.inputs.tables.stamps import Stamps
from evapolab.inputs.tables.station_facts import Facts, Settled, own_clock, settle_facts, stated_facts
from evapolab.inputs.tables.table import Table, words


def facts_of(table: Table, layout: Layout, stamps: Stamps) -> dict[str, float | str | None]:
    """All that the table says about its station. The lines above its header win over its layout."""
    clock = own_clock(stamps) or (layout.clock if _keeps_its_clock(table, stamps) else None)
    return {"timezone": clock, "wind_height": layout.wind_height, **layout.facts, **stated_facts(table)}


def settle(
    table: Table, layout: Layout, stamps: Stamps, given: Facts, optional: Collection[str] = ()
) -> tuple[Settled, str | None]:
    """The facts named in `given`, and the clock of the stamps if the table fixes it."""
    facts = settle_facts(given, facts_of(table, layout, stamps), table.name, optional)
    timezone = facts.timezone
    if clock := own_clock(stamps):
        return facts, clock
    written = stated_facts(table).get("timezone")
    if layout.clock and _keeps_its_clock(table, stamps) and (layout.clock_is_sure or not written):
        if not layout.clock_is_sure and _differ(layout.clock, timezone, stamps):
            header = table.headers[stamps.positions[-1]]
            raise InputError(
                "{table} does not name its clock. {layout} keeps {clock} unless asked for another, but the time zone "
                "given is {timezone}. If the stamps are in {clock}, give {usual}. If they are local, rename "
                "'{header}' to '{header} (local)'.",
                table=table.name,
                layout=layout.name,
                clock=layout.clock,
                timezone=timezone,
                usual=Arg("timezone", layout.clock),
                header=header,
            )
        return facts, layout.clock
    if written and given["timezone"] is not None and words(written) != words(timezone):
        try:
            differ = _differ(written, timezone, stamps)
        except InputError:  # not a zone's name, which may be why the user gave one
            differ = False
        if differ:
            doubt = Doubt(
                "The table names the clock {written}, but was read in {timezone}, as you asked.",
                written=written,
                timezone=timezone,
            )
            table.notes.append(doubt)
    return facts, _fixed_clock(table, layout, stamps, timezone)


def without_clock(table: Table, layout: Layout, stamps: Stamps, timezone: str) -> Layout:
    """For a user who describes the table by hand, and whose clock then wins over a merely usual one."""
    if not layout.clock or own_clock(stamps) or not _differ(layout.clock, str(timezone), stamps):
        return layout
    doubt = Doubt(
        "{layout} usually keeps {clock}, but the stamps were read in {timezone}, as you asked.",
        layout=layout.name,
        clock=layout.clock,
        timezone=timezone,
    )
    table.notes.append(doubt)
    return replace(layout, clock=None)


def _labels(table: Table, stamps: Stamps) -> str:
    return " ".join(text for i in stamps.positions for text in (table.headers[i], *table.below[i]))


def _keeps_its_clock(table: Table, stamps: Stamps) -> bool:
    return "local" not in words(_labels(table, stamps)).split()


def _noons(stamps: Stamps, timezone: str) -> list[dt.datetime]:
    """A noon in every week of the record, and on its last day."""
    first, last = stamps.times.min().normalize(), stamps.times.max().normalize()
    days = [*pd.date_range(first, last, freq="7D"), last]
    return [day.to_pydatetime().replace(hour=12, tzinfo=parse_zone(timezone)) for day in days]


def _differ(clock: str, other: str, stamps: Stamps) -> bool:
    return _noons(stamps, clock) != _noons(stamps, other)


def _fixed_clock(table: Table, layout: Layout, stamps: Stamps, timezone: str) -> str | None:
    """A zone's offset without its changes, where the layout or a header such as "Hour (MST)" says so."""
    zone = parse_zone(timezone)
    if isinstance(zone, dt.timezone):
        return None
    year, named = stamps.times.iloc[0].year, re.findall(r"\b[A-Z]{2,3}T\b", _labels(table, stamps))
    seasons = [dt.datetime(year, month, 15, tzinfo=zone) for month in (1, 7)]
    offsets = [season.utcoffset() or dt.timedelta() for season in seasons]
    for season, offset in zip(seasons, offsets, strict=True):
        if season.tzname() in named and offsets[0] != offsets[1]:
            return offset_name(offset)
    if (layout.standard_time or "LST" in named) and any(noon.dst() for noon in _noons(stamps, timezone)):
        return offset_name(min(offsets))
    return None
