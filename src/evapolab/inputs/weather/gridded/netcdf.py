"""A netCDF file on a grid of latitude and longitude: opening it, its axes, and a box of one variable."""

import datetime as dt
import mmap
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from evapolab._messages import Message, joined
from evapolab.errors import InputError
from evapolab.inputs.tables.table import AND
from evapolab.inputs.weather.gridded.cells import Axis, Box, Cells

if TYPE_CHECKING:
    from netCDF4 import Dataset, Variable

_LOCK = Lock()  # the netCDF library is not thread-safe
_AXES = (("valid_time", "time"), ("lat", "latitude", "Y"), ("lon", "longitude", "X"))
_LONE_STEP = 0.25  # degrees: the size that a file's only cell is given
_SMALL = 1 << 20  # bytes


@contextmanager
def opened(path: Path) -> Iterator["Dataset"]:
    """The file as a dataset. A damaged one raises OSError or RuntimeError.

    The library is never given the path, since on Windows it cannot find one that is not ASCII. Python
    maps the file instead, and the system then loads only the pages that are read.
    """
    with _LOCK, ExitStack() as stack:
        file = stack.enter_context(path.open("rb"))
        start = file.read(4)
        if start == b"PK\x03\x04":
            raise InputError(
                "{path} is a zip archive, whatever its name says. Unpack it, and give the folder.",
                path=path.name,
            )
        if start == b"GRIB":
            raise InputError("{path} is GRIB, whatever its name says. Download it as netCDF.", path=path.name)
        if not start:
            raise OSError(Message("it is empty"))
        content = stack.enter_context(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        try:
            dataset = _dataset(content)
        except PermissionError:  # a netCDF-3 header is read in chunks, which may pass a small file's end
            if len(content) > _SMALL:
                raise
            dataset = _dataset(content[:] + bytes(len(content) + 4096))
        yield stack.enter_context(dataset)


def _dataset(content: mmap.mmap | bytes) -> "Dataset":
    import netCDF4

    dataset = netCDF4.Dataset.__new__(netCDF4.Dataset)
    try:
        netCDF4.Dataset.__init__(dataset, "mapped", memory=content)
    except BaseException:
        # After a failure the library keeps its hold on the map, and Windows would keep the file locked.
        with suppress(RuntimeError):
            dataset._close(False)  # noqa: SLF001 (close() raises before it lets go)
        raise
    return dataset


def _axes(file: "Dataset", path: Path) -> list["Variable"]:
    found = []
    for names in _AXES:
        name = next((name for name in names if name in file.variables and file[name].size), None)
        if name is None:
            raise InputError(
                "{path} has no '{axis}' values. Download it with its coordinates.",
                path=path.name,
                axis=names[-1] if names is _AXES[0] else names[0],
            )
        found.append(file[name])
    time, latitude, longitude = found
    if latitude.ndim > 1 or longitude.ndim > 1:
        raise InputError(
            "{path} is not a GLDAS, ERA5 or CHIRPS grid: its {latitude} and {longitude} are 2-D, as on a projected "
            "grid. Use one of those products, or save one cell as a station's table.",
            path=path.name,
            latitude=latitude.name,
            longitude=longitude.name,
        )
    if time.ndim > 1:
        raise InputError(
            "{path} has its times by {dimensions}, as a converted GRIB file does. Download it as netCDF, which has "
            "one axis of time.",
            path=path.name,
            dimensions=joined(time.dimensions, AND),
        )
    return found


def _even(north: np.ndarray, east: np.ndarray, path: Path) -> Iterator[Axis]:
    """The axes of these centres. One with a single cell takes the other's step."""
    sizes = [(centres[-1] - centres[0]) / (centres.size - 1) for centres in (north, east) if centres.size > 1]
    sizes = sizes or [_LONE_STEP]
    for centres, step in ((north, sizes[0]), (east, sizes[-1])):
        if not step > 0 or not np.allclose(np.diff(centres), step, rtol=0.01):
            raise InputError(
                "{path} is not on an even grid of latitude and longitude. Use the original.", path=path.name
            )
        yield Axis(float(centres[0]), round(float(step), 6), centres.size)


def _times(time: "Variable", path: Path) -> pd.DatetimeIndex:
    import netCDF4

    try:
        counts = np.ma.filled(np.ma.atleast_1d(time[:]).astype(float), np.nan)
        if np.isnan(counts).any():
            raise ValueError(Message("some are blank"))
        first, second = np.asarray(
            netCDF4.num2date(
                [counts[0], counts[0] + 1],
                time.units.strip(),
                only_use_cftime_datetimes=False,
                only_use_python_datetimes=True,
            )
        )
        seconds = (counts - counts[0]) * ((second - first) / dt.timedelta(seconds=1))
        return (pd.Timestamp(first) + pd.to_timedelta(seconds.round(), unit="s")).round("min").as_unit("us")
    except (AttributeError, ValueError, TypeError, OverflowError) as error:
        raise InputError(
            "The times in {path} cannot be read ({error}). Use the original.", path=path.name, error=error
        ) from error


class Variables:
    """Those of an open file, by time, latitude (rising) and longitude, however it stores them."""

    def __init__(self, file: "Dataset", path: Path) -> None:
        self._file, self._path, self._axes = file, path, _axes(file, path)
        north, east = (np.atleast_1d(np.asarray(axis[:], float)).round(4) for axis in self._axes[1:])
        self._falling = north[0] > north[-1]
        north = north[::-1] if self._falling else north
        latitude, longitude = _even(north, np.unwrap(east, period=360), path)
        # A world map from 0° to 360° is turned by half its columns, so that its seam leaves Greenwich.
        whole = longitude.first >= 0 and abs(longitude.size * longitude.step - 360) < longitude.step / 2
        self._turn = longitude.size // 2 if whole else 0
        first = round(longitude.first - self._turn * longitude.step, 4)
        self.cells, self.times = Cells(latitude, longitude._replace(first=first)), _times(self._axes[0], path)

    def read(self, name: str, steps: slice, box: Box) -> np.ndarray:
        """Masked where there is no value."""
        latitude, longitude = self.cells
        rows = latitude.from_the_end(box.rows) if self._falling else slice(box.rows.start, box.rows.stop)
        columns = (np.array(box.columns) - self._turn) % longitude.size
        runs = np.split(columns, np.flatnonzero(np.diff(columns) < 0) + 1)
        values = np.ma.concatenate([self._part(name, steps, rows, slice(r[0], r[-1] + 1)) for r in runs], 2)
        return values[:, ::-1] if self._falling else values

    def _part(self, name: str, *slices: slice) -> np.ndarray:
        file, path, axes = self._file, self._path, self._axes
        # A point's file has its latitude and longitude as plain numbers, with no dimension.
        names = [axis.dimensions[0] if axis.ndim else axis.name for axis in axes]
        order = list(file[name].dimensions) if name in file.variables else []
        needed = {n for n, axis in zip(names, axes, strict=True) if axis.size > 1}
        if name not in file.variables or len(set(names)) < 3 or not needed <= set(order):
            raise InputError(
                "{path} has no {name} by time, latitude and longitude. Download it with that.",
                path=path.name,
                name=name,
            )
        others = [other for other in order if other not in names]
        for other in others:
            if other != "expver" and (count := len(file.dimensions[other])) > 1:
                raise InputError(
                    "{path} has {count} values of {name} for each cell and time, by '{other}'. Download the "
                    "reanalysis at the surface, not an ensemble or several levels.",
                    path=path.name,
                    count=count,
                    name=name,
                    other=other,
                )
        wanted = dict(zip(names, slices, strict=True))
        values = np.ma.masked_invalid(file[name][tuple(wanted.get(axis, slice(None)) for axis in order)])
        absent = [axis for axis in names if axis not in order]
        values = values.reshape(values.shape + (1,) * len(absent))
        values = values.transpose([(order + absent).index(axis) for axis in others + names])
        # Final and provisional ERA5 lie side by side along `expver`, each blank where the other is not.
        first, *rest = values.reshape(-1, *values.shape[-3:])
        for version in rest:
            first = np.ma.where(np.ma.getmaskarray(first), version, first)
        return first
