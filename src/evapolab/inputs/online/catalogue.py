"""Which scenes there are of a place, and how cloudy each is over it."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from typing import NamedTuple
from urllib.parse import urlsplit

from pystac_client import ItemSearch
from pystac_client.stac_api_io import StacApiIO
from shapely.geometry.base import BaseGeometry

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Bounds
from evapolab.inputs.online.coverage import Coverage
from evapolab.inputs.online.services import AGAIN, BadFile, JsonObject, Services
from evapolab.inputs.online.skipping import Skips

Progress = Callable[[str, int, int], None]

MAX_PAGES = 200
_ID = re.compile(r"L[CET]0([45789])_L2SP_\d{6}_(\d{8})(_\d{8})?_\d\d_(T1|T2|RT)", re.ASCII)
_REFLECTIVE = ("blue", "green", "red", "nir08", "swir16", "swir22")
_OLI = {key: f"SR_B{n}.TIF" for key, n in zip(_REFLECTIVE, "234567", strict=True)} | {"lwir11": "ST_B10.TIF"}
_TM = {key: f"SR_B{n}.TIF" for key, n in zip(_REFLECTIVE, "123457", strict=True)} | {"lwir": "ST_B6.TIF"}


class Offer(NamedTuple):
    """A scene in the catalogue. `files` are addresses, by the ending of each file's name."""

    id: str
    date: date
    platform: str
    files: dict[str, str]
    cloud_percent: float = 0.0
    covered_percent: float = 0.0
    holes_percent: float = 0.0

    @property
    def quality_file(self) -> str:
        return self.files["QA_PIXEL.TIF"]

    @property
    def thermal_file(self) -> str:
        return next(href for ending, href in self.files.items() if ending.startswith("ST_"))


def find_items(
    services: Services, collection: str, bounds: Bounds, days: str | None = None
) -> list[JsonObject]:
    """The STAC items on all pages of a search."""
    root, pages = services.addresses["stac"], iter(range(MAX_PAGES))

    class Patient(StacApiIO):
        def request(
            self,
            href: str,
            method: str | None = None,
            headers: Mapping[str, str] | None = None,
            parameters: JsonObject | None = None,
        ) -> str:
            if urlsplit(href)[:2] != urlsplit(root)[:2] or next(pages, None) is None:
                raise InputError("The catalogue's pages lead elsewhere or never end. Ask for fewer dates.")
            page = (
                services.json(href, "POST", json=parameters)
                if method == "POST"
                else services.json(href, params=parameters)
            )
            if not isinstance(page.get("features"), list):
                raise ValueError("no features")
            return json.dumps(page)

    search = ItemSearch(
        f"{root}/search", stac_io=Patient(), collections=[collection], bbox=bounds, datetime=days, limit=100
    )
    try:
        return list(search.items_as_dicts())
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError("The catalogue's reply is not a list of scenes. {again}", again=AGAIN) from None


def _offer(item: JsonObject) -> Offer | None:
    """None for a product that cannot give an energy balance, such as L2SR. The id becomes a folder's name."""
    try:
        if not (found := _ID.fullmatch(item["id"])):
            return None
        day = date.fromisoformat(found[2])
    except (LookupError, TypeError, ValueError):
        return None
    files = {}
    endings = (_OLI if found[1] in "89" else _TM) | {"qa_pixel": "QA_PIXEL.TIF", "mtl.txt": "MTL.txt"}
    for key, ending in endings.items():
        files[ending] = ""
        with suppress(LookupError, TypeError):
            files[ending] = str(item["assets"][key]["href"])
    return Offer(item["id"], day, f"Landsat {found[1]}", files)


def find_offers(
    services: Services,
    outline: BaseGeometry,
    days: tuple[date, date],
    max_cloud: float,
    skips: Skips,
    progress: Progress,
) -> list[Offer]:
    """The scenes that see some of the area, by date. Those that cannot be measured go to `skips`."""
    items = find_items(services, "landsat-c2-l2", outline.bounds, f"{days[0]}/{days[1]}")
    offers = {offer.id: offer for offer in map(_offer, items) if offer}
    measured, spoilt = [], {}
    for done, offer in enumerate(offers.values()):
        progress(Message("Measuring cloud"), done, len(offers))
        try:
            measured.append(_measured(services, offer, outline, max_cloud))
        except BadFile as fault:
            spoilt[offer.id] = str(fault)
    if spoilt:
        others = [*reversed(measured), *(offers[scene] for scene in spoilt)]
        witnesses = filter(None, (offer.quality_file for offer in others))
        skips.confirm(spoilt, witnesses if len(offers) > 1 else None)
    progress(Message("Measuring cloud"), len(offers), len(offers))
    seeing = [offer for offer in measured if offer.covered_percent + offer.holes_percent > 0]
    return sorted(seeing, key=lambda offer: (offer.date, offer.id))


def _measured(services: Services, offer: Offer, outline: BaseGeometry, max_cloud: float) -> Offer:
    """The thermal band is much larger than QA_PIXEL, so holes are not sought in a scene that is too cloudy."""
    if lacking := [ending for ending, href in offer.files.items() if not href]:
        raise BadFile("The catalogue lists no {lacking}.", lacking=", ".join(lacking))
    coverage = Coverage(services, offer.quality_file, outline)
    cloud, covered = coverage.cloud_and_seen()
    holes = 0.0
    if covered > 0 and cloud <= max_cloud:
        holes, covered = coverage.holes_and_covered(offer.thermal_file)
    return offer._replace(cloud_percent=cloud, covered_percent=covered, holes_percent=holes)
