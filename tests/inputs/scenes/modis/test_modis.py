"""MODIS files: the real ones a layer at a time, and whole scenes on simulated granules."""

import datetime as dt
import pickle
import shutil
import zipfile

import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from pytest import approx

import evapolab as ev
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.scenes.modis import files
from evapolab.inputs.scenes.modis.granules import read_granule
from evapolab.inputs.scenes.modis.image import ModisImage
from evapolab.inputs.scenes.modis.mod16 import read_mod16
from evapolab.inputs.scenes.modis.mosaic import Mosaic

from scene_files import in_blocks, pixels, write_raster

HDF4Error = pytest.importorskip("pyhdf.error").HDF4Error
SD = pytest.importorskip("pyhdf.SD").SD
REGION = ev.samples.load("cerrado-modis")
DAY = REGION.folder / "SIM_MODIS_20210721"
AOI = (-49.8, -17.9, -49.5, -17.6)


def stored(path, name):
    return SD(str(path)).select(name).get()


@pytest.mark.parametrize(
    ("pattern", "about", "name", "own", "scale", "offset", "fill"),
    [
        ("MOD09GA*", ("09GA", "2008-10-22", "h14v17"), "b2", "sur_refl_b02_1", 1e-4, 0, -28672),
        ("MOD09GA*", ("09GA", "2008-10-22", "h14v17"), "sun_zenith", "SolarZenith_1", 0.01, 0, -32767),
        ("MOD09A1*", ("09A1", "2017-07-12", "h18v04"), "b7", "sur_refl_b07", 1e-4, 0, -28672),
        ("MOD11A1.hdf", ("11A1", "2019-11-01", "h14v09"), "lst", "LST_Day_1km", 0.02, 0, 0),
        ("MOD11A1.hdf", ("11A1", "2019-11-01", "h14v09"), "view_angle", "Day_view_angl", 1, -65, 255),
        ("MOD11A1.hdf", ("11A1", "2019-11-01", "h14v09"), "emissivity_31", "Emis_31", 0.002, 0.49, 0),
        ("*GQ*b01_1.tif", ("09GQ", "2017-09-27", "h19v04"), "b1", None, 1e-4, 0, -28672),
        ("*GQ*b02_1.tif", ("09GQ", "2017-09-27", "h19v04"), "b2", None, 1e-4, 0, -28672),
        ("*GQ*QC*.tif", ("09GQ", "2017-09-27", "h19v04"), "qc_250m", None, 1, 0, -1),
        ("*LST_Day*.tif", ("11A1", "2020-05-12", ""), "lst", None, 0.02, 0, 0),
        ("*QC_Day*.tif", ("11A1", "2020-05-12", ""), "qc_day", None, 1, 0, -999),
    ],
)
def test_real_files(data, pattern, about, name, own, scale, offset, fill):
    path = next((data / "modis").glob(pattern))
    granule = read_granule(path)
    assert (granule.code, str(granule.date), granule.tile) == about
    raw = stored(path, own) if own else rasterio.open(path).read(1)
    known, values = raw != fill, granule.values(name)
    assert known.any() and not (values[~known] >= 0).any()
    np.testing.assert_allclose(values[known], raw[known] * float(scale) + offset, rtol=1e-6, atol=1e-7)


def test_a_real_gdal_conversion(data, tmp_path):
    zipfile.ZipFile(data / "modis" / "2021222.zip").extractall(tmp_path)
    with pytest.raises(ev.InputError, match="start its name with the product and the date"):
        ev.open_scene(data / "modis" / "2021222.zip")
    for path in list(tmp_path.iterdir()):
        path.rename(path.with_name(f"MOD09GA_A2021222_{path.name}"))
    path = next(tmp_path.glob("*b01_1.tif"))
    granule, raw = read_granule(path), rasterio.open(path).read(1)
    assert granule.date == dt.date(2021, 8, 10) and list(granule.layers) == ["b1"]
    np.testing.assert_allclose(granule.values("b1")[raw > -101], raw[raw > -101] / 10_000, rtol=1e-6)
    with pytest.raises(ev.InputError, match="needs MOD11A1"):
        ev.open_scene(tmp_path)


def test_real_temperatures_over_brazil_keep_code_65_and_their_hour(data):
    granule = read_granule(data / "modis" / "MOD11A1.hdf")
    layer = granule.layers["lst"]
    grid = Grid(layer.crs, layer.transform, layer.shape)

    mask = ModisImage((granule,), grid, 305)._mask(Mosaic([granule], grid, grid.window), aqua=False)
    qc = stored(granule.path, "QC_Day")
    assert (qc == 65).any() and not mask[(qc == 65) | (qc == 0)].any()
    assert (mask[qc == 2] == ev.Quality.CLOUD).all()


def test_mismatched_real_files_are_refused_by_name(data):
    reflectance, temperature = next((data / "modis").glob("MOD09GA*")), data / "modis" / "MOD11A1.hdf"
    with pytest.raises(ev.InputError, match=r"MOD09GA.*2008-10-22.*MOD11A1\.hdf.*2019-11-01"):
        ev.open_scene([reflectance, temperature])
    with pytest.raises(ev.InputError, match=r"2008-10-22.*needs MOD11A1.*MOD11A1\.hdf"):
        ev.open_scene(reflectance)


def test_a_pixel_comes_from_its_own_place_in_each_product():
    scene = ev.open_scene(DAY, aoi=AOI)
    ga, gq, lst = sorted(DAY.iterdir())
    layer, image = read_granule(gq).layers["b1"], scene.image.read(scene.grid.window)
    x, y = Transformer.from_crs(scene.grid.crs, layer.crs, always_xy=True).transform(*scene.grid.xy(70, 40))
    column, row = map(int, ~layer.transform * (x, y))
    fine, half, whole = (row, column), (row // 2, column // 2), (row // 4, column // 4)
    expected = {
        "red": stored(gq, "sur_refl_b01_1")[fine] / 1e4,
        "blue": stored(ga, "sur_refl_b03_1")[half] / 1e4,
        "nir2": stored(ga, "sur_refl_b05_1")[half] / 1e4,
        "thermal": stored(lst, "LST_Day_1km")[whole] * 0.02,
        "emissivity": (int(stored(lst, "Emis_31")[whole]) + int(stored(lst, "Emis_32")[whole])) * 0.001
        + 0.49,
        "cos_zenith": np.cos(np.radians(stored(ga, "SolarZenith_1")[whole] / 100)),
        "utc_hour": stored(lst, "Day_view_time")[whole] / 10
        - scene.grid.to_lonlat(*scene.grid.xy(70, 40))[0] / 15,
    }
    assert {name: image[name][70, 40] for name in expected} == approx(expected, rel=1e-5)
    assert scene.grid.crs.to_epsg() == 32722 and scene.grid.pixel_metres == (250, 250) and scene.simulated
    assert scene.time.hour + scene.time.minute / 60 == approx(expected["utc_hour"], abs=0.15)
    np.testing.assert_array_equal(in_blocks(scene.image, "thermal", scene.grid, 37), image["thermal"])
    assert ev.open_scene([ga, lst], aoi=AOI).grid.pixel_metres == (500, 500)


def export(folder, rename=lambda name: name, split=False):
    """The simulated day as one GeoTIFF a layer, perhaps cut into a western and an eastern tile."""
    folder.mkdir()
    for path in DAY.iterdir():
        for layer in read_granule(path).layers.values():
            values = stored(path, layer.part)
            edge = values.shape[1] // 2
            parts = {".h13v10": (0, edge), ".h14v10": (edge, None)} if split else {"": (0, None)}
            for tile, (start, stop) in parts.items():
                name = rename(f"{path.name[:7]}.061{tile}_{layer.part}_doy2021202_aid0001.tif")
                moved = layer.transform * layer.transform.translation(start, 0)
                write_raster(folder / name, values[:, start:stop], layer.crs, moved)
    return folder


def test_exported_tiles_are_mosaicked(tmp_path):
    scenes = ev.open_scene(DAY, aoi=AOI), ev.open_scene(export(tmp_path / "tiles", split=True), aoi=AOI)
    whole, joined = (scene.image.read(scene.grid.window) for scene in scenes)
    for name in whole.keys() - {"thermal_cell"}:
        np.testing.assert_array_equal(joined[name], whole[name])
    assert len(np.unique(joined["thermal_cell"])) == len(np.unique(whole["thermal_cell"]))
    for path in (tmp_path / "tiles").glob("MOD11*h14v10*"):
        path.unlink()
    with pytest.raises(ev.InputError, match=r"same tiles.*h14v10"):
        ev.open_scene(tmp_path / "tiles")


def test_aqua_composites_and_scaled_exports(tmp_path):
    aqua = export(tmp_path / "aqua", lambda name: name.replace("MOD", "MYD"))
    band = next(aqua.glob("*b06*"))
    with rasterio.open(band) as file:
        values, place = file.read(1), (file.crs, file.transform)
    write_raster(band, np.full_like(values, -28672), *place)
    scene = ev.open_scene(aqua, aoi=AOI)
    image = scene.image.read(scene.grid.window)
    assert scene.platform == "Aqua" and not image["mask"].any()
    np.testing.assert_allclose(image["swir1"], (image["nir2"] + image["swir2"]) / 2)
    write_raster(band, values / 10_000, *place)
    with pytest.raises(ev.InputError, match="scaled values"):
        ev.open_scene(aqua)

    codes = {"09GA": "09A1", "09GQ": "09Q1", "11A1": "11A2"}
    composite = ev.open_scene(
        export(tmp_path / "eight", lambda name: name.replace(name[3:7], codes[name[3:7]]))
    )
    assert composite.time.date() == dt.date(2021, 7, 25) and any(
        "no single overpass" in n for n in composite.notes
    )


def test_one_granule_finds_its_partners_among_other_dates(tmp_path):
    for folder in (DAY, REGION.folder / "SIM_MODIS_20210612"):
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    scene = ev.open_scene(next(tmp_path.glob("MOD11A1.A2021163*")), aoi=AOI)
    assert len(scene.files) == 3 and (scene.image.read(scene.grid.window)["mask"] & ev.Quality.CLOUD).any()
    with pytest.raises(ev.InputError, match="run a series"):
        ev.open_scene(tmp_path)
    next(tmp_path.glob("MOD09GA.A2021163*")).write_bytes(b"cut short")
    series = ev.run_series(tmp_path, REGION.weather, "sebal", aoi=AOI)
    assert len(series) == 1 and series.skipped["reason"].str.contains("damaged").any()


def test_mod16_sums_with_its_codes_masked():
    path = min(REGION.mod16.iterdir())
    layer, raw = read_granule(path).layers["et"], stored(path, "ET_500m")
    et = read_mod16(REGION.mod16, Grid(layer.crs, layer.transform, layer.shape))
    assert (raw > 32760).any() and set(et["days"].values) == {8}
    np.testing.assert_allclose(et[0], np.where(raw > 32760, np.nan, raw / 10), rtol=1e-6)


def test_only_the_area_of_a_real_tile_is_read(data, monkeypatch):
    granule, regions, read = read_granule(data / "modis" / "MOD11A1.hdf"), set(), files._data_set
    monkeypatch.setattr(files, "_data_set", lambda *given: regions.add(given[-1]) or read(*given))
    layer, raw = granule.layers["lst"], stored(granule.path, "LST_Day_1km")
    part = rasterio.windows.Window(200, 800, 60, 40)
    grid = Grid(layer.crs, layer.transform, layer.shape).crop(part)
    for window in grid.blocks(25):
        expected = raw[part.toslices()][window.toslices()]
        values = Mosaic([granule], grid, window).read("temperature", "lst")
        np.testing.assert_allclose(values, np.where(expected, expected * 0.02, np.nan), rtol=1e-6)
    (region,) = regions
    assert raw[part.toslices()].any() and region.width * region.height < 2 * grid.size


def test_a_path_with_accents_that_the_library_cannot_open(tmp_path, monkeypatch):
    def plain_only(name):
        if not name.isascii():
            raise HDF4Error("no such file")
        return SD(name)

    expected = pixels(DAY, aoi=AOI)["thermal"]
    monkeypatch.setattr("pyhdf.SD.SD", plain_only)
    scene = ev.open_scene(shutil.copytree(DAY, tmp_path / "Goiás"), aoi=AOI)
    image = pickle.loads(pickle.dumps(scene.image))
    np.testing.assert_array_equal(image.read(scene.grid.window)["thermal"], expected)


def test_a_path_with_accents(tmp_path):
    folder = shutil.copytree(DAY, tmp_path / "João" / "área 1")
    np.testing.assert_array_equal(pixels(folder, aoi=AOI)["thermal"], pixels(DAY, aoi=AOI)["thermal"])


def test_overlapping_exports_fill_each_other(tmp_path):
    for path in list(export(tmp_path / "both").glob("*LST_Day*")):
        with rasterio.open(path) as file:
            values, place = file.read(1), (file.crs, file.transform)
        west = np.arange(values.shape[1]) < values.shape[1] // 2
        write_raster(path, values * west, *place)
        write_raster(path.with_stem(f"{path.stem}_east"), np.where(west, 9999, values), *place, nodata=9999)
    whole, joined = pixels(DAY, aoi=AOI), pixels(tmp_path / "both", aoi=AOI)
    np.testing.assert_array_equal(joined["thermal"], whole["thermal"])
    pairs = set(zip(joined["thermal_cell"].flat, whole["thermal_cell"].flat, strict=True))
    assert len(pairs) == len(np.unique(whole["thermal_cell"])) == len(np.unique(joined["thermal_cell"]))


def test_earth_engine_names_with_zero_for_fill_and_no_optional_layer(tmp_path):
    ga, _, lst = sorted(DAY.iterdir())
    layer = read_granule(ga).layers["b1"]
    bands = np.stack([stored(ga, f"sur_refl_b0{band}_1") for band in range(1, 8)])
    bands[:, : layer.shape[0] // 2] = 0
    place = layer.shape[1], layer.shape[0], 7, layer.crs, layer.transform, bands.dtype
    with rasterio.open(tmp_path / "MOD09GA_2021_07_21.tif", "w", "GTiff", *place) as file:
        file.write(bands)
        file.descriptions = [f"sur_refl_b0{band}" for band in range(1, 8)]
    layer = read_granule(lst).layers["lst"]
    name = tmp_path / "MOD11A1_2021_07_21.LST_Day_1km.tif"
    write_raster(name, stored(lst, "LST_Day_1km"), layer.crs, layer.transform)
    scene = ev.open_scene(tmp_path, aoi=AOI)
    image, whole = scene.image.read(scene.grid.window), pixels([ga, lst], aoi=AOI)
    assert (image["mask"][0] == ev.Quality.NO_DATA).all() and any("Emis_31" in n for n in scene.notes)
    np.testing.assert_array_equal(image["swir2"][-1], whole["swir2"][-1])
    assert np.isnan(image["emissivity"]).all() and (image["view_zenith"][-1] == 0).all()


def test_the_sun_is_the_median_of_the_angle_layer():
    zenith = np.median(stored(min(DAY.iterdir()), "SolarZenith_1")) / 100
    assert ev.open_scene(DAY).sun_elevation == approx(90 - zenith, abs=0.1)


def test_scaled_mod16_is_refused(tmp_path):
    layer = read_granule(min(REGION.mod16.iterdir())).layers["et"]
    write_raster(
        tmp_path / "MOD16A2GF_2021-07-20_ET.tif", np.full(layer.shape, 23.4), layer.crs, layer.transform
    )
    with pytest.raises(ev.InputError, match="scaled values"):
        read_mod16(tmp_path, Grid(layer.crs, layer.transform, layer.shape))
