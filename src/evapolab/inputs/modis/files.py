"""One layer of a MODIS file, and the headers that say what the file is."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from threading import RLock
from typing import Any

import numpy as np
from affine import Affine
from rasterio.crs import CRS
from rasterio.windows import Window

from evapolab.errors import InputError
from evapolab.inputs.rasters import MAX_SIDE, _opened

SINUSOIDAL = CRS.from_proj4("+proj=sinu +R=6371007.181 +units=m +no_defs")
_LARGEST_TILE = 4800
_HDF = RLock()  # the HDF4 library must not be entered by two threads


@dataclass(frozen=True)
class Layer:
    """`part` is a data set's name in an HDF4 file, or a band's number in a GeoTIFF."""

    path: Path
    part: str | int
    crs: CRS
    transform: Affine
    shape: tuple[int, int]

    def stored(self, window: Window) -> np.ndarray:
        if isinstance(self.part, str):
            return _data_set(self.path, self.part, _version(self.path))[window.toslices()]
        with _opened(self.path) as file:
            return file.read(self.part, window=window)


def _version(path: Path) -> int:
    return path.stat().st_mtime_ns if path.is_file() else 0


@contextmanager
def _hdf(path: Path) -> Iterator[Any]:
    from pyhdf.error import HDF4Error
    from pyhdf.SD import SD

    try:
        with _HDF:
            file = SD(str(path))
            try:
                yield file
            finally:
                file.end()
    except (HDF4Error, ValueError, TypeError) as error:
        accents = (
            "" if str(path).isascii() else " On Windows, move it to a folder with no accents in its path."
        )
        raise InputError(
            f"{path.name} cannot be read: it is damaged, cut short or not HDF4. Download it again.{accents}"
        ) from error


@lru_cache(maxsize=44)  # the layers of two tiles: a compressed data set cannot be read in parts cheaply
def _data_set(path: Path, name: str, version: int) -> np.ndarray:
    with _hdf(path) as file:
        return file.select(name).get()


def hdf_header(path: Path) -> tuple[dict[str, Layer], dict[str, str]]:
    """The images of an HDF-EOS file by their own names, and its metadata."""
    with _hdf(path) as file:
        texts = {name: value for name, value in file.attributes().items() if isinstance(value, str)}
        shapes = {name: tuple(entry[1]) for name, entry in file.datasets().items()}
    corner = r"=\(([-\d.]+),([-\d.]+)\)"
    pattern = rf"XDim=(\d+)\s+YDim=(\d+)\s+UpperLeftPointMtrs{corner}\s+LowerRightMtrs{corner}"
    layers = {}
    for found in re.findall(pattern, texts.get("StructMetadata.0", "")):
        columns, rows, left, top, right, bottom = map(float, found)
        if (
            0 < min(rows, columns) <= max(rows, columns) <= _LARGEST_TILE
            and "GCTP_SNSOID" in texts["StructMetadata.0"]
        ):
            transform, shape = (
                Affine((right - left) / columns, 0, left, 0, (bottom - top) / rows, top),
                (int(rows), int(columns)),
            )
            layers |= {
                name: Layer(path, name, SINUSOIDAL, transform, shape)
                for name in shapes
                if shapes[name] == shape
            }
    core = texts.get("CoreMetadata.0") or texts.get("OldCoreMetadata.0", "")
    for key in ("LOCALGRANULEID", "RANGEBEGINNINGDATE"):
        if found := re.search(rf'{key}\s.{{0,200}}?VALUE\s*=\s*"([^"]*)"', core, re.DOTALL):
            texts[key] = found[1]
    return layers, texts


def geotiff_header(path: Path) -> tuple[dict[str, Layer], dict[str, str]]:
    """The bands of an export, named by their descriptions or by the file, and its tags."""
    with _opened(path) as file:
        if not file.crs or max(file.shape) > MAX_SIDE or file.transform.is_degenerate:
            return {}, file.tags()
        names = [f"{text or ''} {path.stem if file.count == 1 else ''}" for text in file.descriptions]
        return {
            name: Layer(path, band, file.crs, file.transform, file.shape)
            for band, name in enumerate(names, 1)
        }, file.tags()
