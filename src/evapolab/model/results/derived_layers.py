"""Maps worked out from runs, such as totals and spreads."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rasterio.windows import Window

from evapolab._cards import card
from evapolab._messages import Message, flagged, joined, to_record
from evapolab._style import with_unit
from evapolab._version import __version__
from evapolab.inputs.reopening import input_record
from evapolab.inputs.weather.record import Weather
from evapolab.model.engine.rules import Quantity
from evapolab.model.method.wiring import LAND_COVER_LAYERS, LAYERS
from evapolab.model.results.doubts import doubts_tag
from evapolab.model.results.layer_sets import Maps, Period
from evapolab.model.results.mosaics import Mosaic
from evapolab.model.results.result import Result
from evapolab.model.store.fingerprints import fingerprint
from evapolab.model.store.geotiffs import Reader
from evapolab.model.store.map_folders import write_maps
from evapolab.model.store.origins import seen_from, series_dates
from evapolab.model.store.records import FORMAT_VERSION, MadeFrom, MapsRecord, SourceRun, grid_record


class Origin(NamedTuple):
    """What a total is made from. `weather` is that given in place of the runs' own."""

    runs: Sequence[Result]
    method: str
    longest_gap: float
    weather: Weather | None
    keep_unusable: bool


def _source(run: Result) -> SourceRun:
    record, folder = run._as_source()
    return {
        "date": record["date"],
        "name": record["name"],
        "preset": record["preset"],
        "settings": record["settings"],
        "fingerprint": fingerprint(record),
        "folder": str(folder) if folder else None,
        "relative": None,
    }


class DerivedMaps(Maps):
    """Layers worked out from runs, a window at a time. The runs' land cover comes along."""

    def __init__(
        self,
        like: Maps,
        name: str,
        first_day: date,
        described: Mapping[str, Quantity],
        read: Reader,
        notes: Sequence[str] = (),
        previews: Mapping[str, np.ndarray] | None = None,
        *,
        last_day: date | None = None,
        label: str = "",
        origin: Origin | None = None,
    ) -> None:
        super().__init__(name, like.grid, like.simulated, like.legend, like._survey_pixels)
        self.notes, self._date, self._last_day = tuple(notes), first_day, last_day or first_day
        self.layers = (*described, *(cover for cover in LAND_COVER_LAYERS if cover in like))
        self._like, self._described, self._read, self._own_label = like, described, read, label
        self._origin, self.outline = origin, like.outline
        self._previews.update(previews or {})

    def period(self) -> Period:
        return self.date, self._last_day

    def touches(self, window: Window) -> bool:
        return self._like.touches(window)

    def outside(self, window: Window) -> np.ndarray:
        return self._like.outside(window)

    def _mended_cover(self, name: str) -> Reader | None:
        return self._like._mended_cover(name)

    def label(self) -> str:
        return self._own_label or self._like.label()

    def presets(self) -> set[str]:
        """Those of the runs that a total is made from, as far as they are known."""
        return {run.preset for run in self._origin.runs} if self._origin else set()

    def describe(self, name: str) -> Quantity:
        return self._described.get(name) or LAYERS[name]

    def reader(self, names: Sequence[str]) -> Reader:
        borrowed = [name for name in names if name not in self._described]

        def read(window: Window) -> dict[str, np.ndarray]:
            own = self._read(window) if len(borrowed) < len(names) else {}
            layers = own | (self._like.window(borrowed, window) if borrowed else {})
            return {name: layers[name] for name in names}

        return read

    def window(self, names: Sequence[str], window: Window) -> dict[str, np.ndarray]:
        if self.is_small:
            return {name: self.preview(name)[window.toslices()] for name in names}
        return super().window(names, window)

    def _made_from(self) -> MadeFrom | None:
        if (origin := self._origin) is None:  # a total's likely range has that total's runs
            return self._like._made_from() if isinstance(self._like, DerivedMaps) else None
        like, runs = self._like, [_source(run) for run in origin.runs]
        while isinstance(like, DerivedMaps):
            like = like._like
        lenders = like.parts if isinstance(like, Mosaic) else (like,)
        return {
            "method": origin.method,
            "longest_gap": float(origin.longest_gap),
            "weather": None if origin.weather is None else input_record(origin.weather),
            "keep_unusable": origin.keep_unusable,
            "land_cover_of": like.date.isoformat(),
            "ground_from": [n for lender in lenders for n, run in enumerate(origin.runs) if run is lender],
            "series": series_dates(runs),
            "runs": runs,
        }

    def save(self, folder: str | PathLike[str], overwrite: bool = False) -> Path:
        """Write a GeoTIFF a layer, `notes.txt` and `maps.json`. The folder appears whole or not at all.

        Parameters
        ----------
        folder
            Where to write. `load_total` opens it again.
        overwrite
            Replace the files of earlier maps, and never one of yours.
        """
        path, made = Path(folder).expanduser(), self._made_from()
        titles = [quantity.title for quantity in self._described.values()]
        record: MapsRecord = {
            "format_version": FORMAT_VERSION,
            "package_version": __version__,
            "name": self.name,
            "period": [day.isoformat() for day in self.period()],
            "label": self.label(),
            "simulated": self.simulated,
            "grid": grid_record(self.grid),
            "outline": self.outline and self.outline.wkt,
            "layers": {name: asdict(quantity) for name, quantity in self._described.items()},
            "notes": self.notes,
            "messages": [to_record(text) for text in (self.name, *titles, *self.notes)],
            "made_from": made and seen_from(path, made),
        }
        attributes = {name: {**self.attributes(name), **doubts_tag(self)} for name in self._described}
        write_maps(path, record, self.grid, self._read, attributes, overwrite, self.touches)
        return path

    def _heading(self) -> str:
        return flagged(self.name, self.simulated)

    def __repr__(self) -> str:
        heading = joined(["<", self._heading(), f": {', '.join(self._described)}>"], "")
        return joined([heading, *(Message("Note: {note}", note=doubt) for doubt in self.doubts())], "\n")

    def _repr_html_(self) -> str:
        layers = {name: with_unit(self.title(name), one.unit) for name, one in self._described.items()}
        return card(self._heading(), {Message("Size"): self._size(), **layers}, self.doubts())
