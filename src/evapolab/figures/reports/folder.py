"""The report's folder, and the figures in it."""

import datetime as dt
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from os import PathLike
from pathlib import Path
from string import ascii_lowercase

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from evapolab._messages import Doubt, Message, joined
from evapolab._version import __version__
from evapolab.analysis.common.fields import read_fields
from evapolab.analysis.seasons.field_days import FieldDays
from evapolab.analysis.seasons.season import LONGEST_GAP, Season
from evapolab.analysis.seasons.totals import total_of
from evapolab.analysis.towers.comparison import Towers, compare, skipped_lines
from evapolab.errors import InputError
from evapolab.figures import sheet
from evapolab.figures.accounts import chosen_zones, curves, monthly_bars
from evapolab.figures.map_panels import crs_for, maps
from evapolab.figures.reports import methods
from evapolab.figures.reports.findings import Findings
from evapolab.figures.reports.page import Picture, largest, page
from evapolab.figures.reports.workbook import write_workbook
from evapolab.figures.towers import one_to_one
from evapolab.inputs.files.arguments import FilePath
from evapolab.inputs.geo.polygons import PolygonsLike
from evapolab.inputs.weather.gauges import Gauge
from evapolab.inputs.weather.record import Weather
from evapolab.model.results.notes import SIMULATED
from evapolab.model.results.result import Result
from evapolab.model.store.folders import check_free, whole_folder
from evapolab.model.store.ownership import Claim

_RECORD = "report.json"
_FIGURES = ("season-map", "curves", "months", "daily-maps", "tower")
_FILES = [_RECORD, "report.html", "report.xlsx", "fields.gpkg"]
_FILES += [f"{name}.{kind}" for name in _FIGURES for kind in ("pdf", "png")]
_DRAWN, _MOST_MAPS = 6, 12
_MOST_OUTLINES = 200  # more would hide a small map


def _listed(folder: Path) -> list[str]:
    with suppress(OSError, ValueError, LookupError, TypeError):
        written = json.loads((folder / _RECORD).read_bytes())["evapolab_report"]["files"]
        return [name for name in _FILES if name in written]
    return []


def _season_map(findings: Findings, shapes: gpd.GeoDataFrame, marks: Mapping[str, str]) -> Figure:
    total = total_of(findings.found.season.period(findings.start, findings.end))
    figure = maps(total, "et_total", fields=shapes, width=130, zoom=True)
    points = shapes.representative_point().to_crs(crs_for(total.grid).to_wkt())
    places = dict(zip(findings.totals["zone"], points, strict=True))
    plate = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.4}
    line = {"arrowstyle": "-", "linewidth": 0.5, "shrinkB": 0}
    for zone, letter in marks.items():
        place = places[zone].x / 1000, places[zone].y / 1000
        mark = figure.axes[0].annotate(
            letter, place, (4, 12), textcoords="offset points", bbox=plate, arrowprops=line
        )
        mark.set_in_layout(False)
    return figure


def _figures(
    findings: Findings, shapes: gpd.GeoDataFrame, zones: Sequence[str]
) -> Iterator[tuple[str, Callable[[], Figure], str]]:
    """Each one's name, how to draw it, and its caption."""
    days, account = (table[table["zone"].isin(zones)] for table in (findings.days, findings.account))
    marks, runs = dict(zip(account["zone"].unique(), ascii_lowercase, strict=False)), findings.runs
    if not any(month.fault for month in findings.found.months):
        seen = findings.totals.dropna(subset="et_mm")["zone"].to_numpy()  # the others may lie off the map
        marks = {zone: letter for zone, letter in marks.items() if zone in seen}
        key = "; ".join(f"({letter}) {zone}" for zone, letter in marks.items())
        caption = Message("The season's total ET, with the fields {key}.", key=key)
        caption = caption if marks else Message("The season's total ET.")
        yield "season-map", partial(_season_map, findings, shapes, marks), caption
    caption = Message("Daily ET and Kc. The days between images are interpolated.")
    yield "curves", partial(curves, days), caption
    yield "months", partial(monthly_bars, account), Message("ET and rain by month.")
    some = [runs[n] for n in np.linspace(0, len(runs) - 1, min(len(runs), _MOST_MAPS)).round().astype(int)]
    caption = Message("Daily ET in {count} of the {of} scenes that were used.", count=len(some), of=len(runs))
    caption = caption if len(some) < len(runs) else Message("Daily ET in each scene that was used.")
    yield "daily-maps", partial(maps, some, fields=shapes if len(shapes) <= _MOST_OUTLINES else None), caption
    if findings.comparison:
        caption = Message("Daily ET at the tower's pixel against the tower's, on the days of an image.")
        yield "tower", partial(one_to_one, findings.comparison), caption


def _write(
    folder: Path, findings: Findings, shapes: gpd.GeoDataFrame, dates: pd.DataFrame, zones: list[str]
) -> None:
    pictures, notes = [], findings.notes()
    for name, draw, caption in _figures(findings, shapes, zones):
        try:
            figure = draw()
        except InputError as error:  # such as maps of places far apart
            notes.append(Message("The figure {name} was left out. {error}", name=name, error=error))
            continue
        figure.savefig(folder / f"{name}.pdf")
        figure.savefig(png := folder / f"{name}.png", dpi=300)
        pictures.append(Picture(png, 25.4 * figure.get_figwidth(), caption))
    texts: dict[str, list[str]] = {
        Message("Doubts"): [n for n in notes if isinstance(n, Doubt)]
        or [Message("No check raised a doubt.")],
        Message("Notes"): [n for n in notes if not isinstance(n, Doubt)],
        Message("Methods"): [methods.paragraph(findings)],
        Message("What to cite"): methods.citations(findings.runs),
    }
    texts = {heading: items for heading, items in texts.items() if items}
    (folder / "report.html").write_text(page(findings, zones, dates, pictures, texts), encoding="utf-8")

    span = Message("{first} to {last}", first=findings.start, last=findings.end)
    rows: list[tuple[str, str]] = [(Message("Simulated data"), SIMULATED)] if findings.simulated else []
    rows += [(Message("Period"), span), ("ET", findings.likely_error())]
    rows += [(heading, item) for heading, items in texts.items() for item in items]
    rows += [(str(run.date), note) for run in findings.runs for note in run.notes if note != SIMULATED]
    tables: dict[str, pd.DataFrame] = {
        Message("Season by field"): findings.totals,
        Message("Account by month"): findings.account.drop(columns=["simulated", "doubts"]),
        Message("Days"): findings.days.drop(columns=["simulated", "doubts"]),
        Message("Dates and anchors"): dates,
    }
    if findings.comparison:
        pairs = findings.comparison.pairs[["tower", "date", "modelled", "measured"]]
        tables[Message("Model against tower")] = pairs
    if findings.simulated:
        tables = {title: table.assign(simulated=True) for title, table in tables.items()}
    tables[Message("Notes")] = pd.DataFrame(rows, columns=["topic", "remark"], dtype=object)
    write_workbook(folder / "report.xlsx", tables)

    facts = {"start": str(findings.start), "end": str(findings.end), "simulated": findings.simulated}
    fields = gpd.GeoDataFrame(findings.totals.assign(**facts), geometry=shapes.geometry)
    fields.to_file(folder / "fields.gpkg", engine="pyogrio", promote_to_multi=True, VERSION="1.2")
    written = {"package_version": __version__, "files": [_RECORD, *sorted(p.name for p in folder.iterdir())]}
    (folder / _RECORD).write_text(json.dumps({"evapolab_report": written}, indent=1), encoding="utf-8")


def report(
    series: Iterable[Result],
    fields: PolygonsLike,
    out: FilePath,
    start: dt.date | str | None = None,
    end: dt.date | str | None = None,
    *,
    name: str | None = None,
    zones: str | Sequence[str] | None = None,
    rain: Gauge | None = None,
    towers: Towers | None = None,
    language: str | None = None,
    overwrite: bool = False,
    longest_gap: int = LONGEST_GAP,
    weather: Weather | None = None,
    keep_unusable: bool = False,
) -> Path:
    """Write a season's water account as one folder: a page, a workbook, a GeoPackage and figures. Returns the page.

    Parameters
    ----------
    series, fields, start, end, name, rain, longest_gap, weather, keep_unusable
        As the runs, the polygons and the other arguments of `water_account`.
    out
        The folder. It appears whole or not at all.
    zones
        The fields, up to seven, whose curves and months the page shows. By default, the six largest.
    towers
        One or several from `read_tower`, to set against the daily ET.
    language
        As in `maps`.
    overwrite
        Replace an earlier report there. Other files in the folder stay.
    """
    folder = Path(out).expanduser()
    claim = Claim(_RECORD, _FILES, _listed, [Path(fields)] if isinstance(fields, str | PathLike) else [])
    check_free(folder, overwrite, claim)
    with sheet.drawing(language):
        season, polygons = Season(series, longest_gap, weather, keep_unusable), read_fields(fields, name)
        chosen = chosen_zones(() if zones is None else zones, polygons.names)
        findings = Findings(FieldDays(season, polygons, *season.span(start, end), rain), rain)
        if not findings.found.known.any():
            raise InputError(
                "No field was seen often enough to have ET. Check the fields' place, or add dates."
            )
        if towers is not None:
            # The season is scored as one, though some of its dates may have anchors placed by hand.
            label = " / ".join(dict.fromkeys(run.label() for run in findings.runs))
            findings.comparison = compared = compare({label: findings.runs}, towers, variables="et_daily")
            findings.simulated |= compared.simulated
            if compared.pairs.empty:
                none = Message(
                    "No day could be compared. Check the tower's place and dates, or leave it out."
                )
                raise InputError(joined([none, *skipped_lines(compared.skipped)]))
        shapes = gpd.GeoDataFrame(geometry=polygons.shapes, crs=polygons.crs or season.grid.crs.to_wkt())
        dates = findings.dates(getattr(series, "skipped", None))
        drawn = chosen or list(largest(findings.totals, _DRAWN)["zone"])
        with whole_folder(folder, overwrite, claim) as unfinished:
            _write(unfinished, findings, shapes, dates, drawn)
    return folder / "report.html"
