"""Polygons from GeoJSON, KML, GeoPackage and shapefiles, or from objects in memory."""

import glob
import json
import re
import warnings
from collections.abc import Mapping, Sequence
from itertools import compress
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, cast
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import shapely
from defusedxml import ElementTree
from pyproj import CRS
from shapely.errors import ShapelyError
from shapely.geometry import shape as from_mapping
from shapely.geometry.base import BaseGeometry

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.files.archives import is_archive, unpack
from evapolab.inputs.files.arguments import FilePath, Json

if TYPE_CHECKING:
    from geopandas import GeoDataFrame, GeoSeries

PolygonsLike: TypeAlias = "FilePath | BaseGeometry | GeoDataFrame | GeoSeries | Mapping[str, Json]"
AreaLike: TypeAlias = "PolygonsLike | Sequence[float] | np.ndarray"  # the numbers are a box

MAX_BYTES = 500_000_000
_SUFFIXES = (".geojson", ".json", ".kml", ".gpkg", ".shp")
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_SIGNATURES = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a"}
_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
# Hand-written files have spaces round a point's commas, or a comma after it.
_KML_POINT = re.compile(rf"(?<!\S){_NUMBER}(?:(?:\s*,\s*{_NUMBER}){{1,2}}|(?:,{_NUMBER}){{1,2}},)(?!\S)")
# The columns that GDAL adds.
_KML_OWN = "^(id|timestamp|begin|end|altitudeMode|tessellate|extrude|visibility|drawOrder|icon)$"
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, SyntaxError, RuntimeError, ShapelyError)


class Polygons(NamedTuple):
    """Shapes with their properties, their CRS if it is known, and the files they came from."""

    shapes: list[BaseGeometry]
    properties: list[dict[str, object]]
    crs: str | None
    files: tuple[Path, ...] = ()


def read_polygons(thing: PolygonsLike, name: str) -> Polygons:
    """The polygons of a file, geometry, GeoDataFrame or GeoJSON mapping. Points and lines are left out."""
    found = read_features(thing, name)
    kept = ~shapely.is_empty(found.shapes)
    return found._replace(
        shapes=list(compress(found.shapes, kept)), properties=list(compress(found.properties, kept))
    )


def read_features(thing: PolygonsLike, name: str) -> Polygons:
    """As `read_polygons`, but every feature keeps its place: one with no polygon has an empty shape."""
    if isinstance(thing, str | PathLike):
        return _from_file(Path(thing).expanduser().absolute())
    crs = getattr(thing, "crs", None)
    if isinstance(thing, shapely.Geometry):
        features: list[tuple[BaseGeometry | None, dict[str, object]]] = [(thing, {})]
    elif hasattr(thing, "geometry"):
        frame = cast("GeoDataFrame", thing)  # or a GeoSeries, which has no columns
        columns = frame.select_dtypes(exclude="geometry") if hasattr(frame, "columns") else None
        rows = [] if columns is None else columns.to_dict("records")
        features = list(zip(frame.geometry.to_numpy(), rows or [{}] * len(frame), strict=True))
    elif isinstance(thing, dict):
        try:
            given = [
                (f.get("geometry", f), f.get("properties") or {}) for f in thing.get("features", [thing])
            ]
            features = [(from_mapping(shape) if shape else None, dict(row)) for shape, row in given]
            crs = CRS(thing["crs"]["properties"]["name"]) if thing.get("crs") else None
        except _DAMAGE as error:
            raise InputError(
                "{name} is not valid GeoJSON ({error}). Export it again.", name=name, error=error
            ) from error
    else:
        raise InputError(
            "{name} must be a box (west, south, east, north), a polygon file or a geometry.", name=name
        )
    shapes = np.array([shape for shape, _ in features], object)
    if not (abs(shapely.get_coordinates(shapes)) < 1e9).all():
        raise InputError("{name} has coordinates that are not on Earth. Export it again.", name=name)
    shapes = only_polygons(shapely.force_2d(shapes))
    if shapely.is_empty(shapes).all():
        raise InputError(
            "{name} holds no polygon. Draw the area as a polygon, not as points or lines.", name=name
        )
    properties = [{str(column): value for column, value in row.items()} for _, row in features]
    return Polygons(list(shapes), properties, crs.to_wkt() if crs else None)


def only_polygons(shapes: np.ndarray) -> np.ndarray:
    """The ground that each shape covers, as a valid polygon or several. Parts that overlap are joined."""
    shapes = shapes.copy()
    plain = (shapely.get_type_id(shapes) == shapely.GeometryType.POLYGON) & shapely.is_valid(shapes)
    for number in np.flatnonzero(~plain):
        parts = shapely.get_parts(
            shapely.make_valid(shapes[number], method="structure", keep_collapsed=False)
        )
        shapes[number] = shapely.union_all(parts[shapely.area(parts) > 0])
    return shapes


def _from_file(path: Path) -> Polygons:
    name, suffix = path.name, path.suffix.lower()
    if is_archive(path):
        found = [p for p in unpack(path, _is_vector_file).rglob("*") if p.suffix.lower() in _SUFFIXES]
        if len(found) != 1:
            raise InputError(
                "{name} holds {count} polygon files. Unpack it and give one.", name=name, count=len(found)
            )
        return _from_file(found[0])._replace(files=(path,))
    if not path.is_file():
        raise InputError("There is no file {path}. Give a polygon file, or west,south,east,north.", path=path)
    if suffix not in _SUFFIXES:
        raise InputError("{name} is no GeoJSON, KML, GeoPackage or .shp file. Export it as one.", name=name)
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            "{name} is over {mb:g} MB. Export only the polygons you need.", name=name, mb=MAX_BYTES / 1e6
        )
    try:
        if suffix in _SIGNATURES:
            content = _read_layer(path)
        else:
            content = _read_kml(path) if suffix == ".kml" else json.loads(path.read_bytes())
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            "{name} cannot be read ({error}). Export it again from a GIS.", name=name, error=error
        ) from error
    parts = [path.with_suffix(part) for part in _SHAPEFILE_PARTS if suffix == ".shp"]
    if isinstance(content, str):
        raise InputError("{name} is not valid GeoJSON. Export it again from a GIS.", name=name)
    return read_features(content, name)._replace(files=(path, *(p for p in parts if p.is_file())))


def _is_vector_file(name: str) -> bool:
    return name.lower().endswith(_SUFFIXES + _SHAPEFILE_PARTS)


def _read_layer(path: Path) -> "GeoDataFrame":
    import geopandas

    # GDAL goes by content, and some formats point at other files or addresses.
    with path.open("rb") as file:
        if not file.read(16).startswith(_SIGNATURES[path.suffix.lower()]):
            raise ValueError(Message("it is not a {suffix} file", suffix=path.suffix))
    layers = geopandas.list_layers(path).dropna()
    layers = layers[~layers.geometry_type.str.contains("Point|Line")]
    if len(layers) != 1:
        raise InputError(
            "{path} holds {count} polygon layers ({layers}). Export the one polygon layer you mean as a file of "
            "its own.",
            path=path.name,
            count=len(layers),
            layers=", ".join(layers.name),
        )
    return geopandas.read_file(path, layer=layers.name.iloc[0], encoding=_undeclared_encoding(path))


def _undeclared_encoding(path: Path) -> str | None:
    """Of a shapefile that does not state its own, which GDAL would take for Latin-1."""
    parts = {part.suffix.lower(): part for part in path.parent.glob(f"{glob.escape(path.stem)}.???")}
    if path.suffix.lower() != ".shp" or ".cpg" in parts or ".dbf" not in parts:
        return None
    table = parts[".dbf"].read_bytes()
    start = int.from_bytes(table[8:10], "little")
    text = b" ".join([*(table[at : at + 11] for at in range(32, start - 1, 32)), table[start:]])
    if text.decode("utf-8", "ignore").encode() == text:
        return "utf-8"
    return None if table[29:30].strip(b"\0\x57") else "cp1252"  # the byte that names a code page


def _mend(polygon: Element) -> Element:
    """GDAL would silently make numbers of any text, and keep only one of the holes that share a boundary."""
    for ring in polygon.iter("coordinates"):
        points = _KML_POINT.findall(text := ring.text or "")
        if len(points) < 3 or _KML_POINT.sub("", text).strip():
            raise ValueError(
                Message("a polygon needs three or more points of longitude,latitude, parted by spaces")
            )
        ring.text = " ".join(point.rstrip(",") for point in points)
    for boundary in polygon.findall("innerBoundaryIs"):
        for ring in boundary[1:]:
            SubElement(polygon, boundary.tag).append(ring)
        del boundary[1:]
    return polygon


def _read_kml(path: Path) -> "GeoDataFrame":
    """GDAL gets only the placemarks: so it has no link to follow, and one layer in the file's order."""
    import pyogrio

    root = ElementTree.fromstring(path.read_bytes())
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    document = SubElement(kml := Element("kml"), "Document")
    document.extend(root.findall(".//Schema"))
    for given in (marks := root.findall(".//Placemark") or [root]):
        mark = SubElement(document, "Placemark")
        mark.extend(given.findall("description") + given.findall("ExtendedData"))
        SubElement(mark, "MultiGeometry").extend(list(map(_mend, given.findall(".//Polygon"))))
    pyogrio.set_gdal_config_options({"LIBKML_LAUNDER_FIELD_NAMES": "NO"})  # or "área" would be "__rea"
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # of rings that are not closed
        frame = pyogrio.read_dataframe(tostring(kml), on_invalid="fix")
    frame = frame.drop(columns=frame.filter(regex=_KML_OWN).columns).rename(columns={"Name": "name"})
    return frame.assign(name=[mark.findtext("name") for mark in marks])
