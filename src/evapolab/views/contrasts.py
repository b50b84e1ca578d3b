"""Runs against each other: histograms, pixel against pixel, classes, and the effects of settings."""

import math
from collections import Counter
from collections.abc import Mapping

import holoviews as hv
import numpy as np
import pandas as pd

from evapolab._messages import Message, _
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.views import charts, style
from evapolab.views.charts import View
from evapolab.views.pictures import Picture

_BINS = 60
_EFFECTS = {
    "mean change": Message("Mean change in daily ET [mm/day]"),
    "mean absolute change": Message("Mean absolute change in daily ET [mm/day]"),
}


def _edges(*values: np.ndarray) -> np.ndarray:
    known = np.concatenate([array[np.isfinite(array)] for array in values])
    low, high = np.percentile(known, [0.1, 99.9]) if known.size else (0, 1)
    margin = 0.5 if high - low < 1e-6 * max(abs(low), 1) else 0
    return np.linspace(low - margin, high + margin, _BINS + 1)


def histograms(shown: Mapping[str, Picture], width: int = 260, height: int = 135) -> View:
    """The share of pixels in each bin, for one map or several, with their means."""
    edges, parts = _edges(*(picture.values for picture in shown.values())), []
    decimals = max(0, 2 - math.floor(math.log10(edges[-1] - edges[0])))  # three digits of the axis's span
    for (name, picture), colour in zip(
        shown.items(), style.SERIES if len(shown) > 1 else ["#555555"], strict=False
    ):
        values = picture.values[np.isfinite(picture.values)]
        shares = 100 * np.histogram(values, edges)[0] / max(values.size, 1)
        mean = f"{values.mean():z.{decimals}f}".replace("-", "−") if values.size else ""
        label = _("{name}, mean {mean}", name=name, mean=mean) if mean else _("{name}, no pixels", name=name)
        bars = hv.Histogram((edges, shares), kdims="value", vdims="share", label=label)
        parts.append(bars.opts(color=colour, alpha=0.55, line_alpha=0, show_legend=True))
    axes = {"xlabel": " ".join(picture.title.split()), "ylabel": "Pixels [%]", "legend_position": "top_right"}
    title = _("Histogram") if len(shown) > 1 else label
    return charts.finish(parts, title, any(p.simulated for p in shown.values()), width, height, **axes)


def density(b: Picture, difference: Picture, width: int = 215, height: int = 135) -> View:
    """Each pixel's value in B against its value in A. Darker cells hold more pixels."""
    known = np.isfinite(difference.values)
    y = b.values[known]
    x = y - difference.values[known]
    edges = _edges(x, y)
    counts = np.histogram2d(y, x, edges)[0][::-1]
    low, high = float(edges[0]), float(edges[-1])
    cells = hv.Image(
        np.where(counts > 0, counts, np.nan), ["a", "b"], "pixels", bounds=(low, low, high, high)
    )
    looks = {"cmap": list(style.NEUTRAL[::-1]), "logz": True, "clim": (1, max(counts.max(), 10))}
    parts = [
        cells.opts(**looks, colorbar=True, clabel="", colorbar_opts={"width": 8, "padding": 4}),
        hv.Curve([(low, low), (high, high)], "a", "b").opts(color="#555555", line_width=1),
    ]
    axes = {"xlabel": style.with_unit("A", b.unit), "ylabel": style.with_unit("B", b.unit)}
    return charts.finish(parts, _("Pixel against pixel"), difference.simulated, width, height, **axes)


def effects(table: pd.DataFrame, simulated: bool, column: str = "mean change", width: int = 620) -> View:
    """A bar for each row of `setting_effects` or `rank_settings`."""
    rows = table.dropna(subset=column)[::-1]
    colours = np.where(
        rows["setting"].isin(["all together", _("all together")]),
        "#555555",
        np.where(rows[column] < 0, style.HOT, style.SERIES[0]),
    )
    names = rows["setting"].replace("all together", _("all together"))
    bars = hv.Bars((names, rows[column], colours), "setting", ["change", "colour"]).opts(
        color="colour", line_alpha=0
    )
    axes = {"invert_axes": True, "xlabel": "", "ylabel": _(_EFFECTS[column]), "show_legend": False}
    return charts.finish([bars], _("One setting at a time"), simulated, width, 30 + 17 * len(rows), **axes)


def class_means(
    table: pd.DataFrame, title: str, simulated: bool, width: int = 800, height: int = 220
) -> View:
    """For each class and run, the mean with one standard deviation either side."""
    classes, runs = list(table["class"].unique()), list(table["run"].unique())
    parts = []
    for number, (run, colour) in enumerate(charts.colours_for(runs).items()):
        rows = table[table["run"] == run]
        x = rows["class"].map(classes.index) + 0.7 * ((number + 0.5) / len(runs) - 0.5)
        spread = hv.Segments(
            (x, rows["mean"] - rows["std"], x, rows["mean"] + rows["std"]), ["place", "mean", "x1", "y1"]
        )
        parts.append(spread.opts(color=colour, line_width=2, alpha=0.6))
        parts.append(hv.Scatter((x, rows["mean"]), "place", "mean", label=run).opts(color=colour, size=8))
    ticks = {"xticks": list(enumerate(map(style.class_label, classes))), "xrotation": 30 * (len(classes) > 9)}
    axes = {"xlabel": "", "ylabel": title, "xlim": (-0.5, len(classes) - 0.5), **ticks}
    return charts.finish(parts, _("Mean and standard deviation by class"), simulated, width, height, **axes)


def ranking(table: pd.DataFrame, *, top: int = 12) -> View:
    """The settings that change daily ET most, as bars.

    Parameters
    ----------
    table, top
        From `rank_settings` or `setting_effects`, and how many of its first rows to draw.
    """
    simulated = bool(table.get("simulated", pd.Series()).any())
    labels = {name: _(declared.label) for name, declared in DECLARATIONS.items()}
    uses = Counter(labels.get(name) for name in table["setting"])  # bars of one label would merge
    rows = table.head(top).replace(
        {"setting": {name: label for name, label in labels.items() if uses[label] == 1}}
    )
    return effects(rows, simulated, "mean absolute change", 480)
