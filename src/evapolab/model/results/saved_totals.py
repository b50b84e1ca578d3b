"""A saved total, opened again."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import partial
from os import PathLike
from pathlib import Path

from evapolab._messages import Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.files.checksums import checksum
from evapolab.model.engine.rules import Quantity
from evapolab.model.results.derived_layers import DerivedMaps
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.mosaics import ground_of
from evapolab.model.results.saved_runs import load_run
from evapolab.model.settings.fields import Settings
from evapolab.model.store.folders import recover
from evapolab.model.store.geotiffs import LayerFiles, Reader
from evapolab.model.store.map_folders import read_maps
from evapolab.model.store.origins import have_changed, located
from evapolab.model.store.records import MAPS_RECORD, MadeFrom, MapsRecord, grid_from, outline_from, reopened
from evapolab.model.store.run_folders import refuse_lost, refusing_damage
from evapolab.model.store.series_totals import StaleTotalWarning


class _Ground(Maps):
    """A total's grid and area, where its runs are not there to give them."""

    _date, layers = date.min, ()

    def __init__(self, record: MapsRecord) -> None:
        super().__init__("", grid_from(record["grid"]), False, {}, Settings().survey_pixels)
        self.outline = outline_from(record["outline"])

    def reader(self, names: Sequence[str]) -> Reader:
        return lambda window: {}


def _like(record: MapsRecord, made: MadeFrom | None) -> Maps:
    """The runs that lent the total their land cover, if they can all still be opened."""
    if made:
        dated = [n for n, run in enumerate(made["runs"]) if run["date"] == made["land_cover_of"]]
        folders = [made["runs"][n]["folder"] or "" for n in made.get("ground_from", dated)]
        if folders and all(folders):
            with suppress(InputError):
                return ground_of(map(load_run, folders), grid_from(record["grid"]))
    return _Ground(record)


class SavedTotal(DerivedMaps):
    """A total read from its folder. `made_from` is what it records of its runs and its method."""

    def __init__(self, folder: Path, record: MapsRecord, digest: str | None) -> None:
        self.folder, recorded = folder, record["made_from"]
        made = recorded and located(folder, recorded)
        self.made_from = made or recorded
        self.outdated = bool(made and have_changed(made))
        messages = record.get("messages")
        name, *notes = reopened([record["name"], *record["notes"]], messages)
        if self.outdated:
            notes.append(
                Doubt(
                    "The runs of the total in {folder} have changed since it was saved. Make it again.",
                    folder=folder,
                )
            )
        elif recorded and not made:
            notes.append(
                Message("Its runs are no longer where they were, so nothing tells whether they have changed.")
            )
        elif not record["package_version"]:
            notes.append(
                Message(
                    "It was saved with no record of its runs, so nothing tells whether they have changed."
                )
            )
        like, layers = _like(record, None if self.outdated else made), record["layers"]
        mark = partial(checksum, folder / MAPS_RECORD)
        read = LayerFiles(folder, tuple(layers), like.grid.shape, mark, digest)
        described = {
            layer: Quantity(entry["symbol"], reopened([entry["title"]], messages)[0], entry["unit"])
            for layer, entry in layers.items()
        }
        first, last = map(date.fromisoformat, record["period"])
        super().__init__(like, name, first, described, read, notes, last_day=last, label=record["label"])
        self.simulated = record["simulated"]

    def presets(self) -> set[str]:
        return {run["preset"] for run in self.made_from["runs"]} if self.made_from else set()

    def _made_from(self) -> MadeFrom | None:
        return self.made_from


def load_total(folder: str | PathLike[str]) -> SavedTotal:
    """Open a total written by its `save` or by `evapolab series`.

    If its runs have changed since, it warns, `outdated` is true and the last note says so. It has the land
    cover of its runs for as long as they are saved and unchanged.

    Parameters
    ----------
    folder
        The total's own folder, such as `season/totals/2021-07`.
    """
    path = Path(folder).expanduser()
    path = path.parent if path.name == MAPS_RECORD else path
    recover(path)
    digest, record = checksum(path / MAPS_RECORD), read_maps(path)
    with refusing_damage(path, MAPS_RECORD):
        if not record["period"]:
            raise InputError(
                "{path} holds a spread with no date, not a total. Open its maps in a GIS.", path=path
            )
        if unknown := [name for name in record["layers"] if not name.isidentifier()]:
            raise InputError("unknown layers {names}", names=unknown)
        total = SavedTotal(path.resolve(), record, digest)
    refuse_lost(path, record["layers"], Message("make the total again"))
    if total.outdated:
        warnings.warn(total.notes[-1], StaleTotalWarning, stacklevel=2)
    return total
