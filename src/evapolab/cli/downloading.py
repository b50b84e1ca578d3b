"""`evapolab download`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from evapolab._messages import Message
from evapolab.cli import options as o
from evapolab.errors import InputError

RADIUS_KM = 10.0


def _address(help: str, name: str) -> Any:
    return Option(help=help, envvar=f"EVAPOLAB_{name}_URL", rich_help_panel="Service addresses")


def download(
    start: Annotated[str, Option(help=Message("First day, as YYYY-MM-DD."))],
    end: Annotated[str, Option(help=Message("Last day, as YYYY-MM-DD."))],
    out: Annotated[Path | None, Option(help=Message("Folder to save in. Give it again to resume."))] = None,
    aoi: o.Aoi = None,
    latitude: Annotated[
        float | None, Option(help=Message("Of the area's centre; south is negative."))
    ] = None,
    longitude: Annotated[
        float | None, Option(help=Message("Of the area's centre; west is negative."))
    ] = None,
    radius: Annotated[
        float | None, Option(help=Message("Kilometres from the centre to each side. Default: 10."))
    ] = None,
    max_cloud: Annotated[
        float | None, Option(help=Message("Most cloud over the area, in %. Default: 10, or 100 with --list."))
    ] = None,
    most: Annotated[int | None, Option(help=Message("Save only this many scenes, the clearest."))] = None,
    only_list: Annotated[bool, Option("--list", help=Message("List the scenes and save nothing."))] = False,
    stac_url: Annotated[str | None, _address(Message("The STAC catalogue."), "STAC")] = None,
    token_url: Annotated[str | None, _address(Message("The service that gives tokens."), "TOKEN")] = None,
    weather_url: Annotated[str | None, _address(Message("The Open-Meteo archive."), "WEATHER")] = None,
) -> None:
    """Fetch Landsat scenes, elevation and weather for any place. No account is needed."""
    area: Any = aoi
    if aoi is None and latitude is not None and longitude is not None:
        area = (longitude, latitude, RADIUS_KM if radius is None else radius)
    elif aoi is None or (latitude, longitude, radius) != (None, None, None):
        raise InputError(
            "Give the place either with --aoi, or with --latitude and --longitude (and --radius)."
        )
    if out is None and not only_list:
        raise InputError("Give a folder with --out, or only look with --list.")
    from evapolab.inputs.online import downloads
    from evapolab.inputs.online.skipping import DownloadWarning
    from evapolab.inputs.scenes.finding import find_scenes

    addresses = {"stac": stac_url, "token": token_url, "weather": weather_url}
    options: dict[str, Any] = {"services": {name: url for name, url in addresses.items() if url}}
    if max_cloud is not None:
        options["max_cloud"] = max_cloud
    if only_list or out is None:
        with o.warnings_as_notes(DownloadWarning), o.progress_bars() as report:
            table = downloads.search_scenes(area, start, end, progress=report, **options)
        print(
            table.to_string(index=False, float_format="%.1f")
            if len(table)
            else Message("No scene. Widen the dates.")
        )
        return
    with o.warnings_as_notes(DownloadWarning), o.progress_bars() as report:
        folder = downloads.download(area, start, end, out, most=most, progress=report, **options)
    scenes = [mtl.parent for mtl in find_scenes(folder, depth=1) if isinstance(mtl, Path)]
    print(f"Saved in {folder}, with dem.tif and weather.csv:", *(s.name for s in scenes), sep="\n  ")
    print(f'Next: evapolab run "{scenes[0]}" --out results')
