"""Several scenes of one day: which are copies of one another, and the rest joined into one date."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.weather.record import Weather
from evapolab.model.results.explanations import Story
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.mosaics import Mosaic, covering, footprint
from evapolab.model.results.result import Result
from evapolab.model.store.records import RunRecord

M = TypeVar("M", bound=Maps)

# A product's ID, Earth Engine's name for it, or a scene's ID from before the collections.
_LANDSAT = re.compile(
    r"L[COTEM]0?(?P<satellite>\d)_?(?:L(?P<level>\d)[A-Z]{2}_)?(?P<place>\d{6})"
    r"(?:_\d{8}(?:_(?P<processed>\d{8})_(?P<collection>\d\d))?|\d{7}[A-Z]{3}(?P<version>\d\d))"
)
_HALF_A_ROW = timedelta(seconds=12)
_ONE_OVERPASS = timedelta(minutes=15)


def _newness(run: Maps) -> tuple[str, ...]:
    found = _LANDSAT.search(run.name)
    return (
        tuple(found[part] or "" for part in ("collection", "level", "processed", "version")) if found else ()
    )


def _repeats(run: Maps, other: Maps) -> bool:
    """Whether it shows the same ground of the same image. Reprocessing moves a scene's edges a little."""
    if run.name == other.name:
        at_once = not (isinstance(run, Result) and isinstance(other, Result)) or (
            abs(run.time - other.time) < _HALF_A_ROW
        )
        return at_once and (run.grid, run.outline) == (other.grid, other.outline)
    ours, theirs = _LANDSAT.search(run.name), _LANDSAT.search(other.name)
    if not (ours and theirs and ours.group("satellite", "place") == theirs.group("satellite", "place")):
        return False
    own = footprint(run, run.grid)
    return bool(own.intersection(footprint(other, run.grid)).area > 0.98 * own.area)


def copies(runs: Sequence[M]) -> dict[int, M]:
    """The position of each run that repeats another, with that other: the newest processing, or else the first."""
    used: dict[date, list[M]] = defaultdict(list)
    found = {}
    for number, run in sorted(enumerate(runs), key=lambda pair: _newness(pair[1]), reverse=True):
        if (other := next((other for other in used[run.date] if _repeats(run, other)), None)) is None:
            used[run.date].append(run)
        else:
            found[number] = other
    return found


class JoinedRun(Mosaic, Result):
    """The runs of one day, each calibrated alone. It has no one pair of anchors."""

    calibration = None

    def __init__(self, runs: Sequence[Result]) -> None:
        super().__init__(runs, covering(runs))
        self.runs, first = tuple(runs), runs[0]
        self.preset, self.settings, self.own_steps = first.preset, first.settings, first.own_steps
        self.time = first.time + sum((run.time - first.time for run in runs), timedelta()) / len(runs)

    @cached_property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        own = Message("It joins {count} scenes, by their mean where they overlap.", count=len(self.runs))
        return tuple(dict.fromkeys([own, *(note for run in self.runs for note in run.notes)]))

    def doubts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(doubt for run in self.runs for doubt in run.doubts()))

    def explain(self, x: float, y: float, layer: str = "et_daily") -> Story:
        """The story in the first scene that holds the point."""
        self._pixel(x, y)
        points = ((run, run.grid.from_lonlat(*self.grid.to_lonlat(x, y))) for run in self.runs)
        run, at = next((pair for pair in points if pair[0].grid.index(*pair[1])), (self.runs[0], (x, y)))
        return run.explain(*at, layer)

    @cached_property
    def weather(self) -> Weather:  # type: ignore[override]
        return self.runs[0].weather

    def _as_source(self) -> tuple[RunRecord, Path | None]:
        return self.runs[0]._as_source()[0], None


def _can_join(run: Result, others: Sequence[Result], by_overpass: bool) -> bool:
    try:
        covering([*others, run])
    except InputError:  # runs of far places are not one map
        return False
    return not by_overpass or abs(others[0].time - run.time) < _ONE_OVERPASS


def one_a_date(named: Iterable[tuple[str, Maps]], by_overpass: bool = False) -> list[tuple[str, Maps]]:
    """Named runs, with those of one name, settings and day joined, and copies dropped. Totals stay as they are.

    What holds for a moment, as fluxes do, is joined only `by_overpass`: Terra's and Aqua's then stay apart.
    """
    groups: list[tuple[str, Maps, list[Result]]] = []
    of_day: dict[object, list[list[Result]]] = defaultdict(list)
    for name, run in named:
        if not isinstance(run, Result):
            groups.append((name, run, []))
            continue
        days = of_day[name, run.label(), run.date]
        group = next((runs for runs in days if _can_join(run, runs, by_overpass)), [])
        if not group:
            days.append(group)
            groups.append((name, run, group))
        group.append(run)

    def joined(runs: list[Result]) -> Result:
        repeated = copies(runs)
        left = [run for number, run in enumerate(runs) if number not in repeated]
        return left[0] if len(left) == 1 else JoinedRun(left)

    return [(name, joined(runs) if runs else maps) for name, maps, runs in groups]
