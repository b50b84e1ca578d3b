"""Listing and downloading the Landsat scenes of any place."""

from collections.abc import Mapping
from contextlib import closing
from datetime import date, timedelta
from numbers import Integral, Real
from pathlib import Path

import pandas as pd

from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.files.arguments import FilePath
from evapolab.inputs.geo.polygons import AreaLike
from evapolab.inputs.online.catalogue import Offer, Progress, Search
from evapolab.inputs.online.folder import Folder
from evapolab.inputs.online.place import dates_of, outline_of
from evapolab.inputs.online.services import BadFile, Services, tell

LEAST_COVER = 50
NOTABLE_HOLES = 1  # percent of the area
# New scenes may reach the catalogue for this long after their date.
SETTLING = timedelta(days=60)
_COLUMNS = ["id", "date", "platform", "cloud_percent", "covered_percent"]


def search_scenes(
    area: AreaLike,
    start: str | date,
    end: str | date,
    *,
    max_cloud: float = 100,
    services: Mapping[str, str] | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """List the Landsat Level-2 scenes of an area. One with a missing or spoilt file is left out, with a warning.

    Parameters
    ----------
    area
        (west, south, east, north) [degrees], (longitude, latitude, radius [km]), a polygon file or a geometry.
    start, end
        The first and last day, as in "2023-07-31".
    max_cloud
        Most cloud and shadow over the area [%].
    services
        Other addresses for "stac", "token" and "weather".
    progress
        Called with what is being done, how much is done, and the total.

    Returns
    -------
    A row for each scene. `covered_percent` is how much of the area it sees with a surface temperature, and
    `cloud_percent` how much of what it sees is cloud or its shadow.
    """
    outline, days = outline_of(area), dates_of(start, end)
    _check_limits(max_cloud, None)
    with closing(Services(services)) as online:
        offers = Search(online, outline, max_cloud, progress or _silent).offers(*days)
    clear = [offer for offer in offers if offer.cloud_percent <= max_cloud]
    if holes := _about_holes(clear):
        tell(holes)
    table = pd.DataFrame(clear, columns=Offer._fields)
    return table[_COLUMNS].astype(
        {"date": "datetime64[ns]", "cloud_percent": float, "covered_percent": float}
    )


def download(
    area: AreaLike,
    start: str | date,
    end: str | date,
    out: FilePath,
    *,
    max_cloud: float = 10,
    most: int | None = None,
    services: Mapping[str, str] | None = None,
    progress: Progress | None = None,
) -> Path:
    """Save an area's clear Landsat scenes, its elevation and its hourly weather in a folder.

    A second call fetches only what is missing. Without a network it raises `OfflineError`.

    Parameters
    ----------
    area, start, end, max_cloud, services, progress
        As in `search_scenes`.
    out
        The folder: new, empty, or of an earlier download of this area.
    most
        Keep only this many scenes, the clearest.
    """
    outline, (first, last) = outline_of(area), dates_of(start, end)
    _check_limits(max_cloud, most)
    path = Path(out).expanduser()
    request = f"{first}/{last} {float(max_cloud)} {most}"
    try:
        with closing(Services(services)) as online:
            search = Search(online, outline, max_cloud, progress or _silent)
            folder = Folder(path, search)
            if folder.answers(request):
                return path
            saved, files = _save_scenes(folder, search, search.offers(first, last), most)
            if holes := _about_holes(saved):
                tell(holes)
            folder.add_dem()
            whole = folder.add_weather() and not search.skipped
            settled = whole and last < date.today() - SETTLING
            folder.add_manifest()
            folder.remember(finished=request if settled else None, files=files)
    except OSError as error:
        raise InputError(
            "Cannot write in {path} ({cause}). Free space, or choose another folder.",
            path=path,
            cause=error.strerror,
        ) from error
    return path


def _silent(doing: str, done: int, total: int) -> None:
    """Progress that nobody watches."""


def _check_limits(max_cloud: float, most: int | None) -> None:
    if not (isinstance(max_cloud, Real) and 0 <= float(max_cloud) <= 100):
        raise InputError(
            "{name} is {value!r}. Give a percentage from 0 to 100.", name=Arg("max_cloud"), value=max_cloud
        )
    if most is not None and not (isinstance(most, Integral) and int(most) >= 1):
        raise InputError(
            "{name} is {value!r}. Give a number of scenes, 1 or more.", name=Arg("most"), value=most
        )


def _about_holes(offers: list[Offer]) -> str:
    worst = max(offers, key=lambda offer: offer.holes_percent, default=None)
    if worst is None or worst.holes_percent < NOTABLE_HOLES:
        return ""
    return Message(
        "Level-2 has no surface temperature on {share:.0f} % of the area in {scene}. Holes on clear ground "
        "come from its emissivity map, and are there on every date. Level-1 has none: get the Level-1 scene from "
        "USGS EarthExplorer, and run that.",
        share=worst.holes_percent,
        scene=worst.id,
    )


def _save_scenes(
    folder: Folder, search: Search, offers: list[Offer], most: int | None
) -> tuple[list[Offer], list[str]]:
    """The scenes saved and their files. One a day, since neighbouring rows repeat the same pixels."""
    if search.skipped and not offers:
        raise search.nothing_left()
    saved: dict[date, Offer] = {}
    files: list[str] = []
    for offer in _ranked(offers, search.max_cloud):
        if offer.date in saved or len(saved) == most:
            continue
        try:
            files += folder.add_scene(offer)
        except BadFile as fault:
            others = [other for other in offers if other.id != offer.id and other.id not in search.skipped]
            search.skip({offer.id: str(fault)}, [offer, *others])
            folder.discard(offer)
        else:
            saved[offer.date] = offer
    if not saved:
        raise search.nothing_left()
    return list(saved.values()), files


def _ranked(offers: list[Offer], max_cloud: float) -> list[Offer]:
    """The scenes that are good enough, those with most clear ground first."""
    if not offers:
        raise InputError(
            "No Landsat scene with a thermal band shows this area on these dates. "
            "Widen the dates, and check that longitude comes before latitude."
        )
    covering = [offer for offer in offers if offer.covered_percent >= LEAST_COVER]
    clear = [offer for offer in covering if offer.cloud_percent <= max_cloud]
    holed = [o for o in offers if o.covered_percent < LEAST_COVER <= o.covered_percent + o.holes_percent]
    if not clear and (holes := _about_holes(holed)):
        raise InputError(
            "No clear scene covers {least} % of this area. {holes}", least=LEAST_COVER, holes=holes
        )
    if not covering:
        raise InputError(
            "No scene covers {least} % of this area. Choose a smaller area, or more dates.", least=LEAST_COVER
        )
    if not clear:
        best = min(covering, key=lambda offer: offer.cloud_percent)
        raise InputError(
            "No scene has at most {max_cloud:g} % of cloud over the area. The clearest, of {date}, has "
            "{cloud:.1f} %. Widen the dates, or raise {limit}.",
            limit=Arg("max_cloud"),
            max_cloud=max_cloud,
            date=best.date,
            cloud=best.cloud_percent,
        )
    return sorted(clear, key=lambda offer: -offer.covered_percent * (100 - offer.cloud_percent))
