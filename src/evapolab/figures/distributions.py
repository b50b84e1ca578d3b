"""How a layer's values are spread: over a scene, and within each land-cover class."""

from collections.abc import Sequence

import numpy as np
from matplotlib.cbook import boxplot_stats
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from evapolab import _style
from evapolab._messages import _
from evapolab.analysis.common.labels import Runs, labelled
from evapolab.analysis.zones import class_values
from evapolab.errors import InputError
from evapolab.figures import sheet
from evapolab.model.results.layer_sets import Maps

_BINS = 40
_FILLS = [*(_style.SERIES[number] for number in (5, 4, 2, 3, 0, 1, 7)), "white"]  # the median must show


def _named(runs: Runs[Maps], layer: str) -> list[tuple[str, Maps]]:
    for _label, run in (named := labelled(runs)):
        sheet.require_quantity(run, layer)
    if not any(np.isfinite(run.preview(layer)).any() for _label, run in named):
        raise InputError("No pixel has a value of '{layer}'. Choose another date or area.", layer=layer)
    return named


def _label(run: Maps, layer: str) -> str:
    return _style.with_unit(run.title(layer), run.describe(layer).unit)


def _edges(values: Sequence[np.ndarray]) -> np.ndarray:
    """Of bins that a few stray pixels do not stretch."""
    spans = np.array([np.percentile(own, [0.1, 99.9]) for own in values if own.size])
    return np.histogram_bin_edges(spans, _BINS)


def histograms(
    runs: Runs[Maps], layer: str = "et_daily", *, width: sheet.Width = "column", language: str | None = None
) -> Figure:
    """The share of a scene's known pixels at each value, in a panel for each run, on the same bins.

    The axis leaves out up to 0.1 % of the pixels at either end.

    Parameters
    ----------
    runs, width, language
        As in `maps`.
    layer
        The name of one layer.
    """
    named, across = _named(runs, layer), sheet.millimetres(width)
    most = int(across / 40)
    sheet.refuse_crowd(len(named), 6 * most)
    rows = -(-len(named) // most)
    columns = -(-len(named) // rows)
    values = [sheet.known(run.preview(layer)) for _name, run in named]
    edges, room = _edges(values), (across - 14) / columns
    with sheet.drawing(language):
        height = 12 + rows * (5 + min(0.6 * room, 60, 190 / rows - 5))
        figure = sheet.sheet(across, height, any(run.simulated for _name, run in named))
        every = sheet.panels(figure, len(named), columns, sharex=True, sharey=True)
        for axes, own in zip(every, values, strict=True):
            shares = 100 * np.histogram(own, edges)[0] / max(own.size, 1)
            axes.stairs(shares, edges, fill=True, color=_style.SERIES[0])
            if not own.size:
                axes.text(0.5, 0.5, _("No value"), ha="center", transform=axes.transAxes)
        sheet.name_panels(every, sheet.run_titles(named), room)
        x, y = _label(named[0][1], layer), _("Share of pixels [%]")
        if len(every) == 1:
            every[0].set(xlabel=x, ylabel=y)
        else:
            figure.supxlabel(x)
            figure.supylabel(y)
    return figure


def boxes(
    runs: Runs[Maps],
    layer: str = "et_daily",
    *,
    pure: bool = True,
    width: sheet.Width = "column",
    language: str | None = None,
) -> Figure:
    """A box for each land-cover class and run: median and quartiles, with whiskers at 5 % and 95 % of the pixels.

    Parameters
    ----------
    runs, width, language
        As in `maps`.
    layer
        The name of one layer.
    pure
        Leave out mixed pixels.
    """
    named, across = _named(runs, layer), sheet.millimetres(width)
    if len(named) > len(_style.SERIES):
        raise InputError("Boxes have colours for {most} runs. Choose fewer.", most=len(_style.SERIES))
    found = [
        {
            name: boxplot_stats(sheet.known(values), whis=(5, 95))[0]
            for name, values in class_values(run, layer, pure, survey=True)
        }
        for _name, run in named
    ]
    classes = list(dict.fromkeys(name for own in found for name in own))
    if not classes:
        raise InputError("No pixel has a value of '{layer}'. Choose another date or area.", layer=layer)
    with sheet.drawing(language):
        height = min(18 + len(classes) * (4 + 2.2 * len(named)), sheet.TALLEST - 25)
        figure = sheet.sheet(across, height, any(run.simulated for _name, run in named))
        (axes,), step = sheet.panels(figure, 1, 1), 0.75 / len(named)
        black = {"color": "black", "linewidth": 0.6}
        plain: dict[str, object] = {"showfliers": False, "manage_ticks": False, "patch_artist": True}
        plain |= {"medianprops": black, "whiskerprops": black, "capprops": black, "widths": 0.8 * step}
        for number, own in enumerate(found):
            at = [classes.index(name) + (number - (len(named) - 1) / 2) * step for name in own]
            box = {"facecolor": _FILLS[number], "linewidth": 0.6}
            axes.bxp(list(own.values()), at, orientation="horizontal", boxprops=box, **plain)  # type: ignore[arg-type]
        names = [sheet.wrapped(_style.class_label(name), across / 3) for name in classes]
        axes.set(yticks=range(len(classes)), yticklabels=names, ylim=(len(classes) - 0.5, -0.5))
        axes.set_xlabel(sheet.wrapped(_label(named[0][1], layer), 0.65 * across))
        titles = sheet.run_titles(named)
        if len(named) == 1:
            sheet.name_panels([axes], titles, 0.6 * across)
        else:
            keys = [(Patch(fc=own, ec="black"), title) for own, title in zip(_FILLS, titles, strict=False)]
            sheet.legend(figure, keys, across)
    return figure
