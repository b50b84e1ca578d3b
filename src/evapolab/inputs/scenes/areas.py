"""The area of interest: a box or polygons, and a scene cut down to it."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely
from affine import Affine
from rasterio.features import geometry_mask
from rasterio.windows import Window
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.files.arguments import recorded
from evapolab.inputs.geo.grid import Bounds, Grid, transformer
from evapolab.inputs.geo.polygons import AreaLike, read_polygons
from evapolab.inputs.geo.rasters import CroppedSource, Source
from evapolab.inputs.scenes.quality import Quality
from evapolab.inputs.scenes.scene import Scene


@dataclass(frozen=True, eq=False)
class Area:
    """A window of a grid, with the outline in that grid's columns and rows unless the area is a box.

    `written` is the area as a saved run can hold it: four numbers, a path or GeoJSON.
    """

    window: Window
    outline: BaseGeometry | None
    files: tuple[Path, ...]
    notes: tuple[str, ...]
    written: AreaLike


@dataclass(frozen=True, eq=False)
class OutlinedImage:
    """An image without the pixels whose centres lie outside an outline."""

    image: Source
    outline: BaseGeometry

    def read(self, window: Window) -> dict[str, np.ndarray]:
        corner = Affine.translation(window.col_off, window.row_off)
        outside = geometry_mask([self.outline], (int(window.height), int(window.width)), corner)
        blank: dict[str, np.generic] = {
            "mask": np.uint8(Quality.OUTSIDE_AREA),
            "thermal_cell": np.int32(0),
            "water_flag": np.False_,
        }
        layers = self.image.read(window).items()
        return {name: np.where(outside, blank.get(name, np.float32(np.nan)), layer) for name, layer in layers}


def shape_of(aoi: AreaLike) -> tuple[BaseGeometry, str | None, tuple[Path, ...]]:
    if (box := _as_box(aoi)) is not None:
        return box, None, ()
    shapes, _, crs, files = read_polygons(aoi, Arg("aoi"))
    return shapely.union_all(shapes), crs, files


def fits_degrees(shape: BaseGeometry) -> bool:
    west, south, east, north = shape.bounds
    return max(abs(west), abs(east)) <= 180 and max(abs(south), abs(north)) <= 90


def bounds_in_degrees(aoi: AreaLike) -> Bounds | None:
    """None for an area that is given in the CRS of a scene."""
    shape, crs, _ = shape_of(aoi)
    if crs is None:
        return shape.bounds if fits_degrees(shape) else None
    return transformer(crs, "EPSG:4326").transform_bounds(*shape.bounds)


def find_area(aoi: AreaLike, grid: Grid) -> Area:
    """Place a box, a polygon file, a GeoDataFrame or a geometry on the grid."""
    shape, crs, files = shape_of(aoi)
    outline = in_pixels(shape, crs, grid)
    whole = shapely.box(0, 0, grid.shape[1], grid.shape[0])
    inside = outline.intersection(whole)
    if inside.area < 1e-9:
        west, south = grid.to_lonlat(*grid.bounds[:2])
        east, north = grid.to_lonlat(*grid.bounds[2:])
        raise InputError(
            "The area does not overlap the scene, which spans about west {west:.3f}, south {south:.3f}, east "
            "{east:.3f}, north {north:.3f}. Check the CRS, and that longitude comes before latitude.",
            west=west,
            south=south,
            east=east,
            north=north,
        )
    left, top, right, bottom = np.round(inside.bounds, 3)
    left, top = math.floor(left), math.floor(top)
    window = Window(left, top, max(math.ceil(right) - left, 1), max(math.ceil(bottom) - top, 1))
    share = inside.area / outline.area
    note = Message("Only {share:.0f} % of the area lies within the scene.", share=100 * share)
    notes = (note,) if share < 0.99 else ()
    if _as_box(aoi) is not None:
        return Area(window, None, files, notes, list(shape.bounds))
    if files or (isinstance(aoi, dict) and recorded(aoi=aoi)):
        return Area(window, outline, files, notes, files[0] if files else aoi)
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return Area(window, outline, files, notes, {**shape.__geo_interface__, **named})


def cut_to(scene: Scene, area: Area) -> Scene:
    image = scene.image if area.outline is None else OutlinedImage(scene.image, area.outline)
    # Names that shared a source go on sharing one.
    cropped = {id(source): CroppedSource(source, area.window) for source in scene.ancillary.values()}
    return replace(
        scene,
        grid=scene.grid.crop(area.window),
        image=CroppedSource(image, area.window),
        ancillary={name: cropped[id(source)] for name, source in scene.ancillary.items()},
        files=scene.files + area.files,
        notes=scene.notes + area.notes,
    )


def _as_box(aoi: AreaLike) -> BaseGeometry | None:
    """The box that four numbers give, as a sequence or as text with commas; None for anything else."""
    if isinstance(aoi, str) and aoi.count(",") == 3 and not any(c.isalpha() for c in aoi):
        aoi = aoi.strip("()[] ").split(",")
    if not isinstance(aoi, tuple | list | np.ndarray):
        return None
    try:
        west, south, east, north = map(float, aoi)
    except (TypeError, ValueError):
        west = south = east = north = math.nan
    if not (-1e9 < west < east < 1e9 and -1e9 < south < north < 1e9):
        raise InputError(
            "{name} is {value!r}. A box is four numbers: west, south, east, north, with west less than east and south "
            "less than north.",
            name=Arg("aoi"),
            value=aoi,
        )
    return shapely.box(west, south, east, north)


def in_pixels(shape: BaseGeometry, crs: str | None, grid: Grid) -> BaseGeometry:
    """The shape in columns and rows. Without a CRS it is in degrees if it can be, else in the grid's."""
    west, south, east, north = shape.bounds
    if crs is None and not fits_degrees(shape):
        shape, crs = translate(shape, yoff=grid.northing_shift(north)), grid.crs.to_wkt()
    to_grid = transformer(crs or "EPSG:4326", grid.crs.to_wkt())

    def place(points: np.ndarray) -> np.ndarray:
        rows, columns = grid.position(*to_grid.transform(points[:, 0], points[:, 1]))
        return np.column_stack([columns, rows])

    # Straight edges bend in another CRS, so they get more points first.
    placed = shapely.transform(shape.segmentize(max(east - west, north - south) / 100), place)
    if not np.isfinite(shapely.get_coordinates(placed)).all():
        return shapely.Polygon()
    return placed if placed.is_valid else placed.buffer(0)
