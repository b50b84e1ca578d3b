"""`evapolab run`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from evapolab._pairs import pairs
from evapolab.cli import options as o
from evapolab.errors import InputError


def run(
    out: Annotated[Path, Option(help="Folder to write the maps to.")],
    scene: Annotated[Path | None, Argument(help="The scene's folder, archive or MTL file.")] = None,
    weather: o.WeatherFile = None,
    sample: o.SampleName = None,
    date: Annotated[str | None, Option(help="Which of a sample's dates, as YYYY-MM-DD.")] = None,
    preset: o.Preset = "sebal",
    changes: o.Set = None,
    layers: o.Layers = None,
    dem: o.Dem = None,
    land_cover: o.LandCover = None,
    legend: o.Legend = None,
    aoi: o.Aoi = None,
    overwrite: o.Overwrite = False,
    latitude: o.Latitude = None,
    longitude: o.Longitude = None,
    elevation: o.Elevation = None,
    wind_height: o.WindHeight = None,
    timezone: o.Timezone = None,
    columns: o.Columns = None,
    units: o.Units = None,
    day_first: o.DayFirst = None,
    stamp: o.Stamp = None,
) -> None:
    """Turn a scene and its weather into maps of ET."""
    table = o.table_arguments(locals())
    import evapolab as ev
    from evapolab.model.execution import execution
    from evapolab.model.presets import resolve

    settings = pairs(changes, "--set")
    resolve(preset, settings)
    if (scene is None) == (sample is None):
        raise InputError("Give either a scene with --weather FILE, or --sample NAME.")
    places = {"dem": dem, "land_cover": land_cover, "legend": legend, "aoi": aoi}
    opening: dict[str, Any] = {
        "path": scene,
        **{name: value for name, value in places.items() if value is not None},
    }
    if sample is not None:
        chosen = ev.samples.load(sample)
        start = chosen.scene if date is None else chosen.scene_on(date)
        opening = {**(start.opened_with or {}), **{k: v for k, v in opening.items() if v is not None}}
        weather = weather or chosen.weather.files[0]
    elif date is not None:
        raise InputError("--date chooses among a sample's scenes. Your own scene has its date: leave it out.")
    if weather is None:
        raise InputError("A run needs weather. Give the station's table with --weather FILE.")

    with o.progress_bars() as report, execution(progress=report):
        result = ev.run(ev.open_scene(**opening), ev.read_weather(weather, **table), preset, **settings)
        result.save(out, layers, overwrite)
    print(ev.load_run(out).summary())
    print(f"Saved in {out}")
