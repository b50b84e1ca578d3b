"""The time steps of a gridded product, spread over files that are opened only when needed."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd

from evapolab.errors import InputError
from evapolab.inputs.files.arguments import FilePath
from evapolab.inputs.weather.gridded.cells import Box, Cells, fill_from_neighbours
from evapolab.inputs.weather.gridded.files import Header, is_netcdf, read_box, read_header

Paths = FilePath | Sequence[FilePath]
REACH = 4  # cells: how far land is sought for a sea cell
_TILE, _BLOCK = 8, 64  # cells and time steps that are read together, so that near requests share a read


@dataclass(frozen=True, eq=False)
class Stack:
    """`steps` gives, for each UTC time, its file and its place there; None in a file of one step."""

    label: str
    cells: Cells
    variables: tuple[str, ...]
    steps: Mapping[pd.Timestamp, tuple[Path, int | None]] = field(repr=False)
    files: tuple[Path, ...] = field(repr=False)
    simulated: bool

    def read(self, times: Iterable[pd.Timestamp], box: Box, filled: bool = True) -> dict[str, np.ndarray]:
        """Each variable by time, latitude and longitude; NaN at times that no file holds."""
        wide = Box(*(_widened(part, axis.size) for part, axis in zip(box, self.cells, strict=True)))
        times = list(times)
        values = np.full((len(self.variables), len(times), *map(len, wide)), np.nan, np.float32)
        for number, time in enumerate(times):
            if time in self.steps:
                path, place = self.steps[time]
                if place is None:
                    values[:, number] = _single(self, path, time, wide)
                else:
                    values[:, number] = _block(self, path, place // _BLOCK, wide)[:, place % _BLOCK]
        rows, columns = (slice(a.start - b.start, a.stop - b.start) for a, b in zip(box, wide, strict=True))
        found = {}
        for name, array in zip(self.variables, values, strict=True):
            sea = filled and np.isnan(array[:, rows, columns]).any()
            found[name] = (fill_from_neighbours(array) if sea else array)[:, rows, columns].astype(float)
        return found


def _widened(cells: range, size: int) -> range:
    start, stop = (cells.start - REACH) // _TILE * _TILE, -(-(cells.stop + REACH) // _TILE) * _TILE
    return range(max(start, 0), min(stop, size))


@lru_cache(maxsize=1024)
def _single(stack: Stack, path: Path, time: pd.Timestamp, box: Box) -> np.ndarray:
    header, values = read_box(path, stack.variables, slice(0, 1), box, stack.cells)
    if stack.label == "GLDAS" and list(header.times) != [time]:
        raise InputError(
            "{path} is named for {time:%Y-%m-%d %H:%M}, but holds {count} step(s) from {first:%Y-%m-%d %H:%M}. Give "
            "it back its name, or download it again.",
            path=path.name,
            time=time,
            count=len(header.times),
            first=header.times[0],
        )
    return values[:, 0]


@lru_cache(maxsize=64)
def _block(stack: Stack, path: Path, number: int, box: Box) -> np.ndarray:
    return read_box(path, stack.variables, slice(number * _BLOCK, (number + 1) * _BLOCK), box, stack.cells)[1]


def as_paths(given: Paths) -> list[Path]:
    items: Sequence[FilePath] = given if isinstance(given, list | tuple) else [cast(FilePath, given)]
    if not items or not all(isinstance(item, str | os.PathLike) for item in items):
        raise InputError(
            "A grid is a file, a folder or a list of them, not {given!r}.", given=str(given)[:60]
        )
    return [Path(os.path.expanduser(item)).absolute() for item in items]  # noqa: PTH111 (takes names like "~$a")


def find_files(given: Paths, belongs: Callable[[str], bool], wanted: str) -> tuple[Path, ...]:
    """The files named, and those in the folders named whose lower-case name `belongs`."""
    files: list[Path] = []
    for path in as_paths(given):
        if path.is_dir():
            inside = [p for p in path.rglob("*") if belongs(p.name.lower()) and not p.name.startswith(".")]
            if not inside:
                raise InputError("The folder {path} holds no {wanted}.", path=path, wanted=wanted)
            files += inside
        elif path.is_file():
            files.append(path)
        else:
            raise InputError("There is no file or folder {path}. Check the path.", path=path)
    return tuple(sorted(set(files)))


def index_steps(
    files: Sequence[Path], named_time: Callable[[Path], pd.Timestamp | None]
) -> tuple[Header, dict[pd.Timestamp, tuple[Path, int | None]]]:
    """The first header, and where each time lies. Files of one step are known by name and stay closed."""
    first = read_header(files[0])
    steps: dict[pd.Timestamp, tuple[Path, int | None]] = {}
    for path in files:
        time = named_time(path)
        if time is not None and (len(first.times) <= 1 or not is_netcdf(path)):
            steps.setdefault(time, (path, None))
            continue
        header = first if path == files[0] else read_header(path)
        first = first._replace(simulated=first.simulated or header.simulated)
        for place, time in enumerate(header.times):
            steps.setdefault(time, (path, place))
    return first, dict(sorted(steps.items()))
