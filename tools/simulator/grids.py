"""Rain that differs from place to place, and the imperfect grids that report weather: GLDAS and CHIRPS."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from pyproj import Transformer
from scipy.ndimage import gaussian_filter, map_coordinates, uniform_filter, zoom

from simulator.area import Area
from simulator.energy import LAPSE
from simulator.weather import Site, saturation

Showers = Mapping[date, np.ndarray]
Box = tuple[float, float, float, float]  # west, south, east, north
FILL = -9999.0
ORIGIN = pd.Timestamp("2000-01-01 03:00")


def showers(area: Area, weather: pd.DataFrame, rng: np.random.Generator) -> Showers:
    """For each day of rain, a map of how many times the region's mean falls on each pixel."""
    small = Area(area.crs, area.west, area.north, area.side / 32, 32)
    wetter, maps = 0.2 * small.pattern(rng, 30_000), {}
    for day in sorted(set(weather.index[weather["rain"] > 0].date)):
        depth = np.maximum(np.exp(wetter + 0.55 * small.pattern(rng, 6000, 18_000)) - 0.35, 0)
        maps[day] = zoom(depth / depth.mean(), area.pixels / 32, order=1).astype(np.float32)
    return maps


def weather_in(weather: pd.DataFrame, maps: Showers, pixel: tuple[int, int]) -> pd.DataFrame:
    """The weather with the rain of one pixel."""
    shares = np.array([maps[day][pixel] if day in maps else 0 for day in weather.index.date])
    return weather.assign(rain=np.round(weather["rain"] * shares / 0.2) * 0.2)


class _Cells:
    """Cells of `step` degrees that fill a box, latitude rising with the row."""

    def __init__(self, area: Area, box: Box, step: float) -> None:
        self.lon = np.arange(box[0] + step / 2, box[2], step)
        self.lat = np.arange(box[1] + step / 2, box[3], step)
        to_area = Transformer.from_crs("EPSG:4326", area.crs, always_xy=True)
        x, y = to_area.transform(*np.meshgrid(self.lon, self.lat))
        self._pixels = [(area.north - y) / area.pixel, (x - area.west) / area.pixel]
        self._width = round(step * 108_000 / area.pixel)

    def means(self, values: np.ndarray) -> np.ndarray:
        return map_coordinates(uniform_filter(values, self._width), self._pixels, order=0, mode="nearest")

    def errors(self, rng: np.random.Generator, count: int, memory: float, reach: float = 2) -> np.ndarray:
        """Of standard deviation 1, alike over `memory` steps and `reach` cells."""
        noise = rng.normal(size=(count, len(self.lat), len(self.lon)))
        smooth = gaussian_filter(noise, (memory, reach, reach), mode="wrap")
        return smooth / smooth.std()

    def write(self, path: Path, data: xr.Dataset, title: str, axes: tuple[str, str] = ("lat", "lon")) -> None:
        data = data.assign_coords(
            lat=("lat", self.lat.astype("f4"), {"units": "degrees_north", "standard_name": "latitude"}),
            lon=("lon", self.lon.astype("f4"), {"units": "degrees_east", "standard_name": "longitude"}),
        ).assign_attrs(title=title, source="Simulated by evapolab")
        packed = {"zlib": True, "complevel": 9, "dtype": "f4", "_FillValue": FILL, "missing_value": FILL}
        encoding = {name: packed | {"chunksizes": data[name].shape} for name in data if data[name].ndim == 3}
        data.rename(lat=axes[0], lon=axes[1]).to_netcdf(path, engine="netcdf4", encoding=encoding)


def write_gldas(
    path: Path, area: Area, box: Box, site: Site, elevation: np.ndarray, seasons: list[pd.DataFrame],
    rng: np.random.Generator,
) -> None:  # fmt: skip
    """A reanalysis that is too warm, dry, windy and sunny, and that misses part of each day's weather."""
    cells, instants, means = _Cells(area, box, 0.25), [], []
    for season in seasons:
        utc = season.set_axis(season.index - pd.Timedelta(hours=site.utc_offset))
        means.append(utc.resample("3h", label="right").mean().iloc[1:-1])
        instants.append(utc.rolling(2).mean().shift(-1, freq="15min").loc[means[-1].index])
    now, before, height = pd.concat(instants), pd.concat(means), cells.means(elevation)

    def true(table: pd.DataFrame, name: str) -> np.ndarray:
        return table[name].to_numpy()[:, None, None]

    def error(spread: float, memory: float = 3) -> np.ndarray:
        return spread * cells.errors(rng, len(now), memory)

    air = true(now, "air") - LAPSE * (height - site.elevation) + 0.8 + error(0.8, 1.5)
    pressure = 101.3 * np.exp(-height / 8600) + error(0.1, 8)
    vapour = np.minimum(true(now, "vapour") * (0.92 + error(0.06)), saturation(air))
    wind = true(now, "wind") * np.log(10 / 0.015) / np.log(2 / 0.015) * 1.12 * np.exp(error(0.18, 1.5))
    rain = true(before, "rain") / 1800 * np.exp(error(0.5, 1) - 0.125)
    variables = {  # values, the power of two to which they are rounded, and units
        "Tair_f_inst": (air, -3, "K"),
        "Qair_f_inst": (0.622 * vapour / (pressure - 0.378 * vapour), -14, "kg kg-1"),
        "Psurf_f_inst": (1000 * pressure, 5, "Pa"),
        "Wind_f_inst": (wind, -4, "m s-1"),
        "SWdown_f_tavg": (true(before, "shortwave") * (1.03 + error(0.035)), 1, "W m-2"),
        "LWdown_f_tavg": (true(before, "longwave") - 5 + error(7), 1, "W m-2"),
        "Rainf_f_tavg": (rain, -17, "kg m-2 s-1"),
    }
    minutes = ((now.index - ORIGIN) / pd.Timedelta(minutes=1)).to_numpy()
    data = xr.Dataset(
        {"time_bnds": (("time", "bnds"), np.transpose([minutes - 180, minutes]))},
        {"time": ("time", minutes, {"units": f"minutes since {ORIGIN}", "bounds": "time_bnds"})},
    )
    for name, (values, power, units) in variables.items():
        facts = {"units": units, "cell_methods": "time: point" if name.endswith("inst") else "time: mean"}
        data[name] = ("time", "lat", "lon"), np.round(values / 2.0**power) * 2.0**power, facts
    cells.write(path, data, "Simulated weather in the layout of GLDAS-2.1 Noah, 3-hourly")


def write_chirps(
    path: Path, area: Area, box: Box, rain: pd.Series, maps: Showers, rng: np.random.Generator
) -> None:
    """Daily rain as a satellite would guess it: depths off by half, and some light showers missed."""
    cells = _Cells(area, box, 0.05)
    depth = np.exp(0.4 * cells.errors(rng, len(rain), 0, 1.5) + rng.normal(-0.1, 0.25, (len(rain), 1, 1)))
    for guess, day, mean in zip(depth, rain.index.date, rain, strict=True):
        guess *= mean * cells.means(maps[day]) if mean else 0
    depth[depth < rng.uniform(0, 3, (len(rain), 1, 1))] = 0
    days = (rain.index - pd.Timestamp("1980-01-01")).days.to_numpy("f4")
    data = xr.Dataset(
        {"precip": (("time", "lat", "lon"), np.round(depth * 8) / 8, {"units": "mm/day"})},
        {"time": ("time", days, {"units": "days since 1980-1-1 0:0:0", "calendar": "gregorian"})},
    )
    cells.write(path, data, "Simulated daily rain in the layout of CHIRPS", ("latitude", "longitude"))
