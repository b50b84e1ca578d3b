"""How plots look on screen. Their colours, scales and labels are shared with the figures for print."""

import holoviews as hv
from bokeh.models import DatetimeAxis, DatetimeTickFormatter, Plot
from bokeh.models.tools import BoxZoomTool, HoverTool, PanTool, ResetTool, SaveTool, WheelZoomTool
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


def tidy_toolbar(figure: Plot) -> None:
    """No logo, a short toolbar that shows on hover, and a wheel that keeps pixels square."""
    tools = [tool for tool in figure.toolbar.tools if not isinstance(tool, BoxZoomTool | SaveTool)]
    figure.toolbar.update(logo=None, autohide=True, tools=tools)
    for tool in tools:
        tool.update(visible=not isinstance(tool, HoverTool | PanTool))
        if isinstance(tool, WheelZoomTool):
            tool.update(zoom_on_axis=False, description=_("Zoom with the wheel"))
        elif isinstance(tool, ResetTool):
            tool.description = _("Reset")  # Bokeh's names are English


def tidy(plot: ElementPlot, element: hv.Element) -> None:
    """A HoloViews hook that gives a plot the house style, once."""
    figure = plot.state
    if figure.toolbar.logo is not None:
        figure.output_backend = "canvas"  # WebGL is slow to start, and slow to paint without a graphics card
        tidy_toolbar(figure)
        numeric_dates(plot, element)
