"""What the charts have in common."""

import math
import textwrap
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import holoviews as hv
import pandas as pd
from bokeh.models.annotations.labels import Title
from holoviews.plotting.bokeh.element import ElementPlot

from evapolab.views import style

View: TypeAlias = hv.core.Dimensioned
"""Whatever HoloViews draws: an element, an overlay, a layout, or a map that follows the zoom."""
Hook: TypeAlias = Callable[[ElementPlot, hv.Element], None]

SHAPES = ("circle", "square", "triangle", "diamond", "inverted_triangle", "hex", "star", "plus")
_LETTER_WIDTH = 7  # screen pixels of an average letter in a title


def colours_for(names: Iterable[str]) -> dict[str, str]:
    return dict(zip(dict.fromkeys(names), style.unlike(), strict=False))


def heading(title: str, simulated: bool) -> str:
    """A title for HoloViews, which would take braces for a template."""
    return style.titled(title, simulated).replace("{", "{{").replace("}", "}}")


def title_lines(title: str, simulated: bool, width: int) -> list[str]:
    """A title in lines that fit this many screen pixels. Bokeh would cut it off at the plot's edge."""
    whole = style.titled(title, simulated)
    letters = max(width, 140) // _LETTER_WIDTH
    return [line for part in whole.splitlines() for line in textwrap.wrap(part, letters)]


def finish(
    parts: Iterable[hv.Element], title: str, simulated: bool, width: int, height: int, **options: object
) -> hv.Overlay:
    """Overlay the parts in the house style, on axes of their own."""
    looks = {
        **{"title": heading(title, simulated), "frame_width": width, "frame_height": height},
        **{"fontsize": style.FONTS, "show_grid": True, "shared_axes": False, "hooks": [style.tidy]},
        **{"toolbar": "above", "active_tools": ["pan"], "legend_position": "right"},
        "legend_opts": {
            "background_fill_alpha": 0.7,
            "padding": 4,
            "spacing": 3,
            "margin": 4,
            "border_line_alpha": 0,
        },
    }
    return hv.Overlay(list(parts)).opts(hv.opts.Overlay(**looks | options))


def message(text: str, width: int, height: int) -> hv.Overlay:
    """A plot that says why there is nothing to plot."""
    words = hv.Text(0.5, 0.5, text).opts(text_font_size="10pt", text_color="#555555")
    return finish(
        [words], "", False, width, height, xaxis=None, yaxis=None, show_grid=False, xlim=(0, 1), ylim=(0, 1)
    )


def rendered(plot: View) -> Any:  # Bokeh's types for a figure's parts are too wide to use
    """A plot as a Bokeh figure, made in a document of its own.

    `hv.render` restyles the current document. On a server that is the page of whichever visitor is being served.
    """
    renderer = hv.renderer("bokeh").instance()
    renderer.notebook_context = True  # the only case in which HoloViews makes a new document
    return renderer.get_plot_state(plot)


def span(values: Iterable[float]) -> tuple[float, float]:
    """An axis that holds zero and these values, with room above for a legend."""
    known = [0, *filter(math.isfinite, values)]
    reach = max(known) - min(known) or 1
    return min(known) - 0.05 * reach * (min(known) < 0), max(known) + 0.15 * reach


def named(name: str) -> Hook:
    """A hook that lets a live plot find an element's data again."""
    return lambda plot, element: plot.handles["source"].update(name=name)


def footnote(text: str) -> Hook:
    """A hook that writes a line below the axis, where no point can cover it."""

    def write(plot: ElementPlot, element: hv.Element) -> None:
        if not plot.state.select(name="footnote"):
            words = Title(text=text, name="footnote", text_font_size="9pt", text_font_style="normal")
            plot.state.add_layout(words, "below")

    return write


def curves(
    table: pd.DataFrame,
    ylabel: str,
    *,
    title: str = "",
    simulated: bool = False,
    width: int = 620,
    height: int = 240,
) -> View:
    """Each column of a table as a line against its index.

    Parameters
    ----------
    table
        Numbers, indexed by time or by what goes on the x axis. The columns' names make the legend.
    ylabel, title
        The label of the y axis, and the text above the plot.
    simulated
        Whether the title says that the data are simulated.
    width, height
        Of the frame [screen pixels].
    """
    colours = colours_for(map(str, table.columns))
    lines = (
        hv.Curve((table.index, column), "index", "value", label=str(name)) for name, column in table.items()
    )
    xlabel = "" if isinstance(table.index, pd.DatetimeIndex) else table.index.name or ""
    parts = [line.opts(color=colours[line.label]) for line in lines]
    return finish(parts, title, simulated, width, height, xlabel=xlabel, ylabel=ylabel, padding=(0, 0.05))
