"""Windows of GeoTIFFs on a server. GDAL sees only bytes: never an address or a token."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from uuid import uuid4

import numpy as np
import rasterio
import shapely
from rasterio import DatasetReader
from rasterio.errors import CRSError, RasterioError, WindowError
from rasterio.features import geometry_window
from rasterio.warp import reproject, transform_bounds

from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.online.services import AGAIN, TIFF_STARTS, BadFile, Services, not_a_geotiff

CHUNK = 16_384
MAX_KEPT_CHUNKS = 8192
MAX_PIXELS = 200_000_000


class _Remote:
    """A file on a server. Each chunk is fetched once, when it is first read."""

    def __init__(self, services: Services, href: str) -> None:
        self.services, self.href = services, href
        self.chunks = services.kept.pop(href, {})
        self.fault: BaseException | None = None
        self.size = 0
        self._fetch(0, 0)

    def _fetch(self, first: int, last: int) -> None:
        body, headers = self.services.file(self.href, (first * CHUNK, (last + 1) * CHUNK - 1))
        if first == 0 and not body.startswith(TIFF_STARTS):
            raise not_a_geotiff(self.href)
        told = re.fullmatch(rf"bytes {first * CHUNK}-\d+/(\d+)", headers.get("Content-Range", ""))
        if not told or len(body) != min(int(told[1]), (last + 1) * CHUNK) - first * CHUNK:
            raise InputError("The server sent the wrong part of a file. {again}", again=AGAIN)
        self.size = int(told[1])
        self.chunks |= {first + at // CHUNK: body[at : at + CHUNK] for at in range(0, len(body), CHUNK)}

    def between(self, start: int, stop: int) -> bytes:
        stop = min(stop, self.size)
        if self.fault or stop <= start:
            return b""
        needed = range(start // CHUNK, (stop - 1) // CHUNK + 1)
        try:
            if missing := [number for number in needed if number not in self.chunks]:
                self._fetch(missing[0], missing[-1])
        except BaseException as fault:  # nothing, not even Ctrl+C, can be raised through GDAL
            self.fault = fault
            return b""
        return b"".join(self.chunks[number] for number in needed)[start % CHUNK :][: stop - start]


class _Cursor(io.RawIOBase):
    def __init__(self, remote: _Remote) -> None:
        self.remote, self.position = remote, 0

    def seek(self, offset: int, whence: int = 0) -> int:
        self.position = offset + (0, self.position, self.remote.size)[whence]
        return self.position

    def read(self, size: int | None = -1) -> bytes:
        stop = self.remote.size if size is None or size < 0 else self.position + size
        found = self.remote.between(self.position, stop)
        self.position += len(found)
        return found


@contextmanager
def open_remote(services: Services, href: str, keep: bool = False) -> Iterator[DatasetReader]:
    """With `keep`, what was read is held in memory for the next opening, if there is room."""
    remote, name = _Remote(services, href), f"{uuid4().hex}.tif"

    def opener(path: str, mode: str = "rb") -> _Cursor:
        if path != name:
            raise FileNotFoundError(path)
        return _Cursor(remote)

    try:
        # The driver is named because other formats, such as VRT, can point at local files.
        with (
            rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_NUM_THREADS="1"),
            rasterio.open(name, driver="GTiff", opener=opener) as file,
        ):
            if not file.crs:
                raise CRSError("no CRS")
            yield file
    except (RasterioError, CRSError):
        raise remote.fault or not_a_geotiff(href) from None
    if remote.fault:
        raise remote.fault
    if keep and sum(map(len, [remote.chunks, *services.kept.values()])) <= MAX_KEPT_CHUNKS:
        services.kept[href] = remote.chunks


def is_sound(services: Services, href: str) -> bool:
    """Whether the server has a file there that starts as a TIFF does."""
    try:
        _Remote(services, href)
    except BadFile:
        return False
    return True


def grid_of(file: DatasetReader) -> Grid:
    return Grid(file.crs, file.transform, file.shape)


def read_on(file: DatasetReader, grid: Grid, fill: float, dtype: str = "uint16") -> np.ndarray:
    """The file's nearest values on the grid, and `fill` where it has none."""
    if grid.size > MAX_PIXELS:
        raise InputError("The area has over {most:,} pixels. Choose a smaller one.", most=MAX_PIXELS)
    values = np.full(grid.shape, fill, dtype)
    try:
        window = geometry_window(file, [shapely.box(*transform_bounds(grid.crs, file.crs, *grid.bounds))])
    except WindowError:  # the file lies beside the grid
        return values
    reproject(
        file.read(1, window=window, masked=True).astype(dtype).filled(fill),
        values,
        src_transform=file.window_transform(window),
        src_crs=file.crs,
        dst_transform=grid.transform,
        dst_crs=grid.crs,
        init_dest_nodata=False,
    )
    return values


def geotiff(values: np.ndarray, grid: Grid, nodata: float) -> bytes:
    rows, columns = grid.shape
    with rasterio.MemoryFile() as memory:
        layout = {"tiled": True, "compress": "deflate"}
        with memory.open(
            "GTiff", columns, rows, 1, grid.crs, grid.transform, values.dtype, nodata, **layout
        ) as file:
            file.write(values, 1)
        return memory.read()
