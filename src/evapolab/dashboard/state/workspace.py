"""One visitor's runs and what is being compared. It knows no widget."""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import param

from evapolab._messages import Message
from evapolab.analysis.towers.comparison import Comparison, joined
from evapolab.dashboard.state.entries import Entry, Source, sample_source
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.model.method.wiring import LAYERS
from evapolab.model.results.saved_runs import AnyRun
from evapolab.model.settings.presets import changes_from, resolve
from evapolab.samples.catalogue import listing

MOST_RUNS, LONGEST_NAME = 12, 60
SHOWS = {Message("With B − A"): "difference", Message("With the photo"): "photo", Message("Swipe"): "swipe"}
_SHOWN = ("a", "b", "date_a", "date_b", "layer", "show", "tab")
_shared_entry = cache(Entry)  # the opening runs are the same for everyone, so they are computed once


class Side(NamedTuple):
    """One of the two runs being compared, on its date."""

    name: str
    entry: Entry
    date: str

    @property
    def run(self) -> AnyRun:
        return self.entry.on(self.date)

    @property
    def grid(self) -> Grid:
        return self.entry.source.runs[self.date].grid


class View(NamedTuple):
    """The workspace at one moment, for work that goes on in another thread."""

    entries: Mapping[str, Entry]
    a: Side
    b: Side
    layer: str
    show: str
    fields: str

    def pair(self) -> dict[str, Side]:
        return {"A": self.a, "B": self.b}

    def captioned(self) -> dict[str, Side]:
        return {f"{letter}: {side.name}, {side.date}": side for letter, side in self.pair().items()}

    def sides(self) -> list[Side]:
        """A, B and every other run. Those are on the date of A where they have it, else on their own first."""
        sides: list[Side] = []
        for name, entry in self.entries.items():
            shown = [side for side in dict.fromkeys((self.a, self.b)) if side.name == name]
            sides += shown or [Side(name, entry, entry.date_among(self.a.date))]
        return sides

    def seasons(self) -> dict[str, Side]:
        """A and B by their letters; only A, if they are one run."""
        return {"A": self.a} if self.a.name == self.b.name else self.pair()

    def polygons(self, of: Side | None = None) -> Path | None:
        """The chosen file, while it is there; or else the fields of A's or B's sample, if they are near `of`."""
        if self.fields and Path(self.fields).is_file():
            return Path(self.fields)
        near = (side for side in (self.a, self.b) if of is None or side.grid.overlaps(of.grid))
        return next(filter(None, (side.entry.source.fields for side in near)), None)

    def comparisons(self) -> list[Comparison]:
        """The runs that have towers, against them. Those of the same towers are one, if they share a day."""
        labels: dict[int, str] = {}
        places: dict[object, list[Comparison]] = defaultdict(list)
        for name, entry in self.entries.items():
            for tower in entry.source.towers:  # another tower of the same name is told apart by its run
                taken = tower.name in labels.values()
                labels.setdefault(id(tower), f"{tower.name} ({name})" if taken else tower.name)
            if own := {tower.name: labels[id(tower)] for tower in entry.source.towers}:
                found = _renamed(entry.compared[0], name, own)
                places[tuple(own.values()), found.simulated].append(found)
        compared = []
        for parts in places.values():
            whole = joined(parts)
            compared += parts if on_shared_days(whole).pairs.empty else [whole]
        return compared


def on_shared_days(found: Comparison) -> Comparison:
    """Only the pairs of a tower and day that every run with that variable has. The others count as skipped."""
    pairs = found.pairs
    having = pairs.groupby(["variable", "tower", "date"])["run"].transform("nunique")
    shared = having == pairs.groupby("variable")["run"].transform("nunique")
    rest = pairs[~shared]
    reason = pd.Series([Message("Not all of these runs have a value then.")] * len(rest), rest.index, object)
    skipped = pd.concat([found.skipped, rest.assign(reason=reason)[found.skipped.columns]], ignore_index=True)
    return replace(found, pairs=pairs[shared], skipped=skipped)


def _renamed(found: Comparison, run: str, towers: Mapping[str, str]) -> Comparison:
    pairs, skipped = (
        rows.assign(run=run, tower=rows["tower"].map(towers)) for rows in (found.pairs, found.skipped)
    )
    closed = tuple(
        replace(one, tower=replace(one.tower, name=towers[one.tower.name])) for one in found.towers
    )
    return replace(found, pairs=pairs, skipped=skipped, towers=closed)


def make_entry(source: Source, preset: str, changes: Mapping[str, object]) -> Entry:
    """An entry whose settings are valid. `survey_pixels` sets the server's memory, so it is not on offer."""
    settings = resolve(preset, {name: value for name, value in changes.items() if name != "survey_pixels"})
    return Entry(source, preset, changes_from(preset, settings))


class Workspace(param.Parameterized):
    """Every change is checked first, so a refused one loses nothing."""

    entries = param.Dict(default={})
    a = param.String()
    b = param.String()
    date_a = param.String()
    date_b = param.String()
    layer = param.String("et_daily")
    show = param.String("difference")
    tab = param.String("Maps")
    fields = param.String()  # a file on the server, so no link holds or sets it
    uploads = param.Integer()  # how often a file has come or gone, which outdates every tab

    def view(self) -> View:
        a = Side(self.a, self.entries[self.a], self.date_a)
        b = Side(self.b, self.entries[self.b], self.date_b)
        return View(self.entries, a, b, self.layer, self.show, self.fields)

    def choose(self, **changes: str | dict[str, Entry]) -> None:
        """Set several fields at once, keeping the names and dates valid. B follows A's date if they agreed."""
        # Entries are set only if given: Param takes the same ones for new, and the sidebar would lose what is typed.
        now = {name: getattr(self, name) for name in ("a", "b", "date_a", "date_b")}
        now.update(changes)
        runs = now.get("entries", self.entries)
        names = list(runs)
        if "date_a" in changes and "date_b" not in changes and self.date_a == self.date_b:
            now["date_b"] = now["date_a"]
        now["a"] = now["a"] if now["a"] in names else next((n for n in names if n != now["b"]), names[0])
        now["b"] = now["b"] if now["b"] in names else next((n for n in names if n != now["a"]), names[0])
        now["date_a"] = runs[now["a"]].date_among(now["date_a"])
        now["date_b"] = runs[now["b"]].date_among(now["date_b"], now["date_a"])
        self.param.update(**now)

    def free_name(self, wish: str) -> str:
        wish = wish[: LONGEST_NAME - 4]
        return next(name for n in count(1) if (name := wish if n == 1 else f"{wish} {n}") not in self.entries)

    def checked_name(self, name: str, instead_of: str = "") -> str:
        name = " ".join(name.split())
        if not 0 < len(name) <= LONGEST_NAME:
            raise InputError("Give the run a name of 1 to {most} characters.", most=LONGEST_NAME)
        if name in self.entries and name != instead_of:
            raise InputError("There is a run named '{name}' already. Choose another name.", name=name)
        if not instead_of and len(self.entries) >= MOST_RUNS:
            raise InputError("The dashboard holds at most {most} runs. Remove one first.", most=MOST_RUNS)
        return name

    def add(self, name: str, entry: Entry) -> str:
        """Add a run and show it as B; as A too, if A lies on other ground."""
        name = self.checked_name(name)
        ground = entry.source.runs[entry.source.first_date].grid
        elsewhere = not self.entries or not ground.overlaps(self.view().a.grid)
        shown = {"a": name} if elsewhere else {}
        self.choose(entries={**self.entries, name: entry}, b=name, date_b=self.date_a, **shown)
        return name

    def replace(self, old: str, new: str, entry: Entry) -> str:
        """Rename a run, change it, or both."""
        if old not in self.entries:
            raise InputError("The run '{old}' has been removed. Add it as a new one.", old=old)
        new = self.checked_name(new, instead_of=old)
        entries = dict((new, entry) if name == old else (name, e) for name, e in self.entries.items())
        self.choose(entries=entries, **{side: new for side in "ab" if getattr(self, side) == old})
        return new

    def remove(self, name: str) -> None:
        if len(self.entries) == 1:
            raise InputError("This is the last run. Make another before you remove it.")
        self.choose(entries={other: entry for other, entry in self.entries.items() if other != name})

    def start_on_sample(self) -> None:
        """The real sample if it has been fetched, and else the simulated one."""
        source = sample_source("mead" if listing("mead").at_hand else "cerrado")
        self.choose(entries={name: _shared_entry(source, name.lower()) for name in ("SEBAL", "METRIC")})

    def own_entries(self) -> dict[str, Entry]:
        """The runs that a link cannot hold."""
        return {name: entry for name, entry in self.entries.items() if not entry.source.sample}

    def shown(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in (*_SHOWN, "fields")}

    def uncomputed(self) -> "Workspace":
        """The same runs and view, without the maps that were computed for them."""
        entries = {name: Entry(e.source, e.preset, e.changes) for name, e in self.entries.items()}
        return Workspace(entries=entries, **self.shown())

    def address(self) -> str:
        """The runs of samples and the view, as text for a link. Nothing of a visitor's own data goes in."""
        own = self.own_entries()
        runs = {n: [e.source.sample, e.preset, e.changes] for n, e in self.entries.items() if n not in own}
        shown = {"layer": self.layer, "show": self.show, "tab": self.tab}
        for side in "ab":
            if getattr(self, side) in runs:
                shown |= {side: getattr(self, side), f"date_{side}": getattr(self, f"date_{side}")}
        return json.dumps({"runs": runs, **shown}, separators=(",", ":"), ensure_ascii=False)

    def open_address(self, text: str) -> None:
        try:
            view = json.loads(text)
            runs = list(view["runs"].items())[:MOST_RUNS]
            entries = {
                self.checked_name(n): make_entry(sample_source(s), p, dict(c)) for n, (s, p, c) in runs
            }
            shown = {key: str(view[key]) for key in _SHOWN if key in view}
            if shown.get("show") not in SHOWS.values():
                shown.pop("show", None)
            if not entries or shown.get("layer", self.layer) not in LAYERS:
                raise ValueError(Message("it names no run of a sample, or an unknown layer"))
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            raise InputError(
                "The link could not be followed ({error}). This is the usual start instead.", error=error
            ) from error
        self.choose(entries=entries, **shown)
