"""One run seen on the grid of another, so that their pixels can be set against each other."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from rasterio.windows import Window

from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid, transformer
from evapolab.model.engine.rules import Quantity
from evapolab.model.results.layer_sets import Maps
from evapolab.model.store.geotiffs import Reader


def _nearest(source: Grid, target: Grid) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each target pixel, the source pixel that holds its centre, and whether there is one."""
    x, y = np.meshgrid(*target.axes())
    if source.crs != target.crs:
        x, y = transformer(target.crs.to_wkt(), source.crs.to_wkt()).transform(x, y)
    rows, columns = source.position(x, y)
    inside = (rows >= 0) & (rows < source.shape[0]) & (columns >= 0) & (columns < source.shape[1])
    return rows[inside].astype(int), columns[inside].astype(int), inside


class _Regridded(Maps):
    """The layers of `run` on the grid of `onto`. Each pixel takes the value at its centre."""

    def __init__(self, run: Maps, onto: Maps) -> None:
        super().__init__(run.name, onto.grid, run.simulated, run.legend, onto._survey_pixels)
        self.run = run

    @property
    def date(self) -> date:
        return self.run.date

    @property
    def layers(self) -> tuple[str, ...]:
        return self.run.layers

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
        rows, columns, inside = _nearest(self.run.grid, grid)
        layers = {name: np.full(grid.shape, np.nan, np.float32) for name in names}
        positions = np.flatnonzero(inside)
        blocks = rows // 1024 * self.run.grid.shape[1] + columns // 1024
        for block in np.unique(blocks):  # a block at a time, so that a whole scene is never in memory
            here = blocks == block
            r, c = rows[here], columns[here]
            window = Window.from_slices((int(r.min()), int(r.max()) + 1), (int(c.min()), int(c.max()) + 1))
            for name, values in self.run.window(names, window).items():
                layers[name].flat[positions[here]] = values[r - r.min(), c - c.min()]
        return layers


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
