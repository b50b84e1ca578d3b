"""Options that several commands share, in groups that know what the readers make of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from datetime import date
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from typer import Option

from evapolab._pairs import pairs
from evapolab.errors import InputError

if TYPE_CHECKING:
    from evapolab.inputs.weather.record import Weather

LANGUAGE_VARIABLE = "EVAPOLAB_LANGUAGE"

Given: TypeAlias = dict[str, Any]
"""Options or arguments by name, of whatever type each takes."""


def given(**options: object) -> Given:
    return {name: value for name, value in options.items() if value is not None}


def _station(help: str, *names: str, metavar: str | None = None) -> object:
    return Option(*names, help=help, rich_help_panel="Station and its table", metavar=metavar)


Flip = Annotated[
    list[str] | None, _station("A tower's fluxes whose sign is to be changed, such as h,le.", metavar="A,B")
]
Closed = Annotated[
    bool | None, _station("Whether a tower's energy balance is closed already.", "--closed/--not-closed")
]
Values = Annotated[
    list[str] | None,
    Option("--value", metavar="NAME=NUMBER", help="Weather typed for the overpass, instead of a file."),
]
Aoi = Annotated[str | None, Option(help="Area: a polygon file, or west,south,east,north.")]
Overwrite = Annotated[
    bool, Option("--overwrite", help="Replace an earlier result in that folder. Your own files stay.")
]
Language = Annotated[
    str | None, Option(envvar=LANGUAGE_VARIABLE, help="en for English, pt for Brazilian Portuguese.")
]


@dataclass
class Table:
    """What a station's or a tower's table may leave unsaid."""

    latitude: Annotated[float | None, _station("Degrees; south is negative.")] = None
    longitude: Annotated[float | None, _station("Degrees; west is negative.")] = None
    elevation: Annotated[float | None, _station("Metres above the sea.")] = None
    timezone: Annotated[str | None, _station("Clock of the stamps, such as America/Recife or UTC-3.")] = None
    columns: Annotated[
        list[str] | None, _station("Which column holds a variable.", "--column", metavar="NAME=HEADER")
    ] = None
    units: Annotated[list[str] | None, _station("A variable's unit.", "--unit", metavar="NAME=UNIT")] = None
    day_first: Annotated[bool | None, _station("How to read 01/02/2024.", "--day-first/--month-first")] = None
    stamp: Annotated[str | None, _station("What a stamp marks of its interval: end, start or middle.")] = None

    def arguments(self) -> Given:
        """Those that were given, as the reader takes them beside its path."""
        columns, units = pairs(self.columns, "--column"), pairs(self.units, "--unit")
        return given(**vars(self) | {"columns": columns or None, "units": units or None})


@dataclass
class Station(Table):
    weather: Annotated[Path | None, Option(help="The station's table, or GLDAS or ERA5 files.")] = None
    wind_height: Annotated[float | None, _station("Height of the wind sensor, in metres.")] = None

    def arguments(self) -> Given:
        return {name: value for name, value in super().arguments().items() if name != "weather"}

    def read(self, values: list[str] | None = None, usual: Mapping[str, object] | None = None) -> "Weather":
        """The weather of `--weather` or `--value`, or else that opened with the `usual` arguments."""
        from evapolab.inputs.weather.reader import read_weather

        typed = pairs(values, "--value")
        if typed and self.weather:
            raise InputError("Give either --weather or --value, not both.")
        start = given(path=typed or self.weather) or usual
        if not start:
            raise InputError(
                "A run needs weather. Give the station's table with --weather FILE, or type it with --value."
            )
        arguments: Given = {**start, **self.arguments()}
        return read_weather(**arguments)


@dataclass
class RunWeather(Station):
    rain: Annotated[Path | None, Option(help="CHIRPS rain: a file or a folder.")] = None
    soil: Annotated[Path | None, Option(help="Raster of soils: 1 sand, 2 loamy sand, 3 loam, 4 clay.")] = None


@dataclass
class Place:
    """What `open_scene` takes besides its path."""

    dem: Annotated[Path | None, Option(help="Elevation raster, in metres.")] = None
    land_cover: Annotated[Path | None, Option(help="Raster of land-cover classes.")] = None
    legend: Annotated[
        str | None, Option(help="Table of code, name and kind, if not MapBiomas's or WorldCover's.")
    ] = None
    aoi: Aoi = None
    time: Annotated[
        str | None,
        Option(
            help="Overpass of an export with no MTL file: 2021-07-29T13:15Z, or 13:15Z on its name's date."
        ),
    ] = None

    def arguments(self) -> Given:
        return given(**vars(self))


@dataclass
class Work:
    """What to run, and how to save it."""

    sample: Annotated[str | None, Option(help="Use a sample; see evapolab samples.")] = None
    preset: Annotated[str, Option(help="Settings to start from, such as sebal, metric or pt-jpl.")] = "auto"
    changes: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a setting. Repeatable.")
    ] = None
    layers: Annotated[
        str | None, Option(metavar="A,B", help="Layers to write, or 'all'. Default: the main ones.")
    ] = None
    overwrite: Overwrite = False
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A dask scheduler whose workers do the work.")
    ] = None

    def settings(self) -> Given:
        """`--set`, checked before any slow work."""
        from evapolab.model.settings.presets import resolve

        settings = pairs(self.changes, "--set")
        resolve(self.preset, settings)
        return settings

    def usual_weather(self, scene: Path | None) -> Mapping[str, object] | None:
        """The arguments that open the weather of the sample, or of a downloaded folder."""
        import evapolab as ev
        from evapolab.inputs.files.manifest import named_beside

        if self.sample is not None:
            return ev.samples.load(self.sample).weather.opened_with
        return given(path=scene and named_beside(scene, "weather"))


_GROUPS = (Table, Station, RunWeather, Place, Work)


def period(text: str) -> tuple[date | None, date | None]:
    """`--season`, checked before any slow work. An end that is left out is the series' own."""
    try:
        start, end = (date.fromisoformat(part.strip()) if part.strip() else None for part in text.split(","))
    except ValueError:
        raise InputError("--season takes two dates, as in 2021-05-01,2021-09-30.") from None
    return start, end


def spread(command: Callable[..., None]) -> Callable[..., None]:
    """A command as Typer takes it, which knows no groups: with each group's fields in its place, and `--language`."""
    own = signature(command).parameters
    groups = {name: one.annotation for name, one in own.items() if one.annotation in _GROUPS}

    @wraps(command)
    def gathered(language: str | None, **options: object) -> None:  # `main` has set the language
        for name, group in groups.items():
            options[name] = group(**{field.name: options.pop(field.name) for field in fields(group)})
        command(**options)

    parts: list[Parameter] = []
    for name, one in own.items():
        parts += signature(groups[name]).parameters.values() if name in groups else [one]
    parts.append(Parameter("language", Parameter.KEYWORD_ONLY, default=None, annotation=Language))
    gathered.__signature__ = Signature([one.replace(kind=one.KEYWORD_ONLY) for one in parts])  # type: ignore[attr-defined]
    return gathered
