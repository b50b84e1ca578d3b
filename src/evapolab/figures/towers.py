"""Values in pairs: model against tower, and one column of a table against another."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from evapolab import _style
from evapolab._messages import Arg, Message, _
from evapolab.analysis.common.scoring import scores
from evapolab.analysis.towers.comparison import DIGITS, WITH_TOTAL, Comparison
from evapolab.analysis.towers.stations import Station
from evapolab.errors import InputError, suggest
from evapolab.figures import sheet
from evapolab.samples import label as sample_label

_COLUMNS = {
    "ts_celsius": (Message("Surface temperature"), "°C"),
    "air_celsius": (Message("Air temperature"), "°C"),
    "mean_rain": (Message("Mean rain"), "mm/day"),
    "albedo": (Message("Albedo"), "-"),
}


def _write_scores(axes: Axes, pairs: pd.DataFrame, digits: int) -> None:
    """In whichever corner off the 1:1 line hides fewer points."""
    found = scores(pairs["modelled"], pairs["measured"])
    shown = {"n": ("n", ".0f"), "rmse": ("RMSE", f".{digits}f"), "bias": (_("Bias"), f"+.{digits}f")}
    shown |= {"r2": ("R²", ".2f"), "d": ("d", ".2f")}
    lines = [
        f"{name} = {sheet.number(found[key], form)}"
        for key, (name, form) in shown.items()
        if pd.notna(found[key])
    ]
    error = pairs["modelled"] - pairs["measured"]
    corner = (0.04, 0.96, "left", "top") if error.max() <= -error.min() else (0.96, 0.04, "right", "bottom")
    axes.text(*corner[:2], "\n".join(lines), ha=corner[2], va=corner[3], size=7, transform=axes.transAxes)


def _dots(axes: Axes, x: ArrayLike, y: ArrayLike, size: float, number: int) -> PathCollection:
    """In the colour and with the marker of that number."""
    colour, marker = _style.SERIES[number % len(_style.SERIES)], sheet.MARKERS[number % len(sheet.MARKERS)]
    return axes.scatter(x, y, size, colour, marker=marker, edgecolor="white", linewidth=0.3, zorder=3)


def _diagonal(axes: Axes, through: float) -> sheet.Key:
    return axes.axline((through, through), slope=1, color="#555555", linewidth=0.6, linestyle="--"), "1:1"


def one_to_one(
    comparison: Comparison,
    variable: str | None = None,
    *,
    width: sheet.Width = "column",
    language: str | None = None,
) -> Figure:
    """Model against tower, with the 1:1 line and the scores, in a panel for each run. Markers tell towers apart.

    Parameters
    ----------
    comparison
        From `compare`.
    variable
        `et_daily`, `et_total`, `kc`, `rn`, `g`, `h`, `le` or `albedo`. By default, its daily or total ET.
    width, language
        As in `maps`.
    """
    held = list(comparison.pairs["variable"].unique())
    if not held:
        raise InputError("The comparison has no pairs to draw. See `skipped`.")
    variable = variable or next((name for name in ("et_daily", "et_total") if name in held), held[0])
    if variable not in held:
        raise InputError(
            "Towers give no '{variable}'. {hint}", variable=variable, hint=suggest(variable, held)
        )
    pairs = comparison.pairs[comparison.pairs["variable"] == variable]
    runs, across = dict(list(pairs.groupby("run", sort=False))), sheet.millimetres(width)
    columns = 2 if len(runs) == 4 and across > 140 else min(len(runs), max(1, int(across / 55)))
    rows = -(-len(runs) // columns)
    sheet.refuse_crowd(len(runs), 4 * columns)
    side = min((across - 14) / columns - 2, 100, (sheet.TALLEST - 35) / rows - 6)
    values = pairs[["modelled", "measured"]].to_numpy(float)
    low = 0.97 * values.min() if variable in ("rn", "albedo") else 0  # those two are far from zero
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(
        min(low, 1.03 * values.min()), 1.03 * max(values.max(), 0) or 1
    )
    towers, limits = list(pairs["tower"].unique()), (ticks[0], ticks[-1])
    kinds = {type(closed.tower) for closed in comparison.towers}
    with sheet.drawing(language):
        ground = _("Station") if kinds == {Station} else _("Tower")
        figure = sheet.sheet(across, 10 + rows * (side + 6), comparison.simulated)
        figure.set_layout_engine("compressed")
        every, keys = sheet.panels(figure, len(runs), columns, sharex=True, sharey=True), {}
        title = _style.with_unit(Message(WITH_TOTAL[variable][0]), ", ".join(map(_, pairs["unit"].unique())))
        for axes, own in zip(every, runs.values(), strict=True):
            line = _diagonal(axes, 0)
            for tower, seen in own.groupby("tower", sort=False):
                dots = _dots(axes, seen["measured"], seen["modelled"], 16, towers.index(tower))
                dots.set_clip_on(False)
                keys[sample_label(tower)] = dots
            axes.set(xticks=ticks, yticks=ticks, xlim=limits, ylim=limits, aspect=1)
            _write_scores(axes, own, DIGITS.get(variable, 0))
        x, y = (sheet.wrapped(f"{source}: {title}", side) for source in (ground, _("Model")))
        sheet.label_edges(every, columns, x, y)
        sheet.name_panels(every, list(runs), side)
        sheet.legend(figure, [*((dots, name) for name, dots in keys.items()), line], across)
    return figure


def scatter(
    table: pd.DataFrame,
    x: str,
    y: str,
    by: str | None = None,
    *,
    diagonal: bool = False,
    width: sheet.Width = "column",
    language: str | None = None,
) -> Figure:
    """One column of a table against another, with the least-squares line of all the points and its r.

    Parameters
    ----------
    table
        Such as that of `ts_against_air`, or of `rain_against_albedo` at the gauges. Your own columns' names are
        printed as they are.
    x, y
        The two columns of numbers.
    by
        The column whose values get a marker each, up to seven.
    diagonal
        Give both axes one scale, and draw the 1:1 line.
    width, language
        As in `maps`.
    """
    columns = list(map(str, table.columns)) if isinstance(table, pd.DataFrame) else []
    for name in (x, y, by or x):
        if name not in columns:
            raise InputError(
                "The table has no column '{name}'. {hint}", name=name, hint=suggest(name, columns)
            )
    points = np.array([pd.to_numeric(table[name], errors="coerce") for name in (x, y)], float).T
    if not (known := np.isfinite(points).all(axis=1)).any():
        raise InputError("No row has a number in both '{x}' and '{y}'. Choose other columns.", x=x, y=y)
    points, groups = points[known], pd.factorize(table[by][known], use_na_sentinel=False) if by else None
    if groups and len(groups[1]) > len(sheet.MARKERS):
        raise InputError(
            "Markers tell {most} groups apart. Leave out {by}.", most=len(sheet.MARKERS), by=Arg("by")
        )
    size = 24 if len(points) < 200 else 8
    across, found = sheet.millimetres(width), scores(points[:, 1], points[:, 0])
    with sheet.drawing(language):
        figure = sheet.sheet(across, min(across * (1 if diagonal else 0.7), 110), sheet.is_simulated(table))
        (axes,), keys = sheet.panels(figure, 1, 1), list[sheet.Key]()
        for number, name in enumerate(groups[1] if groups else [""]):
            own = points[groups[0] == number] if groups else points
            dots = _dots(axes, own[:, 0], own[:, 1], size, number)
            if groups:
                keys.append((dots, sheet.date_text(name) if isinstance(name, pd.Timestamp) else str(name)))
        if pd.notna(found["r"]):
            ends = np.array([points[:, 0].min(), points[:, 0].max()])
            fitted = found["intercept"] + found["regression_slope"] * ends
            (line,) = axes.plot(ends, fitted, color="black", lw=0.8, zorder=4)
            keys.append((line, f"r = {sheet.number(found['r'], '.2f')}, n = {len(points)}"))
        if diagonal:
            low, high = np.percentile([axes.get_xlim(), axes.get_ylim()], [0, 100])
            axes.set(xlim=(low, high), ylim=(low, high), aspect=1)
            keys.append(_diagonal(axes, low))
        xlabel, ylabel = (_style.with_unit(*_COLUMNS[name]) if name in _COLUMNS else name for name in (x, y))
        axes.set(xlabel=xlabel, ylabel=ylabel)
        if keys:
            sheet.legend(figure, keys, across)
    return figure
