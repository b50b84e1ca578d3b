"""Which scenes there are of a place, and how cloudy each is over it, and which must be skipped."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from itertools import islice
from typing import NamedTuple
from urllib.parse import urlsplit

from pystac_client import ItemSearch
from pystac_client.stac_api_io import StacApiIO
from shapely.geometry.base import BaseGeometry

from evapolab._messages import Message, joined
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Bounds
from evapolab.inputs.online.coverage import Coverage
from evapolab.inputs.online.services import AGAIN, BadFile, JsonObject, Services, tell
from evapolab.inputs.online.windows import is_sound

Progress = Callable[[str, int, int], None]

MAX_PAGES = 200
MOST_WITNESSES = MOST_NAMED = 3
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


@dataclass
class Search:
    """One search of an area. `skipped` says why each scene was left out, by its id.

    No later search remembers that, since the server may be mended.
    """

    services: Services
    outline: BaseGeometry
    max_cloud: float
    progress: Progress
    skipped: dict[str, str] = field(default_factory=dict)

    def offers(self, first: date, last: date) -> list[Offer]:
        """The scenes that see some of the area, by date. Those that cannot be measured are skipped."""
        items = find_items(self.services, "landsat-c2-l2", self.outline.bounds, f"{first}/{last}")
        offers = {offer.id: offer for offer in map(_offer, items) if offer}
        measured, spoilt = [], {}
        for done, offer in enumerate(offers.values()):
            self.progress(Message("Measuring cloud"), done, len(offers))
            try:
                measured.append(self._measured(offer))
            except BadFile as fault:
                spoilt[offer.id] = str(fault)
        if spoilt:
            self.skip(spoilt, [*reversed(measured), *(offers[scene] for scene in spoilt)])
        self.progress(Message("Measuring cloud"), len(offers), len(offers))
        seeing = [offer for offer in measured if offer.covered_percent + offer.holes_percent > 0]
        return sorted(seeing, key=lambda offer: (offer.date, offer.id))

    def _measured(self, offer: Offer) -> Offer:
        if lacking := [ending for ending, href in offer.files.items() if not href]:
            raise BadFile("The catalogue lists no {lacking}.", lacking=", ".join(lacking))
        coverage = Coverage(self.services, self.outline, offer.quality_file, offer.thermal_file)
        cloud, covered, holes = coverage.cloud_covered_and_holes(self.max_cloud)
        return offer._replace(cloud_percent=cloud, covered_percent=covered, holes_percent=holes)

    def skip(self, reasons: dict[str, str], witnesses: list[Offer]) -> None:
        """Skip these scenes if the store still serves a file of one of the `witnesses`.

        A store that is down, or a network's sign-in page, spoils every file alike. One scene alone cannot show that.
        """
        files = [offer.quality_file for offer in witnesses if offer.quality_file][:MOST_WITNESSES]
        if len(witnesses) > 1 and not any(is_sound(self.services, href) for href in files):
            raise InputError(
                "No file that was tried could be read, so the file store may be down, or this network may have a "
                "sign-in page. {listed} {again}",
                listed=_listed(reasons),
                again=AGAIN,
            )
        self.skipped |= reasons
        for scene, reason in reasons.items():
            tell(Message("Skipped {scene}: {reason}", scene=scene, reason=reason))

    def nothing_left(self) -> InputError:
        return InputError(
            "No suitable scene has all its files. {listed} Widen the dates, or get these scenes from USGS "
            "EarthExplorer.",
            listed=_listed(self.skipped),
        )


def _listed(reasons: dict[str, str]) -> str:
    named = [f"{scene}: " + reason for scene, reason in islice(reasons.items(), MOST_NAMED)]
    more = len(reasons) - len(named)
    return joined([*named, Message("Likewise {more} more.", more=more) if more else ""])
