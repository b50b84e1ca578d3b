"""The place and the dates that a user asks for, checked."""

import hashlib
import math
import re
from collections.abc import Iterable
from datetime import date

import numpy as np
import shapely
from affine import Affine
from pyproj import Geod
from shapely.geometry.base import BaseGeometry

from evapolab._messages import Arg
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid, transformer
from evapolab.inputs.geo.polygons import AreaLike
from evapolab.inputs.scenes.areas import fits_degrees, in_pixels, shape_of

MAX_DEGREES = 3.0


def outline_of(area: AreaLike) -> BaseGeometry:
    """A box, a point with a radius, or polygons, as a shape in degrees."""
    if isinstance(area, tuple | list | np.ndarray) and len(area) == 3:
        shape, crs = _square(area), None
    else:
        shape, crs, _ = shape_of(area)
    if crs is not None:
        to_degrees = transformer(crs, "EPSG:4326").transform
        shape = shapely.transform(shape, lambda xy: np.column_stack(to_degrees(*xy.T)))
    if not fits_degrees(shape):
        raise InputError("The area must be in degrees, longitude first, or in a file that states its CRS.")
    west, south, east, north = shape.bounds
    if not (0 < east - west <= MAX_DEGREES and north - south <= MAX_DEGREES):
        raise InputError(
            "The area is over {most:g}° across, more than a Landsat scene, or crosses longitude 180°. "
            "Choose a smaller one.",
            most=MAX_DEGREES,
        )
    return shape


def _square(area: Iterable[float]) -> BaseGeometry:
    try:
        longitude, latitude, radius = map(float, area)
    except (TypeError, ValueError):
        longitude = latitude = radius = math.nan
    if not (abs(longitude) <= 180 and abs(latitude) <= 85 and 0.03 <= radius <= 150):
        raise InputError(
            "The area is {area!r}. Give a longitude (-180 to 180), a latitude (-85 to 85) and a radius (0.03 to "
            "150 km), in that order.",
            area=area,
        )
    x, y, _ = Geod(ellps="WGS84").fwd([longitude] * 4, [latitude] * 4, [0, 90, 180, 270], [radius * 1e3] * 4)
    return shapely.box(min(x), min(y), max(x), max(y))


def fingerprint(outline: BaseGeometry, *more: str) -> str:
    """A short name that is the same for the same area."""
    text = shapely.to_wkt(outline.normalize(), rounding_precision=6)
    return hashlib.sha256("\n".join([text, *more]).encode()).hexdigest()[:32]


def dates_of(start: str | date, end: str | date) -> tuple[date, date]:
    first, last = _day(start, Arg("start")), _day(end, Arg("end"))
    if first > last:
        raise InputError("The start, {first}, is after the end, {last}. Swap them.", first=first, last=last)
    return first, last


def _day(value: str | date, name: str) -> date:
    try:
        return date.fromisoformat(re.split("[T ]", str(value).strip())[0])
    except ValueError:
        raise InputError(
            "{name} is '{value}'. Give a date as YYYY-MM-DD, such as 2023-07-31.", name=name, value=value
        ) from None


def grid_around(outline: BaseGeometry, like: Grid, margin: int = 0) -> Grid:
    """The smallest grid with the pixels of `like` that holds the outline. It may reach beyond `like`."""
    left, top, right, bottom = in_pixels(outline, "EPSG:4326", like).bounds
    left, top = math.floor(left) - margin, math.floor(top) - margin
    shape = (math.ceil(bottom) + margin - top, math.ceil(right) + margin - left)
    return Grid(like.crs, like.transform * Affine.translation(left, top), shape)
