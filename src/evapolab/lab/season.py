"""An explorer of a season: the map of total ET, its change, and the totals at the towers."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from evapolab import samples
from evapolab._messages import Message, _, translated
from evapolab.analysis import total_et
from evapolab.analysis.common.labels import labelled
from evapolab.analysis.towers.closure import ClosedTower
from evapolab.analysis.towers.comparison import Towers, closed_towers, compare, skipped_lines
from evapolab.errors import InputError, suggest
from evapolab.lab import controls
from evapolab.lab.benches import Bench, Drawing
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.saved_runs import AnyRun
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.samples import label as sample_label
from evapolab.views import maps, pictures, style

_MAP = 270  # screen pixels


def _totals(total: Maps, towers: Sequence[ClosedTower]) -> tuple[pd.DataFrame, list[str]]:
    """The model and the tower for each tower, then the map's mean; and what a reader must know, as HTML."""
    rows, remarks = {}, list[str]()
    if towers:
        found = compare(total, towers)
        rows = {sample_label(pair.tower): (pair.modelled, pair.measured) for pair in found.pairs.itertuples()}
        if unclosed := [one.tower.name for one in towers if one.closure == "not closed"]:
            remarks.append(Message("Not closed, so likely too low: {towers}.", towers=", ".join(unclosed)))
        remarks += skipped_lines(found.skipped)
    rows[_("Mean of the map")] = (float(np.nanmean(total.preview("et_total"))), np.nan)
    table = pd.DataFrame.from_dict(rows, orient="index", columns=[_("Model"), _("Tower")])
    return table, [f"<div>{escape(translated(remark))}</div>" for remark in (*remarks, *total.doubts())]


def explore_season(
    runs: Iterable[AnyRun],
    settings: str | Sequence[str] = ("cold_etrf", "hot_etrf"),
    start: str | date | None = None,
    end: str | date | None = None,
    *,
    towers: Towers | None = None,
) -> Bench:
    """Controls for these settings, over the map of total ET, its change, and the totals at the towers.

    A control changes every date. The explorer's `result` is the total that it shows.

    Parameters
    ----------
    runs, start, end
        As in `total_et`.
    settings
        The name of each setting that gets a control.
    towers
        For your own data. The runs of a sample bring its towers.
    """
    names = [settings] if isinstance(settings, str) else list(settings)
    if unknown := [name for name in names if name not in DECLARATIONS]:
        hint = suggest(unknown[0], DECLARATIONS)
        raise InputError("A run has no setting '{name}'. {hint}", name=unknown[0], hint=hint)
    given = [run for _label, run in labelled(runs)]
    listed, keep = [run.with_settings() for run in given], any(run.kept for run in given)
    first = total_et(listed, start, end, keep_unusable=keep)
    if towers is None and (sample := samples.holding(listed[0].scene)):
        towers = sample.towers
    closed = closed_towers(towers) if towers else ()
    markers = pictures.markers_of(first, [one.tower for one in closed])
    before, began = pictures.layer_picture(first, "et_total"), _totals(first, closed)[0][_("Model")]
    scale = before.scale._replace(high=1.2 * before.scale.high)
    first_day, last_day = first.period()
    heading = style.titled(
        _("ET from {first} to {last} [mm]", first=first_day, last=last_day), first.simulated
    )
    alike = [run for run in listed if run.grid == first.grid] or listed
    clearest = max(alike, key=lambda run: np.isfinite(run.preview("ndvi")).sum())
    greenness = replace(pictures.layer_picture(clearest, "ndvi", markers), title=f"NDVI, {clearest.date}")
    starting = {name: getattr(listed[0].settings, name) for name in names}

    def draw(**values: Any) -> Drawing:
        changes = {name: value for name, value in values.items() if value != starting[name]}
        total = first
        if changes:
            changed = [run.with_settings(**changes) for run in listed]
            total = total_et(changed, first_day, last_day, keep_unusable=keep)
        now = replace(pictures.layer_picture(total, "et_total", markers, scale), title=_("Total ET [mm]"))
        beside = greenness  # until there is a change to show
        if changes:
            change = pictures.difference_picture(total, first, "et_total", markers, style.change_scale(scale))
            beside = replace(change, title=_("Change [mm]"))
        table, remarks = _totals(total, closed)
        table[_("Error")] = table[_("Model")] - table[_("Tower")]
        table[_("Change")] = table[_("Model")] - began
        text = controls.whole_numbers(heading, table.dropna(axis="columns", how="all"), remarks)
        return total, [maps.draw(now, _MAP), maps.draw(beside, _MAP)], text

    return Bench([replace(DECLARATIONS[name], default=starting[name]) for name in names], draw, season=True)
