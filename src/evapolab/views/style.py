"""Colours and scales. All are safe for colour-blind readers, and fixed, so that a change shows as one."""

import re
from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import holoviews as hv
import numpy as np
from bokeh import palettes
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

from evapolab._messages import Message, _, language
from evapolab.inputs.scenes.legends import MAPBIOMAS


def _ramp(colours: Sequence[str]) -> tuple[str, ...]:
    return tuple(palettes.interp_palette(tuple(colours), 64))


WATER = _ramp(palettes.YlGnBu[9][::-1])
GREEN = _ramp(palettes.YlGn[9][::-1])
HEAT = _ramp(palettes.Inferno[256][20:250:10])
NEUTRAL = _ramp(palettes.Viridis[256][::15])
BRIGHTNESS = _ramp(palettes.Cividis[256][::15])
CHANGE = _ramp(palettes.RdBu[11][::-1])  # red is less, blue is more
NO_VALUE = "#c9c9c9"

# Okabe and Ito's palette.
SERIES = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
COLD, HOT, TOWER = "#56B4E9", "#D55E00", "#FFFFFF"
PIXEL = "#F0E442"
# From Paul Tol's muted palette.
_COVERS = {
    **{"forest": "#117733", "savanna": "#999933", "pasture": "#DDCC77", "sugar cane": "#44AA99"},
    **{"soy": "#CC6677", "other annual crops": "#AA4499", "urban": "#882255", "water": "#332288"},
}

_ZONES = {Message("whole scene"), *(entry.name for entry in MAPBIOMAS.values())}

FONTS = {"title": "10pt", "labels": "9pt", "ticks": "8pt", "cticks": "8pt", "legend": "8pt"}


class Scale(NamedTuple):
    low: float
    high: float
    colours: tuple[str, ...]


_SCALES = {
    **dict.fromkeys(("albedo", "albedo_toa"), Scale(0.05, 0.30, BRIGHTNESS)),
    **dict.fromkeys(("ndvi", "ndvi_surface", "savi"), Scale(0, 0.9, GREEN)),
    **dict.fromkeys(("emissivity", "emissivity_nb"), Scale(0.92, 1, NEUTRAL)),
    **dict.fromkeys(("ts", "ts_datum"), Scale(290, 320, HEAT)),
    **dict.fromkeys(("g", "g_land"), Scale(0, 160, HEAT)),
    **dict.fromkeys(("ef", "etrf", "vegetation_etrf"), Scale(0, 1.2, WATER)),
    "kc": Scale(0, 1.5, WATER),
    "share": Scale(0, 1, GREEN),
    "ndmi": Scale(-0.3, 0.5, GREEN),
    "lai": Scale(0, 6, GREEN),
    "rn": Scale(300, 750, HEAT),
    **dict.fromkeys(("h", "h_unlimited"), Scale(0, 450, HEAT)),
    "le": Scale(0, 650, WATER),
    "dt": Scale(0, 8, HEAT),
    "rah": Scale(0, 60, NEUTRAL),
    "ke": Scale(0, 1, WATER),
    "et_hourly": Scale(0, 1, WATER),
    "et_std": Scale(0, 1, NEUTRAL),
    "et_range": Scale(0, 4, NEUTRAL),
    **dict.fromkeys(("et_daily", "et_mean"), Scale(0, 8, WATER)),
    **dict.fromkeys(("et_low", "et_high"), Scale(0, 10, WATER)),
    **dict.fromkeys(("et_balance", "et_vegetation", "et_canopy"), Scale(0, 8, WATER)),
    **dict.fromkeys(("et_pt_jpl", "et_anchored", "et_moist", "transpiration"), Scale(0, 8, WATER)),
    "et_disagreement": Scale(-4, 4, CHANGE),
}


def scale_for(layer: str, *values: np.ndarray) -> Scale:
    """A layer's fixed scale; for one that has none, the span of nearly all these values."""
    if layer in _SCALES:
        return _SCALES[layer]
    known = np.concatenate([array[np.isfinite(array)] for array in values])
    if layer in ("et_total", "et_total_low", "et_total_high", "et_change") and known.size:
        reach = float(f"{np.percentile(np.abs(known), 99.5):.2g}") or 1
        return Scale(0, reach, WATER) if layer != "et_change" else Scale(-reach, reach, CHANGE)
    low, high = np.percentile(known, [1, 99]) if known.size else (0, 1)
    margin = 0 if high > low else abs(low) / 10 or 1
    return Scale(float(low - margin), float(high + margin), NEUTRAL)


def fitted_scale(layer: str, values: np.ndarray) -> Scale:
    """A layer's colours over the span of these values, with room for a setting to move them."""
    usual, known = scale_for(layer, values), values[np.isfinite(values)]
    if layer not in _SCALES or usual.colours == CHANGE or not known.size:
        return usual
    # A scale that held the albedo of a little sand, or the G of a river, would leave all fields one colour.
    tails = [2, 98] if layer in ("albedo", "albedo_toa", "g") else [1, 99.5]
    low, high = map(float, np.percentile(known, tails))
    room = max(0.12 * (high - low), 0.02 * (usual.high - usual.low))
    from_zero = (usual.low == 0 and low < high / 2) or 0 <= low < room
    return Scale(0 if from_zero else low - room, high + room, usual.colours)


def class_scale(names: Sequence[str]) -> Scale:
    """A colour for each class, for values that count through them from 0."""
    spare = cycle(palettes.Category20[20][8:])
    colours = tuple(_COVERS.get(name) or next(spare) for name in names) or (NO_VALUE,)
    return Scale(-0.5, len(colours) - 0.5, colours)


def change_scale(scale: Scale, values: np.ndarray | None = None) -> Scale:
    """The scale for differences between two maps: a fifth of the span either way, or what `values` need."""
    known = np.zeros(0) if values is None else np.abs(values[np.isfinite(values)])
    needed = np.percentile(known, 99) if known.size else 0
    reach = float(f"{max((scale.high - scale.low) / 5, needed):.1g}")
    return Scale(-reach, reach, CHANGE)


def with_unit(title: str, unit: str) -> str:
    """A quantity's label, in the present language."""
    return _(title) if unit in ("", "-", "1") else f"{_(title)} [{_(unit)}]"


def titled(title: str, simulated: bool) -> str:
    return _("{title}, simulated", title=title) if simulated else title


def class_label(name: str) -> str:
    """A class of the shipped legend in the present language. Any other zone keeps the name it was given."""
    if unnamed := re.fullmatch(r"class (\d+)", str(name)):  # a table of zones holds its names as plain text
        return _("class {code}", code=unnamed[1])
    return _(name) if name in _ZONES else name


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
