"""What the tab of seasons shows: a layer by class and date, and ET by class and month."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from evapolab._messages import Doubt, Message, _
from evapolab.analysis.seasons import total_et
from evapolab.analysis.seasons.season import Season
from evapolab.analysis.zones import statistics
from evapolab.dashboard.content import sections
from evapolab.dashboard.content.sections import Block, Table, paragraph, remarks
from evapolab.dashboard.state.workspace import Side, View
from evapolab.errors import InputError
from evapolab.model.engine.execution import report
from evapolab.model.results.derived_layers import DerivedMaps
from evapolab.model.results.doubts import doubts_text
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.result import Result
from evapolab.model.results.same_day import one_a_date
from evapolab.views import style, time_plots

ONE_DATE = Message("It has one date only. Open a saved series, or choose a sample with many.")


def months_of(runs: Sequence[Result]) -> tuple[list[DerivedMaps], list[str]]:
    """The total of each month, of the first and last only the days in the season; and why any has none."""
    first, last = Season(runs).span(None, None)
    totals, faults = [], dict[str, list[str]]()
    for month in pd.period_range(first, last, freq="M"):
        start, end = max(first, month.start_time.date()), min(last, month.end_time.date())
        try:
            totals.append(total_et(runs, start, end))
        except InputError as error:
            faults.setdefault(str(error), []).append(str(month))
    return totals, [
        Doubt("{month} has no ET, so the season has no total. {fault}", month=", ".join(months), fault=fault)
        for fault, months in faults.items()
    ]


def _class_means(dated: Sequence[Maps], layer: str) -> pd.DataFrame:
    rows = []
    for done, one in enumerate(dated):
        report(Message("Averaging"), done, len(dated))
        zones, (first, last) = sections.zones(one, layer), one.period()
        about = {"date": pd.Timestamp(first), "days": (last - first).days + 1, "layer": layer}
        marks = {"unit": one.describe(layer).unit, "sampled": not one.is_small}
        marks |= {"simulated": one.simulated, "doubts": doubts_text(one)}
        rows += [about | {"zone": zone, "mean": statistics(v)["mean"]} | marks for zone, v in zones.items()]
    return pd.DataFrame(rows)


def by_month(months: Sequence[Maps]) -> pd.DataFrame:
    """A row for each class and month, from its first `date` and over its `days`."""
    return _class_means(months, "et_total")


def _month_table(months: pd.DataFrame, whole: pd.Series, complete: bool) -> pd.DataFrame:
    """Months across. A class that lacks one has no total, and nor has any if the season is not `complete`."""
    names = [
        month if full else _("{month} ({days} d)", month=month, days=days)
        for month, days, full in zip(months["date"].dt.strftime("%Y-%m"), months["days"], whole, strict=True)
    ]
    table = months.assign(month=names).pivot_table("mean", "zone", "month", sort=False, dropna=False)
    if complete:
        table[_("Season")] = table.sum(axis=1, skipna=False)
    return table.round().reset_index()


def _weather_doubts(season: Season, totals: Sequence[Maps]) -> list[str]:
    periods = [season.period(*total.period()) for total in totals]
    weather = {date: day for period in periods for date, day in period.weather.items()}
    notes = season.demand.notes(weather, [day for period in periods for day in period.days])
    return [note for note in notes if isinstance(note, Doubt)]


def _season(side: Side, layer: str) -> list[Block]:
    runs, failed = side.entry.runs()
    said = [*failed, *sections.doubt_lines((side.name, run.date, run.doubts()) for run in runs)]
    days = [day for _name, day in one_a_date((side.name, run) for run in runs)]
    if len(days) < 2:
        return [remarks(said)] if failed else [remarks(said), paragraph(ONE_DATE)]
    dated = _class_means(days, layer)
    said += sections.sampled(side.name, *days)
    try:
        totals, faults = months_of(runs)
    except InputError as error:
        totals, faults = [], [str(error)]
    curves = partial(time_plots.zone_curves, width=430, height=230)
    if not totals:
        return [remarks([*said, *faults]), sections.figures(partial(curves, dated))]
    season, months = Season(runs), by_month(totals)
    said += [*season.left_out.values(), *faults, *_weather_doubts(season, totals)]
    said += sections.sampled(side.name, *totals)
    zones = pd.CategoricalDtype(pd.concat([dated["zone"], months["zone"]]).unique())
    drawings = [partial(curves, dated.astype({"zone": zones}))]
    whole = months["days"] == months["date"].dt.days_in_month
    if months["date"][whole].nunique() > 1:  # a part month would pass for a dry one
        monthly, title = months[whole].astype({"zone": zones}), Message("By whole month")
        drawings.append(partial(curves, monthly, title=title, legend=False, width=300, height=220))
    span = Message("{first} to {last}", first=season.dates[0], last=season.dates[-1])
    words = style.titled(_("ET by month [mm]"), bool(months["simulated"].any()))
    return [
        remarks(dict.fromkeys(said)),
        sections.figures(*drawings),
        paragraph(Message("{title}: {span}. A part month has its days in brackets.", title=words, span=span)),
        Table("months", _month_table(months, whole, not faults)),
    ]


def seasons(view: View) -> list[Block]:
    """For A and B over all their dates."""
    blocks: list[Block] = []
    for side in view.seasons().values():
        blocks += [sections.heading(side.name), *_season(side, view.layer)]
    return blocks
