"""Plots that change in place: drawn once, and then only their data is sent.

Redrawing a HoloViews overlay takes longer than computing a new map. These keep the Bokeh figure that it
made, with its zoom and colour scale, and swap the numbers.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from bokeh.core.properties import field
from bokeh.events import RangesUpdate, Tap
from bokeh.models import ColumnDataSource, CustomJSHover, HoverTool, LinearColorMapper
from bokeh.models.annotations.legends import ColorBar, ScaleBar

from evapolab._messages import _
from evapolab.inputs.geo.grid import Grid
from evapolab.views import charts, maps
from evapolab.views.pictures import Marker, Picture, Range, label_columns, marker_columns
from evapolab.views.style import class_label, titled

Pixels: TypeAlias = tuple[np.ndarray, Grid]


def source_named(plot: Any, name: str) -> ColumnDataSource:
    """Not by `select`, which reads every property of every part of the figure."""
    return next(part.data_source for part in plot.renderers if part.data_source.name == name)


class LiveMap:
    """A map of one piece of ground. Maps made with `linked` pan and zoom together.

    A `still` one is for a page with no Python behind it, and does not sharpen on a zoom.
    """

    def __init__(
        self,
        picture: Picture,
        size: int,
        on_tap: Callable[[float, float], None] | None = None,
        linked: "LiveMap | None" = None,
        still: bool = False,
    ) -> None:
        self.figure = charts.rendered(maps.draw(picture, size))
        self.picture, self._size = picture, size
        self.view: tuple[Range, Range] = (None, None)
        self.group: list[LiveMap] = linked.group if linked else []
        self.group.append(self)
        # How detail is fetched: at once, unless a server puts a way to use another thread here.
        self.elsewhere: Callable[[Callable[[], Pixels], Callable[[Pixels], None]], object]
        self.elsewhere = lambda work, then: then(work())
        self._image, self._markers, self._labels = (
            source_named(self.figure, n) for n in ("image", "markers", "labels")
        )
        # HoloViews fixes a look that all the first markers share. Later ones need a column for each.
        self._markers.data = marker_columns(picture.markers)
        marks = next(part for part in self.figure.renderers if part.data_source is self._markers)
        marks.update(selection_glyph=None, nonselection_glyph=None, hover_glyph=None, muted_glyph=None)
        looks = {"marker": "shape", "fill_color": "colour", "line_color": "outline", "size": "size"}
        marks.glyph.update(**{look: field(column) for look, column in looks.items()})
        self._colours = self.figure.select_one(LinearColorMapper)
        self._photo = ColumnDataSource({name: [] for name in self._image.data})
        self._has_photo = False
        if linked:
            self.figure.update(x_range=linked.figure.x_range, y_range=linked.figure.y_range)
        if not (still or picture.fits(size)):
            self.figure.on_event(RangesUpdate, self._zoomed)
        if on_tap:
            self.figure.on_event(Tap, lambda event: on_tap(event.x, event.y))

    @property
    def values(self) -> np.ndarray:
        """The pixels on screen, north up."""
        return (self._image.data["image"] or self._photo.data["image"])[0][::-1]

    def _zoomed(self, event: Any) -> None:
        view = ((event.x0, event.x1), (event.y0, event.y1))
        for live in self.group:
            if live.view != view:
                live.view = view
                live.sharpen()

    def sharpen(self) -> None:
        """Draw the part in view in as much detail as the screen can show."""
        picture, view = self.picture, self.view

        def place(pixels: Pixels) -> None:
            if self.picture is picture and self.view == view:
                self._send(*pixels)

        if not picture.fits(self._size):
            self.elsewhere(lambda: picture.pixels(self._size, *view), place)

    def _send(self, values: np.ndarray, grid: Grid) -> None:
        left, bottom, right, top = grid.bounds
        if values.ndim == 3:
            shown, hidden = self._photo, self._image
            opaque = np.dstack([values[::-1], np.full(grid.shape, 255, np.uint8)])
            image = np.ascontiguousarray(opaque).view(np.uint32)[..., 0]
        else:
            shown, hidden = self._image, self._photo
            image = np.ascontiguousarray(values[::-1], np.float32)
        if len(hidden.data["image"]):
            hidden.data = {name: [] for name in hidden.data}
        extent = {"x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
        shown.data = {"image": [image], **extent}

    def _change_kind(self, picture: Picture) -> None:
        """Suit the tooltip and the colour bar to numbers, classes or a photo."""
        is_photo, hover = picture.values.ndim == 3, self.figure.select_one(HoverTool)
        if is_photo and not self._has_photo:
            self._has_photo = True
            photo = self.figure.image_rgba("image", "x", "y", "dw", "dh", source=self._photo, level="image")
            hover.renderers = [*hover.renderers, photo]
        value = (_("class"), "@image{custom}") if picture.classes else (_("value"), "@image{0.000}")
        names = CustomJSHover(
            args={"names": list(map(class_label, picture.classes)), "none": _("none")},
            code="return names[value] || none",
        )
        hover.formatters = {"@image": names} if picture.classes else {}
        place = maps.coordinates(picture.full)
        hover.tooltips = [place] if is_photo else [value, place]
        self.figure.select_one(ColorBar).visible = not (is_photo or picture.classes)

    def show(self, picture: Picture) -> None:
        """Draw other values on the same ground. A large scene shows its survey until `sharpen`."""
        before, self.picture = self.picture, picture
        self._send(*picture.pixels(self._size, *self.view, sharp=False))
        self.figure.title.text = titled(picture.title, picture.simulated)
        if (picture.values.ndim, picture.classes) != (before.values.ndim, before.classes):
            self._change_kind(picture)
        if picture.scale != before.scale and picture.scale.colours:
            self._colours.update(
                low=picture.scale.low, high=picture.scale.high, palette=picture.scale.colours
            )
        if picture.markers != before.markers:
            self.mark(picture.markers)

    def mark(self, markers: Sequence[Marker]) -> None:
        """Draw these markers in place of the picture's."""
        self._markers.data = marker_columns(markers)
        named = label_columns(markers, self.picture.full)
        self._labels.data = {name: named[name] for name in self._labels.data}
        for part in self.figure.center:
            if isinstance(part, ScaleBar):
                part.update(location=maps.scale_bar_corner(markers, self.picture.full))
