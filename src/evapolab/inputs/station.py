"""The facts about a station, from the user's arguments and from the lines above a table's header."""

import re
from collections.abc import Mapping
from typing import Any

from evapolab.errors import InputError
from evapolab.inputs.tables.clocks import parse_zone
from evapolab.inputs.tables.table import Table

_KEYS = {
    "latitude": "latitude?|lat",
    "longitude": "longitude?|long?",
    "elevation": "(elevation|altitude?|elevacao|elevacion)( m)?",
    "wind_height": "(wind height|altura (do vento|del viento))( m)?",
    "timezone": "time ?zone|fuso horario|zona horaria",
    "name": "name|nome|nombre|station|site|estac ?a?o|estacion",
}
_MEANINGS = {
    "latitude": "degrees, south negative",
    "longitude": "degrees, west negative",
    "elevation": "metres above sea level",
    "wind_height": "metres from the ground to the anemometer",
    "timezone": 'the clock of the stamps, such as "America/Recife", "UTC-3" or "UTC"',
}
_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "elevation": (-450, 9000),
    "wind_height": (0.3, 200),
}


def stated_facts(table: Table) -> dict[str, str]:
    """The station facts that the table's title gives, as text."""
    facts = {name: text for key, text in table.facts() for name in _KEYS if re.fullmatch(_KEYS[name], key)}
    if table.title and table.title[0].startswith("TOA5\t"):
        facts["name"] = table.title[0].split("\t")[1]
    return facts


def settle_facts(given: Mapping[str, Any], stated: Mapping[str, Any], source: str) -> dict[str, Any]:
    """The five facts, checked. What the user gave wins over what the file states."""
    facts = {name: stated.get(name) if given.get(name) is None else given[name] for name in _MEANINGS}
    if missing := [name for name, value in facts.items() if value is None]:
        lines = [f"  {name}= (--{name.replace('_', '-')}): {_MEANINGS[name]}" for name in missing]
        raise InputError(
            "\n".join([f"{source} does not say all that is needed about the station. Give:", *lines])
        )
    for name in _RANGES:
        facts[name] = _number(name, facts[name])
    facts["timezone"] = str(facts["timezone"]).strip()
    parse_zone(facts["timezone"])
    return facts


def _number(name: str, value: object) -> float:
    text = str(value).strip().replace("−", "-").replace(", ", ".").replace(",", ".")
    sides = {"latitude": "°?\\s*([NS])?", "longitude": "°?\\s*([EWO])?"}.get(name, "(m)?")
    found = re.fullmatch(rf"([-+]?\d*\.?\d+(?:e-\d+)?)\s*{sides}", text[:60])
    low, high = _RANGES[name]
    if found:
        number = -abs(float(found[1])) if found[2] in ("S", "W", "O") else float(found[1])
        if low <= number <= high:
            return number
    raise InputError(
        f"The station's {name} is '{str(value)[:40]}', but must be a number from {low} to {high} "
        f"({_MEANINGS[name]}). Give it with {name}= (--{name.replace('_', '-')})."
    )
