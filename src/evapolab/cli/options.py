"""Options that several commands share."""

import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from evapolab._messages import Message

_LOG_EVERY = 5  # seconds


def _station(help: str, *names: str, **more: Any) -> Any:
    return Option(*names, help=help, rich_help_panel="Station and its table", **more)


Latitude = Annotated[float | None, _station(Message("Degrees; south is negative."))]
Longitude = Annotated[float | None, _station(Message("Degrees; west is negative."))]
Elevation = Annotated[float | None, _station(Message("Metres above the sea."))]
WindHeight = Annotated[float | None, _station(Message("Height of the wind sensor, in metres."))]
Timezone = Annotated[str | None, _station(Message("Clock of the stamps, such as America/Recife or UTC-3."))]
Columns = Annotated[
    list[str] | None, _station(Message("Which column holds a variable."), "--column", metavar="NAME=HEADER")
]
Units = Annotated[list[str] | None, _station("A variable's unit.", "--unit", metavar="NAME=UNIT")]
DayFirst = Annotated[bool | None, _station(Message("How to read 01/02/2024."), "--day-first/--month-first")]
Stamp = Annotated[str | None, _station(Message("What a stamp marks of its interval: end, start or middle."))]
Flip = Annotated[
    list[str] | None,
    _station(Message("A tower's fluxes whose sign is to be changed, such as h,le."), metavar="A,B"),
]

WeatherFile = Annotated[
    Path | None, Option("--weather", help=Message("The station's table, or GLDAS or ERA5 files."))
]
Values = Annotated[
    list[str] | None,
    Option(
        "--value", metavar="NAME=NUMBER", help=Message("Weather typed for the overpass, instead of a file.")
    ),
]
Rain = Annotated[Path | None, Option(help=Message("CHIRPS rain: a file or a folder."))]
Soil = Annotated[Path | None, Option(help=Message("Raster of soils: 1 sand, 2 loamy sand, 3 loam, 4 clay."))]
Preset = Annotated[str, Option(help=Message("Settings to start from, such as sebal or metric."))]
Set = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help=Message("Change a setting. Repeatable."))
]
Layers = Annotated[
    str | None, Option(metavar="A,B", help=Message("Layers to write, or 'all'. Default: the main ones."))
]
Dem = Annotated[Path | None, Option(help=Message("Elevation raster, in metres."))]
LandCover = Annotated[Path | None, Option(help=Message("Raster of land-cover classes."))]
Legend = Annotated[str | None, Option(help=Message("Table of code, name and kind, if not MapBiomas's."))]
Aoi = Annotated[str | None, Option(help=Message("Area: a polygon file, or west,south,east,north."))]
Time = Annotated[
    str | None,
    Option(
        help=Message(
            "Overpass of an export with no MTL file: 2021-07-29T13:15Z, or 13:15Z on its name's date."
        )
    ),
]
SampleName = Annotated[str | None, Option("--sample", help=Message("Use a sample; see evapolab samples."))]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help=Message("A dask scheduler whose workers do the work."))
]
Overwrite = Annotated[
    bool,
    Option("--overwrite", help=Message("Replace an earlier result in that folder. Your own files stay.")),
]


@contextmanager
def warnings_as_notes(kind: type[Warning]) -> Iterator[None]:
    """Print warnings as plain lines when the work ends, even if it ends in an error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", kind)
        try:
            yield
        finally:
            for warning in caught:
                print(f"Note: {warning.message}", file=sys.stderr)


@contextmanager
def progress_bars() -> Iterator[Any]:
    """A progress callback that draws a bar for each kind of work on a terminal, and a line now and then in a log."""
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bars:
        tasks: dict[str, Any] = {}
        logged = [time.monotonic()]

        def report(doing: str, done: int, total: int) -> None:
            if doing not in tasks:
                tasks[doing] = bars.add_task(escape(doing))
            bars.update(tasks[doing], completed=done, total=total)
            if not console.is_terminal and time.monotonic() - logged[0] > _LOG_EVERY:
                logged[0] = time.monotonic()
                print(f"{doing}: {done} of {total}", file=sys.stderr, flush=True)

        yield report
