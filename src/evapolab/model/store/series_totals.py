"""The totals in a series' `totals` folder, which never outlive its runs."""

import json
import warnings
from contextlib import suppress
from pathlib import Path

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.model.store.fingerprints import fingerprint_of
from evapolab.model.store.folders import replace_text
from evapolab.model.store.locks import WriteError, swap_lock
from evapolab.model.store.map_folders import keep_unrecorded_notes, listed_files, read_maps
from evapolab.model.store.origins import have_changed, located
from evapolab.model.store.ownership import with_side_files
from evapolab.model.store.records import MAPS_RECORD, RECORD, MapsRecord
from evapolab.model.store.run_folders import refusing_damage
from evapolab.model.store.series_index import INDEX, TOTALS, series_folders

_OWED = ".totals-to-make.json"


class StaleTotalWarning(UserWarning):
    """The runs of a saved total have changed."""


def totals_in(series: Path) -> dict[Path, MapsRecord]:
    found = {}
    for folder in sorted((series / TOTALS).glob("[!.]*/")):
        with suppress(InputError), refusing_damage(folder, MAPS_RECORD):
            record = read_maps(folder)
            is_total = {"et_total", "et_total_low", "et_change"} & {*record["layers"]}
            if is_total and record.keys() >= MapsRecord.__required_keys__:
                found[folder] = record
    return found


def owed_totals(series: Path) -> dict[Path, MapsRecord]:
    """The totals that a series had when a command began that did not end."""
    with suppress(OSError, ValueError, AttributeError):
        owed = json.loads((series / _OWED).read_bytes()).items()
        required = MapsRecord.__required_keys__
        return {
            series / TOTALS / Path(name).name: record for name, record in owed if record.keys() >= required
        }
    return {}


def owe_totals(series: Path, totals: dict[Path, MapsRecord]) -> None:
    if totals:
        replace_text(series / _OWED, json.dumps({folder.name: record for folder, record in totals.items()}))
    else:
        (series / _OWED).unlink(missing_ok=True)


class TotalsWatch:
    """Make one before the runs of a series may change, and `clear` it afterwards."""

    def __init__(self, series: Path) -> None:
        self._series = series.resolve()
        self._before = self._runs()

    def _runs(self) -> list[str | None]:
        with suppress(InputError):
            if (self._series / TOTALS).is_dir():
                return [fingerprint_of(folder / RECORD) for folder in series_folders(self._series)]
        return []

    def _is_stale(self, folder: Path, record: MapsRecord) -> bool:
        with suppress(InputError), refusing_damage(folder, MAPS_RECORD):
            if record["made_from"] is None:
                return self._runs() != self._before
            if made := located(folder, record["made_from"]):
                homes = {Path(run["folder"]).parent for run in made["runs"] if run["folder"]}
                return self._series in homes and have_changed(made)
        return False

    def clear(self) -> None:
        """Remove our files of each total that is no longer true, and say so."""
        for folder, record in totals_in(self._series).items() if (self._series / INDEX).is_file() else ():
            if self._is_stale(folder, record):
                _remove(folder)
                warnings.warn(
                    Message(
                        "The total in {folder} was removed, because the runs of its series have changed. Make it "
                        "again from the runs as they are now.",
                        folder=folder,
                    ),
                    StaleTotalWarning,
                    stacklevel=2,
                )


def _remove(folder: Path) -> None:
    try:
        with swap_lock(folder.resolve()):
            keep_unrecorded_notes(folder)
            for name in with_side_files(listed_files(folder)):
                (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise WriteError(
            "The total in {folder} is out of date and could not be removed ({why}). Close programs that have "
            "its files open, and delete it.",
            folder=folder,
            why=error.strerror or error,
        ) from error
    with suppress(OSError):  # it stays if the user has files in it
        folder.rmdir()
