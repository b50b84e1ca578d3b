"""What an explorer is looking at, without any widget: a place, a date, and the runs there."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeAlias

from evapolab import samples
from evapolab._messages import Message, joined
from evapolab.analysis.towers.closure import ClosedTower
from evapolab.analysis.towers.comparison import Comparison, Towers, closed_towers, compare, skipped_lines
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.towers.tower import Tower
from evapolab.inputs.weather.record import Weather
from evapolab.lab.truth import Truth, truth_of
from evapolab.model.results.live_runs import Run
from evapolab.model.results.notes import SIMULATED
from evapolab.model.settings.fields import DECLARATIONS

Keywords: TypeAlias = dict[str, Any]
"""What the controls have set, for `with_settings` or `compare`, which check the values."""
Points: TypeAlias = dict[str, Keywords]
"""`cold_xy` and `hot_xy`, for each date that has anchors placed by hand."""

_ANCHOR_POINTS = ("cold_xy", "hot_xy")


@dataclass(frozen=True)
class Place:
    """The scenes of one piece of ground, by date, each with its weather; and the towers there.

    `given` holds the user's own run of each date that has one, with its settings and anchors.
    """

    inputs: Mapping[str, tuple[Scene, Weather]]
    towers: tuple[Tower | ClosedTower, ...]
    first_date: str
    truth: Truth | None = None
    given: Mapping[str, Run] = field(default_factory=dict)
    left_out: int = 0  # runs that were given for a date which had one already

    @property
    def towers_as_read(self) -> list[Tower]:
        return [one.tower if isinstance(one, ClosedTower) else one for one in self.towers]


def sample_place(sample: samples.Sample, weather: Weather | None = None) -> Place:
    inputs = {date: (sample.scene_on(date), weather or sample.weather) for date in sample.dates}
    return Place(inputs, sample.towers, sample.dates[sample.scenes.index(sample.scene)], truth_of(sample))


def place_of(runs: Sequence[Run], towers: Towers | None) -> tuple[str | None, Place]:
    """The name of the sample that a single run comes from, with all its dates; or just the runs given."""
    given, first = {str(run.date): run for run in reversed(runs)}, str(runs[0].date)
    sample = samples.holding(runs[0].scene) if len(runs) == 1 else None
    if sample:
        place = replace(sample_place(sample, runs[0].weather), first_date=first, given=given)
    else:
        inputs = {date: (run.scene, run.weather) for date, run in sorted(given.items())}
        place = Place(inputs, (), first, None, given, len(runs) - len(given))
    if towers is not None:
        place = replace(place, towers=(towers,) if isinstance(towers, Tower | ClosedTower) else tuple(towers))
    return sample.name if sample else None, place


def _automatic(run: Run) -> Run:
    manual = run.settings.anchors == "manual"
    return run.with_settings(anchors="percentile", cold_xy=None, hot_xy=None) if manual else run


def works(run: Run) -> bool:
    try:
        run.check()
    except (CalibrationError, InputError):
        return False
    return True


class State:
    """`run` is the last run that worked on the shown date, and `start` is that date before any change.

    Anchors placed by hand belong to their date: a field that is wet in July may be bare in March.
    """

    def __init__(self, template: Run, place: Place) -> None:
        self.place, self.date = place, place.first_date
        self._first_points = {
            date: {name: getattr(run.settings, name) for name in _ANCHOR_POINTS}
            for date, run in place.given.items()
            if run.settings.anchors == "manual"
        }
        self._templates = {date: _automatic(place.given.get(date, template)) for date in place.inputs}
        self._season: list[Run] = []  # holding the runs keeps the layers that the next change will share
        self.reset()

    def reset(self) -> None:
        self.changes: Keywords = {}
        self.options: Keywords = {}
        self.points = dict(self._first_points)
        self._accepted: tuple[Keywords, Points] = ({}, self._first_points)
        self.show_date(self.date)

    def _on(self, date: str, changes: Keywords, points: Points) -> Run:
        manual = {"anchors": "manual", **points[date]} if date in points else {}
        return (
            self._templates[date].with_inputs(*self.place.inputs[date]).with_settings(**{**changes, **manual})
        )

    def show_date(self, date: str) -> None:
        """With the last settings that worked; or, if they fail on this date, with those of the start."""
        self.date, self.start = date, self._on(date, {}, self._first_points)
        self._comparison: Comparison | None = None
        if self._accepted != ({}, self._first_points) and works(run := self._on(date, *self._accepted)):
            self.run = run
        else:
            self.run, self._accepted = self.start, ({}, self._first_points)

    def wanted(self) -> Run:
        """The run that the controls ask for. It may fail when computed."""
        return self._on(self.date, self.changes, self.points)

    def every_date(self) -> list[Run]:
        """The runs behind the comparison. Some may fail when computed."""
        return [self._on(date, *self._accepted) for date in self.place.inputs]

    def accept(self, run: Run) -> None:
        """The run that was `wanted` has worked."""
        self.run, self._comparison = run, None
        self._accepted = (dict(self.changes), dict(self.points))

    def change(self, name: str, value: object) -> None:
        if name == "anchors":
            self.points.pop(self.date, None)
        if name in _ANCHOR_POINTS or (name, value) == ("anchors", "manual"):
            points: Keywords = {}
            if works(self.run) and (found := self.run.calibration):
                points = {"cold_xy": (found.cold.x, found.cold.y), "hot_xy": (found.hot.x, found.hot.y)}
            placed = {name: value} if name in _ANCHOR_POINTS else {}
            self.points[self.date] = points | self.points.get(self.date, {}) | placed
        elif name in DECLARATIONS:
            self.changes[name] = value
        else:  # it says how the towers are compared
            self.options[name], self._comparison = value, None

    @cached_property
    def _closed(self) -> tuple[ClosedTower, ...]:
        return closed_towers(self.place.towers)

    @cached_property
    def start_comparison(self) -> Comparison:
        runs = [self._on(date, {}, self._first_points) for date in self.place.inputs]
        self._season += runs
        return compare({"start": runs}, self._closed)

    def comparing(self) -> Iterator[None]:
        """Bring the comparison up to date, pausing after each date so that a newer change can take over."""
        if self._comparison is not None or not self.place.towers:
            return
        _ = self.start_comparison
        runs = []
        for date in self.place.inputs:
            runs.append(run := self._on(date, *self._accepted))
            self._season = [*self._season[-2 * len(self.place.inputs) :], run]
            with suppress(CalibrationError, InputError):  # `compare` reports it
                run.value("et_daily", object)
            yield
        self._season = runs
        closing = self.options.keys() - {"sampling", "window"}
        towers = self.place.towers if closing else self._closed
        self._comparison = compare({"now": runs}, towers, **self.options)

    @property
    def comparison(self) -> Comparison | None:
        for _ in self.comparing():
            pass
        return self._comparison

    def status(self, variable: str, error_on_view: bool) -> tuple[str, list[str]]:
        """The mean ET with the run's notes, and the reasons why some towers' `variable` is not compared."""
        run, reasons = self.run, []
        standing = (*run.scene.notes, *run.weather.notes, SIMULATED)  # no control can change these
        remarks: list[str] = [Message("Mean ET {et:.2f} mm/day.", et=run.means()["et_daily"])]
        if (truth := self.place.truth) and (truth.covers(run) or error_on_view):
            remarks.append(truth.score(run, self.start))
        remarks += [note for note in run.notes if note not in standing]
        if self.place.left_out:
            remarks.append(Message("Of several runs on one date, only the first is shown."))
        if comparison := self.comparison:
            skipped = comparison.skipped[comparison.skipped["variable"] == variable]
            reasons = skipped_lines(skipped.assign(tower=skipped["tower"].map(samples.label)))
            if skipped.empty and variable not in set(comparison.pairs["variable"]):
                remarks.append(
                    Message("These towers give only daily ET. Choose Towers: Daily ET to compare with them.")
                )
        return joined(remarks), reasons
