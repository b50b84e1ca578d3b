"""`evapolab series`."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from evapolab._messages import Message, joined
from evapolab.cli import inputs
from evapolab.cli import options as o
from evapolab.cli.speaking import progress_bars, say
from evapolab.errors import InputError

if TYPE_CHECKING:
    from evapolab.inputs.scenes.scene import Scene
    from evapolab.model.results.derived_layers import DerivedMaps


def _timed(paths: list[Path], time: str, places: inputs.Given) -> "list[Scene | Path | list[Path]]":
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


def _save(total: "DerivedMaps", folder: Path) -> None:
    say(joined([total.name, str(total.save(folder, overwrite=True) / "et_total.tif")], ": "))
    for note in total.notes:
        say("  " + Message("Note: {note}", note=note))


@contextmanager
def _keeping_totals(out: Path) -> Iterator[None]:
    """Afterwards, make again the earlier totals that changed runs have cost, or say that they are gone."""
    from evapolab.analysis.seasons.renewal import renewed
    from evapolab.model.results.series import load_series
    from evapolab.model.store.series_totals import StaleTotalWarning, totals_in

    earlier = totals_in(out)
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
    finally:
        for folder in sorted(earlier.keys() - totals_in(out).keys()):
            say(
                Message(
                    "Note: The total in {folder} was removed, because the runs of its series have changed.",
                    folder=folder,
                )
            )


def series(
    out: Annotated[
        Path, Option(help="Folder for the runs. Run the command again to go on where it stopped.")
    ],
    scenes: Annotated[list[Path] | None, Argument(help="Scenes, or folders that hold them.")] = None,
    weather: o.WeatherFile = None,
    sample: o.SampleName = None,
    preset: o.Preset = "auto",
    changes: o.Set = None,
    monthly: Annotated[bool, Option("--monthly", help="Also write each whole month's total ET.")] = False,
    season: Annotated[
        list[str] | None, Option(metavar="START,END", help="Also write this period's total ET.")
    ] = None,
    layers: o.Layers = None,
    dem: o.Dem = None,
    land_cover: o.LandCover = None,
    legend: o.Legend = None,
    aoi: o.Aoi = None,
    overwrite: o.Overwrite = False,
    scheduler: o.Scheduler = None,
    rain: o.Rain = None,
    soil: o.Soil = None,
    latitude: o.Latitude = None,
    longitude: o.Longitude = None,
    elevation: o.Elevation = None,
    wind_height: o.WindHeight = None,
    timezone: o.Timezone = None,
    columns: o.Columns = None,
    units: o.Units = None,
    day_first: o.DayFirst = None,
    stamp: o.Stamp = None,
    time: o.Time = None,
    language: o.Language = None,
    keep_unusable: Annotated[
        bool, Option("--keep-unusable", help="Keep the dates whose anchors are plainly unusable.")
    ] = False,
) -> None:
    """Run many dates with the same settings. A bad date is reported and skipped."""
    options = dict(locals())
    import evapolab as ev
    from evapolab.model.store.locks import series_lock
    from evapolab.model.store.series_index import TOTALS

    settings, places = inputs.checked_settings(options), inputs.place_arguments(options)
    periods = [text.split(",") for text in season or ()]
    if any(len(period) != 2 for period in periods):
        raise InputError("--season takes two dates, as in 2021-05-01,2021-09-30.")
    if bool(scenes) == (sample is not None):
        raise InputError("Give either scenes with --weather FILE, or --sample NAME.")
    time = places.pop("time", None)
    items: Sequence[Scene | Path | list[Path]] = (
        _timed(scenes, time, places) if scenes and time else scenes or []
    )
    usual_weather = inputs.weather_beside(scenes[0] if scenes else None)
    if sample is not None:
        chosen = ev.samples.load(sample)
        usual_weather = chosen.weather.opened_with
        items = [ev.open_scene(**{**(scene.opened_with or {}), **places}) for scene in chosen.scenes]

    with progress_bars() as report, ev.execution(progress=report, scheduler=scheduler):
        found = inputs.weather_of(options, usual_weather)
        with series_lock(out), _keeping_totals(out):
            ev.run_series(
                items,
                found,
                preset,
                out=out,
                layers=layers,
                overwrite=overwrite,
                keep_unusable=keep_unusable,
                **places,
                **settings,
            )
            say(runs := ev.load_series(out))
            totals = {
                f"{total.date:%Y-%m}": total for total in (ev.analysis.monthly_et(runs) if monthly else ())
            }
            totals |= {f"{start}_{end}": ev.analysis.total_et(runs, start, end) for start, end in periods}
            for name, total in totals.items():
                _save(total, out / TOTALS / name)
    say(Message("Saved in {folder}", folder=out))
