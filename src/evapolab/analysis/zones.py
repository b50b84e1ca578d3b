"""Statistics of layers by land-cover class, polygon or control point.

Each function returns a row for every run, zone and layer. A zone with no clear pixel keeps its row, with
n = 0.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd
from rasterio.windows import Window

from evapolab._messages import Arg, Message, joined
from evapolab.analysis.common import point_pixels
from evapolab.analysis.common.coverage import Coverage, Pixels
from evapolab.analysis.common.fields import read_fields
from evapolab.analysis.common.labels import Row, Runs, labelled, table_by_run
from evapolab.errors import InputError
from evapolab.inputs.geo.ground import Ground
from evapolab.inputs.geo.polygons import PolygonsLike
from evapolab.inputs.scenes.legends import class_name
from evapolab.model.engine.execution import blocks_of, map_in_order
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.same_day import one_a_date

STATISTICS = ("min", "max", "mean", "median", "mode", "std")
_MODE_BINS = 50
_AT_ONCE = 2**20
_HECTARE = 10_000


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
Rows = Iterator[tuple[str, str, dict[str, float], float, float]]
"""A layer, a zone's name, its statistics, and its known and its whole area [m²]."""


def statistics(values: np.ndarray) -> dict[str, float]:
    """Of the known values. The mode is the median of the fullest of 50 equal bins; `std` is the sample's."""
    return _ordered_statistics(values[np.isfinite(values)])


def _middle(ordered: np.ndarray) -> float:
    return (float(ordered[(ordered.size - 1) // 2]) + float(ordered[ordered.size // 2])) / 2


def _ordered_statistics(values: np.ndarray) -> dict[str, float]:
    """It sorts the values in place and copies only a part at a time, for they may be a whole scene's."""
    if not (n := values.size):
        return {"n": 0} | dict.fromkeys(STATISTICS, np.nan)
    values.sort()
    low, high, mean = float(values[0]), float(values[-1]), float(values.sum(dtype=float)) / n
    counts, squares = np.zeros(_MODE_BINS, int), 0.0
    for start in range(0, n, _AT_ONCE):
        part = values[start : start + _AT_ONCE]
        bins = np.minimum((part - low) * (_MODE_BINS / (high - low or 1)), _MODE_BINS - 1).astype(np.uint8)
        counts += np.bincount(bins, minlength=_MODE_BINS)
        squares += np.square(part - np.float64(mean)).sum()
    fullest = counts.argmax()
    mode = _middle(values[counts[:fullest].sum() :][: counts[fullest]])
    spread = math.sqrt(squares / (n - 1)) if n > 1 else np.nan
    return {"n": n} | dict(zip(STATISTICS, (low, high, mean, _middle(values), mode, spread), strict=True))


def _layer_by_layer(zones: Callable[[Maps, str], Zones], run: Maps, layers: Sequence[str]) -> Rows:
    for layer in layers:
        for name, zone in zones(run, layer):
            yield layer, name, statistics(zone.values()), zone.clear, zone.area


def _table(
    named: Sequence[tuple[str, Maps]], layers: str | Sequence[str], measure: Callable[[Maps, list[str]], Rows]
) -> pd.DataFrame:
    names = [layers] if isinstance(layers, str) else list(dict.fromkeys(layers))

    def rows_of(run: Maps) -> Iterator[Row]:
        for layer in names:
            run.require(layer)
        for layer, zone, found, clear, area in measure(run, names):
            extent = {"clear_ha": clear / _HECTARE, "area_ha": area / _HECTARE}
            yield {"zone": zone, "layer": layer, "unit": run.describe(layer).unit, **found, **extent}

    return table_by_run(named, rows_of)


def _class_blocks(run: Maps, layer: str, cover: str, survey: bool) -> Iterable[tuple[np.ndarray, ...]]:
    """Blocks of the layer, the land cover and the pixels' areas, which a survey does not measure."""
    if survey:
        return [(run.preview(layer), run.preview(cover), np.broadcast_to(np.nan, run.survey.grid.shape))]
    read, ground = run.with_cover(layer, cover), Ground(run.grid)

    def block(window: Window) -> tuple[np.ndarray, ...]:
        found = read(window)
        return found[layer], found[cover], ground.square_metres(window)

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
    for values, codes, areas in _class_blocks(run, layer, cover, survey):
        for code in np.unique(codes[np.isfinite(codes)]):
            within = codes == code
            zones[int(code)].add(values[within], areas[within])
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
    zones = partial(_classes, pure=pure, survey=False)
    return _table(one_a_date(labelled(runs)), layers, partial(_layer_by_layer, zones))


def _field_rows(run: Maps, layers: Sequence[str], coverage: Coverage) -> Rows:
    """A field's values are held only until its last block has been read."""
    read = partial(run.window, layers) if run.is_small else run.reader(layers)

    def within(pixels: Pixels) -> list[np.ndarray]:
        """NaN outside the area of interest, as even land cover is not by itself."""
        block, outside = read(pixels.window), run.outside(pixels.window)
        return [pixels.take(np.where(outside, np.float32(np.nan), block[layer])) for layer in layers]

    clear, weighted = (np.zeros((len(layers), len(coverage.names))) for _ in range(2))
    held: dict[tuple[int, int], list[np.ndarray]] = defaultdict(list)
    found = {}
    for pixels, block in coverage.read(within):
        mostly = pixels.shares >= 0.5
        for number, values in enumerate(block):
            known = np.isfinite(values)
            clear[number, pixels.fields] += pixels.summed(known)
            weighted[number, pixels.fields] += pixels.summed(np.where(known, values, 0))
            inner, rim = known & mostly, known & ~mostly
            for field, part, is_last in pixels.parts():
                held[number, field] += values[part][inner[part]], values[part][rim[part]]
                if is_last:
                    found[number, field] = _field_statistics(held.pop((number, field)))
    means, nothing = weighted / np.where(clear > 0, clear, np.nan), statistics(np.empty(0))
    for number, layer in enumerate(layers):
        for field, name in enumerate(coverage.names):
            own = found.get((number, field), nothing) | {"mean": means[number, field]}
            yield layer, name, own, clear[number, field], coverage.square_metres[field]


def _field_statistics(parts: list[np.ndarray]) -> dict[str, float]:
    """`parts` has, block by block, the pixels at least half inside and then the others. It is emptied."""
    inner, rim = np.concatenate(parts[::2]), np.concatenate(parts[1::2])
    parts.clear()
    found = _ordered_statistics(inner if inner.size else rim)
    if rim.size:
        found |= {"min": min(found["min"], float(rim.min())), "max": max(found["max"], float(rim.max()))}
    return found


def by_polygon(
    runs: Runs[Maps],
    polygons: PolygonsLike,
    layers: str | Sequence[str] = "et_daily",
    *,
    name: str | None = None,
) -> pd.DataFrame:
    """Statistics inside polygons.

    `mean` weighs each pixel by the share of it that the polygon covers. `area_ha` is the polygon's own, and
    `clear_ha` the part of it that has a value; ground beyond the scene or its area of interest has none.

    Parameters
    ----------
    runs, layers
        As in `by_class`.
    polygons
        A file, a GeoDataFrame or a geometry.
    name
        The column that names them. Polygons with the same name count as one zone.
    """
    fields, named = read_fields(polygons, name), one_a_date(labelled(runs))
    placed = {grid: Coverage(fields, grid) for grid in dict.fromkeys(run.grid for _, run in named)}
    if not any(coverage.covered.any() for coverage in placed.values()):
        raise InputError(
            "No polygon overlaps {run}. Check their CRS and the scene's place.", run=named[0][1].name
        )
    return _table(named, layers, lambda run, names: _field_rows(run, names, placed[run.grid]))


def water_volume(
    totals: Maps | Iterable[Maps], polygons: PolygonsLike, *, name: str | None = None
) -> pd.DataFrame:
    """Water used in each polygon [m³]: the mean of its known part, over its whole area.

    `known_percent` is the share of that area which has a total.

    Parameters
    ----------
    totals
        One or several, from `total_et`, `monthly_et` or `load_total`.
    polygons, name
        As in `by_polygon`.
    """
    table = by_polygon(totals, polygons, "et_total", name=name).rename(columns={"mean": "et_mm"})
    table["volume_m3"] = 10 * table["et_mm"] * table["area_ha"]
    table["known_percent"] = (100 * table["clear_ha"] / table["area_ha"]).round(4)
    return table[["date", "zone", "area_ha", "et_mm", "volume_m3", "known_percent", "simulated", "doubts"]]


def by_point(
    runs: Runs[Maps],
    points: point_pixels.Points,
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
        For each name, (longitude, latitude) [°], or (x, y) in the scene's CRS. Or stations, towers or gauges.
    window
        The window's width [pixels]. An even one is centred on the pixels' corner that is nearest to the point.
    """
    points = list(points) if isinstance(points, Iterator) else points

    def zones(run: Maps, layer: str) -> Zones:
        found = [
            (title, point_pixels.square(run.grid, x, y, window))
            for title, x, y in point_pixels.placed(points, run.grid)
        ]
        if not any(square for _title, square in found):
            raise InputError(
                "No point lies in {run}. Give longitude before latitude, or x before y.", run=run.name
            )
        ground = Ground(run.grid)
        for title, square in found:
            zone = _Zone()
            if square:
                row, column = (int(np.median(at)) for at in (square.rows, square.columns))
                values = point_pixels.values_at(run, layer, square)
                middle = ground.square_metres(Window(column, row, 1, 1)).item()
                zone.add(values, np.full(values.shape, middle))
            yield title, zone

    return _table(one_a_date(labelled(runs)), layers, partial(_layer_by_layer, zones))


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
    table = groups.agg(dates=("mean", "count"), **rules).reset_index()
    doubts = [joined(dict.fromkeys(rows.get("doubts", ()))) for _, rows in groups]
    return table.assign(doubts=pd.Series(doubts, dtype=object))
