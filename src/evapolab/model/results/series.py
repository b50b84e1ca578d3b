"""Many dates: a run of each, where a bad date is reported and a stopped series goes on where it was."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import NamedTuple, overload

import pandas as pd

from evapolab._messages import Message, flagged, joined
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.files.arguments import FilePath
from evapolab.inputs.geo.polygons import AreaLike
from evapolab.inputs.scenes.finding import find_scenes
from evapolab.inputs.scenes.legends import LegendLike
from evapolab.inputs.scenes.opening import open_scene
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.weather.record import Weather
from evapolab.inputs.weather.typed import TypedWeather
from evapolab.model.engine.execution import ClusterError, current, map_in_order, report
from evapolab.model.engine.graph import Family
from evapolab.model.results.doubts import dated_doubts, why_unusable
from evapolab.model.results.live_runs import Layers, Run
from evapolab.model.results.notes import without_anchors
from evapolab.model.results.result import Text
from evapolab.model.results.same_day import copies
from evapolab.model.results.saved_runs import AnyRun, load_run
from evapolab.model.results.series_folder import SeriesFolder, refuse_mixed, save_date
from evapolab.model.settings.presets import DEFAULT, resolve
from evapolab.model.store.folders import recover
from evapolab.model.store.locks import WriteError, series_lock
from evapolab.model.store.series_index import Skipped, read_index

Scenes = FilePath | Scene | Iterable[FilePath | Scene | list[Path]]
_Item = Scene | Path | list[Path]  # a list holds the granules of one MODIS scene

_DOING = Message("Running the dates")


@dataclass(frozen=True, eq=False, repr=False)
class Series(Sequence[AnyRun]):
    """Runs in order of time. `skipped` has the `scene` and the `reason` of each date that gave none."""

    _runs: tuple[AnyRun, ...]
    skipped: pd.DataFrame

    @overload
    def __getitem__(self, index: int) -> AnyRun: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[AnyRun]: ...
    def __getitem__(self, index: int | slice) -> AnyRun | Sequence[AnyRun]:
        return self._runs[index]

    def __len__(self) -> int:
        return len(self._runs)

    def doubts(self) -> tuple[str, ...]:
        """The notes of its runs that say that they may be wrong, each with its dates."""
        return tuple(dated_doubts(self))

    def __repr__(self) -> str:
        runs = flagged(Message("{count} runs", count=len(self)), any(run.simulated for run in self))
        lines: list[str] = [
            Message("{runs}, {count} skipped. Mean daily ET:", runs=runs, count=len(self.skipped))
        ]
        scenes = Counter(run.date for run in self)
        for run in self:
            name = f"  {run.name}" if scenes[run.date] > 1 else ""
            lines.append(f"  {run.date}  {run.means()['et_daily']:.2f} mm{name}")
        for scene, reason in zip(self.skipped["scene"], self.skipped["reason"], strict=True):
            lines.append(Message("Skipped {scene}: {reason}", scene=scene, reason=reason))
        lines += [Message("Note: {note}", note=doubt) for doubt in self.doubts()]
        return joined([*lines, *without_anchors(self)], "\n")

    def _repr_html_(self) -> str:
        return Text(repr(self))._repr_html_()


def _listed(scenes: Scenes) -> list[_Item]:
    """Scenes as they are, and for each folder the scenes in it."""
    given = [scenes] if isinstance(scenes, str | PathLike | Scene) else list(scenes)
    found: list[_Item] = [
        one for item in given for one in ([item] if isinstance(item, Scene | list) else find_scenes(item))
    ]
    if not found:
        raise InputError("There are no scenes for the series. Give a folder that holds them, or a list.")
    return found


def _title(item: _Item) -> str:
    return item.name if isinstance(item, Scene) else Path(item[0] if isinstance(item, list) else item).name


class _Date(NamedTuple):
    """One item of a series: its scene, while that has yet to be run, and its folder; or why it gave no run."""

    title: str
    scene: Scene | None = None
    folder: Path | None = None
    fault: str = ""
    unusable: bool = False


def _plan(
    items: list[_Item],
    opening: Callable[[Path | list[Path]], Scene],
    make: Callable[[Scene], Run],
    out: SeriesFolder | None,
) -> list[_Date]:
    report(_DOING, 0, len(items))
    runs: dict[int, Run] = {}
    faults: dict[int, str] = {}
    for number, item in enumerate(items):
        try:
            runs[number] = make(item if isinstance(item, Scene) else opening(item))
        except InputError as error:
            faults[number] = str(error)
    numbers = list(runs)
    for place, other in copies(list(runs.values())).items():
        del runs[numbers[place]]
        faults[numbers[place]] = Message("It is the same scene as {name}, which is used.", name=other.name)
    folders = out.place(list(runs.values())) if out else {}
    return [
        _Date(_title(item), runs[n].scene, folders.get(runs[n]))
        if n in runs
        else _Date(_title(item), fault=faults[n])
        for n, item in enumerate(items)
    ]


def _judged(date: _Date, run: AnyRun, keep: bool) -> _Date:
    reason = why_unusable(run)
    return date._replace(fault="" if keep else reason, unusable=bool(reason))


def _outcome(
    make: Callable[[Scene], Run], layers: Layers, overwrite: bool, keep: bool, date: _Date
) -> tuple[_Date, Run | None]:
    """Do one date, here or on a worker. The run itself comes back only if it is not saved."""
    if date.scene is None:
        return _judged(date, load_run(date.folder), keep) if date.folder else date, None
    try:
        live = make(date.scene)
        live.check()
        date = _judged(date, live, keep)
        if date.fault:
            return date._replace(scene=None), None
        if date.folder is None:
            return date, live
        save_date(live, date.folder, layers, overwrite)
    except (WriteError, ClusterError):  # no fault of the date
        raise
    except (InputError, CalibrationError) as error:
        return date._replace(scene=None, fault=str(error)), None
    return date._replace(scene=None), None


def run_series(
    scenes: Scenes,
    weather: Weather,
    preset: str = DEFAULT,
    *,
    out: str | PathLike[str] | None = None,
    layers: Layers = None,
    overwrite: bool = False,
    dem: str | Path | None = None,
    land_cover: str | Path | None = None,
    aoi: "AreaLike | None" = None,
    legend: LegendLike | None = None,
    keep_unusable: bool = False,
    **settings: object,
) -> Series:
    """Run every scene of a folder or a list with the same settings.

    Parameters
    ----------
    scenes
        A folder that holds them, or a list of scenes or of their paths.
    weather
        From `read_weather`, covering every date.
    preset, **settings
        As in `run`.
    out
        A folder in which each date is saved; calling again does only what is missing. Dates that it holds already
        stay: `load_series` gives them all. A total in its `totals` folder is removed, with a warning, once the runs
        are no longer those that it was made from.
    layers, overwrite
        As in `Run.save`.
    dem, land_cover, aoi, legend
        As in `open_scene`, for the scenes that are given as paths.
    keep_unusable
        Keep the dates whose hot anchor is plainly not dry, bare ground. Otherwise they are skipped, also if `out`
        holds them already.
    """
    resolve(preset, settings)
    items = _listed(scenes)
    if isinstance(weather, TypedWeather) and len(items) > 1:
        raise InputError("Typed values hold for one overpass only. A series needs a table, GLDAS or ERA5.")
    opening = partial(open_scene, dem=dem, land_cover=land_cover, aoi=aoi, legend=legend)
    # As one family, unsaved runs lend their layers to those that are later made from them.
    family = Family() if out is None else None
    make = partial(Run, weather=weather, preset=preset, changes=settings, own_rules={}, family=family)
    do = partial(_outcome, make, layers, overwrite, keep_unusable)
    if out is None:
        return _run_dates(_plan(items, opening, make, None), do, None)
    with series_lock(path := Path(out).expanduser().absolute()):
        folder = SeriesFolder(path, overwrite)
        try:
            dates = _plan(items, opening, make, folder)
            saved = folder.begin([date.title for date in dates if date.fault], layers)
            dates = [date._replace(scene=None) if date.folder in saved else date for date in dates]
            return _run_dates(dates, do, folder)
        finally:
            folder.totals.clear()


def _run_dates(
    dates: list[_Date], do: Callable[[_Date], tuple[_Date, Run | None]], folder: SeriesFolder | None
) -> Series:
    # On a cluster each worker saves whole dates. Unsaved runs live here, and only their blocks travel.
    spread = folder is not None and current().client is not None
    outcomes = map_in_order(do, dates, _DOING, portable=True) if spread else map(do, dates)
    done: list[AnyRun] = []
    skipped: list[Skipped] = []
    for number, (date, live) in enumerate(outcomes, 1):
        if date.fault:
            skipped.append({"scene": date.title, "reason": date.fault})
        elif run := live or (date.folder and load_run(date.folder)):
            run.kept = date.unusable
            done.append(run)
        if folder:
            folder.enter(date.title, date.folder, date.fault, date.unusable)
        report(_DOING, number, len(dates))
    if len(skipped) == len(dates):
        if folder:
            folder.give_up()
        reasons = joined(joined([row["scene"], row["reason"]], ": ") for row in skipped[:3])
        raise InputError(
            "None of the {count} scenes gave a run. {reasons}", count=len(dates), reasons=reasons
        )
    return _series(done, skipped)


def _series(runs: Iterable[AnyRun], skipped: list[Skipped]) -> Series:
    table = pd.DataFrame(skipped, columns=["scene", "reason"], dtype=object)
    return Series(tuple(sorted(runs, key=lambda run: run.time)), table)


def load_series(folder: str | PathLike[str]) -> Series:
    """Open a folder written by `run_series` or `evapolab series`.

    Parameters
    ----------
    folder
        The series' own folder, which holds `series.json`.
    """
    index = read_index(path := Path(folder).expanduser())
    for name in index["runs"]:
        recover(path / name)
    if missing := [name for name in index["runs"] if not (path / name).is_dir()]:
        raise InputError(
            "{path} has lost {missing}. Restore them, or run the series again: that remakes those whose scenes "
            "you give, and drops the others.",
            path=path,
            missing=", ".join(missing),
        )
    runs = [load_run(path / name) for name in index["runs"]]
    for name, run in zip(index["runs"], runs, strict=True):
        run.kept = name in index["kept"]
    refuse_mixed(path.resolve(), runs)
    return _series(runs, index["skipped"])
