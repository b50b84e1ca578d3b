"""The gridded side of `read_weather`."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypedDict, cast

from evapolab._messages import Arg, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.files.arguments import Arguments, FilePath, recorded
from evapolab.inputs.geo.rasters import Raster, open_raster
from evapolab.inputs.tables.station_facts import Facts, settle_facts
from evapolab.inputs.weather.grid_record import WIND_HEIGHT, GriddedWeather
from evapolab.inputs.weather.gridded.chirps import open_chirps
from evapolab.inputs.weather.gridded.era5 import is_era5, open_era5
from evapolab.inputs.weather.gridded.files import GEOTIFF, NETCDF, is_netcdf, read_header
from evapolab.inputs.weather.gridded.gldas import open_gldas
from evapolab.inputs.weather.gridded.reanalysis import Reanalysis
from evapolab.inputs.weather.gridded.stack import Paths, Stack, as_paths, find_files
from evapolab.inputs.weather.record import Weather


class _Ground(TypedDict):
    """The fields of a `Weather` that rain and soil maps add to."""

    rain_grid: Stack | None
    soil_map: Raster | None
    files: tuple[Path, ...]
    simulated: bool
    opened_with: Arguments | None


def is_gridded(path: object) -> bool:
    if isinstance(path, str | os.PathLike):
        (file,) = as_paths(path)
        if file.name.lower().endswith(GEOTIFF):
            raise InputError(
                "{file} is a map, not weather. CHIRPS goes in {rain}, beside a station, GLDAS or ERA5.",
                file=file.name,
                rain=Arg("rain", file.name),
            )
        if file.suffix.lower() in (".grib", ".grb", ".grib2"):
            raise InputError("{file} is GRIB, which is not read. Download it as netCDF.", file=file.name)
        return is_netcdf(file) or os.path.isdir(file)  # noqa: PTH112 (Path.is_dir raises on very long names)
    return isinstance(path, list | tuple)


def tables_among(path: object) -> list[Path]:
    """The CSV files of a list or a folder, unless it has a grid."""
    if isinstance(path, list | tuple):
        files = as_paths(path)
        return files if all(file.suffix.lower() == ".csv" for file in files) else []
    if not (isinstance(path, str | os.PathLike) and os.path.isdir(folder := as_paths(path)[0])):  # noqa: PTH112
        return []
    tables = sorted(file for file in folder.glob("[!.]*") if file.suffix.lower() == ".csv")
    return tables if tables and not any(map(is_netcdf, folder.rglob("*"))) else []


def written(given: Paths | None) -> Path | list[Path] | None:
    if given is None:
        return None
    return as_paths(given) if isinstance(given, list | tuple) else as_paths(given)[0]


def _with_ground(
    source: Weather | Reanalysis, opened_with: Arguments | None, rain: Paths | None, soil: FilePath | None
) -> _Ground:
    chirps = None if rain is None else open_chirps(rain)
    soil_map = None if soil is None else open_raster(soil)
    return {
        "rain_grid": chirps,
        "soil_map": soil_map,
        "files": (*source.files, *(chirps.files if chirps else ()), *([soil_map.path] if soil_map else [])),
        "simulated": source.simulated or bool(chirps and chirps.simulated),
        "opened_with": opened_with
        and {**opened_with, **(recorded(rain=written(rain), soil=written(soil)) or {})},
    }


def station_with_ground(station: Weather, rain: Paths | None, soil: FilePath | None) -> Weather:
    return replace(station, **_with_ground(station, station.opened_with, rain, soil))


def _open_product(path: Paths, elevation: float | None) -> Reanalysis:
    files = find_files(
        path,
        lambda name: name.endswith(NETCDF) and "chirps" not in name,
        Message("GLDAS files (.nc4) or ERA5 files (.nc). For a station, give its table and not the folder"),
    )
    if other := [file.name for file in files if not is_netcdf(file)]:
        raise InputError(
            "{file} is not a GLDAS file (.nc4) or an ERA5 file (.nc). Give those, or one station's table.",
            file=other[0],
        )
    if re.match(r"M[OYC]D\d\d", files[0].name):
        raise InputError(
            "{file} is MODIS as netCDF, which is not read. MODIS is read as GeoTIFF or HDF4: in AppEEARS, choose "
            "GeoTIFF.",
            file=files[0].name,
        )
    return open_era5(files, elevation) if is_era5(read_header(files[0])) else open_gldas(files)


def read_gridded(
    path: Paths,
    rain: Paths | None,
    soil: FilePath | None,
    wind_height: float | None,
    for_stations: Mapping[str, object],
) -> GriddedWeather:
    facts = {"wind_height": wind_height, "elevation": for_stations.get("elevation"), "timezone": "UTC"}
    settled = settle_facts(
        cast(Facts, facts), {"wind_height": WIND_HEIGHT}, "", optional=["elevation"]
    ).numbers
    height, product = settled["wind_height"], _open_product(path, settled.get("elevation"))
    used = {} if product.elevation is None else {"elevation": product.elevation}
    if given := [
        name for name, value in for_stations.items() if value not in (None, {}) and name not in used
    ]:
        raise InputError(
            "Leave out {names}: {label} is a grid, not a station's table. For one cell as a station, use "
            "read_weather(path).at(latitude, longitude).",
            names=joined(map(Arg, given), ", "),
            label=product.label,
        )
    cells = (
        Message("one cell for every pixel")
        if product.is_one_cell
        else Message("cells of {step:g}°", step=product.cells.latitude.step)
    )
    note = Message(
        "The weather is {label}, a model with {cells} and wind at {height:g} m; it misses local effects such as "
        "irrigation.",
        label=product.label,
        cells=cells,
        height=height,
    )
    opened_with = recorded(path=written(path), wind_height=wind_height, **used)
    ground = _with_ground(product, opened_with, rain, soil)
    return GriddedWeather(product, height, notes=(note, *product.notes), **ground)
