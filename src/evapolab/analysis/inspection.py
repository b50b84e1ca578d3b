"""What was understood of a file, and what a run would still need."""

import inspect as signatures
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from evapolab._messages import Arg, Message, flagged, joined
from evapolab.analysis.towers.closure import close_balance
from evapolab.errors import InputError, suggest
from evapolab.inputs.files.archives import is_archive
from evapolab.inputs.files.arguments import FilePath
from evapolab.inputs.files.manifest import named_beside
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.polygons import read_polygons
from evapolab.inputs.geo.rasters import open_raster
from evapolab.inputs.scenes.finding import find_scenes
from evapolab.inputs.scenes.landsat.files import is_band, is_mtl
from evapolab.inputs.scenes.landsat.stack_files import descriptions
from evapolab.inputs.scenes.legends import looks_like_mapbiomas
from evapolab.inputs.scenes.modis.granules import describe, is_granule
from evapolab.inputs.scenes.opening import open_scene
from evapolab.inputs.scenes.quality import Quality
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.tables.station_facts import MissingFacts
from evapolab.inputs.towers.columns import FluxError
from evapolab.inputs.towers.daily_columns import DailyTableError
from evapolab.inputs.towers.reader import read_tower
from evapolab.inputs.towers.tower import DAY, Tower
from evapolab.inputs.weather.daily.record import DailyWeather
from evapolab.inputs.weather.daily.values import AgainstTheSunError
from evapolab.inputs.weather.gaps import ClockDoubt
from evapolab.inputs.weather.gauges import is_gauge, read_gauge
from evapolab.inputs.weather.grid_reader import tables_among
from evapolab.inputs.weather.grid_record import GriddedWeather
from evapolab.inputs.weather.gridded.chirps import open_chirps
from evapolab.inputs.weather.gridded.reanalysis import HOUR, Reanalysis
from evapolab.inputs.weather.gridded.stack import Stack
from evapolab.inputs.weather.reader import read_weather
from evapolab.inputs.weather.record import Weather
from evapolab.inputs.weather.sensors import WindInDoubtError
from evapolab.model.engine.lattice import lattice_for
from evapolab.model.results.live_runs import run
from evapolab.model.results.result import Text
from evapolab.model.results.saved_runs import load_run
from evapolab.model.results.series import load_series
from evapolab.model.store.records import RECORD
from evapolab.model.store.series_index import INDEX
from evapolab.steps.constants import ZERO_CELSIUS

Lines = Iterator[str]
_STAND_INS = {"latitude": 0, "longitude": 0, "elevation": 0, "wind_height": 2, "timezone": "UTC"}
_UNITS = {
    "air_temperature": "°C",
    "vapour_pressure": "kPa",
    "wind_speed": "m/s",
    "rain": "mm",
    "pressure": "kPa",
}
_UNITS |= {"u_star": "m/s", "wind_direction": "°", "max_temperature": "°C", "min_temperature": "°C"}
_FACTS = {
    "latitude": Message("latitude"),
    "longitude": Message("longitude"),
    "elevation": Message("elevation"),
    "wind_height": Message("wind height"),
    "timezone": Message("timezone"),
}
_STATION, _TOWER = Message("Weather station"), Message("Flux tower")
Options: TypeAlias = Mapping[str, Any]
"""The readers' arguments, by name."""


def _title(kind: str, simulated: bool, name: str = "") -> str:
    return joined([flagged(kind, simulated), name], ": ")


def _notes(notes: Iterable[str]) -> Lines:
    return (Message("Note: {note}", note=note) for note in notes)


def _grid(grid: Grid) -> Lines:
    size, crs, (east, north) = "{} × {}".format(*grid.shape), grid.crs_name, grid.centre
    yield Message("  {size} pixels of {side:.4g} m, in {crs}", size=size, side=grid.pixel_metres[1], crs=crs)
    yield Message("  centre at latitude {north:.4f}, longitude {east:.4f}", north=north, east=east)


def _scene(scene: Scene, weather: Weather | None) -> Lines:
    yield _title(Message("Scene"), scene.simulated, scene.name)
    sensor = f"{scene.platform} {scene.sensor}"
    if scene.level == "counts":
        yield Message("  {sensor}, Level-1 digital numbers", sensor=sensor)
    else:
        yield Message("  {sensor}, surface reflectance and temperature", sensor=sensor)
    yield Message(
        "  {time:%Y-%m-%d %H:%M} UTC, sun {sun:.1f}° high", time=scene.time, sun=scene.sun_elevation
    )
    yield from _grid(scene.grid)
    mask = lattice_for(scene.grid, 1_000_000).read(scene.image)["mask"]
    shares = {Message("clear"): mask == 0} | {
        Message(str(flag.name).lower().replace("_", " ")): mask & flag > 0 for flag in Quality if flag < 128
    }
    yield "  " + joined((f"{100 * at.mean():.1f} % " + name for name, at in shares.items() if at.any()), ", ")
    dem, cover = (
        Message("yes") if n in scene.ancillary else Message("no") for n in ("elevation", "land_cover")
    )
    yield Message("  DEM: {dem}; land cover: {cover}", dem=dem, cover=cover)
    yield from _notes(scene.notes)
    if weather is None:
        day, given = scene.time.date(), Arg("weather")
        yield Message(
            "A run still needs: weather for {day} ({given}). A DEM is optional.", day=day, given=given
        )
        return
    try:
        story = run(scene, weather)
        t, e, u = map(story.mean, ("air_temperature", "vapour_pressure", "wind_speed"))
        t -= ZERO_CELSIUS
        yield Message(
            "At the overpass: air {t:.1f} °C, vapour pressure {e:.2f} kPa, wind {u:.1f} m/s", t=t, e=e, u=u
        )
        yield from _notes((*weather.notes, *story.value("day_notes", tuple)))
        story.value("checked", object)
        yield Message("A run needs nothing more.")
    except InputError as error:
        yield Message("A run is not yet possible. {error}", error=error)


def _steps(kind: str, stack: Stack | Reanalysis) -> Lines:
    yield _title(kind, stack.simulated, getattr(stack, "name", ""))
    first, last = (f"{pick(stack.steps):%Y-%m-%d %H:%M}" for pick in (min, max))
    yield Message(
        "  {count} step(s) from {first} to {last} UTC", count=len(stack.steps), first=first, last=last
    )
    yield "  " + str(stack.cells)


def _read(
    reader: Callable[..., Weather | Tower], path: Path, options: Options
) -> tuple[Weather | Tower, MissingFacts | None]:
    """A table, read with stand-ins for the facts that it lacks, so that its columns can be shown all the same."""
    given = {
        name: value for name, value in options.items() if name in signatures.signature(reader).parameters
    }
    try:
        return reader(path, **given), None
    except MissingFacts as lacking:
        try:
            return reader(path, **given | {name: _STAND_INS[name] for name in lacking.names}), lacking
        except WindInDoubtError as error:
            if "wind_height" in lacking.names:  # it is the stand-in's height
                return replace(error.weather, notes=error.weather.notes[:-1]), lacking
            raise
        except AgainstTheSunError:
            if "latitude" in lacking.names:  # it is the stand-in's sun
                raise lacking from None
            raise


def _record(kind: str, record: Weather | Tower, lacking: MissingFacts | None) -> Lines:
    unknown = lacking.names if lacking else ()
    yield _title(kind, record.simulated, getattr(record, "name", ""))
    facts = {name: getattr(record, name, None) for name in _STAND_INS if name not in unknown}
    if isinstance(record, DailyWeather) and "longitude" in unknown:
        del facts["timezone"]
    if stated := [_FACTS[name] + f" {value}" for name, value in facts.items() if value is not None]:
        yield "  " + joined(stated, ", ")
    table, clock = record.table, Message("on an unknown clock") if "timezone" in unknown else "UTC"
    first, last = table.index[[0, -1]].strftime("%Y-%m-%d %H:%M")
    if isinstance(record, DailyWeather):
        table = record.days()
        yield "  " + record.period()
    else:
        minutes = record.interval / pd.Timedelta(minutes=1)
        rows = Message(
            "  rows of {minutes:g} min, ending {first} to {last}", minutes=minutes, first=first, last=last
        )
        yield joined([rows, clock])
    for name, header in record.columns.items():
        yield f"  {name} <- " + (
            header.rpartition(" [")[0] if name == "time" and "timezone" in unknown else header
        )
    for name, column in table.items():
        values, unit = column - ZERO_CELSIUS * (_UNITS.get(name) == "°C"), _UNITS.get(name, "W/m²")
        low, high, gaps = values.min(), values.max(), 100 * values.isna().mean()
        span = Message(
            "{low:.4g} to {high:.4g} {unit}, {gaps:.0f} % missing", low=low, high=high, unit=unit, gaps=gaps
        )
        yield f"  {name}: " + (span if values.notna().any() else Message("none"))
    yield from _notes(note for note in record.notes if not (unknown and isinstance(note, ClockDoubt)))
    if isinstance(record, Weather) and not {"latitude", "longitude", "timezone"} & set(unknown):
        try:
            yield from _notes(record.clock_notes(record.table.index[len(record.table) // 2].date()))
        except InputError as error:
            yield Message("A run is not yet possible. {error}", error=error)
    if lacking:
        yield Message("Still needed. {lacking}", lacking=lacking)


def _daily_tower(tower: Tower, lacking: MissingFacts | None) -> Lines:
    yield _title(Message("Daily tower or lysimeter"), tower.simulated, tower.name)
    if not lacking:
        yield f"  latitude {tower.latitude}, longitude {tower.longitude}"
    closed = close_balance(tower)
    et = closed.days["et"]
    yield from (f"  {name} <- " + header for name, header in tower.columns.items())
    (first, last), count, days = et.index[[0, -1]], et.count(), len(et)
    yield Message(
        "  {count} of {days} days known, {first} to {last}", count=count, days=days, first=first, last=last
    )
    low, high, how = et.min(), et.max(), Message(closed.closure)
    yield Message("  ET from {low:.2f} to {high:.2f} mm a day; closure: {how}", low=low, high=high, how=how)
    yield from _notes(tower.notes)
    if lacking:
        yield Message("Still needed. {lacking}", lacking=lacking)


def _table(path: Path, options: Options) -> Lines:
    found: list[str] = []
    errors: dict[str, InputError] = {}
    for kind, reader in ((_STATION, read_weather), (_TOWER, read_tower)):
        try:
            record, lacking = _read(reader, path, options)
        except InputError as error:
            errors[kind] = error
            continue
        if isinstance(record, Tower) and record.interval == DAY:
            found += _daily_tower(record, lacking)
        elif kind == _STATION or record.table[["h", "le"]].notna().any(axis=None):
            found += _record(kind, record, lacking)
            if kind == _STATION:
                found.append(
                    Message("A run also needs: a scene from those days, within 500 km.")
                    if lacking
                    else Message("A run still needs: a scene from those days, within 500 km.")
                )
    as_weather, as_tower = errors.get(_STATION), errors.get(_TOWER)
    is_tower = isinstance(as_tower, DailyTableError | FluxError) or "flip" in options
    if found and as_tower and is_tower:
        daily = isinstance(as_tower, DailyTableError)
        verdict = Message("It is not yet a daily tower.") if daily else Message("It is not yet a flux tower.")
        found.append(joined([verdict, str(as_tower)]))
    if as_weather and not found:
        if as_tower and (isinstance(as_tower, DailyTableError) or str(as_tower) == str(as_weather)):
            raise as_tower
        if as_tower and is_tower:
            raise InputError(
                "As a flux tower: {tower}\nAs a weather station: {station}",
                tower=as_tower,
                station=as_weather,
            )
        if not is_gauge(path):
            raise as_weather
        gauge = read_gauge(path, **{n: options[n] for n in ("day_first", "columns", "units") if n in options})
        first, last = gauge.rain.index[[0, -1]].date
        count, most = gauge.rain.count(), gauge.rain.max()
        found = [
            _title(Message("Rain gauge"), gauge.simulated, gauge.name),
            Message(
                "  {count} days known, {first} to {last}, up to {most:g} mm",
                count=count,
                first=first,
                last=last,
                most=most,
            ),
            *_notes(gauge.notes),
            Message("A gauge serves rain_map. A run needs a weather station, GLDAS or ERA5."),
        ]
    yield from found


def _raster(path: Path) -> Lines:
    raster = open_raster(path)
    grid = raster.grid
    values = raster.values(next(grid.blocks(4096)))
    known = values[np.isfinite(values)]
    yield f"Raster: {path.name}"
    yield from _grid(grid)
    yield (
        Message("  values from {min:g} to {max:g}", min=known.min(), max=known.max())
        if known.size
        else Message("  no values in its north-west corner")
    )
    if known.any() and looks_like_mapbiomas(known[known != 0]):
        yield Message(
            "Its values are MapBiomas classes: give it to a run with {cover}.", cover=Arg("land_cover")
        )
    else:
        yield Message(
            "It is no scene. Give it to a run with {dem} if it is elevation in metres, or {cover} if classes.",
            dem=Arg("dem"),
            cover=Arg("land_cover"),
        )


def _gridded(path: Path, options: Options) -> Lines:
    try:
        weather = read_weather(path, elevation=options.get("elevation"))
    except InputError as error:
        try:
            yield from _steps(Message("CHIRPS rain"), open_chirps(path))
        except InputError:
            raise error from None
        yield Message("Give it to a run with {rain}, beside a station, GLDAS or ERA5.", rain=Arg("rain"))
        return
    assert isinstance(weather, GriddedWeather)
    product = weather.product
    yield from _steps(Message("{label} weather", label=product.label), product)
    yield Message("  variables: {names}", names=", ".join(product.stacks))
    yield from _notes(product.notes)
    count = 25 if product.step == HOUR else Message("nine")
    yield Message(
        "A run still needs: a scene, and all {count} {pace} steps round its local day.",
        count=count,
        pace=Message(product.pace),
    )


def _scenes(path: Path, weather: Weather | None, places: Options) -> Lines:
    scenes = find_scenes(path) if path.is_dir() else [path]
    if weather is None and (beside := named_beside(path, "weather")):
        weather = read_weather(beside)
    if len(scenes) <= 1:
        yield from _scene(open_scene(path, **places), weather)
        return
    yield Message(
        "{count} scenes. Inspect or run one by its own path, or all with `evapolab series`.",
        count=len(scenes),
    )
    for item in scenes:
        try:
            scene = open_scene(item, **places)
            yield f"  {scene.time:%Y-%m-%d}  " + _title(scene.name, scene.simulated)
        except InputError as error:
            yield Message("  cannot be used: {error}", error=error)


def _is_zip_of_weather(path: Path) -> bool:
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return all(
            name.lower().endswith((".nc", ".nc4", ".grib", ".csv", "/")) for name in archive.namelist()
        )
    return False


def _lines(path: Path, weather: Weather | None, options: Options) -> Lines:
    name = path.name.lower()
    places = {key: options[key] for key in ("dem", "land_cover", "aoi", "legend", "time") if key in options}
    held = [entry.name.lower() for entry in path.iterdir()] if path.is_dir() else []
    named_as_grid = name.endswith((".nc", ".nc4", ".grib")) or (path.is_file() and "chirps" in name)
    if name == RECORD or RECORD in held:
        yield Message("Saved run: {summary}", summary=load_run(path).summary())
    elif INDEX in held:
        yield Message("Saved series: {series}", series=load_series(path))
    elif (tables_among(path) and not find_scenes(path)) or _is_zip_of_weather(path):
        yield from _table(path, options)
    elif named_as_grid or (
        any(".nc" in entry or "chirps" in entry for entry in held) and not find_scenes(path)
    ):
        yield from _gridded(path, options)
    elif path.is_file() and is_granule(path):
        yield describe(path)
        try:
            yield from _scenes(path, weather, places)
        except InputError as error:
            yield Message("A run is not yet possible. {error}", error=error)
    elif (
        path.is_dir() or is_archive(path) or is_mtl(path.name) or is_band(path.name) or descriptions(path)[1:]
    ):
        yield from _scenes(path, weather, places)
    elif name.endswith((".tif", ".tiff", ".hgt")):
        yield from _raster(path)
    elif name.endswith((".geojson", ".json", ".kml", ".gpkg", ".shp")):
        count = len(read_polygons(path, path.name).shapes)
        yield Message("Polygons: {count}. Give them to a run with {aoi}.", count=count, aoi=Arg("aoi"))
    else:
        yield from _table(path, options)


def inspect(path: FilePath, weather: Weather | None = None, **options: object) -> Text:
    """Say what a scene, table, grid or saved run was understood to hold, and what a run would still need.

    Parameters
    ----------
    path
        A file or a folder.
    weather
        Checked against the scene, if `path` is one.
    **options
        Those of `open_scene` and `read_weather`, and `read_tower`'s `flip`.
    """
    known = {*signatures.signature(open_scene).parameters, *signatures.signature(read_weather).parameters}
    known.add("flip")
    if unknown := sorted(options.keys() - known):
        raise InputError(
            "inspect has no option '{unknown}'. {hint}", unknown=unknown[0], hint=suggest(unknown[0], known)
        )
    file = Path(path).expanduser()
    if not file.exists():
        raise InputError("There is no file or folder {file}. Check the path.", file=file)
    return Text(joined(_lines(file, weather, options), "\n"))
