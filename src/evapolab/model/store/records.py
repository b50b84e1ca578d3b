"""What `run.json` and `maps.json` hold. docs/runs.md and docs/seasons.md describe them for users."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NotRequired, TypedDict

import shapely
from affine import Affine
from rasterio.crs import CRS
from shapely.geometry.base import BaseGeometry

from evapolab._messages import Doubt, Message, MessageRecord, from_record
from evapolab.errors import InputError
from evapolab.inputs.files.arguments import Arguments
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.reopening import InputRecord

FORMAT_VERSION = 1
RECORD = "run.json"
MAPS_RECORD = "maps.json"
# Files without `messages` do not say which notes are doubts. Theirs were worded so.
_OLD_DOUBTS = re.compile(
    "^Doubtful|solar radiation was not measured|plain iteration stopped|With H = 0 the cold anchor"
    "|is taken as a fraction of grass|but get no daily ET|too weak a relation|no usable quality band"
    "|No cloud mask was given|wind is 0 all day|(before|after) solar noon|no single overpass"
    "|There is no (state|QC_Day|Day_view_time) layer|high-gain|has no gains|has no known legend"
)


def reopened(texts: Sequence[str], records: Sequence[str | MessageRecord] | None) -> list[str]:
    """Saved English as messages again. A text that no sound record gives, as in older files, stays English."""
    known: dict[str, str] = {}
    for record in records if isinstance(records, list) else ():
        with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):
            if isinstance(message := from_record(record), Message):
                known[message] = message
    return [
        known.get(text) or (Doubt if _OLD_DOUBTS.search(text) else Message)(text) for text in map(str, texts)
    ]


class GridRecord(TypedDict):
    crs: str
    transform: Sequence[float]
    shape: Sequence[int]


def grid_record(grid: Grid) -> GridRecord:
    return {"crs": grid.crs.to_wkt(), "transform": grid.transform[:6], "shape": grid.shape}


def grid_from(record: GridRecord) -> Grid:
    rows, columns = record["shape"]
    return Grid(CRS.from_wkt(record["crs"]), Affine(*record["transform"]), (rows, columns))


def outline_from(text: str | None) -> BaseGeometry | None:
    if not text:
        return None
    if (shape := shapely.from_wkt(text, on_invalid="ignore")) is None:
        raise InputError("its outline is no polygon")
    return shape


class _Record(TypedDict):
    format_version: int
    package_version: str
    name: str
    simulated: bool
    grid: GridRecord
    notes: Sequence[str]
    # The notes as values; of a total, its name and titles too.
    messages: NotRequired[Sequence[str | MessageRecord]]


class RunRecord(_Record):
    time: str
    date: str
    preset: str
    settings: Arguments
    own_steps: Mapping[str, str]
    inputs: Mapping[str, InputRecord]
    outline: NotRequired[str | None]  # a run without this key has its clouds in its land cover
    layers: Sequence[str]
    legend: Mapping[str, Sequence[str]]
    values: Mapping[str, float]
    means: Mapping[str, float]
    calibration: Arguments | None


class SourceRun(TypedDict):
    """One run of a total. A run that was not saved has no folder."""

    date: str
    name: str
    preset: str
    settings: Arguments
    fingerprint: str
    folder: str | None
    relative: str | None


class MadeFrom(TypedDict):
    method: str
    longest_gap: float
    weather: InputRecord | None  # that given in place of the runs' own
    keep_unusable: NotRequired[bool]
    land_cover_of: str  # the date of the first run that lent it
    ground_from: NotRequired[Sequence[int]]  # the places in `runs` of all that lent land cover or an area
    series: Sequence[str] | None  # all the dates that the runs' series listed
    runs: Sequence[SourceRun]


class MapsRecord(_Record):
    period: Sequence[str]
    label: str
    outline: str | None
    layers: Mapping[str, Mapping[str, str]]
    made_from: MadeFrom | None
