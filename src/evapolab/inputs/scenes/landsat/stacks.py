"""From an Earth Engine export of Landsat to a `Scene`."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from evapolab._messages import Doubt, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.tiles import open_joined, tiles_of
from evapolab.inputs.scenes.landsat.clouds import SCREENING_NOTE, SpectralScreen, has_bqa_layout
from evapolab.inputs.scenes.landsat.files import (
    HIGH_GAIN_NOTE,
    find_bands,
    find_mtl,
    is_band,
    mtl_files,
    names,
)
from evapolab.inputs.scenes.landsat.header import BANDS, SENSORS, Header, read_header
from evapolab.inputs.scenes.landsat.mtl import Mtl, read_mtl
from evapolab.inputs.scenes.landsat.overpass import check_agrees, overpass, satellites
from evapolab.inputs.scenes.landsat.reader import (
    bqa_note,
    check_counts,
    check_place,
    landsat_scene,
    open_landsat,
    spectral_screen,
)
from evapolab.inputs.scenes.landsat.stack_files import (
    Parts,
    descriptions,
    mtl_of,
    nameless_stacks,
    parts_beside,
    parts_of,
    stacks_in,
    stacks_of,
    whole_stem,
)
from evapolab.inputs.scenes.landsat.stack_image import Stack, StackImage, is_scaled
from evapolab.inputs.scenes.scene import REFLECTIVE_BANDS, Scene

# Those of every Collection 2 Level-2 scene.
_USUAL_SCALES = {**dict.fromkeys(REFLECTIVE_BANDS, (2.75e-5, -0.2)), "thermal": (0.00341802, 149.0)}


def open_bands_or_stack(path: Path, time: dt.datetime | str | None) -> Scene:
    """The scene of a folder, an MTL file, a band or a stack. A file for each band goes before a stack."""
    path = tiles_of(path)[0]
    folder = path if path.is_dir() else path.parent
    stack = path if len(descriptions(path)) > 1 else _stack_for(path, folder)
    if stack:
        return _open(parts_of(stack), stack.name, mtl_of(stack) if _is_image(path) else path, time)
    if _is_image(path) and not mtl_files(folder) and "ST_B" in "".join(parts := parts_beside(path)):
        name = next(part.path.name for band, part in parts.items() if band.startswith("ST_"))
        return _open(parts, name, None, time)
    scene = open_landsat(path)
    if time is not None:
        check_agrees(time, scene.time, scene.files[0].name)
    return scene


def _is_image(path: Path) -> bool:
    """Whether the path is of pixels, in a file or a folder, rather than of an MTL file."""
    return path.is_dir() or path.suffix.lower() in (".tif", ".tiff")


def _stack_for(path: Path, folder: Path) -> Path | None:
    """The stack that a folder or an MTL file stands for, if it has no full set of bands."""
    if path.is_file() and is_band(path.name):
        return None
    if path.is_file() or mtl_files(folder):
        mtl = path if path.is_file() else find_mtl(folder)
        if _has_bands(mtl, path):
            return None
    stacks = (stacks_of(path) if path.is_file() else stacks_in(folder)) or nameless_stacks(folder)[:1]
    if len(stacks) > 1:
        raise InputError(
            "{folder} holds {count} stacks: {names}. Give the path of one, or run a series.",
            folder=folder.name,
            count=len(stacks),
            names=names(stacks),
        )
    return stacks[0] if stacks else None


def _has_bands(mtl: Path, given: Path) -> bool:
    header = read_header(read_mtl(mtl))
    try:
        find_bands(mtl.parent, header, given)
    except InputError:
        return False
    return True


def _header_without_mtl(
    parts: Parts, name: str, grid: Grid, time: dt.datetime | str | None, notes: list[str]
) -> tuple[Header, str]:
    """What a Level-2 MTL file would say, and the platform."""
    from pvlib.solarposition import get_solarposition

    if not any(band.startswith(("SR_", "ST_")) for band in parts):
        raise InputError(
            "{name} holds Level-1 bands ({parts}), whose calibration is in the scene's MTL file. Put that beside "
            "it, or export the Level-2 bands (SR_B2 to ST_B10), which need only the time.",
            name=name,
            parts=", ".join(parts),
        )
    if ("ST_B10" in parts) == ("ST_B6" in parts):
        raise InputError(
            "{name} needs one thermal band: ST_B10 of Landsat 8 and 9, or ST_B6 of Landsat 4 to 7. It has {parts}. "
            "Export it again.",
            name=name,
            parts=", ".join(parts),
        )
    moment = overpass(name, grid, time)
    longitude, latitude = grid.centre
    sun = float(get_solarposition(moment, latitude, longitude)["elevation"].iloc[0])
    if not sun > 0:
        raise InputError(
            "At {time:%Y-%m-%d %H:%M} UTC the sun is down over {name}. Check the time.",
            time=moment,
            name=name,
        )
    possible = satellites(name, "ST_B10" in parts, moment)
    notes.append(
        Message(
            "There is no MTL file, so the usual Level-2 scales are taken, and the sun follows from the time."
        )
    )
    if len({SENSORS[satellite] for satellite in possible}) > 1:
        sensor = SENSORS[possible[0]]
        notes.append(
            Doubt(
                "The sensor is taken as {sensor}. If it is ETM+, put LE07 in the file's name.", sensor=sensor
            )
        )
    platform = "Landsat " + joined(map(str, sorted(possible)), Message(" or "))
    mtl = Mtl(re.sub(r"(?i)[_.]ST_B\d+$", "", whole_stem(name)), {})
    return Header(mtl, possible[0], True, moment, sun), platform


def _band_names(parts: Parts, name: str, header: Header, notes: list[str]) -> dict[str, str]:
    """What the stack calls each band that is used."""
    wanted = {
        band: number if number.startswith("ST_") else f"SR_B{number}" if header.level2 else f"B{number}"
        for band, number in header.band_numbers.items()
    }
    if wanted["thermal"] == "B6_VCID_1" and "B6_VCID_1" not in parts and "B6_VCID_2" in parts:
        wanted["thermal"] = "B6_VCID_2"
        notes.append(HIGH_GAIN_NOTE)
    if missing := [f"{own} ({band})" for band, own in wanted.items() if own not in parts]:
        product = Message("Landsat {number} Level-{level}", number=header.satellite, level=1 + header.level2)
        cure = Message("Export them too.")
        if header.mtl.keys:
            cure = Message("Export them too, and check that {mtl} is of that product.", mtl=header.mtl.name)
        raise InputError(
            "{name} lacks these bands of {product}: {missing}. It has {parts}. {cure}",
            name=name,
            product=product,
            missing=", ".join(missing),
            parts=", ".join(parts),
            cure=cure,
        )
    is_first = header.mtl.get("COLLECTION_NUMBER").lstrip("0") == "1"
    quality = "BQA" if is_first else "QA_PIXEL"
    return wanted | ({quality: quality} if quality in parts else {})


def _scaled_bands(sample: dict[str, np.ndarray], titles: Mapping[str, str], header: Header) -> frozenset[str]:
    """Which bands hold physical values. A band with none at all leaves no pixel to misread."""
    known = [band for band in BANDS if sample[band].size]
    if header.level2:
        return frozenset(band for band in known if is_scaled(band, sample[band], titles[band]))
    if "red" in known and np.median(sample["red"]) < 1.6:
        raise InputError(
            "{red} holds reflectance at the top of the atmosphere, not digital numbers. Export the raw Level-1 "
            "collection, or Level-2.",
            red=titles["red"],
        )
    for band in known:
        check_counts(sample[band], titles[band], header.highest_count, band in REFLECTIVE_BANDS)
    return frozenset()


def _open(parts: Parts, name: str, mtl: Path | None, time: dt.datetime | str | None) -> Scene:
    notes: list[str] = []
    header = read_header(read_mtl(mtl)) if mtl else None
    places = header.grids if header else []
    rasters = {path: open_joined(path, places, stacked=True) for path in {p.path for p in parts.values()}}
    grid = next(raster.grid for path, raster in rasters.items() if path.name == name)
    if header:
        platform = f"Landsat {header.satellite}"
        check_place(header, grid)
        if time is not None:
            check_agrees(time, header.time, header.mtl.name)
    else:
        header, platform = _header_without_mtl(parts, name, grid, time, notes)

    own = _band_names(parts, name, header, notes)
    bands = {band: (rasters[parts[called].path], parts[called].band) for band, called in own.items()}
    files = list(dict.fromkeys(raster.path for raster, _ in bands.values()))
    if unlike := [path for path in files if rasters[path].grid != grid]:
        raise InputError(
            "{names} and {name} lie on different grids. Export all bands alike.",
            names=names(unlike),
            name=name,
        )
    sample = Stack(bands).sample()
    titles = {
        b: Message("{band} of {file}", band=called, file=parts[called].path.name) for b, called in own.items()
    }
    scaled = _scaled_bands(sample, titles, header)
    constants = header.constants({band: own[band].removeprefix("B") for band in BANDS})
    scales = {} if not header.level2 else header.surface_scales() if mtl else _USUAL_SCALES

    screen: str | SpectralScreen = next((band for band in own if band not in BANDS), "")
    if screen == "QA_PIXEL" and has_bqa_layout(sample["QA_PIXEL"]):
        screen, bands["BQA"] = "BQA", bands.pop("QA_PIXEL")
        notes.append(bqa_note("QA_PIXEL"))
    if not screen:
        screen = spectral_screen(header, constants, scales)
        notes.append(SCREENING_NOTE)
    if rasters[files[0]].unplaced:
        notes.append(header.placed_note)
    image = StackImage(Stack(bands), header.highest_count, screen, scales, scaled)
    scene = landsat_scene(header, grid, image, constants, [mtl, *files] if mtl else files, notes)
    return replace(scene, platform=platform)
