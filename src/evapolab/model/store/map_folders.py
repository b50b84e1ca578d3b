"""A total or a spread as a folder: `<layer>.tif`, `notes.txt` and `maps.json`."""

import json
import re
import shutil
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from rasterio.windows import Window

from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.rasters import opened
from evapolab.model.store.folders import recover, whole_folder
from evapolab.model.store.geotiffs import Attributes, Reader, write_layers
from evapolab.model.store.ownership import Claim
from evapolab.model.store.records import FORMAT_VERSION, MAPS_RECORD, MapsRecord, grid_record
from evapolab.model.store.run_folders import parsed_record, refusing_damage
from evapolab.model.store.series_index import INDEX, TOTALS

NOTES = "notes.txt"
# Release 0.2 wrote no record. Its folders are known by the first line of their notes, and by their maps.
_UNRECORDED = {
    r"ET from (?P<first>[\d-]{10}) to (?P<last>[\d-]{10})": ("et_total",),
    r"Change in ET, (?P<first>\d\d-\d\d) to (?P<last>\d\d-\d\d)": ("et_change",),
    r"Likely range of daily ET": ("et_low", "et_high"),
    r"Spread .*": ("et_mean", "et_std", "et_range"),
}


def _notes(record: MapsRecord) -> str:
    return "\n".join([record["name"], *record["notes"], ""])


def _notes_in(folder: Path) -> str:
    try:
        return (folder / NOTES).read_text(encoding="utf-8-sig")
    except (OSError, ValueError):
        return ""


def _unrecorded(folder: Path) -> MapsRecord | None:
    """The record that release 0.2 would have written, as far as its files tell."""
    name, *notes = _notes_in(folder).splitlines() or [""]
    for pattern, names in _UNRECORDED.items():
        if (match := re.fullmatch(pattern, name)) and (folder / f"{names[0]}.tif").is_file():
            break
    else:
        return None
    layers = {}
    for layer in names:
        with opened(folder / f"{layer}.tif") as file:
            title, simulated, _ = file.tags(1)["long_name"].partition(", simulated")
            layers[layer] = {"symbol": "ET", "title": title, "unit": file.tags(1)["units"]}
            grid = Grid(file.crs, file.transform, file.shape)
    period = list(match.groups())
    if "et_change" in layers:
        year, (first, last) = int(title.split()[2]), period
        period = [f"{year}-{first}", f"{year + (last < first)}-{last}"]
    return {
        "format_version": FORMAT_VERSION,
        "package_version": "",
        "name": name,
        "period": period,
        "label": name,
        "simulated": bool(simulated),
        "grid": grid_record(grid),
        "outline": None,
        "layers": layers,
        "notes": notes,
        "made_from": None,
    }


def read_maps(folder: Path) -> MapsRecord:
    recover(folder)
    record: MapsRecord | None
    if (folder / MAPS_RECORD).is_file():
        record = parsed_record(folder, MAPS_RECORD)
    else:
        with refusing_damage(folder, NOTES):
            record = _unrecorded(folder)
    if record is None:
        raise InputError(
            "{folder} is not a saved total: it has no maps.json. Name the folder that was saved.",
            folder=folder,
        )
    return record


def listed_files(folder: Path) -> list[str]:
    """The files that we wrote, the record last. Notes that were added to since are the user's."""
    with suppress(InputError), refusing_damage(folder, MAPS_RECORD):
        record = read_maps(folder)
        maps = [f"{name}.tif" for name in record["layers"] if name.isidentifier()]
        untouched = _notes_in(folder).splitlines() == _notes(record).splitlines()
        return [*maps, NOTES, MAPS_RECORD] if untouched else [*maps, MAPS_RECORD]
    return []


def keep_unrecorded_notes(folder: Path) -> None:
    """With no record, nothing tells our notes from lines that the user added, so a copy of them all stays."""
    if not (folder / MAPS_RECORD).exists() and len(_notes_in(folder).splitlines()) > 1:
        names = (folder / f"earlier-notes{number or ''}.txt" for number in count())
        shutil.copyfile(folder / NOTES, next(name for name in names if not name.exists()))


def write_maps(
    folder: Path,
    record: MapsRecord,
    grid: Grid,
    read: Reader,
    attributes: Mapping[str, Attributes],
    overwrite: bool,
    touches: Callable[[Window], bool],
) -> None:
    """Write the layers named in `attributes`, the notes and the record: all of it or nothing."""
    files = [*(f"{name}.tif" for name in attributes), NOTES, MAPS_RECORD]
    # A series' total that went out of date may have left the user's files behind.
    of_series = folder.parent.name == TOTALS and (folder.parent.parent / INDEX).is_file()
    claim = Claim(MAPS_RECORD, files, listed_files, shared=of_series)
    with whole_folder(folder, overwrite, claim) as unfinished:
        means = write_layers(unfinished, grid, read, attributes, touches)
        text = json.dumps({**record, "means": means}, indent=1, ensure_ascii=False)
        (unfinished / MAPS_RECORD).write_text(text + "\n", encoding="utf-8")
        (unfinished / NOTES).write_text(_notes(record), encoding="utf-8")
        keep_unrecorded_notes(folder)
