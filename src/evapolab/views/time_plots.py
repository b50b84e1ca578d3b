"""Zones through time."""

import math
from itertools import cycle

import holoviews as hv
import numpy as np
import pandas as pd
from bokeh.models import DatetimeTickFormatter, MonthsTicker

from evapolab._messages import Message, _
from evapolab.analysis.common.rain_layers import title_of
from evapolab.analysis.seasons import LONGEST_GAP
from evapolab.errors import InputError
from evapolab.views import charts, style


def zone_curves(
    table: pd.DataFrame,
    *,
    title: str = Message("Mean by zone"),
    legend: bool = True,
    width: int = 620,
    height: int = 260,
) -> charts.View:
    """The mean of each zone by date.

    Parameters
    ----------
    table
        From `by_class`, `by_polygon` or `by_point`, with one layer and one run a date.
    title, legend
        The text above the plot, and whether the zones are named beside it.
    width, height
        Of the frame [screen pixels].
    """
    if table["layer"].nunique() != 1 or table.duplicated(["zone", "date"]).any():
        raise InputError("The curves need one layer and one run a date. Take those rows of the table first.")
    layer, parts = table["layer"].iloc[0], []
    zones = table["zone"]  # as a category, a zone keeps its looks in a table that lacks others
    names = zones.cat.categories if isinstance(zones.dtype, pd.CategoricalDtype) else zones.unique()
    looks = dict(zip(names, zip(style.unlike(), cycle(charts.SHAPES[:5])), strict=False))
    for zone, rows in table.groupby("zone", sort=False, observed=True):
        colour, shape = looks[zone]
        means = rows.set_index("date")["mean"].sort_index()
        # A line across a long gap would pass for data.
        gaps = means.index[:-1][np.diff(means.index) > pd.Timedelta(days=LONGEST_GAP)] + pd.Timedelta(days=1)
        line, label = means.reindex(means.index.union(gaps)), style.class_label(zone)
        dots = hv.Scatter((means.index, means), "date", "mean", label=label)
        parts.append(hv.Curve((line.index, line), "date", "mean", label=label).opts(color=colour))
        parts.append(dots.opts(color=colour, marker=shape, size=6))
    ylabel = style.with_unit(title_of(layer), table["unit"].iloc[0])
    axes = {"xlabel": "", "ylabel": ylabel, "padding": 0.05, "show_legend": legend}
    if layer in ("et_daily", "et_total", "rain_total"):  # from zero, so that a change shows in proportion
        axes["ylim"] = charts.span(table["mean"])
    dates = pd.to_datetime(table["date"]).drop_duplicates()
    if layer.endswith("_total") and dates.dt.is_month_start.all():  # a tick in mid-month stands for nothing
        axes["xticks"] = MonthsTicker(months=list(range(0, 12, math.ceil(len(dates) / 6))))
        axes["xformatter"] = DatetimeTickFormatter(days="%Y-%m", months="%Y-%m", context=None)
    return charts.finish(parts, _(title), bool(table["simulated"].any()), width, height, **axes)
