"""Runs against towers: the 1:1 plot and the time series."""

from itertools import cycle

import holoviews as hv
import numpy as np
import pandas as pd

from evapolab._messages import Message, _
from evapolab.analysis.common.scoring import scores
from evapolab.analysis.towers.comparison import DIGITS, WITH_TOTAL, Comparison
from evapolab.errors import InputError, suggest
from evapolab.samples import label as sample_label
from evapolab.views import charts, style

_HOVERED = (Message("measured"), Message("modelled"), Message("tower"), Message("day"))
LIMITS = {
    "rn": (200, 800),
    "g": (0, 200),
    "h": (-100, 450),
    "le": (0, 700),
    "et_daily": (0, 9),
    "kc": (0, 1.5),
    "et_total": (0, 100),
    "albedo": (0.05, 0.3),
}


def variable_title(variable: str, pairs: pd.DataFrame) -> str:
    """The variable with its unit; Kc says of which reference crop."""
    if variable not in WITH_TOTAL:
        hint = suggest(variable, WITH_TOTAL)
        raise InputError("Towers give no '{variable}'. {hint}", variable=variable, hint=hint)
    units = pairs["unit"][pairs["variable"] == variable].unique()
    return style.with_unit(WITH_TOTAL[variable][0], ", ".join(map(_, units)) or WITH_TOTAL[variable][1])


def _meant(variable: str, pairs: pd.DataFrame) -> str:
    """A comparison of totals has no daily ET, so its ET is the total."""
    return "et_total" if variable == "et_daily" and set(pairs["variable"]) == {"et_total"} else variable


def score_line(modelled: pd.Series, measured: pd.Series, variable: str) -> str:
    found, digits = scores(modelled, measured), DIGITS.get(variable, 0)
    line = f"n {found['n']:.0f}, RMSE {found['rmse']:.{digits}f}, {_('bias')} {found['bias']:+.{digits}f}"
    return (line if np.isnan(found["r2"]) else f"{line}, R² {found['r2']:.2f}").replace("-", "−")


def limits_for(variable: str, pairs: pd.DataFrame) -> tuple[float, float]:
    """The variable's usual axis, widened where the values need it."""
    values = np.append(pairs[["modelled", "measured"]].to_numpy(float), LIMITS[variable])
    margin = 0.03 * (np.nanmax(values) - np.nanmin(values))
    return float(np.nanmin(values) - margin), float(np.nanmax(values) + margin)


def one_to_one(comparison: Comparison, variable: str = "et_daily", *, size: int = 300) -> charts.View:
    """Model against tower, with the scores. Colour tells the runs apart, or for one run the towers.

    Parameters
    ----------
    comparison, variable
        From `compare`, and one of its variables, such as `et_daily` or `rn`.
    size
        The frame's side [screen pixels].
    """
    variable = _meant(variable, comparison.pairs)
    title = variable_title(variable, comparison.pairs)
    pairs = comparison.pairs[comparison.pairs["variable"] == variable]
    if pairs.empty:
        why = _("No pair of {variable} could be compared.", variable=Message(WITH_TOTAL[variable][0]))
        return charts.message(why + "\n" + _("See `skipped`."), size, size)
    pairs = pairs.assign(day=pairs["date"].dt.strftime("%Y-%m-%d"))
    limits, several = limits_for(variable, pairs), pairs["run"].nunique() > 1
    groups = pairs.groupby("run" if several else "tower", sort=False)
    measured, modelled, *about = ((name, _(name)) for name in _HOVERED)
    parts = [
        hv.Curve([limits[:1] * 2, limits[1:] * 2], measured, modelled).opts(color="#777777", line_width=1)
    ]
    for (name, group), colour, shape in zip(groups, style.unlike(), cycle(charts.SHAPES)):
        label = f"{name}\n{score_line(group['modelled'], group['measured'], variable)}" if several else name
        dots = hv.Scatter(group, measured, [modelled, *about], label=label)
        parts.append(dots.opts(color=colour, marker=shape, size=7, alpha=0.8, tools=["hover"]))
    score = [] if several else [charts.footnote(score_line(pairs["modelled"], pairs["measured"], variable))]
    axes = {"xlim": limits, "ylim": limits, "xlabel": _("Tower"), "ylabel": _("Model")}
    return charts.finish(parts, title, comparison.simulated, size, size, **axes, hooks=[style.tidy, *score])


def time_series(
    comparison: Comparison,
    variable: str = "et_daily",
    *,
    tower: str | None = None,
    width: int = 640,
    height: int = 150,
) -> charts.View:
    """For each tower, its record and the runs' values on their dates.

    Parameters
    ----------
    comparison, variable
        As in `one_to_one`.
    tower
        The name of the only tower to draw.
    width, height
        Of each tower's frame [screen pixels].
    """
    variable = _meant(variable, comparison.pairs)
    title = variable_title(variable, comparison.pairs)
    towers = {closed.tower.name: closed for closed in comparison.towers}
    if tower is not None and tower not in towers:
        raise InputError("There is no tower '{tower}'. {hint}", tower=tower, hint=suggest(tower, towers))
    pairs = comparison.pairs[comparison.pairs["variable"] == variable].sort_values("date", kind="stable")
    colours, plots = charts.colours_for(comparison.pairs["run"]), []
    for name in [tower] if tower else towers:
        own, days = pairs[pairs["tower"] == name], towers[name].days
        measured = hv.Scatter((own["date"], own["measured"]), "date", "value", label=_("tower"))
        parts = [measured.opts(color="black", size=5)]
        low, high = limits_for(variable, pairs)
        if variable == "et_daily":
            high = max(high, 1.03 * days["et"].max())
            record = hv.Curve((pd.to_datetime(days.index), days["et"]), "date", "value")
            parts.insert(0, record.opts(color="#888888", line_width=1))
        for (run, group), shape in zip(own.groupby("run", sort=False), cycle(charts.SHAPES)):
            dots = hv.Scatter((group["date"], group["modelled"]), "date", "value", label=run)
            parts.append(dots.opts(color=colours[run], marker=shape, size=8, alpha=0.85))
        axes = {"xlabel": "", "ylabel": title, "ylim": (low, high)}
        heading = _("Tower: {name}", name=sample_label(name))
        plots.append(charts.finish(parts, heading, comparison.simulated, width, height, **axes))
    return plots[0] if len(plots) == 1 else hv.Layout(plots).cols(1).opts(shared_axes=False, toolbar=None)
