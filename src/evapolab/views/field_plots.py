"""Fields: a map of them, coloured by a value, and one field's days."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
import shapely
from bokeh.models import ColumnDataSource, LinearColorMapper, Range1d
from bokeh.models.annotations.legends import ColorBar
from bokeh.plotting import figure

from evapolab._messages import Message, _
from evapolab.analysis.common.fields import Fields
from evapolab.inputs.geo.grid import Grid
from evapolab.views import charts, maps, style

_SIZE = 300  # screen pixels


def _rings(shapes: np.ndarray) -> dict[str, Any]:
    """As Bokeh takes them: by shape, part and ring."""
    rings = [
        [[shapely.get_coordinates(r) for r in shapely.get_rings(part)] for part in shapely.get_parts(shape)]
        for shape in shapes
    ]
    return {
        name: [[[ring[:, axis].tolist() for ring in part] for part in shape] for shape in rings]
        for axis, name in enumerate(("xs", "ys"))
    }


class FieldMap:
    """The fields that touch a grid, on a square `figure`. Those with no value are grey."""

    def __init__(
        self, fields: Fields, grid: Grid, values: np.ndarray, scale: style.Scale, title: str
    ) -> None:
        shapes, (west, south, east, north) = fields.in_crs(grid.crs.to_wkt(), grid), grid.bounds
        inside = shapely.intersects(shapes, shapely.box(*grid.bounds))
        self._names, self._shapes = np.array(fields.names, object)[inside], shapes[inside]
        left, bottom, right, top = shapely.total_bounds(self._shapes)
        units = np.array([(east - west) / grid.shape[1], (north - south) / grid.shape[0]]) / grid.pixel_metres
        across, up = 0.53 * max((right - left) / units[0], (top - bottom) / units[1]) * units
        x, y = (left + right) / 2, (bottom + top) / 2
        plot: Any = figure(
            title=title,
            x_range=Range1d(start=x - across, end=x + across),
            y_range=Range1d(start=y - up, end=y + up),
            tools="pan,reset,hover,wheel_zoom",
        )
        plot.update(frame_width=_SIZE, frame_height=_SIZE, toolbar_location="above")
        plot.axis.visible = plot.grid.visible = False
        style.tidy_toolbar(plot)
        colours = LinearColorMapper(
            palette=scale.colours, low=scale.low, high=scale.high, nan_color=style.NO_VALUE
        )
        words = [f"{value:.0f}" if np.isfinite(value) else "–" for value in values[inside]]
        columns = {"name": list(self._names), "value": values[inside], "words": words}
        source = ColumnDataSource(
            _rings(shapely.simplify(self._shapes, across / 3000)) | columns, name="fields"
        )
        fill = {"field": "value", "transform": colours}
        drawn = plot.multi_polygons(
            "xs", "ys", source=source, fill_color=fill, line_color="#555555", line_width=0.5
        )
        self._marked = ColumnDataSource(_rings(self._shapes[:0]), name="marked field")
        plot.multi_polygons("xs", "ys", source=self._marked, fill_alpha=0, line_color=style.HOT, line_width=3)
        plot.hover[0].update(renderers=[drawn], tooltips=[(_("Field"), "@name"), (_("value"), "@words")])
        plot.add_layout(ColorBar(color_mapper=colours, height=9, padding=4), "below")
        maps.add_scale_bar(plot, grid)
        self.figure = plot

    def at(self, x: float, y: float) -> str | None:
        """The field at a point; of several, the smallest."""
        found = shapely.intersects_xy(self._shapes, x, y)
        return str(self._names[found][shapely.area(self._shapes[found]).argmin()]) if found.any() else None

    def mark(self, name: str) -> None:
        self._marked.data = _rings(self._shapes[self._names == name])


def curve(days: Mapping[str, pd.DataFrame], column: str, simulated: bool) -> charts.View:
    """`et_mm` or `kc` from one field's `daily_series` in each run. Dots are the days of an image."""
    parts = []
    for (name, rows), colour, shape in zip(days.items(), style.SERIES, charts.SHAPES, strict=False):
        seen = rows[rows["observed"]]
        line = hv.Curve((rows["date"], rows[column]), "date", column, label=name)
        dots = hv.Scatter((seen["date"], seen[column]), "date", column, label=name)
        parts += [line.opts(color=colour, line_width=1.3), dots.opts(color=colour, marker=shape, size=7)]
    title = "Kc" if column == "kc" else style.with_unit(Message("Daily ET"), Message("mm/day"))
    limits = charts.span(pd.concat([rows[column] for rows in days.values()]))
    axes = {"xlabel": "", "ylabel": "", "ylim": limits, "padding": 0.03, "show_legend": False}
    return charts.finish(parts, title, simulated, 280, 110, **axes)
