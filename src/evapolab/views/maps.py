"""Maps: fixed colour scales, units, and markers for anchors and towers."""

from collections.abc import Iterable
from dataclasses import replace
from typing import cast

import holoviews as hv
import numpy as np
import xarray as xr
from bokeh.core.enums import AnchorType
from bokeh.models import HoverTool, Plot
from bokeh.models.annotations.legends import ScaleBar
from holoviews.plotting.bokeh.element import ElementPlot

from evapolab._messages import _
from evapolab.analysis.common.labels import labelled
from evapolab.analysis.common.rain_layers import layer_meant
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.towers.tower import Tower
from evapolab.model.results.layer_sets import Maps
from evapolab.views import charts, pictures, style
from evapolab.views.charts import View
from evapolab.views.pictures import Picture, Range

_AXES = ["x", "y"]  # one pair of names, so that maps shown together pan and zoom together
_PLACING = ("label_offset", "align", "baseline")
_CORNERS: dict[AnchorType, tuple[int, int]]
_CORNERS = {"bottom_left": (0, 0), "bottom_right": (1, 0), "top_right": (1, 1), "top_left": (0, 1)}
_MARGIN = 8  # screen pixels around the scene, so that a marker on its edge shows whole


def _frame(grid: Grid, size: int) -> tuple[int, int]:
    width, height = (
        count * metres for count, metres in zip(grid.shape[::-1], grid.pixel_metres, strict=True)
    )
    longest = max(width, height)
    return max(round(size * width / longest), 60), max(round(size * height / longest), 60)


def _image(picture: Picture, values: np.ndarray, grid: Grid) -> hv.Element:
    if values.ndim == 3:
        return hv.RGB(values, _AXES, bounds=grid.bounds)
    scale = picture.scale
    return hv.Image(values.astype(np.float32, copy=False), _AXES, "value", bounds=grid.bounds).opts(
        cmap=list(scale.colours),
        clim=(scale.low, scale.high),
        clipping_colors={"NaN": style.NO_VALUE},
        colorbar=True,
        clabel="",
        hooks=[charts.named("image")],
        colorbar_position="bottom",
        colorbar_opts={"height": 9, "padding": 4, "major_label_text_font_size": "8pt"},
        tools=[HoverTool(tooltips=[(_("value"), "@image{0.000}"), coordinates(grid)])],
    )


def coordinates(grid: Grid) -> tuple[str, str]:
    """The line of a tooltip that says where the pointer is."""
    return "x, y", "$x{0}, $y{0}" if grid.crs.is_projected else "$x{0.0000}, $y{0.0000}"


def scale_bar_corner(markers: Iterable[pictures.Marker], grid: Grid) -> AnchorType:
    """The first corner in which the scale bar would cover no named marker."""
    left, bottom, right, top = grid.bounds
    spots = [((m.x - left) / (right - left), (m.y - bottom) / (top - bottom)) for m in markers if m.name]
    free = (
        name
        for name, (x, y) in _CORNERS.items()
        if not any(abs(across - x) < 0.35 and abs(up - y) < 0.14 for across, up in spots)
    )
    return next(free, "bottom_left")


def add_scale_bar(figure: Plot, grid: Grid, corner: AnchorType = "bottom_left") -> None:
    """Only to a map in metres, and only once."""
    if grid.crs.is_projected and grid.crs.linear_units_factor[1] == 1 and not figure.select(ScaleBar):
        bar = ScaleBar(unit="m", location=corner, bar_length=0.2)
        bar.update(label_text_font_size="8pt", background_fill_alpha=0.75, border_line_color=None)
        bar.update(margin=11, padding=2, label_standoff=1, title_standoff=0)
        figure.add_layout(bar)


def _marks(picture: Picture) -> tuple[hv.Element, hv.Element]:
    # With no row at all, HoloViews would take the colour columns for numbers.
    markers = picture.markers or (pictures.Marker(np.nan, np.nan, " ", "circle", "white"),)
    points = hv.Points(pictures.marker_columns(markers), _AXES, list(pictures.Marker._fields[2:])).opts(
        marker="shape",
        fill_color="colour",
        size="size",
        line_color="outline",
        line_width=1.1,
        hooks=[charts.named("markers")],
    )
    named = pictures.label_columns(markers, picture.full)
    labels = hv.Labels(named, _AXES, ["name", *_PLACING]).opts(
        text_font_size="8pt",
        text_color="black",
        hooks=[_plates, charts.named("labels")],
    )
    return points, labels


def _plates(plot: ElementPlot, element: hv.Element) -> None:
    """Put each label on a pale plate by its marker, where it reads on any colour."""
    for column in _PLACING:
        plot.handles["source"].data[column] = element.dimension_values(column)
    plot.handles["glyph"].update(
        y_offset="label_offset",
        text_align={"field": "align"},
        text_baseline={"field": "baseline"},
        background_fill_color="white",
        background_fill_alpha=0.75,
        padding=1,
    )


def draw(picture: Picture, size: int, x_range: Range = None, y_range: Range = None) -> hv.Overlay:
    """One frame of a map, `size` screen pixels along its longer side."""
    width, height = _frame(picture.full, size)
    left, bottom, right, top = picture.full.bounds
    across, down = _MARGIN * (right - left) / width, _MARGIN * (top - bottom) / height
    corner = scale_bar_corner(picture.markers, picture.full)
    image = _image(picture, *picture.pixels(size, x_range, y_range))
    return hv.Overlay([image, *_marks(picture)]).opts(
        hv.opts.Overlay(
            title=charts.heading(picture.title, picture.simulated),
            frame_width=width,
            frame_height=height,
            xlim=(left - across, right + across),
            ylim=(bottom - down, top + down),
            padding=0,
            xaxis=None,
            yaxis=None,
            fontsize=style.FONTS,
            toolbar="above",
            show_legend=False,
            default_tools=["pan", "wheel_zoom", "reset"],
            active_tools=["pan"],
            show_frame=False,
            hooks=[style.tidy, lambda plot, element: add_scale_bar(plot.state, picture.full, corner)],
        )
    )


def _shown(picture: Picture, size: int, limits: Range, title: str | None) -> View:
    """A plain plot; or, where the screen cannot hold every pixel, one that sharpens as the user zooms in."""
    scale = picture.scale if limits is None else style.Scale(*limits, picture.scale.colours)
    lines = charts.title_lines(title or picture.title, picture.simulated, _frame(picture.full, size)[0])
    picture = replace(picture, scale=scale, title="\n".join(lines), simulated=False)  # the lines say it
    if picture.fits(size):
        return draw(picture, size)
    zoom = hv.streams.RangeXY()
    return hv.DynamicMap(lambda x_range, y_range: draw(picture, size, x_range, y_range), streams=[zoom])


def layer_map(
    run: Maps | xr.DataArray,
    layer: str = "et_daily",
    *,
    towers: Iterable[Tower] = (),
    anchors: bool = True,
    limits: Range = None,
    title: str | None = None,
    size: int = 380,
) -> View:
    """A map of one layer. Masked pixels are grey.

    Parameters
    ----------
    run, layer
        A run, a total or a spread, and one of its `layers`. Or what `rain_map` returns.
    towers, anchors
        The towers to mark, and whether to mark the anchors.
    limits
        The two ends of the colour scale, in the layer's unit.
    title, size
        A title of your own, and the longer side [screen pixels].
    """
    maps: Maps = labelled([cast(Maps, run)])[0][1]
    picture = pictures.layer_picture(
        maps, layer_meant(maps, layer), pictures.markers_of(maps, towers, anchors)
    )
    return _shown(picture, size, limits, title)


def difference_map(
    run: Maps,
    other: Maps,
    layer: str = "et_daily",
    *,
    towers: Iterable[Tower] = (),
    limits: Range = None,
    title: str | None = None,
    size: int = 380,
) -> View:
    """A map of `run` minus `other`: blue where `run` has more.

    Parameters
    ----------
    run, other, layer
        Two results, and a layer of both. `other` is aligned to the grid of `run`.
    towers, limits, title, size
        As in `layer_map`.
    """
    picture = pictures.difference_picture(run, other, layer, pictures.markers_of(run, towers, anchors=False))
    return _shown(picture, size, limits, title)


def photo(run: Maps, *, towers: Iterable[Tower] = (), title: str | None = None, size: int = 380) -> View:
    """The scene in false colour: crops green, bare soil pink, water dark.

    Parameters
    ----------
    run, towers, title, size
        As in `layer_map`.
    """
    picture = pictures.photo_picture(run, pictures.markers_of(run, towers, anchors=False))
    return _shown(picture, size, None, title)
