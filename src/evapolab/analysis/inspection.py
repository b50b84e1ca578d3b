"""What was understood of a file, and what a run would still need."""

import inspect as signatures
from collections.abc import Callable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from evapolab._language import N_
from evapolab.analysis.towers.closure import close_balance
from evapolab.errors import InputError, suggest
from evapolab.inputs.files.archives import is_archive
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
from evapolab.inputs.weather.gauges import read_gauge
from evapolab.inputs.weather.grid_record import GriddedWeather
from evapolab.inputs.weather.gridded.chirps import open_chirps
from evapolab.inputs.weather.gridded.reanalysis import HOUR, Reanalysis
from evapolab.inputs.weather.gridded.stack import Stack
from evapolab.inputs.weather.reader import read_weather
from evapolab.inputs.weather.record import Weather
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
# For the catalogue alone: lines that are put together from parts, and are translated whole.
_WHOLE_LINES = (
    N_("Scene (simulated): {0}"),
    N_("Weather station: {0}"),
    N_("Weather station (simulated): {0}"),
    N_("latitude {0}, longitude {1}, elevation {2}, wind height {3}, timezone {4}"),
)


def _title(kind: str, thing: Any) -> str:
    title = N_(f"{kind} (simulated)") if thing.simulated else kind
    return f"{title}: {name}" if (name := getattr(thing, "name", "")) else title


def _notes(thing: Any) -> Lines:
    return (f"Note: {note}" for note in thing.notes)


def _grid(grid: Grid) -> Lines:
    crs = f"EPSG:{code}" if (code := grid.crs.to_epsg()) else N_("its own CRS")
    yield N_(f"  {grid.shape[0]} × {grid.shape[1]} pixels of {grid.pixel_metres[1]:.4g} m, in {crs}")
    yield N_(f"  centre at latitude {grid.centre[1]:.4f}, longitude {grid.centre[0]:.4f}")


def _scene(scene: Scene, weather: Weather | None) -> Lines:
    yield _title(N_("Scene"), scene)
    sensor = f"{scene.platform} {scene.sensor}"
    if scene.level == "counts":
        yield N_(f"  {sensor}, Level-1 digital numbers")
    else:
        yield N_(f"  {sensor}, surface reflectance and temperature")
    yield N_(f"  {scene.time:%Y-%m-%d %H:%M} UTC, sun {scene.sun_elevation:.1f}° high")
    yield from _grid(scene.grid)
    mask = lattice_for(scene.grid, 1_000_000).read(scene.image)["mask"]
    shares = {"clear": mask == 0} | {
        str(flag.name).lower().replace("_", " "): mask & flag > 0 for flag in Quality if flag < 128
    }
    yield "  " + ", ".join(
        f"{100 * where.mean():.1f} % {name}" for name, where in shares.items() if where.any()
    )
    dem, cover = ("yes" if name in scene.ancillary else "none" for name in ("elevation", "land_cover"))
    yield N_(f"  DEM: {dem}; land cover: {cover}")
    yield from _notes(scene)
    if weather is None:
        yield f"A run still needs: weather for {scene.time:%Y-%m-%d} (--weather FILE, or --value). A DEM is optional."
        return
    try:
        story = run(scene, weather)
        air = {name: story.mean(name) for name in ("air_temperature", "vapour_pressure", "wind_speed")}
        celsius, vapour, wind = (
            air["air_temperature"] - ZERO_CELSIUS,
            air["vapour_pressure"],
            air["wind_speed"],
        )
        yield N_(
            f"At the overpass: air {celsius:.1f} °C, vapour pressure {vapour:.2f} kPa, wind {wind:.1f} m/s"
        )
        yield from (f"Note: {note}" for note in (*weather.notes, *story.value("day_notes", tuple)))
        story.value("checked", object)
        yield "A run needs nothing more."
    except InputError as error:
        yield f"A run is not yet possible. {error}"


def _steps(kind: str, stack: Stack | Reanalysis) -> Lines:
    yield _title(kind, stack)
    first, last = min(stack.steps), max(stack.steps)
    yield N_(f"  {len(stack.steps)} step(s) from {first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} UTC")
    yield f"  {stack.cells}"


def _read(reader: Callable[..., Any], path: Path, options: dict[str, Any]) -> tuple[Any, MissingFacts | None]:
    """A table, read with stand-ins for the facts that it lacks, so that its columns can be shown all the same."""
    given = {
        name: value for name, value in options.items() if name in signatures.signature(reader).parameters
    }
    try:
        return reader(path, **given), None
    except MissingFacts as lacking:
        try:
            return reader(path, **given | {name: _STAND_INS[name] for name in lacking.names}), lacking
        except AgainstTheSunError:
            if "latitude" in lacking.names:  # it is the stand-in's sun
                raise lacking from None
            raise


def _record(kind: str, record: Any, lacking: MissingFacts | None) -> Lines:
    unknown = lacking.names if lacking else ()
    yield _title(kind, record)
    facts = {name: getattr(record, name, None) for name in _STAND_INS if name not in unknown}
    if isinstance(record, DailyWeather) and "longitude" in unknown:
        del facts["timezone"]
    if stated := [f"{name.replace('_', ' ')} {value}" for name, value in facts.items() if value is not None]:
        yield "  " + ", ".join(stated)
    table, clock = record.table, N_("on an unknown clock") if "timezone" in unknown else "UTC"
    first, last = table.index[[0, -1]].strftime("%Y-%m-%d %H:%M")
    if isinstance(record, DailyWeather):
        table = record.days()
        yield f"  {record.period()}"
    else:
        yield N_(
            f"  rows of {record.interval / pd.Timedelta(minutes=1):g} min, ending {first} to {last} {clock}"
        )
    for name, header in record.columns.items():
        yield f"  {name} <- {header.rpartition(' [')[0] if name == 'time' and 'timezone' in unknown else header}"
    for name, column in table.items():
        values, unit = column - ZERO_CELSIUS * (_UNITS.get(name) == "°C"), _UNITS.get(name, "W/m²")
        span = N_(
            f"{values.min():.4g} to {values.max():.4g} {unit}, {100 * values.isna().mean():.0f} % missing"
        )
        yield f"  {name}: {span if values.notna().any() else 'none'}"
    # Notes that hang on the place or the clock would be about the stand-ins.
    yield from (note for note in _notes(record) if not (unknown and "solar noon" in note))
    if lacking:
        yield f"Still needed. {lacking}"


def _daily_tower(tower: Tower, lacking: MissingFacts | None) -> Lines:
    yield _title(N_("Daily tower or lysimeter"), tower)
    if not lacking:
        yield f"  latitude {tower.latitude}, longitude {tower.longitude}"
    closed = close_balance(tower)
    et = closed.days["et"]
    yield from (f"  {name} <- {header}" for name, header in tower.columns.items())
    yield N_(f"  {et.count()} of {len(et)} days known, {et.index[0]} to {et.index[-1]}")
    yield N_(f"  ET from {et.min():.2f} to {et.max():.2f} mm a day; closure: {closed.closure}")
    yield from _notes(tower)
    if lacking:
        yield f"Still needed. {lacking}"


def _table(path: Path, options: dict[str, Any]) -> Lines:
    found: list[str] = []
    errors: dict[str, InputError] = {}
    for kind, reader in ((N_("Weather station"), read_weather), (N_("Flux tower"), read_tower)):
        try:
            record, lacking = _read(reader, path, options)
        except InputError as error:
            errors[kind] = error
            continue
        if isinstance(record, Tower) and record.interval == DAY:
            found += _daily_tower(record, lacking)
        elif kind == "Weather station" or record.table[["h", "le"]].notna().any(axis=None):
            found += _record(kind, record, lacking)
            if kind == "Weather station":
                found.append(
                    "A run also needs: a scene from those days, within 500 km."
                    if lacking
                    else "A run still needs: a scene from those days, within 500 km."
                )
    as_weather, as_tower = errors.get("Weather station"), errors.get("Flux tower")
    is_tower = isinstance(as_tower, DailyTableError | FluxError) or "flip" in options
    if found and as_tower and is_tower:
        daily = isinstance(as_tower, DailyTableError)
        verdict = "It is not yet a daily tower." if daily else "It is not yet a flux tower."
        found.append(f"{verdict} {as_tower}")
    if as_weather and not found:
        if as_tower and (isinstance(as_tower, DailyTableError) or str(as_tower) == str(as_weather)):
            raise as_tower
        if as_tower and is_tower:
            raise InputError(f"As a flux tower: {as_tower}\nAs a weather station: {as_weather}")
        try:
            gauge = read_gauge(path, day_first=options.get("day_first"))
        except InputError as error:
            raise (error if "read_gauge" in str(as_weather) else as_weather) from None
        rain = gauge.rain
        found = [
            _title(N_("Rain gauge"), gauge),
            N_(f"  {rain.count()} days known, {rain.index[0]} to {rain.index[-1]}, up to {rain.max():g} mm"),
        ]
        found += [*_notes(gauge), "A gauge serves rain_map. A run needs a weather station, GLDAS or ERA5."]
    yield from found


def _raster(path: Path) -> Lines:
    raster = open_raster(path)
    grid = raster.grid
    values = raster.values(next(grid.blocks(4096)))
    known = values[np.isfinite(values)]
    yield f"Raster: {path.name}"
    yield from _grid(grid)
    yield (
        N_(f"  values from {known.min():g} to {known.max():g}")
        if known.size
        else N_("  no values in its north-west corner")
    )
    if known.any() and looks_like_mapbiomas(known[known != 0]):
        yield "Its values are MapBiomas classes: give it to a run with --land-cover."
    else:
        yield "It is no scene. Give it to a run with --dem if it is elevation in metres, or --land-cover if classes."


def _gridded(path: Path, options: dict[str, Any]) -> Lines:
    try:
        weather = read_weather(path, elevation=options.get("elevation"))
    except InputError as error:
        try:
            yield from _steps(N_("CHIRPS rain"), open_chirps(path))
        except InputError:
            raise error from None
        yield "Give it to a run with --rain, beside a station, GLDAS or ERA5."
        return
    assert isinstance(weather, GriddedWeather)
    product = weather.product
    yield from _steps(N_(f"{product.label} weather"), product)
    yield N_(f"  variables: {', '.join(product.stacks)}")
    yield from _notes(product)
    count = 25 if product.step == HOUR else N_("nine")
    yield f"A run still needs: a scene, and all {count} {product.pace} steps round its local day."


def _scenes(path: Path, weather: Weather | None, places: dict[str, Any]) -> Lines:
    scenes = find_scenes(path) if path.is_dir() else [path]
    if weather is None and (beside := named_beside(path, "weather")):
        weather = read_weather(beside)
    if len(scenes) <= 1:
        yield from _scene(open_scene(path, **places), weather)
        return
    yield f"{len(scenes)} scenes. Inspect or run one by its own path, or all with `evapolab series`."
    for item in scenes:
        try:
            scene = open_scene(item, **places)
            yield f"  {scene.time:%Y-%m-%d}  {scene.name}{' (simulated)' * scene.simulated}"
        except InputError as error:
            yield N_(f"  cannot be used: {error}")


def _lines(path: Path, weather: Weather | None, options: dict[str, Any]) -> Lines:
    name = path.name.lower()
    places: dict[str, Any] = {
        key: options[key] for key in ("dem", "land_cover", "aoi", "legend", "time") if key in options
    }
    held = [entry.name.lower() for entry in path.iterdir()] if path.is_dir() else []
    if name == RECORD or RECORD in held:
        yield N_(f"Saved run: {load_run(path).summary()}")
    elif INDEX in held:
        yield N_(f"Saved series: {load_series(path)!r}")
    elif (
        (
            path.is_dir()
            and not find_scenes(path)
            and any(".nc" in entry or "chirps" in entry for entry in held)
        )
        or name.endswith((".nc", ".nc4", ".grib"))
        or (path.is_file() and "chirps" in name)
    ):
        yield from _gridded(path, options)
    elif path.is_file() and is_granule(path):
        yield describe(path)
        try:
            yield from _scenes(path, weather, places)
        except InputError as error:
            yield f"A run is not yet possible. {error}"
    elif (
        path.is_dir() or is_archive(path) or is_mtl(path.name) or is_band(path.name) or descriptions(path)[1:]
    ):
        yield from _scenes(path, weather, places)
    elif name.endswith((".tif", ".tiff", ".hgt")):
        yield from _raster(path)
    elif name.endswith((".geojson", ".json", ".kml", ".gpkg", ".shp")):
        yield f"Polygons: {len(read_polygons(path, path.name).shapes)}. Give them to a run with --aoi."
    else:
        yield from _table(path, options)


def inspect(path: str | PathLike[str], weather: Weather | None = None, **options: Any) -> Text:
    """Say what a scene, table, grid or saved run was understood to hold, and what a run would still need.

    With a scene, `weather` is checked against it. `options` are those of `open_scene` and `read_weather`, and
    `read_tower`'s `flip`.
    """
    known = {*signatures.signature(open_scene).parameters, *signatures.signature(read_weather).parameters}
    known.add("flip")
    if unknown := sorted(options.keys() - known):
        raise InputError(f"inspect has no option '{unknown[0]}'. {suggest(unknown[0], known)}")
    file = Path(path).expanduser()
    if not file.exists():
        raise InputError(f"There is no file or folder {file}. Check the path.")
    return Text("\n".join(_lines(file, weather, options)))
