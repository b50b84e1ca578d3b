"""One file of a gridded product, netCDF or GeoTIFF: its header, and a box of its values."""

import gzip
import warnings
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import rasterio
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.weather.gridded import netcdf
from evapolab.inputs.weather.gridded.cells import Axis, Box, Cells

NETCDF = (".nc4", ".nc")
GEOTIFF = (".tif", ".tiff", ".tif.gz")
_LARGEST_UNPACKED = 300_000_000  # bytes; a day of CHIRPS for the world has 58 million


class Header(NamedTuple):
    cells: Cells
    times: pd.DatetimeIndex  # UTC; a GeoTIFF has none
    variables: Mapping[str, str]  # each with its unit, where the file gives one
    simulated: bool


_Opened = tuple[Header, Callable[[str, slice, Box], np.ndarray]]  # and what reads a variable's steps in a box


def is_netcdf(path: Path) -> bool:
    return path.name.lower().endswith(NETCDF)


def read_header(path: Path) -> Header:
    with _opened(path) as (header, _):
        return header


def read_box(
    path: Path, names: Sequence[str], steps: slice, box: Box, cells: Cells
) -> tuple[Header, np.ndarray]:
    """Values by variable, time, latitude (rising) and longitude. No data is NaN."""
    with _opened(path) as (header, read):
        require_cells(path, header.cells, cells)
        stored = np.ma.stack([read(name, steps, box) for name in names])
    values = np.ma.filled(stored.astype(np.float32), np.nan)
    values[(values <= -9000) | (values > 1e15)] = np.nan  # fill values often come without a tag
    return header, values


def require_cells(path: Path, found: Cells, first: Cells) -> None:
    if not np.allclose(found, first, rtol=0, atol=1e-3):
        raise InputError(
            "{path} covers {found}, but the first file covers {first}. Download all files for one area and cell size.",
            path=path.name,
            found=found,
            first=first,
        )


@contextmanager
def _opened(path: Path) -> Iterator[_Opened]:
    try:
        with ExitStack() as stack:
            yield _netcdf(path, stack) if is_netcdf(path) else _geotiff(path, stack)
    except (OSError, RuntimeError, EOFError, zlib.error, RasterioError) as error:
        raise InputError(
            "{path} cannot be read: it is damaged, cut short, gone, or a login page saved under that name. Download "
            "it again. ({error})",
            path=path.name,
            error=error,
        ) from error


def _netcdf(path: Path, stack: ExitStack) -> _Opened:
    file = stack.enter_context(netcdf.opened(path))
    units = {name: str(getattr(variable, "units", "")) for name, variable in file.variables.items()}
    variables = netcdf.Variables(file, path)
    return Header(variables.cells, variables.times, units, _says_simulated(file.__dict__)), variables.read


def _geotiff(path: Path, stack: ExitStack) -> _Opened:
    source: Path | str = path
    if path.suffix.lower() == ".gz":
        with gzip.open(path) as packed:
            content = packed.read(_LARGEST_UNPACKED)
        if not 0 < len(content) < _LARGEST_UNPACKED:
            raise OSError(Message("it unpacks to nothing, or to far more than a day of rain"))
        source = stack.enter_context(rasterio.MemoryFile(content)).name
    with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
        file = stack.enter_context(rasterio.open(source, driver="GTiff"))
    t = file.transform
    if file.count != 1 or not (file.crs and file.crs.is_geographic) or t.b or t.d or t.a <= 0 or t.e >= 0:
        raise InputError(
            "{path} is not one band on a north-up grid of latitude and longitude. Export each day as a file of its "
            "own, in EPSG:4326.",
            path=path.name,
        )
    latitude = Axis(t.f + t.e * (file.height - 0.5), -t.e, file.height)
    cells = Cells(latitude, Axis(t.c + t.a / 2, t.a, file.width))

    def read(name: str, steps: slice, box: Box) -> np.ndarray:
        window = Window.from_slices(latitude.from_the_end(box.rows), (box.columns.start, box.columns.stop))
        stored = file.read(1, window=window, masked=True)[None, ::-1]
        return np.ma.masked_less(stored, -9000) * file.scales[0] + file.offsets[0]

    return Header(cells, pd.DatetimeIndex([]), {"precip": ""}, _says_simulated(file.tags())), read


def _says_simulated(attributes: Mapping[str, object]) -> bool:
    return any("simulated" in f"{key} {value}".lower() for key, value in attributes.items())
