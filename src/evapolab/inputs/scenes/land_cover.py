"""Land cover on a scene's grid, and which pixels hold one class only."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from affine import Affine
from rasterio.windows import Window

from evapolab._messages import Arg, Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.rasters import open_raster
from evapolab.inputs.geo.resampling import Aligned, cover_notes, cover_sample, finer_by
from evapolab.inputs.scenes.legends import MAPBIOMAS, LegendLike, read_legend, recognised
from evapolab.inputs.scenes.scene import Scene

PURE_SHARE = 0.9
_MOST_POINTS = 8  # a side, at which a large pixel samples a fine map


@dataclass(frozen=True, eq=False)
class LandCoverSource:
    """`land_cover`, and `pure_land_cover`, which is NaN in mixed pixels.

    A pixel much larger than the map's takes the commonest class, and is pure when that fills 90 % of it.
    Any other takes the class at its centre, and is pure when its eight neighbours agree.
    """

    aligned: Aligned
    points: int

    def read(self, window: Window) -> dict[str, np.ndarray]:
        cover, pure = self._commonest(window) if self.points > 2 else self._at_centres(window)
        return {"land_cover": cover, "pure_land_cover": np.where(pure, cover, np.float32(np.nan))}

    def _at_centres(self, window: Window) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = int(window.height), int(window.width)
        wide = self.aligned.values(Window(window.col_off - 1, window.row_off - 1, columns + 2, rows + 2))
        cover, pure = wide[1:-1, 1:-1], np.ones((rows, columns), bool)
        for down, across in np.ndindex(3, 3):
            pure &= wide[down : down + rows, across : across + columns] == cover
        return cover, pure

    def _commonest(self, window: Window) -> tuple[np.ndarray, np.ndarray]:
        n, grid = self.points, self.aligned.grid
        fine = Grid(grid.crs, grid.transform * Affine.scale(1 / n), (grid.shape[0] * n, grid.shape[1] * n))
        cover = np.full((int(window.height), int(window.width)), np.nan, np.float32)
        most = np.zeros(cover.shape, int)
        for block in grid.crop(window).blocks(128):
            corner = (window.col_off + block.col_off, window.row_off + block.row_off)
            points = replace(self.aligned, grid=fine).values(
                Window(*(n * v for v in (*corner, block.width, block.height)))
            )
            part = block.toslices()
            for code in np.unique(points[~np.isnan(points)]):
                count = (points == code).reshape(block.height, n, block.width, n).sum(axis=(1, 3))
                cover[part][count > most[part]] = code
                most[part] = np.maximum(most[part], count)
        return cover, most >= PURE_SHARE * n**2


def with_land_cover(scene: Scene, path: Path, area: Grid, legend: LegendLike | None = None) -> Scene:
    """The scene with class codes. Without a legend they are MapBiomas's or WorldCover's, if they fit."""
    aligned = Aligned(open_raster(path), scene.grid)
    name, sample = Message("land-cover map {path}", path=path.name), cover_sample(aligned, area)
    notes = cover_notes(sample, name, area, Message("those pixels have no class"))
    codes = sample[sample > 0]
    if not codes.size or (codes != np.round(codes)).any():
        raise InputError(
            "The {name} has no whole class codes above 0 over the scene. Export it with nearest-neighbour "
            "resampling, and check that it covers the area.",
            name=name,
        )
    if legend is not None:
        classes = read_legend(legend)
    else:
        classes, named = recognised(codes, path.name), {"name": name, "legend": Arg("legend")}
        if not classes:  # a small area may hold too few classes to tell
            wider = area.crop(Window(-200, -200, area.shape[1] + 400, area.shape[0] + 400))
            around = cover_sample(aligned, wider)
            classes = recognised(around[around > 0], path.name)
        notes += (
            Message(
                "The {name} was read with the {maker} legend. For another, set {legend}.",
                maker="MapBiomas" if classes is MAPBIOMAS else "WorldCover",
                **named,
            )
            if classes
            else Doubt(
                "The {name} has no known legend, so any class but 0 may hold an anchor. Set {legend}.",
                **named,
            ),
        )
    source = LandCoverSource(aligned, min(round(finer_by(aligned)), _MOST_POINTS))
    return replace(
        scene,
        ancillary={**scene.ancillary, "land_cover": source, "pure_land_cover": source},
        legend=classes,
        files=(*scene.files, path, *([legend] if isinstance(legend, Path) else [])),
        notes=scene.notes + notes,
    )
