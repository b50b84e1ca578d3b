"""What a visitor can take away: Python lines, tables, GeoTIFFs and a report."""

import io
import tempfile
import zipfile
from collections.abc import Mapping
from html import escape
from pathlib import Path
from threading import Lock

import pandas as pd
from bokeh.embed import components
from bokeh.layouts import row
from bokeh.resources import Resources

from evapolab._messages import Doubt, Message, _, joined
from evapolab._version import __version__
from evapolab.analysis.common.fields import read_fields
from evapolab.analysis.seasons import total_et
from evapolab.analysis.seasons.season import Season
from evapolab.dashboard.content import fields, labels, looks, map_sections, seasons, sections
from evapolab.dashboard.content.sections import Block, Table
from evapolab.dashboard.state.entries import Source
from evapolab.dashboard.state.workspace import Side, View, on_shared_days
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.files.arguments import Arguments
from evapolab.inputs.files.locating import as_written
from evapolab.inputs.reopening import with_paths
from evapolab.model.method.wiring import MAIN_LAYERS
from evapolab.model.results.derived_layers import DerivedMaps
from evapolab.model.results.doubts import doubts_tag
from evapolab.model.results.live_runs import Run
from evapolab.model.results.saved_runs import AnyRun, SavedRun
from evapolab.model.settings.presets import changes_from
from evapolab.model.store.geotiffs import write_layers
from evapolab.model.store.records import MAPS_RECORD
from evapolab.samples.catalogue import listing

_PRINTING = Lock()  # Matplotlib keeps its settings in global state


def _call(function: str, arguments: Arguments | None) -> str:
    """A reader's call. Files go by their names alone, since the server's folders are not the visitor's."""
    if arguments is None:
        return f"...  # {function}: " + _("it was made in memory")
    named = with_paths(arguments, lambda path: as_written(path).name)
    given = "".join(f"    {name}={value!r},\n" for name, value in named.items() if name.isidentifier())
    return f"ev.{function}(\n{given})"


def _opening(source: Source) -> list[str]:
    if not (name := source.sample):
        where = _("Run this in the folder that holds these files, or write their full paths.")
        return ["import evapolab as ev", "", f"# {where}"]
    remark = "  # " + _("simulated") if listing(name).manifest["simulated"] else ""
    return ["import evapolab as ev", "", f"sample = ev.samples.load({name!r}){remark}"]


def _running(source: Source, run: AnyRun) -> list[str]:
    if source.sample:
        lines = [f"scene, weather = sample.scene_on({str(run.date)!r}), sample.weather"]
    else:
        if isinstance(run, SavedRun):
            scene, weather = (run.record["inputs"][part]["opened_with"] for part in ("scene", "weather"))
        else:
            scene, weather = run.scene.opened_with, run.weather.opened_with
        lines = [f"scene = {_call('open_scene', scene)}", f"weather = {_call('read_weather', weather)}"]
        if isinstance(run, SavedRun) and run.record["inputs"]["weather"].get("in_memory"):
            lines += ["# " + _("The weather was then edited in memory. Make the same edits here.")]
    own = [f"# run = run.with_step({layer!r}, ...)  # " + _("your own function") for layer in run.own_steps]
    return [*lines, f"run = ev.run(scene, weather, {_settings(run)})", *own]


def _settings(run: AnyRun) -> str:
    given = {"preset": run.preset, **changes_from(run.preset, run.settings)}
    return ", ".join(f"{name}={value!r}" for name, value in given.items())


def python_lines(side: Side) -> str:
    """A script that makes the run again."""
    source = side.entry.source
    return "\n".join([*_opening(source), *_running(source, side.run), "print(run.summary())", ""])


def script_block(title: str, side: Side) -> str:
    """That script as HTML."""
    return f"{sections.heading(title)}<pre>{escape(python_lines(side))}</pre>"


def season_lines(side: Side, polygons: Path | None) -> str:
    """A script that makes the season again: its total, and with fields their account and the report."""
    source, (runs, _failed) = side.entry.source, side.entry.runs()
    season, lines = Season(runs), _opening(source)
    used = [run for run in runs if run in season.runs]
    if source.sample:
        one = f"ev.run(sample.scene_on(date), sample.weather, {_settings(used[0])})"
        lines += [f"dates = {[str(run.date) for run in used]!r}", f"runs = [{one} for date in dates]"]
    else:
        lines += ["runs = []"]
        for run in used:
            lines += [*_running(source, run), "runs.append(run)"]
    keep = ", keep_unusable=True" if any(run.kept for run in used) else ""
    months, faults = seasons.months_of(runs)
    if months and faults:
        lines += [f"periods = {[tuple(map(str, month.period())) for month in months]!r}"]
        lines += [f"months = [ev.analysis.total_et(runs, first, last{keep}) for first, last in periods]"]
    else:
        lines += [f"total = ev.analysis.total_et(runs{keep})"]
    if polygons:
        lines += [
            f"fields = {'sample.fields' if source.sample and polygons == source.fields else repr(polygons.name)}",
            f"days = ev.analysis.daily_series(runs, fields{keep})",
            f"account = ev.analysis.water_account(runs, fields{keep})",
            f'ev.figures.report(runs, fields, "report"{keep})',
        ]
    return "\n".join([*lines, ""])


def safe_csv(table: pd.DataFrame) -> bytes:
    """A table in which no text can pass for a formula, with the mark that tells Excel it is UTF-8."""

    def defused(value: object) -> object:
        risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if risky else value

    return table.map(defused).to_csv(index=False).encode("utf-8-sig")


def _zipped(files: Mapping[str, bytes]) -> io.BytesIO:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    content.seek(0)
    return content


def geotiffs(side: Side, layer: str) -> io.BytesIO:
    """The main layers and the one on view; of a large scene, only the one on view."""
    run = side.run
    run.require(layer)
    main = MAIN_LAYERS if run.is_small else ()
    names = list(dict.fromkeys([layer, *(name for name in main if name in run)]))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "run"
        if isinstance(run, Run):
            run.save(folder, names)
        else:
            folder.mkdir()
            tags = {name: {**run.attributes(name), **doubts_tag(run)} for name in names}
            write_layers(folder, run.grid, run.reader(names), tags)
        return _zipped({path.name: path.read_bytes() for path in sorted(folder.iterdir())})


def _months(side: Side) -> tuple[list[AnyRun], list[DerivedMaps], list[str], dict[str, bytes]]:
    """The runs, the months that have a total and why others have none; and a file that tells what is left out."""
    runs, failed = side.entry.runs()
    months, faults = seasons.months_of(runs)
    if not months:
        raise InputError(joined(faults))
    left_out = "\n".join(map(labels.worded, [*failed, *faults]))
    return runs, months, faults, {"left_out.txt": left_out.encode()} if left_out else {}


def season_geotiffs(side: Side) -> io.BytesIO:
    """A folder for the season's total and for each month's; of a large scene, only the season's if it has one."""
    runs, months, faults, files = _months(side)
    totals = {} if faults else {"season": total_et(runs)}
    if faults or runs[0].is_small:
        totals |= {"{}_{}".format(*month.period()): month for month in months}
    with tempfile.TemporaryDirectory() as scratch:
        for name, total in totals.items():
            saved = total.save(Path(scratch, name))
            # The record names the server's folders.
            files |= {f"{name}/{p.name}": p.read_bytes() for p in saved.iterdir() if p.name != MAPS_RECORD}
    return _zipped(files)


def season_tables(side: Side, polygons: Path | None) -> io.BytesIO:
    """ET by class and month; with fields, also their days, months and season."""
    _runs, months, _faults, files = _months(side)
    found = {"classes_by_month": seasons.by_month(months)}
    if polygons:
        account = fields.account_of(side, read_fields(polygons))
        found |= {"fields_by_day": account.days, "fields_by_month": account.months}
        found["fields_by_season"] = account.totals.assign(
            simulated=account.simulated, doubts=joined(n for n in account.notes if isinstance(n, Doubt))
        )
    return _zipped({f"{name}.csv": safe_csv(table) for name, table in found.items()} | files)


def season_report(side: Side, polygons: Path | None) -> io.BytesIO:
    """The folder of `ev.figures.report`."""
    from evapolab import figures  # Matplotlib would delay the first page

    if polygons is None:
        raise InputError(fields.NO_POLYGONS)
    (runs, _failed), towers = side.entry.runs(), side.entry.source.closed
    compared = towers and "et_daily" in set(side.entry.compared[0].pairs["variable"])
    with tempfile.TemporaryDirectory() as scratch, _PRINTING:
        page = figures.report(runs, polygons, Path(scratch, "report"), towers=towers if compared else None)
        return _zipped({path.name: path.read_bytes() for path in sorted(page.parent.iterdir())})


def _sections(view: View) -> dict[str, list[Block]]:
    makers = {
        Message("Settings"): sections.settings,
        Message("Towers"): sections.against_towers,
        Message("Land cover"): sections.by_class,
        Message("Anchors and notes"): sections.anchors,
    }
    made: dict[str, list[Block]] = {}
    for title, make in makers.items():
        try:
            made[title] = make(view)
        except (InputError, CalibrationError) as error:
            made[title] = [sections.remarks([str(error)])]
    return made


def tables(view: View) -> io.BytesIO:
    found = [(b.name, b.rows) for blocks in _sections(view).values() for b in blocks if isinstance(b, Table)]
    for shared in map(on_shared_days, view.comparisons()):
        found += [("pairs", shared.pairs), ("skipped", shared.skipped)]
    return _zipped(
        {f"{name}.csv": safe_csv(pd.concat(rows for n, rows in found if n == name)) for name in dict(found)}
    )


def report(view: View) -> io.BytesIO:
    """One HTML file that needs neither a server nor a network."""
    shown, remarks = map_sections.map_pictures(view)
    names = [*view.captioned(), "B − A"][: len(shown)]
    maps = map_sections.live_maps(shown, still=True)
    parts: dict[str, list[Block]] = {
        Message("Maps"): [
            sections.remarks([Message("From the left. {maps}", maps="; ".join(names)), *remarks]),
            [live.figure for live in maps],
            map_sections.distributions(view, shown),
        ],
        **_sections(view),
        Message("To make these runs again"): [script_block(side.name, side) for side in view.sides()],
    }
    rows = [row(block) for blocks in parts.values() for block in blocks if isinstance(block, list)]
    script, divisions = components(rows)
    places, body = iter(divisions), []
    for title, blocks in parts.items():
        body.append(f"<h2>{escape(_(title))}</h2>")
        for block in blocks:
            if isinstance(block, Table):
                body.append(labels.in_words(block.rows).to_html(index=False, na_rep="", border=0))
            else:
                body.append(block if isinstance(block, str) else next(places))
    simulated = all(side.run.simulated for side in view.sides())  # of a mix, each part says what it is
    title = _("Runs compared: simulated data") if simulated else _("Runs compared")
    name = _("evapolab report")
    made_with = sections.paragraph(Message("Made with evapolab {version}.", version=__version__))
    bokeh = "\n".join(Resources("inline", components=["bokeh"]).js_raw)
    page = f"""<!DOCTYPE html>
<html lang="{looks.page_language()}"><head><meta charset="utf-8"><title>{escape(name)}</title>
<link rel="icon" href="data:,">
<style>{looks.CSS} body {{ max-width: 1120px; margin: 20px auto; }} h2 {{ border-bottom: 1px solid #ccd; }}
table {{ border-collapse: collapse; font-size: 12.5px; }}
td, th {{ padding: 2px 8px; border-bottom: 1px solid #e3e6ea; text-align: right; }}</style>
<script>{bokeh}</script></head><body>
<h1>{escape(title)}</h1>{made_with}
{"".join(body)}{script}</body></html>"""
    return io.BytesIO(page.encode())
