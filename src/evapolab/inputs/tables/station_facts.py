"""The facts about a station, from the user's arguments and from the lines above a table's header."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from evapolab._messages import Arg, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.tables import clocks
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
# What each number means, and its lowest and highest value.
_NUMBERS = {
    "latitude": (Message("degrees, south negative"), -90, 90),
    "longitude": (Message("degrees, west negative"), -180, 180),
    "elevation": (Message("metres above sea level"), -450, 9000),
    "wind_height": (Message("metres from the ground to the anemometer"), 0.3, 200),
    "height": (Message("metres from the ground to the flux sensors"), 0.3, 500),
    "canopy_height": (Message("metres from the ground to the top of the plants"), 0, 120),
}
_CLOCK = Message('the clock of the stamps, such as "America/Recife", "UTC-3" or "UTC"')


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
        meanings = {"timezone": _CLOCK} | {name: meaning for name, (meaning, *_) in _NUMBERS.items()}
        lines = [joined([Arg(name), meanings[name]], ": ") for name in missing]
        raise MissingFacts(joined([lacks, *lines], "\n  "), missing)
    numbers = {name: _number(name, facts[name]) for name in _NUMBERS if facts.get(name) is not None}
    timezone = str(facts["timezone"]).strip()
    clocks.parse_zone(timezone)
    return Settled(numbers, timezone, str(facts.get("name") or ""))


def _number(name: str, value: object) -> float:
    text = str(value).strip().replace("−", "-").replace(", ", ".").replace(",", ".")
    sides = {"latitude": "°?\\s*([NS])?", "longitude": "°?\\s*([EWO])?"}.get(name, "(m)?")
    found = re.fullmatch(rf"([-+]?\d*\.?\d+(?:e-\d+)?)\s*{sides}", text[:60])
    meaning, low, high = _NUMBERS[name]
    odd = re.fullmatch(r"([1-5])\.(\d{3})\s*m?", text)
    if odd and name == "elevation" and isinstance(value, str):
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
        meaning=meaning,
        argument=Arg(name),
    )
