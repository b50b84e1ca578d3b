"""`open_scene`: from whatever path the user has to a `Scene`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from math import degrees
from os import PathLike
from pathlib import Path
from typing import cast

from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from evapolab import steps
from evapolab._messages import Arg, Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.files.archives import is_archive, unpack
from evapolab.inputs.files.arguments import FilePath, recorded
from evapolab.inputs.files.manifest import named_beside
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.polygons import AreaLike
from evapolab.inputs.geo.rasters import MAX_SCENE_PIXELS, CroppedSource
from evapolab.inputs.scenes.areas import OutlinedImage, cut_to, find_area
from evapolab.inputs.scenes.land_cover import with_land_cover
from evapolab.inputs.scenes.landsat.files import is_band, is_mtl, is_scene_file, listing, names
from evapolab.inputs.scenes.landsat.overpass import check_agrees
from evapolab.inputs.scenes.landsat.stack_files import descriptions, is_stack, nameless_stacks
from evapolab.inputs.scenes.landsat.stacks import open_bands_or_stack
from evapolab.inputs.scenes.legends import NAMED, LegendLike
from evapolab.inputs.scenes.modis.granules import granule_files, is_granule, names_a_layer
from evapolab.inputs.scenes.modis.reader import open_modis
from evapolab.inputs.scenes.scene import Scene
from evapolab.inputs.scenes.terrain import with_dem

_DEM_NAME = re.compile(r"(?i)(?<![a-z])(dem|mde|srtm|nasadem|elevation)(?![a-z]).*\.tiff?$|\.hgt$")
FOLDER_DEPTH = 3
EARLIEST_HOUR = 9.25  # of solar time, for an overpass that is not doubted


def open_scene(
    path: str | Path | Sequence[str | Path],
    dem: str | Path | None = None,
    land_cover: str | Path | None = None,
    aoi: "AreaLike | None" = None,
    *,
    legend: LegendLike | None = None,
    time: datetime | str | None = None,
) -> Scene:
    """Open a Landsat or MODIS scene. Pixels are read later, when a layer needs them.

    Parameters
    ----------
    path
        Landsat's folder, archive, MTL file, one band or a stack; or MODIS granules, or their folder.
    dem, land_cover
        GeoTIFFs, on any grid, of elevation [m] and of class codes.
    aoi
        The area to keep: a box (west, south, east, north) in degrees or in the scene's CRS, a polygon file, a
        GeoDataFrame or a shapely geometry.
    legend
        What the class codes mean, if they are not recognised: "mapbiomas", "worldcover", a table of code, name and
        kind, or a dictionary.
    time
        The overpass of a Landsat export with no MTL file, as in "2021-07-29 13:15Z".
    """
    listed = isinstance(path, list | tuple) and len(path) > 0
    items = cast(Sequence[FilePath], path) if listed else [path]
    paths = [_as_path(item, Message("The scene")) for item in items]
    try:
        if absent := [item for item in paths if not item.exists()]:
            raise InputError("There is no file or folder {path}. Check the path.", path=absent[0])
        if listed and (strangers := [item for item in paths if not is_granule(item)]):
            raise InputError(
                "A list is for MODIS granules, and {names} is none. Give a Landsat scene's folder.",
                names=names(strangers),
            )
        scene = open_modis(paths, aoi) if listed else _open_image(paths[0], aoi, time)
        if time is not None:
            check_agrees(time, scene.time, scene.name)
        dem = dem or named_beside(paths[0], "dem")
        if dem is None:
            scene = replace(scene, notes=scene.notes + _unused_dem_notes(scene.files[0].parent))
    except OSError as error:
        raise _unreadable(error) from error
    opened_with = recorded(
        path=paths if listed else paths[0], time=None if time is None else scene.time.isoformat()
    )
    return with_surroundings(replace(scene, opened_with=opened_with), dem, land_cover, aoi, legend)


def with_surroundings(
    scene: Scene,
    dem: FilePath | None,
    land_cover: FilePath | None,
    aoi: "AreaLike | None",
    legend: LegendLike | None,
) -> Scene:
    """The scene with its DEM and land cover, cut to the area."""
    dem, land_cover = (
        None if v is None else _as_path(v, Arg(n)) for n, v in (("dem", dem), ("land_cover", land_cover))
    )
    if isinstance(legend, str | PathLike) and str(legend).lower() != "mapbiomas":
        legend = NAMED.get(str(legend).lower()) or _as_path(legend, Arg("legend"))
    try:
        area = None if aoi is None else find_area(aoi, scene.grid)
        grid = scene.grid.crop(area.window) if area else scene.grid
        if grid.size > MAX_SCENE_PIXELS:
            raise InputError(
                "The scene is over the limit of {most:,} pixels. Give an area with {aoi}.",
                most=MAX_SCENE_PIXELS,
                aoi=Arg("aoi"),
            )
        if dem is not None:
            scene = with_dem(scene, Path(dem), grid)
        if land_cover is not None:
            scene = with_land_cover(scene, Path(land_cover), grid, legend)
        elif legend is not None:
            raise InputError("A legend needs its map: give {land_cover} too.", land_cover=Arg("land_cover"))
    except OSError as error:
        raise _unreadable(error) from error
    more = recorded(dem=dem, land_cover=land_cover, aoi=area and area.written, legend=legend)
    opened_with = None if scene.opened_with is None or more is None else {**scene.opened_with, **more}
    scene = replace(scene, opened_with=opened_with, notes=scene.notes + _early_notes(scene.time, grid))
    return cut_to(scene, area) if area else scene


def _early_notes(time: datetime, grid: Grid) -> tuple[str, ...]:
    utc = time.astimezone(UTC)
    angle = steps.hour_angle(utc.hour + utc.minute / 60, grid.centre[0], utc.timetuple().tm_yday)
    hour = (12 + degrees(angle) / 15) % 24
    if not hour < EARLIEST_HOUR:
        return ()
    doubt = Doubt(
        "The scene was taken at {time:%H:%M} solar time, when wet and dry ground still differ little in temperature, "
        "so its ET is less certain. Landsat 7 after 2020 and Terra in its last years pass this early: prefer "
        "Landsat 8 or 9.",
        time=datetime.min + timedelta(hours=hour),
    )
    return (doubt,)


def outline_of(scene: Scene) -> BaseGeometry | None:
    """The polygons that a scene was cut to, in its columns and rows. None if it fills its grid."""
    image = scene.image
    if isinstance(image, CroppedSource) and isinstance(image.source, OutlinedImage):
        return translate(image.source.outline, -image.part.col_off, -image.part.row_off)
    return None


def _unreadable(error: OSError) -> InputError:
    return InputError("A file cannot be read ({error}). Check its path and permissions.", error=error)


def _as_path(value: object, what: str) -> Path:
    if not isinstance(value, str | PathLike):
        raise InputError(
            "{what} must be given as a path, not as {kind}.", what=what, kind=type(value).__name__
        )
    return Path(value).expanduser().absolute()


def _open_image(path: Path, aoi: "AreaLike | None", time: datetime | str | None) -> Scene:
    if path.is_dir():
        path = _only_scene(path, path)
    if is_archive(path):
        inside = _only_scene(unpack(path, _is_image_file), path)
        return replace(_open_image(inside, aoi, time), files=(path,))
    if path.is_dir():
        granules = [] if any(is_mtl(entry.name) for entry in listing(path)) else granule_files(path)
        return open_modis(granules, aoi) if granules else open_bands_or_stack(path, time)
    if is_granule(path) or any(map(names_a_layer, bands := descriptions(path))):
        return open_modis([path], aoi, with_partners=True)
    if is_band(path.name) or len(bands) > 1 or path.suffix.lower() in (".txt", ".xml", ".json"):
        return open_bands_or_stack(path, time)
    raise InputError(
        "{path} is not a scene. Give a Landsat folder, its archive (.tar, .tar.gz, .zip), its MTL file, one of its "
        "bands or a stack of them; or MODIS granules.",
        path=path.name,
    )


def _is_image_file(name: str) -> bool:
    return is_scene_file(name) or name.lower().endswith(".hdf")


def _scenes_in(folder: Path, depth: int) -> list[Path]:
    """The folder itself if it holds a scene; else the folders within it that do, and its archives."""
    try:
        entries = listing(folder)
    except PermissionError:
        if depth == FOLDER_DEPTH:
            raise
        return []
    if any(is_mtl(entry.name) for entry in entries):
        return [folder]
    found = [scene for entry in entries if depth and entry.is_dir() for scene in _scenes_in(entry, depth - 1)]
    if not found and any(is_band(entry.name) or is_granule(entry) or is_stack(entry) for entry in entries):
        return [folder]
    unpacked = {scene.name for scene in found}
    return found + [e for e in entries if is_archive(e) and e.name.split(".")[0] not in unpacked]


def _only_scene(folder: Path, given: Path) -> Path:
    scenes = _scenes_in(folder, FOLDER_DEPTH) or nameless_stacks(folder)[:1]
    if not scenes:
        raise InputError(
            "There is no Landsat scene in {given}, nor MODIS granules. A Landsat scene is an MTL file with its "
            "bands.",
            given=given,
        )
    if len(scenes) > 1:
        raise InputError(
            "{given} holds {count} scenes: {names}. Give the path of one.",
            given=given.name,
            count=len(scenes),
            names=names(scenes),
        )
    return scenes[0]


def _unused_dem_notes(folder: Path) -> tuple[str, ...]:
    return tuple(
        Message(
            "{name} lies beside the scene but is not used. To use it, give it as {dem}.",
            name=name,
            dem=Arg("dem"),
        )
        for name in [path.name for path in listing(folder) if _DEM_NAME.search(path.name)][:1]
    )
