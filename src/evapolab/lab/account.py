"""An explorer of one field's season: its Kc curve, and its account by month."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import lru_cache

import holoviews as hv
import pandas as pd

from evapolab._messages import Message, _
from evapolab.analysis.common.fields import read_fields
from evapolab.analysis.common.labels import labelled
from evapolab.analysis.seasons.accounts import by_day, by_month
from evapolab.analysis.seasons.field_days import FieldDays
from evapolab.analysis.seasons.season import LONGEST_GAP, Season
from evapolab.errors import InputError, suggest
from evapolab.inputs.geo.polygons import PolygonsLike
from evapolab.lab import controls
from evapolab.lab.benches import Bench, Drawing
from evapolab.model.results.live_runs import Run
from evapolab.model.results.saved_runs import AnyRun
from evapolab.model.settings.declarations import Declaration
from evapolab.views import charts, style

_NONE = Message("none")


def _plot(daily: pd.DataFrame, first: pd.DataFrame) -> charts.View:
    before, now, seen = ((rows["date"], rows["kc"]) for rows in (first, daily, daily[daily["observed"]]))
    parts = [
        hv.Curve(before, "date", "kc", label=_("At the start")).opts(color="#999999", line_dash="dashed"),
        hv.Curve(now, "date", "kc", label="Kc").opts(color=style.SERIES[0]),
        hv.Scatter(seen, "date", "kc", label=_("Day of an image")).opts(color=style.SERIES[0], size=8),
    ]
    axes = {"ylim": (0, max(1.8, 1.15 * first["kc"].max())), "xlabel": "", "ylabel": "Kc = ET/ETo"}
    simulated = bool(daily["simulated"].any())
    return charts.finish(
        parts, _("Kc of the field"), simulated, 440, 260, **axes, legend_position="bottom_right"
    )


def _text(account: pd.DataFrame, first: pd.DataFrame) -> str:
    names = {
        "et_mm": "ET",
        "effective_rain_mm": _("Effective rain"),
        "net_irrigation_mm": _("Net irrigation"),
    }
    table = account[list(names)].rename(columns=names)
    table[_("Change")] = account["net_irrigation_mm"] - first["net_irrigation_mm"]
    table.index = pd.Index(account["month"].dt.strftime("%m/%Y").to_numpy())
    table.loc[_("Sum")] = table.sum(skipna=False)
    doubts = map(controls.remark, filter(None, account["doubts"].unique()))
    heading = style.titled(_("Account [mm]"), bool(account["simulated"].any()))
    return controls.whole_numbers(heading, table, doubts)


def explore_account(
    runs: Iterable[AnyRun],
    polygons: PolygonsLike,
    zone: str,
    start: str | date | None = None,
    end: str | date | None = None,
    *,
    name: str | None = None,
) -> Bench:
    """One field's Kc curve and net irrigation, as you leave an image out or move the cold anchor's ETrF.

    The explorer's `result` is the account that it shows.

    Parameters
    ----------
    runs, polygons, start, end, name
        As in `water_account`.
    zone
        The name of the field.
    """
    fields = read_fields(polygons, name)
    if zone not in fields.names:
        raise InputError("There is no zone '{zone}'. {hint}", zone=zone, hint=suggest(zone, fields.names))
    field = fields._replace(names=[zone], shapes=fields.shapes[[fields.names.index(zone)]])
    given = [run for _label, run in labelled(runs)]
    listed, keep = [run.with_settings() for run in given], any(run.kept for run in given)
    whole = Season(listed, LONGEST_GAP, None, keep)
    span, starting = whole.span(start, end), listed[0].settings.cold_etrf

    @lru_cache(1)
    def calibrated(cold_etrf: float) -> list[Run]:
        return listed if cold_etrf == starting else [run.with_settings(cold_etrf=cold_etrf) for run in listed]

    @lru_cache(1)
    def tables(without: str, cold_etrf: float) -> tuple[pd.DataFrame, pd.DataFrame]:
        kept = [run for run in calibrated(cold_etrf) if str(run.date) != without]
        found = FieldDays(Season(kept, LONGEST_GAP, None, keep), field, *span, None)
        return by_day(found), by_month(found)

    first_daily, first_account = tables(_NONE, starting)

    def draw(without: str, cold_etrf: float) -> Drawing:
        daily, account = tables(without, cold_etrf)
        return account, [_plot(daily, first_daily)], _text(account, first_account)

    label, dates = Message("Image left out"), (_NONE, *map(str, whole.dates[1:-1]))
    without = Declaration("without", label, label, _NONE, str, dates, None, "", "")
    return Bench([without, replace(controls.declaration("cold_etrf"), default=starting)], draw, season=True)
