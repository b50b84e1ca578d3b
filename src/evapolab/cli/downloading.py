"""`evapolab download`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from evapolab._messages import Message
from evapolab.cli.options import Aoi, given
from evapolab.cli.speaking import progress_bars, say, warnings_as_notes
from evapolab.errors import InputError

RADIUS_KM = 10.0


def _address(help: str, name: str) -> object:
    return Option(help=help, envvar=f"EVAPOLAB_{name}_URL", rich_help_panel="Service addresses")


def download(
    start: Annotated[str, Option(help="First day, as YYYY-MM-DD.")],
    end: Annotated[str, Option(help="Last day, as YYYY-MM-DD.")],
    out: Annotated[Path | None, Option(help="Folder to save in. Give it again to resume.")] = None,
    aoi: Aoi = None,
    latitude: Annotated[float | None, Option(help="Of the area's centre; south is negative.")] = None,
    longitude: Annotated[float | None, Option(help="Of the area's centre; west is negative.")] = None,
    radius: Annotated[
        float | None, Option(help="Kilometres from the centre to each side. Default: 10.")
    ] = None,
    max_cloud: Annotated[
        float | None, Option(help="Most cloud over the area, in %. Default: 10, or 100 with --list.")
    ] = None,
    most: Annotated[int | None, Option(help="Save only this many scenes, the clearest.")] = None,
    only_list: Annotated[bool, Option("--list", help="List the scenes and save nothing.")] = False,
    stac_url: Annotated[str | None, _address("The STAC catalogue.", "STAC")] = None,
    token_url: Annotated[str | None, _address("The service that gives tokens.", "TOKEN")] = None,
    weather_url: Annotated[str | None, _address("The Open-Meteo archive.", "WEATHER")] = None,
) -> None:
    """Fetch Landsat scenes, elevation and weather for any place. No account is needed."""
    area: str | tuple[float, float, float]
    if aoi is not None and (latitude, longitude, radius) == (None, None, None):
        area = aoi
    elif aoi is None and latitude is not None and longitude is not None:
        area = (longitude, latitude, RADIUS_KM if radius is None else radius)
    else:
        raise InputError(
            "Give the place either with --aoi, or with --latitude and --longitude (and --radius)."
        )
    if out is None and not only_list:
        raise InputError("Give a folder with --out, or only look with --list.")
    from evapolab.inputs.online import downloads
    from evapolab.inputs.online.services import DownloadWarning
    from evapolab.inputs.scenes.finding import find_scenes

    options = given(services=given(stac=stac_url, token=token_url, weather=weather_url), max_cloud=max_cloud)
    if only_list or out is None:
        with warnings_as_notes(DownloadWarning), progress_bars() as report:
            table = downloads.search_scenes(area, start, end, progress=report, **options)
        say(
            table.to_string(index=False, float_format="%.1f")
            if len(table)
            else Message("No scene. Widen the dates.")
        )
        return
    with warnings_as_notes(DownloadWarning), progress_bars() as report:
        folder = downloads.download(area, start, end, out, most=most, progress=report, **options)
    scenes = [mtl.parent for mtl in find_scenes(folder, depth=1) if isinstance(mtl, Path)]
    say(
        Message("Saved in {folder}, with dem.tif and weather.csv:", folder=folder),
        *(f"  {s.name}" for s in scenes),
    )
    say(Message('Next: evapolab run "{scene}" --out results', scene=scenes[0]))
