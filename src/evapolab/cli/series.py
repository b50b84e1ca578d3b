"""`evapolab series`."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from evapolab._messages import Message, joined
from evapolab.cli.options import Given, Place, RunWeather, Work, period
from evapolab.cli.speaking import say, working
from evapolab.errors import InputError

if TYPE_CHECKING:
    from evapolab.inputs.scenes.scene import Scene
    from evapolab.model.results.derived_layers import DerivedMaps
    from evapolab.model.results.series import Series


def _timed(paths: list[Path], time: str, places: Given) -> "list[Scene | Path | list[Path]]":
    """The scenes in these paths, with each stack that has no MTL file opened at this time of its own day."""
    from evapolab.inputs.scenes.finding import find_scenes
    from evapolab.inputs.scenes.landsat.stack_files import is_stack
    from evapolab.inputs.scenes.opening import open_scene

    items: list[Scene | Path | list[Path]] = []
    for item in (found for path in paths for found in find_scenes(path)):
        try:
            timed = isinstance(item, Path) and is_stack(item)
            items.append(open_scene(item, time=time, **places) if timed else item)
        except InputError as error:
            say(Message("Skipped: {error}", error=error))
    return items


def _save(total: "DerivedMaps", folder: Path, overwrite: bool = False) -> None:
    say(joined([total.name, str(total.save(folder, overwrite) / "et_total.tif")], ": "))
    for note in total.notes:
        say("  " + Message("Note: {note}", note=note))


def _save_totals(
    runs: "Series",
    monthly: bool,
    periods: Sequence[tuple[date | None, date | None]],
    out: Path,
    overwrite: bool,
) -> list[str]:
    """Save all that can be made of those asked for, and return why the others cannot."""
    from evapolab.analysis.seasons.renewal import repeats
    from evapolab.analysis.seasons.totals import monthly_et, total_et
    from evapolab.model.store.series_index import TOTALS
    from evapolab.model.store.series_totals import totals_in

    faults: list[str] = []

    @contextmanager
    def going_on() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            faults.append(str(error))

    totals: dict[str, DerivedMaps] = {}
    with going_on():
        totals |= {f"{total.date:%Y-%m}": total for total in (monthly_et(runs) if monthly else ())}
    for start, end in periods:
        with going_on():
            total = total_et(runs, start, end)
            totals["{}_{}".format(*total.period())] = total
    held = totals_in(out)
    for name, total in totals.items():
        with going_on():
            _save(total, folder := out / TOTALS / name, overwrite or repeats(total, held.get(folder)))
    return list(dict.fromkeys(faults))


@contextmanager
def _keeping_totals(out: Path) -> Iterator[None]:
    """Afterwards, make again the earlier totals that changed runs have cost, or say that they are gone.

    A command that is stopped leaves that to the next.
    """
    from evapolab.analysis.seasons.renewal import renewed
    from evapolab.model.results.series import load_series
    from evapolab.model.store.series_totals import StaleTotalWarning, owe_totals, owed_totals, totals_in

    owe_totals(out, earlier := owed_totals(out) | totals_in(out))
    ended = False
    try:
        with warnings.catch_warnings(action="ignore", category=StaleTotalWarning):
            yield
        runs, now = load_series(out), totals_in(out)
        for folder, record in earlier.items():
            try:
                if folder not in now and (total := renewed(folder, record, runs)):
                    _save(total, folder)
            except InputError as error:
                say(Message("Note: {folder} could not be made again. {error}", folder=folder, error=error))
        ended = True
    finally:
        gone = {folder: earlier[folder] for folder in sorted(earlier.keys() - totals_in(out).keys())}
        owe_totals(out, {} if ended else gone)
        for folder in gone:
            say(
                Message(
                    "Note: The total in {folder} was removed, because the runs of its series have changed.",
                    folder=folder,
                )
            )


def series(
    *,
    out: Annotated[
        Path, Option(help="Folder for the runs. Run the command again to go on where it stopped.")
    ],
    scenes: Annotated[list[Path] | None, Argument(help="Scenes, or folders that hold them.")] = None,
    station: RunWeather,
    work: Work,
    monthly: Annotated[bool, Option("--monthly", help="Also write each whole month's total ET.")] = False,
    season: Annotated[
        list[str] | None, Option(metavar="START,END", help="Also write this period's total ET.")
    ] = None,
    place: Place,
    keep_unusable: Annotated[
        bool, Option("--keep-unusable", help="Keep the dates whose anchors are plainly unusable.")
    ] = False,
) -> None:
    """Run many dates with the same settings. A bad date is reported and skipped."""
    import evapolab as ev
    from evapolab.model.store.locks import series_lock

    settings, places = work.settings(), place.arguments()
    periods, out = list(map(period, season or ())), out.expanduser()
    if bool(scenes) == (work.sample is not None):
        raise InputError("Give either scenes with --weather FILE, or --sample NAME.")
    time = places.pop("time", None)
    items: Sequence[Scene | Path | list[Path]] = (
        _timed(scenes, time, places) if scenes and time else scenes or []
    )
    if work.sample is not None:
        own = ev.samples.load(work.sample).scenes
        items = [ev.open_scene(**{**(scene.opened_with or {}), **places}) for scene in own]

    with working(work.scheduler):
        weather = station.read(usual=work.usual_weather(scenes[0] if scenes else None))
        with series_lock(out), _keeping_totals(out):
            ev.run_series(
                items,
                weather,
                work.preset,
                out=out,
                layers=work.layers,
                overwrite=work.overwrite,
                keep_unusable=keep_unusable,
                **places,
                **settings,
            )
            say(runs := ev.load_series(out))
            faults = _save_totals(runs, monthly, periods, out, work.overwrite)
    if faults:
        raise InputError(joined(faults, "\n"))
    say(Message("Saved in {folder}", folder=out))
