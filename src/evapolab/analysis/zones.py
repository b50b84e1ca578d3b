"""Statistics of layers by land-cover class, polygon or control point.

Each function returns a row for every run, zone and layer. A zone with no clear pixel keeps its row, with
n = 0.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
import shapely
from affine import Affine
from rasterio.features import geometry_mask
from rasterio.windows import Window

from evapolab._messages import Arg, Message
from evapolab.analysis.common import point_pixels
from evapolab.analysis.common.labels import Runs, labelled
from evapolab.errors import InputError, suggest
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.ground import Ground
from evapolab.inputs.geo.polygons import Polygons, PolygonsLike, read_polygons
from evapolab.inputs.scenes.areas import in_pixels
from evapolab.inputs.scenes.legends import class_name
from evapolab.model.engine.execution import blocks_of, map_in_order
from evapolab.model.results.layer_sets import Maps

STATISTICS = ("min", "max", "mean", "median", "mode", "std")
_MODE_BINS = 50
_HECTARE = 10_000
_AREAS = "pixel areas"


class _Zone:
    """The values of a zone's pixels, gathered a part at a time, and the ground [m²] that they cover."""

    def __init__(self) -> None:
        self.parts: list[np.ndarray] = []
        self.clear = self.area = 0.0

    def add(self, values: np.ndarray, square_metres: np.ndarray) -> None:
        self.parts.append(values)
        self.clear += float(square_metres.sum(where=np.isfinite(values)))
        self.area += float(square_metres.sum())

    def values(self) -> np.ndarray:
        self.parts = [np.concatenate(self.parts or [np.empty(0)])]
        return self.parts[0]


Zones = Iterator[tuple[str, _Zone]]
Pieces = list[tuple[Window, np.ndarray]]


def statistics(values: np.ndarray) -> dict[str, float]:
    """Of the known values. The mode is the median of the fullest of 50 equal bins; `std` is the sample's."""
    values = values[np.isfinite(values)]
    if not values.size:
        return {"n": 0} | dict.fromkeys(STATISTICS, np.nan)
    low, high = float(values.min()), float(values.max())
    bins = np.minimum((values - low) * (_MODE_BINS / (high - low or 1)), _MODE_BINS - 1).astype(np.uint8)
    mode = np.median(values[bins == np.bincount(bins).argmax()])
    spread = values.std(ddof=1, dtype=float) if values.size > 1 else np.nan
    found = (low, high, values.mean(dtype=float), np.median(values), mode, spread)
    return {"n": values.size} | dict(zip(STATISTICS, map(float, found), strict=True))


def _table(
    runs: Runs[Maps], layers: str | Sequence[str], zones: Callable[[Maps, str], Zones]
) -> pd.DataFrame:
    rows = []
    for label, run in labelled(runs):
        for layer in [layers] if isinstance(layers, str) else layers:
            run.require(layer)
            for name, zone in zones(run, layer):
                row = {"run": label, "date": pd.Timestamp(run.date), "zone": name, "layer": layer}
                found = statistics(zone.values())
                extent = {"clear_ha": zone.clear / _HECTARE, "area_ha": zone.area / _HECTARE}
                rows.append(
                    row | {"unit": run.describe(layer).unit} | found | extent | {"simulated": run.simulated}
                )
    return pd.DataFrame(rows)


def _class_blocks(run: Maps, layer: str, cover: str, survey: bool) -> Iterable[dict[str, np.ndarray]]:
    """Blocks of the layer, the land cover and the pixels' areas, which a survey does not measure."""
    if survey:
        unknown = np.broadcast_to(np.nan, run.survey.grid.shape)
        return [{layer: run.preview(layer), cover: run.preview(cover), _AREAS: unknown}]
    read, ground = run.with_cover(layer, cover), Ground(run.grid)

    def block(window: Window) -> dict[str, np.ndarray]:
        return read(window) | {_AREAS: ground.square_metres(window)}

    if run.is_small:
        return [block(run.grid.window)]
    return map_in_order(block, blocks_of(run.grid), Message("Sorting pixels by class"))


def _classes(run: Maps, layer: str, pure: bool, survey: bool) -> Zones:
    cover = "pure_land_cover" if pure else "land_cover"
    if cover not in run:
        raise InputError(
            "{run} has no land cover. Open the scene with {argument}.",
            run=run.name,
            argument=Arg("land_cover"),
        )
    zones: dict[int, _Zone] = defaultdict(_Zone)
    for block in _class_blocks(run, layer, cover, survey):
        for code in np.unique(block[cover][np.isfinite(block[cover])]):
            within = block[cover] == code
            zones[int(code)].add(block[layer][within], block[_AREAS][within])
    for code in sorted(code for code in zones if code or code in run.legend):
        yield class_name(run.legend, code), zones.pop(code)


def class_values(
    run: Maps, layer: str, pure: bool = True, survey: bool = False
) -> Iterator[tuple[str, np.ndarray]]:
    """Each class's name and its pixels' values, NaN where there is none.

    A `survey`, for plots, takes only a large scene's lattice, and only the classes that have values.
    """
    for name, zone in _classes(run, layer, pure, survey):
        values = zone.values()
        if not survey or np.isfinite(values).any():
            yield name, values


def by_class(
    runs: Runs[Maps], layers: str | Sequence[str] = "et_daily", *, pure: bool = True
) -> pd.DataFrame:
    """Statistics for each land-cover class, clouded or not.

    Parameters
    ----------
    runs
        One run or total, several, or a dictionary from a name of your own to one or several.
    layers
        The name of a layer, or several.
    pure
        Leave out mixed pixels.
    """
    return _table(runs, layers, lambda run, layer: _classes(run, layer, pure, False))


def _names(properties: list[dict[str, object]], column: str | None) -> list[str]:
    columns = list(dict.fromkeys(key for row in properties for key in row))
    if column is not None and column not in columns:
        raise InputError(
            "The polygons have no column '{column}'. {hint}", column=column, hint=suggest(column, columns)
        )
    column = column or next((key for key in columns if key.lower() in ("name", "nome", "nombre", "id")), "")
    names = [row.get(column) for row in properties]
    return [f"polygon {number}" if pd.isna(name) else str(name) for number, name in enumerate(names, 1)]


def polygon_pixels(polygons: Polygons, name: str | None, grid: Grid) -> Iterator[tuple[str, Pieces]]:
    """For each name, windows of the grid and which of their pixels have their centres inside."""
    shapes = defaultdict(list)
    for zone, shape in zip(_names(polygons.properties, name), polygons.shapes, strict=True):
        shapes[zone].append(shape)
    for zone, parts in shapes.items():
        outline = in_pixels(shapely.union_all(parts), polygons.crs, grid)
        outline = outline.intersection(shapely.box(0, 0, *grid.shape[::-1]))
        pieces = []
        if outline.area > 0:
            left, top, right, bottom = outline.bounds
            whole = Window.from_slices((int(top), int(np.ceil(bottom))), (int(left), int(np.ceil(right))))
            for block in grid.crop(whole).blocks(1024):
                window = Window(
                    whole.col_off + block.col_off, whole.row_off + block.row_off, block.width, block.height
                )
                corner = Affine.translation(window.col_off, window.row_off)
                pieces.append(
                    (window, geometry_mask([outline], (block.height, block.width), corner, invert=True))
                )
        yield zone, pieces


def by_polygon(
    runs: Runs[Maps],
    polygons: PolygonsLike,
    layers: str | Sequence[str] = "et_daily",
    *,
    name: str | None = None,
) -> pd.DataFrame:
    """Statistics inside polygons.

    As with a class, only the part inside the scene and its area of interest counts.

    Parameters
    ----------
    runs, layers
        As in `by_class`.
    polygons
        A file, a GeoDataFrame or a geometry.
    name
        The column that names them. Polygons with the same name count as one zone.
    """
    shapes = read_polygons(polygons, "polygons")
    placed: dict[Grid, list[tuple[str, Pieces]]] = {}

    def zones(run: Maps, layer: str) -> Zones:
        if run.grid not in placed:
            placed[run.grid] = list(polygon_pixels(shapes, name, run.grid))
            if not any(pieces for _, pieces in placed[run.grid]):
                raise InputError(
                    "No polygon overlaps {run}. Check their CRS and the scene's place.", run=run.name
                )
        ground = Ground(run.grid)
        for title, pieces in placed[run.grid]:
            zone = _Zone()
            for window, within in pieces:
                kept = within & ~run.outside(window)
                zone.add(run.window([layer], window)[layer][kept], ground.square_metres(window)[kept])
            yield title, zone

    return _table(runs, layers, zones)


def by_point(
    runs: Runs[Maps],
    points: Mapping[str, tuple[float, float]],
    layers: str | Sequence[str] = "et_daily",
    *,
    window: int = 3,
) -> pd.DataFrame:
    """Statistics in a square window round named points.

    Parameters
    ----------
    runs, layers
        As in `by_class`.
    points
        For each name, (longitude, latitude) [°], or (x, y) in the scene's CRS.
    window
        The window's width [pixels], an odd number.
    """

    def zones(run: Maps, layer: str) -> Zones:
        found = {}
        for title, (x, y) in points.items():
            in_degrees = abs(x) <= 180 and abs(y) <= 90
            found[title] = run.grid.index(*(run.grid.from_lonlat(x, y) if in_degrees else (x, y)))
        if not any(found.values()):
            raise InputError(
                "No point lies in {run}. Give longitude before latitude, or x before y.", run=run.name
            )
        ground = Ground(run.grid)
        for title, pixel in found.items():
            zone = _Zone()
            if pixel:
                square = point_pixels.square(*pixel, window)
                values = np.asarray(point_pixels.values_at(run, [layer], square)[layer], float)
                middle = ground.square_metres(Window(pixel[1], pixel[0], 1, 1)).item()
                zone.add(values, np.full(values.shape, middle))
            yield str(title), zone

    return _table(runs, layers, zones)


def by_month(zones: pd.DataFrame) -> pd.DataFrame:
    """A table of zones by calendar month: the extremes, and the other statistics averaged over its dates.

    Parameters
    ----------
    zones
        What `by_class`, `by_polygon` or `by_point` returns.
    """
    month = zones["date"].dt.to_period("M").dt.start_time.rename("month")
    groups = zones.groupby(["run", month, "zone", "layer", "unit", "simulated"], sort=False)
    rules = {name: (name, name if name in ("min", "max") else "mean") for name in STATISTICS}
    return groups.agg(dates=("mean", "count"), **rules).reset_index()
