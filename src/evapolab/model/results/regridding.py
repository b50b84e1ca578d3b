"""Maps seen on another grid. Each pixel takes the value at its centre; shared pixels are only copied."""

from collections.abc import Iterator, Sequence
from types import EllipsisType

import numpy as np
from rasterio.windows import Window, intersect

from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid, transformer
from evapolab.model.engine.rules import Quantity
from evapolab.model.results.layer_sets import Maps
from evapolab.model.store.geotiffs import Reader

Index = tuple[slice, slice] | tuple[np.ndarray, np.ndarray] | EllipsisType
_BLOCK = 1024


def _nearest(source: Grid, target: Grid) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each target pixel, the source pixel that holds its centre, and whether there is one."""
    x, y = np.meshgrid(*target.axes())
    if source.crs != target.crs:
        x, y = transformer(target.crs.to_wkt(), source.crs.to_wkt()).transform(x, y)
    rows, columns = source.position(x, y)
    inside = (rows >= 0) & (rows < source.shape[0]) & (columns >= 0) & (columns < source.shape[1])
    return rows[inside].astype(int), columns[inside].astype(int), inside


class Placement:
    """Where a `source` grid lies on a `target`. `box` is the window round it, which may reach beyond the target."""

    def __init__(self, source: Grid, target: Grid) -> None:
        self._source, self._target, bounds = source, target, source.bounds
        if source.crs != target.crs:
            bounds = transformer(source.crs.to_wkt(), target.crs.to_wkt()).transform_bounds(*bounds)
        corners = np.array([*target.position(bounds[0], bounds[3]), *target.position(bounds[2], bounds[1])])
        corners = np.clip(np.nan_to_num(corners), -1e9, 1e9).round(2)  # a CRS has no place for the far side
        top, left, bottom, right = map(int, (*np.floor(corners[:2]), *np.ceil(corners[2:])))
        self.box = Window(left, top, abs(right - left), abs(bottom - top))
        self.shares_pixels = (
            source.crs == target.crs
            and (bottom - top, right - left) == source.shape
            and (corners == corners.round()).all()
        )

    def touches(self, window: Window) -> bool:
        return bool(intersect(self.box, window))

    def pieces(self, window: Window) -> Iterator[tuple[Window, Index, Index]]:
        """Windows of the source; which of their pixels to take; and where these go in the target's `window`."""
        if not self.touches(window):
            return
        both = self.box.intersection(window)
        top, left = int(both.row_off - window.row_off), int(both.col_off - window.col_off)
        if self.shares_pixels:
            row, column = both.row_off - self.box.row_off, both.col_off - self.box.col_off
            goal = np.s_[top : top + int(both.height), left : left + int(both.width)]
            yield Window(column, row, both.width, both.height), ..., goal
            return
        rows, columns, inside = _nearest(self._source, self._target.crop(both))
        down, across = np.nonzero(inside)
        blocks = rows // _BLOCK * self._source.shape[1] + columns // _BLOCK
        for block in np.unique(blocks):  # a block at a time, so that a whole scene is never in memory
            here = blocks == block
            r, c = rows[here], columns[here]
            part = Window.from_slices((int(r.min()), int(r.max()) + 1), (int(c.min()), int(c.max()) + 1))
            yield part, (r - r.min(), c - c.min()), (top + down[here], left + across[here])

    def read(self, read: Reader, names: Sequence[str], window: Window) -> dict[str, np.ndarray]:
        """What `read` gives of the source, in a window of the target. NaN where the source does not reach."""
        shape = int(window.height), int(window.width)
        layers = {name: np.full(shape, np.nan, np.float32) for name in names}
        for part, taken, goal in self.pieces(window):
            for name, values in read(part).items():
                layers[name][goal] = values[taken]
        return layers


class _Regridded(Maps):
    """The layers of `run` on the grid of `onto`."""

    def __init__(self, run: Maps, onto: Maps) -> None:
        super().__init__(run.name, onto.grid, run.simulated, run.legend, onto._survey_pixels)
        self.run, self._date, self.layers = run, run.date, run.layers

    def label(self) -> str:
        return self.run.label()

    def describe(self, name: str) -> Quantity:
        return self.run.describe(name)

    def title(self, name: str) -> str:
        return self.run.title(name)

    def reader(self, names: Sequence[str]) -> Reader:
        return lambda window: self._on(names, self.grid.crop(window))

    def preview(self, name: str) -> np.ndarray:
        return self._on([name], self.survey.grid)[name]

    def _on(self, names: Sequence[str], grid: Grid) -> dict[str, np.ndarray]:
        return Placement(self.run.grid, grid).read(
            lambda part: self.run.window(names, part), names, grid.window
        )


def aligned(run: Maps, onto: Maps) -> Maps:
    """`run` as it is, or resampled to the grid of `onto`. Runs that share no ground are refused."""
    if run.grid == onto.grid and run.survey.grid == onto.survey.grid:
        return run
    if (
        not _nearest(run.grid, onto.survey.grid)[2].any()
        and not _nearest(onto.grid, run.survey.grid)[2].any()
    ):
        one, other = (
            f"{r.name} (latitude {r.grid.centre[1]:.2f}, longitude {r.grid.centre[0]:.2f})"
            for r in (onto, run)
        )
        raise InputError(
            "{one} and {other} share no ground, so their pixels cannot be compared. Choose runs of one place.",
            one=one,
            other=other,
        )
    return _Regridded(run, onto)
