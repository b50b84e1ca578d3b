"""From an Earth Engine export of Landsat to a `Scene`."""

import datetime as dt
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from evapolab._messages import Message, joined
from evapolab.errors import InputError
from evapolab.inputs.geo.tiles import open_joined, tiles_of
from evapolab.inputs.scenes.landsat.files import HIGH_GAIN_NOTE, mtl_files, names
from evapolab.inputs.scenes.landsat.header import Header, read_header
from evapolab.inputs.scenes.landsat.image import Band, stored
from evapolab.inputs.scenes.landsat.mtl import read_mtl
from evapolab.inputs.scenes.landsat.overpass import header_without_mtl
from evapolab.inputs.scenes.landsat.reader import check_counts, check_place, landsat_scene, open_landsat
from evapolab.inputs.scenes.landsat.stack_files import Parts, mtl_of, parts_beside, parts_of, stack_for
from evapolab.inputs.scenes.scene import BANDS, REFLECTIVE_BANDS, Scene

_STRIP_ROWS = 16
_STRIPS, _ENOUGH = 5, 2000  # a sample takes this many strips, and more until it has this many values


def open_bands_or_stack(path: Path, time: dt.datetime | str | None) -> Scene:
    """The scene of a folder, an MTL file, a band or a stack. A file for each band goes before a stack."""
    path = tiles_of(path)[0]
    folder = path if path.is_dir() else path.parent
    is_mtl = path.is_file() and path.suffix.lower() not in (".tif", ".tiff")
    if stack := stack_for(path):
        return _open(parts_of(stack), stack, path if is_mtl else mtl_of(stack), time)
    if not is_mtl and not mtl_files(folder) and "ST_B" in "".join(parts := parts_beside(path)):
        return _open(parts, next(parts[band].path for band in parts if band.startswith("ST_")), None, time)
    return open_landsat(path)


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
    return wanted | ({"quality": header.quality_band} if header.quality_band in parts else {})


def _sample(bands: Mapping[str, Band]) -> dict[str, np.ndarray]:
    """Each band's values in strips spread over the scene, much of which may be fill."""
    strips = list((grid := bands["red"].raster.grid).blocks(_STRIP_ROWS, grid.shape[1]))
    parts: dict[str, list[np.ndarray]] = {name: [] for name in bands}
    for count, index in enumerate(np.argsort((np.arange(len(strips)) * 0.618) % 1), 1):
        for name, values in stored(bands, strips[index]).items():
            fill = (values == 0) | (values == bands[name].raster.nodata) | (values <= -999)
            # Fill that was scaled with the rest has become the offset.
            fill |= ~np.isfinite(values) | np.isclose(values, 149 if name == "thermal" else -0.2)
            parts[name].append(values[~fill])
        if count >= _STRIPS and sum(map(len, parts["thermal"])) >= _ENOUGH:
            break
    return {name: np.concatenate(values) for name, values in parts.items()}


def _is_scaled(band: str, sample: np.ndarray, title: str) -> bool:
    """Whether a Level-2 band holds reflectance or kelvin rather than counts. Anything else is refused."""
    middle = float(np.median(sample))
    if band == "thermal":
        scaled, counts, unit = 170 < middle < 380, sample.max() > 10_000, "kelvin"
        cure = Message("Add 273.15 to °C.") if -100 < middle < 100 else ""
        if sample.dtype == np.int16:
            counts = False
            cure = Message("Signed 16-bit integers cannot hold the counts of a surface above freezing.")
    else:
        scaled, counts = sample.dtype.kind == "f" and -0.2 < middle < 1.6, 4000 <= middle <= 65535
        unit = Message("reflectance from 0 to 1")
        cure = Message("Divide reflectance that is × 10,000 by that number.")
    if not (scaled or counts):
        fault = Message(
            "{title} holds values near {middle:.5g}, which are neither this product's digital numbers nor {unit}. "
            "Export it as stored, or with the product's scale and offset applied.",
            title=title,
            middle=middle,
            unit=unit,
        )
        raise InputError(joined([fault, cure]))
    return bool(scaled)


def _scaled_bands(sample: dict[str, np.ndarray], titles: Mapping[str, str], header: Header) -> frozenset[str]:
    """Which bands hold physical values. A band with none at all leaves no pixel to misread."""
    known = [band for band in BANDS if sample[band].size]
    if header.level2:
        return frozenset(band for band in known if _is_scaled(band, sample[band], titles[band]))
    if "red" in known and np.median(sample["red"]) < 1.6:
        raise InputError(
            "{red} holds reflectance at the top of the atmosphere, not digital numbers. Export the raw Level-1 "
            "collection, or Level-2.",
            red=titles["red"],
        )
    for band in known:
        check_counts(sample[band], titles[band], header.highest_count, band in REFLECTIVE_BANDS)
    return frozenset()


def _open(parts: Parts, main: Path, mtl: Path | None, time: dt.datetime | str | None) -> Scene:
    """`main` is the file that gives the grid and, with no MTL file, the name and the day."""
    notes: list[str] = []
    header = read_header(read_mtl(mtl)) if mtl else None
    places = header.grids if header else []
    rasters = {path: open_joined(path, places, stacked=True) for path in {p.path for p in parts.values()}}
    grid = rasters[main].grid
    header = header or header_without_mtl(parts, main.name, grid, time, notes)
    check_place(header, grid)

    own = _band_names(parts, main.name, header, notes)
    bands = {band: Band(rasters[parts[called].path], parts[called].band) for band, called in own.items()}
    files = list(dict.fromkeys(band.raster.path for band in bands.values()))
    if unlike := [path for path in files if rasters[path].grid != grid]:
        raise InputError(
            "{names} and {name} lie on different grids. Export all bands alike.",
            names=names(unlike),
            name=main.name,
        )
    sample = _sample(bands)
    titles = {b: Message("{band} of {file}", band=own[b], file=bands[b].raster.path.name) for b in bands}
    scaled = _scaled_bands(sample, titles, header)
    constants = header.constants({band: own[band].removeprefix("B") for band in BANDS})
    quality = (own["quality"], sample["quality"]) if "quality" in own else None
    return landsat_scene(header, [mtl, *files] if mtl else files, bands, constants, notes, quality, scaled)
