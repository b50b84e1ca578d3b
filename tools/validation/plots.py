"""The plots of docs/validation.md."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.dates import DateFormatter, MonthLocator
from matplotlib.figure import Figure

import evapolab as ev
from evapolab.views.style import SERIES
from validation.mead import SAMPLING, Mead
from validation.pixel_tables import OPENET, SHOWN, signed
from validation.tower_pixels import Towers

COLOURS = dict(zip(SHOWN, SERIES, strict=False))


def _save(figure: Figure, path: Path) -> None:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=110, metadata={"Software": None})


def one_to_one(towers: Towers, path: Path) -> None:
    figure = Figure((12, 3), layout="compressed")
    panels = figure.subplots(1, len(SHOWN), sharey=True)
    for axes, preset in zip(panels, SHOWN, strict=True):
        et = towers.results[preset]["et_daily"]
        cells = axes.hexbin(
            towers.measured,
            et,
            gridsize=26,
            extent=(0, 13, 0, 13),
            bins="log",
            cmap="YlGnBu",
            vmin=1,
            vmax=300,
        )
        axes.axline((0, 0), slope=1, color="#555555", linewidth=0.8)
        found = towers.scores(et)
        axes.text(0.3, 12.7, f"RMSE {found['RMSE']:.2f}\nbias {signed(found['Bias'])}", va="top", fontsize=9)
        axes.set(title=preset, xlabel="Tower, mm/day", xlim=(-0.3, 13), ylim=(-0.3, 13), aspect="equal")
    panels[0].set_ylabel("Model, mm/day")
    figure.colorbar(cells, ax=panels, label="Days", shrink=0.8, format="%d")
    _save(figure, path)


def beside_openet(towers: Towers, path: Path) -> None:
    ours = {p: towers.site_mae(towers.results[p]["et_daily"], towers.scored) for p in SHOWN}
    maes = pd.Series(ours | {f"OpenET {label}": towers.openet[name].mean() for name, label in OPENET.items()})
    maes = maes.sort_values(ascending=False)
    figure = Figure((7, 3.4), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh(maes.index, maes, color=[COLOURS.get(name, "#bbbbbb") for name in maes.index])
    axes.bar_label(bars, fmt="%.2f", padding=3, fontsize=9)
    axes.set_xlabel("Cropland MAE, mm/day. OpenET's is over its own days.")
    _save(figure, path)


def mead_season(mead: Mead, path: Path) -> None:
    figure = Figure((11, 3.4), layout="constrained")
    by_day, season = figure.subplots(1, 2, width_ratios=(1, 2.4))
    days = pd.date_range(mead.sample.dates[0], mead.sample.dates[-1])
    for label, tower, line in (("tower, closed", mead.closed, "--"), ("tower, not closed", mead.pivot, "-")):
        measured = ev.analysis.close_balance(tower).days["et"].reindex(days.date).interpolate()
        season.plot(days, measured.cumsum(), line, color="black", label=label)
    for (preset, colour), marker in zip(COLOURS.items(), "os^Dv", strict=True):
        pairs = mead.days[mead.days["run"] == preset]
        by_day.plot(pairs["measured"], pairs["modelled"], marker, color=colour, alpha=0.85)
        totals = [ev.analysis.total_et(mead.runs[preset], days[0], end) for end in days[::8]]
        so_far = ev.compare({preset: totals}, mead.pivot, **SAMPLING).pairs
        season.plot(
            so_far["last_day"], so_far["modelled"], marker=marker, markersize=4, color=colour, label=preset
        )
    by_day.axline((0, 0), slope=1, color="#555555", linewidth=0.8)
    top = np.ceil(mead.days.loc[mead.days["run"].isin(SHOWN), "modelled"].max())
    by_day.set(
        title="Seven tower days",
        xlabel="Tower, not closed, mm/day",
        ylabel="Model, mm/day",
        xlim=(0, top),
        ylim=(0, top),
        aspect="equal",
    )
    season.set(title="The season of 2001 at US-Ne1, from three scenes", ylabel="ET since 10 June, mm")
    season.xaxis.set(major_locator=MonthLocator(), major_formatter=DateFormatter("%d %b"))
    season.legend(frameon=False)
    _save(figure, path)
