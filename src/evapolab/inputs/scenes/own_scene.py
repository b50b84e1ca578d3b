"""A scene from one's own arrays or GeoTIFFs of surface reflectance and temperature."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeGuard

import numpy as np
import pandas as pd
from affine import Affine
from pvlib.solarposition import get_solarposition
from rasterio.crs import CRS
from rasterio.errors import CRSError
from rasterio.windows import Window

from evapolab._messages import Arg, Doubt, Message
from evapolab.errors import InputError, suggest
from evapolab.inputs.files.arguments import FilePath
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.polygons import AreaLike
from evapolab.inputs.geo.rasters import ArraySource, Source
from evapolab.inputs.geo.resampling import Aligned, AlignedSource, cover_sample
from evapolab.inputs.geo.sinusoidal import true_crs
from evapolab.inputs.geo.tiles import open_joined, tile_notes, tiles_of
from evapolab.inputs.scenes.legends import LegendLike
from evapolab.inputs.scenes.opening import with_surroundings
from evapolab.inputs.scenes.quality import Quality
from evapolab.inputs.scenes.scene import BANDS, REFLECTIVE_BANDS, Scene

if TYPE_CHECKING:
    from xarray import DataArray

Band: TypeAlias = "FilePath | np.ndarray | DataArray"
CrsLike: TypeAlias = CRS | str | int
TransformLike: TypeAlias = Affine | Sequence[float]

_RANGES = {**dict.fromkeys(REFLECTIVE_BANDS, (-0.2, 1.6)), "thermal": (170.0, 380.0)}


@dataclass(frozen=True, eq=False)
class OwnImage:
    """Bands masked together: a value that is missing or impossible in one is so in all."""

    bands: Mapping[str, Source]

    def read(self, window: Window) -> dict[str, np.ndarray]:
        values = {name: source.read(window)[name] for name, source in self.bands.items()}
        mask = np.zeros((int(window.height), int(window.width)), np.uint8)
        if "cloud" in values:
            mask[values["cloud"] > 0] = Quality.CLOUD
        known = np.ones(mask.shape, bool)
        for name, (low, high) in _RANGES.items():
            known &= (values[name] >= low) & (values[name] <= high)
        mask[~known & (mask == 0)] = Quality.NO_DATA
        keep = np.where(mask, np.float32(np.nan), np.float32(1))
        return {"mask": mask} | {name: values[name] * keep for name in BANDS}


def _is_labelled(band: Band) -> TypeGuard["DataArray"]:
    return hasattr(band, "dims")


def _grid_of(band: Band, crs: CrsLike | None, transform: TransformLike | None) -> Grid:
    if isinstance(band, str | PathLike):
        return open_joined(Path(band).expanduser()).grid
    if _is_labelled(band) and crs is None and transform is None:
        import rioxarray  # noqa: F401 (adds the .rio accessor)

        rio = band.rio
        crs, transform = (rio.crs, rio.transform(recalc=True)) if rio.crs else (None, None)
    if crs is None or transform is None:
        raise InputError(
            "The arrays do not say where they lie. Give {crs} and {transform}, or DataArrays with a CRS.",
            crs=Arg("crs"),
            transform=Arg("transform"),
        )
    try:
        grid = Grid(CRS.from_user_input(crs), Affine(*tuple(transform)[:6]), _array(band, "red").shape)
    except (CRSError, TypeError) as error:
        raise InputError(
            'Give crs as in "EPSG:32722", and transform as rasterio does ({error}).', error=error
        ) from error
    t = grid.transform
    if t.b or t.d or t.a <= 0 or t.e >= 0:
        raise InputError("The arrays must run from north to south and west to east. Flip or reproject them.")
    return replace(grid, crs=true_crs(grid.crs, t))


def _array(band: Band, name: str) -> np.ndarray:
    if _is_labelled(band):
        band = band.squeeze(drop=True)
        band = band.transpose("y", "x") if set(band.dims) == {"x", "y"} else band
        band = band if band.attrs.get("_FillValue") is None else band.where(band != band.attrs["_FillValue"])
    try:
        with np.errstate(over="ignore"):
            values = np.ma.filled(np.ma.array(band, np.float32, copy=True), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError("The band '{name}' is neither an array of numbers nor a path.", name=name) from error
    if values.ndim != 2 or not values.size:
        raise InputError(
            "The band '{name}' has the shape {shape}. Give rows by columns.", name=name, shape=values.shape
        )
    return values


def _check_values(name: str, sample: np.ndarray) -> None:
    known = sample[np.isfinite(sample) & (sample != 0) & (sample > -999)]
    if not known.size:
        raise InputError(
            "The band '{name}' has no values where the red band lies. Give bands of the same ground.",
            name=name,
        )
    middle = float(np.median(known))
    if name == "thermal" and not 230 < middle < 350:
        cure = (
            Message("Add 273.15 to °C.") if middle < 80 else Message("Apply the product's scale and offset.")
        )
        raise InputError(
            "The thermal band is near {middle:.4g}, but must be surface temperature in kelvin. {cure}",
            middle=middle,
            cure=cure,
        )
    if name != "thermal" and not -0.05 < middle < 1:
        raise InputError(
            "The band '{name}' is near {middle:.4g}, but must be surface reflectance from 0 to 1. Apply the "
            "product's scale and offset.",
            name=name,
            middle=middle,
        )


def make_scene(
    bands: Mapping[str, Band],
    time: datetime | str,
    *,
    crs: CrsLike | None = None,
    transform: TransformLike | None = None,
    name: str = "own scene",
    dem: FilePath | None = None,
    land_cover: FilePath | None = None,
    aoi: "AreaLike | None" = None,
    legend: LegendLike | None = None,
    simulated: bool = False,
) -> Scene:
    """A scene from your own surface reflectance and temperature, treated like Landsat Level-2.

    Parameters
    ----------
    bands
        GeoTIFF paths, DataArrays or plain arrays by name: `blue green red nir swir1 swir2` [0 to 1], `thermal` [K],
        and optionally `cloud` (above 0 where cloudy). Files on another grid than the red band's are aligned to it.
    time
        The overpass with its zone, as in "2021-07-29 13:15Z".
    crs, transform
        Where plain arrays lie, as rasterio gives them.
    name
        What the scene is called in titles and saved runs.
    dem, land_cover, aoi, legend
        As in `open_scene`.
    simulated
        Whether to label the scene, and all that is made from it, as simulated.
    """
    for band in bands:
        if band not in (*BANDS, "cloud"):
            raise InputError(
                "There is no band '{band}'. {hint}", band=band, hint=suggest(band, (*BANDS, "cloud"))
            )
    if missing := [band for band in BANDS if band not in bands]:
        raise InputError(
            "The scene lacks {missing}. Albedo needs six bands, and the balance a thermal one.",
            missing=", ".join(missing),
        )
    try:
        moment = pd.Timestamp(time).tz_convert("UTC")
    except (TypeError, ValueError):
        raise InputError(
            '{time!r} is not a time with a zone. Write it as in "2021-07-29 13:15Z".', time=time
        ) from None

    grid, files = _grid_of(bands["red"], crs, transform), []
    sources: dict[str, Source] = {}
    for band, given in bands.items():
        if isinstance(given, str | PathLike):
            raster = open_joined(Path(given).expanduser())
            sources[band] = AlignedSource(band, Aligned(raster, grid), raster.scale or 1.0, raster.offset)
            sample = cover_sample(Aligned(raster, grid), grid) * (raster.scale or 1.0) + raster.offset
            files += tiles_of(raster.path)
        else:
            sample = _array(given, band)
            placed = hasattr(given, "rio") and given.rio.crs and crs is None
            if sample.shape != grid.shape or (
                placed and not np.allclose(_grid_of(given, None, None).bounds, grid.bounds, rtol=1e-9)
            ):
                raise InputError(
                    "The bands '{band}' and 'red' lie on different grids. Use band.rio.reproject_match(red).",
                    band=band,
                )
            sources[band] = ArraySource({band: sample})
        if band != "cloud":
            _check_values(band, sample[:: max(1, len(sample) // 300)])

    longitude, latitude = grid.centre
    sun = float(get_solarposition(moment, latitude, longitude)["elevation"].iloc[0])
    notes = tile_notes(files)
    if "cloud" not in bands:
        notes.insert(0, Doubt("No cloud mask was given, so cloud counts as land unless it is NaN."))
    scene = Scene(name, "OLI", "own", "surface", moment.to_pydatetime(), sun, grid, OwnImage(sources))
    scene = replace(scene, files=tuple(files), notes=tuple(notes), simulated=simulated)
    return with_surroundings(scene, dem, land_cover, aoi, legend)
