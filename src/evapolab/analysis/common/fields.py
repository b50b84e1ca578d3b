"""Fields: polygons with names, where those of one name are one field."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from evapolab.errors import InputError, suggest
from evapolab.inputs.geo.grid import Grid, transformer
from evapolab.inputs.geo.polygons import PolygonsLike, only_polygons, read_features
from evapolab.inputs.scenes.areas import fits_degrees

DEGREES = "EPSG:4326"
_STRAIGHT_METRES = 300  # an edge this short bends by millimetres in another CRS


class Fields(NamedTuple):
    """With no `crs`, the shapes are in that of whichever grid they are laid on."""

    names: list[str]
    shapes: np.ndarray
    crs: str | None

    def in_crs(self, crs: str, grid: Grid) -> np.ndarray:
        """The shapes in another CRS. One that has no place in it is empty."""
        move = transformer(self.crs or grid.crs.to_wkt(), crs)
        if (source := move.source_crs) is None or source == move.target_crs:
            return self.shapes
        step = _STRAIGHT_METRES / (111_000 if source.is_geographic else 1)
        dense = shapely.segmentize(self.shapes, np.maximum(step, shapely.length(self.shapes) / 10_000))
        moved = shapely.transform(dense, move.transform, interleaved=False)
        moved[~np.isfinite(shapely.bounds(moved)).all(axis=1)] = None
        return only_polygons(moved)


def _names(properties: list[dict[str, object]], column: str | None) -> list[str]:
    columns = list(dict.fromkeys(key for row in properties for key in row))
    if column is not None and column not in columns:
        raise InputError(
            "The polygons have no column '{column}'. {hint}", column=column, hint=suggest(column, columns)
        )
    column = column or next((key for key in columns if key.lower() in ("name", "nome", "nombre", "id")), "")
    names = pd.Series([row.get(column) for row in properties], dtype=object)
    lacking = names.isna() | (names == "")
    if lacking.any():  # an empty cell turns a column of whole numbers into floats
        names[:] = [int(name) if isinstance(name, float) and name.is_integer() else name for name in names]
    return [
        f"polygon {number}" if unnamed else str(name)
        for number, (name, unnamed) in enumerate(zip(names, lacking, strict=True), 1)
    ]


def read_fields(polygons: PolygonsLike, name: str | None = None) -> Fields:
    """In the order of the file. `name` is the column that names them."""
    shapes, properties, crs, _ = read_features(polygons, "polygons")
    parts = defaultdict(list)
    for field, shape, empty in zip(_names(properties, name), shapes, shapely.is_empty(shapes), strict=True):
        if not empty:
            parts[field].append(shape)
    joined = np.array([own[0] if len(own) == 1 else shapely.union_all(own) for own in parts.values()], object)
    if crs is None and fits_degrees(shapely.box(*shapely.total_bounds(joined))):
        crs = DEGREES
    return Fields(list(parts), joined, crs)
