"""An image that Earth Engine has split into tiles, named as in farm-0000000000-0000005376.tif."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from rasterio.windows import Window, union

from evapolab._messages import Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.rasters import Raster, open_raster, opened, paste, within

# The row and column of the tile's first pixel.
_PLACE = re.compile(r"(?i)-?(\d{10})-(\d{10})(?=(?: ?\(\d+\))?\.tiff?$)")


def whole_name(name: str) -> str:
    """A file's name without its place among the tiles.

    >>> whole_name("farm-0000000000-0000005376.tif")
    'farm.tif'
    """
    return _PLACE.sub("", name)


def _export_of(path: Path) -> Path | None:
    return path.with_name(whole_name(path.name)) if _PLACE.search(path.name) else None


def tiles_of(path: Path) -> list[Path]:
    """The tiles of a file's export, north-west first. Any other file stands alone."""
    if not (export := _export_of(path)) or not path.is_file():
        return [path]
    return sorted(other for other in path.parent.iterdir() if _export_of(other) == export)


def first_tiles(paths: Iterable[Path]) -> list[Path]:
    """These files, with each export's first tile standing for the rest."""
    found: dict[tuple[Path, bool], Path] = {}
    for path in paths:
        export = _export_of(path)
        found.setdefault((export or path, bool(export)), path)
    return list(found.values())


def tile_notes(paths: Iterable[Path]) -> list[str]:
    """What to know about the tiles among a scene's files: how many there are, and which seem to be missing."""
    exports: dict[str, dict[tuple[int, int], Path]] = {}
    for path in paths:
        if place := _PLACE.search(path.name):
            exports.setdefault(whole_name(path.name), {})[int(place[1]), int(place[2])] = path
    notes: dict[object, str] = {}  # bands that are a file each need one note between them
    for name, tiles in exports.items():
        hole = _missing(tiles) if len(tiles) > 1 else None
        note = Message("{name} was joined from {count} tiles.", name=name, count=len(tiles))
        if len(tiles) == 1:
            note = Doubt(
                "{name} is one tile of an Earth Engine export, and the scene is only that part. For the whole, put "
                "the other tiles beside it.",
                name=next(iter(tiles.values())).name,
            )
        elif hole:
            note += " " + Doubt(
                "The tile {place} is not among them. Unless it was empty or beyond the export's edge, the scene lacks "
                "that ground: put every tile beside the others.",
                place="-{:010}-{:010}".format(*hole),
            )
        notes.setdefault((len(tiles), hole), note)
    return list(notes.values())


def _missing(tiles: dict[tuple[int, int], Path]) -> tuple[int, int] | None:
    """The first hole among the tiles; or else the place after a last row or column that is not cut short."""
    with opened(tiles[min(tiles)], maybe_unplaced=True) as file:
        height, width = file.shape
    rows, columns = (sorted({0, *axis}) for axis in zip(*tiles, strict=True))
    # Tiles are square unless the user asks otherwise, which only two of them in a line can show.
    down, across = (int(np.gcd.reduce(axis)) for axis in (rows, columns))
    down, across = (
        min(down, max(height, width)) if down else across,
        min(across, max(height, width)) if across else down,
    )
    places = ((r, c) for r in range(0, rows[-1] + 1, down) for c in range(0, columns[-1] + 1, across))
    if hole := next((place for place in places if place not in tiles), None):
        return hole
    with opened(tiles[max(tiles)], maybe_unplaced=True) as file:
        if file.height == down:
            return rows[-1] + down, 0
        return (0, columns[-1] + across) if file.width == across else None


@dataclass(frozen=True)
class _Joined(Raster):
    """Tiles read as one file, under the first one's path. Where there is no tile there is no data."""

    tiles: tuple[tuple[Raster, Window], ...] = ()
    dtype: str = "uint8"

    def stored(self, window: Window, bands: int | list[int] = 1) -> np.ndarray:
        shape = (*np.shape(bands), int(window.height), int(window.width))
        values = np.full(shape, self.nodata or 0, self.dtype)
        for tile, place in self.tiles:
            paste(values, window, place, partial(tile.stored, bands=bands))
        return values


def _contents(tile: Raster) -> tuple[str, ...]:
    with opened(tile.path, tile.unplaced) as file:
        return file.dtypes[0], str(file.nodata), *map(str, file.descriptions)


def open_joined(path: Path, places: Sequence[Grid] = (), stacked: bool = False) -> Raster:
    """As `open_raster`, but a tile is joined with the others beside it."""
    first, *others = tiles = [open_raster(tile, places, stacked) for tile in tiles_of(path)]
    if not others:
        return first
    contents, t, windows = _contents(first), first.grid.transform, []
    named = np.array([list(map(int, _PLACE.findall(tile.path.name)[0])) for tile in tiles])
    for tile, (row, column) in zip(tiles, (named - named[0]).tolist(), strict=True):
        own = tile.grid.transform
        alike = tile.crs == first.crs and np.allclose((own.a, own.e), (t.a, t.e), rtol=1e-9, atol=0)
        in_place = np.allclose(first.position(own.c, own.f), (row, column), rtol=0, atol=0.01)
        if not (alike and in_place and _contents(tile) == contents):
            raise InputError(
                "{one} and {other} are named as tiles of one export, but their bands or grids do not fit "
                "together. Keep each export in a folder of its own.",
                one=tile.path.name,
                other=first.path.name,
            )
        windows.append(Window(column, row, tile.shape[1], tile.shape[0]))
    grid = first.grid.crop(whole := union(windows))
    placed = tuple((tile, within(window, whole)) for tile, window in zip(tiles, windows, strict=True))
    joined = replace(first, transform=grid.transform, shape=grid.shape)
    return _Joined(**vars(joined), tiles=placed, dtype=contents[0])
