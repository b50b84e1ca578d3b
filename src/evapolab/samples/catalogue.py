"""What each sample holds, and whether it is on this computer. Nothing here uses the network."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypedDict

from evapolab._locations import SAMPLES, fetched_samples
from evapolab._messages import Message, flagged
from evapolab.errors import InputError, suggest
from evapolab.inputs.files.checksums import checksum

_MANIFESTS = Path(__file__).parent / "fetched"

FileKey = Literal["dem", "land_cover", "weather", "rain", "soil", "station", "fields", "table", "mod16"]


class TowerFacts(TypedDict, total=False):
    """What `read_tower` must be told of a file."""

    name: str
    latitude: float
    longitude: float
    elevation: float
    timezone: str
    columns: dict[str, str]
    units: dict[str, str]
    closed: bool


class Manifest(TypedDict, total=False):
    """A sample's JSON file. Its paths start at the sample's folder."""

    title: str
    credit: str
    simulated: bool
    scenes: dict[str, str]
    first_date: str
    aoi: list[float]
    preset: str
    dem: str
    land_cover: str
    weather: str
    rain: str
    soil: str
    station: str
    fields: str
    table: str
    mod16: str
    truth: str
    gauges: list[str]
    towers: list[str]
    tower_facts: dict[str, TowerFacts]
    downloads: dict[str, dict[str, tuple[int, str]]]  # size and SHA-256, by source and name
    conversions: dict[str, tuple[int, str]]


@dataclass(frozen=True)
class File:
    """A file of a sample that is not shipped. `address` is REPOSITORY/COMMIT/PATH; empty if it is made here."""

    name: str
    size: int
    sha256: str
    address: str = ""

    def is_at(self, path: Path) -> bool:
        return checksum(path) == self.sha256


@dataclass(frozen=True, eq=False)
class Listing:
    """A sample as its manifest describes it, whether or not its files are here."""

    name: str
    folder: Path
    manifest: Manifest

    @property
    def downloads(self) -> list[File]:
        return [
            File(name, size, sha256, f"{source}/{name}")
            for source, files in self.manifest.get("downloads", {}).items()
            for name, (size, sha256) in files.items()
        ]

    @property
    def conversions(self) -> list[File]:
        return [File(name, *known) for name, known in self.manifest.get("conversions", {}).items()]

    def lacking(self, files: list[File]) -> list[File]:
        """Those that are absent or damaged."""
        return [file for file in files if not file.is_at(self.folder / file.name)]

    @property
    def at_hand(self) -> bool:
        return not self.lacking([*self.downloads, *self.conversions])

    @property
    def megabytes(self) -> float:
        shipped = (path.stat().st_size for path in self.folder.rglob("*") if path.is_file())
        return (sum(file.size for file in self.downloads) or sum(shipped)) / 1e6

    @property
    def title(self) -> str:
        return flagged(self.name, self.manifest["simulated"])

    @property
    def label(self) -> str:
        """For a menu, which warns that choosing it will use the network."""
        if self.at_hand:
            return self.title
        return Message("{title} (fetch {mb:.0f} MB)", title=self.title, mb=self.megabytes)


def listings() -> dict[str, Listing]:
    """Every sample, by name."""
    places = [(path.parent, path) for path in SAMPLES.glob("*/sample.json")]
    places += [(fetched_samples() / path.stem, path) for path in _MANIFESTS.glob("*.json")]
    found = (Listing(folder.name, folder, json.loads(path.read_bytes())) for folder, path in places)
    return {one.name: one for one in sorted(found, key=lambda one: one.name)}


def listing(name: str) -> Listing:
    if name not in (known := listings()):
        raise InputError("There is no sample '{name}'. {hint}", name=name, hint=suggest(name, known))
    return known[name]


def having(key: str) -> list[Listing]:
    """The samples that have scenes, say, or towers."""
    return [one for one in listings().values() if key in one.manifest]
