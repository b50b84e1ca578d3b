"""Daily rain from CHIRPS."""

import datetime as dt
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.weather.gridded.cells import Box
from evapolab.inputs.weather.gridded.files import GEOTIFF, NETCDF, is_netcdf
from evapolab.inputs.weather.gridded.stack import Paths, Stack, find_files, index_steps

_DATE = re.compile(r"(?<!\d)((?:19|20)\d\d)([._-]?)(\d\d)\2(\d\d)(?!\d)")


def _belongs(name: str) -> bool:
    return bool(name.endswith(GEOTIFF) and _DATE.search(name)) or (
        name.endswith(NETCDF) and not re.search("gldas|era5|data_stream", name)
    )


def _named_day(path: Path) -> pd.Timestamp | None:
    if is_netcdf(path):
        return None
    found = _DATE.search(path.name)
    day = pd.to_datetime("".join(found.group(1, 3, 4)) if found else "", format="%Y%m%d", errors="coerce")
    if pd.isna(day):
        raise InputError(
            "The name {path} gives no day. Rain must be daily, and named as in chirps-v2.0.2018.09.09.tif; monthly "
            "and five-day files will not do.",
            path=path.name,
        )
    return day


def open_chirps(given: Paths) -> Stack:
    files = find_files(
        given, _belongs, Message("daily CHIRPS files (.tif or .tif.gz with a date in the name, or .nc)")
    )
    header, steps = index_steps(files, _named_day)
    if "precip" not in header.variables:
        raise InputError(
            "{name} has no variable 'precip'. Give daily CHIRPS files as {rain}.",
            name=files[0].name,
            rain=Arg("rain"),
        )
    days = {time.normalize(): place for time, place in steps.items()}
    packed = any(place for _, place in steps.values())
    if len(days) < len(steps) or (packed and np.diff(list(days)).min() > pd.Timedelta(days=1)):
        raise InputError(
            "The rain in {name} is not daily. Download the daily CHIRPS product.", name=files[0].name
        )
    return Stack("CHIRPS", header.cells, ("precip",), days, files, header.simulated)


def daily_rain(chirps: Stack, days: Iterable[dt.date], box: Box) -> np.ndarray:
    """Rain [mm] by day, latitude and longitude; NaN on a day without a file."""
    return np.maximum(chirps.read(map(pd.Timestamp, days), box)["precip"], 0)
