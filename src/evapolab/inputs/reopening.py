"""Inputs written down for a saved run, and opened again from that record."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, NotRequired, TypedDict, TypeVar

import pandas as pd

from evapolab.errors import InputError
from evapolab.inputs.files.arguments import Arguments, Json
from evapolab.inputs.files.checksums import checksum
from evapolab.inputs.files.locating import Search, as_written, changed_since, outside_allowed
from evapolab.inputs.scenes.opening import open_scene
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.weather.grid_record import GriddedWeather
from evapolab.inputs.weather.reader import read_weather
from evapolab.inputs.weather.record import Weather
from evapolab.inputs.weather.sensors import WindInDoubtError
from evapolab.inputs.weather.typed import TypedWeather

PATH_ARGUMENTS = ("path", "dem", "land_cover", "aoi", "legend", "rain", "soil")

Input = TypeVar("Input", Scene, Weather)


class FileRecord(TypedDict):
    path: str
    sha256: str | None


class InputRecord(TypedDict):
    """`in_memory` is the SHA-256 of weather that is not what its files hold, and None for weather that is."""

    name: str
    opened_with: Arguments | None
    files: list[FileRecord]
    in_memory: NotRequired[str | None]


class Identity(NamedTuple):
    """What an input is, wherever it lies."""

    files: list[str]
    options: Arguments
    in_memory: str | None


def input_record(source: Scene | Weather) -> InputRecord:
    record: InputRecord = {
        "name": source.name,
        "opened_with": source.opened_with,
        "files": [{"path": str(path.resolve()), "sha256": checksum(path)} for path in source.files],
    }
    if isinstance(source, Weather):
        digest = _digest(source)
        record["in_memory"] = None if digest == _digest_on_disk(json.dumps(record)) else digest
    return record


def _digest(weather: Weather) -> str:
    """Of all that a user can change in weather after it was read."""
    facts: list[object] = [weather.wind_height, weather.timezone, weather.interval]
    facts += [weather.rain_grid is None, weather.soil_map is None]
    rows = b""
    if not isinstance(weather, GriddedWeather):
        facts += [weather.latitude, weather.longitude, weather.elevation, *weather.table.columns]
        facts += [f"{k}={v}" for k, v in weather.values.items()] if isinstance(weather, TypedWeather) else []
        rows = pd.util.hash_pandas_object(weather.table).to_numpy().tobytes()
    return hashlib.sha256(" ".join(map(str, facts)).encode() + rows).hexdigest()


@lru_cache(maxsize=16)
def _digest_on_disk(record: str) -> str | None:
    """The record holds the checksums, so that every date of a series shares one reading of the files."""
    arguments = json.loads(record)["opened_with"]
    try:
        return _digest(_read_again(**arguments)) if arguments else None
    except InputError:
        return None


def with_paths(arguments: Arguments, change: Callable[[str], str]) -> dict[str, Json]:
    """A reader's arguments with each path changed. Boxes, polygons and dictionaries stay as they are."""

    def changed(name: str, value: Json) -> Json:
        if isinstance(value, list | tuple):
            return [changed(name, item) for item in value]
        if not isinstance(value, str) or (name == "legend" and value.lower() == "mapbiomas"):
            return value
        return change(value)

    return {name: changed(name, v) if name in PATH_ARGUMENTS else v for name, v in arguments.items()}


def identity(record: InputRecord) -> Identity | None:
    """None for a scene made in memory, which equals no other. A legend counts by its classes, not here."""
    if record["opened_with"] is None and not record.get("in_memory"):
        return None
    options = with_paths(json.loads(json.dumps(record["opened_with"] or {})), lambda path: "a file")
    options.pop("legend", None)
    return Identity(sorted(f["sha256"] or "" for f in record["files"]), options, record.get("in_memory"))


def reopen_scene(record: InputRecord, search: Search) -> Scene:
    return _reopen(open_scene, record, search)


def reopen_weather(record: InputRecord, search: Search) -> Weather:
    if record["opened_with"] is not None and record.get("in_memory"):
        raise edited_weather()
    return _reopen(_read_again, record, search)


def _read_again(**arguments: Any) -> Weather:
    """A run that was saved must open, so a wind or a clock that would stop a new one is only doubted."""
    try:
        weather = read_weather(**arguments)
    except WindInDoubtError as error:
        weather = error.weather
    return replace(weather, reopened=True) if type(weather) is Weather else weather


def edited_weather() -> InputError:
    return InputError(
        "This run's weather was edited in memory, and is not what its file holds. Make the run again; or, "
        "for a total, give the edited weather as weather=."
    )


def _reopen(reader: Callable[..., Input], record: InputRecord, search: Search) -> Input:
    if (arguments := record["opened_with"]) is None:
        if reader is open_scene:
            raise InputError("This run's scene was made in memory, not read from files. Make the run again.")
        raise InputError("This run's weather was made in memory, not read from files. Make the run again.")
    files = {file["path"]: file["sha256"] for file in record["files"]}
    placed = with_paths(arguments, lambda path: str(search.find(path, files)))
    # A reader also opens files that no argument names, such as the bands beside an MTL file.
    if isinstance(main := placed.get("path"), str):
        beside = Path(main) if Path(main).is_dir() else Path(main).parent
        if not all(search.may_read(beside / as_written(path).name) for path in files):
            raise outside_allowed()
    opened = reader(**placed)
    if not all(map(search.may_read, opened.files)):
        raise outside_allowed()
    found = set(map(checksum, opened.files)) - {None}
    for path, digest in files.items():
        if digest not in found:
            raise changed_since(as_written(path))
    return opened
