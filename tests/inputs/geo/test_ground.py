"""Areas, slopes and aspects are those on the ground, in any projection."""

import numpy as np
import pytest
import shapely
from affine import Affine
from pyproj import Geod, Transformer
from pytest import approx
from rasterio.crs import CRS

import evapolab as ev
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.geo.ground import Ground

from scene_files import write_raster

BANDS = {"blue": 0.03, "green": 0.06, "red": 0.04, "nir": 0.4, "swir1": 0.2, "swir2": 0.09, "thermal": 300}
AIR = {"air_temperature": 25, "relative_humidity": 40, "wind_speed": 2}
PLACE = (-119.7, 36.8)
# Each with the size of a pixel: Web Mercator, degrees, sinusoidal, US feet, UTM in and far outside its zone.
GRIDS = [
    ("EPSG:3857", 40),
    ("EPSG:4326", 0.0003),
    ("+proj=sinu +R=6371007.181", 30),
    ("EPSG:2228", 100),
    ("EPSG:32611", 30),
    ("EPSG:32614", 30),
]


def grid_round(crs, cell, place=PLACE, shape=(30, 30)):
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(*place)
    corner = Affine(cell, 0, x - cell * shape[1] / 2, 0, -cell, y + cell * shape[0] / 2)
    return Grid(CRS.from_user_input(crs), corner, shape)


def scene_on(grid, **more):
    bands = {band: np.full(grid.shape, value) for band, value in BANDS.items()}
    return ev.make_scene(bands, "2021-07-15 18:40Z", crs=grid.crs, transform=grid.transform, **more)


@pytest.mark.parametrize(("crs", "cell"), GRIDS)
def test_slope_and_aspect_of_a_plane(tmp_path, crs, cell):
    """It rises 0.3 to the east and 0.4 to true north: slope atan 0.5, facing 180° + atan(3/4)."""
    grid = grid_round(crs, cell)
    local = f"+proj=aeqd +lon_0={PLACE[0]} +lat_0={PLACE[1]} +datum=WGS84"
    east, north = Transformer.from_crs(crs, local, always_xy=True).transform(*np.meshgrid(*grid.axes()))
    dem = write_raster(tmp_path / "z.tif", 2000 + 0.3 * east + 0.4 * north, grid.crs, grid.transform)
    found = scene_on(grid, dem=dem).ancillary["slope"].read(grid.window)
    np.testing.assert_allclose(found["slope"], 26.565, atol=0.02)
    np.testing.assert_allclose(found["aspect"], 216.870, atol=0.02)
    assert found["slope"].dtype == found["aspect"].dtype == np.float32


@pytest.mark.parametrize(("crs", "cell"), GRIDS)
def test_area_is_that_of_the_outline_on_the_ellipsoid(crs, cell):
    grid = grid_round(crs, cell)
    outline = grid.to_lonlat(*np.array(shapely.box(*grid.bounds).exterior.xy))
    expected = Geod(ellps="WGS84").polygon_area_perimeter(*outline)[0]
    assert Ground(grid).square_metres(grid.window).sum() == approx(expected, rel=7e-4)
    assert np.prod(grid.pixel_metres) * grid.size == approx(expected, rel=7e-4)


def test_utm_keeps_its_stated_pixels_to_the_edge_of_its_zone():
    grid = grid_round("EPSG:32622", 30, (-48.0, 0.0), (7700, 7700))
    assert grid.pixel_metres == (30, 30) and Ground(grid).is_true_to_scale


def test_zones_of_a_tall_scene_in_degrees(tmp_path):
    """A cell of 1° is 12,308 km² beside the equator and 6,123 km² north of 60° (on WGS84)."""
    grid = Grid(CRS.from_epsg(4326), Affine(0.25, 0, -120, 0, -0.25, 61), (244, 4))
    classes = np.full(grid.shape, 4, "uint8")
    classes[:4], classes[-4:] = 3, 15
    scene = scene_on(grid, land_cover=write_raster(tmp_path / "c.tif", classes, grid.crs, grid.transform))
    run = ev.run(
        scene, ev.read_weather(AIR, latitude=30.5, longitude=-119.5, wind_height=2, elevation=100), "sebal"
    )
    by_class = ev.analysis.by_class(run, "red", pure=False).set_index("zone")
    assert by_class.loc[["pasture", "forest"], "area_ha"].tolist() == approx([1_230_846, 612_314], rel=2e-4)
    field = ev.analysis.by_polygon(run, shapely.box(-120, 60, -119, 61), "red").iloc[0]
    assert [field["area_ha"], field["clear_ha"]] == approx([612_314] * 2, rel=2e-4)
    point = ev.analysis.by_point(run, {"north": (-119.6, 60.6)}, "red").iloc[0]
    assert point["area_ha"] == approx(612_314 * 9 / 16, rel=0.005)
