"""Which pixels of a grid each field covers, and how much of each. It is worked out once, for any number of layers."""

import json
from collections.abc import Callable, Iterator, Sequence
from importlib.util import find_spec
from typing import NamedTuple, TypeVar

import numpy as np
import shapely
from pyproj import Geod
from rasterio.windows import Window

from evapolab._messages import Message
from evapolab.analysis.common.fields import DEGREES, Fields
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.ground import Ground
from evapolab.model.engine.execution import map_in_order, report

T = TypeVar("T")
Shares = list[tuple[np.ndarray, np.ndarray]]
"""For each shape, positions in a flattened window and their shares."""

_BLOCK = 1024
_SLIVER = 1e-7  # of a pixel: what rounding leaves beyond an edge that follows the pixels' own
_FLAT_METRES = 50_000  # how far beyond a grid its scale is taken to hold
_EARTH = Geod(ellps="WGS84")


class Pixels(NamedTuple):
    """The covered pixels of one window, field after field. A pixel in two fields is there twice."""

    window: Window
    fields: np.ndarray  # the numbers of the fields that reach into the window
    starts: np.ndarray  # where each one's pixels start in the arrays below
    is_last: np.ndarray  # whether no later window has more of it
    positions: np.ndarray  # in the flattened window
    shares: np.ndarray
    square_metres: np.ndarray  # that the field covers

    def take(self, block: np.ndarray) -> np.ndarray:
        """These pixels' values, from an array of the window or one that broadcasts to it."""
        shape = int(self.window.height), int(self.window.width)
        return np.broadcast_to(block, shape).ravel()[self.positions]

    def parts(self) -> Iterator[tuple[int, slice, bool]]:
        starts = self.starts.tolist()
        slices = map(slice, starts, [*starts[1:], None])
        return zip(self.fields.tolist(), slices, self.is_last.tolist(), strict=True)

    def summed(self, values: np.ndarray) -> np.ndarray:
        """Value times area, for each field. The pixels are along the last axis."""
        return np.add.reduceat(values * self.square_metres, self.starts, axis=-1)


class _Block(NamedTuple):
    """Pixels in stretches of one share, so that a field takes memory for its outline and not for its area."""

    window: Window
    fields: np.ndarray
    starts: np.ndarray
    firsts: np.ndarray
    lengths: np.ndarray
    shares: np.ndarray


def _by_exactextract(shapes: np.ndarray, window: Window) -> Shares:
    from exactextract import exact_extract
    from exactextract.raster import NumPyRasterSource

    (top, bottom), (left, right) = window.toranges()
    blank = NumPyRasterSource(np.zeros((bottom - top, right - left), np.uint8), left, -bottom, right, -top)
    features = [{"geometry": json.loads(text)} for text in shapely.to_geojson(shapes)]
    rows = (row["properties"] for row in exact_extract(blank, features, ["cell_id", "coverage"]))
    return [(row["cell_id"], row["coverage"]) for row in rows]


def _by_shapely(shapes: np.ndarray, window: Window) -> Shares:
    """The same, more slowly, for Linux on ARM, where exactextract has no wheel."""
    (top, _), (left, right) = window.toranges()
    found = []
    for shape in shapes:
        shapely.prepare(shape)
        near = _within(window, shape.bounds)
        rows, columns = (axis.ravel() for axis in np.mgrid[near.toslices()])
        boxes = shapely.box(columns, -rows - 1, columns + 1, -rows)
        shares = shapely.contains(shape, boxes).astype(float)
        cut = shapely.intersects(shape, boxes) & (shares == 0)
        shares[cut] = shapely.area(shapely.intersection(shape, boxes[cut]))
        found.append(((rows - top) * (right - left) + columns - left, shares))
    return found


def _within(window: Window, bounds: Sequence[float]) -> Window:
    """The part of a window that holds these bounds, which are in columns and negative rows."""
    (top, bottom), (left, right) = window.toranges()
    rows = np.clip([np.floor(-bounds[3]), np.ceil(-bounds[1])], top, bottom).astype(int).tolist()
    columns = np.clip([np.floor(bounds[0]), np.ceil(bounds[2])], left, right).astype(int).tolist()
    return Window.from_slices(rows, columns)


def _block(shapes: np.ndarray, numbers: np.ndarray, window: Window) -> _Block | None:
    window = _within(window, shapely.total_bounds(shapes[numbers]))
    if not (window.width and window.height):
        return None
    found = (_by_exactextract if find_spec("exactextract") else _by_shapely)(shapes[numbers], window)
    positions, shares = map(np.concatenate, zip(*found, strict=True))
    owners = np.repeat(numbers, [len(own) for own, _ in found])
    if not (kept := shares > _SLIVER).any():
        return None
    positions, shares = positions[kept].astype(np.int32), shares[kept].astype(np.float32)
    owners = owners[kept]
    new_field = np.append(True, np.diff(owners) != 0)
    firsts = np.flatnonzero(new_field | np.append(True, (np.diff(positions) != 1) | (np.diff(shares) != 0)))
    lengths = np.diff(firsts, append=positions.size).astype(np.int32)
    return _Block(
        window, owners[new_field], np.flatnonzero(new_field), positions[firsts], lengths, shares[firsts]
    )


class Coverage:
    """Fields on a grid. `square_metres` is each one's own area, and `covered` the part of it that is on the grid."""

    def __init__(self, fields: Fields, grid: Grid) -> None:
        self.names, self.grid, self._ground = fields.names, grid, Ground(grid)

        def in_pixels(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            rows, columns = grid.position(x, y)
            return columns, -rows

        shapes = shapely.transform(fields.in_crs(grid.crs.to_wkt(), grid), in_pixels, interleaved=False)
        tree, windows = shapely.STRtree(shapes), list(grid.blocks(_BLOCK))
        self._blocks: list[_Block] = []
        self._last = np.full(len(shapes), -1)
        for done, window in enumerate(windows, 1):
            (top, bottom), (left, right) = window.toranges()
            numbers = np.sort(tree.query(shapely.box(left, -bottom, right, -top), "intersects"))
            if numbers.size and (block := _block(shapes, numbers, window)):
                self._last[block.fields] = len(self._blocks)
                self._blocks.append(block)
            report(Message("Laying the fields on the grid"), done, len(windows))
        self.covered = np.zeros(len(shapes))
        for pixels in map(self._pixels, range(len(self._blocks))):
            self.covered[pixels.fields] += pixels.summed(np.ones(1))
        self.square_metres = self._own_areas(fields, shapes, self.covered)

    def _own_areas(self, fields: Fields, shapes: np.ndarray, covered: np.ndarray) -> np.ndarray:
        """Measured as the pixels are, so that a field which is seen whole is 100 % known."""
        whole = shapely.box(0, -self.grid.shape[0], self.grid.shape[1], 0)
        inside, near = (
            shapely.covers(whole.buffer(margin, join_style="mitre"), shapes) & (covered > 0)
            for margin in (1e-6, _FLAT_METRES / max(self.grid.pixel_metres))
        )
        flat = near & self._ground.is_true_to_scale
        areas = np.where(inside, covered, shapely.area(shapes) * np.prod(self.grid.pixel_metres))
        if (round_earth := ~inside & ~flat).any():
            rest = fields._replace(shapes=fields.shapes[round_earth]).in_crs(DEGREES, self.grid)
            rest = shapely.orient_polygons(shapely.segmentize(rest, 0.05))
            areas[round_earth] = [_EARTH.geometry_area_perimeter(shape)[0] for shape in rest]
        return np.maximum(areas, covered)

    def _pixels(self, number: int) -> Pixels:
        window, fields, starts, firsts, lengths, shares = self._blocks[number]
        positions = np.repeat(firsts - (lengths.cumsum() - lengths), lengths) + np.arange(lengths.sum())
        shares = np.repeat(shares, lengths)
        areas = self._ground.square_metres(window).ravel()[positions] * shares
        return Pixels(window, fields, starts, self._last[fields] == number, positions, shares, areas)

    def read(self, read: Callable[[Pixels], T]) -> Iterator[tuple[Pixels, T]]:
        """The covered pixels and what `read` makes of them, in windows of at most 1024 pixels a side."""

        def one(number: int) -> tuple[Pixels, T]:
            pixels = self._pixels(number)
            return pixels, read(pixels)

        return map_in_order(one, range(len(self._blocks)), Message("Reading the fields"))
