"""Files that appear whole or not at all."""

import os
from collections.abc import Iterable
from pathlib import Path
from uuid import uuid4

from evapolab.errors import InputError


def write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f".{uuid4().hex[:8]}.part")
    try:
        part.write_bytes(content)
        part.replace(path)
    finally:
        part.unlink(missing_ok=True)


def write_missing(folder: Path, files: Iterable[tuple[Path, bytes]]) -> int:
    """Write those of a course's files that are not in its folder yet, and count them. Edits are never touched."""
    try:
        missing = {folder / name: content for name, content in files if not os.path.lexists(folder / name)}
        for path, content in missing.items():
            write_whole(path, content)
    except OSError as error:
        raise InputError(
            "Could not copy the course to {folder} ({error}). Name another folder.",
            folder=folder,
            error=error,
        ) from error
    return len(missing)
