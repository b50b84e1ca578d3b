"""The MTL file as groups of keys, from text, XML or JSON."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from defusedxml import ElementTree

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.files.arguments import Json
from evapolab.inputs.files.text import as_text

MAX_BYTES = 2_000_000
CURE = Message("Use the _MTL file that came with the scene, unchanged.")

# Names used before 2012, and what they became.
_OLD_KEYS = {
    r"^LMAX_BAND(\d)": r"RADIANCE_MAXIMUM_BAND_\1",
    r"^LMIN_BAND(\d)": r"RADIANCE_MINIMUM_BAND_\1",
    r"QCAL(MAX|MIN)_BAND(\d)": r"QUANTIZE_CAL_\1_BAND_\2",
    r"BAND(\d+)_FILE_NAME": r"FILE_NAME_BAND_\1",
    r"_BAND_6([12])$": r"_BAND_6_VCID_\1",
    r"ACQUISITION_DATE": "DATE_ACQUIRED",
    r"SCENE_CENTER_SCAN_TIME": "SCENE_CENTER_TIME",
    r"STARTING_ROW": "WRS_ROW",
    r"PRODUCT_(..)_CORNER_(LAT|LON)": r"CORNER_\1_\2_PRODUCT",
    r"PRODUCT_(..)_CORNER_MAP([XY])": r"CORNER_\1_PROJECTION_\2_PRODUCT",
    r"PRODUCT_(LINES|SAMPLES)_REF": r"REFLECTIVE_\1",
    r"PRODUCT_(LINES|SAMPLES)_THM": r"THERMAL_\1",
    r"^ZONE_NUMBER": "UTM_ZONE",
}


@dataclass(frozen=True)
class Mtl:
    """Each key's values by group, in the order of the file."""

    name: str
    keys: dict[str, dict[str, str]]

    def get(self, key: str, group: str | None = None) -> str:
        """The value in that group, or the first in any; empty if there is none."""
        values = self.keys.get(key, {})
        return values.get(group, "") if group else next(iter(values.values()), "")

    @property
    def identifier(self) -> str:
        return self.get("LANDSAT_PRODUCT_ID") or self.get("LANDSAT_SCENE_ID")

    def text(self, key: str, group: str | None = None) -> str:
        if not self.get(key, group):
            raise InputError("{name} has no {key}. {cure}", name=self.name, key=key, cure=CURE)
        return self.get(key, group)

    def number(self, key: str, group: str | None = None) -> float:
        text = self.text(key, group)
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not abs(value) < 1e9:
            raise InputError(
                "{name} gives {key} as {text!r}, which is no usable number. {cure}",
                name=self.name,
                key=key,
                text=text[:40],
                cure=CURE,
            )
        return value


def read_mtl(path: Path) -> Mtl:
    with path.open("rb") as file:
        return parse_mtl(file.read(MAX_BYTES + 1), path.name)


def parse_mtl(content: bytes, name: str) -> Mtl:
    if len(content) > MAX_BYTES:
        raise InputError(
            "{name} is over the limit of {mb:g} MB for an MTL file. {cure}",
            name=name,
            mb=MAX_BYTES / 1e6,
            cure=CURE,
        )
    text = as_text(content).replace("\0", "").strip()
    try:
        if text.startswith("<"):
            groups = ElementTree.fromstring(text).iter()
            entries = [(group.tag, e.tag, e.text or "") for group in groups for e in group if not len(e)]
        elif text.startswith("{"):
            entries = list(_json_entries("", json.loads(text)))
        else:
            entries = list(_text_entries(text))
    except (ValueError, SyntaxError, LookupError, RecursionError) as error:
        raise InputError(
            "{name} is damaged or cut short ({error}). {cure}", name=name, error=error, cure=CURE
        ) from error
    keys: dict[str, dict[str, str]] = {}
    for group, key, value in entries:
        keys.setdefault(_modern(key.upper()[:80]), {})[group.upper()] = value.strip().strip('"').strip()
    return Mtl(name, keys)


def _modern(key: str) -> str:
    for old, new in _OLD_KEYS.items():
        key = re.sub(old, new, key)
    return key


def _json_entries(group: str, content: Mapping[str, Json]) -> Iterator[tuple[str, str, str]]:
    for key, value in content.items():
        if isinstance(value, dict):
            yield from _json_entries(key, value)
        elif value is not None:
            yield group, key, str(value)


def _text_entries(text: str) -> Iterator[tuple[str, str, str]]:
    groups = [""]
    for line in text.splitlines():
        key, _, value = (part.strip() for part in line.partition("="))
        if key == "GROUP":
            groups.append(value)
        elif key == "END_GROUP":
            if len(groups) > 1:
                groups.pop()
        elif value:
            yield groups[-1], key, value
    if len(groups) > 1:
        raise ValueError(Message("the group {group!r} never ends", group=groups[-1][:40]))
