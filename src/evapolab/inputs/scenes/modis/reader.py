"""From MODIS granules to a `Scene` on a north-up grid in metres."""

import datetime as dt
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from affine import Affine
from rasterio.crs import CRS

from evapolab._messages import Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.geo.coordinates import Coordinates
from evapolab.inputs.geo.grid import Bounds, Grid, transformer
from evapolab.inputs.geo.polygons import AreaLike
from evapolab.inputs.geo.tiles import tile_notes
from evapolab.inputs.scenes.areas import bounds_in_degrees
from evapolab.inputs.scenes.modis.files import NoHdfReaderError
from evapolab.inputs.scenes.modis.granules import (
    Granule,
    by_occasion,
    by_product,
    check_stored,
    granule_files,
    read_granule,
)
from evapolab.inputs.scenes.modis.image import ModisImage, sun, utc_hour
from evapolab.inputs.scenes.modis.mosaic import Mosaic
from evapolab.inputs.scenes.modis.products import ENCODINGS
from evapolab.inputs.scenes.scene import Scene

_NEEDED = {"reflectance": [f"b{band}" for band in range(1, 8)], "fine": ["b1", "b2"], "temperature": ["lst"]}
_WIDEST_UTM = 6.0  # degrees
_LACKING = {
    "state": Doubt("There is no state layer, so only the temperature product's gaps mask cloud."),
    "qc_day": Doubt("There is no QC_Day layer, so doubtful temperatures are not masked."),
    "view_time": Doubt("There is no Day_view_time layer, so the satellite's usual hour is taken."),
    "view_angle": Message("There is no Day_view_angl layer, so the temperature's view angle is not limited."),
    "emissivity_31": Message("There is no Emis_31 layer, so the product's emissivity is unknown."),
    "emissivity_32": Message("There is no Emis_32 layer, so the product's emissivity is unknown."),
}


def _some(granules: Sequence[Granule]) -> str:
    """One file of each product, date and tile."""
    kinds = list({(g.code, g.occasion, g.tile): g for g in granules}.values())
    return ", ".join(map(str, kinds[:6])) + (", ..." if len(kinds) > 6 else "")


def _gather(paths: Sequence[Path], with_partners: bool) -> list[Granule]:
    given, strangers = [read_granule(path) for path in paths], []
    unread: NoHdfReaderError | None = None
    if with_partners:
        for path in set(granule_files(paths[0].parent)) - {paths[0]}:
            try:
                strangers.append(read_granule(path))
            except InputError as error:  # another date's damaged file is not this scene's concern
                unread = error if isinstance(error, NoHdfReaderError) else unread
        given += sorted((g for g in strangers if g.occasion == given[0].occasion), key=lambda g: g.path)
    groups = by_occasion(part for granule in given for part in by_product(granule))
    if not groups:
        raise InputError(
            "{some} is no scene. A scene needs MOD09GA with MOD11A1, or MOD09A1 with MOD11A2.",
            some=_some(given),
        )
    if len(groups) > 1:
        raise InputError(
            "These are not of one day and satellite: {some}. Give the files of one date, or one granule, whose "
            "partners are then found beside it. For many dates, run a series.",
            some=_some(given),
        )
    granules = groups[0]
    for role, needed in _NEEDED.items():
        own = [granule for granule in granules if granule.role == role]
        if not own and role != "fine":
            if unread:
                raise unread
            fault = Message(
                "{some} needs {product} of the same day and tile. Put it in the same folder.",
                some=_some(granules),
                product=granules[0].satellite + granules[0].code_for(role),
            )
            if near := sorted((other for other in strangers if other.role == role), key=lambda g: g.path):
                fault += " " + Message(
                    "Beside it there is only {some}, which does not match.", some=_some(near)
                )
            raise InputError(fault)
        if own and (absent := [ENCODINGS[n].names for n in needed if not any(n in g.layers for g in own)]):
            raise InputError(
                "{some} lacks the layers {absent}. Export them too.",
                some=_some(own),
                absent=", ".join(absent),
            )
    tiles = [{g.tile for g in granules if g.role == role} for role in _NEEDED]
    if len({frozenset(found) for found in tiles if found and "" not in found}) > 1:
        raise InputError(
            "These are not of the same tiles: {some}. Give every product for each tile.", some=_some(granules)
        )
    return granules


def _extent(granules: Sequence[Granule]) -> Bounds:
    """West, south, east and north of the granules, leaving out what lies off the edge of the Earth."""
    points = []
    layers = {(v.transform, v.shape): v for granule in granules for v in granule.layers.values()}
    for layer in layers.values():
        columns, rows = np.meshgrid(np.linspace(0, layer.shape[1], 61), np.linspace(0, layer.shape[0], 61))
        t = layer.transform
        x, y = columns * t.a + rows * t.b + t.c, columns * t.d + rows * t.e + t.f
        longitude, latitude = transformer(layer.crs.to_wkt(), "EPSG:4326").transform(x, y)
        back = transformer("EPSG:4326", layer.crs.to_wkt()).transform(longitude, latitude)[0]
        points.append(np.stack([longitude, latitude])[:, np.isclose(back, x, rtol=1e-6, atol=1e-3)])
    found = np.concatenate(points, axis=1)
    if not found.size:
        raise InputError("{some} lies nowhere on Earth. Export it again with its CRS.", some=_some(granules))
    return (*found.min(axis=1), *found.max(axis=1))


def _shared(first: Bounds, second: Bounds) -> Bounds | None:
    west, south, east, north = (*map(max, first[:2], second[:2]), *map(min, first[2:], second[2:]))
    return (west, south, east, north) if west < east and south < north else None


def _grid(granules: Sequence[Granule], wanted: Bounds | None) -> Grid:
    """It depends on the area and the tiles alone, so that every date of a series has the same one."""
    box: Bounds | None = (-180.0, -90.0, 180.0, 90.0)
    for role in {granule.role for granule in granules}:
        box = box and _shared(box, _extent([granule for granule in granules if granule.role == role]))
    if not box:
        raise InputError(
            "These do not cover the same ground: {some}. Give products of one place.", some=_some(granules)
        )
    if wanted and _shared(box, wanted):  # an area that misses is refused later, with the scene's extent
        box = wanted
    longitude, latitude = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
    if box[2] - box[0] <= _WIDEST_UTM and abs(latitude) < 80:
        crs = CRS.from_epsg((32601 if latitude >= 0 else 32701) + int((longitude + 180) % 360 // 6))
    else:
        crs = CRS.from_proj4(
            f"+proj=laea +lat_0={round(latitude)} +lon_0={round(longitude)} +datum=WGS84 +units=m"
        )
    left, bottom, right, top = np.array(transformer("EPSG:4326", crs.to_wkt()).transform_bounds(*box)) / 1000
    left, bottom, right, top = math.floor(left), math.floor(bottom), math.ceil(right), math.ceil(top)
    per_km = 4 if any(granule.role == "fine" for granule in granules) else 2
    transform = Affine(1000 / per_km, 0, 1000 * left, 0, -1000 / per_km, 1000 * top)
    return Grid(crs, transform, ((top - bottom) * per_km, (right - left) * per_km))


def _overpass(mosaic: Mosaic) -> dt.datetime:
    """The median time of the pixels. A granule's date is the UTC day; a composite takes its middle one."""
    known = np.isfinite(mosaic.read("temperature", "view_time"))
    hours = utc_hour(mosaic, Coordinates(mosaic.grid).read(mosaic.window)["longitude"])
    hour = float(np.nanquantile(hours[known] if known.any() else hours, 0.5, method="lower"))
    date, _, days = mosaic.granules[0].occasion
    if days > 1:
        date += dt.timedelta(min(4, (dt.date(date.year, 12, 31) - date).days // 2 + 1))
    return dt.datetime.combine(date, dt.time(), dt.UTC) + dt.timedelta(seconds=round(3600 * hour))


def open_modis(paths: Sequence[Path], aoi: "AreaLike | None", with_partners: bool = False) -> Scene:
    """The scene of one date's granules, on a grid round the area if that is known in degrees."""
    wanted = None if aoi is None else bounds_in_degrees(aoi)
    granules = _gather(paths, with_partners)
    check_stored(granules)
    first, grid = granules[0], _grid(granules, wanted)
    coarse = grid.thinned(math.ceil(max(grid.shape) / 64))
    sample = Mosaic(granules, coarse, coarse.window)  # its medians stand for the scene, clouded or not
    time = _overpass(sample)
    image = ModisImage(tuple(granules), grid, time.timetuple().tm_yday)
    held = {name for g in granules for name in g.layers if g.role == "temperature" or name == "state"}
    notes: list[str] = [note for name, note in _LACKING.items() if name not in held]
    notes += tile_notes(granule.path for granule in granules)
    if first.occasion[2] > 1:
        notes.append(
            Doubt(
                "These 8-day products have no single overpass: neighbouring pixels come from different days, and "
                "Ts is a mean of the clear ones. They are taken as of {date}, so ET is a rough value for the "
                "period and cannot be set against a tower's overpass.",
                date=time.date(),
            )
        )
    if first.satellite == "MYD":
        notes.append(Message("Where Aqua's band 6 has no value, the mean of bands 5 and 7 stands in for it."))
    return Scene(
        name=" ".join([first.satellite, str(first.date), *sorted({g.tile for g in granules} - {""})]),
        sensor="MODIS",
        platform="Aqua" if first.satellite == "MYD" else "Terra",
        level="surface",
        time=time,
        sun_elevation=math.degrees(math.asin(np.nanmedian(sun(sample, image.day_of_year)["cos_zenith"]))),
        grid=grid,
        image=image,
        files=tuple(dict.fromkeys(granule.path for granule in granules)),
        notes=tuple(notes),
        simulated=any(granule.simulated for granule in granules),
    )
