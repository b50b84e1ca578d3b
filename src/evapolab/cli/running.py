"""`evapolab run`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from evapolab._messages import Message
from evapolab.cli import inputs
from evapolab.cli import options as o
from evapolab.cli.speaking import say, warnings_as_notes, working
from evapolab.errors import InputError


def run(
    out: Annotated[Path, Option(help="Folder to write the maps to.")],
    scene: Annotated[
        Path | None, Argument(help="The scene's folder, archive, MTL file, stack or MODIS granule.")
    ] = None,
    weather: o.WeatherFile = None,
    values: o.Values = None,
    sample: o.SampleName = None,
    date: Annotated[str | None, Option(help="Which of a sample's dates, as YYYY-MM-DD.")] = None,
    preset: o.Preset = "auto",
    changes: o.Set = None,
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
) -> None:
    """Turn a scene and its weather into maps of ET."""
    options = dict(locals())
    import evapolab as ev
    from evapolab.model.store.series_totals import StaleTotalWarning

    settings = inputs.checked_settings(options)
    if (scene is None) == (sample is None):
        raise InputError("Give either a scene with --weather FILE, or --sample NAME.")
    opening: inputs.Given = {"path": scene}
    usual_weather = inputs.weather_beside(scene)
    if sample is not None:
        chosen = ev.samples.load(sample)
        opening = dict((chosen.scene if date is None else chosen.scene_on(date)).opened_with or {})
        usual_weather = chosen.weather.opened_with
    elif date is not None:
        raise InputError("--date chooses among a sample's scenes. Your own scene has its date: leave it out.")

    with working(scheduler):
        found = inputs.weather_of(options, usual_weather)
        result = ev.run(
            ev.open_scene(**{**opening, **inputs.place_arguments(options)}), found, preset, **settings
        )
        with warnings_as_notes(StaleTotalWarning):
            result.save(out, layers, overwrite)
    say(ev.load_run(out).summary(), Message("Saved in {folder}", folder=out))
