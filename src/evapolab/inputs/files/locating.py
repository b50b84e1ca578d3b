"""Finding a recorded input again, after its folder was moved, renamed or taken to another computer.

Places are guessed from the ends of the recorded paths. Only checksums say whether a guess is right.
"""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath

from evapolab._locations import SAMPLES, fetched_samples
from evapolab.errors import InputError
from evapolab.inputs.files.checksums import checksum

Checksums = Mapping[str, str | None]
"""The SHA-256 of files, by their recorded paths."""


def as_written(path: str) -> PurePath:
    """A recorded path, taken apart by the rules of the system that wrote it."""
    return PureWindowsPath(path) if re.match(r"[A-Za-z]:[\\/]|\\\\", path) else PurePosixPath(path)


class Search:
    """It looks in and above `folder`, among the samples, and at the recorded path, wherever it `may_read`."""

    def __init__(self, folder: Path, may_read: Callable[[Path], bool]) -> None:
        self.folder, self.may_read = folder, may_read
        self._moved: dict[PurePath, Path] = {}  # a list may name thousands of files in one folder

    def _places(self, path: PurePath) -> Iterator[Path]:
        """The nearest first, so that a copy of a folder uses its own inputs."""
        if path.parent in self._moved:
            yield self._moved[path.parent] / path.name
        parts = path.parts[bool(path.anchor) :]
        for root in (self.folder, *self.folder.parents, SAMPLES, fetched_samples()):
            yield from (root.joinpath(*parts[start:]) for start in range(len(parts)))
        if Path(path).is_absolute() == path.is_absolute():
            yield Path(path).absolute()
        yield from self.folder.parents  # the input may be the very folder that was renamed

    def find(self, recorded: str, files: Checksums) -> Path:
        """Where a file or folder now lies, with those of `files` that it holds as they were."""
        path = as_written(recorded)
        known = {path: files[recorded]} if recorded in files else {as_written(f): s for f, s in files.items()}
        within = {file.relative_to(path): sha for file, sha in known.items() if file.is_relative_to(path)}
        changed = None
        for place in self._places(path):
            wanted = {place.joinpath(*file.parts): sha for file, sha in within.items()}
            if not all(map(self.may_read, (place, *wanted))):
                continue
            if not wanted:  # a folder of links, whose files were recorded where the links lead
                if place.name == path.name and os.path.exists(place):  # noqa: PTH110 (it never raises)
                    return place
            elif all(map(os.path.isfile, wanted)):
                other = next((file for file, sha in wanted.items() if checksum(file) != sha), None)
                if other is None:
                    self._moved[path.parent] = place.parent
                    return place
                changed = changed or other
        if changed:
            raise changed_since(changed)
        if not self.may_read(Path(path)):
            raise outside_allowed()
        raise InputError(
            "The input {recorded} has moved since this run was saved, and is not near {folder}. Put {name} in that "
            "folder or one above it, or make a new run.",
            recorded=recorded,
            folder=self.folder,
            name=path.name,
        )


def changed_since(file: PurePath) -> InputError:
    return InputError(
        "The input {file} has changed since this run was saved. Put it back as it was, or make a new run.",
        file=file,
    )


def outside_allowed() -> InputError:
    return InputError(
        "This run's input files lie outside the folders that may be read. Start the dashboard with their "
        "folder too."
    )
