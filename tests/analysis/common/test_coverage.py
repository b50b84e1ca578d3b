"""Fields on a grid, against hand calculations and exactextract's own statistics."""

import datetime as dt
import math

import geopandas
import numpy as np
import pytest
import shapely
from affine import Affine
from pytest import approx
from rasterio.crs import CRS

import evapolab as ev
from evapolab.analysis import by_polygon, water_volume
from evapolab.analysis.common import coverage
from evapolab.analysis.common.fields import read_fields
from evapolab.inputs.geo.grid import Grid
from evapolab.model.engine.rules import Quantity
from evapolab.model.results.layer_sets import Maps

from scene_files import write_scene

X, Y, UTM = 500_000, 8_000_000, CRS.from_epsg(32722)
METRES = Affine(30, 0, X, 0, -30, Y)
COLUMNS = np.tile(np.arange(10.0) * 10, (10, 1))  # 0 mm in the first column, 10 in the next, and so on


class Total(Maps):
    layers, date = ("et_total",), dt.date(2021, 7, 1)

    def __init__(self, values, transform=METRES, crs=UTM):
        super().__init__("given", Grid(crs, transform, values.shape), True, {}, 1000)
        self.values = values.astype(np.float32)

    def label(self):
        return self.name

    def describe(self, name):
        return Quantity("ET", "Total ET", "mm")

    def reader(self, names):
        return lambda window: {"et_total": self.values[window.toslices()]}


def box(left, top, right, bottom):
    """Metres from the grid's first corner."""
    return shapely.box(X + left, Y - bottom, X + right, Y - top)


def frame(*shapes, **columns):
    return geopandas.GeoDataFrame(columns, geometry=list(shapes), crs=UTM)


@pytest.fixture(params=["exactextract", "shapely"])
def either_library(request, monkeypatch):
    if request.param == "shapely":
        monkeypatch.setattr(coverage, "find_spec", lambda name: None)
    monkeypatch.setattr(coverage, "_BLOCK", 4)


@pytest.mark.usefixtures("either_library")
@pytest.mark.parametrize("crs", [UTM, 4326])
def test_volumes_by_hand(crs):
    values = COLUMNS.copy()
    values[9, 1] = np.nan
    shapes = {
        "plot": (box(40, 40, 140, 140), 1, (20 * 10 + 30 * 20 + 30 * 30 + 20 * 40) / 100, 100),
        "strip": (box(48, 0, 72, 250), 0.6, 15, 100),
        "corner": (box(61, 1, 63, 6), 0.001, 20, 100),
        "a quarter on the grid": (box(270, 0, 390, 100), 1.2, 90, 25),
        "half clouded": (box(30, 270, 90, 300), 0.18, 20, 50),
        "ring": (box(0, 0, 150, 150) - box(30, 30, 60, 60), 2.16, (5 * 100 - 10) / 24, 100),
    }
    fields = frame(*(row[0] for row in shapes.values()), name=list(shapes)).to_crs(crs)
    table = water_volume(Total(values), fields).set_index("zone")
    for name, (_, hectares, mm, percent) in shapes.items():
        found = table.loc[name, ["area_ha", "et_mm", "known_percent", "volume_m3"]].tolist()
        assert found == approx([hectares, mm, percent, 10 * mm * hectares], rel=1e-5), name


@pytest.mark.usefixtures("either_library")
def test_which_pixels_the_other_statistics_describe():
    table = by_polygon(Total(COLUMNS), frame(box(25, 0, 155, 30), box(25, 0, 35, 30)), "et_total")
    found = table[["n", "min", "max", "median", "std"]].to_numpy()
    assert found == approx(np.array([[4, 0, 50, 25, (500 / 3) ** 0.5], [2, 0, 10, 5, 50**0.5]]))


def test_against_exactextract_across_blocks(monkeypatch):
    from exactextract import exact_extract
    from exactextract.raster import NumPyRasterSource

    monkeypatch.setattr(coverage, "_BLOCK", 16)
    random = np.random.default_rng(0)
    values = np.where(random.random((60, 60)) < 0.2, np.nan, random.random((60, 60))).astype(np.float32)
    centres = shapely.points(X + random.uniform(0, 1800, 40), Y - random.uniform(0, 1800, 40))
    fields = frame(*shapely.buffer(centres, random.uniform(60, 900, 40)))
    source = NumPyRasterSource(values, X, Y - 1800, X + 1800, Y)
    theirs = exact_extract(source, fields, ["mean", "min", "max", "count"], output="pandas")
    calls = []
    with ev.execution(progress=lambda *call: calls.append(call)):
        ours = by_polygon(Total(values), fields, "et_total")
    assert ours[["mean", "min", "max"]].to_numpy() == approx(theirs[["mean", "min", "max"]].to_numpy())
    assert ours["clear_ha"].to_numpy() == approx(0.09 * theirs["count"].to_numpy())
    assert ours["area_ha"].to_numpy() == approx(fields.area.to_numpy() / 1e4)
    assert calls[-1] == ("Reading the fields", 16, 16)


def test_one_coverage_serves_many_layers():
    placed = coverage.Coverage(read_fields(frame(box(15, 0, 60, 30))), Total(COLUMNS).grid)
    ((pixels, values),) = placed.read(lambda pixels: pixels.take(COLUMNS[pixels.window.toslices()]))
    means = [pixels.summed(layer).item() / 1350 for layer in (values, pixels.take(np.float32(7)))]
    assert [*means, placed.covered.item()] == approx([20 / 3, 7, 1350])


def test_a_date_that_misses_the_fields_leaves_them_unknown():
    away = Total(COLUMNS, Affine(30, 0, X + 9000, 0, -30, Y))
    table = water_volume([Total(COLUMNS), away], frame(box(0, 0, 100, 100)))
    assert table["known_percent"].tolist() == [100, 0] and table["volume_m3"].isna().tolist() == [False, True]
    assert table["area_ha"].tolist() == approx([1, 1 / 0.9996**2])  # UTM's scale on its central meridian
    with pytest.raises(ev.InputError, match="No polygon overlaps"):
        water_volume(away, frame(box(0, 0, 100, 100)))


def test_areas_on_a_grid_in_degrees():
    total = Total(COLUMNS, Affine(0.001, 0, 10, 0, -0.001, 60.005), CRS.from_epsg(4326))
    table = water_volume(total, shapely.box(10.005, 59.995, 10.025, 60.005))
    # At 60°, a degree is 55,800 m along the parallel and 111,412 m along the meridian.
    assert table[["area_ha", "known_percent"]].iloc[0].tolist() == approx(
        [0.02 * 558 * 11.1412, 25], rel=1e-4
    )


def test_a_region_far_larger_than_the_grid_is_measured_on_the_globe():
    on_a_sphere = 6371.0**2 * math.radians(40) * (math.sin(math.radians(6)) + math.sin(math.radians(34)))
    found = water_volume(Total(COLUMNS), shapely.box(-74, -34, -34, 6))["area_ha"].item()
    assert found == approx(100 * on_a_sphere, rel=0.005)


def test_overlapping_parts_get_no_hole(tmp_path):
    pivots = shapely.MultiPolygon([shapely.Point(X + x, Y - 150).buffer(60, 256) for x in (100, 160)])
    union = 60**2 * (4 * math.pi / 3 + 3**0.5 / 2)  # two circles, each through the other's centre
    assert water_volume(Total(COLUMNS), pivots)["area_ha"].item() == approx(union / 1e4, rel=1e-4)

    folder = write_scene(tmp_path / "scene")
    left, _, _, top = ev.open_scene(folder).grid.bounds
    parts = [shapely.box(left + x, top - 90, left + x + 120, top) for x in (0, 60)]
    scene = ev.open_scene(folder, aoi=shapely.MultiPolygon(parts))
    assert scene.grid.shape == (3, 6) and not scene.image.read(scene.grid.window)["mask"].any()


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
def test_a_feature_with_no_geometry_renumbers_nothing(tmp_path, suffix):
    path = tmp_path / f"fields.{suffix}"
    frame(box(0, 0, 30, 30), None, box(30, 0, 60, 30), plot=[7, None, 9]).to_file(path)
    assert water_volume(Total(COLUMNS), path)["zone"].tolist() == ["polygon 1", "polygon 3"]
    assert water_volume(Total(COLUMNS), path, name="plot")["zone"].tolist() == ["7", "9"]
