"""Simulated GLDAS and CHIRPS files, in the products' own layouts."""

import numpy as np
import pandas as pd
import rasterio
import xarray as xr
from rasterio.transform import from_origin

# Around Marburg, whose sample scene the tests use.
LATITUDES, LONGITUDES = np.arange(50.125, 51.7, 0.25), np.arange(8.125, 9.7, 0.25)


def gldas(first, last):
    """Air that is 4 K warmer for each degree north, 2 K for each degree east, and warms 0.5 K a UTC hour."""
    time = pd.date_range(first, last, freq="3h")
    empty = xr.DataArray(np.zeros((len(time), 7, 7)), {"time": time, "lat": LATITUDES, "lon": LONGITUDES})
    hour = empty.time.dt.hour
    sunshine = {6: 80, 9: 480, 12: 780, 15: 660, 18: 250, 21: 5}
    variables = {
        "Tair_f_inst": 290 + 4 * (empty.lat - 50) + 2 * (empty.lon - 8) + 0.5 * hour,
        "Qair_f_inst": 0.008,
        "Psurf_f_inst": 95_500,
        "Wind_f_inst": 3,
        "SWdown_f_tavg": hour.copy(data=[sunshine.get(h, 0) for h in time.hour]),
        "Rainf_f_tavg": 0,
    }
    return xr.Dataset(
        {n: (empty + v).astype("f4") for n, v in variables.items()}, attrs={"title": "Simulated"}
    )


def write(dataset, path):
    encoding = {name: {"_FillValue": -9999.0} for name in dataset}
    encoding["time"] = {"units": "minutes since 2000-01-01 03:00:00", "dtype": "f8"}
    dataset.to_netcdf(path, encoding=encoding)
    return path


def write_steps(dataset, folder):
    folder.mkdir()
    for number, time in enumerate(dataset.indexes["time"]):
        write(dataset.isel(time=[number]), folder / f"GLDAS_NOAH025_3H.A{time:%Y%m%d.%H%M}.021.nc4")
    return folder


def write_map(path, values, west=8.5, north=51.0, step=0.05):
    height, width = values.shape
    place = {"crs": "EPSG:4326", "transform": from_origin(west, north, step, step)}
    with rasterio.open(path, "w", "GTiff", width, height, 1, dtype="float32", **place) as file:
        file.write(values.astype("f4"), 1)
    return path


def write_chirps(folder, date, rain):
    """The 30 days before a date. `rain` is mm, as a number or a map, by days before."""
    folder.mkdir()
    for back in range(1, 31):
        day = pd.Timestamp(date) - pd.Timedelta(days=back)
        write_map(folder / f"chirps-v2.0.{day:%Y.%m.%d}.tif", np.zeros((10, 10)) + rain.get(back, 0))
    return folder
