"""`evapolab.json`, in which a downloaded folder names its DEM and its weather."""

import json
from pathlib import Path

from evapolab._messages import Message
from evapolab.errors import InputError

MANIFEST = "evapolab.json"


def named_beside(path: Path, what: str) -> Path | None:
    """The `dem` or `weather` that goes with a download's folder, one of its scenes, or a file of one."""
    folder = path if path.is_dir() else path.parent
    for place in (folder, folder.parent):
        if (file := place / MANIFEST).is_file():
            try:
                name = json.loads(file.read_text(encoding="utf-8-sig")).get(what)
                if name is not None and Path(name).name != name:
                    raise ValueError(Message("'{key}' must be a file in the same folder", key=what))
            except (ValueError, AttributeError, TypeError, RecursionError) as error:
                raise InputError(
                    "{file} is damaged ({error}). Delete it, or download again.", file=file, error=error
                ) from error
            return None if name is None else place / name
    return None
