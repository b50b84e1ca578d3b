"""Zones through a season: curves of ET, Kc or any layer, and months of ET against rain."""

from collections.abc import Collection, Sequence
from itertools import islice

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from evapolab import _style
from evapolab._messages import Arg, Message, _
from evapolab.analysis.common.rain_layers import title_of
from evapolab.analysis.seasons import LONGEST_GAP
from evapolab.errors import InputError, suggest
from evapolab.figures import sheet

_DASHES = ("-", (0, (4, 1.2)), (0, (5, 1, 1, 1)))  # with the markers, they part the curves in grey print
MOST_ZONES = len(sheet.MARKERS)
_RAIN = _style.SERIES[5]


def chosen_zones(zones: str | Sequence[str], known: Collection[str]) -> list[str]:
    """No more than one figure can show."""
    names = [zones] if isinstance(zones, str) else list(dict.fromkeys(map(str, zones)))
    for name in names:
        if name not in known:
            raise InputError("There is no zone '{zone}'. {hint}", zone=name, hint=suggest(name, known))
    if len(names) > MOST_ZONES:
        raise InputError(
            "One figure has room for {most} zones, not {count}. Choose some with {zones}.",
            most=MOST_ZONES,
            count=len(names),
            zones=Arg("zones"),
        )
    return names


def _by_zone(
    table: pd.DataFrame, zones: str | Sequence[str] | None, time: str, needed: Sequence[str], source: str
) -> dict[str, pd.DataFrame]:
    """Each zone's rows, by their time."""
    if not (isinstance(table, pd.DataFrame) and len(table) and {"zone", time, *needed} <= set(table)):
        raise InputError(
            "The figure needs a table with the columns {columns}. Give that of {source}.",
            columns=", ".join(["zone", time, *needed]),
            source=source,
        )
    times = pd.DatetimeIndex(pd.to_datetime(table[time].astype(str)))
    groups = table.set_index(times).groupby(table["zone"].astype(str).to_numpy(), sort=False)
    known = list(groups.groups)
    names = chosen_zones(known if zones is None else zones, known)
    names = names or chosen_zones("", known)  # an empty choice is refused too, with the names to choose from
    found = {name: groups.get_group(name).sort_index() for name in names}
    if any(rows.index.has_duplicates for rows in found.values()):
        raise InputError("A zone has two rows of one date. Give the table of one series.")
    return found


def _labels(dates: Sequence[pd.Timestamp], pattern: str) -> list[str]:
    """The year stands under the first, and wherever it changes."""
    years = [None, *(date.year for date in dates)]
    return [
        sheet.date_text(date, pattern) + (f"\n{date.year}" if date.year != before else "")
        for date, before in zip(dates, years, strict=False)
    ]


def _date_axis(axes: Axes, days: pd.DatetimeIndex, width: float) -> None:
    most, months = int(width / 14), days[days.day == 1]
    ticks, pattern = (months, "MMM") if len(months) > 2 else (days, "d MMM")
    ticks = ticks[:: -(-len(ticks) // most)]
    axes.set_xticks(date2num(ticks), _labels(list(ticks), pattern))
    axes.set_xlim(date2num(days[0]) - 1, date2num(days[-1]) + 1)


def _curve(axes: Axes, values: pd.Series, number: int) -> Line2D:
    """Values by date, in the colour, dashes and marker of the zone of that number."""
    colour, dashes = next(islice(_style.unlike(), number, None)), _DASHES[number % len(_DASHES)]
    (line,) = axes.plot(date2num(values.index), values, color=colour, linestyle=dashes, linewidth=0.9)
    marker = sheet.MARKERS[number % len(sheet.MARKERS)]
    line.set(marker=marker, markersize=4, markeredgecolor="white", markeredgewidth=0.4)
    return line


def _layer_curves(table: pd.DataFrame, zones: str | Sequence[str] | None, across: float) -> Figure:
    """A panel for each layer of a table of zones."""
    layers = {
        (str(layer), str(unit)): _by_zone(rows, zones, "date", ("mean",), "by_class")
        for (layer, unit), rows in table.groupby(["layer", "unit"], sort=False)
    }
    sheet.refuse_crowd(len(layers), 10 if across > 140 else 5)
    names = list(dict.fromkeys(zone for own in layers.values() for zone in own))
    dates, columns = pd.to_datetime(table["date"]), 2 if across > 140 and len(layers) > 1 else 1
    rows = -(-len(layers) // columns)
    height = 15 + rows * min(60, 190 / rows, 0.55 * across / columns)
    figure = sheet.sheet(across, height, sheet.is_simulated(table))
    panels, keys = sheet.panels(figure, len(layers), columns, sharex=True), {}
    for axes, ((_layer, unit), tables) in zip(panels, layers.items(), strict=True):
        for zone, own in tables.items():
            # A line across a long gap would pass for data.
            gaps = own.index[:-1][np.diff(own.index) > pd.Timedelta(days=LONGEST_GAP)] + pd.Timedelta(days=1)
            means = own["mean"].astype(float).reindex(own.index.union(gaps))
            keys[zone] = _curve(axes, means, names.index(zone))
        axes.set_ylabel("" if unit == "-" else _(unit))
    margin = max((dates.max() - dates.min()) / 30, pd.Timedelta(days=1)).ceil("D")
    _date_axis(panels[0], pd.date_range(dates.min() - margin, dates.max() + margin), across / columns)
    sheet.name_panels(panels, [_(title_of(layer)) for layer, _unit in layers], across / columns - 14)
    sheet.legend(figure, [(line, _style.class_label(zone)) for zone, line in keys.items()], across)
    return figure


def curves(
    daily: pd.DataFrame,
    zones: str | Sequence[str] | None = None,
    *,
    width: sheet.Width = "page",
    language: str | None = None,
) -> Figure:
    """Daily ET over Kc, for each zone. Markers show the days of an image; the rest is interpolated.

    A table of `by_class`, `by_polygon` or `by_point` gives instead each zone's mean by date, in a panel for each layer.

    Parameters
    ----------
    daily
        A row for each `zone` and `date`, with `et_mm`, `eto_mm`, `kc` and `observed`. Or a table of zones.
    zones
        The names of those to draw, up to seven. By default, all.
    width, language
        As in `maps`.
    """
    if isinstance(daily, pd.DataFrame) and len(daily) and {"layer", "unit"} <= set(daily):
        with sheet.drawing(language):
            return _layer_curves(daily, zones, sheet.millimetres(width))
    tables = _by_zone(daily, zones, "date", ("et_mm", "eto_mm", "kc", "observed"), "daily_series")
    every = pd.concat(tables.values())
    days, across = pd.date_range(every.index.min(), every.index.max()), sheet.millimetres(width)
    with sheet.drawing(language):
        figure = sheet.sheet(across, 55 + 0.25 * across, sheet.is_simulated(daily))
        upper, lower = sheet.panels(figure, 2, 1, sharex=True)
        x, keys = date2num(days), list[sheet.Key]()
        reference = every["eto_mm"].astype(float).groupby(level=0).mean().reindex(days)
        shade = upper.fill_between(x, reference, color="#dddddd", linewidth=0)
        for number, (zone, rows) in enumerate(tables.items()):
            rows = rows.reindex(days)  # a day with no row breaks the line
            seen = rows["observed"].eq(True).to_numpy(bool, na_value=False)
            for axes, column in ((upper, "et_mm"), (lower, "kc")):
                line = _curve(axes, rows[column].astype(float), number)
                line.set(markevery=seen)
            keys.append((line, zone))
        upper.set_ylabel(_style.with_unit("ET", "mm/day"))
        lower.set_ylabel("Kc = ET/ETo")
        for axes in (upper, lower):
            axes.set_ylim(min(0, axes.dataLim.y0), 1.08 * max(axes.dataLim.y1, 1))
            axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        _date_axis(lower, days, across)
        figure.align_ylabels()
        sheet.name_panels([upper, lower], ["", ""], across)
        image = Line2D([], [], color="black", marker="o", markersize=3, linestyle="")
        eto = _("ETo (grass)") if len(tables) == 1 else _("Mean ETo (grass)")
        sheet.legend(figure, [*keys, (shade, eto), (image, _("Day of an image"))], across)
    return figure


def monthly_bars(
    account: pd.DataFrame,
    zones: str | Sequence[str] | None = None,
    *,
    width: sheet.Width = "page",
    language: str | None = None,
) -> Figure:
    """ET beside rain, month by month, in a panel for each zone. Part months and missing values are marked.

    Parameters
    ----------
    account
        A row for each `zone` and `month`, with `days`, `et_mm` and `rain_mm`.
    zones, width, language
        As in `curves`.
    """
    tables = _by_zone(account, zones, "month", ("days", "et_mm", "rain_mm"), "water_account")
    every, across = pd.concat(tables.values()), sheet.millimetres(width)
    months = pd.period_range(every.index.min(), every.index.max(), freq="M")
    columns = 2 if across > 140 and len(tables) > 1 and len(months) <= 12 else 1
    bars = {"et_mm": (-0.2, _style.SERIES[1], "ET"), "rain_mm": (0.2, _RAIN, Message("Rain"))}
    with sheet.drawing(language):
        lines = -(-len(tables) // columns)
        figure = sheet.sheet(across, min(20 + 38 * lines, sheet.TALLEST - 20), sheet.is_simulated(account))
        panels = sheet.panels(figure, len(tables), columns, sharex=True, sharey=True)
        x, has_part, cross = np.arange(len(months)), False, None
        for axes, rows in zip(panels, tables.values(), strict=True):
            rows = rows.to_period("M").reindex(months)
            part = rows["days"].astype(float).to_numpy() < months.days_in_month
            for column, (shift, colour, _name) in bars.items():
                depths = rows[column].astype(float).to_numpy()
                hatches = ["/////" if short else "" for short in part]
                axes.bar(x + shift, depths, 0.4, color=colour, edgecolor="black", lw=0.4, hatch=hatches)
                if (lacking := x[np.isnan(depths)] + shift).size:
                    height, at = np.full(lacking.size, 0.04), axes.get_xaxis_transform()
                    (cross,) = axes.plot(lacking, height, "x", color="black", markersize=3, transform=at)
            has_part |= part.any()
        sheet.label_edges(panels, columns, y=_style.with_unit(Message("Depth of water"), "mm"))
        step = -(-len(months) // int((across / columns - 12) / 6))
        panels[0].set_xticks(x[::step], _labels(list(months.to_timestamp()[::step]), "MMM"))
        panels[0].set_xlim(-0.6, len(months) - 0.4)
        sheet.name_panels(panels, list(tables), across / columns - 14)
        keys: list[sheet.Key] = [(Patch(fc=own, ec="black"), _(name)) for _x, own, name in bars.values()]
        if has_part:
            keys.append((Patch(fc="white", ec="black", hatch="/////"), _("Part of the month")))
        if cross:
            keys.append((cross, _("No value")))
        sheet.legend(figure, keys, across)
    return figure
