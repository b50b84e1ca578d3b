"""A large image's blocks, kept in a temporary file as they were decoded.

A scene is read twice, for the survey and for the maps, and does not fit in memory in between. To copy its
numbers to disk and back costs much less than to decompress them again. Only the image surveyed last is kept,
and with too little disk space none is: the result is the same, and takes longer.
"""

import mmap
import shutil
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from threading import Lock
from typing import IO, NamedTuple
from weakref import WeakSet

import numpy as np
from rasterio.windows import Window, intersect

from evapolab._locations import cache
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.rasters import ArraySource, Block, Source, read_block, within
from evapolab.model.engine.execution import itself

FEWEST_PIXELS = 4_000_000  # in an image that is worth keeping
MOST_BYTES = 3 * 2**30
LEFT_FREE = 2 * 2**30  # of the disk, for the maps that are about to be saved

_LOCK = Lock()
_KEEPING: "WeakSet[Spilled]" = WeakSet()


class _Stored(NamedTuple):
    window: Window
    start: int
    size: int
    arrays: Mapping[str, tuple[int, np.dtype]]  # each one's offset from the start, and its type
    convert: Callable[[dict[str, np.ndarray]], Mapping[str, np.ndarray]]


class Spilled:
    """A source that serves any window from the blocks that `survey_block` has kept, and else from the files."""

    def __init__(self, source: Source, grid: Grid) -> None:
        self._source, self._grid = source, grid
        self._file: IO[bytes] | None = None
        self._blocks: list[_Stored] = []
        self._started = False

    def __reduce__(self) -> tuple[Callable[[Source], Source], tuple[Source]]:
        """The file stays on this computer, so a worker gets the plain source."""
        return itself, (self._source,)

    def read(self, window: Window) -> Mapping[str, np.ndarray]:
        return self.block(window)[...]

    def block(self, window: Window) -> Block:
        with _LOCK:
            found = [kept for kept in self._blocks if intersect(kept.window, window)]
            shared = [window.intersection(kept.window) for kept in found]
            whole = sum(part.width * part.height for part in shared) == window.width * window.height
            mapped = [self._mapped(kept) for kept in found] if whole else []
        if not mapped:
            return read_block(self._source, window)
        if found[0].window == window:
            return Block(mapped[0], found[0].convert)
        shape = int(window.height), int(window.width)
        joined = {name: np.empty(shape, values.dtype) for name, values in mapped[0].items()}
        for kept, part, arrays in zip(found, shared, mapped, strict=True):
            for name, values in arrays.items():
                joined[name][within(part, window).toslices()] = values[within(part, kept.window).toslices()]
        return Block(joined, found[0].convert)

    def survey_block(self, window: Window) -> Block:
        """The same as `block`, on a pass over the whole image."""
        block = self.block(window)
        with _LOCK:
            try:
                if not self._started:
                    self._start(block)
                if self._file and not any(intersect(kept.window, window) for kept in self._blocks):
                    self._keep(self._file, window, block)
            except OSError:
                self.forget()
        return block

    def _start(self, block: Block) -> None:
        self._started = True
        for other in list(_KEEPING):
            other.forget()
        needed = self._grid.size * sum(values.itemsize for values in block.stored.values())
        cache().mkdir(parents=True, exist_ok=True)  # not the temporary folder, which may be in memory
        if needed <= min(MOST_BYTES, shutil.disk_usage(cache()).free - LEFT_FREE):
            self._file = tempfile.TemporaryFile(dir=cache())  # noqa: SIM115
            _KEEPING.add(self)

    def _keep(self, file: IO[bytes], window: Window, block: Block) -> None:
        end = self._blocks[-1].start + self._blocks[-1].size if self._blocks else 0
        start, size, arrays = end + -end % mmap.ALLOCATIONGRANULARITY, 0, {}
        for name, values in block.stored.items():
            size += -size % 64
            arrays[name] = size, values.dtype
            file.seek(start + size)
            size += file.write(np.ascontiguousarray(values).data)
        file.flush()
        self._blocks.append(_Stored(window, start, size, arrays, block.convert))

    def _mapped(self, kept: _Stored) -> dict[str, np.ndarray]:
        assert self._file is not None
        data = mmap.mmap(self._file.fileno(), kept.size, offset=kept.start, access=mmap.ACCESS_READ)
        shape = int(kept.window.height), int(kept.window.width)
        return {name: np.ndarray(shape, kind, data, offset) for name, (offset, kind) in kept.arrays.items()}

    def forget(self) -> None:
        file, self._file, self._blocks = self._file, None, []
        if file is not None:
            with suppress(OSError):
                file.close()

    def __del__(self) -> None:
        self.forget()


def decoded_once(source: Source, grid: Grid) -> Source:
    return source if grid.size < FEWEST_PIXELS or isinstance(source, ArraySource) else Spilled(source, grid)
