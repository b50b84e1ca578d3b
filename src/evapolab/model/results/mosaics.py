"""Several scenes as one set of maps, on a grid that covers them all."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
import shapely
from rasterio.windows import Window, union
from shapely.geometry.base import BaseGeometry

from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid, transformer
from evapolab.inputs.scenes.quality import Quality
from evapolab.model.engine.rules import Quantity
from evapolab.model.method.wiring import LAND_COVER_LAYERS
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.regridding import Placement
from evapolab.model.store.geotiffs import Reader

# A grid may be mostly empty only up to the size of one Landsat scene, so that its cost stays that of its scenes.
_MOST_TIMES_ITS_SCENES, _SCENE_METRES = 10, 250_000
_MASKED = int(Quality.WATER) - 1  # the bits that readers set


def covering(maps: Sequence[Maps]) -> Grid:
    """The smallest grid that holds them all, with the pixels that most of them share; of equals, the first's."""
    grids, votes = Counter(one.grid for one in maps), Counter[Grid]()
    for grid, count in grids.items():
        votes[next((other for other in votes if Placement(grid, other).shares_pixels), grid)] += count
    base = votes.most_common(1)[0][0]
    whole = base.crop(union(*(Placement(grid, base).box for grid in grids)))
    most = _MOST_TIMES_ITS_SCENES * sum(grid.size for grid in grids)
    if whole.size > most and whole.size * np.prod(base.pixel_metres) > _SCENE_METRES**2:
        first = next(one for one in maps if one.grid == base)
        other = max(maps, key=lambda one: base.crop(union(base.window, Placement(one.grid, base).box)).size)
        raise InputError(
            "{one} and {other} lie too far apart, or differ too much in their pixels, to share one map. Give the "
            "runs of one place and one kind of sensor at a time.",
            one=first.name,
            other=other.name,
        )
    return whole


def footprint(maps: Maps, grid: Grid) -> BaseGeometry:
    """Their area of interest, or else their whole grid, in the columns and rows of `grid`."""
    own, change = maps.grid, transformer(maps.grid.crs.to_wkt(), grid.crs.to_wkt())
    shape = maps.outline or shapely.box(0, 0, *own.shape[::-1])
    if (place := Placement(own, grid)).shares_pixels:
        return shapely.transform(shape, lambda at: at + np.array([place.box.col_off, place.box.row_off]))

    def moved(at: np.ndarray) -> np.ndarray:
        return np.column_stack(
            grid.position(*change.transform(*own.xy(at[:, 1] - 0.5, at[:, 0] - 0.5)))[::-1]
        )

    return shapely.transform(shape.segmentize(50), moved).buffer(0)


def _joined(name: str, stack: np.ndarray) -> np.ndarray:
    """One layer from those of the parts, which are NaN where they have nothing."""
    known = np.isfinite(stack)
    if name == "quality":  # the flags of the parts that see a pixel; if none does, why not
        flags = np.nan_to_num(stack).astype(np.uint16)
        clear = known & (flags & _MASKED == 0)
        found = np.bitwise_or.reduce(flags * np.where(clear.any(axis=0), clear, known))
        return np.where(known.any(axis=0), found, int(Quality.NO_DATA)).astype(np.uint16)
    if len(stack) == 1:
        return stack[0]
    if name in LAND_COVER_LAYERS:
        return np.take_along_axis(stack, known.argmax(axis=0)[None], 0)[0]
    with np.errstate(invalid="ignore"):
        return np.nansum(stack, axis=0) / known.sum(axis=0, dtype=np.float32)


class Mosaic(Maps):
    """The mean of the `parts` that know a pixel. Land cover is that of the first that knows it."""

    def __init__(self, parts: Sequence[Maps], grid: Grid) -> None:
        name = " + ".join(dict.fromkeys(part.name for part in parts))
        legend = next((part.legend for part in parts if "land_cover" in part), parts[0].legend)
        super().__init__(name, grid, any(p.simulated for p in parts), legend, parts[0]._survey_pixels)
        self.parts, self._places = tuple(parts), [Placement(part.grid, grid) for part in parts]
        self._date = parts[0].date
        self.layers = tuple(dict.fromkeys(layer for part in parts for layer in part.layers))
        if any(part.outline for part in parts):
            self.outline = shapely.union_all([footprint(part, grid) for part in parts])

    def label(self) -> str:
        return self.parts[0].label()

    def describe(self, name: str) -> Quantity:
        return self.parts[0].describe(name)

    def touches(self, window: Window) -> bool:
        return any(place.touches(window) for place in self._places)

    def _gives(self, part: Maps, name: str) -> bool:
        """The codes of another legend would be read as the wrong classes."""
        return name in part and (name not in LAND_COVER_LAYERS or part.legend == self.legend)

    def _read(
        self, names: Sequence[str], reader: Callable[[Maps, list[str]], Reader], window: Window
    ) -> dict[str, np.ndarray]:
        found = [
            place.read(reader(part, own), own, window)
            for part, place in zip(self.parts, self._places, strict=True)
            if place.touches(window) and (own := [name for name in names if self._gives(part, name)])
        ]
        blank = (1, int(window.height), int(window.width))
        stacks = {name: [layers[name] for layers in found if name in layers] for name in names}
        return {
            name: _joined(name, np.array(stack) if stack else np.full(blank, np.nan, np.float32))
            for name, stack in stacks.items()
        }

    def reader(self, names: Sequence[str]) -> Reader:
        return partial(self._read, names, lambda part, own: partial(part.window, own))

    def _mended_cover(self, name: str) -> Reader | None:
        mended = {part: part._mended_cover(name) for part in self.parts if self._gives(part, name)}
        return partial(self._read, [name], lambda part, own: mended[part] or partial(part.window, own))

    def outside(self, window: Window) -> np.ndarray:
        """Ground that no part reaches is only unknown, unless there is an area of interest."""
        inside, reached = (np.zeros((int(window.height), int(window.width)), bool) for _ in range(2))
        for part, place in zip(self.parts, self._places, strict=True):
            for piece, taken, goal in place.pieces(window):
                inside[goal] |= ~part.outside(piece)[taken]
                reached[goal] = True
        return ~inside & (reached | (self.outline is not None))

    def surveyed(self, name: str) -> np.ndarray:
        """Where a layer is known on the survey's pixels, judged by the parts' own surveys, which they keep."""
        grid = self.survey.grid
        known = np.zeros(grid.shape, bool)
        for part in self.parts:
            own = np.isfinite(part.preview(name))
            for piece, taken, goal in Placement(part.survey.grid, grid).pieces(grid.window):
                known[goal] |= own[piece.toslices()][taken]
        return known


def ground_of(runs: Iterable[Maps], grid: Grid) -> Maps:
    """The land cover and the area of interest of all these runs. Of those on the same ground, the first counts."""
    lenders: dict[object, Maps] = {}
    for run in runs:
        lenders.setdefault((run.grid, run.outline, "land_cover" in run), run)
    parts = list(lenders.values())
    return parts[0] if len(parts) == 1 and parts[0].grid == grid else Mosaic(parts, grid)
