"""A named run of the dashboard: one set of settings over all the dates of one source."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import groupby
from pathlib import Path
from threading import Lock

from evapolab import samples
from evapolab._messages import Message
from evapolab.analysis.towers.closure import ClosedTower
from evapolab.analysis.towers.comparison import Comparison, closed_towers, compare, joined
from evapolab.dashboard.state.access import Access
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.files.checksums import checksum
from evapolab.inputs.files.locating import as_written
from evapolab.inputs.towers.tower import Tower
from evapolab.model.engine.execution import report
from evapolab.model.results.doubts import dated_doubts
from evapolab.model.results.live_runs import run
from evapolab.model.results.saved_runs import AnyRun, SavedRun, load_run
from evapolab.model.results.series_folder import refuse_mixed
from evapolab.model.settings.presets import changes_from, resolve
from evapolab.model.store.series_index import INDEX, read_index
from evapolab.samples.catalogue import listing

_OPENING = Lock()
_POINTS = ("cold_xy", "hot_xy")


@dataclass(frozen=True, eq=False)
class Source:
    """A run for each date, from which others are derived, and the towers and fields on that ground.

    Further scenes of one date follow it, as "2021-07-29 (2)".
    """

    name: str
    runs: Mapping[str, AnyRun]
    first_date: str
    towers: tuple[Tower, ...] = ()
    sample: str = ""
    fields: Path | None = None
    reads: Sequence[Path] = ()  # the visitor's files and folders behind it

    @cached_property
    def closed(self) -> tuple[ClosedTower, ...]:
        return closed_towers(self.towers) if self.towers else ()

    @cached_property
    def shared(self) -> tuple[str, dict[str, object]]:
        """The preset and the changes of all its dates. Anchors placed by hand belong to one date only."""
        run = min(self.runs.values(), key=lambda run: run.settings.anchors == "manual")
        changes = changes_from(run.preset, run.settings)
        return run.preset, {n: v for n, v in changes.items() if n not in _POINTS or len(self.runs) == 1}


def _fields_of(sample: samples.Sample) -> Path | None:
    return sample.fields if "fields" in listing(sample.name).manifest else None


@cache
def _sample_source(sample: samples.Sample) -> Source:
    first = run(sample.scene, sample.weather, "sebal")
    runs = {date: first.with_inputs(sample.scene_on(date)) for date in sample.dates}
    title = listing(sample.name).title
    return Source(title, runs, str(first.date), sample.towers, sample.name, _fields_of(sample))


def sample_source(name: str, fetch: bool = False) -> Source:
    """A sample. Visitors share it, and with it every layer that their settings have in common.

    Only a visitor's own thread may `fetch`, so that no page waits for the network.
    """
    if not (fetch or listing(name).at_hand):
        raise InputError(
            "the sample '{name}' has not been fetched: choose it under Data and add a run, "
            "or run `evapolab samples {name}`",
            name=name,
        )
    sample = samples.load(name)
    with _OPENING:
        return _sample_source(sample)


def _sample_of(saved: SavedRun) -> samples.Sample | None:
    """The sample that holds the run's scene, wherever the samples lay when it was saved."""
    for file in saved.record["inputs"]["scene"]["files"][:1]:
        for sample in map(samples.load, samples.names()):
            named = (p for p in sample.folder.rglob("*") if p.name == as_written(file["path"]).name)
            if any(checksum(path) == file["sha256"] for path in named):
                return sample
    return None


def saved_source(name: str, folders: list[Path], access: Access) -> Source:
    """Saved runs. Those made from a sample get its towers and fields."""
    runs: dict[str, SavedRun] = {}
    for folder in folders:
        saved = load_run(folder)
        if not all(access.allows(path) for path in folder.iterdir()):
            raise InputError("{folder} links to files outside the dashboard's folders.", folder=folder.name)
        saved.may_read = access.allows
        earlier = sum(other.date == saved.date for other in runs.values())
        runs[f"{saved.date} ({earlier + 1})" if earlier else str(saved.date)] = saved
    if len(folders) > 1:
        refuse_mixed(folders[0].parent, list(runs.values()))
        if (folders[0].parent / INDEX).is_file():
            kept = read_index(folders[0].parent)["kept"]
            for one in runs.values():
                one.kept = one.folder.name in kept
    sample = _sample_of(saved)
    towers, fields = (sample.towers, _fields_of(sample)) if sample else ((), None)
    return Source(name, dict(sorted(runs.items())), min(runs), towers, fields=fields, reads=folders)


@dataclass(frozen=True, eq=False)
class Entry:
    """It keeps the runs of the dates last asked for; the others are made when needed, and let go."""

    source: Source
    preset: str
    changes: Mapping[str, object] = field(default_factory=dict)
    _kept: dict[str, AnyRun] = field(default_factory=dict, repr=False)

    @classmethod
    def as_saved(cls, source: Source) -> "Entry":
        return cls(source, *source.shared)

    def date_among(self, *dates: str) -> str:
        """The first of these that it has, or else its own first."""
        return next((date for date in dates if date in self.source.runs), self.source.first_date)

    def _make(self, date: str) -> AnyRun:
        base = self.source.runs[date]
        if not isinstance(base, SavedRun):
            return base.with_settings(preset=self.preset, **self.changes)
        asked, saved = resolve(self.preset, self.changes), resolve(*self.source.shared)
        if asked == saved:
            return base
        changes = dict(self.changes)
        if base.settings.anchors == "manual" and asked.anchors == saved.anchors:
            changes = {n: getattr(base.settings, n) for n in _POINTS} | changes | {"anchors": "manual"}
        made = base.remade(self.preset, changes)
        made.kept = base.kept
        return made

    def on(self, date: str) -> AnyRun:
        if (found := self._kept.get(date)) is None:
            for old in list(self._kept)[:-1]:
                self._kept.pop(old, None)
            found = self._kept[date] = self._make(date)
        return found

    def layers(self, date: str) -> tuple[str, ...]:
        """Those of its own model. A saved run offers what was saved, since making it again takes time."""
        base = self.source.runs[date]
        with suppress(InputError):  # the tab says why
            return (base if isinstance(base, SavedRun) else self.on(date)).layers
        return base.layers

    def runs(self) -> tuple[list[AnyRun], list[str]]:
        """The run of every date that gives one, and a remark on those that do not."""
        found, failed = [], []
        for done, date in enumerate(self.source.runs):
            report(Message("Running the dates"), done, len(self.source.runs))
            try:
                run = self._kept.get(date) or self._make(date)
                run.check()
                found.append(run)
            except (InputError, CalibrationError):
                failed.append(date)
        why = Message(
            "No run on {dates}. Choose a date above: the tab Maps says why.", dates=", ".join(failed)
        )
        return found, [why] if failed else []

    @cached_property
    def compared(self) -> tuple[Comparison, dict[str, tuple[str, ...]]]:
        """Against the source's towers on all its dates, with the run's name left blank; and each date's doubts."""
        parts, doubts = [], dict[str, tuple[str, ...]]()
        for _day, dates in groupby(self.source.runs, lambda date: self.source.runs[date].date):
            report(Message("Comparing with the towers"), len(doubts), len(self.source.runs))
            runs = {date: self._kept.get(date) or self._make(date) for date in dates}
            part, dated = compare({"": runs.values()}, self.source.closed), dated_doubts(runs.values())
            doubts |= {date: run.doubts() for date, run in runs.items()}
            parts.append(replace(part, notes=tuple(note for note in part.notes if note not in dated)))
        return joined(parts), doubts
