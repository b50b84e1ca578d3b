"""How plots look on screen. Their colours, scales and labels are shared with the figures for print."""

import holoviews as hv
from bokeh.models import (
    BoxZoomTool,
    DatetimeAxis,
    DatetimeTickFormatter,
    HoverTool,
    PanTool,
    ResetTool,
    SaveTool,
    WheelZoomTool,
)
from holoviews.plotting.bokeh.element import ElementPlot

from evapolab._messages import _, language
from evapolab._style import (  # noqa: F401
    CHANGE,
    COLD,
    HOT,
    NEUTRAL,
    NO_VALUE,
    PIXEL,
    SERIES,
    TOWER,
    WATER,
    Scale,
    change_scale,
    class_label,
    class_scale,
    fitted_scale,
    scale_for,
    titled,
    unlike,
    with_unit,
)

FONTS = {"title": "10pt", "labels": "9pt", "ticks": "8pt", "cticks": "8pt", "legend": "8pt"}


def numeric_dates(plot: ElementPlot, element: hv.Element) -> None:
    """A HoloViews hook. Bokeh knows the months in English only, so other languages get numbers."""
    for axis in plot.state.select(DatetimeAxis) if language() != "en" else ():
        axis.formatter = DatetimeTickFormatter(days="%d/%m", months="%m/%Y", context=None)


def tidy(plot: ElementPlot, element: hv.Element) -> None:
    """A HoloViews hook: no logo, a short toolbar that shows on hover, and a wheel that keeps pixels square."""
    figure = plot.state
    if figure.toolbar.logo is not None:
        figure.output_backend = "canvas"  # WebGL is slow to start, and slow to paint without a graphics card
        figure.toolbar.update(logo=None, autohide=True)
        figure.toolbar.tools = [t for t in figure.toolbar.tools if not isinstance(t, BoxZoomTool | SaveTool)]
        for tool in figure.toolbar.tools:
            tool.visible = not isinstance(tool, HoverTool | PanTool)
            if isinstance(tool, WheelZoomTool):
                tool.zoom_on_axis = False
            if (
                isinstance(tool, WheelZoomTool | ResetTool) and language() != "en"
            ):  # Bokeh's names are English
                tool.description = _("Reset") if isinstance(tool, ResetTool) else _("Zoom with the wheel")
        numeric_dates(plot, element)
