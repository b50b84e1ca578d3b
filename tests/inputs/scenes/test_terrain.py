import numpy as np
import pytest
import rasterio
from affine import Affine
from pyproj import Transformer
from rasterio.warp import Resampling, reproject

from evapolab.errors import InputError
from evapolab.inputs.geo import resampling as alignment
from evapolab.inputs.scenes.opening import open_scene

from scene_files import CRS, SHAPE, TRANSFORM, in_blocks, write_raster, write_scene

DEGREES = Affine(0.0003, 0, -39.01, 0, -0.0003, -7.23)


def layer(scene, name):
    return scene.ancillary[name].read(scene.grid.window)[name]


def plane(x, y):
    """Rises 0.3 to the east and 0.4 to the north: slope atan 0.5, facing 180° + atan(3/4)."""
    return 2000 + 0.3 * (x - 500_000) + 0.4 * (y - 9_200_000)


@pytest.fixture
def folder(tmp_path):
    return write_scene(tmp_path / "scene")


def test_a_plane_in_degrees_keeps_its_height_slope_and_aspect(folder, tmp_path):
    lonlat = DEGREES * np.meshgrid(np.arange(100) + 0.5, np.arange(100) + 0.5)
    z = plane(*Transformer.from_crs(4326, CRS, always_xy=True).transform(*lonlat))
    scene = open_scene(folder, dem=write_raster(tmp_path / "z.tif", z, "EPSG:4326", DEGREES))
    np.testing.assert_allclose(layer(scene, "elevation"), plane(*np.meshgrid(*scene.grid.axes())), atol=0.01)
    np.testing.assert_allclose(layer(scene, "slope"), 26.565, atol=0.01)
    np.testing.assert_allclose(layer(scene, "aspect"), 216.870, atol=0.01)
    assert scene.files[-1].name == "z.tif" and not any("DEM" in note for note in scene.notes)


@pytest.mark.parametrize("name", ["elevation", "slope", "aspect", "land_cover"])
def test_values_depend_on_neither_window_nor_area(folder, tmp_path, monkeypatch, name):
    z = np.random.default_rng(0).integers(100, 200, (100, 100), np.int16)
    z[40, 50] = -32768
    path = write_raster(tmp_path / "z.tif", z, "EPSG:4326", DEGREES)
    scene = open_scene(folder, path, path)
    whole = layer(scene, name)
    assert whole.dtype == np.float32
    np.testing.assert_array_equal(in_blocks(scene.ancillary[name], name, scene.grid, 13), whole)
    monkeypatch.setattr(alignment, "MAX_PIXELS_A_READ", 200)
    part = open_scene(folder, path, path, aoi=(500_090, 9_199_400, 500_600, 9_199_850))
    np.testing.assert_array_equal(layer(part, name), whole[5:20, 3:20])


def test_voids_and_missing_cover_are_nan_with_a_note(folder, tmp_path):
    z = plane(*(TRANSFORM * np.meshgrid(np.arange(25), np.arange(40))))
    z[7, 8] = -9999
    scene = open_scene(folder, dem=write_raster(tmp_path / "z.tif", z))
    missing = np.zeros(SHAPE, bool)
    missing[7, 8] = missing[:, 25:] = True
    np.testing.assert_array_equal(np.isnan(layer(scene, "elevation")), missing)
    np.testing.assert_allclose(layer(scene, "slope"), np.where(missing, np.nan, 26.565), atol=0.01)
    assert "no value on 50." in scene.notes[-1]


def test_untagged_zero_fill_gets_a_note(folder, tmp_path):
    z = np.full(SHAPE, 700, "int16")
    z[:5] = 0
    assert "0 m" in open_scene(folder, dem=write_raster(tmp_path / "z.tif", z)).notes[-1]


def test_classes_are_not_blended(folder, tmp_path):
    classes = np.random.default_rng(0).choice(np.uint8([3, 15, 39]), (100, 100))
    scene = open_scene(folder, land_cover=write_raster(tmp_path / "c.tif", classes, "EPSG:4326", DEGREES))
    assert set(layer(scene, "land_cover").flat) == {3, 15, 39}


@pytest.mark.parametrize("option", ["dem", "land_cover"])
def test_no_overlap(folder, tmp_path, option):
    with pytest.raises(InputError, match="does not overlap"):
        open_scene(folder, **{option: write_raster(tmp_path / "z.tif", np.ones(SHAPE), "EPSG:32618")})


def test_a_real_dem_agrees_with_gdal(data):
    folder = data / "landsat/sudan-oli-2014"
    scene = open_scene(folder, dem=folder / "dem_dal.tif")
    warped, grid = np.zeros(scene.grid.shape, np.float32), scene.grid
    with rasterio.open(folder / "dem_dal.tif") as file:
        target = {"dst_transform": grid.transform, "dst_crs": grid.crs, "resampling": Resampling.bilinear}
        reproject(rasterio.band(file, 1), warped, **target)
    np.testing.assert_allclose(layer(scene, "elevation")[9:-9, 9:-9], warped[9:-9, 9:-9], atol=0.1)


def test_an_srtm_tile(folder, tmp_path):
    np.full((1201, 1201), 412, ">i2").tofile(tmp_path / "S08W039.hgt")
    assert (layer(open_scene(folder, dem=tmp_path / "S08W039.hgt"), "elevation") == 412).all()


@pytest.mark.parametrize(
    ("side", "metres", "complaint"),
    [(400_000, 30, "too large"), (200_000, 0.01, "Resample it to about 30 m")],
)
def test_a_dem_that_claims_too_many_pixels(folder, tmp_path, side, metres, complaint):
    place = {"crs": CRS, "transform": TRANSFORM * Affine.scale(metres / 30), "width": side, "height": side}
    blocks = {"tiled": True, "blockxsize": 4096, "blockysize": 4096, "sparse_ok": True}
    rasterio.open(tmp_path / "z.tif", "w", "GTiff", count=1, dtype="int16", **place, **blocks).close()
    with pytest.raises(InputError, match=complaint):
        open_scene(folder, dem=tmp_path / "z.tif")
