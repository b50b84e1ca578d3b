"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

LANGUAGE_VARIABLE = "EVAPOLAB_LANGUAGE"


def _station(help: str, *names: str, metavar: str | None = None) -> object:
    return Option(*names, help=help, rich_help_panel="Station and its table", metavar=metavar)


Latitude = Annotated[float | None, _station("Degrees; south is negative.")]
Longitude = Annotated[float | None, _station("Degrees; west is negative.")]
Elevation = Annotated[float | None, _station("Metres above the sea.")]
WindHeight = Annotated[float | None, _station("Height of the wind sensor, in metres.")]
Timezone = Annotated[str | None, _station("Clock of the stamps, such as America/Recife or UTC-3.")]
Columns = Annotated[
    list[str] | None, _station("Which column holds a variable.", "--column", metavar="NAME=HEADER")
]
Units = Annotated[list[str] | None, _station("A variable's unit.", "--unit", metavar="NAME=UNIT")]
DayFirst = Annotated[bool | None, _station("How to read 01/02/2024.", "--day-first/--month-first")]
Stamp = Annotated[str | None, _station("What a stamp marks of its interval: end, start or middle.")]
Flip = Annotated[
    list[str] | None, _station("A tower's fluxes whose sign is to be changed, such as h,le.", metavar="A,B")
]
Closed = Annotated[
    bool | None, _station("Whether a tower's energy balance is closed already.", "--closed/--not-closed")
]

WeatherFile = Annotated[Path | None, Option("--weather", help="The station's table, or GLDAS or ERA5 files.")]
Values = Annotated[
    list[str] | None,
    Option("--value", metavar="NAME=NUMBER", help="Weather typed for the overpass, instead of a file."),
]
Rain = Annotated[Path | None, Option(help="CHIRPS rain: a file or a folder.")]
Soil = Annotated[Path | None, Option(help="Raster of soils: 1 sand, 2 loamy sand, 3 loam, 4 clay.")]
Preset = Annotated[str, Option(help="Settings to start from, such as sebal, metric or pt-jpl.")]
Set = Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a setting. Repeatable.")]
Layers = Annotated[
    str | None, Option(metavar="A,B", help="Layers to write, or 'all'. Default: the main ones.")
]
Dem = Annotated[Path | None, Option(help="Elevation raster, in metres.")]
LandCover = Annotated[Path | None, Option(help="Raster of land-cover classes.")]
Legend = Annotated[
    str | None, Option(help="Table of code, name and kind, if not MapBiomas's or WorldCover's.")
]
Aoi = Annotated[str | None, Option(help="Area: a polygon file, or west,south,east,north.")]
Time = Annotated[
    str | None,
    Option(help="Overpass of an export with no MTL file: 2021-07-29T13:15Z, or 13:15Z on its name's date."),
]
SampleName = Annotated[str | None, Option("--sample", help="Use a sample; see evapolab samples.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="A dask scheduler whose workers do the work.")
]
Overwrite = Annotated[
    bool, Option("--overwrite", help="Replace an earlier result in that folder. Your own files stay.")
]
Language = Annotated[
    str | None, Option(envvar=LANGUAGE_VARIABLE, help="en for English, pt for Brazilian Portuguese.")
]
