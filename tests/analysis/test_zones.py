"""Statistics by class, polygon and point."""

import shutil
from pathlib import Path

import geopandas
import numpy as np
import pytest
import rasterio
import shapely
from affine import Affine
from pytest import approx
from scipy.ndimage import binary_erosion

import evapolab as ev
from evapolab.analysis import by_class, by_month, by_point, by_polygon, total_et, water_volume
from evapolab.analysis.zones import statistics
from evapolab.inputs.scenes.legends import read_legend

from scene_files import TRANSFORM, write_raster, write_scene

OLD_SERIES = Path(__file__).parents[1] / "fixtures" / "saved-series-format-1"


@pytest.fixture(scope="module")
def run(cerrado):
    return ev.run(cerrado.scene, cerrado.weather, "sebal")


def test_statistics_by_hand():
    found = statistics(np.array([1, 2, 2, 7, np.nan]))
    assert found == approx(
        {"n": 4, "min": 1, "max": 7, "mean": 3, "median": 2, "mode": 2, "std": (22 / 3) ** 0.5}
    )


@pytest.mark.parametrize("survey_pixels", [1_000_000, 20_000])
def test_classes_use_pure_pixels(run, survey_pixels):
    cane = run["land_cover"].values == 20
    run = run.with_settings(survey_pixels=survey_pixels)
    for pure, pixels in ((True, binary_erosion(cane, np.ones((3, 3)))), (False, cane)):
        row = by_class(run, "ndvi", pure=pure).set_index("zone").loc["sugar cane"]
        assert (row["n"], row["mean"]) == approx((pixels.sum(), run["ndvi"].values[pixels].mean()))
        assert row["clear_ha"] == approx(0.09 * pixels.sum()) and row["simulated"]


def test_polygons_in_another_crs_and_points(run):
    left, _, _, top = run.grid.bounds
    shapes = [
        shapely.box(left + 300, top - 900, left + 1200, top - 600),
        shapely.box(left - 900, top, left - 600, top + 90),
    ]
    fields = geopandas.GeoDataFrame({"nome": ["a", "beyond"]}, geometry=shapes, crs=run.grid.crs).to_crs(4326)
    table = by_polygon(run, fields, ["et_daily", "ts"]).set_index(["zone", "layer"])
    assert table["mean"]["a", "ts"] == approx(float(run["ts"][20:30, 10:40].mean()))
    assert table["n"].to_dict() == {
        ("a", "et_daily"): 300,
        ("a", "ts"): 300,
        ("beyond", "et_daily"): 0,
        ("beyond", "ts"): 0,
    }
    with pytest.raises(ev.InputError, match="Did you mean 'nome'"):
        by_polygon(run, fields, name="name")

    xy = run.grid.xy(50, 60)
    points = by_point(run, {"xy": xy, "degrees": run.grid.to_lonlat(*xy)}, "h")
    assert points["median"].tolist() == approx([float(run["h"][49:52, 59:62].median())] * 2)


def test_by_month(cerrado, season):
    fields = by_polygon(season, cerrado.fields, "ndvi")
    months = by_month(fields)
    first = months.iloc[0]
    dates = fields[(fields["zone"] == first["zone"]) & (fields["date"].dt.month == first["month"].month)]
    assert (first["mean"], first["max"]) == approx((dates["mean"].mean(), dates["max"].max()))
    assert months["dates"].sum() == (fields["n"] > 0).sum()


def test_legends(tmp_path):
    folder = write_scene(tmp_path / "scene")
    codes = np.full((40, 50), 10, np.uint8)
    codes[:, 25:] = 55
    cover = write_raster(tmp_path / "cover.tif", codes)
    unknown = ev.open_scene(folder, land_cover=cover)
    assert not unknown.legend and any("no known legend" in note for note in unknown.notes)
    (tmp_path / "legend.csv").write_text(
        "código;nome;kind\n10;Árvores;\n50;Cidade;urban\n", encoding="cp1252"
    )
    legend = ev.open_scene(folder, land_cover=cover, legend=tmp_path / "legend.csv").legend
    assert legend == {10: ("Árvores", "land", ""), 50: ("Cidade", "urban", "")}
    with pytest.raises(ev.InputError, match="Did you mean 'urban'"):
        ev.open_scene(folder, land_cover=cover, legend={50: ("town", "urbn")})


def test_a_fine_map_gives_each_pixel_its_commonest_class(tmp_path):
    codes = np.full((200, 250), 15, np.uint8)
    codes[2, 2] = codes[:5, 5:8] = 39
    cover = write_raster(tmp_path / "cover.tif", codes, transform=TRANSFORM * Affine.scale(0.2))
    scene = ev.open_scene(write_scene(tmp_path / "scene"), land_cover=cover)
    read = scene.ancillary["land_cover"].read(scene.grid.window)
    np.testing.assert_array_equal(read["land_cover"][0, :3], [15, 39, 15])
    np.testing.assert_array_equal(read["pure_land_cover"][0, :3], [15, np.nan, 15])


def test_anchors_keep_to_their_classes(run):
    found = run.with_settings(anchor_classes="15,20").calibration
    assert {float(run["land_cover"].sel(x=a.x, y=a.y)) for a in (found.cold, found.hot)} <= {15, 20}


@pytest.mark.parametrize(
    ("text", "name"), [("kind,name,code\nwater,Rio,33\n", "Rio"), ("code,kind\n33,water\n", "class 33")]
)
def test_a_legend_is_read_by_its_headings(tmp_path, text, name):
    (tmp_path / "legend.csv").write_text(text, encoding="utf-8")
    assert read_legend(tmp_path / "legend.csv") == {33: (name, "water", "")}


def cane(maps, layer="et_daily", **options):
    return by_class(maps, layer, **options).set_index("zone").loc["sugar cane"]


@pytest.fixture(scope="module")
def mapped_cane(cerrado):
    """The sugar cane of the land-cover file, which lies on the scenes' grid."""
    with rasterio.open(cerrado.folder / "land_cover.tif") as file:
        assert file.transform == cerrado.scene.grid.transform
        return file.read(1) == 20


@pytest.mark.parametrize("survey_pixels", [1_000_000, 20_000])
def test_a_class_is_whole_under_clouds(season, mapped_cane, tmp_path, survey_pixels):
    pure = binary_erosion(mapped_cane, np.ones((3, 3)))
    runs = [run.with_settings(survey_pixels=survey_pixels) for run in season[1:3]]
    clear = np.isfinite(runs[0]["et_daily"].values)
    with ev.execution(block_size=128):
        for cloudy in (runs[0], ev.load_run(runs[0].save(tmp_path / "run", "et_daily,pure_land_cover"))):
            row = cane(cloudy)
            assert row["area_ha"] == approx(0.09 * pure.sum()) == approx(1306, abs=0.5)
            assert row["clear_ha"] == approx(0.09 * (pure & clear).sum()) == approx(866, abs=0.5)


def test_a_total_has_no_one_dates_clouds(season, mapped_cane):
    june = total_et(season, "2021-06-01", "2021-06-30")
    row = cane(june, "et_total", pure=False)
    assert [row["area_ha"], row["clear_ha"]] == approx([0.09 * mapped_cane.sum()] * 2)
    assert row["mean"] == approx(june["et_total"].values[mapped_cane].mean())
    assert cane(june, "et_total")["area_ha"] == approx(1306, abs=0.5)


def test_a_wholly_clouded_class_keeps_its_row(season, tmp_path):
    cloudy, grid = season[1], season[1].grid
    clouds = np.isnan(cloudy["ndvi"].values)
    codes = np.where(clouds, 20, 15).astype(np.uint8)
    cover = write_raster(tmp_path / "cover.tif", codes, transform=grid.transform, crs=grid.crs)
    scene = ev.open_scene(cloudy.scene.opened_with["path"], land_cover=cover)
    row = cane(cloudy.with_inputs(scene), pure=False)
    assert (row["n"], row["clear_ha"], row["area_ha"]) == approx((0, 0, 0.09 * clouds.sum()))


def test_beyond_the_area_of_interest_a_class_ends_and_a_polygon_is_unknown(cerrado, tmp_path):
    left, bottom, right, top = cerrado.scene.grid.bounds
    area = shapely.box(left + 300, bottom, right, top - 600) - shapely.box(
        right - 3000, bottom, right, top - 6000
    )
    hectares = 100 * (8.7 * 8.4 - 3 * 3)
    scenes = [ev.open_scene(**scene.opened_with, aoi=area) for scene in cerrado.scenes[1:3]]
    everything = shapely.box(left, bottom, right, top)
    for out in (None, tmp_path):
        runs = ev.run_series(scenes, cerrado.weather, "sebal", out=out, layers="et_daily,land_cover")
        assert by_class(runs[0], pure=False)["area_ha"].sum() == approx(hectares)
        assert by_polygon(runs[0], everything)["area_ha"].item() == approx(8100)
        total = total_et(runs)
        row, values = water_volume(total, everything).iloc[0], total["et_total"].values
        assert row["volume_m3"] == approx(np.nanmean(values) * 8100 * 10, rel=1e-5)
        assert row["known_percent"] == approx(100 * np.isfinite(values).sum() / 300**2, abs=1e-4)


def test_an_old_run_gets_its_classes_from_other_dates_or_its_inputs_or_says_so(
    cerrado, mapped_cane, tmp_path
):
    hectares = 0.09 * mapped_cane[175:225, :50].sum()
    folder = shutil.copytree(OLD_SERIES, tmp_path / "results")
    cloudy = folder / "2021-03-23"
    row = cane(ev.load_run(cloudy), pure=False)
    assert row["area_ha"] == approx(hectares) and row["clear_ha"] < 0.9 * hectares

    shutil.move(folder / "2021-04-24", tmp_path)
    clouds = 0.09 * np.isnan(ev.load_run(cloudy)["et_daily"].values).sum()
    with pytest.warns(UserWarning, match=f"lack up to {clouds:.1f} ha"):
        cane(ev.load_run(cloudy))

    shutil.copytree(cerrado.folder, tmp_path / "inputs")
    total = total_et([ev.load_run(cloudy), ev.load_run(tmp_path / "2021-04-24")])
    assert cane(total, "et_total", pure=False)["area_ha"] == approx(hectares)
