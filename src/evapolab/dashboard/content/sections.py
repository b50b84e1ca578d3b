"""What the tabs and the report show, as HTML, tables and Bokeh figures. It runs in the visitor's thread."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from html import escape
from threading import RLock
from typing import NamedTuple

import numpy as np
import pandas as pd
from bokeh.models import Plot

from evapolab._messages import Doubt, Message, _, joined
from evapolab.analysis.towers.comparison import VARIABLES, Comparison, skipped_lines
from evapolab.analysis.uncertainty.attribution import differing_settings, setting_effects
from evapolab.analysis.zones import class_values, statistics
from evapolab.dashboard.content.labels import setting_label, with_values, worded
from evapolab.dashboard.state.workspace import Side, View, on_shared_days
from evapolab.errors import CalibrationError, InputError
from evapolab.model.engine.execution import report
from evapolab.model.method.wiring import LAYERS
from evapolab.model.results.doubts import doubts_text
from evapolab.model.results.layer_sets import Maps
from evapolab.samples import label as sample_label
from evapolab.views import charts, contrasts, diagnostics, style, towers

DRAWING = RLock()  # HoloViews keeps its options in global state


class Table(NamedTuple):
    name: str
    rows: pd.DataFrame


Block = str | Table | list[Plot]
"""HTML, a table, or a row of Bokeh figures."""


def figures(*drawings: Callable[[], object]) -> list[Plot]:
    drawn: list[Plot] = []
    for done, draw in enumerate(drawings):
        report(Message("Drawing"), done, len(drawings))
        with DRAWING:
            drawn.append(charts.rendered(draw()))
    return drawn


def heading(text: str) -> str:
    return f"<h3>{escape(text)}</h3>"


def remarks(lines: Iterable[str], tower: bool = False) -> str:
    """A list in which doubts stand out. Its cures name a `tower`'s boxes, or else the station's."""
    marked = '<li class="doubt" style="color:#8a4500">'
    items = (
        f"{marked if isinstance(one, Doubt) else '<li>'}{escape(worded(one, tower))}</li>" for one in lines
    )
    return f'<ul class="remarks">{"".join(items)}</ul>'


def doubt_lines(found: Iterable[tuple[str, object, Iterable[str]]]) -> list[str]:
    """From the name, date and doubts of each run: every doubt once, with the runs and dates that have it."""
    dates: dict[tuple[str, str], set[str]] = defaultdict(set)
    for name, date, doubts in found:
        for doubt in doubts:
            dates[doubt, name].add(str(date))
    names = defaultdict(list)
    for (doubt, name), days in dates.items():
        names[doubt, ", ".join(sorted(days))].append(name)
    return [
        Doubt("Doubt about {runs} on {dates}: {doubt}", runs=", ".join(runs), dates=days, doubt=doubt)
        for (doubt, days), runs in names.items()
    ]


def doubts_of(*sides: Side) -> list[str]:
    return doubt_lines((side.name, side.date, side.run.doubts()) for side in sides)


def paragraph(sentences: str) -> str:
    return f"<p>{escape(worded(sentences))}</p>"


def settings(view: View) -> list[Block]:
    a, b = view.a.run, view.b.run
    first, second = view.captioned()
    blocks: list[Block] = [heading(_("From {a} to {b}", a=first, b=second))]
    if (a.name, a.time) != (b.name, b.time) or view.a.entry.source is not view.b.entry.source:
        apart = Message(
            "A is of {a} and B of {b}. Differences in their inputs are not settings.", a=a.name, b=b.name
        )
        blocks.append(remarks([apart]))
    if own := ", ".join([*a.own_steps, *b.own_steps]):
        blocks.append(remarks([Message("Own steps, which are not settings, make: {own}.", own=own)]))
    table = differing_settings(a, b)
    if table.empty:
        return [*blocks, paragraph(Message("Every setting is the same."))]
    blocks.append(remarks(doubts_of(view.a, view.b)))
    try:
        effects = setting_effects(a, b)
    except (InputError, CalibrationError) as error:
        why = Message("The effect of each setting cannot be computed. {error}", error=error)
        return [*blocks, remarks([why]), Table("settings", table)]
    words = Message(
        "Each bar is the change in mean daily ET when that one setting of A takes its value in B. Settings act on "
        "each other, so the bars need not add up."
    )
    labelled = effects.assign(setting=effects["setting"].map(setting_label))
    bars = figures(lambda: contrasts.effects(labelled, a.simulated or b.simulated))
    return [*blocks, paragraph(words), bars, Table("settings", effects.round(3))]


def against_towers(view: View, variable: str = "et_daily") -> list[Block]:
    try:
        lacking = [name for name, entry in view.entries.items() if not entry.source.closed]
    except InputError as error:
        raise InputError(worded(str(error), tower=True)) from error
    if not (places := view.comparisons()):
        cure = Message(
            "None of these runs has a flux tower. Choose mead or cerrado, or add a tower under Your data."
        )
        return [paragraph(cure)]
    without = remarks(Message("{name} has no tower.", name=name) for name in lacking)
    return [*(block for found in places for block in _at_one_place(view, found, variable)), without]


def _at_one_place(view: View, found: Comparison, variable: str) -> list[Block]:
    shared = on_shared_days(found)
    names = [name for name in view.entries if name in {*found.pairs["run"], *found.skipped["run"]}]
    doubts = doubt_lines((name, *dated) for name in names for dated in view.entries[name].compared[1].items())
    scores = shared.scores.reset_index()
    scores["variable"] = scores["variable"].map(lambda name: VARIABLES[name][0])
    dates = ", ".join(sorted(shared.pairs["date"].dt.strftime("%Y-%m-%d").unique())) or "–"
    series = (
        lambda t=t: towers.time_series(found, variable, tower=t.tower.name, width=760, height=120)
        for t in found.towers
    )
    beside_et = "le" if "le" in set(found.pairs["variable"]) else "kc"  # a daily tower has no fluxes
    second = beside_et if variable == "et_daily" else "et_daily"
    return [
        figures(*(lambda v=v: towers.one_to_one(shared, v, size=270) for v in (variable, second))),
        heading(style.titled(_("Scores of {runs}", runs=", ".join(names)), found.simulated)),
        paragraph(Message("Every run is scored on the same towers and days: {dates}.", dates=dates)),
        remarks(doubts),
        Table("scores", scores.round(2)),
        *([figure] for figure in figures(*series)),
        remarks(_tower_notes(shared), tower=True),
    ]


def _tower_notes(found: Comparison) -> list[str]:
    """What was not compared, and the notes. A sample's towers are called what the plots call them."""
    skipped = found.skipped.assign(tower=found.skipped["tower"].map(sample_label))
    openings = {f"{one.tower.name}: ": f"{sample_label(one.tower.name)}: " for one in found.towers}
    notes = (with_values(note, lambda part: openings.get(part, part)) for note in found.notes)
    return [*skipped_lines(skipped), *notes]


def zones(run: Maps, layer: str) -> dict[str, np.ndarray]:
    """A layer's values in the whole scene, and on the pure pixels of each class of land cover."""
    run.require(layer)
    classes = class_values(run, layer, survey=True) if "pure_land_cover" in run else ()
    return {"whole scene": run.preview(layer), **dict(classes)}


def sampled(name: str, *maps: Maps) -> list[str]:
    words = Message("{name} is large, so its numbers come from an even sample of its pixels.", name=name)
    return [] if all(one.is_small for one in maps) else [words]


def by_class(view: View) -> list[Block]:
    rows, lacking, shown = [], list[str](), []
    for side in view.sides():
        if "pure_land_cover" not in side.run:
            lacking.append(
                Message(
                    "{side} has no land cover. Choose the simulated sample cerrado under Data, or run a scene with "
                    "a land cover map under Your data.",
                    side=side.name,
                )
            )
        try:
            # A sample has neither the count nor the extremes of all the pixels.
            unknown = {} if side.run.is_small else dict.fromkeys(("n", "min", "max"), np.nan)
            marks = {"data": "simulated" if side.run.simulated else "real", "doubts": doubts_text(side.run)}
            rows += [
                {"run": side.name, "date": side.date, "class": zone} | statistics(values) | unknown | marks
                for zone, values in zones(side.run, view.layer).items()
            ]
            shown.append(side)
            lacking += sampled(side.name, side.run)
        except (InputError, CalibrationError) as error:
            lacking.append(joined([side.name, str(error)], ": "))
    if not rows:
        return [remarks(lacking)]
    table, layer = pd.DataFrame(rows), LAYERS[view.layer]
    title = style.with_unit(layer.title, layer.unit)
    dated = table["run"] + ", " + table["date"]
    named = table.assign(run=dated) if dated.nunique() > table["run"].nunique() else table
    plot = figures(lambda: contrasts.class_means(named, title, "simulated" in set(table["data"]), height=280))
    return [
        remarks([*dict.fromkeys(lacking), *doubts_of(*shown)]),
        plot,
        heading(_("{layer}, by class on pure pixels", layer=title)),
        Table("classes", table.round(3).assign(layer=view.layer, unit=layer.unit)),
    ]


def anchors(view: View) -> list[Block]:
    rows, working, notes = [], {}, []
    for side in view.sides():
        try:
            found, lines = side.run.calibration, dict.fromkeys([*side.run.notes, *side.run.doubts()])
        except (InputError, CalibrationError) as error:
            notes += [heading(_("Notes of {run}", run=side.name)), remarks([str(error)])]
            continue
        dated = f"{side.name}, {side.date}"
        notes += [heading(_("Notes of {run}", run=dated)), remarks(lines or [Message("None.")])]
        if found is None:
            continue
        working[side.name if side.name not in working else dated] = side.run
        for kind, anchor in ((Message("cold"), found.cold), (Message("hot"), found.hot)):
            row = {"run": side.name, "date": side.date, "method": found.method, "anchor": kind}
            fluxes = {"Ts [K]": anchor.ts, "NDVI": anchor.ndvi, "H [W/m²]": anchor.h, "LE [W/m²]": anchor.le}
            numbers = {"x": round(anchor.x, 6), "y": round(anchor.y, 6)}
            numbers |= {name: round(value, 2) for name, value in (fluxes | {"dT [K]": anchor.dt}).items()}
            rows.append({**row, **numbers, "slope": round(found.slope, 4)})
    drawings = [
        partial(diagnostics.ndvi_ts, side.run, size=300, title=_("Pools of {letter}", letter=letter))
        for letter, side in view.pair().items()
        if "ndvi" in side.run and "ts" in side.run
    ]
    if working:
        drawings.append(partial(diagnostics.iteration_trace, working, width=300, height=300))
    return [figures(*drawings), *([Table("anchors", pd.DataFrame(rows))] if rows else []), *notes]
