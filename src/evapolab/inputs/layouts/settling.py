"""What a table and its layout state about the station, weighed against the user's arguments."""

import datetime as dt
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.layouts.recognition import OpenTable
from evapolab.inputs.tables.clocks import STAMP_SHIFT, offset_name, own_intervals, parse_zone, to_utc
from evapolab.inputs.tables.stamps import Stamps
from evapolab.inputs.tables.station_facts import Facts, Settled, settle_facts, stated_facts
from evapolab.inputs.tables.table import words

_MARKS = {"start": Message("start"), "middle": Message("middle"), "end": Message("end")}


def facts_of(table: OpenTable) -> dict[str, float | str | None]:
    """All that the table says about its station. The lines above its header win over its layout."""
    layout, clock = table.layout, table.stamps.zone or _usual_clock(table)
    return {"timezone": clock, "wind_height": layout.wind_height, **layout.facts, **stated_facts(table)}


def settle(table: OpenTable, given: Facts, optional: Collection[str] = ()) -> tuple[Settled, str | None]:
    """The facts named in `given`, and the clock of the stamps if the table fixes it."""
    facts = settle_facts(given, facts_of(table), table.name, optional)
    layout, stamps, timezone = table.layout, table.stamps, facts.timezone
    if stamps.zone:
        return facts, stamps.zone
    written = stated_facts(table).get("timezone")
    if (usual := _usual_clock(table)) and (layout.clock_is_sure or not written):
        if not layout.clock_is_sure and _differ(usual, timezone, stamps):
            raise table.refusal(
                "{table} does not name its clock. {layout} keeps {clock} unless asked for another, but the time zone "
                "given is {timezone}. If the stamps are in {clock}, give {usual}. If they are local, rename "
                "'{header}' to '{header} (local)'.",
                layout=layout.name,
                clock=usual,
                timezone=timezone,
                usual=Arg("timezone", usual),
                header=table.headers[stamps.positions[-1]],
            )
        return facts, usual
    if written and given["timezone"] is not None and words(written) != words(timezone):
        with suppress(InputError):  # not a zone's name, which may be why the user gave one
            if _differ(written, timezone, stamps):
                table.doubt(
                    "The table names the clock {written}, but was read in {timezone}, as you asked.",
                    written=written,
                    timezone=timezone,
                )
    return facts, _fixed_clock(table, timezone)


def drop_usual_clock(table: OpenTable, timezone: str) -> None:
    """For a user who describes the table by hand, and whose clock then wins over a merely usual one."""
    layout, stamps = table.layout, table.stamps
    if layout.clock and not stamps.zone and _differ(layout.clock, timezone, stamps):
        table.doubt(
            "{layout} usually keeps {clock}, but the stamps were read in {timezone}, as you asked.",
            layout=layout.name,
            clock=layout.clock,
            timezone=timezone,
        )
        table.layout = replace(layout, clock=None)


def interval_ends(table: OpenTable, interval: pd.Timedelta, timezone: str, clock: str | None) -> pd.Series:
    """The end of each row's interval in UTC. A `clock` that the table itself implies wins over `timezone`."""
    stamps, stamp = table.stamps, table.asked.stamp
    if stamps.offsets is not None:
        times = (stamps.times - stamps.offsets).dt.tz_localize("UTC")
    else:
        times = to_utc(stamps.times, clock or timezone, table)
    if clock and (times.dt.tz_convert(parse_zone(timezone)).dt.tz_localize(None) != stamps.times).any():
        table.note(
            "The table says that its stamps are in {clock}, so they were read that way; {timezone} only sets the "
            "local day.",
            clock=clock,
            timezone=timezone,
        )
    if stamp and stamps.marks and stamps.marks != stamp:
        table.doubt(
            "The table's stamps mark the {marked} of each interval, but were read as its {asked}, as you asked.",
            marked=_MARKS[stamps.marks],
            asked=_MARKS[stamp],
        )
    shift = STAMP_SHIFT[stamp or stamps.marks or "end"]
    if table.intervals is None or not shift:
        return times + shift * interval
    own = table.intervals = own_intervals(stamps.times, interval, starts=shift == 1)
    return times + shift * interval if own is None else (times + shift * interval * own).dt.round("s")


def _usual_clock(table: OpenTable) -> str | None:
    """The layout's, unless the header says that the stamps are local."""
    return None if "local" in words(table.stamps.labels).split() else table.layout.clock


def _noons(stamps: Stamps, timezone: str) -> list[dt.datetime]:
    """A noon in every week of the record, and on its last day."""
    first, last = stamps.times.min().normalize(), stamps.times.max().normalize()
    days = [*pd.date_range(first, last, freq="7D"), last]
    return [day.to_pydatetime().replace(hour=12, tzinfo=parse_zone(timezone)) for day in days]


def _differ(clock: str, other: str, stamps: Stamps) -> bool:
    return _noons(stamps, clock) != _noons(stamps, other)


def _fixed_clock(table: OpenTable, timezone: str) -> str | None:
    """A zone's offset without its changes, where the layout or a header such as "Hour (MST)" says so."""
    zone, stamps = parse_zone(timezone), table.stamps
    if isinstance(zone, dt.timezone):
        return None
    year, named = stamps.times.iloc[0].year, re.findall(r"\b[A-Z]{2,3}T\b", stamps.labels)
    seasons = [dt.datetime(year, month, 15, tzinfo=zone) for month in (1, 7)]
    offsets = [season.utcoffset() or dt.timedelta() for season in seasons]
    for season, offset in zip(seasons, offsets, strict=True):
        if season.tzname() in named and offsets[0] != offsets[1]:
            return offset_name(offset)
    if (table.layout.standard_time or "LST" in named) and any(
        noon.dst() for noon in _noons(stamps, timezone)
    ):
        return offset_name(min(offsets))
    return None
