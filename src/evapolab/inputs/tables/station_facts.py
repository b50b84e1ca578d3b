"""The facts about a station, from the user's arguments and from the lines above a table's header."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

import pandas as pd

from evapolab._messages import Arg, Doubt, Message, joined
from evapolab.errors import InputError, suggest
from evapolab.inputs.tables import clocks
from evapolab.inputs.tables.intervals import own_intervals
from evapolab.inputs.tables.stamps import Stamps
from evapolab.inputs.tables.table import Table

Facts = Mapping[str, float | str | None]  # None where a fact is not given

_KEYS = {
    "latitude": "latitude?|lat",
    "longitude": "longitude?|long?",
    "elevation": "(elevation|altitude?|elevacao|elevacion)( m)?",
    "wind_height": "(wind height|altura (do vento|del viento))( m)?",
    "height": "((sensor|measurement|tower) height|height|altura( d[aoe]s?( la| los)? (torre|sensores))?)( m)?",
    "canopy_height": "(canopy height|altura (do dossel|da vegetacao|del dosel))( m)?",
    "timezone": "time ?zone|fuso horario|zona horaria",
    "name": "name|nome|nombre|station|site|tower|torre|estac ?a?o|estacion",
}
_MEANINGS = {
    "latitude": Message("degrees, south negative"),
    "longitude": Message("degrees, west negative"),
    "elevation": Message("metres above sea level"),
    "wind_height": Message("metres from the ground to the anemometer"),
    "height": Message("metres from the ground to the flux sensors"),
    "canopy_height": Message("metres from the ground to the top of the plants"),
    "timezone": Message('the clock of the stamps, such as "America/Recife", "UTC-3" or "UTC"'),
}
_MARKS = {"start": Message("start"), "middle": Message("middle"), "end": Message("end")}
_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "elevation": (-450, 9000),
    "wind_height": (0.3, 200),
    "height": (0.3, 500),
    "canopy_height": (0, 120),
}


class MissingFacts(InputError):
    """`names` are the facts that neither the file nor the user gave."""

    def __init__(self, message: str, names: Collection[str] = ()) -> None:
        super().__init__(message)
        self.names = names


class Settled(NamedTuple):
    """A station's facts, checked. `numbers` lacks the optional ones that nobody gave."""

    numbers: dict[str, float]
    timezone: str
    name: str

    def for_weather(self) -> tuple[float, float, float, float, str]:
        """In the order of a `Weather`'s fields."""
        known = self.numbers
        return known["latitude"], known["longitude"], known["elevation"], known["wind_height"], self.timezone


def stated_facts(table: Table) -> dict[str, str]:
    """The station facts that the table's title gives, as text."""
    facts = {name: text for key, text in table.facts() for name in _KEYS if re.fullmatch(_KEYS[name], key)}
    if table.title and table.title[0].startswith("TOA5\t"):
        facts["name"] = table.title[0].split("\t")[1]
    return facts


def settle_facts(given: Facts, stated: Facts, source: str, optional: Collection[str] = ()) -> Settled:
    """The facts named in `given`, checked. What the user gave wins over what the file states."""
    facts = {name: stated.get(name) if given.get(name) is None else given[name] for name in given}
    if missing := [name for name, value in facts.items() if value is None and name not in optional]:
        lacks = Message("{source} does not say all that is needed about the station. Give:", source=source)
        lines = [joined([Arg(name), _MEANINGS[name]], ": ") for name in missing]
        raise MissingFacts(joined([lacks, *lines], "\n  "), missing)
    numbers = {name: _number(name, facts[name]) for name in _RANGES if facts.get(name) is not None}
    timezone = str(facts["timezone"]).strip()
    clocks.parse_zone(timezone)
    return Settled(numbers, timezone, str(facts.get("name") or ""))


def checked_names(mapping: Mapping[str, str] | None, known: list[str], argument: str) -> dict[str, str]:
    """The `columns` or `units` argument of a reader, whose keys must be `known`."""
    if mapping is not None and not isinstance(mapping, Mapping):
        example = Arg(argument, {"wind_speed": "..."})
        raise InputError(
            "{name} must be a dictionary, such as {example}.", name=Arg(argument), example=example
        )
    for name in mapping or {}:
        if name not in known:
            raise InputError(
                "'{name}' in {argument} is not a known variable. {hint}",
                name=name,
                argument=Arg(argument),
                hint=suggest(name, known),
            )
    return dict(mapping or {})


def own_clock(stamps: Stamps) -> str | None:
    """The clock that the stamps or their header name."""
    if stamps.offsets is None:
        return stamps.zone
    return clocks.offset_name(stamps.offsets.mode().iloc[0])


def interval_ends(
    table: Table,
    stamps: Stamps,
    interval: pd.Timedelta,
    timezone: str,
    stamp: str | None,
    clock: str | None = None,
) -> pd.Series:
    """The end of each row's interval in UTC. A `clock` that the table itself implies wins over `timezone`."""
    clocks.check_stamp(stamp)
    clock = clock or own_clock(stamps)
    if stamps.offsets is not None:
        times = (stamps.times - stamps.offsets).dt.tz_localize("UTC")
    else:
        times = clocks.to_utc(stamps.times, clock or timezone, table)
    if (
        clock
        and (times.dt.tz_convert(clocks.parse_zone(timezone)).dt.tz_localize(None) != stamps.times).any()
    ):
        table.notes.append(
            Message(
                "The table says that its stamps are in {clock}, so they were read that way; {timezone} only sets the "
                "local day.",
                clock=clock,
                timezone=timezone,
            )
        )
    if stamp and stamps.marks and stamps.marks != stamp:
        doubt = Doubt(
            "The table's stamps mark the {marked} of each interval, but were read as its {asked}, as you asked.",
            marked=_MARKS[stamps.marks],
            asked=_MARKS[stamp],
        )
        table.notes.append(doubt)
    shift = clocks.STAMP_SHIFT[stamp or stamps.marks or "end"]
    if table.intervals is None or not shift:
        return times + shift * interval
    own = table.intervals = own_intervals(stamps.times, interval, starts=shift == 1)
    return times + shift * interval if own is None else (times + shift * interval * own).dt.round("s")


def _number(name: str, value: object) -> float:
    text = str(value).strip().replace("−", "-").replace(", ", ".").replace(",", ".")
    sides = {"latitude": "°?\\s*([NS])?", "longitude": "°?\\s*([EWO])?"}.get(name, "(m)?")
    found = re.fullmatch(rf"([-+]?\d*\.?\d+(?:e-\d+)?)\s*{sides}", text[:60])
    low, high = _RANGES[name]
    if (
        name == "elevation"
        and isinstance(value, str)
        and (odd := re.fullmatch(r"([1-5])\.(\d{3})\s*m?", text))
    ):
        raise InputError(
            "The station's elevation '{value}' could be {whole} m or {decimal:.1f} m. Give one of those as {argument}.",
            value=value,
            whole=odd[1] + odd[2],
            decimal=float(f"{odd[1]}.{odd[2]}"),
            argument=Arg(name),
        )
    if found:
        number = -abs(float(found[1])) if found[2] in ("S", "W", "O") else float(found[1])
        if low <= number <= high:
            return number
    raise InputError(
        "The station's {name} is '{value}', but must be a number from {low} to {high} ({meaning}). Give the right "
        "{argument}.",
        name=name,
        value=str(value)[:40],
        low=low,
        high=high,
        meaning=_MEANINGS[name],
        argument=Arg(name),
    )
