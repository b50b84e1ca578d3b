"""From a command's options to the arguments of the readers."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from evapolab._pairs import pairs
from evapolab.errors import InputError

if TYPE_CHECKING:
    from evapolab.inputs.weather.record import Weather

Given: TypeAlias = dict[str, Any]
"""Options or arguments by name, of whatever type each takes."""


def _given(options: Given, *names: str) -> Given:
    return {name: options[name] for name in names if options.get(name) is not None}


def table_arguments(options: Given) -> Given:
    """Those of a command's options that `read_weather` takes, where they were given."""
    mappings = {"columns": pairs(options["columns"], "--column"), "units": pairs(options["units"], "--unit")}
    names = (
        "latitude",
        "longitude",
        "elevation",
        "wind_height",
        "timezone",
        "day_first",
        "stamp",
        "rain",
        "soil",
    )
    return _given(options, *names) | {name: mapping for name, mapping in mappings.items() if mapping}


def place_arguments(options: Given) -> Given:
    """Those that `open_scene` takes besides its path."""
    return _given(options, "dem", "land_cover", "legend", "aoi", "time")


def checked_settings(options: Given) -> Given:
    """`--set`, checked before any slow work."""
    from evapolab.model.settings.presets import resolve

    settings = pairs(options["changes"], "--set")
    resolve(options["preset"], settings)
    return settings


def period(text: str) -> tuple[date | None, date | None]:
    """`--season`, checked before any slow work. An end that is left out is the series' own."""
    try:
        start, end = (date.fromisoformat(part.strip()) if part.strip() else None for part in text.split(","))
    except ValueError:
        raise InputError("--season takes two dates, as in 2021-05-01,2021-09-30.") from None
    return start, end


def weather_beside(scene: Path | None) -> Mapping[str, object] | None:
    """The arguments that open the weather of a downloaded folder; None for any other scene."""
    from evapolab.inputs.files.manifest import named_beside

    found = scene and named_beside(scene, "weather")
    return {"path": found} if found else None


def weather_of(options: Given, otherwise: Mapping[str, object] | None = None) -> "Weather":
    """The weather of `--weather`, or else that opened with the arguments in `otherwise`."""
    from evapolab.inputs.weather.reader import read_weather

    start = otherwise if options["weather"] is None else {"path": options["weather"]}
    if typed := pairs(options.get("values"), "--value"):
        if options["weather"] is not None:
            raise InputError("Give either --weather or --value, not both.")
        start = {"path": typed}
    if start is None:
        raise InputError(
            "A run needs weather. Give the station's table with --weather FILE, or type it with --value."
        )
    arguments: Given = {**start, **table_arguments(options)}
    return read_weather(**arguments)
