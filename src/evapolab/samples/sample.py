"""A sample whose files are on this computer, opened by its name or found from one of its scenes."""

from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path

import pandas as pd

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.scenes.opening import open_scene
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.towers.reader import read_tower
from evapolab.inputs.towers.tower import Tower
from evapolab.inputs.weather.gauges import Gauge, read_gauge
from evapolab.inputs.weather.reader import read_weather
from evapolab.inputs.weather.record import Weather
from evapolab.model.results.live_runs import Run, run
from evapolab.model.settings.presets import DEFAULT
from evapolab.samples.catalogue import FileKey, Manifest, having, listing, listings
from evapolab.samples.fetching import fetch
from evapolab.samples.labels import WORDS


@dataclass(frozen=True, eq=False)
class Sample:
    """A sample's files, opened by the ordinary readers when first asked for."""

    name: str
    title: str
    credit: str = field(repr=False)
    simulated: bool
    folder: Path = field(repr=False)
    _manifest: Manifest = field(repr=False)

    def _file(self, key: FileKey) -> Path | None:
        return self.folder / self._manifest[key] if key in self._manifest else None

    def _need(self, key: str) -> None:
        if key not in self._manifest:
            others = ", ".join(one.name for one in having(key))
            raise InputError(
                "The sample '{name}' has no {key}. These have: {others}.",
                name=self.name,
                key=key,
                others=others,
            )

    def _needed(self, key: FileKey) -> Path:
        self._need(key)
        return self.folder / self._manifest[key]

    @property
    def dates(self) -> tuple[str, ...]:
        """The days that have a scene, as YYYY-MM-DD."""
        return tuple(self._manifest.get("scenes", ()))

    @cached_property
    def scenes(self) -> tuple[Scene, ...]:
        """Every scene, in order of date."""
        paths = self._manifest.get("scenes", {}).values()
        cover, aoi = self._file("land_cover"), self._manifest.get("aoi")
        return tuple(
            open_scene(self.folder / p, self._file("dem"), cover, aoi, legend=cover and "mapbiomas")
            for p in paths
        )

    @property
    def scene(self) -> Scene:
        """The scene to start with."""
        self._need("scenes")
        return self.scene_on(self._manifest.get("first_date", self.dates[0]))

    def scene_on(self, date: object) -> Scene:
        """The scene of a day.

        Parameters
        ----------
        date
            One of `dates`, as text or a date.
        """
        self._need("scenes")
        if str(date) not in self.dates:
            dates = ", ".join(self.dates)
            raise InputError(
                "'{name}' has no scene on {date}. Choose from: {dates}.",
                name=self.name,
                date=date,
                dates=dates,
            )
        return self.scenes[self.dates.index(str(date))]

    @cached_property
    def towers(self) -> tuple[Tower, ...]:
        """The flux towers, if there are any."""
        facts = self._manifest.get("tower_facts", {})
        files = self._manifest.get("towers", ())
        return tuple(read_tower(self.folder / file, **facts.get(file, {})) for file in files)

    @property
    def fields(self) -> Path:
        """The file of field polygons."""
        return self._needed("fields")

    @property
    def table(self) -> pd.DataFrame:
        """The rows of a sample that is a table."""
        return pd.read_csv(self._needed("table"), comment="#", parse_dates=["time"], encoding="utf-8")

    def runs(self, preset: str = DEFAULT, **settings: object) -> tuple[Run, ...]:
        """A run of every scene.

        Parameters
        ----------
        preset, **settings
            As in `ev.run`.
        """
        self._need("scenes")
        return tuple(run(scene, self.weather, preset, **settings) for scene in self.scenes)

    @cached_property
    def weather(self) -> Weather:
        found = read_weather(self._needed("weather"), rain=self._file("rain"), soil=self._file("soil"))
        return replace(found, name=Message(found.name)) if found.name in WORDS else found

    @cached_property
    def station(self) -> Weather:
        """A weather station, in a sample whose `weather` is a grid."""
        return read_weather(self._needed("station"))

    @cached_property
    def gauges(self) -> tuple[Gauge, ...]:
        """The rain gauges."""
        self._need("gauges")
        return tuple(read_gauge(self.folder / file) for file in self._manifest["gauges"])

    @property
    def mod16(self) -> Path:
        """The folder of MOD16A2 files."""
        return self._needed("mod16")


def names() -> tuple[str, ...]:
    """The samples that open without a network: those shipped, and `mead` once it has been fetched."""
    return tuple(name for name, one in listings().items() if one.at_hand)


def load(name: str) -> Sample:
    """Open a sample.

    Parameters
    ----------
    name
        One of `names()`, or "mead", whose first use fetches 16 MB into the folder `EVAPOLAB_CACHE`.
    """
    if not (found := listing(name)).at_hand:
        fetch(found)
    return _opened(name, found.folder)


@cache
def _opened(name: str, folder: Path) -> Sample:
    manifest = listing(name).manifest
    return Sample(name, manifest["title"], manifest["credit"], manifest["simulated"], folder, manifest)


def holding(scene: Scene) -> Sample | None:
    """The sample that a scene was taken from, as it was opened there."""
    path = Path(str((scene.opened_with or {}).get("path", "")))
    around = (one for one in listings().values() if one.folder in path.parents and one.at_hand)
    for sample in (_opened(one.name, one.folder) for one in around):
        if any(own.opened_with == scene.opened_with for own in sample.scenes):
            return sample
    return None
