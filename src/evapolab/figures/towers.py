"""Model against tower."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from evapolab import _style
from evapolab._messages import Message, _
from evapolab.analysis.common.scoring import scores
from evapolab.analysis.towers.comparison import WITH_TOTAL, Comparison
from evapolab.errors import InputError, suggest
from evapolab.figures import sheet
from evapolab.samples import label as sample_label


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
        `et_daily`, `et_total`, `kc`, `rn`, `g`, `h` or `le`. By default, its daily or total ET.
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
    values = np.append(pairs[["modelled", "measured"]].to_numpy(float), 0)
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(1.03 * values.min(), 1.03 * values.max() or 1)
    looks = dict(zip(pairs["tower"].unique(), zip(cycle(_style.SERIES), cycle("os^DvPX")), strict=False))
    with sheet.drawing(language):
        figure = sheet.sheet(across, 10 + rows * (side + 6), comparison.simulated)
        figure.set_layout_engine("compressed")
        every, keys = sheet.panels(figure, len(runs), columns, sharex=True, sharey=True), dict[str, Artist]()
        title = _style.with_unit(Message(WITH_TOTAL[variable][0]), ", ".join(map(_, pairs["unit"].unique())))
        for number, (axes, own) in enumerate(zip(every, runs.values(), strict=True)):
            line = axes.axline((0, 0), slope=1, color="#555555", linewidth=0.6, linestyle="--")
            for tower, seen in own.groupby("tower", sort=False):
                colour, marker = looks[tower]
                dots = axes.scatter(
                    seen["measured"], seen["modelled"], 16, colour, marker=marker, clip_on=False
                )
                dots.set(edgecolor="white", linewidth=0.3, zorder=3)
                keys[sample_label(tower)] = dots
            limits = ticks[0], ticks[-1]
            axes.set(xticks=ticks, yticks=ticks, xlim=limits, ylim=limits, aspect=1)
            if number % columns == 0:
                axes.set_ylabel(sheet.wrapped(f"{_('Model')}: {title}", side))
            if number + columns >= len(runs):
                axes.set_xlabel(sheet.wrapped(f"{_('Tower')}: {title}", side))
            _write_scores(axes, own, 2 if variable in ("et_daily", "kc") else 0)
        sheet.name_panels(every, list(runs), side)
        sheet.legend(figure, [*((dots, name) for name, dots in keys.items()), (line, "1:1")], across)
    return figure
