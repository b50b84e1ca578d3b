"""What a visitor can take away: Python lines, tables, GeoTIFFs and a report."""

import io
import tempfile
import zipfile
from collections.abc import Mapping
from html import escape
from pathlib import Path

import pandas as pd
from bokeh.embed import components
from bokeh.layouts import row
from bokeh.resources import Resources

from evapolab._messages import Message, _
from evapolab._version import __version__
from evapolab.dashboard.content import labels, looks, map_sections, sections
from evapolab.dashboard.content.sections import Block, Table
from evapolab.dashboard.state.workspace import Side, View
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.files.arguments import Arguments
from evapolab.inputs.files.locating import as_written
from evapolab.inputs.reopening import with_paths
from evapolab.model.method.wiring import MAIN_LAYERS
from evapolab.model.results.doubts import doubts_tag
from evapolab.model.results.live_runs import Run
from evapolab.model.results.saved_runs import SavedRun
from evapolab.model.settings.presets import changes_from
from evapolab.model.store.geotiffs import write_layers
from evapolab.samples.catalogue import listing


def _call(function: str, arguments: Arguments | None) -> str:
    """A reader's call. Files go by their names alone, since the server's folders are not the visitor's."""
    if arguments is None:
        return f"...  # {function}: " + _("it was made in memory")
    named = with_paths(arguments, lambda path: as_written(path).name)
    return (
        f"ev.{function}(\n" + "".join(f"    {k}={v!r},\n" for k, v in named.items() if k.isidentifier()) + ")"
    )


def python_lines(side: Side) -> str:
    """A script that makes the run again."""
    run, lines = side.run, ["import evapolab as ev", ""]
    if name := side.entry.source.sample:
        remark = "  # " + _("simulated") if listing(name).manifest["simulated"] else ""
        lines += [f"sample = ev.samples.load({name!r}){remark}"]
        lines += [f"scene, weather = sample.scene_on({side.date!r}), sample.weather"]
    else:
        if isinstance(run, SavedRun):
            scene, weather = (run.record["inputs"][part]["opened_with"] for part in ("scene", "weather"))
        else:
            assert isinstance(run, Run)
            scene, weather = run.scene.opened_with, run.weather.opened_with
        lines += ["# " + _("Run this in the folder that holds these files, or write their full paths.")]
        lines += [f"scene = {_call('open_scene', scene)}", f"weather = {_call('read_weather', weather)}"]
        if isinstance(run, SavedRun) and run.record["inputs"]["weather"].get("in_memory"):
            lines += ["# " + _("The weather was then edited in memory. Make the same edits here.")]
    changes = "".join(f", {name}={value!r}" for name, value in changes_from(run.preset, run.settings).items())
    lines.append(f"run = ev.run(scene, weather, preset={run.preset!r}{changes})")
    lines += [
        f"# run = run.with_step({layer!r}, ...)  # " + _("your own function") for layer in run.own_steps
    ]
    return "\n".join([*lines, "print(run.summary())", ""])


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
    names = (
        [name for name in dict.fromkeys((layer, *MAIN_LAYERS)) if name in run] if run.is_small else [layer]
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "run"
        if isinstance(run, Run):
            run.save(folder, names)
        else:
            folder.mkdir()
            write_layers(
                folder,
                run.grid,
                run.reader(names),
                {n: {**run.attributes(n), **doubts_tag(run)} for n in names},
            )
        return _zipped({path.name: path.read_bytes() for path in sorted(folder.iterdir())})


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
    found = {b.name: b.rows for blocks in _sections(view).values() for b in blocks if isinstance(b, Table)}
    if comparison := view.comparison():
        found |= {"pairs": comparison.pairs, "skipped": comparison.skipped}
    return _zipped({f"{name}.csv": safe_csv(table) for name, table in found.items()})


def report(view: View) -> io.BytesIO:
    """One HTML file that needs neither a server nor a network."""
    shown, remarks = map_sections.map_pictures(view)
    names = [sections.caption("A", view.a), sections.caption("B", view.b), "B − A"][: len(shown)]
    maps = map_sections.live_maps(shown, linked=len(shown) == 3, still=True)
    parts: dict[str, list[Block]] = {
        Message("Maps"): [
            sections.remarks([Message("From the left. {maps}", maps="; ".join(names)), *remarks]),
            [live.figure for live in maps],
            map_sections.distributions(view, shown),
        ],
        **_sections(view),
        Message("To make these runs again"): [
            sections.heading(side.name) + f"<pre>{escape(python_lines(side))}</pre>" for side in view.sides()
        ],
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
    simulated = any(side.run.simulated for side in view.sides())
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
