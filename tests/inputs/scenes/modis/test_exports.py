"""MODIS as Earth Engine exports it, and computers with no pyhdf. Every file here is simulated."""

import subprocess
import sys

import numpy as np
import pytest
from affine import Affine
from pytest import approx

import evapolab as ev
from evapolab.inputs.geo.rasters import open_raster
from evapolab.inputs.scenes.modis.granules import read_granule
from evapolab.inputs.scenes.modis.mod16 import read_mod16

from scene_files import pixels, write_raster, write_stack

SR_ORG_6974 = (
    'PROJCS["MODIS Sinusoidal",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Sinusoidal"],UNIT["metre",1]]'
)
UNNAMED = "+proj=sinu +datum=WGS84 +units=m"
LONGITUDE, LATITUDE, SIZE = -49.5, -17.7, (40, 40)
BANDS = {f"sur_refl_b0{n}": value for n, value in enumerate((600, 3000, 300, 700, 3100, 2000, 1000), 1)}
HEAT = {"LST_Day_1km": 15000, "Day_view_time": 104, "Day_view_angle": 70, "QC_Day": 0}


def round_the_place(cell=463.312716528):
    """On the sphere x = R λ cos φ and y = R φ."""
    x, y = 6371007.181 * np.radians([LONGITUDE * np.cos(np.radians(LATITUDE)), LATITUDE])
    return Affine(cell, 0, x - 20 * cell, 0, -cell, y + 20 * cell)


def export(folder, product, layers, stacked=True):
    held = {name: np.full(SIZE, values, "int32") for name, values in layers.items()}
    if stacked:
        return write_stack(folder / f"{product}_2021_07_20.tif", held, SR_ORG_6974, round_the_place())
    for name, values in held.items():
        write_raster(folder / f"{product}_2021_07_20.{name}.tif", values, SR_ORG_6974, round_the_place())
    return folder


def in_rows(value, rows, otherwise=0):
    values = np.full(SIZE, otherwise)
    values[rows] = value
    return values


@pytest.mark.parametrize("stacked", [True, False])
def test_the_scene_lies_on_the_sphere_and_hour_0_is_fill(tmp_path, stacked):
    export(tmp_path, "MOD09GA", BANDS, stacked)
    export(tmp_path, "MOD11A1", {name: in_rows(v, np.s_[:10]) for name, v in HEAT.items()}, stacked)
    scene = ev.open_scene(tmp_path)
    assert scene.grid.centre == approx((LONGITUDE, LATITUDE), abs=0.005)
    assert scene.time.hour + scene.time.minute / 60 == approx(10.4 + 49.5 / 15, abs=0.03)


@pytest.mark.parametrize(
    ("crs", "cell", "on_the_sphere"),
    [
        (SR_ORG_6974, 30, True),
        (UNNAMED, 926.625433055833, True),
        (UNNAMED, 30, False),
        ("ESRI:54008", 500, False),
    ],
)
def test_a_dem_with_that_label(tmp_path, crs, cell, on_the_sphere):
    grid = open_raster(write_raster(tmp_path / "dem.tif", np.ones(SIZE), crs, round_the_place(cell))).grid
    assert (grid.centre == approx((LONGITUDE, LATITUDE), abs=1e-6)) == on_the_sphere


@pytest.mark.parametrize("stacked", [True, False])
@pytest.mark.parametrize(
    ("product", "name", "value", "flag"),
    [
        ("MOD09A1", "StateQA", 9, ev.Quality.CLOUD),
        ("MOD09Q1", "State", 9, ev.Quality.CLOUD),
        ("MOD09A1", "QA", 11 << 26, ev.Quality.POOR_RETRIEVAL),
        ("MOD09Q1", "QA", 11 << 4, ev.Quality.POOR_RETRIEVAL),
    ],
)
def test_the_names_of_the_8_day_products(tmp_path, stacked, product, name, value, flag):
    layers = {"MOD09A1": BANDS | {"StateQA": 8, "ViewZenith": 4200, "RelativeAzimuth": 1, "DayOfYear": 203}}
    layers |= {"MOD09Q1": {"sur_refl_b01": 600, "sur_refl_b02": 3000}, "MOD11A2": HEAT}
    layers[product] = layers[product] | {name: in_rows(value, np.s_[:10])}
    for code, held in layers.items():
        export(tmp_path, code, held, stacked)
    image = pixels(tmp_path)
    flagged, clear = (image["mask"] == flag).sum(), (image["mask"] == 0).sum()
    assert flagged / (flagged + clear) == approx(0.25, abs=0.02)
    assert np.nanmax(image["view_zenith"]) == approx(42)


def test_both_products_in_one_stack_and_two_dates_in_one(tmp_path):
    stack = export(tmp_path, "MOD09GA", BANDS | HEAT)
    assert ev.open_scene(stack).files == (stack,) and np.nanmax(pixels(stack)["thermal"]) == approx(300)
    with pytest.raises(ev.InputError, match="b1 more than once"):
        ev.open_scene(export(tmp_path, "MOD09GA", BANDS | {"2021_07_21_sur_refl_b01": 1}))
    with pytest.raises(ev.InputError, match="start its name with the product"):
        ev.open_scene(export(tmp_path, "farm", BANDS))


def test_zero_in_the_coarse_bands_alone_is_fill(tmp_path):
    export(tmp_path, "MOD09GA", {name: in_rows(value, np.s_[:10]) for name, value in BANDS.items()})
    export(tmp_path, "MOD09GQ", {"sur_refl_b01": 600, "sur_refl_b02": 3000})
    export(tmp_path, "MOD11A1", HEAT)
    assert np.nanmin(pixels(tmp_path)["blue"]) == approx(0.03)


@pytest.mark.parametrize("stacked", [True, False])
def test_zero_is_fill_in_mod16(tmp_path, stacked):
    export(tmp_path, "MOD16A2_ET", {"ET": in_rows(240, np.s_[:10]), "PET": 500, "ET_QC": 1}, stacked)
    place = write_raster(
        tmp_path / "place.tif", np.ones(SIZE), "+proj=sinu +R=6371007.181", round_the_place()
    )
    et = read_mod16(tmp_path, open_raster(place).grid).values[0]
    np.testing.assert_allclose(et, in_rows(24, np.s_[:10], np.nan))


def test_zero_is_a_value_where_nasa_declares_its_fill(tmp_path):
    path = tmp_path / "MOD16A2GF.061_ET_500m_doy2021201_aid0001.tif"
    write_raster(path, np.zeros(SIZE, "int16"), nodata=32767)
    assert not read_granule(path).values("et").any()


WITHOUT_PYHDF = """
import sys
sys.modules["pyhdf"] = None
import evapolab as ev
import evapolab.cli

samples = [ev.samples.load(name) for name in ev.samples.names()]
print([(repr(sample), sample.dates) for sample in samples], ev.open_scene(sys.argv[1]))
modis = ev.samples.load("cerrado-modis")
granule = next(modis.folder.rglob("MOD11A1*.hdf"))
for attempt in (
    lambda: modis.scene,
    lambda: ev.inspect(granule),
    lambda: ev.run_series(granule.parent, modis.weather),
):
    try:
        attempt()
    except ev.InputError as error:
        print(error)
"""


def test_without_pyhdf_only_hdf_files_are_refused(tmp_path):
    export(tmp_path, "MOD09GA", BANDS | HEAT)
    done = subprocess.run([sys.executable, "-c", WITHOUT_PYHDF, tmp_path], capture_output=True, check=True)
    opened, *refusals = done.stdout.decode(errors="replace").splitlines()
    assert "MOD 2021-07-20" in opened and len(refusals) == 3
    assert all("AppEEARS" in line and "conda-forge" in line for line in refusals)


@pytest.mark.parametrize("date", ["20210720", "_20210720", ".A2021201", "_doy2021201000000_aid0001"])
def test_a_calendar_date_is_not_taken_for_a_day_of_the_year(tmp_path, date):
    path = export(tmp_path, "MOD09GA", BANDS).rename(tmp_path / f"MOD09GA{date}.tif")
    assert str(read_granule(path).date) == "2021-07-20"


def test_the_tiles_of_an_export_are_joined_and_a_lone_one_is_noted(tmp_path):
    held = {name: np.full((40, 24), value, "int32") for name, value in (BANDS | HEAT).items()}
    west, east = (
        write_stack(
            tmp_path / f"MOD09GA_2021_07_20-0000000000-{column:010}.tif",
            {name: values[:, :width] for name, values in held.items()},
            SR_ORG_6974,
            round_the_place() * Affine.translation(column, 0),
        )
        for column, width in ((0, 24), (24, 16))
    )
    assert "joined from 2 tiles" in str(ev.open_scene(west).notes)
    assert "is one tile" in str(ev.open_scene([east]).notes)
    # 1,600 cells of 463 m, in pixels of 500 m
    assert np.isfinite(pixels(west)["red"]).sum() == approx(1600 * (463.3 / 500) ** 2, rel=0.02)


@pytest.mark.parametrize(
    ("product", "layers"),
    [
        ("MOD09GA", {name: 10_000 * (value + np.arange(40)) for name, value in BANDS.items()}),
        ("MOD11A1", {"LST_Day_1km": in_rows(290 + np.arange(40), np.s_[:5])}),
    ],
)
def test_whole_numbers_on_another_scale_are_refused(tmp_path, product, layers):
    for name, held in ({"MOD09GA": BANDS, "MOD11A1": HEAT} | {product: layers}).items():
        export(tmp_path, name, held)
    with pytest.raises(ev.InputError, match="not the product's whole numbers"):
        ev.open_scene(tmp_path)


def test_an_export_that_is_mostly_fill_is_not(tmp_path):
    export(tmp_path, "MOD09GA", {name: in_rows(value, np.s_[:2], -9999) for name, value in BANDS.items()})
    export(tmp_path, "MOD11A1", HEAT)
    assert ev.open_scene(tmp_path).sensor == "MODIS"


@pytest.mark.parametrize(
    ("satellite", "date", "hour"),
    [
        ("MOD", "2019_12_15", 10.5),
        ("MOD", "2022_10_15", 10.25),
        ("MOD", "2025_12_15", 9),
        ("MYD", "2026_08_15", 15.83),
    ],
)
def test_the_usual_hour_follows_the_drifting_orbit(tmp_path, satellite, date, hour):
    """The hours are those of NASA's acquisition plans for Terra and Aqua."""
    for product, layers in (("09GA", BANDS), ("11A1", {"LST_Day_1km": 15000})):
        export(tmp_path, product, layers).rename(tmp_path / f"{satellite}{product}_{date}.tif")
    scene = ev.open_scene(tmp_path)
    assert scene.time.hour + scene.time.minute / 60 == approx(hour + 49.5 / 15, abs=0.03)
    assert any("solar time" in note for note in scene.notes) == (hour == 9)
