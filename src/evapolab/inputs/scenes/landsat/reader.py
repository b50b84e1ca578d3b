"""From a Landsat folder to a `Scene`."""

import math
from pathlib import Path

import numpy as np
from rasterio.windows import Window

from evapolab import steps
from evapolab._messages import Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.rasters import Raster
from evapolab.inputs.geo.resampling import whole_pixel_shift
from evapolab.inputs.geo.tiles import open_joined, tile_notes, tiles_of
from evapolab.inputs.scenes.landsat.clouds import SCREENING_NOTE, SpectralScreen, has_bqa_layout
from evapolab.inputs.scenes.landsat.files import find_bands, find_mtl, is_band
from evapolab.inputs.scenes.landsat.header import Header, read_header
from evapolab.inputs.scenes.landsat.image import Band, LandsatImage
from evapolab.inputs.scenes.landsat.mtl import read_mtl
from evapolab.inputs.scenes.scene import BANDS, REFLECTIVE_BANDS, Scene


def open_landsat(path: Path) -> Scene:
    """Open the scene in a folder, or the one that an MTL file or a band belongs to."""
    folder = path if path.is_dir() else path.parent
    given_band = path if is_band(path.name) else None
    mtl_path = find_mtl(folder, given_band) if given_band or path.is_dir() else path
    header = read_header(read_mtl(mtl_path))
    files, numbers, notes = find_bands(folder, header, path)
    constants = header.constants(numbers)
    highest = header.highest_count

    rasters = {band: open_joined(file, header.grids) for band, file in files.items()}
    check_place(header, rasters["red"].grid)
    bands = {band: _on_grid(raster, rasters["red"], notes) for band, raster in rasters.items()}
    for band in BANDS:
        check_counts(_middle(rasters[band]), files[band].name, highest, band in REFLECTIVE_BANDS)
    if any(rasters[band].nodata == highest for band in BANDS):
        notes.append(
            Message(
                "The bands tag {top} as no data, so saturated pixels, if any, are masked as well.",
                top=highest,
            )
        )

    quality = (files["quality"].name, _middle(rasters["quality"])) if "quality" in files else None
    return landsat_scene(header, [mtl_path, *files.values()], bands, constants, notes, quality)


def landsat_scene(
    header: Header,
    files: list[Path],
    bands: dict[str, Band],
    constants: dict[str, float],
    notes: list[str],
    quality: tuple[str, np.ndarray] | None,
    scaled: frozenset[str] = frozenset(),
) -> Scene:
    """`quality` is the name of the quality band and a sample of its values, if there is one."""
    if header.lacks_gains:
        notes.append(
            Doubt("{mtl} has no gains: the usual Landsat 5 radiance limits were used.", mtl=header.mtl.name)
        )
    scales = header.surface_scales() if header.level2 else {}
    screen: str | SpectralScreen = header.quality_band
    if quality is None:
        k1_k2 = None if header.level2 else (constants["k1"], constants["k2"])
        screen = SpectralScreen(scales or _linear_scales(header, constants), k1_k2, header.highest_count)
        notes.append(SCREENING_NOTE)
    elif screen == "QA_PIXEL" and has_bqa_layout(quality[1]):
        screen = "BQA"
        notes.append(
            Message("{name} holds the bits of a Collection 1 BQA, and was read as one.", name=quality[0])
        )
    if any(band.raster.unplaced for band in bands.values()):
        notes = [header.placed_note, *notes]
    files = [tile for file in files for tile in tiles_of(file)]
    return Scene(
        name=header.name,
        sensor=header.sensor,
        platform=header.platform,
        level="surface" if header.level2 else "counts",
        time=header.time,
        sun_elevation=header.sun_elevation,
        grid=bands["red"].raster.grid,
        image=LandsatImage(bands, header.highest_count, screen, scales, scaled),
        constants=constants,
        files=tuple(files),
        notes=(*tile_notes(files), *notes),
        simulated="simulated" in header.mtl.get("ORIGIN").lower(),
    )


def _linear_scales(header: Header, constants: dict[str, float]) -> dict[str, tuple[float, float]]:
    """Scale and offset from counts to reflectance, or to thermal radiance: the steps at counts 0 and 1."""
    counts, cos_zenith = np.array([0.0, 1.0]), math.sin(math.radians(header.sun_elevation))
    dr = steps.inverse_sun_distance(header.time.timetuple().tm_yday)
    scales = {}
    for band in BANDS:
        l_min, l_max, q_min, q_max = (constants[f"{band}_{k}"] for k in ("l_min", "l_max", "q_min", "q_max"))
        value = steps.radiance(counts, l_min, l_max, q_min, q_max)
        if f"{band}_gain" in constants:
            gain, offset = constants[f"{band}_gain"], constants[f"{band}_offset"]
            value = steps.reflectance_from_gains(counts, gain, offset, cos_zenith)
        elif band in REFLECTIVE_BANDS:
            value = steps.reflectance_from_radiance(value, constants[f"{band}_esun"], cos_zenith, dr)
        at_zero, at_one = np.asarray(value).tolist()
        scales[band] = (at_one - at_zero, at_zero)
    return scales


def _on_grid(raster: Raster, red: Raster, notes: list[str]) -> Band:
    """A band on the red band's grid. One with other pixels over the same ground is resampled."""
    grid, own, name = red.grid, raster.grid, raster.path.name
    if own.shape == grid.shape and whole_pixel_shift(raster, grid) == (0, 0):
        return Band(raster)
    slack = 1.5 * max(own.transform.a, grid.transform.a)
    if own.crs != grid.crs or not np.allclose(own.bounds, grid.bounds, rtol=0, atol=slack):
        raise InputError(
            "{name} and {red} differ in CRS or extent. Use the bands of one scene, all cropped and projected alike.",
            name=name,
            red=red.path.name,
        )
    notes.append(
        Message("{name} has another grid than the red band, and was resampled (nearest).", name=name)
    )
    return Band(raster, onto=grid)


def check_place(header: Header, grid: Grid) -> None:
    """Refuse bands that lie outside the corners given in the MTL file."""
    corners = [[f"CORNER_{c}_{axis}_PRODUCT" for c in ("UL", "UR", "LL", "LR")] for axis in ("LON", "LAT")]
    if not all(header.mtl.get(key) for keys in corners for key in keys):
        return
    x, y = grid.from_lonlat(*np.array([[header.mtl.number(key) for key in keys] for keys in corners]))
    left, bottom, right, top = grid.bounds
    if left > max(x) or right < min(x) or bottom > max(y) or top < min(y):
        longitude, latitude = grid.centre
        raise InputError(
            "The bands lie at latitude {latitude:.2f}, longitude {longitude:.2f}, outside the scene that {mtl} "
            "describes. Use the bands' own MTL file, and check their CRS.",
            latitude=latitude,
            longitude=longitude,
            mtl=header.mtl.name,
        )


def _middle(raster: Raster) -> np.ndarray:
    """A sample of the values: a strip through the middle."""
    rows, columns = raster.shape
    window = Window(max(columns // 2 - 1024, 0), rows // 2, min(columns, 2048), min(rows - rows // 2, 32))
    return raster.values(window)


def check_counts(values: np.ndarray, title: str, highest: int, reflective: bool) -> None:
    """Refuse a band that holds something other than digital numbers."""
    values = values[(values > 0) & (values != 255) & (values != 65535)]
    if not values.size:
        return
    # 16-bit products put zero reflectance at 5000 or above, and the darkest water is not far below that.
    # Thermal counts are as low as this over high cloud, so there it takes all of them.
    if highest > 255 and reflective:
        too_low = np.median(values) < 4000
    else:
        too_low = values.max() < (2 if highest == 255 else 1000)
    if too_low or values.min() > highest:
        raise InputError(
            "{title} holds values near {median:.4g}, which are not this product's digital numbers. Use the bands "
            "as downloaded, not converted or stretched. Reflectance that is already scaled, such as × 10,000, goes "
            "to make_scene as 0 to 1.",
            title=title,
            median=np.median(values),
        )
