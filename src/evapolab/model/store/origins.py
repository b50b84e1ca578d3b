"""Where the runs of a saved total lie, and whether they are still those that it was made from."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from evapolab.errors import InputError
from evapolab.model.store.fingerprints import fingerprint_of
from evapolab.model.store.records import RECORD, MadeFrom, SourceRun
from evapolab.model.store.series_index import INDEX, read_index


def series_dates(runs: Sequence[SourceRun]) -> list[str] | None:
    """The folders that the series of these runs now lists. None if they are not of one saved series."""
    homes = {Path(run["folder"]).parent if run["folder"] else None for run in runs}
    if len(homes) == 1 and (home := homes.pop()):
        with suppress(InputError):
            return read_index(home)["runs"]
    return None


def seen_from(folder: Path, made: MadeFrom) -> MadeFrom:
    """With each run's path from the total's folder, by which it is found after both were moved."""
    runs = []
    for run in made["runs"]:
        path = None
        with suppress(ValueError):  # on another drive
            path = run["folder"] and Path(os.path.relpath(run["folder"], folder.resolve())).as_posix()
        runs.append(SourceRun({**run, "relative": path}))
    return {**made, "runs": runs}


def located(folder: Path, made: MadeFrom) -> MadeFrom | None:
    """With the runs' folders where they are now: beside the total, or else where they were. None if lost."""
    if not any(run["folder"] for run in made["runs"]):
        return made
    home = folder.resolve()
    beside = [run["relative"] and os.path.normpath(home / run["relative"]) for run in made["runs"]]
    for places in (beside, [run["folder"] for run in made["runs"]]):
        marks = (
            mark for place in places if place for mark in (Path(place, RECORD), Path(place).parent / INDEX)
        )
        if any(map(os.path.isfile, marks)):
            runs = [SourceRun({**run, "folder": at}) for run, at in zip(made["runs"], places, strict=True)]
            return {**made, "runs": runs}
    return None


def is_of_whole_series(made: MadeFrom) -> bool:
    return made["series"] is not None and len(made["series"]) == len(made["runs"])


def have_changed(made: MadeFrom) -> bool:
    """Whether one of the located runs was replaced or dropped, or a date that would count was added."""
    saved = {Path(run["folder"]): run["fingerprint"] for run in made["runs"] if run["folder"]}
    if any(fingerprint_of(folder / RECORD) != was for folder, was in saved.items()):
        return True
    if made["series"] is None or (now := series_dates(made["runs"])) is None:
        return False
    moved, names = {*made["series"]} ^ {*now}, [folder.name for folder in saved]
    return any(is_of_whole_series(made) or min(names) <= name <= max(names) for name in moved)
