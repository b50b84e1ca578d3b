"""What a map shows, and the pixels to draw for any zoom."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from rasterio.windows import Window

from evapolab._messages import Message, _
from evapolab.errors import CalibrationError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.scenes.legends import class_name
from evapolab.inputs.towers.tower import Tower
from evapolab.inputs.weather.record import Weather
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.regridding import aligned
from evapolab.model.results.result import Result
from evapolab.samples import label as sample_label
from evapolab.views import style

Range = tuple[float, float] | None
_OVERSAMPLING = 2  # fine screens have two dots to a pixel
_USUAL_SIZE = 300  # screen pixels of a map
_BELOW, _ABOVE = 9, -9  # screen pixels from a marker down to the near edge of its name
_NAME_HEIGHT = 14
# A photo's title, and its bands for red, green and blue, each with the reflectance that is drawn brightest.
PHOTOS = {
    "false_colour": (Message("False colour: plants are green"), {"swir1": 0.45, "nir": 0.5, "red": 0.3}),
    "true_colour": (Message("True colour"), {"red": 0.17, "green": 0.15, "blue": 0.15}),
}


class Marker(NamedTuple):
    x: float
    y: float
    name: str
    shape: str
    colour: str
    size: int = 13
    outline: str = "black"
    label_offset: int = _BELOW


def marker_columns(markers: Sequence[Marker]) -> dict[str, list[float | str]]:
    return {field: [getattr(marker, field) for marker in markers] for field in Marker._fields}


def label_columns(markers: Sequence[Marker], grid: Grid) -> dict[str, list[float | str]]:
    """The names of markers. Near an edge of the map, a name turns inwards."""
    left, bottom, right, top = grid.bounds
    placed, aligned_to = [], list[float | str]()
    for marker in (marker for marker in markers if marker.name):
        across, up = (marker.x - left) / (right - left), (marker.y - bottom) / (top - bottom)
        offset = _ABOVE if up < 0.08 else _BELOW if up > 0.92 else marker.label_offset
        placed.append(marker._replace(label_offset=offset))
        aligned_to.append("left" if across < 0.1 else "right" if across > 0.9 else "center")
    baselines: list[float | str] = ["bottom" if one.label_offset == _ABOVE else "top" for one in placed]
    return marker_columns(placed) | {"align": aligned_to, "baseline": baselines}


def pixel_marker(x: float, y: float) -> Marker:
    """The mark on a clicked pixel."""
    return Marker(x, y, "", "circle_dot", style.PIXEL, 11)


@dataclass(frozen=True)
class Picture:
    """Values on the survey's grid, and a way to `read` any window of the `full` grid in detail."""

    title: str
    scale: style.Scale
    values: np.ndarray
    grid: Grid
    full: Grid
    read: Callable[[Window], np.ndarray]
    markers: tuple[Marker, ...] = ()
    simulated: bool = False
    classes: tuple[str, ...] = ()  # where the values count through classes, their names
    unit: str = ""

    def fits(self, screen: int) -> bool:
        """Whether every pixel can be sent to a plot this many screen pixels wide."""
        return max(self.full.shape) <= _OVERSAMPLING * screen and self.grid == self.full

    def pixels(
        self, screen: int, x_range: Range = None, y_range: Range = None, sharp: bool = True
    ) -> tuple[np.ndarray, Grid]:
        """No more pixels than the screen can show, for the part in view.

        The survey serves until it has less than half the screen's detail; then, if `sharp`, the part is
        read at full resolution.
        """
        if self.fits(screen):
            return self.values, self.grid
        window = _in_view(self.grid, x_range, y_range)
        if sharp and self.grid != self.full and max(window.width, window.height) < screen / 2:
            window = _in_view(self.full, x_range, y_range)
            values, grid = self.read(window), self.full.crop(window)
        else:
            values, grid = self.values[window.toslices()], self.grid.crop(window)
        stride = math.ceil(max(grid.shape) / (_OVERSAMPLING * screen))
        return values[::stride, ::stride], grid.thinned(stride)


def _in_view(grid: Grid, x_range: Range, y_range: Range) -> Window:
    if x_range is None or y_range is None:
        return grid.window
    t = grid.transform

    def span(edges: Iterable[float], origin: float, step: float, count: int) -> tuple[int, int]:
        low, high = sorted((edge - origin) / step for edge in edges)
        start = min(max(math.floor(low) - 1, 0), max(count - 2, 0))
        return start, min(max(math.ceil(high) + 1, start + 2), count)

    return Window.from_slices(span(y_range, t.f, t.e, grid.shape[0]), span(x_range, t.c, t.a, grid.shape[1]))


def uncrowded(markers: Sequence[Marker], grid: Grid) -> list[Marker]:
    """A name goes above its marker where it would meet another."""
    extent = abs(grid.transform.a) * max(grid.shape)

    def top(one: Marker) -> float:
        return one.y / extent - (one.label_offset - _NAME_HEIGHT * (one.label_offset == _ABOVE)) / _USUAL_SIZE

    def covers(one: Marker, other: Marker) -> bool:
        return abs(one.x - other.x) < 0.18 * extent and abs(top(one) - top(other)) < 0.05

    placed: list[Marker] = []
    for one in markers:
        later = markers[len(placed) + 1 :]
        crowded = any(covers(one, other) for other in placed) or any(
            covers(one, other) and one.y >= other.y for other in later
        )
        placed.append(one._replace(label_offset=_ABOVE) if crowded else one)
    return placed


def markers_of(run: Maps, towers: Iterable[Tower] = (), anchors: bool = True) -> tuple[Marker, ...]:
    """The towers inside the scene, and the anchors if the run has any."""
    placed = ((tower.name, run.grid.from_lonlat(tower.longitude, tower.latitude)) for tower in towers)
    markers = [
        Marker(*xy, sample_label(name), "diamond", style.TOWER) for name, xy in placed if run.grid.index(*xy)
    ]
    markers = uncrowded(markers, run.grid)
    with suppress(CalibrationError):  # albedo and the like can be mapped all the same
        if anchors and isinstance(run, Result) and (found := run.calibration):
            cold, hot = found.cold, found.hot
            markers.append(Marker(cold.x, cold.y, _("cold"), "inverted_triangle", style.COLD, 15, "white"))
            markers.append(Marker(hot.x, hot.y, _("hot"), "triangle", style.HOT, 15, "white"))
    return tuple(markers)


def station_markers(run: Result) -> tuple[Marker, ...]:
    """The weather station, if the weather is from one and it stands inside the scene."""
    weather = run.weather
    if type(weather) is not Weather:  # a grid, or typed values
        return ()
    x, y = run.grid.from_lonlat(weather.longitude, weather.latitude)
    return (Marker(x, y, _("station"), "square", style.TOWER, 8),) if run.grid.index(x, y) else ()


def pool_markers(run: Result) -> tuple[Marker, ...]:
    """Dots on the pixels of the anchor pools."""
    if (found := run.calibration) is None:
        return ()
    pools = ((found.cold_pool, style.SERIES[0]), (found.hot_pool, style.SERIES[4]))
    return tuple(
        Marker(x, y, "", "square", colour, 3, colour)
        for pool, colour in pools
        for x, y in zip(pool.x, pool.y, strict=True)
    )


def layer_picture(
    run: Maps, layer: str, markers: tuple[Marker, ...] = (), scale: style.Scale | None = None
) -> Picture:
    run.require(layer)
    values, grid = run.preview(layer), run.survey.grid

    def read(window: Window) -> np.ndarray:
        return run.window([layer], window)[layer]

    scale = scale or style.scale_for(layer, values)
    unit = run.describe(layer).unit
    title = style.with_unit(run.title(layer), unit)
    return Picture(title, scale, values, grid, run.grid, read, markers, run.simulated, unit=unit)


def difference_picture(
    run: Maps, other: Maps, layer: str, markers: tuple[Marker, ...] = (), scale: style.Scale | None = None
) -> Picture:
    """`run` minus `other`, on the grid of `run`."""
    mine, theirs = layer_picture(run, layer), layer_picture(aligned(other, run), layer)

    def read(window: Window) -> np.ndarray:
        return np.subtract(mine.read(window), theirs.read(window), dtype=np.float32)

    title = style.with_unit(_("Difference in {symbol}", symbol=_(run.describe(layer).symbol)), mine.unit)
    values = np.subtract(mine.values, theirs.values, dtype=np.float32)
    scale, simulated = scale or style.change_scale(mine.scale), run.simulated or other.simulated
    return Picture(title, scale, values, mine.grid, run.grid, read, markers, simulated)


def cover_picture(run: Maps, markers: tuple[Marker, ...] = ()) -> Picture:
    """Land cover, with a colour for each class that the scene has."""
    cover = layer_picture(run, "land_cover", markers)
    codes = np.unique(cover.values[np.isfinite(cover.values)])
    names = tuple(class_name(run.legend, code) for code in codes)

    def counted(values: np.ndarray) -> np.ndarray:
        return np.where(np.isin(values, codes), np.searchsorted(codes, values), np.nan)

    return replace(
        cover,
        title=_("Land cover"),
        scale=style.class_scale(names),
        values=counted(cover.values),
        read=lambda window: counted(cover.read(window)),
        classes=names,
    )


def photo_picture(run: Maps, markers: tuple[Marker, ...] = (), kind: str = "false_colour") -> Picture:
    """One of `PHOTOS`. In false colour, crops are green, soil is pink and water dark."""
    title, brightest = PHOTOS[kind]

    def colours(bands: Iterable[np.ndarray]) -> np.ndarray:
        stretched = (np.stack(list(bands), -1) - haze) / np.array(list(brightest.values()), np.float32)
        return (255 * np.nan_to_num(stretched, nan=0.75).clip(0, 1) ** 0.8).astype(np.uint8)

    def read(window: Window) -> np.ndarray:
        return colours(run.window(list(brightest), window).values())

    for band in brightest:
        run.require(band)
    bands = [run.preview(band) for band in brightest]
    haze = np.zeros(3, np.float32)
    if kind == "true_colour" and np.isfinite(bands[0]).any():  # the darkest pixels show what the air adds
        haze += [np.nanpercentile(band, 0.5) for band in bands] - np.array([0.01, 0.025, 0.01])
    scale = style.Scale(0, 1, ())
    return Picture(_(title), scale, colours(bands), run.survey.grid, run.grid, read, markers, run.simulated)
