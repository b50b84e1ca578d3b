"""`series.json`: which folders hold a series' dates, and which scenes were skipped."""

import json
from pathlib import Path
from typing import TypedDict

from evapolab._messages import to_record
from evapolab.errors import InputError
from evapolab.model.store.folders import replace_text
from evapolab.model.store.records import FORMAT_VERSION, reopened

INDEX = "series.json"
TOTALS = "totals"


class Skipped(TypedDict):
    scene: str
    reason: str


class Index(TypedDict):
    """`to_replace` has the dates that an overwrite has yet to reach, each with the SHA-256 of its record.

    `kept` has those that the user keeps although their anchors are unusable.
    """

    runs: list[str]
    skipped: list[Skipped]
    to_replace: dict[str, str | None]
    kept: list[str]


def write_index(out: Path, index: Index) -> None:
    skipped = [{**row, "message": to_record(row["reason"])} for row in index["skipped"]]
    content = {"format_version": FORMAT_VERSION, **index, "skipped": skipped}
    for key in ("to_replace", "kept"):
        if not content[key]:
            del content[key]
    replace_text(out / INDEX, json.dumps(content, indent=1) + "\n")


def read_index(folder: Path) -> Index:
    try:
        index = json.loads((folder / INDEX).read_text(encoding="utf-8-sig"))
        if index["format_version"] > FORMAT_VERSION:
            raise InputError("it comes from a newer evapolab; upgrade")
        if not all(isinstance(name, str) and Path(name).name == name != ".." for name in index["runs"]):
            raise InputError("it names a folder outside the series")
        skipped = [
            Skipped(scene=str(row["scene"]), reason=reopened([row["reason"]], [row.get("message")])[0])
            for row in index["skipped"]
        ]
        waiting = {
            name: sha for name, sha in dict(index.get("to_replace", {})).items() if name in index["runs"]
        }
        kept = [name for name in index["runs"] if name in index.get("kept", ())]
        return {"runs": index["runs"], "skipped": skipped, "to_replace": waiting, "kept": kept}
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            "{folder} is not a saved series, or its series.json is damaged ({error}). Name the series' folder.",
            folder=folder,
            error=error,
        ) from error


def series_folders(folder: Path) -> list[Path]:
    return [folder / name for name in read_index(folder)["runs"]]
