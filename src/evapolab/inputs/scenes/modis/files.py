"""One layer of a MODIS file, and the headers that say what the file is."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from threading import RLock
from typing import TYPE_CHECKING

import numpy as np
from affine import Affine
from rasterio.windows import Window, union

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Pixels
from evapolab.inputs.geo.rasters import MAX_SIDE, opened, within
from evapolab.inputs.geo.sinusoidal import SINUSOIDAL, true_crs

if TYPE_CHECKING:
    from pyhdf.SD import SD

_LARGEST_TILE = 4800
_HDF = RLock()  # the HDF4 library must not be entered by two threads


class NoHdfReaderError(InputError):
    """pyhdf has no wheel for some computers, and is left out there."""


@dataclass(frozen=True)
class Layer(Pixels):
    """`part` is a data set's name in an HDF4 file, or a band's number in a GeoTIFF."""

    path: Path
    part: str | int
    nodata: float | None = None
    zero_is_fill: bool = False

    def stored(self, window: Window, region: Window | None = None) -> np.ndarray:
        """The numbers as the file holds them. Of HDF4, the `region` around them is kept for later reads."""
        if isinstance(self.part, str):
            region = union(window, region or window)
            version = self.path.stat().st_mtime_ns if self.path.is_file() else 0
            return _data_set(self.path, self.part, version, region)[within(window, region).toslices()]
        with opened(self.path) as file:
            return file.read(self.part, window=window)


@contextmanager
def _without_accents(path: Path) -> Iterator[Path]:
    """The file under a temporary plain name, because HDF4 on Windows may not find a path with accents."""
    places = (tempfile.gettempdir(), os.environ.get("PUBLIC", ""))
    with tempfile.TemporaryDirectory(dir=next((p for p in places if p and p.isascii()), None)) as folder:
        plain = Path(folder) / "granule.hdf"
        try:
            plain.hardlink_to(path)
        except OSError:
            shutil.copyfile(path, plain)
        yield plain


@contextmanager
def _hdf(path: Path) -> Iterator["SD"]:
    try:
        from pyhdf.error import HDF4Error
        from pyhdf.SD import SD
    except ImportError as error:
        raise NoHdfReaderError(
            "{path} is an HDF4 file, and pyhdf, which reads those, is not installed or does not load here. Get the "
            "product as GeoTIFF from NASA's AppEEARS, or install pyhdf from conda-forge (conda install -c "
            "conda-forge pyhdf).",
            path=path.name,
        ) from error

    try:
        with _HDF, ExitStack() as stack:
            try:
                file = SD(str(path))
            except (HDF4Error, TypeError, UnicodeError):
                if str(path).isascii():
                    raise
                file = SD(str(stack.enter_context(_without_accents(path))))
            stack.callback(file.end)
            yield file
    except (HDF4Error, OSError, ValueError, TypeError) as error:
        fault = Message(
            "{path} cannot be read: it is damaged, cut short or not HDF4. Download it again.", path=path.name
        )
        if not str(path).isascii():
            fault += " " + Message("On Windows, move it to a folder with no accents in its path.")
        raise InputError(fault) from error


@lru_cache(maxsize=44)  # the layers of two tiles: unpacking a data set anew for each window is slow
def _data_set(path: Path, name: str, version: int, region: Window) -> np.ndarray:
    with _hdf(path) as file:
        start, count = (region.row_off, region.col_off), (region.height, region.width)
        return file.select(name).get(list(map(int, start)), list(map(int, count)))


def hdf_header(path: Path) -> tuple[dict[str, Layer], dict[str, str]]:
    """The images of an HDF-EOS file by their own names, and its metadata."""
    with _hdf(path) as file:
        texts = {name: value for name, value in file.attributes().items() if isinstance(value, str)}
        shapes = {name: tuple(entry[1]) for name, entry in file.datasets().items()}
    corner = r"=\(([-\d.]+),([-\d.]+)\)"
    pattern = rf"XDim=(\d+)\s+YDim=(\d+)\s+UpperLeftPointMtrs{corner}\s+LowerRightMtrs{corner}"
    layers: dict[str, Layer] = {}
    structure = texts.get("StructMetadata.0", "")
    for found in re.findall(pattern, structure) if "GCTP_SNSOID" in structure else ():
        columns, rows, left, top, right, bottom = map(float, found)
        if 0 < min(rows, columns) <= max(rows, columns) <= _LARGEST_TILE:
            transform = Affine((right - left) / columns, 0, left, 0, (bottom - top) / rows, top)
            shape = (int(rows), int(columns))
            layers |= {n: Layer(SINUSOIDAL, transform, shape, path, n) for n in shapes if shapes[n] == shape}
    core = texts.get("CoreMetadata.0") or texts.get("OldCoreMetadata.0", "")
    for key in ("LOCALGRANULEID", "RANGEBEGINNINGDATE"):
        if found := re.search(rf'{key}\s.{{0,200}}?VALUE\s*=\s*"([^"]*)"', core, re.DOTALL):
            texts[key] = found[1]
    return layers, texts


def geotiff_header(path: Path) -> tuple[dict[str, Layer], dict[str, str]]:
    """The bands of an export, named by their descriptions or by the file, and its tags."""
    with opened(path, maybe_unplaced=True) as file:
        if not file.crs or max(file.shape) > MAX_SIDE or file.transform.is_degenerate:
            return {}, file.tags()
        crs = true_crs(file.crs, file.transform, of_modis=True)
        names = [f"{path.stem if file.count == 1 else ''} {text or ''}" for text in file.descriptions]
        return {
            name: Layer(crs, file.transform, file.shape, path, band, file.nodata)
            for band, name in enumerate(names, 1)
        }, file.tags()
