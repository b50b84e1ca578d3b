"""Polygons from GeoJSON, KML, GeoPackage and shapefiles, or from objects in memory."""

import json
from pathlib import Path
from typing import Any

import shapely
from defusedxml import ElementTree
from pyproj import CRS
from shapely.errors import ShapelyError
from shapely.geometry import shape as from_mapping

from evapolab.errors import InputError
from evapolab.inputs.archives import is_archive, unpack

MAX_BYTES = 500_000_000
_SUFFIXES = (".geojson", ".json", ".kml", ".gpkg", ".shp")
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_SIGNATURES = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a"}
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, SyntaxError, RuntimeError, ShapelyError)


def polygons_in(thing: Any, name: str) -> tuple[Any, str | None]:
    """All polygons of a geometry, GeoDataFrame or GeoJSON mapping as one shape, and its CRS if known."""
    crs = getattr(thing, "crs", None)
    if isinstance(thing, shapely.Geometry):
        shapes = [thing]
    elif hasattr(thing, "geometry"):
        shapes = list(thing.geometry)
    elif isinstance(thing, dict):
        try:
            geometries = [feature.get("geometry", feature) for feature in thing.get("features", [thing])]
            shapes = [from_mapping(geometry) for geometry in geometries if geometry]
            crs = CRS(thing["crs"]["properties"]["name"]) if thing.get("crs") else None
        except _DAMAGE as error:
            raise InputError(f"{name} is not valid GeoJSON ({error}). Export it again.") from error
    else:
        raise InputError(f"{name} must be a box (west, south, east, north), a polygon file or a geometry.")
    if not (abs(shapely.get_coordinates(shapes)) < 1e9).all():
        raise InputError(f"{name} has coordinates that are not on Earth. Export it again.")
    parts = shapely.get_parts(shapely.make_valid(shapes)) if shapes else []
    polygons = [shapely.force_2d(part) for part in parts if part.area > 0]
    if not polygons:
        raise InputError(f"{name} holds no polygon. Draw the area as a polygon, not as points or lines.")
    return shapely.union_all(polygons), crs.to_wkt() if crs else None


def read_polygons(path: Path) -> tuple[Any, str | None, tuple[Path, ...]]:
    """The polygons of a file as one shape, its CRS if known, and the files that were read."""
    if is_archive(path):
        found = [p for p in unpack(path, _is_vector_file).rglob("*") if p.suffix.lower() in _SUFFIXES]
        if len(found) != 1:
            raise InputError(f"{path.name} holds {len(found)} polygon files. Unpack it and give one.")
        return *read_polygons(found[0])[:2], (path,)
    suffix = path.suffix.lower()
    if not path.is_file():
        raise InputError(f"There is no file {path}. Give a polygon file, or west,south,east,north.")
    if suffix not in _SUFFIXES:
        raise InputError(f"{path.name} is no GeoJSON, KML, GeoPackage or .shp file. Export it as one.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path.name} is over {MAX_BYTES / 1e6:g} MB. Export only the polygons you need.")
    try:
        if suffix in _SIGNATURES:
            content = _read_layer(path)
        else:
            content = _read_kml(path) if suffix == ".kml" else json.loads(path.read_bytes())
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{path.name} cannot be read ({error}). Export it again from a GIS.") from error
    parts = [path.with_suffix(part) for part in _SHAPEFILE_PARTS if suffix == ".shp"]
    return *polygons_in(content, path.name), (path, *(part for part in parts if part.is_file()))


def _is_vector_file(name: str) -> bool:
    return name.lower().endswith(_SUFFIXES + _SHAPEFILE_PARTS)


def _read_layer(path: Path) -> Any:
    import geopandas

    # GDAL goes by content, and some formats point at other files or addresses.
    with path.open("rb") as file:
        if not file.read(16).startswith(_SIGNATURES[path.suffix.lower()]):
            raise ValueError(f"it is not a {path.suffix} file")
    layers = geopandas.list_layers(path).dropna()
    layers = layers[~layers.geometry_type.str.contains("Point|Line")]
    if len(layers) != 1:
        raise InputError(
            f"{path.name} holds {len(layers)} polygon layers ({', '.join(layers.name)}). "
            "Export the one polygon layer you mean as a file of its own."
        )
    return geopandas.read_file(path, layer=layers.name.iloc[0], columns=[])


def _read_kml(path: Path) -> Any:
    def rings(polygon: Any, side: str) -> list[list[tuple[float, ...]]]:
        texts = [e.text for e in polygon.iterfind(f"{{*}}{side}BoundaryIs//{{*}}coordinates")]
        return [[tuple(map(float, point.split(",")[:2])) for point in text.split()] for text in texts]

    polygons = ElementTree.fromstring(path.read_bytes()).iterfind(".//{*}Polygon")
    return shapely.GeometryCollection(
        [shapely.Polygon(rings(polygon, "outer")[0], rings(polygon, "inner")) for polygon in polygons]
    )
